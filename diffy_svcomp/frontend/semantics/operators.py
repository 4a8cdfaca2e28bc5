"""C's operators, applied to typed operands. Nothing here knows syntax or names."""

from __future__ import annotations

from diffy_svcomp.frontend.semantics import tree
from diffy_svcomp.frontend.semantics.compatibility import compatible, composite
from diffy_svcomp.frontend.semantics.constants import strict_value
from diffy_svcomp.frontend.semantics.conversions import (
    LVALUES,
    NUMBERS,
    bit_width,
    common_type,
    condition,
    converted,
    is_null,
    mismatch,
    modelled,
    odd_width,
    promoted,
    promoted_type,
    qualifiers_of,
    require_convertible,
)
from diffy_svcomp.frontend.semantics.ctype import (
    INT,
    VOID,
    Array,
    CType,
    Floating,
    Function,
    Integer,
    Length,
    Opaque,
    Pointer,
    Record,
    constant_size,
)
from diffy_svcomp.frontend.semantics.failures import Invalid, NotModelled
from diffy_svcomp.frontend.semantics.layout import members_to
from diffy_svcomp.frontend.semantics.model import Model, require_complete
from diffy_svcomp.frontend.semantics.tree import Expression, Operator, Relation
from diffy_svcomp.ir.program import Position

_OPERATORS = {operator.value: operator for operator in Operator}
_RELATIONS = {relation.value: relation for relation in Relation}
_ODD_WIDTH = "arithmetic on a bit-field that is wider than int"


def unary(position: Position, sign: str, value: Expression) -> Expression:
    """One of `+ - ~ !`."""
    if sign == "!":
        return tree.Not(position, INT, condition(value))
    if not isinstance(value.type, Integer if sign == "~" else NUMBERS):
        raise mismatch(f"the operand does not fit {sign}", value)
    if odd_width(value):
        raise NotModelled(_ODD_WIDTH)
    value = promoted(value)
    if sign == "+":
        return tree.replaced(value, position=position)
    return (tree.Negate if sign == "-" else tree.Complement)(position, value.type, value)


def binary(position: Position, sign: str, left: Expression, right: Expression, model: Model) -> Expression:
    if sign in ("&&", "||"):
        return tree.Logical(position, INT, sign == "&&", condition(left), condition(right))
    if isinstance(left.type, Pointer) or isinstance(right.type, Pointer):
        return _on_pointers(position, sign, left, right, model)
    needed = NUMBERS if sign in _RELATIONS or sign in "+-*/" else Integer
    if not isinstance(left.type, needed) or not isinstance(right.type, needed):
        raise mismatch(f"the operands do not fit {sign}", left, right)
    if sign in ("<<", ">>"):
        if odd_width(left):
            raise NotModelled(_ODD_WIDTH)
        left, right = promoted(left), promoted(right)
        return tree.Arithmetic(position, left.type, _OPERATORS[sign], left, right)
    kind = _arithmetic_type(left, right, exact=sign in _RELATIONS)
    left, right = converted(left, kind), converted(right, kind)
    if sign in _RELATIONS:
        return tree.Compare(position, INT, _RELATIONS[sign], left, right)
    return tree.Arithmetic(position, kind, _OPERATORS[sign], left, right)


def _arithmetic_type(left: Expression, right: Expression, *, exact: bool) -> CType:
    """With `exact`, any type will do in which both operands have the values that they have in gcc's."""
    for narrow, other in ((left, right), (right, left)):
        if (width := odd_width(narrow)) is None:
            continue
        kind = promoted_type(other)
        if not isinstance(kind, Integer) or (8 * kind.size > width and not odd_width(other)):
            return kind
        assert isinstance(narrow.type, Integer)
        same_sign = narrow.type.signed == kind.signed or (strict_value(other) or 0) > 0 or is_null(other)
        if not (exact and same_sign):
            raise NotModelled(_ODD_WIDTH)
    return common_type(promoted_type(left), promoted_type(right))


def _on_pointers(position: Position, sign: str, left: Expression, right: Expression, model: Model) -> Expression:
    match sign, left.type, right.type:
        case "+" | "-", Pointer(pointee=pointee), Integer():
            require_complete(pointee)
            return tree.Offset(position, left.type, left, right, sign == "-", is_sum=True)
        case "+", Integer(), Pointer():
            return _on_pointers(position, sign, right, left, model)
        case "-", Pointer(pointee=pointee), Pointer(pointee=other) if compatible(pointee, other):
            require_complete(pointee)
            return tree.Difference(position, model.ptrdiff_t, left, right)
        case _, Pointer(), Pointer() if sign in _RELATIONS:
            return tree.Compare(position, INT, _RELATIONS[sign], left, right)
        case _, Pointer(), Integer() if sign in _RELATIONS:
            return tree.Compare(position, INT, _RELATIONS[sign], left, converted(right, left.type))
        case _, Integer(), Pointer() if sign in _RELATIONS:
            return tree.Compare(position, INT, _RELATIONS[sign], converted(left, right.type), right)
    raise mismatch(f"the operands do not fit {sign}", left, right)


def conditional(position: Position, test: Expression, then: Expression, otherwise: Expression) -> Expression:
    kind = _branch_type(then, otherwise)
    return tree.Conditional(position, kind, condition(test), converted(then, kind), converted(otherwise, kind))


def _branch_type(then: Expression, otherwise: Expression) -> CType:
    first, second = then.type, otherwise.type
    if first is VOID or second is VOID:
        return VOID
    if isinstance(first, NUMBERS) and isinstance(second, NUMBERS):
        return _arithmetic_type(then, otherwise, exact=False)
    if isinstance(first, Pointer) and (isinstance(second, Integer) or is_null(otherwise)):
        return first
    if isinstance(second, Pointer) and (isinstance(first, Integer) or is_null(then)):
        return second
    if isinstance(first, Pointer) and isinstance(second, Pointer):
        qualifiers = first.qualifiers.adding(second.qualifiers.words)
        if compatible(first.pointee, second.pointee, exactly=True):
            return Pointer(composite(first.pointee, second.pointee), first.size, qualifiers)
        if VOID in (first.pointee, second.pointee):
            return Pointer(VOID, first.size, qualifiers)
        return Pointer(VOID, first.size)
    if isinstance(first, Record) and first is second:
        return first
    raise mismatch("the operands do not fit ?:", then, otherwise)


def cast(position: Position, kind: CType, value: Expression) -> Expression:
    if isinstance(kind, Array | Function):
        raise Invalid("nothing can be cast to an array or a function")
    if isinstance(kind, Opaque) or isinstance(value.type, Opaque) or (isinstance(kind, Record) and kind is value.type):
        return tree.replaced(converted(value, kind), position=position)
    if kind is not VOID:
        require_convertible(value, kind)
    if isinstance(kind, Pointer) and isinstance(value.type, Integer) and is_null(value):
        return tree.Constant(position, kind, 0)
    return tree.Convert(position, kind, value)


def dereference(position: Position, pointer: Expression) -> Expression:
    if not isinstance(pointer.type, Pointer):
        raise mismatch("a pointer is needed here", pointer)
    return tree.Dereference(position, pointer.type.pointee, pointer)


def subscript(position: Position, left: Expression, right: Expression) -> Expression:
    pointer, index = (right, left) if isinstance(right.type, Pointer) else (left, right)
    if not isinstance(pointer.type, Pointer) or not isinstance(index.type, Integer):
        raise mismatch("a subscript needs an array or a pointer, and an integer", left, right)
    require_complete(pointer.type.pointee)
    return dereference(position, tree.Offset(position, pointer.type, pointer, index))


def address_of(position: Position, place: Expression, model: Model) -> Expression:
    if isinstance(place, tree.Dereference):
        return tree.replaced(place.pointer, position=position)
    _require_lvalue(place)
    if bit_width(place) is not None:
        raise Invalid("a bit-field has no address")
    return tree.AddressOf(position, model.pointer(place.type, qualifiers_of(place)), place)


def _require_lvalue(place: Expression) -> None:
    if isinstance(place, tree.Unmodelled):
        raise NotModelled(place.construct)
    if not isinstance(place, LVALUES):
        raise Invalid("an lvalue is needed here")


def member(position: Position, place: Expression, name: str) -> Expression:
    if not isinstance(place.type, Record):
        raise mismatch(f"only a struct or union can have the member {name}", place)
    for step in members_to(place.type, name):
        place = tree.Field(position, step.type, place, step)
    return place


def _require_modifiable(target: Expression) -> None:
    _require_lvalue(modelled(target))
    if target.type is VOID or isinstance(target.type, Array | Function):
        raise Invalid("this cannot be assigned to")
    if "const" in qualifiers_of(target).words:
        raise Invalid("this is const, and cannot be assigned to")
    require_complete(target.type)


def assignment(position: Position, target: Expression, value: Expression) -> Expression:
    _require_modifiable(target)
    return tree.Assign(position, target.type, target, converted(value, target.type))


def update(
    position: Position, sign: str, target: Expression, operand: Expression, model: Model, *, postfix: bool = False
) -> Expression:
    """`target sign= operand`, which `++` and `--` are too."""
    _require_modifiable(target)
    if isinstance(operand.type, Pointer):
        raise NotModelled(f"{sign}= with a pointer on its right")
    # The low bits of these do not depend on the width in which an unsigned result is computed.
    modular = isinstance(target.type, Integer) and not target.type.signed and sign in "+-*&|^"
    if odd_width(target) and not modular and not isinstance(operand.type, Floating):
        raise NotModelled(_ODD_WIDTH)
    previous = converted(tree.Previous(position, target.type), promoted_type(target))
    value = converted(binary(position, sign, previous, operand, model), target.type)
    return tree.Assign(position, target.type, target, value, postfix)


def size(position: Position, kind: CType, model: Model) -> Expression:
    """`sizeof`, once the type's lengths are measured."""
    require_complete(kind)
    known = constant_size(kind)
    if known is not None:
        if known > model.size_t.high:
            raise NotModelled("size of a type that is larger than memory")
        return tree.Constant(position, model.size_t, known)
    assert isinstance(kind, Array)
    assert kind.length is not None
    length: Expression = (
        tree.LengthOf(position, model.size_t, kind.length)
        if isinstance(kind.length, Length)
        else tree.Constant(position, model.size_t, kind.length)
    )
    return tree.Arithmetic(position, model.size_t, Operator.MULTIPLY, length, size(position, kind.element, model))


def evaluated_for_type(operand: Expression) -> list[tree.Statement]:
    """What `sizeof` and `typeof` evaluate of an operand with a variable length.

    gcc computes the indices, but not the address: `sizeof p[0]` is harmless where `p` is not yet set.
    """
    match operand:
        case tree.Name() | tree.Constant():
            return []
        case tree.Offset():
            return [*evaluated_for_type(operand.pointer), tree.Evaluate(operand.position, operand.distance)]
        case tree.Dereference() | tree.Field() | tree.Load() | tree.Decay() | tree.AddressOf() | tree.Convert():
            (inner,) = tree.children(operand)
            assert isinstance(inner, Expression)
            return evaluated_for_type(inner)
        case tree.Literal():
            raise NotModelled("compound literal in an operand with a variable length")
    return [tree.Evaluate(operand.position, operand)]


def after(statements: list[tree.Statement], value: Expression) -> Expression:
    return tree.After(value.position, value.type, (), tuple(statements), value) if statements else value
