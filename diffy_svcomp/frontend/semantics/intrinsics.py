"""The builtins of gcc that are operators rather than functions."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from pycparser import c_ast

from diffy_svcomp.frontend.semantics import operators, tree
from diffy_svcomp.frontend.semantics.compatibility import compatible, known_type
from diffy_svcomp.frontend.semantics.constants import folded_value
from diffy_svcomp.frontend.semantics.conversions import LVALUES, converted, mismatch, value_of
from diffy_svcomp.frontend.semantics.ctype import (
    BOOL,
    DOUBLE,
    FLOAT,
    INT,
    UNBOUNDED,
    VOID,
    Array,
    CType,
    Function,
    Integer,
    Pointer,
    Record,
)
from diffy_svcomp.frontend.semantics.declarators import Prelude, type_name
from diffy_svcomp.frontend.semantics.failures import Invalid, NotModelled
from diffy_svcomp.frontend.semantics.layout import members_to
from diffy_svcomp.frontend.semantics.model import layout_of, require_complete
from diffy_svcomp.frontend.semantics.numbers import wrapped
from diffy_svcomp.frontend.semantics.site import Site
from diffy_svcomp.frontend.semantics.strings import is_string
from diffy_svcomp.frontend.semantics.tree import Expression, Operator
from diffy_svcomp.ir.ieee import FRACTION_BITS, infinity
from diffy_svcomp.ir.program import Position

_Arguments = Sequence[c_ast.Node]
_EXACT = {"add_overflow": Operator.ADD, "sub_overflow": Operator.SUBTRACT, "mul_overflow": Operator.MULTIPLY}


def intrinsic(name: str, arguments: _Arguments, position: Position, site: Site) -> Expression | None:
    """None if the name, which is without `__builtin_`, is not one of these."""
    if name not in _INTRINSICS:
        return None
    count, read = _INTRINSICS[name]
    if len(arguments) != count:
        raise Invalid(f"__builtin_{name} takes {count} argument(s), not {len(arguments)}")
    return read(name, arguments, position, site)


def _offsetof(_: str, arguments: _Arguments, position: Position, site: Site) -> Expression:
    size_t = site.model.size_t
    terms: list[Expression] = []
    offset = 0

    def follow(node: c_ast.Node, outermost: CType) -> CType:
        nonlocal offset
        kind = outermost if isinstance(node, c_ast.ID) else follow(node.name, outermost)
        require_complete(kind.element if isinstance(kind, Array) else kind)
        if isinstance(node, c_ast.ArrayRef) and isinstance(kind, Array):
            index = converted(site.value(node.subscript), size_t)
            terms.append(
                operators.binary(position, "*", index, operators.size(position, kind.element, site.model), site.model)
            )
            return kind.element
        if isinstance(node, c_ast.ArrayRef) or not isinstance(kind, Record):
            raise Invalid("the designator of offsetof does not fit the type")
        members = members_to(kind, (node if isinstance(node, c_ast.ID) else node.field).name)
        if members[-1].bits is not None:
            raise Invalid("a bit-field has no offset")
        offset += sum(member.offset for member in members)
        return members[-1].type

    follow(arguments[1], type_name(arguments[0], site, []).type)
    total: Expression = tree.Constant(position, size_t, wrapped(offset, size_t))
    for term in terms:
        total = operators.binary(position, "+", total, term, site.model)
    return total


def _types_compatible(_: str, arguments: _Arguments, position: Position, site: Site) -> Expression:
    first, second = (known_type(type_name(node, site, []).type) for node in arguments)
    return tree.Constant(position, INT, int(compatible(first, second, exactly=True)))


def _choose(_: str, arguments: _Arguments, position: Position, site: Site) -> Expression:
    return site.expression(arguments[1 if site.constant(arguments[0]) else 2])


def _is_constant(_: str, arguments: _Arguments, position: Position, site: Site) -> Expression:
    """As without optimisation, where gcc says no of any variable."""
    value = value_of(site.unevaluated(arguments[0]), site.model)
    if is_string(arguments[0]) or folded_value(value, {}) is not None:
        return tree.Constant(position, INT, 1)
    if isinstance(value, tree.Load) and isinstance(value.source, tree.Name) and not value.source.symbol.read_only:
        return tree.Constant(position, INT, 0)
    return tree.Unmodelled(position, INT, "__builtin_constant_p of an expression that gcc may fold")


def _floating(name: str, arguments: _Arguments, position: Position, site: Site) -> Expression:
    kind = FLOAT if name in ("inff", "huge_valf", "nanf") else DOUBLE
    pattern = infinity(8 * kind.size)
    if arguments:
        if not is_string(arguments[0]) or arguments[0].value != '""':
            raise NotModelled("NaN with a payload")
        pattern |= 1 << FRACTION_BITS[8 * kind.size] - 1
    return tree.Constant(position, kind, pattern)


def _with_overflow(name: str, arguments: _Arguments, position: Position, site: Site) -> Expression:
    """Stores the exact result, wrapped around, and says whether that changed it."""
    left, right, pointer = values = [site.value(node) for node in arguments]
    target = operators.dereference(position, pointer)
    if not all(isinstance(operand.type, Integer) for operand in (left, right, target)):
        raise mismatch(f"__builtin_{name} needs two integers and a pointer to one", left, right, target)
    if any(isinstance(node, tree.Call | tree.Assign) for value in values for node in tree.nodes(value)):
        raise NotModelled(f"argument of __builtin_{name} with a side effect")
    held = tuple(tree.Symbol("", value.type, tree.Storage.AUTOMATIC, position) for value in (left, right))

    def exact() -> Expression:
        loads = (value_of(tree.Name(position, symbol.type, symbol), site.model) for symbol in held)
        first, second = (tree.Convert(position, UNBOUNDED, load) for load in loads)
        return tree.Arithmetic(position, UNBOUNDED, _EXACT[name], first, second)

    stored = operators.assignment(position, target, tree.Convert(position, target.type, exact()))
    differs = tree.Compare(position, INT, tree.Relation.NE, tree.Convert(position, UNBOUNDED, stored), exact())
    saves = tuple(tree.Declare(position, symbol, tree.just(value)) for symbol, value in zip(held, values, strict=False))
    return tree.After(position, BOOL, held, saves, converted(differs, BOOL))


def _cursor(node: c_ast.Node, site: Site) -> Expression:
    """The `int` in a `va_list`."""
    place, record = site.expression(node), site.model.va_record
    if site.model.lp64 and isinstance(place.type, Array | Pointer):
        place = operators.dereference(place.position, value_of(place, site.model))
    if place.type is not record or not isinstance(place, LVALUES):
        raise mismatch("a va_list is needed here", place)
    return tree.Field(place.position, INT, place, layout_of(record).members[0])


def _va_start(_: str, arguments: _Arguments, position: Position, site: Site) -> Expression:
    if site.frame is None or not site.frame.type.variadic:
        raise Invalid("va_start is outside a variadic function")
    first = tree.Constant(position, INT, 0)
    return converted(operators.assignment(position, _cursor(arguments[0], site), first), VOID)


def _va_arg(_: str, arguments: _Arguments, position: Position, site: Site) -> Expression:
    cursor, one = _cursor(arguments[0], site), tree.Constant(position, INT, 1)
    prelude: Prelude = []
    kind = type_name(arguments[1], site, prelude).type
    require_complete(kind)
    if kind is VOID or isinstance(kind, Array | Function):
        raise NotModelled("va_arg of a type that no argument has")
    number = operators.update(position, "+", cursor, one, site.model, postfix=True)
    return operators.after(prelude, tree.NextArgument(position, kind, number))


def _va_copy(_: str, arguments: _Arguments, position: Position, site: Site) -> Expression:
    target, source = (_cursor(node, site) for node in arguments)
    return converted(operators.assignment(position, target, value_of(source, site.model)), VOID)


def _va_end(_: str, arguments: _Arguments, position: Position, site: Site) -> Expression:
    return tree.After(position, VOID, (), tuple(operators.evaluated_for_type(_cursor(arguments[0], site))), None)


_INTRINSICS: dict[str, tuple[int, Callable[[str, _Arguments, Position, Site], Expression]]] = {
    "offsetof": (2, _offsetof),
    "types_compatible_p": (2, _types_compatible),
    "choose_expr": (3, _choose),
    "constant_p": (1, _is_constant),
    **dict.fromkeys(("inf", "inff", "huge_val", "huge_valf"), (0, _floating)),
    **dict.fromkeys(("nan", "nanf"), (1, _floating)),
    **dict.fromkeys(_EXACT, (3, _with_overflow)),
    "va_start": (2, _va_start),
    "va_arg": (2, _va_arg),
    "va_copy": (2, _va_copy),
    "va_end": (1, _va_end),
}
