"""The order in which the engines try: cheap attempts first, and growing budgets for those that ran out.

Budgets count work (see `ir.deadline`), so the load of the machine changes neither verdict nor proof.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from enum import Enum, auto
from functools import partial
from typing import NamedTuple

from diffy_svcomp.engines.attempts import Attempts, Decision
from diffy_svcomp.engines.outcome import Engine, Outcome, Precision, Proved
from diffy_svcomp.ir.deadline import Deadline, OutOfTime
from diffy_svcomp.ir.program import Program
from diffy_svcomp.ir.terms import TermTooLarge
from diffy_svcomp.kernel.certificates import Malformed
from diffy_svcomp.smt.session import Session

_GROWTH = 4
_MAX_HUNT_WORK, _MAX_HUNT_SHARE = 6, 1 / 8  # of the time limit, if that is more


class Aim(Enum):
    """What an attempt is for, which decides how long it is kept up."""

    PROOF = auto()  # until it ends by itself, or a run shows that there can be no proof
    LEAD = auto()  # a bug of which there is evidence: until it ends by itself
    HUNT = auto()  # a bug of which there is none. That search has no end, so its budget stops growing


class Row(NamedTuple):
    engines: frozenset[Engine]  # the choices of `--engine` under which it runs
    aim: Aim
    attempt: Callable[[Attempts, Deadline], Decision]
    work: float  # its first budget


_AUTO, _DIFFY = frozenset({Engine.AUTO}), frozenset({Engine.DIFFY})
_UNROLLS, _SUMMARISES, _INDUCTS = _AUTO | {Engine.BOUNDED}, _AUTO | {Engine.INVARIANTS}, _AUTO | _DIFFY

SAFETY = (
    Row(_UNROLLS | _DIFFY, Aim.HUNT, partial(Attempts.sample, runs=22, steps=1500), 0.5),
    Row(_SUMMARISES, Aim.PROOF, partial(Attempts.invariants, precision=Precision.EXACT), 2),
    Row(_SUMMARISES, Aim.HUNT, Attempts.follow_models, 0.3),
    Row(_UNROLLS, Aim.HUNT, partial(Attempts.explore, runs=300, steps=5000), 0.2),
    Row(_UNROLLS, Aim.HUNT, partial(Attempts.sweep, steps=5000), 0.1),
    Row(_AUTO, Aim.LEAD, Attempts.follow_exact_model, 8),
    Row(_UNROLLS, Aim.HUNT, partial(Attempts.unroll, deepest=6), 0.3),
    Row(_UNROLLS, Aim.PROOF, Attempts.exhaust, 2),
    Row(_SUMMARISES, Aim.PROOF, partial(Attempts.invariants, precision=Precision.BOUNDED), 4),
    Row(_UNROLLS | _DIFFY, Aim.HUNT, partial(Attempts.resume, steps=500_000), 1.5),
    Row(_UNROLLS, Aim.HUNT, partial(Attempts.sweep, steps=1_000_000), 1),
    Row(_INDUCTS, Aim.PROOF, Attempts.differences, 2),
    Row(_INDUCTS, Aim.PROOF, partial(Attempts.induction_with_summaries, precision=Precision.EXACT), 1),
    Row(_DIFFY, Aim.HUNT, partial(Attempts.explore, runs=300, steps=10_000), 0.5),
    Row(_DIFFY, Aim.PROOF, partial(Attempts.induction_with_summaries, precision=Precision.BOUNDED), 2),
    Row(_UNROLLS, Aim.HUNT, partial(Attempts.unroll, deepest=1024), 1.5),
    Row(_SUMMARISES | _INDUCTS, Aim.HUNT, Attempts.follow_models, 1),
    Row(_UNROLLS, Aim.HUNT, partial(Attempts.explore, runs=10_000, steps=200_000), 1),
    Row(_UNROLLS, Aim.LEAD, Attempts.finish_only_run, 4),
    Row(_UNROLLS | _DIFFY, Aim.HUNT, partial(Attempts.resume, steps=math.inf), 4),
)


def decide(
    program: Program,
    wrapping: Callable[[], Program],
    engine: Engine,
    session: Session,
    deadline: Deadline,
) -> Outcome:
    """A verdict that the kernel has checked, or the reason why there is none."""
    attempts = Attempts(program, wrapping, engine, session)
    outcome: Outcome | None = follow([row for row in SAFETY if engine in row.engines], attempts, deadline)
    if isinstance(outcome, Proved):
        outcome = attempts.trials.error_through_overflow(deadline) or outcome
    outcome = outcome or attempts.undecided(out_of_time=not deadline.remaining())
    return outcome._replace(undefined=tuple(attempts.trials.incidents.values()))


def follow(rows: Sequence[Row], attempts: Attempts, deadline: Deadline) -> Decision:
    """Each row in turn, and then again, with more work, those that used up their budgets."""
    longest_hunt = max(_MAX_HUNT_WORK, deadline.seconds * _MAX_HUNT_SHARE)
    pending = list(rows)
    while pending and deadline.remaining():
        row = pending.pop(0)
        if (row.aim is Aim.PROOF and attempts.is_unprovable()) or (row.aim is Aim.HUNT and row.work > longest_hunt):
            continue
        budget = deadline.within(row.work if pending or row.aim is Aim.HUNT else math.inf)
        try:
            if decision := row.attempt(attempts, budget):
                return decision
        except (OutOfTime, TermTooLarge, RecursionError, Malformed):
            pass
        if not budget.remaining():
            pending.append(row._replace(work=row.work * _GROWTH))
    return None
