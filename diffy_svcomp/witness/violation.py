"""Violation witnesses: the inputs of the failing run, then the place of the violation."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from itertools import islice, zip_longest
from typing import NamedTuple

from diffy_svcomp.ir.program import Block, Body, Error, If, Input, InputCall, Loop, Position
from diffy_svcomp.ir.runs import Run
from diffy_svcomp.ir.terms import TRUE
from diffy_svcomp.witness import yaml_format
from diffy_svcomp.witness.folder import GRAPHML, YAML
from diffy_svcomp.witness.graphml import Automaton
from diffy_svcomp.witness.metadata import Metadata, metadata
from diffy_svcomp.witness.subject import Subject, call_indices, literal

_BYTES_FOR_PINS = 900_000
_BYTES_PER_PIN = 450  # without its names


class _Pin(NamedTuple):
    site: int
    call: InputCall
    value: int


def violation_witnesses(subject: Subject, run: Run) -> dict[str, str]:
    error = run.last
    assert isinstance(error, Error)
    about = metadata(subject, [error.function])
    target = next((position for position in (error.position, *error.callers) if not position.file), error.position)
    pins = _pins(subject, run, about)
    content = [*_segments(subject, pins, about), yaml_format.segment(about, "target", target)]
    return {GRAPHML: _automaton(pins, target, about), YAML: yaml_format.document("violation_sequence", about, content)}


def _pins(subject: Subject, run: Run, about: Metadata) -> list[_Pin]:
    """The inputs that fit, in order. Calls that ran rarely, the size among them, get their share first.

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
    ranked = sorted(copies.values(), key=lambda sites: sum(counts[site] for site in sites))
    for done, sites in enumerate(ranked):
        call = calls[sites[0]]
        names = yaml_format.quoted(about.name) + call.closing_parenthesis.function + (call.assigned or call.function)
        cost = _BYTES_PER_PIN + 2 * len(names.encode())
        share = max(room // cost // (len(ranked) - done), int(room > cost))
        indices = sorted(index for site in sites for index in islice(call_indices(run, site), min(share, counts[site])))
        pinned += indices[:share]
        room -= cost * len(indices[:share])
    return [_Pin(run.sites[index], calls[run.sites[index]], run.values[index]) for index in sorted(pinned)]


def _segments(subject: Subject, pins: list[_Pin], about: Metadata) -> Iterator[str]:
    sole_loops = dict(_sole_loops(subject.program.body, ()))
    previous = None
    for (site, call, value), following in zip_longest(pins, pins[1:]):
        # An assumption is met at the next statement, which is too late if another input comes before that.
        if (
            call.assigned is None
            or call.next_statement is None
            or call.initialises
            or (following and call.closing_parenthesis < following.call.closing_parenthesis < call.next_statement)
        ):
            constraint = f"\\result == {literal(value)}"
            yield yaml_format.segment(about, "function_return", call.closing_parenthesis, constraint, "acsl_expression")
        else:
            if site == previous and site in sole_loops:
                # ESBMC takes two assumptions in a row for the same visit.
                yield yaml_format.segment(about, "branching", sole_loops[site], "true")
            constraint = f"{call.assigned} == {literal(value)}"
            yield yaml_format.segment(about, "assumption", call.next_statement, constraint, "c_expression")
        previous = site


def _sole_loops(body: Body, enclosing: tuple[Loop, ...]) -> Iterator[tuple[int, Position]]:
    """The input sites inside just one loop. Between two of their executions, its condition is found true."""
    for statement in body:
        match statement, enclosing:
            case Input(), (loop,) if loop.visible is not None and loop.condition is not TRUE and not loop.position.file:
                yield statement.site, loop.position
            case If(), _:
                yield from _sole_loops(statement.then + statement.otherwise, enclosing)
            case Block(), _:
                yield from _sole_loops(statement.body, enclosing)
            case Loop(), ():
                yield from _sole_loops(statement.body, (statement,))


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
