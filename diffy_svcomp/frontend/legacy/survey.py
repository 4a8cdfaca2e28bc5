"""What is worth knowing about a function's text before it is inlined."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping

from pycparser import c_ast

STEPS = ("++", "--", "p++", "p--")


def nodes(root: c_ast.Node, *, into_sizeof: bool = True) -> Iterator[c_ast.Node]:
    """The root and all below it, with statements in the order of the text."""
    pending = [root]
    while pending:
        node = pending.pop()
        yield node
        if into_sizeof or getattr(node, "op", None) != "sizeof":
            pending += reversed([child for _, child in node.children()])


def evaluates(root: c_ast.Node, name: str) -> bool:
    return any(isinstance(node, c_ast.ID) and node.name == name for node in nodes(root, into_sizeof=False))


def has_names(root: c_ast.Node) -> bool:
    return any(isinstance(node, c_ast.ID) for node in nodes(root, into_sizeof=False))


def has_effect(node: c_ast.Node) -> bool:
    """Whether the node itself, leaving aside its operands, may change anything."""
    changes = isinstance(node, c_ast.Assignment | c_ast.FuncCall | c_ast.Compound)
    return changes or (isinstance(node, c_ast.UnaryOp) and node.op in STEPS)


def has_effects(root: c_ast.Node) -> bool:
    return any(map(has_effect, nodes(root)))


def has_label(root: c_ast.Node) -> bool:
    return any(isinstance(node, c_ast.Label | c_ast.Case | c_ast.Default) for node in nodes(root))


def _calls(node: c_ast.Node | None, name: str) -> bool:
    return isinstance(node, c_ast.FuncCall) and isinstance(node.name, c_ast.ID) and node.name.name == name


def _final_statements(body: c_ast.Compound) -> Iterator[c_ast.Node | None]:
    pending = [body]
    while pending:
        node = pending.pop()
        if isinstance(node, c_ast.Compound):
            pending += (node.block_items or [])[-1:]
        elif isinstance(node, c_ast.If):
            pending += node.iftrue, node.iffalse
        else:
            yield node


class Survey:
    def __init__(self, definition: c_ast.FuncDef) -> None:
        self.size = self.returns = 0
        self.changed: set[str] = set()  # names that are assigned, or whose address is taken
        self.callees: Counter[str] = Counter()
        self.labels: set[str] = set()
        self.revisited: set[str] = set()  # labels with a goto after them
        self.tags: set[str] = set()  # of the structs, unions and enums that it defines
        last = list(_final_statements(definition.body))
        for node in nodes(definition.body):
            self.size += 1
            kind = type(node)
            if kind is c_ast.Assignment:
                self._note_change(node.lvalue)
            elif kind is c_ast.UnaryOp and (node.op == "&" or node.op in STEPS):
                self._note_change(node.expr)
            elif kind is c_ast.FuncCall and isinstance(node.name, c_ast.ID):
                self.callees[node.name.name] += 1
            elif kind is c_ast.Return:
                self.returns += 1
                last.append(node.expr)
            elif kind is c_ast.Label:
                self.labels.add(node.name)
            elif kind is c_ast.Goto and node.name in self.labels:
                self.revisited.add(node.name)
            elif getattr(node, "values" if kind is c_ast.Enum else "decls", None) and kind is not c_ast.DeclList:
                self.tags.add(node.name)
        self.tail_calls = {node for node in last if _calls(node, definition.decl.name)}

    def _note_change(self, operand: c_ast.Node) -> None:
        if isinstance(operand, c_ast.ID):
            self.changed.add(operand.name)


class Surveys:
    def __init__(self, definitions: Mapping[str, c_ast.FuncDef]) -> None:
        self._definitions = definitions
        self._surveys: dict[str, Survey] = {}
        self._sizes: dict[str, int] = {}

    def of(self, name: str) -> Survey:
        if name not in self._surveys:
            self._surveys[name] = Survey(self._definitions[name])
        return self._surveys[name]

    def inlined_size(self, name: str) -> int:
        """The number of syntax nodes once every direct call that is not recursive has been inlined."""
        if name in self._definitions and name not in self._sizes:
            self._sizes[name] = 0
            survey = self.of(name)
            self._sizes[name] = survey.size + sum([n * self.inlined_size(f) for f, n in survey.callees.items()])
        return self._sizes.get(name, 0)
