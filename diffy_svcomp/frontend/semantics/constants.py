"""The values of constant expressions, where C needs them before the program runs."""

from __future__ import annotations

import operator
from collections.abc import Callable, Mapping

from diffy_svcomp.frontend.semantics import tree
from diffy_svcomp.frontend.semantics.ctype import BOOL, CType, Floating, Integer, Pointer, constant_size
from diffy_svcomp.frontend.semantics.failures import Invalid, NotModelled
from diffy_svcomp.frontend.semantics.numbers import wrapped
from diffy_svcomp.frontend.semantics.tree import Expression, Operator, Relation, Symbol
from diffy_svcomp.ir import ieee

_RELATIONS: dict[Relation, Callable[[float, float], bool]] = {
    Relation.EQ: operator.eq,
    Relation.NE: operator.ne,
    Relation.LT: operator.lt,
    Relation.LE: operator.le,
    Relation.GT: operator.gt,
    Relation.GE: operator.ge,
}
_TOTAL: dict[Operator, Callable[[int, int], int]] = {
    Operator.ADD: operator.add,
    Operator.SUBTRACT: operator.sub,
    Operator.MULTIPLY: operator.mul,
    Operator.AND: operator.and_,
    Operator.OR: operator.or_,
    Operator.XOR: operator.xor,
}
_NOT_CONSTANT = (tree.Load, tree.Call, tree.Assign, tree.Comma, tree.After, tree.LengthOf, tree.Unmodelled)


class _NotConstant(Exception):
    pass


def strict_value(expression: Expression) -> int | None:
    """The value of a constant expression in the standard's sense, which has no undefined behaviour."""
    try:
        return _Folder(None).value(expression)
    except _NotConstant:
        return None


def folded_value(expression: Expression, known: Mapping[Symbol, int]) -> int | None:
    """What gcc makes of it where it has to: overflow wraps around, and `const` objects have their `known` values."""
    try:
        return _Folder(known).value(expression)
    except _NotConstant:
        return None


def required_integer(expression: Expression, known: Mapping[Symbol, int]) -> int:
    number = folded_value(expression, known)
    if number is None:
        _reject_unmodelled(expression)
        raise Invalid("a constant is needed here")
    if not isinstance(expression.type, Integer):
        raise Invalid("an integer is needed here")
    return number


def _reject_unmodelled(expression: Expression) -> None:
    """Fails if it may be our fault that the expression has no constant value."""
    for node in tree.nodes(expression):
        if isinstance(node, tree.Unmodelled):
            raise NotModelled(node.construct)
        if isinstance(node, tree.AddressOf | tree.Decay | tree.FunctionAddress):
            raise NotModelled("constant that is computed from an address or a call")


def _width(kind: Floating) -> int:
    return 8 * kind.size


def _ieee(name: str, kind: Floating, *operands: int) -> int:
    return ieee.compute(ieee.Operation[f"{name}_{_width(kind)}"], *operands)


def _number(value: int, kind: CType) -> float:
    return ieee.decode(value, _width(kind)) if isinstance(kind, Floating) else value


def converted_value(value: int, source: CType, target: CType) -> int | None:
    """None if it is undefined. A pointer is the number of bytes after null."""
    if target == BOOL:
        return int(_number(value, source) != 0)
    if isinstance(target, Floating):
        if source == target:
            return value
        return _ieee("RESIZE" if isinstance(source, Floating) else "FROM_INTEGER", target, value)
    if isinstance(target, Pointer):
        return value % (1 << 8 * target.size)
    if not isinstance(target, Integer):
        return None
    if isinstance(source, Floating):
        whole = _ieee("TRUNCATE", source, value)
        return whole if target.low <= whole <= target.high else None
    if isinstance(source, Pointer):  # gcc extends the sign of an address
        value = wrapped(value, Integer("", source.size, True))
    return wrapped(value, target)


class _Folder:
    def __init__(self, known: Mapping[Symbol, int] | None) -> None:
        self._known = known  # None: strictly

    def value(self, node: Expression) -> int:
        kind = node.type
        match node:
            case tree.Constant():
                return node.value
            case tree.Convert():
                value = converted_value(self.value(node.operand), node.operand.type, kind)
                if value is not None:
                    return value
            case tree.Negate() if isinstance(kind, Floating):
                return self.value(node.operand) ^ (1 << _width(kind) - 1)
            case tree.Negate():
                return self._fitted(-self.value(node.operand), kind)
            case tree.Complement():
                return self._fitted(~self.value(node.operand), kind)
            case tree.Arithmetic():
                return self._arithmetic(node.operator, self.value(node.left), self.value(node.right), kind)
            case tree.Compare():
                left, right = (_number(self.value(side), side.type) for side in (node.left, node.right))
                return int(_RELATIONS[node.relation](left, right))
            case tree.Not():
                return int(not self._holds(node.operand))
            case tree.Logical():
                if self._holds(node.left) == node.is_and:
                    return int(self._holds(node.right))
                self._skip(node.right)
                return int(not node.is_and)
            case tree.Conditional():
                holds = self._holds(node.condition)
                self._skip(node.otherwise if holds else node.then)
                return self.value(node.then if holds else node.otherwise)
            case tree.Load(source=tree.Name(symbol=symbol)) if self._known and symbol in self._known:
                return self._known[symbol]
            case tree.AddressOf(operand=place) | tree.Decay(array=place) if self._known is not None:
                return self._address(place)
            case tree.Offset() if self._known is not None and isinstance(kind, Pointer):
                distance = self.value(node.distance) * (-1 if node.backwards else 1)
                return (self.value(node.pointer) + distance * _stride(kind)) % (1 << 8 * kind.size)
            case tree.Difference() if self._known is not None and (stride := _stride(node.left.type)):
                return self._fitted((self.value(node.left) - self.value(node.right)) // stride, kind)
        raise _NotConstant

    def _holds(self, condition: Expression) -> bool:
        return _number(self.value(condition), condition.type) != 0

    def _skip(self, operand: Expression) -> None:
        if self._known is None and any(isinstance(node, _NOT_CONSTANT) for node in tree.nodes(operand)):
            raise _NotConstant

    def _address(self, place: Expression) -> int:
        """For the old spelling of offsetof, `&((T *)0)->member`."""
        if isinstance(place, tree.Field):
            return self._address(place.record) + place.member.offset
        if isinstance(place, tree.Dereference):
            return self.value(place.pointer)
        raise _NotConstant

    def _fitted(self, number: int, kind: CType) -> int:
        if not isinstance(kind, Integer):
            raise _NotConstant
        if self._known is None and kind.signed and not kind.low <= number <= kind.high:
            raise _NotConstant
        return wrapped(number, kind)

    def _arithmetic(self, operation: Operator, left: int, right: int, kind: CType) -> int:
        if isinstance(kind, Floating):
            return _ieee(operation.name, kind, left, right)
        if operation in _TOTAL:
            return self._fitted(_TOTAL[operation](left, right), kind)
        if operation in (Operator.DIVIDE, Operator.REMAINDER):
            if right == 0:
                raise _NotConstant
            quotient = abs(left) // abs(right) * (1 if (left < 0) == (right < 0) else -1)
            fitted = self._fitted(quotient, kind)
            return fitted if operation is Operator.DIVIDE else left - quotient * right
        if not isinstance(kind, Integer) or not 0 <= right < 2**31:
            raise _NotConstant
        if self._known is None and (right >= 8 * kind.size or (left < 0 and operation is Operator.SHIFT_LEFT)):
            raise _NotConstant
        right = min(right, 8 * kind.size)
        return self._fitted(left << right if operation is Operator.SHIFT_LEFT else left >> right, kind)


def _stride(kind: CType) -> int:
    size = constant_size(kind.pointee) if isinstance(kind, Pointer) else None
    if size is None:
        raise _NotConstant
    return size
