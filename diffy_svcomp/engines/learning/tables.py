"""Terms evaluated on many states at once: an integer term is a column, and a formula a set of rows.

A set of rows is an integer with one bit for each. A value that a partial state does not fix is UNKNOWN,
and a row where a formula depends on one is neither in its set nor in that of its negation.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial, reduce
from itertools import chain, repeat
from typing import Any

from diffy_svcomp.ir import ieee
from diffy_svcomp.ir.build import not_
from diffy_svcomp.ir.deadline import spend
from diffy_svcomp.ir.machine import euclidean_div, euclidean_mod
from diffy_svcomp.ir.terms import (
    TRUE,
    And,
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
    Not,
    Op,
    Product,
    Sum,
    Term,
    Truth,
    Var,
    var,
)
from diffy_svcomp.ir.traversal import fold_element

UNKNOWN = math.nan  # arithmetic keeps it, and every comparison with it is false
State = Mapping[str, Any]  # an integer for a scalar; for an array, a mapping from its index, or a tuple of them
Column = list[Any]

_LONGEST_SUM, _LARGE = 24, 500
_WORK_PER_COLUMN, _WORK_PER_ROW = 3e-6, 5e-8
_DIGITS = bytes.maketrans(b"\0\1", b"01")
_SUMMAND = var("^summand")
_BITWISE = {Op.AND: operator.and_, Op.OR: operator.or_, Op.XOR: operator.xor}


class Unknowns(dict[Any, Any]):
    """An array of which only some cells are known."""

    def __missing__(self, index: object) -> float:
        return UNKNOWN


_NO_CELLS = Unknowns()


def operation(node: Term) -> Callable[..., Any]:
    """What an operator other than a sum or a choice makes of its arguments' values."""
    match node:
        case Div(_, Const()):
            return operator.floordiv
        case Mod(_, Const()):
            return operator.mod
        case Div():
            return _if_known(euclidean_div)
        case Mod():
            return _if_known(euclidean_mod)
        case Product():
            return lambda *factors: math.prod(factors)
        case Bitwise(op):
            return _if_known(lambda *operands: reduce(_BITWISE[op], operands))
        case Ieee():
            return _if_known(partial(ieee.compute, node.operation))
    raise TypeError(f"{type(node).__name__} is no operator")


def _if_known(function: Callable[..., int]) -> Callable[..., float]:
    return lambda *values: UNKNOWN if any(value != value for value in values) else function(*values)


class Table:
    """One row for each state. `given` fixes the value of some terms in every row."""

    def __init__(self, states: Sequence[State], given: Mapping[Term, int] = {}) -> None:
        self.size = len(states)
        self.everywhere = (1 << self.size) - 1
        self._states = states
        self._columns: dict[Term, Column] = {term: [value] * self.size for term, value in given.items()}
        self._linear: dict[object, Column] = {}
        self._thresholds: dict[object, int] = {}
        self._rows: dict[Term, int] = {}
        self._prefixes: dict[Term, list[Column]] = {}

    def over(self, variable: Var, values: Sequence[int]) -> Expansion:
        return Expansion(self, self._states, variable, values)

    def column(self, term: Term) -> Column:
        found = self._columns.get(term)
        if found is None:
            spend(_WORK_PER_COLUMN + _WORK_PER_ROW * self.size)
            found = self._columns[term] = self._evaluate(term)
        return found

    def rows(self, formula: Term) -> int:
        """Those where the formula is known to hold."""
        found = self._rows.get(formula)
        if found is None:
            spend(_WORK_PER_COLUMN)
            found = self._rows[formula] = self._decide(formula)
        return found

    def known(self, term: Term) -> int:
        """The rows where it has a value."""
        return self._threshold((term,), (1,), -math.inf)

    def _evaluate(self, term: Term) -> Column:
        match term:
            case Apply(name, args):
                indices = [self.column(arg) for arg in args]
                keys = indices[0] if len(args) == 1 else zip(*indices, strict=True) if args else repeat(())
                return [state.get(name, _NO_CELLS)[key] for state, key in zip(self._states, keys, strict=False)]
            case Var(name):
                return [state.get(name, UNKNOWN) for state in self._states]
            case Sum(args, coefficients, constant, denominator):
                total = self._weighted(args, coefficients)
                return [(value + constant) // denominator if denominator > 1 else value + constant for value in total]
            case Const(value):
                return [value] * self.size
            case Ite(condition, then, otherwise):
                yes, no = self.rows(condition), self.rows(not_(condition))
                if self.everywhere in (yes, no):
                    return self.column(then if yes else otherwise)
                cases = zip(self._bits(yes), self._bits(no), self.column(then), self.column(otherwise), strict=True)
                return [first if y == "1" else second if n == "1" else UNKNOWN for y, n, first, second in cases]
            case Fold():
                return self._sums(term)
        return list(map(operation(term), *map(self.column, term.args)))

    def _decide(self, formula: Term) -> int:
        match formula:
            case Ge(operand):
                return self._at_least(operand, 0)
            case Eq(operand):
                return self._at_least(operand, 0) ^ self._at_least(operand, 1)
            case Not(Eq(operand) as equation):
                return self._at_least(operand, -math.inf) ^ self.rows(equation)
            case Not(And(parts)):
                return reduce(operator.or_, (self.rows(not_(part)) for part in parts))
            case And(parts):
                return reduce(operator.and_, map(self.rows, parts))
            case Truth():
                return self.everywhere if formula is TRUE else 0
        raise TypeError(f"{type(formula).__name__} is no formula")

    def _at_least(self, operand: Term, least: float) -> int:
        """All comparisons of the same things share one column, and each threshold takes one pass over it."""
        args, weights, constant = (
            (operand.args, operand.coefficients, operand.constant)
            if isinstance(operand, Sum)
            else ((operand,), (1,), 0)
        )
        if weights[0] > 0:
            return self._threshold(args, weights, least - constant)
        weights = tuple([-weight for weight in weights])
        return self._threshold(args, weights, -math.inf) ^ self._threshold(args, weights, constant - least + 1)

    def _threshold(self, args: tuple[Term, ...], weights: tuple[int, ...], least: float) -> int:
        rows = self._thresholds.get((args, weights, least))
        if rows is None:
            values = self._weighted(args, weights)
            if least == -math.inf and isinstance(sum(values), int):
                rows = self.everywhere
            else:
                spend(_WORK_PER_ROW * self.size)
                rows = int(b"0" + bytes(map(operator.ge, values, repeat(least)))[::-1].translate(_DIGITS), 2)
            self._thresholds[args, weights, least] = rows
        return rows

    def _weighted(self, args: tuple[Term, ...], weights: tuple[int, ...]) -> Column:
        total = self._linear.get((args, weights))
        if total is None:
            for arg, weight in zip(args, weights, strict=True):
                values = self.column(arg)
                if total is not None and weight == -1:
                    total = list(map(operator.sub, total, values))
                    continue
                scaled = values if weight == 1 else [weight * value for value in values]
                total = scaled if total is None else list(map(operator.add, total, scaled))
            assert total is not None
            self._linear[args, weights] = total
        return total

    def _sums(self, node: Fold) -> Column:
        """Only sums are learnt, and those start at 0."""
        ends = self.column(node.args[1])
        longest = max((end for end in ends if 0 <= end <= _LONGEST_SUM), default=0)
        element = fold_element(node, _SUMMAND)
        prefixes = self._prefixes.setdefault(element, [[0] * self.size])
        if len(prefixes) <= longest:
            elements = self.over(_SUMMAND, range(len(prefixes) - 1, longest)).column(element)
            for start in range(0, len(elements), self.size):
                prefixes.append(list(map(operator.add, prefixes[-1], elements[start : start + self.size])))
        return [prefixes[end][row] if 0 <= end <= longest else UNKNOWN for row, end in enumerate(ends)]

    def _bits(self, rows: int) -> str:
        return format(rows, f"0{self.size}b")[::-1]


class Expansion(Table):
    """A copy of the parent's rows for each value of one more variable."""

    def __init__(self, parent: Table, states: Sequence[State], variable: Var, values: Sequence[int]) -> None:
        super().__init__(list(states) * len(values))
        self.parent, self.values, self._variable = parent, values, variable
        self._columns[variable] = list(chain.from_iterable(repeat(value, parent.size) for value in values))
        self._copies = self._joined(1 for _ in values)
        self._smaller: Expansion | None = None

    def copied(self, rows: int) -> int:
        """All copies of these rows of the parent."""
        return rows * self._copies

    def somewhere(self, rows: int) -> int:
        """The parent's rows of which a copy is among these."""
        found = 0
        while rows:
            found |= rows
            rows >>= self.parent.size
        return found & self.parent.everywhere

    def _evaluate(self, term: Term) -> Column:
        if self._variable.name not in term.symbols:
            return self.parent.column(term) * len(self.values)
        if (alone := self._alone(term)) is None:
            return super()._evaluate(term)
        column, size = alone.column(term), alone.parent.size
        parts = (column[start : start + size] * (self.parent.size // size) for start in range(0, alone.size, size))
        return list(chain.from_iterable(parts))

    def _decide(self, formula: Term) -> int:
        parent = self.parent
        if self._variable.name not in formula.symbols:
            return self.copied(parent.rows(formula))
        if (alone := self._alone(formula)) is None:
            return super()._decide(formula)
        assert isinstance(parent, Expansion)
        rows, each = alone.rows(formula), alone.parent
        return self._joined(parent.copied(rows >> n * each.size & each.everywhere) for n in range(len(self.values)))

    def _threshold(self, args: tuple[Term, ...], weights: tuple[int, ...], least: float) -> int:
        """A bound on the variable is a threshold of the parent for each value, and near bounds share those."""
        own = [number for number, arg in enumerate(args) if self._variable.name in arg.symbols]
        if self.size < _LARGE or len(args) == 1 or [args[number] for number in own] != [self._variable]:
            return super()._threshold(args, weights, least)
        (at,) = own
        rest = args[:at] + args[at + 1 :], weights[:at] + weights[at + 1 :]
        return self._joined(self.parent._threshold(*rest, least - weights[at] * value) for value in self.values)

    def _joined(self, parts: Iterable[int]) -> int:
        """The rows from those of each copy."""
        return sum(part << number * self.parent.size for number, part in enumerate(parts))

    def _alone(self, term: Term) -> Expansion | None:
        """A smaller table, if the term does not need the parent's variable."""
        parent = self.parent
        if not isinstance(parent, Expansion) or parent._variable.name in term.symbols or self.size < _LARGE:
            return None
        self._smaller = self._smaller or parent.parent.over(self._variable, self.values)
        return self._smaller
