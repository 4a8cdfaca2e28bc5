"""What is known of values leaves the engines plain code."""

from __future__ import annotations

from random import Random

import pytest

from diffy_svcomp.ir.build import div, ge, ite, le, mod, ne, not_
from diffy_svcomp.ir.intervals import Interval
from diffy_svcomp.ir.program import Loop, walk
from diffy_svcomp.ir.runs import Ending
from diffy_svcomp.ir.terms import var
from diffy_svcomp.simplify import knowledge
from diffy_svcomp.simplify.expressions import Simplifier
from diffy_svcomp.simplify.heads import HeadGuess
from diffy_svcomp.simplify.knowledge import Knowledge, form_of
from tests.random_terms import random_integer, random_point
from tests.reference import evaluate, reader
from tests.simplify.support import assert_same_runs, lowered, text_of, tightened


def test_a_typical_task_comes_out_as_it_was_written():
    program = tightened(
        """int N = __VERIFIER_nondet_int();
        if (N <= 0) return 1;
        assume(N <= 1000);
        int a[N];
        fill(a, N);
        for (unsigned i = 0; i < N; i++) check(a[N - 1 - i] == (int)i / 2);""",
        "int step = 2; void fill(int *p, int n) { for (int k = n - 1; k >= 0; k--) p[k] = k % step; }",
    )
    assert text_of(program) == (
        "N = __VERIFIER_nondet_int(); assume(N > 0); assume(N <= 1000); new a[N];"
        " k = N - 1; while (k >= 0) { a[k] = mod(k, 2); k = k - 1; }"
        " i = 0; while (i < N) { assert(a[N - i - 1] == div(i, 2)); i = i + 1; }"
    )


@pytest.mark.parametrize(
    ("main", "expected"),
    [
        ("for (unsigned i = 0; i <= u; i++) check(i % 7 != x);", "i = (uint32_t)(i + 1);"),
        ("for (int i = x; i < 9; i++) check(i % 2 != 1);", "assert(i % 2 != 1);"),
        ("for (int i = 0; i <= x; i++) check(i != 7);", "require(i <= 2147483646);"),
        ("int a[4]; a[x] = 1; check(x < 4);", "assert(x <= 3);"),
        ("int y = x + 1; check(y > x); check(u != 3);", "// else signed overflow assert(u != 3);"),
        ("int a[9]; for (int i = 0; i < 9; i++) if (i == 5) a[i] = 1; check(a[5]);", "a[i] = 1;"),
        ("if (x > 0) while (u < 5) check(++u != x);", "assume(x > 0); while"),
        ("check(larger(x, 3) != 5);", "assert((x >= 4 ? x : 3) != 5);"),
    ],
)
def test_what_is_kept_and_what_goes(main, expected):
    inputs = "int x = __VERIFIER_nondet_int(); unsigned u = __VERIFIER_nondet_uint();"
    larger = "int larger(int p, int q) { if (p > q) return p; return q; }"
    assert expected in text_of(tightened(inputs + main, larger))


def test_an_input_call_stays_when_its_value_is_unused():
    assert text_of(tightened("int x = __VERIFIER_nondet_int(), y; y = x;")).count("__VERIFIER_nondet_int()") == 1


def test_a_variable_that_is_no_longer_maintained_is_not_visible():
    program = tightened(
        "int n = __VERIFIER_nondet_int(), last = 0; for (int i = 0; i < n; i++) { last = i; check(i - 7); }"
    )
    (loop,) = (statement for statement in walk(program.body) if isinstance(statement, Loop))
    assert sorted(name for _, name in loop.visible) == ["i", "n"]


def test_a_copy_goes_and_its_name_stays_visible():
    program = tightened(
        "int n = __VERIFIER_nondet_int(); check(n != 3); int m = n; for (int i = 0; i < m; i++) check(i - 7);"
    )
    (loop,) = (statement for statement in walk(program.body) if isinstance(statement, Loop))
    assert "while (i < n)" in text_of(program)
    assert {(program.variables[name].shown, shown) for name, shown in loop.visible} == {
        ("i", "i"),
        ("n", "n"),
        ("n", "m"),
    }


def test_the_passes_over_a_nest_do_not_multiply(monkeypatch):
    passes, confirm = [], HeadGuess.confirm
    monkeypatch.setattr(HeadGuess, "confirm", lambda *args: passes.append(1) or confirm(*args))
    depth = 15
    loops = "".join(f"for (int i{n} = 0, s{n} = 0; i{n} < n + s{n}; i{n}++, s{n} -= i{n})" for n in range(depth))
    tightened(f"int n = __VERIFIER_nondet_int(); {loops} check(n != 9);")
    assert depth <= len(passes) <= 3 * depth**2


@pytest.mark.parametrize("seed", range(2))
def test_terms_keep_their_values_and_stay_in_their_intervals(seed):
    rng = Random(seed)
    for _ in range(400):
        point = random_point(rng)
        read = reader(point)
        types = {name: Interval(value - rng.randrange(4), value + rng.randrange(4)) for name, value in point.items()}
        known = Knowledge(types | dict.fromkeys("am", Interval(-6, 6)))
        terms = [random_integer(rng, rng.randint(1, 3), small=True).term for _ in range(3)]
        x, y = map(var, rng.sample(sorted(point), 2))
        for term in (*terms[:2], x - y, rng.choice((2, -3)) * x + y):
            fact = rng.choice((le, ge, ne))(term, evaluate(term, read) + rng.randint(-1, 1))
            assert known.learn(fact if evaluate(fact, read) else not_(fact))
        simplifier = Simplifier(known)
        for term in (*terms, terms[0] - terms[2], 3 * (y - x), mod(x, y), div(terms[0], y)):
            low, high = simplifier.interval(term)
            assert low <= evaluate(term, read) == evaluate(simplifier.simplify(term), read) <= high


def test_an_exact_quotient_stays_exact(monkeypatch):
    """What decides d is crowded out in both cases of the choice, and known again once (d² + d) / 2 has formed."""
    monkeypatch.setattr(knowledge, "_MAX_ENTRIES", 1)
    x, y, z, small = map(var, ("x", "y", "z", "small"))
    known = Knowledge(dict.fromkeys("xyz", Interval(-99, 99)) | {"small": Interval(0, 7)})
    known.impose(form_of(x + y), Interval(0, 7))
    d, zero = div(x + y, 8), div(small, 8)
    choice = ite(ge(x, z), d, d + zero)
    assert Simplifier(known).simplify(div(choice * choice + choice + zero, 2)) is div(d * d + d, 2)


@pytest.mark.parametrize(
    "main",
    [
        "unsigned char k = x, j = k; for (int i = 0; i < 4; i++) { if (j >= k) probe(); j += 90; }",
        "if (x < y) { x++; if (x < y) probe(); y -= 2; if (x <= y) probe(); }",
        "int t = x; x = x + 1; if (t == y) probe();",
        "int t; if (x > 0) { x = -x; t = 1; } else t = 2; if (t == 1) probe();",
        "int t = __VERIFIER_nondet_int(), u = t; for (; u < t + 2; u++) check(u != 4);",
        "int t = 0; for (int i = 0; i < 3; i++) { if (i == x) t = 0; if (t > 1) probe(); t = y + i; }",
        "int t = 0; for (int i = 0; i < 5; i++) { if (i == x) goto out; t = y + i; } t = 0; out: if (t > 1) probe();",
        "while (x++ < 5) { probe(); if (x > y) return 0; }",
    ],
)
def test_keeps_the_runs_where_a_fact_goes_stale(main):
    inputs = "int x = __VERIFIER_nondet_int(), y = __VERIFIER_nondet_int();"
    program, rng = (
        lowered(f"{inputs} check(x != 77); {main}", "void probe(void) { __VERIFIER_nondet_int(); }"),
        Random(0),
    )
    assert Ending.FINISHED in [ending for _ in range(10) for ending in assert_same_runs(program, rng)]
