"""Violation witnesses: the inputs of the failing run, then the place of the violation."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from itertools import islice, zip_longest
from typing import NamedTuple

from diffy_svcomp.frontend.source_loops import Filling, source_loops
from diffy_svcomp.ir.program import Assign, Error, Input, InputCall, Loop, Position, Require, Store, terms_of, walk
from diffy_svcomp.ir.runs import Run
from diffy_svcomp.witness import yaml_format
from diffy_svcomp.witness.folder import GRAPHML, YAML
from diffy_svcomp.witness.graphml import Automaton
from diffy_svcomp.witness.metadata import Metadata, metadata
from diffy_svcomp.witness.steering import input_loops, iterations, nameable_loops
from diffy_svcomp.witness.subject import Subject, call_indices, literal

_BYTES_FOR_PINS = 750_000  # the rest of a megabyte is for the iterations
_BYTES_PER_PIN = 350  # without its names


class _Pin(NamedTuple):
    number: int  # among the run's inputs
    call: InputCall
    value: int


def violation_witnesses(subject: Subject, run: Run) -> dict[str, str]:
    error = run.last
    assert isinstance(error, Error)
    about = metadata(subject, [error.function])
    target = next((position for position in (error.position, *error.callers) if not position.file), error.position)
    pins = _pins(subject, run, about)
    content = [*_segments(subject, run, pins, about), yaml_format.segment(about, "target", target)]
    return {GRAPHML: _automaton(pins, target, about), YAML: yaml_format.document("violation_sequence", about, content)}


def _pins(subject: Subject, run: Run, about: Metadata) -> list[_Pin]:
    """The inputs that are used and fit, in order. Calls that ran rarely, the size among them, get their share first.

    A validator matches a waypoint the next time that it comes by the place. So of each call in the
    source, whichever inlined copy runs, only the first executions can be pinned.
    """
    counts = Counter(run.sites)
    calls = {site: call for site in counts if (call := subject.inputs[site].call) is not None}
    copies: dict[Position, list[int]] = {}
    for site, call in calls.items():
        if not call.closing_parenthesis.file:
            copies.setdefault(call.closing_parenthesis, []).append(site)
    room = _BYTES_FOR_PINS
    pinned: list[int] = []
    used = {name for statement in walk(subject.program.body) for term in terms_of(statement) for name in term.symbols}
    mattering = [sites for sites in copies.values() if any(subject.inputs[site].target in used for site in sites)]
    ranked = sorted(mattering, key=lambda sites: sum(counts[site] for site in sites))
    for done, sites in enumerate(ranked):
        call = calls[sites[0]]
        names = yaml_format.quoted(about.name) + call.closing_parenthesis.function + (call.assigned or call.function)
        cost = _BYTES_PER_PIN + 2 * len(names.encode())
        share = max(room // cost // (len(ranked) - done), int(room > cost))
        indices = sorted(index for site in sites for index in islice(call_indices(run, site), min(share, counts[site])))
        pinned += indices[:share]
        room -= cost * len(indices[:share])
    return [_Pin(index, calls[run.sites[index]], run.values[index]) for index in sorted(pinned)]


def _segments(subject: Subject, run: Run, pins: list[_Pin], about: Metadata) -> list[str]:
    """The segments before the target. An iteration that starts after n inputs precedes the input of number n."""
    numbered = {pin.number: _pinning(pin, following, about) for pin, following in zip_longest(pins, pins[1:])}
    plain, fillings = source_loops(subject.unit)
    nameable = nameable_loops(subject.program, plain)
    for site, filling in _filled_arrays(input_loops(subject.program, nameable), fillings):
        cells = [pin for pin in pins if run.sites[pin.number] == site]
        if cells and len(cells) == run.sites.count(site):
            indexed = enumerate(cells, filling.first_index)
            contents = " && ".join(f"{filling.array}[{index}] == {literal(pin.value)}" for index, pin in indexed)
            after = yaml_format.segment(about, "assumption", filling.next_statement, contents, "c_expression")
            numbered |= {pin.number: "" for pin in cells} | {cells[-1].number: after}
    for number, loops in iterations(subject.program, run, nameable).items():
        branchings = "".join(yaml_format.segment(about, "branching", loop, "true") for loop in loops)
        numbered[number] = branchings + numbered.get(number, "")
    return [numbered[number] for number in sorted(numbered)]


def _filled_arrays(reading: list[Loop], fillings: list[Filling]) -> Iterator[tuple[int, Filling]]:
    """The input sites whose values are all still in their array when the loop ends."""
    loops = {loop.position: loop for loop in reading}
    for filling in fillings:
        body = loops[filling.loop].body if filling.loop in loops else ()
        reads = [statement for statement in body if isinstance(statement, Input)]
        arrays = [statement.target for statement in body if isinstance(statement, Store)]
        is_plain = all(isinstance(statement, Input | Store | Require | Assign) for statement in body)
        call = reads[-1].call if reads and is_plain and len(set(arrays)) == len(arrays) else None
        if call and call.assigned and call.assigned.startswith(f"{filling.array}["):
            yield reads[-1].site, filling


def _pinning(pin: _Pin, following: _Pin | None, about: Metadata) -> str:
    call, value = pin.call, literal(pin.value)
    # An assumption is met at the next statement, which is too late if another input comes before that.
    if (
        call.assigned is None
        or call.next_statement is None
        or call.initialises
        or (following and call.closing_parenthesis < following.call.closing_parenthesis < call.next_statement)
    ):
        constraint = f"\\result == {value}"
        return yaml_format.segment(about, "function_return", call.closing_parenthesis, constraint, "acsl_expression")
    return yaml_format.segment(about, "assumption", call.next_statement, f"{call.assigned} == {value}", "c_expression")


def _automaton(pins: list[_Pin], target: Position, about: Metadata) -> str:
    automaton = Automaton("violation_witness", about)
    state = automaton.entry
    for _, call, value in pins:
        following = automaton.node({})
        data: dict[str, str | int] = {
            "startline": call.closing_parenthesis.line,
            "assumption": f"\\result == {literal(value)};",
            "assumption.scope": call.closing_parenthesis.function,
            "assumption.resultfunction": call.function,
        }
        automaton.edge(state, following, data)
        state = following
    automaton.edge(state, automaton.node({"violation": True}), {"startline": target.line})
    return automaton.text()
