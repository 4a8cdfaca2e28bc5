"""Initialisers: braces, their elision, designators, and later parts that override earlier ones, as gcc reads them."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product
from math import prod

from pycparser import c_ast

from diffy_svcomp.frontend.semantics import tree
from diffy_svcomp.frontend.semantics.constants import folded_value
from diffy_svcomp.frontend.semantics.conversions import converted
from diffy_svcomp.frontend.semantics.ctype import (
    BOOL,
    Array,
    CType,
    Integer,
    Member,
    Opaque,
    Pointer,
    Record,
    constant_size,
    is_variable_length,
)
from diffy_svcomp.frontend.semantics.declarators import type_name
from diffy_svcomp.frontend.semantics.failures import Invalid, NotModelled
from diffy_svcomp.frontend.semantics.layout import path_to
from diffy_svcomp.frontend.semantics.model import layout_of
from diffy_svcomp.frontend.semantics.site import Site
from diffy_svcomp.frontend.semantics.strings import is_string, string_units
from diffy_svcomp.frontend.semantics.tree import Expression, Initialiser, Stored
from diffy_svcomp.frontend.syntax.nodes import Range

MAX_REPEATS = 1_000_000  # values that the ranges of one initialiser stand for

# What is given for an object: a value, or something for some of its elements or members, by their numbers.
_Content = Expression | dict[int, "_Content"]
_Cursor = list[tuple[Array | Record, int]]  # the way from the braces' object to a part of it
_EFFECTS = (tree.Assign, tree.Call, tree.After, tree.Literal, tree.Unmodelled)


def read_initialiser(node: c_ast.Node, kind: CType, site: Site) -> tuple[CType, Initialiser]:
    """The type too, since an array may take its length from here."""
    if is_variable_length(kind):
        raise Invalid("an array of variable length cannot have an initialiser")
    try:
        content = _Reader(site).whole(node, kind)
    except NotModelled as failure:
        if isinstance(kind, Array) and kind.length is None:
            raise
        content = tree.Unmodelled(site.start(node), kind, str(failure))
    if isinstance(kind, Array) and kind.length is None:
        assert isinstance(content, dict)
        kind = Array(kind.element, max(content, default=-1) + 1)
    parts: list[Stored] = []
    is_complete = _flatten(content, kind, (), parts)
    if site.is_static:
        parts = [Stored(part.path, _constant(part.value, site)) for part in parts]
    return kind, Initialiser(tuple(parts), zeroed=site.is_static or not is_complete)


def _flatten(content: _Content, kind: CType, path: tuple[int | Member, ...], parts: list[Stored]) -> bool:
    """Whether nothing is left to be zero."""
    if not isinstance(content, dict):
        parts.append(Stored(path, content))
        return True
    if isinstance(kind, Array):
        filled = [_flatten(content[index], kind.element, (*path, index), parts) for index in sorted(content)]
        return len(filled) == kind.length and all(filled)
    assert isinstance(kind, Record)
    members = layout_of(kind).members
    filled = [_flatten(content[n], members[n].type, (*path, members[n]), parts) for n in sorted(content)]
    return len(filled) == len(members) and all(filled)


def _constant(value: Expression, site: Site) -> Expression:
    """A static object is initialised before any other has a value to read."""
    if isinstance(value, tree.Constant):
        return value
    variable = [
        node for node in tree.nodes(value) if isinstance(node, (*_EFFECTS, tree.Load, tree.LengthOf, tree.Name))
    ]
    if all(isinstance(node, tree.Name) and node.symbol.storage is not tree.Storage.AUTOMATIC for node in variable):
        return value
    number = folded_value(value, site.linker.values)
    if number is not None and (number == 0 or not isinstance(value.type, Pointer)):
        return tree.Constant(value.position, value.type, number)
    for node in variable:
        if isinstance(node, tree.Unmodelled):
            return tree.Unmodelled(value.position, value.type, node.construct)
    if _is_plainly_variable(value, site):
        raise site.error("a constant is needed to initialise a static object", value.position)
    return tree.Unmodelled(value.position, value.type, "initialiser of a static object that is no plain constant")


def _is_plainly_variable(value: Expression, site: Site) -> bool:
    """gcc folds more than we do, such as `n - n` and `strlen("a")`, so only these are surely invalid."""
    match value:
        case tree.Convert(operand=operand):
            return _is_plainly_variable(operand, site)
        case tree.Load(source=tree.Name(symbol=symbol)):
            return not symbol.read_only
        case tree.AddressOf(operand=tree.Name(symbol=symbol)) | tree.Decay(array=tree.Name(symbol=symbol)):
            return symbol.storage is tree.Storage.AUTOMATIC
        case tree.Call(callee=tree.FunctionAddress(function=key)) if key in site.linker.functions:
            return site.linker.functions[key].is_defined and not site.linker.functions[key].file.in_library
    return False


def _part(kind: Array | Record, number: int) -> CType:
    if isinstance(kind, Array):
        return kind.element
    part = layout_of(kind).members[number].type
    if isinstance(part, Array) and part.length is None:
        raise NotModelled("initialiser of a flexible array member")
    return part


def _has_part(kind: Array | Record, number: int) -> bool:
    if isinstance(kind, Record):
        return number < len(layout_of(kind).members)
    return not isinstance(kind.length, int) or number < kind.length


def _advanced(cursor: _Cursor) -> _Cursor:
    """To the next part, leaving the aggregates that are full. Empty after the last."""
    while cursor:
        kind, number = cursor.pop()
        if _has_part(kind, number + 1) and not (isinstance(kind, Record) and kind.is_union):
            return [*cursor, (kind, number + 1)]
    return cursor


def _values(content: _Content) -> Iterator[Expression]:
    if isinstance(content, dict):
        for inner in content.values():
            yield from _values(inner)
    else:
        yield content


def _require_pure(content: _Content, construct: str) -> None:
    if any(isinstance(node, _EFFECTS) for value in _values(content) for node in tree.nodes(value)):
        raise NotModelled(construct)


def _copy(content: _Content) -> _Content:
    if isinstance(content, dict):
        return {number: _copy(inner) for number, inner in content.items()}
    inner = {name: _copy(field) for name, field in vars(content).items() if isinstance(field, Expression)}
    return tree.replaced(content, **inner)


def _store(contents: dict[int, _Content], cursor: _Cursor, content: _Content) -> None:
    """gcc forgets a whole struct's value once a part of it is given, and a union's once another member is."""
    for depth, (kind, number) in enumerate(cursor, 1):
        is_last = depth == len(cursor)
        for other in list(contents) if isinstance(kind, Record) and kind.is_union else (number,):
            if other in contents and (other != number or is_last or not isinstance(contents[other], dict)):
                _require_pure(contents.pop(other), "overridden initialiser with a side effect")
        inner = contents.setdefault(number, content if is_last else {})
        if isinstance(inner, dict):
            contents = inner


class _Reader:
    def __init__(self, site: Site) -> None:
        self._site = site
        self._repeats = 0

    def whole(self, node: c_ast.Node, kind: CType) -> _Content:
        if isinstance(kind, Opaque):
            raise NotModelled(kind.construct)
        if isinstance(node, c_ast.InitList):
            return self._braced(node, kind)
        if self._spells(node, kind):
            return self._string(node, kind)
        if self._site.is_static and isinstance(node, c_ast.CompoundLiteral) and isinstance(kind, Array | Record):
            return self._braced(node.init, kind)
        if isinstance(kind, Array):
            raise Invalid("an array needs a list or a string for its initialiser")
        return converted(self._site.value(node), kind)

    def _spells(self, node: c_ast.Node, kind: CType) -> bool:
        """Whether this is a string for an array of characters."""
        return (
            is_string(node) and isinstance(kind, Array) and isinstance(kind.element, Integer) and kind.element != BOOL
        )

    def _string(self, node: c_ast.Node, kind: CType) -> _Content:
        assert isinstance(kind, Array)
        assert isinstance(kind.element, Integer)
        position = self._site.start(node)
        units = string_units(node, self._site.model, kind.element)[1]
        kept = units[: kind.length] if isinstance(kind.length, int) else units
        return {index: tree.Constant(position, kind.element, unit) for index, unit in enumerate(kept)}

    def _braced(self, node: c_ast.InitList, kind: CType) -> _Content:
        """As in gcc, items for which there is no room are not evaluated."""
        items = node.exprs
        if not isinstance(kind, Array | Record):
            if items and isinstance(items[0], c_ast.NamedInitializer):
                raise Invalid("a designator does not fit the type")
            return self.whole(items[0], kind) if items else tree.Constant(self._site.start(node), kind, 0)
        if items and self._spells(items[0], kind):
            return self._string(items[0], kind)
        contents: dict[int, _Content] = {}
        cursor: _Cursor = [(kind, 0)] if _has_part(kind, 0) else []
        for item in items:
            if isinstance(item, c_ast.NamedInitializer):
                cursor = _advanced(self._designated(item, kind, contents))
            elif cursor:
                _store(contents, cursor, self._item(item, cursor))
                cursor = _advanced(cursor)
            elif is_string(item):  # gcc may take it for the array that it has just filled
                raise NotModelled("string for which an initialiser has no room")
        return contents

    def _item(self, node: c_ast.Node, cursor: _Cursor) -> _Content:
        """Moves the cursor inwards, past elided braces, to the part that the item is for."""
        site, kind = self._site, _part(*cursor[-1])
        if isinstance(node, c_ast.InitList) or not isinstance(kind, Array | Record):
            return self.whole(node, kind)
        # Outside a function's run, gcc takes a compound literal for its braces.
        literal = site.is_static and isinstance(node, c_ast.CompoundLiteral)
        value = None if literal or is_string(node) else site.value(node)
        given = type_name(node.type, site, []).type if literal else None if value is None else value.type
        if isinstance(given, Opaque) and given.size is None:
            raise NotModelled(given.construct)
        while isinstance(kind, Array | Record) and not (given is kind or self._spells(node, kind)):
            if not _has_part(kind, 0) or constant_size(kind) == 0:
                raise NotModelled("initialiser without braces for an empty struct or array")
            cursor.append((kind, 0))
            kind = _part(kind, 0)
        return self.whole(node, kind) if value is None else converted(value, kind)

    def _designated(self, item: c_ast.NamedInitializer, kind: CType, contents: dict[int, _Content]) -> _Cursor:
        steps: list[tuple[Array | Record, range]] = []
        for designator in item.name:
            if isinstance(designator, c_ast.ID) and isinstance(kind, Record):
                for number in path_to(kind, designator.name):
                    assert isinstance(kind, Record)
                    steps.append((kind, range(number, number + 1)))
                    kind = _part(kind, number)
            elif isinstance(designator, c_ast.ArrayDesignator) and isinstance(kind, Array):
                steps.append((kind, self._indices(designator.expr, kind)))
                kind = kind.element
            elif isinstance(kind, Opaque):
                raise NotModelled(kind.construct)
            else:
                raise Invalid("a designator does not fit the type")
        cursor = [(outer, numbers[-1]) for outer, numbers in steps]
        content = self._item(item.expr, cursor)
        if (count := prod(numbers.stop - numbers.start for _, numbers in steps)) > 1:
            self._repeats += count * max(1, sum(1 for _ in _values(content)))
            if self._repeats > MAX_REPEATS:
                raise NotModelled(f"ranges of indices that initialise more than {MAX_REPEATS:,} values")
            _require_pure(content, "range of indices whose initialiser has a side effect")
        for chosen in product(*(numbers for _, numbers in steps)):
            way = [(outer, number) for (outer, _), number in zip(steps, chosen, strict=True)]
            _store(contents, way + cursor[len(way) :], _copy(content) if count > 1 else content)
        return cursor

    def _indices(self, node: c_ast.Node, kind: Array) -> range:
        low = self._site.constant(node.low if isinstance(node, Range) else node)
        high = self._site.constant(node.high) if isinstance(node, Range) else low
        if not 0 <= low <= high or not _has_part(kind, high):
            raise Invalid("a designator is outside its array")
        return range(low, high + 1)
