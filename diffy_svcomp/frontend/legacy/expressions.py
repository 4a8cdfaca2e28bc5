"""Expressions: their values, with their effects emitted in order."""

from __future__ import annotations

from functools import partial

from pycparser import c_ast

from diffy_svcomp.frontend.legacy.arithmetic import COMPARISONS, compare, converted
from diffy_svcomp.frontend.legacy.context import Context
from diffy_svcomp.frontend.legacy.ctype import (
    BOOL,
    VOID,
    Array,
    CType,
    Function,
    Integer,
    Opaque,
    PointerTo,
    Record,
    common_type,
    is_variable_length,
    member_path,
    members,
)
from diffy_svcomp.frontend.legacy.declarators import FLOATING_POINT
from diffy_svcomp.frontend.legacy.effects import Effects
from diffy_svcomp.frontend.legacy.emitter import is_check
from diffy_svcomp.frontend.legacy.failures import Invalid, NotModelled
from diffy_svcomp.frontend.legacy.initialisers import is_string
from diffy_svcomp.frontend.legacy.literals import integer_literal
from diffy_svcomp.frontend.legacy.ordering import unordered
from diffy_svcomp.frontend.legacy.pointers import address_of, decayed, is_null
from diffy_svcomp.frontend.legacy.survey import STEPS, has_effects
from diffy_svcomp.frontend.legacy.values import (
    Address,
    Int,
    Object,
    Place,
    Pointer,
    Target,
    Value,
    boolean,
    integer,
    null,
    number,
    part,
)
from diffy_svcomp.ir.build import le, ne, not_
from diffy_svcomp.ir.program import Undefined
from diffy_svcomp.ir.terms import TRUE, ZERO, Const, Term

FUNCTION_NAMES = ("__func__", "__FUNCTION__", "__PRETTY_FUNCTION__")
_LOGICAL = ("&&", "||")


class Expressions:
    def __init__(self, context: Context) -> None:
        self._cx = context
        self.effects = Effects(context)
        self.sign_only: set[c_ast.Node] = set()  # expressions that are only compared with 0

    def value(self, node: c_ast.Node) -> Value:
        return self._cx.descend(self._value, node)

    def discard(self, node: c_ast.Node) -> None:
        """Evaluate it for its effects only."""
        self._cx.descend(self._discard, node)

    def condition(self, node: c_ast.Node) -> Term:
        return self._cx.descend(self._condition, node)

    def integer(self, node: c_ast.Node) -> Int:
        value = self.value(node)
        if not isinstance(value, Int):
            raise Invalid("an integer is needed here")
        return value

    def constant(self, node: c_ast.Node) -> Int:
        value = self._cx.out.capture(lambda: self.integer(node), reachable=False).result
        if not isinstance(value.term, Const):
            raise Invalid("a constant is needed here")
        return value

    def type_of(self, node: c_ast.Node) -> CType:
        """Its type as the operand of sizeof, which is evaluated only if it has a variable length."""
        cx = self._cx
        was_static, cx.is_static = cx.is_static, False
        try:
            found = cx.out.capture(lambda: self._operand(node), reachable=False).result
        finally:
            cx.is_static = was_static
        if found is not None and is_variable_length(found.type):
            evaluated = cx.out.under(TRUE, lambda: self._operand(node))
            if not all(map(is_check, evaluated.body)):  # `sizeof *p` reads nothing through p
                cx.out.only_if(TRUE, evaluated)
            found = evaluated.result
        elif isinstance(found, Place) and isinstance(found.type, Array) and cx.frame.function and has_effects(node):
            # The length may be variable to C, although we know it.
            raise NotModelled("side effect in an array whose size or type is taken")
        return VOID if found is None else found.type

    def _value(self, node: c_ast.Node) -> Value:
        kind = type(node)
        if kind is c_ast.Constant and not is_string(node):
            if "float" in node.type.lower() or "double" in node.type or "Decimal" in node.type:
                raise NotModelled(FLOATING_POINT)
            return number(*integer_literal(node.value, self._cx.model))
        if _is_lvalue(node):
            return self._decay(self._operand(node))
        if _is_test(node):
            return boolean(self._condition(node))
        match node:
            case c_ast.BinaryOp():
                return self.binary(node.op, *self._operands(node.left, node.right))
            case c_ast.UnaryOp():
                return self._unary(node)
            case c_ast.Assignment():
                return self.effects.assign(node, wanted=True)
            case c_ast.FuncCall():
                return self._cx.calls.call(node, wanted=True)
            case c_ast.Cast():
                return self._cast(node)
            case c_ast.TernaryOp():
                return self.effects.choose(node)
            case c_ast.ExprList():
                for first in node.exprs[:-1]:
                    self.discard(first)
                return self.value(node.exprs[-1])
            case c_ast.Compound():
                return self._cx.statements.expression(node, wanted=True)
        raise NotModelled("_Generic" if kind is c_ast.GenericSelection else f"{kind.__name__} in an expression")

    def _discard(self, node: c_ast.Node) -> None:
        match node:
            case c_ast.Assignment():
                self.effects.assign(node, wanted=False)
            case c_ast.UnaryOp() if node.op in STEPS:
                self.effects.step(node, wanted=False)
            case c_ast.FuncCall():
                self._cx.calls.call(node, wanted=False)
            case c_ast.ExprList():
                for operand in node.exprs:
                    self.discard(operand)
            case c_ast.TernaryOp():
                then, otherwise = partial(self.discard, node.iftrue), partial(self.discard, node.iffalse)
                self._cx.out.either(self.condition(node.cond), then, otherwise)
            case c_ast.Compound():
                self._cx.statements.expression(node, wanted=False)
            case c_ast.ID() if node.name in FUNCTION_NAMES:
                pass
            case _ if not is_string(node):
                self._value(node)

    def _condition(self, node: c_ast.Node) -> Term:
        if not _is_test(node):
            self.sign_only.add(node)
            return truth_of(self._value(node))
        if isinstance(node, c_ast.UnaryOp):
            return not_(self.condition(node.expr))
        if node.op in _LOGICAL:
            return self.effects.short_circuit(node)
        if isinstance(node.right, c_ast.Constant) and node.right.value == "0":
            self.sign_only.add(node.left)
        left, right = self._operands(node.left, node.right)
        if isinstance(left, Int) and isinstance(right, Int):
            return compare(node.op, left, right)
        return self._cx.pointers.compare(node.op, self.pointer(left), self.pointer(right))

    def _operands(self, left: c_ast.Node, right: c_ast.Node) -> list[Value]:
        return unordered(self._cx.out, [lambda: self.value(left), lambda: self.value(right)])

    def binary(self, operator: str, left: Value, right: Value) -> Value:
        pointers = self._cx.pointers
        match operator, left, right:
            case _, Int() as first, Int() as second:
                return self._cx.arithmetic.binary(operator, first, second)
            case ("+", Pointer() as pointer, Int(distance)) | ("+", Int(distance), Pointer() as pointer):
                return pointers.add(pointer, distance)
            case "-", Pointer() as pointer, Int(distance):
                return pointers.add(pointer, -distance)
            case "-", Pointer() as pointer, Pointer() as other:
                return pointers.difference(pointer, other)
        raise Invalid(f"the operands do not fit {operator}")

    def _unary(self, node: c_ast.UnaryOp) -> Value:
        cx = self._cx
        if node.op in STEPS:
            return self.effects.step(node, wanted=True)
        if node.op == "&":
            return self._address(node.expr)
        if node.op == "sizeof":
            named = isinstance(node.expr, c_ast.Typename)
            size = cx.model.size(cx.declarators.type_of(node.expr) if named else self.type_of(node.expr))
            # No object is larger than a size_t can say.
            cx.out.require(le(size, cx.model.size_t.high), Undefined.OVERFLOW)
            return integer(size, cx.model.size_t)
        if node.op in ("+", "-", "~"):
            return cx.arithmetic.unary(node.op, self.integer(node.expr))
        raise NotModelled(node.op)

    def _cast(self, node: c_ast.Cast) -> Value:
        kind = self._cx.declarators.type_of(node.to_type)
        if kind is VOID:
            self.discard(node.expr)
            return None
        return self.convert(self.value(node.expr), kind)

    def convert(self, value: Value, kind: CType) -> Value:
        """As by assignment or by a cast."""
        match value, kind:
            case Int() as operand, Integer() as wanted:
                return converted(operand, wanted)
            case _, Opaque(construct=construct):
                raise NotModelled(construct)
            case Int() | Pointer(), PointerTo() as target:
                return self._cx.pointers.convert(self.pointer(value), target)
            case Pointer(), Integer():
                if kind is BOOL:
                    return boolean(truth_of(value), BOOL)
                self._cx.out.unsupported("conversion of a pointer to an integer", truth_of(value))
                return self.convert(number(0), kind)
            case Place(type=found), Record() if found is kind:
                return value
            case Place(type=Record() as found), Record() if found.tag == kind.tag and self._cx.frame.callers:
                raise NotModelled("struct whose type was defined in another call")
            case _, Record(keyword="union"):
                raise NotModelled("union")
        raise Invalid("a void value is used" if value is None else "a value has the wrong type")

    def pointer(self, value: Value) -> Pointer:
        if isinstance(value, Int):
            self._cx.out.unsupported("conversion of an integer to a pointer", ne(value.term, 0))
            return null(PointerTo(VOID))
        if not isinstance(value, Pointer):
            raise Invalid("a pointer is needed here")
        return value

    def common_type(self, left: Value, right: Value) -> CType:
        """The type of a conditional expression with these branches."""
        if left is None or right is None:
            return VOID
        if isinstance(left, Int) and isinstance(right, Int):
            return common_type(left.type, right.type)
        pointers = [value for value in (left, right) if isinstance(value, Pointer)]
        typed = [pointer for pointer in pointers if pointer != null(PointerTo(VOID))] or pointers
        if any(pointer.type.pointee is VOID for pointer in typed):
            return PointerTo(VOID)
        return typed[0].type if typed else left.type

    def _decay(self, found: Value) -> Value:
        if not isinstance(found, Place):
            return found
        if isinstance(found.type, Array):
            return decayed(found, found.type)
        if isinstance(found.type, Function):
            return address_of(found)
        if self._cx.is_static and not all(case.target.object.read_only for case in found.cases):
            raise NotModelled("static initialiser that is not constant")
        return self._cx.memory.load(found)

    def place(self, node: c_ast.Node) -> Place:
        found = self._operand(node) if _is_lvalue(node) else None
        if not isinstance(found, Place):
            raise Invalid("an lvalue is needed here")
        return found

    def _operand(self, node: c_ast.Node) -> Value:
        """The place that it designates, if it is an lvalue, or else its value."""
        cx = self._cx
        if isinstance(node, c_ast.ID):
            return self._named(node)
        if not _is_lvalue(node):
            return self.value(node)
        match node:
            case c_ast.ArrayRef():
                return cx.pointers.follow(cx.pointers.moved(*self._subscript(node)))
            case c_ast.StructRef():
                return cx.descend(self._member, node)
            case c_ast.UnaryOp():
                return self._follow(self.value(node.expr))
            case c_ast.CompoundLiteral():
                return self._whole(cx.declarations.compound_literal(node))
        return self._whole(cx.declarations.string(node, node))

    def _named(self, node: c_ast.ID) -> Value:
        cx = self._cx
        meaning = cx.declarations.meaning(node.name)
        if isinstance(meaning, Object):
            return self._whole(meaning)
        if isinstance(meaning, Int):
            return meaning
        if node.name in FUNCTION_NAMES:
            return self._whole(cx.declarations.string(node, c_ast.Constant("string", f'"{cx.frame.function}"')))
        cx.node = node
        raise Invalid(f"{node.name} is not declared")

    def _whole(self, owner: Object) -> Place:
        if owner.unmodelled:
            raise NotModelled(owner.unmodelled)
        return Place((Address(TRUE, Target(owner), self._cx.memory.newest(owner)),), owner.type)

    def _follow(self, value: Value) -> Place:
        if not isinstance(value, Pointer):
            raise Invalid("a pointer is needed here")
        return self._cx.pointers.follow(value)

    def _subscript(self, node: c_ast.ArrayRef) -> tuple[Pointer, Term]:
        match self._operands(node.name, node.subscript):
            case [Pointer() as pointer, Int(index)] | [Int(index), Pointer() as pointer]:
                return pointer, index
        raise Invalid("a subscript needs an array or a pointer, and an integer")

    def _member(self, node: c_ast.StructRef) -> Place:
        place = self._follow(self.value(node.name)) if node.type == "->" else self._operand(node.name)
        if place is not None and isinstance(place.type, Opaque):
            raise NotModelled(place.type.construct)
        if not isinstance(place, Place) or not isinstance(place.type, Record):
            raise Invalid(f"only a struct can have the member {node.field.name}")
        for name in member_path(place.type, node.field.name):
            assert isinstance(place.type, Record)
            place = part(place, name, members(place.type)[name])
        return place

    def _address(self, node: c_ast.Node) -> Pointer:
        if isinstance(node, c_ast.ArrayRef):
            pointer, index = self._subscript(node)
            return self._cx.pointers.add(pointer._replace(subscripted=False), index)
        if isinstance(node, c_ast.UnaryOp) and node.op == "*":
            return self.pointer(self.value(node.expr))
        return self._cx.pointers.not_from_null(address_of(self.place(node)))


def truth_of(value: Value) -> Term:
    if isinstance(value, Int):
        return ne(value.term, ZERO)
    if isinstance(value, Pointer):
        return not_(is_null(value))
    raise Invalid("a condition must be a number or a pointer")


def _is_lvalue(node: c_ast.Node) -> bool:
    if isinstance(node, c_ast.ID | c_ast.ArrayRef | c_ast.StructRef | c_ast.CompoundLiteral):
        return True
    return (isinstance(node, c_ast.UnaryOp) and node.op == "*") or is_string(node)


def _is_test(node: c_ast.Node) -> bool:
    if isinstance(node, c_ast.BinaryOp):
        return node.op in COMPARISONS or node.op in _LOGICAL
    return isinstance(node, c_ast.UnaryOp) and node.op == "!"
