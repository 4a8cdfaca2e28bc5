"""What following one function leaves behind: its loops, and what must be shown of it."""

from __future__ import annotations

from collections.abc import Mapping
from enum import Enum, auto
from typing import NamedTuple

from diffy_svcomp.annotation.meaning import View
from diffy_svcomp.annotation.memory import Cells, Key, Memory, Place
from diffy_svcomp.annotation.phrases import Phrase
from diffy_svcomp.ir.program import Position
from diffy_svcomp.ir.records import Frozen
from diffy_svcomp.ir.terms import TRUE, Term
from diffy_svcomp.kernel.certificates import Fact


class Role(Enum):
    HEAD = auto()  # of a loop
    ENTRY = auto()  # of a helper that has loops
    EXIT = auto()


class Point(NamedTuple):
    """Where annotations are looked for."""

    role: Role
    position: Position


class Visit(Frozen):
    """The runs that satisfy the guard are at the point."""

    point: Point
    guard: Term
    view: View


class State(NamedTuple):
    """Among what is known, a visit stands for the annotations of its point."""

    memory: Memory
    guard: Term = TRUE
    known: tuple[Fact | Visit, ...] = ()


class Claim(NamedTuple):
    phrase: Phrase
    view: View


class Duty(NamedTuple):
    """To be shown in the state. A visit stands for the annotations of its point."""

    state: State
    goal: Term | Claim | Visit


class Access(NamedTuple):
    state: State
    place: Place
    writes: bool


class Location(NamedTuple):
    """What may be assigned. Its phrase is the contract's, or empty for a single cell."""

    phrase: Phrase
    cells: Cells


class Cycle(NamedTuple):
    """One loop, with what its body tests and accesses on the way from the head to the end."""

    head: Visit
    outer: tuple[Point, ...]
    start: State
    end: State
    frame: Mapping[Key, tuple[Location, ...] | None]  # what it changes; None for any of the key's cells
    tests: tuple[Term, ...]
    accesses: tuple[Access, ...]
