"""The operations that the cases of the lowering are written in. They all emit into `out`."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

from diffy_svcomp.frontend.lowering.arithmetic import Arithmetic
from diffy_svcomp.frontend.lowering.emitter import Emitter
from diffy_svcomp.frontend.lowering.memory import Memory
from diffy_svcomp.frontend.lowering.moments import History, Moments
from diffy_svcomp.frontend.lowering.objects import Objects
from diffy_svcomp.frontend.lowering.pointers import Pointers
from diffy_svcomp.frontend.pointsto.layouts import Layouts, Object
from diffy_svcomp.frontend.semantics import tree

if TYPE_CHECKING:
    from diffy_svcomp.frontend.lowering.addresses import Addresses
    from diffy_svcomp.frontend.lowering.comparisons import Comparisons


class Toolkit:
    """What plain array code does not need is loaded on its first use."""

    def __init__(self, program: tree.Program, layouts: Layouts, out: Emitter, history: History, *, wraps: bool) -> None:
        self.program, self.layouts, self.out = program, layouts, out
        self.arithmetic = Arithmetic(out, wraps=wraps)
        self.objects = Objects(out, layouts)
        self.pointers = Pointers(out, self.objects, program.pointer_size)
        self.moments = Moments(out, self.objects, history)
        self.memory = Memory(out, self.objects, self.moments, program.pointer_size)
        self.compared: set[frozenset[Object]] = set()  # the pairs whose addresses are

    @cached_property
    def comparisons(self) -> Comparisons:
        from diffy_svcomp.frontend.lowering.comparisons import Comparisons

        return Comparisons(self.out, self.objects, self.compared)

    @cached_property
    def addresses(self) -> Addresses:
        from diffy_svcomp.frontend.lowering.addresses import Addresses

        return Addresses(self.out, self.objects, self.program.pointer_size)

    def place(self, owner: Object) -> None:
        """Give an object whose size is set an address, if the program may ask for that."""
        if self.objects.shape(owner).exposed:
            self.addresses.place(owner)
