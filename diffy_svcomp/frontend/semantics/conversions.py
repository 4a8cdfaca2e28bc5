"""C's implicit conversions, each made a node."""

from __future__ import annotations

from diffy_svcomp.frontend.semantics import tree
from diffy_svcomp.frontend.semantics.compatibility import promoted_argument
from diffy_svcomp.frontend.semantics.constants import converted_value, strict_value
from diffy_svcomp.frontend.semantics.ctype import (
    INT,
    PLAIN,
    UNSIGNED,
    VOID,
    Array,
    CType,
    Enumeration,
    Floating,
    Function,
    Integer,
    Opaque,
    Pointer,
    Qualifiers,
    Record,
    is_variably_modified,
)
from diffy_svcomp.frontend.semantics.failures import Invalid, NotModelled
from diffy_svcomp.frontend.semantics.model import Model, layout_of, unsigned
from diffy_svcomp.frontend.semantics.tree import Expression
from diffy_svcomp.ir.program import Position

# On its way to `value_of`, a function is the Dereference of its address, and so one of these.
LVALUES = (tree.Name, tree.Dereference, tree.Field, tree.Literal)
NUMBERS = (Integer, Floating)
SCALARS = (Integer, Floating, Pointer)


def unknown(position: Position, construct: str) -> tree.Unmodelled:
    """An expression of which not even the type is known."""
    return tree.Unmodelled(position, Opaque(construct, None, None), construct)


def modelled(expression: Expression) -> Expression:
    if isinstance(expression.type, Opaque):
        raise NotModelled(expression.type.construct)
    return expression


def mismatch(cause: str, *operands: Expression) -> Exception:
    """What to raise for operands of the wrong type."""
    for operand in operands:
        if isinstance(operand.type, Opaque):
            return NotModelled(operand.type.construct)
    return Invalid("a void value is used" if any(operand.type is VOID for operand in operands) else cause)


def qualifiers_of(place: Expression) -> Qualifiers:
    match place:
        case tree.Name() | tree.Literal():
            return place.symbol.qualifiers
        case tree.Dereference(pointer=Expression(type=Pointer(qualifiers=qualifiers))):
            return qualifiers
        case tree.Field():
            return place.member.qualifiers.adding(qualifiers_of(place.record).words)
    return PLAIN


def value_of(expression: Expression, model: Model) -> Expression:
    """An object is read, and an array or function becomes a pointer."""
    kind, position = expression.type, expression.position
    if isinstance(kind, Opaque):
        return tree.Unmodelled(position, kind, kind.construct)
    if not isinstance(expression, LVALUES):
        return expression
    if isinstance(kind, Array):
        return tree.Decay(position, model.pointer(kind.element, qualifiers_of(expression)), expression)
    if isinstance(expression, tree.Dereference) and isinstance(kind, Function):
        return tree.replaced(expression.pointer, position=position)
    if isinstance(expression, tree.Dereference) and kind is VOID:
        return tree.Convert(position, VOID, expression.pointer)
    if isinstance(kind, Record):
        layout_of(kind)
    return tree.Load(position, kind, expression)


def converted(value: Expression, kind: CType) -> Expression:
    """As by assignment. Like gcc, this lets any pointer and any integer stand for each other."""
    source, position = value.type, value.position
    if isinstance(source, Opaque):
        return tree.Unmodelled(position, kind, source.construct)
    if isinstance(kind, Opaque):
        return tree.Unmodelled(position, kind, kind.construct)
    if source == kind:
        return value
    if kind is not VOID:
        require_convertible(value, kind)
        if isinstance(kind, Pointer) and is_null(value):
            return tree.Constant(position, kind, 0)
        if isinstance(value, tree.Constant) and isinstance(kind, NUMBERS):
            number = converted_value(value.value, source, kind)
            if number is not None:
                return tree.Constant(position, kind, number)
    return tree.Convert(position, kind, value)


def require_convertible(value: Expression, kind: CType) -> None:
    source = value.type
    mixed = {type(source), type(kind)} == {Pointer, Floating}
    if mixed or not isinstance(source, SCALARS) or not isinstance(kind, SCALARS):
        raise mismatch("a value has the wrong type", value)


def is_null(value: Expression) -> bool:
    """Whether it is a null pointer constant."""
    kind = value.type
    if isinstance(kind, Pointer):
        return isinstance(value, tree.Constant) and kind.pointee is VOID and not kind.qualifiers.words
    return isinstance(kind, Integer) and strict_value(value) == 0


def condition(value: Expression) -> Expression:
    if isinstance(value.type, Opaque):
        return converted(value, INT)
    if not isinstance(value.type, SCALARS):
        raise mismatch("a condition must be a number or a pointer", value)
    return value


def bit_width(value: Expression | None) -> int | None:
    """In gcc a bit-field's width is part of its type, so it outlasts an assignment or a comma."""
    match value:
        case tree.Field():
            return None if value.member.bits is None else value.member.bits.width
        case tree.Load(source=inner) | tree.Assign(target=inner) | tree.Comma(second=inner):
            return bit_width(inner)
        case tree.After():
            return bit_width(value.result)
    return None


def odd_width(value: Expression) -> int | None:
    """The width of a bit-field that is not promoted. gcc computes in just so many bits."""
    width = bit_width(value)
    return width if width and isinstance(value.type, Integer) and 32 < width < 8 * value.type.size else None


def promoted_type(value: Expression) -> CType:
    kind = value.type
    if not isinstance(kind, Integer):
        return kind
    width = bit_width(value) or 8 * kind.size
    if width <= 32 and (width < 32 or kind.size != INT.size):
        return INT if width < 32 or kind.signed else UNSIGNED
    return Integer(*kind) if isinstance(kind, Enumeration) else kind


def promoted(value: Expression) -> Expression:
    kind = promoted_type(value)
    if bit_width(value) is not None or isinstance(value.type, Enumeration):
        return tree.Convert(value.position, kind, value)
    return converted(value, kind)


def passed(value: Expression, parameter: CType | None) -> Expression:
    """An argument, for a parameter of a prototype or without one."""
    if value.type is VOID:
        raise Invalid("a void value is used")
    if parameter is None:
        return converted(value, promoted_argument(promoted_type(value)))
    if isinstance(value.type, Pointer) and is_variably_modified(parameter):
        return value  # the parameter's lengths are measured only inside the call
    return converted(value, parameter)


def common_type(left: CType, right: CType) -> CType:
    """The usual arithmetic conversions, of promoted types."""
    if left == right:
        return left
    if not isinstance(left, Integer) or not isinstance(right, Integer):
        return max((kind for kind in (left, right) if isinstance(kind, Floating)), key=lambda kind: kind.size)
    lower, higher = sorted((left, right), key=lambda kind: (kind.size, kind.name.count("long")))
    return unsigned(higher) if lower.size == higher.size and not lower.signed else higher
