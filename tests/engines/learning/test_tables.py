"""A table gives what evaluating each row by itself gives, and nothing where a value is missing."""

from itertools import product
from random import Random

import pytest

from diffy_svcomp.engines.learning.equations import relations
from diffy_svcomp.engines.learning.tables import Table, Unknowns
from diffy_svcomp.ir.build import and_, bitwise, div, eq, ge, ite, lt, mod, ne, not_, or_
from diffy_svcomp.ir.terms import ZERO, Op, var
from diffy_svcomp.ir.traversal import fold
from tests.kernel.support import a, k, n, q, x
from tests.reference import evaluate

WINDOW = range(-1, 5)
FORMULAS = [
    lt(k, n),
    ge(q, x),
    eq(a(k), a(q)),
    ne(a(k) + 2 * x, a(n - q)),
    or_(lt(a(k), x), and_(eq(k, q), ge(x * a(0), 1))),
    eq(ite(lt(k, q), div(a(k), x), mod(a(q), 3)), bitwise(Op.AND, (x, n))),
    ge(fold(Op.SUM, var("?j"), ZERO, n, ite(eq(a(var("?j")), k), 1, x)), q),
]


@pytest.mark.parametrize("formula", [*FORMULAS, *map(not_, FORMULAS)])
def test_rows_are_those_where_the_formula_holds(formula):
    rng = Random(1)
    states = [
        {"n": rng.randrange(5), "x": rng.randint(-2, 2), "a": {at: rng.randint(-2, 2) for at in range(-9, 9)}}
        for _ in range(20)
    ]
    rows = Table(states).over(k, WINDOW).over(q, WINDOW).rows(formula)
    for row, (second, first, state) in enumerate(product(WINDOW, WINDOW, states)):
        values = {**state, k.name: first, q.name: second}
        expected = evaluate(formula, lambda name, args, values=values: values[name][args[0]] if args else values[name])
        assert rows >> row & 1 == expected


def test_a_missing_cell_makes_a_formula_neither_true_nor_false():
    table = Table([{"x": 1, "a": Unknowns({0: 1, 1: 0})}]).over(k, range(3))
    assert (table.rows(eq(a(k), x)), table.rows(ne(a(k), x))) == (0b001, 0b010)
    assert (table.rows(ge(a(k), x)), table.rows(lt(a(k), x))) == (0b001, 0b010)
    assert table.rows(or_(eq(k, 2), ge(a(k), x))) == 0b101


def test_equations_are_found_among_the_states_that_did_not_wrap():
    states = [{"n": step, "x": (2 * step - 2) % 2**32} for step in range(9)]
    zeros, independent = relations(Table(states), [n, x])
    assert ([eq(zero, 0) for zero in zeros], independent) == ([eq(x, 2 * n - 2)], [n])
