"""The candidates of one point, in tiers that are enumerated only when a proof comes to need them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from enum import Enum, auto
from functools import cached_property
from typing import NamedTuple

from diffy_svcomp.engines.learning import sums
from diffy_svcomp.engines.learning.candidates import Candidate
from diffy_svcomp.engines.learning.cells import Cells
from diffy_svcomp.engines.learning.scalars import Scalars
from diffy_svcomp.engines.learning.vocabulary import Vocabulary, bound_reads
from diffy_svcomp.ir.build import and_, implies, not_
from diffy_svcomp.ir.terms import FALSE, Term, const, var
from diffy_svcomp.ir.traversal import substitute
from diffy_svcomp.kernel.properties import BOUND, Property


class Tier(Enum):
    """In the order in which they are tried."""

    BOUNDS = auto()
    SUMS = auto()
    EACH = auto()
    CELLS = auto()
    PAIRS = auto()
    CONDITIONAL_EACH = auto()
    CONDITIONAL = auto()
    CONDITIONAL_PAIRS = auto()
    LEMMAS = auto()
    EXISTING = auto()


class Family(NamedTuple):
    """Candidates with one conclusion, the best first."""

    negation: Term
    members: list[Candidate]


def families(candidates: Iterable[Candidate]) -> list[Family]:
    found: dict[object, Family] = {}
    for candidate in dict.fromkeys(candidates):
        key = candidate.conclusion, candidate.arity, candidate.exists
        if key not in found:
            found[key] = Family(not_(candidate.conclusion), [])
        found[key].members.append(candidate)
    return list(found.values())


class Pool:
    """Without a vocabulary no run has reached the point, and the one guess is that none does."""

    def __init__(self, words: Vocabulary | None, sizes: Mapping[str, int]) -> None:
        self.words, self.sizes = words, sizes
        self.subscripts: dict[Term, None] = {}  # of the bound reads in the tiers so far
        self.dropped: set[Candidate] = set()
        self._tiers: dict[Tier, list[Family]] = {}
        self._properties: dict[Candidate, Property] = {}

    def basic(self) -> list[Candidate]:
        return self._scalars.basic() if self.words else []

    def tier(self, tier: Tier) -> list[Family]:
        if tier not in self._tiers:
            found = families(self._enumerate(tier))
            self.subscripts.update(
                {arg: None for family in found for read in bound_reads(family.negation) for arg in read.args}
            )
            self._tiers[tier] = found
        return self._tiers[tier]

    def enumerated(self) -> list[Family]:
        return [family for tier in self._tiers.values() for family in tier]

    def property(self, candidate: Candidate) -> Property:
        if candidate not in self._properties:
            witness = var(f"?w{len(self._properties)}") if candidate.exists else None
            names: dict[str, Term] = {name: const(size) for name, size in self.sizes.items()}
            names |= {BOUND[candidate.arity].name: witness} if witness else {}
            body = substitute(implies(and_(*candidate.guards), candidate.conclusion), names)
            self._properties[candidate] = Property(body, candidate.arity, witness)
        return self._properties[candidate]

    def _enumerate(self, tier: Tier) -> list[Candidate]:
        words = self.words
        if words is None:
            return [Candidate((), FALSE)] if tier is Tier.LEMMAS else []
        general: dict[Tier, Callable[[], list[Candidate]]] = {
            Tier.BOUNDS: self._scalars.bounds,
            Tier.CONDITIONAL: self._scalars.conditional,
        }
        if tier in general or not words.arrays:
            return general.get(tier, list)()
        return {
            Tier.SUMS: lambda: sums.equations(words),
            Tier.EACH: self._cells.each,
            Tier.CELLS: self._scalars.of_cells,
            Tier.PAIRS: self._cells.pairs,
            Tier.CONDITIONAL_EACH: self._cells.conditional,
            Tier.CONDITIONAL_PAIRS: self._cells.conditional_pairs,
            Tier.LEMMAS: self._cells.lemmas,
            Tier.EXISTING: self._cells.existing,
        }[tier]()

    @cached_property
    def _scalars(self) -> Scalars:
        assert self.words is not None
        return Scalars(self.words)

    @cached_property
    def _cells(self) -> Cells:
        assert self.words is not None
        return Cells(self.words, self._scalars.conditions)
