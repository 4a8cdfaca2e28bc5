"""What the solver is told about folds and bitwise operators, which it sees as unknown functions."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cache, reduce

from diffy_svcomp.ir.build import (
    BITWISE_UNIT,
    and_,
    bitwise,
    choose,
    div,
    eq,
    ge,
    implies,
    le,
    lt,
    mod,
    not_,
    or_,
    truth,
    within,
)
from diffy_svcomp.ir.terms import ZERO, Bitwise, Const, Eq, Fold, Ite, Op, Term, Var, apply, const, numerator, var
from diffy_svcomp.ir.traversal import fold_element, rebuild
from diffy_svcomp.kernel.certificates import Fact

_SIGN_BITS = (31, 63)


def fold_axioms(node: Fold, witness: Var, places: Sequence[Term]) -> Iterator[Fact]:
    """`witness` must be a variable of this fold's own. Bitwise folds are described in the bits at `places`."""
    low, high, *parameters = node.args
    index = var("!index")
    shorter, last = rebuild(node, (low, high - 1, *parameters)), fold_element(node, high - 1)
    match node.op:
        case Op.SUM:
            yield Fact((), implies(eq(high, low), eq(node, 0)))
            yield Fact((), eq(node, shorter + last))
        case Op.XOR:
            yield Fact((), choose(lt(low, high), eq(node, bitwise(Op.XOR, (shorter, last))), eq(node, 0)))
        case Op.MAX:
            yield Fact((index,), implies(within(low, index, high), ge(node, fold_element(node, index))))
            attained = and_(within(low, witness, high), eq(node, fold_element(node, witness)))
            yield Fact((), implies(lt(low, high), attained))
        case Op.AND | Op.OR:
            # A bit of the fold differs from the unit's exactly if that bit of some element does.
            for number, place in enumerate(places):
                unit, chosen = truth(node.op is Op.AND), var(f"{witness.name}.{number}")
                here, anywhere, there = (
                    _differ(unit, _bit(value, place))
                    for value in (node, fold_element(node, index), fold_element(node, chosen))
                )
                yield Fact((index,), implies(and_(within(low, index, high), anywhere), here))
                yield Fact((), implies(here, and_(within(low, chosen, high), there)))


def differing_bits(terms: Iterable[Term]) -> dict[Term, Term]:
    """Integers that differ do so in some bit: for each equation on bitwise terms, that place and this fact."""

    @cache
    def is_bitwise(node: Term) -> bool:
        if isinstance(node, Ite):
            return is_bitwise(node.then) or is_bitwise(node.otherwise)
        return isinstance(node, Bitwise | Fold) and node.op in BITWISE_UNIT

    places: dict[Term, Term] = {}
    for node in terms:
        if isinstance(node, Eq):
            monomials = numerator(node.operand)[0]
            left = next((m for m, weight in monomials.items() if abs(weight) == 1 and is_bitwise(m)), None)
            if left is not None:
                right = left - monomials[left] * node.operand
                place = apply("!differing", (left, right))
                places[place] = or_(node, _differ(_bit(left, place), _bit(right, place)))
    return places


def bitwise_axioms(terms: Sequence[Term], places: Sequence[Term]) -> Iterator[Term]:
    """Bounds on each operation, and its bits at the places."""
    operations = [node for node in terms if isinstance(node, Bitwise)]
    for operation in operations:
        yield from _bounds(operation)
    for place in places:
        yield and_(not_(_bit(ZERO, place)), _bit(const(-1), place))
        yield from (not_(_differ(_bit(each, place), _bit_of(each, place))) for each in operations)


def _bit(value: Term, place: Term) -> Term:
    return ge(apply("!bit", (value, place)), 1)


def _differ(left: Term, right: Term) -> Term:
    return choose(left, not_(right), right)


def _bit_of(operation: Bitwise, place: Term) -> Term:
    bits = [_bit(operand, place) for operand in operation.args]
    return and_(*bits) if operation.op is Op.AND else or_(*bits) if operation.op is Op.OR else reduce(_differ, bits)


def _bounds(operation: Bitwise) -> Iterator[Term]:
    op, operands = operation.op, operation.args
    if isinstance(operands[-1], Const):
        rest, mask = bitwise(op, operands[:-1]), operands[-1].value
        common = _masked(rest, mask)
        yield eq(operation, common if op is Op.AND else rest + mask - (1 if op is Op.OR else 2) * common)
        return
    for bits in _SIGN_BITS:
        fits = [within(-(2**bits), value, 2**bits) for value in (operation, *operands)]
        yield implies(and_(*fits[1:]), fits[0])
    natural = and_(*(ge(operand, 0) for operand in operands))
    if op is Op.AND:
        yield from (implies(ge(operand, 0), within(0, operation, operand + 1)) for operand in operands)
    else:
        yield implies(natural, within(0, operation, sum(operands, ZERO) + 1))
    if op is Op.OR:
        yield implies(natural, and_(*(le(operand, operation) for operand in operands)))


def _masked(value: Term, mask: int) -> Term:
    """value & mask, one run of ones at a time."""
    if mask < 0:
        return value - _masked(value, ~mask)
    total: Term = ZERO
    while mask:
        lowest = mask & -mask
        above = (mask + lowest) & -(mask + lowest)
        total += lowest * mod(div(value, lowest), above // lowest)
        mask -= above - lowest
    return total
