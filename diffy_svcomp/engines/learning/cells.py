"""Candidates for all indices in a range, for all pairs of them, and for some index."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from itertools import combinations, islice

from diffy_svcomp.engines.learning import sums
from diffy_svcomp.engines.learning.candidates import Family, Guard, Ranges, bound_reads, comparisons, guards
from diffy_svcomp.engines.learning.kinds import INDEX
from diffy_svcomp.engines.learning.ranges import K, L, Shapes
from diffy_svcomp.engines.learning.scalars import Scalars
from diffy_svcomp.engines.learning.tables import Expansion
from diffy_svcomp.engines.learning.vocabulary import Vocabulary
from diffy_svcomp.ir.build import and_, div, eq, ge, gt, le, lt, ne, not_
from diffy_svcomp.ir.terms import ONE, Apply, Div, Eq, Ge, Ite, Product, Term, apply, linear_in, numerator
from diffy_svcomp.ir.traversal import reads_cells, substitute, subterms
from diffy_svcomp.kernel.properties import BOUND, at_entry, entered

_MAX_PATTERNS, _MAX_CONDITIONS, _MAX_EXISTING = 10, 24, 12
_LIKELY = 8  # of the conditions


class Cells:
    def __init__(self, words: Vocabulary, scalars: Scalars) -> None:
        self._words, self._scalars, self._shapes = words, scalars, Shapes(words)
        self._moving = [limit for limit in words.limits if words.changes(limit)]

    def each(self, *, spelt: bool) -> list[Family]:
        """The formulas that the program spells out, or the comparisons that it does not."""

        def valid(atom: Term) -> list[Guard]:
            holds = self._shapes.singles.rows(atom)
            return [*self._shapes.given_intervals.widest(holds, depth=1), *self._shapes.intervals.widest(holds)]

        return self._families(self._spelt if spelt else self._compared, 1, valid)

    def trees(self) -> list[Family]:
        """A node is in order with its parent, except at a hole, whose children are in order with its parent."""
        words, found = self._words, list[Family]()
        holes = list(filter(words.changes, words.indices))
        for parent in (read for read in self._patterns if read.symbols == {read.name, K.name}):
            if _is_fraction(above := parent.args[0]):
                starts = [(), *((ge(above, limit + offset),) for offset in (0, 1) for limit in words.limits[1:])]
                gaps = [(), *((ne(node, hole),) for hole in holes for node in (above, K))]
                found += self._under(parent, [gap + start for start in starts for gap in gaps])
                for hole in holes:
                    children = [(eq(above, hole), *each) for each in ((), *self._conditions[: 2 * _LIKELY])]
                    found += self._under(apply(parent.name, [substitute(above, {K.name: hole})]), children)
        return found

    def _under(self, top: Apply, cases: list[tuple[Term, ...]]) -> list[Family]:
        def valid(atom: Term) -> list[Guard]:
            table, intervals = self._shapes.singles, self._shapes.intervals
            return intervals.conditioned(table.rows(atom), guards(table, cases)) + intervals.widest(table.rows(atom))

        return self._families(self._about(order(apply(top.name, [K]), top) for order in (le, ge)), 1, valid)

    def conditional(self, *, spelt: bool) -> list[Family]:
        def valid(atom: Term) -> list[Guard]:
            cases = (each for each in (self._cases_and_tests if spelt else self._cases) if atom not in each.literals)
            return self._shapes.intervals.conditioned(self._shapes.singles.rows(atom), cases)

        return self._families(self._spelt if spelt else self._compared, 1, valid)

    def origins(self) -> list[Family]:
        """Where cells move within one array, each between two arguments holds what one of them held at the start."""
        words, table = self._words, self._shapes.pairs
        name, *others = (name for name in words.arrays if not entered(name))
        if others or at_entry(name) not in words.arrays or words.language.rank(name) > 1:
            return []
        found = []
        for span, _ in self._shapes.given_span(name):
            inside = (substitute(each, {K.name: L}) for each in span)
            atom = and_(*inside, eq(apply(name, [K]), apply(at_entry(name), [L])))
            if not table.parent.rows(and_(*span)) & ~table.somewhere(table.rows(atom)):
                found.append(Family(atom, 1, [span].copy, exists=True, speculative=True))
        return found

    def pairs(self) -> list[Family]:
        shapes = self._shapes

        def ordered(atom: Term) -> list[Guard]:
            holds = shapes.pairs.rows(atom)
            plain, cut = (
                shapes.triangles.widest(holds),
                shapes.triangles.conditioned(holds, self._cuts, shapes.neighbours),
            )
            return [*shapes.given_triangles.widest(holds, depth=1), *plain[:1], *cut, *plain[1:]]

        grids = self._families(self._grids, 2, lambda atom: shapes.rectangles.widest(shapes.pairs.rows(atom)))
        return [*self._families(self._orders, 2, ordered), *grids]

    def conditional_pairs(self) -> list[Family]:
        def valid(atom: Term) -> list[Guard]:
            return self._shapes.triangles.conditioned(self._shapes.pairs.rows(atom), self._pair_cases)

        return self._families(self._orders, 2, valid)

    def conditional_grids(self) -> list[Family]:
        def valid(atom: Term) -> list[Guard]:
            table = self._shapes.pairs
            return self._shapes.rectangles.conditioned(table.rows(atom), guards(table, self._conditions[:_LIKELY]))

        return self._families(self._grids, 2, valid)

    def existing(self) -> list[Family]:
        """What the program searches for is there."""
        words, shapes, found = self._words, self._shapes, list[Family]()
        tests = (test for test in words.general(words.phrases.searches, 1) if self._counters.isdisjoint(test.symbols))
        for atom in self._about(each for test in tests for each in (test, not_(test))):
            states = shapes.singles.parent
            always = Ranges(states, [[Guard((), states.everywhere)]])
            found += self._witnessed(atom, shapes.singles, 0, always, guards(states, self._conditions))
        for atom in self._about(words.general(words.phrases.searches, 2)):
            if isinstance(atom, Eq) and len({read.name for read in bound_reads(atom)}) > 1:
                assert isinstance(shapes.pairs.parent, Expansion)
                found += self._witnessed(atom, shapes.pairs, 1, shapes.intervals_in(shapes.pairs.parent), [])
        return found[:_MAX_EXISTING]

    def _witnessed(self, atom: Term, table: Expansion, arity: int, ranges: Ranges, cases: list[Guard]) -> list[Family]:
        """For each guard the narrowest fixed span and the narrowest moving one, unless the witness is at hand."""
        holds, changes = table.rows(atom), self._words.changes
        in_place = table.parent.rows(substitute(atom, {L.name: K})) if arity else 0
        found: dict[tuple[int, bool], Family] = {}
        for span, rows in sorted(
            guards(table, self._shapes.spans(BOUND[arity])), key=lambda each: each.rows.bit_count()
        ):
            somewhere = table.somewhere(rows & holds)
            for literals, guarded in (ranges.widest(somewhere, depth=1) or ranges.conditioned(somewhere, cases))[:1]:
                if (
                    table.copied(guarded) & rows & ~holds
                    and guarded & ~in_place
                    and any(map(self._is_news, (atom, *literals)))
                ):
                    family = Family(and_(*span, atom), arity, [literals].copy, exists=True, speculative=True)
                    found.setdefault((guarded, any(map(changes, span))), family)
        best = sorted(found, key=lambda key: (-key[0].bit_count(), key[1]))
        return [found[key] for key in best[:3]]

    @cached_property
    def _counters(self) -> frozenset[str]:
        """Those that the loop steps and tests."""
        point = self._words.point
        return (
            point.changing & point.condition.symbols.intersection(self._words.language.steps)
            if point.condition
            else frozenset()
        )

    def _is_news(self, term: Term) -> bool:
        return not self._words.point.changing.isdisjoint(term.symbols - self._counters)

    def _families(self, atoms: Iterable[Term], arity: int, valid: Callable[[Term], list[Guard]]) -> list[Family]:
        """What does not change here is known, if at all, from the way here."""

        def family(atom: Term) -> Family:
            def changing() -> Iterator[tuple[Term, ...]]:
                found = [each for each in valid(atom) if arity == 1 or self._shapes.confirms(atom, each.literals)]
                fixed = [each.rows for each in found if not any(map(self._words.changes, (atom, *each.literals)))]
                return (each.literals for each in found if all(each.rows | rows != rows for rows in fixed))

            return Family(
                atom, arity, changing, speculative=isinstance(atom, Eq) or _is_chain(atom) or atom in self._spelt
            )

        return list(map(family, atoms))

    def _about(self, atoms: Iterable[Term]) -> dict[Term, None]:
        """A choice among cells is mostly what an exchange leaves, and says nothing that a summary could use."""
        plain = (each for each in atoms if not (self._words.point.confined and _chooses(each)))
        return dict.fromkeys(filter(self._words.concerns, plain))

    @cached_property
    def _conditions(self) -> list[tuple[Term, ...]]:
        on_scalars = (each.literals for each in self._scalars.conditions if not any(map(reads_cells, each.literals)))
        return list(islice(on_scalars, _MAX_CONDITIONS))

    @cached_property
    def _cases(self) -> list[Guard]:
        """A condition on the scalars, or a gap in the range."""
        gaps = ((ne(K, limit + offset),) for offset in (0, 1) for limit in self._moving)
        return guards(self._shapes.singles, (*self._conditions[:_LIKELY], *gaps, *self._conditions[_LIKELY:]))

    @cached_property
    def _cases_and_tests(self) -> list[Guard]:
        return guards(
            self._shapes.singles, (*(each.literals for each in self._cases), *((each,) for each in self._tests))
        )

    @cached_property
    def _cuts(self) -> list[Guard]:
        """The first index is before a limit, the second after it, or both."""
        marks = [limit + offset for offset in (0, 1, -1) for limit in self._words.limits[1:]]
        sides = [(lt(K, mark), ge(L, mark)) for mark in marks]
        return guards(self._shapes.pairs, (cut for both in sides for cut in (both[:1], both[1:], both)))

    @cached_property
    def _pair_cases(self) -> list[Guard]:
        gaps = [(ne(index, limit + offset),) for offset in (0, 1) for limit in self._moving for index in (L, K)]
        return guards(self._shapes.pairs, (*gaps, *self._conditions))

    @cached_property
    def _tests(self) -> list[Term]:
        return [each for test in self._words.general(self._words.phrases.tests, 1) for each in (test, not_(test))]

    @cached_property
    def _spelt(self) -> dict[Term, None]:
        words = self._words
        said = words.general(words.phrases.claims + words.phrases.stores, 1)
        tests = (test for test in self._tests if not _is_chain(test))
        return self._about((*said, *sums.cells_of_sums(words), *self._frames(self._direct), *tests))

    def _frames(self, reads: Iterable[Apply]) -> list[Term]:
        """That these cells are as at entry."""
        written = (read for read in reads if at_entry(read.name) in self._words.arrays)
        return [eq(read, apply(at_entry(read.name), read.args)) for read in written]

    @cached_property
    def _patterns(self) -> list[Apply]:
        """The cell at a bound index, in each way in which the program reads one."""
        words = self._words
        found = [apply(name, [K]) for name in words.arrays if words.language.rank(name) == 1]
        for read in words.general(words.phrases.reads, 1):
            assert isinstance(read, Apply)
            line = linear_in(read.args[0], K) if len(read.args) == 1 else None
            # Code that walks to a node's children may be keeping a rule about its parent.
            found.append(apply(read.name, [div(K - 1, line[0])]) if line and line[0] > 1 and line[1] is ONE else read)
        return [read for read in dict.fromkeys(found) if not entered(read.name)][:_MAX_PATTERNS]

    @cached_property
    def _direct(self) -> list[Apply]:
        """The patterns that go through the cells one by one, from a fixed place."""

        def is_direct(subscript: Term) -> bool:
            line = linear_in(subscript, K)
            return line is not None and line[0] == 1 and self._words.language.moving.isdisjoint(line[1].symbols)

        return [read for read in self._patterns if any(map(is_direct, read.args))]

    @cached_property
    def _compared(self) -> list[Term]:
        words, kind = self._words, self._words.kinds.of
        pairs: list[tuple[Term, Term]] = [(read, value) for read in self._direct for value in words.values(kind(read))]
        pairs += [(read, substitute(read, {K.name: K - 1})) for read in self._direct]
        pairs += [(x, y) for x, y in combinations(self._patterns, 2) if kind(x) == kind(y) and x in self._direct]
        pairs += [(read, K) for read in self._direct if kind(read) == INDEX]
        pairs += [(read, count) for read in self._direct if read.name in words.language.steps for count in words.counts]
        wanted = [(x, y) for x, y in pairs if words.concerns(x) or words.concerns(y)]
        return [
            atom for atom in dict.fromkeys((*self._about(self._tests), *comparisons(wanted))) if atom not in self._spelt
        ]

    @cached_property
    def _orders(self) -> dict[Term, None]:
        """Comparisons of a cell with a later one, where the program compares values of that kind with cells."""
        words, found = self._words, list[Term]()
        tests = [test for test in words.phrases.tests if reads_cells(test) and len(test.args[0].args) > 1]
        for read in (each for each in self._direct if len(each.args) == 1):
            alike = [test for test in tests if words.kinds.of(test.args[0]) == words.kinds.of(read)]
            relations = (le, ge, lt, gt) if any(isinstance(test, Ge) for test in alike) else ()
            equality = (ne, eq) if any(isinstance(test, Eq) for test in alike) else ()
            found += [relation(read, substitute(read, {K.name: L})) for relation in (*relations, *equality)]
        return self._about(found)

    @cached_property
    def _grids(self) -> dict[Term, None]:
        """What may hold of a matrix, and what the program claims of two indices."""
        words = self._words
        reads = [apply(name, [K, L]) for name in words.arrays if words.language.rank(name) == 2 and not entered(name)]
        stores, tests = (
            words.general(filter(_reads_matrix, each), 2) for each in (words.phrases.stores, words.phrases.tests)
        )
        compared = comparisons([(read, value) for read in reads for value in words.values(words.kinds.of(read))])
        copies = [eq(x, y) for x, y in combinations(reads, 2) if words.kinds.of(x) == words.kinds.of(y)]
        claims = words.general(words.phrases.claims, 2)
        atoms = (*claims, *stores, *self._frames(reads), *copies, *tests, *map(not_, tests), *compared)
        return self._about(atom for atom in atoms if atom not in self._orders)


def _chooses(atom: Term) -> bool:
    return any(isinstance(node, Ite) and reads_cells(node) for node in subterms(atom))


def _reads_matrix(phrase: Term) -> bool:
    """Its rows may lie one after another."""
    reads = (node for node in subterms(phrase) if isinstance(node, Apply))
    return any(len(read.args) > 1 or any(map(_is_flat, read.args)) for read in reads)


def _is_chain(atom: Term) -> bool:
    """It relates a cell to a neighbour."""
    reads = bound_reads(atom)
    return len(reads) > 1 and len({read.name for read in reads}) == 1 and L.name not in atom.symbols


def _is_fraction(subscript: Term) -> bool:
    return any(isinstance(part, Div) for part in numerator(subscript)[0])


def _is_flat(subscript: Term) -> bool:
    weights = numerator(subscript)[0]
    return len(weights) > 1 and any(isinstance(each, Product) or abs(weight) > 1 for each, weight in weights.items())
