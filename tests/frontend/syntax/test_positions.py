"""Where the nodes of the tree stand in the text."""

from __future__ import annotations

import pytest
from pycparser import c_ast

from diffy_svcomp.frontend.syntax.parse import parse, parse_text
from diffy_svcomp.ir.program import Position
from tests.frontend.syntax.support import (
    named,
    nodes,
    of_kind,
)
from tests.support import SHARED_TASKS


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
    assert unit.start(unit.ast.ext[0].body.block_items[-1]) == Position(2, 3)


@pytest.mark.parametrize("call", ["f()", "f(1, (2), g(3))", "(*f)( )", "(f)(\n1)", "g()()"])
def test_the_closing_parenthesis_is_the_calls_own(call: str) -> None:
    text = f"int y = ({call}"
    unit = parse_text(text + ");")
    found = unit.closing_parenthesis(next(node for node in nodes(unit.ast) if isinstance(node, c_ast.FuncCall)))
    assert found == Position(text.count("\n") + 1, len(text.split("\n")[-1]))


@pytest.mark.parametrize(
    "expression",
    ["(x) + 1", "((x + 1)) * 2", "-x + 1", "++*p", "(x)++", "(p)[0]", "(f)(1)", "(x) ? 1 : 2", "(x = 1, 2)", "({ x; })",
     "(int){1} + 1", "(long) x", "sizeof x", '"a" "b"', "(s).m", "(x) = 1", "&&here", "_Generic(x, int: 1)"],
)  # fmt: skip
def test_an_expression_starts_at_its_first_token(expression):
    unit = parse_text(f"int f() {{ return\n  {expression}; }}")
    assert unit.start(of_kind(unit, c_ast.Return)[0].expr) == Position(2, 3)


def test_an_operand_starts_inside_the_parentheses_around_it():
    unit = parse_text("int y = (-x + 1);")
    assert unit.start(named(unit, "y")).column == 1
    assert unit.start(of_kind(unit, c_ast.UnaryOp)[0]).column == 10
    assert unit.start(named(unit, "x")).column == 11


@pytest.mark.parametrize(
    "statement", ["{ }", "x;", ";", "for (;;) x;", "if (x) {} else {}", "switch (x) { case 1: ; }", "do ; while (0);"]
)
def test_a_statement_ends_at_its_last_token(statement):
    unit = parse_text(f"void f() {{\n{statement}\n}}")
    body = unit.ast.ext[0].body
    assert unit.end(body.block_items[0]) == Position(2, len(statement))
    assert unit.end(body) == Position(3, 1)
    assert all(unit.end(block).line > 1 for block in of_kind(unit, c_ast.Compound))


@pytest.mark.skipif(not SHARED_TASKS.is_dir(), reason="the public tasks are not in ../shared/tasks")
def test_public_tasks_parse_with_every_name_in_place() -> None:
    for path in sorted(SHARED_TASKS.glob("*/*.[ci]"))[::12]:
        unit, text = parse(path, lp64=False), path.read_text(errors="replace")
        lines = text.split("\n")
        for node in nodes(unit.ast) if "#define" not in text and "#include" not in text else ():
            if isinstance(node, c_ast.ID):
                line, column, _, _ = unit.position(node)
                assert lines[line - 1].startswith(node.name, column - 1), path
