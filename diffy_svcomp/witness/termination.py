"""Witnesses for termination: transition invariants, or a stem and a cycle."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from diffy_svcomp.engines.termination.outcome import Diverges, Terminates
from diffy_svcomp.ir.build import implies
from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.ir.interpreter import Interpreter
from diffy_svcomp.ir.printer import as_c
from diffy_svcomp.ir.program import Loop, Position, Program, Variable, Violation, statements, walk
from diffy_svcomp.ir.runs import Run
from diffy_svcomp.ir.terms import var
from diffy_svcomp.ir.traversal import substitute
from diffy_svcomp.kernel.termination import Cycle, Rank, falls
from diffy_svcomp.witness import steering, yaml_format
from diffy_svcomp.witness.files import Files
from diffy_svcomp.witness.folder import HARNESS, YAML
from diffy_svcomp.witness.harness import harness
from diffy_svcomp.witness.metadata import metadata
from diffy_svcomp.witness.readings import readings, result_type
from diffy_svcomp.witness.spelling import number, result_equation
from diffy_svcomp.witness.subject import Subject
from diffy_svcomp.witness.trace import untraced
from diffy_svcomp.witness.violation import UNSTATED_CONTENT
from diffy_svcomp.witness.waypoints import course
from diffy_svcomp.witness.yaml_format import Kind, Waypoint

_STEPS_OBSERVED = 2000  # after the stem, to see the inputs settle into a cycle
_MIN_LAPS = 4


class _Lasso(NamedTuple):
    """The inputs of an endless run: those of `run`, and then its last `period` ones for ever."""

    run: Run
    period: int
    is_regular: bool  # if not, the later inputs were seen in no fixed order


def termination_files(subject: Subject, proof: Terminates) -> Files:
    """A transition invariant relates a visit to every earlier one, and a rank only those of one entry to its loop."""
    program, ranks = subject.program, proof.ranks()
    copies = Counter(each.position for each in statements(subject.lowered) if isinstance(each, Loop))
    invariants = {
        loop.position: text
        for loop in steering.outermost_loops(program.body)
        if loop.site in ranks and copies[loop.position] == 1 and subject.shows(loop.position, "for", "while", "do")
        if (text := _descent(loop, ranks[loop.site], program.variables))
    }
    return Files({YAML: yaml_format.invariant_set(metadata(subject, {Violation.TERMINATION}), invariants)})


def _descent(loop: Loop, rank: Rank, variables: Mapping[str, Variable]) -> str | None:
    names = dict(loop.visible or ())
    earlier = {f"{name}'": name for name in names}
    before = tuple(substitute(part, {name: var(old) for old, name in earlier.items()}) for part in rank)
    formula = implies(loop.condition, falls(before, rank))  # nothing is proved of the visit that ends the loop
    names |= {old: f"\\at({names[name]}, AnyPrev)" for old, name in earlier.items()}
    if not formula.symbols or not formula.symbols <= names.keys():
        return None
    return as_c(formula, names.__getitem__, {**variables, **{old: variables[name] for old, name in earlier.items()}})


def _lasso(subject: Subject, endless: Diverges, deadline: Deadline) -> _Lasso:
    stem = len(endless.run.sites)
    interpreter = Interpreter(subject.program)
    longer = interpreter.run(endless.feeds, endless.run.steps + _STEPS_OBSERVED, deadline)
    later = list(zip(longer.sites[stem:], longer.values[stem:], strict=True))
    half = interpreter.run(endless.feeds, endless.run.steps + _STEPS_OBSERVED // 2, deadline)
    settled = max(0, len(half.sites) - stem)
    periods = range(1, (len(later) - settled) // _MIN_LAPS + 1)
    period = next((p for p in periods if later[settled:-p] == later[settled + p :]), 0)
    start = settled
    while period and start and later[start - 1] == later[start - 1 + period]:
        start -= 1
    end = stem + start + period
    run = endless.run._replace(sites=longer.sites[:end], values=longer.values[:end])
    return _Lasso(run, period, is_regular=bool(period) or settled == len(later))


def divergence_files(subject: Subject, endless: Diverges, deadline: Deadline) -> Files:
    inputs = _lasso(subject, endless, deadline)
    run, end = inputs.run, len(inputs.run.sites) - inputs.period
    stem = run._replace(sites=run.sites[:end], values=run.values[:end])
    relevant = untraced(stem).relevant
    way = course(subject, stem, readings(subject, stem, relevant), relevant, (), ())
    pins = _pins(subject, run.sites[end:], run.values[end:])
    gaps = [*way.gaps, *[UNSTATED_CONTENT] * bool(run.uninitialised)]
    if not inputs.is_regular or len(pins) < inputs.period:
        gaps.append("the inputs of the cycle are not all pinned")
    assert run.last is not None
    waypoints = [*way.waypoints, *(pins or [_recurring_place(subject, run.last.position, endless)])]
    text = yaml_format.violation_sequence(metadata(subject, {Violation.TERMINATION}), waypoints, gaps)
    return Files({YAML: text, HARNESS: harness(subject, run, inputs.period)}, [f"in {YAML}, {gap}" for gap in gaps])


def _pins(subject: Subject, sites: Sequence[int], values: Sequence[int]) -> list[Waypoint]:
    pins = []
    for site, value in zip(sites, values, strict=True):
        call = subject.inputs[site].call
        if call and subject.shows(call.closing_parenthesis, ")"):
            constraint = result_equation(number(result_type(subject, call.function), value))
            pins.append(Waypoint(Kind.FUNCTION_RETURN, call.closing_parenthesis, constraint, in_cycle=True))
    return pins


def _recurring_place(subject: Subject, position: Position, endless: Diverges) -> Waypoint:
    """The loop's test if that is never false, as it may be in an earlier entry; else the start of the body."""
    once = {loop.site for loop in steering.outermost_loops(subject.lowered.body)} & steering.nameable_loops(subject)
    cycle = endless.recurrence.cycle
    starts = subject.landmarks.body_starts
    start = starts.get(position) or starts.get(_recursive_function(subject.lowered, cycle) or "")
    if cycle in once:
        return Waypoint(Kind.BRANCHING, position, "true", in_cycle=True)
    return Waypoint(Kind.ASSUMPTION, start or position, "1", in_cycle=True)


def _recursive_function(program: Program, cycle: Cycle) -> str | None:
    """A procedure is named after its function. A loop of tail calls has the position of the first call."""
    if isinstance(cycle, str):
        return cycle.partition(".")[0]
    for loop in statements(program):
        if isinstance(loop, Loop) and loop.site == cycle:
            functions = [each.position.function for each in walk(loop.body) if each.position != loop.position]
            return functions[0] if functions and loop.position.function not in functions else None
    return None
