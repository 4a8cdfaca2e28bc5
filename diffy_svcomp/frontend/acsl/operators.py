"""The operators of ACSL, on the values of their operands."""

from __future__ import annotations

from itertools import pairwise

from diffy_svcomp.frontend.acsl import reals, values
from diffy_svcomp.frontend.acsl.claims import Claims
from diffy_svcomp.frontend.acsl.code import Code
from diffy_svcomp.frontend.acsl.formulas import Formula, Quantified, Test, all_of, any_of, implies, is_plain, negated
from diffy_svcomp.frontend.acsl.nodes import Unread
from diffy_svcomp.frontend.acsl.values import Stored, Struct, Value, malformed, member_of, scalar, type_of
from diffy_svcomp.frontend.semantics import ctype, tree
from diffy_svcomp.frontend.semantics.constants import converted_value
from diffy_svcomp.frontend.semantics.ctype import UNBOUNDED, CType
from diffy_svcomp.frontend.semantics.tree import Expression, Operator, Relation
from diffy_svcomp.frontend.syntax.tokens import Token
from diffy_svcomp.ir import ieee

CONNECTIVES = ("&&", "||", "==>", "<==>", "^^")
_ARITHMETIC = {operator.value: operator for operator in Operator}


def connective(code: Code, sign: str, left: Formula, right: Formula) -> Formula:
    match sign:
        case "&&":
            return all_of(left, right)
        case "||":
            return any_of(left, right)
        case "==>":
            return implies(left, right)
    right = negated(right) if sign == "^^" else right
    if is_plain(left) and is_plain(right):
        first, second = (code.negation(Claims(code).value(side)) for side in (left, right))
        return Test(code.compare(first, Relation.EQ, second))
    return all_of(implies(left, right), implies(right, left))


def arithmetic(code: Code, token: Token, first: Value, second: Value) -> Expression:
    left, right = scalar(code, first, token), scalar(code, second, token)
    match token.text, left.type, right.type:
        case "+", ctype.Pointer(), ctype.Unbounded():
            return code.offset(left, right)
        case "+", ctype.Unbounded(), ctype.Pointer():
            return code.offset(right, left)
        case "-", ctype.Pointer(), ctype.Unbounded():
            return code.offset(left, code.minus(0, right))
        case "-", ctype.Pointer(), ctype.Pointer():
            return code.integer(tree.Difference(code.position, code.model.ptrdiff_t, left, right))
    if token.text not in _ARITHMETIC:
        raise Unread(f"the operator {token.text}", token)
    return code.arithmetic(
        _ARITHMETIC[token.text], values.integer(code, left, token), values.integer(code, right, token)
    )


def comparison(code: Code, token: Token, relation: Relation, first: Value, second: Value) -> Formula:
    is_equation = relation in (Relation.EQ, Relation.NE)
    if is_equation and (isinstance(first, Formula) or isinstance(second, Formula)):
        # Beside a truth value, any number but 0 is true.
        sides = (values.predicate(code, side, token) for side in (first, second))
        return connective(code, "<==>" if relation is Relation.EQ else "^^", *sides)
    kinds = type_of(first), type_of(second)
    if is_equation and all(isinstance(kind, ctype.Record | ctype.Array) for kind in kinds):
        same = _same_aggregate(code, token, first, second)
        return same if relation is Relation.EQ else negated(same)
    left, right = scalar(code, first, token), scalar(code, second, token)
    left, right = _as_operand(code, left, right.type, token), _as_operand(code, right, left.type, token)
    if isinstance(left.type, ctype.Floating):
        return Test(reals.compared(code, left, relation, right))
    test = code.compare(left, relation, right)
    if isinstance(left.type, ctype.Pointer) and not is_equation:  # pointers into different objects have no order
        test = code.both(code.same_object(left, right), test)
    return Test(test)


def _as_operand(code: Code, operand: Expression, other: CType, token: Token) -> Expression:
    """Fit to be compared with one of the other type, without rounding."""
    kind = operand.type
    if isinstance(other, ctype.Pointer) and not isinstance(kind, ctype.Pointer):
        if not isinstance(operand, tree.Constant) or operand.value:
            raise malformed(token, "a pointer is compared with a number")
        return code.null()
    if isinstance(other, ctype.Floating) and kind is UNBOUNDED:
        if not isinstance(operand, tree.Constant) or abs(operand.value) > 1 << ieee.FRACTION_BITS[8 * other.size]:
            raise Unread("arithmetic on real numbers", token)
        return tree.Constant(code.position, other, converted_value(operand.value, kind, other) or 0)
    return code.converted(operand, other) if kind == ctype.FLOAT and other == ctype.DOUBLE else operand


def _same_aggregate(code: Code, token: Token, first: Value, second: Value) -> Formula:
    kind = type_of(first)
    if kind != type_of(second):
        raise malformed(token, "the two sides have different types")
    if isinstance(kind, ctype.Record):
        names = [token.respelt(name) for name in kind.paths]
        pairs = [(member_of(code, first, name), member_of(code, second, name)) for name in names]
        return all_of(*(comparison(code, token, Relation.EQ, *pair) for pair in pairs))
    assert isinstance(kind, ctype.Array)
    if not (isinstance(first, Stored) and isinstance(second, Stored) and isinstance(kind.length, int)):
        raise Unread("equality of arrays of no fixed length", token)
    index = code.variable("k")
    cells = [Stored(code.element(code.decayed(side.lvalue), code.load(index)), side.moment) for side in (first, second)]
    guard = ascending(code, 0, code.load(index), kind.length - 1)
    return Quantified(True, (index,), implies(guard, comparison(code, token, Relation.EQ, *cells)))


def ascending(code: Code, *operands: Expression | int) -> Formula:
    return all_of(*(Test(code.compare(low, Relation.LE, high)) for low, high in pairwise(operands)))


def choice(code: Code, token: Token, condition: Formula, then: Value, otherwise: Value) -> Value:
    kind = type_of(then)
    if isinstance(then, Formula) or isinstance(otherwise, Formula):
        if_so, if_not = (values.predicate(code, arm, token) for arm in (then, otherwise))
        return all_of(implies(condition, if_so), any_of(condition, if_not))
    if isinstance(kind, ctype.Record):

        def member(name: str) -> Value:
            sides = (member_of(code, side, token.respelt(name)) for side in (then, otherwise))
            return choice(code, token, condition, *sides)

        return Struct(kind, member)
    first, second = scalar(code, then, token), scalar(code, otherwise, token)
    first, second = _as_operand(code, first, second.type, token), _as_operand(code, second, first.type, token)
    common = second.type if isinstance(first, tree.Constant) else first.type
    return code.choice(Claims(code).value(condition), code.converted(first, common), code.converted(second, common))


def cast(code: Code, token: Token, value: Value, kind: CType) -> Value:
    if isinstance(kind, ctype.Record | ctype.Array):
        if type_of(value) != kind:
            raise Unread("a cast to a struct or an array", token)
        return value
    if kind == ctype.BOOL:
        return values.predicate(code, value, token)
    operand = scalar(code, value, token)
    if isinstance(kind, ctype.Pointer):
        if operand.type is not UNBOUNDED or (isinstance(operand, tree.Constant) and operand.value == 0):
            return code.converted(_as_operand(code, operand, kind, token), kind)
    elif isinstance(kind, ctype.Integer | ctype.Unbounded) and operand.type is UNBOUNDED:
        return code.integer(code.converted(operand, kind))
    elif operand.type == kind:
        return operand
    raise Unread("a cast between integers, pointers and real numbers", token)
