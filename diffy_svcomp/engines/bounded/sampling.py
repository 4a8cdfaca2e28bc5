"""Inputs worth trying: small sizes first, with regular, random and extreme data."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence

from diffy_svcomp.ir.program import Allocate, Body, Input, Loop, Program, Require, all_code, terms_of, walk
from diffy_svcomp.ir.runs import Feed, Feeds
from diffy_svcomp.ir.terms import Const, Sum
from diffy_svcomp.ir.traversal import subterms

_SIZES = (1, 2, 3, 4, 5, 6, 0, 7, 8, 12, 20, 30, 60, -1, 120)
_REGULAR = (Feed((1,), 1), Feed((-1,), -1), Feed((0,)), Feed((1,)), Feed((3, -2, 8, 0, 5, -7, 2)))
_FIRST_SIZES, _SOME_SIZE = 6, 6
_MAX_CONSTANTS, _MAX_EXTREMES = 40, 6


class _Dice:
    """A linear congruential generator: the same in every Python, and free to import."""

    def __init__(self) -> None:
        self._state = 1

    def below(self, bound: int) -> int:
        self._state = (self._state * 6364136223846793005 + 1442695040888963407) % 2**64
        return (self._state >> 20) % bound

    def pick(self, options: Sequence[int]) -> int:
        return options[self.below(len(options))]


def sources(body: Body) -> list[Input | Allocate]:
    """The statements that yield arbitrary values."""
    return [s for s in walk(body) if isinstance(s, Input) or (isinstance(s, Allocate) and s.fill is None)]


def repeated_sources(body: Body) -> set[int]:
    """The sites of those inside a loop."""
    return {s.site for loop in walk(body) if isinstance(loop, Loop) for s in sources(loop.body)}


def samples(program: Program) -> Iterator[Feeds]:
    """Endless, unless the program has no inputs."""
    everything, single = sources(all_code(program)), _read_once(program.body)
    if not everything:
        yield {}
        return
    sizes = [_regular(everything, single, size, _REGULAR[0]) for size in _SIZES] if single else []
    yield from sizes[:_FIRST_SIZES]
    yield from (_regular(everything, single, _SOME_SIZE, data) for data in _REGULAR[bool(single) :])
    yield from sizes[_FIRST_SIZES:]
    yield from extremes(program)
    dice, constants = _Dice(), _constants(all_code(program))
    ranges = {s.site: program.variables[s.target][1:3] for s in everything}
    while True:
        yield {site: _random_feed(dice, constants, limits, once=site in single) for site, limits in ranges.items()}


def extremes(program: Program) -> Iterator[Feeds]:
    """A small run with one input, and then with all of them, at an end of its range."""
    everything, single = sources(all_code(program)), _read_once(program.body)
    plain = _regular(everything, single, _SOME_SIZE, _REGULAR[0])
    inputs = [s for s in everything if isinstance(s, Input) and s.call]
    groups = (*((s,) for s in inputs[:_MAX_EXTREMES]), tuple(inputs[1:]), tuple(inputs))
    for group in dict.fromkeys(filter(None, groups)):
        yield plain | {s.site: Feed((s.high,)) for s in group}
        yield plain | {s.site: Feed((s.low,)) for s in group}


def _read_once(body: Body) -> set[int]:
    """The sites of the input calls outside all loops. Any of them may be a size."""
    repeated = repeated_sources(body)
    return {s.site for s in sources(body) if isinstance(s, Input) and s.call and s.site not in repeated}


def _regular(everything: Sequence[Input | Allocate], single: set[int], size: int, data: Feed) -> dict[int, Feed]:
    """Data that varies also differs from site to site, or a copy could not be told from its source."""
    varies = bool(data.slope) or len(data.pattern) > 1
    shifted = (data._replace(pattern=tuple(value + n * varies for value in data.pattern)) for n in itertools.count())
    return {s.site: Feed((size,)) if s.site in single else next(shifted) for s in everything}


def _random_feed(dice: _Dice, constants: Sequence[int], limits: tuple[int | None, int | None], *, once: bool) -> Feed:
    low, high = limits[0] or 0, limits[1] or 0
    pool = (_SIZES, _SIZES, constants, constants, (0, 1), range(-9, 10), range(-1000, 1001), (low, high, high // 2, 1))
    values = pool[dice.below(len(pool))]
    match 0 if once else dice.below(5):
        case 0 | 1:
            return Feed((dice.pick(values),))
        case 2:
            return Feed((dice.pick(values),), dice.pick((1, -1, 2)))
        case 3:  # the same for a while, as a loop's arbitrary condition needs
            return Feed((dice.pick(values),) * dice.pick((1, 2, 3, 10, 50)) + (0,))
    return Feed(tuple(dice.pick(values) for _ in range(dice.pick((2, 3, 7, 31)))))


def _constants(body: Body) -> list[int]:
    """The program's numbers and their neighbours."""
    terms = (term for s in walk(body) if not isinstance(s, Require) for term in terms_of(s))
    nodes = [node for node in subterms(*terms) if isinstance(node, Const | Sum)]
    numbers = dict.fromkeys([0, *(abs(node.value if isinstance(node, Const) else node.constant) for node in nodes)])
    return [value for n in list(numbers)[:_MAX_CONSTANTS] for value in (n, n, n + 1, n - 1, -n)]
