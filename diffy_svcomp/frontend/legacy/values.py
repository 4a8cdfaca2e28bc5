"""What expressions evaluate to, and the objects that they refer to.

The terms in a value are over the program's variables as they are now: a value is good until a
statement changes one of them. `ordering` sees to it that none does.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from enum import Enum
from typing import NamedTuple

from diffy_svcomp.frontend.legacy.ctype import ELEMENT, INT, VOID, Array, CType, Integer, Path, PointerTo, type_at
from diffy_svcomp.ir import build
from diffy_svcomp.ir.terms import FALSE, TRUE, ZERO, Const, Term, const


class Storage(Enum):
    STATIC = "static"
    AUTOMATIC = "automatic"
    HEAP = "heap"
    STRING = "string literal"
    FUNCTION = "function"
    NOWHERE = "nowhere"


class Lifetime(NamedTuple):
    """One block in one inlined call. Of two that are open, the deeper one ends first."""

    key: Hashable
    depth: int
    frame: int


class Object:
    """A variable, a function or an allocation site, in one inlined call.

    It outlives a pass over the program, and so carries what each pass has learnt to the next.
    Allocated memory is an array, whose elements are VOID until a pointer to it is converted.
    """

    def __init__(self, label: str, kind: CType, storage: Storage, lifetime: Lifetime | None = None) -> None:
        self.label, self.type, self.storage, self.lifetime = label, kind, storage, lifetime
        self.allocated = False  # by malloc, calloc or alloca
        self.size: int | None = None  # of an allocation, in bytes, if that is constant
        self.single = False  # an allocation of one element, which needs no index
        self.repeats = False  # it is created in a loop
        self.escapes = False  # a pointer to it may outlast its block
        self.freed = False  # somewhere in the program
        self.read_only = False
        self.unmodelled = ""  # why it cannot be used, if so
        self.variables: dict[str, None] = {}  # of the IR

    @property
    def is_untyped(self) -> bool:
        return self.type == Array(VOID, None)

    @property
    def has_instances(self) -> bool:
        """Whether several exist at once, so that its arrays have a leading index."""
        return self.repeats and self.allocated

    @property
    def is_counted(self) -> bool:
        """Whether a pointer has to say which of its creations it means."""
        return self.repeats and (self.allocated or self.escapes)


class Target(NamedTuple):
    """What is known statically of an address: the part of an object, with the indices left open."""

    object: Object
    path: Path = ()

    @property
    def type(self) -> CType:
        return type_at(self.object.type, self.path)

    @property
    def is_element(self) -> bool:
        return self.path[-1:] == (ELEMENT,)


NULL = Target(Object("null", VOID, Storage.NOWHERE))
WILD = Target(Object("wild", VOID, Storage.NOWHERE))  # what an uninitialised pointer holds, unless it is null


class Address(NamedTuple):
    """One case of a pointer or place. In a defined run the guard of exactly one case holds.

    `index` has an entry for each array on the target's path. A pointer keeps the last of them in
    `offset` instead if the target is an element; any other target counts as an array of one.
    """

    guard: Term
    target: Target
    instance: Term = ZERO
    index: tuple[Term, ...] = ()  # type: ignore[assignment]  # tuple.index is not used
    offset: Term = ZERO


class Int(NamedTuple):
    """In a defined run, the term's value is in [low, high], which is within the type."""

    term: Term
    type: Integer
    low: int
    high: int


class Pointer(NamedTuple):
    cases: tuple[Address, ...]
    type: PointerTo
    unset: Term = ZERO  # 1 if it was never initialised; only `Require` reads it
    subscripted: bool = False  # it is an array expression plus an offset, and has never been stored
    tag: Term | None = None  # the one that the guards test, if it was loaded with these targets


class Place(NamedTuple):
    """An lvalue whose validity has been required. It is also the value of a struct."""

    cases: tuple[Address, ...]
    type: CType


Value = Int | Pointer | Place | None  # None is void


def integer(term: Term, kind: Integer, low: int | None = None, high: int | None = None) -> Int:
    if isinstance(term, Const):
        return Int(term, kind, term.value, term.value)
    return Int(
        term, kind, kind.low if low is None else max(low, kind.low), kind.high if high is None else min(high, kind.high)
    )


def number(value: int, kind: Integer = INT) -> Int:
    return Int(const(value), kind, value, value)


def boolean(formula: Term, kind: Integer = INT) -> Int:
    return integer(build.indicator(formula), kind, 0, 1)


def null(kind: PointerTo) -> Pointer:
    return Pointer((Address(TRUE, NULL),), kind)


def whole(owner: Object) -> Place:
    return Place((Address(TRUE, Target(owner)),), owner.type)


def part(place: Place, step: str, kind: CType, *index: Term) -> Place:
    """A member or, with its index, an element."""
    cases = (
        Address(guard, Target(target.object, (*target.path, step)), instance, outer + index)
        for guard, target, instance, outer, _ in place.cases
    )
    return Place(tuple(cases), kind)


def select(choices: list[tuple[Term, Term]]) -> Term:
    """The term whose guard holds. The last one stands for every other case."""
    result = choices[-1][1] if choices else ZERO
    for guard, choice in reversed(choices[:-1]):
        result = build.ite(guard, choice, result)
    return result


def merged(cases: list[Address]) -> tuple[Address, ...]:
    """The same cases with one for each target."""
    result: dict[Target, Address] = {}
    for case in cases:
        if case.guard is FALSE:
            continue
        old = result.get(case.target)
        if old is not None:
            instance, offset, *index = (
                build.ite(old.guard, first, second)
                for first, second in zip(coordinates(old), coordinates(case), strict=True)
            )
            case = Address(build.or_(old.guard, case.guard), case.target, instance, tuple(index), offset)
        result[case.target] = case
    return tuple(result.values())


def coordinates(case: Address) -> tuple[Term, ...]:
    return (case.instance, case.offset, *case.index)


def symbols_read(value: Value) -> set[str]:
    """The variables that it depends on. A struct is read only when it is stored, so its own count too."""
    own = [case.target.object.variables for case in value.cases] if isinstance(value, Place) else []
    return set().union(*own, *(term.symbols for term in terms_in(value)))


def terms_in(value: Value) -> Iterator[Term]:
    if isinstance(value, Int):
        yield value.term
    elif value is not None:
        for case in value.cases:
            yield case.guard
            yield from coordinates(case)
        if isinstance(value, Pointer):
            yield value.unset
