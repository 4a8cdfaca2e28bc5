"""A finding in the user's words."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import groupby

from diffy_svcomp import wording
from diffy_svcomp.checking.findings import Fails
from diffy_svcomp.frontend.acsl.claims import CHOSEN
from diffy_svcomp.frontend.acsl.inputs import Inputs, Provision, Setting, host_text, path_text
from diffy_svcomp.frontend.acsl.roots import Inside, Lie, Root
from diffy_svcomp.frontend.semantics.ctype import constant_size
from diffy_svcomp.ir.program import Violation
from diffy_svcomp.result import Counterexample
from diffy_svcomp.witness.spelling import number

_CELLS_SHOWN = 16
_EVENTS = {
    Violation.MEMTRACK: "the last pointer to an allocated block is lost",
    Violation.TERMINATION: "this can go on for ever",
    Violation.CALL: "the assertion fails",
}


def message(failure: Fails, found: Counterexample) -> str:
    error = failure.error
    if not failure.is_of_annotation:
        event = error.detail or _EVENTS[error.violation]
        return f"{event}: {wording.memory(found.access)}" if found.access else event
    if error.violation is Violation.REQUIRES:
        return f"this call of {error.position.function} does not meet `{error.detail}`"
    return f"`{error.detail}` does not hold"


def whole_program_inputs(found: Counterexample) -> Iterator[str]:
    yield from (f"{read.name} = {wording.values(read)}  (line {read.location.line})" for read in found.inputs)
    for cell in found.uninitialised:
        if cell.name.startswith(CHOSEN):
            yield f"{cell.name.removeprefix(CHOSEN).removesuffix('[0]')} = {cell.value}"
        else:
            yield f"{cell.name} = {cell.value}  (uninitialised, line {cell.location.line})"


def arguments(inputs: Inputs) -> Iterator[str]:
    """The numbers first, as the lengths are among them."""
    ordered = sorted(inputs.numbers, key=lambda each: (bool(each.indices), bool(each.indices) and each.pattern))
    for (pattern, outer), group in groupby(ordered, lambda each: (each.pattern, each.indices[:-1])):
        yield _values(pattern, outer, list(group))
    yield from ["every other cell is 0"] * inputs.rest_is_zero
    yield from filter(None, map(_pointer, inputs.pointers))


def _values(pattern: str, outer: tuple[int, ...], cells: Sequence[Setting]) -> str:
    values = [number(cell.type, cell.value) for cell in cells]
    if len(cells) == 1:
        return f"{pattern.format(*cells[0].indices)} = {values[0]}"
    name = pattern.format(*outer, f"{cells[0].indices[-1]}..{cells[-1].indices[-1]}")
    if len(values) > _CELLS_SHOWN and len({cell.value for cell in cells}) == 1:
        return f"{name} = {values[0]} in every cell"
    return f"{name} = {{{', '.join(map(str, values[:_CELLS_SHOWN]))}{', ...' * (len(values) > _CELLS_SHOWN)}}}"


def _pointer(provision: Provision) -> str | None:
    root, lie, first, end, _ = provision
    name = path_text(root.lvalue)
    if isinstance(lie, Inside):
        host, size = host_text(lie), constant_size(root.pointee) or 1
        if isinstance(lie.host, Root) and lie.host.pointee == root.pointee and first % size == 0:
            return f"{name} = {host}" + (f" {'-+'[first > 0]} {abs(first) // size}" if first else "")
        return f"{name} = (char *){host} + {first}"
    if lie is Lie.NULL:
        return f"{name} = NULL"
    return f"{name} points to no valid memory" if end <= first else None
