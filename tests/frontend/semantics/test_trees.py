"""Scopes, conversions, variable lengths and statements, as the tree says them."""

from __future__ import annotations

from pathlib import Path

import pytest

from diffy_svcomp.frontend.semantics import tree
from diffy_svcomp.frontend.semantics.constants import strict_value
from diffy_svcomp.frontend.semantics.program import elaborate
from diffy_svcomp.frontend.syntax.parse import parse
from tests.frontend.semantics.support import declared, found, in_main, last_expression, spelled, typed

TASKS = Path(__file__).parents[4] / "shared" / "tasks"
OBJECTS = "int i, a[3], m[2][2], *q, f(int, int); char c; struct s { int x; struct { int y; }; struct s *next; } s, *p;"


@pytest.mark.parametrize(
    "text",
    ["int x", "char **x", "int (*x)[3]", "int *x[2][3]", "void (*x[2])(int, ...)", "struct s *(*x)()"],
)
def test_a_declarator_is_read_from_the_name_outwards(text):
    (declaration,) = found(in_main(f"{text};"), tree.Declare)
    assert declared(declaration.symbol.type, "x") == text


@pytest.mark.parametrize(
    ("before", "body", "value"),
    [
        ("enum { A };", "goto l; enum { A = (int)1.5 }; l: A;", 1),
        ("int f(enum { A = 1 } x) { return x; } enum { A = 7 };", "f(0); A;", 7),
        ("enum { A = 1 };", "if (sizeof(enum { A = 2 })) ; A;", 1),
        ("enum { A = 1 };", "enum { A = A + 1 }; A;", 2),
        ("int x = sizeof(enum { A = 5 });", "x; A;", 5),
        ("struct s { int a[4]; };", "struct s; struct s *p; struct s { char c; }; sizeof *p;", 1),
        ("typedef char t;", "t t[sizeof(t) + 2]; sizeof t;", 3),
        ("", "void *a[] = {a, 0}; sizeof a;", 8),
        ("", "__auto_type x = 1LL; __typeof__(x) y[2]; sizeof y;", 16),
        ("", 'sizeof __func__ + sizeof L"ab";', 17),
        ("", "sizeof (char[]){1, [4] = 2, 3};", 6),
    ],
)
def test_what_a_name_means(before, body, value):
    assert strict_value(last_expression(body, before)) == value


def test_a_function_does_not_see_later_declarations():
    text = "int main(void) { struct s *p; struct s { char c; }; return sizeof *p; } struct s { int a[4]; };"
    assert found(typed(text), tree.Return)[0].value.value == 1


def test_undefined_behaviour_is_not_folded_away():
    program = in_main("int a[(2147483647 + 1) ? 1 : 2]; 1 / 0;")
    assert [spelled(node) for node in found(program, tree.Arithmetic)] == ["2147483647 + 1", "1 / 0"]


def test_a_static_initialiser_reads_no_object():
    program = in_main("const int n = 5; static int x = n + k; x;", "const int k = 2;")
    (initialiser,) = program.statics.values()
    assert initialiser.parts[0].value.value == 7


@pytest.mark.parametrize(
    ("declaration", "parts", "zeroed"),
    [
        ("struct o x = {.s = s, .pre = 0, 5};", {"pre": "0", "s.a": "5"}, True),
        ("struct o x = {1, s};", {"pre": "1", "s": "s"}, False),
        ("struct o x[] = {1, s, [0].s.b = 2};", {"0.pre": "1", "0.s.b": "2"}, True),
        ("int x[3] = {[0 ... 2] = s.a, [1] = 0};", {"0": "s.a", "1": "0", "2": "s.a"}, False),
        ("int m[s.a][2], i; struct { int *p; } x[1] = {m[i++]};", {"0.p": "m[i++]"}, False),
    ],
)
def test_initialisers(declaration, parts, zeroed):
    before = "struct i { int a, b; } s; struct o { int pre; struct i s; };"
    initialiser = found(in_main(declaration, before), tree.Declare)[-1].initialiser
    shown = {".".join(getattr(step, "name", str(step)) for step in path): spelled(v) for path, v in initialiser.parts}
    assert (shown, initialiser.zeroed) == (parts, zeroed)


@pytest.mark.parametrize(
    ("body", "measured", "evaluated"),
    [
        ("int a[n][n + 1];", ["n + 1", "n"], []),
        ("typedef int t[n++]; t a, b;", ["n++"], []),
        ("__typeof__(int[n++]) a, b;", ["n++"], []),
        ("static int (*p)[n];", ["n"], []),
        ("int (*p)[n]; return sizeof p[n + 1];", ["n"], ["n + 1"]),
        ("int (*p)[n]; return sizeof p[n++][0];", ["n"], []),
        ("int (*p)[n]; __typeof__(p + n++) q;", ["n"], ["n++"]),
        ("return (int (*)[n--])0 == 0;", ["n--"], []),
        ("int f(int a[n++][n]);", [], []),
    ],
)
def test_each_variable_length_is_evaluated_once(body, measured, evaluated):
    program = in_main(body, "int n;")
    assert [spelled(node.value) for node in found(program, tree.Measure)] == measured
    assert [spelled(node.expression) for node in found(program, tree.Evaluate)] == evaluated


def test_a_parameters_outer_length_is_evaluated_but_may_be_anything():
    first, second = typed("void f(int n, int a[n * n][n]) {}", root="f").functions["f"].body.statements
    assert (type(first), spelled(first.value), spelled(second.expression)) == (tree.Measure, "n", "n * n")


def test_a_temporary_lives_in_the_block_around_its_use():
    body = "if (({ struct s { int a[1]; } s = {{7}}; s; }).a[0]) *(int[]){1};"
    (around,) = in_main(body).functions["main"].body.statements
    assert [declared(symbol.type) for symbol in around.symbols] == ["struct s"]
    assert [declared(symbol.type) for symbol in around.statements[0].then.symbols] == ["int [1]"]


def test_the_omitted_operand_is_evaluated_once():
    assert len(found(in_main("return f(1, 2) ?: 3L;", OBJECTS), tree.Call)) == 1


def test_cases_are_converted_and_marked_in_blocks():
    program = in_main("switch (1u) if (i) case -1: case 2 ... 4: case 9 ... 8: ;", OBJECTS)
    (switch,) = found(program, tree.Switch)
    assert [case[:2] for case in switch.cases] == [(2**32 - 1, 2**32 - 1), (2, 4)]
    assert [mark.label for mark in switch.body.then.statements[:2]] == [case.label for case in switch.cases]


def test_a_loop_lists_the_objects_that_can_be_named():
    program = in_main("int x; { typedef int hidden; for (char x = 0;;) { int inner; } }", "int g, hidden;")
    assert [declared(symbol.type, symbol.name) for symbol in found(program, tree.Loop)[0].visible] == [
        "int g",
        "char x",
    ]


def test_an_expression_starts_at_its_first_token():
    assert last_expression("(i + 1) * 2;", OBJECTS).position[:3] == (2, 18, "main")


@pytest.mark.skipif(not TASKS.is_dir(), reason="the competition's tasks are not beside the project")
def test_tasks_are_modelled_entirely_and_share_no_node():
    paths = sorted(TASKS.glob("conformance/*.c"))[::4] + sorted(TASKS.glob("array*/*.[ci]"))[::20]
    assert paths
    for path in paths:
        lp64 = path.parent.name == "conformance"
        nodes = found(elaborate([parse(path, lp64=lp64)], lp64=lp64, roots=["main"]), tree.Node, None)
        assert len(set(nodes)) == len(nodes), path
        assert not any(isinstance(node, tree.Unmodelled) for node in nodes), path
