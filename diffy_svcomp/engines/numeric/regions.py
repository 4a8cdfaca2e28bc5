"""The strongest facts of a given form that hold of all the states seen so far."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from math import gcd
from typing import NamedTuple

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
        self._equations: list[list[int]] = []  # the weight of each related term, and a constant
        self._claims = template.claims

    def terms(self) -> Iterator[Term]:
        """Those whose values `admit` needs."""
        yield self.template.guard
        yield from self.template.bounded if self._lows is None else self._lows
        yield from self.template.related if self._lows is None or self._equations else ()
        yield from self._claims

    def admit(self, state: Mapping[Term, int], *, real: bool) -> None:
        template = self.template
        if not state[template.guard]:
            return
        is_first = self._lows is None
        lows = {}
        for term, low in (dict.fromkeys(template.bounded) if self._lows is None else self._lows).items():
            value = state[term]
            if low is None or value < low:
                low = value if real else next((each for each in template.thresholds if each <= value), None)
            if low is not None:
                lows[term] = low
        self._lows, self._claims = lows, tuple(claim for claim in self._claims if state[claim])
        if is_first:
            units = ([int(term is other) for other in template.related] for term in template.related)
            self._equations = [[*unit, -state[term]] for unit, term in zip(units, template.related, strict=True)]
        elif self._equations:
            self._equations = _satisfied_by([*(state[term] for term in template.related), 1], self._equations)

    def facts(self) -> list[Term]:
        """Without the guard."""
        if self._lows is None:
            return [not_(TRUE)]
        outputs = self.template.outputs
        equations = [
            eq(weighted_sum(zip(self.template.related, weights, strict=True), constant), 0)
            for *weights, constant in self._equations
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


def _satisfied_by(point: Sequence[int], equations: Sequence[list[int]]) -> list[list[int]]:
    """A basis of those combinations of the equations that the point satisfies."""
    kept: list[list[int]] = []
    pivot: tuple[int, list[int]] | None = None
    for equation in equations:
        error = sum([weight * value for weight, value in zip(equation, point, strict=True)])
        if not error:
            kept.append(equation)
        elif pivot is None:
            pivot = error, equation
        else:
            combined = [pivot[0] * own - error * other for own, other in zip(equation, pivot[1], strict=True)]
            common = gcd(*combined)
            kept.append([weight // common for weight in combined])
    return kept
