"""C's types, laid out for one data model. Qualifiers are gone, and an enum is its integer type."""

from __future__ import annotations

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


class Floating(NamedTuple):
    """`float` or `double`. A value is its IEEE 754 bit pattern, as an unsigned number."""

    name: str
    size: int


class Pointer(NamedTuple):
    pointee: CType
    size: int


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


class Layout(NamedTuple):
    members: tuple[Member, ...]
    size: int
    alignment: int


class Record:
    """A struct or union, which equals only itself. `layout` is set once, as it may refer to the record."""

    __slots__ = ("is_union", "layout", "tag")

    def __init__(self, tag: str, *, is_union: bool) -> None:
        self.tag, self.is_union = tag, is_union
        self.layout: Layout | None = None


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

BOOL = Integer("_Bool", 1, False)
CHAR = Integer("char", 1, True)
UNSIGNED_CHAR = Integer("unsigned char", 1, False)
INT = Integer("int", 4, True)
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
