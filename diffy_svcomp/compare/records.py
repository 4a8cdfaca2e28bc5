"""The result of one task under one setting."""

from __future__ import annotations

import re
from enum import StrEnum
from typing import NamedTuple


class Status(StrEnum):
    TRUE = "true"
    FALSE = "false"
    UNKNOWN = "unknown"
    ERROR = "error"  # the verifier refused the input
    CRASH = "crash"  # it or its solver failed or ran out of memory, or a signal stopped it
    OVERRUN = "overrun"  # it was killed, well after its time limit


VERDICTS = (Status.TRUE, Status.FALSE)
FAULTS = (Status.ERROR, Status.CRASH, Status.OVERRUN)
_POINTS_IF_CORRECT = {Status.TRUE: 2, Status.FALSE: 1}
_POINTS_IF_WRONG = {Status.TRUE: -32, Status.FALSE: -16}
# How the reason starts where the verifier calls a fault unknown. The word that varies is a solver's name.
_CRASH = re.compile(
    r"internal error|stopped by|out of memory"
    r"|\w+ (crashed|exited|closed its output|printed|gave no answer|could not be started|ran out of memory)"
)


def tells_of_crash(reason: str) -> bool:
    return _CRASH.match(reason) is not None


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
    solver_version: str = ""
    expected_violation: str = ""  # the part of memory safety, if the task names one
    violation: str = ""

    @property
    def setting(self) -> Setting:
        return Setting(self.solver, self.engine)

    @property
    def wrong(self) -> bool:
        return self.status in VERDICTS and self.expected not in (None, self.status)

    @property
    def misnamed(self) -> bool:
        """It is rightly false, but for another part of memory safety. That scores as unknown."""
        return self.status is Status.FALSE and self.expected_violation not in ("", self.violation)

    @property
    def solved(self) -> bool:
        """It has a verdict, which the task does not contradict."""
        return self.status in VERDICTS and not self.wrong and not self.misnamed

    @property
    def points(self) -> int:
        """The competition's, without the validation of witnesses."""
        if self.wrong:
            return _POINTS_IF_WRONG[self.status]
        return self.possible_points if self.solved else 0

    @property
    def possible_points(self) -> int:
        return _POINTS_IF_CORRECT[self.expected] if self.expected else 0
