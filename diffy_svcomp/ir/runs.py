"""The inputs and the outcome of one concrete run."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from enum import Enum
from typing import NamedTuple

from diffy_svcomp.ir.program import Allocate, Input, Loop, Statement
from diffy_svcomp.ir.records import Value


class Feed(NamedTuple):
    """The values that one Input or Allocate site yields. Each is wrapped into the site's range.

    An Input's nth execution, from 0, yields `fixed[(n,)]` if that is given, else
    `pattern[n % len(pattern)] + n * slope`. An uninitialised cell holds `fixed[index]` if that is
    given, else the same formula with n the sum of its index.
    """

    pattern: tuple[int, ...] = (0,)
    slope: int = 0
    fixed: Mapping[tuple[int, ...], int] = {}


Feeds = Mapping[int, Feed]  # by site; a missing site has Feed()


class Ending(Enum):
    FINISHED = "finished"  # at the end, or at an Assume that failed
    ERROR = "error"
    UNDEFINED = "undefined behaviour"
    UNSUPPORTED = "unsupported construct"
    EXHAUSTED = "out of steps, time or memory"


class Uninitialised(NamedTuple):
    """Memory that a run read before writing it, and the content that was assumed."""

    statement: Input | Allocate
    cell: tuple[int, ...]
    value: int


class Entered(Value):
    procedure: str


class Returned(Value):
    procedure: str


Point = Loop | Entered | Returned  # where a run can be watched; a Loop stands for its head


class Run(NamedTuple):
    ending: Ending
    last: Statement | None  # the Error, Require, Unsupported or Assume that ended the run
    steps: int  # loop iterations and calls, to within the interpreter's accounting
    sites: Sequence[int]  # the site of each input call, in order
    values: Sequence[int]  # the value of each input call
    uninitialised: Sequence[Uninitialised]  # empty only if none was read; cut off after the first few
