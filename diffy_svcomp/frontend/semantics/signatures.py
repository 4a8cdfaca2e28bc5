"""What an annotation needs to know of the syntax that it stands before."""

from __future__ import annotations

from pycparser import c_ast

from diffy_svcomp.frontend.syntax.parse import Unit


def function_declared(node: c_ast.Node | None) -> tuple[str, tuple[str, ...]] | None:
    """Its name and those of its parameters, which are empty where it gives none."""
    declaration = node.decl if isinstance(node, c_ast.FuncDef) else node
    if not isinstance(declaration, c_ast.Decl) or not isinstance(declaration.type, c_ast.FuncDecl):
        return None
    parameters = declaration.type.args.params if declaration.type.args else []
    return declaration.name, tuple(getattr(parameter, "name", None) or "" for parameter in parameters)


def at_file_scope(unit: Unit) -> set[object]:
    """The file itself, and its declarations."""
    return {unit.ast, *unit.ast.ext}


def is_loop(node: object) -> bool:
    return isinstance(node, c_ast.For | c_ast.While | c_ast.DoWhile)


def typedef_names(unit: Unit) -> list[str]:
    return [node.name for node in unit.ast.ext if isinstance(node, c_ast.Typedef)]
