"""Dropping the declarations that nothing uses."""

from __future__ import annotations

from pathlib import Path

import pytest

from diffy_svcomp.frontend.syntax.parse import parse, parse_text
from tests.frontend.syntax.support import (
    HEADERS,
    LIBRARY,
    by_gcc,
    shown,
)
from tests.support import write


def test_the_systems_preprocessed_headers_are_dropped(tmp_path: Path) -> None:
    includes = "".join(f"#include <{name}>\n" for name in (*HEADERS, "pthread.h", "signal.h"))
    text = by_gcc(includes + 'int main() { int8_t *p = malloc(1); return scanf("%c", p); }', "-m32")
    unit = parse(write(tmp_path / "program.i", text), lp64=False)
    assert unit.unmodelled == ()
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
        ("extern inline int for_other_files(void) { return 1; }", "", "for_other_files"),
        ("typedef long t; /*@ requires n < (t)1; */ int f(int n);", "", "typedef long t;"),
        ("/*@ ensures 1; */ extern int promised(void);", "", "promised"),
        ("typedef char t;\n#define T t\n/*@ ghost T g; */ int x;", "", "typedef char t;"),
        ("struct s { int f; } *p = &(struct s){1}, q;", "", "q;"),
        ("extern int old(a, b) int a; long b; { return a; }", "", "old(a, b)"),
        ("extern int f(int n, int a[n = 1]) { return 0; } int object;", "", "int object;"),
        ("extern int defined = 1;", "", "defined = 1"),
        ("struct s { int f; } object;", "", "object"),
    ],
)
def test_what_is_used_or_defines_an_object_stays(declarations: str, use: str, kept: str) -> None:
    text = shown(parse_text(LIBRARY + declarations + use))
    assert kept in text
    assert "library" not in text


def test_a_root_stays_with_what_it_uses():
    text = LIBRARY + "typedef long t; static inline t f(void) { return library3(1); }"
    assert [node.coord.line for node in parse_text(text, roots=["f"]).ast.ext] == [4, 21, 21]
    assert parse_text(text).ast.ext == []
