"""Pointers as integers. An object whose address is taken as one lies anywhere that is aligned and free."""

from __future__ import annotations

from diffy_svcomp.frontend.lowering.emitter import Emitter
from diffy_svcomp.frontend.lowering.objects import Objects
from diffy_svcomp.frontend.lowering.values import Address, Number, Pointer, merged, select
from diffy_svcomp.frontend.pointsto.layouts import FORGED, NULL, Kind, Object, Target
from diffy_svcomp.frontend.pointsto.paths import ELEMENT
from diffy_svcomp.ir.build import and_, div, eq, implies, le, lt, mod, ne, not_, or_, within
from diffy_svcomp.ir.terms import ZERO, Term

_BASE = "address"  # a ghost, which is 0 until the object has been created

_WITHOUT_ADDRESS = {Kind.FUNCTION: "a function", Kind.ARGUMENT: "an argument", Kind.NOWHERE: ""}


class Addresses:
    def __init__(self, out: Emitter, objects: Objects, pointer_size: int) -> None:
        self._out, self._objects, self._pointer_size = out, objects, pointer_size
        self.limit = 1 << 8 * pointer_size
        self.exposed = [
            owner
            for owner, shape in objects.layouts.shapes.items()
            if shape.exposed and not shape.is_counted and owner.kind not in _WITHOUT_ADDRESS
        ]

    def _span(self, owner: Object) -> tuple[Term, Term, Term]:
        """Whether it exists, its first address, and the one after its last."""
        base = self._objects.read_ghost(owner, _BASE)
        return and_(ne(base, 0), self._objects.alive(owner, ZERO)), base, base + self._objects.bytes(owner, ZERO)

    def place(self, owner: Object) -> None:
        """Choose the address of an object whose size is set."""
        if owner not in self.exposed:
            return
        # Under ILP32, some C libraries align an allocation to 8 bytes only.
        alignment = owner.symbol.alignment if owner.symbol else 2 * self._pointer_size
        # Counting from a region of its own changes no choice, and lets small inputs give a possible layout.
        home = self.limit // (1 << len(self.exposed).bit_length() + 1) * (self.exposed.index(owner) + 1) // alignment
        label = self._objects.shape(owner).label
        choice = self._out.arbitrary(f"&{label}", 1 - home, self.limit // alignment - 1 - home)
        self._objects.write_ghost(owner, _BASE, None, (choice + home) * alignment)
        _, start, end = self._span(owner)
        # String literals may overlap.
        others = [each for each in self.exposed if each is not owner and {each.kind, owner.kind} != {Kind.STRING}]
        spans = map(self._span, others)
        apart = [implies(exists, or_(le(end, low), le(high, start))) for exists, low, high in spans]
        self._out.assume(and_(lt(end, self.limit), *apart))

    def to_integer(self, cases: list[Address]) -> Term:
        choices = []
        for case in cases:
            owner = case.target.object
            if case.target.is_nowhere:
                choices.append((case.guard, case.indices[0] if case.target == FORGED else ZERO))
            elif owner in self.exposed:
                choices.append((case.guard, self._span(owner)[1] + self._objects.byte_offset(case)))
            else:
                what = _WITHOUT_ADDRESS.get(owner.kind, "an object that is created more than once")
                self._out.unsupported(f"the address of {what} as an integer", case.guard)
        return mod(select(choices), self.limit)

    def to_pointer(self, value: Number) -> Pointer:
        """One past the end of an object counts as in it, unless another one starts there."""
        address = mod(value.term, self.limit)
        cases = [Address(eq(address, 0), NULL)]
        for beyond in (0, 1):
            for owner in (each for each in self.exposed if self._objects.shape(each).flat):
                exists, start, end = self._span(owner)
                is_here = eq(address, end) if beyond else within(start, address, end)
                guard = and_(*(not_(case.guard) for case in cases), exists, is_here)
                cell = Target(owner, (ELEMENT,))
                each = self._objects.part_size(cell)
                misaligned = and_(guard, ne(mod(address - start, each), 0))
                self._out.unsupported("pointer into the middle of an element", misaligned)
                cases.append(Address(guard, cell, ZERO, (div(address - start, each),)))
        elsewhere = Address(and_(*(not_(case.guard) for case in cases)), FORGED, ZERO, (address,))
        return Pointer(merged([*cases, elsewhere]))
