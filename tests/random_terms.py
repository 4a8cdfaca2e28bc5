"""Seeded random terms, each with its meaning worked out apart from the builders."""

from __future__ import annotations

import operator
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from math import trunc
from random import Random
from typing import NamedTuple

from diffy_svcomp.ir import build, traversal
from diffy_svcomp.ir.terms import Op, Term, apply, const, var
from tests.reference import BITWISE, Reader, euclidean, fold_values

NAMES = ("x", "y", "z")


class Expression(NamedTuple):
    term: Term
    meaning: Callable[[Reader], int]


def _truncated(dividend: int, divisor: int) -> int:
    return trunc(Fraction(dividend, divisor)) if divisor else 0


_ARITHMETIC = (
    *[(operation, operation) for operation in (operator.add, operator.sub, operator.mul) * 2],
    (build.div, lambda a, b: euclidean(a, b)[0]),
    (build.mod, lambda a, b: euclidean(a, b)[1]),
    (build.truncating_div, _truncated),
    (build.truncating_mod, lambda a, b: a - b * _truncated(a, b)),
    (lambda a, b: build.wrap(a + b, -4, 3), lambda a, b: (a + b + 4) % 8 - 4),
    (lambda a, b: build.wrap(a - b, -128, 127), lambda a, b: (a - b + 128) % 256 - 128),
    (lambda a, b: build.wrap(a * b, 0, 255), lambda a, b: a * b % 256),
    (lambda a, _: build.div(a * a + a, 2), lambda a, _: (a * a + a) // 2),
    (partial(build.combine, Op.MAX), max),
    *[(partial(build.combine, op), operation) for op, operation in BITWISE.items()],
)
_COMPARISONS = [(getattr(build, name), getattr(operator, name)) for name in ("lt", "le", "gt", "ge", "eq", "ne")]
_CONNECTIVES = (
    (lambda p, q, _: build.and_(p, q), lambda p, q, _: p and q),
    (build.and_, lambda *parts: all(parts)),
    (build.or_, lambda *parts: any(parts)),
    (lambda p, q, _: build.implies(p, q), lambda p, q, _: not p or q),
    (lambda p, *_: build.not_(p), lambda p, *_: not p),
    (build.choose, lambda p, q, r: q if p else r),
)


def random_point(rng: Random) -> dict[str, int]:
    return {name: rng.randint(-5, 5) for name in NAMES}


def _combine(operation: tuple[Callable[..., Term], Callable[..., int]], *parts: Expression) -> Expression:
    builder, meaning = operation
    return Expression(builder(*(part.term for part in parts)), lambda read: meaning(*(p.meaning(read) for p in parts)))


def random_integer(rng: Random, depth: int, *, small: bool = False) -> Expression:
    """A `small` one has no folds."""
    if depth == 0 or rng.random() < 0.15:
        name, number = rng.choice(NAMES), rng.choice((0, 1, -1, 2, -2, 3, 4, 6, 7, 8))
        if rng.random() < 0.6:
            return Expression(var(name), lambda read: read(name, ()))
        return Expression(const(number), lambda _: number)
    left, right = (random_integer(rng, rng.randrange(depth), small=small) for _ in range(2))
    match rng.randrange(12):
        case 0:
            condition = random_formula(rng, depth - 1, small=small)
            return _combine((build.ite, lambda c, a, b: a if c else b), condition, left, right)
        case 1:
            return _combine((build.indicator, int), random_formula(rng, depth - 1, small=small))
        case 2:
            name, index = rng.choice((("a", (left,)), ("m", (left, right))))
            term = apply(name, [part.term for part in index])
            return Expression(term, lambda read: read(name, tuple(part.meaning(read) for part in index)))
        case 3 | 4 if not small:
            return _fold(rng, random_integer(rng, depth - 1))
    return _combine(rng.choice(_ARITHMETIC), left, right)


def _fold(rng: Random, body: Expression) -> Expression:
    op, index = rng.choice([Op.SUM, *Op]), rng.choice(NAMES)
    low, length = (_combine((lambda a: build.mod(a, 4), lambda a: a % 4), random_integer(rng, 0)) for _ in range(2))
    extra = 1 if op is Op.MAX else -1  # an empty maximum is unspecified

    def meaning(read: Reader) -> int:
        def element(value: int) -> int:
            return body.meaning(lambda name, cell: value if name == index else read(name, cell))

        start = low.meaning(read) - 1
        return fold_values(op, start, start + length.meaning(read) + extra, element)

    return Expression(
        traversal.fold(op, var(index), low.term - 1, low.term - 1 + length.term + extra, body.term), meaning
    )


def random_formula(rng: Random, depth: int, *, small: bool = False) -> Expression:
    if depth == 0 or rng.random() < 0.5:
        sides = [random_integer(rng, rng.randint(0, depth), small=small) for _ in range(2)]
        return _combine(rng.choice(_COMPARISONS), *sides)
    return _combine(rng.choice(_CONNECTIVES), *[random_formula(rng, depth - 1, small=small) for _ in range(3)])
