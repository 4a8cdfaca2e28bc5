"""Candidates without a bound variable."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from itertools import chain, combinations, combinations_with_replacement, permutations
from math import gcd

from diffy_svcomp.engines.learning.candidates import Candidate, Guard, comparisons, conditioned, guards
from diffy_svcomp.engines.learning.equations import Relations, relations, vanishing
from diffy_svcomp.engines.learning.kinds import INDEX, reads_cells
from diffy_svcomp.engines.learning.vocabulary import Vocabulary
from diffy_svcomp.ir.build import eq, ge, gt, le, lt, mod, not_
from diffy_svcomp.ir.terms import ZERO, Apply, Product, Term, Var, numerator, product, var
from diffy_svcomp.ir.traversal import subterms
from diffy_svcomp.kernel.properties import at_entry

_SLACK = 2  # the greatest constant in a comparison of two variables
_FLAG_VALUES = 3
_MAX_CONDITIONS, _MAX_NUMBERS, _MAX_FACTORS = 48, 6, 4


class Scalars:
    def __init__(self, words: Vocabulary) -> None:
        self._words, self._table = words, words.table
        self._changing = [term for term in words.scalars if words.changes(term)]

    def basic(self) -> list[Candidate]:
        """Equations and the tightest bounds on indices and flags. Nearly every proof needs some of them."""
        equations = (each for zero in self._relations.zeros for each in self._vanishing(zero))
        return self._valid(chain(equations, self._congruences(), (ge(gap, 0) for gap in self._gaps)))

    def bounds(self) -> list[Candidate]:
        """The program's own conditions, and all other linear bounds."""
        words = self._words
        spelt = [each for each in self._spelt if not reads_cells(each)]
        terms = list(dict.fromkeys((*words.scalars, *words.limits)))
        alike = [(x, y) for x, y in permutations(terms, 2) if words.kinds.of(x) == words.kinds.of(y)]
        moves = [
            (x - var(at_entry(x.name)))
            for x in self._changing
            if isinstance(x, Var) and x.name in words.point.before and x.name in words.point.now
        ]
        gaps = [
            *self._changing,
            *(-x for x in self._changing),
            *(x - y for x, y in alike),
            *moves,
            *(-x for x in moves),
        ]
        gaps += [sign * x + other * y for x, y in combinations(moves, 2) for sign in (1, -1) for other in (1, -1)]
        sums = [x + y for x, y in combinations(words.indices, 2)]
        gaps += [
            sign * (total - z)
            for total in sums
            for z in words.indices
            if z.symbols.isdisjoint(total.symbols)
            for sign in (1, -1)
        ]
        found = []
        for gap in filter(words.changes, gaps):
            if abs(least := min(self._table.column(gap))) <= _SLACK:
                found += [ge(gap, bound) for bound in range(least, max(min(least, 0) - 1, -_SLACK) - 1, -1)]
        return self._valid(chain(spelt, found, self._numeric_bounds(), self._rates(moves), self._polynomials()))

    def of_cells(self) -> list[Candidate]:
        return self._valid(atom for atom in self._atoms if reads_cells(atom))

    def conditional(self) -> list[Candidate]:
        table, words = self._table, self._words
        found = []
        independent = self._relations.independent
        for literals, rows in self.conditions:
            zeros = relations(table, independent, rows).zeros if independent else []
            equations = (each for zero in zeros for each in self._vanishing(zero) if each not in literals)
            found += [
                Candidate(literals, each) for each in equations if words.changes(each) and not rows & ~table.rows(each)
            ]
        differences = [x - y for x, y in combinations(words.indices, 2)] + self._changing
        near = (
            each
            for gap in differences
            for each in (ge(gap, 0), gt(gap, 0), le(gap, 0), lt(gap, 0), ge(gap, -1), le(gap, 1))
        )
        parities = (eq(mod(x, 2), rest) for x in self._changing for rest in (0, 1))
        always = [Guard((), table.everywhere)]
        for atom in dict.fromkeys((*self._atoms, *near, *parities)):
            own = [guard for guard in self.conditions if atom not in guard.literals]
            for literals, _ in conditioned(table, table.rows(atom), always, own):
                if any(map(words.changes, (atom, *literals))):
                    found.append(Candidate(literals, atom, speculative=atom in self._spelt))
        return found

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
        tests += [
            eq(x, var(at_entry(x.name)))
            for x in self._changing
            if isinstance(x, Var) and x.name in words.point.before and x.name in words.point.now
        ]
        pairs = [(x, y) for x, y in combinations(words.indices, 2) if words.changes(x) or words.changes(y)]
        tests += [relation(x, y) for x, y in pairs for relation in (lt, gt, eq)]
        tests += filter(reads_cells, spelt)
        both = guards(self._table, ((each,) for test in tests for each in (test, not_(test))))
        return [guard for guard in both if guard.rows != self._table.everywhere][:_MAX_CONDITIONS]

    @cached_property
    def _relations(self) -> Relations:
        return relations(self._table, self._words.all_scalars) if self._words.all_scalars else Relations([], [])

    @cached_property
    def _gaps(self) -> list[Term]:
        """Terms that are never negative and sometimes 0, of which none is the sum of two others."""
        words, column = self._words, self._table.column
        flags = [x for x in self._changing if len(set(column(x))) <= _FLAG_VALUES and x not in words.indices]
        terms = [ZERO, *words.indices]
        least = {}
        for x, y in (*permutations(terms, 2), *((x, y) for flag in flags for x, y in ((flag, ZERO), (ZERO, flag)))):
            if abs(bound := min(column(x - y))) <= _SLACK:
                least[x, y] = bound
        for (x, y), bound in list(least.items()):
            if any(least.get((x, z), -99) + least.get((z, y), -99) >= bound for z in terms) and (
                words.changes(x) or words.changes(y)
            ):
                del least[x, y]
        return [x - y - bound for (x, y), bound in least.items() if words.changes(x - y)]

    @cached_property
    def _spelt(self) -> dict[Term, None]:
        words = self._words
        claims = (each for phrase in words.phrases.claims for each in words.ground(phrase))
        tests = (each for phrase in words.phrases.tests for test in words.ground(phrase) for each in (test, not_(test)))
        return dict.fromkeys(chain(claims, tests))

    @cached_property
    def _atoms(self) -> list[Term]:
        words = self._words
        kinds = dict.fromkeys(words.kinds.of(term) for term in (*words.cells, *words.scalars))
        pairs = [pair for kind in kinds for pair in combinations(words.values(kind), 2)]
        wanted = [
            (x, y) for x, y in pairs if words.kinds.of(x) != INDEX or isinstance(x, Apply) or isinstance(y, Apply)
        ]
        return list(dict.fromkeys((*self._spelt, *comparisons(wanted))))

    def _congruences(self) -> Iterator[Term]:
        for x in self._changing:
            moved = (
                [x - var(at_entry(x.name))]
                if isinstance(x, Var) and x.name in self._words.point.before and x.name in self._words.point.now
                else []
            )
            for term in (x, *moved):
                first, *others = values = self._table.column(term)
                if (step := gcd(*(value - first for value in others))) > 1 and len(set(values)) > _FLAG_VALUES:
                    yield eq(mod(term, step), first % step)
                    break

    def _numbers(self, term: Term) -> list[int]:
        """Those of its kind, and the ends of the types of that kind's arrays."""
        words = self._words
        kind = words.kinds.of(term)
        arrays = (
            each
            for name, each in words.language.program.variables.items()
            if each.rank and words.kinds.of(var(name)) == kind
        )
        ends = [end for each in arrays for end in (each.low, each.high) if end is not None]
        return sorted({*words.kinds.numbers(kind), *ends}, key=lambda number: (abs(number), number))

    def _numeric_bounds(self) -> Iterator[Term]:
        for x in self._changing:
            values = self._table.column(x)
            near = [number + step for number in self._numbers(x) for step in (0, -1, 1)]
            yield from (le(x, bound) for bound in sorted({n for n in near if n >= max(values)})[:_MAX_NUMBERS])
            yield from (ge(x, -bound) for bound in sorted({-n for n in near if n <= min(values)})[:_MAX_NUMBERS])

    def _rates(self, moves: list[Term]) -> Iterator[Term]:
        """That a total has grown by no more than some number for each step."""
        words = self._words
        counts = [term for term in words.limits if words.changes(term)]
        counts += [sign * move for move in moves if words.kinds.of(move) == INDEX for sign in (1, -1)]
        counts = words.distinct(term for term in counts if min(self._table.column(term)) >= 0)
        for x in words.distinct(x for x in self._changing if any(x.symbols & {name} for name in words.language.totals)):
            numbers = [number + step for number in self._numbers(x) for step in (0, -1)]
            if any(
                isinstance(node, Product)
                for name, added in words.phrases.increments
                if name in x.symbols
                for node in subterms(added)
            ):
                numbers += [first * second for first, second in combinations_with_replacement(numbers, 2)]
            rates = sorted({abs(number) for number in (*numbers, 1, 2) if number})
            for total in words.distinct((x, *(move for move in moves if x.symbols < move.symbols))):
                for count, sign in (
                    (count, sign) for count in counts if not count.symbols & x.symbols for sign in (1, -1)
                ):
                    rows = list(zip(self._table.column(total), self._table.column(count), strict=True))
                    needed = max(
                        sign * value / steps if steps else 0 if sign * value <= 0 else float("inf")
                        for value, steps in rows
                    )
                    enough = [rate for rate in rates if rate >= needed > 0]
                    yield from (le(sign * total, rate * count) for rate in enough[:_MAX_NUMBERS])

    def _polynomials(self) -> Iterator[Term]:
        """A total as a polynomial in the indices."""
        words, independent = self._words, self._relations.independent
        totals = [x for x in independent if words.changes(x) and isinstance(x, Var) and x.name in words.language.totals]
        for total in totals[:_MAX_FACTORS]:
            others = [x for x in independent if x is not total]
            factors = sorted(others, key=lambda x: (words.kinds.of(x) != INDEX, not words.changes(x)))[:_MAX_FACTORS]
            monomials = [product(pair) for pair in combinations_with_replacement(factors, 2)]
            monomials += [x * x * x for x in factors if words.changes(x)]
            zeros = relations(self._table, [*others, *monomials, total], self._table.everywhere).zeros
            yield from (each for zero in zeros if total in numerator(zero)[0] for each in self._vanishing(zero))

    def _vanishing(self, zero: Term) -> Iterator[Term]:
        return vanishing(zero, self._words.language.program, self._words.language.wrapping)

    def _valid(self, formulas: Iterator[Term]) -> list[Candidate]:
        changing = filter(self._words.changes, dict.fromkeys(formulas))
        return [
            Candidate((), each, speculative=True)
            for each in changing
            if self._table.rows(each) == self._table.everywhere
        ]
