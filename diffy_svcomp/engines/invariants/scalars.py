"""Candidate invariants over the scalars that have no closed form, read off the loop's body."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from math import gcd

from diffy_svcomp.engines.algebra.context import Context, TooHard
from diffy_svcomp.engines.algebra.nullspace import null_space
from diffy_svcomp.engines.algebra.recurrences import unwrapped
from diffy_svcomp.engines.summaries.summariser import Head
from diffy_svcomp.ir.build import eq, ge, le, mod, or_
from diffy_svcomp.ir.terms import ONE, ZERO, Const, Term, apply, numerator, var, weighted_sum
from diffy_svcomp.ir.traversal import leaves, replace

_MAX_PAIRED = 5  # scalars that are compared two by two
_MAX_CASES = 64
_SELF = var("^self")


def scalar_candidates(head: Head, scalars: Sequence[str], context: Context) -> Iterator[Term]:
    now = {name: head.values[name] for name in scalars}
    moved = {name: now[name] - head.entry.values[name] for name in scalars}
    growth, moduli = {}, {}
    for name in scalars:
        step = replace(head.steps[name], {now[name]: _SELF})
        step, moduli[name], _ = unwrapped(step, _SELF) or (step, 0, 0)
        growth[name] = replace(step - _SELF, {_SELF: now[name]})

    for name in scalars:
        yield from (ge(moved[name], 0), le(moved[name], 0), ge(now[name], 0))
        for position, rises in head.positions():
            lead = position - now[name] if rises else now[name] - position
            yield from (ge(lead, 0), ge(lead, 1))
        values = [leaf.value for leaf in leaves(head.steps[name]) if isinstance(leaf, Const)]
        if values:
            yield or_(eq(moved[name], 0), *(eq(now[name], value) for value in values))
    for first, second in itertools.combinations(scalars[:_MAX_PAIRED], 2):
        yield from (ge(moved[first], moved[second]), le(moved[first], moved[second]))
        yield from (ge(now[first], now[second]), le(now[first], now[second]))
    with suppress(TooHard):
        yield from _equations(head.iteration[-1], moved, growth, moduli, context)


def _equations(
    count: Term, moved: Mapping[str, Term], growth: Mapping[str, Term], moduli: Mapping[str, int], context: Context
) -> Iterator[Term]:
    """Congruences and linear equations that every way through the body preserves."""
    rows: dict[tuple[int, ...], None] = {}
    cases = list(itertools.islice(context.cases(apply("^all", (*growth.values(), ONE))), _MAX_CASES))
    for _, _, case in cases:
        parts = [numerator(part) for part in case.args]
        rows[tuple(constant for _, constant, _ in parts)] = None
        for monomial in {monomial: None for monomials, _, _ in parts for monomial in monomials}:
            rows[tuple(monomials.get(monomial, 0) for monomials, _, _ in parts)] = None
    for column, name in enumerate(moved):
        if (divisor := gcd(moduli[name], *(row[column] for row in rows))) > 1:
            yield eq(mod(moved[name], divisor), 0)
    if (divisor := gcd(*moduli.values(), *(sum(row[:-1]) for row in rows))) > 1:
        yield eq(mod(sum(moved.values(), ZERO), divisor), 0)
    for weights in null_space(rows, len(moved) + 1).values():
        total = weighted_sum(zip((*moved.values(), count), weights, strict=True))
        yield eq(total, 0)
        if modulus := gcd(*(moduli[name] for name, weight in zip(moved, weights, strict=False) if weight)):
            yield eq(mod(total, modulus), 0)
