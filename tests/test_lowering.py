"""What the lowering promises besides computing as gcc does: checks, refusals, errors, shapes and witness data."""

from __future__ import annotations

from pathlib import Path

import pytest

from diffy_svcomp.errors import InputError
from diffy_svcomp.frontend.lower import external_functions, lower
from diffy_svcomp.frontend.syntax.parse import parse, parse_text
from diffy_svcomp.ir.build import and_, lt, ne
from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.ir.interpreter import Interpreter
from diffy_svcomp.ir.program import (
    Allocate,
    Assume,
    Block,
    Error,
    Input,
    Loop,
    Position,
    Program,
    Require,
    Store,
    Undefined,
    Unsupported,
    walk,
)
from diffy_svcomp.ir.runs import Ending, Feed
from diffy_svcomp.ir.terms import ZERO, apply, var
from tests.lowering.support import execute, found, in_main, lowered

HEADER = (
    "void *malloc(unsigned); void free(void *); void *memset(void *, int, unsigned);"
    "void *memcpy(void *, const void *, unsigned); int __VERIFIER_nondet_int(void); void reach_error(void);"
    "struct pair { int a, b; }; int g; int bump(void) { return ++g; } int *leak(void) { int x = 1; return &x; }"
)
TASKS = Path(__file__).parents[2] / "shared" / "tasks"


def program(body: str, **options: bool) -> Program:
    return lowered(in_main(body, HEADER), **options)


@pytest.mark.parametrize(
    ("body", "kind"),
    [
        ("int x = 2147483647; x++;", Undefined.OVERFLOW),
        ("int x = 2147483647; x = x + 1 - 1;", Undefined.OVERFLOW),
        ("int x = 65536; x * x;", Undefined.OVERFLOW),
        ("unsigned short x = 65535; x * x;", Undefined.OVERFLOW),
        ("char c = 1; c += 2147483647;", Undefined.OVERFLOW),
        ("int x = -2147483647 - 1; -x;", Undefined.OVERFLOW),
        ("int x = -2147483647 - 1, y = -1; x % y;", Undefined.OVERFLOW),
        ("int x = 1; x << 31;", Undefined.SHIFT),
        ("1 / g;", Undefined.DIVISION),
        ("1u << (g + 32);", Undefined.SHIFT),
        ("1 >> (g - 1);", Undefined.SHIFT),
        ("int a[2]; a[g + 2] = 0;", Undefined.BOUNDS),
        ("int a[2][2]; a[0][g + 2] = 0;", Undefined.BOUNDS),
        ("int a[2], *p = a + 3;", Undefined.BOUNDS),
        ("int x, *p = &x; p[1] = 0;", Undefined.BOUNDS),
        ("struct pair s; (&s.a)[1] = 0;", Undefined.BOUNDS),
        ("int *p = malloc(7); p[1] = 0;", Undefined.BOUNDS),
        ("int n = 1 << 30, *p = malloc(n * sizeof(int)); *p = 0;", Undefined.BOUNDS),
        ("int a[2]; memset(a, 0, 12);", Undefined.BOUNDS),
        ("int a[g];", Undefined.SIZE),
        ("int *p = 0; *p;", Undefined.POINTER),
        ("int *p; *p = 1;", Undefined.POINTER),
        ("int *a[2]; a[0] = &g; *a[1] = 1;", Undefined.POINTER),
        ("*leak() = 2;", Undefined.POINTER),
        ("int *p; { int x; p = &x; } *p = 1;", Undefined.POINTER),
        ("int *p = &g; for (int i = 0; i < 2; i++) { int x = 0; *p = 1; p = &x; }", Undefined.POINTER),
        ("int *p = malloc(4); free(p); *p = 1;", Undefined.POINTER),
        ("int *p = malloc(4); for (;;) { *p = 1; free(p); }", Undefined.POINTER),
        ("int *p = malloc(4); free(p); free(p);", Undefined.POINTER),
        ("int *p = malloc(8); free(p + 1);", Undefined.POINTER),
        ("free(&g);", Undefined.POINTER),
        ('char *s = "a"; *s = 0;', Undefined.POINTER),
        ("const int c = 1; *(int *)&c = 2;", Undefined.POINTER),
        ("int a[3] = {0}; memcpy(a, a + 1, 8);", Undefined.POINTER),
        ("int *p; if (!g) p = &(int){1}; *p;", Undefined.POINTER),
        ("int *p = malloc(4); realloc(p, 8); *p = 1;", Undefined.POINTER),
        ('char s[2] = "ab"; strlen(s);', Undefined.BOUNDS),
        ('char s[2]; strcpy(s, "ab");', Undefined.BOUNDS),
        ('char s[2]; strncpy(s, "", 3);', Undefined.BOUNDS),
        ('char s[4] = "a"; strcat(s, s);', Undefined.POINTER),
        ('memcmp("a", "b", 3);', Undefined.BOUNDS),
        ("void (*f)(void) = 0; f();", Undefined.POINTER),
        ("__builtin_unreachable();", Undefined.UNREACHABLE),
    ],
)
def test_undefined_behaviour_stops_a_run(body: str, kind: Undefined) -> None:
    last = execute(program(f"{body} reach_error();")).run.last
    assert isinstance(last, Require)
    assert (last.kind, last.position.line) == (kind, 2)


@pytest.mark.parametrize(
    "body",
    [
        "int a[1] = {0}, i = 1; if (i < 1 && a[i]) return 0;",
        "int *p = 0; g = p ? *p : 0; g == 0 || 1 / g;",
        "int a[2] = {1, 1}, i = 0; while (i < 2 && a[i]) i++;",
        "int a[2], *end = &a[2];",
        "int *p = 0; sizeof *p;",
        "float unused; union { int i; char c; } u; if (g) unused = 1;",
        "g && 1.5 > 1;",
        "g = bump() + 1; g += bump();",
        "struct { int bits : 2; int whole; } s; s.whole = 1;",
    ],
)
def test_what_is_not_evaluated_does_not_stop_a_run(body: str) -> None:
    assert execute(program(f"{body} reach_error();")).run.ending is Ending.ERROR


@pytest.mark.parametrize(
    ("body", "construct"),
    [
        ("double d = 1;", "floating point"),
        ("g = g ? 1 : 2.5;", "floating point"),
        ("union { int i; } u; u.i = 1;", "union"),
        ("struct { int b : 1; } s; s.b = 1;", "bit-field"),
        ("*(char *)&g = 1;", "another type"),
        ("int a[2]; *(long long *)a = 1;", "another type"),
        ("struct { char c[2]; int i; } s; ((char *)&s)[4] = 1;", "another type"),
        ("int a[2][2], *p = &a[0][0]; p[2] = 1;", "leaves its row"),
        ("int n = 2, a[n][n + 1], (*p)[n] = a; p[1][0] = 1;", "another type"),
        ("g = (int)&g;", "pointer to an integer"),
        ("*(volatile int *)4096 = 1;", "integer to a pointer"),
        ("int x, y; if (&x < &y) return 0;", "different objects"),
        ("int x, y; if (&x + 1 == &y) return 0;", "object's end"),
        ("__builtin_va_list list; __builtin_va_end(list);", "__builtin_va_end"),
        ("g = __builtin_offsetof(struct pair, b);", "offsetof"),
        ("g = _Generic(g, int: 1);", "_Generic"),
        ("struct list { int n, items[]; } *p = malloc(8); p->items[0] = 1;", "without a length"),
        ("mystery(&g);", "external function mystery"),
        ("extern int elsewhere; g = elsewhere;", "external variable elsewhere"),
        ('__asm__("nop");', "inline assembly"),
        ('printf("%n", &g);', "printf"),
        ("memset(&g, 0, 1);", "inside an element"),
        ("struct pair s; memset(&s.a, 1, sizeof s);", "spans members"),
        ("g + bump();", "order is unspecified"),
        ("int a[2]; a[g] = bump();", "order is unspecified"),
        ("int a[2]; a[g++] = g;", "order is unspecified"),
        ("g = g++;", "order is unspecified"),
        ("(abort(), 0) + (reach_error(), 0);", "order is unspecified"),
        ("int a[2] = {bump(), bump()};", "order is unspecified"),
        ("int n = 2; __typeof__(int[n++]) a, b;", "typeof"),
        ("int a[2][(0, 2)]; g = sizeof a[g++];", "whose size"),
        ("g = sizeof *(g ? &g : (void *)(0 * g));", "null pointer is a constant"),
        (
            "struct w { struct pair x, y; } w, *p = &w; again: p = &(struct w){p->y, p->x}; if (!g++) goto again;",
            "reads its own object",
        ),
        ("int *p = malloc(4); realloc(p, g);", "size 0"),
        ("struct pair s = {0}; memcmp(&s, &s, sizeof s);", "memcmp"),
        ("return 1 + main();", "recursion deeper than 40"),
    ],
)
def test_what_is_not_modelled_is_named_where_it_is_used(body: str, construct: str) -> None:
    last = execute(program(f"{body} reach_error();")).run.last
    assert isinstance(last, Unsupported)
    assert construct in last.construct
    assert last.position.line == 2


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("return nothing;", "nothing is not declared"),
        ("bump(1);", "too many arguments for bump"),
        ("free();", "too few arguments for free"),
        ("int x, x;", "x is declared twice"),
        ("struct pair s; s.c = 1;", "no member named c"),
        ("struct unknown s;", "struct unknown is incomplete"),
        ("1 = 2;", "lvalue"),
        ("g();", "only a function"),
        ("g = reach_error();", "void value"),
        ("break;", "outside a loop"),
        ("goto nowhere;", "no label nowhere"),
        ("switch (g) { case 1: case 1: ; }", "same case twice"),
        ("switch (g) { case g: ; }", "constant"),
        ("int a[-1];", "negative"),
    ],
)
def test_invalid_c_is_reported_with_its_line(body: str, cause: str) -> None:
    with pytest.raises(InputError, match=cause) as error:
        program(body)
    assert (error.value.file, error.value.line) == ("program.c", 2)


def test_an_offset_computed_from_null_is_not_taken_for_zero() -> None:
    assert found(program("char *p = 0; p += 4; if ((int)p) reach_error();"), Unsupported)


def test_the_entry_function() -> None:
    text = "void start(int n) { if (n == 0) reach_error(); }"
    assert execute(lowered(text, entry="start")).run.ending is Ending.ERROR
    with pytest.raises(InputError, match="entry function main"):
        lowered(text)


@pytest.mark.parametrize(
    ("text", "limit"),
    [
        ("void f0(void) {}" + "".join(f"void f{n + 1}(void) {{ f{n}(); f{n}(); }}" for n in range(60)), "inlining"),
        ("void f60(void) {" + "if (g) ; else " * 1100 + ";}", "nesting"),
        (
            "struct s0 {int x;};"
            + "".join(f"struct s{n + 1} {{ struct s{n} a, b; }};" for n in range(60))
            + "void f60(void) { struct s60 s; }",
            "nested members",
        ),
        (
            "void f0(void) {}"
            + "".join(f"void f{n + 1}(void) {{ void (*p)(void) = f{n}; p(); p(); }}" for n in range(60)),
            "through pointers",
        ),
    ],
    ids=["inlining", "nesting", "members", "pointers"],
)
def test_limits_are_named(text: str, limit: str) -> None:
    with pytest.raises(InputError, match=limit):
        lowered(in_main("f60();", "int g;" + text))


def test_recursion_that_branches_is_cut_sooner() -> None:
    text = in_main(
        "f(__VERIFIER_nondet_int());", "void f(int n) { if (n == 1) reach_error(); if (n) f(n - 1), f(n - 2); }"
    )
    branching = lowered(text)
    assert {statement.construct for statement in found(branching, Unsupported)} == {"recursion deeper than 6"}
    assert execute(branching, 5).run.ending is Ending.ERROR


def test_a_declaration_in_a_loop_or_jumped_over_is_uninitialised() -> None:
    looping = "for (int i = 0; i < 2; i++) { int x; if (i) g = x; x = 1; }"
    skipping = "for (int i = 0; i < 2; i++) { if (i) goto use; int x = 1; use: g = x; }"
    for body in (looping, skipping):
        run, scalars, _ = execute(program(body))
        assert (len(run.uninitialised), scalars["g"]) == (1, 0)


def test_array_parameters_become_plain_stores() -> None:
    clear = "void clear(int n, int m[n][n], int *v) { int i; for (i = 0; i < n; i++) { m[i][i] = 0; v[i] = 0; } }"
    result = lowered(in_main("int a[9][9], *b = malloc(36); clear(9, a, b); return 0;", clear))
    i = var("i")
    assert [(s.target, s.index, s.value) for s in found(result, Store)] == [("a", (i, i), ZERO), ("b", (i,), ZERO)]
    assert set(result.variables) == {"a", "b", "i"}
    assert not any(isinstance(s, Input | Block | Assume) for s in walk(result.body))


def test_a_cell_behind_a_pointer_is_a_scalar() -> None:
    result = program("int x = 0, *p = &x, *q = malloc(sizeof(int)); *p = 1; *q = *p;")
    assert {name: variable.rank for name, variable in result.variables.items()} == {"x": 0, "q": 0}


def test_loops_keep_their_conditions() -> None:
    body = (
        "int a[9], i = 0; while (i < 9 && a[i]) { i++; if (g) continue; g++; } again: if (g < 5) { g++; goto again; }"
    )
    result = program(body)
    conditions = [and_(lt(var("i"), 9), ne(apply("a", [var("i")]), 0)), lt(var("g"), 5)]
    assert [loop.condition for loop in found(result, Loop)] == conditions
    assert not found(result, Block)


def test_what_a_witness_needs() -> None:
    lines = (
        "int __VERIFIER_nondet_int(void); int early;",
        "void check(int c) { if (!c) reach_error(); }",
        "int main(void) {",
        "  int n = __VERIFIER_nondet_int(), a[2];",
        "  for (int early = 0; early < 2; early++) {",
        "    a[early] = __VERIFIER_nondet_int();",
        "    check(__VERIFIER_nondet_int() + n);",
        "  }",
        "}",
    )
    result = lowered("\n".join(lines))
    assert [statement.call[1:] for statement in found(result, Input) if statement.call] == [
        (Position(4, 33, "main"), "n", Position(5, 3, "main"), True),
        (Position(6, 38, "main"), "a[early]", Position(7, 5, "main"), False),
        (Position(7, 33, "main"), None, None, False),
    ]
    assert found(result, Error) == [Error(Position(2, 29, "check"), (Position(7, 5, "main"),), "reach_error")]
    (loop,) = found(result, Loop)
    assert (loop.position, loop.visible) == (Position(5, 3, "main"), (("n", "n"), ("early", "early")))


def test_arguments_read_inputs_from_the_right() -> None:
    text = in_main("f(__VERIFIER_nondet_int(), __VERIFIER_nondet_int());", "int g; void f(int a, int b) { g = a; }")
    assert execute(lowered(text), 1, 2).scalars["g"] == 2


@pytest.mark.parametrize(
    ("declaration", "bounds"),
    [
        ("_Bool %sbool", (0, 1)),
        ("int %suchar", (0, 255)),
        ("long %slong", (-(2**63), 2**63 - 1)),
        ("short %sown", (-32768, 32767)),
    ],
)
def test_input_ranges(declaration: str, bounds: tuple[int, int]) -> None:
    declaration %= "__VERIFIER_nondet_"
    (read,) = found(lowered(in_main(f"{declaration.split()[1]}();", f"{declaration}();"), lp64=True), Input)
    assert (read.low, read.high) == bounds


def test_overflow_as_an_error_or_wrapping() -> None:
    body = "int x = __VERIFIER_nondet_int(); if (x + 1 < x) { int a[2]; reach_error(); } int b[2];"
    plain, wrapping = program(body), program(body, wrapping=True)
    assert execute(plain, 2**31 - 1).run.ending is Ending.UNDEFINED
    assert execute(wrapping, 2**31 - 1).run.ending is Ending.ERROR
    assert found(plain, Allocate)[-1] == found(wrapping, Allocate)[-1]
    assert execute(program(body, overflow_is_error=True), 2**31 - 1).run.last == Error(Position(2, 51, "main"))


@pytest.mark.parametrize(
    ("value", "ending"), [(2**30, Ending.ERROR), (-(2**30) - 1, Ending.ERROR), (-1, Ending.UNDEFINED)]
)
def test_a_shift_overflows_at_either_end(value: int, ending: Ending) -> None:
    assert execute(program("__VERIFIER_nondet_int() << 1;", overflow_is_error=True), value).run.ending is ending


def test_a_failed_realloc_keeps_the_old_memory() -> None:
    body = "int *p = malloc(4); *p = 5; if (!realloc(p, 8) && *p == 5) reach_error();"
    failing = program(body, malloc_may_fail=True)
    feeds = {found(failing, Input)[-1].site: Feed((1,))}
    assert Interpreter(failing).run(feeds, 100, Deadline.after(60)).ending is Ending.ERROR


def test_a_tag_means_what_it_does_where_it_is_used() -> None:
    text = "int main(void) { struct s *p; struct s { char c; }; return sizeof *p; } struct s { int a[4]; };"
    assert "the tag s" in execute(lowered(text)).run.last.construct


def test_malloc_fails_only_on_request() -> None:
    body = "int *p = malloc(4); if (!p) reach_error();"
    assert not found(program(body), Error)
    assert found(program(body, malloc_may_fail=True), Error)


def test_external_functions() -> None:
    text = "typedef unsigned long size; size count(char *, size, ...); void old();"
    text += "int main(void) { short in(void); implicit(); }"
    assert external_functions(parse_text(text), lp64=False) == {
        "count": ("unsigned long", "void * p0, unsigned long p1, ..."),
        "old": ("void", ""),
        "in": ("short", "void"),
        "implicit": ("int", ""),
    }


@pytest.mark.skipif(not TASKS.is_dir(), reason="the competition's tasks are not beside the project")
def test_array_tasks_are_modelled_entirely() -> None:
    paths = sorted(TASKS.glob("array*/*.[ci]"))[::5]
    assert paths
    for path in paths:
        result = lower(parse(path, lp64=False), lp64=False, error_functions=("reach_error",))
        assert not found(result, Unsupported), path
