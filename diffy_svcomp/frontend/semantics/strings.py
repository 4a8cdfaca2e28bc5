"""String literals and character constants."""

from __future__ import annotations

from collections.abc import Sequence

from pycparser import c_ast

from diffy_svcomp.frontend.semantics.ctype import INT, PLAIN, Array, Integer
from diffy_svcomp.frontend.semantics.failures import Invalid
from diffy_svcomp.frontend.semantics.model import Model
from diffy_svcomp.frontend.semantics.numbers import wrapped
from diffy_svcomp.frontend.semantics.tree import Constant, Initialiser, Storage, Stored, Symbol
from diffy_svcomp.frontend.syntax.literals import character_value, code_units
from diffy_svcomp.ir.program import Position


def is_string(node: c_ast.Node) -> bool:
    return isinstance(node, c_ast.Constant) and node.type == "string"


def string_units(node: c_ast.Constant, model: Model, element: Integer | None = None) -> tuple[Integer, list[int]]:
    """The type and values of the elements, with the final zero. `element` is that of an array to be initialised."""
    try:
        prefix, units = code_units(node.value)
    except ValueError as failure:
        raise Invalid(str(failure)) from None
    kind = element or model.character(prefix)
    if kind.size != model.character(prefix).size:
        raise Invalid(f"this string cannot initialise an array of {kind.name}")
    return kind, [wrapped(unit, kind) for unit in (*units, 0)]


def string_object(
    name: str, element: Integer, units: Sequence[int], position: Position, *, is_const: bool = False
) -> tuple[Symbol, Initialiser]:
    qualifiers = PLAIN.adding(["const"] * is_const)
    symbol = Symbol(name, Array(element, len(units)), Storage.STRING, position, element.size, True, qualifiers)
    parts = tuple(Stored((index,), Constant(position, element, unit)) for index, unit in enumerate(units) if unit)
    return symbol, Initialiser(parts, zeroed=True)


def character_constant(text: str, model: Model) -> tuple[Integer, int]:
    prefix = text.partition("'")[0]
    kind = model.character(prefix) if prefix else INT
    try:
        return kind, wrapped(character_value(text), kind)
    except ValueError as failure:
        raise Invalid(str(failure)) from None
