"""The analysis's picture of memory: what it has learnt of each object, and of the pointers in it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import product
from math import gcd
from typing import NamedTuple

from diffy_svcomp.frontend.pointsto import paths
from diffy_svcomp.frontend.pointsto.layouts import (
    DAMAGED,
    FORGED,
    NULL,
    WILD,
    Frame,
    Kind,
    Object,
    Shape,
    Slot,
    Target,
)
from diffy_svcomp.frontend.pointsto.paths import ELEMENT
from diffy_svcomp.frontend.semantics import ctype
from diffy_svcomp.frontend.semantics.ctype import UNSIGNED_CHAR, VOID, Array, CType, constant_size, is_variable_length

_WIDEST_CELL = 8


class Pointee(NamedTuple):
    target: Target
    moved: bool = False  # an index may be other than 0


Pointees = tuple[Pointee, ...]


class _Draft:
    """What is known of one object so far. Each field changes in one direction only."""

    def __init__(self, owner: Object) -> None:
        self.type: CType = Array(VOID, None) if owner.is_allocated else owner.declared
        self.lengths = owner.frame
        self.flat = self.indexed = self.freed = self.exposed = self.reallocated = self.regrown = self.zeroed = False
        self.grain = _WIDEST_CELL  # divides the size and the offset of each access, once it is flat

    @property
    def is_untyped(self) -> bool:
        return not self.flat and self.type == Array(VOID, None)


class Store:
    """`stale` says that something was learnt after its absence had been relied on."""

    def __init__(self) -> None:
        self.stale = False
        self._drafts: dict[Object, _Draft] = {}
        self._slots: dict[Target, dict[Pointee, None]] = {}
        self._consulted: set[object] = set()
        self._reshaped = False
        self._copied_raw: dict[tuple[Object, Object], None] = {}
        self._awaiting_type: dict[Object, None] = {}

    def _draft(self, owner: Object) -> _Draft:
        return self._drafts.get(owner) or self._drafts.setdefault(owner, _Draft(owner))

    def start_of(self, owner: Object) -> Pointee:
        return Pointee(Target(owner, (ELEMENT,) if owner.is_allocated or self._draft(owner).flat else ()))

    def _type(self, target: Target) -> CType:
        return paths.type_at(self._draft(target.object).type, target.path)

    def _flatten(self, owner: Object) -> None:
        draft = self._draft(owner)
        if not draft.flat:
            draft.flat = self.stale = self._reshaped = True

    def _in_flat(self, owner: Object, *divided: int) -> Pointee:
        self._flatten(owner)
        draft = self._draft(owner)
        draft.grain = gcd(draft.grain, *divided)
        return Pointee(Target(owner, (ELEMENT,)), moved=True)

    def adopt(self, pointees: Pointees, kind: CType, frame: Frame | None, *, is_stable: bool) -> None:
        """An allocation takes the type of the first pointer to it that has one."""
        for owner in (pointee.target.object for pointee in pointees):
            draft = self._draft(owner)
            if owner.is_allocated and draft.is_untyped and kind is not VOID and not isinstance(kind, ctype.Function):
                if not is_variable_length(kind) and not constant_size(kind):
                    continue
                draft.type, draft.lengths = Array(kind, None), frame
                self.stale |= owner in self._awaiting_type
                self.reset(owner, zero=draft.zeroed)
                if is_variable_length(kind) and not is_stable:  # the length of a row could change
                    self._flatten(owner)

    def _memory(self, pointees: Pointees) -> Iterator[Pointee]:
        """Those that lead into memory of a known type."""
        for pointee in pointees:
            owner = pointee.target.object
            if self._draft(owner).is_untyped:
                self._awaiting_type[owner] = None
            elif owner.kind not in (Kind.NOWHERE, Kind.FUNCTION):
                yield pointee

    def viewed(self, pointees: Pointees, kind: CType) -> Pointees:
        """The places of this type at these addresses."""
        if kind is VOID or isinstance(kind, ctype.Function):
            return pointees
        result = [pointee for pointee in pointees if pointee.target.is_nowhere]
        for target, moved in self._memory(pointees):
            path = None if self._draft(target.object).flat else paths.first_part(self._type(target), kind)
            result.append(
                self._in_flat(target.object)
                if path is None
                else Pointee(Target(target.object, target.path + path), moved)
            )
        return tuple(result)

    def member(self, places: Pointees, record: CType, member: ctype.Member) -> Pointees:
        result = [place for place in places if place.target.is_nowhere]
        for target, moved in self._memory(places):
            if self._draft(target.object).flat or paths.is_overlaid(record, member):
                result.append(self._in_flat(target.object, 1 if member.bits else member.offset))
            else:
                path = (*target.path, paths.member_number(record, member))
                result.append(Pointee(Target(target.object, path), moved))
        return tuple(result)

    def elements(self, places: Pointees) -> Pointees:
        """The start of each of these arrays."""
        result = [place for place in places if place.target.is_nowhere]
        for target, moved in self._memory(places):
            if self._draft(target.object).flat or self._overruns(target):
                result.append(self._in_flat(target.object))
            else:
                result.append(Pointee(Target(target.object, (*target.path, ELEMENT)), moved))
        return tuple(result)

    def _overruns(self, array: Target) -> bool:
        """Whether it is a member that is meant to be used past its length, and is not last in a single allocation."""
        kind, draft = self._type(array), self._draft(array.object)
        if not array.path or array.is_element or not paths.is_stub(kind):
            return False
        assert isinstance(kind, Array)
        if not array.object.is_allocated:
            return kind.length != 1
        self._consulted.add(array.object)
        is_last = paths.is_trailing(paths.type_at(draft.type, (ELEMENT,)), array.path[1:])
        return draft.indexed if is_last else kind.length != 1

    def moved(self, pointees: Pointees, kind: CType, multiple: int) -> Pointees:
        """After arithmetic on a pointer to this type, by a number that `multiple` divides."""
        result = [Pointee(target, target is FORGED) for target, _ in pointees if target.is_nowhere]
        for target, _ in self._memory(pointees):
            stride = multiple * _size_factor(kind)
            if not self._draft(target.object).flat and self._steps_by_elements(target, kind, stride):
                self._index(target)
                result.append(Pointee(target, moved=True))
            else:
                result.append(self._in_flat(target.object, stride))
        return tuple(result)

    def _steps_by_elements(self, target: Target, kind: CType, stride: int) -> bool:
        if not target.is_element:
            return False
        element = self._type(target)
        size = constant_size(element)
        return paths.same_shape(element, kind) or (paths.is_byte(kind) and bool(size) and stride % (size or 1) == 0)

    def _index(self, target: Target) -> None:
        draft = self._draft(target.object)
        if len(target.path) == 1 and not draft.indexed:
            draft.indexed = True
            self.stale |= target.object in self._consulted

    def walk_across_rows(self, pointees: Pointees) -> None:
        for target, _ in self._memory(pointees):
            if target.path[-2:] == (ELEMENT, ELEMENT):
                self._flatten(target.object)

    def _accessed(self, places: Pointees, kind: CType) -> Iterator[Target]:
        for target, _ in self._memory(places):
            if self._draft(target.object).flat:
                target = self._in_flat(target.object, _size_factor(kind)).target
            yield target

    def load(self, places: Pointees, kind: CType) -> Pointees:
        """Of a scalar."""
        cells = list(self._accessed(places, kind))
        if not isinstance(kind, ctype.Pointer):
            return ()
        for cell in cells:
            if self._draft(cell.object).flat:
                self._add(cell, (Pointee(NULL), Pointee(FORGED, moved=True), Pointee(DAMAGED)))
        return tuple({pointee: None for cell in cells for pointee in self._held(cell)})

    def store(self, places: Pointees, kind: CType, value: Pointees) -> None:
        """The value of a struct is the places that it may be in."""
        if isinstance(kind, ctype.Record):
            for to in self._accessed(places, kind):
                for origin in self._accessed(value, kind):
                    self._copy(to, origin, _size_factor(kind))
            return
        for cell in self._accessed(places, kind):
            if isinstance(kind, ctype.Pointer):
                self._add(cell, value)

    def _held(self, cell: Target) -> list[Pointee]:
        self._consulted.add(cell)
        return list(self._slots.get(cell, ()))

    def _add(self, cell: Target, pointees: Iterable[Pointee]) -> None:
        slot = self._slots.setdefault(cell, {})
        before = len(slot)
        slot.update(dict.fromkeys(pointees))
        self.stale |= len(slot) > before and cell in self._consulted

    def _pointers_in(self, target: Target) -> list[paths.Path]:
        return [path for path, kind in paths.leaves(self._type(target)) if isinstance(kind, ctype.Pointer)]

    def _copy(self, to: Target, origin: Target, multiple: int) -> None:
        flat = self._draft(to.object).flat or self._draft(origin.object).flat
        if flat or not paths.same_shape(self._type(to), self._type(origin)):
            self._copied_raw[to.object, origin.object] = None
            source = self._in_flat(origin.object, multiple).target
            self._add(self._in_flat(to.object, multiple).target, self._held(source))
            return
        for path in self._pointers_in(to):
            self._add(Target(to.object, to.path + path), self._held(Target(origin.object, origin.path + path)))

    def reset(self, owner: Object, *, zero: bool) -> None:
        draft = self._draft(owner)
        draft.zeroed = zero
        if not draft.flat:
            for path in self._pointers_in(Target(owner)):
                self._add(Target(owner, path), (Pointee(NULL if zero else WILD),))

    def region(self, pointees: Pointees, multiple: int, *, is_exact: bool) -> list[Target]:
        """The units of a range of bytes that starts at each address, and whose size `multiple` divides."""
        units = []
        for target, _ in self._memory(pointees):
            if not self._draft(target.object).flat:
                if isinstance(self._type(target), Array) and not target.is_element:
                    target = Target(target.object, (*target.path, ELEMENT))
                if self._holds_whole_units(target, multiple):
                    if not (is_exact and multiple == constant_size(self._type(target))):
                        self._index(target)
                    units.append(target)
                    continue
            units.append(self._in_flat(target.object, multiple).target)
        return units

    def _holds_whole_units(self, unit: Target, multiple: int) -> bool:
        kind = self._type(unit)
        if paths.ends_in_stub(kind) or not _size_factor(kind) or multiple % _size_factor(kind):
            return False
        if unit.path in ((), (ELEMENT,)):
            return True
        around = self._type(Target(unit.object, unit.path[:-1])) if unit.is_element else kind
        return paths.is_stub(around) or multiple <= (constant_size(around) or multiple)

    def fill(self, units: Iterable[Target], *, zero: bool) -> None:
        for unit in units:
            pointers = [] if self._draft(unit.object).flat else self._pointers_in(unit)
            for path in pointers:
                self._add(Target(unit.object, unit.path + path), (Pointee(NULL),))
            if pointers and not zero:
                self._flatten(unit.object)

    def copy(self, to: Pointees, origin: Pointees, multiple: int, *, is_exact: bool) -> None:
        for destination, source in product(*(self.region(each, multiple, is_exact=is_exact) for each in (to, origin))):
            self._copy(destination, source, multiple)

    def compare(self, lefts: Iterable[Target], rights: list[Target], multiple: int) -> None:
        for left in lefts:
            for right in rights:
                flat = self._draft(left.object).flat or self._draft(right.object).flat
                kind = UNSIGNED_CHAR if flat else self._type(left)
                if flat or not (isinstance(kind, ctype.Integer) and paths.same_shape(kind, self._type(right))):
                    self._copied_raw[left.object, right.object] = None
                    self._in_flat(left.object, multiple)
                    self._in_flat(right.object, multiple)

    def free(self, pointees: Pointees) -> None:
        for target, _ in pointees:
            self._draft(target.object).freed = target.object.kind is Kind.HEAP

    def reallocate(self, blocks: Iterable[Object], successor: Object) -> None:
        self._draft(successor).reallocated = True
        for block in blocks:
            draft = self._draft(block)
            draft.freed = draft.reallocated = True
            draft.regrown |= block is successor

    def expose(self, pointees: Pointees) -> None:
        for target, _ in pointees:
            draft = self._draft(target.object)
            if not target.is_nowhere and not draft.exposed:
                draft.exposed = True
                self.stale |= FORGED in self._consulted

    def forge(self) -> Pointees:
        """What a pointer that is made from an integer may address."""
        self._consulted.add(FORGED)
        exposed = [owner for owner, draft in self._drafts.items() if draft.exposed and owner.kind is not Kind.FUNCTION]
        inside = [self._in_flat(owner, owner.symbol.alignment if owner.symbol else 0) for owner in exposed]
        return (*inside, Pointee(NULL), Pointee(FORGED, moved=True))

    def settle(self) -> bool:
        """Whether the last pass relied only on facts that hold. If not, get ready for another."""
        if not self.stale:
            for owner in self._awaiting_type:
                if self._draft(owner).is_untyped:
                    self._draft(owner).type, self.stale = Array(UNSIGNED_CHAR, None), True
        if not self.stale:
            escaping = self._escaping()
            for owner, draft in self._drafts.items():
                rows = draft.type.element if isinstance(draft.type, Array) else VOID
                if is_variable_length(rows) and owner.repeats and (owner.is_allocated or owner in escaping):
                    self._flatten(owner)  # each instance would need lengths of its own
        if self._reshaped:  # the paths into a flat object are void
            self._slots.clear()
        settled = not self.stale
        self.stale = self._reshaped = False
        self._consulted.clear()
        return settled

    def _holdings(self) -> list[tuple[Target, Object]]:
        return [(cell, target.object) for cell, slot in self._slots.items() for target, _ in slot]

    def linked_blocks(self) -> dict[Object, CType]:
        """The blocks from malloc that point to one of their own type, or that such a block points to."""
        linked = {}
        for cell, held in self._holdings():
            drafts = self._draft(cell.object), self._draft(held)
            is_plain = not any(draft.flat or is_variable_length(draft.type) for draft in drafts)
            if cell.object.kind is held.kind is Kind.HEAP and is_plain and drafts[0].type == drafts[1].type:
                linked[cell.object] = linked[held] = drafts[0].type
        return linked

    def _escaping(self) -> set[Object]:
        escaping = {owner for owner, draft in self._drafts.items() if draft.exposed and owner.lifetime}
        holdings = [(cell.object, held) for cell, held in self._holdings() if held.lifetime]
        escaping.update(held for holder, held in holdings if _may_outlast(holder, held))
        # Whoever reaches the holder from another activation reaches what it holds.
        inner = [(holder, held) for holder, held in holdings if held.frame and held.frame.procedure]
        while more := {held for holder, held in inner if holder in escaping} - escaping:
            escaping |= more
        return escaping

    def slots(self) -> dict[Target, Slot]:
        return {
            cell: Slot(tuple({target: None for target, _ in slot}), any(moved for _, moved in slot))
            for cell, slot in self._slots.items()
        }

    def shapes(self, objects: Iterable[Object]) -> dict[Object, Shape]:
        changed = True
        while changed:  # cells that are copied as they are must be of one size
            changed = False
            for first, second in ((self._draft(one), self._draft(other)) for one, other in self._copied_raw):
                changed |= first.grain != second.grain
                first.grain = second.grain = gcd(first.grain, second.grain)
        holders: dict[Object, list[Target]] = {}
        for cell, held in self._holdings():
            holders.setdefault(held, []).append(cell)
        escaping = self._escaping()
        shapes: dict[Object, Shape] = {}
        for owner in objects:
            shapes[owner] = self._shape(owner, holders.get(owner, []), shapes, escapes=owner in escaping)
        return shapes

    def _shape(self, owner: Object, holders: list[Target], earlier: dict[Object, Shape], *, escapes: bool) -> Shape:
        draft = self._draft(owner)
        several = owner.repeats and (owner.is_allocated or escapes)
        resized = several and draft.regrown and all(map(_holds_one, holders))
        return Shape(
            type=Array(ctype.Integer("cell", draft.grain, False), None) if draft.flat else draft.type,
            label=self._label(owner, holders, earlier),
            lengths=draft.lengths,
            flat=draft.flat,
            element_size=_element_size(draft.type) if draft.flat else None,
            single=owner.is_allocated and not (draft.flat or draft.indexed),
            escapes=escapes,
            has_instances=several and not resized,
            resized=resized,
            zeroed=owner.is_allocated and draft.zeroed,
            freed=draft.freed,
            reallocated=draft.reallocated,
            exposed=draft.exposed,
        )

    def _label(self, owner: Object, holders: list[Target], earlier: dict[Object, Shape]) -> str:
        """An allocation is named after the first variable or member that holds it."""
        others = (cell for cell in holders if cell.object is not owner)
        named = (cell for cell in others if cell.object.is_allocated or cell.object.symbol is not None)
        cell = next(named, None) if owner.is_allocated else None
        if cell is None:
            return owner.name
        draft = self._draft(cell.object)
        label = earlier[cell.object].label if cell.object in earlier else cell.object.name
        inside = label if draft.flat else paths.shown(label, draft.type, cell.path)
        return f"{inside}.rows" if cell.is_element and inside == label else inside


def _size_factor(kind: CType) -> int:
    """The size, without the variable lengths in it."""
    if isinstance(kind, Array):
        return _size_factor(kind.element) * (kind.length if isinstance(kind.length, int) else 1)
    size = constant_size(kind)
    return 1 if size is None else size


def _element_size(kind: CType) -> int | None:
    if not isinstance(kind, Array):
        return None
    return constant_size(kind.element) if paths.is_scalar(kind.element) else _element_size(kind.element)


def _may_outlast(holder: Object, held: Object) -> bool:
    assert held.lifetime is not None
    if holder.lifetime is None or not holder.lifetime.is_within(held.lifetime):
        return True
    if held.symbol and held.symbol.is_temporary and holder.symbol and holder.frame is held.frame:
        return True
    procedure = held.frame and held.frame.procedure
    return procedure is not None and (holder.frame and holder.frame.procedure) is not procedure


def _holds_one(cell: Target) -> bool:
    """Whether one block at a time is all that this pointer is likely to keep."""
    owner = cell.object
    if owner.is_allocated:
        return not owner.repeats and ELEMENT not in cell.path[1:] and len(cell.path) > 1
    return ELEMENT not in cell.path and not (owner.frame and owner.frame.procedure)
