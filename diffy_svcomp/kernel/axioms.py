"""What the solver is told about folds, bitwise operators and divisions, where it sees them as unknown functions."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cache, reduce
from itertools import permutations

from diffy_svcomp.ir.build import (
    BITWISE_UNIT,
    and_,
    bitwise,
    choose,
    div,
    eq,
    ge,
    implies,
    ite,
    le,
    lt,
    mod,
    not_,
    or_,
    truth,
    within,
)
from diffy_svcomp.ir.terms import (
    FALSE,
    TRUE,
    ZERO,
    Apply,
    Bitwise,
    Const,
    Eq,
    Fold,
    Ite,
    Op,
    Product,
    Term,
    Var,
    apply,
    const,
    has_variable_divisor,
    linear_in,
    numerator,
    var,
)
from diffy_svcomp.ir.traversal import fold, fold_element, fresh_variable, rebuild, replace, substitute, subterms
from diffy_svcomp.kernel.certificates import Fact

_SIGN_BITS = (31, 63)
_MAX_ROWS = 8
_MAX_SUMS = 32  # that one sum is explained by


def fold_axioms(node: Fold, witness: Var, places: Sequence[Term]) -> Iterator[Fact]:
    """`witness` must be a variable of this fold's own. Bitwise folds are described in the bits at `places`."""
    low, high, *parameters = node.args
    index = var("!index")
    if node.op in BITWISE_UNIT:
        unfolded = bitwise(node.op, (rebuild(node, (low, high - 1, *parameters)), fold_element(node, high - 1)))
        yield Fact((), choose(lt(low, high), eq(node, unfolded), eq(node, BITWISE_UNIT[node.op])))
    match node.op:
        case Op.SUM:
            yield from _sum_axioms(node)
        case Op.MAX:
            yield Fact((index,), implies(within(low, index, high), ge(node, fold_element(node, index))))
            attained = and_(within(low, witness, high), eq(node, fold_element(node, witness)))
            yield Fact((), implies(lt(low, high), attained))
        case Op.AND | Op.OR:
            # The fold is the unit exactly if every element is.
            whole, each, one = (
                eq(value, BITWISE_UNIT[node.op])
                for value in (node, fold_element(node, index), fold_element(node, witness))
            )
            yield Fact((index,), implies(and_(within(low, index, high), whole), each))
            yield Fact((), or_(whole, and_(within(low, witness, high), not_(one))))
            # A bit of the fold differs from the unit's exactly if that bit of some element does.
            for number, place in enumerate(places):
                unit, chosen = truth(node.op is Op.AND), var(f"{witness.name}.{number}")
                here, anywhere, there = (
                    _differ(unit, _bit(value, place))
                    for value in (node, fold_element(node, index), fold_element(node, chosen))
                )
                yield Fact((index,), implies(and_(within(low, index, high), anywhere), here))
                yield Fact((), implies(here, and_(within(low, chosen, high), there)))


def _sum_axioms(root: Fold) -> Iterator[Fact]:
    """How a sum grows, and how a sum over an array after stores follows from the sum before them."""
    pending, done = [root], set[Term]()
    while pending and len(done) < _MAX_SUMS:
        node = pending.pop()
        done.add(node)
        low, high, *parameters = node.args
        yield Fact((), implies(eq(high, low), eq(node, 0)))
        yield Fact((), eq(node, rebuild(node, (low, high - 1, *parameters)) + fold_element(node, high - 1)))
        if "$" not in node.body.symbols:
            yield Fact((), eq(node, (high - low) * fold_element(node, low)))
        if (simpler := _before_a_store(node)) is not None:
            yield Fact((), eq(node, simpler))
            sums = (each for each in subterms(simpler) if isinstance(each, Fold) and each.op is Op.SUM)
            pending += [each for each in sums if each not in done and each not in pending]


def _before_a_store(node: Fold) -> Term | None:
    """The sum, by sums with one choice fewer between cells.

    A condition that does not depend on the index has one value throughout. One that holds at a single index
    can be taken as false, if the element there is corrected: it is added if the index is in [0, high), and
    subtracted if it is in [high, 0).
    """
    low, high = node.args[:2]
    index = fresh_variable(node.symbols)
    element = fold_element(node, index)
    for choice in subterms(element, mentioning={index.name}):
        if isinstance(choice, Ite) and _reads_at(choice.otherwise, index):
            condition = choice.condition
            without = replace(element, {condition: FALSE})
            if index.name not in condition.symbols:
                cases = (replace(element, {condition: TRUE}), without)
                return ite(condition, *(fold(Op.SUM, index, low, high, case) for case in cases))
            if isinstance(condition, Eq) and (line := linear_in(condition.operand, index)) and abs(line[0]) == 1:
                place = -line[0] * line[1]
                change = substitute(element - without, {index.name: place})
                correction = ite(within(low, place, high), change, ite(within(high, place, low), -change, 0))
                return fold(Op.SUM, index, low, high, without) + correction
    return None


def _reads_at(term: Term, index: Var) -> bool:
    return any(isinstance(node, Apply) for node in subterms(term, mentioning={index.name}))


def row_starts(terms: Iterable[Term]) -> Iterator[Term]:
    """The products of two factors in a subscript."""
    subscripts = (arg for node in terms if isinstance(node, Apply) for arg in node.args)
    return (
        part for each in subscripts for part in numerator(each)[0] if isinstance(part, Product) and len(part.args) == 2
    )


def row_axioms(terms: Sequence[Term]) -> Iterator[Term]:
    """A later row of a flat matrix starts at least its width after an earlier one."""
    products = [node for node in terms if isinstance(node, Product) and len(node.args) == 2]
    for width in dict.fromkeys(factor for start in row_starts(terms) for factor in start.args):
        rows = [node.args[node.args[0] is width] for node in products if width in node.args]
        for first, second in permutations([ZERO, *rows[:_MAX_ROWS]], 2) if len(rows) > 1 else ():
            yield implies(and_(ge(width, 0), lt(first, second)), le(first * width + width, second * width))
            yield implies(eq(first, second), eq(first * width, second * width))


def division_axioms(terms: Iterable[Term]) -> Iterator[Term]:
    """The linear part of what a division by a variable means: enough for an index into a ring buffer."""
    for dividend, divisor in dict.fromkeys(node.args for node in terms if has_variable_divisor(node)):
        quotient, remainder = div(dividend, divisor), mod(dividend, divisor)
        yield implies(ge(divisor, 1), within(0, remainder, divisor))
        for turns in (-1, 0, 1):
            rest = dividend - turns * divisor
            yield implies(within(0, rest, divisor), and_(eq(quotient, turns), eq(remainder, rest)))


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
