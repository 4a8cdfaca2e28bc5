"""Calls: defined functions are inlined, and the others go to `library`."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from pycparser import c_ast

from diffy_svcomp.frontend.legacy.context import Context, Frame, Restart
from diffy_svcomp.frontend.legacy.ctype import (
    INT,
    VOID,
    CType,
    Function,
    Integer,
    Opaque,
    PointerTo,
    is_variably_modified,
    same_shape,
)
from diffy_svcomp.frontend.legacy.declarations import IMPLICIT
from diffy_svcomp.frontend.legacy.declarators import as_parameter, parameters_of
from diffy_svcomp.frontend.legacy.failures import Invalid, NotModelled
from diffy_svcomp.frontend.legacy.inputs import Inputs
from diffy_svcomp.frontend.legacy.library import Library
from diffy_svcomp.frontend.legacy.ordering import unordered
from diffy_svcomp.frontend.legacy.pointers import address_of
from diffy_svcomp.frontend.legacy.survey import has_effects
from diffy_svcomp.frontend.legacy.values import Int, Object, Place, Pointer, Storage, Value, whole
from diffy_svcomp.ir.build import ge
from diffy_svcomp.ir.program import Error, Position
from diffy_svcomp.ir.terms import Const

_MISMATCH = "call through a pointer of another type"


class Calls:
    def __init__(self, context: Context) -> None:
        self._cx = context
        self.inputs = Inputs(context)
        self._library = Library(context, self.inputs)

    def run(self, entry: str) -> None:
        """The whole program. The entry function's integer parameters are arbitrary."""
        self._cx.in_frame(Frame(1, entry, (), (entry,)), partial(self._activate, None, None))

    def call(self, node: c_ast.FuncCall, *, wanted: bool) -> Value:
        cx = self._cx
        arguments = [] if node.args is None else node.args.exprs
        function = self._named_function(node.name)
        if function is None:
            return self._call_through_pointer(node, arguments)
        name, kind = function.label, function.type
        assert isinstance(kind, Function)
        _check_count(name, kind, len(arguments))
        if cx.is_static and cx.out.reachable:
            raise NotModelled("static initialiser that is not constant")
        if name in cx.settings.error_functions or (
            name not in cx.index.definitions and self._library.ignores_arguments(name)
        ):
            unordered(cx.out, [partial(cx.expressions.discard, argument) for argument in reversed(arguments)])
            return self._enter(node, function, [], wanted=wanted)
        if name not in cx.index.definitions and not self._library.knows(name):
            return self._enter(node, function, [], wanted=wanted)
        return self._enter(node, function, self._evaluated(arguments), wanted=wanted)

    def restarts(self, node: c_ast.Node) -> bool:
        """Lower it as a jump to the function's start, if it is a tail call that can be one."""
        cx, restart = self._cx, self._cx.frame.restart
        if restart is None or node not in cx.surveys.of(cx.frame.function).tail_calls:
            return False
        arguments = [] if node.args is None else node.args.exprs
        if restart.parameters.keys() != set(range(len(arguments))) or self._named_function(node.name) is None:
            return False
        parameters = [restart.parameters[position] for position in range(len(arguments))]
        if any(is_variably_modified(parameter.type) for parameter in parameters):
            return False

        def jump() -> None:
            # The arguments may read the parameters, so all are held before any is assigned.
            holders = [whole(cx.temporary(node, f"next.{each.label}", each.type)) for each in parameters]
            for holder, value in zip(holders, self._evaluated(arguments), strict=True):
                cx.memory.store(holder, cx.expressions.convert(value, holder.type))
            for parameter, holder in zip(parameters, holders, strict=True):
                cx.memory.store(whole(parameter), cx.memory.load(holder))
            cx.out.jump(restart.label)

        cx.modelled(jump)
        return True

    def _named_function(self, node: c_ast.Node) -> Object | None:
        if not isinstance(node, c_ast.ID):
            return None
        meaning = self._cx.declarations.meaning(node.name) or self._cx.declarations.function(node.name, IMPLICIT)
        return meaning if isinstance(meaning, Object) and meaning.storage is Storage.FUNCTION else None

    def _evaluated(self, operands: Sequence[c_ast.Node]) -> list[Value]:
        """From the last to the first, as gcc does it on x86."""
        return unordered(self._cx.out, [partial(self._cx.expressions.value, node) for node in reversed(operands)])[::-1]

    def _call_through_pointer(self, node: c_ast.FuncCall, arguments: list[c_ast.Node]) -> Value:
        cx = self._cx
        *values, pointer = self._evaluated([*arguments, node.name])
        if not isinstance(pointer, Pointer) or not isinstance(kind := pointer.type.pointee, Function):
            raise Invalid("only a function can be called")
        _check_count("the function", kind, len(values))
        holder = whole(cx.temporary(node, "tmp", kind.result))

        def enter(function: Object) -> None:
            if not _is_callable_as(function.type, kind, len(values)):
                raise NotModelled(_MISMATCH)
            result = self._enter(node, function, values, wanted=kind.result is not VOID)
            if kind.result is not VOID:
                cx.memory.store(holder, cx.expressions.convert(result, kind.result))

        choices = [(case.guard, case.target.object) for case in cx.pointers.live_cases(pointer)]
        cx.out.dispatch(choices, lambda function: cx.modelled(partial(enter, function)))
        return cx.memory.load(holder)

    def _enter(self, node: c_ast.FuncCall, function: Object, arguments: list[Value], *, wanted: bool) -> Value:
        cx, name, kind = self._cx, function.label, function.type
        assert isinstance(kind, Function)
        if name in cx.settings.error_functions:
            cx.out.emit(Error(cx.position(node), cx.frame.callers, name))
        elif name not in cx.index.definitions:
            if self._library.knows(name):
                return self._library.call(node, name, kind, arguments, wanted=wanted)
            cx.out.unsupported("inline assembly" if name == "__asm__" else f"call of the external function {name}")
            if kind is IMPLICIT and wanted:  # gcc may know a type for it
                raise NotModelled(f"call of the external function {name}")
        elif cx.frame.active.count(name) > cx.settings.recursion_depth:
            cx.out.unsupported(f"recursion deeper than {cx.settings.recursion_depth}")
        holder = whole(cx.temporary(node, f"{name}.result", kind.result))
        if not cx.out.reachable:
            return cx.memory.load(holder) if wanted else None
        number = cx.findings.calls.setdefault((cx.key(node), name), len(cx.findings.calls) + 2)
        callers: tuple[Position, ...] = (cx.position(node), *cx.frame.callers)
        is_indirect = cx.frame.is_indirect or self._named_function(node.name) is None
        frame = Frame(number, name, callers, (*cx.frame.active, name), is_indirect=is_indirect)
        return cx.in_frame(
            frame, partial(self._activate, arguments, holder if wanted and kind.result is not VOID else None)
        )

    def _activate(self, arguments: list[Value] | None, holder: Place | None) -> Value:
        cx = self._cx
        definition, survey = cx.index.definitions[cx.frame.function], cx.surveys.of(cx.frame.function)
        exposed = cx.memory.facts.exposed

        def lower() -> Value:
            cx.frame.lifetime = cx.scope.lifetime
            if arguments is None:
                cx.begin(definition.decl)
            # Calls that are jumps share their variables, so no pointer may lead to one of them.
            elif survey.tail_calls and not survey.revisited and cx.frame.number not in exposed:
                cx.frame.restart = Restart(cx.out.new_label(), {})
            self._bind(definition, arguments)
            value = cx.statements.function_body(definition.body, holder, is_entry=arguments is None)
            cx.memory.stale |= cx.frame.restart is not None and cx.frame.number in exposed
            return value

        return cx.in_block(definition, lower)

    def _bind(self, definition: c_ast.FuncDef, arguments: list[Value] | None) -> None:
        cx = self._cx
        if not isinstance(definition.decl.type, c_ast.FuncDecl):
            raise Invalid(f"{cx.frame.function} has a body, but is not a function")
        old_style = {node.name: node for node in definition.param_decls or ()}
        changed, restart = cx.surveys.of(cx.frame.function).changed, cx.frame.restart
        parameters = [old_style.get(parameter.name, parameter) for parameter in parameters_of(definition.decl.type)]
        # Old-style declarations take effect in their own order, which matters to a length that names a parameter.
        ranks = {node: rank for rank, node in enumerate(old_style.values())}
        for position, parameter in sorted(enumerate(parameters), key=lambda pair: ranks.get(pair[1], -1)):
            kind = INT if isinstance(parameter, c_ast.ID) else as_parameter(self._parameter_type(parameter))
            if kind is VOID or parameter.name is None:
                continue
            if arguments is None:
                self._bind_arbitrary(cx.declarations.automatic(parameter, parameter.name, kind))
                continue
            if position >= len(arguments):
                raise Invalid(f"too few arguments for {cx.frame.function}")
            value = cx.expressions.convert(arguments[position], kind)
            is_fixed = restart is None and parameter.name not in changed
            if is_fixed and isinstance(value, Int) and isinstance(value.term, Const):
                cx.scope.names[parameter.name] = value
                continue
            owner = cx.declarations.automatic(parameter, parameter.name, kind)
            cx.memory.store(whole(owner), value)
            if restart is not None:
                restart.parameters[position] = owner

    def _parameter_type(self, parameter: c_ast.Node) -> CType:
        """The outermost length of an array parameter says nothing."""
        cx, declarator = self._cx, parameter.type
        if not isinstance(declarator, c_ast.TypeDecl) and has_effects(declarator):
            raise NotModelled("side effect in the type of a parameter")
        if not isinstance(declarator, c_ast.ArrayDecl):
            return cx.declarators.type_of(declarator)
        return PointerTo(cx.declarators.type_of(declarator.type))

    def _bind_arbitrary(self, parameter: Object) -> None:
        cx = self._cx
        if isinstance(parameter.type, PointerTo) and cx.frame.function == "main":
            unknown = Opaque("char", f"use of {parameter.label}, a parameter of main")
            cx.memory.store(whole(parameter), address_of(whole(cx.object(parameter, "*", unknown, Storage.STATIC))))
            return
        if not isinstance(parameter.type, Integer):
            parameter.unmodelled = f"parameter {parameter.label} of the entry function"
            return
        cx.memory.reset(parameter, zero=False)
        value = cx.memory.load(whole(parameter))
        if cx.frame.function == "main" and isinstance(value, Int):
            cx.out.assume(ge(value.term, 0))


def _check_count(name: str, kind: Function, count: int) -> None:
    expected = count if kind.parameters is None else len(kind.parameters)
    if count < expected or (count > expected and not kind.variadic):
        raise Invalid(f"too {'few' if count < expected else 'many'} arguments for {name}")


def _is_callable_as(actual: CType, declared: Function, count: int) -> bool:
    if not isinstance(actual, Function) or not same_shape(actual.result, declared.result):
        return False
    if actual.parameters is None:
        return True
    if declared.parameters is None:
        return len(actual.parameters) == count
    return len(actual.parameters) == len(declared.parameters) and all(
        map(same_shape, actual.parameters, declared.parameters)
    )
