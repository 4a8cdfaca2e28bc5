"""The operators that change memory or decide what is evaluated: assignments, ++, --, &&, || and ?:."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from pycparser import c_ast

from diffy_svcomp.frontend.legacy.context import Context
from diffy_svcomp.frontend.legacy.ctype import VOID, Array, CType, Function, PointerTo
from diffy_svcomp.frontend.legacy.emitter import Fragment, is_check
from diffy_svcomp.frontend.legacy.failures import Invalid, NotModelled
from diffy_svcomp.frontend.legacy.ordering import CONFLICT, unordered
from diffy_svcomp.frontend.legacy.survey import has_names
from diffy_svcomp.frontend.legacy.values import (
    Address,
    Int,
    Place,
    Pointer,
    Value,
    coordinates,
    integer,
    merged,
    null,
    number,
    whole,
)
from diffy_svcomp.ir.build import and_, eq, indicator, ite, ne, not_
from diffy_svcomp.ir.terms import FALSE, TRUE, ZERO, Term, Truth, Var, var


class Effects:
    def __init__(self, context: Context) -> None:
        self._cx = context
        # For each assignment whose operands are being lowered: its frame, and the places that they step.
        self._stepped: list[tuple[int, list[Address]]] = []

    def _modifiable(self, node: c_ast.Node) -> Place:
        place = self._cx.expressions.place(node)
        if isinstance(place.type, Array | Function) or place.type is VOID:
            raise Invalid("this cannot be assigned to")
        return place

    def assign(self, node: c_ast.Assignment, *, wanted: bool) -> Value:
        cx = self._cx
        stepped: list[Address] = []
        self._stepped.append((cx.frame.number, stepped))
        try:
            place, value = self._sides(node)
        finally:
            self._stepped.pop()
        for case in place.cases:
            for other in stepped:
                if other.target == case.target:  # as in `i = i++`
                    same = (eq(*pair) for pair in zip(coordinates(case), coordinates(other), strict=True))
                    cx.out.unsupported(CONFLICT, and_(case.guard, other.guard, *same))
        if node.op != "=":
            value = cx.expressions.binary(node.op[:-1], cx.memory.load(place), value)
        value = cx.expressions.convert(value, place.type)
        if not wanted and node.op == "=" and cx.calls.inputs.deliver(value, place, node):
            return None
        return self._store(node, place, value, wanted=wanted)

    def _sides(self, node: c_ast.Assignment) -> tuple[Place, Value]:
        cx = self._cx
        if isinstance(node.lvalue, c_ast.ID):
            return self._modifiable(node.lvalue), cx.expressions.value(node.rvalue)
        left: Callable[[], Value] = partial(self._modifiable, node.lvalue)
        right: Callable[[], Value] = partial(cx.expressions.value, node.rvalue)
        # gcc evaluates the right side first, unless it is a call.
        if isinstance(node.rvalue, c_ast.FuncCall) and node.op == "=":
            place, value = unordered(cx.out, [left, right], lvalue=0)
        else:
            value, place = unordered(cx.out, [right, left], lvalue=1)
        assert isinstance(place, Place)
        return place, value

    def _store(self, node: c_ast.Node, place: Place, value: Value, *, wanted: bool) -> Value:
        """Gives the stored value, if that is wanted."""
        memory = self._cx.memory
        if wanted and not _is_variable(place):
            value = self._held(node, value)
        memory.store(place, value)
        return memory.load(place) if wanted and _is_variable(place) else value

    def _held(self, node: c_ast.Node, value: Value) -> Value:
        """A copy that no store can change."""
        if value is None or (isinstance(value, Int) and not value.term.symbols):
            return value
        holder = whole(self._cx.temporary(node, "tmp", value.type))
        self._cx.memory.store(holder, value)
        return self._cx.memory.load(holder)

    def step(self, node: c_ast.UnaryOp, *, wanted: bool) -> Value:
        cx = self._cx
        place = self._modifiable(node.expr)
        for frame, stepped in self._stepped:
            if frame == cx.frame.number:
                stepped += place.cases
        old, change = cx.memory.load(place), number(1)
        new = cx.expressions.convert(cx.expressions.binary(node.op[-1], old, change), place.type)
        if not wanted or node.op[0] != "p":
            return self._store(node, place, new, wanted=wanted)
        if isinstance(old, Int) and isinstance(new, Int) and isinstance(old.term, Var):
            difference = new.term - old.term
            if not difference.symbols:
                cx.memory.store(place, new)
                return integer(old.term - difference, old.type)
        old = self._held(node, old)
        cx.memory.store(place, new)
        return old

    def short_circuit(self, node: c_ast.BinaryOp) -> Term:
        """`a || b` is lowered as the negation of `!a && !b`."""
        cx, out = self._cx, self._cx.out
        signed = not_ if node.op == "||" else _unchanged
        left = signed(cx.expressions.condition(node.left))
        right = out.under(left, lambda: cx.modelled(lambda: signed(cx.expressions.condition(node.right))) or FALSE)
        if isinstance(left, Truth) or all(map(is_check, right.body)):
            out.only_if(left, right)
            return signed(and_(left, right.result))
        name = out.temporary("tmp", 0, 1)
        evaluated = out.extended(right, lambda: out.write(name, (), indicator(right.result)))
        out.branch(left, evaluated, out.under(not_(left), lambda: out.write(name, (), ZERO)))
        return signed(ne(var(name), 0))

    def choose(self, node: c_ast.TernaryOp) -> Value:
        cx, out = self._cx, self._cx.out
        condition = cx.expressions.condition(node.cond)
        then = out.under(condition, lambda: cx.expressions.value(node.iftrue))
        otherwise = out.under(not_(condition), lambda: cx.expressions.value(node.iffalse))
        kind = cx.expressions.common_type(then.result, otherwise.result)
        for operand, arm in ((node.iftrue, then), (node.iffalse, otherwise)):
            if arm.result == null(PointerTo(VOID)) and kind != PointerTo(VOID) and has_names(operand):
                raise NotModelled("conditional whose type depends on whether a null pointer is a constant")
        if kind is VOID:
            out.branch(condition, then, otherwise)
            return None
        then, otherwise = self._converted(then, kind), self._converted(otherwise, kind)
        first, second = then.result, otherwise.result
        if isinstance(first, Place) or not (
            isinstance(condition, Truth) or all(map(is_check, then.body + otherwise.body))
        ):
            holder = whole(cx.temporary(node, "tmp", kind))
            stored = [out.extended(arm, partial(cx.memory.store, holder, arm.result)) for arm in (then, otherwise)]
            out.branch(condition, *stored)
            return cx.memory.load(holder)
        out.branch(condition, then, otherwise)
        if isinstance(first, Int) and isinstance(second, Int):
            chosen = ite(condition, first.term, second.term)
            return integer(chosen, first.type, min(first.low, second.low), max(first.high, second.high))
        assert isinstance(first, Pointer)
        assert isinstance(second, Pointer)
        cases = [case._replace(guard=and_(condition, case.guard)) for case in first.cases]
        cases += [case._replace(guard=and_(not_(condition), case.guard)) for case in second.cases]
        return Pointer(merged(cases), first.type, ite(condition, first.unset, second.unset))

    def _converted(self, arm: Fragment[Value], kind: CType) -> Fragment[Value]:
        return self._cx.out.extended(arm, lambda: self._cx.expressions.convert(arm.result, kind))


def _unchanged(formula: Term) -> Term:
    return formula


def _is_variable(place: Place) -> bool:
    """Whether a store cannot change which place this is."""
    return len(place.cases) == 1 and place.cases[0] == Address(TRUE, place.cases[0].target)
