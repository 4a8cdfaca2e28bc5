"""Violation witnesses: the inputs of the failing run, then the place of the violation."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import takewhile

from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.ir.program import Allocate, Error, Input, Loop, Position, Store, Violation, statements, walk
from diffy_svcomp.ir.runs import Feeds, Run
from diffy_svcomp.witness import steering, yaml_format
from diffy_svcomp.witness.automaton import violation_automaton
from diffy_svcomp.witness.files import Files
from diffy_svcomp.witness.folder import GRAPHML, HARNESS, YAML
from diffy_svcomp.witness.harness import harness
from diffy_svcomp.witness.landmarks import Blank, Filling
from diffy_svcomp.witness.metadata import metadata
from diffy_svcomp.witness.readings import readings
from diffy_svcomp.witness.subject import Subject
from diffy_svcomp.witness.trace import trace, untraced
from diffy_svcomp.witness.waypoints import assumed_content, course, iterations
from diffy_svcomp.witness.yaml_format import Kind, Waypoint

MAX_STEERED_EVENTS = 1000  # steps and inputs
_STEPS_WORTH_AN_INPUT = 100  # a longer run is not traced, and all its inputs are pinned
_WITHOUT_A_TARGET = (Violation.MEMTRACK, Violation.MEMCLEANUP)  # in the YAML format
UNSTATED_CONTENT = "the uninitialised or unspecified values that the run read are not all stated"


def violation_files(subject: Subject, run: Run, feeds: Feeds, deadline: Deadline) -> Files:
    error = run.last
    assert isinstance(error, Error)
    body, nameable = subject.lowered.body, steering.nameable_loops(subject)
    around_error = steering.loops_around(body, error)
    once = [loop for loop in steering.outermost_loops(body) if loop.site in nameable]
    fillings = {loop.site: filling for loop in once if (filling := _filling(subject, loop, error))}
    nested = list(takewhile(lambda loop: loop.site in nameable, around_error))
    reading_loops = [loop for loop in once if loop.site not in fillings and steering.input_sites(loop.body)]
    is_short = run.steps + len(run.sites) <= MAX_STEERED_EVENTS
    steered = {loop.site: loop for loop in (*nested, *reading_loops) if is_short}
    blanks = dict(_blanks(subject, run))

    found = untraced(run)
    if steered or blanks or run.steps < _STEPS_WORTH_AN_INPUT * len(run.sites):
        steps = 2 * run.steps + MAX_STEERED_EVENTS  # simplification may have saved some
        found = trace(subject.lowered, run, feeds, steered.keys() | blanks.keys(), steps, deadline)
    events, read = steering.last_entries(found.events, nested), readings(subject, run, found.relevant)
    content, is_all_content = assumed_content(run, events, blanks)
    gaps = [] if is_all_content else [UNSTATED_CONTENT]

    about, target = metadata(subject, {error.violation}, [error.function]), _target(subject, error)
    graphml, graphml_gaps = violation_automaton(subject, run, read, target, about)
    if error.violation in _WITHOUT_A_TARGET:
        return Files(
            {GRAPHML: graphml, HARNESS: harness(subject, run)}, [f"in {GRAPHML}, {gap}" for gap in graphml_gaps]
        )
    way = course(subject, run, read, found.relevant, list(fillings.values()), [*iterations(events, steered), *content])
    gaps += way.gaps
    notes = gaps or ["the run rests on the stated content of uninitialised memory"] * bool(content)
    yaml = yaml_format.violation_sequence(about, [*way.waypoints, Waypoint(Kind.TARGET, target)], notes)
    warnings = [*(f"in {YAML}, {gap}" for gap in gaps), *(f"in {GRAPHML}, {gap}" for gap in graphml_gaps)]
    return Files({GRAPHML: graphml, YAML: yaml, HARNESS: harness(subject, run)}, warnings)


def _target(subject: Subject, error: Error) -> Position:
    """In a header or the library, the call that led there stands for it."""
    place = next(filter(subject.is_in_task, (error.position, *error.callers)), error.position)
    is_call = error.function or place != error.position
    return subject.landmarks.statement_starts.get(place, place) if is_call else place


def _filling(subject: Subject, loop: Loop, error: Error) -> Filling | None:
    """If the inputs that it reads are all still in their arrays when it ends, and it does."""
    inside = list(walk(loop.body))
    arrays = [statement.target for statement in inside if isinstance(statement, Store)]
    may_fail = any(isinstance(statement, Error) and statement.position == error.position for statement in inside)
    return None if may_fail or len(set(arrays)) < len(arrays) else subject.landmarks.fillings.get(loop.position)


def _blanks(subject: Subject, run: Run) -> Iterator[tuple[int, Blank]]:
    """The sites that make the uninitialised memory which the run read, with their other inlined copies."""
    read = {read.statement.site for read in run.uninitialised}
    variables = subject.lowered.variables
    makers = [each for each in statements(subject.lowered) if isinstance(each, Input | Allocate)] if read else []
    blanks = {each.site: subject.landmarks.blanks.get((each.position, variables[each.target].shown)) for each in makers}
    wanted = {blanks.get(site) for site in read}
    for site, blank in blanks.items():
        if blank and blank in wanted and subject.is_in_task(blank.next_statement):
            yield site, blank
