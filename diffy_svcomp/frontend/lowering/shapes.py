"""Builders for blocks, loops and conditionals that prefer the shape a person would write."""

from __future__ import annotations

from dataclasses import replace

from diffy_svcomp.frontend.lowering.emitter import is_check, stops
from diffy_svcomp.ir.build import not_
from diffy_svcomp.ir.program import Assume, Block, Body, Error, Exit, If, Loop, Position, Statement, walk
from diffy_svcomp.ir.terms import FALSE, TRUE, Term

_MAX_FOLDED_JUMPS = 16  # each one nests the rest of its block one level deeper


def completes(body: Body) -> bool:
    """False only if control cannot reach its end."""
    if not body:
        return True
    last = body[-1]
    return completes(last.then) or completes(last.otherwise) if isinstance(last, If) else not stops(last)


def branches(condition: Term, then: Body, otherwise: Body, position: Position) -> Body:
    if then:
        return (If(condition, then, otherwise, position),)
    return (If(not_(condition), otherwise, (), position),) if otherwise else ()


def block(label: int, body: Body, jumps: int, position: Position) -> Body:
    """A block with this many jumps to its end. It disappears if they can all become if and else."""
    folding = _Folding(label, jumps)
    body = folding.ending(body, ())
    return (Block(label, body, position),) if folding.jumps else body


class _Folding:
    def __init__(self, label: int, jumps: int) -> None:
        self.label, self.jumps = label, jumps
        self._budget = _MAX_FOLDED_JUMPS

    def ending(self, body: Body, rest: Body) -> Body:
        """`body + rest` at the end of the block, where `rest` has been through this already."""
        tail = list(reversed(rest))
        for number in reversed(range(len(body))):
            statement = body[number]
            if not self.jumps:
                return body[: number + 1] + tuple(reversed(tail))
            if isinstance(statement, Exit) and statement.label == self.label and not tail:
                self.jumps -= 1
            elif isinstance(statement, Block) and not tail and statement.label != self.label:
                tail.append(replace(statement, body=self.ending(statement.body, ())))
            elif isinstance(statement, If) and (folded := self._conditional(statement, tail)) is not None:
                tail = list(folded)
            else:
                tail.append(statement)
        return tuple(reversed(tail))

    def _conditional(self, statement: If, tail: list[Statement]) -> Body | None:
        """The conditional with what follows it moved into the branch that does not jump."""
        arms = [statement.then, statement.otherwise]
        rests: list[Body] = [(), ()]
        if tail:
            leaving = next((number for number, arm in enumerate(arms) if self._leaves(arm)), None)
            if leaving is None or not self._budget:
                return None
            self._budget -= 1
            rests[1 - leaving] = tuple(reversed(tail))
        then, otherwise = self.ending(arms[0], rests[0]), self.ending(arms[1], rests[1])
        return branches(statement.condition, then, otherwise, statement.position)

    def _leaves(self, arm: Body) -> bool:
        return not completes(arm) and any(isinstance(s, Exit) and s.label == self.label for s in walk(arm[-1:]))


def loop(statement: Loop) -> Body:
    """No loop if it never repeats, and its real condition if an endless loop starts by testing that."""
    body, position = statement.body, statement.position
    if not completes(body):
        return body if statement.condition is TRUE else branches(statement.condition, body, (), position)
    count = next((number for number, first in enumerate(body) if not is_check(first)), len(body))
    test = body[count] if count < len(body) else None
    if statement.condition is TRUE and isinstance(test, If):
        checks, rest = body[:count], body[count + 1 :]
        for condition, staying, leaving in (
            (test.condition, test.then, test.otherwise),
            (not_(test.condition), test.otherwise, test.then),
        ):
            if not completes(leaving) and not isinstance(leaving[-1], Error):
                return (*checks, replace(statement, condition=condition, body=staying + rest + checks), *leaving)
    return (statement,)


def without_final_stop(body: Body) -> Body:
    """The run ends after the program anyway."""
    last = body[-1] if body else None
    if isinstance(last, Assume) and last.condition is FALSE:
        return without_final_stop(body[:-1])
    if isinstance(last, If):
        then, otherwise = without_final_stop(last.then), without_final_stop(last.otherwise)
        return body[:-1] + branches(last.condition, then, otherwise, last.position)
    return body
