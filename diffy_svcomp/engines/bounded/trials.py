"""Concrete runs of the original program, and what they have shown so far."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cached_property
from itertools import islice

from diffy_svcomp.engines.bounded.sampling import extremes, samples
from diffy_svcomp.engines.outcome import Undecided
from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.ir.interpreter import Interpreter
from diffy_svcomp.ir.program import Program, Require, Undefined, walk
from diffy_svcomp.ir.runs import Ending, Feed, Feeds, Run
from diffy_svcomp.kernel.replay import is_only_run, refutes

ENDLESS = 10**12  # steps
_OTHER_GARBAGE = (0, 0x2B2B2B2B)
_MAX_UNFINISHED = 12
_EXTREME_STEPS = 1000


class Trials:
    """Each method gives a run that reaches the error or is the program's only one, or else None."""

    def __init__(self, program: Program, wrapping: Callable[[], Program]) -> None:
        self.undefined_error: Undecided | None = None  # an error that was reached only through an overflow
        self.undefined: Require | None = None  # the first undefined behaviour that a suspected run met
        self._interpreter = Interpreter(program)
        self._program, self._wrapping = program, wrapping
        self._samples = samples(program)
        self._unfinished: list[Feeds] = []
        self._long_suspects: list[Feeds] = []

    def sample(self, runs: int, steps: int, deadline: Deadline) -> Run | None:
        """The next samples, until they have used about twice `steps` in all."""
        return self._first_decisive(islice(self._samples, runs), steps, 2 * steps, deadline)

    def suspect(self, suspects: Iterable[Feeds], steps: int, deadline: Deadline) -> Run | None:
        """Inputs that a model suggests. Those that run too long are the first to be resumed."""
        waiting, self._unfinished = self._unfinished, []
        try:
            return self._first_decisive(suspects, steps, steps // 2, deadline, suspected=True)
        finally:
            self._long_suspects += self._unfinished[:2]
            self._unfinished = self._unfinished[:2] + waiting

    def finish_suspect(self, deadline: Deadline) -> Run | None:
        """The first suspect that ran too long, for as long as it takes."""
        return self._first_decisive(self._long_suspects[:1], ENDLESS, ENDLESS, deadline)

    def resume(self, steps: int, deadline: Deadline) -> Run | None:
        """Run again, for longer, what ran out of steps. Whatever gets no turn is first the next time."""
        waiting, self._unfinished = iter(self._unfinished), []
        try:
            return self._first_decisive(waiting, steps, _MAX_UNFINISHED * (steps + 1), deadline)
        finally:
            self._unfinished[:0] = waiting

    def error_through_overflow(self, deadline: Deadline) -> Undecided | None:
        """A proof leaves out the runs that overflow. Before it is reported, try those most likely to."""
        if any(isinstance(s, Require) and s.kind is Undefined.OVERFLOW for s in walk(self._program.body)):
            for feeds in extremes(self._program):
                if isinstance(last := self._interpreter.run(feeds, _EXTREME_STEPS, deadline).last, Require):
                    self._follow_overflow(feeds, last, _EXTREME_STEPS, deadline)
        return self.undefined_error

    def _first_decisive(
        self, trials: Iterable[Feeds], steps: int, total: int, deadline: Deadline, *, suspected: bool = False
    ) -> Run | None:
        fragile = None
        for feeds in trials:
            run = self._interpreter.run(feeds, steps, deadline)
            if is_only_run(run) or (refutes(run) and self._ignores_garbage(feeds, run, steps, deadline)):
                return run
            if refutes(run):
                fragile = fragile or run
            elif run.ending is Ending.EXHAUSTED and len(self._unfinished) < _MAX_UNFINISHED:
                self._unfinished.append(feeds)
            elif isinstance(run.last, Require):
                self.undefined = self.undefined or (run.last if suspected else None)
                self._follow_overflow(feeds, run.last, steps, deadline)
            total -= run.steps
            if total <= 0 or not deadline.remaining():
                break
        return fragile

    def _ignores_garbage(self, feeds: Feeds, run: Run, steps: int, deadline: Deadline) -> bool:
        """The error does not depend on what uninitialised memory held, as far as two other contents show."""
        sites = {read.statement.site for read in run.uninitialised}
        others = ({**feeds, **dict.fromkeys(sites, Feed((value,)))} for value in _OTHER_GARBAGE if sites)
        return all(refutes(self._interpreter.run(other, steps, deadline)) for other in others)

    def _follow_overflow(self, feeds: Feeds, failed: Require, steps: int, deadline: Deadline) -> None:
        is_first = failed.kind is Undefined.OVERFLOW and self.undefined_error is None
        if is_first and refutes(self._wrapping_interpreter.run(feeds, steps, deadline)):
            reason = f"the error is reached through undefined behaviour: {failed.kind.value}"
            self.undefined_error = Undecided(reason, failed.position)

    @cached_property
    def _wrapping_interpreter(self) -> Interpreter:
        return Interpreter(self._wrapping())
