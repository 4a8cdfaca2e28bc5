"""The linear equations that some terms met in all recorded states."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from diffy_svcomp.engines.algebra.nullspace import null_space
from diffy_svcomp.engines.learning.tables import Table
from diffy_svcomp.ir.deadline import spend
from diffy_svcomp.ir.terms import Term, weighted_sum

_MODEST = 2**7  # a state with a larger value may have wrapped around
_SPARE_ROWS = 3
_WORK_PER_ENTRY = 2e-7


class Relations(NamedTuple):
    zeros: list[Term]  # each relates one term to the independent ones before it
    independent: list[Term]


def relations(table: Table, terms: Sequence[Term], among: int | None = None) -> Relations:
    """`among` is a set of rows."""
    if not terms:
        return Relations([], [])
    everything = zip(*map(table.column, terms), strict=True)
    chosen = everything if among is None else (row for number, row in enumerate(everything) if among >> number & 1)
    rows = list(dict.fromkeys(chosen))
    spend(_WORK_PER_ENTRY * len(rows) * len(terms))
    modest = [row for row in rows if max(map(abs, row)) < _MODEST]
    rows = modest if len(modest) > len(rows) / 2 else rows
    basis = null_space([(1, *row) for row in rows], len(terms) + 1)
    independent = [term for number, term in enumerate(terms, 1) if number not in basis]
    if among is not None and len(rows) < len(independent) + _SPARE_ROWS:
        return Relations([], list(terms))
    zeros = [weighted_sum(zip(terms, vector[1:], strict=True), vector[0]) for vector in basis.values()]
    return Relations(zeros, independent)
