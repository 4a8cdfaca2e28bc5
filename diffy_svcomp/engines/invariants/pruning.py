"""Houdini: drop candidate facts until those that remain are inductive together."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from typing import NamedTuple

from diffy_svcomp.engines.countermodels import countermodel
from diffy_svcomp.ir.build import and_
from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.ir.program import Program
from diffy_svcomp.kernel.certificates import Fact, Invariant, Outline
from diffy_svcomp.kernel.execution import Execution
from diffy_svcomp.kernel.states import Duty, Obligation
from diffy_svcomp.smt.answers import Sat, Unsat
from diffy_svcomp.smt.session import Session


class Candidate(NamedTuple):
    fact: Fact
    weaker: tuple[Fact, ...] = ()  # what to try only once the fact has been dropped


def prune(
    program: Program,
    outline: Outline,
    candidates: Mapping[str, Sequence[Candidate]],
    session: Session,
    deadline: Deadline,
    *,
    typed: bool,
) -> Outline:
    """The outline in which the loops that have candidates have the surviving ones as their facts."""
    alive = {loop: dict(reversed(proposed)) for loop, proposed in candidates.items()}
    dropped: set[tuple[str, Fact]] = set()
    while True:
        loops = {
            loop: proof._replace(facts=tuple(alive[loop])) if loop in alive and isinstance(proof, Invariant) else proof
            for loop, proof in outline.loops.items()
        }
        obligations = Execution(program, Outline(loops), deadline, typed=typed).run()
        doubtful = [each for each in obligations if each.loop in alive and isinstance(each.subject, Fact)]
        # Initiation first, since it is cheap and refutes most; a drop then changes every later obligation.
        doubtful.sort(key=lambda obligation: obligation.duty is not Duty.INITIATION)
        groups = groupby(doubtful, key=lambda obligation: (obligation.loop, obligation.duty))
        failed = next(filter(None, (list(_failures(list(group), session, deadline)) for _, group in groups)), None)
        if failed is None:
            return Outline(loops)
        dropped.update((each.loop, each.subject) for each in failed if isinstance(each.subject, Fact))
        for loop, facts in alive.items():
            successors = (fact for old, weaker in facts.items() if (loop, old) in dropped for fact in weaker)
            alive[loop] = {
                fact: weaker
                for fact, weaker in (dict.fromkeys(successors, ()) | facts).items()
                if (loop, fact) not in dropped
            }


def _failures(group: Sequence[Obligation], session: Session, deadline: Deadline) -> Iterator[Obligation]:
    """The obligations, all in one state, that cannot be proved. One model may refute many of them."""
    together = [obligation for obligation in group if not obligation.goal.variables]
    alone = [obligation for obligation in group if obligation.goal.variables]
    while len(together) > 1:
        goals = [obligation.goal.body for obligation in together]
        all_goals = together[0]._replace(goal=Fact((), and_(*goals)))
        answer = countermodel(all_goals, session, deadline, goals)
        if isinstance(answer, Unsat):
            together = []
        if not isinstance(answer, Sat) or all(answer.values.values()):
            break
        yield from (obligation for obligation in together if not answer.values[obligation.goal.body])
        together = [obligation for obligation in together if answer.values[obligation.goal.body]]
    for obligation in together + alone:
        if not isinstance(countermodel(obligation, session, deadline), Unsat):
            yield obligation
