"""Long sequences of inputs as a few interleaved arithmetic progressions, which is how the engines make them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import chain, compress, count, repeat
from operator import and_, sub
from typing import NamedTuple

_MAX_PERIOD = 32
_MIN_LENGTH = 3 * _MAX_PERIOD
_MAX_SKIP = 4096


class Stretch(NamedTuple):
    """Its nth value is `starts[n % period] + (n // period) * steps[n % period]`, where period is len(starts).

    Without steps, it is just its starts.
    """

    length: int
    starts: Sequence[int]
    steps: Sequence[int] = ()


def stretches(values: Sequence[int], mask: int) -> Iterator[Stretch]:
    """They give the values again in the bits of `mask`, which is a power of two less one, or -1."""
    plain = index = 0
    while index + _MIN_LENGTH <= len(values):
        stretch = _regular_from(values, index, mask)
        if stretch is None:
            index += min(1 + (index - plain) // 2, _MAX_SKIP)  # irregular values must not cost a search each
            continue
        if plain < index:
            yield Stretch(index - plain, values[plain:index])
        yield stretch
        plain = index = index + stretch.length
    if plain < len(values):
        yield Stretch(len(values) - plain, values[plain:])


def _regular_from(values: Sequence[int], first: int, mask: int) -> Stretch | None:
    for period in range(1, _MAX_PERIOD + 1):
        if (values[first] - 2 * values[first + period] + values[first + 2 * period]) & mask:
            continue
        starts = values[first : first + period]
        steps = list(map(sub, values[first + period : first + 2 * period], starts))
        # All in iterators, because there may be ten million values.
        expected = chain.from_iterable(zip(*map(count, starts, steps), strict=False))
        actual = map(values.__getitem__, range(first, len(values)))
        differences = map(and_, map(sub, actual, expected), repeat(mask))
        length = next(compress(count(), differences), len(values) - first)
        if length >= _MIN_LENGTH:
            return Stretch(length, starts, steps)
    return None
