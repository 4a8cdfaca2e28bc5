"""Inputs worth trying: small sizes first, with regular, random and extreme data."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from typing import TypeVar

from diffy_svcomp.engines.bounded.values import SMALL_SIZES, Source, Values, as_its_type, float_width, special_floats
from diffy_svcomp.ir.program import Allocate, Body, Input, Loop, Program, all_code, walk
from diffy_svcomp.ir.runs import Feed, Feeds

_REGULAR = (Feed((1,), 1), Feed((-1,), -1), Feed((0,)), Feed((1,)), Feed((3, -2, 8, 0, 5, -7, 2)))
_FIRST_SIZES, _SOME_SIZE = 6, 6
_MAX_EXTREMES = 6
_EVERY_SIZE_UP_TO = 35
# Just past the places where a counter or a buffer of a usual size is full.
_THRESHOLDS = (65, 101, 129, 256, 257, 1001, 1025, 4097, 10_001, 32_769, 65_536, 65_537)
_MAX_SIZE = 2**20

_Option = TypeVar("_Option")


class Dice:
    """A linear congruential generator: the same in every Python, and free to import."""

    def __init__(self, seed: int = 1) -> None:
        self._state = seed

    def below(self, bound: int) -> int:
        self._state = (self._state * 6364136223846793005 + 1442695040888963407) % 2**64
        return (self._state >> 20) % bound

    def pick(self, options: Sequence[_Option]) -> _Option:
        return options[self.below(len(options))]


def sources(body: Body) -> list[Source]:
    """The statements that yield arbitrary values."""
    return [s for s in walk(body) if isinstance(s, Input) or (isinstance(s, Allocate) and s.fill is None)]


def repeated_sources(body: Body) -> set[int]:
    """The sites of those inside a loop."""
    return {s.site for loop in walk(body) if isinstance(loop, Loop) for s in sources(loop.body)}


def read_once(body: Body) -> set[int]:
    """The sites of the input calls outside all loops. Any of them may be a size."""
    repeated = repeated_sources(body)
    return {s.site for s in sources(body) if isinstance(s, Input) and s.call and s.site not in repeated}


def samples(program: Program) -> Iterator[Feeds]:
    """Endless, unless the program has no inputs."""
    yield from regular_samples(program)
    if everything := sources(all_code(program)):
        dice, values, single = Dice(), Values(program), read_once(program.body)
        while True:
            yield {s.site: random_feed(dice, values, s, once=s.site in single) for s in everything}


def regular_samples(program: Program) -> Iterator[Feeds]:
    everything, single = sources(all_code(program)), read_once(program.body)
    if not everything:
        yield {}
        return
    sizes = (_regular(everything, single, size, _REGULAR[0]) for size in SMALL_SIZES if single)
    yield from itertools.islice(sizes, _FIRST_SIZES)
    yield from (_regular(everything, single, _SOME_SIZE, data) for data in _REGULAR[bool(single) :])
    yield from sizes
    yield from extremes(program)


def extremes(program: Program) -> Iterator[Feeds]:
    """A small run with one input, and then with all of them, at an end of its range."""
    everything, single = sources(all_code(program)), read_once(program.body)
    plain = _regular(everything, single, _SOME_SIZE, _REGULAR[0])
    inputs = [s for s in everything if isinstance(s, Input) and s.call]
    groups = (*((s,) for s in inputs[:_MAX_EXTREMES]), tuple(inputs[1:]), tuple(inputs))
    for group in dict.fromkeys(filter(None, groups)):
        for end in (0, 1):
            yield plain | {s.site: Feed((_ends(s)[end],)) for s in group}


def size_sweep(program: Program) -> Iterator[Feeds]:
    """For faults that need a particular size: every small one, then the usual thresholds and the program's own.

    The other single inputs, such as a key to look for, take the value of the last cell.
    """
    everything, single, values = sources(all_code(program)), read_once(program.body), Values(program)
    sizes = values.sizes(s for s in everything if s.site in single)
    own = (m for n in values.constants for m in (n, 2 * n + 1) if _EVERY_SIZE_UP_TO < m <= _MAX_SIZE)
    for size in (*range(_EVERY_SIZE_UP_TO + 1), *sorted({*_THRESHOLDS, *own})) if sizes else ():
        sized = {s.site: Feed((size,)) for s in sizes}
        yield _regular(everything, single, size, _REGULAR[0]) | sized
        yield _regular(everything, single, 1, _REGULAR[3]) | sized


def random_feed(dice: Dice, values: Values, source: Source, *, once: bool) -> Feed:
    pool = dice.pick(values.pools(source))
    match 0 if once else dice.below(7):
        case 0 | 1:
            return Feed((dice.pick(pool),))
        case 2:
            return Feed((dice.pick(pool),), dice.pick((1, -1, 2)))
        case 3:  # the same for a while, as a loop's arbitrary condition needs, or a string before its end
            return Feed((dice.pick(pool),) * dice.pick((1, 2, 3, 4, 10, 50)) + (dice.pick((0, 0, 0, -1)),))
        case 4:  # sorted, with repeats and gaps
            return Feed(tuple(sorted(dice.pick(pool) for _ in range(dice.pick((3, 6, 31))))))
    return Feed(tuple(dice.pick(pool) for _ in range(dice.pick((2, 3, 7, 31)))))


def _ends(source: Input) -> Sequence[int]:
    width = float_width(source)
    return special_floats(width) if width else (source.high, source.low)


def _regular(everything: Sequence[Source], single: set[int], size: int, data: Feed) -> dict[int, Feed]:
    """Data that varies also differs from site to site, or a copy could not be told from its source."""
    varies = bool(data.slope) or len(data.pattern) > 1
    shifted = (data._replace(pattern=tuple(value + n * varies for value in data.pattern)) for n in itertools.count())
    return {s.site: as_its_type(s, Feed((size,)) if s.site in single else next(shifted)) for s in everything}
