"""Operators and conversions on numbers, each with its conditions for defined behaviour."""

from __future__ import annotations

from collections.abc import Callable

from diffy_svcomp.frontend.lowering import floats
from diffy_svcomp.frontend.lowering.emitter import Emitter
from diffy_svcomp.frontend.lowering.values import Number, Numeric, boolean, number, wrapped
from diffy_svcomp.frontend.semantics.ctype import BOOL, UNBOUNDED, Floating, Integer
from diffy_svcomp.frontend.semantics.tree import Operator, Relation
from diffy_svcomp.ir import build
from diffy_svcomp.ir.program import Undefined, Violation
from diffy_svcomp.ir.terms import FALSE, TRUE, Const, Op, Term

COMPARISONS: dict[Relation, Callable[[Term, Term], Term]] = {
    Relation.LT: build.lt,
    Relation.LE: build.le,
    Relation.GT: build.gt,
    Relation.GE: build.ge,
    Relation.EQ: build.eq,
    Relation.NE: build.ne,
}
_LONGEST_SHIFT = 127  # of a mathematical integer


def is_nonzero(value: Number) -> Term:
    return build.ne(floats.rank(value) if isinstance(value.type, Floating) else value.term, 0)


def compare(relation: Relation, left: Number, right: Number) -> Term:
    if not isinstance(left.type, Floating):
        return COMPARISONS[relation](left.term, right.term)
    if relation is Relation.NE:
        return build.not_(compare(Relation.EQ, left, right))
    ordered = COMPARISONS[relation](floats.rank(left), floats.rank(right))
    return build.and_(floats.is_number(left), floats.is_number(right), ordered)


def _between(least: int, term: Term, most: int, low: int, high: int) -> Term:
    """least <= term <= most, for a term that is known to be in [low, high]."""
    return build.and_(
        TRUE if low >= least else build.ge(term, least),
        TRUE if high <= most else build.le(term, most),
    )


class Arithmetic:
    """With `wraps`, signed overflow wraps around."""

    def __init__(self, out: Emitter, *, wraps: bool) -> None:
        self._out, self._wraps = out, wraps

    def convert(self, value: Number, kind: Numeric) -> Number:
        if value.type == kind:
            return value
        if isinstance(kind, Floating):
            return floats.rounded(value, kind)
        if kind == BOOL and (isinstance(value.type, Floating) or not 0 <= value.low <= value.high <= 1):
            return boolean(is_nonzero(value), BOOL)
        if isinstance(value.type, Floating):
            whole = number(floats.truncated(value), kind)
            if isinstance(kind, Integer):
                fits = build.within(kind.low, whole.term, kind.high + 1)
                self._out.require(fits, Undefined.CONVERSION)
                return wrapped(whole.term, kind, whole.low, whole.high)
            return whole
        return wrapped(value.term, kind, value.low, value.high)

    def negate(self, operand: Number) -> Number:
        term, kind, low, high = operand
        return floats.negated(operand) if isinstance(kind, Floating) else self._result(-term, kind, -high, -low)

    def complement(self, operand: Number) -> Number:
        term, kind, low, high = operand
        ones = kind.high if isinstance(kind, Integer) and not kind.signed else -1
        return number(ones - term, kind, ones - high, ones - low)

    def binary(self, operator: Operator, left: Number, right: Number) -> Number:
        if isinstance(left.type, Floating):
            return floats.binary(operator, left, right)
        match operator:
            case Operator.ADD:
                return self._result(left.term + right.term, left.type, left.low + right.low, left.high + right.high)
            case Operator.SUBTRACT:
                return self._result(left.term - right.term, left.type, left.low - right.high, left.high - right.low)
            case Operator.MULTIPLY:
                corners = [a * b for a in (left.low, left.high) for b in (right.low, right.high)]
                return self._result(left.term * right.term, left.type, min(corners), max(corners))
            case Operator.DIVIDE | Operator.REMAINDER:
                return self._divide(operator, left, right)
            case Operator.SHIFT_LEFT | Operator.SHIFT_RIGHT:
                return self._shift(operator, left, right)
        return _bitwise(Op(operator.value), left, right)

    def _result(self, term: Term, kind: Numeric, low: int, high: int) -> Number:
        """The C value of an exact result that is in [low, high]."""
        if isinstance(kind, Integer) and kind.signed and not self._wraps:
            fits = _between(kind.low, term, kind.high, low, high)
            self._out.require(fits, Undefined.OVERFLOW)
            if fits is not FALSE and low <= kind.high and high >= kind.low:
                return number(term, kind, low, high)
        return wrapped(term, kind, low, high)

    def _divide(self, operator: Operator, left: Number, right: Number) -> Number:
        kind, largest = left.type, max(-left.low, left.high)
        if kind is UNBOUNDED:
            self._out.unsupported("division by zero in an annotation", build.eq(right.term, 0))
        elif right.low <= 0 <= right.high:
            self._out.require(build.ne(right.term, 0), Undefined.DIVISION)
        may_overflow = isinstance(kind, Integer) and 0 > left.low == kind.low and right.low <= -1 <= right.high
        if may_overflow and not self._wraps:
            self._out.require(build.or_(build.ne(left.term, left.low), build.ne(right.term, -1)), Undefined.OVERFLOW)
        if operator is Operator.REMAINDER:
            term = (build.mod if left.low >= 0 else build.truncating_mod)(left.term, right.term)
            largest = min(largest, max(1, -right.low, right.high) - 1)
            return wrapped(term, kind, 0 if left.low >= 0 else -largest, largest)
        term = (build.div if left.low >= 0 else build.truncating_div)(left.term, right.term)
        if may_overflow and (self._wraps or isinstance(term, Const)):
            return wrapped(term, kind, -largest, largest)
        largest //= max(1, right.low)
        return number(term, kind, 0 if min(left.low, right.low) >= 0 else -largest, largest)

    def _shift(self, operator: Operator, left: Number, amount: Number) -> Number:
        kind = left.type
        last = 8 * kind.size - 1 if isinstance(kind, Integer) else _LONGEST_SHIFT
        allowed = _between(0, amount.term, last, amount.low, amount.high)
        if kind is UNBOUNDED:
            self._out.unsupported("shift by a negative or very large amount in an annotation", build.not_(allowed))
        else:
            self._out.require(allowed, Undefined.SHIFT)
        bounds = (amount.term.value,) * 2 if isinstance(amount.term, Const) else (amount.low, amount.high)
        least, most = (min(max(bound, 0), last) for bound in bounds)

        def by_amount(shifted: Callable[[int], Term], low: int = least, high: int = most) -> Term:
            if low == high:
                return shifted(1 << low)
            middle = (low + high) // 2
            lower, upper = by_amount(shifted, low, middle), by_amount(shifted, middle + 1, high)
            return build.ite(build.le(amount.term, middle), lower, upper)

        if operator is Operator.SHIFT_RIGHT:
            corners = [bound >> count for bound in (left.low, left.high) for count in (least, most)]
            return number(by_amount(lambda power: build.div(left.term, power)), kind, min(corners), max(corners))
        term = by_amount(lambda power: left.term * power)
        corners = [bound << count for bound in (left.low, left.high) for count in (least, most)]
        if isinstance(kind, Integer) and kind.signed and not self._wraps:
            # ISO C leaves these undefined and gcc lets them wrap. A proof covers gcc, and a replay avoids them.
            if Violation.OVERFLOW in self._out.violations:
                self._out.require(_between(kind.low, term, kind.high, min(corners), max(corners)), Undefined.OVERFLOW)
            self._out.require(_between(0, term, kind.high, min(corners), max(corners)), Undefined.SHIFT)
        return wrapped(term, kind, min(corners), max(corners))


def _bitwise(op: Op, left: Number, right: Number) -> Number:
    term = build.bitwise(op, (left.term, right.term))
    natural = [operand.high for operand in (left, right) if operand.low >= 0]
    if op is Op.AND and natural:
        return number(term, left.type, 0, min(natural))
    return number(term, left.type)
