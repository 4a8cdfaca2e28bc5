"""The inputs of a run, by the call in the source that read them."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import compress
from typing import NamedTuple

from diffy_svcomp.frontend.semantics.ctype import CType
from diffy_svcomp.ir.program import Position
from diffy_svcomp.ir.runs import Run
from diffy_svcomp.witness.subject import Subject

LIBRARY_INPUT = "__diffy_input"  # what the C library reads its inputs with
MAX_BYTES = 64_000_000  # of each witness


class Reading(NamedTuple):
    """A validator matches a waypoint the next time that it comes by the place, whichever inlined copy runs."""

    function: str
    closing_parenthesis: Position
    kind: CType | None  # of the result
    numbers: Sequence[int]  # of its executions, among the run's inputs
    needed: int  # how many of them there are up to the last one that is relevant


def readings(subject: Subject, run: Run, relevant: Sequence[int]) -> list[Reading]:
    calls = {site: call for site in dict.fromkeys(run.sites) if (call := subject.inputs[site].call)}
    numbers: dict[tuple[str, Position], list[int]] = {}
    by_site = {site: numbers.setdefault((call.function, call.closing_parenthesis), []) for site, call in calls.items()}
    for number, site in enumerate(run.sites):
        by_site[site].append(number)
    return [
        Reading(function, closing, result_type(subject, function), executions, _needed(executions, relevant))
        for (function, closing), executions in numbers.items()
    ]


def result_type(subject: Subject, function: str) -> CType | None:
    declared = subject.source.program.externals.get(function)
    return declared and declared.result


def _needed(numbers: Sequence[int], relevant: Sequence[int]) -> int:
    return next(compress(range(len(numbers), 0, -1), map(relevant.__getitem__, reversed(numbers))), 0)


def shares(wishes: Sequence[int], costs: Sequence[int], room: int) -> list[int]:
    """How many pins each call gets. Those that need few, the size among them, are served first."""
    granted = [0] * len(wishes)
    for served, index in enumerate(sorted(range(len(wishes)), key=wishes.__getitem__)):
        granted[index] = min(wishes[index], room // costs[index] // (len(wishes) - served))
        room -= granted[index] * costs[index]
    return granted


def shown_function(function: str, closing_parenthesis: Position) -> str:
    """For an input of the library, the function that the user called. Only scanf reads through helpers."""
    if function != LIBRARY_INPUT:
        return function
    return "scanf" if "scan" in closing_parenthesis.function else closing_parenthesis.function
