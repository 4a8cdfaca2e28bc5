"""The operations that the cases of the lowering are written in. They all emit into `out`."""

from __future__ import annotations

from typing import NamedTuple

from diffy_svcomp.frontend.lowering.addresses import Addresses
from diffy_svcomp.frontend.lowering.arithmetic import Arithmetic
from diffy_svcomp.frontend.lowering.comparisons import Comparisons
from diffy_svcomp.frontend.lowering.emitter import Emitter
from diffy_svcomp.frontend.lowering.flat import Flat
from diffy_svcomp.frontend.lowering.memory import Memory
from diffy_svcomp.frontend.lowering.moments import History, Moments
from diffy_svcomp.frontend.lowering.objects import Objects
from diffy_svcomp.frontend.lowering.pointers import Pointers
from diffy_svcomp.frontend.lowering.slots import Slots
from diffy_svcomp.frontend.pointsto.layouts import Layouts
from diffy_svcomp.frontend.semantics import tree


class Toolkit(NamedTuple):
    program: tree.Program
    layouts: Layouts
    out: Emitter
    arithmetic: Arithmetic
    objects: Objects
    pointers: Pointers
    comparisons: Comparisons
    addresses: Addresses
    slots: Slots
    flat: Flat
    memory: Memory
    moments: Moments


def toolkit(program: tree.Program, layouts: Layouts, out: Emitter, history: History, *, wraps: bool) -> Toolkit:
    objects = Objects(out, layouts)
    moments = Moments(out, objects, history)
    slots = Slots(out, objects)
    flat = Flat(out, objects, slots, program.pointer_size)
    return Toolkit(
        program,
        layouts,
        out,
        Arithmetic(out, wraps=wraps),
        objects,
        Pointers(out, objects, program.pointer_size),
        Comparisons(out, objects),
        Addresses(out, objects, program.pointer_size),
        slots,
        flat,
        Memory(out, objects, slots, flat, moments),
        moments,
    )
