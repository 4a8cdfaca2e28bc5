"""ACSL annotations: where they stand, and their tokens."""

from __future__ import annotations

import pytest
from pycparser import c_ast

from diffy_svcomp.errors import InputError
from diffy_svcomp.frontend.syntax.annotations import Standing
from diffy_svcomp.frontend.syntax.parse import parse, parse_text
from diffy_svcomp.ir.program import Position
from tests.frontend.syntax.support import (
    nodes,
    shown,
)
from tests.support import write


def texts(annotation):
    return " ".join(token.text for token in annotation.tokens())


@pytest.mark.parametrize(
    ("text", "standing", "kind"),
    [
        ("@ int f(void);", Standing.BEFORE, c_ast.Decl),
        ("@ __attribute__((cold)) static int f(void) {}", Standing.BEFORE, c_ast.FuncDef),
        ("#define F int f(void);\n@\n#define G\nF", Standing.BEFORE, c_ast.Decl),
        ("void f() { int x; @ for (;;) ; }", Standing.BEFORE, c_ast.For),
        ("void f() { @ x = 1; }", Standing.BEFORE, c_ast.Assignment),
        ("void f() { if (1) @ return; }", Standing.BEFORE, c_ast.Return),
        ("void f() { switch (1) @ { case 1: ; } }", Standing.BEFORE, c_ast.Compound),
        ("void f() { switch (1) { case 1: @ } }", Standing.AT_END, c_ast.Compound),
        ("void f() { x = ({ @ 1; }); }", Standing.BEFORE, c_ast.Constant),
        ("void f() { ; @ }", Standing.AT_END, c_ast.Compound),
        ("int x; @", Standing.AT_END, c_ast.FileAST),
        ("int x = 1 + @ 2;", Standing.ELSEWHERE, c_ast.Decl),
        ("#define TWICE(s) s s\nvoid f() { TWICE({ @ }) }", Standing.ELSEWHERE, c_ast.Compound),
        ("#define ID(x) x\nint x = ID @ (1);", Standing.ELSEWHERE, c_ast.Decl),
        ("#define A @\nint x;", Standing.ELSEWHERE, c_ast.Decl),
    ],
)
def test_an_annotation_has_its_place_in_the_tree(text, standing, kind):
    unit = parse_text(text.replace("@", "/*@ a */"))
    (annotation,) = unit.annotations
    assert (annotation.standing, type(annotation.node)) == (standing, kind)
    assert annotation.node in list(nodes(unit.ast))
    assert shown(unit) == shown(parse_text(text.replace("@", "")))


@pytest.mark.parametrize(
    "text",
    ['char *s = "/*@ a */";', "/* //@ a */", "// /*@ a */", "/*@{*/ /*@}*/", "/* @ a */", "#if 0\n//@ a\n#endif"],
)
def test_other_comments_are_no_annotations(text):
    assert parse_text(text).annotations == ()


def test_macros_are_those_of_its_place():
    text = "#include <assert.h>\n#include <stdbool.h>\n#define N 1\n//@ assert(N) \\true\n#undef N\n"
    text += "#define OK(a, n) \\valid(a + (0..n-1)) ==> n\n/*@ OK(p, N) 1..2.5e-1 */\n#define N 2\n"
    assert list(map(texts, parse_text(text).annotations)) == [
        "assert ( 1 ) \\true",
        "\\valid ( p + ( 0 .. N - 1 ) ) ==> N 1 .. 2.5e-1",
    ]


def test_tokens_have_physical_places_also_in_a_header(tmp_path):
    header = write(tmp_path / "h.h", "#line 70\nint \\\nx; /*@ a // not this\n  @ b \\\n c<==>d\n  @*/ int f(void);")
    (annotation,) = parse(write(tmp_path / "p.c", '#include "h.h"'), lp64=True).annotations
    assert annotation.position == Position(3, 4, "", str(header))
    places = [(token.text, token.line, token.column) for token in annotation.tokens()]
    assert places == [("a", 3, 8), ("b", 4, 5), ("c", 5, 2), ("<==>", 5, 3), ("d", 5, 7)]


def test_a_malformed_annotation_fails_only_when_it_is_read():
    (annotation,) = parse_text("#define F(a) a\n//@ F(1\nint x;").annotations
    with pytest.raises(InputError, match=":2:5: missing"):
        annotation.tokens()
