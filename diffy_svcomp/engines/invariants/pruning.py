"""Houdini: drop candidate facts until those that remain are inductive together."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from itertools import groupby

from diffy_svcomp.engines.queries import countermodel
from diffy_svcomp.ir.build import and_
from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.ir.program import Program
from diffy_svcomp.kernel.certificates import Fact, Invariant, Outline
from diffy_svcomp.kernel.execution import Execution
from diffy_svcomp.kernel.states import Obligation
from diffy_svcomp.smt.answers import Sat, Unsat
from diffy_svcomp.smt.session import Session

_SECONDS_PER_QUERY = 0.5


def prune(
    program: Program, outline: Outline, guessed: Collection[str], session: Session, deadline: Deadline, *, typed: bool
) -> Outline:
    """Only the facts of the `guessed` loops are in doubt."""
    while True:
        obligations = Execution(program, outline, deadline, typed=typed).run()
        about_facts = (each for each in obligations if each.loop in guessed and isinstance(each.subject, Fact))
        dropped: set[tuple[str, object]] = set()
        for _, group in groupby(about_facts, key=lambda obligation: (obligation.loop, obligation.duty)):
            remaining = [obligation for obligation in group if (obligation.loop, obligation.subject) not in dropped]
            dropped.update((failed.loop, failed.subject) for failed in _failures(remaining, session, deadline))
        if not dropped:
            return outline
        loops = {
            name: proof._replace(facts=tuple(fact for fact in proof.facts if (name, fact) not in dropped))
            if isinstance(proof, Invariant)
            else proof
            for name, proof in outline.loops.items()
        }
        outline = outline._replace(loops=loops)


def _failures(group: Sequence[Obligation], session: Session, deadline: Deadline) -> Iterator[Obligation]:
    """The obligations, all in one state, that cannot be proved. One model may refute many of them."""
    together = [obligation for obligation in group if not obligation.goal.variables]
    alone = [obligation for obligation in group if obligation.goal.variables]
    while len(together) > 1:
        goals = [obligation.goal.body for obligation in together]
        all_goals = together[0]._replace(goal=Fact((), and_(*goals)))
        answer = countermodel(all_goals, session, deadline.within(_SECONDS_PER_QUERY), goals)
        if isinstance(answer, Unsat):
            together = []
        if not isinstance(answer, Sat) or all(answer.values.values()):
            break
        yield from (obligation for obligation in together if not answer.values[obligation.goal.body])
        together = [obligation for obligation in together if answer.values[obligation.goal.body]]
    for obligation in together + alone:
        deadline.check()
        if not isinstance(countermodel(obligation, session, deadline.within(_SECONDS_PER_QUERY)), Unsat):
            yield obligation
