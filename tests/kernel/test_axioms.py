"""Every axiom is true of the integers, by direct evaluation."""

from itertools import product
from random import Random

import pytest

from diffy_svcomp.ir.build import always_divisible, and_, bitwise, div, eq, ite, le, mod
from diffy_svcomp.ir.terms import ZERO, Bitwise, Fold, Op, const, numerator, var
from diffy_svcomp.ir.traversal import fold, subterms
from diffy_svcomp.kernel.axioms import bitwise_axioms, differing_bits, division_axioms, fold_axioms, row_axioms
from tests.kernel.support import a, i, j, k, n, x, y
from tests.reference import evaluate, reader

BITWISE = (Op.AND, Op.OR, Op.XOR)
SMALL = (-6, -2, -1, 0, 1, 3, 5)
EDGES = tuple(sign * 2**bits + offset for bits in (31, 63) for sign in (1, -1) for offset in (-1, 0))
BODIES = {
    "cell": a(k),
    "shifted": x * a(k + x) - k,
    "choice": ite(le(k, x), a(k), -1),
    "constant": x + 1,
    "stored": ite(eq(k, x - 1), 7, a(k)),
    "stored below 0": ite(eq(k, -x), 7, a(k)),
    "stored twice, in a branch": ite(eq(k, 0), 5, ite(le(i, 0), ite(eq(1 - k, x), a(0), a(k)), a(k + 1))),
    "stored at every other": ite(eq(2 * k, x + i), 7, a(k)),
}


@pytest.mark.parametrize("op", Op)
@pytest.mark.parametrize("body", BODIES.values(), ids=BODIES)
def test_fold_axioms(op, body):
    nodes = [node for node in subterms(fold(op, k, i, j, body)) if isinstance(node, Fold)]
    axioms = [axiom for node in nodes for axiom in fold_axioms(node, var("witness"), [const(0), const(2)])]
    assert axioms
    indices = range(-3, 4)
    for (variables, formula), low, high in product(axioms, indices[1:-1], indices[1:-1]):

        def holds(formula=formula, low=low, high=high, **bound):
            return evaluate(formula, with_bits({"i": low, "j": high, "x": 2, **bound}))

        if variables:
            assert all(holds(**{variables[0].name: index}) for index in indices), (formula, low, high)
        else:
            witnesses = [name for name in formula.symbols if name.startswith("witness")]
            assert any(holds(**dict.fromkeys(witnesses, index)) for index in indices), (formula, low, high)


def with_bits(point):
    """The meaning of the functions that the axioms introduce."""

    def read(name, args):
        if name == "!bit":
            return args[0] >> args[1] & 1
        if name == "!differing":
            different = args[0] ^ args[1]
            return max(0, (different & -different).bit_length() - 1)
        return reader(point)(name, args)

    return read


def assert_true_everywhere(formula, values):
    places = differing_bits(subterms(formula))
    axioms = [*places.values(), *bitwise_axioms(list(subterms(formula)), list(places))]
    assert axioms
    names = sorted(formula.symbols)
    for point in product(values, repeat=len(names)):
        read = with_bits(dict(zip(names, point, strict=True)))
        assert all(evaluate(axiom, read) for axiom in axioms), (formula, point)


@pytest.mark.parametrize("op", BITWISE)
def test_bounds_of_bitwise_operators(op):
    assert_true_everywhere(bitwise(op, (x, y)), SMALL + EDGES)
    assert_true_everywhere(bitwise(op, (x, y, n)), SMALL[:-1])


@pytest.mark.parametrize("op", BITWISE)
def test_masks(op):
    for mask in (*range(-12, 13), 0xF0F0, -(2**31), 2**63 + 6):
        if isinstance(masked := bitwise(op, (x, const(mask))), Bitwise):
            assert_true_everywhere(masked, (*range(-17, 18), *EDGES))


@pytest.mark.parametrize("first", BITWISE)
@pytest.mark.parametrize("second", BITWISE)
def test_integers_that_differ_do_so_in_some_bit(first, second):
    left, right = bitwise(first, (x, y)), bitwise(second, (x, y + 1))
    for equation in (eq(left, right), eq(left + right, -1), eq(2 * left, right), eq(ite(le(x, y), left, 0), 3 * y)):
        assert_true_everywhere(equation, SMALL)


def test_divisibility_agrees_with_evaluation():
    rng, outcomes = Random(0), set()
    parts = (x, y, x * x + x, x * y * (x + y), x * x * x - x, x * x * y, (x * x - x) * (y * y - y), const(1))
    for _ in range(150):
        total = sum((rng.choice((1, 2, 3, 6, -12)) * part for part in rng.sample(parts, 2)), ZERO)
        modulus = rng.choice((2, 3, 4, 6, 12))
        expected = all(evaluate(total, reader({"x": p, "y": q})) % modulus == 0 for p in range(4) for q in range(4))
        assert always_divisible(*numerator(total)[:2], modulus) == expected, (total, modulus)
        outcomes.add(expected)
    assert outcomes == {True, False}


@pytest.mark.parametrize(
    "axioms",
    [
        list(division_axioms([mod(x, y), div(x + i, y)])),
        list(row_axioms(list(subterms(a(x * y + j), a(i * y), a(x * x))))),
    ],
    ids=["division", "rows"],
)
def test_arithmetic_axioms(axioms):
    assert axioms
    for values in product(range(-3, 5), repeat=3):
        assert evaluate(and_(*axioms), reader(dict(zip("xyi", values, strict=True))))
