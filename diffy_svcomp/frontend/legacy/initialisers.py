"""Which part of an object each expression of an initialiser belongs to."""

from __future__ import annotations

from typing import NamedTuple

from pycparser import c_ast

from diffy_svcomp.frontend.legacy.context import Context
from diffy_svcomp.frontend.legacy.ctype import (
    CHAR,
    ELEMENT,
    Array,
    CType,
    Record,
    is_variable_length,
    member_path,
    members,
    same_shape,
)
from diffy_svcomp.frontend.legacy.failures import Invalid, NotModelled
from diffy_svcomp.frontend.legacy.literals import string_literal
from diffy_svcomp.frontend.legacy.values import Place, part
from diffy_svcomp.ir.terms import Const, const

Designation = tuple[int, ...]  # the number of the element or member at each level


class Flattened(NamedTuple):
    type: CType  # with its length, if the initialiser decides that
    entries: dict[Designation, c_ast.Node | int]  # an int is a char of a string


def is_string(node: c_ast.Node) -> bool:
    return isinstance(node, c_ast.Constant) and node.type == "string"


def designated(place: Place, designation: Designation) -> Place:
    for position in designation:
        kind = place.type
        if isinstance(kind, Array):
            place = part(place, ELEMENT, kind.element, const(position))
        else:
            assert isinstance(kind, Record)
            place = part(place, *list(members(kind).items())[position])
    return place


def flatten(context: Context, kind: CType, initialiser: c_ast.Node) -> Flattened:
    if is_variable_length(kind):
        raise Invalid("an array of variable length cannot have an initialiser")
    if isinstance(kind, Array) and not isinstance(initialiser, c_ast.InitList) and not _takes_string(kind, initialiser):
        raise Invalid("an array needs a list or a string for its initialiser")
    walk = _Walk(context)
    walk.assign(kind, (), initialiser)
    if isinstance(kind, Array) and kind.length is None:
        kind = Array(kind.element, const(1 + max((where[0] for where in walk.touched if where), default=-1)))
    return Flattened(kind, walk.entries)


def _capacity(kind: Array | Record) -> int | None:
    if isinstance(kind, Array):
        return kind.length.value if isinstance(kind.length, Const) else None
    if kind.keyword == "union":
        raise NotModelled("union")
    return len(members(kind))


def _inside(kind: Array | Record, position: int) -> CType:
    found = kind.element if isinstance(kind, Array) else list(members(kind).values())[position]
    if isinstance(found, Array) and found.length is None:
        raise NotModelled("array without a length")
    return found


def _takes_string(kind: CType, node: c_ast.Node) -> bool:
    if not isinstance(kind, Array) or not is_string(node):
        return False
    string_literal(node.value)  # a wide one is not modelled
    return same_shape(kind.element, CHAR)


class _Walk:
    def __init__(self, context: Context) -> None:
        self._cx = context
        self.entries: dict[Designation, c_ast.Node | int] = {}
        self.touched: set[Designation] = set()

    def assign(self, kind: CType, where: Designation, node: c_ast.Node) -> None:
        """The node initialises the whole of this part."""
        if isinstance(kind, Array | Record) and where in self.touched:
            raise NotModelled("initialiser that overrides part of an earlier one")
        self.touched.update(where[:length] for length in range(len(where) + 1))
        items = node.exprs if isinstance(node, c_ast.InitList) else None
        if isinstance(kind, Array) and _takes_string(kind, items[0] if items else node):
            for position, char in enumerate(string_literal((items[0] if items else node).value)[: _capacity(kind)]):
                self.entries[*where, position] = char
                self.touched.add((*where, position))
        elif items is None:
            self.entries[where] = node
        elif isinstance(kind, Array | Record):
            self._list(kind, where, items)
        elif items:
            self.assign(kind, where, items[0])

    def _list(self, kind: Array | Record, where: Designation, items: list[c_ast.Node]) -> None:
        # The way from the braces to the next part: each aggregate, and the position in it.
        kinds, positions = [kind], [0]
        for item in items:
            if isinstance(item, c_ast.NamedInitializer):
                kinds, positions = self._designate(kind, item.name)
                if any((*where, *positions[:length]) in self.entries for length in range(len(positions))):
                    raise NotModelled("initialiser that overrides part of an earlier one")
                item = item.expr
            while True:
                capacity = _capacity(kinds[-1])
                if capacity is not None and positions[-1] >= capacity:
                    if len(kinds) == 1:
                        raise NotModelled("initialiser with too many elements")
                    del kinds[-1], positions[-1]
                    positions[-1] += 1
                    continue
                inner = _inside(kinds[-1], positions[-1])
                if not isinstance(inner, Array | Record) or self._fills(inner, item):
                    break
                if _capacity(inner) == 0:
                    raise NotModelled("initialiser for an empty struct or array")
                kinds.append(inner)
                positions.append(0)
            self.assign(inner, (*where, *positions), item)
            positions[-1] += 1

    def _fills(self, kind: Array | Record, item: c_ast.Node) -> bool:
        """If not, the braces around this part have been left out."""
        if isinstance(item, c_ast.InitList) or _takes_string(kind, item):
            return True
        return isinstance(kind, Record) and self._cx.expressions.type_of(item) is kind

    def _designate(self, kind: CType, designators: list[c_ast.Node]) -> tuple[list[Array | Record], list[int]]:
        kinds: list[Array | Record] = []
        positions: list[int] = []
        for designator in designators:
            if isinstance(kind, Array) and isinstance(designator, c_ast.ArrayDesignator):
                position, capacity = self._cx.expressions.constant(designator.expr).low, _capacity(kind)
                if position < 0 or (capacity is not None and position >= capacity):
                    raise Invalid("a designator is outside its array")
                kinds.append(kind)
                positions.append(position)
                kind = kind.element
            elif isinstance(kind, Record) and isinstance(designator, c_ast.ID):
                for name in member_path(kind, designator.name):
                    assert isinstance(kind, Record)
                    kinds.append(kind)
                    positions.append(list(members(kind)).index(name))
                    kind = members(kind)[name]
            else:
                raise Invalid("a designator does not fit the type")
        return kinds, positions
