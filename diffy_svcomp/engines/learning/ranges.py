"""The sets of indices, and of pairs of them, over which a candidate may range."""

from __future__ import annotations

import operator
from collections.abc import Iterator, Sequence
from functools import cached_property, reduce
from itertools import islice, permutations, product

from diffy_svcomp.engines.learning.candidates import Guard, Ranges, guards
from diffy_svcomp.engines.learning.tables import Expansion, Table
from diffy_svcomp.engines.learning.vocabulary import Vocabulary
from diffy_svcomp.ir.build import ge, gt, le, lt, ne, not_
from diffy_svcomp.ir.terms import ZERO, Term, Var, apply
from diffy_svcomp.kernel.properties import BOUND, at_entry

K, L = BOUND[:2]
_NARROWEST, _WIDEST = 6, 16  # the last index that is looked at
_ROWS, _PAIR_ROWS = 2800, 11_000
_OVERLAP = 2  # by which two limits that approach each other may cross
_MAX_SIDES = 12
_OFFSETS = (0, 1, -1, 2)


class Shapes:
    """`singles` has a row for each state and index, and `pairs` for each state and two indices."""

    def __init__(self, words: Vocabulary) -> None:
        self._words = words
        reach = sorted(value for limit in words.limits for value in words.table.column(limit) if value < 2 * _WIDEST)
        self._window = range(-1, min(max(reach[-1 - len(reach) // 200] + 1, _NARROWEST), _WIDEST) + 1)
        # A range that goes on beyond the window would seem to have no witness.
        tops = zip(words.states, *map(words.table.column, words.limits), strict=True)
        inside = [state for state, *limits in tops if max(limits) <= self._window.stop]
        self._states = inside if len(inside) >= len(words.states) / 5 else words.states
        self._starts: dict[tuple[Var, Term, int], Term] = {}

    @cached_property
    def singles(self) -> Expansion:
        return Table(self._states[: _ROWS // len(self._window)]).over(K, self._window)

    @cached_property
    def pairs(self) -> Expansion:
        states = self._states[: _PAIR_ROWS // len(self._window) ** 2]
        return Table(states).over(K, self._window).over(L, self._window)

    def confirms(self, atom: Term, literals: tuple[Term, ...]) -> bool:
        """`pairs` has room for few states, so what is found there is tried on more."""
        table = self._more_pairs
        return not reduce(operator.and_, map(table.rows, literals), table.everywhere ^ table.rows(atom))

    @cached_property
    def _more_pairs(self) -> Expansion:
        count = _PAIR_ROWS // len(self._window) ** 2
        return Table(self._states[count : 4 * count]).over(K, self._window).over(L, self._window)

    @property
    def neighbours(self) -> tuple[int, int]:
        """How far apart the rows of `pairs` are in which one of the indices differs by 1."""
        return self.pairs.parent.size // len(self._window), self.pairs.parent.size

    @cached_property
    def intervals(self) -> Ranges:
        return self.intervals_in(self.singles)

    def intervals_in(self, table: Expansion) -> Ranges:
        """Those that never hold two indices are left to the candidates without a bound variable."""
        closed = [self._between(K, K, first, last, _OFFSETS) for first, last in self._ordered]
        starts = [self._from(K, limit, _OFFSETS) for limit in self._words.limits]
        open_ = [
            [(start if upwards else not_(start),) for start in group] for upwards in (True, False) for group in starts
        ]
        shapes: list[Sequence[tuple[Term, ...]]] = [*closed, *open_, [()]]
        groups = (guards(table, group) for group in shapes)
        return Ranges(
            table, ([each for each in group if each.rows & each.rows >> table.parent.size] for group in groups)
        )

    @cached_property
    def triangles(self) -> Ranges:
        """Each index of an interval with each later one."""
        return self._triangles(self._ordered)

    @cached_property
    def given_intervals(self) -> Ranges:
        """At a return, those between two arguments. Wider ones may hold only because of what the caller did."""
        groups = (self._between(K, K, first, last, _OFFSETS[:3]) for first, last in self._given)
        return Ranges(self.singles, (guards(self.singles, group) for group in groups))

    @cached_property
    def given_triangles(self) -> Ranges:
        return self._triangles(self._given)

    def given_span(self, array: str) -> list[Guard]:
        """The narrowest interval between two arguments outside which the array is as it was at the start."""
        changed = self.singles.rows(ne(apply(array, [K]), apply(at_entry(array), [K])))
        spans = (span for first, last in self._between_arguments for span in self._between(K, K, first, last, (0, 1)))
        covering = [each for each in guards(self.singles, spans) if changed and not changed & ~each.rows]
        return sorted(covering, key=lambda each: each.rows.bit_count())[:1]

    @cached_property
    def _between_arguments(self) -> list[tuple[Term, Term]]:
        own = [each for each in self._words.limits if each.symbols and each.symbols <= self._words.language.parameters]
        return [(x, y) for x, y in self._ordered if x in own and y in own]

    @cached_property
    def _given(self) -> list[tuple[Term, Term]]:
        return self._between_arguments if self._words.point.before and not self._words.point.condition else []

    def _triangles(self, ends: list[tuple[Term, Term]]) -> Ranges:
        groups = (self._between(K, L, first, last, _OFFSETS[:3]) for first, last in ends)
        return Ranges(
            self.pairs, (guards(self.pairs, ((low, lt(K, L), high) for low, high in group)) for group in groups)
        )

    @cached_property
    def rectangles(self) -> Ranges:
        """Each side lies between two limits or has none. The second may also begin or end at the first."""
        table, limits = self.pairs, self._words.limits[1:]
        related = [[(ge(L, 0), order(L, K)) for order in (lt, le)]]
        related += [[(order(L, K), lt(L, limit)) for order in (gt, ge)] for limit in limits]
        rows, columns = (
            [guards(table, group) for group in groups] for groups in (self._sides(K), (*self._sides(L), *related))
        )
        groups = (product(first, second) for first in rows for second in columns)
        return Ranges(table, ([Guard(x.literals + y.literals, x.rows & y.rows) for x, y in group] for group in groups))

    def spans(self, index: Var) -> list[tuple[Term, Term]]:
        return [span for first, last in self._ordered for span in self._between(index, index, first, last, (0, 1))]

    def _sides(self, index: Var) -> Iterator[Sequence[tuple[Term, ...]]]:
        """In groups of similar ones."""

        def changes(limit: Term) -> bool:
            return self._words.changes(limit) or not self._words.language.moving.isdisjoint(limit.symbols)

        simple = ((first, last) for first, last in self._ordered if first is ZERO or changes(first) != changes(last))
        yield from (self._between(index, index, first, last, (0, 1)) for first, last in islice(simple, _MAX_SIDES))
        yield [()]

    @cached_property
    def _ordered(self) -> list[tuple[Term, Term]]:
        """The pairs of limits of which the first was never much above the second."""
        words = self._words
        limits = words.limits[1:] if words.point.confined else words.limits
        pairs = ((x, y) for x, y in permutations(limits, 2) if y is not ZERO)
        return [(x, y) for x, y in pairs if max(words.table.column(x - y)) <= _OVERLAP]

    def _between(self, low: Var, high: Var, first: Term, last: Term, offsets: Sequence[int]) -> list[tuple[Term, Term]]:
        ends = [not_(start) for start in self._from(high, last, offsets)]
        return [(start, end) for start in self._from(low, first, offsets) for end in ends]

    def _from(self, index: Var, limit: Term, offsets: Sequence[int]) -> list[Term]:
        """That the index is at least about the limit."""
        keys = [(index, limit, offset) for offset in offsets if limit is not ZERO or offset >= 0]
        self._starts.update({key: ge(index, limit + key[2]) for key in keys if key not in self._starts})
        return [self._starts[key] for key in keys]
