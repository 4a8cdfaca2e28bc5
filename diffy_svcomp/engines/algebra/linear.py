"""Conjunctions of linear integer constraints, refuted by Fourier-Motzkin elimination.

Each monomial is an unknown of its own. The test is incomplete: it may miss a contradiction.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from math import gcd

from diffy_svcomp.ir.build import div
from diffy_svcomp.ir.terms import Apply, Const, Div, Mod, Product, Term, numerator

Row = tuple[dict[Term, int], int]  # weights · unknowns + constant
_MAX_ROWS = 120


class System:
    """Rows that are at least 0, and unknowns that equations have eliminated. Never changed once built."""

    __slots__ = ("_extensions", "_ranges", "_rows", "_seen", "_solved")

    def __init__(self, ranges: Mapping[str, tuple[int, int]]) -> None:
        self._ranges = ranges
        self._rows: list[Row] = []
        self._solved: dict[Term, Row] = {}
        self._seen: set[Term] = set()
        self._extensions: dict[Term, System | None] = {}

    def with_nonnegative(self, term: Term) -> System | None:
        """None if that is contradictory."""
        if term not in self._extensions:
            system = self._copy()
            row = system._row(term)
            is_free = _can_grow(row, system._rows)
            system._rows.append(row)
            self._extensions[term] = None if not is_free and _contradictory(system._rows, row[0]) else system
        return self._extensions[term]

    def shows_negative(self, term: Term) -> bool:
        return self.with_nonnegative(term) is None

    def with_zero(self, term: Term) -> System | None:
        system = self._copy()
        weights, constant = system._row(term)
        common = gcd(*weights.values())
        if not common:
            return None if constant else system
        if constant % common:
            return None
        weights, constant = {m: w // common for m, w in weights.items()}, constant // common
        touched = dict(weights)
        pivot = next((m for m, weight in weights.items() if abs(weight) == 1), None)
        if pivot is None:
            system._rows += [(weights, constant), ({m: -w for m, w in weights.items()}, -constant)]
        else:
            sign = -weights.pop(pivot)
            value = {m: sign * w for m, w in weights.items()}, sign * constant
            for row in system._rows:
                if pivot in row[0]:
                    touched |= row[0]
            system._rows = [_eliminate(row, pivot, value) for row in system._rows]
            system._solved = {m: _eliminate(row, pivot, value) for m, row in system._solved.items()} | {pivot: value}
        return None if _contradictory(system._rows, touched) else system

    def _copy(self) -> System:
        copy = System(self._ranges)
        copy._rows, copy._solved, copy._seen = self._rows.copy(), self._solved, self._seen.copy()
        return copy

    def _row(self, term: Term) -> Row:
        """The term over the remaining unknowns. What is known of a new unknown joins the rows."""
        monomials, constant, _ = numerator(term)
        row = monomials, constant
        for monomial in list(monomials):
            if isinstance(monomial, Mod) and isinstance(monomial.divisor, Const):
                remainder = monomial.dividend - monomial.divisor * div(monomial.dividend, monomial.divisor)
                if numerator(remainder)[2] == 1:
                    row = _eliminate(row, monomial, self._row(remainder))
                    continue
            if monomial not in self._seen:
                self._seen.add(monomial)
                for bound in self._bounds(monomial):
                    implied = self._row(bound)
                    self._rows.append(implied)
            if monomial in self._solved:
                row = _eliminate(row, monomial, self._solved[monomial])
        return row

    def _bounds(self, unknown: Term) -> Iterable[Term]:
        match unknown:
            case Apply(name) if name in self._ranges:
                low, high = self._ranges[name]
                return unknown - low, high - unknown
            case Div(dividend, Const(divisor)):
                remainder = dividend - divisor * unknown
                return remainder, divisor - 1 - remainder
            case Product((first, second)) if first is second:
                return unknown - first, unknown + first
        return ()


def _eliminate(row: Row, unknown: Term, value: Row) -> Row:
    weight = row[0].get(unknown)
    if weight is None:
        return row
    weights = row[0].copy()
    del weights[unknown]
    return _add(weights, row[1], value, weight)


def _add(weights: dict[Term, int], constant: int, other: Row, scale: int) -> Row:
    for unknown, weight in other[0].items():
        total = weights.get(unknown, 0) + scale * weight
        if total:
            weights[unknown] = total
        else:
            del weights[unknown]
    return weights, constant + scale * other[1]


def _can_grow(row: Row, others: list[Row]) -> bool:
    """One of its unknowns can make it as large as need be, since that harms no other row."""
    for unknown, weight in row[0].items():
        for weights, _ in others:
            if weights.get(unknown, 0) * weight < 0:
                break
        else:
            return True
    return False


def _contradictory(rows: list[Row], changed: Iterable[Term]) -> bool:
    rows = _connected(rows, set(changed))
    while rows:
        tightest: dict[frozenset[tuple[Term, int]], Row] = {}
        above: dict[Term, int] = {}
        below: dict[Term, int] = {}
        for weights, constant in rows:
            if not weights:
                if constant < 0:
                    return True
                continue
            common = gcd(*weights.values())
            row = (
                (weights, constant)
                if common == 1
                else ({m: w // common for m, w in weights.items()}, constant // common)
            )
            direction = frozenset(row[0].items())
            old = tightest.get(direction)
            if old is None:
                for unknown, weight in weights.items():
                    side = above if weight > 0 else below
                    side[unknown] = side.get(unknown, 0) + 1
            if old is None or row[1] < old[1]:
                tightest[direction] = row
        bounded = {unknown: count * below[unknown] for unknown, count in above.items() if unknown in below}
        if not bounded or len(tightest) > _MAX_ROWS:
            return False
        kept = [row for row in tightest.values() if row[0].keys() <= bounded.keys()]
        for weights, _ in kept:
            for unknown, weight in weights.items():
                if abs(weight) > 1:  # eliminating it would lose what rounding can tell, so it waits
                    bounded[unknown] += _MAX_ROWS
        rows = _project(kept, min(bounded, key=bounded.__getitem__))
    return False


def _connected(rows: list[Row], unknowns: set[Term]) -> list[Row]:
    chosen = [row for row in rows if not row[0]]
    while True:
        rest = []
        for row in rows:
            if unknowns.isdisjoint(row[0]):
                rest.append(row)
            else:
                unknowns.update(row[0])
                chosen.append(row)
        if len(rest) == len(rows):
            return chosen
        rows = rest


def _project(rows: list[Row], unknown: Term) -> list[Row]:
    result, lower, upper = [], [], []
    for row in rows:
        weight = row[0].get(unknown, 0)
        if weight > 0:
            lower.append(row)
        elif weight < 0:
            upper.append(row)
        else:
            result.append(row)
    for weights, constant in lower:
        for other in upper:
            scale = -other[0][unknown]
            result.append(_add({m: w * scale for m, w in weights.items()}, constant * scale, other, weights[unknown]))
    return result
