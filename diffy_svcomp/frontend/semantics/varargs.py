"""A `va_list` holds only a number, which counts the arguments of the innermost variadic call.

That is right unless the list gets into another variadic call. It can only do so as an argument, through
a static object, or disguised as another type, so those are looked for.
"""

from __future__ import annotations

from collections.abc import Iterator

from diffy_svcomp.frontend.semantics import tree
from diffy_svcomp.frontend.semantics.ctype import Array, CType, Function, Pointer, Record
from diffy_svcomp.ir.program import Position

_CONSTRUCT = "va_list that may reach another variadic function"


def escaping_lists(program: tree.Program, va_record: Record) -> Iterator[tuple[str, Position]]:
    verdicts: dict[CType, bool] = {}

    def holds_list(kind: CType) -> bool:
        if kind not in verdicts:
            verdicts[kind] = va_record in _records_behind(kind)
        return verdicts[kind]

    yield from ((_CONSTRUCT, symbol.position) for symbol in program.statics if holds_list(symbol.type))
    for definition in program.functions.values():
        for node in tree.nodes(definition.body):
            match node:
                case tree.Call(callee=tree.Expression(type=Pointer(pointee=Function(variadic=True)))):
                    escapes = any(holds_list(argument.type) for argument in node.arguments)
                case tree.Convert(type=kind, operand=operand):
                    escapes = isinstance(kind, Pointer) and holds_list(operand.type) != holds_list(kind)
                case _:
                    escapes = False
            if escapes:
                yield _CONSTRUCT, node.position


def _records_behind(kind: CType) -> set[Record]:
    found: set[Record] = set()
    pending = [kind]
    while pending:
        match pending.pop():
            case Pointer(pointee=inner) | Array(element=inner):
                pending.append(inner)
            case Record() as record if record not in found:
                found.add(record)
                pending += [member.type for member in (record.layout.members if record.layout else ())]
    return found
