"""One form for loops whose condition does the work of something plainer: of a `break`, or of a signed counter."""

from __future__ import annotations

from dataclasses import replace
from itertools import count

from diffy_svcomp.ir.build import and_, conjuncts, ge, mod, not_
from diffy_svcomp.ir.program import (
    Assign,
    Block,
    Body,
    Exit,
    If,
    Loop,
    Program,
    Statement,
    Variable,
    escapes,
    map_bodies,
    map_terms,
    modified,
    statements,
    transform,
)
from diffy_svcomp.ir.terms import FALSE, TRUE, Const, Ite, Term, const, var
from diffy_svcomp.ir.traversal import reads_cells, substitute
from diffy_svcomp.simplify.expressions import Simplifier
from diffy_svcomp.simplify.knowledge import Knowledge, types_of
from diffy_svcomp.simplify.structure import can_copy, fresh_name, with_variables


def flags_to_exits(program: Program) -> Program:
    """`while (c && !found) { ... found = 1; R }` leaves by an Exit after R, so that `found` is constant at the head.

    R does not set the flag, so the test that the Exit skips would have failed. The head is visited
    once less than in the source, so no variable is visible there.
    """
    labels = count(1 + max((s.label for s in statements(program) if isinstance(s, Block)), default=0))

    def rule(loop: Statement) -> Body:
        if not isinstance(loop, Loop):
            return (loop,)
        body, leave = loop.body, Exit(next(labels), loop.position)
        for test in conjuncts(loop.condition):
            if len(test.symbols) == 1 and not reads_cells(test):
                body = _leaving(body, test, (), leave, is_conditional=False)
        if body == loop.body:
            return (loop,)
        return (Block(leave.label, (replace(loop, body=body, visible=None),), loop.position),)

    return map_bodies(program, lambda body: transform(body, rule))


def _leaving(body: Body, test: Term, tail: Body, leave: Exit, *, is_conditional: bool) -> Body:
    """`tail` is what follows the body in the iteration."""
    (flag,) = test.symbols
    number = next((n for n in reversed(range(len(body))) if flag in modified(body[n : n + 1])), None)
    if number is None:
        return body
    statement, rest = body[number], body[number + 1 :] + tail
    if not can_copy(rest) or escapes(rest):
        return body
    match statement:
        case Assign(_, Ite(condition, Const() as first, Const() as second), position):
            cases = If(condition, (Assign(flag, first, position),), (Assign(flag, second, position),), position)
            new = _leaving((cases,), test, rest, leave, is_conditional=True)
        case Assign(_, value, position) if _is_marker(flag, value, is_conditional=is_conditional):
            stays, leaves = substitute(test, {flag: value}), (replace(statement), *map(replace, rest), leave)
            if stays is FALSE:
                return (*body[:number], *leaves)
            new = (statement,) if stays is TRUE else (If(not_(stays), leaves, (), position), statement)
        case If(condition, then, otherwise, position):
            then, otherwise = (_leaving(side, test, rest, leave, is_conditional=True) for side in (then, otherwise))
            new = (If(condition, then, otherwise, position),)
        case _:
            return body
    return (*body[:number], *new, *body[number + 1 :])


def _is_marker(flag: str, value: Term, *, is_conditional: bool) -> bool:
    """A constant, or as in `if (a[i] == x) at = i;` a place that was found."""
    return isinstance(value, Const) or (is_conditional and flag not in value.symbols and not reads_cells(value))


def signed_countdowns(program: Program) -> Program:
    """An unsigned counter that wraps only on leaving, as in `for (i = n - 1; i < n; i--)`, gets a twin that goes to -1.

    At the head, the counter is the twin modulo the size of its type. The twin is -1 only after the
    counter has wrapped to its greatest value, for which the condition is false.
    """
    twins: dict[str, Variable] = {}

    def rule(loop: Statement) -> Body:
        match loop:
            case Loop(site, condition, (*rest, Assign(counter, value, position))) if counter in condition.symbols:
                _, low, high, shown = program.variables[counter]
                if low != 0 or high is None or value is not mod(var(counter) - 1, high + 1):
                    return (loop,)
                types = Knowledge(types_of({name: program.variables[name] for name in condition.symbols}))
                at_greatest = Simplifier(types).simplify(substitute(condition, {counter: const(high)}))
                if at_greatest is not FALSE or counter in modified(rest):
                    return (loop,)
                twin = fresh_name(program, "twin", site)
                twins[twin] = Variable(0, -1, high, shown)

                def renamed(term: Term) -> Term:
                    return substitute(term, {counter: var(twin)})

                inner = transform(rest, lambda statement: (map_terms(statement, renamed),))
                body = (Assign(counter, var(twin), position), *inner, Assign(twin, var(twin) - 1, position))
                visible = loop.visible and tuple(pair for pair in loop.visible if pair[0] != counter)
                return (
                    Assign(twin, var(counter), position),
                    Loop(site, and_(ge(var(twin), 0), renamed(condition)), body, loop.position, visible),
                    Assign(counter, mod(var(twin), high + 1), position),
                )
        return (loop,)

    return with_variables(map_bodies(program, lambda body: transform(body, rule)), twins)
