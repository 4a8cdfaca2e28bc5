"""Arrays that have no closed form, but change in step with another array, or with their own mirror image.

The stores suggest which cells belong together: a[i] with b[i], b[i + 1] or b[n - 1 - i], and m[i][j] with m[j][i].
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations, permutations, product

from diffy_svcomp.engines.algebra.context import Context
from diffy_svcomp.engines.summaries.unknowns import Unknown
from diffy_svcomp.ir.build import conjuncts, eq, ge, ite, lt
from diffy_svcomp.ir.terms import ZERO, Apply, Eq, Ite, Term, Var, apply, linear_in, numerator
from diffy_svcomp.ir.traversal import cell, substitute, subterms

Index = tuple[Term, ...]
IsSteady = Callable[[Term], bool]  # whether a term is the same in every iteration

_MAX_STORES = 4
_SLACK = "^slack"


def stores(array: Unknown) -> dict[Index, Term]:
    """The cells that an iteration may write, each with one of its new values."""
    found: dict[Index, Term] = {}
    for node in subterms(array.step, mentioning={array.symbol.name}):
        if isinstance(node, Ite):
            equations = [part.operand for part in conjuncts(node.condition) if isinstance(part, Eq)]
            place = tuple(filter(None, (_root(equations, index) for index in array.symbol.args)))
            if len(place) == len(array.symbol.args):
                found.setdefault(place, node.then)
    return dict(list(found.items())[:_MAX_STORES])


def as_twin(array: Unknown, other: Unknown, is_steady: IsSteady, context: Context) -> Term | None:
    """The array in terms of the other's symbol, if each cell changes by a fixed multiple of what its partner does."""
    for partner, factor in _pairings(array, other, is_steady):
        guess = array.start + factor * cell(other.symbol - other.start, partner)
        step, following = (substitute(each.step, {array.symbol.name: guess}) for each in (array, other))
        if _is_zero(step - substitute(guess, {other.symbol.name: following}), context):
            return guess
    return None


def as_symmetric(array: Unknown, is_steady: IsSteady, context: Context) -> Term | None:
    """The array in terms of one half of its own symbol, if the other half mirrors that."""
    index = array.symbol.args
    for partner, factor in _pairings(array, array, is_steady):
        moved = [(own, image) for own, image in zip(index, partner, strict=True) if own is not image]
        if moved and tuple(cell(each, partner) for each in partner) == index:
            image = array.start + factor * cell(array.symbol - array.start, partner)
            for middle in (array.start, array.symbol):  # the cells that are their own partners may never change
                guess = ite(lt(*moved[0]), image, ite(eq(*moved[0]), middle, array.symbol))
                step = substitute(array.step, {array.symbol.name: guess})
                if _is_zero(step - substitute(guess, {array.symbol.name: step}), context):
                    return guess
    return None


def drifts(arrays: Sequence[Unknown], is_steady: IsSteady, context: Context) -> Iterator[Term]:
    """Terms over the arrays' symbols that start at 0 and never fall below it, at any cell."""
    alone: Iterator[tuple[Unknown, Unknown, Term]] = ((array, array, ZERO) for array in arrays)
    paired = (
        (array, other, factor * cell(other.symbol - other.start, partner))
        for array, other in combinations(arrays, 2)
        for partner, factor in _pairings(array, other, is_steady)
    )
    for array, other, share in (*alone, *paired):
        drift = array.symbol - array.start - share
        following = substitute(drift, {array.symbol.name: array.step, other.symbol.name: other.step})
        slack = array.start + share + apply(_SLACK, array.symbol.args)
        cases = list(context.fine_cases(substitute(following, {array.symbol.name: slack})))
        signs = [sign for sign in (1, -1) if all(_keeps_sign(sign, value, inner) for inner, value in cases)]
        yield from (sign * drift for sign in signs)


def _keeps_sign(sign: int, value: Term, context: Context) -> bool:
    slacks = (node for node in subterms(value) if isinstance(node, Apply) and node.name == _SLACK)
    assuming = context.given(*(ge(sign * slack, 0) for slack in slacks))
    return assuming is None or assuming.holds(ge(sign * value, 0))


def _is_zero(term: Term, context: Context) -> bool:
    return all(inner.holds(eq(value, 0)) for inner, value in context.fine_cases(term))


def _root(equations: Sequence[Term], index: Term) -> Term | None:
    assert isinstance(index, Var)
    lines = filter(None, (linear_in(equation, index) for equation in equations))
    return next((-weight * rest for weight, rest in lines if abs(weight) == 1), None)


def _pairings(array: Unknown, other: Unknown, is_steady: IsSteady) -> list[tuple[Index, int]]:
    """Guesses: for each cell of the array its partner in the other, and the ratio of their changes."""
    index = array.symbol.args
    guesses: dict[tuple[Index, int], None] = {}
    same_rank = len(index) == len(other.symbol.args)
    for (place, value), (there, theirs) in product(stores(array).items(), stores(other).items()) if same_rank else ():
        for axes in permutations(zip(index, place, strict=True)):
            lines = (
                [line for sign in (1, -1) if is_steady(line := target + sign * (own - written))][:1]
                for target, (own, written) in zip(there, axes, strict=True)
            )
            for partner in product(*lines):
                guesses |= {(partner, factor): None for factor in (-1, 1, *_ratios(value, theirs))}
    return list(guesses)


def _ratios(value: Term, other: Term) -> Iterator[int]:
    (own, constant, _), (theirs, their_constant, _) = numerator(value), numerator(other)
    pairs = [(constant, their_constant), *((weight, theirs.get(monomial, 0)) for monomial, weight in own.items())]
    return (first // second for first, second in pairs if first and second and first % second == 0)
