"""A guess at a property, and the guards under which a formula held in all recorded states."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property, reduce
from typing import NamedTuple

from diffy_svcomp.engines.learning.tables import Table
from diffy_svcomp.ir.build import eq, ge, gt, le, lt, ne, not_
from diffy_svcomp.ir.deadline import spend
from diffy_svcomp.ir.terms import Apply, Fold, Term
from diffy_svcomp.ir.traversal import subterms
from diffy_svcomp.kernel.properties import BOUND, entered

_LEAST_ROWS, _PLENTY_OF_ROWS = 4, 24
_SURPRISE = 6  # a guarded formula is kept if chance would explain it once in e to this power
_MAX_GUARDED = 10  # for one formula
_PATIENCE = 8  # a condition so far down the list needs twice the rows of the first to be preferred
_WORK_PER_TEST = 2e-7


class Candidate(NamedTuple):
    """The guards imply the conclusion, for all values of the first `arity` bound variables."""

    guards: tuple[Term, ...]
    conclusion: Term
    arity: int = 0
    exists: bool = False  # the conclusion holds for some value of the next bound variable


class Family:
    """The candidates with one conclusion. Their guards are looked for only once a model has broken it.

    An instance of a `speculative` one may help although it reads cells of which the proof has not yet spoken.
    """

    def __init__(
        self,
        conclusion: Term,
        arity: int = 0,
        guards: Callable[[], Iterable[tuple[Term, ...]]] = lambda: [()],
        *,
        exists: bool = False,
        speculative: bool = False,
    ) -> None:
        self.conclusion, self.arity, self.exists, self.speculative = conclusion, arity, exists, speculative
        self._guards = guards
        self.known_members: list[Candidate] | None = None

    def members(self) -> list[Candidate]:
        """The best first."""
        if self.known_members is None:
            self.known_members = [Candidate(each, self.conclusion, self.arity, self.exists) for each in self._guards()]
        return self.known_members

    @cached_property
    def negation(self) -> Term:
        return not_(self.conclusion)

    @cached_property
    def reads(self) -> list[Apply]:
        return bound_reads(self.conclusion)

    @cached_property
    def looks_back(self) -> bool:
        """It reads cells as they were at entry, which a model has only once it is told of them."""
        return any(entered(read.name) for read in self.reads)

    @cached_property
    def has_sum(self) -> bool:
        return any(isinstance(node, Fold) for node in subterms(self.conclusion))


def family_of(candidate: Candidate) -> Family:
    return Family(candidate.conclusion, candidate.arity, lambda: [candidate.guards], exists=candidate.exists)


def bound_reads(term: Term) -> list[Apply]:
    names = {variable.name for variable in BOUND}
    return [node for node in subterms(term, mentioning=names) if isinstance(node, Apply)]


def comparisons(pairs: Sequence[tuple[Term, Term]]) -> Iterator[Term]:
    """Those that are most often useful come first."""
    for relations in ((eq,), (le, ge), (lt, gt), (ne,)):
        for left, right in pairs:
            yield from (atom for relation in relations if (atom := relation(left, right)).symbols)


class Guard(NamedTuple):
    literals: tuple[Term, ...]
    rows: int


def guards(table: Table, conjunctions: Iterable[tuple[Term, ...]]) -> list[Guard]:
    """The first of those that hold in the same rows, unless these are none."""
    found: dict[int, Guard] = {}
    for literals in conjunctions:
        if rows := reduce(operator.and_, map(table.rows, literals), table.everywhere):
            found.setdefault(rows, Guard(literals, rows))
    return list(found.values())


class Ranges:
    """Guards in groups of similar ones, so that one test of what a group has in common can dismiss it."""

    def __init__(self, table: Table, groups: Iterable[Iterable[Guard]]) -> None:
        self._table = table
        self._groups: list[tuple[int, list[Guard]]] = []
        seen: set[int] = set()
        for group in groups:
            if new := [guard for guard in group if guard.rows not in seen and guard.rows.bit_count() >= _LEAST_ROWS]:
                seen.update(guard.rows for guard in new)
                self._groups.append((reduce(operator.and_, (guard.rows for guard in new)), new))

    def widest(self, holds: int, *, depth: int = 2) -> list[Guard]:
        """Those that stay within `holds`, and within fewer than `depth` others that do.

        The widest may be true and yet beyond proof, so that a narrower one has to serve.
        """
        return _widest(self._avoiding(self._table.everywhere ^ holds, self._groups), depth)

    def conditioned(self, holds: int, conditions: Iterable[Guard], shifts: Sequence[int] = ()) -> list[Guard]:
        """The widest that stay within `holds` only under one of the conditions, with that condition.

        The likelier conditions come first. Each result holds two rows that are apart by each of the `shifts`.
        """
        fails = self._table.everywhere ^ holds
        new = holds ^ reduce(operator.or_, (guard.rows for guard in self._avoiding(fails, self._groups)), 0)
        if not fails or not new:
            return []
        least = min(max(_LEAST_ROWS, _SURPRISE / math.log(self._table.size / holds.bit_count())), _PLENTY_OF_ROWS)
        groups = [
            (core, [each for each in group if each.rows & fails and each.rows & new]) for core, group in self._groups
        ]
        groups = [(core, group) for core, group in groups if group]
        found = []
        for rank, (literals, rows) in enumerate(conditions):
            gained = rows & new
            valid = self._avoiding(rows & fails, groups) if gained.bit_count() >= least else []
            counts = {each: count for each in valid if (count := (each.rows & gained).bit_count()) >= least}
            for each in _widest(list(counts), 2) if counts else ():
                both = each.rows & rows
                if all(both & both >> shift for shift in shifts):
                    found.append((counts[each] / (_PATIENCE + rank), Guard(literals + each.literals, both)))
        return _unsubsumed((each for _, each in sorted(found, key=lambda scored: -scored[0])), 2)

    def _avoiding(self, rows: int, groups: list[tuple[int, list[Guard]]]) -> list[Guard]:
        hopeful = [guard for core, group in groups if not core & rows for guard in group]
        spend(_WORK_PER_TEST * (len(groups) + len(hopeful)))
        return [guard for guard in hopeful if not guard.rows & rows]


def _widest(valid: list[Guard], depth: int) -> list[Guard]:
    return _unsubsumed(sorted(valid, key=lambda guard: -guard.rows.bit_count()), depth)


def _unsubsumed(valid: Iterable[Guard], depth: int) -> list[Guard]:
    """The first few that lie within fewer than `depth` earlier ones."""
    kept: list[Guard] = []
    for guard in valid:
        spend(_WORK_PER_TEST * (3 + len(kept)))
        if [guard.rows | other.rows == other.rows for other in kept].count(True) < depth:
            kept.append(guard)
            if len(kept) == _MAX_GUARDED:
                break
    return kept
