"""Loop counters and numbers of iterations."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator

from diffy_svcomp.engines.algebra.context import Context
from diffy_svcomp.ir.build import and_, conjuncts, div, ge, ite, maximum
from diffy_svcomp.ir.program import Assign, Loop, modified, targets, walk
from diffy_svcomp.ir.terms import TRUE, ZERO, Ge, Term, Var, linear_in, var


def strides(loop: Loop) -> Iterator[tuple[str, Term]]:
    """The scalars to which each iteration plainly adds the same amount, and that amount."""
    changing = set(modified(loop.body))
    writes = Counter(name for statement in walk(loop.body) for name in targets(statement))
    for statement in loop.body:
        if isinstance(statement, Assign) and writes[statement.target] == 1:
            stride = statement.value - var(statement.target)
            if changing.isdisjoint(stride.symbols):
                yield statement.target, stride


def trip_limit(conditions: Iterable[Term], count: Var, context: Context) -> tuple[Term | None, bool]:
    """The most iterations in a row that can meet the conditions, and whether that many do.

    The conditions may depend on the iteration only through `count`.
    """
    counting = context.given(ge(count, 0)) or context
    limit: Term | None = None
    gate: Term = TRUE
    exact = True
    for literal in (part for condition in conditions for part in conjuncts(counting.simplify(condition))):
        if count.name not in literal.symbols:
            gate = and_(gate, literal)
        elif (bound := _first_failure(literal, count)) is None:
            exact = False
        else:
            limit = bound if limit is None else -maximum(-limit, -bound)
    return (limit and context.simplify(ite(gate, maximum(limit, ZERO), ZERO))), exact


def _first_failure(literal: Term, count: Var) -> Term | None:
    if isinstance(literal, Ge) and (line := linear_in(literal.operand, count)) and line[0] < 0:
        return div(line[1], -line[0]) + 1
    return None
