"""The learner's entry point."""

from __future__ import annotations

from typing import NamedTuple

from diffy_svcomp.engines.learning.kinds import Kinds
from diffy_svcomp.engines.learning.observation import observe
from diffy_svcomp.engines.learning.phrases import phrases
from diffy_svcomp.engines.learning.points import confine, divides_and_conquers, points
from diffy_svcomp.engines.learning.pool import Pool
from diffy_svcomp.engines.learning.scaling import scaled
from diffy_svcomp.engines.learning.search import Search
from diffy_svcomp.engines.learning.vocabulary import Language, Vocabulary
from diffy_svcomp.ir.deadline import Deadline, OutOfTime, work_done
from diffy_svcomp.ir.program import Program
from diffy_svcomp.ir.runs import Feeds
from diffy_svcomp.kernel import symbols
from diffy_svcomp.kernel.certificates import Outline, Summary
from diffy_svcomp.kernel.check import Rejection, check, rejection
from diffy_svcomp.kernel.states import Obligation
from diffy_svcomp.smt.session import Session

_CONFINED_WORK = 6.0  # for summaries that do not depend on the caller, before those that may


class Suspect(NamedTuple):
    """Inputs on which the ideal program fails, so that there is nothing to learn. They need a replay."""

    feeds: Feeds


class Learner:
    def __init__(self, program: Program, session: Session) -> None:
        self._program, self._session = program, session
        self._search: Search | None = None
        self._confined_work = _CONFINED_WORK if divides_and_conquers(program) else 0.0

    def prove(self, deadline: Deadline) -> Outline | Rejection | Suspect:
        """An outline is one that the kernel has accepted. After OutOfTime, another call goes on from there."""
        if self._confined_work > 0:
            budget, start = deadline.within(self._confined_work), work_done()
            try:
                if not isinstance(result := self._attempt(budget, confined=True), Rejection):
                    return result
            except OutOfTime:
                self._confined_work -= work_done() - start
                if not deadline.remaining() and self._confined_work > 0:
                    raise
            self._confined_work, self._search = 0, None
        return self._attempt(deadline, confined=False)

    def _attempt(self, deadline: Deadline, *, confined: bool) -> Outline | Rejection | Suspect:
        if self._search is None:
            pools = _pools(self._program, deadline, confined=confined)
            if isinstance(pools, Suspect):
                return pools
            self._search = Search(self._program, pools, self._session, deadline)
        found = self._search.run(deadline)
        if isinstance(found, Obligation):
            return rejection(found)
        summaries = {
            name: Summary(found[symbols.entry_point(name)], found[symbols.return_point(name)])
            for name in self._program.procedures
        }
        outline = Outline(
            {point: each for point, each in found.items() if symbols.is_counter(point)}, procedures=summaries
        )
        return check(self._program, outline, self._session, deadline) or outline


def _pools(program: Program, deadline: Deadline, *, confined: bool) -> dict[str, Pool] | Suspect:
    subject = scaled(program)
    kinds = Kinds(subject.program)
    places = points(subject.program, kinds)
    spoken = phrases(subject.program, deadline)
    states, failing = observe(subject, kinds, places, deadline, longer=kinds.has_tree or bool(spoken.rings))
    if failing is not None:
        return Suspect(failing)
    places = confine(subject.program, places) if confined else places
    language = Language(subject.program, kinds, spoken)
    return {
        point.name: Pool(Vocabulary(language, point, states[point.name]) if states[point.name] else None, subject.sizes)
        for point in places.values()
    }
