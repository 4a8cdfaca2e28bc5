"""Directives and macros, against gcc."""

from __future__ import annotations

from pathlib import Path
from random import Random

import pytest

from diffy_svcomp.frontend.syntax.parse import parse
from diffy_svcomp.frontend.syntax.tokens import logical_lines
from diffy_svcomp.ir.program import Position
from tests.frontend.syntax.support import (
    by_gcc,
    named,
    preprocessed,
    shown,
)
from tests.support import write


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
        "__COUNTER__\n#if __COUNTER__ == 1\nyes\n#endif\n__COUNTER__",
        "#define f(x) x\nf(__COUNTER__\n#if __COUNTER__\nlate\n#endif\n)",
        "#define f(x) x X\nf(X\n#define X 1\n)\nf\n#undef X\n(2) f\n\n(3)",
        '#line 50 "a/b.c"\n__LINE__ __FILE__ __FILE_NAME__\n#define N 7\n#line N\n\n__LINE__ __FILE__',
        '# 1 "a"\n# 3 "c" 2\n__LINE__\n# 7 "b" 1 3\n__LINE__ __FILE__\n# 9 "a" 2\n__LINE__ __FILE__',
        "#line \\\n 9 /*\n*/\n__LINE__",
        "#define f(x) x __LINE__\n#define L __LINE__\n#define g(x) f(x)\nf(\n__LINE__\n) f(\nL\n) g(\nL\n)",
        "#define f(a, ...) g(a __VA_OPT__(,) __VA_ARGS__)\n#define E\nf(1) f(1,) f(1, 2) f(1, E) f(1, E E, )",
        "#define f(a, ...) x ## __VA_OPT__(a (b) a) ## y\n#define A 1\nf(A) f(, 1) f(A, 1)",
        "#define f(a, ...) #__VA_OPT__(a  a ## a __VA_ARGS__) __VA_OPT__(#a)\nf(1) f(1, 2) f(, 2)",
        "#define f(a, ...) __VA_OPT__(a ## a) ## b __VA_OPT__() ## c\nf(, 1) f(x, 1) f(x)",
        "#define D defined(X) && defined Y\n#define X 0\n#define Y 0\n#if D\nyes\n#endif",
        '#define X 1\n#pragma push_macro("X")\n#undef X\nX\n_Pragma("pop_macro(\\"X\\")") X',
        '#if __has_include(<stdio.h>) && __has_include(<pthread.h>) && !__has_include("no.h")\nyes\n#endif',
        "#if defined __has_include && defined(__has_attribute) && !defined __has_feature\nyes\n#endif",
        "#define P packed\n__has_attribute(P) __has_attribute(__unused__) __has_attribute(no)",
        "__has_attribute(gnu::hot)",
        "__has_c_attribute(packed) __has_c_attribute(gnu::packed) __has_c_attribute(clang::cold)",
        "__has_c_attribute(nodiscard) __has_c_attribute(deprecated) __has_c_attribute(__fallthrough__)",
        "__has_attribute(maybe_unused) __has_attribute(fallthrough)",
        "__has_cpp_attribute(cold) __has_c_attribute(noreturn)",
        "__has_builtin(__builtin_expect) __has_builtin(abs) __has_builtin(__builtin_abs) __has_builtin(expect)",
        "__has_builtin(__builtin_assume) __has_builtin(__builtin_offsetof) __has_builtin(__builtin_add_overflow)",
        "linux i386 __INT_FAST16_TYPE__ __UINT64_C(1) __INCLUDE_LEVEL__",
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
        "'a' == 97 && '\\n' == 10", "-1 >> 1u < 0", "UNKNOWN + 1", "~0 == -1",
        "'\\xff' < 0", "'ab' == 24930", "u'a' - 98 < 0",
        "L'\\xffffffff' < 0", "(0, 1)", "1 << 64", "4 << -1 == 2", "-1 >> 70 == -1",
        "__SIZEOF_LONG__ == 4",
    ]  # fmt: skip
    text = "".join(f"#if {condition}\nyes\n#else\nno\n#endif\n" for condition in conditions)
    assert preprocessed(text) == by_gcc(text, "-m32").split()


def test_local_headers_and_definitions(tmp_path: Path) -> None:
    write(tmp_path / "local.h", '#pragma once\n#include "sub/inner.h"\nint a = SIZE;')
    write(tmp_path / "sub/inner.h", "#include <far.h>\nint b = FLAG;")
    write(tmp_path / "far away/far.h", b"\xef\xbb\xbfint c = TWICE(2);")
    program = write(tmp_path / "p.c", '#include "local.h"\n#define H "local.h"\n#include H')
    defines = ["SIZE=4", "FLAG", "TWICE(x)=x+x"]
    unit = parse(program, lp64=False, include_dirs=[tmp_path / "far away"], defines=defines)
    assert shown(unit) == "int c = 2 + 2; int b = 1; int a = 4;"
    assert unit.position(named(unit, "b")) == Position(2, 5, "", str(tmp_path / "sub/inner.h"))
    assert len(unit.included) == 3


def test_include_next_goes_on_in_the_next_folder(tmp_path):
    write(tmp_path / "a/limits.h", "#include_next <limits.h>\nint a = B;")
    write(tmp_path / "b/limits.h", "#include_next <limits.h>\n#define B CHAR_BIT")
    program = write(tmp_path / "p.c", "#include <limits.h>")
    assert shown(parse(program, lp64=False, include_dirs=[tmp_path / "a", tmp_path / "b"])) == "int a = 8;"


@pytest.mark.parametrize(
    ("header", "text"),
    [
        ("#ifndef G\n#define G\nint a;\n#endif", "int a;"),
        ("#ifndef G\n#define G\n#endif\nint a;", "int a; int a;"),
        ("#ifndef G\n#define G\n#else\nint a;\n#endif", "int a;"),
        ("#ifndef G\n#define G\n#endif\n#ifndef H\nint a;\n#endif", "int a; int a;"),
        ("#ifndef G\nint a;\n#endif", "int a; int a;"),
    ],
)
def test_only_a_guarded_header_is_skipped_the_second_time(tmp_path, header, text):
    write(tmp_path / "h.h", header)
    assert shown(parse(write(tmp_path / "p.c", '#include "h.h"\n' * 2), lp64=False)) == text
