"""GNU C: what is kept of it in the tree, and what is named as not modelled."""

from __future__ import annotations

from pathlib import Path

import pytest
from pycparser import c_ast

from diffy_svcomp.frontend.syntax.literals import character_value, code_units
from diffy_svcomp.frontend.syntax.nodes import Range, Unmodelled
from diffy_svcomp.frontend.syntax.parse import parse, parse_text
from tests.frontend.syntax.support import (
    LIBRARY,
    compiles,
    named,
    of_kind,
)
from tests.support import execute, require_gcc, write


def attributes(node):
    return [(each.name, *[getattr(a, "value", None) or a.name for a in each.arguments]) for each in node.attributes]


@pytest.mark.parametrize(
    "text",
    [
        "static x; const y = 1, *z; w; f(a, b) char *a; { register i; return 0; } g(); int;",
        "int (*f(a))[2] int a; { return 0; }",
        "typedef int T; struct s { T T; unsigned T2 : 1, : 0; T : 2 }; void f(void) { T: goto T; }",
        "typedef int T; void f(void) { enum { T }; } void g(T T); void h(int (T)); T x;",
        "void f(int *p) { int a[*p]; } void g(int n, int a[*], int b[static const 1], int c[__restrict]);",
        "struct p { int x, y; } a = { y: 1 }; int b[] = { [1] 2, [2 ... 4] = 1, }; int c[1] = {};",
        "void f(int x) { switch (x) { case 1 ... 3: [[fallthrough]]; default: __attribute((fallthrough)); case 7: } }",
        "void f(void) { a: __attribute__((unused)) int x; b: }",
        '[[deprecated("x"), gnu::cold]] int f([[maybe_unused]] int x [[other::thing(1 2)]]); [[]];',
        "_Complex double z = 1.0i; _Float128 q = 1.0f128; _Float32 _Complex c; ",
        "__float128 r = 1.q; _Decimal32 d = 1.df;",
        "_Atomic(int) a; int *_Atomic p; _Atomic int b; __builtin_va_list v; __thread int t; unsigned __int128 u;",
        "int x = __builtin_types_compatible_p(int, long) + __alignof__ x + _Alignof(int[2]);",
        "int x, y = __builtin_has_attribute(x, cold);",
        "enum __attribute__((packed)) e { A __attribute__((deprecated)) = 1, }; int __attribute__(()) x;",
        'void f(int x) { if (x) asm goto("" :::: l); l: __asm volatile("nop"); register int r asm("eax"); }',
        "int \\u00e9t\u00e9; int *p = &\u00e9t\\u00e9; char *s = \"\\(\\%\"; int c = 'abcde'; int d<:1:> = <%0%>;",
        "int x = ((int[]){1, 2})[0] * 0 + sizeof (int){1} + __extension__ 1; _Static_assert(1);",
        "void f(int n; int a[n], int n); void (__attribute__((noreturn)) *g)(void);",
    ],
)
def test_what_gcc_accepts_parses(text):
    compiles(f"void outer(void) {{ {text} }}" if text.startswith("int x = ((") else text)
    assert parse_text(text).ast.ext


@pytest.mark.parametrize(
    ("text", "types"),
    [
        ("void f(void) { char T = sizeof(T); }", 0),
        ("void f(void) { char T[sizeof(T)]; }", 1),
        ("void f(void) { int T = 1, y = (T) + 1; }", 0),
        ("void f(char T, char a[sizeof(T)]);", 0),
        ("void f(char T); int x = sizeof(T);", 1),
        ("int (*f(char T))(int x) { return (T) + 0; }", 0),
        ("int (*f(char x))(int T) { return (T) + 0; }", 1),
        ("void f(enum { T } e); int x = (T) + 1;", 1),
        ("int f(enum { T } e) { return (T) + 1; }", 0),
        ("int f(void) { if (sizeof(enum { T })) ; return (T) + 1; }", 1),
        ("int f(void) { for (int T = 0; ;) ; return (T) + 1; }", 1),
    ],
)
def test_a_name_hides_a_typedef_for_exactly_its_scope(text, types):
    unit = parse_text("typedef long T;" + text)
    assert sum(node.names == ["T"] for node in of_kind(unit, c_ast.IdentifierType)) == types


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("int x __attribute__((unused, __aligned__(8)));", [("aligned", "8")]),
        ("__attribute__((aligned)) int y, x;", [("aligned",)]),
        ("int y __attribute__((aligned)), x;", []),
        ("int y, __attribute__((weak)) x;", [("weak",)]),
        ("typedef int x __attribute__((mode(__QI__)));", [("mode", "__QI__")]),
        ("void f() { [[gnu::cleanup(g)]] int x; }", [("cleanup", "g")]),
        ("void f() { int x [[gnu::aligned(4), packed]]; }", [("aligned", "4")]),
        ("int [[gnu::aligned(16)]] x;", [("aligned on a type", "16")]),
        ("int *__attribute__((aligned(16))) x;", [("aligned inside a declarator", "16")]),
        ("struct s { int x : 3 __attribute__((packed)); };", [("packed",)]),
        ("struct __attribute__((packed)) x { int a; } __attribute__((aligned(2)));", [("packed",), ("aligned", "2")]),
        ("struct s { int a; } __attribute__((packed)) x;", []),
        ("__attribute__((packed)) struct x { int a; };", []),
        ("struct x { int a; } [[gnu::packed]];", []),
        ("int x __attribute__((not_invented_yet(1 2)));", [("not_invented_yet",)]),
        ('extern void x(void) __asm__("other");', [("asm label",)]),
        ('extern int x(void) __asm__("" "__isoc99_x");', []),
        ("void f() { int x(void) { return 1; } }", [("nested function",)]),
        ("#pragma pack(2)\nstruct x { int a; };", [("#pragma pack", "2")]),
        ("struct x { int a;\n#pragma pack(1)\n};\n#pragma pack()", [("#pragma pack", "1")]),
        ('#pragma pack(4)\n_Pragma("pack(push, 1)")\n#pragma pack(pop)\nunion x { int a; };', [("#pragma pack", "4")]),
        ("#pragma pack(push, a, 1)\n#pragma pack(push, 2)\n#pragma pack(pop, a)\nstruct x { int a; };", []),
    ],
)
def test_an_attribute_is_on_what_it_belongs_to(text, expected):
    unit = parse_text(text)
    assert attributes(named(unit, "x")) == expected
    assert unit.unmodelled == ()


@pytest.mark.parametrize(
    ("text", "construct"),
    [
        ("static inline __attribute__((constructor)) void f() {}", "attribute constructor"),
        ('extern void f() __attribute__((alias("g")));', "attribute alias"),
        ('extern void error(void) __asm__("reach_error"); void error() { reach_error(); }', "asm label"),
        ('asm(".text");', "assembly outside a function"),
        ("#pragma pack(3)", "#pragma pack of this form"),
        ("#pragma pack(pop)", "#pragma pack of this form"),
        ('_Pragma("GCC optimize (\\"wrapv\\")") int x;', "#pragma GCC optimize"),
    ],
)
def test_what_may_change_any_run_is_named(text, construct):
    assert [name for name, _ in parse_text(LIBRARY + text).unmodelled] == [construct]


@pytest.mark.parametrize(
    ("statement", "constructs"),
    [
        ('__asm__ __volatile__ ("nop" : "=r"(x));', ["inline assembly"]),
        ('asm("" : "=r"(x));', ["inline assembly"]),
        ('asm volatile("" ::: "memory");', []),
        ("goto *x;", ["computed goto"]),
        ("x = &&here;", ["the address of a label"]),
        ("__real x = 2i;", ["__real__", "the type of the constant 2i"]),
    ],
)
@pytest.mark.parametrize("context", ["{}", "if (x) {}", "if (x) x = 1; else {}", "here: {}", "do {} while (0);"])
def test_what_matters_where_it_is_reached_is_named_there(context, statement, constructs):
    unit = parse_text(f"void f(int x) {{ {context.format(statement)} }}")
    assert [node.construct for node in of_kind(unit, Unmodelled)] == constructs
    assert unit.unmodelled == ()


def test_ranges_and_the_short_conditional():
    unit = parse_text("int a[] = {[1 ... 2] = 3 ?: 4}; void f() { switch (0) case 5 ... 6: ; }")
    assert [(node.low.value, node.high.value) for node in of_kind(unit, Range)] == [("1", "2"), ("5", "6")]
    assert of_kind(unit, c_ast.TernaryOp)[0].iftrue is None


def test_a_local_label_is_its_blocks_own():
    block = "{ __label__ a; goto a; a: goto b; }"
    unit = parse_text(f"void f() {{ {block} {block} goto a; a: b: ; }}")
    first, second, *outer = [node.name for node in of_kind(unit, c_ast.Label)]
    assert len({first, second, *outer}) == 4
    assert [node.name for node in of_kind(unit, c_ast.Goto)] == [first, "b", second, "b", "a"]


def test_literals_have_gccs_values(tmp_path):
    require_gcc()
    strings = [
        r'"a\n\e\q\x41" "1\1" "23\777"', '"é" u8"\\u00e9"', '"é" L"\\U0001F600\\xffffffff"', 'u"😀\\x12345"', 'U"é" ""',
        r'"\" \"" "\\" "\é"', 'R"x(a\\n"\\\n)")x"',
    ]  # fmt: skip
    characters = [
        "'a'",
        r"'\xff'",
        "'ab'",
        r"'\377\377\377\377'",
        "'abcde'",
        "'é'",
        "L'é'",
        r"L'\xffffffff'",
        "u'\\xffff'",
    ]
    characters += ["'\"'", "'\" \"'", r"'\''", "U'😀'"]
    values = [
        node.value for node in of_kind(parse_text(f"int x[] = {{{', '.join(strings + characters)}}};"), c_ast.Constant)
    ]
    ours = [[*code_units(value)[1], 0] for value in values[: len(strings)]]
    ours += [[character_value(value)] for value in values[len(strings) :]]
    body = "".join(
        f"{{ typeof({text}) s = {text}; for (int i = 0; i < sizeof s / sizeof *s; i++) "
        'printf("%llu ", s[i] & (1ULL << 8 * sizeof *s) - 1); puts(""); }'
        for text in strings
    )
    body += "".join(f'printf("%lld\\n", (long long){text});' for text in characters)
    source = write(tmp_path / "p.c", f"#include <stdio.h>\nint main() {{ {body} }}")
    assert execute("gcc", "-w", source, "-o", tmp_path / "p").returncode == 0
    assert ours == [list(map(int, line.split())) for line in execute(tmp_path / "p").stdout.splitlines()]


def test_a_narrow_literal_holds_the_files_bytes(tmp_path: Path) -> None:
    for encoding, units in (("utf-8", (0xC3, 0xA9)), ("latin-1", (0xE9,))):
        unit = parse(write(tmp_path / "p.c", 'char *s = "é";'.encode(encoding)), lp64=False)
        assert code_units(named(unit, "s").init.value) == ("", units)
