"""The first runs, of the program as it was lowered. Most bugs show in them, and so need no simplifying."""

from __future__ import annotations

from collections.abc import Callable

from diffy_svcomp.engines.bounded.trials import Trials
from diffy_svcomp.engines.outcome import Engine, Refuted
from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.ir.program import Program, statements
from diffy_svcomp.kernel.replay import refutes

_LARGE_PROGRAM = 600  # statements, which take longer to simplify than to run some hundred times
_RUNS, _STEPS, _WORK = 300, 2000, 0.3


def shallow_runs(
    lowered: Program, wrapping: Callable[[], Program], engine: Engine, deadline: Deadline
) -> Refuted | Trials | None:
    """A bug, or else trials that the schedule can go on with. None if it has to start afresh."""
    if engine is Engine.INVARIANTS:
        return None
    finder = Engine.BOUNDED if engine is Engine.AUTO else engine
    if sum(1 for _ in statements(lowered)) >= _LARGE_PROGRAM:
        trial = Trials(lowered, None).explore(_RUNS, _STEPS, deadline.within(_WORK))
        return Refuted(finder, trial.run, trial.feeds) if trial and refutes(trial.run) else None
    trials = Trials(lowered, wrapping)
    if (trial := trials.sample(deadline.within(_WORK))) is None:
        return trials
    if refutes(trial.run) and not trial.run.uninitialised:  # simplifying may show that such a read does not matter
        return Refuted(finder, trial.run, trial.feeds, tuple(trials.incidents.values()))
    return None
