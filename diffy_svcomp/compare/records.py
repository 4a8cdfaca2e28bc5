"""The result of one task under one setting."""

from __future__ import annotations

from enum import StrEnum
from typing import NamedTuple


class Status(StrEnum):
    TRUE = "true"
    FALSE = "false"
    UNKNOWN = "unknown"
    ERROR = "error"  # the verifier refused the input
    CRASH = "crash"  # it failed, or a signal stopped it
    OVERRUN = "overrun"  # it was killed, well after its time limit


VERDICTS = (Status.TRUE, Status.FALSE)
FAULTS = (Status.ERROR, Status.CRASH, Status.OVERRUN)
_POINTS_IF_CORRECT = {Status.TRUE: 2, Status.FALSE: 1}
_POINTS_IF_WRONG = {Status.TRUE: -32, Status.FALSE: -16}


class Setting(NamedTuple):
    solver: str
    engine: str

    def __str__(self) -> str:
        return f"{self.solver}/{self.engine}"


class Record(NamedTuple):
    """Its fields are those of a line in the results file, and the columns of the CSV file."""

    task: str
    solver: str
    engine: str
    expected: Status | None
    status: Status
    seconds: float
    cpu_seconds: float
    megabytes: float
    queries: int
    decided_by: str
    reason: str

    @property
    def setting(self) -> Setting:
        return Setting(self.solver, self.engine)

    @property
    def wrong(self) -> bool:
        return self.status in VERDICTS and self.expected not in (None, self.status)

    @property
    def solved(self) -> bool:
        """It has a verdict, which the task does not contradict."""
        return self.status in VERDICTS and not self.wrong

    @property
    def points(self) -> int:
        """The competition's, without the validation of witnesses."""
        if self.wrong:
            return _POINTS_IF_WRONG[self.status]
        return self.possible_points if self.solved else 0

    @property
    def possible_points(self) -> int:
        return _POINTS_IF_CORRECT[self.expected] if self.expected else 0
