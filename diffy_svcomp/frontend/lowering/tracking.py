"""The checks of `valid-memtrack`.

A block can be lost only when a pointer to it goes: by a store, the end of a block or `free`. If
anything is lost then, that pointer's own block is. So each of those events looks for another way to
that block: first among the variables and the cells stored last, which a proof can follow, and only
then by a search of all memory.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial

from diffy_svcomp.frontend.lowering.emitter import read
from diffy_svcomp.frontend.lowering.leaks import SEARCH, Leaks
from diffy_svcomp.frontend.lowering.pointers import inside
from diffy_svcomp.frontend.lowering.reachability import HOLDS, Reachability
from diffy_svcomp.frontend.lowering.toolkit import Toolkit
from diffy_svcomp.frontend.lowering.values import Address, Place, Pointer, guarded, pinned
from diffy_svcomp.frontend.pointsto.layouts import Kind, Lifetime, Object, Target
from diffy_svcomp.frontend.pointsto.paths import ELEMENT
from diffy_svcomp.ir.build import and_, eq, ne, not_, or_
from diffy_svcomp.ir.program import Access, Call, Violation
from diffy_svcomp.ir.terms import FALSE, ONE, ZERO, Term, var


class Tracking(Leaks):
    tracks = True

    def __init__(self, kit: Toolkit) -> None:
        super().__init__(kit)
        self._kit, self._objects, self._reachability = kit, kit.objects, Reachability(kit)
        self._recursions = 0  # around what is being lowered

    def _cells(self, owner: Object) -> list[Target]:
        return self._reachability.cells.get(owner, [])

    def hold(self, owner: Object) -> None:
        if self._cells(owner):
            self._objects.write_ghost(owner, HOLDS, self._objects.current(owner), ONE)

    def moved(self, owner: Object, instance: Term) -> None:
        if self._cells(owner):
            self._objects.write_ghost(owner, HOLDS, instance, ZERO)

    def freed(self, block: Object, instance: Term, lifetime: Lifetime | None) -> None:
        self.moved(block, instance)
        self._reachability.each_pointer(block, instance, partial(self._dropped, lifetime))

    def cut_short(self, block: Object, condition: Term) -> None:
        if self._cells(block):
            self._out.unsupported("realloc that cuts off pointers", condition)

    def release(self, owners: Iterable[Object], lifetime: Lifetime | None) -> None:
        for owner in filter(self._cells, owners):
            if owner.is_allocated and self._objects.shape(owner).has_instances:
                self._out.unsupported("pointers in memory from an alloca that is repeated")
            instance = self._objects.current(owner)
            self._out.only_if(self._reachability.holds(owner, instance), partial(self.freed, owner, instance, lifetime))

    @contextmanager
    def overwriting(self, places: Sequence[Place | Pointer], lifetime: Lifetime | None) -> Iterator[None]:
        old: list[Pointer] = []
        stored: list[Address] = []
        in_bulk: list[Address] = []
        for place, case in [(each, case) for each in places for case in each.cases]:
            for cell in self._cells(case.target.object):
                rest = cell.path[len(case.target.path) :]
                if cell.path[: len(case.target.path)] != case.target.path:
                    continue
                is_region = isinstance(place, Pointer) and case.target.is_element
                if is_region or ELEMENT in rest or self._objects.shape(cell.object).flat:
                    in_bulk.append(case)
                    continue
                (part,) = pinned(Pointer((inside(case, rest),)), self._out.keep).cases
                held = self._kit.memory.slots.load(part)
                blocks = [each for each in held.cases if each.target.object.kind is Kind.HEAP]
                old.append(pinned(Pointer(tuple(guarded(part.guard, blocks))), self._out.keep))
                stored.append(part)
        yield
        for case in stored:
            hints = zip(self._hints(case.target), self._objects.subscripts(case), strict=True)
            self._out.only_if(case.guard, partial(self._out.write_together, [(name, (), term) for name, term in hints]))
        for pointer in old:
            self._dropped(lifetime, pointer)
        if in_bulk:
            self._search(None)

    def _hints(self, cell: Target) -> list[str]:
        """The subscripts of the cell that was stored last."""
        shape = self._objects.shape(cell.object)
        rank = shape.has_instances + cell.path.count(ELEMENT) - shape.single
        return [self._shared((cell, "last", n), f"{self._objects.shown(cell)}.last") for n in range(rank)]

    def _dropped(self, lifetime: Lifetime | None, pointer: Pointer) -> None:
        for case in (case for case in pointer.cases if case.target.object.kind is Kind.HEAP):
            block = case.target.object
            cells = [cell for cell in self._reachability.holders[block] if self._may_exist(cell.object, lifetime)]
            plain = [cell for cell in cells if self._is_evidence(cell, block)]
            kept = or_(*(self._points(cell, block, case.instance) for cell in plain))
            suspect = and_(case.guard, self._objects.alive(block, case.instance), not_(kept))
            if plain == cells and not any(map(self._hints, cells)) and not self._is_in_recursion():
                self._lost(suspect, block)
            else:
                self._out.only_if(suspect, partial(self._search, block))

    def _may_exist(self, holder: Object, lifetime: Lifetime | None) -> bool:
        """False only for an object whose block is plainly not running, so that two calls do not read each other's."""
        if holder.lifetime is None or lifetime is None or (holder.frame and holder.frame.procedure):
            return True
        return lifetime.is_within(holder.lifetime)

    def _is_evidence(self, cell: Target, block: Object) -> bool:
        """Whether the block can be reached if this cell points to it. Its holder must not depend on the block."""
        holder = cell.object
        if self._objects.shape(holder).flat or self._objects.procedure(holder) not in (None, self._out.where.procedure):
            return False
        return holder.kind is not Kind.HEAP or not self._reachability.leads_to(block, holder)

    def _points(self, cell: Target, block: Object, instance: Term) -> Term:
        index = tuple(map(var, self._hints(cell)))
        slots = self._kit.memory.slots
        held = slots.decode(cell, lambda component: read(slots.variable(cell, component), index))
        ways = (and_(each.guard, eq(each.instance, instance)) for each in held.cases if each.target.object is block)
        own_instance = index[0] if self._objects.shape(cell.object).has_instances else ZERO
        return and_(self._reachability.holds(cell.object, own_instance), or_(FALSE, *ways))

    def _lost(self, condition: Term, block: Object | None) -> None:
        """No pointer leads to the block, or to some block. An integer may, and the program may convert it back."""
        hidden = [owner for owner in self._reachability.holders if self._objects.shape(owner).exposed]
        if any(block is None or self._reachability.leads_to(owner, block) for owner in hidden):
            self._out.unsupported("a block whose address may be kept as an integer", condition)
        else:
            access = None if block is None else Access(self._objects.shape(block).label, block.position)
            self._out.violate(Violation.MEMTRACK, condition, access=access)

    def _search(self, block: Object | None) -> None:
        out = self._out
        if self._is_in_recursion():
            # The other activations are out of sight. A run goes on, to be searched after the call, but no proof may.
            out.write(self._shared(SEARCH, "suspect"), (), ONE)
            out.unsupported("memory that a recursive function may lose", eq(out.arbitrary("doubt", 0, 1), 1))
            return
        self.is_searched |= out.reachable
        lost = out.temporary("reachability", 0, 1)
        out.emit(Call(SEARCH, out.site(), (), (lost,), (), (), out.position))
        self._lost(eq(var(lost), 1), block)

    def search(self) -> tuple[tuple[str, ...], tuple[str, ...]]:
        lost = self._out.temporary("lost", 0, 1)
        self._reachability.search(lost)
        return (), (lost,)

    def _is_in_recursion(self) -> bool:
        return self._recursions > 0 or self._out.where.procedure is not None

    @contextmanager
    def recursing(self) -> Iterator[None]:
        self._recursions += 1
        yield
        self._recursions -= 1
        if not self._is_in_recursion():
            self._out.only_if(ne(var(self._shared(SEARCH, "suspect")), 0), partial(self._search, None))
