"""Malformed text, and the limits."""

from __future__ import annotations

import sys
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from diffy_svcomp.errors import InputError
from diffy_svcomp.frontend.syntax.parse import parse, parse_text
from tests.frontend.syntax.support import (
    nodes,
)
from tests.support import execute, write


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
        ("#inclde <a.h>", "unknown directive"),
        ("size_t x;", "'size_t': unknown type name"),
        ("void f(FILE *x);", "'FILE': unknown type name"),
        ("struct s { int a; } int x;", "two types"),
        ("int x __attribute__(packed);", "double brackets"),
        ("#line x", "#line needs a number"),
        ("int x = __has_attribute(1);", "needs a name"),
        ('char *s = L"a" u"b";', "different prefixes"),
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
    "brackets are past the nesting limit": "int x = " + "(" * 5001 + "1" + ")" * 5001 + ";",
    "code is past the nesting limit": "int x = " + "- " * 150_000 + "1;",
    "macro expansion is past the limit": DOUBLING + "int x = A40;",
    "macro expansion is past": "#define D(x) x x x x x x x x\nint x = " + "D(" * 30 + "1" + ")" * 30 + ";",
    "limit of 200 characters": "int x = " + "1" * 100_000 + ";",
    "a token is past": "#define C(x) x ## x\n#define D(x) C(x)\nint " + "D(" * 40 + "x" + ")" * 40 + ";",
    "macros are past the nesting limit": "".join(f"#define A{n} A{n + 1}\n" for n in range(1100)) + "int A0;",
    "includes are past the nesting limit": '#include "p.c"',
    "limit of 10,000 includes": "#include <stddef.h>\n" * 10_001,
}


@pytest.mark.parametrize("limit", PAST_A_LIMIT)
def test_a_limit_is_named(tmp_path: Path, limit: str) -> None:
    with pytest.raises(InputError, match=limit):
        parse(write(tmp_path / "p.c", PAST_A_LIMIT[limit]), lp64=False)


DEEP = {
    "blocks": "if (x) {" * 4990 + "}" * 4990,
    "parentheses": "x = " + "(" * 4990 + "x" + ")" * 4990 + ";",
    "declarators": "int " + "(*" * 4990 + "p" + ")" * 4990 + ";",
    "alternatives": "if (x) x = 1; else " * 5000 + ";",
    "compound literals": "typeof((" * 40 + "int" + "){0})" * 40 + " y;",
}


@pytest.mark.skipif(not Path("/proc/self/maps").exists(), reason="only Linux lets the stack grow")
@pytest.mark.parametrize("shape", DEEP)
def test_deep_nesting_parses_and_leaves_later_stages_room(shape):
    """In a process of its own, as its stack is widened. The walk recurses through C code."""
    script = """
import sys
from diffy_svcomp.frontend.syntax.parse import parse_text
from diffy_svcomp.recursion import deep_recursion
unit = parse_text(sys.stdin.read())
size = lambda node: 1 + sum(map(size, node))
with deep_recursion():
    print(size(unit.ast))
"""
    finished = execute(sys.executable, "-c", script, input=f"void f(int x) {{ {DEEP[shape]} }}")
    assert finished.returncode == 0, finished.stderr[-500:]
    assert int(finished.stdout) > 10


FRAGMENTS = st.sampled_from([
    "int", "x", "f", "t", "typedef", "extern", "struct", "enum", "static inline", "(", ")", "()", "{", "}", "{}", "[1]",
    ";", ",", "=", "*", "?", ":", "...", "1", "'a'", '"s"', "'", "/*", "*/", "//", "\\\n", "\n", "#", "##", "é", "\0",
    "\n#define f(x, ...)", "\n#define x", "\n#define t(", "\n#if", "\n#else\n", "\n#endif\n", "\n#include", "<stdio.h>",
    "defined", "__VA_ARGS__", "__attribute__", "((packed))", "asm", "_Pragma", "typeof", "__LINE__", "\n#pragma",
    "[[", "]]", "gnu::", "__VA_OPT__(", "__has_include", "/*@ a */", "//@", "\n#line", "pack(", 'R"(', "case", "&&",
])  # fmt: skip


@settings(max_examples=600)
@given(st.lists(FRAGMENTS, max_size=14))
def test_any_text_parses_or_is_refused(fragments: list[str]) -> None:
    with suppress(InputError):
        unit = parse_text(" ".join(fragments))
        assert all(unit.start(node).line > 0 for node in nodes(unit.ast))
