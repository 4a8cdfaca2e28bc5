"""memset, memcpy, memmove and memcmp, as loops over whole elements."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from pycparser import c_ast

from diffy_svcomp.frontend.legacy.arithmetic import converted
from diffy_svcomp.frontend.legacy.context import Context
from diffy_svcomp.frontend.legacy.ctype import (
    BOOL,
    CHAR,
    ELEMENT,
    Array,
    Integer,
    PointerTo,
    is_variable_length,
    same_shape,
    unsigned,
)
from diffy_svcomp.frontend.legacy.failures import NotModelled
from diffy_svcomp.frontend.legacy.pointers import PUNNING, decayed
from diffy_svcomp.frontend.legacy.values import Address, Int, Place, Pointer, Target, integer, null, select, whole
from diffy_svcomp.ir.build import and_, div, eq, ge, gt, indicator, ite, le, lt, mod, ne, not_, or_
from diffy_svcomp.ir.program import Undefined
from diffy_svcomp.ir.terms import FALSE, TRUE, ZERO, Term, const, var


class Regions:
    def __init__(self, context: Context) -> None:
        self._cx = context

    def fill(self, node: c_ast.Node, destination: Pointer, value: Int, size: Term) -> Pointer:
        cx = self._cx
        byte = converted(value, unsigned(CHAR))
        byte = byte._replace(term=cx.out.keep(byte.term, "byte", byte.low, byte.high))
        destination = self.held(node, "to", destination)
        self._each_case(destination, partial(self._fill, byte, size))
        return destination

    def _fill(self, byte: Int, size: Term, pointer: Pointer) -> None:
        cx, case = self._cx, pointer.cases[0]
        owner = case.target.object
        if byte.term is ZERO and self._is_everything(case, size):
            cx.memory.reset(owner, zero=True, length=cx.memory.length(Target(owner), ZERO) if owner.allocated else None)
            return
        pointer = self._elements(pointer, size)
        count = cx.out.keep(self._count(pointer, size), "count")
        cx.out.repeat(count, lambda k: cx.memory.each_scalar(partial(self._set, byte), self._element(pointer, k)))

    def _is_everything(self, case: Address, size: Term) -> bool:
        owner = case.target.object
        if owner.has_instances or owner.read_only or self._cx.pointers.byte_offset(case) is not ZERO:
            return False
        if owner.allocated:
            return owner.size is not None and size is const(owner.size)
        return size is self._cx.model.size(owner.type)

    def _set(self, byte: Int, place: Place) -> None:
        cx, kind = self._cx, place.type
        if isinstance(kind, PointerTo):
            cx.out.unsupported("pointer made of bytes", ne(byte.term, 0))
            cx.memory.store(place, null(kind))
            return
        assert isinstance(kind, Integer)
        if kind is BOOL:
            cx.out.unsupported("_Bool made of a byte above 1", gt(byte.term, 1))
        ones = int.from_bytes(b"\1" * kind.size, "little")
        pattern = integer(byte.term * ones, unsigned(kind), byte.low * ones, byte.high * ones)
        cx.memory.store(place, converted(pattern, kind))

    def copy(
        self, node: c_ast.Node, destination: Pointer, source: Pointer, size: Term, *, may_overlap: bool
    ) -> Pointer:
        destination, source = self.held(node, "to", destination), self.held(node, "from", source)
        self._each_case(destination, lambda to: self._each_case(source, partial(self._copy, size, may_overlap, to)))
        return destination

    def _copy(self, size: Term, may_overlap: bool, destination: Pointer, source: Pointer) -> None:
        cx = self._cx
        destination, source = self._elements(destination, size), self._elements(source, size)
        for _ in range(2):  # one may have no type yet, or point to an array that starts with the other's type
            if not same_shape(destination.type.pointee, source.type.pointee):
                source = _typed(cx.pointers.convert(source, destination.type).cases[0])
            destination, source = source, destination
        if not same_shape(destination.type.pointee, source.type.pointee):
            raise NotModelled(PUNNING)
        count = cx.out.keep(self._count(destination, size), "count")
        backwards: Term = FALSE
        self._count(source, size)
        to, origin = destination.cases[0], source.cases[0]
        if to.target.object is origin.target.object:
            together = eq(to.instance, origin.instance)
            distance = cx.pointers.byte_offset(to) - cx.pointers.byte_offset(origin)
            backwards = and_(together, gt(distance, 0))
            if not may_overlap:
                cx.out.require(or_(not_(together), ge(distance, size), le(distance, -size)), Undefined.POINTER)

        def move(k: Term) -> None:
            k = ite(backwards, count - 1 - k, k) if may_overlap else k
            place = self._element(destination, k)
            cx.memory.copy(place, self._element(source._replace(type=destination.type), k))

        cx.out.repeat(count, move)

    def compare(self, left: Pointer, right: Pointer, size: Term) -> Term:
        """-1, 0 or 1, by the first bytes that differ."""
        sign = self._cx.out.temporary("sign", -1, 1)
        self._each_case(left, lambda one: self._each_case(right, partial(self._compare, sign, size, one)))
        return var(sign)

    def _compare(self, sign: str, size: Term, left: Pointer, right: Pointer) -> None:
        cx = self._cx
        left, right = self._elements(left, size), self._elements(right, size)
        kind = left.type.pointee
        if not isinstance(kind, Integer) or not same_shape(kind, right.type.pointee):
            raise NotModelled("memcmp of anything but integers of one size")
        count, right = self._count(left, size), right._replace(type=left.type)
        self._count(right, size)
        for pointer in (left, right):  # the whole of each region may be read
            cx.pointers.add(pointer, count)

        def pair(k: Term) -> list[Term]:
            values = [cx.memory.load(self._element(pointer, k)) for pointer in (left, right)]
            return [value.term for value in values if isinstance(value, Int)]

        def order() -> None:
            first, second = ([mod(div(term, 256**n), 256) for n in range(kind.size)] for term in pair(position))
            is_less = select([(ne(a, b), indicator(lt(a, b))) for a, b in zip(first, second, strict=True)])
            cx.out.write(sign, (), 1 - 2 * is_less)

        position = cx.out.search(lambda k: ge(k, count), lambda k: ne(*pair(k)))
        cx.out.either(lt(position, count), order, lambda: cx.out.write(sign, (), ZERO))

    def held(self, node: c_ast.Node, label: str, pointer: Pointer) -> Pointer:
        """A copy that no store into the region can change."""
        holder = whole(self._cx.temporary(node, label, pointer.type))
        self._cx.memory.store(holder, pointer)
        held = self._cx.memory.load(holder)
        assert isinstance(held, Pointer)
        return held

    def _each_case(self, pointer: Pointer, act: Callable[[Pointer], None]) -> None:
        cx = self._cx
        choices = [(case.guard, _typed(case)) for case in cx.pointers.live_cases(pointer)]
        cx.out.dispatch(choices, lambda single: cx.modelled(partial(act, single)))

    def _elements(self, pointer: Pointer, size: Term) -> Pointer:
        """A pointer to an array as one to its first element, unless the size is a whole number of arrays."""
        cx = self._cx
        while isinstance(kind := pointer.type.pointee, Array):
            whole_arrays = mod(size, cx.model.size(kind)) is ZERO or is_variable_length(kind)
            if whole_arrays and pointer.cases[0].target.is_element:
                break
            pointer = decayed(cx.pointers.follow(pointer), kind)
        return pointer

    def _count(self, pointer: Pointer, size: Term) -> Term:
        """The number of elements in the region, which must be whole ones of one array."""
        cx, case = self._cx, pointer.cases[0]
        each = cx.model.size(pointer.type.pointee)
        cx.out.unsupported("region that ends inside an element", ne(mod(size, each), 0))
        count = div(size, each)
        if case.target.path not in ((), (ELEMENT,)):
            cx.out.unsupported("region that spans members or rows", gt(case.offset + count, cx.pointers.extent(case)))
        return count

    def _element(self, pointer: Pointer, position: Term) -> Place:
        return self._cx.pointers.follow(self._cx.pointers.moved(pointer, position)._replace(subscripted=True))


def _typed(case: Address) -> Pointer:
    """A pointer with this one case, and the type of its target."""
    return Pointer((case._replace(guard=TRUE),), PointerTo(case.target.type))
