"""The order in which the engines try: cheap attempts first, and growing slices for those that ran out of time."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from diffy_svcomp.engines.attempts import Attempts, Decision
from diffy_svcomp.engines.bounded.trials import ENDLESS
from diffy_svcomp.engines.outcome import Engine, Outcome, Precision, Proved
from diffy_svcomp.ir.deadline import Deadline, OutOfTime
from diffy_svcomp.ir.program import Program
from diffy_svcomp.ir.terms import TermTooLarge
from diffy_svcomp.kernel.certificates import Malformed
from diffy_svcomp.smt.session import Session

_GROWTH = 4
_NEARLY_NO_TIME = 0.05


class _Turn(NamedTuple):
    attempt: Callable[[Deadline], Decision]
    seconds: float


def decide(
    program: Program, wrapping: Callable[[], Program], engine: Engine, session: Session, deadline: Deadline
) -> Outcome:
    """A verdict that the kernel has checked, or the reason why there is none."""
    attempts = Attempts(program, wrapping, engine, session)
    turns = list(_turns(attempts, engine))
    while turns and deadline.remaining():
        unfinished = []
        for attempt, seconds in turns:
            slice_ = deadline.within(seconds if len(turns) > 1 else deadline.remaining())
            try:
                outcome = attempt(slice_)
            except (OutOfTime, TermTooLarge, RecursionError, Malformed):
                outcome = None
            if isinstance(outcome, Proved):
                return attempts.trials.error_through_overflow(deadline) or outcome
            if outcome is not None:
                return outcome
            if slice_.remaining() < _NEARLY_NO_TIME:
                unfinished.append(_Turn(attempt, seconds * _GROWTH))
            if not deadline.remaining():
                break
        turns = unfinished
    return attempts.undecided(out_of_time=bool(turns))


def _turns(attempts: Attempts, engine: Engine) -> Iterator[_Turn]:
    """Each row: the engines that make the attempt, the attempt, and its first slice in seconds."""
    auto, diffy = {Engine.AUTO}, {Engine.DIFFY}
    runs, unrolls = {Engine.AUTO, Engine.BOUNDED, Engine.DIFFY}, {Engine.AUTO, Engine.BOUNDED}
    summarises, inducts = {Engine.AUTO, Engine.INVARIANTS}, {Engine.AUTO, Engine.DIFFY}
    table: list[tuple[set[Engine], Callable[[Deadline], Decision], float]] = [
        (runs, partial(attempts.sample, 22, 1500), 0.5),
        (summarises, partial(attempts.invariants, Precision.EXACT), 2),
        (summarises, attempts.follow_models, 0.3),
        (unrolls, partial(attempts.sample, 300, 10_000), 0.2),
        (auto, attempts.follow_exact_model, 8),
        (unrolls, partial(attempts.unroll, 6), 0.3),
        (summarises, partial(attempts.invariants, Precision.BOUNDED), 4),
        (unrolls, partial(attempts.resume, 500_000), 1.5),
        (inducts, attempts.differences, 2),
        (inducts, partial(attempts.induction_with_summaries, Precision.EXACT), 1),
        (diffy, partial(attempts.sample, 300, 10_000), 0.5),
        (diffy, partial(attempts.induction_with_summaries, Precision.BOUNDED), 2),
        (unrolls, partial(attempts.unroll, 1024), 1.5),
        (summarises | inducts, attempts.follow_models, 1),
        (unrolls, partial(attempts.sample, 5000, 1_000_000), 1),
        (unrolls, partial(attempts.resume, ENDLESS), 4),
    ]
    return (_Turn(attempt, seconds) for engines, attempt, seconds in table if engine in engines)
