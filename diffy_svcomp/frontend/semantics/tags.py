"""Structs, unions and enums: their tags, members and enumerators."""

from __future__ import annotations

from collections.abc import Callable

from pycparser import c_ast

from diffy_svcomp.frontend.semantics.attributes import attributes_of
from diffy_svcomp.frontend.semantics.constants import required_integer
from diffy_svcomp.frontend.semantics.conversions import common_type, promoted_type
from diffy_svcomp.frontend.semantics.ctype import (
    BOOL,
    INT,
    VOID,
    Array,
    CType,
    Enumeration,
    Function,
    Integer,
    Layout,
    Opaque,
    Qualified,
    Record,
    is_variably_modified,
)
from diffy_svcomp.frontend.semantics.failures import Invalid, NotModelled
from diffy_svcomp.frontend.semantics.layout import Declared, lay_out
from diffy_svcomp.frontend.semantics.model import require_complete
from diffy_svcomp.frontend.semantics.scopes import Enumerator, Unusable
from diffy_svcomp.frontend.semantics.site import Site

TAGGED = (c_ast.Struct, c_ast.Union, c_ast.Enum)
MemberReader = Callable[[c_ast.Decl, Site], tuple[Qualified, int, bool]]  # its type, its alignment, and `packed`

_UNDEFINED_ENUM = Opaque("enum without a definition", None, None)


def has_body(node: c_ast.Node) -> bool:
    return (node.values if isinstance(node, c_ast.Enum) else node.decls) is not None


def tagged_type(node: c_ast.Node, site: Site, read_member: MemberReader) -> CType:
    if has_body(node):
        return _enum(node, site) if isinstance(node, c_ast.Enum) else _record(node, site, read_member)
    known = site.scope.tagged(node.name)
    return declare_tag(node, site) if known is None else _of_right_kind(known, node)


def declare_tag(node: c_ast.Node, site: Site) -> CType:
    """In this very scope, as `struct s;` does."""
    if (known := site.scope.own_tag(node.name)) is not None:
        return _of_right_kind(known, node)
    if isinstance(node, c_ast.Enum):
        return site.scope.tagged(node.name) or _UNDEFINED_ENUM
    is_union = isinstance(node, c_ast.Union)
    record = (site.records.tagged if site.at_file_scope else Record)(node.name, is_union=is_union)
    site.scope.bind_tag(node.name, record)
    return record


def _of_right_kind(known: CType, node: c_ast.Node) -> CType:
    keyword = (c_ast.Union if known.is_union else c_ast.Struct) if isinstance(known, Record) else c_ast.Enum
    if not isinstance(node, keyword):
        raise Invalid(f"{node.name} is the tag of another kind of type")
    return known


def _claim(node: c_ast.Node, site: Site) -> None:
    """A tag has one body in a scope. No identifier can clash with the name that records it."""
    if node.name:
        if site.scope.own_tag(f"{node.name} body") is not None:
            raise Invalid(f"{type(node).__name__.lower()} {node.name} is defined twice")
        site.scope.bind_tag(f"{node.name} body", VOID)


def _record(node: c_ast.Node, site: Site, read_member: MemberReader) -> Record:
    _claim(node, site)
    is_union = isinstance(node, c_ast.Union)
    record = declare_tag(node, site) if node.name else Record("", is_union=is_union)
    assert isinstance(record, Record)
    body = _body(node, site, read_member)
    if not node.name and site.at_file_scope and not isinstance(body, str):
        return site.records.untagged(body, is_union=is_union)
    completed = site.records.completed(record, body)
    if completed is not record:
        site.scope.bind_tag(node.name, completed)
    return completed


def _body(node: c_ast.Node, site: Site, read_member: MemberReader) -> Layout | str:
    """The layout, or the construct for which there is none. All members are read, as they may declare tags."""
    attributes = attributes_of(node, site)
    obstacle = attributes.obstacle
    members = []
    for declaration in node.decls:
        try:
            if isinstance(declaration, c_ast.StaticAssert):
                check_assertion(declaration, site)
            elif member := _member(declaration, site, read_member):
                members.append(member._replace(packed=member.packed or attributes.packed))
        except NotModelled as failure:
            obstacle = obstacle or str(failure)
        except Invalid as failure:
            raise site.error(failure, site.place(declaration)) from None
    is_union = isinstance(node, c_ast.Union)
    for member in members if is_union else members[:-1]:
        if isinstance(member.type.type, Array) and member.type.type.length is None:
            raise Invalid(f"{member.name} has no length, but is not the last member of a struct")
    try:
        return obstacle or lay_out(
            members, site.model, is_union=is_union, alignment=attributes.alignment, cap=attributes.cap
        )
    except NotModelled as failure:
        return str(failure)


def _member(node: c_ast.Decl, site: Site, read_member: MemberReader) -> Declared | None:
    declared, alignment, packed = read_member(node, site)
    kind = declared.type
    if node.bitsize is not None:
        return Declared(node.name or "", declared, _width(node, kind, site), packed, alignment)
    if not node.name and not (isinstance(node.type, c_ast.Struct | c_ast.Union) and not node.type.name):
        return None
    if kind is VOID or isinstance(kind, Function):
        raise Invalid("a member cannot be void or a function")
    if is_variably_modified(kind):
        raise NotModelled("struct member of variable length")
    require_complete(kind.element if isinstance(kind, Array) else kind)
    return Declared(node.name or "", declared, None, packed, alignment)


def _width(node: c_ast.Decl, kind: CType, site: Site) -> int:
    width = site.constant(node.bitsize)
    if isinstance(kind, Opaque):
        raise NotModelled(kind.construct)
    if not isinstance(kind, Integer):
        raise Invalid("a bit-field must have an integer type")
    if not bool(node.name) <= width <= (1 if kind == BOOL else 8 * kind.size):
        raise Invalid(f"a bit-field of {kind.name} cannot have the width {width}")
    return width


def check_assertion(node: c_ast.StaticAssert, site: Site) -> None:
    """One that we cannot evaluate is left to the compiler: it does not change what a run does."""
    try:
        holds = site.constant(node.cond)
    except NotModelled:
        return
    if not holds:
        raise Invalid("a static assertion fails" + (f": {node.message.value[:200]}" if node.message else ""))


def _enum(node: c_ast.Enum, site: Site) -> CType:
    _claim(node, site)
    attributes = attributes_of(node, site)
    obstacle = attributes.obstacle or ("attribute of an enum" if attributes.alignment or attributes.mode else "")
    values: dict[str, int] = {}
    last: Enumerator | Unusable = Enumerator(INT, -1)
    for enumerator in node.values.enumerators:
        if site.scope.own(enumerator.name) is not None:
            raise site.error(f"{enumerator.name} is declared twice", site.place(enumerator))
        last = _enumerator(enumerator, last, site)
        site.scope.bind(enumerator.name, last)
        if isinstance(last, Unusable):
            obstacle = last.construct
        else:
            values[enumerator.name] = last.value
    kind = Opaque(obstacle, None, None) if obstacle else _enum_type(values, site, packed=attributes.packed)
    for name, value in values.items():
        if not INT.low <= value <= INT.high:
            site.scope.bind(name, Enumerator(kind, value) if isinstance(kind, Integer) else Unusable(kind.construct))
    if node.name:
        site.scope.bind_tag(node.name, kind)
    return kind


def _enumerator(node: c_ast.Enumerator, last: Enumerator | Unusable, site: Site) -> Enumerator | Unusable:
    if node.value is not None:
        given = site.value(node.value)
        try:
            value, kind = required_integer(given, site.linker.values), common_type(promoted_type(given), INT)
        except NotModelled as failure:
            return Unusable(str(failure))
        assert isinstance(kind, Integer)
    elif isinstance(last, Unusable):
        return last
    else:
        value, kind = last.value + 1, last.type
        if value > kind.high:
            raise Invalid(f"the value of {node.name} overflows")
    return Enumerator(INT if INT.low <= value <= INT.high else kind, value)


def _enum_type(values: dict[str, int], site: Site, *, packed: bool) -> Enumeration | Opaque:
    least, most = min(values.values()), max(values.values())
    for size in (1, 2, 4, 8) if packed else (4, 8):
        kind = site.model.integer_of_size(size, signed=least < 0)
        if kind.low <= least and most <= kind.high:
            return Enumeration(*kind)
    return Opaque("enum whose values fit no integer type", None, None)
