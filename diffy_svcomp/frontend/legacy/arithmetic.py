"""Operators and conversions on integers, each with its conditions for defined behaviour."""

from __future__ import annotations

from collections.abc import Callable
from enum import Enum

from diffy_svcomp.frontend.legacy.ctype import BOOL, Integer, common_type, promoted
from diffy_svcomp.frontend.legacy.emitter import Emitter
from diffy_svcomp.frontend.legacy.values import Int, boolean, integer
from diffy_svcomp.ir import build
from diffy_svcomp.ir.program import Error, Undefined
from diffy_svcomp.ir.terms import FALSE, TRUE, Const, Op, Term

COMPARISONS: dict[str, Callable[[Term, Term], Term]] = {
    "<": build.lt,
    "<=": build.le,
    ">": build.gt,
    ">=": build.ge,
    "==": build.eq,
    "!=": build.ne,
}


class Overflow(Enum):
    """What a signed overflow is."""

    UNDEFINED = "undefined"
    ERROR = "error"
    WRAPS = "wraps"


def converted(value: Int, kind: Integer) -> Int:
    if value.type == kind:
        return value
    if kind is BOOL and not 0 <= value.low <= value.high <= 1:
        return boolean(build.ne(value.term, 0), BOOL)
    return _wrapped(value.term, kind, value.low, value.high)


def _wrapped(term: Term, kind: Integer, low: int, high: int) -> Int:
    if kind.low <= low and high <= kind.high:
        return integer(term, kind, low, high)
    return integer(build.wrap(term, kind.low, kind.high), kind)


def _between(least: int, term: Term, most: int, low: int, high: int) -> Term:
    """least <= term <= most, for a term that is known to be in [low, high]."""
    return build.and_(
        TRUE if low >= least else build.ge(term, least),
        TRUE if high <= most else build.le(term, most),
    )


def balanced(left: Int, right: Int) -> tuple[Int, Int]:
    kind = common_type(left.type, right.type)
    return converted(left, kind), converted(right, kind)


def compare(operator: str, left: Int, right: Int) -> Term:
    left, right = balanced(left, right)
    return COMPARISONS[operator](left.term, right.term)


class Arithmetic:
    def __init__(self, out: Emitter, overflow: Overflow, on_overflow: Callable[[], Error]) -> None:
        self._out, self._overflow, self._on_overflow = out, overflow, on_overflow

    def unary(self, operator: str, operand: Int) -> Int:
        term, kind, low, high = operand = converted(operand, promoted(operand.type))
        if operator == "-":
            return self._result(-term, kind, -high, -low)
        if operator == "~":
            ones = -1 if kind.signed else kind.high
            return integer(ones - term, kind, ones - high, ones - low)
        return operand

    def binary(self, operator: str, left: Int, right: Int) -> Int:
        if operator in ("<<", ">>"):
            return self._shift(operator, converted(left, promoted(left.type)), right)
        left, right = balanced(left, right)
        match operator:
            case "+":
                return self._result(left.term + right.term, left.type, left.low + right.low, left.high + right.high)
            case "-":
                return self._result(left.term - right.term, left.type, left.low - right.high, left.high - right.low)
            case "*":
                corners = [a * b for a in (left.low, left.high) for b in (right.low, right.high)]
                return self._result(left.term * right.term, left.type, min(corners), max(corners))
            case "/" | "%":
                return self._divide(operator, left, right)
        return _bitwise(Op(operator), left, right)

    def _result(self, term: Term, kind: Integer, low: int, high: int) -> Int:
        """The C value of an exact result that is in [low, high]."""
        if kind.signed and self._overflow is not Overflow.WRAPS:
            fits = _between(kind.low, term, kind.high, low, high)
            self._forbid_overflow(fits)
            if fits is not FALSE and low <= kind.high and high >= kind.low:
                return integer(term, kind, low, high)
        return _wrapped(term, kind, low, high)

    def _forbid_overflow(self, fits: Term) -> None:
        if self._overflow is Overflow.UNDEFINED:
            self._out.require(fits, Undefined.OVERFLOW)
        elif self._overflow is Overflow.ERROR and fits is not TRUE:
            self._out.when(build.not_(fits), self._on_overflow())

    def _divide(self, operator: str, left: Int, right: Int) -> Int:
        kind, largest = left.type, max(-left.low, left.high)
        if right.low <= 0 <= right.high:
            self._out.require(build.ne(right.term, 0), Undefined.DIVISION)
        may_overflow = kind.signed and left.low == kind.low and right.low <= -1 <= right.high
        if may_overflow:
            self._forbid_overflow(build.or_(build.ne(left.term, kind.low), build.ne(right.term, -1)))
        if operator == "%":
            term = (build.mod if left.low >= 0 else build.truncating_mod)(left.term, right.term)
            largest = min(largest, max(1, -right.low, right.high) - 1)
            return _wrapped(term, kind, 0 if left.low >= 0 else -largest, largest)
        term = (build.div if left.low >= 0 else build.truncating_div)(left.term, right.term)
        if may_overflow and (self._overflow is Overflow.WRAPS or isinstance(term, Const)):
            return _wrapped(term, kind, -largest, largest)
        largest //= max(1, right.low)
        return integer(term, kind, 0 if min(left.low, right.low) >= 0 else -largest, largest)

    def _shift(self, operator: str, left: Int, amount: Int) -> Int:
        kind, last = left.type, 8 * left.type.size - 1
        self._out.require(_between(0, amount.term, last, amount.low, amount.high), Undefined.SHIFT)
        least, most = (min(max(bound, 0), last) for bound in (amount.low, amount.high))

        def by_amount(shifted: Callable[[int], Term], low: int = least, high: int = most) -> Term:
            if low == high:
                return shifted(1 << low)
            middle = (low + high) // 2
            lower, upper = by_amount(shifted, low, middle), by_amount(shifted, middle + 1, high)
            return build.ite(build.le(amount.term, middle), lower, upper)

        if operator == ">>":
            corners = [bound >> count for bound in (left.low, left.high) for count in (least, most)]
            return integer(by_amount(lambda power: build.div(left.term, power)), kind, min(corners), max(corners))
        term = by_amount(lambda power: left.term * power)
        corners = [bound << count for bound in (left.low, left.high) for count in (least, most)]
        if kind.signed and self._overflow is not Overflow.WRAPS:
            # ISO C leaves these undefined and gcc lets them wrap. A proof covers gcc, and a replay avoids them.
            if self._overflow is Overflow.ERROR:
                self._forbid_overflow(_between(kind.low, term, kind.high, min(corners), max(corners)))
            self._out.require(_between(0, term, kind.high, min(corners), max(corners)), Undefined.SHIFT)
        return _wrapped(term, kind, min(corners), max(corners))


def _bitwise(op: Op, left: Int, right: Int) -> Int:
    term = build.bitwise(op, (left.term, right.term))
    natural = [operand.high for operand in (left, right) if operand.low >= 0]
    if op is Op.AND and natural:
        return integer(term, left.type, 0, min(natural))
    limit = 1 << max(left.high, right.high, ~left.low, ~right.low).bit_length()
    return integer(term, left.type, 0 if len(natural) == 2 else -limit, limit - 1)
