"""Operations on pointers: taking and following addresses, arithmetic, comparison and conversion."""

from __future__ import annotations

from collections.abc import Container, Hashable
from itertools import product

from diffy_svcomp.frontend.legacy.arithmetic import COMPARISONS
from diffy_svcomp.frontend.legacy.ctype import (
    CHAR,
    ELEMENT,
    VOID,
    Array,
    CType,
    DataModel,
    Function,
    Opaque,
    PointerTo,
    Record,
    is_variable_length,
    parts,
    same_shape,
)
from diffy_svcomp.frontend.legacy.emitter import Emitter
from diffy_svcomp.frontend.legacy.memory import Memory
from diffy_svcomp.frontend.legacy.values import (
    NULL,
    WILD,
    Address,
    Int,
    Place,
    Pointer,
    Storage,
    Target,
    integer,
    merged,
    part,
    select,
)
from diffy_svcomp.ir.build import and_, div, eq, implies, ne, not_, or_, within
from diffy_svcomp.ir.program import Undefined
from diffy_svcomp.ir.terms import FALSE, ONE, TRUE, ZERO, Term

PUNNING = "use of memory as another type"


def address_of(place: Place) -> Pointer:
    cases = (
        case._replace(index=case.index[:-1], offset=case.index[-1]) if case.target.is_element else case
        for case in place.cases
    )
    return Pointer(tuple(cases), PointerTo(place.type))


def decayed(place: Place, array: Array) -> Pointer:
    return address_of(part(place, ELEMENT, array.element, ZERO))._replace(subscripted=True)


def is_null(pointer: Pointer) -> Term:
    return or_(*(case.guard for case in pointer.cases if case.target is NULL))


def _has_size(kind: CType) -> bool:
    return not isinstance(kind, Array) or (kind.length is not None and _has_size(kind.element))


def _located(case: Address) -> Address:
    """A pointer's case as a place's."""
    index = (*case.index, case.offset) if case.target.is_element else case.index
    return Address(case.guard, case.target, case.instance, index)


class Pointers:
    def __init__(self, out: Emitter, model: DataModel, memory: Memory, open_blocks: Container[Hashable]) -> None:
        self._out, self._model, self._memory, self._open_blocks = out, model, memory, open_blocks

    def live_cases(self, pointer: Pointer) -> list[Address]:
        """Require that it points to an object that exists, and give the cases where it may."""
        cases, alive = [], []
        for case in pointer.cases:
            owner = case.target.object
            if owner.storage is Storage.NOWHERE or (owner.lifetime and owner.lifetime.key not in self._open_blocks):
                continue
            cases.append(case)
            alive.append(case.guard)
            if owner.freed:
                alive[-1] = and_(case.guard, eq(self._memory.read_ghost(owner, "freed", case.instance), 0))
            elif owner.is_counted and not owner.allocated:
                alive[-1] = and_(case.guard, eq(case.instance, self._memory.newest(owner)))
        if pointer.unset is not ZERO or alive != [TRUE]:
            self._out.require(and_(eq(pointer.unset, 0), or_(*alive)), Undefined.POINTER)
        return [cases[0]._replace(guard=TRUE)] if len(cases) == 1 else cases

    def extent(self, case: Address) -> Term:
        """The number of objects in the array that the pointer moves in."""
        owner, path = case.target
        return self._memory.length(Target(owner, path[:-1]), case.instance) if case.target.is_element else ONE

    def _well_typed(self, cases: list[Address], pointee: CType) -> list[Address]:
        """The cases whose target has this type. The others are unsupported."""
        kept = []
        for case in cases:
            wanted, found = pointee, case.target.type
            if case.target.object.unmodelled:
                self._out.unsupported(case.target.object.unmodelled, case.guard)
            elif same_shape(wanted, found):
                kept.append(case)
                while isinstance(wanted, Array) and isinstance(found, Array):
                    if wanted.length is not None and found.length is not None:
                        self._out.unsupported(PUNNING, and_(case.guard, ne(wanted.length, found.length)))
                    wanted, found = wanted.element, found.element
            else:
                self._out.unsupported(found.construct if isinstance(found, Opaque) else PUNNING, case.guard)
        return kept

    def _bound(self, pointer: Pointer, case: Address, beyond: int) -> None:
        inside = implies(case.guard, within(0, case.offset, self.extent(case) + beyond))
        if case.target.path[-2:] == (ELEMENT, ELEMENT) and not pointer.subscripted:
            # ISO C leaves this undefined, but programs do it and compilers let them.
            self._out.unsupported("pointer that leaves its row of a matrix", not_(inside))
        else:
            self._out.require(inside, Undefined.BOUNDS)

    def follow(self, pointer: Pointer) -> Place:
        pointee = pointer.type.pointee
        if any(case.target.object.is_untyped for case in pointer.cases):  # it was stored through a void **
            pointer = self.convert(pointer, pointer.type)
        cases = self._well_typed(self.live_cases(pointer), pointee)
        for case in cases:
            self._bound(pointer, case, 0)
        return Place(tuple(map(_located, cases)), pointee)

    def not_from_null(self, pointer: Pointer) -> Pointer:
        """Computing with a null pointer is undefined, but it is how old programs spell offsetof."""
        if all(case.target is NULL for case in pointer.cases):
            self._out.unsupported("address computed from a pointer to no object")
        return pointer

    def moved(self, pointer: Pointer, distance: Term) -> Pointer:
        """Unchecked, for a pointer that is about to be followed."""
        cases = tuple(case._replace(offset=case.offset + distance) for case in pointer.cases)
        return pointer._replace(cases=cases)

    def add(self, pointer: Pointer, distance: Term) -> Pointer:
        if distance is ZERO:
            return pointer
        pointee = CHAR if pointer.type.pointee is VOID else pointer.type.pointee
        result = self.moved(self.not_from_null(pointer), distance)
        for case in self._well_typed(self.live_cases(result), pointee):
            self._bound(pointer, case, 1)
        return result

    def byte_offset(self, case: Address) -> Term:
        kind, index = case.target.object.type, iter(_located(case).index)
        total = ZERO if case.target.is_element else case.offset * self._model.size(case.target.type)
        for step in case.target.path:
            if isinstance(kind, Record):
                total += self._model.layout(kind).offsets[step]
            kind = parts(kind)[step]
            if step == ELEMENT:
                total += next(index) * self._model.size(kind)
        return total

    def _positions(self, left: Address, right: Address) -> tuple[Term, Term]:
        """Two numbers that are ordered as these addresses in one object are."""
        if left.target == right.target and left.index == right.index:
            return left.offset, right.offset
        return self.byte_offset(left), self.byte_offset(right)

    def equal(self, left: Pointer, right: Pointer) -> Term:
        matches = []
        for first, second in product(left.cases, right.cases):
            both, one, other = and_(first.guard, second.guard), first.target.object, second.target.object
            if NULL in (first.target, second.target):
                matches.append(both if one is other else FALSE)
            elif WILD in (first.target, second.target):
                self._out.require(not_(both), Undefined.POINTER)
            elif one is other:
                matches.append(and_(both, eq(first.instance, second.instance), eq(*self._positions(first, second))))
            elif one.storage is other.storage is Storage.STRING:
                self._out.unsupported("comparison of the addresses of string literals", both)
            elif one.storage is other.storage is not Storage.HEAP:
                adjacent = or_(self._may_touch(first, second), self._may_touch(second, first))
                self._out.unsupported("comparison of one object's end with another's start", and_(both, adjacent))
        if all(any(case.target is not NULL for case in pointer.cases) for pointer in (left, right)):
            self._require_live_or_null(left)
            self._require_live_or_null(right)
        return or_(*matches)

    def _require_live_or_null(self, pointer: Pointer) -> None:
        self._out.either(is_null(pointer), lambda: None, lambda: self.live_cases(pointer))

    def _may_touch(self, end: Address, start: Address) -> Term:
        return and_(eq(end.offset, self.extent(end)), eq(start.offset, 0))

    def _related(self, left: Pointer, right: Pointer) -> list[tuple[Term, Address, Address]]:
        """The ways in which both may point into one object."""
        pairs = [
            (and_(first.guard, second.guard), first, second)
            for first, second in product(self.live_cases(left), self.live_cases(right))
            if first.target.object is second.target.object
        ]
        same = (and_(both, eq(first.instance, second.instance)) for both, first, second in pairs)
        # ISO C leaves this undefined, but a run that does it goes on with some answer.
        self._out.unsupported("ordering or difference of pointers to different objects", not_(or_(*same)))
        return pairs

    def compare(self, operator: str, left: Pointer, right: Pointer) -> Term:
        if operator in ("==", "!="):
            equal = self.equal(left, right)
            return equal if operator == "==" else not_(equal)
        pairs = self._related(left, right)
        return or_(*(and_(both, COMPARISONS[operator](*self._positions(a, b))) for both, a, b in pairs))

    def difference(self, left: Pointer, right: Pointer) -> Int:
        pointee = left.type.pointee
        choices = []
        for both, first, second in self._related(left, right):
            if first.target == second.target and first.index == second.index and same_shape(pointee, first.target.type):
                choices.append((both, first.offset - second.offset))
            else:
                distance = self.byte_offset(first) - self.byte_offset(second)
                choices.append((both, div(distance, self._model.size(pointee))))
        return integer(select(choices), self._model.ptrdiff)

    def convert(self, pointer: Pointer, kind: PointerTo) -> Pointer:
        """The address stays. Where an object of the new type starts there, that becomes the target."""
        cases = [self._retargeted(case, kind.pointee) for case in pointer.cases]
        unchanged = tuple(cases) == pointer.cases
        return Pointer(merged(cases), kind, pointer.unset, tag=pointer.tag if unchanged else None)

    def _retargeted(self, case: Address, pointee: CType) -> Address:
        owner = case.target.object
        incomplete = pointee is VOID or (isinstance(pointee, Record) and pointee.members is None)
        if incomplete or isinstance(pointee, Function) or owner.storage is Storage.NOWHERE:
            return case
        if owner.is_untyped:
            # In a loop, the length of the rows could change while the memory is in use.
            if _has_size(pointee) and not (is_variable_length(pointee) and self._out.repeats):
                self._memory.adopt_type(owner, pointee)
            return case
        if same_shape(pointee, case.target.type):
            return case
        return self._first_part(case, pointee) or _enclosing(case, pointee, self._out) or case

    def _first_part(self, case: Address, pointee: CType) -> Address | None:
        place = Place((_located(case),), case.target.type)
        while not same_shape(pointee, place.type):
            inside = parts(place.type)
            # A pointer to char may walk over the whole of a struct, not only over its first member.
            if not inside or (isinstance(place.type, Record) and same_shape(pointee, CHAR)):
                return None
            step = next(iter(inside))
            place = part(place, step, inside[step], *(ZERO,) * (step == ELEMENT))
        at_end = not_(within(0, case.offset, self.extent(case)))
        self._out.unsupported("conversion of a pointer past the end", and_(case.guard, at_end))
        return address_of(place).cases[0]


def _enclosing(case: Address, pointee: CType, out: Emitter) -> Address | None:
    owner, path = case.target
    index, at_start = _located(case).index, [eq(case.offset, 0)]
    while len(path) > owner.allocated:
        step, path = path[-1], path[:-1]
        target = Target(owner, path)
        if step != next(iter(parts(target.type))):
            return None
        if step == ELEMENT:
            at_start.append(eq(index[-1], 0))
            index = index[:-1]
        if same_shape(pointee, target.type):
            out.unsupported(PUNNING, and_(case.guard, not_(and_(*at_start))))
            return address_of(Place((Address(case.guard, target, case.instance, index),), pointee)).cases[0]
    return None
