"""Plainer control flow for the same runs: fewer Blocks and Exits, and guards as single statements."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace

from diffy_svcomp.ir.build import implies, not_
from diffy_svcomp.ir.program import (
    Assume,
    Block,
    Body,
    Error,
    Exit,
    If,
    Loop,
    Position,
    Require,
    Statement,
    Unsupported,
    has_loop,
    walk,
)
from diffy_svcomp.ir.terms import FALSE, Term

# Removing an Exit nests the rest of its Block one level deeper.
_MAX_REMOVED_EXITS = 8


def restructure(body: Body) -> Body:
    return _Restructurer().body(body, is_last=True)


def branch(condition: Term, then: Body, otherwise: Body, position: Position) -> Body:
    """Statements that do what this If would."""
    if not then or (_is_ending(otherwise) and not _is_ending(then)):
        if not otherwise:
            return ()
        condition, then, otherwise = not_(condition), otherwise, then
    if len(then) == 1 and _stops(then[0]):
        return (Assume(not_(condition), then[0].position), *otherwise)
    if _is_ending(then):
        return (If(condition, then, (), position), *otherwise)
    if not otherwise and len(checks := [s for s in then if isinstance(s, Require)]) == len(then):
        return tuple(replace(check, condition=implies(condition, check.condition)) for check in checks)
    return (If(condition, then, otherwise, position),)


def _stops(statement: Statement) -> bool:
    return isinstance(statement, Assume) and statement.condition is FALSE


def _ends_run(statement: Statement) -> bool:
    return isinstance(statement, Error | Unsupported) or _stops(statement)


def _is_ending(body: Body) -> bool:
    return len(body) == 1 and _ends_run(body[0])


class _Restructurer:
    def __init__(self) -> None:
        self._is_last: dict[int, bool] = {}  # for each enclosing Block: whether the program ends where it does
        self._exits: Counter[int] = Counter()  # found so far, for each enclosing Block

    def body(self, body: Body, *, is_last: bool) -> Body:
        result: list[Statement] = []
        for number, statement in enumerate(body, 1):
            result += self._statement(statement, is_last and (number == len(body) or self._ends_program(body[number])))
            if result and (isinstance(result[-1], Exit) or _ends_run(result[-1])):
                break
        return tuple(result)

    def _ends_program(self, statement: Statement) -> bool:
        return _stops(statement) or (isinstance(statement, Exit) and self._is_last[statement.label])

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
