"""The remaining turns of a schedule, shared among several processes, each with a solver of its own.

The verdict is the one that a single process gives. A bug stands at once, because no proof can
contradict it. A proof waits until the concrete runs that come before it in the order are done,
because one of those may reach the error through an overflow.
"""

from __future__ import annotations

import copy
import math
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from diffy_svcomp.engines.attempts import Attempts, Decision, Findings
from diffy_svcomp.engines.forks import Forks
from diffy_svcomp.engines.outcome import Proved, Refuted
from diffy_svcomp.engines.turns import Aim, Row, Turns
from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.ir.program import statements

# The rows of one method stay together, since a later one goes on from an earlier one. The lanes are in the order in
# which they get a process of their own, and those that get none join the first.
_RUNS, _OTHER_PROOFS = 0, 2
_LANES: dict[object, int] = {
    **dict.fromkeys((Attempts.sample, Attempts.explore, Attempts.sweep, Attempts.finish_only_run), _RUNS),
    **dict.fromkeys((Attempts.learn_early, Attempts.learn, Attempts.relations), 1),
    **dict.fromkeys((Attempts.unroll, Attempts.exhaust), 3),
}
# These go on from what other attempts have left, so every lane has them.
_FOLLOWING = (Attempts.follow_models, Attempts.follow_exact_model, Attempts.resume)


class _Report(NamedTuple):
    place: int  # of the turn that was just taken
    next_place: float
    next_run: float  # the place of the lane's next turn that is not a proof
    decision: Decision
    findings: Findings


def side_by_side(turns: Turns, attempts: Attempts, jobs: int, deadline: Deadline) -> Decision:
    """Afterwards `turns` holds only those of a lane that did not get to its end, as after a crash."""
    lanes = _lanes(turns, jobs)
    attempts.session.close()
    tasks = [partial(_follow, lane, attempts, number == _RUNS, deadline) for number, lane in enumerate(lanes)]
    reached: list[float] = [lane.pending[0][0] if lane.pending else math.inf for lane in lanes]
    next_run = _next_run(lanes[_RUNS])
    proof: _Report | None = None
    reports: list[_Report] = []
    try:
        with Forks[_Report](tasks, statements(attempts.program)) as forks:
            for number, report in forks.values(deadline):
                if report is not None:
                    reports.append(report)
                    reached[number] = report.next_place
                    next_run = report.next_run if number == _RUNS else next_run
                    if isinstance(report.decision, Refuted):
                        return report.decision
                    if isinstance(report.decision, Proved) and (proof is None or report.place < proof.place):
                        proof = report
                if proof and next_run > proof.place:
                    break
    finally:
        for report in sorted(reports, key=lambda report: report.place):
            attempts.absorb(report.findings)
    unfinished = {
        place for lane, end in zip(lanes, reached, strict=True) if end < math.inf for place, _ in lane.pending
    }
    turns.pending = [turn for turn in turns.pending if turn[0] in unfinished]
    return proof.decision if proof else None


def _lanes(turns: Turns, jobs: int) -> list[Turns]:
    wanted = {place: _LANES.get(_method(row), _OTHER_PROOFS) for place, row in turns.pending}
    following = {place for place, row in turns.pending if _method(row) in _FOLLOWING}
    granted = sorted({_RUNS, *(lane for place, lane in wanted.items() if place not in following)})[:jobs]
    lane_of = {place: lane if lane in granted else _RUNS for place, lane in wanted.items()}
    lanes = [copy.copy(turns) for _ in granted]
    for number, lane in zip(granted, lanes, strict=True):
        lane.pending = [(place, row) for place, row in turns.pending if place in following or lane_of[place] == number]
    return lanes


def _next_run(turns: Turns) -> float:
    return next((place for place, row in turns.pending if row.aim is not Aim.PROOF), math.inf)


def _method(row: Row) -> object:
    return getattr(row.attempt, "func", row.attempt)


def _follow(turns: Turns, attempts: Attempts, has_samples: bool, deadline: Deadline) -> Iterator[_Report]:
    attempts.new_findings()
    if not has_samples:
        attempts.leave_leads()
    while turns.pending and deadline.remaining():
        place = turns.pending[0][0]
        decision = turns.take(attempts, deadline)
        if decision:
            turns.pending = []
        next_place = turns.pending[0][0] if turns.pending else math.inf
        yield _Report(place, next_place, _next_run(turns), decision, attempts.new_findings())
