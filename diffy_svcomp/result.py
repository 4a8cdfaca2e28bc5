"""What a verification gives back."""

from __future__ import annotations

from enum import StrEnum
from pathlib import Path
from typing import NamedTuple


class Verdict(StrEnum):
    TRUE = "true"  # no run that is free of undefined behaviour violates the property
    FALSE = "false"
    UNKNOWN = "unknown"
    ERROR = "error"  # the input is missing or malformed, or the output cannot be written


class Location(NamedTuple):
    """A physical place, counted from 1; 0 where it is not known."""

    file: str
    line: int = 0
    column: int = 0
    function: str = ""
    text: str = ""  # of the line, if it is in the program's own file


class InputValues(NamedTuple):
    """What one call in the program returned, each time that it ran."""

    name: str  # what takes the value, or the call itself
    function: str
    location: Location
    calls: int
    values: tuple[int | float, ...]  # the first hundred; the harness has them all
    is_size: bool  # it ran once, and an array's length or a loop's bound depends on it


class AssumedContent(NamedTuple):
    """Memory that was read before it was written."""

    name: str
    value: int
    location: Location


class BadAccess(NamedTuple):
    """The memory that a violation is about. `subscript` and `length` count elements; None if they do not apply."""

    name: str
    subscript: int | None
    length: int | None
    location: Location


class Counterexample(NamedTuple):
    inputs: tuple[InputValues, ...]
    uninitialised: tuple[AssumedContent, ...]  # the first few
    iterations: int  # tests of loop conditions
    error_function: str  # empty unless its call is the violation
    stack: tuple[Location, ...]  # the violation, then the calls that led to it
    violation: str = ""  # as in the result line, such as "valid-deref"
    detail: str = ""  # such as the kind of undefined behaviour
    access: BadAccess | None = None


class Result(NamedTuple):
    verdict: Verdict
    reason: str = ""  # for unknown and error, with the position if there is one
    location: Location | None = None  # what the reason is about
    program: Path | None = None
    property: str = ""
    data_model: str = ""
    engine: str = ""  # the one that decided
    solver: str = ""
    checked_with: str = ""  # the second solver, if it accepted the proof
    vacuous: bool = False  # true only because no assertion can be reached
    counterexample: Counterexample | None = None
    explanation: str = ""
    warnings: tuple[str, ...] = ()
    files: tuple[Path, ...] = ()  # the witnesses and the harness
    replay_command: str = ""  # for a shell
    seconds: float = 0.0
    solver_seconds: float = 0.0
    queries: int = 0
    undefined_behaviour: tuple[Counterexample, ...] = ()  # for each other kind that was met, the first run
