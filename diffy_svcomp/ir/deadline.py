"""Time limits, checked cooperatively."""

from __future__ import annotations

import time
from typing import NamedTuple


class OutOfTime(Exception):
    """A deadline has passed."""


class Deadline(NamedTuple):
    end: float  # on the monotonic clock

    @staticmethod
    def after(seconds: float) -> Deadline:
        return Deadline(time.monotonic() + seconds)

    def remaining(self) -> float:
        return max(0.0, self.end - time.monotonic())

    def within(self, seconds: float) -> Deadline:
        """This deadline, or `seconds` from now if that is sooner."""
        return Deadline(min(self.end, time.monotonic() + seconds))

    def check(self) -> None:
        if time.monotonic() >= self.end:
            raise OutOfTime
