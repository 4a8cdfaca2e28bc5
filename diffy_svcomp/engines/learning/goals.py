"""The proof of one goal: each model of its failure shows which instance of which candidate is missing."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from diffy_svcomp.engines.learning.candidates import Candidate, Family, family_of
from diffy_svcomp.engines.learning.clauses import Clause, Grant
from diffy_svcomp.engines.learning.models import Found, Model, View
from diffy_svcomp.engines.learning.pool import Pool, Tier
from diffy_svcomp.engines.learning.queries import Queries
from diffy_svcomp.ir.build import implies, not_
from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.ir.terms import TRUE, ZERO, Term
from diffy_svcomp.kernel.annotations import assumed, hypothesis, instance_of
from diffy_svcomp.kernel.properties import ARBITRARY, Instance
from diffy_svcomp.smt.answers import Answer, Sat, Unsat

_ROUNDS, _STREAK, _SPECULATIONS = 24, 3, 3
_MOST_INSTANCES = 10  # of one claim in one goal, for each bound variable
_INSTANCES, _SPECULATIVE_STEPS = 4, 24  # of one candidate, and of all, in one round
_NARROW = 8  # a round that takes up to so many new candidates takes them from one tier

Claim = tuple[str, Candidate]  # at the point of this name
Views = Mapping[Grant, View]


class Step(NamedTuple):
    """An instance that a proof uses. Without a grant it is the goal's own: a witness, or a smaller case."""

    grant: Grant | None
    candidate: Candidate
    instance: Instance

    def claim(self) -> Claim | None:
        return (self.grant.point, self.candidate) if self.grant else None


class Failure(NamedTuple):
    refuted: Sequence[Candidate] = ()  # others of the goal's point that are beyond proof too


class Context(NamedTuple):
    """What the goals of one clause share."""

    clause: Clause
    premise: Term
    pools: Mapping[str, Pool]
    queries: Queries
    formulas: dict[Step, Term]


class Attempt:
    """`goal` is None for a clause that demands no annotation. Other proofs already rely on the `trusted` claims."""

    def __init__(
        self, context: Context, goal: Candidate | None, trusted: Collection[Claim], deadline: Deadline
    ) -> None:
        self._context, self._clause = context, context.clause
        self._pools, self._queries = context.pools, context.queries
        self._goal, self._trusted, self._deadline = goal, trusted, deadline
        self._steps: dict[Step, None] = {}
        self._families: dict[Candidate, Family] = {}
        self._tiers: dict[Claim | None, int] = {}  # where the new claims come from
        self._counts: Counter[tuple[Grant | None, Candidate]] = Counter()
        self._is_cut_short = self._is_dividing = False
        self._width, self._speculations = 1, 0

    def run(self, start: Iterable[Step]) -> list[Step] | Failure:
        """`start` is what is left of an earlier proof."""
        self._steps = dict.fromkeys((*self._obvious(), *start))
        streak = 0
        for _ in range(_ROUNDS):
            answer = self._ask(self._steps, None)
            if isinstance(answer, Unsat):
                return self._without_needless_claims(list(self._steps))
            if not isinstance(answer, Sat):
                break
            model = Model(answer.values, self._queries.subscripts(self._parts(self._steps)))
            passed = (grant for grant, condition in self._clause.grants.items() if model.allows(condition))
            views = {grant: View(model, self._pools[grant.point], grant.values) for grant in passed}
            demanded = self._clause.values
            own = None if demanded is None else View(model, self._pools[self._clause.point], demanded)
            found = self._of_chosen(views, own)
            # Instances of a fact about neighbours can chase a model along the array for ever.
            streak = streak + 1 if found and streak < _STREAK else 0
            found += [] if streak else self._of_pools(views)
            found = found or self._smaller(own, model) or self._speculative(views, own)
            parts = self._parts(self._steps)
            if not found and (self._is_dividing or not self._queries.divides(parts)):
                return Failure(self._refuted(own) if self._queries.is_exact(parts) and not self._is_cut_short else ())
            self._is_dividing = self._is_dividing or not found
            self._steps.update(dict.fromkeys(found))
            self._counts.update(step[:2] for step in found)
        return Failure()

    def _obvious(self) -> Iterator[Step]:
        if self._goal is not None:
            same = (grant for grant in self._clause.grants if grant.point == self._clause.point)
            yield from (Step(grant, self._goal, ARBITRARY[: self._goal.arity]) for grant in same)
            if self._goal.exists:
                yield Step(None, self._goal, (ZERO,))

    def _ask(self, steps: Iterable[Step], want: Sequence[Term] | None) -> Answer:
        return self._queries.ask(self._parts(steps), self._deadline, want, dividing=self._is_dividing)

    def _parts(self, steps: Iterable[Step]) -> list[Term]:
        return [self._negation, *map(self._formula, steps), self._context.premise]

    @cached_property
    def _negation(self) -> Term:
        """That of a goal with a witness is in its steps."""
        clause, goal = self._clause, self._goal
        if goal is None or clause.values is None:
            return not_(clause.obligation.goal.body)
        claim = self._pools[clause.point].property(goal)
        return TRUE if goal.exists else not_(instance_of(claim, clause.values, ARBITRARY[: goal.arity]))

    def _formula(self, step: Step) -> Term:
        formulas, clause = self._context.formulas, self._clause
        if step not in formulas:
            grant, candidate, instance = step
            claim = self._pools[grant.point if grant else clause.point].property(candidate)
            if grant is not None:
                granted = assumed(claim, instance, grant.values, grant.site, grant.iteration)
                formulas[step] = implies(clause.grants[grant], granted)
            elif candidate.exists:
                formulas[step] = not_(instance_of(claim, clause.values or {}, ARBITRARY[: claim.arity], instance[0]))
            else:
                formulas[step] = hypothesis(claim, instance, clause.values or {})
        return formulas[step]

    def _new(self, grant: Grant | None, candidate: Candidate, instances: Iterable[Instance]) -> list[Step]:
        steps = (Step(grant, candidate, instance) for instance in instances)
        new = list(islice((step for step in steps if step not in self._steps), _INSTANCES))
        if new and self._counts[grant, candidate] >= _MOST_INSTANCES * max(1, candidate.arity):
            self._is_cut_short = True
            return []
        return new

    def _family(self, candidate: Candidate) -> Family:
        if candidate not in self._families:
            self._families[candidate] = family_of(candidate)
        return self._families[candidate]

    def _chosen(self, grant: Grant) -> list[Family]:
        claims = dict.fromkeys((*self._trusted, *filter(None, map(Step.claim, self._steps))))
        return [self._family(candidate) for point, candidate in claims if point == grant.point]

    def _best(self, grant: Grant, families: Iterable[Family], look: Callable[[Family], Found]) -> Iterator[list[Step]]:
        """For each family, the new instances of the first member that has any."""
        for family in families:
            self._deadline.check()
            if steps := next(filter(None, (self._new(grant, *each) for each in look(family))), None):
                yield steps

    def _of_chosen(self, views: Views, own: View | None) -> list[Step]:
        """More instances of the claims that are in the proof already. A sum cannot be read off a model's cells."""
        found = []
        for grant, view in views.items():
            is_confined = (words := self._pools[grant.point].words) is not None and words.point.confined
            for family in self._chosen(grant):
                look = view.doubts if family.has_sum or (is_confined and family.looks_back) else view.failures
                found += [step for steps in self._best(grant, [family], look) for step in steps]
        return found + self._witnesses(own, sure=True)

    def _of_pools(self, views: Views) -> list[Step]:
        """Instances of the best few candidates that the model breaks: twice as many each time."""
        self._width *= 2
        found: list[list[Step]] = []
        # The conditional tiers take long to enumerate, so the nearest point is asked for all of them first.
        stages = [(tier, views) for tier in Tier if tier < Tier.CONDITIONAL_SPELT]
        stages += [(tier, {grant: views[grant]}) for grant in views for tier in Tier if tier >= Tier.CONDITIONAL_SPELT]
        for tier, asked in stages:
            for grant, view in asked.items():
                look = view.doubts if tier in (Tier.SUMS, Tier.ORIGINS, Tier.EXISTING) else view.failures
                best = self._best(grant, self._pools[grant.point].tier(tier), look)
                found += self._noted(tier, islice(best, self._width))
            if len(found) >= self._width or (found and self._width <= _NARROW):
                break
        return [step for steps in found for step in steps]

    def _smaller(self, own: View | None, model: Model) -> list[Step]:
        """The goal fails at a smaller index too, which induction rules out."""
        goal = self._goal
        if own is None or goal is None or not goal.arity:
            return []
        last = model.value(ARBITRARY[goal.arity - 1])
        failures = (each for _, instances in own.failures(self._family(goal)) for each in instances)
        return self._new(None, goal, (each for each in failures if 0 <= model.value(each[-1]) < last))

    def _witnesses(self, own: View | None, *, sure: bool) -> list[Step]:
        if own is None or self._goal is None or not self._goal.exists:
            return []
        return self._new(None, self._goal, own.witnesses(self._family(self._goal), sure=sure))

    def _speculative(self, views: Views, own: View | None) -> list[Step]:
        """Instances that bring in further cells, which may link those that the model has."""
        self._speculations += 1
        if self._speculations > _SPECULATIONS:
            return []
        found = self._witnesses(own, sure=False)
        for grant, view in views.items():
            found += [step for steps in self._best(grant, self._chosen(grant), view.doubts) for step in steps]
        for tier in Tier:
            for grant, view in views.items():
                wanted = (family for family in self._pools[grant.point].tier(tier) if family.speculative)
                for steps in self._noted(tier, self._best(grant, wanted, view.doubts)):
                    found += steps
                    if len(found) >= _SPECULATIVE_STEPS * self._speculations:
                        return found
        return found

    def _noted(self, tier: Tier, found: Iterable[list[Step]]) -> Iterator[list[Step]]:
        for steps in found:
            self._tiers.setdefault(steps[0].claim(), tier)
            yield steps

    def _refuted(self, own: View | None) -> list[Candidate]:
        """The model meets every candidate before the step, so what it breaks after the step cannot be proved."""
        if own is None:
            return []
        plain = (family for family in self._pools[self._clause.point].enumerated() if not family.has_sum)
        return [candidate for family in plain for candidate, _ in own.failures(family)]

    def _without_needless_claims(self, steps: list[Step]) -> list[Step]:
        """Each new claim costs proofs of its own, and a query is cheaper. The most doubtful are tried first."""
        new = [claim for claim in dict.fromkeys(map(Step.claim, steps)) if claim and claim not in self._trusted]
        new = sorted(new, key=lambda claim: self._tiers.get(claim, 0))[::-1]
        pending = [new[: len(new) // 2], new[len(new) // 2 :]]
        while pending:
            group = pending.pop(0)
            rest = [step for step in steps if step.claim() not in group]
            # The first model has shown that some new claim is needed.
            if group and any(step.claim() in new for step in rest) and isinstance(self._ask(rest, ()), Unsat):
                steps = rest
            elif len(group) > 1:
                pending[:0] = group[: len(group) // 2], group[len(group) // 2 :]
        return steps
