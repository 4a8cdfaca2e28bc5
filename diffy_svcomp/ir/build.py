"""Normalising builders for every term but sums, products and folds.

Each rewrite here is an identity over the integers, and is trusted.
"""

from __future__ import annotations

import itertools
import operator
from collections import Counter
from collections.abc import Iterable, Mapping
from math import comb, gcd, prod

from diffy_svcomp.ir.ieee import Operation, compute
from diffy_svcomp.ir.terms import (
    FALSE,
    ONE,
    TRUE,
    ZERO,
    And,
    Bitwise,
    Const,
    Div,
    Eq,
    Ge,
    Ieee,
    Ite,
    Mod,
    Not,
    Op,
    Sum,
    Term,
    Truth,
    const,
    factors,
    intern,
    numerator,
    order,
    polynomial,
    term,
    weighted_sum,
)

BITWISE_UNIT = {Op.AND: -1, Op.OR: 0, Op.XOR: 0}
_BITWISE = {Op.AND: operator.and_, Op.OR: operator.or_, Op.XOR: operator.xor}
_MAX_BINOMIALS = 4096  # for one monomial


def truth(value: bool) -> Term:
    return TRUE if value else FALSE


def nonnegative(operand: Term) -> Term:
    monomials, constant, _ = numerator(operand)
    if not monomials:
        return truth(constant >= 0)
    if choice := _constant_choice(monomials, constant):
        return choose(choice[0], truth(choice[1] >= 0), truth(choice[2] >= 0))
    common = gcd(*monomials.values())
    return intern(Ge, (polynomial({m: w // common for m, w in monomials.items()}, constant // common),))


def is_zero(operand: Term) -> Term:
    monomials, constant, _ = numerator(operand)
    if not monomials:
        return truth(constant == 0)
    if choice := _constant_choice(monomials, constant):
        return choose(choice[0], truth(choice[1] == 0), truth(choice[2] == 0))
    if constant == 0 and len(monomials) == 1 and (remainder := _unsigned_remainder(*monomials)):
        return is_zero(remainder)
    common = gcd(*monomials.values())
    if constant % common:
        return FALSE
    if next(iter(monomials.values())) < 0:
        common = -common
    return intern(Eq, (polynomial({m: w // common for m, w in monomials.items()}, constant // common),))


def _unsigned_remainder(node: Term) -> Term | None:
    """mod(x, d), for a choice between that and -mod(-x, d), as C's `%` is. Both are 0 or neither is."""
    for first, second in itertools.permutations(node.args[1:]) if isinstance(node, Ite) else ():
        if isinstance(first, Mod) and second is -mod(-first.dividend, first.divisor):
            return first
    return None


def _constant_choice(monomials: Mapping[Term, int], constant: int) -> tuple[Term, int, int] | None:
    """A polynomial that is one of two constants, as C's truth values are: the condition and both."""
    if len(monomials) == 1:
        ((monomial, weight),) = monomials.items()
        match monomial:
            case Ite(condition, Const(then), Const(otherwise)):
                return condition, weight * then + constant, weight * otherwise + constant
    return None


def ge(left: Term | int, right: Term | int) -> Term:
    return nonnegative(term(left) - right)


def le(left: Term | int, right: Term | int) -> Term:
    return ge(right, left)


def gt(left: Term | int, right: Term | int) -> Term:
    return nonnegative(weighted_sum(((term(left), 1), (term(right), -1)), -1))


def lt(left: Term | int, right: Term | int) -> Term:
    return gt(right, left)


def eq(left: Term | int, right: Term | int) -> Term:
    return is_zero(term(left) - right)


def ne(left: Term | int, right: Term | int) -> Term:
    return not_(eq(left, right))


def within(low: Term | int, value: Term, high: Term | int) -> Term:
    """low <= value < high."""
    return and_(le(low, value), lt(value, high))


def not_(formula: Term) -> Term:
    if isinstance(formula, Not):
        return formula.operand
    if isinstance(formula, Ge):
        return intern(Ge, (-1 - formula.operand,))
    if isinstance(formula, Truth):
        return truth(not formula.value)
    return intern(Not, (formula,))


def conjuncts(formula: Term) -> tuple[Term, ...]:
    return formula.args if isinstance(formula, And) else () if formula is TRUE else (formula,)


def and_(*formulas: Term) -> Term:
    """Keeps the order, so that a guard still precedes the array read that it protects."""
    kept: dict[object, Term] = {}
    offsets: dict[object, int] = {}
    for formula in formulas:
        for part in conjuncts(formula):
            if part is FALSE:
                return FALSE
            if not isinstance(part, Ge):
                kept[part] = part
                continue
            bound = part.operand
            monomials, weights, offset = (
                (bound.args, bound.coefficients, bound.constant) if isinstance(bound, Sum) else ((bound,), (1,), 0)
            )
            opposite = offsets.get((monomials, tuple([-weight for weight in weights])))
            if opposite is not None and opposite + offset < 0:
                return FALSE
            direction = (monomials, weights)
            if offsets.get(direction, offset) >= offset:
                kept[direction], offsets[direction] = part, offset
    parts = tuple(kept.values())
    if len(parts) < 2:
        return parts[0] if parts else TRUE
    present = set(parts)
    if any(isinstance(part, Not) and present.issuperset(conjuncts(part.operand)) for part in parts):
        return FALSE
    return intern(And, parts)


def or_(*formulas: Term) -> Term:
    return not_(and_(*map(not_, formulas)))


def implies(premise: Term, conclusion: Term) -> Term:
    return not_(and_(premise, not_(conclusion)))


def choose(condition: Term, then: Term, otherwise: Term) -> Term:
    """If-then-else on formulas."""
    if then is otherwise:
        return then
    if then is TRUE:
        return or_(condition, otherwise)
    if otherwise is TRUE:
        return implies(condition, then)
    return or_(and_(condition, then), and_(not_(condition), otherwise))


def ite(condition: Term, then: Term | int, otherwise: Term | int) -> Term:
    """If-then-else on integers. A condition and its negation give the same node."""
    then, otherwise = term(then), term(otherwise)
    if isinstance(condition, Truth):
        return then if condition.value else otherwise
    bound = condition.operand if isinstance(condition, Ge) else None
    if isinstance(condition, Not) or (isinstance(bound, Sum) and bound.coefficients[0] < 0):
        condition, then, otherwise = not_(condition), otherwise, then
    if isinstance(then, Ite) and then.condition is condition:
        then = then.then
    if isinstance(otherwise, Ite) and otherwise.condition is condition:
        otherwise = otherwise.otherwise
    return then if then is otherwise else intern(Ite, (condition, then, otherwise))


def join(condition: Term, then: Term, otherwise: Term) -> Term:
    """`ite`, where an update of the same cell in both branches stays one update."""
    if then is otherwise:  # one of the two calls below always ends here, so the work is linear
        return then
    if (
        isinstance(then, Ite)
        and isinstance(otherwise, Ite)
        and then.condition is otherwise.condition
        and (then.then is otherwise.then or then.otherwise is otherwise.otherwise)
    ):
        branches = join(condition, then.then, otherwise.then), join(condition, then.otherwise, otherwise.otherwise)
        return ite(then.condition, *branches)
    return ite(condition, then, otherwise)


def maximum(left: Term, right: Term) -> Term:
    return ite(ge(left, right), left, right)


def div(dividend: Term, divisor: Term | int) -> Term:
    divisor = term(divisor)
    if not isinstance(divisor, Const):
        return ZERO if dividend is ZERO else intern(Div, (dividend, divisor))
    if divisor.value <= 0:
        return -div(dividend, -divisor.value) if divisor.value else ZERO
    monomials, constant, denominator = numerator(dividend)
    modulus = divisor.value * denominator
    if always_divisible(monomials, constant, modulus):
        return polynomial(monomials, constant, modulus)
    whole = polynomial({m: w // modulus for m, w in monomials.items() if w % modulus == 0}, constant // modulus)
    rest = {m: w for m, w in monomials.items() if w % modulus}
    if not rest:
        return whole
    common = gcd(modulus, *rest.values())
    reduced = polynomial({m: w // common for m, w in rest.items()}, constant % modulus // common)
    return whole + intern(Div, (reduced, const(modulus // common)))


def mod(dividend: Term, divisor: Term | int) -> Term:
    divisor = term(divisor)
    if not isinstance(divisor, Const):
        multiple = dividend is divisor or dividend is -divisor or dividend is ZERO
        return ZERO if multiple else intern(Mod, (dividend, divisor))
    modulus = abs(divisor.value)
    if modulus == 0:
        return dividend
    monomials, constant, denominator = numerator(dividend)
    if always_divisible(monomials, constant, modulus * denominator):
        return ZERO
    if denominator > 1:
        return intern(Mod, (dividend, const(modulus)))
    unwrapped = [(_modulo(monomial, weight, modulus), weight) for monomial, weight in monomials.items()]
    if any(new is not old for (new, _), old in zip(unwrapped, monomials, strict=True)):
        return mod(weighted_sum(unwrapped, constant), modulus)
    rest = {m: w for m, w in monomials.items() if w % modulus}
    if not rest:
        return const(constant % modulus)
    common = gcd(modulus, *rest.values())
    reduced = polynomial({m: w // common for m, w in rest.items()}, constant % modulus // common)
    return common * intern(Mod, (reduced, const(modulus // common))) + constant % common


def _modulo(monomial: Term, weight: int, modulus: int) -> Term:
    """The monomial without an inner remainder that cannot change weight · monomial modulo `modulus`."""
    match monomial:
        case Mod(inner, Const(inner_modulus)) if weight * inner_modulus % modulus == 0:
            return inner
    return monomial


def always_divisible(monomials: Mapping[Term, int], constant: int, modulus: int) -> bool:
    """Whether a polynomial is a multiple of `modulus` for all values of its factors; False if too large to tell.

    Write it as a sum of products of binomial coefficients C(x, j). These are integers, and it is
    divisible everywhere exactly if all their weights are.
    """
    if constant % modulus or sum(monomials.values()) % modulus:  # where all factors are 0, or all 1
        return False
    weights: Counter[frozenset[tuple[Term, int]]] = Counter()
    for monomial, weight in monomials.items():
        if weight % modulus:
            degrees = Counter(factors(monomial))
            if prod(degrees.values()) > _MAX_BINOMIALS:
                return False
            for orders in itertools.product(*(range(1, degree + 1) for degree in degrees.values())):
                share = prod(map(_surjections, degrees.values(), orders))
                weights[frozenset(zip(degrees, orders, strict=True))] += weight * share
    return not any(weight % modulus for weight in weights.values())


def _surjections(degree: int, j: int) -> int:
    """The weight of C(x, j) in x to the power of `degree`."""
    return sum((-1) ** (j - n) * comb(j, n) * n**degree for n in range(j + 1))


def truncating_div(dividend: Term, divisor: Term) -> Term:
    """C's `/`, which rounds towards zero."""
    return ite(nonnegative(dividend), div(dividend, divisor), -div(-dividend, divisor))


def truncating_mod(dividend: Term, divisor: Term) -> Term:
    """C's `%`, which has the sign of the dividend."""
    return ite(nonnegative(dividend), mod(dividend, divisor), -mod(-dividend, divisor))


def wrap(value: Term, low: int, high: int) -> Term:
    """The integer in [low, high] that is congruent to `value`."""
    return mod(value - low, high - low + 1) + low


def bitwise(op: Op, operands: Iterable[Term]) -> Term:
    mask = unit = BITWISE_UNIT[op]
    counts: Counter[Term] = Counter()
    for operand in operands:
        for part in operand.args if isinstance(operand, Bitwise) and operand.op is op else (operand,):
            if isinstance(part, Const):
                mask = _BITWISE[op](mask, part.value)
            else:
                counts[part] += 1
    parts = sorted((part for part, count in counts.items() if op is not Op.XOR or count % 2), key=order)
    if not parts or (op is not Op.XOR and mask == ~unit):
        return const(mask)
    if op is Op.AND and mask > 0 and mask & (mask + 1) == 0:
        return mod(bitwise(op, parts), mask + 1)
    if mask != unit:
        parts.append(const(mask))
    return parts[0] if len(parts) == 1 else intern(Bitwise, tuple(parts), op)


def ieee(operation: Operation, operands: Iterable[Term]) -> Term:
    args = tuple(operands)
    values = [arg.value for arg in args if isinstance(arg, Const)]
    return const(compute(operation, *values)) if len(values) == len(args) else intern(Ieee, args, operation)


def combine(op: Op, left: Term, right: Term) -> Term:
    match op:
        case Op.SUM:
            return left + right
        case Op.MAX:
            return maximum(left, right)
        case _:
            return bitwise(op, (left, right))


def indicator(formula: Term) -> Term:
    """C's value of a condition."""
    return ite(formula, ONE, ZERO)
