"""The strongest facts of a given form that hold of all the states seen so far."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from diffy_svcomp.engines.algebra.nullspace import narrowed, null_space
from diffy_svcomp.ir.build import and_, eq, ge, implies, not_
from diffy_svcomp.ir.terms import TRUE, Term, weighted_sum

_MAX_COEFFICIENT = 1000  # an equation with a larger one is an accident of the states


class Template(NamedTuple):
    bounded: tuple[Term, ...] = ()  # each gets a lower bound
    related: tuple[Term, ...] = ()  # linear equations between them, which give the later in terms of the earlier
    claims: tuple[Term, ...] = ()  # formulas, which hold or do not
    guard: Term = TRUE  # all of it speaks only of the states that satisfy this
    thresholds: tuple[int, ...] = (1, 0, -1)  # in falling order
    outputs: frozenset[str] | None = None  # an equation has to mention one of these


class Region:
    """A bound is the least value in real runs until the solver passes it, and from then on a threshold.

    So each fact can be weakened only a few times.
    """

    def __init__(self, template: Template) -> None:
        self.template = template
        self._lows: dict[Term, int] | None = None  # until there is a state
        self._equations = null_space((), 1 + len(template.related))  # a constant, and the weight of each related term
        self._claims = template.claims

    def terms(self) -> Iterator[Term]:
        """Those whose values `admit` needs."""
        yield self.template.guard
        yield from self.template.bounded if self._lows is None else self._lows
        yield from self.template.related if self._equations else ()
        yield from self._claims

    def admit(self, state: Mapping[Term, int], *, real: bool) -> None:
        template = self.template
        if not state[template.guard]:
            return
        lows = {}
        for term, low in (dict.fromkeys(template.bounded) if self._lows is None else self._lows).items():
            value = state[term]
            if low is None or value < low:
                low = value if real else next((each for each in template.thresholds if each <= value), None)
            if low is not None:
                lows[term] = low
        self._lows, self._claims = lows, tuple(claim for claim in self._claims if state[claim])
        if self._equations:
            self._equations = narrowed(self._equations, [(1, *(state[term] for term in template.related))])

    def facts(self) -> list[Term]:
        """Without the guard."""
        if self._lows is None:
            return [not_(TRUE)]
        outputs = self.template.outputs
        equations = [
            eq(weighted_sum(zip(self.template.related, weights, strict=True), constant), 0)
            for constant, *weights in self._equations.values()
            if max(map(abs, weights)) <= _MAX_COEFFICIENT
        ]
        useful = [each for each in equations if outputs is None or not outputs.isdisjoint(each.symbols)]
        lows = self._lows
        bounds = (eq(term, low) if lows.get(-term) == -low else ge(term, low) for term, low in lows.items())
        return list(dict.fromkeys((*useful, *bounds, *self._claims)))


def formulas(regions: Sequence[Region]) -> list[Term]:
    """What the regions say, without repeating under a guard what holds everywhere."""
    general = dict.fromkeys(fact for region in regions if region.template.guard is TRUE for fact in region.facts())
    special = (
        implies(region.template.guard, and_(*(fact for fact in region.facts() if fact not in general)))
        for region in regions
        if region.template.guard is not TRUE
    )
    return [fact for fact in (*general, *special) if fact is not TRUE]
