"""Bounds that follow from several relations together, by a short search in the manner of Fourier and Motzkin.

Each step takes a positive multiple of the goal and subtracts a positive multiple of a sum that is
known not to be negative. So a lower bound of what remains is one of the goal, and the search may stop anywhere.
"""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Iterator
from math import gcd, inf

from diffy_svcomp.ir.build import not_
from diffy_svcomp.ir.intervals import Interval, between
from diffy_svcomp.ir.terms import Const, Div, Ite, Term, numerator
from diffy_svcomp.ir.traversal import replace
from diffy_svcomp.simplify.knowledge import Knowledge

_MAX_STEPS = 32  # for one bound
_MAX_MONOMIALS = 4
_MAX_SPLITS = 2  # nested

_Sum = tuple[dict[Term, int], int]  # the weights of its monomials, and its constant
_EVERYTHING = Interval(inf, -inf)  # as a wish, it asks for the best bounds


class Bounds:
    """It caches, so it must not be used once its knowledge has changed. Only if `thorough` does it search."""

    def __init__(self, knowledge: Knowledge, *, thorough: bool, splits: int = _MAX_SPLITS) -> None:
        self._knowledge, self._thorough, self._splits = knowledge, thorough, splits
        self.intervals: dict[Term, Interval] = {}
        self._relations: defaultdict[Term, list[_Sum]] | None = None
        self._stated: dict[frozenset[tuple[Term, int]], int] = {}  # the lower bound that a relation gives a sum
        self._facts: dict[Term, list[_Sum]] = {}

    def interval(self, node: Term) -> Interval:
        return self._knowledge.interval(node, self.intervals)

    def is_natural(self, node: Term) -> bool:
        low, high = self.interval(node)
        return low >= 0 or (high >= 0 and self._least(node, 0) >= 0)

    def of(self, node: Term, wish: Interval = _EVERYTHING) -> Interval:
        """Bounds of the term. The search for each ends once it is as tight as the wish."""
        rough = self.interval(node)
        if not self._thorough or wish.includes(rough) or rough.low == rough.high:
            return rough
        found = between(self._least(node, wish.low), -self._least(-node, -wish.high))
        return rough if found.is_empty else found  # no run gets here, and then any interval is right

    def _least(self, node: Term, enough: float) -> float:
        best = self.interval(node).low
        if best >= enough or not self._thorough:
            return best
        weights, constant, denominator = numerator(node)
        choice = next((monomial for monomial in weights if isinstance(monomial, Ite)), None)
        if choice is not None and self._splits:
            return max(best, min(self._cases(node, choice, enough), default=best))
        pending, seen, steps = deque([(weights, constant, denominator)]), {frozenset(weights.items()): constant}, 0
        while pending and steps < _MAX_STEPS:
            weights, constant, scale = pending.popleft()
            for rest, offset, multiple in self._eliminations(weights, constant):
                steps += 1
                key = frozenset(rest.items())
                if len(rest) > _MAX_MONOMIALS or seen.get(key, -inf) >= offset:
                    continue
                seen[key] = offset
                low = max(self._knowledge.total(rest, self.intervals).low, self._stated.get(key, -inf))
                if isinstance(low, int):
                    best = max(best, -((-low - offset) // (scale * multiple)))
                if best >= enough:
                    return best
                (pending.appendleft if len(rest) < len(weights) else pending.append)((rest, offset, scale * multiple))
        return best

    def _cases(self, node: Term, choice: Ite, enough: float) -> Iterator[float]:
        for condition, value in ((choice.condition, choice.then), (not_(choice.condition), choice.otherwise)):
            if (knowledge := self._knowledge.assuming(condition)) is not None:
                bounds = Bounds(knowledge, thorough=True, splits=self._splits - 1)
                yield bounds._least(replace(node, {choice: value}), enough)

    def _eliminations(self, weights: dict[Term, int], constant: int) -> Iterator[tuple[dict[Term, int], int, int]]:
        """Sums that lack one of the monomials, each at most the stated multiple of the given sum."""
        for monomial, weight in weights.items():
            for fact, offset in self._facts_about(monomial):
                if (fact[monomial] > 0) == (weight > 0):
                    common = gcd(weight, fact[monomial])
                    mine, theirs = abs(fact[monomial]) // common, abs(weight) // common
                    rest = weights.copy() if mine == 1 else {m: mine * w for m, w in weights.items()}
                    for other, share in fact.items():
                        if remaining := rest.pop(other, 0) - theirs * share:
                            rest[other] = remaining
                    yield rest, mine * constant - theirs * offset, mine

    def _facts_about(self, monomial: Term) -> list[_Sum]:
        """Sums that hold the monomial and are not negative."""
        if monomial not in self._facts:
            own = (numerator(law)[:2] for law in _laws(monomial))
            self._facts[monomial] = [*(fact for fact in own if monomial in fact[0]), *self._related(monomial)]
        return self._facts[monomial]

    def _related(self, monomial: Term) -> list[_Sum]:
        if self._relations is None:
            self._relations = defaultdict(list)
            for form, (low, high) in self._knowledge.relations.items():
                for sign, limit in ((1, low), (-1, high)):
                    if isinstance(limit, int):
                        weights = {m: sign * w for m, w in zip(form.monomials, form.weights, strict=True)}
                        self._stated[frozenset(weights.items())] = sign * limit
                        for each in form.monomials:
                            self._relations[each].append((weights, -sign * limit))
        return self._relations[monomial]


def _laws(monomial: Term) -> tuple[Term, ...]:
    """What is not negative by the meaning of a quotient."""
    match monomial:
        case Div(dividend, Const(divisor)):
            return dividend - divisor * monomial, divisor * monomial + (divisor - 1) - dividend
    return ()
