"""A failing run in the program's own names, for the report."""

from __future__ import annotations

from collections import Counter, defaultdict
from itertools import islice

from diffy_svcomp.ir.program import Allocate, Assign, Error, Loop, Program, terms_of, walk
from diffy_svcomp.ir.runs import Run, Uninitialised
from diffy_svcomp.result import AssumedContent, Counterexample, InputValues
from diffy_svcomp.witness.subject import Subject, call_indices

_VALUES_KEPT = 100


def describe(subject: Subject, run: Run) -> Counterexample:
    error = run.last
    assert isinstance(error, Error)
    sizes = _sizes(subject.program)
    inputs = []
    for site, calls in Counter(run.sites).items():
        statement = subject.inputs[site]
        assert statement.call is not None
        values = tuple(run.values[index] for index in islice(call_indices(run, site), min(calls, _VALUES_KEPT)))
        name = statement.call.assigned or f"{statement.call.function}()"
        is_size = calls == 1 and statement.call.assigned is not None and statement.target in sizes
        location = subject.locate(statement.position)
        inputs.append(InputValues(name, statement.call.function, location, calls, values, is_size))
    return Counterexample(
        inputs=tuple(inputs),
        uninitialised=tuple(_assumed(subject, read) for read in run.uninitialised),
        iterations=run.steps,
        error_function=error.function,
        stack=tuple(map(subject.locate, (error.position, *error.callers))),
    )


def _assumed(subject: Subject, read: Uninitialised) -> AssumedContent:
    name = subject.program.variables[read.statement.target].shown + "".join(f"[{index}]" for index in read.cell)
    return AssumedContent(name, read.value, subject.locate(read.statement.position))


def _sizes(program: Program) -> set[str]:
    """The scalars that flow into an array's length or a loop's condition."""
    sources: dict[str, set[str]] = defaultdict(set)
    pending: list[str] = []
    for statement in walk(program.body):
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
