"""The user's time limit, and budgets of work within it. Both are checked cooperatively.

Work is counted, never timed, so a budget ends at the same point however busy the machine is. Its unit
is what an idle core does in about a second. Building a term, asking a solver and checking a deadline
count by themselves; whatever else takes long calls `spend`.
"""

from __future__ import annotations

import math
import threading
import time
from typing import NamedTuple

_TICKS_PER_UNIT = 1_000_000  # whole numbers, so that no sum depends on the work that came before
TICKS_PER_TERM = 7
_TICKS_PER_CHECK = 10


class OutOfTime(Exception):
    """The time limit has passed, or a budget is spent."""


class _WorkClock(threading.local):
    """Like a clock it only advances, and only differences have a meaning. Each thread has its own."""

    ticks = 0


work_clock = _WorkClock()


def spend(work: float) -> None:
    work_clock.ticks += math.ceil(work * _TICKS_PER_UNIT)


def work_done() -> float:
    return work_clock.ticks / _TICKS_PER_UNIT


class Deadline(NamedTuple):
    end: float  # on the monotonic clock
    seconds: float = math.inf  # the time limit as the user gave it
    last_tick: float = math.inf  # on this thread's work clock

    @staticmethod
    def after(seconds: float) -> Deadline:
        return Deadline(time.monotonic() + seconds, seconds)

    def within(self, work: float) -> Deadline:
        """This deadline, or the end of so much work from now if that is sooner."""
        if work == math.inf:
            return self
        return self._replace(last_tick=min(self.last_tick, work_clock.ticks + int(work * _TICKS_PER_UNIT)))

    def remaining(self) -> float:
        """The work that is left: infinite without a budget, and none after the time limit."""
        return max(0.0, self.last_tick - work_clock.ticks) / _TICKS_PER_UNIT if self.seconds_left() else 0.0

    def seconds_left(self) -> float:
        """For waiting. A choice that depends on it is not repeatable."""
        return max(0.0, self.end - time.monotonic())

    def check(self) -> None:
        work_clock.ticks += _TICKS_PER_CHECK
        if work_clock.ticks >= self.last_tick or time.monotonic() >= self.end:
            raise OutOfTime
