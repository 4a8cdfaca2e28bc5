"""Memory by the names of the source. Pointers that a function is given point into separate blocks."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import count
from typing import NamedTuple

from diffy_svcomp.annotation.phrases import Beyond
from diffy_svcomp.frontend.semantics import ctype
from diffy_svcomp.frontend.semantics.tree import Symbol
from diffy_svcomp.ir.build import and_, eq, ge, gt, indicator, ite, le, ne, not_, or_, within, wrap
from diffy_svcomp.ir.terms import FALSE, TRUE, ZERO, Apply, Formula, Ite, Term, apply, const
from diffy_svcomp.ir.traversal import cell, cell_index, rewrite

ELEMENT, POINTEE = "[]", "*"  # the steps that take an index; any other is a member's name
FAR = 1 << 64
_WRAP = "wrap "


class Key(NamedTuple):
    """All cells that differ only in their indices. POINTEE follows the pointer that was there on entry."""

    root: Symbol
    path: tuple[str, ...] = ()

    @property
    def rank(self) -> int:
        return sum(step in (ELEMENT, POINTEE) for step in self.path)

    def then(self, step: str) -> Key:
        return Key(self.root, (*self.path, step))

    def covers(self, other: Key) -> bool:
        own = len(self.path)
        return self.root is other.root and other.path[:own] == self.path and POINTEE not in other.path[own:]


class Place(NamedTuple):
    key: Key
    type: ctype.CType
    indices: tuple[Term, ...] = ()
    bounds: tuple[tuple[Term, Term], ...] = ()  # each index is valid from the first to before the second

    def member(self, name: str) -> Place:
        found = [each for each in members(self.type) if each.name == name != "" and not each.bits]
        if not found:
            raise Beyond("a bit-field, or a member without a name")
        return self._replace(key=self.key.then(name), type=found[0].type)

    def step(self, step: str, kind: ctype.CType, first: Term, end: Term) -> Place:
        return Place(self.key.then(step), kind, (*self.indices, ZERO), (*self.bounds, (first, end)))

    def is_valid(self) -> Term:
        return and_(*(within(first, at, end) for at, (first, end) in zip(self.indices, self.bounds, strict=True)))


class Pointer(NamedTuple):
    target: Place | None  # None if it can only be null, or is not set
    is_null: Term = FALSE

    @property
    def place(self) -> Place:
        if self.target is None:
            raise Beyond("a pointer that is null or not set")
        return self.target

    @property
    def is_movable(self) -> bool:
        return self.target is not None and self.target.key.path[-1:] in ((ELEMENT,), (POINTEE,))

    @property
    def offset(self) -> Term:
        return self.place.indices[-1] if self.is_movable else ZERO

    def moved(self, distance: Term) -> Pointer:
        if distance is ZERO:
            return self
        if not self.is_movable:
            raise Beyond("arithmetic on a pointer that is not into an array")
        return self._replace(target=self.place._replace(indices=(*self.place.indices[:-1], self.offset + distance)))


NULL = Pointer(None, TRUE)
Memory = Mapping[Key, Term | Pointer]  # a term is over `cell_index`


class Struct(NamedTuple):
    place: Place
    memory: Memory


Value = Term | Pointer | Struct


class Cells(NamedTuple):
    """From `first` to `last` in each index."""

    first: Place
    last: tuple[Term, ...]

    def is_empty(self) -> Term:
        return or_(*map(gt, self.first.indices, self.last))

    def holds(self, index: tuple[Term, ...]) -> Term:
        return and_(*map(le, self.first.indices, index), *map(le, index, self.last))

    def is_valid(self) -> Term:
        ends = zip(self.first.indices, self.last, self.first.bounds, strict=True)
        return and_(*(and_(ge(low, first), gt(end, high)) for low, high, (first, end) in ends))


class Symbols:
    """The unknowns of one function. `given` are the objects that exist on entry."""

    def __init__(self, given: frozenset[Symbol]) -> None:
        self.given = given
        self.ranges: dict[str, tuple[int, int]] = {}
        self.initial: dict[str, Key] = {}
        self.lengths: dict[ctype.Length, Term] = {}
        self.types: dict[Key, ctype.CType] = {}
        self._names: dict[object, str] = {}
        self._numbers = count()

    def name(self, identity: object = None) -> str:
        """The same for the same identity, and a new one without."""
        if identity is None or identity not in self._names:
            self._names[identity] = f"s{next(self._numbers)}"
        return self._names[identity]

    def unknown(self, kind: ctype.CType | None, index: tuple[Term, ...] = (), identity: object = None) -> Apply:
        name = self.name(identity)
        if isinstance(kind, ctype.Integer):
            self.ranges[name] = kind.low, kind.high
        return apply(name, index)

    def contents(self, memory: Memory, key: Key) -> Term:
        found = memory.get(key)
        if isinstance(found, Term):
            return found
        self._must_exist(key)
        self.initial[self.name(key)] = key
        return self.unknown(self.types[key], cell_index(key.rank), key)

    def _must_exist(self, key: Key) -> None:
        if key.root not in self.given and key.root.storage is key.root.storage.AUTOMATIC:
            raise Beyond(f"the variable {key.root.name} where it does not exist")

    def load(self, memory: Memory, place: Place) -> Value:
        kind = self.types[place.key] = place.type
        if isinstance(kind, ctype.Array):
            return Pointer(self.first_element(place))
        if isinstance(kind, ctype.Record):
            return Struct(place, memory)
        if not isinstance(kind, ctype.Pointer):
            return cell(self.contents(memory, place.key), place.indices)
        if isinstance(found := memory.get(place.key), Pointer):
            if any(each is not ZERO for each in place.indices):
                raise Beyond("an array of pointers")
            return found
        self._must_exist(place.key)
        first, end, null = (self.unknown(None, place.indices, (place.key, role)) for role in ("first", "end", "null"))
        return Pointer(place.step(POINTEE, kind.pointee, first, end), eq(null, 1))

    def first_element(self, array: Place) -> Place:
        assert isinstance(array.type, ctype.Array)
        length = array.type.length
        if length is None or (isinstance(length, ctype.Length) and length not in self.lengths):
            return array.step(ELEMENT, array.type.element, ZERO, self.unknown(None, array.indices, (array.key, "end")))
        end = const(length) if isinstance(length, int) else self.lengths[length]
        return array.step(ELEMENT, array.type.element, ZERO, end)

    def scalars(self, place: Place) -> Iterator[Place]:
        """One for each key inside the place."""
        if isinstance(place.type, ctype.Array):
            yield from self.scalars(self.first_element(place))
        elif isinstance(place.type, ctype.Record):
            for member in members(place.type):
                yield from self.scalars(place.member(member.name))
        else:
            self.types[place.key] = place.type
            yield place

    def wrapped(self, value: Term, kind: ctype.Integer) -> Term:
        """As for WP, all that is known of a value that does not fit is that the result does."""
        if kind == ctype.BOOL:
            return indicator(ne(value, 0))
        if not value.symbols:
            return wrap(value, kind.low, kind.high)
        self.ranges[name := _WRAP + kind.name] = kind.low, kind.high
        return ite(within(kind.low, value, kind.high + 1), value, apply(name, (value,)))

    def joined(self, condition: Term, first: Memory, second: Memory) -> Memory:
        """A variable that exists on one side only has gone out of scope."""
        both = {**second, **first}
        for key, value in both.items():
            exists = key.root in self.given or key.root.storage is not key.root.storage.AUTOMATIC
            if first.get(key) is second.get(key) or not (exists or (key in first and key in second)):
                continue
            if isinstance(value, Pointer):
                place = Place(key, self.types[key], (ZERO,) * key.rank, ((ZERO, const(FAR)),) * key.rank)
                both[key] = either_pointer(condition, *(pointer(self.load(each, place)) for each in (first, second)))
            else:
                both[key] = ite(condition, self.contents(first, key), self.contents(second, key))
        return both


def members(kind: ctype.CType) -> tuple[ctype.Member, ...]:
    if not isinstance(kind, ctype.Record) or kind.is_union or kind.layout is None:
        raise Beyond("a union, or an incomplete struct")
    return kind.layout.members


def unwrapped(term: Term) -> Term:
    """As if every value had fitted its type."""

    def rule(node: Term) -> Term:
        arms = (node.then, node.otherwise) if isinstance(node, Ite) else ()
        return next((arm.args[0] for arm in arms if wrapped_to(arm)), node)

    return rewrite(rewrite(term, rule), lambda node: node.args[0] if wrapped_to(node) else node)


def wrapped_to(term: Term) -> str:
    """The type, if it is the conversion of a value that does not fit."""
    return term.name.removeprefix(_WRAP) if isinstance(term, Apply) and term.name.startswith(_WRAP) else ""


def either_pointer(condition: Term, first: Pointer, second: Pointer) -> Pointer:
    is_null = or_(and_(condition, first.is_null), and_(not_(condition), second.is_null))
    is_null = first.is_null if first.is_null is second.is_null else is_null
    if first.target is None or second.target is None:
        return Pointer(first.target or second.target, is_null)
    if first.target.key != second.target.key:
        raise Beyond("a pointer that may point into one of several objects")
    index = tuple(ite(condition, *pair) for pair in zip(first.target.indices, second.target.indices, strict=True))
    return Pointer(first.target._replace(indices=index), is_null)


def either(condition: Term, first: Value, second: Value) -> Value:
    if isinstance(first, Pointer) or isinstance(second, Pointer):
        return either_pointer(condition, pointer(first), pointer(second))
    return ite(condition, number(first), number(second))


def number(value: Value) -> Term:
    if not isinstance(value, Term):
        raise Beyond("a pointer or a struct in place of a number")
    return indicator(value) if isinstance(value, Formula) else value


def pointer(value: Value) -> Pointer:
    if value is not ZERO and not isinstance(value, Pointer):
        raise Beyond("a number in place of a pointer")
    return value if isinstance(value, Pointer) else NULL


def condition(value: Value) -> Term:
    if isinstance(value, Pointer):
        return not_(value.is_null)
    return value if isinstance(value, Formula) else ne(number(value), 0)
