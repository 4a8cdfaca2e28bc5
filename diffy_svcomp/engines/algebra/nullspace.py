"""The linear equations that some points satisfy, by elimination without fractions."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Mapping, Sequence
from math import gcd

Basis = Mapping[int, Sequence[int]]  # each vector under its last column that is not 0


def null_space(rows: Iterable[Sequence[int]], width: int) -> Basis:
    """The vectors whose product with each row is 0."""
    units = {column: [int(column == other) for other in range(width)] for column in range(width)}
    return narrowed(units, rows)


def narrowed(basis: Basis, rows: Iterable[Sequence[int]]) -> Basis:
    """What is left of a null space with more rows."""
    left = dict(basis)
    for row in rows:
        products = {column: total for column, vector in left.items() if (total := sum(map(operator.mul, vector, row)))}
        if products:
            first = min(products)
            pivot, weight = left.pop(first), products.pop(first)
            for column, total in products.items():
                vector = [weight * x - total * y for x, y in zip(left[column], pivot, strict=True)]
                common = gcd(*vector)
                left[column] = [x // common for x in vector]
            if not left:
                break
    return left
