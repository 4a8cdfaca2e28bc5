"""The proof of one goal: each model of its failure shows which instance of which candidate is missing."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from diffy_svcomp.engines.learning.candidates import Candidate
from diffy_svcomp.engines.learning.clauses import Clause, Grant
from diffy_svcomp.engines.learning.models import Model, View
from diffy_svcomp.engines.learning.pool import Family, Pool, Tier, families
from diffy_svcomp.engines.learning.queries import Queries
from diffy_svcomp.ir.build import implies, not_
from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.ir.terms import TRUE, ZERO, Fold, Term
from diffy_svcomp.ir.traversal import subterms
from diffy_svcomp.kernel.annotations import assumed, hypothesis, instance_of
from diffy_svcomp.kernel.properties import ARBITRARY, Instance
from diffy_svcomp.smt.answers import Answer, Sat, Unsat

_ROUNDS, _SPECULATIONS = 30, 3
_INSTANCES, _SPECULATIVE_STEPS = 4, 24  # of one candidate, and of all, in one round

Claim = tuple[str, Candidate]  # at the point of this name


class Step(NamedTuple):
    """An instance that a proof uses. Without a grant it is the goal's own: a witness, or a smaller case."""

    grant: Grant | None
    candidate: Candidate
    instance: Instance

    def claim(self) -> Claim | None:
        return self.grant and (self.grant.point, self.candidate)


class Failure(NamedTuple):
    refuted: Sequence[Candidate]  # the others of the goal's point that the last model shows to be beyond proof


class Context(NamedTuple):
    """What the goals of one clause share."""

    clause: Clause
    premise: Term
    pools: Mapping[str, Pool]
    formulas: dict[Step, Term]


class Attempt:
    """`goal` is None for a clause that demands no annotation. The proof already relies on the `trusted` claims."""

    def __init__(
        self, context: Context, goal: Candidate | None, trusted: Collection[Claim], queries: Queries, deadline: Deadline
    ) -> None:
        self._context, self._clause, self._pools = context, context.clause, context.pools
        self._goal, self._trusted, self._queries, self._deadline = goal, trusted, queries, deadline
        self._steps: dict[Step, None] = {}
        self._speculations = 0

    def run(self, start: Iterable[Step]) -> list[Step] | Failure:
        """`start` is what is left of an earlier proof."""
        self._steps = dict.fromkeys((*self._obvious(), *start))
        width = 1
        for _ in range(_ROUNDS):
            answer = self._ask(self._steps, None)
            if isinstance(answer, Unsat):
                return self._without_needless_claims(list(self._steps))
            if not isinstance(answer, Sat):
                break
            model = Model(answer.values)
            subscripts = self._queries.subscripts(self._parts(self._steps))
            views = {
                grant: View(model, self._pools[grant.point], grant.values, subscripts)
                for grant, condition in self._clause.grants.items()
                if model.holds(condition)
            }
            own = (
                None
                if self._clause.values is None
                else View(model, self._pools[self._clause.point], self._clause.values, subscripts)
            )
            found = self._of_chosen(views, own)
            if not found:
                width *= 2
                found = self._of_pools(views, width) or self._smaller(own, model) or self._speculative(views, own)
            if not found:
                if self._queries.is_exact(self._parts(self._steps)):
                    return Failure(self._refuted(own))
                break
            self._steps.update(dict.fromkeys(found))
        return (
            list(self._steps) if self._queries.kernel_refutes(self._parts(self._steps), self._deadline) else Failure(())
        )

    @cached_property
    def _negation(self) -> Term:
        clause, goal = self._clause, self._goal
        if goal is None or clause.values is None:
            return not_(clause.obligation.goal.body)
        return (
            TRUE
            if goal.exists
            else not_(instance_of(self._pools[clause.point].property(goal), clause.values, ARBITRARY[: goal.arity]))
        )

    def _obvious(self) -> Iterator[Step]:
        if self._goal is not None:
            same = (grant for grant in self._clause.grants if grant.point == self._clause.point)
            yield from (Step(grant, self._goal, ARBITRARY[: self._goal.arity]) for grant in same)
            if self._goal.exists:
                yield Step(None, self._goal, (ZERO,))

    def _formula(self, step: Step) -> Term:
        formulas, clause = self._context.formulas, self._clause
        if step not in formulas:
            grant, candidate, instance = step
            claim = self._pools[grant.point if grant else clause.point].property(candidate)
            if grant is not None:
                formulas[step] = implies(
                    clause.grants[grant], assumed(claim, instance, grant.values, grant.site, grant.iteration)
                )
            elif candidate.exists:
                formulas[step] = not_(instance_of(claim, clause.values or {}, ARBITRARY[: claim.arity], instance[0]))
            else:
                formulas[step] = hypothesis(claim, instance, clause.values or {})
        return formulas[step]

    def _ask(self, steps: Iterable[Step], want: Sequence[Term] | None) -> Answer:
        return self._queries.ask(self._parts(steps), self._deadline, want)

    def _parts(self, steps: Iterable[Step]) -> list[Term]:
        return [self._negation, *map(self._formula, steps), self._context.premise]

    def _new(
        self, grant: Grant | None, candidate: Candidate, instances: Iterable[Instance], most: int = _INSTANCES
    ) -> list[Step]:
        steps = (Step(grant, candidate, instance) for instance in instances)
        return list(islice((step for step in steps if step not in self._steps), most))

    def _chosen(self, grant: Grant) -> list[Family]:
        claims = (*self._trusted, *filter(None, (step.claim() for step in self._steps)))
        return [Family(not_(each.conclusion), [each]) for point, each in dict.fromkeys(claims) if point == grant.point]

    def _of_chosen(self, views: Mapping[Grant, View], own: View | None) -> list[Step]:
        """More instances of the claims that are in the proof already."""
        found = []
        for grant, view in views.items():
            for family in self._chosen(grant):
                look = view.doubts if _has_sum(family) and not family.members[0].arity else view.failures
                found += [
                    step for candidate, instances in look(family) for step in self._new(grant, candidate, instances)
                ]
        if own is not None and self._goal is not None and self._goal.exists:
            found += self._new(None, self._goal, own.witnesses(self._goal, sure=True))
        return found

    def _of_pools(self, views: Mapping[Grant, View], width: int) -> list[Step]:
        """Instances of the best few candidates that the model breaks. An early round stops at the first tier with any."""
        found: list[Step] = []
        count = 0
        for tier in Tier:
            for grant, view in views.items():
                self._deadline.check()
                look = view.doubts if tier is Tier.SUMS else view.failures
                for steps in islice(self._best(grant, self._pools[grant.point].tier(tier), look), width):
                    found += steps
                    count += 1
            if count >= width or (count and width <= 8):
                break
        return found

    def _best(
        self, grant: Grant, tier: Iterable[Family], look: Callable[[Family], Iterator[tuple[Candidate, list[Instance]]]]
    ) -> Iterator[list[Step]]:
        for family in tier:
            if steps := next(filter(None, (self._new(grant, *each) for each in look(family))), None):
                yield steps

    def _smaller(self, own: View | None, model: Model) -> list[Step]:
        """The goal fails at a smaller index too, which induction rules out."""
        goal = self._goal
        if own is None or goal is None or not goal.arity:
            return []
        last = model.value(ARBITRARY[goal.arity - 1])
        failures = (each for _, instances in own.failures(families([goal])[0]) for each in instances)
        return self._new(None, goal, (each for each in failures if 0 <= model.value(each[-1]) < last))

    def _speculative(self, views: Mapping[Grant, View], own: View | None) -> list[Step]:
        """Instances that bring in further cells, which may link those that the model has."""
        self._speculations += 1
        if self._speculations > _SPECULATIONS:
            return []
        found: list[Step] = []
        if own is not None and self._goal is not None and self._goal.exists:
            found += self._new(None, self._goal, own.witnesses(self._goal, sure=False))
        for grant, view in views.items():
            found += [step for steps in self._best(grant, self._chosen(grant), view.doubts) for step in steps]
        for tier in (Tier.EXISTING, *(tier for tier in Tier if tier is not Tier.EXISTING)):
            for grant, view in views.items():
                wanted = (family for family in self._pools[grant.point].tier(tier) if family.members[0].speculative)
                for steps in self._best(grant, wanted, view.doubts):
                    found += steps
                    if len(found) >= _SPECULATIVE_STEPS * self._speculations:
                        return found
        return found

    def _refuted(self, own: View | None) -> list[Candidate]:
        """The model meets every candidate before the step, so what it breaks after the step cannot be proved."""
        if own is None:
            return []
        plain = (family for family in self._pools[self._clause.point].enumerated() if not _has_sum(family))
        return [candidate for family in plain for candidate, _ in own.failures(family)]

    def _without_needless_claims(self, steps: list[Step]) -> list[Step]:
        """Each new claim costs proofs of its own, and a query is cheaper."""
        claims = [claim for step in steps if (claim := step.claim()) and claim not in self._trusted]
        new = list(dict.fromkeys(claims))
        pending = [new[: len(new) // 2], new[len(new) // 2 :]]
        while pending:
            group = pending.pop(0)
            rest = [step for step in steps if step.claim() not in group]
            if not group or not any(step.claim() in new for step in rest):
                needless = False  # the first model showed that some new claim is needed
            else:
                needless = isinstance(self._ask(rest, ()), Unsat)
            if needless:
                steps = rest
            elif len(group) > 1:
                pending[:0] = group[: len(group) // 2], group[len(group) // 2 :]
        return steps


def _has_sum(family: Family) -> bool:
    return any(isinstance(node, Fold) for node in subterms(family.negation))
