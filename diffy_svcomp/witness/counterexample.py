"""A failing run in the program's own names, for the report."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from itertools import compress, islice

from diffy_svcomp.ir.build import not_
from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.ir.interpreter import FinalState, Interpreter
from diffy_svcomp.ir.program import (
    Allocate,
    Assign,
    Error,
    If,
    Loop,
    Program,
    Require,
    Statement,
    Undefined,
    Variable,
    Violation,
    map_bodies,
    statements,
    terms_of,
    transform,
)
from diffy_svcomp.ir.runs import Feeds, Run, Uninitialised
from diffy_svcomp.ir.terms import TRUE
from diffy_svcomp.result import AssumedContent, BadAccess, Counterexample, InputValues
from diffy_svcomp.witness.readings import result_type, shown_function
from diffy_svcomp.witness.spelling import number
from diffy_svcomp.witness.subject import Subject

_VALUES_KEPT = 100
_SPARE_STEPS = 2_000_000
_SUBSCRIPT, _LENGTH = "accessed subscript", "accessed length"  # no name in C has a space
_VIOLATIONS = {
    Undefined.OVERFLOW: Violation.OVERFLOW,
    Undefined.BOUNDS: Violation.DEREF,
    Undefined.POINTER: Violation.DEREF,
    Undefined.FREE: Violation.FREE,
}


def describe_error(subject: Subject, run: Run, feeds: Feeds, deadline: Deadline) -> Counterexample:
    error = run.last
    assert isinstance(error, Error)
    access = None
    if error.access is not None:
        # Simplification may have saved steps.
        final = _watching_accesses(subject.lowered).final_state(feeds, 2 * run.steps + _SPARE_STEPS, deadline)
        access = _access(subject, error, final)
    found = _describe(subject, run, error.violation, error)
    return found._replace(
        error_function=error.function,
        detail="" if error.violation is Violation.OVERFLOW else error.detail,
        access=access,
    )


def describe_undefined(
    subject: Subject, runs: Iterable[Feeds], steps: int, deadline: Deadline
) -> Iterator[Counterexample]:
    """The first of the runs for each kind of undefined behaviour."""
    interpreter, seen = _watching_accesses(subject.lowered), set()
    for feeds in runs:
        final = interpreter.final_state(feeds, steps, deadline)
        if isinstance(failed := final.run.last, Require) and failed.kind not in seen:
            seen.add(failed.kind)
            found = _describe(subject, final.run, _VIOLATIONS.get(failed.kind, Violation.UNDEFINED), failed)
            yield found._replace(detail=failed.kind.value, access=_access(subject, failed, final))


def _describe(subject: Subject, run: Run, violation: Violation, last: Error | Require) -> Counterexample:
    return Counterexample(
        inputs=tuple(_inputs(subject, run)),
        uninitialised=tuple(_assumed(subject, read) for read in run.uninitialised),
        iterations=run.steps,
        error_function="",
        stack=tuple(map(subject.locate, (last.position, *last.callers))),
        violation=violation.value,
    )


def _inputs(subject: Subject, run: Run) -> Iterator[InputValues]:
    sizes = _sizes(subject.lowered)
    for site, calls in Counter(run.sites).items():
        statement = subject.inputs[site]
        assert statement.call is not None
        function, closing = statement.call.function, statement.call.closing_parenthesis
        delivery, shown = subject.landmarks.deliveries.get(closing), shown_function(function, closing)
        kept = islice(compress(run.values, map(site.__eq__, run.sites)), min(calls, _VALUES_KEPT))
        values = tuple(number(result_type(subject, function), value) for value in kept)
        is_size = calls == 1 and delivery is not None and statement.target in sizes
        name = delivery.lvalue if delivery else f"{shown}()"
        yield InputValues(name, shown, subject.locate(statement.position), calls, values, is_size)


def _assumed(subject: Subject, read: Uninitialised) -> AssumedContent:
    name = subject.lowered.variables[read.statement.target].shown + "".join(f"[{index}]" for index in read.cell)
    return AssumedContent(name, read.value, subject.locate(read.statement.position))


def _sizes(program: Program) -> set[str]:
    """The scalars that flow into an array's length or a loop's condition."""
    sources: dict[str, set[str]] = defaultdict(set)
    pending: list[str] = []
    for statement in statements(program):
        if isinstance(statement, Assign):
            sources[statement.target] |= statement.value.symbols
        elif isinstance(statement, Allocate | Loop):
            pending += (name for term in terms_of(statement) for name in term.symbols)
    sizes: set[str] = set()
    while pending:
        if (name := pending.pop()) not in sizes:
            sizes.add(name)
            pending += sources[name]
    return sizes


def _watching_accesses(program: Program) -> Interpreter:
    """A run that ends at a bad access leaves its subscript and the length in two more variables."""

    def watch(statement: Statement) -> Iterator[Statement]:
        if isinstance(statement, Error | Require) and (access := statement.access):
            parts = ((_SUBSCRIPT, access.subscript), (_LENGTH, access.length))
            notes = tuple(Assign(name, term, access.position) for name, term in parts if term is not None)
            is_bad = not_(statement.condition) if isinstance(statement, Require) else TRUE
            yield If(is_bad, notes, (), access.position)
        yield statement

    variables = {**program.variables, **{name: Variable(0, None, None, name) for name in (_SUBSCRIPT, _LENGTH)}}
    return Interpreter(map_bodies(program, lambda body: transform(body, watch))._replace(variables=variables))


def _access(subject: Subject, failed: Error | Require, final: FinalState) -> BadAccess | None:
    last = final.run.last
    if failed.access is None or not failed.access.name:  # the pointer is null or was never set
        return None
    if not isinstance(last, Error | Require) or last.position != failed.position or last.access is None:
        return BadAccess(failed.access.name, None, None, subject.locate(failed.access.position))
    name, position, subscript, length = last.access
    return BadAccess(
        name,
        None if subscript is None else final.scalars[_SUBSCRIPT],
        None if length is None else final.scalars[_LENGTH],
        subject.locate(position),
    )
