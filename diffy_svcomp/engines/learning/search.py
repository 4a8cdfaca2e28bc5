"""The search for annotations: from the errors backwards, proving only what some proof has come to need."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from diffy_svcomp.engines.learning.candidates import Candidate
from diffy_svcomp.engines.learning.clauses import Clause, clauses
from diffy_svcomp.engines.learning.goals import Attempt, Claim, Context, Failure, Step
from diffy_svcomp.engines.learning.pool import Pool
from diffy_svcomp.engines.learning.queries import Queries
from diffy_svcomp.ir.build import and_, implies, not_
from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.ir.program import Program
from diffy_svcomp.ir.terms import Term
from diffy_svcomp.kernel.annotations import assumed, instance_of
from diffy_svcomp.kernel.certificates import Fact
from diffy_svcomp.kernel.properties import Annotation, Hints, Property
from diffy_svcomp.kernel.states import Obligation
from diffy_svcomp.smt.answers import Sat, Unsat
from diffy_svcomp.smt.session import Session


class Goal(NamedTuple):
    clause: Clause
    candidate: Candidate | None


class Search:
    """It can be run again after it has run out of time, and goes on from there."""

    def __init__(self, program: Program, pools: Mapping[str, Pool], session: Session, deadline: Deadline) -> None:
        self._pools = pools
        self._clauses = clauses(program, deadline)
        self._demands = {
            point: [c for c in self._clauses if c.values is not None and c.point == point] for point in pools
        }
        self._queries = Queries(self._clauses, session)
        self._basic = {point: pool.basic() for point, pool in pools.items()}
        self._unsettled = [clause for clause in self._clauses if clause.values is not None]
        self._contexts: dict[Clause, Context] = {}
        self._proofs: dict[Goal, list[Step]] = {}

    def run(self, deadline: Deadline) -> Mapping[str, Annotation] | Obligation:
        """The annotation of each point, or an obligation that no candidates meet."""
        self._settle_basic(deadline)
        while True:
            proved, claims, goal = self._survey()
            if goal is None:
                return self._annotations(proved)
            clause, candidate = goal
            start = [step for step in self._proofs.get(goal, ()) if not self._is_dropped(step)]
            result = Attempt(self._context(clause), candidate, claims, deadline).run(start)
            if not isinstance(result, Failure):
                self._proofs[goal] = result
            elif candidate is None:
                return clause.obligation._replace(known=(Fact((), self._granted(clause)),))
            else:
                self._pools[clause.point].dropped.update((candidate, *result.refuted))

    def _settle_basic(self, deadline: Deadline) -> None:
        """Drop basic candidates until the rest follow from one another. Those may yet be proved with others."""
        while self._unsettled:
            clause = self._unsettled[0]
            pool, values = self._pools[clause.point], clause.values or {}
            goals = {each: instance_of(pool.property(each), values, ()) for each in self._basic[clause.point]}
            parts = not_(and_(*goals.values())), *clause.obligation.guard, self._granted(clause)
            answer = self._queries.ask(parts, deadline, list(goals.values()))
            if isinstance(answer, Unsat):
                del self._unsettled[0]
                continue
            kept = [each for each, goal in goals.items() if isinstance(answer, Sat) and answer.values[goal]]
            self._basic[clause.point] = kept if len(kept) < len(goals) else []
            users = (each for demands in self._demands.values() for each in demands if each not in self._unsettled)
            self._unsettled += [each for each in users if any(grant.point == clause.point for grant in each.grants)]

    def _granted(self, clause: Clause) -> Term:
        parts = []
        for grant, condition in clause.grants.items():
            claims = map(self._pools[grant.point].property, self._basic[grant.point])
            parts.append(
                implies(
                    condition, and_(*(assumed(each, (), grant.values, grant.site, grant.iteration) for each in claims))
                )
            )
        return and_(*parts)

    def _context(self, clause: Clause) -> Context:
        if clause not in self._contexts:
            premise = and_(*reversed(clause.obligation.guard), self._granted(clause))
            self._contexts[clause] = Context(clause, premise, self._pools, self._queries, {})
        return self._contexts[clause]

    def _is_dropped(self, step: Step) -> bool:
        return step.grant is not None and step.candidate in self._pools[step.grant.point].dropped

    def _survey(self) -> tuple[list[Goal], dict[Claim, None], Goal | None]:
        """Breadth first from the errors: the goals that are proved, the claims they need, and the first open goal."""
        pending = [Goal(clause, None) for clause in self._clauses if clause.values is None]
        claims: dict[Claim, None] = {}
        proved, first_open = [], None
        for goal in pending:
            steps = self._proofs.get(goal)
            if steps is None or any(map(self._is_dropped, steps)):
                first_open = first_open or goal
                continue
            proved.append(goal)
            for claim in filter(None, map(Step.claim, steps)):
                if claim not in claims:
                    claims[claim] = None
                    pending += [Goal(clause, claim[1]) for clause in self._demands[claim[0]]]
        return proved, claims, first_open

    def _annotations(self, proved: list[Goal]) -> dict[str, Annotation]:
        found: dict[str, dict[Property, Hints]] = {
            point: {self._pools[point].property(each): Hints() for each in basic}
            for point, basic in self._basic.items()
        }
        for goal in proved:
            for grant, candidate, instance in self._proofs[goal]:
                point = grant.point if grant else goal.clause.point
                claim = self._pools[point].property(candidate)
                uses, witnesses, smaller = found[point].get(claim, Hints(()))
                if grant is not None:
                    uses = tuple(dict.fromkeys((*uses, instance)))
                elif candidate.exists:
                    witnesses = tuple(dict.fromkeys((*witnesses, *instance)))
                else:
                    smaller = tuple(dict.fromkeys((*smaller, instance)))
                found[point][claim] = Hints(uses, witnesses, smaller)
        return {point: Annotation(properties) for point, properties in found.items()}
