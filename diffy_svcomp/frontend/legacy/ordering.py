"""Operands whose order of evaluation C leaves open.

They are lowered in one order, and accepted only if every order gives the same run, up to the
order of the inputs. That also keeps each operand's value good until the last has been evaluated.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from enum import Enum
from typing import TypeVar

from diffy_svcomp.frontend.legacy.emitter import Emitter, Fragment
from diffy_svcomp.frontend.legacy.failures import NotModelled
from diffy_svcomp.frontend.legacy.values import Value, symbols_read, terms_in
from diffy_svcomp.ir.program import (
    Allocate,
    Assign,
    Assume,
    Block,
    Error,
    Exit,
    Input,
    Loop,
    Require,
    Store,
    Unsupported,
    terms_of,
    walk,
)

CONFLICT = "side effects whose order is unspecified"
_V = TypeVar("_V", bound=Value)


class _Control(Enum):
    """Counted among what is read and written: whether an error is reached depends on who stops first."""

    RUNNING = "the run goes on"
    EVERYTHING = "control stays in the expression"


def unordered(out: Emitter, operands: Sequence[Callable[[], _V]], *, lvalue: int | None = None) -> list[_V]:
    """`lvalue` is the number of an operand that gives a place without reading it."""
    if len(operands) == 1:
        return [operands[0]()]
    fragments = [out.capture(operand, reachable=out.reachable) for operand in operands]
    if not all(isinstance(statement, Require) for fragment in fragments for statement in fragment.body):
        _check_independence(fragments, lvalue)
    for fragment in fragments:
        if out.reachable:
            out.body += fragment.body
            out.reachable = fragment.completes
    return [fragment.result for fragment in fragments]


def _check_independence(fragments: Sequence[Fragment[_V]], lvalue: int | None) -> None:
    read: set[object] = set()
    written: set[object] = set()
    stopping = False
    for number, fragment in enumerate(fragments):
        reads, writes, stops = _footprint(fragment)
        if number != lvalue:
            reads.update(symbols_read(fragment.result))
        races = not (writes.isdisjoint(read) and writes.isdisjoint(written) and reads.isdisjoint(written))
        if races or (stops and _Control.RUNNING in read) or (stopping and _Control.RUNNING in reads):
            raise NotModelled(CONFLICT)
        read |= reads
        written |= writes
        stopping |= stops


def _footprint(fragment: Fragment[_V]) -> tuple[set[object], set[object], bool]:
    """What it reads and writes, and whether it may end the run or never end."""
    reads: set[object] = {name for term in terms_in(fragment.result) for name in term.symbols}
    writes: set[object] = set()
    jumps, labels, stops = set(), set(), False
    for statement in walk(fragment.body):
        reads.update(name for term in terms_of(statement) for name in term.symbols)
        if not isinstance(statement, Require):
            reads.add(_Control.EVERYTHING)
        match statement:
            case Assign() | Store() | Input() | Allocate():
                writes.add(statement.target)
            case Error() | Unsupported():
                reads.add(_Control.RUNNING)
            case Assume() | Loop():
                stops = True
            case Block(label):
                labels.add(label)
            case Exit(label):
                jumps.add(label)
                stops |= label in labels
    if not jumps <= labels:
        writes.add(_Control.EVERYTHING)
    return reads, writes, stops
