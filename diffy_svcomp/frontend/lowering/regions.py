"""memset, memcpy, memmove and memcmp, as loops over whole elements.

In C they would go through `unsigned char *`, and make bytes of every array that they touch.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from diffy_svcomp.frontend.lowering.emitter import Emitter
from diffy_svcomp.frontend.lowering.memory import Memory
from diffy_svcomp.frontend.lowering.objects import Objects
from diffy_svcomp.frontend.lowering.pointers import PUNNING, Pointers, inside, stepped
from diffy_svcomp.frontend.lowering.values import Address, Number, Place, Pointer, loosened, pinned, select
from diffy_svcomp.frontend.pointsto.layouts import Kind, Target
from diffy_svcomp.frontend.pointsto.paths import ELEMENT
from diffy_svcomp.frontend.semantics.ctype import Array, Integer
from diffy_svcomp.ir.build import and_, div, eq, ge, gt, indicator, le, lt, mod, ne, not_, or_
from diffy_svcomp.ir.program import Access, Undefined
from diffy_svcomp.ir.terms import FALSE, TRUE, ZERO, Term, var


def _unit_at(first: Address, number: Term) -> Address:
    """A target that is no element is the only unit of its region."""
    return stepped(first, number) if first.target.is_element else first


class Regions:
    """A region of no bytes is valid wherever it starts."""

    def __init__(self, out: Emitter, objects: Objects, pointers: Pointers, memory: Memory) -> None:
        self._out, self._objects, self._pointers, self._memory = out, objects, pointers, memory

    def _each_case(
        self, pointer: Pointer, size: Term, act: Callable[[Address, Term], object], *, writing: bool
    ) -> None:
        """Act on the first unit and the number of units, once the region has been required to be valid."""
        out, position = self._out, self._out.position

        def checked(case: Address) -> None:
            if case.target.object.kind is Kind.FUNCTION:
                out.unsupported("use of a function as data")
                return
            if isinstance(self._objects.type(case.target), Array) and not case.target.is_element:
                case = inside(case, (ELEMENT,))._replace(loose=len(case.indices) + 1)
            each = self._objects.part_size(case.target)
            out.unsupported("region that ends inside an element", ne(mod(size, each), 0))
            count = div(size, each)
            self._pointers.check_bounds(case, each, position)
            if case.target.is_element:
                self._pointers.check_bounds(stepped(case, count - 1), each, position)
            elif case.target.path:
                out.unsupported("region that spans several members", gt(count, 1))
            else:
                out.require(le(count, 1), Undefined.BOUNDS, Access(self._objects.shown(case.target), position))
            if writing:
                self._pointers.check_writable(case, position)
            act(case, count)

        cases = self._pointers.existing(loosened(pointer).cases, Undefined.POINTER, position)
        out.dispatch([(case.guard, case._replace(guard=TRUE)) for case in cases], checked)

    def _each_pair(
        self, left: Pointer, right: Pointer, size: Term, act: Callable[[Address, Address, Term], None], *, writing: bool
    ) -> None:
        def with_left(first: Address, count: Term) -> None:
            def with_right(second: Address, _: Term) -> None:
                if self._memory.are_alike(first, second):
                    act(first, second, count)

            self._each_case(right, size, with_right, writing=False)

        self._out.only_if(ne(size, 0), partial(self._each_case, left, size, with_left, writing=writing))

    def fill(self, destination: Pointer, byte: Number, size: Term) -> Pointer:
        pin = self._memory.pin(destination.cases)
        destination, byte, size = pinned(destination, pin), byte._replace(term=pin(byte.term)), pin(size)

        def fill(first: Address, count: Term) -> None:
            if byte.term is ZERO and self._is_everything(first, size):
                self._memory.reset_all(first.target.object, zero=True)
            else:
                self._out.repeat(count, lambda k: self._memory.fill(_unit_at(first, k), byte))

        self._out.only_if(ne(size, 0), partial(self._each_case, destination, size, fill, writing=True))
        return destination

    def _is_everything(self, first: Address, size: Term) -> bool:
        objects, owner = self._objects, first.target.object
        if objects.shape(owner).has_instances or first.target not in (Target(owner), Target(owner, (ELEMENT,))):
            return False
        return objects.byte_offset(first) is ZERO and size is objects.bytes(owner, ZERO)

    def copy(self, destination: Pointer, source: Pointer, size: Term, *, may_overlap: bool) -> Pointer:
        pin = self._memory.pin(destination.cases)
        destination, source, size = pinned(destination, pin), pinned(source, pin), pin(size)

        def copy(to: Address, origin: Address, count: Term) -> None:
            backwards: Term = FALSE
            if to.target.object is origin.target.object:
                together = eq(to.instance, origin.instance)
                distance = self._objects.byte_offset(to) - self._objects.byte_offset(origin)
                if may_overlap:
                    backwards = and_(together, gt(distance, 0))
                else:
                    self._out.require(or_(not_(together), ge(distance, size), le(distance, -size)), Undefined.OVERLAP)

            def copy_unit(number: Term) -> None:
                self._memory.copy(_unit_at(to, number), _unit_at(origin, number))

            downwards = partial(self._out.repeat, count, lambda k: copy_unit(count - 1 - k))
            self._out.either(backwards, downwards, partial(self._out.repeat, count, copy_unit))

        self._each_pair(destination, source, size, copy, writing=True)
        return destination

    def compare(self, left: Pointer, right: Pointer, size: Term) -> Term:
        """-1, 0 or 1, by the first bytes that differ."""
        out = self._out
        sign, done = out.temporary("sign", -1, 1), out.new_label()

        def compare_units(first: Address, second: Address, number: Term) -> None:
            kind = self._objects.type(first.target)
            if not isinstance(kind, Integer):
                out.unsupported(PUNNING)
                return
            loaded = [self._memory.load(Place((_unit_at(start, number),), kind)) for start in (first, second)]
            ours, theirs = (value.term for value in loaded if isinstance(value, Number))

            def decide() -> None:
                pairs = [[mod(div(term, 256**n), 256) for term in (ours, theirs)] for n in range(kind.size)]
                out.write(sign, (), 1 - 2 * select([(ne(a, b), indicator(lt(a, b))) for a, b in pairs]))
                out.jump(done)

            out.only_if(ne(ours, theirs), decide)

        out.write(sign, (), ZERO)
        self._each_pair(left, right, size, lambda a, b, n: out.repeat(n, partial(compare_units, a, b)), writing=False)
        out.land(done)
        return var(sign)
