"""Operands whose order of evaluation C leaves open.

They are lowered in gcc's order, and accepted only if every order gives the same run, up to the
order of the inputs. That also keeps each operand's value good until the last has been evaluated.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple, TypeVar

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
# These count among what is read and written: whether an error is reached depends on who stops first.
_RUNNING, _STAYING = "the run goes on", "control stays in the expression"


class Footprint(NamedTuple):
    reads: frozenset[str] = frozenset()
    writes: frozenset[str] = frozenset()
    stops: bool = False  # it may end the run, or never end


def _fails(statement: Statement) -> bool:
    return isinstance(statement, Error) and statement.violation is Violation.CALL


def procedure_footprints(program: Program) -> dict[str, Footprint]:
    footprints = {}
    for name, (reads, writes) in effects(program).items():
        called = [name, *reachable(program, program.procedures[name].body)]
        inside = [statement for each in called for statement in walk(program.procedures[each].body)]
        control = [_RUNNING] * any(map(_fails, inside))
        stops = any(isinstance(statement, Assume) for statement in inside)
        footprints[name] = Footprint(frozenset((*reads, *control)), frozenset(writes), stops)
    footprints.pop(SEARCH, None)  # it only looks
    return footprints


def joined(first: Mapping[str, Footprint], second: Mapping[str, Footprint]) -> dict[str, Footprint]:
    pairs = {name: (first.get(name, Footprint()), second.get(name, Footprint())) for name in {**first, **second}}
    return {
        name: Footprint(a.reads | b.reads, a.writes | b.writes, a.stops or b.stops) for name, (a, b) in pairs.items()
    }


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
        stopping = False
        for number, fragment in enumerate(fragments):
            reads, writes, stops = self._footprint(fragment, is_read=number != lvalue)
            races = not (writes.isdisjoint(read) and writes.isdisjoint(written) and reads.isdisjoint(written))
            if races or (stops and _RUNNING in read) or (stopping and _RUNNING in reads):
                return False
            read |= reads
            written |= writes
            stopping |= stops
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
        jumps, labels, stops = set(), set(), False
        for statement in walk(fragment.body):
            reads.update(name for term in terms_of(statement) for name in term.symbols)
            writes.update(targets(statement))
            if not isinstance(statement, Require):
                reads.add(_STAYING)
            match statement:
                case Error() if _fails(statement):
                    reads.add(_RUNNING)
                case Assume() | Loop():
                    stops = True
                case Call():
                    called = self._procedures.get(statement.procedure, Footprint())
                    reads |= called.reads
                    writes |= called.writes
                    stops |= called.stops
                case Block(label):
                    labels.add(label)
                case Exit(label):
                    stops |= label in labels
                    jumps.add(label)
        if not jumps <= labels:
            writes.add(_STAYING)
        return Footprint(frozenset(reads), frozenset(writes - self._out.names.commuting), stops)
