"""The algebra is not trusted, but a wrong guess loses a proof, so it is held to direct evaluation."""

from contextlib import suppress
from random import Random

import pytest

from diffy_svcomp.engines.algebra.context import Context, TooHard
from diffy_svcomp.engines.algebra.recurrences import Recurrence, Span
from diffy_svcomp.ir.build import and_, bitwise, div, eq, ge, gt, ite, le, lt, maximum, mod, ne
from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.ir.terms import FALSE, TRUE, ZERO, Op, apply, var
from tests.random_terms import random_formula, random_integer, random_point
from tests.reference import evaluate, reader

value, index, count, k, n, start = map(var, ("^value", "~index", "%1", "#0", "n", "start"))


def a(position):
    return apply("a", [position])


def empty():
    return Context.empty({}, Deadline.after(60), 10**6)


def test_simplifying_keeps_the_value_wherever_the_assumption_holds():
    rng, compared = Random(1), 0
    for _ in range(400):
        assumption, subject = random_formula(rng, 2)[0], random_integer(rng, 3)[0]
        with suppress(TooHard):
            context = empty().given(assumption)
            simple = context and context.simplify(subject)
            for read in (reader(random_point(rng)) for _ in range(6)):
                if evaluate(assumption, read):
                    assert context is not None, assumption
                    assert evaluate(simple, read) == evaluate(subject, read), (assumption, subject)
                    compared += 1
    assert compared > 500


@pytest.mark.parametrize(
    ("assumption", "formula", "expected"),
    [
        (and_(le(0, k), lt(k, count), le(count, n)), gt(n, 0), TRUE),
        (eq(mod(k, 2), 0), eq(k, 2 * count + 1), FALSE),
        (and_(ge(k, 0), ne(k, 0)), ge(k, 1), TRUE),
        (and_(ge(k, 0), lt(k, div(n, 2))), lt(k, n - 1 - k), TRUE),
        (eq(k, count), eq(a(k) * k, a(count) * count), TRUE),
        (ge(k, 0), ge(k, 1), ge(k, 1)),
    ],
)
def test_what_a_context_decides(assumption, formula, expected):
    assert empty().given(assumption).simplify(formula) is expected


STEPS = {
    "polynomial": value + index * index * n - 3,
    "periodic": ite(eq(mod(index, 3), 1), value + index, value - 1),
    "shifted data": value + a(index + 2) - a(n - index),
    "threshold": ite(lt(index, n), value + 1, value + a(index)),
    "reset": ite(eq(index, n), 7, value + 2),
    "cell": ite(eq(k, index), a(index), value),
    "tile": ite(eq(k, 3 * index + 1), index, ite(eq(k, 3 * index), -1, value)),
    "triangle": ite(and_(le(0, k), le(k, index)), value + index + 1, value),
    "last write": ite(gt(a(index), 0), index, ite(eq(a(index), k), 5, value)),
    "flag": ite(gt(a(index + value), value), 4, value),
    "maximum": maximum(value, a(index)),
    "minimum": ite(lt(a(index), value), a(index), value),
    "saturating": ite(lt(value, n), value + 1, value),
    "two speeds": ite(lt(value, n + 5), value + 2, value + 3),
    "alternating": -value,
    "alternating on data": ite(gt(a(index), 0), 3 - value, value),
    "toggle": ite(eq(mod(index, 3), 0), ite(eq(value, 0), 1, 0), value),
    "resetting": ite(ge(value, 9), 0, value + 1),
    "resetting from outside": ite(le(value, 1), 9, value - 1),
    "cycle without drift": value + ite(eq(mod(div(index, 2), 2), 0), 1, -1) * n,
    "wrapping": mod(value + index + 200, 256),
    "or": bitwise(Op.OR, (value, ite(eq(index, k), n, a(index)))),
    "xor": bitwise(Op.XOR, (value, ite(eq(index, k), n, a(index + 1)))),
}


@pytest.mark.parametrize("name", STEPS)
def test_a_closed_form_equals_the_iterated_step(name):
    context = empty().given(ge(count, 0), *([ge(start, 0), le(start, 9)] if "resetting" in name else []))
    closed = Recurrence(value, index).solve(STEPS[name], Span(ZERO, count, start), context)
    assert {value.name, index.name}.isdisjoint(closed.symbols)
    rng = Random(2)
    for _ in range(20):
        point = {k.name: rng.randint(-2, 9), n.name: rng.randint(-2, 6), start.name: rng.randint(0, 9)}
        current = point[start.name]
        for done in range(9):
            assert evaluate(closed, reader(point | {count.name: done})) == current, (point, done)
            current = evaluate(STEPS[name], reader(point | {index.name: done, value.name: current}))


def test_a_recurrence_without_a_rule_is_refused():
    with pytest.raises(TooHard):
        Recurrence(value, index).solve(2 * value + 1, Span(ZERO, count, start), empty().given(ge(count, 0)))
