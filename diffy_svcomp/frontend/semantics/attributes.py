"""What GNU attributes ask of a declaration or type. The harmless ones never get here."""

from __future__ import annotations

from typing import NamedTuple

from pycparser import c_ast

from diffy_svcomp.frontend.semantics.ctype import CType, Enumeration, Integer, Opaque
from diffy_svcomp.frontend.semantics.failures import Invalid, NotModelled
from diffy_svcomp.frontend.semantics.model import MAX_ALIGNMENT, Model
from diffy_svcomp.frontend.semantics.site import Site

_MODE_SIZES = {"QI": 1, "byte": 1, "HI": 2, "SI": 4, "DI": 8, "TI": 16}


class Attributes(NamedTuple):
    alignment: int = 0
    packed: bool = False
    cap: int = 0  # on the alignment of members, by `#pragma pack`
    mode: str = ""
    weak: bool = False
    gnu_inline: bool = False
    obstacle: str = ""  # one that is not modelled


_NONE = Attributes()


def attributes_of(node: c_ast.Node, site: Site) -> Attributes:
    found = _NONE
    for attribute in node.attributes or ():
        try:
            found = _with(found, attribute.name, attribute.arguments, site)
        except NotModelled as failure:
            found = found._replace(obstacle=str(failure))
    return found


def _with(found: Attributes, name: str, arguments: tuple[c_ast.Node, ...], site: Site) -> Attributes:
    match name, arguments:
        case "aligned", () | (_,):
            alignment = checked_alignment(site.constant(arguments[0])) if arguments else MAX_ALIGNMENT
            if found.alignment not in (0, alignment):  # whether the last or the greatest counts depends on the place
                raise NotModelled("two attributes aligned")
            return found._replace(alignment=alignment)
        case "#pragma pack", (cap,):
            return found._replace(cap=site.constant(cap))
        case "mode", (c_ast.ID(name=mode),):
            return found._replace(mode=mode.strip("_"))
        case "packed", ():
            return found._replace(packed=True)
        case "weak", ():
            return found._replace(weak=True)
        case "gnu_inline", ():
            return found._replace(gnu_inline=True)
    raise NotModelled(name if name in ("asm label", "nested function") else f"attribute {name}")


def checked_alignment(alignment: int) -> int:
    if alignment < 0 or alignment & (alignment - 1) or alignment > 1 << 28:
        raise Invalid(f"the alignment {alignment} is not a power of two up to 2**28")
    return alignment


def in_mode(kind: CType, mode: str, model: Model) -> CType:
    size = model.word if mode in ("word", "pointer") else _MODE_SIZES.get(mode)
    if size is None or not isinstance(kind, Integer) or isinstance(kind, Enumeration):
        return Opaque("attribute mode", None, None)
    return model.integer_of_size(size, signed=kind.signed)
