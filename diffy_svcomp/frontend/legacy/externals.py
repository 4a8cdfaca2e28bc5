"""The functions that a program uses but does not define, as C text that needs none of its declarations."""

from __future__ import annotations

from typing import NamedTuple

from pycparser import c_ast

from diffy_svcomp.frontend.legacy.context import Context
from diffy_svcomp.frontend.legacy.ctype import VOID, CType, Function, Integer, Opaque, PointerTo
from diffy_svcomp.frontend.legacy.failures import Invalid, NotModelled
from diffy_svcomp.frontend.legacy.survey import nodes


class ExternalFunction(NamedTuple):
    return_type: str
    parameters: str  # what stands between the parentheses of a definition; empty without a prototype


def find_externals(cx: Context) -> dict[str, ExternalFunction]:
    """Every pointer is written as `void *`. A function that passes a struct by value is left out."""
    declared = [node for found in cx.index.declarations.values() for node in found if isinstance(node, c_ast.Decl)]
    called: dict[str, None] = {}
    variables = set()
    for definition in cx.index.definitions.values():
        for node in nodes(definition):
            if isinstance(node, c_ast.FuncCall) and isinstance(node.name, c_ast.ID):
                called[node.name.name] = None
            elif isinstance(node, c_ast.Decl) and isinstance(node.type, c_ast.FuncDecl):
                declared.append(node)
            elif isinstance(node, c_ast.Decl):
                variables.add(node.name)
    externals: dict[str, ExternalFunction] = {}
    for node in declared:
        known = externals.get(node.name)
        if node.name not in cx.index.definitions and not (known and known.parameters):
            try:
                kind = cx.declarators.type_of(node.type)
                if isinstance(kind, Function):
                    externals[node.name] = ExternalFunction(_text(kind.result), _parameters(kind))
            except (Invalid, NotModelled):
                continue
    explicit = variables.union(node.name for node in declared)
    return externals | {name: ExternalFunction("int", "") for name in called if name not in explicit}


def _text(kind: CType) -> str:
    if isinstance(kind, Integer | Opaque):
        return kind.name
    if isinstance(kind, PointerTo):
        return "void *"
    if kind is VOID:
        return "void"
    raise NotModelled("struct passed by value")


def _parameters(function: Function) -> str:
    if function.parameters is None:
        return ""
    named = [f"{_text(kind)} p{number}" for number, kind in enumerate(function.parameters)]
    return ", ".join(named + ["..."] * function.variadic) or "void"
