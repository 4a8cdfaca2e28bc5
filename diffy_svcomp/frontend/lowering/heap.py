"""malloc, calloc, realloc, alloca and free. Each call, in each frame, is one `Object`."""

from __future__ import annotations

from functools import partial

from diffy_svcomp.frontend.lowering.leaks import Leaks
from diffy_svcomp.frontend.lowering.pointers import READ_ONLY, stepped
from diffy_svcomp.frontend.lowering.toolkit import Toolkit
from diffy_svcomp.frontend.lowering.values import NULL_POINTER, Address, Pointer, chosen, is_null, pinned
from diffy_svcomp.frontend.pointsto.layouts import NULL, Kind, Lifetime, Object, Target
from diffy_svcomp.frontend.pointsto.paths import ELEMENT
from diffy_svcomp.ir.build import and_, eq, gt, ite, le, lt, mod, ne, not_, or_
from diffy_svcomp.ir.program import Access, Undefined
from diffy_svcomp.ir.terms import FALSE, ONE, TRUE, ZERO, Term


class Heap:
    def __init__(self, kit: Toolkit, leaks: Leaks, *, may_fail: bool) -> None:
        self._kit, self._leaks, self._may_fail = kit, leaks, may_fail

    def _fails(self, owner: Object) -> Term:
        may_fail = self._may_fail and owner.kind is Kind.HEAP
        return eq(self._kit.out.arbitrary("malloc_fails", 0, 1), 1) if may_fail else FALSE

    def _result(self, owner: Object, fails: Term) -> Pointer:
        result = chosen(fails, NULL_POINTER, Pointer((self._kit.objects.start(owner),)))
        assert isinstance(result, Pointer)
        return result

    def allocate(self, owner: Object, size: Term, *, zero: bool) -> Pointer:
        if (
            owner.kind is Kind.ALLOCA
            and self._kit.objects.shape(owner).escapes
            and owner.frame
            and owner.frame.procedure
        ):
            self._kit.out.unsupported("memory from alloca that a recursive function hands on")
        fails = self._fails(owner)
        self._kit.out.only_if(not_(fails), partial(self._create, owner, size, zero=zero))
        return self._result(owner, fails)

    def provide(self, owner: Object, first: Term, end: Term, read_only: Term) -> Pointer:
        self._kit.objects.set_start(owner, first)
        self._kit.objects.write_ghost(owner, READ_ONLY, None, read_only)
        return self.allocate(owner, end, zero=False)

    def _create(self, owner: Object, size: Term, *, zero: bool) -> None:
        kit = self._kit
        kit.objects.begin(owner)
        self._set_size(owner, size)
        kit.place(owner)
        kit.memory.reset(owner, zero=zero)
        self._leaks.count(owner.kind is Kind.HEAP)
        self._leaks.hold(owner)

    def _set_size(self, owner: Object, size: Term) -> None:
        objects = self._kit.objects
        if objects.shape(owner).reallocated:  # it keeps whole elements only
            rest = mod(size, objects.part_size(Target(owner, (ELEMENT,))))
            self._kit.out.unsupported("realloc of a block that ends inside an element", ne(rest, 0))
        objects.set_size(owner, size)

    def _freeable(self, pointer: Pointer) -> list[tuple[Term, Address]]:
        """Require that a pointer other than null is the start of a block from malloc that still exists."""
        kit, position = self._kit, self._kit.out.position
        others = tuple(case for case in pointer.cases if case.target != NULL)
        cases = kit.pointers.existing(others, Undefined.FREE, position)
        owned = [case for case in cases if case.target.object.kind is Kind.HEAP]
        starts = (and_(case.guard, eq(kit.objects.byte_offset(case), 0)) for case in owned)
        name = kit.objects.shape(cases[0].target.object).label if len(cases) == 1 else ""
        kit.out.require(or_(*starts), Undefined.FREE, Access(name, position))
        return [(case.guard, case) for case in owned]

    def _release(self, case: Address) -> None:
        self._kit.objects.write_ghost(case.target.object, "freed", case.instance, ONE)
        self._leaks.count(-1)

    def free(self, pointer: Pointer, lifetime: Lifetime | None) -> None:
        def release(case: Address) -> None:
            self._release(case)
            self._leaks.freed(case.target.object, case.instance, lifetime)

        out = self._kit.out
        out.only_if(not_(is_null(pointer)), lambda: out.dispatch(self._freeable(pointer), release))

    def reallocate(self, owner: Object, old: Pointer, size: Term) -> Pointer:
        """The block always moves. Any use of the old pointer is undefined, so no program can tell."""
        kit, out = self._kit, self._kit.out
        old, size = pinned(old, out.keep), out.keep(size, "size")
        out.unsupported("realloc to the size 0", and_(not_(is_null(old)), eq(size, 0)))
        fails = self._fails(owner)

        def create() -> None:
            if kit.objects.shape(owner).resized:
                exists = kit.objects.alive(owner, kit.objects.current(owner))
                construct = "realloc that keeps several blocks at once"
                out.unsupported(construct, and_(gt(kit.objects.read_ghost(owner, "count"), 0), exists))
            self._create(owner, size, zero=False)

        def move(case: Address) -> None:
            origin = case.target.object
            shrinks = lt(size, kit.objects.bytes(origin, case.instance))
            shrinks = ne(out.keep(ite(shrinks, 1, 0)), 0) if self._leaks.tracks else FALSE
            if origin is owner and kit.objects.shape(owner).resized:
                self._resize(owner, size)
            else:
                create()
                to, first = kit.objects.start(owner), Address(TRUE, Target(origin, (ELEMENT,)), case.instance, (ZERO,))
                if kit.memory.are_alike(to, first):
                    counts = (
                        kit.objects.extent(Target(owner), to.instance),
                        kit.objects.extent(Target(origin), case.instance),
                    )
                    count = out.keep(ite(le(*counts), *counts), "count")
                    out.repeat(count, lambda k: kit.memory.copy(stepped(to, k), stepped(first, k)))
                self._release(case)
                self._leaks.moved(origin, case.instance)
            self._leaks.cut_short(owner, shrinks)

        def replace() -> None:
            out.only_if(not_(fails), partial(out.dispatch, self._freeable(old), move))

        out.either(is_null(old), partial(out.only_if, not_(fails), create), replace)
        return self._result(owner, fails)

    def _resize(self, owner: Object, size: Term) -> None:
        """The contents stay in their variables. What is cut off must not come back when it grows again."""
        kit, out = self._kit, self._kit.out
        before = out.keep(kit.objects.extent(Target(owner), ZERO), "length")
        kit.objects.begin(owner)
        self._set_size(owner, size)
        after, first = kit.objects.extent(Target(owner), ZERO), kit.objects.start(owner)
        spoil = partial(out.repeat, before - after, lambda k: kit.memory.spoil(stepped(first, after + k)))
        out.only_if(lt(after, before), spoil)
