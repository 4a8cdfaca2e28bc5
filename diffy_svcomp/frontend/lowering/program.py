"""The whole program: the statics, the entry function, the procedures, and then structured control flow."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from functools import partial
from typing import NamedTuple, TypeVar

from diffy_svcomp.frontend.lowering.arithmetic import Arithmetic
from diffy_svcomp.frontend.lowering.calls import Calls
from diffy_svcomp.frontend.lowering.emitter import Emitter, Names, Where
from diffy_svcomp.frontend.lowering.expressions import Expressions, static_obstacle
from diffy_svcomp.frontend.lowering.jumps import resolve_jumps
from diffy_svcomp.frontend.lowering.leaks import SEARCH, Leaks
from diffy_svcomp.frontend.lowering.moments import History
from diffy_svcomp.frontend.lowering.ordering import Footprint, Ordering, joined, procedure_footprints
from diffy_svcomp.frontend.lowering.primitives import Primitives
from diffy_svcomp.frontend.lowering.shapes import without_final_stop
from diffy_svcomp.frontend.lowering.toolkit import toolkit
from diffy_svcomp.frontend.lowering.uninitialised import without_unread_garbage
from diffy_svcomp.frontend.lowering.values import Address, Numeric, Pointer, Value, limits, nothing, number
from diffy_svcomp.frontend.pointsto.layouts import FORGED, Kind, Layouts, Object
from diffy_svcomp.frontend.semantics import ctype, tree
from diffy_svcomp.ir.build import eq, ite
from diffy_svcomp.ir.calls import with_effects
from diffy_svcomp.ir.program import (
    Body,
    Call,
    Error,
    Loop,
    Procedure,
    Program,
    Require,
    Violation,
    statements,
    targets,
    terms_of,
)
from diffy_svcomp.ir.terms import ONE, TRUE, ZERO

_T = TypeVar("_T")


class Choices(NamedTuple):
    violations: frozenset[Violation]
    errors: Collection[str]  # the functions whose call is the violation
    wrapping: bool
    malloc_may_fail: bool


class Lowered(NamedTuple):
    program: Program
    written: frozenset[Object]  # after a `Remember`
    compared: frozenset[frozenset[Object]]  # the pairs whose addresses are; NULL's object is one too


def lower(program: tree.Program, layouts: Layouts, choices: Choices) -> Lowered:
    """It takes another pass while one finds out what it should have known from its start.

    That is what calls do, for operands that may interfere, and what annotations look back to. It is also
    how wrapping, which reaches code that was left out, keeps the numbers of the other sites.
    """
    names, history, called = Names(), History(), dict[str, Footprint]()
    now = choices._replace(wrapping=False)
    while True:
        lowering = _Lowering(program, layouts, now, names, called, history)
        lowered, learnt = lowering.run(), lowering.history()
        footprints = joined(called, procedure_footprints(lowered.program))
        if now == choices and footprints == called and (learnt == history or not learnt.recalled):
            return lowered
        now, history, called = choices, learnt, footprints


class _Lowering:
    def __init__(
        self,
        program: tree.Program,
        layouts: Layouts,
        choices: Choices,
        names: Names,
        called: Mapping[str, Footprint],
        history: History,
    ) -> None:
        out = Emitter(names, choices.violations)
        kit = toolkit(program, layouts, out, history, wraps=choices.wrapping)
        self._kit, self._out, self._leaks, self._ordering = kit, out, Leaks(kit), Ordering(out, kit.objects, called)
        primitives = Primitives(kit, self._leaks, malloc_may_fail=choices.malloc_may_fail)
        self._calls = Calls(kit, self._ordering, self._leaks, primitives, choices.errors)

    def history(self) -> History:
        return self._kit.moments.history()

    def run(self) -> Lowered:
        kit, out = self._kit, self._out
        start = kit.program.functions[kit.layouts.entry.function].position
        with out.at(Where(start)):
            main, _ = self._structured(self._entry)
            procedures = self._procedures()
            prologue, _ = self._structured(self._prologue)
        program = Program(without_final_stop(prologue + main), out.names.variables, procedures)
        return Lowered(
            _tidy(with_effects(program)), frozenset(self.history().changed), frozenset(kit.comparisons.compared)
        )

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

        def search() -> tuple[tuple[str, ...], tuple[str, ...]]:
            lost = out.temporary("lost", 0, 1)
            self._leaks.reachability.search(lost)
            return (), (lost,)

        while waiting := [(frame, name) for frame, name in self._calls.procedures.items() if name not in done]:
            for frame, name in waiting:
                add(name, self._calls.where(frame), partial(self._calls.procedure, frame))
        if self._leaks.is_searched:
            add(SEARCH, Where(out.position, (), SEARCH), search)
        return done

    def _prologue(self) -> None:
        """Whatever must be set before the program starts, of the objects that it uses."""
        kit, out = self._kit, self._out
        for owner in kit.addresses.exposed:
            if owner.lifetime is None and not owner.is_allocated:
                kit.addresses.place(owner)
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
        """gcc computes a static's value when it compiles, and wraps around."""
        kit, out = self._kit, self._out
        assert owner.symbol is not None
        if static_obstacle(kit.program, owner.symbol):  # each use of it says so
            return
        wrapping = kit._replace(arithmetic=Arithmetic(out, wraps=True))
        expressions = Expressions(wrapping, self._ordering, self._leaks, _OutsideFunctions(out))
        initialise = partial(expressions.initialise, owner, kit.program.statics[owner.symbol])
        out.excused(initialise, "static initialiser without a defined value")


class _OutsideFunctions:
    def __init__(self, out: Emitter) -> None:
        self._out = out

    def call(self, node: tree.Call | tree.After, *, wanted: bool) -> Value:
        self._out.unsupported("static initialiser that is not constant")
        return nothing(node.type)

    after = call


def _tidy(program: Program) -> Program:
    """Without the first values that nothing reads, and the variables that nothing uses."""
    shared = {name for statement in statements(program) if isinstance(statement, Call) for name in statement.reads}
    procedures = {
        name: each._replace(
            body=without_unread_garbage(each.body, program.variables.keys() - (set(each.locals) - {*each.results}))
        )
        for name, each in program.procedures.items()
    }
    program = Program(without_unread_garbage(program.body, shared), program.variables, procedures)
    used = {name for each in procedures.values() for name in each.parameters + each.results}
    for statement in statements(program):
        used.update(targets(statement))
        for term in terms_of(statement):
            used |= term.symbols
        if isinstance(statement, Loop):
            used.update(name for name, _ in statement.visible or ())
        elif isinstance(statement, Require | Error) and statement.access:
            used.update(name for term in statement.access[2:] if term is not None for name in term.symbols)
    variables = {name: variable for name, variable in program.variables.items() if name in used}
    procedures = {
        name: each._replace(locals=tuple(own for own in each.locals if own in used))
        for name, each in procedures.items()
    }
    return Program(program.body, variables, procedures)
