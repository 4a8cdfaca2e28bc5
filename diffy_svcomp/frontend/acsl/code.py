"""Building typed code over the mathematical integers."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import NamedTuple

from diffy_svcomp.frontend.semantics import ctype, tree
from diffy_svcomp.frontend.semantics.ctype import INT, UNBOUNDED, VOID, CType, Function, Integer
from diffy_svcomp.frontend.semantics.model import Model
from diffy_svcomp.frontend.semantics.specification import SHARES_OBJECT, Moment, Recall
from diffy_svcomp.frontend.semantics.tree import Expression, Operator, Relation, Statement, Symbol
from diffy_svcomp.ir.program import Position

ARBITRARY = "__VERIFIER_nondet_value"  # gives any value of the type that it is declared with
_WIDE = Integer("__int128", 16, True)  # holds any offset
_FOLDED: dict[Operator, Callable[[int, int], int]] = {
    Operator.ADD: int.__add__,
    Operator.SUBTRACT: int.__sub__,
    Operator.MULTIPLY: int.__mul__,
}


class Code(NamedTuple):
    """All that it builds has this position."""

    position: Position
    model: Model

    def constant(self, value: int) -> Expression:
        return tree.Constant(self.position, UNBOUNDED, int(value))

    def integer(self, operand: Expression | int) -> Expression:
        if isinstance(operand, int | tree.Constant):
            return self.constant(operand if isinstance(operand, int) else operand.value)
        return self.converted(operand, UNBOUNDED)

    def converted(self, operand: Expression, kind: CType) -> Expression:
        return operand if operand.type == kind else tree.Convert(self.position, kind, operand)

    def arithmetic(self, operator: Operator, left: Expression | int, right: Expression | int) -> Expression:
        left, right = self.integer(left), self.integer(right)
        if isinstance(left, tree.Constant) and isinstance(right, tree.Constant) and operator in _FOLDED:
            return self.constant(_FOLDED[operator](left.value, right.value))
        return tree.Arithmetic(self.position, UNBOUNDED, operator, left, right)

    def plus(self, left: Expression | int, right: Expression | int) -> Expression:
        return self.integer(left) if right == 0 else self.arithmetic(Operator.ADD, left, right)

    def minus(self, left: Expression | int, right: Expression | int) -> Expression:
        return self.arithmetic(Operator.SUBTRACT, left, right)

    def times(self, left: Expression | int, right: Expression | int) -> Expression:
        return self.arithmetic(Operator.MULTIPLY, left, right)

    def compare(self, left: Expression | int, relation: Relation, right: Expression | int) -> Expression:
        if isinstance(left, int) or isinstance(right, int) or isinstance(left.type, Integer | ctype.Unbounded):
            left, right = self.integer(left), self.integer(right)
        return tree.Compare(self.position, INT, relation, left, right)

    def negation(self, condition: Expression) -> Expression:
        return tree.Not(self.position, INT, condition)

    def truth_value(self, condition: Expression) -> Expression:
        """0 or 1."""
        is_test = isinstance(condition, tree.Compare | tree.Logical | tree.Not)
        return condition if is_test else self.negation(self.negation(condition))

    def junction(self, conditions: Iterable[Expression], *, is_and: bool) -> Expression:
        result: Expression | None = None
        for condition in conditions:
            result = condition if result is None else tree.Logical(self.position, INT, is_and, result, condition)
        return tree.Constant(self.position, INT, int(is_and)) if result is None else result

    def both(self, *conditions: Expression) -> Expression:
        return self.junction(conditions, is_and=True)

    def either(self, *conditions: Expression) -> Expression:
        return self.junction(conditions, is_and=False)

    def choice(self, condition: Expression, then: Expression, otherwise: Expression) -> Expression:
        return tree.Conditional(self.position, then.type, condition, then, otherwise)

    def variable(self, name: str, kind: CType = UNBOUNDED) -> Symbol:
        return Symbol(name, kind, tree.Storage.AUTOMATIC, self.position)

    def name(self, symbol: Symbol) -> Expression:
        return tree.Name(self.position, symbol.type, symbol)

    def load(self, symbol: Symbol) -> Expression:
        return tree.Load(self.position, symbol.type, self.name(symbol))

    def recall(self, lvalue: Expression, moment: Moment | None) -> Expression:
        return Recall(self.position, lvalue.type, lvalue, moment)

    def offset(self, pointer: Expression, distance: Expression | int) -> Expression:
        distance = self.integer(distance)
        is_zero = isinstance(distance, tree.Constant) and distance.value == 0
        return pointer if is_zero else tree.Offset(self.position, pointer.type, pointer, distance)

    def element(self, pointer: Expression, index: Expression | int = 0) -> Expression:
        return tree.Dereference(self.position, pointee(pointer), self.offset(pointer, index))

    def field(self, record: Expression, member: ctype.Member) -> Expression:
        return tree.Field(self.position, member.type, record, member)

    def decayed(self, array: Expression) -> Expression:
        assert isinstance(array.type, ctype.Array)
        return tree.Decay(self.position, self.model.pointer(array.type.element), array)

    def address(self, lvalue: Expression) -> Expression:
        if isinstance(lvalue, tree.Dereference):
            return lvalue.pointer
        return tree.AddressOf(self.position, self.model.pointer(lvalue.type), lvalue)

    def null(self, kind: CType | None = None) -> Expression:
        return tree.Constant(self.position, kind or self.model.pointer(VOID), 0)

    def call(self, function: str, result: CType, *arguments: Expression) -> Expression:
        kind = self.model.pointer(Function(result, tuple(argument.type for argument in arguments), variadic=False))
        return tree.Call(
            self.position, result, tree.FunctionAddress(self.position, kind, function), arguments, self.position
        )

    def byte_offset(self, pointer: Expression) -> Expression:
        return self.integer(self.call("__diffy_offset", _WIDE, pointer))

    def same_object(self, left: Expression, right: Expression, *, quietly: bool = False) -> Expression:
        """Unless it is asked quietly, the question makes aliasing between the two a case to check."""
        return self.call(SHARES_OBJECT if quietly else "__diffy_same_object", INT, left, right)

    def unmodelled(self, construct: str, kind: CType = UNBOUNDED) -> Expression:
        return tree.Unmodelled(self.position, kind, construct)

    def after(self, symbols: Sequence[Symbol], statements: Sequence[Statement], result: Expression) -> Expression:
        return tree.After(self.position, result.type, tuple(symbols), tuple(statements), result)

    def evaluate(self, expression: Expression) -> Statement:
        return tree.Evaluate(self.position, expression)

    def declare(self, symbol: Symbol, value: Expression | int | None) -> Statement:
        if value is None:
            return tree.Declare(self.position, symbol, None)
        value = self.converted(self.constant(value) if isinstance(value, int) else value, symbol.type)
        return tree.Declare(self.position, symbol, tree.Initialiser((tree.Stored((), value),), zeroed=False))

    def assign(self, symbol: Symbol, value: Expression | int) -> Statement:
        return self.evaluate(self._assignment(symbol, value))

    def _assignment(self, symbol: Symbol, value: Expression | int) -> Expression:
        value = self.converted(self.constant(value) if isinstance(value, int) else value, symbol.type)
        return tree.Assign(self.position, symbol.type, self.name(symbol), value)

    def block(self, statements: Iterable[Statement], symbols: Iterable[Symbol] = ()) -> tree.Scope:
        return tree.Scope(self.position, tuple(symbols), tuple(statements), self.position)

    def when(self, condition: Expression, then: Iterable[Statement], otherwise: Iterable[Statement] = ()) -> Statement:
        return tree.If(self.position, condition, self.block(then), self.block(otherwise))

    def assume(self, condition: Expression) -> Statement:
        return self.evaluate(self.call("__VERIFIER_assume", VOID, condition))

    def stop(self) -> Statement:
        return self.assume(self.constant(0))

    def for_each(
        self, counter: Symbol, first: Expression, end: Expression, body: Iterable[Statement], *, down: bool = False
    ) -> Statement:
        """For each value in [first, end). The body changes nothing that they depend on."""
        value = self.load(counter)
        start = self.minus(end, 1) if down else first
        test = self.compare(value, Relation.GE, first) if down else self.compare(value, Relation.LT, end)
        step = self._assignment(counter, self.plus(value, -1 if down else 1))
        loop = tree.Loop(self.position, test, self.block(body), step, True, ())
        return self.block([self.declare(counter, start), loop], [counter])


def pointee(pointer: Expression) -> CType:
    assert isinstance(pointer.type, ctype.Pointer)
    return pointer.type.pointee


def mentioned(node: tree.Node) -> set[Symbol]:
    return {inner.symbol for inner in tree.nodes(node) if isinstance(inner, tree.Name)}


def bare(node: Expression) -> Expression:
    """Without conversions that keep its value."""
    while isinstance(node, tree.Convert) and (node.type is UNBOUNDED or isinstance(node.type, ctype.Pointer)):
        if isinstance(node.type, ctype.Pointer) != isinstance(node.operand.type, ctype.Pointer):
            break
        node = node.operand
    return node


def fingerprint(node: object) -> Hashable:
    """Equal for two expressions that are built alike, wherever they stand and whichever state they read."""
    if isinstance(node, Recall | tree.Load):
        return "value", fingerprint(node.source)
    if isinstance(node, tree.Node):
        return type(node), *(
            fingerprint(value)
            for name, value in vars(node).items()
            if "position" not in name and name != "closing_parenthesis"
        )
    return tuple(map(fingerprint, node)) if type(node) is tuple else node


def is_primitive(call: tree.Call) -> bool:
    """Whether it is one of the questions about pointers that annotations ask."""
    return isinstance(call.callee, tree.FunctionAddress) and call.callee.function.startswith("__diffy_")
