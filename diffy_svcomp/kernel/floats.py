"""What the solver is told about floating-point arithmetic: when a result is no NaN, and how large it can be.

A *magnitude* is a pattern without its sign. Magnitudes are ordered as the absolute values are, and
adding `double` to one at least doubles the value. Rounding is monotone, so it passes no such bound.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from diffy_svcomp.ir import ieee
from diffy_svcomp.ir.build import and_, eq, implies, le, lt, mod, not_, or_, within
from diffy_svcomp.ir.terms import Ieee, Term


def float_axioms(terms: Iterable[Term]) -> Iterator[Term]:
    for node in terms:
        if isinstance(node, Ieee):
            yield from _axioms(node)


def _magnitude(pattern: Term, width: int) -> Term:
    return mod(pattern, 1 << width - 1)


def _axioms(node: Ieee) -> Iterator[Term]:
    name, width = node.operation.value
    result, infinite = _magnitude(node, width), ieee.infinity(width)
    if name == "from integer":
        for limit in (2**32, 2**64):
            yield implies(within(-limit, node.args[0], limit), le(result, ieee.encode(limit, width)))
    elif name == "resize":
        yield implies(le(_magnitude(node.args[0], 96 - width), ieee.infinity(96 - width)), le(result, infinite))
    elif name != "truncate":
        yield from _of_two_operands(name, width, result, *(_magnitude(operand, width) for operand in node.args))


def _of_two_operands(name: str, width: int, result: Term, left: Term, right: Term) -> Iterator[Term]:
    infinite, double, one = ieee.infinity(width), 1 << ieee.FRACTION_BITS[width], ieee.encode(1, width)
    are_finite = and_(lt(left, infinite), lt(right, infinite))
    if name == "multiply":
        invalid = or_(and_(eq(left, 0), eq(right, infinite)), and_(eq(left, infinite), eq(right, 0)))
        yield implies(are_finite, or_(le(result, left + right - one + 2 * double), le(result, 2 * double)))
    elif name == "divide":
        invalid = and_(eq(left, right), or_(eq(left, 0), eq(left, infinite)))
        yield implies(and_(are_finite, le(one, right)), le(result, left))
    else:
        invalid = and_(eq(left, infinite), eq(right, infinite))
        yield implies(are_finite, or_(le(result, left + double), le(result, right + double)))
    yield implies(and_(le(left, infinite), le(right, infinite), not_(invalid)), le(result, infinite))
