"""Objects as variables of the IR, with their sizes, their instances and whether they exist.

Each scalar in an object is one variable, with an index for each array on the way to it. What C
keeps out of sight, such as the size of an allocation, is in *ghosts*.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from diffy_svcomp.frontend.lowering.emitter import Emitter, read
from diffy_svcomp.frontend.lowering.values import Address, Place, stored_limits
from diffy_svcomp.frontend.pointsto import paths
from diffy_svcomp.frontend.pointsto.layouts import Frame, Kind, Layouts, Object, Shape, Target
from diffy_svcomp.frontend.pointsto.paths import ELEMENT
from diffy_svcomp.frontend.semantics.ctype import (
    UNBOUNDED,
    Array,
    CType,
    Length,
    Record,
    constant_size,
    is_variable_length,
)
from diffy_svcomp.ir.build import and_, div, eq, ge
from diffy_svcomp.ir.program import Variable
from diffy_svcomp.ir.terms import ONE, TRUE, ZERO, Term, const, var


class Objects:
    def __init__(self, out: Emitter, layouts: Layouts) -> None:
        self._out, self.layouts = out, layouts
        self.variables = out.names.contents
        self._rename: Callable[[Target, str], str] | None = None

    def shape(self, owner: Object) -> Shape:
        return self.layouts.shapes[owner]

    def type(self, target: Target) -> CType:
        return paths.type_at(self.shape(target.object).type, target.path)

    def shown(self, target: Target) -> str:
        shape = self.shape(target.object)
        return paths.shown(shape.label, shape.type, target.path)

    def procedure(self, owner: Object) -> Frame | None:
        """The one whose every activation has variables of its own for the object."""
        shared = owner.kind is not Kind.AUTOMATIC or self.shape(owner).has_instances
        return None if shared or owner.frame is None else owner.frame.procedure

    def variable(self, cell: Target, component: str = "", bounds: tuple[int, int] | None = None) -> str:
        """The variable for a number inside an object, or for one component of a pointer."""
        owner, names = cell.object, self._out.names
        name = names.get((cell, component))
        if name is None:
            shape = self.shape(owner)
            rank = shape.has_instances + cell.path.count(ELEMENT) - shape.single
            low, high = (bounds or (None, None)) if component else stored_limits(self.type(cell))
            shown = ".".join(filter(None, (self.shown(cell), component)))
            name = names.add((cell, component), Variable(rank, low, high, shown), self.procedure(owner))
        self.variables.setdefault(owner, {})[name] = None
        return name if self._rename is None else self._rename(cell, name)

    @contextmanager
    def renamed(self, rename: Callable[[Target, str], str]) -> Iterator[None]:
        """Meanwhile, other variables stand for the objects' own."""
        self._rename = rename
        try:
            yield
        finally:
            self._rename = None

    def subscripts(self, case: Address) -> tuple[Term, ...]:
        shape = self.shape(case.target.object)
        return (case.instance,) * shape.has_instances + case.indices[shape.single :]

    def ghost(self, owner: Object, role: str, instance: Term | None = None) -> tuple[str, tuple[Term, ...]]:
        """The variable and its index: for the object as a whole, or for one of its instances."""
        index = (instance,) if instance is not None and self.shape(owner).has_instances else ()
        names, shown = self._out.names, f"{self.shape(owner).label}.{role}"
        procedure = owner.frame and owner.frame.procedure if role == "current" else self.procedure(owner)
        return names.get((owner, role)) or names.add(
            (owner, role), Variable(len(index), None, None, shown), procedure
        ), index

    def read_ghost(self, owner: Object, role: str, instance: Term | None = None) -> Term:
        return read(*self.ghost(owner, role, instance))

    def write_ghost(self, owner: Object, role: str, instance: Term | None, value: Term) -> None:
        self._out.write(*self.ghost(owner, role, instance), value)

    def length_variable(self, length: Length, frame: Frame | None) -> str:
        names = self._out.names
        known = names.get((frame, length))
        return known or names.add((frame, length), Variable(0, None, None, "length"), frame and frame.procedure)

    def length(self, kind: Array, frame: Frame | None) -> Term:
        return (
            var(self.length_variable(kind.length, frame))
            if isinstance(kind.length, Length)
            else const(kind.length or 0)
        )

    def size(self, kind: CType, frame: Frame | None) -> Term:
        """In bytes."""
        if isinstance(kind, Array):
            return self.length(kind, frame) * self.size(kind.element, frame)
        size = 1 if kind is UNBOUNDED else constant_size(kind)
        if size is None:
            self._out.unsupported("use of an object whose size is not known")
        return const(1 if size is None else size)

    def part_size(self, target: Target) -> Term:
        return self.size(self.type(target), self.shape(target.object).lengths)

    def _size_is_ghost(self, owner: Object) -> bool:
        return owner.is_allocated or (self.shape(owner).has_instances and is_variable_length(owner.declared))

    def bytes(self, owner: Object, instance: Term) -> Term:
        if self._size_is_ghost(owner):
            return self.read_ghost(owner, "bytes", instance)
        return self.size(owner.declared, owner.frame)

    def is_open(self, array: Target) -> bool:
        """Whether it is the last member of an allocation, and so as long as there is room."""
        shape = self.shape(array.object)
        if array.object.kind is Kind.ARGUMENT and not paths.is_stub(self.type(array)):
            return False
        return shape.single and paths.is_trailing(paths.type_at(shape.type, (ELEMENT,)), array.path[1:])

    def extent(self, array: Target, instance: Term) -> Term:
        """How many whole elements it has."""
        owner, kind = array.object, self.type(array)
        assert isinstance(kind, Array)
        first = Target(owner, (*array.path, ELEMENT))
        if not array.path and self._size_is_ghost(owner) and paths.is_scalar(kind.element):
            return self.read_ghost(owner, "length", instance)
        if self.is_open(array) or (not array.path and (self._size_is_ghost(owner) or self.shape(owner).flat)):
            start = self.byte_offset(Address(TRUE, first, instance, (ZERO,) * first.path.count(ELEMENT)))
            return div(self.bytes(owner, instance) - start, self.part_size(first))
        return self.length(kind, self.shape(owner).lengths)

    def first_byte(self, owner: Object) -> Term:
        """What a caller provides may start anywhere. `bytes` and `extent` are then its end."""
        return self.read_ghost(owner, "first byte") if owner.kind is Kind.ARGUMENT else ZERO

    def first_index(self, array: Target) -> Term:
        return self.read_ghost(array.object, "first") if array.object.kind is Kind.ARGUMENT and not array.path else ZERO

    def set_start(self, owner: Object, first_byte: Term) -> None:
        """The first element is the first that is there in full, or for a struct in part."""
        element = Target(owner, (ELEMENT,))
        size = self.part_size(element)
        self.write_ghost(owner, "first byte", None, first_byte)
        self.write_ghost(owner, "first", None, div(first_byte + (size - 1) * paths.is_scalar(self.type(element)), size))

    def span(self, array: Target) -> tuple[Term, Term]:
        """The indices of all the elements that hold anything, in an object without instances."""
        return self.first_index(array), self.used_extent(array, ZERO)

    def used_extent(self, array: Target, instance: Term) -> Term:
        """As `extent`, but with a last struct of an allocation that is there only in part."""
        element = Target(array.object, (*array.path, ELEMENT))
        if array.path or not array.object.is_allocated or paths.is_scalar(self.type(element)):
            return self.extent(array, instance)
        return div(self.bytes(array.object, instance) + self.part_size(element) - 1, self.part_size(element))

    def byte_offset(self, case: Address) -> Term:
        shape = self.shape(case.target.object)
        total: Term = ZERO
        kind, indices = shape.type, iter(case.indices)
        for step in case.target.path:
            if isinstance(kind, Record):
                total += paths.members(kind)[step].offset
            kind = paths.type_at(kind, (step,))
            if step == ELEMENT:
                total += next(indices) * self.size(kind, shape.lengths)
        return total

    def current(self, owner: Object) -> Term:
        """The instance that the object's name means, or that was allocated last."""
        if not self.shape(owner).is_counted:
            return ZERO
        return self.read_ghost(owner, "count") - 1 if owner.is_allocated else self.read_ghost(owner, "current")

    def start(self, owner: Object) -> Address:
        is_array = owner.is_allocated or self.shape(owner).flat
        return Address(TRUE, Target(owner, (ELEMENT,) * is_array), self.current(owner), (ZERO,) * is_array)

    def whole(self, owner: Object) -> Place:
        return Place((self.start(owner),), owner.declared)

    def alive(self, owner: Object, instance: Term) -> Term:
        """Whether the instance still exists, given that it was created."""
        shape = self.shape(owner)
        if owner.kind is Kind.HEAP and shape.freed:
            is_latest = eq(instance, self.current(owner)) if shape.resized else TRUE
            return and_(is_latest, eq(self.read_ghost(owner, "freed", instance), 0))
        if owner.kind is Kind.ALLOCA and shape.escapes:
            return ge(instance, self.read_ghost(owner, "ended"))
        return eq(self.read_ghost(owner, "ended", instance), 0) if shape.escapes else TRUE

    def begin(self, owner: Object) -> None:
        """A new instance starts to exist."""
        if owner.is_allocated or self.shape(owner).is_counted:
            count = self.read_ghost(owner, "count")
            if not owner.is_allocated:
                self.write_ghost(owner, "current", None, count)
            self.write_ghost(owner, "count", None, count + 1)
        if self.shape(owner).resized:
            self.write_ghost(owner, "freed", None, ZERO)

    def set_size(self, owner: Object, size: Term) -> None:
        """Of the current instance."""
        if self._size_is_ghost(owner):
            instance, first = self.current(owner), Target(owner, (ELEMENT,))
            writes = [(*self.ghost(owner, "bytes", instance), size)]
            if paths.is_scalar(self.type(first)):
                writes.append((*self.ghost(owner, "length", instance), div(size, self.part_size(first))))
            self._out.write_together(writes)

    def end(self, owner: Object) -> None:
        """Of an automatic object, or of all that one call of `alloca` has given."""
        if self.shape(owner).escapes and owner.kind is Kind.ALLOCA:
            self.write_ghost(owner, "ended", None, self.read_ghost(owner, "count"))
        elif self.shape(owner).escapes:
            self.write_ghost(owner, "ended", self.current(owner), ONE)
