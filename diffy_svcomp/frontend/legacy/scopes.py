"""What names mean: block scopes, and an index of the file's declarations, which are read only when used."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from pycparser import c_ast

from diffy_svcomp.frontend.legacy.ctype import CType
from diffy_svcomp.frontend.legacy.values import Int, Lifetime, Object


class Alias(NamedTuple):
    """A typedef."""

    type: CType
    is_const: bool


# An Int is an enumerator, or a parameter that keeps the constant it was given.
Meaning = Object | Int | Alias


class Scope:
    def __init__(self, parent: Scope | None, lifetime: Lifetime | None) -> None:
        self.parent, self.lifetime = parent, lifetime
        self.names: dict[str, Meaning] = {}
        self.tags: dict[str, CType] = {}
        self.specified: dict[c_ast.Node, CType] = {}  # declarators that share a specifier share its node

    def outwards(self) -> Iterator[Scope]:
        scope: Scope | None = self
        while scope is not None:
            yield scope
            scope = scope.parent


class Locals(NamedTuple):
    """The automatic variables in scope in one function, as a list that shares its tail."""

    newest: Object
    older: Locals | None
    length: int


def entered(before: Locals | None, after: Locals | None) -> Iterator[Object]:
    """The variables whose declarations a jump from `before` to `after` passes by."""
    while after is not None and after is not before:
        if before is not None and before.length >= after.length:
            before = before.older
        else:
            yield after.newest
            after = after.older


class FileIndex:
    """The file's declarations by name. `order` says where each name is first declared."""

    def __init__(self, ast: c_ast.FileAST) -> None:
        self.declarations: dict[str, list[c_ast.Node]] = defaultdict(list)  # Decl or Typedef
        self.definitions: dict[str, c_ast.FuncDef] = {}
        self.enumerators: dict[str, c_ast.Enum] = {}
        self.tags: dict[str, c_ast.Node] = {}
        self.order: dict[str, int] = {}
        self.redefinition: c_ast.Node | None = None
        for node in ast.ext:
            if isinstance(node, c_ast.FuncDef):
                if self.definitions.setdefault(node.decl.name, node) is not node:
                    self.redefinition = self.redefinition or node.decl
                node = node.decl
            if isinstance(node, c_ast.Decl | c_ast.Typedef):
                if node.name:
                    self.declarations[node.name].append(node)
                    self.order.setdefault(node.name, len(self.order))
                self._index_type(node)

    def _index_type(self, node: c_ast.Node) -> None:
        while isinstance(getattr(node, "type", None), c_ast.Node):
            node = node.type
        if isinstance(node, c_ast.Enum) and node.values is not None:
            self.enumerators.update((enumerator.name, node) for enumerator in node.values.enumerators)
        elif isinstance(node, c_ast.Struct | c_ast.Union) and node.decls is not None:
            for member in node.decls:
                self._index_type(member)
        else:
            return
        if node.name:
            self.tags[node.name] = node
