"""From the syntax of an expression to its typed tree."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from pycparser import c_ast

from diffy_svcomp.frontend.semantics import operators, tree
from diffy_svcomp.frontend.semantics.calls import read_call
from diffy_svcomp.frontend.semantics.compatibility import compatible, known_type
from diffy_svcomp.frontend.semantics.constants import strict_value
from diffy_svcomp.frontend.semantics.conversions import (
    LVALUES,
    bit_width,
    modelled,
    odd_width,
    promoted,
    qualifiers_of,
    value_of,
)
from diffy_svcomp.frontend.semantics.ctype import (
    CHAR,
    INT,
    VOID,
    Floating,
    Function,
    Qualified,
    Record,
    is_variable_length,
)
from diffy_svcomp.frontend.semantics.declarators import Prelude, type_name
from diffy_svcomp.frontend.semantics.failures import Invalid, NotModelled
from diffy_svcomp.frontend.semantics.initialisers import read_initialiser
from diffy_svcomp.frontend.semantics.model import layout_of, preferred_alignment, require_complete
from diffy_svcomp.frontend.semantics.numbers import floating_constant, integer_constant, narrowed_long_double, wrapped
from diffy_svcomp.frontend.semantics.scopes import Enumerator, Linked, Unusable
from diffy_svcomp.frontend.semantics.site import Site
from diffy_svcomp.frontend.semantics.strings import character_constant, string_object, string_units
from diffy_svcomp.frontend.semantics.tree import Expression, Initialiser, Storage, Stored, Symbol
from diffy_svcomp.frontend.syntax import nodes as syntax
from diffy_svcomp.ir.program import Position

_FUNCTION_NAMES = ("__func__", "__FUNCTION__", "__PRETTY_FUNCTION__")


def read_expression(node: c_ast.Node, site: Site) -> Expression:
    """Others call this through `Site.expression`, which deals with its failures."""
    read = _READERS.get(type(node))
    if read is None:
        raise Invalid("an expression is needed here")
    return read(node, site.start(node), site)


def _identifier(node: c_ast.ID, position: Position, site: Site) -> Expression:
    match meaning := site.scope.meaning(node.name):
        case Symbol():
            return tree.Name(position, meaning.type, meaning)
        case Enumerator():
            return tree.Constant(position, meaning.type, meaning.value)
        case Linked(type=Function() as kind):
            key, _ = site.linker.function(site.file.entities[node.name])
            return tree.Dereference(position, kind, tree.FunctionAddress(position, site.model.pointer(kind), key))
        case Linked():
            symbol = site.linker.symbol(site.file.entities[node.name])
            return tree.Name(position, symbol.type, symbol)
        case Unusable():
            raise NotModelled(meaning.construct)
        case None if node.name in _FUNCTION_NAMES:
            return _function_name(node.name, position, site)
        case None if node.name.startswith("__builtin_"):
            raise NotModelled(f"address of {node.name}")
    raise Invalid(f"{node.name} is not declared" if meaning is None else f"{node.name} is a type")


def _function_name(name: str, position: Position, site: Site) -> Expression:
    if site.frame is None:
        raise NotModelled(f"{name} outside a function")
    if name not in site.frame.own_names:
        units = [wrapped(unit, CHAR) for unit in (*site.frame.name.encode(), 0)]
        symbol, initialiser = string_object(name, CHAR, units, position, is_const=True)
        site.frame.own_names[name], site.linker.objects[symbol] = symbol, initialiser
    return tree.Name(position, site.frame.own_names[name].type, site.frame.own_names[name])


def _constant(node: c_ast.Constant, position: Position, site: Site) -> Expression:
    if node.type == "string":
        symbol, initialiser = string_object(node.value, *string_units(node, site.model), position)
        site.linker.objects[symbol] = initialiser
        return tree.Name(position, symbol.type, symbol)
    if node.value.endswith("'"):
        return tree.Constant(position, *character_constant(node.value, site.model))
    if node.type == "long double":
        return tree.Unmodelled(position, site.model.long_double, "long double")
    if node.type in ("float", "double"):
        return tree.Constant(position, *floating_constant(node.value))
    return tree.Constant(position, *integer_constant(node.value, site.model))


def _unary(node: c_ast.UnaryOp, position: Position, site: Site) -> Expression:
    match node.op:
        case "*":
            return operators.dereference(position, site.value(node.expr))
        case "&":
            return operators.address_of(position, site.expression(node.expr), site.model)
        case "++" | "--" | "p++" | "p--":
            target, one = site.expression(node.expr), tree.Constant(position, INT, 1)
            return operators.update(position, node.op[-1], target, one, site.model, postfix=node.op[0] == "p")
        case "sizeof":
            return _sizeof(node.expr, position, site)
        case "_Alignof" | "__alignof__":
            return tree.Constant(position, site.model.size_t, _alignment(node, site))
    return operators.unary(position, node.op, site.value(node.expr))


def _sizeof(node: c_ast.Node, position: Position, site: Site) -> Expression:
    prelude: Prelude = []
    if isinstance(node, c_ast.Typename):
        kind = type_name(node, site._replace(is_static=False), prelude).type
    else:
        operand = site.unevaluated(node)
        kind = operand.type
        if bit_width(operand) is not None:
            if isinstance(operand, tree.Field):
                raise Invalid("a bit-field has no size")
            raise NotModelled("size of a bit-field's value")
        if is_variable_length(kind):
            prelude = operators.evaluated_for_type(operand)
    return operators.after(prelude if is_variable_length(kind) else [], operators.size(position, kind, site.model))


def _alignment(node: c_ast.UnaryOp, site: Site) -> int:
    if isinstance(node.expr, c_ast.Typename):
        declared = type_name(node.expr, site, [])
        return site.model.alignment(declared) if node.op == "_Alignof" else preferred_alignment(declared)
    operand = site.unevaluated(node.expr)
    # gcc looks at the member's place in its struct, and through casts of a pointer.
    parts = tree.nodes(operand) if isinstance(operand, LVALUES) else ()
    if any(isinstance(part, tree.Field | tree.Convert) for part in parts):
        raise NotModelled("alignment of a member, or of what a converted pointer points to")
    natural = preferred_alignment(Qualified(operand.type, qualifiers_of(operand)))
    if isinstance(operand, tree.Name):
        usual = site.model.alignment(Qualified(operand.type, operand.symbol.qualifiers))
        return natural if operand.symbol.alignment in (1, usual) else operand.symbol.alignment
    return natural


def _binary(node: c_ast.BinaryOp, position: Position, site: Site) -> Expression:
    return operators.binary(position, node.op, site.value(node.left), site.value(node.right), site.model)


def _conditional(node: c_ast.TernaryOp, position: Position, site: Site) -> Expression:
    test = site.value(node.cond)
    if node.iftrue is not None:
        return operators.conditional(position, test, site.value(node.iftrue), site.value(node.iffalse))
    otherwise = site.value(node.iffalse)
    if odd_width(modelled(test)) or test.type is VOID:
        raise NotModelled("?: without a middle operand, on this type")
    test = promoted(test)
    if (number := strict_value(test)) is not None:
        return operators.conditional(position, test, tree.Constant(position, test.type, number), otherwise)
    held = Symbol("", test.type, Storage.AUTOMATIC, position)
    first, second = (tree.Load(position, held.type, tree.Name(position, held.type, held)) for _ in range(2))
    choice = operators.conditional(position, first, second, otherwise)
    return tree.After(position, choice.type, (held,), (tree.Declare(position, held, tree.just(test)),), choice)


def _assignment(node: c_ast.Assignment, position: Position, site: Site) -> Expression:
    target, value = site.expression(node.lvalue), site.value(node.rvalue)
    if node.op == "=":
        return operators.assignment(position, target, value)
    return operators.update(position, node.op[:-1], target, value, site.model)


def _comma(node: c_ast.ExprList, position: Position, site: Site) -> Expression:
    result = site.value(node.exprs[0])
    for operand in node.exprs[1:]:
        value = site.value(operand)
        result = tree.Comma(position, value.type, result, value)
    return result


def _subscript(node: c_ast.ArrayRef, position: Position, site: Site) -> Expression:
    return operators.subscript(position, site.value(node.name), site.value(node.subscript))


def _member(node: c_ast.StructRef, position: Position, site: Site) -> Expression:
    if node.type == "->":
        return operators.member(position, operators.dereference(position, site.value(node.name)), node.field.name)
    record = site.expression(node.name)
    if isinstance(record.type, Record) and not isinstance(record, LVALUES):
        record = tree.Literal(position, record.type, site.temporary(record.type, position), tree.just(record))
    return operators.member(position, record, node.field.name)


def _cast(node: c_ast.Cast, position: Position, site: Site) -> Expression:
    prelude: Prelude = []
    kind = type_name(node.to_type, site, prelude).type
    if isinstance(kind, Floating) and isinstance(node.expr, c_ast.Constant) and node.expr.type == "long double":
        return tree.Constant(position, kind, narrowed_long_double(node.expr.value, kind))
    value = site.value(node.expr)
    if isinstance(kind, Record) and kind.is_union and kind is not modelled(value).type:
        for member in layout_of(kind).members:
            if member.bits is None and compatible(member.type, value.type, exactly=True):
                initialiser = Initialiser((Stored((member,), value),), zeroed=True)
                return tree.Load(
                    position, kind, tree.Literal(position, kind, site.temporary(kind, position), initialiser)
                )
    return operators.after(prelude, operators.cast(position, kind, value))


def _compound_literal(node: c_ast.CompoundLiteral, position: Position, site: Site) -> Expression:
    prelude: Prelude = []
    kind, qualifiers = type_name(node.type, site, prelude)
    if kind is VOID or isinstance(kind, Function):
        raise Invalid("a compound literal cannot be void or a function")
    kind, initialiser = read_initialiser(node.init, kind, site)
    require_complete(kind)
    if prelude:
        raise NotModelled("compound literal whose type has a variable length")
    storage = Storage.STATIC if site.is_static else Storage.AUTOMATIC
    alignment = site.model.alignment(Qualified(kind, qualifiers))
    symbol = Symbol("", kind, storage, position, alignment, "const" in qualifiers.words, qualifiers)
    if site.is_static:
        site.linker.objects[symbol] = initialiser
        return tree.Name(position, kind, symbol)
    site.scope.symbols.append(symbol)
    return tree.Literal(position, kind, symbol, initialiser)


def _generic(node: c_ast.GenericSelection, position: Position, site: Site) -> Expression:
    control = value_of(site.unevaluated(node.expr), site.model)
    if bit_width(control) is not None:
        raise NotModelled("_Generic on a bit-field")
    given = known_type(control.type)
    chosen = next((option for option in node.associations if option.type is None), None)
    for option in node.associations:
        if option.type is not None:
            kind, qualifiers = type_name(option.type, site, [])
            if not qualifiers.words and compatible(kind, given, exactly=True):
                return site.expression(option.expr)
            if "_Complex" not in getattr(kind, "construct", ""):  # as in <tgmath.h>; no known type is complex
                known_type(kind)
    if chosen is None:
        raise Invalid("no association of _Generic has the operand's type")
    return site.expression(chosen.expr)


def _block(node: c_ast.Compound, position: Position, site: Site) -> Expression:
    if site.frame is None:
        raise Invalid("a statement expression is outside a function")
    return site.read_block(node, site)


def _unmodelled(node: syntax.Unmodelled, position: Position, site: Site) -> Expression:
    raise NotModelled(node.construct)


_READERS: dict[type, Callable[[Any, Position, Site], Expression]] = {
    c_ast.ID: _identifier,
    c_ast.Constant: _constant,
    c_ast.UnaryOp: _unary,
    c_ast.BinaryOp: _binary,
    c_ast.TernaryOp: _conditional,
    c_ast.Assignment: _assignment,
    c_ast.ExprList: _comma,
    c_ast.ArrayRef: _subscript,
    c_ast.StructRef: _member,
    c_ast.Cast: _cast,
    c_ast.CompoundLiteral: _compound_literal,
    c_ast.GenericSelection: _generic,
    c_ast.FuncCall: read_call,
    c_ast.Compound: _block,
    syntax.Unmodelled: _unmodelled,
}
