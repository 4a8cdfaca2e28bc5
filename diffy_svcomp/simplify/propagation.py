"""The forward pass: it carries knowledge through the program and simplifies each statement by it."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Container
from dataclasses import replace
from functools import cached_property
from itertools import chain, islice
from math import inf
from typing import TYPE_CHECKING, assert_never

from diffy_svcomp.ir.build import ite, not_
from diffy_svcomp.ir.calls import reachable
from diffy_svcomp.ir.intervals import between, exactly
from diffy_svcomp.ir.program import (
    Allocate,
    Assign,
    Assume,
    Block,
    Body,
    Call,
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
    statements,
    targets,
    walk,
)
from diffy_svcomp.ir.terms import FALSE, TRUE, ZERO, Const, Mod, Term, Var, const
from diffy_svcomp.ir.traversal import subterms
from diffy_svcomp.simplify.expressions import MAX_CASES, Simplifier
from diffy_svcomp.simplify.heads import HeadGuess
from diffy_svcomp.simplify.knowledge import Knowledge, increment, join, types_of
from diffy_svcomp.simplify.liveness import Exposure, footprint, reads
from diffy_svcomp.simplify.structure import branch

if TYPE_CHECKING:
    from diffy_svcomp.simplify.entries import Interfaces
    from diffy_svcomp.simplify.rotation import Rotations

_MAX_DEFINITION = 32  # subterms
_MAX_DELAYED = 20  # statements of a Block whose variables are forgotten only at its end
_WIDE = 2**32
# A loop nest or a recursion may visit its statements twice, and this many more. Then nothing more is guessed of it.
_SPARE_VISITS = 800
MAX_SEARCHED = 250  # statements of a nest in which relations are looked for
_FEW_CASES = 4  # for each term of a larger nest


def propagate(program: Program, *, thorough: bool) -> Program:
    """If `thorough`, it also looks for relations between indices, and moves each loop's test to its head."""
    propagation = _Propagation(program, thorough)
    body = propagation.body(program.body, propagation.start(program.body, program.variables))[0]
    procedures = {name: program.procedures[name]._replace(body=code) for name, code in propagation.bodies.items()}
    return Program(body, program.variables, procedures)


class _Propagation:
    """Knowledge is changed in place by the method that it is given to. None stands for unreachable code."""

    def __init__(self, program: Program, thorough: bool) -> None:
        self._program, self._rotates, self._thorough = program, thorough, thorough
        self._cases = MAX_CASES
        self._visits: float = inf  # that are left for the present nest
        self._named = _named(program)
        code = list(statements(program))
        self._readers = Counter(chain.from_iterable(map(reads, code)))
        self._writers = Counter(chain.from_iterable(map(targets, code)))
        self._exposure = Exposure()
        self._expiring = _last_mentions(program.body, program.variables)
        for procedure in program.procedures.values():
            self._expiring |= _last_mentions(procedure.body, {*procedure.locals} - {*procedure.results})
        self._guesses: dict[int, HeadGuess] = {}  # by the id of the loop
        self._rotations: dict[int, Rotations] = {}  # the same
        self._exits: list[tuple[int, Knowledge]] = []  # on their way to the end of a Block
        self._types = types_of(program.variables)
        self._in_procedure = False
        self.bodies: dict[str, Body] = {}  # of the procedures that are called

    @cached_property
    def _interfaces(self) -> Interfaces:
        from diffy_svcomp.simplify.entries import Interfaces

        return Interfaces(self._program)

    def start(self, body: Body, fresh: Container[str], known: Knowledge | None = None) -> Knowledge:
        """At the start of the body, the `fresh` variables are 0."""
        known = known or Knowledge(self._types)
        for name in sorted(name for name in self._exposure.of_body(body)[0] if isinstance(name, str)):
            if name in fresh and not self._program.variables[name].rank:
                known.ranges[name], known.constants[name] = exactly(0), ZERO
        return known

    def body(self, body: Body, known: Knowledge | None) -> tuple[Body, Knowledge | None]:
        result: list[Statement] = []
        for statement in body:
            if known is None:
                break
            self._visits -= 1
            run = self._nest if self._visits == inf and isinstance(statement, Loop | Call) else self._statement
            if names := footprint(statement, len(known.ranges)):
                names.update(*[known.definitions[name].symbols for name in known.definitions.keys() & names])
                if (after := run(statement, known.about(names), result)) is None:
                    return tuple(result), None
                known.absorb(after, names)
            else:
                known = run(statement, known, result)
            if known and (expired := self._expiring.get(id(statement))):
                # Only to keep the knowledge small. A definition may yet bring a variable back.
                expired = expired.difference(*[v.symbols for n, v in known.definitions.items() if n not in expired])
                if self._thorough:
                    from diffy_svcomp.simplify.relations import restate_without

                    for name in sorted(expired):
                        restate_without(name, known)
                known.forget(expired)
        return tuple(result), known

    def _nest(self, statement: Statement, known: Knowledge, out: list[Statement]) -> Knowledge | None:
        """An outermost loop or call. The budget keeps the time linear, however the guesses fail."""
        called = [self._program.procedures[name] for name in self._unsettled(statement)]
        size = sum(1 for _ in walk((statement, *(s for procedure in called for s in procedure.body))))
        self._thorough = self._rotates and size <= MAX_SEARCHED
        self._cases = MAX_CASES if size <= MAX_SEARCHED else _FEW_CASES
        # Of a large nest, a later round would only guess again what the first has used.
        self._visits = 2 * size + _SPARE_VISITS if self._thorough == self._rotates else -1
        after = self._statement(statement, known, out)
        self._visits, self._thorough, self._cases = inf, self._rotates, MAX_CASES
        return after

    def _unsettled(self, statement: Statement) -> list[str]:
        called = reachable(self._program, (statement,)) if self._program.procedures else ()
        return [name for name in called if name not in self._interfaces.common]

    def _simplifier(self, known: Knowledge) -> Simplifier:
        return Simplifier(known, thorough=self._thorough, cases=self._cases)

    def _statement(self, statement: Statement, known: Knowledge, out: list[Statement]) -> Knowledge | None:
        match statement:
            case Assign():
                self._assign(statement, known, out)
            case Store(target) | Allocate(target):
                out.append(written := map_terms(statement, self._simplifier(known).simplify))
                if isinstance(written, Store) and self._thorough:
                    known.store(target, written.index, written.value)
                else:
                    known.forget((target,))
            case Input(target, _, low, high):
                out.append(statement)
                known.forget((target,))
                known.ranges[target] = between(low, high)
            case Require(kind=kind) if kind is not Undefined.OVERFLOW:
                self._require(statement, known, out)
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
            case Call():
                return self._call(statement, known, out)
            case _:
                assert_never(statement)
        return known

    def _assign(self, statement: Assign, known: Knowledge, out: list[Statement]) -> None:
        target, simplifier = statement.target, self._simplifier(known)
        value = _without_checked_wrap(target, simplifier.simplify(statement.value), known)
        if isinstance(value, Var) and value.name == target:
            return
        # The variable that takes an input has a better name than the temporary that it is read into.
        source = out[-1].target if out and isinstance(out[-1], Input) else None
        is_input = source in value.symbols and self._readers[source] == 1
        kept = {}
        if self._thorough:
            from diffy_svcomp.simplify.relations import relations_after

            kept = relations_after(target, value, known, simplifier.bounds)
        known.assign(target, value, simplifier.interval(value), define=not is_input and self._may_define(target, value))
        for form, limits in kept.items():
            known.impose(form, limits)
        out.append(Assign(target, value, statement.position))

    def _may_define(self, name: str, value: Term) -> bool:
        is_copy = isinstance(value, Var) and self._writers[name] == 1 >= self._writers[value.name]
        return is_copy or (name not in self._named and not any(islice(subterms(value), _MAX_DEFINITION, None)))

    def _require(self, statement: Require, known: Knowledge, out: list[Statement]) -> None:
        """Proofs go on past a failed Require that is no overflow, so the code after it does not rely on it."""
        condition = Simplifier(known, cases=self._cases).simplify(statement.condition)
        if condition is not TRUE:
            out.append(statement if condition is statement.condition else replace(statement, condition=condition))
            if self._thorough and (passed := known.assuming(condition)):
                known.ceilings |= {name: passed.ranges[name].high for name in condition.symbols & passed.ranges.keys()}

    def _check(self, statement: Assume | Require, known: Knowledge, out: list[Statement]) -> Knowledge | None:
        simplifier = self._simplifier(known)
        condition = simplifier.as_order(simplifier.simplify(statement.condition))
        if condition is TRUE:
            return known
        out.append(statement if condition is statement.condition else replace(statement, condition=condition))
        if known.learn(condition):
            return known
        if isinstance(statement, Assume):
            out.pop()
        out.append(Assume(FALSE, statement.position))
        return None

    def _if(self, statement: If, known: Knowledge, out: list[Statement]) -> Knowledge | None:
        condition = self._simplifier(known).simplify(statement.condition)
        if condition is TRUE or condition is FALSE:
            holds, fails = (known, None) if condition is TRUE else (None, known)
        else:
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
        if self._rotates and loop.condition is TRUE:
            from diffy_svcomp.simplify.rotation import rotations

            if id(loop) not in self._rotations:
                self._rotations[id(loop)] = rotations(loop, self._program.variables)
            if_entered, always = self._rotations[id(loop)]
            entered = if_entered and self._simplifier(entry).simplify(if_entered.loop.condition) is TRUE
            if rotated := if_entered if entered else always:
                rest, after = self.body(rotated.after, self._fixed_point(rotated.loop, entry, out))
                out += rest
                return after
        return self._fixed_point(loop, entry, out)

    def _fixed_point(self, loop: Loop, entry: Knowledge, out: list[Statement]) -> Knowledge | None:
        """Guess what holds at the head, and weaken the guess until the body is seen to keep it."""
        if self._simplifier(entry).simplify(loop.condition) is FALSE:
            return entry
        if id(loop) not in self._guesses:
            exposed, written = self._exposure.of_body(loop.body)
            scratch = written - exposed - loop.condition.symbols
            self._guesses[id(loop)] = HeadGuess(loop, scratch, thorough=self._thorough)
        guess, first_exit = self._guesses[id(loop)], len(self._exits)
        guess.prepare(entry)
        while True:
            if self._visits < 0:
                guess.give_up()
            head = guess.given(entry)
            guess.merge_counters(head, self._named)
            simplifier = self._simplifier(head)
            condition = simplifier.as_order(simplifier.simplify(loop.condition))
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
            out.append(replace(loop, condition=condition, body=body, visible=_visible(loop, head)))
        after = join(entry, end)
        return after if after and after.learn(not_(condition)) else None

    def _call(self, call: Call, known: Knowledge, out: list[Statement]) -> Knowledge | None:
        simplify = self._simplifier(known).simplify
        out.append(call := replace(call, arguments=tuple(map(simplify, call.arguments))))
        self._interfaces.admit(call, known, thorough=self._thorough, gives_up=self._visits < 0)
        if not self._in_procedure:
            self._settle(call)
        results = self._interfaces.results.get(call.procedure)
        if results is None:
            out.append(Assume(FALSE, call.position))
            return None
        known.forget(targets(call))
        for name, limits in zip(call.results, results, strict=True):
            known.ranges[name] = limits
            if limits.low == limits.high:
                known.constants[name] = const(int(limits.low))
        return known

    def _settle(self, call: Call) -> None:
        """Go through the procedures that the call may run until what is assumed of them is also found of them."""
        self._in_procedure = True
        group = reachable(self._program, (call,))
        while self._interfaces.have_changed():
            for name in group:
                if entry := self._interfaces.entries.get(name):
                    parameters, _, local, body, _ = self._program.procedures[name]
                    self.bodies[name], end = self.body(body, self.start(body, {*local} - {*parameters}, entry.copy()))
                    if end is not None:
                        self._interfaces.returns(name, end)
        self._in_procedure = False


def _without_checked_wrap(target: str, value: Term, known: Knowledge) -> Term:
    """A wide counter that has just passed a check, as an index does, cannot wrap in a run that is defined.

    A run that has failed the check goes on differently only if the counter is at the end of its range.
    """
    match value:
        case Mod(dividend, Const(modulus)) if modulus >= _WIDE and (step := increment(target, dividend)):
            if known.range_of(target).low + step >= 0 and known.ceiling(target) + step < modulus:
                return dividend
    return value


def _visible(loop: Loop, head: Knowledge) -> tuple[tuple[str, str], ...] | None:
    """A copy may go, and then its name in C stands for the variable that it equals at every visit of the head."""
    originals = {name: value.name for name, value in head.definitions.items() if isinstance(value, Var)}
    return loop.visible and tuple((originals.get(name, name), shown) for name, shown in loop.visible)


def _named(program: Program) -> set[str]:
    """The variables in scope at the entry function's loops. Readers know them, so no formula replaces them."""
    errors = (statement for statement in walk(program.body) if isinstance(statement, Error))
    entry = next(((error.position, *error.callers)[-1].function for error in errors), None)
    loops = (s for s in walk(program.body) if isinstance(s, Loop) and s.position.function == entry)
    return {name for loop in loops for name, _ in loop.visible or ()}


def _last_mentions(body: Body, among: Container[str]) -> dict[int, set[str]]:
    """By the id of a statement outside all loops: the variables that no later statement mentions."""
    last: dict[str, int] = {}

    def visit(code: Body, around: Statement | None) -> None:
        for statement in code:
            for name in (*reads(statement), *targets(statement)):
                last[name] = id(around or statement)
            if isinstance(statement, If):
                visit(statement.then + statement.otherwise, around)
            elif isinstance(statement, Loop | Block):
                # Knowledge may pass a statement by on an Exit, but not the Block that this ends at.
                is_long = isinstance(statement, Block) and len(statement.body) > _MAX_DELAYED
                visit(statement.body, around or (None if is_long else statement))

    visit(body, None)
    expiring = defaultdict(set)
    for name, owner in last.items():
        if name in among:
            expiring[owner].add(name)
    return expiring
