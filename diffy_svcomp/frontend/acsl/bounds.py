"""The range of a quantified variable, as the comparisons that guard it give it."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from diffy_svcomp.frontend.acsl.code import Code, bare, mentioned
from diffy_svcomp.frontend.acsl.formulas import Formula, Test, split
from diffy_svcomp.frontend.semantics import tree
from diffy_svcomp.frontend.semantics.ctype import UNBOUNDED
from diffy_svcomp.frontend.semantics.tree import Expression, Operator, Relation, Symbol

_OPPOSITE = {Relation.LT: Relation.GE, Relation.LE: Relation.GT, Relation.NE: Relation.EQ}
_OPPOSITE |= {second: first for first, second in _OPPOSITE.items()}


class Ordered(NamedTuple):
    """low + gap <= high."""

    low: Expression
    gap: int
    high: Expression


class Bounds(NamedTuple):
    """Every value that satisfies the guard is in [first, end)."""

    first: Expression
    end: Expression


def _shifted(node: Expression) -> tuple[Expression, int]:
    """As something plus a constant."""
    match node:
        case tree.Arithmetic(operator=Operator.ADD | Operator.SUBTRACT, right=tree.Constant(value=amount)):
            base, shift = _shifted(node.left)
            return base, shift + (amount if node.operator is Operator.ADD else -amount)
    return node, 0


def orderings(guard: Formula) -> Iterator[Ordered]:
    for part in split(guard, is_and=True):
        if isinstance(part, Test) and isinstance(test := part.condition, tree.Compare) and test.left.type is UNBOUNDED:
            relation = test.relation if part.holds else _OPPOSITE[test.relation]
            (left, left_shift), (right, right_shift) = _shifted(test.left), _shifted(test.right)
            if relation in (Relation.LT, Relation.LE, Relation.EQ):
                yield Ordered(left, left_shift - right_shift + (relation is Relation.LT), right)
            if relation in (Relation.GT, Relation.GE, Relation.EQ):
                yield Ordered(right, right_shift - left_shift + (relation is Relation.GT), left)


def variable_of(node: Expression) -> Symbol | None:
    node = bare(node)
    return node.source.symbol if isinstance(node, tree.Load) and isinstance(node.source, tree.Name) else None


def bounds(code: Code, variable: Symbol, unset: Collection[Symbol], guard: Formula) -> Bounds | None:
    """In terms that are free of the variable and of the `unset` ones."""
    known = list(orderings(guard))
    hidden = {variable, *unset}
    least = _nearest(variable, known, hidden, {variable})
    greatest = _nearest(variable, [Ordered(high, gap, low) for low, gap, high in known], hidden, {variable})
    least, greatest = (
        least or _solved(code, variable, known, hidden, -1),
        greatest or _solved(code, variable, known, hidden, 1),
    )
    if least is None or greatest is None:
        return None
    return Bounds(code.plus(*least), code.plus(greatest[0], 1 - greatest[1]))


def _nearest(
    variable: Symbol, known: Sequence[Ordered], hidden: set[Symbol], seen: set[Symbol]
) -> tuple[Expression, int] | None:
    """A term below the variable, and by how much at least."""
    below = [(low, gap) for low, gap, high in known if variable_of(high) is variable]
    if usable := [(low, gap) for low, gap in below if hidden.isdisjoint(mentioned(low))]:
        return usable[0]
    for low, gap in below:
        other = variable_of(low)
        if other is not None and other not in seen and (further := _nearest(other, known, hidden, seen | {other})):
            return further[0], further[1] + gap
    return None


def _solved(
    code: Code, variable: Symbol, known: Sequence[Ordered], hidden: set[Symbol], side: int
) -> tuple[Expression, int] | None:
    """A bound from a linear comparison such as `2 * i + 1 < n`: above for the side 1, below for -1.

    The quotient is rounded towards 0, which keeps every integer that the exact one does.
    """
    for low, gap, high in known:
        parts = [*_summands(low, 1), *_summands(high, -1)]
        factor = sum(amount for amount, node in parts if variable_of(node) is variable)
        rest = [(amount, node) for amount, node in parts if variable_of(node) is not variable]
        if factor * side > 0 and all(hidden.isdisjoint(mentioned(node)) for _, node in rest):
            total = code.constant(gap)
            for amount, node in rest:
                total = code.plus(total, code.times(amount, node))
            return code.arithmetic(Operator.DIVIDE, total, -factor), 0
    return None


def _summands(node: Expression, factor: int) -> list[tuple[int, Expression]]:
    match node:
        case tree.Arithmetic(operator=Operator.ADD | Operator.SUBTRACT):
            sign = 1 if node.operator is Operator.ADD else -1
            return [*_summands(node.left, factor), *_summands(node.right, factor * sign)]
        case tree.Arithmetic(operator=Operator.MULTIPLY, left=tree.Constant(value=amount)):
            return _summands(node.right, factor * amount)
        case tree.Arithmetic(operator=Operator.MULTIPLY, right=tree.Constant(value=amount)):
            return _summands(node.left, factor * amount)
    return [(factor, node)]
