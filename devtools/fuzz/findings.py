"""What the fuzzers check, and what they find."""

from __future__ import annotations

from enum import Enum
from typing import NamedTuple


class Case(NamedTuple):
    name: str
    text: str  # without directives
    lp64: bool = False


class Problem(Enum):
    WRONG_TRUE = "true, but a native run violates the property"
    WRONG_FALSE = "false, but the harness does not reproduce it"
    DISAGREEMENT = "the interpreter and gcc disagree"
    TYPED = "the typed tree and gcc disagree"
    CRASH = "an internal error, or valid C is rejected"
    UNSTABLE = "rewording changes the verdict"
    UNPROVED = "a correct routine is not proved in this style"
    UNINITIALISED = "the interpreter and gcc differ after a read of uninitialised memory"
    # gcc folds some overflows away, and the sanitizers miss accesses that land in another object.
    UNCONFIRMED = "undefined behaviour or a leak that the sanitizers do not see"

    @property
    def is_fault(self) -> bool:
        return self not in (Problem.UNPROVED, Problem.UNINITIALISED, Problem.UNCONFIRMED)


class Finding(NamedTuple):
    problem: Problem
    case: Case
    detail: str
