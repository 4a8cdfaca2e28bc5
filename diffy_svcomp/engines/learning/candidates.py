"""A guess at a property, and the guards under which a formula held in all recorded states."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from diffy_svcomp.engines.learning.tables import Table
from diffy_svcomp.ir.build import eq, ge, gt, le, lt, ne
from diffy_svcomp.ir.deadline import spend
from diffy_svcomp.ir.terms import Term

_LEAST_ROWS = 4
_SURPRISE = 6  # a guarded formula is kept if chance would explain it once in e to this power
_MAX_GUARDED = 6  # for one formula
_WORK_PER_TEST = 1.2e-7


class Candidate(NamedTuple):
    """The guards imply the conclusion, for all values of the first `arity` bound variables."""

    guards: tuple[Term, ...]
    conclusion: Term
    arity: int = 0
    exists: bool = False  # the conclusion holds for some value of the next bound variable
    speculative: bool = False  # an instance may help although it reads cells of which the proof has not spoken


class Guard(NamedTuple):
    literals: tuple[Term, ...]
    rows: int


def guards(table: Table, conjunctions: Iterable[tuple[Term, ...]]) -> list[Guard]:
    """The first of those that hold in the same rows, unless these are none."""
    found: dict[int, Guard] = {}
    for literals in conjunctions:
        rows = table.everywhere
        for literal in literals:
            rows &= table.rows(literal)
        if rows:
            found.setdefault(rows, Guard(literals, rows))
    return list(found.values())


def comparisons(pairs: Sequence[tuple[Term, Term]]) -> Iterator[Term]:
    """Those that are most often useful come first."""
    for relations in ((eq,), (le, ge), (lt, gt), (ne,)):
        for left, right in pairs:
            yield from (atom for relation in relations if (atom := relation(left, right)).symbols)


def widest(holds: int, ranges: Sequence[Guard], *, depth: int = 2) -> list[Guard]:
    """The ranges that stay within `holds` and within fewer than `depth` others. `ranges` start with the widest.

    The widest may be true and yet beyond proof, so that a narrower one has to serve.
    """
    spend(_WORK_PER_TEST * len(ranges))
    fails, kept = ~holds, list[Guard]()
    for guard in [guard for guard in ranges if not guard.rows & fails]:
        if guard.rows.bit_count() >= _LEAST_ROWS and sum(not guard.rows & ~other.rows for other in kept) < depth:
            kept.append(guard)
    return kept[:_MAX_GUARDED]


def conditioned(table: Table, holds: int, ranges: Sequence[Guard], conditions: Sequence[Guard]) -> list[Guard]:
    """The widest ranges that stay within `holds` only under one of the conditions, with that condition."""
    fails, new = table.everywhere & ~holds, holds
    for guard in ranges:
        if not guard.rows & fails:
            new &= ~guard.rows
    if not fails or not new:
        return []
    least = max(_LEAST_ROWS, _SURPRISE / math.log(table.size / holds.bit_count()))
    least = min(least, 6 * _LEAST_ROWS)
    open_ = [guard for guard in ranges if guard.rows & fails and (guard.rows & new).bit_count() >= least]
    spend(_WORK_PER_TEST * (len(open_) * len(conditions) + 4 * len(ranges)))
    found = []
    for literals, rows in conditions:
        if (rows & new).bit_count() >= least:
            excluded, gained = rows & fails, rows & new
            for guard in [guard for guard in open_ if not guard.rows & excluded]:
                if (guard.rows & gained).bit_count() >= least:
                    found.append(Guard((*literals, *guard.literals), guard.rows & rows))
    kept: list[Guard] = []
    for guard in sorted(found, key=lambda guard: -guard.rows.bit_count()):
        if all(guard.rows & ~other.rows for other in kept):
            kept.append(guard)
            if len(kept) == _MAX_GUARDED:
                break
    return kept
