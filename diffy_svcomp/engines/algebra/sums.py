"""Sums and other folds over a range, in closed form where there is one and else in a canonical form."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from math import comb, factorial, lcm

from diffy_svcomp.engines.algebra.context import Context
from diffy_svcomp.ir.build import bitwise, combine, div, eq, ite, mod
from diffy_svcomp.ir.terms import (
    ONE,
    TRUE,
    ZERO,
    Apply,
    Const,
    Div,
    Fold,
    Mod,
    Op,
    Term,
    Var,
    const,
    factors,
    linear_in,
    numerator,
    product,
    weighted_sum,
)
from diffy_svcomp.ir.traversal import fold, substitute, subterms

_MAX_PERIOD = 12
_MAX_WRITTEN_OUT = 4


def at(term: Term, index: Var, value: Term) -> Term:
    return substitute(term, {index.name: value})


def summation(body: Term, index: Var, low: Term, high: Term, context: Context) -> Term:
    """The sum of `body` for `index` in [low, high), where low <= high."""
    monomials, constant, denominator = numerator(body)
    groups: dict[Term, Term] = {index: const(constant)}
    for monomial, weight in monomials.items():
        anchor = _anchor(monomial, index)
        groups[anchor] = groups.get(anchor, ZERO) + weight * monomial
    parts = []
    for anchor, group in groups.items():
        shifted, start, end = _reindexed(group, index, low, high, anchor)
        parts.append((_periodic(shifted, index, start, end) or _by_cases(shifted, index, start, end, context), 1))
    return _exact_quotient(weighted_sum(parts), denominator) or fold(Op.SUM, index, low, high, body)


def _exact_quotient(total: Term, denominator: int) -> Term | None:
    """None unless the kernel can see that it is exact, which it cannot in (Σ i² a[i] + Σ i a[i]) / 2."""
    quotient = div(total, denominator)
    return quotient if quotient * denominator is total else None


def reduction(op: Op, body: Term, index: Var, low: Term, high: Term) -> Term:
    """A fold other than a sum, over a range that is not empty."""
    if index.name not in body.symbols and op is not Op.XOR:
        return body
    shifted, start, end = _reindexed(body, index, low, high, _anchor(body, index))
    if op is Op.XOR:  # as for a sum, a difference of two prefixes
        return bitwise(op, (_fold(op, shifted, index, ZERO, limit) for limit in (start, end)))
    return _fold(op, shifted, index, start, end)


def _anchor(term: Term, index: Var) -> Term:
    """The first array index that moves with `index`, one cell at a time."""
    for node in subterms(term, mentioning={index.name}):
        for argument in node.args if isinstance(node, Apply) else node.args[2:] if isinstance(node, Fold) else ():
            if (line := linear_in(argument, index)) and abs(line[0]) == 1:
                return argument
    return index


def _reindexed(body: Term, index: Var, low: Term, high: Term, anchor: Term) -> tuple[Term, Term, Term]:
    """The same elements, numbered by the anchor, so that a shifted or reversed array gives the same fold."""
    line = linear_in(anchor, index)
    assert line is not None
    direction, offset = line
    if direction > 0:
        return at(body, index, index - offset), low + offset, high + offset
    return at(body, index, offset - index), offset - high + 1, offset - low + 1


def _fold(op: Op, body: Term, index: Var, low: Term, high: Term) -> Term:
    length = high - low
    if isinstance(length, Const) and 0 < length.value <= _MAX_WRITTEN_OUT:
        elements = [at(body, index, low + n) for n in range(length.value)]
        return reduce(lambda left, right: combine(op, left, right), elements)
    return fold(op, index, low, high, body)


def _by_cases(body: Term, index: Var, low: Term, high: Term, context: Context) -> Term:
    """One fold for each condition and monomial, so that equal parts of two sums cancel."""
    total: Term = ZERO
    for condition, _, value in context.cases(body):
        monomials, constant, denominator = numerator(value)
        parts = []
        for monomial, weight in (*monomials.items(), (ONE, constant)):
            varying = product(factor for factor in factors(monomial) if index.name in factor.symbols)
            fixed = product(factor for factor in factors(monomial) if index.name not in factor.symbols)
            element = ite(context.canonical(condition), varying, ZERO)
            closed = _polynomial(varying, index, low, high) if condition is TRUE else None
            prefixes = closed or _fold(Op.SUM, element, index, ZERO, high) - _fold(Op.SUM, element, index, ZERO, low)
            parts.append((fixed * prefixes, weight))
        quotient = _exact_quotient(weighted_sum(parts), denominator)
        total += quotient or fold(Op.SUM, index, low, high, ite(condition, value, ZERO))
    return total


def _periodic(body: Term, index: Var, low: Term, high: Term) -> Term | None:
    """The sum of a body that is a polynomial on each residue class of the index."""
    period = _period(body, index)
    if period > _MAX_PERIOD:
        return None
    cycle = [at(body, index, period * index + residue) for residue in range(period)]
    if period > 1 and sum(cycle, ZERO) is ZERO and not any(index.name in each.symbols for each in cycle):
        return _within_cycle(cycle, high) - _within_cycle(cycle, low)
    total: Term = ZERO
    for residue, element in enumerate(cycle):
        first, last = (div(end + period - 1 - residue, period) for end in (low, high))
        part = _polynomial(element, index, first, last)
        if part is None:
            return None
        total += part
    return total


def _within_cycle(cycle: Sequence[Term], count: Term) -> Term:
    """The sum of so many elements of a cycle whose own sum is 0: a choice, where the general form has products."""
    total: Term = ZERO
    for length in range(1, len(cycle)):
        total = ite(eq(mod(count, len(cycle)), length), sum(cycle[:length], ZERO), total)
    return total


def _period(term: Term, index: Var) -> int:
    """Where one division is inside another, as in mod(div(i, 2), 2), their divisors multiply."""
    divisions = (node for node in subterms(term, mentioning={index.name}) if isinstance(node, Div | Mod))
    return lcm(*(n.divisor.value * _period(n.dividend, index) for n in divisions if isinstance(n.divisor, Const)))


def _polynomial(body: Term, index: Var, low: Term, high: Term) -> Term | None:
    monomials, constant, denominator = numerator(body)
    parts = [(high - low, constant)]
    for monomial, weight in monomials.items():
        others = [factor for factor in factors(monomial) if factor is not index]
        if any(index.name in factor.symbols for factor in others):
            return None
        degree = len(factors(monomial)) - len(others)
        parts.append((product(others) * (_power_sum(degree, high) - _power_sum(degree, low)), weight))
    return weighted_sum(parts, 0, denominator)


def _power_sum(degree: int, count: Term) -> Term:
    """0^degree + ... + (count - 1)^degree, by Newton's forward differences."""
    total: Term = ZERO
    for order in range(degree + 1):
        difference = sum((-1) ** (order - n) * comb(order, n) * n**degree for n in range(order + 1))
        falling = product(count - n for n in range(order + 1))
        total += weighted_sum([(falling, difference)], 0, factorial(order + 1))
    return total
