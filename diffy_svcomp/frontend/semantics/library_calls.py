"""Calls of printf, scanf and their kin, for which the library may have a cheaper function."""

from __future__ import annotations

from collections.abc import Sequence

from pycparser import c_ast

from diffy_svcomp.frontend.library.formats import Argument, Kind, variant
from diffy_svcomp.frontend.semantics import tree
from diffy_svcomp.frontend.semantics.ctype import Floating, Integer, Pointer
from diffy_svcomp.frontend.semantics.site import Site
from diffy_svcomp.frontend.semantics.strings import is_string, string_units


def cheaper_call(
    function: str, node: c_ast.FuncCall, arguments: Sequence[tree.Expression], site: Site
) -> tuple[str, list[tree.Expression]] | None:
    """Another function of the library, with its arguments, that does the same for this call."""
    listed = [_described(written, value, site) for written, value in zip(node.args or (), arguments, strict=True)]
    found = variant(function, listed, is_discarded=site.file.unit.is_discarded(node), lp64=site.model.lp64)
    if found is None:
        return None
    return found.function, [value for number, value in enumerate(arguments) if number not in found.omitted]


def _described(written: c_ast.Node, value: tree.Expression, site: Site) -> Argument:
    if is_string(written):
        element, units = string_units(written, site.model)
        if element.size == 1:
            return Argument(Kind.LITERAL, bytes(unit % 256 for unit in units[: units.index(0)]))
    match value.type:
        case Integer(size=4, signed=signed):
            return Argument(Kind.INT if signed else Kind.UNSIGNED)
        case Integer(size=8, signed=signed):
            return Argument(Kind.WIDE if signed else Kind.UNSIGNED_WIDE)
        case Floating(size=8):
            return Argument(Kind.DOUBLE)
        case Pointer():
            return Argument(Kind.POINTER)
    return Argument(Kind.OTHER)
