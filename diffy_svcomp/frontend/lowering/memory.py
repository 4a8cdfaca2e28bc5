"""Loading, storing, copying and clearing places that have been required to be valid."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cached_property, partial
from typing import TYPE_CHECKING

from diffy_svcomp.frontend.lowering.emitter import Emitter, read
from diffy_svcomp.frontend.lowering.moments import Moments
from diffy_svcomp.frontend.lowering.objects import Objects
from diffy_svcomp.frontend.lowering.pointers import PUNNING, inside, stepped
from diffy_svcomp.frontend.lowering.values import (
    NULL_POINTER,
    Address,
    Number,
    Numeric,
    Place,
    Pointer,
    Value,
    guarded,
    limits,
    merged,
    number,
    pinned,
    select,
    wrapped,
)
from diffy_svcomp.frontend.pointsto import paths
from diffy_svcomp.frontend.pointsto.layouts import NULL, WILD, Object, Target
from diffy_svcomp.frontend.pointsto.paths import ELEMENT
from diffy_svcomp.frontend.semantics import ctype
from diffy_svcomp.frontend.semantics.ctype import (
    BOOL,
    Array,
    Bits,
    CType,
    Floating,
    Integer,
    Opaque,
    Record,
    is_variable_length,
)
from diffy_svcomp.ir.build import div, gt, ne
from diffy_svcomp.ir.program import Allocate
from diffy_svcomp.ir.terms import TRUE, ZERO, Term, const

if TYPE_CHECKING:
    from diffy_svcomp.frontend.lowering.flat import Flat
    from diffy_svcomp.frontend.lowering.slots import Slots

_UNROLLED_CELLS = 16


class Memory:
    def __init__(self, out: Emitter, objects: Objects, moments: Moments, pointer_size: int) -> None:
        self._out, self._objects, self._moments, self._pointer_size = out, objects, moments, pointer_size

    @cached_property
    def slots(self) -> Slots:
        from diffy_svcomp.frontend.lowering.slots import Slots

        return Slots(self._out, self._objects)

    @cached_property
    def flat(self) -> Flat:
        from diffy_svcomp.frontend.lowering.flat import Flat

        return Flat(self._out, self._objects, self.slots, self._pointer_size)

    def is_flat(self, case: Address) -> bool:
        return self._objects.shape(case.target.object).flat

    def load(self, place: Place) -> Value:
        kind = place.type
        if isinstance(kind, Numeric):
            loaded = [self._load_number(case, kind, place.bits) for case in place.cases]
            if len(loaded) == 1:
                return loaded[0]
            return number(
                select([(case.guard, each.term) for case, each in zip(place.cases, loaded, strict=True)]), kind
            )
        if isinstance(kind, ctype.Pointer):
            held = [(self.flat.load_pointer if self.is_flat(case) else self.slots.load)(case) for case in place.cases]
            if len(held) == 1:
                return held[0]
            pairs = zip(place.cases, held, strict=True)
            return Pointer(merged(each for case, pointer in pairs for each in guarded(case.guard, pointer.cases)))
        if isinstance(kind, Opaque):
            self._out.unsupported(kind.construct)
        return place if isinstance(kind, Record) else None

    def _load_number(self, case: Address, kind: Numeric, bits: Bits | None) -> Number:
        if self.is_flat(case):
            assert isinstance(kind, Integer | Floating)
            return self.flat.load_number(case, kind, bits)
        stored = self._objects.type(case.target)
        assert isinstance(stored, Numeric)
        term = read(self._objects.variable(case.target), self._objects.subscripts(case))
        return wrapped(term, kind, *limits(stored))

    def redirect_input(self, place: Place, value: Value) -> bool:
        """Store an input that was just read by reading it into the place, if that is a variable."""
        variable = self.plain_variable(place)
        if not (variable and isinstance(value, Number) and self._out.redirect_input(value.term, variable)):
            return False
        self._moments.note_change(place.cases[0].target.object)
        return True

    def plain_variable(self, place: Place) -> str | None:
        """The variable of the IR that a store to this place would simply assign."""
        case = place.cases[0] if len(place.cases) == 1 else None
        if case is None or self._objects.subscripts(case) or not isinstance(place.type, Numeric):
            return None
        return self._objects.variable(case.target) if self._objects.type(case.target) == place.type else None

    def pin(self, changed: Iterable[Address]) -> Callable[[Term], Term]:
        """What makes a term safe from stores into these objects."""
        names = {name for case in changed for name in self._objects.variables.get(case.target.object, ())}
        return lambda term: term if names.isdisjoint(term.symbols) else self._out.keep(term)

    def store(self, place: Place, value: Value) -> None:
        """The value has the place's type."""
        if not self._out.reachable:
            return
        if isinstance(value, Place):
            pin = self.pin(place.cases)
            place, value = pinned(place, pin), pinned(value, pin)
        self._out.dispatch(
            [(case.guard, case._replace(guard=TRUE)) for case in place.cases], partial(self._store, place, value)
        )

    def _store(self, place: Place, value: Value, case: Address) -> None:
        out, objects = self._out, self._objects
        self._moments.note_change(case.target.object)
        if isinstance(value, Place):
            choices = [(origin.guard, origin._replace(guard=TRUE)) for origin in value.cases]
            out.dispatch(choices, lambda origin: self._copy_record(case, origin, place.type))
        elif isinstance(value, Pointer):
            if self.is_flat(case):
                self.flat.store_pointer(case, value)
            else:
                out.write_together(self.slots.writes(case, value))
        elif isinstance(value, Number):
            if self.is_flat(case):
                self.flat.store_number(case, value, place.bits)
                return
            stored = objects.type(case.target)
            assert isinstance(stored, Numeric)
            term = wrapped(value.term, stored, value.low, value.high).term
            out.write(objects.variable(case.target), objects.subscripts(case), term)

    def are_alike(self, first: Address, second: Address) -> bool:
        """Whether what is at one address can be copied, unit by unit, to the other. If not, that is unsupported."""
        kinds = self._objects.type(first.target), self._objects.type(second.target)
        if self.is_flat(first) != self.is_flat(second) or not paths.same_shape(*kinds):
            self._out.unsupported(PUNNING)
            return False
        if any(map(is_variable_length, kinds)):
            sizes = self._objects.part_size(first.target), self._objects.part_size(second.target)
            self._out.unsupported(PUNNING, ne(*sizes))
            return self.are_alike(inside(first, (ELEMENT,)), inside(second, (ELEMENT,)))
        return True

    def _copy_record(self, to: Address, origin: Address, kind: CType) -> None:
        if not self.are_alike(to, origin):
            return
        if self.is_flat(to):
            count = div(self._objects.size(kind, None), self._objects.part_size(to.target))
            self._out.repeat(count, lambda k: self.copy(stepped(to, k), stepped(origin, k)), unrolled=_UNROLLED_CELLS)
        else:
            self.copy(to, origin)

    def copy(self, to: Address, origin: Address) -> None:
        """One unit: a cell of a flat object, or else all of the target."""
        if self.is_flat(to):
            self._moments.note_change(to.target.object)
            self.flat.copy_cell(to, origin)
            return

        def copy_scalar(kind: CType, destination: Address, source: Address) -> None:
            self.store(Place((destination,), kind), self.load(Place((source,), kind)))

        self.each_scalar(copy_scalar, to, origin)

    def each_scalar(self, act: Callable[..., None], *cases: Address) -> None:
        """Call `act(type, *addresses)` for corresponding scalars of targets that have one shape.

        The rest of them is left alone: whatever could read it would have made the object flat.
        """
        target = cases[0].target
        kind = self._objects.type(target)
        if paths.is_scalar(kind):
            act(kind, *cases)
        elif isinstance(kind, Array) and next(paths.leaves(kind), None):
            length = self._objects.length(kind, self._objects.shape(target.object).lengths)
            firsts = [inside(case, (ELEMENT,)) for case in cases]
            self._out.repeat(length, lambda k: self.each_scalar(act, *(stepped(c, k) for c in firsts)))
        elif isinstance(kind, Record):
            for position, member in enumerate(paths.members(kind)):
                if not paths.is_overlaid(kind, member):
                    self.each_scalar(act, *(inside(case, (position,)) for case in cases))

    def fill(self, unit: Address, byte: Number) -> None:
        def fill_scalar(kind: CType, case: Address) -> None:
            if isinstance(kind, ctype.Pointer):
                self._out.unsupported("pointer made of bytes", ne(byte.term, 0))
                self.store(Place((case,), kind), NULL_POINTER)
                return
            assert isinstance(kind, Integer | Floating)
            if kind == BOOL:
                self._out.unsupported("_Bool made of a byte above 1", gt(byte.term, 1))
            ones = int.from_bytes(b"\1" * kind.size, "little")
            self.store(Place((case,), kind), wrapped(byte.term * ones, kind, byte.low * ones, byte.high * ones))

        self.each_scalar(fill_scalar, unit)

    def spoil(self, unit: Address) -> None:
        """Make one unit uninitialised."""

        def spoil_scalar(kind: CType, case: Address) -> None:
            if isinstance(kind, Numeric):
                self.store(Place((case,), kind), number(self._out.arbitrary("memory", *limits(kind)), kind))
            else:
                self.store(Place((case,), kind), Pointer((Address(TRUE, WILD),)))

        self.each_scalar(spoil_scalar, unit)

    def reset(self, owner: Object, *, zero: bool) -> None:
        """Make the current instance zero, or uninitialised. One of several starts as `reset_all` left it."""
        if not self._objects.shape(owner).has_instances:
            self.reset_all(owner, zero=zero)
        elif zero and not owner.is_allocated:
            self.each_unit(owner, partial(self.fill, byte=number(ZERO, ctype.UNSIGNED_CHAR)))

    def each_unit(self, owner: Object, act: Callable[[Address], object]) -> None:
        """Of the current instance of a variable."""
        start = self._objects.start(owner)
        if self.is_flat(start):
            self._out.repeat(self._objects.extent(Target(owner), start.instance), lambda k: act(stepped(start, k)))
        else:
            act(start)

    def reset_all(self, owner: Object, *, zero: bool) -> None:
        objects, shape = self._objects, self._objects.shape(owner)
        self._moments.note_change(owner)
        for path, kind in paths.leaves(shape.type) if self._out.reachable else ():
            cell = Target(owner, path)
            arrays = [Target(owner, path[:length]) for length, step in enumerate(path) if step == ELEMENT]
            lengths = [self._hint(array) for array in arrays[shape.single :]]
            extents = (None,) * shape.has_instances + tuple(lengths)
            if isinstance(kind, Numeric):
                self._set_all(objects.variable(cell), extents, 0 if zero else None, kind)
            if shape.flat and self.flat.has_pieces(cell):
                self._set_all(self.flat.piece_variable(cell), extents, 0, kind)
            elif isinstance(kind, ctype.Pointer):
                target = NULL if zero else WILD
                if target in self.slots.of(cell).targets:
                    for name, fill in self.slots.blank(cell, target, is_array=bool(extents)):
                        self._set_all(name, extents, fill, kind)
                elif not shape.has_instances:  # each of those is set before it is read
                    self._out.unsupported("pointer that the analysis did not follow")

    def _hint(self, array: Target) -> Term | None:
        """The length of an array, where all instances agree on it."""
        objects, kind = self._objects, self._objects.type(array)
        assert isinstance(kind, Array)
        if not objects.shape(array.object).has_instances:
            return objects.extent(array, ZERO)
        return const(kind.length) if isinstance(kind.length, int) else None

    def _set_all(self, name: str, extents: tuple[Term | None, ...], fill: int | None, kind: CType) -> None:
        if extents:
            self._out.emit(Allocate(name, self._out.site(), extents, fill, self._out.position))
        elif fill is not None:
            self._out.write(name, (), const(fill))
        elif isinstance(kind, Numeric):
            self._out.read_input(name, *limits(kind))
