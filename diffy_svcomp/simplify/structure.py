"""Plainer control flow for the same runs: fewer Blocks and Exits, and guards as single statements."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from itertools import count

from diffy_svcomp.ir.build import not_
from diffy_svcomp.ir.program import (
    Allocate,
    Assume,
    Block,
    Body,
    Call,
    Error,
    Exit,
    If,
    Input,
    Loop,
    Position,
    Program,
    Statement,
    Unsupported,
    Variable,
    has_loop,
    modified,
    walk,
)
from diffy_svcomp.ir.terms import FALSE, Term

# Removing an Exit nests the rest of its Block one level deeper.
_MAX_REMOVED_EXITS = 8
_MAX_COPIED = 40  # statements


def restructure(program: Program) -> Program:
    """The end of the main body ends the run, as a failed Assume does. The end of a procedure does not."""
    procedures = {
        name: procedure._replace(body=_Restructurer().body(procedure.body, is_last=False))
        for name, procedure in program.procedures.items()
    }
    return program._replace(body=_Restructurer().body(program.body, is_last=True), procedures=procedures)


def branch(condition: Term, then: Body, otherwise: Body, position: Position) -> Body:
    """Statements that do what this If would."""
    if not then or (_is_ending(otherwise) and not _is_ending(then)):
        if not otherwise:
            return ()
        condition, then, otherwise = not_(condition), otherwise, then
    if len(then) == 1 and stops(then[0]):
        return (Assume(not_(condition), then[0].position), *otherwise)
    if _is_ending(then):
        return (If(condition, then, (), position), *otherwise)
    return (If(condition, then, otherwise, position),)


def stops(statement: Statement) -> bool:
    return isinstance(statement, Assume) and statement.condition is FALSE


def ends_run(statement: Statement) -> bool:
    return isinstance(statement, Error | Unsupported) or stops(statement)


def falls_through(body: Body) -> bool:
    """False only if no run gets to the end of the body."""
    match body[-1:]:
        case (If(_, then, otherwise),):
            return falls_through(then) or falls_through(otherwise)
        case (last,):
            return not (isinstance(last, Exit) or ends_run(last))
    return True


def can_copy(body: Body) -> bool:
    """Whether the code is short and has no site, which must stay unique."""
    return all(
        number < _MAX_COPIED and not isinstance(statement, Input | Allocate | Loop | Call | Block)
        for number, statement in enumerate(walk(body))
    )


def _is_ending(body: Body) -> bool:
    return len(body) == 1 and ends_run(body[0])


class _Restructurer:
    def __init__(self) -> None:
        self._is_last: dict[int, bool] = {}  # for each enclosing Block: whether the program ends where it does
        self._exits: Counter[int] = Counter()  # found so far, for each enclosing Block

    def body(self, body: Body, *, is_last: bool) -> Body:
        result: list[Statement] = []
        for number, statement in enumerate(body, 1):
            result += self._statement(statement, is_last and (number == len(body) or self._ends_program(body[number])))
            if result and (isinstance(result[-1], Exit) or ends_run(result[-1])):
                break
        return tuple(result)

    def _ends_program(self, statement: Statement) -> bool:
        return stops(statement) or (isinstance(statement, Exit) and self._is_last[statement.label])

    def _statement(self, statement: Statement, is_last: bool) -> Body:
        if is_last and self._ends_program(statement):
            return ()
        match statement:
            case If(condition, then, otherwise, position):
                then, otherwise = self.body(then, is_last=is_last), self.body(otherwise, is_last=is_last)
                if is_last and not otherwise and has_loop(then):
                    return (Assume(condition, position), *then)
                return branch(condition, then, otherwise, position)
            case Loop():
                return (replace(statement, body=self.body(statement.body, is_last=False)),)
            case Block():
                return self._block(statement, is_last)
            case Exit(label, position):
                if self._is_last[label]:
                    return (Assume(FALSE, position),)
                self._exits[label] += 1
        return (statement,)

    def _block(self, block: Block, is_last: bool) -> Body:
        label = block.label
        shadowed = self._is_last.get(label, False), self._exits[label]
        self._is_last[label], self._exits[label] = is_last, 0
        body, exits = self.body(block.body, is_last=is_last), self._exits[label]
        self._is_last[label], self._exits[label] = shadowed
        if 0 < exits <= _MAX_REMOVED_EXITS:
            plain = _without_exits(body, label)
            if not any(isinstance(s, Exit) and s.label == label for s in walk(plain)):
                return plain
        if body and isinstance(last := body[-1], Exit) and last.label == label:
            body = body[:-1]
        return (Block(label, body, block.position),) if exits else body


def _without_exits(body: Body, label: int) -> Body:
    """A body that ends where the Block does, without those Exits from it that an If can stand in for."""
    for number, statement in enumerate(body):
        if isinstance(statement, Exit) and statement.label == label:
            return body[:number]
        if isinstance(statement, If):
            then, otherwise, rest = statement.then, statement.otherwise, body[number + 1 :]
            if _leaves(then, label):
                otherwise += rest
            elif _leaves(otherwise, label):
                then += rest
            elif rest:
                continue
            branches = _without_exits(then, label), _without_exits(otherwise, label)
            return body[:number] + branch(statement.condition, *branches, statement.position)
    return body


def _leaves(body: Body, label: int) -> bool:
    match body[-1:]:
        case (Exit(target),):
            return target == label
        case (If(_, then, otherwise),):
            return _leaves(then, label) and _leaves(otherwise, label)
    return False


def fresh_name(program: Program, purpose: str, site: int) -> str:
    """Different purposes or sites give different names."""
    return next(name for n in count() if (name := f"{purpose}.{site}.{n}") not in program.variables)


def with_variables(program: Program, new: Mapping[str, Variable]) -> Program:
    """Declare variables that the code already sets, each as a local of the procedure that does."""
    procedures = {
        name: procedure._replace(
            locals=(*procedure.locals, *(each for each in modified(procedure.body) if each in new))
        )
        for name, procedure in program.procedures.items()
    }
    return Program(program.body, {**program.variables, **new}, procedures)
