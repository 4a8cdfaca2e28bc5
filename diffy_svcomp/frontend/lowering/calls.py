"""Calls: a recursive function is a procedure, any other with a body is inlined, and the rest are primitives."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from contextlib import nullcontext
from functools import partial

from diffy_svcomp.frontend.lowering.assignments import bind
from diffy_svcomp.frontend.lowering.emitter import Where
from diffy_svcomp.frontend.lowering.expressions import Expressions
from diffy_svcomp.frontend.lowering.leaks import Leaks
from diffy_svcomp.frontend.lowering.ordering import Ordering
from diffy_svcomp.frontend.lowering.primitives import Primitives
from diffy_svcomp.frontend.lowering.statements import Activation
from diffy_svcomp.frontend.lowering.toolkit import Toolkit
from diffy_svcomp.frontend.lowering.values import (
    Number,
    Numeric,
    Place,
    Pointer,
    Value,
    nothing,
    number,
    wrapped,
)
from diffy_svcomp.frontend.pointsto.layouts import Frame, Kind, Object, Role, Target
from diffy_svcomp.frontend.pointsto.survey import callee_name
from diffy_svcomp.frontend.semantics import ctype, tree
from diffy_svcomp.frontend.semantics.ctype import VOID, CType
from diffy_svcomp.ir.program import Call, Error, Position, Undefined
from diffy_svcomp.ir.terms import ZERO, Term, var


class Calls:
    """`procedures` names those that have been called, whose bodies `procedure` has to lower."""

    def __init__(
        self, kit: Toolkit, ordering: Ordering, leaks: Leaks, primitives: Primitives, errors: Collection[str]
    ) -> None:
        self._kit, self._ordering, self._leaks = kit, ordering, leaks
        self._primitives, self._errors = primitives, errors
        self.procedures: dict[Frame, str] = {}

    def arguments(self, nodes: Sequence[tree.Expression], caller: Expressions) -> list[Value]:
        """From the last to the first, as gcc does it on x86."""
        return self._ordering.unordered([partial(caller.value, node) for node in reversed(nodes)])[::-1]

    def call(self, node: tree.Call, caller: Expressions, *, wanted: bool) -> Value:
        kit, name = self._kit, callee_name(node)
        holder = kit.layouts.objects[caller.frame, node, Role.RESULT] if wanted and node.type is not VOID else None
        if name is not None:
            return self._enter(name, node, self.arguments(node.arguments, caller), caller, holder)
        *arguments, pointer = self.arguments([*node.arguments, node.callee], caller)
        assert isinstance(pointer, Pointer)

        def enter(function: Object) -> None:
            if function.kind is not Kind.FUNCTION:
                kit.out.unsupported("call through a pointer to data")
                return
            value = self._enter(function.name, node, arguments, caller, holder)
            if holder is not None:
                bind(caller, holder, value)

        cases = kit.pointers.existing(pointer.cases, Undefined.POINTER, kit.out.position)
        kit.out.dispatch([(case.guard, case.target.object) for case in cases], enter)
        return None if holder is None else kit.memory.load(kit.objects.whole(holder))

    def _enter(
        self, name: str, node: tree.Call, arguments: Sequence[Value], caller: Expressions, holder: Object | None
    ) -> Value:
        kit, out = self._kit, self._kit.out
        function = kit.program.functions.get(name)
        frame = caller.frame and kit.layouts.callees.get((caller.frame, node, name))
        if name in self._errors:
            out.emit(Error(out.position, out.where.callers, function.name if function else name))
        elif function is None:
            return self._primitive(name, node, arguments, caller)
        elif frame is None:
            out.unsupported(f"call of {function.name} as a function of another type")
        elif out.reachable:
            if self._leaks.tracks and frame.is_procedure and self._returns(frame) and node.type is not VOID:
                holder = kit.layouts.objects[
                    caller.frame, node, Role.RESULT
                ]  # also a result that is not wanted is lost
            kinds = [symbol.type for symbol in function.parameters]
            arguments = [*map(_passed, arguments, kinds), *arguments[len(kinds) :]]
            return _passed(self.enter(frame, arguments, holder), node.type)
        return nothing(node.type)

    def _primitive(self, name: str, node: tree.Call, arguments: Sequence[Value], caller: Expressions) -> Value:
        kit = self._kit
        value = self._primitives.call(name, node, arguments, caller)
        if not isinstance(value, type(nothing(node.type))) and node.type is not VOID:
            kit.out.unsupported(f"call of {name} as a function of another type")
            return nothing(node.type)
        if self._leaks.tracks and isinstance(value, Pointer):  # it may be the only pointer to a new block
            bind(caller, kit.layouts.objects[caller.frame, node, Role.RESULT], value)
        return _passed(value, node.type)

    def enter(self, frame: Frame, arguments: Sequence[Value], holder: Object | None) -> Value:
        """`holder` is where the result may be kept, if it is wanted."""
        kit, out = self._kit, self._kit.out
        is_recursive = frame.is_procedure or frame.function in kit.layouts.calls.tail_calls
        with self._leaks.recursing() if is_recursive else nullcontext():
            if frame.is_procedure:
                return self._call_procedure(frame, arguments, holder)
            with out.at(out.where._replace(callers=self._callers(frame))):
                return Activation(kit, self._ordering, self._leaks, self, frame, holder).run(arguments)

    def _callers(self, frame: Frame) -> tuple[Position, ...]:
        """The calls in the user's own code that led to the frame. What the library does is put down to its caller."""
        functions, found = self._kit.program.functions, []
        skips = functions[frame.function].in_library
        while frame.caller is not None and frame.call is not None:
            if not functions[frame.caller.function].in_library:
                found += [] if skips else [frame.call.position]
                skips = False
            frame = frame.caller
        return tuple(found)

    def _ports(self, frame: Frame) -> tuple[list[Object], Object]:
        objects, function = self._kit.layouts.objects, self._kit.program.functions[frame.function]
        return [objects[frame, symbol, Role.PORT] for symbol in function.parameters], objects[frame, None, Role.PORT]

    def _variables(self, port: Object) -> dict[str, str]:
        """By component. A struct goes through shared variables instead."""
        kit, cell = self._kit, Target(port)
        if isinstance(port.declared, ctype.Pointer):
            return {
                component: kit.memory.slots.variable(cell, component) for component in kit.memory.slots.components(cell)
            }
        return {"": kit.objects.variable(cell)} if isinstance(port.declared, Numeric) else {}

    def _returns(self, frame: Frame) -> bool:
        result = self._kit.program.functions[frame.function].type.result
        return result is not VOID and frame.function in self._kit.layouts.calls.results_used

    def _call_procedure(self, frame: Frame, arguments: Sequence[Value], holder: Object | None) -> Value:
        kit, out = self._kit, self._kit.out
        ports, result = self._ports(frame)
        name = self.procedures.setdefault(frame, kit.layouts.procedure_names[frame])
        passed: list[Term] = []
        for port, given in zip(ports, arguments, strict=False):
            if isinstance(given, Place):
                kit.memory.store(kit.objects.whole(port), given)
            elif given is not None:
                parts = {"": given.term} if isinstance(given, Number) else kit.memory.slots.encode(Target(port), given)
                passed += [parts.get(component, ZERO) for component in self._variables(port)]
        returned = self._variables(result) if self._returns(frame) else {}
        taken = {
            part: out.temporary(out.names.variables[own].shown, *out.names.variables[own][1:3])
            for part, own in returned.items()
        }
        out.emit(Call(name, out.site(), tuple(passed), tuple(taken.values()), (), (), out.position))
        value: Value = None
        if holder is not None and not self._returns(frame):
            out.unsupported("use of the result of a function that returns none")
            value = nothing(holder.declared)
        elif holder is not None and isinstance(result.declared, Numeric):
            value = number(var(taken[""]), result.declared)
        elif holder is not None:
            is_pointer = isinstance(result.declared, ctype.Pointer)
            value = (
                kit.memory.slots.decode(Target(result), lambda part: var(taken[part]))
                if is_pointer
                else kit.objects.whole(result)
            )
            kit.memory.store(kit.objects.whole(holder), value)
            self._leaks.hold(holder)
            if not is_pointer:
                self._leaks.moved(result, ZERO)
            value = kit.memory.load(kit.objects.whole(holder))
        return value

    def procedure(self, frame: Frame) -> tuple[tuple[str, ...], tuple[str, ...]]:
        """Emit its body, and give its parameters and results."""
        kit = self._kit
        ports, result = self._ports(frame)
        arguments = [kit.memory.load(kit.objects.whole(port)) for port in ports]
        returns = self._returns(frame)
        Activation(kit, self._ordering, self._leaks, self, frame, result if returns else None).run(arguments)
        parameters = tuple(name for port in ports for name in self._variables(port).values())
        return parameters, tuple(self._variables(result).values()) if returns else ()

    def where(self, frame: Frame) -> Where:
        """Of a procedure's body."""
        function = self._kit.program.functions[frame.function]
        position = frame.call.position if function.in_library and frame.call else function.position
        return Where(position, self._callers(frame), frame)


def _passed(value: Value, kind: CType) -> Value:
    """Through a pointer of another type, an integer keeps its bits."""
    if isinstance(value, Number) and isinstance(kind, Numeric) and value.type != kind:
        return wrapped(value.term, kind, value.low, value.high)
    return value
