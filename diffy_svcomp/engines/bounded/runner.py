"""The interpreter, with its steps counted as work."""

from __future__ import annotations

from diffy_svcomp.ir.deadline import Deadline, spend
from diffy_svcomp.ir.interpreter import Interpreter
from diffy_svcomp.ir.program import Loop, Program, statements, walk
from diffy_svcomp.ir.runs import Feeds, Run

_WORK_PER_RUN, _WORK_PER_VARIABLE, _WORK_PER_FEED = 3e-5, 5e-7, 3e-6
_WORK_PER_STATEMENT, _WORK_PER_INPUT, _WORK_PER_CALL = 2.5e-8, 3e-7, 3e-7


class Runner:
    def __init__(self, program: Program) -> None:
        self._interpreter = Interpreter(program)
        everything = list(statements(program))
        bodies = [statement.body for statement in everything if isinstance(statement, Loop)]
        bodies += [procedure.body for procedure in program.procedures.values()]
        repeated = {id(statement) for body in bodies for statement in walk(body)}
        self._per_run = _WORK_PER_RUN + _WORK_PER_VARIABLE * len(program.variables)
        self._per_run += _WORK_PER_STATEMENT * len(everything)
        self._per_step = _WORK_PER_STATEMENT * (2 + len(repeated) / max(1, len(bodies)))  # for an average body
        self._per_step += _WORK_PER_CALL if program.procedures else 0

    def run(self, feeds: Feeds, steps: float, deadline: Deadline) -> Run:
        """It is cut short where the budget ends."""
        affordable = min(steps, deadline.remaining() / self._per_step + 1, 2**62)
        run = self._interpreter.run(feeds, int(affordable), deadline)
        spend(
            self._per_run + _WORK_PER_FEED * len(feeds) + self._per_step * run.steps + _WORK_PER_INPUT * len(run.sites)
        )
        return run
