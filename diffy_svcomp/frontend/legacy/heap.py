"""malloc, calloc, realloc, alloca and free. Each call, in each inlined copy, is one `Object`."""

from __future__ import annotations

from functools import partial

from pycparser import c_ast

from diffy_svcomp.frontend.legacy.context import Context
from diffy_svcomp.frontend.legacy.ctype import ELEMENT, VOID, Array, PointerTo, is_variable_length
from diffy_svcomp.frontend.legacy.memory import UNNAMED
from diffy_svcomp.frontend.legacy.pointers import is_null
from diffy_svcomp.frontend.legacy.regions import Regions
from diffy_svcomp.frontend.legacy.values import NULL, Address, Object, Pointer, Storage, Target, merged, select
from diffy_svcomp.ir.build import and_, eq, ite, le, not_, or_
from diffy_svcomp.ir.program import Undefined
from diffy_svcomp.ir.terms import FALSE, ONE, ZERO, Const, Term, var


class Heap:
    def __init__(self, context: Context, regions: Regions) -> None:
        self._cx, self._regions = context, regions

    def allocate(self, node: c_ast.Node, size: Term, *, zero: bool = False, on_stack: bool = False) -> Pointer:
        cx, memory, out = self._cx, self._cx.memory, self._cx.out
        known = size.value if isinstance(size, Const) else None
        owner = cx.object((cx.key(node), "memory", known, zero, on_stack), UNNAMED, Array(VOID, None), Storage.HEAP)
        owner.allocated, owner.size = True, known
        owner.lifetime = cx.frame.lifetime if on_stack else None
        if known is None:
            out.write(*memory.ghost(owner, "bytes", memory.newest(owner) + 1), size)
        instance = memory.count_creation(owner)
        if not owner.has_instances:
            memory.reset(owner, zero=zero, length=self._length(owner))
        elif out.reachable:
            # No instance is used twice, so all can be made ready before the program starts.
            out.prologue += out.capture(partial(memory.reset, owner, zero=zero), reachable=True).body
        fails: Term = FALSE
        if cx.settings.malloc_may_fail and not on_stack:
            name = out.temporary("malloc_fails", 0, 1)
            out.read_input(name, 0, 1)
            fails = eq(var(name), 1)
        cases = [Address(not_(fails), Target(owner, (ELEMENT,)), instance), Address(fails, NULL)]
        return Pointer(merged(cases), PointerTo(VOID))

    def _length(self, owner: Object) -> Term | None:
        """The length of a variable row may not have been evaluated yet."""
        return None if is_variable_length(owner.type) else self._cx.memory.length(Target(owner), ZERO)

    def reallocate(self, node: c_ast.Node, old: Pointer, size: Term) -> Pointer:
        """The memory always moves. Any use of the old pointer is undefined, so no program can tell."""
        cx, out = self._cx, self._cx.out
        out.unsupported("realloc to the size 0", and_(not_(is_null(old)), eq(size, 0)))
        size = out.keep(size, "size")
        new = self.allocate(node, size)

        def move() -> None:
            cases = [case for case in old.cases if case.target.object.allocated]
            held = select([(case.guard, cx.memory.allocated_size(case.target.object, case.instance)) for case in cases])
            self._regions.copy(node, new, old, ite(le(held, size), held, size), may_overlap=False)
            self._release(old)

        out.require(eq(old.unset, 0), Undefined.POINTER)
        out.either(or_(is_null(old), is_null(new)), lambda: None, move)
        return new

    def free(self, pointer: Pointer) -> None:
        out = self._cx.out
        out.require(eq(pointer.unset, 0), Undefined.POINTER)
        out.either(is_null(pointer), lambda: None, partial(self._release, pointer))

    def _release(self, pointer: Pointer) -> None:
        cx = self._cx
        owned = [
            case
            for case in cx.pointers.live_cases(pointer)
            if case.target.object.storage is Storage.HEAP and case.target.object.lifetime is None
        ]
        starts = (and_(case.guard, eq(cx.pointers.byte_offset(case), 0)) for case in owned)
        cx.out.require(or_(*starts), Undefined.POINTER)
        cx.out.dispatch([(case.guard, case) for case in owned], self._mark_freed)

    def _mark_freed(self, case: Address) -> None:
        memory, owner = self._cx.memory, case.target.object
        memory.stale |= not owner.freed
        owner.freed = True
        self._cx.out.write(*memory.ghost(owner, "freed", case.instance), ONE)
