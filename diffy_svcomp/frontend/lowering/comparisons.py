"""Comparing and subtracting pointers. An answer that depends on where objects lie is not modelled."""

from __future__ import annotations

from itertools import product

from diffy_svcomp.frontend.lowering.arithmetic import COMPARISONS
from diffy_svcomp.frontend.lowering.emitter import Emitter
from diffy_svcomp.frontend.lowering.objects import Objects
from diffy_svcomp.frontend.lowering.values import NULL_POINTER, Address, Pointer, is_null, select
from diffy_svcomp.frontend.pointsto.layouts import DAMAGED, FORGED, NULL, WILD, Frame, Kind, Object
from diffy_svcomp.frontend.semantics.ctype import CType
from diffy_svcomp.frontend.semantics.tree import Relation
from diffy_svcomp.ir.build import and_, div, eq, ne, not_, or_, truth
from diffy_svcomp.ir.terms import FALSE, ZERO, Term


class Comparisons:
    def __init__(self, out: Emitter, objects: Objects, compared: set[frozenset[Object]]) -> None:
        self._out, self._objects, self._compared = out, objects, compared

    def note(self, left: Pointer, right: Pointer) -> None:
        if self._out.reachable:
            self._compared.update(
                frozenset((a.target.object, b.target.object)) for a, b in product(left.cases, right.cases)
            )

    def determinate(self, pointer: Pointer) -> list[Address]:
        """The cases in which it has a value to compute with."""
        if not pointer.cases:
            self._out.unsupported("use of a pointer that was never given a value")
        for case in pointer.cases:
            if case.target in (WILD, DAMAGED):
                self._out.unsupported(f"the value of {case.target.object.name}", case.guard)
        return [case for case in pointer.cases if case.target not in (WILD, DAMAGED)]

    def truth(self, pointer: Pointer) -> Term:
        self.determinate(pointer)
        self.note(pointer, NULL_POINTER)
        return not_(is_null(pointer))

    def _position(self, case: Address) -> Term:
        if case.target.is_nowhere:
            return case.indices[0] if case.target == FORGED else ZERO
        return self._objects.byte_offset(case)

    def _together(self, first: Address, second: Address) -> Term:
        """Whether both cases apply, and are in one object. Plain addresses count as one."""
        if first.target.is_nowhere and second.target.is_nowhere:
            return and_(first.guard, second.guard)
        if first.target.object is not second.target.object:
            return FALSE
        return and_(first.guard, second.guard, eq(first.instance, second.instance))

    def same_object(self, left: Pointer, right: Pointer) -> Term:
        pairs = product(self.determinate(left), self.determinate(right))
        return or_(*(self._together(first, second) for first, second in pairs if not first.target.is_nowhere))

    def offset(self, pointer: Pointer) -> Term:
        """In bytes, from the start of its object."""
        return select([(case.guard, self._position(case)) for case in self.determinate(pointer)])

    def equal(self, left: Pointer, right: Pointer) -> Term:
        self.note(left, right)
        matches, doubts = [], []
        for first, second in product(self.determinate(left), self.determinate(right)):
            together = self._together(first, second)
            if together is not FALSE:
                matches.append(and_(together, eq(self._position(first), self._position(second))))
            doubts.append(and_(first.guard, second.guard, not_(together), self._may_coincide(first, second)))
        self._out.unsupported("equality that depends on where objects lie", or_(*doubts))
        return or_(*matches)

    def _may_coincide(self, first: Address, second: Address) -> Term:
        """For addresses in different objects."""
        one, other, objects = first.target.object, second.target.object, self._objects
        if NULL in (first.target, second.target) or one is other is FORGED.object:
            return FALSE
        if FORGED in (first.target, second.target):
            return ne((first if first.target == FORGED else second).indices[0], 0)
        if Kind.FUNCTION in (one.kind, other.kind):
            return FALSE
        if {one.kind, other.kind} in ({Kind.STRING}, {Kind.STRING, Kind.ARGUMENT}):  # a caller may pass that literal
            return truth(one is not other)
        reused = not_(and_(objects.alive(one, first.instance), objects.alive(other, second.instance)))
        if not {one.kind, other.kind}.isdisjoint((Kind.HEAP, Kind.ARGUMENT)):
            return reused
        return or_(reused, self._touches(first, second), self._touches(second, first))

    def _touches(self, end: Address, start: Address) -> Term:
        size = self._objects.bytes(end.target.object, end.instance)
        return and_(eq(self._position(end), size), eq(self._position(start), 0))

    def _related(self, left: Pointer, right: Pointer) -> list[tuple[Term, Address, Address]]:
        """The ways in which both may point into one object."""
        self.note(left, right)
        pairs = product(self.determinate(left), self.determinate(right))
        ways = [(together, *pair) for pair in pairs if (together := self._together(*pair)) is not FALSE]
        # ISO C leaves this undefined, but a run that does it goes on with some answer.
        construct = "ordering or difference of pointers to different objects"
        self._out.unsupported(construct, not_(or_(*(together for together, _, _ in ways))))
        return ways

    def compare(self, relation: Relation, left: Pointer, right: Pointer) -> Term:
        if relation in (Relation.EQ, Relation.NE):
            equal = self.equal(left, right)
            return equal if relation is Relation.EQ else not_(equal)
        holds, related = COMPARISONS[relation], self._related(left, right)
        ways = [(both, holds(self._position(a), self._position(b))) for both, a, b in related]
        return ways[0][1] if len(ways) == 1 else or_(*(and_(*way) for way in ways))

    def difference(self, left: Pointer, right: Pointer, kind: CType, frame: Frame | None) -> Term:
        distances = [(both, self._position(a) - self._position(b)) for both, a, b in self._related(left, right)]
        return div(select(distances), self._objects.size(kind, frame))
