"""Ranks for as many loops and procedures as an outline supports."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence

from diffy_svcomp.engines.numeric.paths import Paths
from diffy_svcomp.engines.termination.ranks import Ranks, RankSearch, guesses
from diffy_svcomp.ir.calls import reachable
from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.ir.program import Loop, Program
from diffy_svcomp.ir.terms import FALSE, Var
from diffy_svcomp.kernel.certificates import Fact, Invariant, LoopProof, Outline, Unrolled
from diffy_svcomp.kernel.check import first_rejection
from diffy_svcomp.kernel.states import Duty, Obligation, State
from diffy_svcomp.kernel.termination import Cycle, Descending, Descent, Link
from diffy_svcomp.smt.session import Session


class _Links(Descending):
    """Each link leaves an obligation without a goal, which then gets what the loops around it have learnt."""

    def __init__(self, program: Program, outline: Outline, deadline: Deadline) -> None:
        super().__init__(program, Descent(outline, {}), deadline)
        self.links: list[Link] = []

    def link(self, link: Link) -> None:
        self.links.append(link)
        self._oblige(Duty.DESCENT, link.position, link.state, Fact((), FALSE))


def descent_under(
    outline: Outline,
    program: Program,
    wanted: Mapping[Cycle, Paths],
    session: Session,
    deadline: Deadline,
    *,
    fit: bool,
) -> Descent:
    """It ranks none of the `wanted` cycles if the outline does not hold."""
    execution = _Links(program, outline, deadline)
    obligations = execution.run()
    places = [each for each in obligations if each.duty is Duty.DESCENT]
    links: list[tuple[Link, Obligation]] = list(zip(execution.links, places, strict=True))
    ranks: Ranks = {}
    for group in _groups(program, wanted):
        own = [(link, place) for link, place in links if link.source in group]
        if own:
            guessed = {cycle: guesses(program, wanted[cycle]) for cycle in group}
            ranks |= RankSearch(own, guessed, session, deadline).find(fit=fit) or {}
        else:
            ranks |= dict.fromkeys(group, ())
    if not ranks.keys() >= program.procedures.keys():
        ranks = {cycle: rank for cycle, rank in ranks.items() if isinstance(cycle, int)}
    support = [each for each in obligations if each.duty not in (Duty.DESCENT, Duty.MODELLED)]
    return Descent(outline, ranks if ranks and not first_rejection(support, session, deadline) else {})


def _groups(program: Program, cycles: Collection[Cycle]) -> Iterator[Sequence[Cycle]]:
    """Each loop by itself, and the procedures that reach one another together."""
    yield from ([cycle] for cycle in cycles if isinstance(cycle, int))
    callees = {
        name: {name, *reachable(program, program.procedures[name].body)} for name in cycles if isinstance(name, str)
    }
    groups = (
        tuple(other for other in callees if other in callees[name] and name in callees[other]) for name in callees
    )
    yield from dict.fromkeys(groups)


class _Unrolling(Descending):
    def __init__(self, program: Program, cycles: Collection[Cycle], depth: int, deadline: Deadline) -> None:
        unfolded = {cycle: Unrolled(depth) for cycle in cycles if isinstance(cycle, str)}
        self.proofs: dict[str, LoopProof] = {}
        super().__init__(program, Descent(Outline(self.proofs, Invariant(), unfolded), {}), deadline)
        self._cycles, self._depth = cycles, depth

    def proof_for(self, loop: Loop, count: Var, entry: State) -> LoopProof:
        if loop.site in self._cycles:
            self.proofs[count.name] = Unrolled(self._depth)
        return super().proof_for(loop, count, entry)


def descent_by_unrolling(
    program: Program, wanted: Collection[Cycle], depth: int, session: Session, deadline: Deadline
) -> Descent:
    """It ranks all of the `wanted` cycles, with empty ranks, or none."""
    execution = _Unrolling(program, wanted, depth, deadline)
    bounds = [each for each in execution.run() if each.duty is not Duty.MODELLED]
    return Descent(execution.outline, {} if first_rejection(bounds, session, deadline) else dict.fromkeys(wanted, ()))
