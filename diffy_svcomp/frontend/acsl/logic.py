"""Logic functions and predicates. A call is replaced by the definition, by a loop, or by a recursive function."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from functools import partial

from diffy_svcomp.frontend.acsl import folds, nodes, operators, values
from diffy_svcomp.frontend.acsl.axioms import definition_from, private, unspecified
from diffy_svcomp.frontend.acsl.claims import Claims, in_type
from diffy_svcomp.frontend.acsl.code import bare
from diffy_svcomp.frontend.acsl.nodes import Axiom, LogicFunction, Term, Unread
from diffy_svcomp.frontend.acsl.predefined import predefined
from diffy_svcomp.frontend.acsl.terms import Reader
from diffy_svcomp.frontend.acsl.values import Environment, Value, malformed, type_of
from diffy_svcomp.frontend.semantics import ctype, tree
from diffy_svcomp.frontend.semantics.ctype import UNBOUNDED, CType
from diffy_svcomp.frontend.semantics.site import Site
from diffy_svcomp.frontend.syntax.tokens import Token

_Thunk = Callable[[], Value]


class _Recursive(Exception):
    """The expansion of this function has come to a call of it."""


class FileLogic:
    """Those of one file. `generated` gains the functions that calls stand for, as they are needed."""

    def __init__(
        self, site: Site, functions: Sequence[LogicFunction], axioms: Sequence[Axiom], *, has_ghosts: bool
    ) -> None:
        self._site, self._axioms, self._has_ghosts = site, axioms, has_ghosts
        self._functions: dict[str, list[LogicFunction]] = {}
        for function in functions:
            self._functions.setdefault(function.token.text, []).append(function)
        self._keys: dict[Hashable, str] = {}
        self.generated: dict[str, tree.Definition] = {}
        self.defining_axioms: dict[str, dict[str, None]] = {}  # by the gap that their definition leaves

    def apply(self, node: nodes.Application, reader: Reader) -> Value:
        outer = reader.environment
        function = self._overload(node, reader)
        own = Environment(self._site, outer.code, within=outer.within, now=outer.now)
        kinds = self._parameter_types(function, reader.within(own))
        arguments = [
            partial(_passed, reader, argument, kind) for argument, kind in zip(node.arguments, kinds, strict=True)
        ]
        if (node.labels and len(node.labels) != max(len(function.labels), 1)) or (
            len(function.labels) > 1 and not node.labels
        ):
            raise malformed(node.token, f"{node.token.text} takes {len(function.labels)} label(s)")
        moments = [reader.moment(label) for label in node.labels] or [outer.now]
        own = own._replace(
            labels={"Here": moments[0], **dict(zip(function.labels, moments, strict=False))}, now=moments[0]
        )
        if function in outer.within:
            return outer.within[function](tuple(moments), [argument() for argument in arguments])
        body = self._body(function, node.token)
        try:
            return self._expanded(function, body, own, arguments, partial(_refuse, function))
        except _Recursive as recursion:
            if recursion.args[0] is not function:
                raise
        expand = partial(self._expanded, function, body, own)
        result = self._result(function, reader.within(own))
        if not isinstance(result, ctype.Integer | ctype.Unbounded):
            raise Unread("a recursive logic function whose result is not an integer", node.token)
        given = [partial(_as_scalar, own, argument, node.token) for argument in arguments]
        value = folds.as_loop(own.code, function, kinds, result, tuple(moments), given, expand)
        if value is None:  # a function of its own cannot use the variables of a loop that is being built around it
            expand = partial(self._expanded, function, body, own._replace(within={}))
            value = self._called(function, kinds, own, tuple(moments), given, expand)
        return values.predicate(own.code, value, node.token) if result == ctype.BOOL else value

    def _parameter_types(self, function: LogicFunction, reader: Reader) -> list[CType]:
        kinds = (reader.type(parameter.type) for parameter in function.parameters)
        return [reader.code.model.pointer(kind.element) if isinstance(kind, ctype.Array) else kind for kind in kinds]

    def _result(self, function: LogicFunction, reader: Reader) -> CType:
        return ctype.BOOL if function.result is None else reader.type(function.result)

    def _overload(self, node: nodes.Application, reader: Reader) -> LogicFunction:
        name = node.token.text
        if name not in self._functions and (provided := predefined(node.token)):
            self._functions[name] = provided
        if name not in self._functions and self._has_ghosts:
            raise Unread(f"{name}, which ghost code may declare", node.token)
        if name not in self._functions:
            raise malformed(node.token, f"{name} is not declared")
        fitting = [each for each in self._functions[name] if len(each.parameters) == len(node.arguments)]
        if len(fitting) > 1:
            given = [_narrowest(reader.value(argument)) for argument in node.arguments]
            own = reader.within(Environment(self._site, reader.code))
            ranked = [(sum(map(_distance, given, self._parameter_types(each, own))), each) for each in fitting]
            fitting = [min(ranked, key=lambda pair: pair[0])[1]]
        if not fitting:
            raise malformed(node.token, f"{name} does not take {len(node.arguments)} argument(s)")
        return fitting[0]

    def _body(self, function: LogicFunction, use: Token) -> Term:
        if function.body is not None:
            return function.body
        found = definition_from(function, self._axioms)
        if found is None:
            raise Unread(f"{function.token.text}, which has no definition", use)
        names = self.defining_axioms.setdefault(unspecified(function.token.text), {})
        names |= dict.fromkeys(axiom.clause.name for axiom in found[1])
        return found[0]

    def _expanded(
        self, function: LogicFunction, body: Term, own: Environment, arguments: Sequence[_Thunk], again: values.Again
    ) -> Value:
        names = {parameter.name: argument for parameter, argument in zip(function.parameters, arguments, strict=True)}
        names |= {private(name): argument for name, argument in names.items()}
        reader = Reader(self, own._replace(names=names, within={**own.within, function: again}))
        return _passed(reader, body, self._result(function, reader))

    def _called(
        self,
        function: LogicFunction,
        kinds: Sequence[CType],
        own: Environment,
        moments: values.Moments,
        arguments: Sequence[Callable[[], tree.Expression]],
        expand: folds.Expand,
    ) -> tree.Expression:
        code, token = own.code, function.token
        if not all(isinstance(kind, ctype.Integer | ctype.Unbounded | ctype.Pointer) for kind in kinds):
            raise Unread("a recursive logic function of a struct or a real number", token)
        known = (function, moments) in self._keys
        key = self._keys.setdefault(
            (function, moments), f"{token.text}:logic:{self._site.file.number}:{len(self._keys)}"
        )

        def again(labels: values.Moments, given: Sequence[Value]) -> Value:
            if labels != moments:
                raise Unread("a logic function that calls itself at other labels", token)
            return code.call(key, UNBOUNDED, *(values.scalar(code, value, token) for value in given))

        if not known:
            symbols = tuple(
                code.variable(parameter.name, kind if isinstance(kind, ctype.Pointer) else UNBOUNDED)
                for parameter, kind in zip(function.parameters, kinds, strict=True)
            )
            try:
                value = values.integer(code, expand([partial(code.load, symbol) for symbol in symbols], again), token)
            except Exception:
                del self._keys[function, moments]
                raise
            kind = ctype.Function(UNBOUNDED, tuple(symbol.type for symbol in symbols), variadic=False)
            body = code.block([tree.Return(code.position, value)])
            self.generated[key] = tree.Definition(token.text, kind, symbols, body, code.position, in_library=True)
        return code.call(key, UNBOUNDED, *(argument() for argument in arguments))


def _refuse(function: LogicFunction, moments: values.Moments, arguments: Sequence[Value]) -> Value:
    raise _Recursive(function)


def _as_scalar(environment: Environment, argument: _Thunk, token: Token) -> tree.Expression:
    if isinstance(type_of(value := argument()), ctype.Record):
        raise Unread("a recursive logic function of a struct or a real number", token)
    return values.scalar(environment.code, value, token)


def _passed(reader: Reader, node: Term, kind: CType) -> Value:
    """As a value of this type. It no longer follows the state in which it is used."""
    code = reader.code
    if isinstance(node, nodes.Braces) and node.base is None:
        return reader.struct(node, kind)
    value = reader.value(node)
    if isinstance(kind, ctype.Record):
        if type_of(value) is not kind:
            raise malformed(node.token, f"a {kind!r} is needed here")
        return value
    if isinstance(kind, ctype.Integer | ctype.Unbounded) and kind != ctype.BOOL:
        number = values.integer(code, value, node.token)
        if isinstance(kind, ctype.Unbounded) or _fits(number, kind):
            return number
        # ACSL wants a cast here. Without one it is not clear whether the number is meant to wrap.
        given = code.variable("given")
        beyond = code.unmodelled(f"a number beyond {kind.name} in a logic function, without a cast")
        checked = code.choice(Claims(code).value(in_type(code, given, kind)), code.load(given), beyond)
        return code.after([given], [code.declare(given, number)], checked)
    return operators.cast(code, node.token, value, kind)


def _narrowest(value: Value) -> CType:
    """A number that has only been widened still has its type of C."""
    is_number = isinstance(value, tree.Expression) and value.type is UNBOUNDED
    return type_of(bare(value) if isinstance(value, tree.Expression) and is_number else value)


def _fits(number: tree.Expression, kind: CType) -> bool:
    if isinstance(number, tree.Conditional):
        return _fits(number.then, kind) and _fits(number.otherwise, kind)
    if isinstance(number, tree.Constant) and isinstance(kind, ctype.Integer):
        return kind.low <= number.value <= kind.high
    return isinstance(number, tree.Unmodelled) or _distance(_narrowest(number), kind) < _UNFIT


_UNFIT = 1000


def _distance(given: CType, taken: CType) -> int:
    """How well an argument fits a parameter: 0 is best."""
    if isinstance(given, ctype.Array) and isinstance(taken, ctype.Pointer):
        return _UNFIT * (given.element != taken.pointee)
    if given == taken:
        return 0
    if isinstance(given, ctype.Integer) and isinstance(taken, ctype.Integer):
        return 1 if taken.low <= given.low and given.high <= taken.high else _UNFIT
    return 2 if isinstance(given, ctype.Integer) and taken is UNBOUNDED else _UNFIT
