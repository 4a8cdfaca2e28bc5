"""The pointers to allocated blocks, and a search of them all for a block that none of them leads to."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from diffy_svcomp.frontend.lowering.emitter import read
from diffy_svcomp.frontend.lowering.pointers import inside, stepped
from diffy_svcomp.frontend.lowering.toolkit import Toolkit
from diffy_svcomp.frontend.lowering.values import Address, Pointer
from diffy_svcomp.frontend.pointsto.layouts import Kind, Object, Target
from diffy_svcomp.frontend.pointsto.paths import ELEMENT, Path
from diffy_svcomp.ir.build import and_, eq, ne
from diffy_svcomp.ir.program import Variable
from diffy_svcomp.ir.terms import ONE, TRUE, ZERO, Term, const, var

HOLDS = "holds"  # a ghost: 1 while the pointers in an object count
_REACHED, _FOLLOWED = 1, 2


class Reachability:
    def __init__(self, kit: Toolkit) -> None:
        self._kit = kit
        self.cells: dict[Object, list[Target]] = {}  # of each object, those that may point to a block
        self.holders: dict[Object, list[Target]] = {}  # of each block, the cells that may point to it
        for cell, slot in kit.layouts.slots.items():
            blocks = {target.object: None for target in slot.targets if target.object.kind is Kind.HEAP}
            if blocks:
                self.cells.setdefault(cell.object, []).append(cell)
            for block in blocks:
                self.holders.setdefault(block, []).append(cell)

    def holds(self, owner: Object, instance: Term) -> Term:
        is_static = owner.kind in (Kind.STATIC, Kind.STRING)
        return TRUE if is_static else eq(self._kit.objects.read_ghost(owner, HOLDS, instance), 1)

    def leads_to(self, start: Object, end: Object) -> bool:
        """Whether a chain of pointers may lead from one block to the other."""
        found = [end]
        for block in found:
            found += [cell.object for cell in self.holders.get(block, ()) if cell.object not in found]
        return start in found

    def each_pointer(self, owner: Object, instance: Term, act: Callable[[Pointer], object]) -> None:
        for cell in self.cells.get(owner, ()):
            self._along(Address(TRUE, Target(owner), instance), cell.path, act)

    def _along(self, case: Address, rest: Path, act: Callable[[Pointer], object]) -> None:
        kit, shape = self._kit, self._kit.objects.shape(case.target.object)
        if not rest:
            is_first = eq(kit.memory.flat.piece(case), 1) if shape.flat else TRUE
            kit.out.only_if(is_first, lambda: act(kit.memory.slots.load(case)))
        elif rest[0] != ELEMENT or (shape.single and not case.target.path):
            self._along(inside(case, rest[:1]), rest[1:], act)
        else:
            first = inside(case, (ELEMENT,))
            kit.out.repeat(
                kit.objects.used_extent(case.target, case.instance),
                lambda k: self._along(stepped(first, k), rest[1:], act),
            )

    def _each_instance(self, owner: Object, act: Callable[[Term], object]) -> None:
        objects = self._kit.objects
        if objects.shape(owner).has_instances:
            self._kit.out.repeat(objects.read_ghost(owner, "count"), act)
        else:
            exists = ne(objects.read_ghost(owner, "count"), 0) if owner.is_allocated else TRUE
            self._kit.out.only_if(exists, lambda: act(objects.current(owner)))

    def _mark(self, block: Object, instance: Term) -> tuple[str, tuple[Term, ...]]:
        out, index = self._kit.out, (instance,) * self._kit.objects.shape(block).has_instances
        variable = Variable(len(index), 0, _FOLLOWED, "reached")
        return out.names.get((block, "reached")) or out.names.add(
            (block, "reached"), variable, out.where.procedure
        ), index

    def search(self, lost: str) -> None:
        """The body of a procedure that sets `lost` to 1 if a block that is not freed cannot be reached."""
        out, objects = self._kit.out, self._kit.objects
        again = out.temporary("again", 0, 1)

        def reach(pointer: Pointer) -> None:
            for case in (case for case in pointer.cases if case.target.object.kind is Kind.HEAP):
                mark = self._mark(case.target.object, case.instance)
                is_new = and_(case.guard, objects.alive(case.target.object, case.instance), eq(read(*mark), 0))
                out.only_if(is_new, partial(out.write_together, [(*mark, const(_REACHED)), (again, (), ONE)]))

        def from_root(owner: Object, instance: Term) -> None:
            out.only_if(self.holds(owner, instance), partial(self.each_pointer, owner, instance, reach))

        def from_block(block: Object, instance: Term) -> None:
            def follow() -> None:
                out.write(*self._mark(block, instance), const(_FOLLOWED))
                self.each_pointer(block, instance, reach)

            out.only_if(eq(read(*self._mark(block, instance)), _REACHED), follow)

        def spread() -> None:
            out.write(again, (), ZERO)
            for block in (owner for owner in self.cells if owner.kind is Kind.HEAP):
                self._each_instance(block, partial(from_block, block))

        def judge(block: Object, instance: Term) -> None:
            is_lost = and_(objects.alive(block, instance), eq(read(*self._mark(block, instance)), 0))
            out.only_if(is_lost, partial(out.write, lost, (), ONE))

        for owner in self.cells:
            if owner.kind is not Kind.HEAP and objects.procedure(owner) is None:
                self._each_instance(owner, partial(from_root, owner))
        out.loop(eq(var(again), 1), spread)
        for block in self.holders:
            self._each_instance(block, partial(judge, block))
