"""Operands whose order of evaluation C leaves open.

They are lowered in gcc's order, and accepted only if every order gives the same run, up to the
order of the inputs. That also keeps each operand's value good until the last has been evaluated.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import TypeVar

from diffy_svcomp.frontend.lowering.emitter import Emitter, Fragment, is_check
from diffy_svcomp.frontend.lowering.leaks import SEARCH
from diffy_svcomp.frontend.lowering.objects import Objects
from diffy_svcomp.frontend.lowering.values import Place, Value, terms_in
from diffy_svcomp.ir.calls import effects, reachable
from diffy_svcomp.ir.program import (
    Assume,
    Block,
    Call,
    Error,
    Exit,
    Loop,
    Program,
    Require,
    Statement,
    Violation,
    targets,
    terms_of,
    walk,
)

CONFLICT = "side effects whose order is unspecified"
_V = TypeVar("_V", bound=Value)
# These count among the variables. An error reads the first, and whatever may end the run or loop writes it.
# Whatever acts reads the second, and a jump out of the expression writes it.
_RUNNING, _STAYING = "the run goes on", "control stays in the expression"

Footprint = tuple[frozenset[str], frozenset[str]]  # what is read, and what is written
_NOTHING: Footprint = frozenset(), frozenset()


def _fails(statement: Statement) -> bool:
    return isinstance(statement, Error) and statement.violation is Violation.CALL


def procedure_footprints(program: Program) -> dict[str, Footprint]:
    footprints = {}
    for name, (reads, writes) in effects(program).items():
        called = [name, *reachable(program, program.procedures[name].body)]
        inside = [statement for each in called for statement in walk(program.procedures[each].body)]
        fails, stops = any(map(_fails, inside)), any(isinstance(statement, Assume) for statement in inside)
        footprints[name] = frozenset([*reads, *[_RUNNING] * fails]), frozenset([*writes, *[_RUNNING] * stops])
    footprints.pop(SEARCH, None)  # it only looks
    return footprints


def joined(first: Mapping[str, Footprint], second: Mapping[str, Footprint]) -> dict[str, Footprint]:
    pairs = {name: (first.get(name, _NOTHING), second.get(name, _NOTHING)) for name in {**first, **second}}
    return {name: (a[0] | b[0], a[1] | b[1]) for name, (a, b) in pairs.items()}


class Ordering:
    def __init__(self, out: Emitter, objects: Objects, procedures: Mapping[str, Footprint]) -> None:
        self._out, self._objects, self._procedures = out, objects, procedures

    def unordered(self, operands: Sequence[Callable[[], _V]], *, lvalue: int | None = None) -> list[_V]:
        """`lvalue` is the number of an operand that gives a place without reading it."""
        out = self._out
        if len(operands) == 1:
            return [operands[0]()]
        fragments = [out.capture(operand, reachable=out.reachable) for operand in operands]
        # Checks go first, so that no operand that ends the run can hide another's fault.
        passive = [fragment for fragment in fragments if all(map(is_check, fragment.body))]
        active = [fragment for fragment in fragments if not all(map(is_check, fragment.body))]
        if active and not self._are_independent(fragments, lvalue):
            out.unsupported(CONFLICT)
        for fragment in passive + active:
            if out.reachable:
                out.splice(fragment.body, completes=fragment.completes)
        return [fragment.result for fragment in fragments]

    def _are_independent(self, fragments: Sequence[Fragment[_V]], lvalue: int | None) -> bool:
        read: set[str] = set()
        written: set[str] = set()
        for number, fragment in enumerate(fragments):
            reads, writes = self._footprint(fragment, is_read=number != lvalue)
            if not (writes.isdisjoint(read) and reads.isdisjoint(written) and writes & written <= {_RUNNING}):
                return False
            read |= reads
            written |= writes
        return True

    def _reads(self, value: Value, *, contents: bool) -> set[str]:
        """The variables that it depends on. A struct is read only when it is stored, so its contents count too."""
        names = {name for term in terms_in(value) for name in term.symbols}
        for case in value.cases if contents and isinstance(value, Place) else ():
            names.update(self._objects.variables.get(case.target.object, ()))
        return names

    def _footprint(self, fragment: Fragment[_V], *, is_read: bool) -> Footprint:
        reads = self._reads(fragment.result, contents=is_read)
        writes: set[str] = set()
        jumps, labels = set(), set()
        for statement in walk(fragment.body):
            reads.update(name for term in terms_of(statement) for name in term.symbols)
            writes.update(targets(statement))
            if not isinstance(statement, Require):
                reads.add(_STAYING)
            match statement:
                case Error() if _fails(statement):
                    reads.add(_RUNNING)
                case Assume() | Loop():
                    writes.add(_RUNNING)
                case Call():
                    read, written = self._procedures.get(statement.procedure, _NOTHING)
                    reads |= read
                    writes |= written
                case Block(label):
                    labels.add(label)
                case Exit(label) if label in labels:  # a loop
                    writes.add(_RUNNING)
                case Exit(label):
                    jumps.add(label)
        if not jumps <= labels:
            writes.add(_STAYING)
        return frozenset(reads), frozenset(writes - self._out.names.commuting)
