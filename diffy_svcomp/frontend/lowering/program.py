"""The whole program: the statics, the entry function, the procedures, and then structured control flow."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from functools import partial
from typing import TypeVar

from diffy_svcomp.frontend.lowering.assignments import initialise
from diffy_svcomp.frontend.lowering.calls import Calls
from diffy_svcomp.frontend.lowering.emitter import Emitter, Names, Where
from diffy_svcomp.frontend.lowering.expressions import Expressions, static_obstacle
from diffy_svcomp.frontend.lowering.jumps import resolve_jumps
from diffy_svcomp.frontend.lowering.leaks import SEARCH, Leaks, is_checked
from diffy_svcomp.frontend.lowering.moments import History
from diffy_svcomp.frontend.lowering.ordering import Footprint, Ordering, joined, procedure_footprints
from diffy_svcomp.frontend.lowering.primitives import Primitives
from diffy_svcomp.frontend.lowering.shapes import without_final_stop
from diffy_svcomp.frontend.lowering.tidying import tidy
from diffy_svcomp.frontend.lowering.toolkit import Toolkit
from diffy_svcomp.frontend.lowering.values import Address, Numeric, Pointer, Value, limits, nothing, number
from diffy_svcomp.frontend.pointsto.layouts import FORGED, Kind, Layouts, Object
from diffy_svcomp.frontend.semantics import ctype, tree
from diffy_svcomp.ir.build import eq, ite
from diffy_svcomp.ir.calls import with_effects
from diffy_svcomp.ir.program import (
    Body,
    Procedure,
    Program,
    Violation,
)
from diffy_svcomp.ir.records import Frozen
from diffy_svcomp.ir.terms import ONE, TRUE, ZERO

_T = TypeVar("_T")


class Choices(Frozen):
    violations: frozenset[Violation]
    errors: Collection[str]  # the functions whose call is the violation
    wrapping: bool
    malloc_may_fail: bool


class Lowered(Frozen):
    program: Program
    written: frozenset[Object]  # after a `Remember`
    compared: frozenset[frozenset[Object]]  # the pairs whose addresses are; NULL's object is one too


def lower(program: tree.Program, layouts: Layouts, choices: Choices) -> Lowered:
    """It takes another pass while one finds out what it should have known from its start.

    That is what calls do, for operands that may interfere, and what annotations look back to. It is also
    how wrapping, which reaches code that was left out, keeps the numbers of the other sites.
    """
    names, history, called = Names(), History(), dict[str, Footprint]()
    wraps = False
    while True:
        kit = Toolkit(program, layouts, Emitter(names, choices.violations), history, wraps=wraps)
        lowered = _Lowering(kit, choices, called).run()
        learnt = kit.moments.history()
        footprints = joined(called, procedure_footprints(lowered.program))
        if wraps == choices.wrapping and footprints == called and not learnt.outdates(history):
            return lowered
        wraps, history, called = choices.wrapping, learnt, footprints


def _leaks(kit: Toolkit) -> Leaks:
    if not is_checked(kit, Violation.MEMTRACK):
        return Leaks(kit)
    from diffy_svcomp.frontend.lowering.tracking import Tracking

    return Tracking(kit)


class _Lowering:
    def __init__(self, kit: Toolkit, choices: Choices, called: Mapping[str, Footprint]) -> None:
        self._kit, self._out = kit, kit.out
        self._leaks, self._ordering = _leaks(kit), Ordering(kit.out, kit.objects, called)
        primitives = Primitives(kit, self._leaks, malloc_may_fail=choices.malloc_may_fail)
        self._calls = Calls(kit, self._ordering, self._leaks, primitives, choices.errors)

    def run(self) -> Lowered:
        kit, out = self._kit, self._out
        start = kit.program.functions[kit.layouts.entry.function].position
        with out.at(Where(start)):
            main, _ = self._structured(self._entry)
            procedures = self._procedures()
            prologue, _ = self._structured(self._prologue)
        program = Program(without_final_stop(prologue + main), out.names.variables, procedures)
        return Lowered(tidy(with_effects(program)), kit.moments.history().changed, frozenset(kit.compared))

    def _structured(self, produce: Callable[[], _T]) -> tuple[Body, _T]:
        fragment = self._out.capture(produce, reachable=True)
        return resolve_jumps(fragment.body, self._out), fragment.result

    def _entry(self) -> None:
        frame = self._kit.layouts.entry
        function = self._kit.program.functions[frame.function]
        self._calls.enter(frame, [self._arbitrary(function, symbol) for symbol in function.parameters], None)
        with self._out.at(Where(function.position if function.in_library else function.body.end)):
            self._leaks.program_ends()

    def _arbitrary(self, function: tree.Definition, parameter: tree.Symbol) -> Value:
        out, kind = self._out, parameter.type
        if isinstance(kind, Numeric):
            low, high = limits(kind)
            if function.name == "main":  # Linux gives an argc of at least 1
                return number(1 + out.arbitrary(f"{parameter.name} - 1", 0, high - 1), kind, 1, high)
            return number(out.arbitrary(parameter.name or "parameter", low, high), kind, low, high)
        if isinstance(kind, ctype.Pointer):  # all that can be done with it is to compare it with null
            lowest = self._kit.addresses.limit // 2
            address = out.arbitrary(parameter.name or "parameter", lowest, 2 * lowest - 1)
            given = ONE if function.name == "main" else out.arbitrary(f"{parameter.name} is not null", 0, 1)
            return Pointer((Address(TRUE, FORGED, ZERO, (ite(eq(given, 1), address, 0),)),))
        out.unsupported(f"parameter {parameter.name} of the entry function")
        return nothing(kind)

    def _procedures(self) -> dict[str, Procedure]:
        out, done = self._out, dict[str, Procedure]()

        def add(name: str, where: Where, produce: Callable[[], tuple[tuple[str, ...], tuple[str, ...]]]) -> None:
            with out.at(where):
                body, (parameters, results) = self._structured(produce)
            own = tuple(variable for variable, home in out.names.procedures.items() if home == where.procedure)
            done[name] = Procedure(parameters, results, own, body, where.position)

        while waiting := [(frame, name) for frame, name in self._calls.procedures.items() if name not in done]:
            for frame, name in waiting:
                add(name, self._calls.where(frame), partial(self._calls.procedure, frame))
        if self._leaks.is_searched:
            add(SEARCH, Where(out.position, (), SEARCH), self._leaks.search)
        return done

    def _prologue(self) -> None:
        """Whatever must be set before the program starts, of the objects that it uses."""
        kit, out = self._kit, self._out
        for owner in kit.layouts.shapes:
            if owner.lifetime is None and not owner.is_allocated:
                kit.place(owner)
        done: set[Object] = set()
        while waiting := [owner for owner in kit.objects.variables if owner not in done]:
            done.update(waiting)
            for owner in waiting:
                with out.at(Where(owner.position)):
                    if kit.objects.shape(owner).has_instances:  # none is used twice, so all can be made ready at once
                        kit.memory.reset_all(owner, zero=kit.objects.shape(owner).zeroed)
                    elif owner.kind in (Kind.STATIC, Kind.STRING):
                        self._initialise(owner)

    def _initialise(self, owner: Object) -> None:
        kit, out = self._kit, self._out
        assert owner.symbol is not None
        if static_obstacle(kit.program, owner.symbol):  # each use of it says so
            return
        expressions = Expressions(kit, self._ordering, self._leaks, _OutsideFunctions(out))
        first = partial(initialise, expressions, owner, kit.program.statics[owner.symbol])
        out.excused(first, "static initialiser without a defined value")


class _OutsideFunctions:
    def __init__(self, out: Emitter) -> None:
        self._out = out

    def call(self, node: tree.Expression, *, wanted: bool = False) -> Value:
        self._out.unsupported("static initialiser that is not constant")
        return nothing(node.type)

    assign = after = call

    def literal(self, node: tree.Literal) -> None:
        self.call(node)
