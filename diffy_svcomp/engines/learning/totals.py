"""Candidates for a variable to which the program keeps adding: how fast it grows, or its value as a polynomial."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import combinations_with_replacement, product

from diffy_svcomp.engines.learning.equations import relations
from diffy_svcomp.engines.learning.kinds import INDEX
from diffy_svcomp.engines.learning.vocabulary import Vocabulary
from diffy_svcomp.ir.build import ge, le
from diffy_svcomp.ir.terms import Product, Term, numerator
from diffy_svcomp.ir.traversal import subterms

_MAX_RATES, _MAX_FACTORS, _MAX_TOTALS = 10, 4, 4
_SIGNS = (1, -1)


def rates(words: Vocabulary) -> Iterator[Term]:
    """It has grown by at most, or at least, some number a step. The loosest that suffices is the likeliest."""
    column = words.table.column
    for total in _totals(words, words.scalars):
        numbers = list(dict.fromkeys(map(abs, words.numbers(total))))
        added = (term for name, term in words.phrases.increments if name in total.symbols)
        if any(isinstance(node, Product) for node in subterms(*added)):
            numbers += [first * second for first, second in combinations_with_replacement(numbers, 2)]
        possible = sorted({*numbers, 1, 2})
        for growth, count, sign in product(
            words.distinct((total, words.moves.get(total, total))), words.counts, _SIGNS
        ):
            rows = list(zip(column(sign * growth), column(count), strict=True))
            needed = max(value / steps if steps else 0 if value <= 0 else math.inf for value, steps in rows)
            if count.symbols.isdisjoint(total.symbols):
                enough = [rate for rate in possible if rate >= needed > 0]
                yield from (le(sign * growth, rate * count) for rate in reversed(enough[:_MAX_RATES]))
                least = min((value / steps for value, steps in rows if steps), default=0)
                yield from (ge(sign * growth, rate * count) for rate in possible[:_MAX_RATES] if 0 < rate <= least)


def polynomials(words: Vocabulary, independent: Sequence[Term]) -> Iterator[Term]:
    """`independent` are the scalars that no linear equation explains."""
    for total in _totals(words, independent):
        others = [x for x in independent if x is not total]
        factors = sorted(others, key=lambda x: (words.kinds.of(x) != INDEX, not words.changes(x)))[:_MAX_FACTORS]
        monomials = [x * y for x, y in combinations_with_replacement(factors, 2)]
        monomials += [x * x * x for x in factors if words.kinds.of(x) == INDEX]
        zeros = relations(words.table, [*others, *monomials, total], words.table.everywhere).zeros
        yield from (each for zero in zeros if total in numerator(zero)[0] for each in words.vanishing(zero))


def _totals(words: Vocabulary, scalars: Sequence[Term]) -> list[Term]:
    stepped = {name for name, _ in words.phrases.increments}
    found = [x for x in scalars if words.changes(x) and x.symbols <= stepped]
    return sorted(found, key=lambda x: not x.symbols <= words.language.totals)[:_MAX_TOTALS]
