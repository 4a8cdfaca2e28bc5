"""Concrete runs of the original program, and what they have shown so far."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from itertools import chain, islice
from typing import TYPE_CHECKING, NamedTuple

from diffy_svcomp.engines.bounded.runner import Runner
from diffy_svcomp.engines.bounded.sampling import extremes, regular_samples, size_sweep
from diffy_svcomp.engines.outcome import Undecided
from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.ir.program import Position, Program, Require, Undefined, Unsupported, statements
from diffy_svcomp.ir.runs import Ending, Feed, Feeds, Run
from diffy_svcomp.kernel.replay import is_only_run, refutes

if TYPE_CHECKING:
    from diffy_svcomp.engines.bounded.exploration import Exploration

_OTHER_GARBAGE = (0, 0x2B2B2B2B)
_MAX_UNFINISHED = 12
_MAX_INCIDENTS = 8
_FIRST_RUNS, _FIRST_STEPS = 22, 1500
_EXTREME_STEPS, _BRIEF_STEPS = 1000, 50

Incidents = dict[tuple[Undefined, Position], Feeds]  # the first run to each undefined behaviour


class Trial(NamedTuple):
    feeds: Feeds
    run: Run


class Trials:
    """Each method gives a run that reaches the error or is the program's only one, or else None."""

    def __init__(self, program: Program, wrapping: Callable[[], Program] | None) -> None:
        """`wrapping` gives the program in which signed overflow wraps. Without it, no run is followed past one."""
        self.undefined_error: Undecided | None = None  # an error that was reached only through an overflow
        self.undefined: Require | None = None  # the first undefined behaviour that a suspected run met
        self.unsupported: Unsupported | None = None  # the first construct that stopped a run
        self.incidents: Incidents = {}
        self._runner, self._compiled = Runner(program), program
        self._program, self._wrapping = program, wrapping
        self.longest: float = 0  # the steps of the longest run; infinite once one was cut short
        self._regular, self._sweep = regular_samples(program), size_sweep(program)
        self._exploration: Exploration | None = None
        self._has_sampled = False
        self._was_cut_short = False  # the last run
        self._unfinished: list[Feeds] = []
        self._long_suspects: list[Feeds] = []

    def go_on_with(self, simplified: Program) -> Trials:
        """It takes the same feeds to the same ends. It is compiled only when a search needs it: most proofs do not."""
        self._program, self._sweep = simplified, size_sweep(simplified)
        return self

    def sample(self, deadline: Deadline) -> Trial | None:
        """The first few regular samples, unless they have been run."""
        if self._has_sampled:
            return None
        self._has_sampled = True
        return self._first_decisive(islice(self._regular, _FIRST_RUNS), _FIRST_STEPS, 2 * _FIRST_STEPS, deadline)

    def explore(self, runs: int, steps: int, deadline: Deadline) -> Trial | None:
        """The rest of those, and then random ones, until they have used about ten times `steps` in all."""
        from diffy_svcomp.engines.bounded.exploration import Exploration

        if self._exploration is None:
            self._exploration = Exploration(self._program)
            if self.longest == math.inf and (found := self._brief_extremes(deadline)):
                return found
        return self._first_decisive(islice(chain(self._regular, self._exploration), runs), steps, 10 * steps, deadline)

    def sweep(self, steps: int, deadline: Deadline) -> Trial | None:
        """Ever larger sizes, until a run takes more than `steps`. The next sweep starts with that one."""

        def affordable() -> Iterator[Feeds]:
            for feeds in self._sweep:
                yield feeds
                if self._was_cut_short:
                    self._sweep = chain((feeds,), self._sweep)
                    return

        return self._first_decisive(affordable(), steps, math.inf, deadline)

    def suspect(self, suspects: Iterable[Feeds], steps: int, deadline: Deadline) -> Trial | None:
        """Inputs that a model suggests. Those that run too long are the first to be resumed."""
        waiting, self._unfinished = self._unfinished, []
        try:
            return self._first_decisive(suspects, steps, steps // 2, deadline, suspected=True)
        finally:
            self._long_suspects += self._unfinished[:2]
            self._unfinished = self._unfinished[:2] + waiting

    def finish_suspect(self, deadline: Deadline) -> Trial | None:
        """The first suspect that ran too long, for as long as it takes."""
        return self._first_decisive(self._long_suspects[:1], math.inf, math.inf, deadline)

    def resume(self, steps: float, deadline: Deadline) -> Trial | None:
        """Run again, for longer, what ran out of steps. Whatever gets no turn is first the next time."""
        waiting, self._unfinished = iter(self._unfinished), []
        try:
            return self._first_decisive(waiting, steps, math.inf, deadline)
        finally:
            self._unfinished[:0] = waiting

    def forget_unfinished(self) -> None:
        self._unfinished, self._long_suspects = [], []

    def error_through_overflow(self, deadline: Deadline) -> Undecided | None:
        """A proof leaves out the runs that overflow. Before it is reported, try those most likely to."""
        if any(isinstance(s, Require) and s.kind is Undefined.OVERFLOW for s in statements(self._program)):
            for feeds in extremes(self._program):
                self._note(feeds, self._runner.run(feeds, _EXTREME_STEPS, deadline), _EXTREME_STEPS, deadline)
        return self.undefined_error

    def _brief_extremes(self, deadline: Deadline) -> Trial | None:
        """Where small runs use up all steps, the extremes would never get a turn. What they break, they break early."""
        waiting, self._unfinished = self._unfinished, []
        try:
            return self._first_decisive(extremes(self._program), _BRIEF_STEPS, math.inf, deadline)
        finally:
            self._unfinished = waiting

    def _first_decisive(
        self, trials: Iterable[Feeds], steps: float, total: float, deadline: Deadline, *, suspected: bool = False
    ) -> Trial | None:
        if self._compiled is not self._program:
            self._runner, self._compiled = Runner(self._program), self._program
        fragile = None
        for feeds in trials:
            run = self._runner.run(feeds, steps, deadline)
            if is_only_run(run) or (refutes(run) and self._ignores_garbage(feeds, run, steps, deadline)):
                return Trial(feeds, run)
            if refutes(run):
                fragile = fragile or Trial(feeds, run)
            elif run.ending is Ending.EXHAUSTED and len(self._unfinished) < _MAX_UNFINISHED:
                self._unfinished.append(feeds)
            elif suspected and isinstance(run.last, Require):
                self.undefined = self.undefined or run.last
            self._note(feeds, run, steps, deadline)
            self._was_cut_short = run.ending is Ending.EXHAUSTED
            self.longest = math.inf if self._was_cut_short else max(self.longest, run.steps)
            if self._exploration:
                self._exploration.note(feeds, run)
            total -= run.steps
            if total <= 0 or not deadline.remaining():
                break
        return fragile

    def _ignores_garbage(self, feeds: Feeds, run: Run, steps: float, deadline: Deadline) -> bool:
        """The error does not depend on what uninitialised memory held, as far as two other contents show."""
        sites = {read.statement.site for read in run.uninitialised}
        others = ({**feeds, **dict.fromkeys(sites, Feed((value,)))} for value in _OTHER_GARBAGE if sites)
        return all(refutes(self._runner.run(other, steps, deadline)) for other in others)

    def _note(self, feeds: Feeds, run: Run, steps: float, deadline: Deadline) -> None:
        match run.last:
            case Unsupported():
                self.unsupported = self.unsupported or run.last
            case Require(kind=kind, position=position):
                if len(self.incidents) < _MAX_INCIDENTS:
                    self.incidents.setdefault((kind, position), feeds)
                is_first = kind is Undefined.OVERFLOW and self.undefined_error is None
                if is_first and self._wrapping_runner and refutes(self._wrapping_runner.run(feeds, steps, deadline)):
                    reason = f"the error is reached through undefined behaviour: {kind.value}"
                    self.undefined_error = Undecided(reason, position)

    @cached_property
    def _wrapping_runner(self) -> Runner | None:
        return Runner(self._wrapping()) if self._wrapping else None
