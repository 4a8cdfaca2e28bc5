"""The order in which the engines try: cheap attempts first, and growing budgets for those that ran out.

Budgets count work (see `ir.deadline`), so the load of the machine changes neither verdict nor proof.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial

from diffy_svcomp.engines.attempts import Attempts
from diffy_svcomp.engines.bounded.trials import Trials
from diffy_svcomp.engines.outcome import Engine, Outcome, Precision, Proved
from diffy_svcomp.engines.turns import Aim, Row, Turns
from diffy_svcomp.ir.deadline import Deadline, work_done
from diffy_svcomp.ir.program import Program
from diffy_svcomp.smt.session import Session

_CHEAP_WORK = 1.4  # the first turn that could end later than this is shared among the jobs, with all after it

_AUTO, _DIFFY = frozenset({Engine.AUTO}), frozenset({Engine.DIFFY})
_UNROLLS, _SUMMARISES, _INDUCTS = _AUTO | {Engine.BOUNDED}, _AUTO | {Engine.INVARIANTS}, _AUTO | _DIFFY

SAFETY = (
    # Most programs end here.
    Row(_UNROLLS | _DIFFY, Aim.HUNT, Attempts.sample, 0.5),
    Row(_SUMMARISES, Aim.PROOF, Attempts.nothing_to_prove, 1),
    Row(_SUMMARISES, Aim.PROOF, Attempts.summarise, 1.2),
    Row(_SUMMARISES, Aim.PROOF, Attempts.check_summaries, 0.45),
    # A short turn for each of the others.
    Row(_SUMMARISES, Aim.PROOF, partial(Attempts.relations, thorough=False), 0.6),
    Row(_SUMMARISES, Aim.HUNT, Attempts.follow_models, 0.3),
    Row(_UNROLLS, Aim.HUNT, partial(Attempts.explore, runs=300, steps=5000), 0.2),
    Row(_UNROLLS, Aim.HUNT, partial(Attempts.sweep, steps=5000), 0.1),
    Row(_AUTO, Aim.LEAD, Attempts.follow_exact_model, 16),
    Row(_SUMMARISES, Aim.PROOF, Attempts.state_machine, 0.9),
    Row(_UNROLLS, Aim.PROOF, Attempts.exhaust, 0.3),
    Row(_SUMMARISES, Aim.PROOF, Attempts.learn_early, 1.6),
    Row(_SUMMARISES, Aim.PROOF, Attempts.bounds, 0.6),
    Row(_INDUCTS, Aim.PROOF, Attempts.differences, 0.4),
    Row(_UNROLLS, Aim.HUNT, partial(Attempts.unroll, deepest=6), 0.3),
    # The longer turns.
    Row(_SUMMARISES, Aim.PROOF, Attempts.learn, 1.2),
    Row(_UNROLLS, Aim.PROOF, Attempts.exhaust, 1),
    Row(_SUMMARISES, Aim.PROOF, partial(Attempts.relations, thorough=True), 5),
    Row(_UNROLLS, Aim.HUNT, partial(Attempts.resume, steps=500_000), 0.7),
    Row(_UNROLLS, Aim.HUNT, partial(Attempts.sweep, steps=1_000_000), 0.5),
    Row(_SUMMARISES, Aim.PROOF, Attempts.check_summaries, 1.3),
    Row(_SUMMARISES, Aim.PROOF, Attempts.learn, 3),
    Row(_UNROLLS, Aim.HUNT, partial(Attempts.unroll, deepest=1024), 2),
    Row(_INDUCTS, Aim.PROOF, Attempts.differences, 2),
    Row(_INDUCTS, Aim.PROOF, partial(Attempts.induction_with_summaries, precision=Precision.EXACT), 1),
    Row(_DIFFY, Aim.HUNT, partial(Attempts.explore, runs=300, steps=10_000), 0.5),
    Row(_DIFFY, Aim.HUNT, partial(Attempts.resume, steps=500_000), 1.5),
    Row(_DIFFY, Aim.PROOF, partial(Attempts.induction_with_summaries, precision=Precision.BOUNDED), 2),
    Row(_UNROLLS, Aim.HUNT, partial(Attempts.explore, runs=10_000, steps=200_000), 1),
    Row(_SUMMARISES | _INDUCTS, Aim.HUNT, Attempts.follow_models, 1),
    Row(_UNROLLS, Aim.LEAD, Attempts.finish_only_run, 4),
    Row(_UNROLLS | _DIFFY, Aim.HUNT, partial(Attempts.resume, steps=math.inf), 4),
)


def decide(
    program: Program,
    wrapping: Callable[[], Program],
    engine: Engine,
    session: Session,
    deadline: Deadline,
    *,
    jobs: int = 1,
    shallow: Trials | None = None,
) -> Outcome:
    """A verdict that the kernel has checked, or the reason why there is none. `shallow` is from `shallow_runs`."""
    attempts = Attempts(program, shallow.go_on_with(program) if shallow else Trials(program, wrapping), engine, session)
    turns = Turns([row for row in SAFETY if engine in row.engines])
    outcome: Outcome | None = None
    start = work_done()
    while turns.pending and outcome is None and deadline.remaining():
        _, row = turns.pending[0]
        if jobs > 1 and work_done() - start + row.work > _CHEAP_WORK:
            from diffy_svcomp.engines.lanes import side_by_side

            outcome, jobs = side_by_side(turns, attempts, jobs, deadline), 1
        else:
            outcome = turns.take(attempts, deadline)
    if isinstance(outcome, Proved):
        outcome = attempts.trials.error_through_overflow(deadline) or outcome
    outcome = outcome or attempts.undecided(out_of_time=not deadline.remaining())
    return outcome._replace(undefined=tuple(attempts.trials.incidents.values()))
