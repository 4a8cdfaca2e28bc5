"""Builders, normal forms and traversals, against plain integer arithmetic on random expressions."""

from __future__ import annotations

import operator
from collections.abc import Callable
from math import gcd
from random import Random

import pytest

from diffy_svcomp.ir import build, terms, traversal
from diffy_svcomp.ir.terms import Op, Term, apply, const, var
from tests.random_terms import NAMES, Expression, random_formula, random_integer, random_point
from tests.reference import Reader, evaluate, reader

SEEDS = range(3)
x, y, z = map(var, NAMES)


def samples(seed: int, count: int) -> list[tuple[Random, Expression]]:
    rng = Random(seed)
    return [(rng, rng.choice((random_integer, random_formula))(rng, rng.randint(1, 4))) for _ in range(count)]


def assert_equal_everywhere(rng: Random, term: Term, meaning: Callable[[Reader], int]) -> None:
    for _ in range(6):
        read = reader(random_point(rng))
        assert evaluate(term, read) == meaning(read), term


@pytest.mark.parametrize("seed", SEEDS)
def test_builders_keep_the_meaning(seed):
    for rng, (term, meaning) in samples(seed, 400):
        assert_equal_everywhere(rng, term, meaning)


@pytest.mark.parametrize("seed", SEEDS)
def test_terms_are_in_normal_form(seed):
    for node in traversal.subterms(*(term for _, (term, _) in samples(seed, 400))):
        match node:
            case terms.Sum(args, weights, constant, denominator):
                assert not any(isinstance(arg, terms.Const | terms.Sum | terms.Formula) for arg in args)
                assert list(args) == sorted(set(args), key=terms.order)
                assert all(weights)
                assert gcd(denominator, constant, *weights) == 1
            case terms.Product(args):
                assert len(args) > 1
                assert not any(isinstance(arg, terms.Const | terms.Sum | terms.Product) for arg in args)
            case terms.Div(_, terms.Const(divisor)) | terms.Mod(_, terms.Const(divisor)):
                assert divisor > 1
            case terms.Ge(operand) | terms.Eq(operand):
                monomials, _, denominator = terms.numerator(operand)
                assert denominator == gcd(*monomials.values()) == 1
                assert isinstance(node, terms.Ge) or next(iter(monomials.values())) > 0
            case terms.Not(operand):
                assert isinstance(operand, terms.Eq | terms.And)
            case terms.And(args):
                assert len(args) > 1
                assert not any(isinstance(arg, terms.And | terms.Truth) for arg in args)


@pytest.mark.parametrize("seed", SEEDS)
def test_ring_laws_hold_as_identity_of_nodes(seed):
    rng = Random(seed)
    for _ in range(60):
        a, b, c = (random_integer(rng, 2).term for _ in range(3))
        assert a * (b + c) is c * a + a * b
        assert (a - b) + b is a
        assert (a * b) * c is a * (c * b)


@pytest.mark.parametrize("seed", SEEDS)
def test_substitution_is_simultaneous_and_captures_nothing(seed):
    for rng, (term, meaning) in samples(seed, 120):
        values = {key: random_integer(rng, 1, small=True) for key in rng.sample(NAMES, 2)}
        scale = random_integer(rng, 1, small=True)
        contents = apply("a", [traversal.cell_index(1)[0] + 1]) - scale.term

        def expected(read, values=values, meaning=meaning, scale=scale):
            def changed(name, index):
                if name == "a":
                    return read("a", (index[0] + 1,)) - scale.meaning(read)
                return values[name].meaning(read) if name in values else read(name, index)

            return meaning(changed)

        substitution = {key: value.term for key, value in values.items()} | {"a": contents}
        assert_equal_everywhere(rng, traversal.substitute(term, substitution), expected)


@pytest.mark.parametrize("seed", SEEDS)
def test_replacing_and_rewriting_a_variable_is_substituting_it(seed):
    for rng, (term, _) in samples(seed, 120):
        substituted = traversal.substitute(term, {"x": y - 1})
        for changed in (
            traversal.replace(term, {x: y - 1}),
            traversal.rewrite(term, lambda node: y - 1 if node is x else node),
        ):
            assert_equal_everywhere(rng, changed, lambda read, substituted=substituted: evaluate(substituted, read))


@pytest.mark.parametrize("seed", SEEDS)
def test_symbols_name_all_that_a_term_reads(seed):
    for rng, (term, _) in samples(seed, 200):
        read, names = reader(random_point(rng)), set()
        evaluate(term, lambda name, index, read=read, names=names: names.add(name) or read(name, index))
        assert names <= term.symbols <= {*NAMES, "a", "m"}


@pytest.mark.parametrize("modulus", range(2, 13))
@pytest.mark.parametrize("polynomial", [x * x + x, x * x * x - x, x * y * (x + y), x * (x + 1) * (2 * x + 1), x * x])
def test_division_of_polynomials_is_exact_only_where_it_is(polynomial, modulus):
    for point in ({"x": a, "y": b} for a in range(-7, 8) for b in (-1, 2, 3)):
        read = reader(point)
        results = (evaluate(operation(polynomial, modulus), read) for operation in (build.div, build.mod))
        assert tuple(results) == divmod(evaluate(polynomial, read), modulus)


def test_linear_in():
    assert terms.linear_in(3 * x - y * z + 1, x) == (3, 1 - y * z)
    assert terms.linear_in(x + x * y, x) is None
    assert terms.linear_in(y, x) is None


def test_equal_folds_are_one_node_whatever_their_index():
    first, second = (traversal.fold(Op.MAX, k, const(0), z, apply("a", [k + z])) for k in (x, y))
    assert first is second


def test_a_product_that_is_too_large_is_refused():
    wide = sum((var(f"v{n}") for n in range(70)), const(0))
    with pytest.raises(terms.TermTooLarge):
        operator.mul(wide, wide)
    with pytest.raises(terms.TermTooLarge):
        terms.product([x] * (terms.MAX_DEGREE + 1))
