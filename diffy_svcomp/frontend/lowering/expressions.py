"""Expressions: their values, with their effects emitted in order."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import partial
from typing import Protocol

from diffy_svcomp.frontend.lowering import arithmetic
from diffy_svcomp.frontend.lowering.emitter import Where, is_check
from diffy_svcomp.frontend.lowering.leaks import Leaks
from diffy_svcomp.frontend.lowering.ordering import Ordering
from diffy_svcomp.frontend.lowering.toolkit import Toolkit
from diffy_svcomp.frontend.lowering.values import (
    NULL_POINTER,
    Address,
    Number,
    Numeric,
    Place,
    Pointer,
    Value,
    boolean,
    chosen,
    identical,
    loosened,
    nothing,
    number,
    pinned,
    stored_limits,
    wrapped,
)
from diffy_svcomp.frontend.pointsto import idioms, paths
from diffy_svcomp.frontend.pointsto.layouts import FORGED, Frame, Kind, Lifetime, Object, variadic_arguments
from diffy_svcomp.frontend.semantics import ctype, tree
from diffy_svcomp.frontend.semantics.ctype import BOOL, VOID, CType
from diffy_svcomp.frontend.semantics.specification import Recall, Unchanged
from diffy_svcomp.ir.build import and_, eq, indicator, le, ne, not_, or_
from diffy_svcomp.ir.program import Position, Undefined
from diffy_svcomp.ir.records import Frozen
from diffy_svcomp.ir.terms import FALSE, TRUE, ZERO, Term, Truth, const, var

_ADDRESS_ZERO = Pointer((Address(TRUE, FORGED, ZERO, (ZERO,)),))


class Statements(Protocol):
    """What an expression may need of the function around it."""

    def call(self, node: tree.Call, *, wanted: bool) -> Value: ...

    def assign(self, node: tree.Assign, *, wanted: bool) -> Value: ...

    def after(self, node: tree.After, *, wanted: bool) -> Value: ...

    def literal(self, node: tree.Literal) -> None: ...


class Expressions(Frozen):
    """In one block of one frame. The initialiser of a static has neither."""

    kit: Toolkit
    ordering: Ordering
    leaks: Leaks
    around: Statements
    frame: Frame | None = None
    lifetime: Lifetime | None = None

    @property
    def _operators(self) -> arithmetic.Arithmetic:
        """gcc computes a static's value when it compiles, and wraps around."""
        return self.kit.arithmetic if self.frame else arithmetic.Arithmetic(self.kit.out, wraps=True)

    def value(self, node: tree.Expression) -> Value:
        kit = self.kit
        match node:
            case tree.Constant():
                return number(const(node.value), node.type) if isinstance(node.type, Numeric) else NULL_POINTER
            case tree.Load():
                return kit.memory.load(self.valid(self.place(node.source), node.source, writing=False))
            case tree.Convert() if node.type is VOID:
                self.discard(node.operand)
                return None
            case tree.Convert():
                return self.convert(self.value(node.operand), node)
            case tree.Arithmetic():
                return self._arithmetic(node, *self._operands(node.left, node.right))
            case tree.Compare() | tree.Not() | tree.Logical():
                return boolean(self.condition(node), node.type)
            case tree.Assign():
                return self.around.assign(node, wanted=True)
            case tree.Call():
                return self.around.call(node, wanted=True)
            case tree.Negate():
                return self._operators.negate(self.number(node.operand))
            case tree.Complement():
                return self._operators.complement(self.number(node.operand))
            case tree.Decay() | tree.Offset():
                return kit.pointers.formed(self._address(node), by_arithmetic=isinstance(node, tree.Offset))
            case tree.AddressOf():
                place = self.place(node.operand, from_null=idioms.is_offset_from_null(node.operand))
                return kit.pointers.formed(Pointer(place.cases), by_arithmetic=False)
            case tree.FunctionAddress():
                return Pointer((kit.objects.start(kit.layouts.objects[node.function]),))
            case tree.Difference():
                return self._difference(node)
            case tree.Conditional():
                return self._conditional(node)
            case tree.Comma():
                self.discard(node.first)
                return self.value(node.second)
            case tree.After():
                return self.around.after(node, wanted=True)
            case tree.LengthOf():
                assert isinstance(node.type, ctype.Integer)
                return number(var(kit.objects.length_variable(node.length, self.frame)), node.type)
            case Recall():
                load = partial(kit.memory.load, self.specified(node.source))
                return load() if node.moment is None else kit.moments.recall(node.moment, load)
            case Unchanged():
                load = partial(kit.memory.load, self.specified(node.source))
                return boolean(identical(load(), kit.moments.recall(node.moment, load)), node.type)
            case tree.NextArgument():
                return self._next_argument(node)
        kit.out.unsupported(node.construct if isinstance(node, tree.Unmodelled) else type(node).__name__)
        return nothing(node.type)

    def discard(self, node: tree.Expression) -> None:
        """Evaluate it for its effects only."""
        match node:
            case tree.Assign():
                self.around.assign(node, wanted=False)
            case tree.Call():
                self.around.call(node, wanted=False)
            case tree.Comma():
                self.discard(node.first)
                self.discard(node.second)
            case tree.Conditional():
                arms = partial(self.discard, node.then), partial(self.discard, node.otherwise)
                self.kit.out.either(self.condition(node.condition), *arms)
            case tree.After():
                self.around.after(node, wanted=False)
            case tree.Convert(operand=tree.Call() as call) if not isinstance(call.type, ctype.Floating):
                self.discard(call)
            case _:
                self.value(node)

    def number(self, node: tree.Expression) -> Number:
        value = self.value(node)
        assert isinstance(value, Number)
        return value

    def condition(self, node: tree.Expression) -> Term:
        match node:
            case tree.Not():
                return not_(self.condition(node.operand))
            case tree.Logical():
                return self._logical(node)
            case tree.Compare():
                left, right = self._operands(node.left, node.right)
                if isinstance(left, Pointer) and isinstance(right, Pointer):
                    return self.kit.comparisons.compare(node.relation, left, right)
                if isinstance(left, Number) and isinstance(right, Number):
                    return arithmetic.compare(node.relation, left, right)
                return FALSE  # an operand is not modelled
        return self.truth(self.value(node))

    def truth(self, value: Value) -> Term:
        if isinstance(value, Pointer):
            return self.kit.comparisons.truth(value)
        return arithmetic.is_nonzero(value) if isinstance(value, Number) else FALSE

    def _operands(self, left: tree.Expression, right: tree.Expression) -> list[Value]:
        if isinstance(right, tree.Constant):
            return [self.value(left), self.value(right)]
        return self.ordering.unordered([partial(self.value, left), partial(self.value, right)])

    def _arithmetic(self, node: tree.Arithmetic, left: Value, right: Value) -> Value:
        if not isinstance(left, Number) or not isinstance(right, Number):
            return nothing(node.type)
        if isinstance(node.left, tree.LengthOf) or isinstance(node.right, tree.LengthOf):
            # This is `sizeof`, and no object is larger than a size_t can say.
            assert isinstance(node.type, ctype.Integer)
            if node.operator is tree.Operator.MULTIPLY and _is_size(node):
                self.kit.out.require(le(left.term * right.term, node.type.high), Undefined.SIZE)
                return number(left.term * right.term, node.type)
        return self._operators.binary(node.operator, left, right)

    def convert(self, value: Value, node: tree.Expression) -> Value:
        """To the type of the node."""
        kit, kind = self.kit, node.type
        if isinstance(value, Number) and isinstance(kind, Numeric):
            return self._operators.convert(value, kind)
        if isinstance(value, Number) and isinstance(kind, ctype.Pointer):
            return NULL_POINTER if value.term is ZERO else kit.addresses.to_pointer(value)
        if isinstance(value, Pointer) and isinstance(kind, Numeric):
            if kind == BOOL:
                return boolean(self.truth(value), BOOL)
            address = kit.addresses.to_integer(kit.comparisons.determinate(value))
            # gcc extends the sign of a pointer that is narrower than the integer.
            signed = wrapped(address, ctype.Integer("address", kit.program.pointer_size, True), 0, kit.addresses.limit)
            return wrapped(signed.term, kind, signed.low, signed.high)
        if isinstance(value, Pointer) and isinstance(kind, ctype.Pointer):
            return value
        if not (isinstance(value, Place) and paths.same_shape(value.type, kind)):
            kit.out.unsupported(kind.construct if isinstance(kind, ctype.Opaque) else "conversion between these types")
            return nothing(kind)
        return value

    def _difference(self, node: tree.Difference) -> Value:
        left, right = self._operands(node.left, node.right)
        assert isinstance(left, Pointer)
        assert isinstance(right, Pointer)
        assert isinstance(node.left.type, ctype.Pointer)
        assert isinstance(node.type, ctype.Integer)
        distance = self.kit.comparisons.difference(left, right, node.left.type.pointee, self.frame)
        self.kit.out.require(and_(le(node.type.low, distance), le(distance, node.type.high)), Undefined.ARITHMETIC)
        return number(distance, node.type)

    def _address(self, node: tree.Expression, *, from_null: bool = False) -> Pointer:
        """A pointer that may be followed at once, so nothing is required of it yet."""
        if isinstance(node, tree.Decay):
            return self.kit.pointers.first_element(self.place(node.array))
        if isinstance(node, tree.Offset):
            is_null = idioms.is_null_constant(node.pointer) and not idioms.is_null_constant(node.distance)
            operands: list[Callable[[], Value]] = [
                partial(self._address, node.pointer, from_null=is_null),
                partial(self.value, node.distance),
            ]
            moved = self._moved(node, *self.ordering.unordered(operands))
            return loosened(moved) if idioms.may_cross_rows(node) else moved
        value = self.value(node)
        assert isinstance(value, Pointer)
        return _ADDRESS_ZERO if from_null else value

    def _moved(self, node: tree.Offset, pointer: Value, distance: Value) -> Pointer:
        assert isinstance(pointer, Pointer)
        assert isinstance(distance, Number)
        assert isinstance(node.type, ctype.Pointer)
        steps = -distance.term if node.backwards else distance.term
        return self.kit.pointers.moved(pointer, node.type.pointee, steps, self.frame)

    def named(self, symbol: tree.Symbol) -> Object:
        return self.kit.layouts.objects[self.frame if symbol.storage is tree.Storage.AUTOMATIC else None, symbol]

    def place(self, node: tree.Expression, *, from_null: bool = False) -> Place:
        kit = self.kit
        match node:
            case tree.Name():
                owner = self.named(node.symbol)
                if owner.kind is not Kind.AUTOMATIC and (obstacle := static_obstacle(kit.program, node.symbol)):
                    kit.out.unsupported(obstacle)
                return kit.objects.whole(owner)
            case tree.Dereference():
                return kit.pointers.follow(self._address(node.pointer, from_null=from_null), node.type, self.frame)
            case tree.Field():
                return kit.pointers.member(self.place(node.record, from_null=from_null), node.member)
            case tree.Literal():
                owner = self.named(node.symbol)
                if node.symbol.is_temporary and kit.objects.shape(owner).escapes:
                    kit.out.unsupported("pointer into a temporary struct that may outlast its expression")
                self.around.literal(node)
                return kit.objects.whole(owner)
        self.value(node)
        return Place((), node.type)

    def valid(self, place: Place, node: tree.Expression, *, writing: bool) -> Place:
        if isinstance(node, tree.Name) and not (writing and node.symbol.read_only):
            return place
        return self.kit.pointers.checked(place, self.frame, self._position(node), writing=writing)

    def specified(self, lvalue: tree.Expression, *, writing: bool = False) -> Place:
        """A place that an annotation names."""
        check = partial(self.valid, self.place(lvalue), lvalue, writing=writing)
        return self.kit.out.excused(check, "an annotation that speaks of memory that is not valid")

    def kept(self, value: Value) -> Value:
        """A copy that no later statement changes. For a struct, that is only its address."""
        if isinstance(value, Number):
            return value._replace(term=self.kit.out.keep(value.term, "tmp", *stored_limits(value.type)))
        if isinstance(value, Pointer):
            return pinned(value, self.kit.out.keep)
        return None if value is None else pinned(value, self.kit.out.keep)

    def updated(self, node: tree.Expression, old: Value, operand: Value) -> Value:
        """The value of `+=` or the like, whose operands have been evaluated."""
        match node:
            case tree.Convert():
                return self.convert(self.updated(node.operand, old, operand), node)
            case tree.Arithmetic():
                return self._arithmetic(node, self.updated(node.left, old, operand), operand)
            case tree.Offset():
                moved = self._moved(node, self.updated(node.pointer, old, operand), operand)
                return self.kit.pointers.formed(moved, by_arithmetic=True)
        return old

    def at(self, node: tree.Node) -> AbstractContextManager[None]:
        """What is emitted inside belongs to this statement or full expression."""
        _, callers, procedure = self.kit.out.where
        return self.kit.out.at(Where(self._position(node), callers, procedure))

    def _position(self, node: tree.Node) -> Position:
        """What the library does is put down to the user's call."""
        in_library = self.frame is not None and self.kit.program.functions[self.frame.function].in_library
        return self.kit.out.position if in_library else node.position

    def _logical(self, node: tree.Logical) -> Term:
        """`a || b` is lowered as the negation of `!a && !b`."""
        out = self.kit.out
        signed: Callable[[Term], Term] = (lambda formula: formula) if node.is_and else not_
        left = signed(self.condition(node.left))
        right = out.under(left, lambda: signed(self.condition(node.right)))
        if isinstance(left, Truth) or all(map(is_check, right.body)):
            out.branch(left, right, out.under(not_(left), lambda: None))
            return signed(and_(left, right.result))
        name = out.temporary("tmp", 0, 1)
        evaluated = out.extended(right, lambda: out.write(name, (), indicator(right.result)))
        out.branch(left, evaluated, out.under(not_(left), lambda: out.write(name, (), ZERO)))
        return signed(ne(var(name), 0))

    def _conditional(self, node: tree.Conditional) -> Value:
        out, condition = self.kit.out, self.condition(node.condition)
        then = out.under(condition, partial(self.value, node.then))
        otherwise = out.under(not_(condition), partial(self.value, node.otherwise))
        if isinstance(condition, Truth) or node.type is VOID or all(map(is_check, then.body + otherwise.body)):
            out.branch(condition, then, otherwise)
            return chosen(condition, then.result, otherwise.result)
        if isinstance(node.type, Numeric):
            name = out.temporary("tmp", *stored_limits(node.type))
            assert isinstance(then.result, Number)
            assert isinstance(otherwise.result, Number)
            terms = then.result.term, otherwise.result.term
            first, second = (
                out.extended(arm, partial(out.write, name, (), term))
                for arm, term in zip((then, otherwise), terms, strict=True)
            )
            out.branch(condition, first, second)
            return number(var(name), node.type)
        taken = ne(out.keep(indicator(condition), "tmp", 0, 1), 0)
        arms = [out.extended(arm, partial(self.kept, arm.result)) for arm in (then, otherwise)]
        out.branch(taken, *arms)
        return chosen(taken, arms[0].result, arms[1].result)

    def _next_argument(self, node: tree.NextArgument) -> Value:
        kit, position = self.kit, self.number(node.number).term
        arguments = variadic_arguments(kit.program, kit.layouts.objects, self.frame)
        fitting = [
            (eq(position, n), owner) for n, owner in enumerate(arguments) if _is_passed_as(owner.declared, node.type)
        ]
        kit.out.unsupported("va_arg without an argument of that type", not_(or_(*(guard for guard, _ in fitting))))
        result = nothing(node.type)
        for count, (guard, owner) in enumerate(fitting):
            value = kit.memory.load(kit.objects.whole(owner)._replace(type=node.type))
            result = chosen(guard if count else TRUE, value, result)
        return result


def static_obstacle(program: tree.Program, symbol: tree.Symbol) -> str:
    """Why a static object cannot be used, if so."""
    initialiser = program.statics[symbol]
    if initialiser is None:
        return f"external variable {symbol.name}"
    parts = (part.value for part in initialiser.parts if not isinstance(part.value, tree.Constant))
    return next(
        (node.construct for part in parts for node in tree.nodes(part) if isinstance(node, tree.Unmodelled)), ""
    )


def _is_passed_as(given: CType, taken: CType) -> bool:
    """Floating-point numbers are passed in registers of their own."""
    return paths.same_shape(given, taken) and isinstance(given, ctype.Floating) == isinstance(taken, ctype.Floating)


def _is_size(node: tree.Expression) -> bool:
    """Whether it is the size of a variable-length array: a product of lengths and constants."""
    if isinstance(node, tree.Arithmetic):
        return node.operator is tree.Operator.MULTIPLY and _is_size(node.left) and _is_size(node.right)
    return isinstance(node, tree.LengthOf | tree.Constant)
