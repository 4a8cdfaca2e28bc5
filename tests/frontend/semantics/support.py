"""Elaborating C text, and looking into the result."""

from __future__ import annotations

from diffy_svcomp.frontend.semantics import ctype, tree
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


def spelled(node: tree.Expression) -> str:
    """A simple expression, without conversions or parentheses."""
    match node:
        case tree.Load(source=inner) | tree.Decay(array=inner) | tree.Convert(operand=inner):
            return spelled(inner)
        case tree.Name():
            return node.symbol.name
        case tree.Constant():
            return str(node.value)
        case tree.Field():
            return f"{spelled(node.record)}.{node.member.name}"
        case tree.Dereference(pointer=tree.Offset() as offset):
            return f"{spelled(offset.pointer)}[{spelled(offset.distance)}]"
        case tree.Arithmetic():
            return f"{spelled(node.left)} {node.operator.value} {spelled(node.right)}"
        case tree.Assign(postfix=True):
            return spelled(node.target) + 2 * node.value.operator.value
    raise ValueError(node)


def declared(kind: ctype.CType, name: str = "") -> str:
    """A declaration of the name, or the type's own name, without qualifiers."""
    match kind:
        case ctype.Pointer(pointee=ctype.Array() | ctype.Function()):
            return declared(kind.pointee, f"(*{name})")
        case ctype.Pointer():
            return declared(kind.pointee, f"*{name}")
        case ctype.Array():
            return declared(kind.element, f"{name}[{kind.length}]")
        case ctype.Function():
            listed = [*map(declared, kind.parameters or ()), *["..."] * kind.variadic]
            return declared(kind.result, f"{name}({', '.join(listed) or 'void' * (kind.parameters == ())})")
    base = "void" if kind is ctype.VOID else repr(kind) if isinstance(kind, ctype.Record) else kind.name
    return f"{base} {name}".rstrip()
