"""C's types, laid out for one data model. Qualifiers do not make two types differ, and an enum is its integer type."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from enum import Enum
from typing import NamedTuple


class Void(Enum):
    VOID = "void"


class Unbounded(Enum):
    """The mathematical integers, which annotations compute with. No object in memory has this type."""

    INTEGER = "integer"


VOID, UNBOUNDED = Void.VOID, Unbounded.INTEGER


class Integer(NamedTuple):
    name: str  # as C spells it
    size: int
    signed: bool

    @property
    def low(self) -> int:
        return -(1 << 8 * self.size - 1) if self.signed else 0

    @property
    def high(self) -> int:
        return 1 if self.name == "_Bool" else (1 << 8 * self.size - self.signed) - 1


class Enumeration(Integer):
    """An enum equals its integer type. Only its identity tells it from another, as `_Generic` must."""

    __slots__ = ()


class Qualifiers(NamedTuple):
    """What a declaration adds to a type without changing its values. All are equal, so types compare without them."""

    words: frozenset[str] = frozenset()  # const, volatile, restrict
    alignment: int = 0  # if a typedef sets one

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Qualifiers)

    def __ne__(self, other: object) -> bool:
        return not isinstance(other, Qualifiers)

    def __hash__(self) -> int:
        return 0

    def adding(self, words: Collection[str]) -> Qualifiers:
        return Qualifiers(self.words.union(words), self.alignment) if words else self


PLAIN = Qualifiers()


class Floating(NamedTuple):
    """`float` or `double`. A value is its IEEE 754 bit pattern, as an unsigned number."""

    name: str
    size: int


class Pointer(NamedTuple):
    pointee: CType
    size: int
    qualifiers: Qualifiers = PLAIN  # of the pointee


class Length:
    """The length of a variable-length array, as it was when `tree.Measure` last evaluated it."""

    __slots__ = ()


class Array(NamedTuple):
    element: CType
    length: int | Length | None  # None: incomplete, or a flexible array member


class Bits(NamedTuple):
    """A bit-field: `width` bits from bit `start`, below 8, of the byte at the member's offset."""

    start: int
    width: int


class Member(NamedTuple):
    name: str  # empty for an anonymous struct or union; a bit-field without a name is no member
    type: CType
    offset: int  # in bytes
    bits: Bits | None = None
    qualifiers: Qualifiers = PLAIN


class Layout(NamedTuple):
    members: tuple[Member, ...]
    size: int
    alignment: int


class Record:
    """A struct or union, which equals only itself. `layout` is set once, as it may refer to the record."""

    __slots__ = ("is_union", "layout", "obstacle", "paths", "tag")

    def __init__(self, tag: str, *, is_union: bool) -> None:
        self.tag, self.is_union = tag, is_union
        self.layout: Layout | None = None
        self.paths: Mapping[str, tuple[int, ...]] = {}  # to each name, by members' numbers, through anonymous ones
        self.obstacle = ""  # the construct for which a record with a body has no layout

    def __repr__(self) -> str:
        return f"{'union' if self.is_union else 'struct'} {self.tag or '{...}'}"


class Function(NamedTuple):
    result: CType
    parameters: tuple[CType, ...] | None  # None without a prototype
    variadic: bool


class Opaque(NamedTuple):
    """A type whose values are not modelled, such as `long double`. It can still take up room."""

    construct: str
    size: int | None
    alignment: int | None


CType = Void | Unbounded | Integer | Floating | Pointer | Array | Record | Function | Opaque


class Qualified(NamedTuple):
    """The qualifiers of an array are those of its elements."""

    type: CType
    qualifiers: Qualifiers = PLAIN


BOOL = Integer("_Bool", 1, False)
CHAR = Integer("char", 1, True)
UNSIGNED_CHAR = Integer("unsigned char", 1, False)
INT = Integer("int", 4, True)
UNSIGNED = Integer("unsigned int", 4, False)
FLOAT, DOUBLE = Floating("float", 4), Floating("double", 8)


def constant_size(kind: CType) -> int | None:
    """In bytes; None if it is variable or not known. As in gcc, `void` and functions have the size 1."""
    if isinstance(kind, Array):
        each = constant_size(kind.element)
        return each * kind.length if each is not None and isinstance(kind.length, int) else None
    if isinstance(kind, Record):
        return None if kind.layout is None else kind.layout.size
    if isinstance(kind, Void | Function):
        return 1
    return None if isinstance(kind, Unbounded) else kind.size


def is_variable_length(kind: CType) -> bool:
    return isinstance(kind, Array) and (isinstance(kind.length, Length) or is_variable_length(kind.element))


def is_variably_modified(kind: CType) -> bool:
    """Whether it is a variable-length array, or leads to one."""
    if isinstance(kind, Array):
        return isinstance(kind.length, Length) or is_variably_modified(kind.element)
    return isinstance(kind, Pointer) and is_variably_modified(kind.pointee)
