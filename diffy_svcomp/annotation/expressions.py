"""The expressions of C on a `Machine`, with the checks that `-wp-rte` adds."""

from __future__ import annotations

from collections.abc import Callable

from diffy_svcomp.annotation import operators
from diffy_svcomp.annotation.machine import Machine
from diffy_svcomp.annotation.meaning import whole
from diffy_svcomp.annotation.memory import NULL, Place, Pointer, Value, condition, either, number, pointer
from diffy_svcomp.annotation.phrases import Beyond
from diffy_svcomp.frontend.semantics import ctype, tree
from diffy_svcomp.frontend.semantics.tree import Operator
from diffy_svcomp.ir.build import and_, ge, ne, not_, or_, within
from diffy_svcomp.ir.terms import FALSE, TRUE, ZERO, Term, const


class Expressions:
    def __init__(
        self, machine: Machine, call: Callable[[tree.Call], Value], run: Callable[[tree.Statement], None]
    ) -> None:
        self._machine, self._symbols, self._call, self._run = machine, machine.symbols, call, run
        self._targets: list[Place] = []  # of the assignments that are being evaluated

    def test(self, node: tree.Expression) -> Term:
        return condition(self.value(node))

    def place(self, node: tree.Expression) -> Place:
        match node:
            case tree.Name():
                return whole(node.symbol)
            case tree.Dereference():
                address = pointer(self.value(node.pointer))
                self._machine.require(not_(address.is_null))
                return address.place
            case tree.Field():
                return self.place(node.record).member(node.member.name)
            case tree.Literal():
                self.initialise(node.symbol, node.initialiser)
                return whole(node.symbol)
        raise Beyond(getattr(node, "construct", "this kind of lvalue"))

    def initialise(self, symbol: tree.Symbol, initialiser: tree.Initialiser | None) -> None:
        self._machine.create(whole(symbol), zeroed=initialiser is not None and initialiser.zeroed)
        for path, value in initialiser.parts if initialiser else ():
            place = whole(symbol)
            for step in path:
                if isinstance(step, int):
                    place = Pointer(self._symbols.first_element(place)).moved(const(step)).place
                else:
                    place = place.member(step.name)
            self._machine.put(place, self.value(value))

    def value(self, node: tree.Expression) -> Value:
        machine, kind = self._machine, node.type
        match node:
            case tree.Constant() if isinstance(kind, ctype.Floating):
                return self._symbols.unknown(None, (), (kind, node.value))
            case tree.Constant():
                return NULL if isinstance(kind, ctype.Pointer) else const(node.value)
            case tree.Load():
                return machine.load(self.place(node.source))
            case tree.Previous():
                return machine.load(self._targets[-1])
            case tree.AddressOf():
                return Pointer(self.place(node.operand))
            case tree.Decay():
                return Pointer(self._symbols.first_element(self.place(node.array)))
            case tree.Convert():
                return self._converted(self.value(node.operand), node.operand.type, kind)
            case tree.Negate():
                return self._arithmetic(Operator.SUBTRACT, ZERO, number(self.value(node.operand)), kind)
            case tree.Complement() if isinstance(kind, ctype.Integer):
                return (-1 if kind.signed else kind.high) - number(self.value(node.operand))
            case tree.Arithmetic():
                left, right = number(self.value(node.left)), number(self.value(node.right))
                return self._arithmetic(node.operator, left, right, kind)
            case tree.Compare() if isinstance(node.left.type, ctype.Floating):
                operands = number(self.value(node.left)), number(self.value(node.right))
                return ne(self._symbols.unknown(None, operands, node.relation), 0)
            case tree.Compare():
                sides = self.value(node.left), self.value(node.right)
                return operators.comparison(self._symbols, node.relation.value, *sides)
            case tree.Offset():
                start, distance = pointer(self.value(node.pointer)), number(self.value(node.distance))
                return start.moved(-distance if node.backwards else distance)
            case tree.Difference():
                return operators.arithmetic(self._symbols, "-", self.value(node.left), self.value(node.right))
            case tree.Not():
                return not_(self.test(node.operand))
            case tree.Logical():
                first = self.test(node.left)
                rest, _ = machine.branch(first if node.is_and else not_(first), lambda: self.test(node.right), _false)
                return and_(first, rest) if node.is_and else or_(first, rest)
            case tree.Conditional():
                test = self.test(node.condition)
                arms = machine.branch(test, lambda: self.value(node.then), lambda: self.value(node.otherwise))
                return ZERO if kind is ctype.VOID else either(test, *arms)
            case tree.Assign():
                return self._assigned(node)
            case tree.Comma():
                self.value(node.first)
                return self.value(node.second)
            case tree.Call():
                return self._call(node)
            case tree.After():
                for statement in node.statements:
                    self._run(statement)
                return ZERO if node.result is None else self.value(node.result)
            case tree.LengthOf() if node.length in self._symbols.lengths:
                return self._symbols.lengths[node.length]
        raise Beyond(getattr(node, "construct", "a pointer to a function, or a variadic argument"))

    def _assigned(self, node: tree.Assign) -> Value:
        place, before = self.place(node.target), self._machine.state.memory
        self._targets.append(place)
        value = self.value(node.value)
        self._targets.pop()
        self._machine.store(place, value)
        return self._symbols.load(before, place) if node.postfix else value

    def _converted(self, value: Value, old: ctype.CType, new: ctype.CType) -> Value:
        if new is ctype.VOID:
            return ZERO
        if isinstance(old, ctype.Floating) or isinstance(new, ctype.Floating):
            return self._symbols.unknown(new, (number(value),), (old, new))
        if new == ctype.BOOL:
            return condition(value)
        if isinstance(old, ctype.Integer) and isinstance(new, ctype.Integer):
            return value if new.low <= old.low and old.high <= new.high else self._symbols.wrapped(number(value), new)
        target = pointer(value).target
        if not isinstance(new, ctype.Pointer) or (target and new.pointee not in (target.type, ctype.VOID)):
            raise Beyond("a pointer that is converted to another type")
        return value

    def _arithmetic(self, operator: Operator, left: Term, right: Term, kind: ctype.CType) -> Term:
        if not isinstance(kind, ctype.Integer):
            return self._symbols.unknown(None, (left, right), (operator, kind))
        result = number(operators.arithmetic(self._symbols, operator.value, left, right))
        match operator:
            case Operator.DIVIDE | Operator.REMAINDER:
                self._machine.require(ne(right, 0))
                self._machine.require(or_(ne(left, kind.low), ne(right, -1)) if kind.signed else TRUE)
                return result
            case Operator.AND | Operator.OR | Operator.XOR:
                return result
            case Operator.SHIFT_LEFT | Operator.SHIFT_RIGHT:
                self._machine.require(within(0, right, 8 * kind.size))
                if operator is Operator.SHIFT_RIGHT:
                    return result
                self._machine.require(ge(left, 0) if kind.signed else TRUE)
        if not kind.signed:
            return self._symbols.wrapped(result, kind)
        self._machine.require(within(kind.low, result, kind.high + 1))
        return result


def _false() -> Term:
    return FALSE
