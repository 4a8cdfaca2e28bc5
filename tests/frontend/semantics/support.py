"""Elaborating C text, and looking into the result."""

from __future__ import annotations

from diffy_svcomp.frontend.semantics import tree
from diffy_svcomp.frontend.semantics.program import elaborate
from diffy_svcomp.frontend.syntax.parse import parse_text


def typed(*texts: str, lp64: bool = False, root: str = "main") -> tree.Program:
    units = [parse_text(text, lp64=lp64, file=f"file{number}.c") for number, text in enumerate(texts)]
    return elaborate(units, lp64=lp64, roots=[root])


def in_main(body: str, before: str = "", *, lp64: bool = False) -> tree.Program:
    """The body is on line 2."""
    return typed(f"{before}\nint main(void) {{ {body} }}", lp64=lp64)


def found(program: tree.Program, kind: type, function: str | None = "main") -> list:
    """Without a function, in all of them and in the initialisers of static objects."""
    roots = [each.body for key, each in program.functions.items() if function in (key, None)]
    if function is None:
        roots += [part.value for given in program.statics.values() if given for part in given.parts]
    return [node for root in roots for node in tree.nodes(root) if isinstance(node, kind)]


def last_expression(body: str, before: str = "", *, lp64: bool = False) -> tree.Expression:
    return in_main(body, before, lp64=lp64).functions["main"].body.statements[-1].expression
