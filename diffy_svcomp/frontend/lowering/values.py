"""What expressions evaluate to.

The terms in a value are over the program's variables as they are now: a value is good until a
statement changes one of them. `ordering` sees to it that none does.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple, TypeVar

from diffy_svcomp.frontend.pointsto.layouts import FORGED, NULL, Target
from diffy_svcomp.frontend.semantics import ctype
from diffy_svcomp.frontend.semantics.ctype import Bits, CType, Floating, Integer, Unbounded
from diffy_svcomp.ir import build
from diffy_svcomp.ir.terms import FALSE, TRUE, ZERO, Const, Term, Truth

Numeric = Integer | Floating | Unbounded
_BEYOND = 1 << 256  # stands for no bound; nothing is concluded from it, as no C type comes near


class Number(NamedTuple):
    """In a defined run, the term's value is in [low, high], which is within the type."""

    term: Term
    type: Numeric
    low: int
    high: int


class Address(NamedTuple):
    """One case of a pointer or place. The guard of exactly one case holds.

    `indices` has an entry for each array on the target's path. The first `loose` of them come from a
    pointer that was kept or converted, and the others from subscripts in this very expression.
    A null pointer has as its index the bytes that have been added to it.
    """

    guard: Term
    target: Target
    instance: Term = ZERO
    indices: tuple[Term, ...] = ()
    loose: int = 0


class Pointer(NamedTuple):
    cases: tuple[Address, ...]


class Place(NamedTuple):
    """An lvalue. Once its validity has been required, it is also the value of a struct."""

    cases: tuple[Address, ...]
    type: CType
    bits: Bits | None = None


Value = Number | Pointer | Place | None  # None is void
_Located = TypeVar("_Located", Pointer, Place)
NULL_POINTER = Pointer((Address(TRUE, NULL),))


def limits(kind: Numeric) -> tuple[int, int]:
    if isinstance(kind, Integer):
        return kind.low, kind.high
    return (0, (1 << 8 * kind.size) - 1) if isinstance(kind, Floating) else (-_BEYOND, _BEYOND)


def stored_limits(kind: CType) -> tuple[int | None, int | None]:
    return limits(kind) if isinstance(kind, Integer | Floating) else (None, None)


def number(term: Term, kind: Numeric, low: int | None = None, high: int | None = None) -> Number:
    least, most = limits(kind)
    if isinstance(kind, Unbounded):
        return Number(term, kind, least, most)
    if isinstance(term, Const):
        return Number(term, kind, term.value, term.value)
    return Number(term, kind, least if low is None else max(low, least), most if high is None else min(high, most))


def wrapped(term: Term, kind: Numeric, low: int, high: int) -> Number:
    """The number of this type that has the low bits of a term in [low, high]."""
    least, most = limits(kind)
    if isinstance(kind, Unbounded) or (least <= low and high <= most):
        return number(term, kind, low, high)
    return number(build.wrap(term, least, most), kind)


def bit_field(term: Term, kind: Integer | Floating, bits: Bits) -> Number:
    """What a bit-field makes of the low bits of a number."""
    low = -(1 << bits.width - 1) if limits(kind)[0] < 0 else 0
    high = low + (1 << bits.width) - 1
    return number(build.wrap(term, low, high), kind, low, high)


def boolean(formula: Term, kind: CType = ctype.INT) -> Number:
    assert isinstance(kind, Numeric)
    return number(build.indicator(formula), kind, 0, 1)


def nothing(kind: CType) -> Value:
    """A value for code that cannot be reached."""
    if isinstance(kind, Numeric):
        return number(ZERO, kind)
    if isinstance(kind, ctype.Pointer):
        return Pointer(())
    return Place((), kind) if isinstance(kind, ctype.Record) else None


def is_null(pointer: Pointer) -> Term:
    nulls = [case.guard for case in pointer.cases if case.target == NULL]
    nulls += [build.and_(case.guard, build.eq(case.indices[0], 0)) for case in pointer.cases if case.target == FORGED]
    return build.or_(*nulls)


def loosened(pointer: Pointer) -> Pointer:
    return pointer._replace(cases=tuple([case._replace(loose=len(case.indices)) for case in pointer.cases]))


def select(choices: Sequence[tuple[Term, Term]]) -> Term:
    """The term whose guard holds. The last one stands for every other case."""
    result = choices[-1][1] if choices else ZERO
    for guard, choice in reversed(choices[:-1]):
        result = build.ite(guard, choice, result)
    return result


def merged(cases: Iterable[Address]) -> tuple[Address, ...]:
    """The same cases with one for each target."""
    result: dict[Target, Address] = {}
    for case in cases:
        if case.guard is FALSE:
            continue
        old = result.get(case.target)
        if old is not None:
            indices = tuple(build.ite(old.guard, *pair) for pair in zip(old.indices, case.indices, strict=True))
            instance = build.ite(old.guard, old.instance, case.instance)
            case = Address(build.or_(old.guard, case.guard), case.target, instance, indices, max(old.loose, case.loose))
        result[case.target] = case
    return tuple(result.values())


def guarded(condition: Term, cases: Iterable[Address]) -> list[Address]:
    return [case._replace(guard=build.and_(condition, case.guard)) for case in cases]


def chosen(condition: Term, then: Value, otherwise: Value) -> Value:
    if isinstance(condition, Truth):
        return then if condition.value else otherwise
    if isinstance(then, Number) and isinstance(otherwise, Number):
        term = build.ite(condition, then.term, otherwise.term)
        return number(term, then.type, min(then.low, otherwise.low), max(then.high, otherwise.high))
    if isinstance(then, Pointer | Place) and isinstance(otherwise, Pointer | Place):
        cases = merged(guarded(condition, then.cases) + guarded(build.not_(condition), otherwise.cases))
        return Pointer(cases) if isinstance(then, Pointer) else Place(cases, then.type)
    return None


def identical(first: Value, second: Value) -> Term:
    """Of two scalars."""
    if isinstance(first, Number) and isinstance(second, Number):
        return build.eq(first.term, second.term)
    if first == second or not (isinstance(first, Pointer) and isinstance(second, Pointer)):
        return TRUE
    alike = (
        build.and_(a.guard, b.guard, *map(build.eq, (a.instance, *a.indices), (b.instance, *b.indices)))
        for a in first.cases
        for b in second.cases
        if a.target == b.target
    )
    return build.or_(*alike)


def pinned(located: _Located, keep: Callable[[Term], Term]) -> _Located:
    """The same addresses, with each term replaced by what `keep` makes of it."""
    cases = (
        Address(build.eq(keep(build.indicator(guard)), 1), target, keep(instance), tuple(map(keep, indices)), loose)
        for guard, target, instance, indices, loose in located.cases
    )
    return located._replace(cases=tuple(cases))


def terms_in(value: Value) -> Iterator[Term]:
    if isinstance(value, Number):
        yield value.term
    elif value is not None:
        for case in value.cases:
            yield from (case.guard, case.instance, *case.indices)
