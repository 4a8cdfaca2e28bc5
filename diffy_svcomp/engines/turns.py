"""How a table of attempts is followed: each row in turn, and then again, with more work, those that ran out."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from enum import Enum, auto
from typing import NamedTuple

from diffy_svcomp.engines.attempts import Attempts, Decision
from diffy_svcomp.engines.outcome import Engine
from diffy_svcomp.ir.deadline import Deadline, OutOfTime
from diffy_svcomp.ir.terms import TermTooLarge
from diffy_svcomp.kernel.certificates import Malformed

_GROWTH = 4
_MAX_HUNT_SHARE = 1 / 8  # of the time limit as it was given, for a budget that has grown


class Aim(Enum):
    """What an attempt is for, which decides how long it is kept up."""

    PROOF = auto()  # until it ends by itself, or a run shows that there can be no proof
    LEAD = auto()  # a bug of which there is evidence: until it ends by itself
    HUNT = auto()  # a bug of which there is none. That search has no end, so its budget stops growing


class Row(NamedTuple):
    engines: frozenset[Engine]  # the choices of `--engine` under which it runs
    aim: Aim
    attempt: Callable[[Attempts, Deadline], Decision]
    work: float  # its first budget


class Turns:
    """A proof that is listed twice has its second turn there, if it needs one, and not after all other rows."""

    def __init__(self, rows: Sequence[Row]) -> None:
        self.pending = list(enumerate(rows))  # each with its place in the order of all turns
        self._length = len(rows)

    def take(self, attempts: Attempts, deadline: Deadline) -> Decision:
        place, row = self.pending.pop(0)
        if row.aim is Aim.PROOF and attempts.is_unprovable():
            return None
        budget = deadline.within(row.work if self.pending or row.aim is Aim.HUNT else math.inf)
        try:
            if decision := row.attempt(attempts, budget):
                return decision
        except (OutOfTime, TermTooLarge, RecursionError, Malformed):
            pass
        others = [turn for turn in self.pending if turn[1].attempt is not row.attempt]
        if budget.remaining() and row.aim is Aim.PROOF:
            self.pending = others
        elif not budget.remaining() and len(others) == len(self.pending):
            again = row._replace(work=row.work * _GROWTH)
            if row.aim is not Aim.HUNT or again.work <= deadline.seconds * _MAX_HUNT_SHARE:
                self.pending.append((place + self._length, again))
        return None
