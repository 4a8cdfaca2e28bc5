"""What holds at one point of a program, in every run that gets there. Forgetting is always sound."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from collections.abc import Set as AbstractSet
from functools import reduce
from itertools import compress
from math import gcd, inf
from operator import is_not
from typing import NamedTuple, TypeVar

from diffy_svcomp.ir import ieee, intervals
from diffy_svcomp.ir.build import eq, not_
from diffy_svcomp.ir.intervals import ANYTHING, NATURAL, Interval, exactly
from diffy_svcomp.ir.program import Variable
from diffy_svcomp.ir.terms import (
    FALSE,
    And,
    Apply,
    Bitwise,
    Const,
    Div,
    Eq,
    Ge,
    Ieee,
    Ite,
    Mod,
    Not,
    Product,
    Sum,
    Term,
    TermTooLarge,
    Var,
    apply,
    numerator,
    var,
    weighted_sum,
)
from diffy_svcomp.ir.traversal import reads_cells, substitute

_MAX_ENTRIES = 48  # of relations, and of definitions: each assignment looks through them all
_K = TypeVar("_K")
_V = TypeVar("_V")


class Form(NamedTuple):
    """A sum without a constant or a common factor, whose first weight is positive."""

    monomials: tuple[Term, ...]
    weights: tuple[int, ...]
    symbols: frozenset[str]

    @property
    def term(self) -> Term:
        return weighted_sum(zip(self.monomials, self.weights, strict=True))

    @property
    def is_linear(self) -> bool:
        return all(isinstance(monomial, Var) for monomial in self.monomials)

    def slope(self, name: str) -> int | None:
        """How much the sum grows with the variable, if it does so evenly."""
        parts = [(m, weight) for m, weight in zip(self.monomials, self.weights, strict=True) if name in m.symbols]
        return parts[0][1] if len(parts) == 1 and isinstance(parts[0][0], Var) else None


def split(node: Term) -> tuple[Form, int, int]:
    """(form, scale, constant) such that the numerator of the term, no Const, is scale · form + constant."""
    if not isinstance(node, Sum):
        return Form((node,), (1,), node.symbols), 1, 0
    weights = node.coefficients
    scale = gcd(*weights) if weights[0] > 0 else -gcd(*weights)
    if scale != 1:
        weights = tuple([weight // scale for weight in weights])
    return Form(node.args, weights, node.symbols), scale, node.constant


def form_of(node: Term) -> Form:
    return split(node)[0]


def types_of(variables: Mapping[str, Variable]) -> dict[str, Interval]:
    return {
        name: intervals.between(-inf if low is None else low, inf if high is None else high)
        for name, (_, low, high, _) in variables.items()
    }


class Knowledge:
    """`ranges` bound scalars beyond their `types`, and `relations` bound other sums.

    `constants` and `definitions` give variables as terms in the present state. They come only
    from assignments: after `if (i == 5)`, a[i] is still more use to an engine than a[5].
    `ceilings` are upper bounds that hold only in runs that have failed no `Require`.
    """

    __slots__ = ("ceilings", "constants", "definitions", "ranges", "relations", "types")

    def __init__(self, types: Mapping[str, Interval]) -> None:
        self.types = types
        self.ranges: dict[str, Interval] = {}
        self.relations: dict[Form, Interval] = {}
        self.constants: dict[str, Term] = {}
        self.definitions: dict[str, Term] = {}
        self.ceilings: dict[str, float] = {}

    def copy(self) -> Knowledge:
        twin = Knowledge(self.types)
        twin.ranges, twin.relations = self.ranges.copy(), self.relations.copy()
        twin.constants, twin.definitions = self.constants.copy(), self.definitions.copy()
        twin.ceilings = self.ceilings.copy()
        return twin

    def about(self, names: AbstractSet[str]) -> Knowledge:
        """A copy without the bounds and constants of other variables, which is cheap however many there are."""
        part = Knowledge(self.types)
        part.relations, part.definitions = self.relations.copy(), self.definitions.copy()
        part._take(self, names)
        return part

    def absorb(self, part: Knowledge, names: AbstractSet[str]) -> None:
        """Move on to the later point of which `part` holds. No other variable may have changed on the way."""
        self.relations, self.definitions = part.relations, part.definitions
        self._take(part, names)

    def _take(self, other: Knowledge, names: AbstractSet[str]) -> None:
        _overwrite(self.ranges, other.ranges, names)
        _overwrite(self.constants, other.constants, names)
        _overwrite(self.ceilings, other.ceilings, names)

    def range_of(self, name: str) -> Interval:
        return self.ranges.get(name) or self.types[name]

    def ceiling(self, name: str) -> float:
        return min(self.range_of(name).high, self.ceilings.get(name, inf))

    def interval(self, node: Term, known: dict[Term, Interval]) -> Interval:
        """`known` is a cache, which may also hold what the caller has found out."""
        if isinstance(node, Var):
            return self.range_of(node.name)
        result = known.get(node)
        if result is None:
            if isinstance(node, Const):
                return exactly(node.value)
            if isinstance(node, Sum):
                form, scale, constant = split(node)
                result = self.bound(form, known).scaled(scale)
                if constant:
                    result = result.plus(exactly(constant))
                if node.denominator > 1:
                    result = result.floor_divided(node.denominator)
            else:
                result = _narrowed(self._by_parts(node, known), self.relations.get(form_of(node)))
            known[node] = result
        return result

    def _by_parts(self, node: Term, known: dict[Term, Interval]) -> Interval:
        match node:
            case Apply(name):
                return self.types[name]
            case Product(args):
                return reduce(Interval.times, [self.interval(factor, known) for factor in args])
            case Div(dividend, divisor):
                return intervals.quotient(self.interval(dividend, known), self.interval(divisor, known))
            case Mod(dividend, divisor):
                return intervals.remainder(self.interval(dividend, known), self.interval(divisor, known))
            case Bitwise(op, args):
                return intervals.bitwise(op, [self.interval(arg, known) for arg in args])
            case Ieee(operation):
                return Interval(*ieee.bounds(operation))
            case Ite(_, then, otherwise):
                return self.interval(then, known).join(self.interval(otherwise, known))
        return ANYTHING

    def bound(self, form: Form, known: dict[Term, Interval]) -> Interval:
        """By the monomials' intervals, and by each relation plus the monomials that it leaves over."""
        if len(form.monomials) == 1:
            return self.interval(form.monomials[0], known)
        weights = dict(zip(form.monomials, form.weights, strict=True))
        result = self.total(weights, known)
        for other, limits in self.relations.items():
            if other.symbols.isdisjoint(form.symbols):
                continue
            shared = [(m, w) for m, w in zip(other.monomials, other.weights, strict=True) if m in weights]
            if len(shared) > 1:
                multiple = weights[shared[0][0]] // shared[0][1]
                rest = weights.copy()
                for monomial, weight in zip(other.monomials, other.weights, strict=True):
                    rest[monomial] = rest.get(monomial, 0) - multiple * weight
                if all(monomial in weights or isinstance(monomial, Var) for monomial in rest):
                    result = _narrowed(result, limits.scaled(multiple).plus(self.total(rest, known)))
        return result

    def total(self, weights: Mapping[Term, int], known: dict[Term, Interval]) -> Interval:
        low: float = 0
        high: float = 0
        for monomial, weight in weights.items():
            if weight:
                part = self.interval(monomial, known).scaled(weight)
                low, high = low + part.low, high + part.high
        return intervals.between(low, high)

    def assuming(self, formula: Term) -> Knowledge | None:
        """None if the formula cannot hold."""
        twin = self.copy()
        return twin if twin.learn(formula) else None

    def learn(self, formula: Term) -> bool:
        """False if the formula cannot hold."""
        match formula:
            case Ge(operand):
                return self._confine(operand, NATURAL)
            case Eq(operand):
                return self._confine(operand, exactly(0))
            case And(args):
                return all(self.learn(arg) for arg in args)
            case Not(Eq(operand)):
                if not all(self.learn(not_(same)) for same in self._known_cells(operand)):
                    return False
                low, high = self.interval(operand, {})
                if low == 0:
                    return self._confine(operand, Interval(1, inf))
                return high != 0 or self._confine(operand, Interval(-inf, -1))
        return formula is not FALSE

    def _known_cells(self, operand: Term) -> list[Term]:
        """Equations that would make the term 0: `a[i] - c` is 0 if i is j, and a[j] is known to be c."""
        form, scale, constant = split(operand)
        read = form.monomials[0]
        if len(form.monomials) > 1 or not isinstance(read, Apply) or len(read.args) != 1:
            return []
        cells = self.cells(read.name).items()
        equations = (eq(read.args[0], cell.args[0]) for cell, value in cells if scale * value + constant == 0)
        return [each for each in equations if not reads_cells(each)]  # or two cells could lead to each other

    def cells(self, array: str) -> dict[Apply, int]:
        """Those whose values are known, and whose indices do not read the array."""
        found = {}
        for form, (low, high) in self.relations.items():
            if low == high and array in form.symbols and len(form.monomials) == 1:
                (cell,) = form.monomials
                if isinstance(cell, Apply) and not any(array in index.symbols for index in cell.args):
                    found[cell] = int(low)
        return found

    def store(self, array: str, index: tuple[Term, ...], value: Term) -> None:
        """A constant is remembered, such as the zero that ends a string."""
        self.forget((array,))
        if isinstance(value, Const) and not any(array in part.symbols for part in index):
            self.impose(form_of(apply(array, index)), exactly(value.value))

    def _confine(self, operand: Term, limits: Interval) -> bool:
        """Learn that a term without a denominator is within the limits."""
        form, scale, constant = split(operand)
        known: dict[Term, Interval] = {}
        limits = limits.plus(exactly(-constant)).unscaled(scale)
        if (possible := limits.meet(self.bound(form, known))).is_empty:
            return False
        if len(form.monomials) == 1 and isinstance(variable := form.monomials[0], Var):
            self.ranges[variable.name] = possible
            return True
        _remember(self.relations, form, limits.meet(self.relations.get(form, ANYTHING)))
        weights = dict(zip(form.monomials, form.weights, strict=True))
        for monomial, weight in weights.items():
            if isinstance(monomial, Var) and len(weights) <= 4:
                rest = self.total({**weights, monomial: 0}, known)
                narrower = self.range_of(monomial.name).meet(limits.plus(rest.scaled(-1)).unscaled(weight))
                if narrower.is_empty:
                    return False
                self.ranges[monomial.name] = narrower
        return True

    def impose(self, form: Form, limits: Interval) -> None:
        """Record bounds that are known to hold."""
        if len(form.monomials) == 1 and isinstance(variable := form.monomials[0], Var):
            self.ranges[variable.name] = _narrowed(self.range_of(variable.name), limits)
        elif limits != ANYTHING:
            _remember(self.relations, form, _narrowed(limits, self.relations.get(form)))

    def forget(self, names: Collection[str]) -> None:
        """These variables change in an unknown way."""
        for name in names:
            self.ranges.pop(name, None)
            self.constants.pop(name, None)
            self.definitions.pop(name, None)
            self.ceilings.pop(name, None)
        self.relations = {form: limits for form, limits in self.relations.items() if form.symbols.isdisjoint(names)}
        self.definitions = {name: value for name, value in self.definitions.items() if value.symbols.isdisjoint(names)}

    def assign(self, name: str, value: Term, limits: Interval, *, define: bool) -> None:
        """`limits` bound the value. With `define`, it is to be put in the place of the variable."""
        relations, definitions = self.relations, self.definitions
        self.forget((name,))
        self.ranges[name] = _narrowed(self.types[name], limits)
        if (step := increment(name, value)) is not None:
            for form, old in relations.items():
                if name in form.symbols and (slope := form.slope(name)) is not None:
                    self.relations[form] = old.plus(exactly(slope * step))
            for other, definition in definitions.items():
                if name in definition.symbols:
                    try:
                        self.definitions[other] = substitute(definition, {name: var(name) - step})
                    except TermTooLarge:
                        continue
        elif isinstance(value, Const):
            if abs(value.value) < intervals.HUGE:
                self.constants[name] = value
        elif name not in value.symbols:
            if define:
                self.define(name, value)
            if len(value.symbols) <= 3 and is_linear(value):
                form, scale, constant = split(value - var(name))
                _remember(self.relations, form, exactly(-constant).unscaled(scale))

    def define(self, name: str, value: Term) -> None:
        _remember(self.definitions, name, value)


def increment(name: str, value: Term) -> int | None:
    """c if the value is the variable plus c."""
    if isinstance(value, Sum) and value.coefficients == (1,) and value.denominator == 1:
        (monomial,) = value.args
        if isinstance(monomial, Var) and monomial.name == name:
            return value.constant
    return None


def join(left: Knowledge | None, right: Knowledge | None) -> Knowledge | None:
    """What holds where two paths meet. None is a path that no run takes."""
    if left is None or right is None:
        return left or right
    both = Knowledge(left.types)
    both.ranges, both.relations = _hull(left.ranges, right.ranges), _hull(left.relations, right.relations)
    both.constants, both.definitions = (
        _common(left.constants, right.constants),
        _common(left.definitions, right.definitions),
    )
    both.ceilings = {
        name: max(high, right.ceilings[name]) for name, high in left.ceilings.items() if name in right.ceilings
    }
    return both


def _hull(left: dict[_K, Interval], right: dict[_K, Interval]) -> dict[_K, Interval]:
    both = left.copy()
    for key in _differing(left, right):
        if key in right:
            both[key] = left[key].join(right[key])
        else:
            del both[key]
    return both


def _common(left: dict[str, Term], right: dict[str, Term]) -> dict[str, Term]:
    both = left.copy()
    for name in _differing(left, right):
        del both[name]
    return both


def _differing(left: dict[_K, _V], right: dict[_K, _V]) -> Iterator[_K]:
    """A branch changes few of many entries, so the others are passed over without a step in Python."""
    return compress(left, map(is_not, left.values(), map(right.get, left)))


def _overwrite(table: dict[str, _V], source: dict[str, _V], names: AbstractSet[str]) -> None:
    for name in names:
        if name in source:
            table[name] = source[name]
        else:
            table.pop(name, None)


def is_linear(value: Term) -> bool:
    monomials, _, denominator = numerator(value)
    return denominator == 1 and all(isinstance(monomial, Var) for monomial in monomials)


def _narrowed(wide: Interval, other: Interval | None) -> Interval:
    """The two are disjoint only where no defined run gets. Interval arithmetic needs one that is not empty."""
    return wide if other is None or (narrow := wide.meet(other)).is_empty else narrow


def _remember(table: dict[_K, _V], key: _K, value: _V) -> None:
    table[key] = value
    if len(table) > _MAX_ENTRIES:
        del table[next(iter(table))]
