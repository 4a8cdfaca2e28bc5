"""Which types are compatible, and what two declarations of one thing say together."""

from __future__ import annotations

from diffy_svcomp.frontend.semantics.ctype import (
    DOUBLE,
    FLOAT,
    INT,
    Array,
    CType,
    Enumeration,
    Function,
    Integer,
    Opaque,
    Pointer,
    Record,
)
from diffy_svcomp.frontend.semantics.failures import NotModelled


def promoted_argument(kind: CType) -> CType:
    """The type in which a value is passed without a prototype."""
    if isinstance(kind, Integer) and kind.size < INT.size:
        return INT
    return DOUBLE if kind == FLOAT else kind


def known_type(kind: CType) -> CType:
    """For a choice that depends on exactly which type this is."""
    inner = kind
    while isinstance(inner, Pointer | Array):
        inner = inner.pointee if isinstance(inner, Pointer) else inner.element
    if isinstance(inner, Opaque) and inner.size is None:
        raise NotModelled(inner.construct)
    return kind


def compatible(first: CType, second: CType, *, exactly: bool = False) -> bool:
    """With `exactly`, as C has it within one file.

    Otherwise it is enough for linking: qualifiers do not count, a type that is not modelled fits any, and
    pointers to records with one tag fit each other.
    """
    if first is second:
        return True
    match first, second:
        case Pointer(), Pointer():
            mixed = {type(first.pointee), type(second.pointee)} == {Integer, Enumeration}
            if exactly and mixed and (first.qualifiers.words or second.qualifiers.words):
                raise NotModelled("choice by the type of a pointer to a qualified enum")  # gcc's versions differ
            if exactly and first.qualifiers.words != second.qualifiers.words:
                return False
            if not exactly and isinstance(first.pointee, Record) and isinstance(second.pointee, Record):
                return first.pointee.tag == second.pointee.tag
            return compatible(first.pointee, second.pointee, exactly=exactly)
        case Array(), Array():
            differ = isinstance(first.length, int) and isinstance(second.length, int) and first.length != second.length
            return not differ and compatible(first.element, second.element, exactly=exactly)
        case Function(), Function():
            return compatible(first.result, second.result, exactly=exactly) and _parameters_fit(first, second, exactly)
        case Enumeration(), Enumeration() if exactly:
            return False
        case (Opaque(), _) | (_, Opaque()) if not exactly:
            return True
    return type(first) in (type(second), Integer, Enumeration) and first == second


def _parameters_fit(first: Function, second: Function, exactly: bool) -> bool:
    if first.parameters is None or second.parameters is None:
        listed = first.parameters or second.parameters or ()
        return not exactly or (
            not (first.variadic or second.variadic) and all(promoted_argument(kind) == kind for kind in listed)
        )
    return (
        first.variadic == second.variadic
        and len(first.parameters) == len(second.parameters)
        and all(compatible(*pair, exactly=exactly) for pair in zip(first.parameters, second.parameters, strict=True))
    )


def composite(first: CType, second: CType) -> CType:
    """Of compatible types: the second, with the lengths and prototypes that only the first has."""
    if first is second:
        return first
    match first, second:
        case Pointer(), Pointer():
            return second._replace(pointee=composite(first.pointee, second.pointee))
        case Array(), Array():
            length = first.length if second.length is None or isinstance(first.length, int) else second.length
            return Array(composite(first.element, second.element), length)
        case Function(), Function():
            prototyped = first if second.parameters is None else second
            return prototyped._replace(result=composite(first.result, second.result))
    return second
