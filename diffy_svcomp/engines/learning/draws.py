"""The arbitrary values of one small run."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from enum import Enum
from random import Random
from typing import Any, NamedTuple

from diffy_svcomp.engines.learning.kinds import INDEX, Kinds
from diffy_svcomp.ir.program import Allocate, Input, Program, statements
from diffy_svcomp.ir.runs import Feed, Feeds
from diffy_svcomp.ir.terms import var

Key = tuple[int, Any]  # a site, and the number of its execution or the index of a cell

_SIZES = (0, 0, 1, 1, 2, 2, 2, 3, 3, 3, 4, 4, 4, 5, 5, 6, 7, 8)
_LONGER_SIZES = (*_SIZES, 9, 10, 11, 12, 13, 14, 15, 15)
_DOMAINS = (range(2), range(3), range(-1, 3), range(-3, 5), range(1, 7), range(-9, 20), range(-9, 20))
_LARGEST = 2**24  # of a variable without a type
_ALL_SITES = 0
_ARRANGED = 16  # values of one site


class Order(Enum):
    """How the values of one site follow one another."""

    ANY = "any"
    RISING = "rising"
    FALLING = "falling"
    EQUAL = "all equal"
    SHARED = "as at the other sites with this order"


class Drawn(int):
    """A value that remembers its key for as long as it is only copied."""

    key: Key


class Source(NamedTuple):
    low: int
    high: int
    sizes: Sequence[int]  # the values of an index; none for data
    numbers: tuple[int, ...]  # those that the program compares such values with, and their neighbours
    is_choice: bool  # it only decides which way the program goes


class Style(NamedTuple):
    domain: Sequence[int]
    special: float  # the share of values that are taken from the program's numbers
    favourites: Sequence[float]  # which of those, as fractions of their number
    extreme: float  # and from the ends of the type
    orders: Mapping[int, Order]


def sources(program: Program, kinds: Kinds, *, longer: bool) -> dict[int, Source]:
    found, sizes = {}, _LONGER_SIZES if longer else _SIZES
    for statement in statements(program):
        if isinstance(statement, Input | Allocate):
            variable = statement if isinstance(statement, Input) else program.variables[statement.target]
            low = -_LARGEST if variable.low is None else variable.low
            high = _LARGEST if variable.high is None else variable.high
            kind = kinds.of(var(statement.target))
            near = (number + step for number in kinds.numbers(kind) for step in (0, 0, -1, 1))
            numbers = tuple(number for number in near if low <= number <= high)
            is_choice = isinstance(statement, Input) and kinds.is_alone(statement.target)
            found[statement.site] = Source(low, high, sizes if kind == INDEX else (), numbers, is_choice)
    return found


def any_style(sites: Sequence[int], random: Random) -> Style:
    common = random.choice((Order.ANY,) * 8 + (Order.RISING,) * 3 + (Order.SHARED,) * 3 + (Order.FALLING, Order.EQUAL))
    orders = {site: common if random.random() < 0.85 else Order.ANY for site in sites}
    favourites = [random.random() for _ in range(random.choice((1, 2, 3, 12)))]
    special, extreme = random.choice((0, 0.2, 0.5, 0.8)), random.choice((0, 0, 0, 0, 0.2))
    return Style(random.choice(_DOMAINS), special, favourites, extreme, orders)


class Draws(dict[Key, Drawn]):
    """Each value is drawn when it is first asked for."""

    def __init__(self, all_sources: Mapping[int, Source], style: Style, random: Random) -> None:
        self.sources, self.style, self._random = all_sources, style, random
        self._arranged: dict[int, list[int]] = {}
        self.running = True  # a cell that the run never read follows no order

    def __missing__(self, key: Key) -> Drawn:
        site, position = key
        order = Order.ANY if self.sources[site].is_choice else self.style.orders[site]
        if order is Order.ANY or not self.running or not isinstance(position, int) or not 0 <= position < _ARRANGED:
            return self.put(key, self.any_value(site))
        low, high, sizes, _, _ = self.sources[site]
        group = _ALL_SITES if order is Order.SHARED and not sizes else site
        if group not in self._arranged:
            self._arranged[group] = self._in_order(site, Order.EQUAL if sizes and order is not Order.SHARED else order)
        value = self._arranged[group][position]
        return self.put(key, value if low <= value <= high else self.any_value(site))

    def put(self, key: Key, value: int) -> Drawn:
        self[key] = drawn = Drawn(value)
        drawn.key = key
        return drawn

    def again(self) -> Draws:
        """The same values, for a run that may change some."""
        other = Draws(self.sources, self.style, self._random)
        other.update(self)
        other._arranged = self._arranged
        return other

    def any_value(self, site: int) -> int:
        low, high, sizes, numbers, is_choice = self.sources[site]
        choice = self._random.choice
        if sizes:
            value = choice(sizes) if self._random.random() < 0.95 else -choice(_SIZES)
        elif is_choice and numbers and self.style.special:
            value = choice(numbers)
        elif self._random.random() < self.style.extreme:
            value = choice((low, high))
        elif numbers and self._random.random() < self.style.special:
            value = numbers[int(choice(self.style.favourites) * len(numbers))]
        else:
            value = choice(self.style.domain)
        return value if low <= value <= high else low + abs(value) % (high - low + 1)

    def feeds(self) -> Feeds:
        fixed: dict[int, dict[tuple[int, ...], int]] = {}
        for (site, position), value in self.items():
            fixed.setdefault(site, {})[position if isinstance(position, tuple) else (position,)] = int(value)
        return {site: Feed(fixed=values) for site, values in fixed.items()}

    def _in_order(self, site: int, order: Order) -> list[int]:
        """A short array is to see more than the least values, so the first few are sorted by themselves."""
        values = [self.any_value(site) for _ in range(_ARRANGED)]
        if order in (Order.EQUAL, Order.SHARED):
            return values if order is Order.SHARED else values[:1] * _ARRANGED
        sign, split = (1 if order is Order.RISING else -1), self._random.choice((4, 6, 8, _ARRANGED))
        front = sorted(sign * value for value in values[:split])
        return [sign * value for value in (*front, *sorted(max(sign * value, front[-1]) for value in values[split:]))]
