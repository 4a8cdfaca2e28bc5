"""The forward pass: it carries knowledge through the program and simplifies each statement by it."""

from __future__ import annotations

from collections import Counter, defaultdict
from dataclasses import replace
from itertools import islice
from math import inf
from typing import assert_never

from diffy_svcomp.ir.build import ite, not_
from diffy_svcomp.ir.program import (
    Allocate,
    Assign,
    Assume,
    Block,
    Body,
    Error,
    Exit,
    If,
    Input,
    Loop,
    Program,
    Require,
    Statement,
    Store,
    Undefined,
    Unsupported,
    map_terms,
    modified,
    walk,
)
from diffy_svcomp.ir.terms import FALSE, TRUE, ZERO, Term, Var
from diffy_svcomp.ir.traversal import subterms
from diffy_svcomp.simplify.expressions import Simplifier
from diffy_svcomp.simplify.heads import HeadGuess
from diffy_svcomp.simplify.intervals import between, exactly
from diffy_svcomp.simplify.knowledge import Knowledge, join
from diffy_svcomp.simplify.liveness import Exposure, reads
from diffy_svcomp.simplify.structure import branch

_MAX_DEFINITION = 32  # subterms


def propagate(program: Program) -> Program:
    propagation = _Propagation(program)
    return program._replace(body=propagation.body(program.body, propagation.initial)[0])


class _Propagation:
    """Knowledge is changed in place by the method that it is given to. None stands for unreachable code."""

    def __init__(self, program: Program) -> None:
        self._named = _named(program)
        self._readers = Counter(name for statement in walk(program.body) for name in reads(statement))
        self._exposure = Exposure()
        self._expiring = _last_mentions(program.body)
        self._guesses: dict[int, HeadGuess] = {}
        self._exits: list[tuple[int, Knowledge]] = []  # on their way to the end of a Block
        types = {
            name: between(-inf if v.low is None else v.low, inf if v.high is None else v.high)
            for name, v in program.variables.items()
        }
        self.initial = Knowledge(types)
        for name in self._exposure.of_body(program.body)[0]:
            if isinstance(name, str) and not program.variables[name].rank:
                self.initial.ranges[name], self.initial.constants[name] = exactly(0), ZERO

    def body(self, body: Body, known: Knowledge | None) -> tuple[Body, Knowledge | None]:
        result: list[Statement] = []
        for statement in body:
            if known is None:
                break
            known = self._statement(statement, known, result)
            if known and (expired := self._expiring.get(id(statement))):
                # Only to keep the knowledge small. A definition may yet bring a variable back.
                known.forget(expired.difference(*[v.symbols for n, v in known.definitions.items() if n not in expired]))
        return tuple(result), known

    def _statement(self, statement: Statement, known: Knowledge, out: list[Statement]) -> Knowledge | None:
        match statement:
            case Assign():
                self._assign(statement, known, out)
            case Store(target) | Allocate(target):
                out.append(map_terms(statement, Simplifier(known).simplify))
                known.forget((target,))
            case Input(target, _, low, high):
                out.append(statement)
                known.forget((target,))
                known.ranges[target] = between(low, high)
            case Assume() | Require():
                return self._check(statement, known, out)
            case Error() | Unsupported():
                out.append(statement)
                return None
            case If():
                return self._if(statement, known, out)
            case Loop():
                return self._loop(statement, known, out)
            case Block(label, body, position):
                start = len(self._exits)
                body, after = self.body(body, known)
                for destination, leaving in self._exits[start:]:
                    after = join(after, leaving) if destination == label else after
                self._exits[start:] = [pending for pending in self._exits[start:] if pending[0] != label]
                out.append(Block(label, body, position))
                return after
            case Exit(label):
                out.append(statement)
                self._exits.append((label, known))
                return None
            case _:
                assert_never(statement)
        return known

    def _assign(self, statement: Assign, known: Knowledge, out: list[Statement]) -> None:
        target, simplifier = statement.target, Simplifier(known)
        value = simplifier.simplify(statement.value)
        if isinstance(value, Var) and value.name == target:
            return
        # The variable that takes an input has a better name than the temporary that it is read into.
        source = out[-1].target if out and isinstance(out[-1], Input) else None
        is_input = source in value.symbols and self._readers[source] == 1
        known.assign(target, value, simplifier.interval(value), define=not is_input and self._may_define(target, value))
        out.append(Assign(target, value, statement.position))

    def _may_define(self, name: str, value: Term) -> bool:
        return name not in self._named and not any(islice(subterms(value), _MAX_DEFINITION, None))

    def _check(self, statement: Assume | Require, known: Knowledge, out: list[Statement]) -> Knowledge | None:
        condition = Simplifier(known).simplify(statement.condition)
        if condition is TRUE:
            return known
        out.append(statement if condition is statement.condition else replace(statement, condition=condition))
        # Proofs go on past other failed Requires, so the code after one must not rely on it.
        if (isinstance(statement, Require) and statement.kind is not Undefined.OVERFLOW) or known.learn(condition):
            return known
        if isinstance(statement, Assume):
            out.pop()
        out.append(Assume(FALSE, statement.position))
        return None

    def _if(self, statement: If, known: Knowledge, out: list[Statement]) -> Knowledge | None:
        condition = Simplifier(known).simplify(statement.condition)
        holds, fails = known.assuming(condition), known.assuming(not_(condition))
        if holds is None or fails is None:
            taken, after = self.body(statement.otherwise if holds is None else statement.then, known)
            out += taken
            return after
        (then, holds), (otherwise, fails) = self.body(statement.then, holds), self.body(statement.otherwise, fails)
        out += branch(condition, then, otherwise, statement.position)
        after = join(holds, fails)
        if after and holds and fails and condition.symbols.isdisjoint(changed := modified(then + otherwise)):
            for name in changed:
                first, second = (side.constants.get(name) or side.definitions.get(name) for side in (holds, fails))
                if first and second and self._may_define(name, value := ite(condition, first, second)):
                    after.define(name, value)
        return after

    def _loop(self, loop: Loop, entry: Knowledge, out: list[Statement]) -> Knowledge | None:
        """Guess what holds at the head, and weaken the guess until the body is seen to keep it."""
        if Simplifier(entry).simplify(loop.condition) is FALSE:
            return entry
        if loop.site not in self._guesses:
            self._guesses[loop.site] = HeadGuess(loop, self._exposure.of_loop(loop))
        guess, first_exit = self._guesses[loop.site], len(self._exits)
        while True:
            head = guess.given(entry)
            condition = Simplifier(head).simplify(loop.condition)
            inside = head.assuming(condition)
            if inside is None:
                return entry
            body, end = self.body(loop.body, inside)
            if end is None or guess.confirm(head, end):
                break
            del self._exits[first_exit:]
        if end is None:
            out += branch(condition, body, (), loop.position)
        else:
            out.append(replace(loop, condition=condition, body=body))
        after = join(entry, end)
        return after if after and after.learn(not_(condition)) else None


def _named(program: Program) -> set[str]:
    """The variables in scope at the entry function's loops. Readers know them, so only constants replace them."""
    errors = (statement for statement in walk(program.body) if isinstance(statement, Error))
    entry = next(((error.position, *error.callers)[-1].function for error in errors), None)
    loops = (s for s in walk(program.body) if isinstance(s, Loop) and s.position.function == entry)
    return {name for loop in loops for name, _ in loop.visible or ()}


def _last_mentions(body: Body) -> dict[int, set[str]]:
    """By the id of a statement outside all loops: the variables that no later statement mentions."""
    last: dict[str, int] = {}

    def visit(statements: Body, loop: Loop | None) -> None:
        for statement in statements:
            owner = id(loop or statement)
            for name in reads(statement):
                last[name] = owner
            if isinstance(statement, Assign | Store | Input | Allocate):
                last[statement.target] = owner
            elif isinstance(statement, If):
                visit(statement.then + statement.otherwise, loop)
            elif isinstance(statement, Loop):
                visit(statement.body, loop or statement)
            elif isinstance(statement, Block):
                visit(statement.body, loop)

    visit(body, None)
    expiring = defaultdict(set)
    for name, owner in last.items():
        expiring[owner].add(name)
    return expiring
