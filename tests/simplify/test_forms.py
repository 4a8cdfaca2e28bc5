"""Equivalent programs come out alike, and programs that only look equivalent keep their runs."""

import re
from random import Random

import pytest

from diffy_svcomp.ir.program import Error, Loop, statements
from diffy_svcomp.ir.runs import Ending, Feed
from diffy_svcomp.simplify import tighten
from tests.reference import Reference
from tests.simplify.support import MEMORY, assert_same_run, assert_same_runs, lowered, text_of, tightened

START = """unsigned n = __VERIFIER_nondet_uint(); assume(n > 0 && n <= 1000); int a[n], b[n];
int x = __VERIFIER_nondet_int();"""


def loop_of(main, outer=""):
    """The text from the first loop on, with each counter called `i`."""
    text = text_of(tightened(START + main, outer))
    text = re.sub(r"require\(.*?// else (signed overflow|access out of bounds) ?", "", text)
    return re.sub(r"\b[pq](\.offset)?\b", "i", text[text.index("while") :])


@pytest.mark.parametrize(
    "loop",
    [
        "for (unsigned i = 0; i != n; i++) b[i] = a[i];",
        "unsigned i = 0; do b[i] = a[i]; while (++i < n);",
        "unsigned i = 0; again: b[i] = a[i]; if (++i < n) goto again;",
        "for (unsigned i = 0;; i++) { if (i >= n) break; b[i] = a[i]; }",
        "unsigned i = 0, left = n; while (left--) { b[i] = a[i]; i++; }",
        "for (unsigned i = 0, left = n; left; left--, i++) b[i] = a[i];",
        "for (int *p = a, *q = b; p != a + n; p++, q++) *q = *p;",
        "int done = 0; unsigned i = 0; while (!done) if (i < n) { b[i] = a[i]; i++; } else done = 1;",
    ],
)
def test_every_spelling_of_a_copy_is_the_plain_loop(loop):
    assert loop_of(loop + "check(b[0] == x);") == "while (i < n) { b[i] = a[i]; i = i + 1; } assert(b[0] == x);"


@pytest.mark.parametrize(
    "main",
    [
        "for (unsigned i = n - 1; i < n; i--) check(a[i] != x);",
        "for (unsigned i = n - 1; i != -1u; i--) check(a[i] != x);",
        "for (unsigned i = n; i-- > 0;) check(a[i] != x);",
        "unsigned k = 0; for (unsigned i = n; i--;) if (a[i]) b[k++] = 1; check(b[k - (k > 0)]);",
        """unsigned lo = 0, hi = n;
        while (lo < hi) { unsigned m = (lo + hi) / 2; if (a[m] < x) lo = m + 1; else hi = m; } check(a[lo] != x);""",
        "for (unsigned i = 0; i < n; i++) for (unsigned j = 0; j < n - i - 1; j++) check(a[j] <= a[j + 1]);",
        "for (unsigned i = 0; i + 1 < n - 1; i++) check(a[i] <= a[i + 1]);",
        "unsigned char c[n]; unsigned total = 0; for (unsigned i = n; i--;) total += c[i]; check(total != 7);",
        """unsigned lo = 0, m = n;
        while (m) if (a[lo + m / 2] < x) { lo += m / 2 + 1; m -= m / 2 + 1; } else m /= 2; check(a[lo] != x);""",
        "unsigned length = 0; while (a[length]) length++; check(b[length]);",
        "unsigned head = 0; while (__VERIFIER_nondet_int()) { check(a[head]); head = (head + 1) % n; }",
    ],
)
def test_arithmetic_that_cannot_wrap_is_plain(main):
    assert not re.search(r"int32_t\)|mod\(", loop_of(main))


@pytest.mark.parametrize(
    ("main", "outer"),
    [
        ("check(has_no(a, n, x));", "int has_no(int *v, int n, int x) { FOR if (v[i] == x) return 0; return 1; }"),
        ("int found = 0; for (int i = 0; i < n && !found; i++) found = a[i] == x; check(!found);", ""),
        ("int at = -1; for (int i = 0; i < n && at < 0; i++) if (a[i] == x) at = i; check(at < 0);", ""),
    ],
)
def test_a_helper_or_a_flag_is_an_assertion_in_the_loop(main, outer):
    outer = outer.replace("FOR", "for (int i = 0; i < n; i++)")
    assert loop_of(main, outer) == "while (i < n) { assert(a[i] != x); i = i + 1; }"


@pytest.mark.parametrize(
    "main",
    [
        "for (unsigned i = 0; i < n; i++) b[n - 1 - i] = a[i];",
        "unsigned k = 0; for (unsigned i = 0; i < n; i++) if (a[i] > x) b[k++] = a[i];",
        "unsigned k = 0; for (int i = n - 1; i >= 0; i--) if (a[i]) k++; if (k) b[k - 1] = 0;",
        "a[n - 1] = 0; int *p = a, *q = b; while (*p) *q++ = *p++; *q = 0;",
        "for (unsigned i = 1; i < n; i++) for (unsigned j = i; j > 0 && a[j - 1] > a[j]; j--) a[j] = a[j - 1];",
        "int lo = 0, hi = n - 1; while (lo <= hi) { int m = (lo + hi) / 2; if (a[m]) lo = m + 1; else hi = m - 1; }",
        "int *p = malloc(n * sizeof *p); for (unsigned i = 0; i < n; i++) p[i] = x; free(p);",
    ],
)
def test_the_memory_checks_of_plain_loops_need_no_engine(main):
    program = tightened(START + main, "void *malloc(unsigned); void free(void *);", violations=MEMORY)
    assert not any(isinstance(statement, Error) for statement in statements(program))


def test_no_variable_is_visible_at_a_head_that_has_moved():
    main = "int i = 0, on = 1; do a[i] = __VERIFIER_nondet_int(); while (++i < n);"
    program = tightened(f"{START}{main} for (i = 0; i < n && on; i++) if (a[i]) on = 0; check(b[i] + on);")
    assert [loop.visible for loop in statements(program) if isinstance(loop, Loop)] == [None, None]


@pytest.mark.parametrize(
    "main",
    [
        # A `do` loop runs once even if its test is false on entry.
        "int i = 0; do probe(); while (++i < x);",
        # `!=` is not `<` if the counter can start beyond its limit, or step over it.
        "for (unsigned char i = x; i != (unsigned char)y; i++) probe();",
        "assume(x >= 0); for (int i = 0; i != x; i += 2) check(i < 9);",
        # The decrement that ends `while (n--)` still happens.
        "unsigned char k = x % 4u; while (k--) probe(); check(k != 255);",
        "unsigned char i; for (i = x % 4u; i < 9; i--) probe(); check(i != 255);",
        # A counter that does wrap and go on.
        "for (unsigned char i = 2; i != 250; i--) probe();",
        "unsigned char k = 250; for (int i = 0; i < 9; i++) if (i != x) k++; check(k > 200);",
        # The rest of the iteration follows the flag, and may set it back.
        "int on = 1, i = 0; while (i < 5 && on) { if (i == x) on = 0; i++; } check(i != y);",
        "int on = 1; for (int i = 0; i < 5 && on; i++) { if (i == x) on = 0; if (y > 0) on = 1; check(i < 4); }",
        # An input between a result and its test is still read.
        "int r = 0; for (int i = 0; i < 3; i++) if (i == x) { r = 1; break; } probe(); check(!r);",
        # A zero that is overwritten, or that the scan starts beyond, does not stop it.
        "char s[6] = {1, 1, 1, 1, 1, 0}; s[3] = 0; s[x & 3] = 7; int i = 0; while (s[i]) i++; check(i <= 3);",
        "char s[6] = {1, 1, 1, 1, 1, 0}; s[2] = 0; int i = x & 3; while (s[i]) i++; check(i <= 2);",
        # A total that does wrap.
        "unsigned char t = 0, c[2] = {x, 100}; for (int i = 0; i < 4; i++) t += c[i % 2]; check(t >= 200);",
        # Two counters that part.
        "int c[9] = {1}, i = 0, j = 0; while (i < 6) { check(c[i] == c[j]); if (i != x) j++; i++; }",
        # A place in a ring that goes round more than once.
        "assume(x > 0); int h = 0; for (int i = 0; i < 4; i++) { h = (h + 3) % x; if (h == 1) probe(); }",
    ],
)
def test_keeps_the_runs_of_what_only_looks_like_an_idiom(main):
    inputs = "int x = __VERIFIER_nondet_int(), y = __VERIFIER_nondet_int();"
    program = lowered(inputs + main, "void probe(void) { __VERIFIER_nondet_int(); }")
    assert set(assert_same_runs(program, Random(0))) - {Ending.UNDEFINED}
    tight, (first, second) = (
        tighten(program),
        [s.site for s in statements(program) if hasattr(s, "call") and s.call][:2],
    )
    for feeds in ({first: Feed((x,)), second: Feed((y,))} for x in range(-1, 5) for y in range(-1, 5)):
        assert_same_run(Reference(program, feeds, 400), Reference(tight, feeds, 400))


@pytest.mark.parametrize(("scale", "wraps"), [(1, False), (4, True)])
def test_an_index_can_wrap_only_in_an_array_longer_than_its_type_counts(scale, wraps):
    text = text_of(
        tightened(f"""
            char a[{scale}ULL * __VERIFIER_nondet_uint()];
            for (unsigned i = 0; __VERIFIER_nondet_int(); ) {{ a[i] = 1; i++; check(i != 0); }}""")
    )
    assert ("(uint32_t)(i + 1)" in text) == wraps
