"""The candidates of one point, in tiers that are enumerated only when a proof comes to need them."""

from __future__ import annotations

from collections.abc import Mapping
from enum import IntEnum, auto
from functools import cached_property

from diffy_svcomp.engines.learning import sums
from diffy_svcomp.engines.learning.candidates import Candidate, Family
from diffy_svcomp.engines.learning.cells import Cells
from diffy_svcomp.engines.learning.scalars import Scalars
from diffy_svcomp.engines.learning.vocabulary import Vocabulary
from diffy_svcomp.ir.build import and_, implies
from diffy_svcomp.ir.terms import FALSE, Term, const, var
from diffy_svcomp.ir.traversal import substitute
from diffy_svcomp.kernel.properties import BOUND, Property


class Tier(IntEnum):
    """In the order in which they are tried: the later, the likelier that a candidate held only by chance."""

    BOUNDS = auto()
    SUMS = auto()
    TREES = auto()
    SPELT = auto()
    ORIGINS = auto()
    PAIRS = auto()
    COMPARED = auto()
    CELLS = auto()
    EXISTING = auto()
    CONDITIONAL_SPELT = auto()
    CONDITIONAL_PAIRS = auto()
    CONDITIONAL = auto()
    CONDITIONAL_COMPARED = auto()
    CONDITIONAL_GRIDS = auto()


class Pool:
    """Without a vocabulary no run has reached the point, and the one guess is that none does."""

    def __init__(self, words: Vocabulary | None, sizes: Mapping[str, int]) -> None:
        self.words, self.sizes = words, sizes
        self.dropped: set[Candidate] = set()
        self._tiers: dict[Tier, list[Family]] = {}
        self._properties: dict[Candidate, Property] = {}

    def basic(self) -> list[Candidate]:
        return [Candidate((), each) for each in self._scalars.basic()] if self.words else []

    def tier(self, tier: Tier) -> list[Family]:
        if tier not in self._tiers:
            self._tiers[tier] = self._enumerate(tier)
        return self._tiers[tier]

    def enumerated(self) -> list[Family]:
        return [family for tier in self._tiers.values() for family in tier if family.known_members]

    def property(self, candidate: Candidate) -> Property:
        if candidate not in self._properties:
            witness = var(f"?w{len(self._properties)}") if candidate.exists else None
            names: dict[str, Term] = {name: const(size) for name, size in self.sizes.items()}
            names |= {BOUND[candidate.arity].name: witness} if witness else {}
            body = substitute(implies(and_(*candidate.guards), candidate.conclusion), names)
            self._properties[candidate] = Property(body, candidate.arity, witness)
        return self._properties[candidate]

    def _enumerate(self, tier: Tier) -> list[Family]:
        words = self.words
        if words is None:
            return [Family(FALSE)] if tier is Tier.CONDITIONAL else []
        if words.point.confined and not words.point.condition and tier >= Tier.CONDITIONAL_SPELT:
            return []  # a summary's cases would be those of its callers
        match tier:
            case Tier.BOUNDS:
                return [Family(each, speculative=True) for each in self._scalars.bounds()]
            case Tier.CONDITIONAL:
                return self._scalars.conditional()
            case _ if not any(words.concerns(var(name)) for name in words.arrays):
                return []
            case Tier.SUMS:
                return sums.equations(words)
            case Tier.SPELT | Tier.COMPARED:
                return self._cells.each(spelt=tier is Tier.SPELT)
            case Tier.TREES:
                return self._cells.trees() if words.kinds.has_tree else []
            case Tier.ORIGINS:
                return self._cells.origins() if words.point.confined else []
            case Tier.PAIRS:
                return self._cells.pairs()
            case Tier.CELLS:
                return [Family(each, speculative=True) for each in self._scalars.of_cells()]
            case Tier.CONDITIONAL_SPELT | Tier.CONDITIONAL_COMPARED:
                return self._cells.conditional(spelt=tier is Tier.CONDITIONAL_SPELT)
            case Tier.CONDITIONAL_PAIRS if words.point.confined:
                return []
            case Tier.CONDITIONAL_PAIRS:
                return self._cells.conditional_pairs()
            case Tier.CONDITIONAL_GRIDS:
                return self._cells.conditional_grids()
            case Tier.EXISTING:
                return self._cells.existing()

    @cached_property
    def _scalars(self) -> Scalars:
        assert self.words is not None
        return Scalars(self.words)

    @cached_property
    def _cells(self) -> Cells:
        assert self.words is not None
        return Cells(self.words, self._scalars)
