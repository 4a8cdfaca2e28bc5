"""The values worth trying at one input, by its type and by what the program does with it."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property

from diffy_svcomp.ir import ieee
from diffy_svcomp.ir.build import conjuncts
from diffy_svcomp.ir.program import Allocate, Assign, Call, Input, Loop, Program, Require, Store, statements, terms_of
from diffy_svcomp.ir.runs import Feed
from diffy_svcomp.ir.terms import Apply, Const, Eq, Ge, Sum, Term
from diffy_svcomp.ir.traversal import subterms

Source = Input | Allocate

SMALL_SIZES = (1, 2, 3, 4, 5, 6, 0, 7, 8, 12, 20, 30, 60, -1, 120)
_CHARACTERS = tuple(b'abzAZ019 \t\n-+.,/:%"\\\0\x7f\x80\xff')
_FLOAT_WIDTHS = {"float": 32, "double": 64}
_ORDINARY_FLOATS = (0.0, 1.0, -1.0, 2.0, 3.0, 10.0, 100.0, 0.5, 0.1, 0.2, 0.3, -0.7, 1.5, 1e-3, 1e6)
_SPECIAL_FLOATS = (math.nan, math.inf, -math.inf, -0.0, 2.0**24, 2.0**31, 2.0**53, 3e38, 1e308, 1e-45, 5e-324)
_FLOATS_IN_A_PATTERN = 128
_MAX_CONSTANTS = 60
_MAX_HOPS = 4  # from an input to the variable that is compared


def float_width(source: Source) -> int | None:
    """If it yields the bit pattern of a floating-point number."""
    function = source.call.function if isinstance(source, Input) and source.call else ""
    return _FLOAT_WIDTHS.get(function.rpartition("_")[2])


def as_its_type(source: Source, feed: Feed) -> Feed:
    """Small whole numbers as floating-point numbers, if the source yields those."""
    if (width := float_width(source)) is None:
        return feed
    length = _FLOATS_IN_A_PATTERN if feed.slope else len(feed.pattern)
    numbers = (feed.pattern[n % len(feed.pattern)] + n * feed.slope for n in range(length))
    return Feed(tuple(ieee.encode(float(number), width) for number in numbers))


def special_floats(width: int) -> list[int]:
    return [ieee.encode(number, width) for number in _SPECIAL_FLOATS]


class Values:
    """It follows values through assignments, whatever their order."""

    def __init__(self, program: Program) -> None:
        self._program = program
        self._feeds_into: defaultdict[str, dict[str, None]] = defaultdict(dict)
        self._compared_with: defaultdict[str, dict[int, None]] = defaultdict(dict)
        self._numbers: dict[int, None] = {0: None}
        self._extents: set[str] = set()
        self._limits: set[str] = set()  # of loops and recursions
        self._pools: dict[int, Sequence[Sequence[int]]] = {}
        for statement in statements(program):
            terms = terms_of(statement)
            match statement:
                case Assign(target=target, value=value) | Store(target=target, value=value):
                    self._flows(value, target)
                case Call():
                    for argument, parameter in zip(
                        terms, program.procedures[statement.procedure].parameters, strict=True
                    ):
                        self._flows(argument, parameter)
                        self._limits.add(parameter)
                case Allocate():
                    self._extents.update(*(term.symbols for term in terms))
                case Loop():
                    scalar = (c for c in conjuncts(terms[0]) if not any(isinstance(n, Apply) for n in subterms(c)))
                    self._limits.update(*(part.symbols for part in scalar))
            if not isinstance(statement, Require):
                self._note_numbers(terms)

    def sizes(self, inputs: Iterable[Source]) -> list[Source]:
        """Those that give an array its length; if none does, those that bound a loop."""
        reach = {source: self._reached(source.target) for source in inputs}
        lengths = [source for source in reach if not self._extents.isdisjoint(reach[source])]
        return lengths or [source for source in reach if not self._limits.isdisjoint(reach[source])]

    @cached_property
    def constants(self) -> list[int]:
        """The program's numbers and their neighbours."""
        return _with_neighbours(self._numbers)

    def compared_with(self, source: Source) -> list[int]:
        """The magnitudes of the numbers that the source's values are compared with; one of them may be off by one."""
        return list({n: None for name in self._reached(source.target) for n in self._compared_with[name]})

    def pools(self, source: Source) -> Sequence[Sequence[int]]:
        """Sets of values that go together. Each is as likely as the next to be drawn from."""
        if source.site not in self._pools:
            self._pools[source.site] = self._pools_for(source)
        return self._pools[source.site]

    def _pools_for(self, source: Source) -> Sequence[Sequence[int]]:
        own = _with_neighbours(self.compared_with(source)) or self.constants
        if width := float_width(source):
            whole = [ieee.encode(float(number), width) for number in range(-9, 10)]
            ordinary = [ieee.encode(number, width) for number in _ORDINARY_FLOATS]
            special = special_floats(width)
            return whole, whole, ordinary, ordinary, special, special + ordinary, own
        limits = source if isinstance(source, Input) else self._program.variables[source.target]
        low, high = limits.low or 0, limits.high or 0
        common = SMALL_SIZES, own, own, self.constants, (0, 1), (low, high, high // 2, high // 2 + 1, 1)
        if high in (127, 255):
            return *common, _CHARACTERS, _CHARACTERS, tuple(b"ab"), range(ord("0"), ord("9") + 1), range(low, high + 1)
        return (
            *common,
            SMALL_SIZES,
            range(-9, 10),
            range(40),
            range(-1000, 1001),
            range(max(low, -(2**40)), min(high, 2**40) + 1) or (low,),
        )

    def _reached(self, name: str) -> dict[str, None]:
        reached = {name: None}
        for _ in range(_MAX_HOPS):
            reached |= {target: None for known in reached for target in self._feeds_into[known]}
        return reached

    def _flows(self, value: Term, target: str) -> None:
        for name in value.symbols:
            self._feeds_into[name][target] = None

    def _note_numbers(self, terms: Sequence[Term]) -> None:
        for node in subterms(*terms):
            if isinstance(node, Const | Sum):
                self._numbers[abs(node.value if isinstance(node, Const) else node.constant)] = None
            elif isinstance(node, Ge | Eq) and isinstance(node.operand, Sum) and len(node.operand.args) == 1:
                for name in node.symbols:
                    self._compared_with[name][abs(node.operand.constant)] = None


def _with_neighbours(numbers: Iterable[int]) -> list[int]:
    return [value for n in list(numbers)[:_MAX_CONSTANTS] for value in (n, n, n + 1, n - 1, -n)]
