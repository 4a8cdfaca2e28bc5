"""Finding places: following a pointer, members and elements, and the conditions on an access.

Converting a pointer changes nothing. Its target is looked at only where the pointer is used.
"""

from __future__ import annotations

from diffy_svcomp.frontend.lowering.emitter import Emitter
from diffy_svcomp.frontend.lowering.objects import Objects
from diffy_svcomp.frontend.lowering.values import Address, Place, Pointer, loosened, merged
from diffy_svcomp.frontend.pointsto import paths
from diffy_svcomp.frontend.pointsto.layouts import DAMAGED, FORGED, NULL, WILD, Frame, Kind, Object, Target
from diffy_svcomp.frontend.pointsto.paths import ELEMENT
from diffy_svcomp.frontend.semantics import ctype
from diffy_svcomp.frontend.semantics.ctype import Array, CType, Member, is_variable_length
from diffy_svcomp.ir.build import and_, div, eq, ge, implies, ite, le, mod, ne, not_, or_, truth, within
from diffy_svcomp.ir.program import Access, Position, Undefined, Violation
from diffy_svcomp.ir.terms import FALSE, TRUE, ZERO, Term, const

PUNNING = "use of memory as another type"
READ_ONLY = "read only"  # a ghost of the memory that a caller provides
_FIRST_PAGE = 4096  # no object lies there


def stepped(case: Address, distance: Term) -> Address:
    """Moved along its innermost array."""
    return case._replace(indices=(*case.indices[:-1], (case.indices[-1] if case.indices else ZERO) + distance))


def inside(case: Address, path: paths.Path) -> Address:
    """The part at this path, with each new index 0."""
    target = Target(case.target.object, case.target.path + path)
    return case._replace(target=target, indices=case.indices + (ZERO,) * path.count(ELEMENT))


class Pointers:
    def __init__(self, out: Emitter, objects: Objects, pointer_size: int) -> None:
        self._out, self._objects, self._addresses = out, objects, 1 << 8 * pointer_size

    def _is_flat(self, case: Address) -> bool:
        return self._objects.shape(case.target.object).flat

    def _is_data(self, case: Address) -> bool:
        """Whether it leads into an object that holds data. A function's code is not modelled."""
        if case.target.object.kind is Kind.FUNCTION:
            self._out.unsupported("use of a function as data", case.guard)
            return False
        return True

    def _by_bytes(self, case: Address, distance: Term) -> Address:
        if case.target == FORGED:
            return case._replace(indices=(mod(case.indices[0] + distance, self._addresses),))
        if case.target.is_nowhere:
            return stepped(case, distance) if case.target == NULL else case
        each = self._objects.part_size(case.target)
        self._out.unsupported("pointer into the middle of an element", and_(case.guard, ne(mod(distance, each), 0)))
        return stepped(case, div(distance, each))

    def _agree(self, case: Address, kind: CType, frame: Frame | None) -> None:
        """Demand that the variable lengths in a type are those of the target, whose shape it has."""
        objects, found = self._objects, self._objects.type(case.target)
        while isinstance(kind, Array) and isinstance(found, Array):
            if kind.length is not None and found.length is not None:
                lengths = objects.length(kind, frame), objects.length(found, objects.shape(case.target.object).lengths)
                self._out.unsupported(PUNNING, and_(case.guard, ne(*lengths)))
            kind, found = kind.element, found.element

    def follow(self, pointer: Pointer, kind: CType, frame: Frame | None) -> Place:
        cases = []
        for case in filter(self._is_data, pointer.cases):
            if case.target.is_nowhere or self._is_flat(case) or kind is ctype.VOID:
                cases.append(case)
            elif (path := paths.first_part(self._objects.type(case.target), kind)) is None:
                self._out.unsupported(PUNNING, case.guard)
            else:
                cases.append(inside(case, path))
                self._agree(cases[-1], kind, frame)
        return Place(merged(cases), kind)

    def member(self, place: Place, member: Member) -> Place:
        cases = []
        for case in place.cases:
            if case.target.is_nowhere or self._is_flat(case):
                cases.append(self._by_bytes(case, const(member.offset)))
            elif paths.is_overlaid(place.type, member):
                self._out.unsupported(PUNNING, case.guard)
            else:
                cases.append(inside(case, (paths.member_number(place.type, member),)))
        return Place(tuple(cases), member.type, member.bits)

    def first_element(self, place: Place) -> Pointer:
        as_it_is = [case.target.is_nowhere or self._is_flat(case) for case in place.cases]
        return Pointer(
            tuple(c if same else inside(c, (ELEMENT,)) for c, same in zip(place.cases, as_it_is, strict=True))
        )

    def element(self, place: Place, index: Term, frame: Frame | None) -> Place:
        assert isinstance(place.type, Array)
        kind = place.type.element
        return Place(self.moved(self.first_element(place), kind, index, frame).cases, kind)

    def moved(self, pointer: Pointer, kind: CType, distance: Term, frame: Frame | None) -> Pointer:
        """By so many objects of this type. Nothing is required of the result yet."""
        if distance is ZERO:
            return pointer
        cases = []
        for case in filter(self._is_data, pointer.cases):
            is_plain = case.target.is_element and not case.target.is_nowhere and not self._is_flat(case)
            if is_plain and paths.same_shape(self._objects.type(case.target), kind):
                self._agree(case, kind, frame)
                cases.append(stepped(case, distance))
            elif case.target.is_element or case.target.is_nowhere:
                cases.append(self._by_bytes(case, distance * self._objects.size(kind, frame)))
            else:
                self._out.unsupported(PUNNING, case.guard)
        return Pointer(tuple(cases))

    def formed(self, pointer: Pointer, *, by_arithmetic: bool) -> Pointer:
        """A computed address becomes a value. For `valid-deref`, only its use can be a fault."""
        out, objects, cases = self._out, self._objects, []
        lenient = Violation.DEREF in out.violations
        for case in pointer.cases:
            if case.target == NULL and case.indices:
                from_null = and_(case.guard, ne(case.indices[0], 0))
                if lenient or len(pointer.cases) == 1:  # old programs find offsets in this way
                    out.unsupported("address computed from a null pointer", from_null)
                else:
                    out.require(not_(from_null), Undefined.ARITHMETIC)
                case = case._replace(indices=())
            elif by_arithmetic and not lenient and not case.target.is_nowhere and case.target.is_element:
                owner = case.target.object
                if len(case.target.path) == 1 and paths.is_scalar(objects.type(case.target)):
                    position, end = case.indices[0], objects.extent(Target(owner), case.instance)
                else:
                    position, end = objects.byte_offset(case), objects.bytes(owner, case.instance)
                if not self._is_flat(case):  # the last cell of one of those may be partial
                    out.require(implies(case.guard, within(0, position, end + 1)), Undefined.ARITHMETIC)
            cases.append(case)
        return loosened(pointer._replace(cases=tuple(cases)))

    def existing(self, cases: tuple[Address, ...], kind: Undefined, position: Position) -> list[Address]:
        """Require that it points to an object that exists, and give the cases where it may."""
        out, objects = self._out, self._objects
        real = [case for case in cases if not case.target.is_nowhere]
        for case in cases:
            if case.target == FORGED:
                out.unsupported(f"use of {FORGED.object.name}", and_(case.guard, ge(case.indices[0], _FIRST_PAGE)))
            elif case.target == DAMAGED and Violation.DEREF not in out.violations:
                out.unsupported(f"use of {DAMAGED.object.name}", case.guard)
        if not cases:
            out.unsupported("use of a pointer that was never given a value")
        if len(real) < len(cases):
            out.require(or_(*(case.guard for case in real)), kind, Access("", position))
        if len(real) == 1:
            real = [real[0]._replace(guard=TRUE)]
        for case in real:
            owner = case.target.object
            access = Access(objects.shape(owner).label, position)
            out.require(implies(case.guard, objects.alive(owner, case.instance)), kind, access)
        return real

    def checked(self, place: Place, frame: Frame | None, position: Position, *, writing: bool) -> Place:
        """The place, once it has been required to be valid."""
        cases = self.existing(place.cases, Undefined.POINTER, position)
        size = const((sum(place.bits) + 7) // 8) if place.bits else self._objects.size(place.type, frame)
        for case in cases:
            self.check_bounds(case, size, position)
            if writing:
                self.check_writable(case, position)
        return place._replace(cases=tuple(cases))

    def check_writable(self, case: Address, position: Position) -> None:
        access = Access(self._objects.shown(case.target), position)
        self._out.require(not_(and_(case.guard, self._is_read_only(case.target.object))), Undefined.READ_ONLY, access)

    def _is_read_only(self, owner: Object) -> Term:
        if owner.kind is Kind.ARGUMENT:
            return ne(self._objects.read_ghost(owner, READ_ONLY), 0)
        return truth(owner.symbol is not None and owner.symbol.read_only)

    def check_bounds(self, case: Address, size: Term, position: Position) -> None:
        """For an access of so many bytes."""
        if not case.indices:
            return
        out, objects, (owner, path) = self._out, self._objects, case.target
        if self._is_flat(case):
            self._check_cells(case, size, position)
            return
        if objects.shape(owner).single:
            out.unsupported(PUNNING, and_(case.guard, ne(case.indices[0], 0)))
        if owner.is_allocated and is_variable_length(objects.shape(owner).type):  # its rows may not be measured yet
            out.unsupported(PUNNING, and_(case.guard, eq(objects.part_size(Target(owner, (ELEMENT,))), 0)))
        arrays = [Target(owner, path[:length]) for length, step in enumerate(path) if step == ELEMENT]
        checks, is_loose = [], False
        for number, (array, index) in enumerate(zip(arrays, case.indices, strict=True)):
            first, extent = objects.first_index(array), objects.extent(array, case.instance)
            if objects.is_open(array) or (owner.is_allocated and not array.path and len(path) > 1):
                holds = and_(ge(index, first), self._within_object(case, size))
            else:
                holds = within(first, index, extent)
            is_loose |= bool(array.path) and (number < case.loose or self._may_be_overrun(array))
            checks.append((holds, Access(objects.shown(array), position, index, extent)))
        if not is_loose:
            for holds, access in reversed(checks):
                out.require(implies(case.guard, holds), Undefined.BOUNDS, access)
            return

        def beyond_its_array() -> None:
            # ISO C leaves this undefined even inside the object, but programs do it and compilers let them.
            out.require(self._within_object(case, size), Undefined.BOUNDS, checks[-1][1])
            out.unsupported("pointer that leaves its row or member")

        out.only_if(and_(case.guard, not_(and_(*(holds for holds, _ in checks)))), beyond_its_array)

    def _check_cells(self, case: Address, size: Term, position: Position) -> None:
        """In a flat object. A report counts the program's own elements, up to the byte that is furthest out."""
        objects, owner, (index,) = self._objects, case.target.object, case.indices
        is_past_start, cell = ge(index, objects.first_index(Target(owner))), objects.part_size(case.target)
        holds = and_(is_past_start, le(index + div(size, cell), objects.extent(Target(owner), case.instance)))
        access = Access(objects.shape(owner).label, position)
        if each := objects.shape(owner).element_size:
            subscript = div(index * cell + ite(is_past_start, size - 1, 0), each)
            access = access._replace(subscript=subscript, length=div(objects.bytes(owner, case.instance), each))
        self._out.require(implies(case.guard, holds), Undefined.BOUNDS, access)

    def _may_be_overrun(self, array: Target) -> bool:
        """Whether it is a last member that programs use past its length, where our model has no room for that."""
        objects, (owner, path) = self._objects, array
        if objects.is_open(array):
            return False
        if paths.is_stub(objects.type(array)) and paths.is_trailing(objects.type(Target(owner, path[:-1])), path[-1:]):
            return True
        is_block = owner.kind in (Kind.HEAP, Kind.ALLOCA)
        return is_block and paths.is_trailing(objects.type(Target(owner, (ELEMENT,))), path[1:])

    def _within_object(self, case: Address, size: Term) -> Term:
        objects, owner, start = self._objects, case.target.object, self._objects.byte_offset(case)
        return and_(ge(start, objects.first_byte(owner)), le(start + size, objects.bytes(owner, case.instance)))

    def is_valid(self, pointer: Pointer, size: Term, writing: Term) -> Term:
        """Whether so many bytes from there on may be read, or written."""
        valid = []
        for case in pointer.cases:
            if case.target in (FORGED, DAMAGED, WILD):
                self._out.unsupported(f"validity of {case.target.object.name}", case.guard)
            elif not case.target.is_nowhere and self._is_data(case):
                allowed = not_(and_(writing, self._is_read_only(case.target.object)))
                alive = self._objects.alive(case.target.object, case.instance)
                valid.append(and_(case.guard, alive, self._within_object(case, size), allowed))
        return or_(FALSE, *valid)
