"""The waypoints that hold a validator to a run's inputs."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from diffy_svcomp.ir.machine import MAX_REPORTED
from diffy_svcomp.ir.program import Loop, Position
from diffy_svcomp.ir.runs import Run
from diffy_svcomp.witness.landmarks import Blank, Filling
from diffy_svcomp.witness.readings import LIBRARY_INPUT, MAX_BYTES, Reading, shares, shown_function
from diffy_svcomp.witness.spelling import equation, number, result_equation
from diffy_svcomp.witness.subject import Subject
from diffy_svcomp.witness.trace import Event
from diffy_svcomp.witness.yaml_format import Kind, Waypoint

_BYTES_FOR_THE_REST = 1_000_000
_BYTES_PER_WAYPOINT, _BYTES_PER_CELL = 280, 45  # without the names
_WIDEST_CONJUNCTION = 50  # longer ones are nested, so that no parser recurses deeply

Time = tuple[int, int]  # the inputs that were read before, and then the order among waypoints that share those
Timed = tuple[Time, Waypoint]


class Course(NamedTuple):
    waypoints: Sequence[Waypoint]
    gaps: Sequence[str]  # what the run depends on and the waypoints do not state


def course(
    subject: Subject,
    run: Run,
    readings: Sequence[Reading],
    relevant: Sequence[int],
    fillings: Sequence[Filling],
    others: Sequence[Timed],
) -> Course:
    """`fillings` are loops that the run went through once, to their end. `others` are waypoints to merge in."""
    filling_of = {closing: filling for filling in fillings for closing in filling.arrays}
    readings = [reading for reading in readings if reading.needed]
    granted = _granted(subject, readings, filling_of)
    fixed, singly = list(others), []
    cells: dict[Position, list[str]] = defaultdict(list)
    ends: dict[Position, int] = defaultdict(int)
    for reading, count in zip(readings, granted, strict=True):
        if filling := filling_of.get(reading.closing_parenthesis):
            array, place = filling.arrays[reading.closing_parenthesis], filling.next_statement
            indexed = enumerate(reading.numbers[:count], filling.first_index)
            cells[place] += (
                equation(f"{array}[{index}]", number(reading.kind, run.values[n]))
                for index, n in indexed
                if relevant[n]
            )
            ends[place] = max(ends[place], reading.numbers[-1] + 1)
        elif count:
            singly.append(reading._replace(needed=count))
    fixed += (((ends[place], 0), Waypoint(Kind.ASSUMPTION, place, _all_of(cells[place]))) for place in cells)

    # Two assumptions in a row at one place may be checked on the same visit.
    waypoints = _merged(subject, run, singly, fixed, crowded=set())
    crowded = {a.position for a, b in pairwise(waypoints) if a.kind is Kind.ASSUMPTION and a[:2] == b[:2]}
    if crowded:
        waypoints = _merged(subject, run, singly, fixed, crowded)
    unnamed = [reading for reading in singly if _placement(subject, reading, crowded) is None]
    gaps = list(dict.fromkeys(f"{_call(subject, each)} is not pinned: no waypoint can name it" for each in unnamed))
    gaps += (
        f"{_call(subject, reading)} is pinned {count:,} times of {reading.needed:,}, to stay in {MAX_BYTES:,} bytes"
        for reading, count in zip(readings, granted, strict=True)
        if count < reading.needed
    )
    return Course(waypoints, gaps)


def _call(subject: Subject, reading: Reading) -> str:
    closing = reading.closing_parenthesis
    if reading.function == LIBRARY_INPUT:
        return f"the input of {shown_function(reading.function, closing)}()"
    return f"the input at {subject.file(closing)}:{closing.line}"


def _granted(subject: Subject, readings: Sequence[Reading], filling_of: Mapping[Position, Filling]) -> list[int]:
    costs = []
    for reading in readings:
        closing = reading.closing_parenthesis
        delivery = subject.landmarks.deliveries.get(closing)
        lvalue = delivery.lvalue if delivery else ""
        names = lvalue if closing in filling_of else lvalue + closing.function + subject.file(closing).split("/")[-1]
        costs.append(
            (_BYTES_PER_CELL if closing in filling_of else _BYTES_PER_WAYPOINT) + len(names.encode(errors="replace"))
        )
    return shares([reading.needed for reading in readings], costs, MAX_BYTES - _BYTES_FOR_THE_REST)


def _placement(subject: Subject, reading: Reading, crowded: set[Position]) -> tuple[Position, str | None] | None:
    """Where to pin it: at a statement with an lvalue, or at the call. ESBMC follows the latter only in declarations."""
    closing = reading.closing_parenthesis
    at_call = (closing, None) if subject.shows(closing, ")") else None
    delivery = subject.landmarks.deliveries.get(closing)
    if not delivery or not (place := delivery.next_statement) or place in crowded or not subject.is_in_task(place):
        return at_call
    return at_call if at_call and delivery.initialises else (place, delivery.lvalue)


def _merged(
    subject: Subject, run: Run, readings: Sequence[Reading], fixed: Sequence[Timed], crowded: set[Position]
) -> list[Waypoint]:
    timed = list(fixed)
    for reading in readings:
        if placement := _placement(subject, reading, crowded):
            place, lvalue = placement
            numbers = reading.numbers[: reading.needed]
            pins = {}
            for value in {run.values[n] for n in numbers}:
                meant = number(reading.kind, value)
                text = equation(lvalue, meant) if lvalue else result_equation(meant)
                pins[value] = Waypoint(Kind.ASSUMPTION if lvalue else Kind.FUNCTION_RETURN, place, text)
            timed += (((n + 1, -1), pins[run.values[n]]) for n in numbers)
    return [waypoint for _, waypoint in sorted(timed, key=lambda pair: pair[0])]


def _all_of(conditions: Sequence[str]) -> str:
    while len(conditions) > _WIDEST_CONJUNCTION:
        starts = range(0, len(conditions), _WIDEST_CONJUNCTION)
        conditions = [f"({' && '.join(conditions[start : start + _WIDEST_CONJUNCTION])})" for start in starts]
    return " && ".join(conditions)


def iterations(events: Sequence[Event], loops: Mapping[int, Loop]) -> Iterator[Timed]:
    for order, (site, inputs_before) in enumerate(events, 1):
        if site in loops:
            yield (inputs_before, order), Waypoint(Kind.BRANCHING, loops[site].position, "true")


def assumed_content(run: Run, events: Sequence[Event], blanks: Mapping[int, Blank]) -> tuple[list[Timed], bool]:
    """What uninitialised memory held, stated where it was made, if that was once. Also whether that is all of it."""
    visits = Counter(blanks[event.site] for event in events if event.site in blanks)
    times = {site: (inputs_before, order) for order, (site, inputs_before) in enumerate(events, 1)}
    stated: dict[Position, list[str]] = defaultdict(list)
    when: dict[Position, Time] = {}
    for statement, cell, value in run.uninitialised:
        blank = blanks.get(statement.site)
        if blank and visits[blank] == 1 and statement.site in times and len(cell) == blank.rank:
            lvalue = blank.name + "".join(f"[{index}]" for index in cell)
            stated[blank.next_statement].append(equation(lvalue, number(blank.element, value)))
            when[blank.next_statement] = times[statement.site]
    waypoints = [(when[place], Waypoint(Kind.ASSUMPTION, place, _all_of(stated[place]))) for place in stated]
    return waypoints, sum(map(len, stated.values())) == len(run.uninitialised) < MAX_REPORTED
