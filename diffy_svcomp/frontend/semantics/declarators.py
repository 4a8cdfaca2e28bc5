"""From the syntax of a type to the type.

A variable length has to be evaluated where its declarator is reached. Each function here appends the
statements that do so to `prelude`.
"""

from __future__ import annotations

from contextlib import suppress

from pycparser import c_ast

from diffy_svcomp.frontend.semantics import tree
from diffy_svcomp.frontend.semantics.attributes import Attributes, attributes_of, checked_alignment, in_mode
from diffy_svcomp.frontend.semantics.constants import folded_value, required_integer, strict_value
from diffy_svcomp.frontend.semantics.conversions import LVALUES, bit_width, converted, mismatch, qualifiers_of
from diffy_svcomp.frontend.semantics.ctype import (
    VOID,
    Array,
    Function,
    Integer,
    Length,
    Opaque,
    Qualified,
    Qualifiers,
    is_variably_modified,
)
from diffy_svcomp.frontend.semantics.failures import Invalid, NotModelled
from diffy_svcomp.frontend.semantics.model import TYPE_WORDS, require_complete
from diffy_svcomp.frontend.semantics.operators import evaluated_for_type
from diffy_svcomp.frontend.semantics.scopes import Alias, Unusable
from diffy_svcomp.frontend.semantics.site import Site
from diffy_svcomp.frontend.semantics.tags import TAGGED, has_body, tagged_type
from diffy_svcomp.frontend.semantics.tree import Statement, Storage, Symbol
from diffy_svcomp.ir.program import Position

Prelude = list[Statement]


def declaration(node: c_ast.Node, site: Site, prelude: Prelude) -> tuple[Qualified, Attributes]:
    """Of a Decl, Typedef or Typename. The alignment takes in `_Alignas`. An obstacle is left for the caller."""
    start = len(prelude)
    declared = _type(node.type, site, prelude)
    if len(prelude) > start + 1 and _interfere(prelude[start:], site):
        cause = "array lengths with side effects, whose order is unspecified"
        prelude.insert(start, unmodelled_statement(prelude[start].position, cause))
    if isinstance(node.type, TAGGED):  # an anonymous member
        declared = _qualified(declared, node.quals)
    attributes = attributes_of(node, site)
    if attributes.mode:
        declared = Qualified(in_mode(declared.type, attributes.mode, site.model), declared.qualifiers)
    for specifier in getattr(node, "align", None) or ():
        try:
            attributes = attributes._replace(alignment=max(attributes.alignment, _alignas(specifier.alignment, site)))
        except NotModelled as failure:
            attributes = attributes._replace(obstacle=str(failure))
    return declared, attributes


def type_name(node: c_ast.Node, site: Site, prelude: Prelude) -> Qualified:
    """Of a Typedef or Typename, whose attributes are part of the type."""
    (kind, qualifiers), attributes = declaration(node, site, prelude)
    if attributes.obstacle:
        return Qualified(Opaque(attributes.obstacle, None, None))
    if attributes.alignment and isinstance(kind, Array):
        return Qualified(Opaque("array type with an alignment of its own", None, None))
    return Qualified(kind, Qualifiers(qualifiers.words, attributes.alignment or qualifiers.alignment))


def unmodelled_statement(position: Position, construct: str) -> Statement:
    return tree.Evaluate(position, tree.Unmodelled(position, VOID, construct))


def _alignas(operand: c_ast.Node, site: Site) -> int:
    if isinstance(operand, c_ast.Typename):
        return site.model.alignment(type_name(operand, site, []))
    return checked_alignment(site.constant(operand))


def _interfere(measures: Prelude, site: Site) -> bool:
    """Whether one of them may change what another reads. Inputs and the library's functions are taken not to."""
    for node in (node for measure in measures for node in tree.nodes(measure)):
        if isinstance(node, tree.Call):
            callee = site.linker.functions.get(getattr(node.callee, "function", ""))
            if callee is None or (callee.is_defined and not callee.file.in_library):
                return True
        elif isinstance(node, tree.Assign):
            return True
    return False


def _type(node: c_ast.Node, site: Site, prelude: Prelude) -> Qualified:
    match node:
        case c_ast.TypeDecl():
            return _qualified(_type(node.type, site, prelude), node.quals)
        case c_ast.IdentifierType():
            return _named(node.names, site)
        case c_ast.PtrDecl():
            return _qualified(Qualified(site.model.pointer(*_type(node.type, site, prelude))), node.quals)
        case c_ast.ArrayDecl():
            return _array(node, site, prelude)
        case c_ast.FuncDecl():
            return Qualified(_function(node, site, prelude))
        case c_ast.Struct() | c_ast.Union() | c_ast.Enum() if not has_body(node):
            return Qualified(tagged_type(node, site, _member))
        case c_ast.Struct() | c_ast.Union() | c_ast.Enum() | c_ast.TypeOf():
            if node not in site.scope.specified:
                is_typeof = isinstance(node, c_ast.TypeOf)
                specified = _typeof(node, site, prelude) if is_typeof else Qualified(tagged_type(node, site, _member))
                site.scope.specified[node] = specified
            return site.scope.specified[node]
        case c_ast.InferredType() if node in site.scope.specified:
            return site.scope.specified[node]
        case c_ast.Typename():
            return type_name(node, site, prelude)
    return Qualified(Opaque(f"type {type(node).__name__}", None, None))


def _qualified(declared: Qualified, words: list[str] | None) -> Qualified:
    if not words:
        return declared
    if "_Atomic" in words:
        return Qualified(Opaque("_Atomic", None, None))
    return Qualified(declared.type, declared.qualifiers.adding(words))


def _named(words: list[str], site: Site) -> Qualified:
    if TYPE_WORDS.issuperset(words):
        return Qualified(site.model.basic(words))
    alias = site.scope.meaning(words[0])
    if len(words) > 1 or not isinstance(alias, Alias):
        raise Invalid(f"{' '.join(words)} is not a type")
    return alias.declared


def _member(node: c_ast.Decl, site: Site) -> tuple[Qualified, int, bool]:
    prelude: Prelude = []
    declared, attributes = declaration(node, site, prelude)
    if attributes.obstacle or prelude:
        raise NotModelled(attributes.obstacle or "struct member of variable length")
    return declared, attributes.alignment, attributes.packed


def _typeof(node: c_ast.TypeOf, site: Site, prelude: Prelude) -> Qualified:
    if isinstance(node.expr, c_ast.Typename):
        return type_name(node.expr, site, prelude)
    operand = site.unevaluated(node.expr)
    if bit_width(operand) is not None:
        return Qualified(Opaque("typeof of a bit-field's value", None, None))
    if is_variably_modified(operand.type):
        prelude += evaluated_for_type(operand)
    return Qualified(operand.type, qualifiers_of(operand)) if isinstance(operand, LVALUES) else Qualified(operand.type)


def _array(node: c_ast.ArrayDecl, site: Site, prelude: Prelude) -> Qualified:
    element, qualifiers = _type(node.type, site, prelude)
    if element is VOID or isinstance(element, Function):
        raise Invalid("an array's element cannot be void or a function")
    with suppress(NotModelled):  # it matters only where the array's size does
        require_complete(element)
    try:
        return Qualified(Array(element, None if node.dim is None else _length(node.dim, site, prelude)), qualifiers)
    except NotModelled as failure:
        if not site.at_file_scope:  # the length may have an effect
            prelude.append(unmodelled_statement(site.start(node.dim), str(failure)))
        return Qualified(Opaque(str(failure), None, None))


def _length(node: c_ast.Node, site: Site, prelude: Prelude) -> int | Length:
    if isinstance(node, c_ast.ID) and node.name == "*":
        return Length()
    value = site.value(node)
    if not isinstance(value.type, Integer):
        raise mismatch("an integer is needed here", value)
    length = strict_value(value)
    if length is None:
        length = _folded_length(value, site)
    if length is None:
        measure = tree.Measure(value.position, Length(), value)
        prelude.append(measure)
        return measure.length
    if length < 0:
        raise Invalid("the length of an array is negative")
    return length


def _folded_length(value: tree.Expression, site: Site) -> int | None:
    """For one that is no constant by the standard. None if it is variable."""
    if site.at_file_scope:
        return required_integer(value, site.linker.values)
    parts = list(tree.nodes(value))
    for part in parts:
        if isinstance(part, tree.Unmodelled):
            raise NotModelled(part.construct)
    # In a function, only the old spelling of offsetof is folded. An overflow stays for the run to meet.
    return folded_value(value, {}) if any(isinstance(part, tree.Field) for part in parts) else None


def is_old_style(node: c_ast.FuncDecl) -> bool:
    """Whether it has no prototype."""
    return node.args is None or isinstance(node.args.params[0], c_ast.ID)


def _function(node: c_ast.FuncDecl, site: Site, prelude: Prelude) -> Function:
    result = _type(node.type, site, prelude).type
    if isinstance(result, Array | Function):
        raise Invalid("a function cannot return an array or a function")
    if is_old_style(node):
        return Function(result, None, variadic=False)
    listed = node.args.params
    symbols = parameters(listed, site.nested(), [])
    return Function(result, tuple(symbol.type for symbol in symbols), isinstance(listed[-1], c_ast.EllipsisParam))


def parameters(listed: list[c_ast.Node], site: Site, prelude: Prelude) -> list[Symbol]:
    """Declares them in the site's scope."""
    symbols = [_parameter(node, site, prelude) for node in listed if not isinstance(node, c_ast.EllipsisParam)]
    if len(listed) == 1 and symbols and symbols[0].type is VOID and not symbols[0].name:
        return []
    if any(symbol.type is VOID for symbol in symbols):
        raise Invalid("a parameter cannot be void")
    return symbols


def _parameter(node: c_ast.Node, site: Site, prelude: Prelude) -> Symbol:
    (kind, qualifiers), attributes = declaration(node, site, prelude)
    if attributes.obstacle:
        kind = Opaque(attributes.obstacle, None, None)
    elif isinstance(kind, Array):
        # The outer length is evaluated, but then lost with the array's type, so any value will do.
        if prelude and isinstance(last := prelude[-1], tree.Measure) and last.length is kind.length:
            prelude.pop()
            if not (isinstance(last.value, tree.Load) and isinstance(last.value.source, tree.Name)):
                prelude.append(tree.Evaluate(last.position, converted(last.value, VOID)))
        words = frozenset(getattr(node.type, "dim_quals", None) or ()) - {"static"}
        kind, qualifiers = site.model.pointer(kind.element, qualifiers), Qualifiers(words)
    elif isinstance(kind, Function):
        kind = site.model.pointer(kind)
    try:
        alignment = site.model.alignment(Qualified(kind, qualifiers))
    except (Invalid, NotModelled):  # a prototype may mention an incomplete type
        alignment = 1
    name = node.name or ""
    symbol = Symbol(name, kind, Storage.AUTOMATIC, site.place(node), alignment, "const" in qualifiers.words, qualifiers)
    if name:
        if site.scope.own(name) is not None:
            raise Invalid(f"{name} is declared twice")
        meaning = Unusable(kind.construct) if isinstance(kind, Opaque) and kind.size is None else symbol
        site.scope.bind(name, meaning, is_object=True)
    return symbol
