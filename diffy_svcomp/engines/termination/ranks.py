"""Lexicographic ranks for the links of one loop, or of procedures that call each other.

Likely components are read off the tests on the way round. Each failed guess leaves a step that the
solver found, and later guesses are held against those first. What they leave is fitted by the solver.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations
from typing import NamedTuple

from diffy_svcomp.engines.countermodels import countermodel
from diffy_svcomp.engines.numeric.paths import Paths, scalars_of
from diffy_svcomp.ir.build import and_, ge, gt, indicator, ite, le, maximum, or_, within
from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.ir.program import Program
from diffy_svcomp.ir.terms import ONE, Const, Eq, Term, numerator, var, weighted_sum
from diffy_svcomp.ir.traversal import substitute
from diffy_svcomp.kernel.certificates import Fact
from diffy_svcomp.kernel.states import Obligation
from diffy_svcomp.kernel.termination import Cycle, Link, Rank, falls
from diffy_svcomp.smt.answers import Sat, Unsat
from diffy_svcomp.smt.session import Session

_MAX_COMPONENTS = 5
_MAX_TESTS, _MAX_QUANTITIES, _MAX_COMBINED = 24, 12, 4
_FITS = ((1, 1), (1, 4), (2, 4), (2, 12))  # so many more components, with coefficients up to so much
_ROUNDS_PER_FIT = 20

Ranks = dict[Cycle, Rank]


class Guesses(NamedTuple):
    components: tuple[Term, ...]  # the likeliest first
    features: tuple[Term, ...]  # a fitted component is a linear combination of these


def guesses(program: Program, paths: Paths) -> Guesses:
    def moves(term: Term) -> bool:
        return not paths.changing.isdisjoint(term.symbols)

    margins: list[Term] = []
    tests = [test for test in paths.tests if moves(test)][:_MAX_TESTS]
    for test in tests:
        # The path may need the test to hold or to fail.
        margins += (test.operand, -test.operand if isinstance(test, Eq) else -1 - test.operand)
    moving = [each for each in paths.quantities if moves(each)][:_MAX_QUANTITIES]
    # Only an unsigned counter may climb to the top of its range: a signed one overflows there.
    limits = ((each, program.variables[each.name]) for each in scalars_of(moving))
    headroom = [variable.high - each for each, variable in limits if variable.low == 0 and variable.high]
    first = margins[: 2 * _MAX_COMBINED]
    leading = [(x, y) for x, y in combinations(first[::2], 2) if not isinstance(x + y, Const)]
    steady = [each for each in paths.quantities if not moves(each)][:_MAX_COMBINED]
    components = (
        *margins,
        *moving,
        *(-each for each in moving),
        *headroom,
        *(-maximum(-x, -y) for x, y in leading),
        *(maximum(x, y) for x, y in leading),
        *(maximum(each, -each) for each in moving[:_MAX_COMBINED]),
        *(indicator(ge(margin, 0)) for margin in first),
        *(ite(gt(sign * each, 0), margin, 0) for each in steady for margin in first[::2] for sign in (1, -1)),
    )
    offsets = [margin for margin in first[::2] if margin not in moving]
    features = (*moving[: 2 * _MAX_COMBINED], *offsets, ONE)
    return Guesses(tuple(dict.fromkeys(components)), features)


class _Step(NamedTuple):
    """One way to take a link, with the value of each monomial before and after it."""

    link: Link
    before: Mapping[Term, int]
    after: Mapping[Term, int]

    def change(self, old: Term, new: Term) -> tuple[int, int]:
        return _value(old, self.before), _value(new, self.after)

    def falls(self, ranks: Ranks) -> bool:
        for components in zip(ranks[self.link.source], ranks[self.link.target], strict=True):
            old, new = self.change(*components)
            if new > old or new < old >= 0:
                return new < old
        return False


def _value(term: Term, monomials: Mapping[Term, int]) -> int:
    weights, constant, denominator = numerator(term)
    return sum([weight * monomials[each] for each, weight in weights.items()], constant) // denominator


class RankSearch:
    def __init__(
        self,
        links: Sequence[tuple[Link, Obligation]],
        guessed: Mapping[Cycle, Guesses],
        session: Session,
        deadline: Deadline,
    ) -> None:
        self._links, self._guessed, self._session, self._deadline = links, guessed, session, deadline
        self._steps: list[_Step] = []
        self._monomials = {
            cycle: list(
                {monomial: None for term in (*each.components, *each.features) for monomial in numerator(term)[0]}
            )
            for cycle, each in guessed.items()
        }

    def find(self, *, fit: bool) -> Ranks | None:
        ranks: Ranks = dict.fromkeys(self._guessed, ())
        for _ in range(_MAX_COMPONENTS):
            if whole := next((longer for longer in self._extensions(ranks) if self._is_complete(longer)), None):
                return self._shortened(whole)
            if self._is_complete(ranks):
                return ranks
            progress = next((longer for longer in self._extensions(ranks) if self._is_progress(ranks, longer)), None)
            if progress is None:
                break
            ranks = progress
        fitted = (self._fit(ranks, more, largest) for more, largest in _FITS if fit)
        whole = next(filter(None, fitted), None)
        return whole and self._shortened(whole)

    def _extensions(self, ranks: Ranks) -> Iterator[Ranks]:
        """Procedures that call each other tend to be alike, so each takes its nth guess."""
        for components in zip(*(self._guessed[cycle].components for cycle in ranks), strict=False):
            self._deadline.check()
            yield {cycle: (*rank, last) for (cycle, rank), last in zip(ranks.items(), components, strict=True)}

    def _is_complete(self, ranks: Ranks) -> bool:
        return all(step.falls(ranks) for step in self._steps) and all(
            self._holds(link, place, falls(*_along(link, ranks))) for link, place in self._links
        )

    def _is_progress(self, ranks: Ranks, longer: Ranks) -> bool:
        """Where the ranks do not fall, the new component never rises, and it accounts for a known step."""
        left = [step for step in self._steps if not step.falls(ranks)]
        changes = (step.change(longer[step.link.source][-1], longer[step.link.target][-1]) for step in left)
        if any(new > old for old, new in changes) or not any(step.falls(longer) for step in left):
            return False
        for link, place in self._links:
            before, after = _along(link, longer)
            if not self._holds(link, place, or_(falls(before[:-1], after[:-1]), le(after[-1], before[-1]))):
                return False
        return True

    def _shortened(self, ranks: Ranks) -> Ranks:
        for position in reversed(range(len(next(iter(ranks.values()))))):
            shorter = {cycle: rank[:position] + rank[position + 1 :] for cycle, rank in ranks.items()}
            ranks = shorter if self._is_complete(shorter) else ranks
        return ranks

    def _holds(self, link: Link, place: Obligation, goal: Term) -> bool:
        before = {each: substitute(each, link.before) for each in self._monomials[link.source]}
        after = {each: substitute(each, link.after) for each in self._monomials[link.target]}
        want = [*before.values(), *after.values()]
        answer = countermodel(place._replace(goal=Fact((), goal)), self._session, self._deadline, want)
        if isinstance(answer, Sat):
            old, new = ({each: answer.values[term] for each, term in side.items()} for side in (before, after))
            self._steps.append(_Step(link, old, new))
        return isinstance(answer, Unsat)

    def _fit(self, ranks: Ranks, more: int, largest: int) -> Ranks | None:
        """Let the solver choose coefficients that suit the known steps, until they suit all."""
        weights = {
            cycle: [
                {term: var(f"!{c}.{n}.{k}") for k, term in enumerate(self._guessed[cycle].features)}
                for n in range(more)
            ]
            for c, cycle in enumerate(ranks)
        }
        unknowns = [unknown for rows in weights.values() for row in rows for unknown in row.values()]
        small = and_(*(within(-largest, unknown, largest + 1) for unknown in unknowns))

        def at(cycle: Cycle, state: Mapping[Term, int]) -> Rank:
            return tuple(weighted_sum((w, _value(term, state)) for term, w in row.items()) for row in weights[cycle])

        for _ in range(_ROUNDS_PER_FIT):
            left = [step for step in self._steps if not step.falls(ranks)]
            suits = (falls(at(link.source, before), at(link.target, after)) for link, before, after in left)
            answer = self._session.check(and_(small, *suits), self._deadline, unknowns)
            if not isinstance(answer, Sat):
                return None
            longer = {
                cycle: (*rank, *(weighted_sum((t, answer.values[w]) for t, w in row.items()) for row in weights[cycle]))
                for cycle, rank in ranks.items()
            }
            known = len(self._steps)
            if self._is_complete(longer):
                return longer
            if len(self._steps) == known:
                return None
        return None


def _along(link: Link, ranks: Ranks) -> tuple[Rank, Rank]:
    before = tuple(substitute(component, link.before) for component in ranks[link.source])
    return before, tuple(substitute(component, link.after) for component in ranks[link.target])
