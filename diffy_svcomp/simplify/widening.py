"""Making bounds coarser, so that a search for them ends soon."""

from __future__ import annotations

from collections.abc import Iterable
from math import inf

from diffy_svcomp.ir.intervals import Interval

# Bounds worth trying: of differences between indices, of flags, and of a wide variable that only ever holds ints.
INT_MAX = 2**31 - 1
_LOWS, _HIGHS = (1, 0, -1, -INT_MAX - 1, -inf), (-1, 0, 1, INT_MAX, inf)
_SMALL = 64


def widened(guess: Interval, found: Interval) -> Interval:
    """An interval that includes both. Each end can move only a few times."""
    low = guess.low if guess.low <= found.low else next(step for step in _LOWS if step <= found.low)
    high = guess.high if guess.high >= found.high else next(step for step in _HIGHS if step >= found.high)
    return Interval(low, high)


def drift_by(rises: Iterable[bool]) -> Interval:
    """The slack that drops the upper bound if some step rises, and the lower one if some step falls."""
    ways = set(rises)
    return Interval(-inf if False in ways else inf, inf if True in ways else -inf)


def telling(limits: Interval) -> Interval:
    """Without the ends that are so far out that they only reflect the ranges of single variables."""
    if limits.low == limits.high:
        return limits
    return Interval(limits.low if limits.low >= -_SMALL else -inf, limits.high if limits.high <= _SMALL else inf)
