"""The operators that C and ACSL share, on unbounded integers and on pointers."""

from __future__ import annotations

from diffy_svcomp.annotation.memory import Pointer, Symbols, Value, number, pointer
from diffy_svcomp.annotation.phrases import Beyond
from diffy_svcomp.ir import build
from diffy_svcomp.ir.build import and_, not_, or_
from diffy_svcomp.ir.terms import FALSE, Const, Op, Term

_RELATIONS = {"==": build.eq, "!=": build.ne, "<": build.lt, "<=": build.le, ">": build.gt, ">=": build.ge}
_WIDEST_SHIFT = 128


def arithmetic(symbols: Symbols, sign: str, left: Value, right: Value) -> Value:
    if isinstance(left, Pointer) and isinstance(right, Pointer):
        if sign != "-" or not share_array(left, right):
            raise Beyond("the difference of pointers into different objects")
        return left.offset - right.offset
    if isinstance(right, Pointer) and sign == "+":
        left, right = right, left
    if isinstance(left, Pointer) and sign in ("+", "-"):
        return left.moved(number(right) if sign == "+" else -number(right))
    first, second = number(left), number(right)
    match sign:
        case "+" | "-":
            return first + second if sign == "+" else first - second
        case "*":
            return first * second
        case "/" | "%":
            return (build.truncating_div if sign == "/" else build.truncating_mod)(first, second)
        case "<<" | ">>" if isinstance(second, Const) and 0 <= second.value <= _WIDEST_SHIFT:
            return first * (1 << second.value) if sign == "<<" else build.div(first, 1 << second.value)
        case "&" | "|" | "^":
            return build.bitwise(Op(sign), (first, second))
    return symbols.unknown(None, (first, second), sign)


def comparison(symbols: Symbols, sign: str, left: Value, right: Value) -> Term:
    if not isinstance(left, Pointer) and not isinstance(right, Pointer):
        return _RELATIONS[sign](number(left), number(right))
    first, second = pointer(left), pointer(right)
    if sign not in ("==", "!="):
        return _RELATIONS[sign](number(arithmetic(symbols, "-", first, second)), 0)
    meet: Term = FALSE
    if first.target and second.target and first.target.key == second.target.key:
        meet = and_(*map(build.eq, first.target.indices, second.target.indices))
    is_same = or_(and_(first.is_null, second.is_null), and_(not_(first.is_null), not_(second.is_null), meet))
    if first.is_null is second.is_null:  # for WP, an address at a distance from null is just another address
        is_same = meet if first.target else is_same
    return is_same if sign == "==" else not_(is_same)


def share_array(first: Pointer, second: Pointer) -> bool:
    if first.target is None or second.target is None:
        return False
    return first.target.key == second.target.key and first.target.indices[:-1] == second.target.indices[:-1]
