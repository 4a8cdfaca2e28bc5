"""The interval of each integer subterm in all the models of a formula, from the formula's own conjuncts."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from functools import reduce

from diffy_svcomp.ir import ieee, intervals
from diffy_svcomp.ir.build import conjuncts
from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.ir.intervals import ANYTHING, NATURAL, Interval, exactly
from diffy_svcomp.ir.terms import (
    Apply,
    Bitwise,
    Const,
    Div,
    Eq,
    Fold,
    Ge,
    Ieee,
    Ite,
    Mod,
    Product,
    Sum,
    Term,
    Var,
    numerator,
)
from diffy_svcomp.smt.dag import bottom_up

UNKNOWNS = (Var, Apply, Fold, Ieee)
_ROUNDS = 4  # enough for 0 <= k < count < n <= 1000 in any order


class Bounds:
    def __init__(self, formula: Term, deadline: Deadline) -> None:
        self._deadline = deadline
        self._unknowns: dict[Term, Interval] = {}
        self._done: dict[Term, Interval] = {}
        comparisons = [part for part in conjuncts(formula) if isinstance(part, Ge | Eq)]
        comparisons.sort(key=lambda comparison: len(numerator(comparison.operand)[0]))
        for _ in range(_ROUNDS):
            before = dict(self._unknowns)
            for comparison in comparisons:
                self._learn(comparison)
            self._done.clear()
            if self._unknowns == before:
                break

    def __getitem__(self, term: Term) -> Interval:
        if isinstance(term, UNKNOWNS):
            return self._interval(term, ())
        return bottom_up(term, _integer_operands, self._interval, self._done, self._deadline)

    def of_sum(self, weighted: Iterable[tuple[Term, int]], constant: int) -> Interval:
        return reduce(Interval.plus, (self[part].scaled(weight) for part, weight in weighted), exactly(constant))

    def _learn(self, comparison: Ge | Eq) -> None:
        weights, constant, _ = numerator(comparison.operand)
        total = NATURAL if isinstance(comparison, Ge) else exactly(0)
        for unknown in [monomial for monomial in weights if isinstance(monomial, UNKNOWNS)]:
            rest = self.of_sum(_without(weights, unknown), constant)
            narrower = self[unknown].meet(total.plus(rest.scaled(-1)).unscaled(weights[unknown]))
            if not narrower.is_empty:  # else there is no model, and any interval will do
                self._unknowns[unknown] = narrower

    def _interval(self, node: Term, operands: Sequence[Interval]) -> Interval:
        match node:
            case Const():
                return exactly(node.value)
            case Sum():
                parts = map(Interval.scaled, operands, node.coefficients)
                return reduce(Interval.plus, parts, exactly(node.constant)).floor_divided(node.denominator)
            case Product():
                return reduce(Interval.times, operands)
            case Div():
                return intervals.quotient(*operands)
            case Mod():
                return intervals.remainder(*operands)
            case Bitwise():
                return intervals.bitwise(node.op, operands)
            case Ite():
                return operands[0].join(operands[1])
        return self._unknowns.get(node, Interval(*ieee.bounds(node.operation)) if isinstance(node, Ieee) else ANYTHING)


def _integer_operands(node: Term) -> Sequence[Term]:
    return () if isinstance(node, UNKNOWNS) else node.args[1:] if isinstance(node, Ite) else node.args


def _without(weights: Mapping[Term, int], monomial: Term) -> Iterable[tuple[Term, int]]:
    return ((other, weight) for other, weight in weights.items() if other is not monomial)
