"""Bounds on what depends on data. For a scalar, sum the largest and the smallest increment."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import reduce

from diffy_svcomp.engines.algebra.context import Context, TooHard, atoms
from diffy_svcomp.engines.algebra.recurrences import unwrapped
from diffy_svcomp.engines.summaries.equations import Equations
from diffy_svcomp.engines.summaries.twins import drifts, stores
from diffy_svcomp.engines.summaries.unknowns import Unknown
from diffy_svcomp.ir.build import conjuncts, div, ge, maximum
from diffy_svcomp.ir.terms import (
    ZERO,
    Apply,
    Fold,
    Ge,
    Op,
    Term,
    TermTooLarge,
    Var,
    const,
    numerator,
    var,
    weighted_sum,
)
from diffy_svcomp.ir.traversal import cell, substitute, subterms
from diffy_svcomp.kernel.certificates import Fact
from diffy_svcomp.kernel.instances import instances_at

_MAX_DEPTH = 3
_MAX_ARRAYS = 3


def cell_bounds(equations: Equations, unknowns: Iterable[Unknown], count: Var) -> Iterator[Fact]:
    """Of arrays that are updated at indices which inputs choose: cells, or pairs of them, that move only one way."""

    def is_scattered(array: Unknown) -> bool:
        value = equations.values.get(array.symbol.name, ZERO)
        is_open = array.symbol.name in equations.opaque or any(_is_sum(node) for node in subterms(value))
        places = (index for place in stores(array) for index in place) if is_open else ()
        return any(isinstance(node, Apply) and count in node.args for node in subterms(*places))

    arrays = [unknown for unknown in unknowns if unknown.symbol.args and is_scattered(unknown)][:_MAX_ARRAYS]
    others = {name: value for name, value in equations.values.items() if all(name != a.symbol.name for a in arrays)}
    arrays = [array._replace(step=substitute(array.step, others)) for array in arrays]
    equations.head.effort.start_job()
    for drift in drifts(arrays, equations.is_steady, equations.running):
        index = tuple(var(f"?{name[1:]}") for name in sorted(drift.symbols) if name[0] == "#")
        yield Fact(index, ge(cell(equations.current(drift), index), 0))


def _is_sum(node: Term) -> bool:
    return isinstance(node, Fold) and node.op is Op.SUM


class Envelope:
    """Bounds in which nothing `is_open`, save the scalar that is being bounded."""

    def __init__(
        self,
        equations: Equations,
        known: Sequence[Fact],
        ranges: Mapping[str, tuple[int, int]],
        is_open: Callable[[Term], bool],
    ) -> None:
        self._equations, self._known, self._ranges, self._is_open = equations, known, ranges, is_open

    def facts(self, scalar: Unknown) -> Iterator[Fact]:
        symbol, start, step, _ = scalar
        if not isinstance(symbol, Var) or symbol.name not in self._equations.values:  # a difference stands for it
            return
        others = {name: value for name, value in self._equations.values.items() if name != symbol.name}
        step = substitute((unwrapped(step, symbol) or (step,))[0], others)
        known = [Fact(fact.variables, substitute(fact.body, others)) for fact in self._known]
        for sign in (1, -1):
            with suppress(TooHard, TermTooLarge):
                self._equations.head.effort.start_job()
                growth = self._upper(sign * (step - symbol), self._equations.running, known, symbol, 0)
                if symbol.name not in growth.symbols:
                    bound = self._equations.closed_form(symbol + sign * growth, symbol, start)
                    yield Fact((), ge(sign * bound, sign * self._equations.values[symbol.name]))

    def _upper(self, term: Term, context: Context, known: Sequence[Fact], scalar: Var, depth: int) -> Term:
        def is_data(node: Term) -> bool:
            return scalar.name in node.symbols or self._is_open(node)

        def control_atom(rest: Term) -> Term | None:
            return next((atom for atom in atoms(rest) if not is_data(atom)), None) if is_data(rest) else None

        def over_data(inner: Context, rest: Term) -> Term:
            if not is_data(rest):
                return rest
            bounds = [self._polynomial(value, case, known, scalar, depth) for _, case, value in inner.cases(rest)]
            return reduce(lambda left, right: inner.simplify(maximum(left, right)), bounds or [const(0)])

        return context.split(term, control_atom, over_data)

    def _polynomial(self, term: Term, context: Context, known: Sequence[Fact], scalar: Var, depth: int) -> Term:
        monomials, constant, denominator = numerator(term)
        if denominator > 1 and self._is_open(term):
            raise TooHard
        for monomial, weight in monomials.items():
            if self._is_open(monomial):
                sign = 1 if weight > 0 else -1
                for bound in self._limits(sign * monomial, monomial, context, known) if depth < _MAX_DEPTH else ():
                    with suppress(TooHard):
                        replaced = term + abs(weight) * bound - weight * monomial
                        return self._upper(replaced, context, known, scalar, depth + 1)
                raise TooHard
        return weighted_sum(monomials.items(), constant, denominator)

    def _limits(self, signed: Term, monomial: Term, context: Context, known: Sequence[Fact]) -> Iterator[Term]:
        """Upper bounds of a monomial or its negation, the most specific first."""
        upward = signed is monomial
        stated = [part for fact in instances_at(known, monomial) for part in _consequences(fact, context)]
        for literal in reversed([*context.literals, *stated]):
            if isinstance(literal, Ge):
                weight = numerator(literal.operand)[0].get(monomial, 0)
                if weight and (weight < 0) == upward:
                    yield div(literal.operand - weight * monomial, abs(weight))
        if isinstance(monomial, Apply) and monomial.name in self._ranges:
            low, high = self._ranges[monomial.name]
            yield const(high if upward else -low)


def _consequences(fact: Term, context: Context) -> tuple[Term, ...]:
    return (fact,) if isinstance(fact, Ge) else conjuncts(context.simplify(fact))
