"""One form for `do`, `goto`, `while (n--)` and loops that test in the middle: a test at the head.

The state after the loop is then a state at its head, which an invariant describes as it stands.
"""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from diffy_svcomp.ir.build import and_, choose, eq, indicator, ite, not_
from diffy_svcomp.ir.program import (
    Assign,
    Assume,
    Body,
    Error,
    If,
    Loop,
    Program,
    Statement,
    Store,
    Variable,
    Violation,
    map_bodies,
    statements,
    transform,
)
from diffy_svcomp.ir.terms import FALSE, TRUE, ZERO, Term, TermTooLarge, apply, var
from diffy_svcomp.ir.traversal import cell_index, substitute, subterms
from diffy_svcomp.simplify.structure import can_copy, ends_run, falls_through, fresh_name, restructure, with_variables

_MAX_CONDITION = 120  # subterms


class Rotated(NamedTuple):
    loop: Loop
    after: Body


class Rotations(NamedTuple):
    """Code that does what a `while (1)` does."""

    if_entered: Rotated | None  # only where its loop's condition holds on entry
    always: Rotated | None


class _Guard(NamedTuple):
    """`if (!stays) leave; rest`, where `leave` never gets to its end."""

    stays: Term
    leave: Body
    rest: Body


def rotations(loop: Loop, variables: Mapping[str, Variable]) -> Rotations:
    return Rotations(_tested_last(loop), _tested_first(loop, variables))


def can_rotate(program: Program) -> bool:
    endless = (s for s in statements(program) if isinstance(s, Loop) and s.condition is TRUE)
    return any(_tested_first(loop, program.variables) for loop in endless)


def _guard(statement: Statement) -> _Guard | None:
    """A failed check is no way to leave a loop: it is to be proved, not waited for."""
    match statement:
        case Assume(condition, position):
            return _Guard(condition, (Assume(FALSE, position),), ())
        case If(condition, then, otherwise):
            for stays, leave, rest in ((not_(condition), then, otherwise), (condition, otherwise, then)):
                if not falls_through(leave) and falls_through(rest) and not _is_failure(leave):
                    return _Guard(stays, leave, rest)
    return None


def _is_failure(body: Body) -> bool:
    return len(body) == 1 and ends_run(body[0]) and not isinstance(body[0], Assume)


def _tested_last(loop: Loop) -> Rotated | None:
    """`while (1) { B; if (!c) X }` is `while (c) B; X` if c holds on entry: later tests see the state after B.

    The head is visited once more than in the source, so no variable is visible there.
    """
    guard = _guard(loop.body[-1]) if loop.body else None
    if guard is None or guard.rest:
        return None
    return Rotated(replace(loop, condition=guard.stays, body=loop.body[:-1], visible=None), guard.leave)


def _tested_first(loop: Loop, variables: Mapping[str, Variable]) -> Rotated | None:
    """`while (1) { A; if (!c) X; B }` is `while (p) { A; B } A; X`, where p says that A will lead to c.

    A reads no input, so the state at the head decides p. The head is visited in the same states.
    """
    guards = [(number, guard) for number, statement in enumerate(loop.body) if (guard := _guard(statement))]
    for number, guard in guards[:2]:
        if can_copy(start := loop.body[:number]):
            with suppress(TermTooLarge):
                condition = _passes(start, guard.stays, variables)
                body = (*_unguarded(start), *guard.rest, *loop.body[number + 1 :])
                return Rotated(replace(loop, condition=condition, body=body), (*transform(start, _copy), *guard.leave))
    return None


def _is_assertion(statement: If) -> bool:
    """The user's assertions stay where they are, as the engines look for them in loops."""
    match statement:
        case If(_, (Error(violation=Violation.CALL),), ()):
            return True
    return False


def _passes(body: Body, goal: Term, variables: Mapping[str, Variable]) -> Term:
    """The condition under which the body gets to its end with the goal true, if no assertion or Require fails."""
    for statement in reversed(body):
        match statement:
            case Assign(target, value):
                goal = substitute(goal, {target: value})
            case Store(target, index, value):
                cell = cell_index(variables[target].rank)
                goal = substitute(goal, {target: ite(and_(*map(eq, cell, index)), value, apply(target, cell))})
            case If(condition, then, otherwise) if not _is_assertion(statement):
                goal = choose(condition, _passes(then, goal, variables), _passes(otherwise, goal, variables))
            case Assume(condition):
                goal = and_(condition, goal)
            case _ if not falls_through((statement,)):
                goal = FALSE
        if any(islice(subterms(goal), _MAX_CONDITION, None)):
            raise TermTooLarge("a loop's condition is too large")
    return goal


def _unguarded(body: Body) -> Body:
    """What the body does where `_passes` holds: it takes no branch that leaves."""

    def rule(statement: Statement) -> Body:
        match statement:
            case Assume(condition) if condition is not FALSE:
                return ()
            case If(_, then, otherwise) if not _is_assertion(statement):
                if falls_through(then) != falls_through(otherwise):
                    return then if falls_through(then) else otherwise
        return (statement,)

    return transform(body, rule)


def _copy(statement: Statement) -> Body:
    """Passes tell statements apart by their identity."""
    return (replace(statement),)


def with_flags(program: Program) -> Program:
    """The last resort for a loop that tests at its end: `while (!left) { B; left = !c; } X`."""
    flags: dict[str, Variable] = {}

    def rule(statement: Statement) -> Body:
        if not (isinstance(statement, Loop) and statement.condition is TRUE and (rotated := _tested_last(statement))):
            return (statement,)
        loop, after = rotated
        flag, where = fresh_name(program, "left", loop.site), statement.body[-1].position
        flags[flag] = Variable(0, 0, 1, "left")
        body = (*loop.body, Assign(flag, indicator(not_(loop.condition)), where))
        return Assign(flag, ZERO, where), replace(loop, condition=eq(var(flag), 0), body=body), *after

    flagged = map_bodies(program, lambda body: transform(body, rule))
    return restructure(with_variables(flagged, flags)) if flags else program
