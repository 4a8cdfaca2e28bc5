"""The grammar of declarations, as gcc has it.

It replaces pycparser's, which has no place for GNU attributes or implicit `int`, and which lets a
name hide a typedef only after the whole declaration, so that `char T = sizeof(T)` measures the type.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Sequence
from enum import Enum, auto
from typing import Any

from pycparser import c_ast, c_lexer, c_parser

from diffy_svcomp.frontend.syntax.feed import FedParser
from diffy_svcomp.frontend.syntax.gnu import HARMLESS, LAYOUT_ATTRIBUTES, attribute_name
from diffy_svcomp.frontend.syntax.nodes import Attribute, Place
from diffy_svcomp.frontend.syntax.tokens import Token
from diffy_svcomp.ir.records import Frozen

Packing = Sequence[tuple[int, int]]  # from this token on, `#pragma pack` has this value; 0 if none is in force

_NAMES = ("ID", "TYPEID")
_RECORDS = (c_ast.Struct, c_ast.Union)


class _Naming(Enum):
    REQUIRED = auto()
    OPTIONAL = auto()
    ABSENT = auto()


class _Specifiers(Frozen):
    first: int  # token
    type: c_ast.Node
    qualifiers: list[str]
    storage: list[str]
    function: list[str]
    alignments: list[c_ast.Alignas]
    attributes: list[Attribute]

    def declaring(self, name: str | None, kind: c_ast.Node, place: Place, attributes: list[Attribute]) -> c_ast.Decl:
        specified = self.qualifiers, self.alignments, self.storage, self.function
        return c_ast.Decl(name, *specified, kind, None, None, place, attributes=attributes)


class _Declarator(Frozen):
    name: c_lexer.Token | None
    derivations: list[Any]  # PtrDecl, ArrayDecl and FuncDecl, from the name outwards, not yet linked
    attributes: list[Attribute]


class DeclarationParser(FedParser):
    def __init__(self, tokens: Sequence[Token], packing: Packing) -> None:
        super().__init__(tokens)
        self.gaps: list[tuple[str, Token]] = []  # what is not modelled, and may change any run
        self._packing = packing
        self._parameter_scopes: dict[c_ast.FuncDecl, dict[str, bool]] = {}

    def _declaration(self) -> list[c_ast.Node]:
        """Or the definition of a function."""
        if self._peek_type() == "_STATIC_ASSERT":
            return [self._parse_static_assert()]
        specifiers = self._specifiers()
        if self._accept("SEMI"):
            return self._tag_alone(specifiers)
        declared: list[c_ast.Node] = []
        while not declared or self._accept("COMMA"):
            leading = self._attributes()
            node = self._declared(specifiers, self._declarator(_Naming.REQUIRED), leading)
            is_typedef = isinstance(node, c_ast.Typedef)
            (self._add_typedef_name if is_typedef else self._add_identifier)(node.name, node.coord)
            if isinstance(node.type, c_ast.FuncDecl) and not is_typedef:
                if not declared and (self._peek_type() == "LBRACE" or self._lists_names(node.type)):
                    return [self._definition(node)]
                if "auto" in node.storage:
                    _mark_nested(node)
            elif not is_typedef and self._accept("EQUALS"):
                node.init = self._parse_initializer()
            declared.append(node)
        self._expect("SEMI")
        return declared

    def _lists_names(self, function: c_ast.FuncDecl) -> bool:
        """Whether the declarations of old-style parameters follow."""
        return bool(function.args and isinstance(function.args.params[0], c_ast.ID) and self._starts_declaration())

    def _definition(self, declaration: c_ast.Decl) -> c_ast.Node:
        self._push_scope()
        self._scope_stack[-1].update(self._parameter_scopes[declaration.type])
        parameters: list[c_ast.Node] = []
        while self._starts_declaration():
            parameters += self._declaration()
        body = self._parse_compound_statement(new_scope=False)
        self._pop_scope()
        if len(self._scope_stack) > 1:
            return _mark_nested(declaration)
        return c_ast.FuncDef(declaration, parameters or None, body, declaration.coord)

    def _tag_alone(self, specifiers: _Specifiers) -> list[c_ast.Node]:
        """Specifiers without a declarator declare at most a tag, enumerators or an anonymous member."""
        kind = specifiers.type
        if not isinstance(kind, (*_RECORDS, c_ast.Enum)):
            return []
        return [specifiers.declaring(None, kind, self._place(kind.coord.index, specifiers.first), [])]

    def _declared(self, specifiers: _Specifiers, declarator: _Declarator, leading: Sequence[Attribute] = ()) -> Any:
        """A Decl or Typedef, with the attributes that follow the declarator."""
        first = specifiers.first
        place = self._place(declarator.name.lineno if declarator.name else first, first)
        name = declarator.name.value if declarator.name else None
        kind = _linked(specifiers, declarator, place)
        attributes = [*specifiers.attributes, *leading, *declarator.attributes, *self._attributes(after_type=True)]
        if "typedef" in specifiers.storage:
            return c_ast.Typedef(name, specifiers.qualifiers, specifiers.storage, kind, place, attributes=attributes)
        return specifiers.declaring(name, kind, place, attributes)

    def _type_name(self, specifiers: _Specifiers, declarator: _Declarator) -> c_ast.Typename:
        place = self._place(specifiers.first)
        attributes = [*specifiers.attributes, *declarator.attributes, *self._attributes(after_type=True)]
        attributes += [Attribute("_Alignas in a type name", (), each.coord) for each in specifiers.alignments]
        kind = _linked(specifiers, declarator, place)
        return c_ast.Typename(None, specifiers.qualifiers, None, kind, place, attributes=attributes)

    def _parse_type_name(self) -> c_ast.Typename:
        self._expect_specifier()
        return self._type_name(self._specifiers(), self._declarator(_Naming.ABSENT))

    def _expect_specifier(self) -> None:
        if not self._starts_declaration():
            self._parse_error("unknown type name" if self._peek_type() == "ID" else "a type is needed", None)

    def _attributes(self, *, after_type: bool = False) -> list[Attribute]:
        """`[[...]]` after a type belongs to that type, where gcc heeds some attributes and ignores others."""
        attributes = []
        while token := self._accept("ATTRIBUTE_BEGIN"):
            name, is_bracketed = attribute_name(token.value)
            self._expect("LPAREN")
            arguments = () if self._peek_type() == "RPAREN" else tuple(self._parse_argument_expression_list().exprs)
            self._expect("RPAREN")
            if name != HARMLESS:
                name = f"{name} on a type" if is_bracketed and after_type else name
                attributes.append(Attribute(name, arguments, self._tok_coord(token)))
        return attributes

    def _specifiers(self) -> _Specifiers:
        first, attributes = self._mark(), self._attributes()
        qualifiers, storage, function, alignments = [], [], [], []
        words: list[str] = []
        nodes: list[c_ast.Node] = []
        while True:
            kind = self._peek_type()
            has_type = bool(nodes) or words not in ([], ["_Complex"])
            if kind in c_parser._TYPE_SPEC_SIMPLE or (kind == "TYPEID" and not has_type):
                words.append(self._advance().value)
            elif kind == "_ATOMIC" and self._peek_type(2) == "LPAREN":
                qualifiers.append("_Atomic")
                nodes.append(self._parse_typeof_specifier())
                nodes[-1].op = "__typeof__"
            elif kind in c_parser._TYPE_QUALIFIER:
                qualifiers.append(self._advance().value)
            elif kind in c_parser._STORAGE_CLASS:
                storage.append(self._advance().value)
            elif kind in c_parser._FUNCTION_SPEC:
                function.append(self._advance().value)
            elif kind in ("STRUCT", "UNION", "ENUM"):
                nodes.append(self._tagged())
            elif kind == "TYPEOF":
                nodes.append(self._parse_typeof_specifier())
            elif kind == "_ALIGNAS":
                alignments.append(self._parse_alignment_specifier())
            elif kind == "ATTRIBUTE_BEGIN":
                attributes += self._attributes(after_type=True)
            else:
                break
        place = self._place(first)
        if len(nodes) + bool(words) > 1:
            self._parse_error("the declaration has two types; a ';' may be missing", None)
        if not nodes and not words and kind == "ID" and self._peek_type(2) in (*_NAMES, "TIMES"):
            self._parse_error("unknown type name", None)
        if words == ["__auto_type"]:
            nodes.append(c_ast.InferredType(place))
        named = nodes[0] if nodes else c_ast.IdentifierType(words or ["int"], place)
        return _Specifiers(first, named, qualifiers, storage, function, alignments, attributes)

    def _tagged(self) -> c_ast.Node:
        keyword = self._advance()
        attributes = self._attributes()
        tag = self._advance() if self._peek_type() in _NAMES else None
        name, place = tag.value if tag else None, self._tok_coord(tag or keyword)
        body = None
        if tag is None or self._peek_type() == "LBRACE":
            self._expect("LBRACE")
            body = self._enumerators() if keyword.type == "ENUM" else self._members()
            brace = self._expect("RBRACE").lineno
            while self._peek_type() == "ATTRIBUTE_BEGIN" and not attribute_name(self._peek().value)[1]:
                attributes += self._attributes(after_type=True)
            attributes += self._pack(brace) if keyword.type != "ENUM" else ()
        else:
            self.gaps += [(f"attribute {each.name} on a tag", self._source[place.index]) for each in attributes]
            attributes = []
        if keyword.type == "ENUM":
            return c_ast.Enum(name, body, None, place, attributes=attributes)
        return _RECORDS[keyword.type == "UNION"](name, body, place, attributes=attributes)

    def _pack(self, brace: int) -> list[Attribute]:
        """gcc lays a record out at its closing brace."""
        changes = bisect_right(self._packing, brace, key=lambda change: change[0])
        if not changes or not (alignment := self._packing[changes - 1][1]):
            return []
        place = self._place(brace)
        return [Attribute("#pragma pack", (c_ast.Constant("int", str(alignment), place),), place)]

    def _members(self) -> list[c_ast.Node]:
        members: list[c_ast.Node] = []
        while self._peek_type() != "RBRACE":
            if self._peek_type() == "_STATIC_ASSERT":
                members.append(self._parse_static_assert())
            elif not self._accept("SEMI"):
                self._expect_specifier()
                members += self._member_declaration(self._specifiers())
                if self._peek_type() != "RBRACE":
                    self._expect("SEMI")
        return members

    def _member_declaration(self, specifiers: _Specifiers) -> list[c_ast.Node]:
        if specifiers.storage:
            self._parse_error("a member cannot have a storage class", self._place(specifiers.first))
        if self._peek_type() in ("SEMI", "RBRACE"):
            return self._tag_alone(specifiers)
        members: list[c_ast.Node] = []
        while not members or self._accept("COMMA"):
            leading = self._attributes()
            is_named = self._peek_type() != "COLON"
            declarator = self._declarator(_Naming.REQUIRED) if is_named else _Declarator(None, [], [])
            width = self._parse_constant_expression() if self._accept("COLON") else None
            members.append(self._declared(specifiers, declarator, leading))
            members[-1].bitsize = width
        return members

    def _enumerators(self) -> c_ast.EnumeratorList:
        enumerators: list[c_ast.Enumerator] = []
        while not enumerators or (self._accept("COMMA") and self._peek_type() != "RBRACE"):
            name = self._parse_identifier_or_typeid()
            self._attributes()  # none changes an enumerator
            value = self._parse_constant_expression() if self._accept("EQUALS") else None
            self._add_identifier(name.name, name.coord)
            enumerators.append(c_ast.Enumerator(name.name, value, name.coord))
        return c_ast.EnumeratorList(enumerators, enumerators[0].coord)

    def _declarator(self, naming: _Naming) -> _Declarator:
        pointers = []
        inner: list[Attribute] = []
        while star := self._accept("TIMES"):
            pointers.append(c_ast.PtrDecl(self._qualifiers(inner), None, self._tok_coord(star)))
        if naming is not _Naming.ABSENT and self._peek_type() in _NAMES:
            declarator = _Declarator(self._advance(), [], [])
            if self._peek_type() == "ATTRIBUTE_BEGIN":
                declarator.attributes.extend(self._attributes())
        elif self._peek_type() == "LPAREN" and (naming is _Naming.REQUIRED or not self._starts_parameters()):
            self._advance()
            inner += self._attributes()
            declarator = self._declarator(naming)
            self._expect("RPAREN")
        elif naming is _Naming.REQUIRED:
            self._parse_error("a name is needed", None)
        else:
            declarator = _Declarator(None, [], [])
        while (bracket := self._peek_type()) in ("LBRACKET", "LPAREN"):
            place = self._tok_coord(declarator.name or self._peek())
            declarator.derivations.append(self._array(place, inner) if bracket == "LBRACKET" else self._function(place))
        declarator.derivations.extend(reversed(pointers))
        for attribute in inner:  # the others pass on to what is declared
            attribute.name += " inside a declarator" * (attribute.name in LAYOUT_ATTRIBUTES)
        declarator.attributes.extend(inner)
        return declarator

    def _starts_parameters(self) -> bool:
        """Whether this parenthesis opens them, and not a declarator."""
        mark = self._mark()
        self._advance()
        self._attributes()
        starts = self._peek_type() == "RPAREN" or self._starts_declaration()
        self._reset(mark)
        return bool(starts)

    def _qualifiers(self, attributes: list[Attribute]) -> list[str]:
        """Adds the attributes among them to the list."""
        qualifiers: list[str] = self._parse_type_qualifier_list()
        while self._peek_type() == "ATTRIBUTE_BEGIN":
            attributes += self._attributes(after_type=True)
            qualifiers += self._parse_type_qualifier_list()
        return qualifiers

    def _array(self, place: Place, attributes: list[Attribute]) -> c_ast.ArrayDecl:
        self._advance()
        qualifiers = self._qualifiers(attributes)
        if self._accept("STATIC"):
            qualifiers += ["static", *self._qualifiers(attributes)]
        length = None
        if self._peek_type() == "TIMES" and self._peek_type(2) == "RBRACKET":
            length = c_ast.ID("*", self._tok_coord(self._advance()))
        elif self._peek_type() != "RBRACKET":
            length = self._parse_assignment_expression()
        self._expect("RBRACKET")
        return c_ast.ArrayDecl(None, length, qualifiers, place)

    def _function(self, place: Place) -> c_ast.FuncDecl:
        self._advance()
        function = c_ast.FuncDecl(None, None, place)
        self._push_scope()
        if self._peek_type() == "ID" and self._peek_type(2) in ("COMMA", "RPAREN"):
            function.args = self._parse_identifier_list()
        elif self._peek_type() != "RPAREN":
            parameters = [self._parameter()]
            if self._accept("SEMI"):
                self.gaps.append(("forward declaration of a parameter", self.current()))
                parameters = [self._parameter()]
            while self._accept("COMMA"):
                if ellipsis := self._accept("ELLIPSIS"):
                    parameters.append(c_ast.EllipsisParam(self._tok_coord(ellipsis)))
                    break
                parameters.append(self._parameter())
            function.args = c_ast.ParamList(parameters, parameters[0].coord)
        self._parameter_scopes[function] = self._scope_stack[-1]
        self._pop_scope()
        self._expect("RPAREN")
        return function

    def _parameter(self) -> c_ast.Node:
        self._expect_specifier()
        specifiers = self._specifiers()
        if specifiers.storage not in ([], ["register"]):
            self._parse_error("a parameter cannot have this storage class", self._place(specifiers.first))
        declarator = self._declarator(_Naming.OPTIONAL)
        if declarator.name is None:
            return self._type_name(specifiers, declarator)
        parameter = self._declared(specifiers, declarator)
        self._add_identifier(parameter.name, parameter.coord)
        return parameter


def _linked(specifiers: _Specifiers, declarator: _Declarator, place: Place) -> c_ast.Node:
    name = declarator.name.value if declarator.name else None
    kind = c_ast.TypeDecl(name, specifiers.qualifiers[:], None, specifiers.type, place)
    for derivation in reversed(declarator.derivations):
        derivation.type, kind = kind, derivation
    return kind


def _mark_nested(function: c_ast.Decl) -> c_ast.Decl:
    function.storage = []
    function.attributes.append(Attribute("nested function", (), function.coord))
    return function
