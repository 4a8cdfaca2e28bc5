"""Interval arithmetic. A bound is an int, or an infinite float."""

from __future__ import annotations

from collections.abc import Sequence
from math import inf
from typing import NamedTuple

from diffy_svcomp.ir.terms import Op

# Bounds are rounded outwards to this, so that they stay cheap and can be added to a float.
HUGE = 2**300


class Interval(NamedTuple):
    low: float
    high: float

    @property
    def is_empty(self) -> bool:
        return self.low > self.high

    def includes(self, other: Interval) -> bool:
        return self.low <= other.low and other.high <= self.high

    def meet(self, other: Interval) -> Interval:
        return Interval(max(self.low, other.low), min(self.high, other.high))

    def join(self, other: Interval) -> Interval:
        return Interval(min(self.low, other.low), max(self.high, other.high))

    def plus(self, other: Interval) -> Interval:
        return Interval(self.low + other.low, self.high + other.high)

    def times(self, other: Interval) -> Interval:
        corners = [mine and theirs and mine * theirs for mine in self for theirs in other]  # 0 · ∞ is 0
        return between(min(corners), max(corners))

    def scaled(self, weight: int) -> Interval:
        if weight == 1:
            return self
        return Interval(-self.high, -self.low) if weight == -1 else self.times(exactly(weight))

    def floor_divided(self, divisor: int) -> Interval:
        """For a positive divisor."""
        return Interval(_floor(self.low, divisor), _floor(self.high, divisor))

    def unscaled(self, weight: int) -> Interval:
        """The integers that, times `weight`, are in this interval."""
        low, high = self if weight > 0 else self.scaled(-1)
        return Interval(-_floor(-low, abs(weight)), _floor(high, abs(weight)))

    @property
    def magnitude(self) -> float:
        return max(-self.low, self.high)


ANYTHING = Interval(-inf, inf)
NATURAL = Interval(0, inf)
NOTHING = Interval(inf, -inf)  # joining with it changes nothing


def between(low: float, high: float) -> Interval:
    if low < -HUGE or high > HUGE:
        return Interval(-inf if low < -HUGE else min(low, HUGE), inf if high > HUGE else max(high, -HUGE))
    return Interval(low, high)


def exactly(value: int) -> Interval:
    return between(value, value)


def _floor(bound: float, divisor: int) -> float:
    return bound if isinstance(bound, float) else bound // divisor


def quotient(dividend: Interval, divisor: Interval) -> Interval:
    """Euclidean, and 0 for a zero divisor."""
    if divisor.low == divisor.high > 0:
        return dividend.floor_divided(int(divisor.low))
    if divisor.low >= 0:
        return dividend.join(exactly(0))
    return Interval(-dividend.magnitude, dividend.magnitude)


def remainder(dividend: Interval, divisor: Interval) -> Interval:
    """Euclidean, and the dividend for a zero divisor."""
    high = max(divisor.magnitude - 1, 0)
    result = Interval(0, min(high, dividend.high) if dividend.low >= 0 else high)
    return result.join(dividend) if divisor.low <= 0 <= divisor.high else result


def bitwise(op: Op, operands: Sequence[Interval]) -> Interval:
    natural = [operand.high for operand in operands if operand.low >= 0]
    if op is Op.AND and natural:
        return Interval(0, min(natural))
    widest = max(max(-1 - operand.low, operand.high) for operand in operands)
    limit = inf if widest == inf else 1 << int(widest).bit_length()
    return between(0 if len(natural) == len(operands) else -limit, limit - 1)
