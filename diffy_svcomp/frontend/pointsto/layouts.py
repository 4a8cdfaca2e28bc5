"""The result of the analysis: a frame for each inlined call, the objects, and what their pointers may hold."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from enum import Enum
from typing import NamedTuple

from diffy_svcomp.frontend.pointsto.callgraph import CallGraph
from diffy_svcomp.frontend.pointsto.paths import ELEMENT, Path
from diffy_svcomp.frontend.semantics import tree
from diffy_svcomp.frontend.semantics.ctype import VOID, CType
from diffy_svcomp.ir.program import Position
from diffy_svcomp.ir.records import Frozen


class Frame(Frozen):
    """One copy of a function: inlined at one call, or a procedure for one call from outside its cycle."""

    function: str
    caller: Frame | None  # of a procedure, the one outside its cycle
    call: tree.Call | None
    host: Frame | None  # the procedure that it is inlined in; None also for a procedure itself
    is_procedure: bool
    repeats: bool  # it may run more than once

    @property
    def procedure(self) -> Frame | None:
        return self if self.is_procedure else self.host


class Lifetime(Frozen):
    """A block, or the parameters, of one frame."""

    outer: Lifetime | None

    def is_within(self, other: Lifetime) -> bool:
        lifetime: Lifetime | None = self
        while lifetime is not None and lifetime is not other:
            lifetime = lifetime.outer
        return lifetime is other


class Kind(Enum):
    STATIC = "static"
    STRING = "string literal"
    AUTOMATIC = "automatic"
    HEAP = "malloc"
    ALLOCA = "alloca"
    ARGUMENT = "memory that a caller provides"
    FUNCTION = "function"
    NOWHERE = "nowhere"


class Object(Frozen):
    """A variable, a temporary, a function or an allocation site, in one frame."""

    name: str
    declared: CType  # void for an allocation
    kind: Kind
    position: Position = Position(1, 1)
    frame: Frame | None = None
    lifetime: Lifetime | None = None
    repeats: bool = False  # it may be created more than once
    symbol: tree.Symbol | None = None
    call: tree.Call | None = None  # that allocates it

    @property
    def is_allocated(self) -> bool:
        return self.kind in (Kind.HEAP, Kind.ALLOCA, Kind.ARGUMENT)


class Shape(Frozen):
    """How an object is kept.

    One whose accesses agree on its type has a variable for each scalar in that type. Any other is
    `flat`: an array of little-endian cells, as wide as all its accesses allow, and bytes at the least.
    An allocation is an array too, and like a flat object it has no length in its type.
    """

    type: CType
    label: str
    lengths: Frame | None = None  # the frame that measures the variable lengths in the type
    flat: bool = False
    element_size: int | None = None  # of the scalars in what the program takes for an array, for reports
    single: bool = False  # an allocation of which only the first element is used, so it needs no index
    escapes: bool = False  # a pointer to it may outlast it, or reach another activation of its procedure
    has_instances: bool = False  # several may exist, so its variables have a leading index
    resized: bool = False  # a `realloc` of its own block: one exists at a time, in the same variables
    zeroed: bool = False  # an allocation by calloc
    freed: bool = False
    reallocated: bool = False  # `realloc` takes or gives it
    exposed: bool = False  # its address is taken as an integer

    @property
    def is_counted(self) -> bool:
        """Whether a pointer has to say which of its creations it means."""
        return self.has_instances or self.resized


class Target(NamedTuple):
    """What is known statically of an address. In a flat object the path is always (ELEMENT,)."""

    object: Object
    path: Path = ()

    @property
    def is_element(self) -> bool:
        return self.path[-1:] == (ELEMENT,)

    @property
    def is_nowhere(self) -> bool:
        return self.object.kind is Kind.NOWHERE


NULL = Target(Object("null", VOID, Kind.NOWHERE))
WILD = Target(Object("an uninitialised pointer", VOID, Kind.NOWHERE))
DAMAGED = Target(Object("a pointer that is partly overwritten", VOID, Kind.NOWHERE))
FORGED = Target(Object("a pointer made from an integer", VOID, Kind.NOWHERE), (ELEMENT,))  # the index is the address


class Slot(Frozen):
    """All that one pointer in memory, or one array of them, may hold."""

    targets: tuple[Target, ...] = ()
    moves: bool = False  # an index may be other than 0


class Role(Enum):
    """An object that stands for no symbol."""

    RESULT = "result"  # of a call or a statement expression
    BLOCK = "block"  # what a call allocates
    PORT = "port"  # through which a procedure takes a parameter or gives its result


class Layouts(Frozen):
    calls: CallGraph
    entry: Frame
    callees: Mapping[tuple[Frame, tree.Call, str], Frame]
    # By (frame, symbol), with None for the frame of a static; by (frame, node, role), and the allocating
    # function's name for a block; by (frame, number) for a variadic argument; and by name for a function.
    objects: Mapping[Hashable, Object]
    lifetimes: Mapping[tuple[Frame, tree.Node | None], Lifetime]  # None: the parameters
    shapes: Mapping[Object, Shape]
    slots: Mapping[Target, Slot]
    allocas: Mapping[Frame, Sequence[Object]]
    procedure_names: Mapping[Frame, str]


def variadic_arguments(program: tree.Program, objects: Mapping[Hashable, Object], frame: Frame | None) -> list[Object]:
    """Those of the innermost inlined call of a variadic function around the frame."""
    while frame is not None and not program.functions[frame.function].type.variadic:
        frame = None if frame.is_procedure else frame.caller
    found: list[Object] = []
    while frame is not None and (frame, len(found)) in objects:
        found.append(objects[frame, len(found)])
    return found
