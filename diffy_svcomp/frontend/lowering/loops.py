"""A loop of C as a loop of the IR, whose condition has no effects."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

from diffy_svcomp.frontend.lowering.emitter import Emitter, Fragment, is_check
from diffy_svcomp.frontend.semantics import tree
from diffy_svcomp.ir.build import and_, not_
from diffy_svcomp.ir.program import Loop
from diffy_svcomp.ir.terms import FALSE, TRUE, Term

Test = Callable[[], Term]


def conjuncts(node: tree.Expression | None) -> list[tree.Expression]:
    found = []
    while isinstance(node, tree.Logical) and node.is_and:
        found.append(node.right)
        node = node.left
    return [] if node is None else [node, *reversed(found)]


def emit_loop(
    out: Emitter,
    tests: Sequence[Test],
    iterate: Callable[[], None],
    end: int,
    visible: tuple[tuple[str, str], ...] | None,
) -> None:
    """Repeat while all the tests hold, and then go to the label `end`."""
    site = out.site()
    head, rest = _split(out, tests, end)

    def iterate_and_check() -> None:
        iterate()
        if out.reachable:
            out.splice(head.body, completes=head.completes)

    body = out.extended(rest, iterate_and_check)
    is_entered = body.body or (head.completes and head.result is not FALSE)
    loop = [Loop(site, head.result, tuple(body.body), out.position, visible)] if is_entered else []
    out.splice([*head.body, *loop], completes=(head.completes or body.completes) and head.result is not TRUE)


def _split(out: Emitter, tests: Sequence[Test], end: int) -> tuple[Fragment[Term], Fragment[None]]:
    """The leading tests that have no effects, with their checks, and the start of the body for the others."""
    head: Fragment[Term] = Fragment([], out.reachable, TRUE)
    for number, test in enumerate(tests):
        found = out.capture(test, reachable=head.completes and head.result is not FALSE)
        if not all(map(is_check, found.body)):
            return head, out.extended(found, partial(_leave_unless, out, found.result, tests[number + 1 :], end))
        checks = out.extended(head, partial(_check_if, out, head.result, found))
        head = Fragment(checks.body, checks.completes, and_(head.result, found.result))
    return head, Fragment([], head.completes and head.result is not FALSE, None)


def _check_if(out: Emitter, condition: Term, checks: Fragment[Term]) -> None:
    out.branch(condition, checks, out.under(not_(condition), lambda: None))


def _leave_unless(out: Emitter, first: Term, others: Sequence[Test], end: int) -> None:
    out.jump(end, not_(first))
    for test in others:
        out.jump(end, not_(test()))
