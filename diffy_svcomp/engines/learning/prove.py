"""The learner's entry point."""

from __future__ import annotations

from typing import NamedTuple

from diffy_svcomp.engines.learning.kinds import Kinds
from diffy_svcomp.engines.learning.observation import observe
from diffy_svcomp.engines.learning.phrases import phrases
from diffy_svcomp.engines.learning.points import points
from diffy_svcomp.engines.learning.pool import Pool
from diffy_svcomp.engines.learning.scaling import scaled
from diffy_svcomp.engines.learning.search import Search
from diffy_svcomp.engines.learning.vocabulary import Language, Vocabulary
from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.ir.program import Program
from diffy_svcomp.ir.runs import Feeds
from diffy_svcomp.kernel import symbols
from diffy_svcomp.kernel.certificates import Outline, Summary
from diffy_svcomp.kernel.check import Rejection, check, rejection
from diffy_svcomp.kernel.states import Obligation
from diffy_svcomp.smt.session import Session


class Suspect(NamedTuple):
    """Inputs on which the ideal program fails, so that there is nothing to learn. They need a replay."""

    feeds: Feeds


class Learner:
    def __init__(self, program: Program, session: Session) -> None:
        self._program, self._session = program, session
        self._search: Search | None = None

    def prove(self, deadline: Deadline) -> Outline | Rejection | Suspect:
        """An outline is one that the kernel has accepted. After OutOfTime, another call goes on from there."""
        if self._search is None:
            pools = _pools(self._program, deadline)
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


def _pools(program: Program, deadline: Deadline) -> dict[str, Pool] | Suspect:
    subject = scaled(program)
    kinds = Kinds(subject.program)
    places = points(subject.program, kinds)
    states, failing = observe(subject, kinds, places, 0, deadline)
    if failing is not None:
        return Suspect(failing)
    language = Language(subject.program, kinds, phrases(subject.program, deadline))
    return {
        point.name: Pool(Vocabulary(language, point, states[point.name]) if states[point.name] else None, subject.sizes)
        for point in places.values()
    }
