"""C's types, with the sizes and layout that gcc gives them on x86."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from diffy_svcomp.frontend.legacy.failures import Invalid, NotModelled
from diffy_svcomp.ir.terms import Const, Term, const

MAX_PARTS = 5_000  # of one object; an array's elements count as one
ELEMENT = "[]"
Path = tuple[str, ...]  # from a type to one of its parts: member names, and ELEMENT for each array


class Integer(NamedTuple):
    name: str
    rank: int
    size: int
    low: int
    high: int

    @property
    def signed(self) -> bool:
        return self.low < 0


class PointerTo(NamedTuple):
    pointee: CType


class Array(NamedTuple):
    """A variable length is the IR variable that took it when the declaration was reached."""

    element: CType
    length: Term | None


class Record:
    """A struct or union. An anonymous member has a number for its name."""

    def __init__(self, keyword: str, tag: str | None) -> None:
        self.keyword, self.tag = keyword, tag
        self.members: dict[str, CType] | None = None  # until it is complete
        self.layout: Layout | None = None


class Function(NamedTuple):
    result: CType
    parameters: tuple[CType, ...] | None  # None without a prototype
    variadic: bool


class Opaque(NamedTuple):
    """A type whose objects may exist, but whose values are not modelled."""

    name: str
    construct: str
    size: int | None = None


class Void:
    """The type of VOID."""


CType = Integer | PointerTo | Array | Record | Function | Opaque | Void


class Layout(NamedTuple):
    size: int
    alignment: int
    offsets: dict[str, int]


def _signed(name: str, rank: int, size: int) -> Integer:
    return Integer(name, rank, size, -(1 << (8 * size - 1)), (1 << (8 * size - 1)) - 1)


def unsigned(kind: Integer) -> Integer:
    return Integer(f"unsigned {kind.name}", kind.rank, kind.size, 0, (1 << (8 * kind.size)) - 1)


VOID = Void()
BOOL = Integer("_Bool", 0, 1, 0, 1)
CHAR = _signed("char", 1, 1)
SHORT = _signed("short", 2, 2)
INT = _signed("int", 3, 4)
LONG_LONG = _signed("long long", 5, 8)
INT128 = _signed("__int128", 6, 16)


def promoted(kind: Integer) -> Integer:
    return INT if kind.rank < INT.rank else kind


def common_type(left: Integer, right: Integer) -> Integer:
    """The usual arithmetic conversions."""
    lower, higher = sorted((promoted(left), promoted(right)), key=lambda kind: (kind.rank, kind.high))
    return unsigned(higher) if lower.high > higher.high else higher


def members(record: Record) -> dict[str, CType]:
    if record.members is None:
        raise Invalid(f"{record.keyword} {record.tag} is incomplete")
    return record.members


def parts(kind: CType) -> dict[str, CType]:
    """What lies one step inside. A union is never looked into."""
    if isinstance(kind, Array):
        return {ELEMENT: kind.element}
    return members(kind) if isinstance(kind, Record) and kind.keyword == "struct" else {}


def type_at(kind: CType, path: Path) -> CType:
    for step in path:
        kind = parts(kind)[step]
    return kind


def scalars(kind: CType) -> Iterator[tuple[Path, Integer | PointerTo]]:
    """The integers and pointers inside an object of this type."""
    pending: list[tuple[Path, CType]] = [((), kind)]
    for _ in range(MAX_PARTS):
        path, found = pending.pop()
        if isinstance(found, Integer | PointerTo):
            yield path, found
        pending += [((*path, step), part) for step, part in reversed(parts(found).items())]
        if not pending:
            return
    raise Invalid(f"a type is past the limit of {MAX_PARTS:,} nested members")


def member_path(record: Record, name: str) -> Path:
    """The way to a member, through any anonymous structs."""
    if record.keyword == "union":
        raise NotModelled("union")
    if name in members(record):
        return (name,)
    for step, part in members(record).items():
        if step.isdigit() and isinstance(part, Record) and _has_member(part, name):
            return (step, *member_path(part, name))
    raise Invalid(f"the struct has no member named {name}")


def _has_member(record: Record, name: str) -> bool:
    anonymous = (part for step, part in members(record).items() if step.isdigit() and isinstance(part, Record))
    return name in members(record) or any(_has_member(part, name) for part in anonymous)


def is_variable_length(kind: CType) -> bool:
    return isinstance(kind, Array) and (not isinstance(kind.length, Const | None) or is_variable_length(kind.element))


def is_variably_modified(kind: CType) -> bool:
    """Whether it is, holds or points to an array of variable length."""
    while isinstance(kind, Array | PointerTo) and not is_variable_length(kind):
        kind = kind.element if isinstance(kind, Array) else kind.pointee
    return is_variable_length(kind)


def same_shape(left: CType, right: CType) -> bool:
    """Whether memory of one type can be used as the other, if their variable lengths agree."""
    if isinstance(left, Integer) and isinstance(right, Integer):
        return left.size == right.size and (left is BOOL) == (right is BOOL)
    if isinstance(left, Array) and isinstance(right, Array):
        differ = isinstance(left.length, Const) and isinstance(right.length, Const) and left.length is not right.length
        return not differ and same_shape(left.element, right.element)
    if isinstance(left, Opaque):
        return left == right
    return left is right or (type(left) is type(right) and isinstance(left, PointerTo | Function))


class DataModel:
    """What differs between ILP32 and LP64."""

    def __init__(self, *, lp64: bool) -> None:
        self.word = 8 if lp64 else 4
        self.long = _signed("long", 4, self.word)
        self.ptrdiff = self.long if lp64 else INT
        self.size_t = unsigned(self.ptrdiff)

    def size(self, kind: CType) -> Term:
        match kind:
            case Integer() | Opaque() if kind.size is not None:
                return const(kind.size)
            case Opaque():
                raise NotModelled(kind.construct)
            case PointerTo():
                return const(self.word)
            case Array(element, length):
                if length is None:
                    raise Invalid("the size of an array without a length is not known")
                return length * self.size(element)
            case Record():
                return const(self.layout(kind).size)
        return const(1)  # GNU C's size of void and of functions

    def alignment(self, kind: CType) -> int:
        """As a member of a struct."""
        if isinstance(kind, Array):
            return self.alignment(kind.element)
        if isinstance(kind, Record):
            return self.layout(kind).alignment
        size = self._fixed_size(kind)
        return size if self.word == 8 else min(size, 4)

    def layout(self, record: Record) -> Layout:
        if record.layout is None:
            size, alignment, offsets = 0, 1, {}
            for name, part in members(record).items():
                needed = self.alignment(part)
                offsets[name] = size + -size % needed if record.keyword == "struct" else 0
                flexible = isinstance(part, Array) and part.length is None
                size = max(size, offsets[name] + (0 if flexible else self._fixed_size(part)))
                alignment = max(alignment, needed)
            record.layout = Layout(size + -size % alignment, alignment, offsets)
        return record.layout

    def _fixed_size(self, kind: CType) -> int:
        size = self.size(kind)
        if not isinstance(size, Const):
            raise NotModelled("struct member of variable length")
        return size.value
