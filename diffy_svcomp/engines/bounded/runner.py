"""The interpreter, with its steps counted as work."""

from __future__ import annotations

from collections.abc import Iterable

from diffy_svcomp.ir.deadline import Deadline, spend
from diffy_svcomp.ir.interpreter import Interpreter
from diffy_svcomp.ir.program import Call, Loop, Program, Statement, statements, terms_of, walk
from diffy_svcomp.ir.runs import Feeds, Run
from diffy_svcomp.ir.terms import Apply, Ieee
from diffy_svcomp.ir.traversal import subterms

_WORK_PER_RUN, _WORK_PER_VARIABLE, _WORK_PER_FEED, _WORK_PER_INPUT = 3e-5, 5e-7, 3e-6, 3e-7
_WORK_PER_PART = 6e-9  # of a step: a statement or a node of a term, except these
_DEARER: dict[type, float] = {Apply: 4e-8, Call: 2e-7, Ieee: 2e-6}


class Runner:
    def __init__(self, program: Program) -> None:
        self._interpreter = Interpreter(program)
        everything = list(statements(program))
        bodies = [(statement,) for statement in everything if isinstance(statement, Loop)]
        repeated = [*bodies, *(procedure.body for procedure in program.procedures.values())]
        distinct = {id(statement): statement for body in repeated for statement in walk(body)}
        self._per_run = _WORK_PER_RUN + _WORK_PER_VARIABLE * len(program.variables) + _WORK_PER_PART * len(everything)
        self._per_step = _WORK_PER_PART + _work_of(distinct.values()) / max(1, len(repeated))  # of an average body

    def run(self, feeds: Feeds, steps: float, deadline: Deadline) -> Run:
        """It is cut short where the budget ends."""
        affordable = min(steps, deadline.remaining() / self._per_step + 1, 2**62)
        run = self._interpreter.run(feeds, int(affordable), deadline)
        spend(
            self._per_run + _WORK_PER_FEED * len(feeds) + self._per_step * run.steps + _WORK_PER_INPUT * len(run.sites)
        )
        return run


def _work_of(code: Iterable[Statement]) -> float:
    parts = (part for statement in code for part in (statement, *subterms(*terms_of(statement))))
    return sum(_DEARER.get(type(part), _WORK_PER_PART) for part in parts)
