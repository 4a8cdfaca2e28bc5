"""A failing run as a GraphML automaton: a path of its inputs, with a cycle wherever they repeat."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Container, Iterator, Sequence
from itertools import count, cycle, islice
from typing import NamedTuple

from diffy_svcomp.ir.program import Error, Loop, Position, statements, walk
from diffy_svcomp.ir.runs import Run
from diffy_svcomp.witness.graphml import Automaton, Data
from diffy_svcomp.witness.metadata import Metadata
from diffy_svcomp.witness.progressions import stretches
from diffy_svcomp.witness.readings import MAX_BYTES, Reading
from diffy_svcomp.witness.spelling import number, result_equation
from diffy_svcomp.witness.subject import Subject

_MAX_EDGES = MAX_BYTES // 350

Guard = tuple[str, int, str]  # all that an edge can tell calls apart by: the file, the line and the function


class _Pin(NamedTuple):
    reading: int  # its index
    value: int


def violation_automaton(
    subject: Subject, run: Run, readings: Sequence[Reading], target: Position, about: Metadata
) -> tuple[str, list[str]]:
    """The text, and what it lacks."""
    readings = [reading for reading in readings if subject.is_in_task(reading.closing_parenthesis)]
    guards = [(*_line(subject, reading.closing_parenthesis), reading.function) for reading in readings]
    pins = _pins(run, readings, guards)

    def data(pin: _Pin) -> Data:
        function, closing, kind, *_ = readings[pin.reading]
        constraint = {
            "assumption": f"{result_equation(number(kind, pin.value))};",
            "assumption.scope": closing.function,
        }
        return _place(subject, closing) | constraint | {"assumption.resultfunction": function}

    automaton, gaps = Automaton("violation_witness", about), []
    ends = [automaton.entry]  # the nodes that the next edge leaves
    for part, repeats in _parts(pins, guards, _near_errors(subject, readings)):
        if automaton.size + len(part) > _MAX_EDGES:
            part, repeats = part[: max(0, _MAX_EDGES - automaton.size)], False
            gaps = [f"only the first inputs are pinned, by the limit of {MAX_BYTES:,} bytes"]
        nodes = [automaton.node({}) for _ in part]
        for node, pin in zip(nodes, part, strict=True):
            for end in ends:
                automaton.edge(end, node, data(pin))
            ends = [node]
        if repeats:
            automaton.edge(nodes[-1], nodes[0], data(part[0]))
            ends = nodes
    violation = automaton.node({"violation": True})
    for end in ends:
        automaton.edge(end, violation, _place(subject, target))
    return automaton.text(), gaps


def _line(subject: Subject, position: Position) -> tuple[str, int]:
    return subject.file(position), position.line


def _place(subject: Subject, position: Position) -> Data:
    return {"startline": position.line} | ({"originfilename": subject.file(position)} if position.file else {})


def _pins(run: Run, readings: Sequence[Reading], guards: Sequence[Guard]) -> list[_Pin]:
    """Each input that is relevant, or that an edge for a later one would match."""
    last: dict[Guard, int] = defaultdict(lambda: -1)
    for reading, guard in zip(readings, guards, strict=True):
        if reading.needed:
            last[guard] = max(last[guard], reading.numbers[reading.needed - 1])
    numbered = sorted(
        (n, index) for index, reading in enumerate(readings) for n in reading.numbers if n <= last[guards[index]]
    )
    return [_Pin(index, run.values[n]) for n, index in numbered]


def _near_errors(subject: Subject, readings: Sequence[Reading]) -> set[int]:
    """The readings between which a run may pass an error's line, and so take the last edge too early."""
    program = subject.lowered
    bodies = [statement.body for statement in statements(program) if isinstance(statement, Loop)]
    bodies = [body for body in bodies if program.procedures or any(isinstance(each, Error) for each in walk(body))]
    bodies += (procedure.body for procedure in program.procedures.values())
    calls = (getattr(statement, "call", None) for body in bodies for statement in walk(body))
    closings = {call.closing_parenthesis for call in calls if call}
    return {index for index, reading in enumerate(readings) if reading.closing_parenthesis in closings}


def _parts(
    pins: Sequence[_Pin], guards: Sequence[Guard], near_errors: Container[int]
) -> Iterator[tuple[Sequence[_Pin], bool]]:
    """Paths, and cycles that the next edge cannot leave before their time."""
    codes: dict[_Pin, int] = defaultdict(count().__next__)
    start = 0
    for length, period, steps in stretches(list(map(codes.__getitem__, pins)), -1):
        lap, end = pins[start : start + len(period)], start + length
        if end < len(pins):
            is_distinct = guards[pins[end].reading] not in {guards[pin.reading] for pin in lap}
        else:
            is_distinct = not any(pin.reading in near_errors for pin in lap)
        if steps and not any(steps) and is_distinct:
            yield list(islice(cycle(lap), max(2, len(lap)))), True  # the format has no edge from a node to itself
        else:
            yield pins[start:end], False
        start = end
