"""From C text to the syntax tree: directives, GNU syntax, positions and limits."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pycparser import c_ast, c_generator

from diffy_svcomp.errors import InputError
from diffy_svcomp.frontend.syntax import headers
from diffy_svcomp.frontend.syntax.parse import Unit, parse, parse_text
from diffy_svcomp.frontend.syntax.preprocess import Preprocessor
from diffy_svcomp.frontend.syntax.tokens import logical_lines
from diffy_svcomp.ir.program import Position
from tests.shell.support import SHARED_TASKS, execute, require_gcc, write

INCLUDE = Path(headers.__file__).with_name("include")
HEADERS = sorted(str(path.relative_to(INCLUDE)) for path in INCLUDE.rglob("*.h"))
LIBRARY = "".join(f"extern int library{n}(int);\n" for n in range(20))


def nodes(node: c_ast.Node) -> Iterator[c_ast.Node]:
    yield node
    for child in node:
        yield from nodes(child)


def named(unit: Unit, name: str) -> c_ast.Node:
    return next(node for node in nodes(unit.ast) if getattr(node, "name", None) == name)


def shown(unit: Unit) -> str:
    return " ".join(c_generator.CGenerator().visit(unit.ast).split())


def preprocessed(text: str, *, lp64: bool = False) -> list[str]:
    return [token.text for token in Preprocessor(lp64=lp64, include_dirs=(), defines=()).run(text, "program.c")]


def by_gcc(text: str, *flags: str) -> str:
    require_gcc()
    finished = execute("gcc", "-E", "-P", "-xc", *flags, "-", input=text)
    assert finished.returncode == 0, finished.stderr
    return finished.stdout


@pytest.mark.parametrize(
    ("text", "line", "column"),
    [
        ("/* a\n b */\tint x;", 2, 11),
        ('#line 500 "other.c"\n# 7 "more.c" 1 3\nint x;', 3, 5),
        ("int \\\n  x;", 2, 3),
        ("in\\ \nt x;", 2, 3),
        ("// int y; \\\nint x = 1;\n int x;", 3, 6),
        ('char *s = "/* //"; int x;', 1, 24),
        ("__extension__ int __attribute__((unused)) x;", 1, 43),
        ("#define LONG_NAME int\nLONG_NAME x;", 2, 11),
        ("#define DECLARE(n) int n\nDECLARE(\n  x);", 3, 3),
        ("#define DECLARE int x\n\n  DECLARE;", 3, 3),
        ("#include <stdlib.h>\n#if 0\nit's\n#endif\nint x;", 5, 5),
    ],
)
def test_positions_are_physical(text: str, line: int, column: int) -> None:
    unit = parse_text(text)
    assert unit.position(named(unit, "x"), "f") == Position(line, column, "f")


@pytest.mark.parametrize(
    "statement", ["*x = 1;", "++x;", "(x) = 3;", "(void) (1 ? 2 : x);", "unsigned long *x;", "struct { int a; } x;"]
)
@pytest.mark.parametrize("before", ["{}", "int y = 1 ? 2 : 3;", "here:;"])
def test_a_statement_starts_at_its_first_character(before: str, statement: str) -> None:
    unit = parse_text(f"void f() {{ {before}\n  {statement} }}")
    assert unit.statement_start(named(unit, "x")) == Position(2, 3)


@pytest.mark.parametrize("call", ["f()", "f(1, (2), g(3))", "(*f)( )", "(f)(\n1)"])
def test_the_closing_parenthesis_is_the_calls_own(call: str) -> None:
    text = f"int y = ({call}"
    unit = parse_text(text + ");")
    found = unit.closing_parenthesis(next(node for node in nodes(unit.ast) if isinstance(node, c_ast.FuncCall)))
    assert found == Position(text.count("\n") + 1, len(text.split("\n")[-1]))


@pytest.mark.parametrize(
    "text",
    [
        "#define N 1\n#undef N\n#define N 2\nN\n#undef N\nN",
        "#define f(x) g(f(x))\n#define g(x) x\nf(f(1))",
        "#define a b\n#define b a\na b",
        "#define f (x)\n#define g(x) [x]\nf(1) g (2) g",
        "#define id(x) x\n#define g(x) <x>\nid(g)(1) id(id(2))",
        "#define cat(a, b) a ## b\n#define xy 7\ncat(1, ULL) cat(x, y) cat(x$, 1) -cat(, -1) cat(,) cat(<<, =)",
        '#define s(x) #x\n#define e(x) s(x)\n#define N 3\ns(N) e(N) s( a  + "b\\n" ) s()',
        "#define v(a, ...) f(a, ## __VA_ARGS__) #__VA_ARGS__\nv(1) v(1, 2, (3, 4))",
        "#define minus -\n-minus-1 __LINE__\n__COUNTER__ __COUNTER__",
        "#if 0\n#error no\n#if 1\na\n#else\nb\n#endif\n#elif defined X || !defined(Y)\nc\n#else\nd\n#endif",
        "#define A\n#ifndef A\na\n#elifdef A\nb\n#endif",
        "# /* */ define /* \n */ X 1 // 2\nX <: :> <% %>\n#\n",
        "#define f(x) x\n#define h(x) B h\n#define B f\n#define g(x) x () f\nf(g(B) f) f(h(1))(2)",
        "#define f(x) x\n#define g(x) f x\ng((1)) f(g((2))) f(f)(3)",
        "#define v(a, rest...) a, ## rest\n#define w(...) 0, ## __VA_ARGS__\nv(1) v(1,) v(1, 2) w() w(3)",
        "#define f(a, b) a + b\nf(1,\n#ifdef f\n2\n#else\n3\n#endif\n)",
        "#define $x 1\n$x x$1 1.e+x 0x1p-3 a+++b",
    ],
)
def test_directives_agree_with_gcc(text: str) -> None:
    expected = by_gcc(text, "-m32")
    assert preprocessed(text) == [token.text for line in logical_lines(expected, "", 1000) for token in line]


def test_random_macros_agree_with_gcc() -> None:
    """Every call has one argument, so any expansion is valid."""
    rng = Random(1)

    def tokens(names: list[str], depth: int) -> str:
        choices = [rng.choice([*names, "A", "B", "f", "g", "+", "(", "f(", "g("]) for _ in range(rng.randint(0, 3))]
        return " ".join(f"{t}{tokens(names, depth - 1) if depth else ''})" if t[-1] == "(" else t for t in choices)

    text = ""
    for _ in range(400):
        text += "".join(f"#undef {name}\n#define {name} {tokens([], 1)}\n" for name in "AB")
        text += "".join(f"#undef {name}\n#define {name}(x) {tokens(['x', 'x', '#x'], 1)}\n" for name in "fg")
        text += f"{tokens([], 2)} ;\n"
    expected = by_gcc(text, "-m32")
    assert "".join(preprocessed(text)).replace(" ", "") == "".join(expected.split())


def test_conditions_agree_with_gcc() -> None:
    conditions = [
        "-7 / 2 == -3", "-7 % 2 == -1", "-1 < 0u", "(0u < 1) - 2 < 0", "1 ? 0 : 1 ? 1 : 1", "(1 ? -1 : 0u) > 0",
        "9007199254740993 / 1 == 9007199254740992", "0xffffffffffffffff > 0", "0b101 == 5 && 010 == 8", "0 && 1 / 0",
        "'a' == 97 && '\\n' == 10", "-1 >> 1u < 0", "UNKNOWN + 1", "~0 == -1", "__SIZEOF_LONG__ == 4",
    ]  # fmt: skip
    text = "".join(f"#if {condition}\nyes\n#else\nno\n#endif\n" for condition in conditions)
    assert preprocessed(text) == by_gcc(text, "-m32").split()


@pytest.mark.parametrize("lp64", [False, True])
def test_our_headers_agree_with_the_systems(lp64: bool) -> None:
    """gcc rejects a declaration that conflicts with the system's, and checks each constant's value and type."""
    require_gcc()
    includes = "".join(f"#include <{name}>\n" for name in HEADERS)
    constants = [
        line.split()[1].replace("(c)", "(1)")
        for name in ("limits.h", "stdint.h", "stdlib.h")
        for line in (INCLUDE / name).read_text().splitlines()
        if line.startswith("#define")
    ]
    declarations = " ".join(preprocessed(includes, lp64=lp64))
    values = " ".join(preprocessed(includes + "@" + "@".join(constants), lp64=lp64)).split("@")[1:]
    checks = "".join(
        f'_Static_assert({name} == {value} && _Generic({name}, __typeof__({value}): 1), "{name}");\n'
        for name, value in zip(constants, values, strict=True)
    )
    text = f"{includes}#undef alloca\n{declarations}\n{checks}"
    finished = execute("gcc", "-m64" if lp64 else "-m32", "-D__NO_CTYPE", "-fsyntax-only", "-xc", "-", input=text)
    assert finished.returncode == 0, finished.stderr
    assert parse_text(includes, lp64=lp64).unsupported == ()


def test_the_systems_preprocessed_headers_are_dropped(tmp_path: Path) -> None:
    includes = "".join(f"#include <{name}>\n" for name in (*HEADERS, "pthread.h", "signal.h"))
    text = by_gcc(includes + 'int main() { int8_t *p = malloc(1); return scanf("%c", p); }', "-m32")
    unit = parse(write(tmp_path / "program.i", text), lp64=False)
    assert unit.unsupported == ()
    assert len(unit.ast.ext) < 15
    assert "typedef signed char __int8_t;" in shown(unit)


@pytest.mark.parametrize(
    ("declarations", "use", "kept"),
    [
        ("typedef char small; typedef small tiny, other;", "tiny x;", "typedef char small;"),
        ("typedef struct s t; struct s { long f; };", "t x;", "long f;"),
        ("struct outer { enum { A, B } e; };", "int x = B;", "B"),
        ("struct outer { struct inner { long f; } i; };", "struct inner x;", "long f;"),
        ("typedef struct f g; extern long f(void);", "int m() { return f(); }", "extern long f(void);"),
        ("extern long (f)(void), (*g(int))(int);", "int m() { return f(); }", "extern long f(void);"),
        ("static inline long f() { return 1; }", "int m() { return f(); }", "return 1;"),
        ("extern int defined = 1;", "", "defined = 1"),
        ("struct s { int f; } object;", "", "object"),
    ],
)
def test_what_is_used_or_defines_an_object_stays(declarations: str, use: str, kept: str) -> None:
    text = shown(parse_text(LIBRARY + declarations + use))
    assert kept in text
    assert "library" not in text


@pytest.mark.parametrize(
    ("text", "construct"),
    [
        ("static inline __attribute__((constructor)) void f() {}", "attribute constructor"),
        ("void f() { int x __attribute__((unused, cleanup(g))); }", "attribute cleanup"),
        ("typedef int t __attribute__((__mode__(__QI__))); t x;", "attribute mode"),
        ("struct __attribute__((packed)) s { char c; }; struct s x;", "attribute packed"),
        ('extern void f() __attribute__((alias("g")));', "attribute alias"),
        ("int x __attribute__((not_invented_yet));", "attribute not_invented_yet"),
        ('extern void f(void) __asm__("reach_error"); void g() { f(); }', "asm label"),
        ('extern void error(void) __asm__("reach_error"); void reach_error() { error(); }', "asm label"),
        ("#pragma pack(1)", "#pragma pack"),
        ('_Pragma("GCC optimize (\\"wrapv\\")") int x;', "#pragma GCC optimize"),
        ("int x = 1 ?: 2;", "?: without a middle operand"),
        ("int x[] = {[0 ... 2] = 1};", "range of cases or indices"),
        ("int x = __alignof__(long long);", "__alignof__"),
        ("_Atomic int x;", "_Atomic"),
        ("#ifdef linux\n#endif", "test of the system's macro linux"),
        ("#include <limits.h>\n#define W __WORDSIZE\n#if W == 64\n#endif", "test of the system's macro __WORDSIZE"),
        ("#line 9\nint x = __LINE__;", "__LINE__ after #line"),
    ],
)
def test_nothing_meaningful_is_dropped_silently(text: str, construct: str) -> None:
    assert [name for name, _ in parse_text(LIBRARY + text).unsupported] == [construct]


@pytest.mark.parametrize("context", ["{}", "if (x) {}", "if (x) x = 1; else {}", "here: {}", "do {} while (0);"])
def test_inline_assembly_becomes_a_call(context: str) -> None:
    statement = context.format('__asm__ __volatile__ ("nop" : "=r"(x));')
    assert "__asm__();" in shown(parse_text(f"void f(int x) {{ {statement} }}"))


def test_a_narrow_literal_holds_the_files_bytes(tmp_path: Path) -> None:
    for encoding, escapes in (("utf-8", r"\303\251"), ("latin-1", r"\351")):
        unit = parse(write(tmp_path / "p.c", 'char *s = "é";'.encode(encoding)), lp64=False)
        assert named(unit, "s").init.value == f'"{escapes}"'


def test_local_headers_and_definitions(tmp_path: Path) -> None:
    write(tmp_path / "local.h", '#pragma once\n#include "sub/inner.h"\nint a = SIZE;')
    write(tmp_path / "sub/inner.h", "#include <far.h>\nint b = FLAG;")
    write(tmp_path / "far away/far.h", b"\xef\xbb\xbfint c = TWICE(2);")
    program = write(tmp_path / "p.c", '#include "local.h"\n#define H "local.h"\n#include H')
    defines = ["SIZE=4", "FLAG", "TWICE(x)=x+x"]
    unit = parse(program, lp64=False, include_dirs=[tmp_path / "far away"], defines=defines)
    assert shown(unit) == "int c = 2 + 2; int b = 1; int a = 4;"
    assert unit.position(named(unit, "b")) == Position(2, 5, "", str(tmp_path / "sub/inner.h"))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("int x = ;", "syntax error at ';'"),
        ("int x int y;", "syntax error"),
        ("int f() { return 1;", "'{' is never closed"),
        ("int x = (1];", "does not close"),
        ("int x = 09;", "'09' is not a token"),
        ("int\u00a0x;", r"'\xa0' is not a token"),
        ('char *s = "open;', "is not a token"),
        ("/* open", "never closed"),
        ('#include "absent.h"', "absent.h not found"),
        ("#include <../headers.py>", "not found"),
        ("#error stop here", "#error stop here"),
        ("#if 1", "has no #endif"),
        ("#endif", "has no #if"),
        ("#if 1 / 0", "cannot evaluate"),
        ("#if __has_feature(x)", "cannot evaluate"),
        ("#include_next <a.h>", "unknown directive"),
        ("int x = PAIR(1);", "requires 2 arguments"),
        ("int x = PAIR(1, 2;", "missing ')'"),
    ],
)
def test_malformed_text_is_reported_with_its_line(text: str, cause: str) -> None:
    with pytest.raises(InputError) as raised:
        parse_text("#define PAIR(a, b) a + b\n\n" + text)
    assert cause in raised.value.cause
    assert (raised.value.file, raised.value.line) == ("program.c", 3)


DOUBLING = "#define A0 1\n" + "".join(f"#define A{n + 1} A{n} + A{n}\n" for n in range(40))
PAST_A_LIMIT = {
    "size limit of 8,000,000 bytes": " " * 8_000_001,
    "size limit of 400,000 tokens": ";" * 500_000,
    "brackets are past the nesting limit": "int x = " + "(" * 300 + "1" + ")" * 300 + ";",
    "code is past the nesting limit": "int x = " + "- " * 50_000 + "1;",
    "macro expansion is past the limit": DOUBLING + "int x = A40;",
    "macro expansion is past": "#define D(x) x x x x x x x x\nint x = " + "D(" * 30 + "1" + ")" * 30 + ";",
    "limit of 200 characters": "int x = " + "1" * 100_000 + ";",
    "a token is past": "#define C(x) x ## x\n#define D(x) C(x)\nint " + "D(" * 40 + "x" + ")" * 40 + ";",
    "macros are past the nesting limit": "".join(f"#define A{n} A{n + 1}\n" for n in range(300)) + "int A0;",
    "includes are past the nesting limit": '#include "p.c"',
    "limit of 2,000 includes": "#include <stddef.h>\n" * 3000,
}


@pytest.mark.parametrize("limit", PAST_A_LIMIT)
def test_a_limit_is_named(tmp_path: Path, limit: str) -> None:
    with pytest.raises(InputError, match=limit):
        parse(write(tmp_path / "p.c", PAST_A_LIMIT[limit]), lp64=False)


def test_deep_nesting_within_the_limit_parses() -> None:
    unit = parse_text("int f(int x) { " + "if (x) x = 1; else " * 500 + "return " + "(" * 250 + "y" + ")" * 250 + "; }")
    assert unit.ast.ext[0].decl.name == "f"


FRAGMENTS = st.sampled_from([
    "int", "x", "f", "t", "typedef", "extern", "struct", "enum", "static inline", "(", ")", "()", "{", "}", "{}", "[1]",
    ";", ",", "=", "*", "?", ":", "...", "1", "'a'", '"s"', "'", "/*", "*/", "//", "\\\n", "\n", "#", "##", "é", "\0",
    "\n#define f(x, ...)", "\n#define x", "\n#define t(", "\n#if", "\n#else\n", "\n#endif\n", "\n#include", "<stdio.h>",
    "defined", "__VA_ARGS__", "__attribute__", "((packed))", "asm", "_Pragma", "typeof", "__LINE__", "\n#pragma",
])  # fmt: skip


@settings(max_examples=600)
@given(st.lists(FRAGMENTS, max_size=14))
def test_any_text_parses_or_is_refused(fragments: list[str]) -> None:
    with suppress(InputError):
        unit = parse_text(" ".join(fragments))
        assert all(unit.statement_start(node).line > 0 for node in nodes(unit.ast))


@pytest.mark.skipif(not SHARED_TASKS.is_dir(), reason="the public tasks are not in ../shared/tasks")
def test_public_tasks_parse_with_every_name_in_place() -> None:
    for path in sorted(SHARED_TASKS.glob("*/*.[ci]"))[::12]:
        unit, text = parse(path, lp64=False), path.read_text(errors="replace")
        lines = text.split("\n")
        for node in nodes(unit.ast) if "#define" not in text else ():
            if isinstance(node, c_ast.ID):
                line, column, _, _ = unit.position(node)
                assert lines[line - 1].startswith(node.name, column - 1), path
