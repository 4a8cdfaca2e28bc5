"""Values and lvalues as C text."""

from __future__ import annotations

import math
import sys
from collections.abc import Container

from diffy_svcomp.frontend.semantics import tree
from diffy_svcomp.frontend.semantics.ctype import CType, Floating, Integer
from diffy_svcomp.ir import ieee

Number = int | float


def number(kind: CType | None, value: int) -> Number:
    """What a value of the IR means in a type."""
    return ieee.decode(value, 8 * kind.size) if isinstance(kind, Floating) else value


def literal(value: int) -> str:
    """A C expression with this value."""
    if -(2**63) < value < 2**63:
        return str(value)
    if 0 < value < 2**64:
        return f"{value}ULL"
    if value == -(2**63):
        return f"({value + 1}LL - 1)"
    high, low = divmod(value, 2**64)
    return f"(({'unsigned ' * (value > 0)}__int128){literal(high)} * 4294967296 * 4294967296 + {low}ULL)"


def equation(lvalue: str, value: Number) -> str:
    """In C."""
    return f"{lvalue} == {literal(value)}" if isinstance(value, int) else _float_equation(lvalue, value)


def result_equation(value: Number) -> str:
    """In ACSL, whose numbers have no bounds and need no suffix."""
    return f"\\result == {value}" if isinstance(value, int) else _float_equation("\\result", value)


def _float_equation(left: str, value: float) -> str:
    """The shortest digits that give the double back. A float is exactly some double."""
    if math.isnan(value):
        return f"{left} != {left}"
    if math.isinf(value):
        return f"{left} > {sys.float_info.max}" if value > 0 else f"{left} < {-sys.float_info.max}"
    return f"{left} == {value}"


def unconverted(node: tree.Expression) -> tree.Expression:
    """Without the conversions that change no value."""
    while isinstance(node, tree.Convert):
        inner, outer = node.operand.type, node.type
        if not (isinstance(inner, Integer) and isinstance(outer, Integer)):
            return unconverted(node.operand) if inner == outer else node
        low, high = (node.operand.value,) * 2 if isinstance(node.operand, tree.Constant) else (inner.low, inner.high)
        if low < outer.low or high > outer.high:
            break
        node = node.operand
    return node


def lvalue_text(node: tree.Expression, exposed: Container[tree.Symbol]) -> str | None:
    """Text that still names the place after a store to it. `exposed` are the scalars whose address is taken."""
    match node:
        case tree.Name(symbol=symbol):
            return symbol.name or None
        case tree.Field(record=tree.Dereference(pointer=pointer), member=member) if not isinstance(
            pointer, tree.Offset
        ):
            return _joined(_operand(pointer, exposed), "->", member.name) if member.bits is None else None
        case tree.Field(record=record, member=member) if member.bits is None:
            return _joined(lvalue_text(record, exposed), ".", member.name)
        case tree.Dereference(pointer=tree.Offset(pointer=base, distance=distance, backwards=False)):
            return _joined(_operand(base, exposed), "[", _value(distance, exposed), "]")
        case tree.Dereference(pointer=pointer):
            return _joined(_operand(pointer, exposed), "[0]")
    return None


def _value(node: tree.Expression, exposed: Container[tree.Symbol]) -> str | None:
    match unconverted(node):
        case tree.Constant(type=Integer(), value=value):
            return literal(value)
        case tree.Load(source=tree.Name(symbol=symbol)) if symbol not in exposed:
            return symbol.name or None
        case tree.Load(source=source) if not isinstance(source.type, Integer | Floating):  # a row of a table
            return lvalue_text(source, exposed)
        case tree.Decay(array=array):
            return lvalue_text(array, exposed)
        case tree.Arithmetic(operator=operator, left=left, right=right):
            return _joined(_operand(left, exposed), f" {operator.value} ", _operand(right, exposed))
    return None


def _operand(node: tree.Expression, exposed: Container[tree.Symbol]) -> str | None:
    text = _value(node, exposed)
    return _joined("(", text, ")") if isinstance(unconverted(node), tree.Arithmetic) else text


def _joined(*parts: str | None) -> str | None:
    return "".join(filter(None, parts)) if all(parts) else None
