"""What a violation witness needs to know about loops as they stand in the source."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from pycparser import c_ast

from diffy_svcomp.frontend.legacy.survey import has_effect, nodes
from diffy_svcomp.frontend.syntax.parse import Unit
from diffy_svcomp.ir.program import Position


class Filling(NamedTuple):
    """A loop that only fills arrays with inputs, such as `for (i = 0; i < n; i++) a[i] = nondet();`.

    No statement follows its last assignment, so a witness states those values after the loop.
    """

    loop: Position
    array: str  # of the last assignment
    first_index: int
    next_statement: Position


class SourceLoops(NamedTuple):
    # Those with a condition that varies and has no effect: each iteration in the IR is one test that was true.
    plain: set[Position]
    fillings: list[Filling]


def source_loops(unit: Unit) -> SourceLoops:
    found = SourceLoops(set(), [])
    for definition in (node for node in unit.ast.ext if isinstance(node, c_ast.FuncDef)):
        function = definition.decl.name
        for node in nodes(definition):
            if isinstance(node, c_ast.For | c_ast.While) and _is_plain(node.cond):
                found.plain.add(unit.position(node, function))
            elif isinstance(node, c_ast.Compound):
                found.fillings.extend(_fillings(unit, node, function))
    return found


def _is_plain(condition: c_ast.Node | None) -> bool:
    return not (condition is None or isinstance(condition, c_ast.Constant) or any(map(has_effect, nodes(condition))))


def _fillings(unit: Unit, block: c_ast.Compound, function: str) -> Iterator[Filling]:
    for loop, following in pairwise(block.block_items or ()):
        jumped_to = isinstance(following, c_ast.Label | c_ast.Case | c_ast.Default)
        if isinstance(loop, c_ast.For) and not jumped_to and (filled := _filled(loop)):
            yield Filling(unit.position(loop, function), *filled, unit.statement_start(following, function))


def _filled(loop: c_ast.For) -> tuple[str, int] | None:
    match loop.init:
        case (
            c_ast.Assignment(op="=", lvalue=c_ast.ID(name=counter), rvalue=c_ast.Constant(value=first))
            | c_ast.DeclList(decls=[c_ast.Decl(name=counter, init=c_ast.Constant(value=first))])
        ) if first in ("0", "1"):
            pass
        case _:
            return None
    body = (loop.stmt.block_items or []) if isinstance(loop.stmt, c_ast.Compound) else [loop.stmt]
    arrays = [_array_filled_at(counter, statement) for statement in body]
    match loop.next, arrays:
        case c_ast.UnaryOp(op="++" | "p++", expr=c_ast.ID(name=stepped)), [*_, str(last)]:
            return (last, int(first)) if stepped == counter and all(arrays) else None
    return None


def _array_filled_at(counter: str, statement: c_ast.Node) -> str | None:
    match statement:
        case c_ast.Assignment(
            op="=",
            lvalue=c_ast.ArrayRef(name=c_ast.ID(name=array), subscript=c_ast.ID(name=index)),
            rvalue=c_ast.FuncCall(args=None),
        ) if index == counter:
            return str(array)
    return None
