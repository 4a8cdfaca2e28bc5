"""A result as text, as JSON, and in the words of the tools that we can stand in for."""

from __future__ import annotations

import math
from collections.abc import Iterator
from enum import StrEnum

from diffy_svcomp import __version__, wording
from diffy_svcomp.result import Counterexample, InputValues, Result, Verdict

JSON_VERSION = 1
EXIT_STATUS = {Verdict.TRUE: 0, Verdict.FALSE: 10, Verdict.UNKNOWN: 20, Verdict.ERROR: 2}

_INPUTS_SHOWN = 40


class Format(StrEnum):
    TEXT = "text"
    JSON = "json"
    DIFFY = "diffy"
    VAJRA = "vajra"


def render(result: Result, form: Format) -> str:
    match form:
        case Format.JSON:
            return _json(result)
        case Format.TEXT:
            lines = [*result.explanation.splitlines(), *_details(result), _last_line(result)]
        case _:
            word = {Verdict.TRUE: "SUCCESSFUL", Verdict.FALSE: "FAILED"}.get(result.verdict, "UNKNOWN")
            lines = [*([f"Reason: {result.reason}"] if result.reason else []), f"{form.name}_VERIFICATION_{word}"]
    return "".join(printable(line) + "\n" for line in lines)


def printable(line: str) -> str:
    """File names and source text must not start a line of their own, or steer the terminal."""
    return wording.printable(line.replace("\t", " "))


def _assumption(result: Result) -> str | None:
    if result.verdict is not Verdict.TRUE:
        return None
    forbids_some = result.property in ("no-overflow", "valid-memsafety")
    return f"holds for runs without {'other ' * forbids_some}undefined behaviour"


def _last_line(result: Result) -> str:
    match result.verdict:
        case Verdict.TRUE:
            return "RESULT: true"
        case Verdict.FALSE:
            return f"RESULT: false({result.counterexample.violation if result.counterexample else result.property})"
    return f"RESULT: {result.verdict} ({result.reason})"


def _details(result: Result) -> Iterator[str]:
    if result.engine:
        yield f"Program: {result.program} ({result.property}, {result.data_model})"
    if result.counterexample:
        yield from _counterexample(result.counterexample)
    if assumption := _assumption(result):
        yield f"The property {assumption}."
    if result.location and result.location.text:
        yield f"{wording.place(result.location)}: {result.location.text}"
    if result.engine:
        second = f", checked with {result.checked_with}" if result.checked_with else ""
        yield (
            f"Decided by the {result.engine} engine in {result.seconds:.2f} s "
            f"({result.queries} {'query' if result.queries == 1 else 'queries'} to {result.solver}{second})."
        )
    if result.files:
        yield f"Wrote {', '.join(map(str, result.files))}"
    if result.replay_command:
        yield f"Reproduce: {result.replay_command}"
    for warning in result.warnings:
        yield f"Warning: {warning}"


def _counterexample(found: Counterexample) -> Iterator[str]:
    steps = f" after {found.iterations:,} loop steps" if found.iterations > 1 else ""
    details = filter(None, (found.detail, found.access and wording.memory(found.access)))
    yield f"{wording.event(found)}{steps}: {'; '.join(details)}".rstrip()
    for depth, location in enumerate(found.stack):
        yield f"  {'from' if depth else 'at'} {wording.place(location)}: {location.text}".removesuffix(": ")
    for heading, is_size in (("Size", True), ("Inputs", False)):
        inputs = [read for read in found.inputs if read.is_size == is_size]
        if inputs:
            yield f"{heading}:"
            yield from map(_input, inputs[:_INPUTS_SHOWN])
        if len(inputs) > _INPUTS_SHOWN:
            yield f"  and {len(inputs) - _INPUTS_SHOWN} more"
    if not found.inputs:
        yield "The run reads no input."
    for what, is_choice in (("content of uninitialised memory", False), ("choices of the C library", True)):
        if cells := [cell for cell in found.uninitialised if (cell.name == wording.UNSPECIFIED) == is_choice]:
            yield f"Assumed {what}, which a native run may not have:"
            yield from (f"  {cell.name} = {cell.value}  (line {cell.location.line})" for cell in cells)


def _input(read: InputValues) -> str:
    count = f", {read.calls:,} values" if read.calls > 1 else ""
    return f"  {read.name} = {wording.values(read)}  (line {read.location.line}{count})"


def _json(result: Result) -> str:
    import json

    files = {file.suffix: str(file) for file in result.files}
    document = {
        "format_version": JSON_VERSION,
        "tool_version": __version__,
        "verdict": result.verdict.value,
        "assumption": _assumption(result),
        "vacuous": result.vacuous,
        "reason": result.reason or None,
        "location": _plain(result.location),
        "program": str(result.program) if result.program else None,
        "property": result.property or None,
        "data_model": result.data_model or None,
        "engine": result.engine or None,
        "solver": result.solver or None,
        "checked_with": result.checked_with or None,
        "seconds": round(result.seconds, 4),
        "solver_seconds": round(result.solver_seconds, 4),
        "queries": result.queries,
        "counterexample": _plain(result.counterexample),
        "witnesses": {"graphml": files.get(".graphml"), "yaml": files.get(".yml"), "harness": files.get(".c")},
        "replay_command": result.replay_command or None,
        "explanation": result.explanation or None,
        "warnings": result.warnings,
        "undefined_behaviour": _plain(result.undefined_behaviour),
    }
    return json.dumps(document, indent=2) + "\n"


def _plain(value: object) -> object:
    """Named tuples as objects, and as text the numbers that JSON lacks."""
    if isinstance(value, float) and not math.isfinite(value):
        return str(value)
    if not isinstance(value, tuple):
        return value
    fields = getattr(value, "_fields", None)
    return dict(zip(fields, map(_plain, value), strict=True)) if fields else list(map(_plain, value))
