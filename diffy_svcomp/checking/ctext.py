"""The code of a predicate as GNU C, so that a driver can evaluate it natively."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from diffy_svcomp.frontend.semantics import ctype, tree
from diffy_svcomp.frontend.semantics.specification import SHARES_OBJECT, Recall, Unchanged
from diffy_svcomp.frontend.semantics.tree import Expression, Statement, Symbol
from diffy_svcomp.witness.spelling import literal

_PRIMITIVES = {
    "__diffy_valid": "driver_valid",
    "__diffy_offset": "driver_offset",
    "__diffy_same_object": "driver_same_object",
    SHARES_OBJECT: "driver_same_object",
}


class NotInC(Exception):
    """It cannot be written down."""


class CText:
    """The given symbols and the statics keep their names, and any other gets one of its own."""

    def __init__(self, named: Iterable[Symbol], typedefs: Mapping[ctype.Record, str]) -> None:
        self._names = {symbol: symbol.name for symbol in named}
        self._typedefs = typedefs
        self.functions: dict[str, str] = {}  # the recursive logic functions that are called, with their names in C

    def name(self, symbol: Symbol) -> str:
        if symbol.storage is tree.Storage.STATIC:
            return symbol.name
        stem = "".join(letter if letter.isalnum() else "_" for letter in symbol.name).strip("_")
        return self._names.setdefault(symbol, f"{stem}_{len(self._names)}")

    def declaration(self, kind: ctype.CType, name: str = "") -> str:
        match kind:
            case ctype.Pointer():
                return self.declaration(
                    kind.pointee, f"(*{name})" if isinstance(kind.pointee, ctype.Array) else f"*{name}"
                )
            case ctype.Array(length=int(length)):
                return self.declaration(kind.element, f"{name}[{length}]")
            case ctype.Integer() | ctype.Floating():
                base = kind.name
            case ctype.Record() if kind.tag or kind in self._typedefs:
                base = repr(kind) if kind.tag else self._typedefs[kind]
            case ctype.Void() | ctype.Unbounded():
                base = "void" if kind is ctype.VOID else "driver_integer"
            case _:
                raise NotInC
        return f"{base} {name}".rstrip()

    def expression(self, node: Expression) -> str:
        text = self.expression
        match node:
            case tree.Constant(type=ctype.Floating() as kind):
                return bits_as(kind, node.value)
            case tree.Constant():
                return f"({literal(node.value)})" if node.value < 0 else literal(node.value)
            case tree.Name():
                return self.name(node.symbol)
            case tree.Load(source=place) | Recall(source=place, moment=None) | tree.Decay(array=place):
                return text(place)
            case Recall(source=tree.Name(symbol=symbol)) if symbol.storage is tree.Storage.AUTOMATIC:
                return self.name(symbol)
            case Recall():
                return f"OLD({text(node.source)})"
            case Unchanged():
                return f"UNCHANGED({text(node.source)})"
            case tree.Dereference(pointer=tree.Offset() as offset):
                return f"{text(offset.pointer)}[{text(offset.distance)}]"
            case tree.Dereference():
                return f"{text(node.pointer)}[0]"
            case tree.Field():
                return text(node.record) + f".{node.member.name}" * bool(node.member.name)
            case tree.AddressOf():
                return f"(&{text(node.operand)})"
            case tree.Convert():
                return f"(({self.declaration(node.type)}){text(node.operand)})"
            case tree.Arithmetic():
                wide = "(driver_integer)" * isinstance(node.left, tree.Constant | tree.Conditional)
                return f"({wide}{text(node.left)} {node.operator.value} {text(node.right)})"
            case tree.Compare():
                return f"({text(node.left)} {node.relation.value} {text(node.right)})"
            case tree.Logical():
                return f"({text(node.left)} {'&&' if node.is_and else '||'} {text(node.right)})"
            case tree.Offset():
                return f"({text(node.pointer)} + {text(node.distance)})"
            case tree.Difference():
                return f"({text(node.left)} - {text(node.right)})"
            case tree.Negate():
                return f"(-{text(node.operand)})"
            case tree.Not():
                return f"!{text(node.operand)}"
            case tree.Conditional():
                return f"({text(node.condition)} ? {text(node.then)} : {text(node.otherwise)})"
            case tree.Assign():
                return f"({text(node.target)} = {text(node.value)})"
            case tree.After(result=tree.Expression() as result):
                return f"({{ {' '.join(map(self.statement, node.statements))} {text(result)}; }})"
            case tree.Call(callee=tree.FunctionAddress(function=key)):
                name = _PRIMITIVES.get(key) or self.functions.setdefault(key, f"driver_logic_{len(self.functions)}")
                return f"{name}({', '.join(map(text, node.arguments))})"
            case tree.Unmodelled():
                return f"(({self.declaration(node.type)})driver_cannot_tell())"
        raise NotInC

    def statement(self, node: Statement) -> str:
        match node:
            case tree.Evaluate():
                return f"{self.expression(node.expression)};"
            case tree.Declare(initialiser=tree.Initialiser(parts=[part])):
                return f"{self.declaration(node.symbol.type, self.name(node.symbol))} = {self.expression(part.value)};"
            case tree.Scope():
                return f"{{ {' '.join(map(self.statement, node.statements))} }}"
            case tree.If(otherwise=Statement() as otherwise):
                arms = self.statement(node.then), self.statement(otherwise)
                return f"if ({self.expression(node.condition)}) {arms[0]} else {arms[1]}"
            case tree.Loop(condition=Expression() as condition):
                step = "" if node.step is None else self.expression(node.step)
                return f"for (; {self.expression(condition)}; {step}) {self.statement(node.body)}"
            case tree.Return(value=Expression() as value):
                return f"return {self.expression(value)};"
        raise NotInC

    def definitions(self, functions: Mapping[str, tree.Definition]) -> list[str]:
        """Of the logic functions that the text so far calls, prototypes first."""
        heads: dict[str, str] = {}
        bodies = []
        while waiting := [key for key in self.functions if key not in heads]:
            for key in waiting:
                parameters = (self.declaration(each.type, self.name(each)) for each in functions[key].parameters)
                heads[key] = f"static driver_integer {self.functions[key]}({', '.join(parameters)})"
                bodies.append(f"{heads[key]} {self.statement(functions[key].body)}")
        return [*(f"{head};" for head in heads.values()), *bodies]


def bits_as(kind: ctype.Floating, pattern: int) -> str:
    return f"(union {{ unsigned long long bits; {kind.name} number; }}){{{pattern:#x}}}.number"
