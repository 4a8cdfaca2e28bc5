"""Candidate invariants over the scalars that have no closed form, read off the loop's body."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from contextlib import suppress

from diffy_svcomp.engines.algebra.context import Context, TooHard
from diffy_svcomp.engines.algebra.nullspace import null_space
from diffy_svcomp.engines.summaries.summariser import Head
from diffy_svcomp.ir.build import eq, ge, le
from diffy_svcomp.ir.terms import ONE, Term, apply, numerator, weighted_sum

_MAX_PAIRED = 5  # scalars that are compared two by two
_MAX_CASES = 64


def scalar_candidates(head: Head, scalars: Sequence[str], context: Context) -> Iterator[Term]:
    now = {name: head.values[name] for name in scalars}
    moved = {name: now[name] - head.entry.values[name] for name in scalars}
    for name in scalars:
        yield from (ge(moved[name], 0), le(moved[name], 0), ge(now[name], 0))
        for position, rises in head.positions():
            lead = position - now[name] if rises else now[name] - position
            yield from (ge(lead, 0), ge(lead, 1))
    for first, second in itertools.combinations(scalars[:_MAX_PAIRED], 2):
        yield from (ge(moved[first], moved[second]), le(moved[first], moved[second]))
        yield from (ge(now[first], now[second]), le(now[first], now[second]))
    with suppress(TooHard):
        growth = [head.steps[name] - now[name] for name in scalars]
        yield from _equations((*moved.values(), head.counter()), (*growth, ONE), context)


def _equations(totals: Sequence[Term], growth: Sequence[Term], context: Context) -> Iterator[Term]:
    """The linear equations between the totals that every way through the body preserves, as they grow by so much."""
    rows: dict[tuple[int, ...], None] = {}
    for _, _, case in itertools.islice(context.cases(apply("^all", growth)), _MAX_CASES):
        parts = [numerator(part) for part in case.args]
        rows[tuple(constant for _, constant, _ in parts)] = None
        for monomial in {monomial: None for monomials, _, _ in parts for monomial in monomials}:
            rows[tuple(monomials.get(monomial, 0) for monomials, _, _ in parts)] = None
    for weights in null_space(rows, len(totals)).values():
        yield eq(weighted_sum(zip(totals, weights, strict=True)), 0)
