"""`float` and `double`. A value is its bit pattern, so order and sign are plain arithmetic on integers."""

from __future__ import annotations

from diffy_svcomp.frontend.lowering.values import Number, number
from diffy_svcomp.frontend.semantics.ctype import Floating
from diffy_svcomp.frontend.semantics.tree import Operator
from diffy_svcomp.ir import build, ieee
from diffy_svcomp.ir.terms import Term

_OPERATIONS = {
    Operator.ADD: "add",
    Operator.SUBTRACT: "subtract",
    Operator.MULTIPLY: "multiply",
    Operator.DIVIDE: "divide",
}


def _width(value: Number) -> int:
    assert isinstance(value.type, Floating)
    return 8 * value.type.size


def _sign_bit(value: Number) -> int:
    return 1 << _width(value) - 1


def rank(value: Number) -> Term:
    """An integer that is ordered as the numbers are. Both zeros have the rank 0."""
    return build.ite(build.ge(value.term, _sign_bit(value)), _sign_bit(value) - value.term, value.term)


def is_number(value: Number) -> Term:
    """Not a NaN."""
    limit = ieee.infinity(_width(value))
    return build.within(-limit, rank(value), limit + 1)


def negated(value: Number) -> Number:
    sign = _sign_bit(value)
    return number(build.ite(build.ge(value.term, sign), value.term - sign, value.term + sign), value.type)


def _result(name: str, kind: Floating, *operands: Number) -> Number:
    return number(build.ieee(ieee.Operation((name, 8 * kind.size)), [operand.term for operand in operands]), kind)


def binary(operator: Operator, left: Number, right: Number) -> Number:
    assert isinstance(left.type, Floating)
    return _result(_OPERATIONS[operator], left.type, left, right)


def rounded(value: Number, kind: Floating) -> Number:
    return _result("resize" if isinstance(value.type, Floating) else "from integer", kind, value)


def truncated(value: Number) -> Term:
    return build.ieee(ieee.Operation(("truncate", _width(value))), [value.term])
