"""Candidates without a bound variable."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cached_property, partial
from itertools import chain, combinations, islice, permutations, product
from math import gcd

from diffy_svcomp.engines.learning import totals
from diffy_svcomp.engines.learning.candidates import Family, Guard, Ranges, comparisons, guards
from diffy_svcomp.engines.learning.equations import Relations, relations
from diffy_svcomp.engines.learning.kinds import INDEX
from diffy_svcomp.engines.learning.vocabulary import Vocabulary
from diffy_svcomp.ir.build import and_, conjuncts, eq, ge, gt, le, lt, mod, not_
from diffy_svcomp.ir.terms import TRUE, ZERO, Apply, Ge, Term, numerator
from diffy_svcomp.ir.traversal import reads_cells

_SLACK = 2  # the greatest constant in a comparison of two variables
_FLAG_VALUES = 3
_MAX_CONDITIONS, _MAX_NUMBERS = 48, 6
_SIGNS = (1, -1)


class Scalars:
    def __init__(self, words: Vocabulary) -> None:
        self._words, self._table = words, words.table
        self._changing = [term for term in words.scalars if words.changes(term)]

    def basic(self) -> list[Term]:
        """Equations and the tightest bounds on indices and flags. Nearly every proof needs some of them."""
        equations = (each for zero in self._relations.zeros for each in self._words.vanishing(zero))
        found = self._valid(chain(equations, self._congruences(), (ge(gap, 0) for gap in self._gaps)))
        return [each for each in found if not self._words.point.outputs.isdisjoint(each.symbols)]

    def bounds(self) -> list[Term]:
        """The program's own conditions, and all other bounds."""
        words, moves = self._words, list(self._words.moves.values())
        # A limit's own constant would add to the slack, and a bound that wide holds only because runs are small.
        limits = (each - numerator(each)[1] if each.symbols else each for each in words.limits)
        terms = list(dict.fromkeys((*words.scalars, *limits)))
        gaps = [sign * x for x in (*self._changing, *moves) for sign in _SIGNS]
        gaps += [x - y for x, y in permutations(terms, 2) if words.kinds.of(x) == words.kinds.of(y)]
        triples = ((x, y, z) for x, y in combinations(words.indices, 2) for z in words.indices if z not in (x, y))
        gaps += [sign * (x + y - z) for x, y, z in triples if any(map(words.changes, (x, y, z))) for sign in _SIGNS]
        found = [each for each in self._spelt if not reads_cells(each)]
        slack = 1 if words.point.confined else _SLACK  # a part of a small array is smaller still
        for gap in filter(words.changes, gaps):
            if abs(least := min(self._table.column(gap))) <= slack:
                found += [ge(gap, bound) for bound in range(least, max(min(least, 0) - 1, -slack) - 1, -1)]
        polynomials = totals.polynomials(words, self._relations.independent)
        return self._valid(chain(found, self._numeric_bounds(), totals.rates(words), polynomials))

    def of_cells(self) -> list[Term]:
        return self._valid(filter(reads_cells, self._atoms))

    def conditional(self) -> list[Family]:
        table, words, independent = self._table, self._words, self._relations.independent
        equations: dict[Term, None] = {}
        for _, rows in self.conditions if independent else ():
            zeros = relations(table, independent, rows).zeros
            equations.update({each: None for zero in zeros if words.changes(zero) for each in words.vanishing(zero)})
        gaps = [x - y for x, y in combinations(words.indices, 2) if words.changes(x - y)] + self._changing
        near = (ge(sign * gap, least) for least in (0, 1, -1) for gap in gaps for sign in _SIGNS)
        always = Ranges(table, [[Guard((), table.everywhere)]])

        def cases(atom: Term) -> list[tuple[Term, ...]]:
            valid = always.conditioned(
                table.rows(atom), (each for each in self.conditions if atom not in each.literals)
            )
            return [each.literals for each in valid if any(map(words.changes, (atom, *each.literals)))]

        atoms = dict.fromkeys((*self._spelt, *equations, *self._atoms, *near))
        return [Family(atom, 0, partial(cases, atom), speculative=atom in self._spelt) for atom in atoms]

    @cached_property
    def conditions(self) -> list[Guard]:
        """The cases into which an invariant may fall, the likelier ones first."""
        words, tests = self._words, list[Term]()
        for term in self._changing:
            values = sorted(set(self._table.column(term)))
            if len(values) <= _FLAG_VALUES:
                tests += [eq(term, value) for value in values]
            elif values[0] in words.kinds.numbers(words.kinds.of(term)):
                tests.append(eq(term, values[0]))
        spelt = [each for phrase in words.phrases.tests for each in words.ground(phrase)]
        tests += sorted((each for each in spelt if not reads_cells(each)), key=lambda each: not words.changes(each))
        tests += [le(gap, 0) for gap in self._gaps]
        tests += [eq(move, 0) for move in words.moves.values()]
        races = (x + sign * y for x, y in combinations(words.moves.values(), 2) for sign in _SIGNS)
        tests += [eq(race, 0) for race in races if 0 in (min(self._table.column(race)), max(self._table.column(race)))]
        pairs = [(x, y) for x, y in combinations(words.indices, 2) if words.changes(x) or words.changes(y)]
        tests += [relation(x, y) for x, y in pairs for relation in (lt, gt, eq)]
        tests += (each for each in spelt if reads_cells(each) and words.concerns(each))
        both = guards(self._table, ((each,) for test in tests for each in (test, not_(test))))
        # What is said only of the last visit puts off the goal by one iteration, and no further.
        counting = [
            each for each in conjuncts(words.point.condition or TRUE) if isinstance(each, Ge) and not reads_cells(each)
        ]
        going_on = self._table.rows(and_(*counting))
        wanted = (guard for guard in both if guard.rows != self._table.everywhere and guard.rows & going_on)
        return list(islice(wanted, _MAX_CONDITIONS))

    @cached_property
    def _relations(self) -> Relations:
        return relations(self._table, self._words.all_scalars)

    @cached_property
    def _gaps(self) -> list[Term]:
        """Terms that are never negative and sometimes 0, of which none is the sum of two others."""
        words, column = self._words, self._table.column
        flags = [x for x in self._changing if len(set(column(x))) <= _FLAG_VALUES and x not in words.indices]
        terms = [ZERO, *words.indices]
        pairs = (*permutations(terms, 2), *(pair for flag in flags for pair in ((flag, ZERO), (ZERO, flag))))
        least = {(x, y): bound for x, y in pairs if abs(bound := min(column(x - y))) <= _SLACK}
        for (x, y), bound in list(least.items()):
            ways = (least[x, z] + least[z, y] for z in terms if (x, z) in least and (z, y) in least)
            if words.changes(x - y) and any(way >= bound for way in ways):
                del least[x, y]
        return [x - y - bound for (x, y), bound in least.items() if words.changes(x - y)]

    @cached_property
    def _spelt(self) -> dict[Term, None]:
        words = self._words
        claims = (each for phrase in words.phrases.claims + words.phrases.stores for each in words.ground(phrase))
        tests = (each for phrase in words.phrases.tests for test in words.ground(phrase) for each in (test, not_(test)))
        return dict.fromkeys(each for each in chain(claims, tests) if not reads_cells(each) or words.concerns(each))

    @cached_property
    def _atoms(self) -> list[Term]:
        words = self._words
        kinds = dict.fromkeys(words.kinds.of(term) for term in (*words.cells, *words.scalars))
        pairs = [(x, y) for kind in kinds for x, y in combinations(words.values(kind), 2)]
        data = [(x, y) for x, y in pairs if words.kinds.of(x) != INDEX or isinstance(x, Apply) or isinstance(y, Apply)]
        wanted = [(x, y) for x, y in data if words.concerns(x) or words.concerns(y)]
        return list(dict.fromkeys((*self._spelt, *comparisons(wanted))))

    def _congruences(self) -> Iterator[Term]:
        rings = self._words.rings
        for (head, size), tail, fill in product(rings.items(), rings, self._words.fills):
            yield from (eq(tail, mod(head + fill, size)), le(fill, size), ge(fill, 0))
        for x in self._changing:
            for term in filter(None, (x, self._words.moves.get(x))):
                first, *others = values = self._table.column(term)
                if (step := gcd(*(value - first for value in others))) > 1 and len(set(values)) > _FLAG_VALUES:
                    yield eq(mod(term, step), first % step)
                    break

    def _numeric_bounds(self) -> Iterator[Term]:
        for x in self._changing:
            least, most = min(self._table.column(x)), max(self._table.column(x))
            near = sorted({number + step for number in self._words.numbers(x) for step in (0, -1, 1)})
            yield from [le(x, bound) for bound in near if bound >= most][:_MAX_NUMBERS]
            yield from [ge(x, bound) for bound in reversed(near) if bound <= least][:_MAX_NUMBERS]

    def _valid(self, formulas: Iterable[Term]) -> list[Term]:
        changing = filter(self._words.changes, dict.fromkeys(formulas))
        return [each for each in changing if self._table.rows(each) == self._table.everywhere]
