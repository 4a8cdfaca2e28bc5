"""Closed forms of first-order recurrences x(u + 1) = step(x(u), u).

An array is one such recurrence, with the cell's index as a parameter.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from diffy_svcomp.engines.algebra.context import Context, TooHard, atoms, deciding
from diffy_svcomp.engines.algebra.sums import at, reduction, summation
from diffy_svcomp.ir.build import (
    and_,
    bitwise,
    conjuncts,
    div,
    eq,
    ge,
    indicator,
    ite,
    le,
    lt,
    maximum,
    mod,
    not_,
    or_,
    within,
)
from diffy_svcomp.ir.terms import (
    FALSE,
    TRUE,
    ZERO,
    Bitwise,
    Const,
    Eq,
    Fold,
    Ge,
    Ite,
    Mod,
    Op,
    Term,
    Var,
    linear_in,
    numerator,
    var,
)
from diffy_svcomp.ir.traversal import fold, fresh_variable, subterms

_TIMES = var("^times")


class Span(NamedTuple):
    """The iterations in [low, high), where low <= high, and the value before them."""

    low: Term
    high: Term
    start: Term


class Recurrence:
    """A step is a term in `value`, the value before it, and `index`, the number of its iteration."""

    def __init__(self, value: Var, index: Var) -> None:
        self.value, self.index = value, index

    def solve(self, step: Term, span: Span, context: Context) -> Term:
        """The value after the span. Raises TooHard if no rule applies."""
        low, high, start = span
        inside = None if step is self.value else context.given(within(low, self.index, high))
        if inside is None or (step := inside.simplify(step)) is self.value:
            return start
        if self.value.name not in step.symbols or context.holds(le(high, low + 1)):
            last = at(at(step, self.index, high - 1), self.value, start)
            return _unless_empty(last, span, context)
        if inside.simplify(at(step, self.value, start)) is start:
            return start
        # The kernel reasons about these over any body, so splitting the span would only multiply cases.
        for whole in (self._extremum, self._bitwise):
            if (result := whole(step, span, inside)) is not None:
                return _unless_empty(result, span, context)
        if (atom := self._control_atom(step)) is not None:
            return self._piecewise(step, atom, span, context)
        if (growth := increment(step, self.value)) is not None and self.value.name not in growth.symbols:
            return context.simplify(start + summation(growth, self.index, low, high, context))
        for rule in (self._modular, self._parity, self._last_write, self._cycle):
            if (result := rule(step, span, inside)) is not None:
                return _unless_empty(result, span, context)
        return self._two_phases(step, span, context)

    def _control_atom(self, step: Term) -> Term | None:
        """A comparison that fixes one iteration, else one that never changes, else a threshold."""
        changing = {self.value.name, self.index.name}
        conditions = [node.condition for node in subterms(step, mentioning=changing) if isinstance(node, Ite)]
        ranked: dict[Term, int] = {}
        for atom in (atom for condition in conditions for atom in atoms(condition)):
            if changing.isdisjoint(atom.symbols):
                ranked[atom] = 1
            elif self.value.name not in atom.symbols and linear_in(atom.operand, self.index):
                ranked[atom] = 0 if isinstance(atom, Eq) else 2
        return min(ranked, key=ranked.__getitem__, default=None)

    def _piecewise(self, step: Term, atom: Term, span: Span, context: Context) -> Term:
        holding, failing = (deciding(step, atom, value) for value in (TRUE, FALSE))
        line = linear_in(atom.args[0], self.index)
        if line is None:
            return context.branch(atom, lambda c: self.solve(holding, span, c), lambda c: self.solve(failing, span, c))
        weight, rest = line
        if isinstance(atom, Eq):
            return self._around(*_root(weight, rest), holding, failing, span, context)
        if weight > 0:
            return self._across(-div(rest, weight), failing, holding, span, context)
        return self._across(div(rest, -weight) + 1, holding, failing, span, context)

    def _around(self, point: Term, exists: Term, special: Term, usual: Term, span: Span, context: Context) -> Term:
        """One iteration, if it exists, takes the special step."""
        low, high, start = span
        reached = and_(exists, within(low, point, high))

        def through(inner: Context) -> Term:
            there = at(special, self.index, point)
            if self.value.name in there.symbols:
                there = at(there, self.value, self.solve(usual, Span(low, point, start), inner))
            return self.solve(usual, Span(point + 1, high, inner.simplify(there)), inner)

        return context.branch(reached, through, lambda inner: self.solve(usual, span, inner))

    def _across(self, threshold: Term, before: Term, after: Term, span: Span, context: Context) -> Term:
        """The step changes at the threshold."""
        low, high, start = span

        def both(inner: Context) -> Term:
            middle = self.solve(before, Span(low, threshold, start), inner)
            return self.solve(after, Span(threshold, high, middle), inner)

        return context.branch(
            le(high, threshold),
            lambda early: self.solve(before, span, early),
            lambda late: late.branch(le(threshold, low), lambda inner: self.solve(after, span, inner), both),
        )

    def _two_phases(self, step: Term, span: Span, context: Context) -> Term:
        """The value is compared with a bound that it crosses at most once, as a counter that saturates is."""
        tests = (atom for atom in atoms(step) if isinstance(atom, Ge) and linear_in(atom.operand, self.value))
        test = next((atom for atom in tests if self.index.name not in atom.symbols), None)
        if test is None:
            raise TooHard

        def starting_with(literal: Term, inner: Context) -> Term:
            first, second = (deciding(step, literal, value) for value in (TRUE, FALSE))
            now = fresh_variable(span.high.symbols | span.low.symbols | span.start.symbols)
            running = inner.given(le(span.low, now)) or inner
            lasting = running.simplify(at(literal, self.value, self.solve(first, span._replace(high=now), running)))
            if lasting is TRUE:
                return self.solve(first, span, inner)
            line = linear_in(lasting.operand, now) if isinstance(lasting, Ge) else None
            if line is None or line[0] > 0 or inner.given(not_(literal), at(literal, self.value, second)):
                raise TooHard
            return self._across(div(line[1], -line[0]) + 1, first, second, span, inner)

        at_start = at(test, self.value, span.start)
        return context.branch(at_start, lambda yes: starting_with(test, yes), lambda no: starting_with(not_(test), no))

    def _modular(self, step: Term, span: Span, inside: Context) -> Term | None:
        """A sum that wraps around."""
        wrapped = unwrapped(step, self.value)
        if wrapped is None:
            return None
        plain, modulus, least = wrapped
        growth = increment(plain, self.value)
        if growth is None or self.value.name in growth.symbols:
            return None
        return mod(span.start + summation(growth, self.index, span.low, span.high, inside) - least, modulus) + least

    def _last_write(self, step: Term, span: Span, inside: Context) -> Term | None:
        """Some iterations overwrite the value and the others keep it: the last of the former counts."""
        writes: dict[Term, Term] = {}  # when each value is written
        for path, leaf in self._leaves(step, TRUE):
            if leaf is not self.value:
                writes[leaf] = or_(writes.get(leaf, FALSE), path)
        if len(writes) == 1 and self.index.name not in next(iter(writes)).symbols:
            # A flag: only the first write matters, and until then the value is still the first one.
            writes = {leaf: at(when, self.value, span.start) for leaf, when in writes.items()}
        if any(self.value.name in term.symbols for write in writes.items() for term in write):
            return None
        folds = (node for node in subterms(*writes.values()) if isinstance(node, Fold))
        if any(self.index.name in node.args[1].symbols for node in folds):
            return None  # a condition on a running total or maximum: the kernel could not reason about it
        lasts = {leaf: self._last(inside.canonical(when), span) for leaf, when in writes.items()}
        result = span.start
        for leaf, last in lasts.items():
            latest = and_(ge(last, span.low), *(lt(other, last) for other in lasts.values() if other is not last))
            result = ite(latest, at(leaf, self.index, last), result)
        return result

    def _cycle(self, step: Term, span: Span, inside: Context) -> Term | None:
        """Some iterations apply one function to the value, and it comes back to where it was."""
        from diffy_svcomp.engines.algebra.orbits import orbit

        uses: dict[Term, Term] = {}  # when each function is applied
        for path, leaf in self._leaves(step, TRUE, whole_tests=True):
            if leaf is not self.value:
                uses[leaf] = or_(uses.get(leaf, FALSE), path)
        if len(uses) != 1 or self.index.name in (function := next(iter(uses))).symbols:
            return None
        result = orbit(function, self.value, span.start, _TIMES, inside)
        if result is None:
            return None
        return at(result, _TIMES, summation(indicator(uses[function]), self.index, span.low, span.high, inside))

    def _last(self, condition: Term, span: Span) -> Term:
        """The last iteration that meets the condition, or the one before the span."""
        varying = and_(*(part for part in conjuncts(condition) if self.index.name in part.symbols))
        fixed = and_(*(part for part in conjuncts(condition) if self.index.name not in part.symbols))
        none = span.low - 1
        return ite(fixed, fold(Op.MAX, self.index, span.low, span.high, ite(varying, self.index, none)), none)

    def _extremum(self, step: Term, span: Span, inside: Context) -> Term | None:
        for _, candidate in self._leaves(step, TRUE):
            if self.value.name not in candidate.symbols and _compares(step, self.value):
                for sign in (1, -1):
                    if inside.holds(eq(step, sign * maximum(sign * self.value, sign * candidate))):
                        best = reduction(Op.MAX, sign * candidate, self.index, span.low, span.high)
                        return ite(ge(sign * span.start, best), span.start, sign * best)
        return None

    def _bitwise(self, step: Term, span: Span, _: Context) -> Term | None:
        for op in (Op.AND, Op.OR):
            if operand := self._operand(step, op):
                return bitwise(op, (span.start, reduction(op, operand, self.index, span.low, span.high)))
        return None

    def _parity(self, step: Term, span: Span, _: Context) -> Term | None:
        operand = self._operand(step, Op.XOR)
        return operand and bitwise(Op.XOR, (span.start, reduction(Op.XOR, operand, self.index, span.low, span.high)))

    def _operand(self, step: Term, op: Op) -> Term | None:
        """g, where the step is `value op g`."""
        if not isinstance(step, Bitwise) or step.op is not op or self.value not in step.args:
            return None
        operand = bitwise(op, (arg for arg in step.args if arg is not self.value))
        return None if self.value.name in operand.symbols else operand

    def _leaves(self, step: Term, path: Term, *, whole_tests: bool = False) -> Iterator[tuple[Term, Term]]:
        """Each result with its condition. With `whole_tests`, a choice that reads the value is one result."""
        is_choice = isinstance(step, Ite) and self.value.name in step.symbols
        if is_choice and not (whole_tests and self.value.name in step.args[0].symbols):
            condition, then, otherwise = step.args
            yield from self._leaves(then, and_(path, condition), whole_tests=whole_tests)
            yield from self._leaves(otherwise, and_(path, not_(condition)), whole_tests=whole_tests)
        else:
            yield path, step


def _compares(step: Term, value: Var) -> bool:
    return isinstance(step, Ite) and any(value.name in atom.symbols for atom in atoms(step))


def _root(weight: int, rest: Term) -> tuple[Term, Term]:
    """The u with weight · u + rest == 0, and when it exists. The cells of one tile share their quotient."""
    multiple, stride = (-rest, weight) if weight > 0 else (rest, -weight)
    offset = numerator(multiple)[1]
    base, residue = multiple - offset, -offset % stride
    return div(base, stride) + (offset + residue) // stride, eq(mod(base, stride), residue)


def _unless_empty(result: Term, span: Span, context: Context) -> Term:
    return context.simplify(ite(lt(span.low, span.high), result, span.start))


def increment(step: Term, value: Var) -> Term | None:
    """step - value, if every branch of the step adds something to the value. Conditions may still read it."""
    if step is value:
        return ZERO
    if isinstance(step, Ite):
        then, otherwise = increment(step.then, value), increment(step.otherwise, value)
        return then and otherwise and ite(step.condition, then, otherwise)
    monomials, _, denominator = numerator(step)
    carriers = [
        m for m, weight in monomials.items() if m is not step and weight == denominator and value.name in m.symbols
    ]
    for carrier in sorted(carriers, key=lambda m: m is not value):
        if (inner := increment(carrier, value)) is not None:
            return step - carrier + inner
    return None


def unwrapped(step: Term, value: Var) -> tuple[Term, int, int] | None:
    """A step whose branches wrap into one range: without the wrapping, and the range's size and least value."""
    ranges: dict[tuple[int, int], None] = {}

    @cache
    def strip(node: Term) -> Term:
        if isinstance(node, Ite):
            return ite(node.condition, strip(node.then), strip(node.otherwise))
        monomials, least, _ = numerator(node)
        match list(monomials.items()):
            case [(Mod(dividend, Const(modulus)), 1)] if value.name in dividend.symbols:
                ranges[modulus, least] = None
                plain, constant, _ = numerator(dividend + least)
                # The normal form writes x - 1 as x + (modulus - 1).
                return dividend + least - (modulus if plain and constant > modulus // 2 else 0)
        return node

    plain = strip(step)
    return (plain, *next(iter(ranges))) if len(ranges) == 1 else None
