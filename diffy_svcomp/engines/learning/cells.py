"""Candidates for all indices in a range, for all pairs of them, and for some index."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import combinations, product

from diffy_svcomp.engines.learning import sums
from diffy_svcomp.engines.learning.candidates import Candidate, Guard, comparisons, conditioned, guards, widest
from diffy_svcomp.engines.learning.kinds import INDEX
from diffy_svcomp.engines.learning.tables import Expansion, Table
from diffy_svcomp.engines.learning.vocabulary import Vocabulary, bound_reads
from diffy_svcomp.ir.build import and_, div, eq, ge, gt, le, lt, ne, not_
from diffy_svcomp.ir.terms import ZERO, Apply, Const, Eq, Term, Var, apply, linear_in
from diffy_svcomp.ir.traversal import substitute
from diffy_svcomp.kernel.properties import BOUND, entered

K, L = BOUND[:2]
_NARROWEST, _WIDEST = 6, 16  # the last index that is looked at
_ROWS, _PAIR_ROWS = 2400, 9000
_MAX_PATTERNS, _MAX_CONDITIONS, _MAX_EXISTING = 10, 28, 8


class Cells:
    def __init__(self, words: Vocabulary, conditions: Sequence[Guard]) -> None:
        self._words = words
        self._conditions = [guard.literals for guard in conditions[:_MAX_CONDITIONS]]
        reach = sorted(value for limit in words.limits for value in words.table.column(limit) if value < 2 * _WIDEST)
        self._window = range(-1, min(max(reach[-1 - len(reach) // 200] + 1, _NARROWEST), _WIDEST) + 1)
        self._moving = [limit for limit in words.limits if words.changes(limit)]

    def each(self) -> list[Candidate]:
        return [each for each in self._unconditional if self._changes(each)]

    def pairs(self) -> list[Candidate]:
        return [each for each in self._unconditional_pairs if self._changes(each)]

    def lemmas(self) -> list[Candidate]:
        """Of what does not change here. It may follow from what is known only by induction on an index."""
        return [each for each in (*self._unconditional, *self._unconditional_pairs) if not self._changes(each)]

    def conditional(self) -> list[Candidate]:
        table, words = self._singles, self._words
        gaps = [(ne(K, limit + offset),) for offset in (0, 1) for limit in self._moving]
        relatives = [
            index
            for read in self._patterns
            for index in read.args
            if not isinstance(index - K, Const) and len(index.symbols) == 1
        ]
        for index in dict.fromkeys(relatives):
            gaps += [(relation(index, limit),) for limit in words.limits[1:] for relation in (ne, eq, ge, lt)]
            gaps += [
                (eq(index, x), *literals) for x in self._moving for literals in self._conditions[: _MAX_CONDITIONS // 2]
            ]
            gaps += [(ne(index, x), ge(index, y)) for x in self._moving for y in words.limits[1:] if y is not x]
        general = guards(table, (*self._conditions, *gaps))
        tests = [(each,) for test in words.general(words.phrases.tests, 1) for each in (test, not_(test))]
        with_cells = guards(table, (*(guard.literals for guard in general), *tests))
        found = []
        for atom in self._atoms:
            conditions = [each for each in with_cells if atom not in each.literals] if atom in self._spelt else general
            found += self._candidates(atom, 1, conditioned(table, table.rows(atom), self._ranges, conditions))
        return list(filter(self._changes, found))

    def conditional_pairs(self) -> list[Candidate]:
        table = self._pairs
        gaps = [(ne(index, limit + offset),) for offset in (0, 1) for limit in self._moving for index in (L, K)]
        conditions = guards(table, (*gaps, *self._conditions))
        found = []
        for atom in self._orders:
            found += self._candidates(atom, 2, conditioned(table, table.rows(atom), self._triangles, conditions))
        for atom in self._grids:
            found += self._candidates(
                atom, 2, conditioned(table, table.rows(atom), self._rectangles, conditions[len(gaps) :][:8])
            )
        return list(filter(self._changes, found))

    def existing(self) -> list[Candidate]:
        """What the program searches for is there."""
        words, found = self._words, []
        everywhere = [Guard((), self._singles.parent.everywhere)]
        conditions = guards(self._singles.parent, self._conditions)
        for atom in (each for test in words.general(words.phrases.searches, 1) for each in (test, not_(test))):
            found += self._witnessed(atom, self._singles, self._spans(K), everywhere, conditions)
        outer = guards(self._pairs.parent, (guard.literals for guard in self._ranges))
        for atom in words.general(words.phrases.searches, 2):
            if isinstance(atom, Eq) and not self._is_diagonal(atom):
                found += self._witnessed(atom, self._pairs, self._spans(L), outer, [])
        return list(filter(self._changes, found))[: 3 * _MAX_EXISTING]

    def _is_diagonal(self, atom: Term) -> bool:
        return not substitute(atom, {L.name: K}).symbols

    def _witnessed(
        self,
        atom: Term,
        table: Expansion,
        spans: Iterable[tuple[Term, ...]],
        ranges: Sequence[Guard],
        conditions: Sequence[Guard],
    ) -> Iterator[Candidate]:
        """The narrowest span for each guard, unless the atom held throughout it."""
        holds, seen = table.rows(atom), set()
        for span, rows in sorted(guards(table, spans), key=lambda guard: guard.rows.bit_count()):
            somewhere = table.somewhere(rows & holds)
            valid = widest(somewhere, ranges, depth=1) or conditioned(table.parent, somewhere, ranges, conditions)
            for literals, guarded in valid[:2]:
                key = guarded, any(map(self._words.changes, span))
                if key not in seen and table.copied(guarded) & rows & ~holds:
                    seen.add(key)
                    yield Candidate(
                        literals, and_(*span, atom), int(table is not self._singles), exists=True, speculative=True
                    )

    @cached_property
    def _singles(self) -> Expansion:
        return Table(self._words.states[: _ROWS // len(self._window)]).over(K, self._window)

    @cached_property
    def _pairs(self) -> Expansion:
        return (
            Table(self._words.states[: _PAIR_ROWS // len(self._window) ** 2])
            .over(K, self._window)
            .over(L, self._window)
        )

    def _ends(self, index: Var, offsets: Sequence[int]) -> list[tuple[Term, Term]]:
        """Each limit, with the condition that the index is at least about that."""
        return [
            (limit, ge(index, limit + offset))
            for offset in offsets
            for limit in self._words.limits
            if limit is not ZERO or offset >= 0
        ]

    def _spans(self, index: Var) -> list[tuple[Term, ...]]:
        ends = self._ends(index, (0, 1))
        return [
            (low, not_(high))
            for (first, low), (last, high) in product(ends, ends)
            if first is not last and last is not ZERO
        ]

    @cached_property
    def _ranges(self) -> list[Guard]:
        table, ends = self._singles, self._ends(K, (0, 1, -1, 2))
        closed = [(low, not_(high)) for (first, low), (last, high) in product(ends, ends) if first is not last]
        found = guards(table, (*closed, *((low,) for _, low in ends), *((not_(high),) for _, high in ends), ()))
        return _widest_first(guard for guard in found if guard.rows & guard.rows >> table.parent.size)

    @cached_property
    def _triangles(self) -> list[Guard]:
        lows, highs = self._ends(K, (0, 1, -1)), self._ends(L, (0, 1, -1, 2))
        shapes = (
            (low, lt(K, L), not_(high))
            for (first, low), (last, high) in product(lows, highs)
            if first is not last and last is not ZERO
        )
        return _widest_first(guards(self._pairs, shapes))

    @cached_property
    def _rectangles(self) -> list[Guard]:
        """With sides from 0 or from the other index, or without a limit."""
        table = self._pairs
        sides = []
        for index in (K, L):
            ends = [end for limit, end in self._ends(index, (0, 1)) if limit is not ZERO]
            starts = [
                ge(index, 0),
                ge(index, 1),
                *(end for limit, end in self._ends(index, (0, 1)) if limit in self._moving),
            ]
            spans = [(start, not_(end)) for start in starts for end in ends]
            spans += (
                [
                    (ge(L, 0), lt(L, K)),
                    (ge(L, 0), le(L, K)),
                    *((order(L, K), not_(end)) for order in (gt, ge) for end in ends),
                ]
                if index is L
                else []
            )
            sides.append(guards(table, (*spans, (), *((end,) for end in ends), *((not_(end),) for end in ends))))
        both = {k.rows & l.rows: (*k.literals, *l.literals) for k in reversed(sides[0]) for l in reversed(sides[1])}
        return _widest_first(Guard(literals, rows) for rows, literals in both.items() if rows)

    @cached_property
    def _spelt(self) -> dict[Term, None]:
        words = self._words
        tests = (each for test in words.general(words.phrases.tests, 1) for each in (test, not_(test)))
        return dict.fromkeys((*words.general(words.phrases.claims, 1), *sums.cells_of_sums(words), *tests))

    @cached_property
    def _patterns(self) -> list[Apply]:
        """The cell at a bound index, in each way in which the program reads one."""
        words = self._words
        found = [apply(name, [K]) for name in words.arrays if words.language.rank(name) == 1]
        for read in words.general(words.phrases.reads, 1):
            assert isinstance(read, Apply)
            line = linear_in(read.args[0], K) if len(read.args) == 1 else None
            # Who walks to a node's children may be keeping a rule about its parent.
            is_child = line is not None and line[0] > 1 and line[1] is ZERO + 1
            found.append(apply(read.name, [div(K - 1, line[0])]) if line and is_child else read)
        return list(dict.fromkeys(found))[:_MAX_PATTERNS]

    @cached_property
    def _atoms(self) -> list[Term]:
        words, kind = self._words, self._words.kinds.of
        present = [read for read in self._patterns if not entered(read.name)]
        pairs: list[tuple[Term, Term]] = [
            (x, y)
            for x, y in combinations(self._patterns, 2)
            if kind(x) == kind(y) and not (entered(x.name) or entered(y.name))
        ]
        direct = [
            read
            for read in present
            if all(
                not linear or abs(linear[0]) == 1 and not linear[1].symbols & words.point.changing
                for linear in (linear_in(arg, K) for arg in read.args)
            )
            and any(linear_in(arg, K) for arg in read.args)
        ]
        pairs += [(read, substitute(read, {K.name: K - 1})) for read in direct]
        pairs += [(read, value) for read in direct for value in words.values(kind(read))]
        pairs += [(read, K) for read in direct if kind(read) == INDEX]
        frames = [
            eq(read, apply(old, read.args)) for read in direct for old in words.arrays if entered(old) == read.name
        ]
        return list(dict.fromkeys((*self._spelt, *frames, *comparisons(pairs))))

    @cached_property
    def _orders(self) -> list[Term]:
        """Comparisons of a cell with a later one."""
        reads = [
            read
            for read in self._patterns
            if not entered(read.name)
            and len(read.args) == 1
            and (line := linear_in(read.args[0], K))
            and line[0] == 1
            and not self._words.changes(line[1])
        ]
        alike = [
            (x, substitute(y, {K.name: L}))
            for x in reads
            for y in reads
            if self._words.kinds.of(x) == self._words.kinds.of(y) and (x is y or x.name != y.name)
        ]
        return list(dict.fromkeys(comparisons(alike)))

    @cached_property
    def _grids(self) -> list[Term]:
        """What may hold of two indices that vary independently."""
        words = self._words
        tests = (each for test in words.general(words.phrases.tests, 2) for each in (test, not_(test)))
        spelt = [*words.general(words.phrases.claims, 2), *tests]
        reads = [apply(name, [K, L]) for name in words.arrays if words.language.rank(name) == 2 and not entered(name)]
        frames = [eq(read, apply(old, [K, L])) for read in reads for old in words.arrays if entered(old) == read.name]
        pairs = [(read, value) for read in reads for value in words.values(words.kinds.of(read))]
        orders = {
            each
            for atom in self._orders
            for each in (atom, substitute(atom, {K.name: L, L.name: K}))
            if len({read.name for read in bound_reads(atom)}) == 1
        }
        return [atom for atom in dict.fromkeys((*spelt, *frames, *comparisons(pairs))) if atom not in orders]

    @cached_property
    def _unconditional(self) -> list[Candidate]:
        table = self._singles
        return [
            each for atom in self._atoms for each in self._candidates(atom, 1, widest(table.rows(atom), self._ranges))
        ]

    @cached_property
    def _unconditional_pairs(self) -> list[Candidate]:
        table, found = self._pairs, []
        marks = [limit + offset for offset in (0, 1) for limit in self._words.limits[1:]]
        cuts = (
            guards(
                table, (cut for mark in marks for cut in ((lt(K, mark),), (ge(L, mark),), (lt(K, mark), ge(L, mark))))
            )
            if self._orders
            else []
        )
        for atom in self._orders:
            holds = table.rows(atom)
            found += self._candidates(
                atom, 2, [*conditioned(table, holds, self._triangles, cuts), *widest(holds, self._triangles)]
            )
        for atom in self._grids:
            found += self._candidates(atom, 2, widest(table.rows(atom), self._rectangles))
        return found

    def _candidates(self, atom: Term, arity: int, valid: Iterable[Guard]) -> list[Candidate]:
        reads = bound_reads(atom)
        chains = arity == 1 and len(reads) > 1 and len({read.name for read in reads}) == 1
        speculative = isinstance(atom, Eq) or chains or atom in self._spelt
        return [Candidate(guard.literals, atom, arity, speculative=speculative) for guard in valid]

    def _changes(self, candidate: Candidate) -> bool:
        return any(map(self._words.changes, (candidate.conclusion, *candidate.guards)))


def _widest_first(found: Iterable[Guard]) -> list[Guard]:
    return sorted(found, key=lambda guard: -guard.rows.bit_count())
