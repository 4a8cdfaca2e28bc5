"""What the lowering promises besides computing as gcc does: checks, refusals, errors, shapes and witness data."""

from __future__ import annotations

from pathlib import Path

import pytest

from diffy_svcomp.errors import InputError
from diffy_svcomp.frontend.pipeline import Settings, lower, read
from diffy_svcomp.ir.build import and_, lt, ne
from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.ir.interpreter import Interpreter
from diffy_svcomp.ir.program import (
    Allocate,
    Assume,
    Block,
    Call,
    Error,
    Input,
    Loop,
    Position,
    Program,
    Require,
    Store,
    Undefined,
    Unsupported,
    Violation,
    walk,
)
from diffy_svcomp.ir.runs import Ending, Feed
from diffy_svcomp.ir.terms import ZERO, apply, var
from diffy_svcomp.simplify import tighten
from tests.frontend.support import execute, found, in_main, lowered

HEADER = (
    "void *malloc(unsigned); void free(void *); void *memset(void *, int, unsigned);"
    "void *memcpy(void *, const void *, unsigned); int __VERIFIER_nondet_int(void); void reach_error(void);"
    "struct pair { int a, b; }; int g; int bump(void) { return ++g; } int *leak(void) { int x = 1; return &x; }"
)
OVERFLOW = frozenset((Violation.OVERFLOW,))
TASKS = Path(__file__).parents[4] / "shared" / "tasks"


def program(body: str, **options: object) -> Program:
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
        ("int a[2], *p = a + 3;", Undefined.ARITHMETIC),
        ("int x, *p = &x; p[1] = 0;", Undefined.BOUNDS),
        ("struct pair s; (&s.a)[2] = 0;", Undefined.BOUNDS),
        ("int *p = malloc(6); ((char *)p)[6] = 0;", Undefined.BOUNDS),
        ("struct { int n, d[]; } *p = malloc(8); p->d[1] = 0;", Undefined.BOUNDS),
        ("double d = 3e9; g = d;", Undefined.CONVERSION),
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
        ("int *p = malloc(4); free(p); free(p);", Undefined.FREE),
        ("int *p = malloc(8); free(p + 1);", Undefined.FREE),
        ("free(&g);", Undefined.FREE),
        ('char *s = "a"; *s = 0;', Undefined.READ_ONLY),
        ("const int c = 1; *(int *)&c = 2;", Undefined.READ_ONLY),
        ("int a[3] = {0}; memcpy(a, a + 1, 8);", Undefined.OVERLAP),
        ("int *p; if (!g) p = &(int){1}; *p;", Undefined.POINTER),
        ("int *p = malloc(4); realloc(p, 8); *p = 1;", Undefined.POINTER),
        ('char s[2] = "ab"; strlen(s);', Undefined.BOUNDS),
        ('char s[2]; strcpy(s, "ab");', Undefined.BOUNDS),
        ('char s[2]; strncpy(s, "", 3);', Undefined.BOUNDS),
        ('char s[4] = "a"; strcat(s, s);', Undefined.OVERLAP),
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
        ("long double d = 1;", "long double"),
        ("int a[2][2], *p = a[g + 1]; p[-1] = 1;", "leaves its row"),
        ("struct { int a[2], b; } s; int *p = s.a; p[2] = 1;", "leaves its row or member"),
        ("int n = 2, a[n][n + 1], (*p)[n] = a; p[1][0] = 1;", "another type"),
        ("*(volatile int *)4096 = 1;", "made from an integer"),
        ("int *p = &g; g = *(char *)&p;", "bytes of a pointer"),
        ("union { char c; _Bool b; } u = {2}; g = u.b;", "_Bool"),
        ("int x, y; if (&x < &y) return 0;", "different objects"),
        ("int x, y; if (&x + 1 == &y) return 0;", "where objects lie"),
        ("int *p = malloc(4); free(p); if (p == malloc(4)) return 0;", "where objects lie"),
        ("int *p; if (p) return 0;", "uninitialised pointer"),
        ("for (int i = 0; i < 2; i++) g = (int)malloc(4);", "created more than once"),
        ("mystery(&g);", "external function mystery"),
        ("extern int elsewhere; g = elsewhere;", "external variable elsewhere"),
        ('__asm__("nop");', "assembly"),
        ("((int (*)(double))leak)(1);", "another type"),
        ("g + bump();", "order is unspecified"),
        ("int a[2]; a[g] = bump();", "order is unspecified"),
        ("int a[2]; a[g++] = g;", "order is unspecified"),
        ("g = g++;", "order is unspecified"),
        ("(abort(), 0) + (reach_error(), 0);", "order is unspecified"),
        ("int a[2] = {bump(), bump()};", "order is unspecified"),
        ("return g++ ? 0 : main() + g;", "order is unspecified"),
        (
            "struct w { struct pair x, y; } w, *p = &w; again: p = &(struct w){p->y, p->x}; if (!g++) goto again;",
            "reads its own object",
        ),
        ("int *p = malloc(4); realloc(p, g);", "size 0"),
    ],
)
def test_what_is_not_modelled_is_named_where_it_is_used(body: str, construct: str) -> None:
    last = execute(program(f"{body} reach_error();")).run.last
    assert isinstance(last, Unsupported)
    assert construct in last.construct
    assert last.position.line == 2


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
        (
            "struct s0 {int x;};"
            + "".join(f"struct s{n + 1} {{ struct s{n} a, b; }};" for n in range(60))
            + "void f60(void) { struct s60 s; }",
            "nested members",
        ),
    ],
    ids=["inlining", "members"],
)
def test_limits_are_named(text: str, limit: str) -> None:
    with pytest.raises(InputError, match=limit):
        lowered(in_main("f60();", "int g;" + text))


def test_recursion_is_a_procedure_unless_every_call_can_be_a_jump() -> None:
    branching = "void f(int n) { if (n == 1) reach_error(); if (n > 1) f(n - 1), f(n - 2); }"
    result = lowered(in_main("f(__VERIFIER_nondet_int());", branching))
    assert (list(result.procedures), len(found(result, Call))) == (["f"], 3)
    assert execute(result, 5000).run.ending is Ending.ERROR
    jumping = lowered(in_main("return f(9, 6);", "int f(int a, int b) { return b ? f(b, a % b) : a; }"))
    assert (jumping.procedures, len(found(jumping, Loop))) == ({}, 1)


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
    assert not any("tag" in name for name in result.variables)
    assert not any(isinstance(s, Input | Block | Assume) for s in walk(result.body))


def test_a_cell_behind_a_pointer_is_a_scalar() -> None:
    result = program("int x = 0, *p = &x, *q = malloc(sizeof(int)); *p = 1; *q = *p;")
    assert {"x", "q"} <= result.variables.keys()
    assert not any(variable.rank for variable in result.variables.values())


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
    assert [statement.call.closing_parenthesis for statement in found(result, Input) if statement.call] == [
        Position(4, 33, "main"),
        Position(6, 38, "main"),
        Position(7, 33, "main"),
    ]
    assert found(result, Error) == [Error(Position(2, 29, "check"), (Position(7, 5, "main"),), "reach_error")]
    (loop,) = found(result, Loop)
    assert (loop.position, set(loop.visible)) == (Position(5, 3, "main"), {("n", "n"), ("early", "early")})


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
    last = execute(program(body, violations=OVERFLOW), 2**31 - 1).run.last
    assert (last.violation, last.position) == (Violation.OVERFLOW, Position(2, 55, "main"))


@pytest.mark.parametrize(
    ("value", "ending"), [(2**30, Ending.ERROR), (-(2**30) - 1, Ending.ERROR), (-1, Ending.UNDEFINED)]
)
def test_a_shift_overflows_at_either_end(value: int, ending: Ending) -> None:
    assert execute(program("__VERIFIER_nondet_int() << 1;", violations=OVERFLOW), value).run.ending is ending


def test_a_failed_realloc_keeps_the_old_memory() -> None:
    body = "int *p = malloc(4); *p = 5; if (!realloc(p, 8) && *p == 5) reach_error();"
    failing = program(body, malloc_may_fail=True)
    feeds = {found(failing, Input)[-1].site: Feed((1,))}
    assert Interpreter(failing).run(feeds, 100, Deadline.after(60)).ending is Ending.ERROR


def test_malloc_fails_only_on_request() -> None:
    body = "int *p = malloc(4); if (!p) reach_error();"
    assert not found(program(body), Error)
    assert found(program(body, malloc_may_fail=True), Error)


def test_generated_names_do_not_collide_with_the_programs() -> None:
    body = "struct { int tag; } p; int tmp = 1, k = 2; p.tag = 3; { int *p = g ? &tmp : &k; *p += g && bump(); }"
    scalars = execute(program(f"{body} g = 100 * p.tag + 10 * tmp + k;")).scalars
    assert scalars["g"] == 312


@pytest.mark.skipif(not TASKS.is_dir(), reason="the competition's tasks are not beside the project")
def test_array_tasks_are_modelled_entirely() -> None:
    folders = (TASKS / "arrays.set").read_text().split()
    paths = [path for folder in folders for path in sorted((TASKS / folder).parent.glob("*.[ci]"))][::10]
    assert paths
    for path in paths:
        result = tighten(lower(read([path], lp64=False).program, Settings()))
        # Only a proof can tell that a pointer in an array has been set.
        assert all("uninitialised pointer" in each.construct for each in found(result, Unsupported)), path
