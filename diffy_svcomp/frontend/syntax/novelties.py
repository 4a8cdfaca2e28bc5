"""The constructs that `frontend.legacy` would misread."""

from __future__ import annotations

from collections.abc import Iterator

from pycparser import c_ast

from diffy_svcomp.frontend.syntax.nodes import Attribute, Range


def novelties(tree: c_ast.FileAST) -> Iterator[tuple[str, c_ast.Node]]:
    pending = [tree]
    while pending:
        node = pending.pop()
        pending += node
        if isinstance(node, Attribute):
            yield f"attribute {node.name}", node
        elif isinstance(node, Range):
            yield "range of cases or indices", node
        elif isinstance(node, c_ast.TernaryOp) and node.iftrue is None:
            yield "?: without a middle operand", node
        elif isinstance(node, c_ast.InferredType):
            yield "__auto_type", node
        elif isinstance(node, c_ast.UnaryOp) and node.op == "__alignof__":
            yield node.op, node
        elif isinstance(node, c_ast.TypeDecl | c_ast.PtrDecl) and "_Atomic" in node.quals:
            yield "_Atomic", node
        elif isinstance(node, c_ast.IdentifierType) and node.names[0].startswith(("_Float", "__float", "__builtin")):
            yield node.names[0], node
