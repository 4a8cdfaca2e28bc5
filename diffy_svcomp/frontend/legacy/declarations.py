"""Declaring names, and creating and initialising the objects behind them."""

from __future__ import annotations

from functools import partial

from pycparser import c_ast

from diffy_svcomp.frontend.legacy.context import Context
from diffy_svcomp.frontend.legacy.ctype import (
    CHAR,
    INT,
    VOID,
    Array,
    CType,
    Function,
    Opaque,
    Record,
    is_variable_length,
    members,
)
from diffy_svcomp.frontend.legacy.failures import Invalid, NotModelled
from diffy_svcomp.frontend.legacy.initialisers import designated, flatten
from diffy_svcomp.frontend.legacy.ordering import unordered
from diffy_svcomp.frontend.legacy.scopes import Alias, Meaning
from diffy_svcomp.frontend.legacy.survey import evaluates
from diffy_svcomp.frontend.legacy.values import Object, Storage, Value, number, symbols_read, whole
from diffy_svcomp.ir.terms import ONE, ZERO

IMPLICIT = Function(INT, None, variadic=False)


class Declarations:
    def __init__(self, context: Context) -> None:
        self._cx = context
        self._started: set[Object] = set()  # static objects whose initialisers are in the prologue

    def meaning(self, name: str) -> Meaning | None:
        cx = self._cx
        for scope in cx.scope.outwards():
            if name in scope.names:
                return scope.names[name]
        return self._in_file(name)

    def _in_file(self, name: str) -> Meaning | None:
        cx = self._cx
        if name not in cx.file_scope.names:
            cx.at_file_scope(partial(self._declare_in_file, name))
        return cx.file_scope.names.get(name)

    def _declare_in_file(self, name: str) -> None:
        cx = self._cx
        if name in cx.index.enumerators:
            cx.declarators.type_of(cx.index.enumerators[name])
            return
        found = cx.index.declarations.get(name)
        if not found:
            return
        if isinstance(found[0], c_ast.Typedef):
            cx.descend(self.typedef, found[0])
        else:
            cx.descend(lambda _: self._declare_external(name, found), found[0])

    def _declare_external(self, name: str, found: list[c_ast.Decl]) -> None:
        """All the declarations of one function or variable."""
        cx = self._cx
        kinds = [self._declared_type(node) for node in found]
        if len({type(kind) for kind in kinds if not isinstance(kind, Opaque)}) > 1:
            raise Invalid(f"the declarations of {name} disagree")
        if isinstance(kinds[0], Function):
            prototypes = (kind for kind in kinds if isinstance(kind, Function) and kind.parameters is not None)
            cx.file_scope.names[name] = self.function(name, next(prototypes, kinds[0]))
            return
        initialised = [node for node in found if node.init is not None]
        if len(initialised) > 1:
            raise Invalid(f"{name} is defined twice")
        kind = next((kind for kind in kinds if not isinstance(kind, Array) or kind.length is not None), kinds[0])
        defining = initialised or [node for node in found if "extern" not in node.storage]
        if defining and not initialised and isinstance(kind, Array) and kind.length is None:
            kind = Array(kind.element, ONE)
        self._declare_static((defining or found)[0], kind, is_defined=bool(defining))

    def function(self, name: str, kind: CType) -> Object:
        function = self._cx.object((name, kind is IMPLICIT), name, kind, Storage.FUNCTION)
        function.type = kind
        return function

    def _declared_type(self, node: c_ast.Node) -> CType:
        """A type that is not modelled must not keep the name from being declared."""
        try:
            return self._cx.declarators.type_of(node.type)
        except NotModelled as failure:
            if self._cx.scope is not self._cx.file_scope:
                self._cx.out.unsupported(str(failure))
            return Opaque("int", str(failure))

    def typedef(self, node: c_ast.Typedef) -> None:
        self._cx.scope.names[node.name] = Alias(self._declared_type(node), self._cx.declarators.is_const(node))

    def local(self, node: c_ast.Decl) -> None:
        cx = self._cx
        if node.name is None:
            cx.declarators.declare_tag(node.type)
            return
        kind = self._declared_type(node)
        if isinstance(kind, Function):
            cx.scope.names[node.name] = self._in_file(node.name) or self.function(node.name, kind)
        elif "extern" in node.storage:
            cx.scope.names[node.name] = self._in_file(node.name) or self._undefined(node, kind)
        elif node.name in cx.scope.names:
            raise Invalid(f"{node.name} is declared twice")
        elif "static" in node.storage:
            self._declare_static(node, kind, is_defined=True)
        else:
            self._declare_automatic(node, kind)

    def _undefined(self, node: c_ast.Decl, kind: CType) -> Object:
        owner = self._cx.object(id(node), node.name, kind, Storage.STATIC)
        owner.unmodelled = f"external variable {node.name}"
        return owner

    def _declare_static(self, node: c_ast.Decl, kind: CType, *, is_defined: bool) -> None:
        cx = self._cx
        if is_variable_length(kind):
            raise Invalid(f"the static array {node.name} has a variable length")
        owner = cx.scope.names[node.name] = cx.object(id(node), node.name, kind, Storage.STATIC)
        if not is_defined:
            self._undefined(node, kind)
        elif owner not in self._started:
            owner.read_only = cx.declarators.is_const(node)
            self._start(owner, node, node.init)

    def string(self, node: c_ast.Node, literal: c_ast.Constant) -> Object:
        owner = self._cx.object(id(node), "string", Array(CHAR, None), Storage.STRING)
        owner.read_only = True
        if owner not in self._started:
            self._start(owner, node, literal)
        return owner

    def _start(self, owner: Object, node: c_ast.Node, initialiser: c_ast.Node | None) -> None:
        """Initialise a static object in the prologue. If that is not modelled, each use of it says so."""
        cx, out = self._cx, self._cx.out

        def initialise() -> None:
            cx.begin(node)
            if initialiser is None:
                _check_storable(owner)
                cx.memory.reset(owner, zero=True)
            else:
                self._initialise(owner, initialiser)

        self._started.add(owner)
        saved = cx.is_static, out.position, out.anchor, out.repeats
        cx.is_static, out.repeats = True, False
        try:
            out.prologue += out.capture(initialise, reachable=True).body
        except NotModelled as failure:
            owner.unmodelled = str(failure)
        finally:
            cx.is_static, out.position, out.anchor, out.repeats = saved

    def automatic(self, node: c_ast.Node, name: str, kind: CType) -> Object:
        """A variable or parameter of the current block, not yet given a value."""
        cx = self._cx
        owner = cx.scope.names[name] = cx.object(cx.key(node), name, kind, Storage.AUTOMATIC)
        cx.create(owner)
        return owner

    def _declare_automatic(self, node: c_ast.Decl, kind: CType) -> None:
        cx = self._cx
        owner = self.automatic(node, node.name, kind)
        owner.read_only = cx.declarators.is_const(node)
        _check_storable(owner)
        if node.init is None:
            cx.memory.reset(owner, zero=False)
            return
        if evaluates(node.init, node.name) and not (isinstance(kind, Array) and kind.length is None):
            cx.memory.reset(owner, zero=False)
        try:
            self._initialise(owner, node.init, node)
        except NotModelled as failure:
            owner.unmodelled = str(failure) if isinstance(owner.type, Array) and owner.type.length is None else ""
            raise

    def compound_literal(self, node: c_ast.CompoundLiteral) -> Object:
        cx = self._cx
        storage = Storage.STATIC if cx.is_static else Storage.AUTOMATIC
        owner = cx.object(cx.key(node), "literal", cx.declarators.type_of(node.type), storage)
        if not cx.is_static:
            cx.create(owner)
        try:
            self._initialise(owner, node.init)
        except NotModelled as failure:
            owner.unmodelled = str(failure)
            raise
        return owner

    def _initialise(self, owner: Object, initialiser: c_ast.Node, declaration: c_ast.Decl | None = None) -> None:
        cx = self._cx
        flat = flatten(cx, owner.type, initialiser)
        owner.type = flat.type
        _check_storable(owner)
        places = [designated(whole(owner), where) for where in flat.entries]

        def evaluate(entry: c_ast.Node | int, kind: CType) -> Value:
            value = number(entry, CHAR) if isinstance(entry, int) else cx.expressions.value(entry)
            return cx.expressions.convert(value, kind)

        pairs = zip(flat.entries.values(), places, strict=True)
        values = unordered(cx.out, [partial(evaluate, entry, place.type) for entry, place in pairs])
        if () not in flat.entries:
            if any(not symbols_read(value).isdisjoint(owner.variables) for value in values):
                raise NotModelled("initialiser that reads its own object")
            cx.memory.reset(owner, zero=True)
        elif declaration is not None and cx.calls.inputs.deliver(values[0], places[0], declaration):
            return
        for place, value in zip(places, values, strict=True):
            if () in flat.entries or getattr(value, "term", None) is not ZERO:
                cx.memory.store(place, value, initialising=True)


def _check_storable(owner: Object) -> None:
    if owner.type is VOID:
        raise Invalid(f"{owner.label} is declared void")
    if isinstance(owner.type, Record):
        members(owner.type)
