"""The two data models of x86: the basic types, and the size and alignment of any type."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

from diffy_svcomp.frontend.semantics.ctype import (
    BOOL,
    CHAR,
    DOUBLE,
    FLOAT,
    INT,
    PLAIN,
    UNSIGNED,
    UNSIGNED_CHAR,
    VOID,
    Array,
    CType,
    Floating,
    Integer,
    Layout,
    Member,
    Opaque,
    Pointer,
    Qualified,
    Qualifiers,
    Record,
    constant_size,
)
from diffy_svcomp.frontend.semantics.failures import Invalid, NotModelled

SIGNED_CHAR = Integer("signed char", 1, True)
SHORT = Integer("short", 2, True)
LONG_LONG = Integer("long long", 8, True)
INT128 = Integer("__int128", 16, True)
MAX_ALIGNMENT = 16  # what `aligned` means without a number

_SIGNS = ("signed", "unsigned")
_EXOTIC = {"_Float16": 2, "_Float32": 4, "_Float64": 8, "_Float32x": 8, "_Float128": 16, "__float128": 16}
_EXOTIC_WORDS = frozenset((*_EXOTIC, "_Float64x", "__float80", "_Complex", "_Decimal32", "_Decimal64", "_Decimal128"))
TYPE_WORDS = _EXOTIC_WORDS | {
    "void", "_Bool", "char", "short", "int", "long", "__int128", "float", "double", "__builtin_va_list", *_SIGNS,
}  # fmt: skip


def unsigned(kind: Integer) -> Integer:
    if not kind.signed:
        return kind
    return UNSIGNED_CHAR if kind.size == 1 else Integer(f"unsigned {kind.name}", kind.size, False)


class Model:
    """ILP32 or LP64. A `va_list` has gcc's size, but holds only the number of the next argument."""

    def __init__(self, *, lp64: bool) -> None:
        self.lp64 = lp64
        self.word = 8 if lp64 else 4
        self.long = Integer("long", self.word, True)
        self.ptrdiff_t = self.long if lp64 else INT
        self.size_t = unsigned(self.ptrdiff_t)
        self.long_double = Opaque("long double", 16, 16) if lp64 else Opaque("long double", 12, 4)
        self.va_record = Record("__va_list_tag", is_union=False)
        self.va_record.layout = Layout((Member("next", INT, 0),), 24 if lp64 else 4, self.word)
        self.va_list: CType = Array(self.va_record, 1) if lp64 else self.va_record
        self._character_types = {"u": unsigned(SHORT), "U": UNSIGNED, "L": INT if lp64 else self.long}
        self._basic: dict[str, CType] = {
            "void": VOID,
            "_Bool": BOOL,
            "char": CHAR,
            "float": FLOAT,
            "double": DOUBLE,
            "double long": self.long_double,
            "__builtin_va_list": self.va_list,
        }
        self._integers = {"": INT, "int": INT, "char": SIGNED_CHAR, "__int128": INT128}
        for kind in (SHORT, self.long, LONG_LONG):
            self._integers[kind.name] = self._integers[f"int {kind.name}"] = kind

    def pointer(self, pointee: CType, qualifiers: Qualifiers = PLAIN) -> Pointer:
        return Pointer(pointee, self.word, qualifiers)

    def character(self, prefix: str) -> Integer:
        """The type of the elements of a literal with this prefix."""
        return self._character_types.get(prefix, CHAR)

    def integer_of_size(self, size: int, *, signed: bool) -> Integer:
        kind = next(kind for kind in (SIGNED_CHAR, SHORT, INT, self.long, LONG_LONG, INT128) if kind.size == size)
        return kind if signed else unsigned(kind)

    def basic(self, words: Sequence[str]) -> CType:
        """The type that some of TYPE_WORDS name."""
        if kind := self._basic.get(" ".join(sorted(words))):
            return kind
        if not _EXOTIC_WORDS.isdisjoint(words):
            name = " ".join(words)
            return Opaque(name, _EXOTIC.get(name), None)
        signs = [word for word in words if word in _SIGNS]
        integer = self._integers.get(" ".join(sorted(word for word in words if word not in _SIGNS)))
        if integer is None or len(signs) > 1:
            raise Invalid(f"{' '.join(words)} is not a type")
        return unsigned(integer) if signs == ["unsigned"] else integer

    def alignment(self, declared: Qualified) -> int:
        """As a member, which is what `_Alignof` gives."""
        kind = _innermost(declared.type)
        if isinstance(kind, Integer | Floating) and kind.size == 8 and not declared.qualifiers.alignment:
            return self.word
        return preferred_alignment(declared)


@cache
def data_model(*, lp64: bool) -> Model:
    return Model(lp64=lp64)


def preferred_alignment(declared: Qualified) -> int:
    """What `__alignof__` gives."""
    kind = _innermost(declared.type)
    if declared.qualifiers.alignment:
        return declared.qualifiers.alignment
    if isinstance(kind, Record):
        return layout_of(kind).alignment
    if isinstance(kind, Opaque):
        if kind.alignment is None:
            raise NotModelled(kind.construct)
        return kind.alignment
    return size_of(kind)


def _innermost(kind: CType) -> CType:
    while isinstance(kind, Array):
        kind = kind.element
    return kind


def layout_of(record: Record) -> Layout:
    if record.obstacle:
        raise NotModelled(record.obstacle)
    if record.layout is None:
        raise Invalid(f"{record!r} is incomplete")
    return record.layout


def require_complete(kind: CType) -> None:
    """Fails unless the size is known, at run time if not before."""
    while isinstance(kind, Array):
        if kind.length is None:
            raise Invalid("the size of an array without a length is not known")
        kind = kind.element
    if isinstance(kind, Record):
        layout_of(kind)
    elif isinstance(kind, Opaque) and kind.size is None:
        raise NotModelled(kind.construct)


def size_of(kind: CType) -> int:
    require_complete(kind)
    size = constant_size(kind)
    if size is None:
        raise NotModelled("struct member of variable length")
    return size
