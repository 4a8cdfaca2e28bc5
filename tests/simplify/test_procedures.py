"""What all calls of a procedure agree on is propagated, and nothing else."""

from random import Random

import pytest

from diffy_svcomp.ir.program import Call, Error, Loop, statements
from diffy_svcomp.ir.runs import Ending
from tests.simplify.support import MEMORY, assert_same_runs, lowered, text_of, tightened

ARRAY = "unsigned n = __VERIFIER_nondet_uint(); assume(n > 0 && n <= 1000); int a[n];"
LARGEST = """int largest(const int *v, unsigned lo, unsigned hi, int unused) {
    if (lo + 1 == hi) return v[lo];
    int left = largest(v, lo, (lo + hi) / 2, unused + 1), right = largest(v, (lo + hi) / 2, hi, 0);
    return left < right ? right : left;
}"""


def test_only_the_parameters_that_vary_and_matter_stay():
    count = (
        "int count(int *v, unsigned i, unsigned n, int x) { return i == n ? 0 : (v[i] == x) + count(v, i + 1, n, x); }"
    )
    program = tightened(f"{ARRAY} check(count(a, 0, n, __VERIFIER_nondet_int()) != 7);", count)
    (procedure,) = program.procedures.values()
    assert [program.variables[name].shown for name in procedure.parameters] == ["i"]
    assert "int32_t" not in text_of(program)


def test_the_accesses_of_divide_and_conquer_need_no_engine():
    program = tightened(f"{ARRAY} largest(a, 0, n, 0);", LARGEST, violations=MEMORY)
    assert not any(isinstance(statement, Error) for statement in statements(program))


def test_what_may_not_end_stays_though_nothing_depends_on_it():
    main = "int x = __VERIFIER_nondet_int(); down(x); while (x != 3) x /= 2;"
    program = tightened(main, "void down(int k) { if (k % 2) { down(k); down(k); } }", violations=frozenset())
    assert {Call, Loop} <= {type(statement) for statement in statements(program)}


@pytest.mark.parametrize(
    ("main", "outer"),
    [
        # The argument was equal to a variable that the recursion changes.
        (
            "g = x % 5; f(g, x % 3 == 0 ? 2 : 0);",
            "void f(int p, int d) { check(p == g || d == 1); g++; if (d) f(p, d - 1); g--; }",
        ),
        # Two parameters change places.
        ("f(1, 2, x % 5);", "void f(int p, int q, int d) { if (d > 0) f(q, p, d - 1); else check(p < q); g++; }"),
        # Only a deep call gives another result.
        ("check(f(x % 5) < 2);", "int f(int d) { return d <= 0 ? 0 : f(d - 1) + 1; }"),
        # A call changes what was known before it.
        ("g = 1; f(x % 5); check(g == 1);", "void f(int d) { if (d > 0) { f(d - 1); g = d; } }"),
    ],
)
def test_keeps_the_runs_where_calls_disagree(main, outer):
    program, rng = lowered(f"int x = __VERIFIER_nondet_int(); {main}", f"int g; {outer}"), Random(0)
    assert {Ending.ERROR, Ending.FINISHED} <= {ending for _ in range(8) for ending in assert_same_runs(program, rng)}
