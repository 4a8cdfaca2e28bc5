"""From the syntax of a type to the type."""

from __future__ import annotations

from pycparser import c_ast

from diffy_svcomp.frontend.legacy.context import Context
from diffy_svcomp.frontend.legacy.ctype import (
    BOOL,
    CHAR,
    INT,
    INT128,
    LONG_LONG,
    SHORT,
    VOID,
    Array,
    CType,
    Function,
    Integer,
    Opaque,
    PointerTo,
    Record,
    is_variable_length,
    is_variably_modified,
    members,
    unsigned,
)
from diffy_svcomp.frontend.legacy.failures import Invalid, NotModelled
from diffy_svcomp.frontend.legacy.scopes import Alias
from diffy_svcomp.frontend.legacy.survey import has_effects
from diffy_svcomp.frontend.legacy.values import number
from diffy_svcomp.ir.build import gt
from diffy_svcomp.ir.program import Undefined
from diffy_svcomp.ir.terms import Const, Term

FLOATING_POINT = "floating point"
_KEYWORDS = frozenset(("void", "_Bool", "char", "short", "int", "long", "__int128", "signed", "unsigned"))
_FLOATING = frozenset(("float", "double", "_Complex", "_Decimal32", "_Decimal64", "_Decimal128"))


def as_parameter(kind: CType) -> CType:
    if isinstance(kind, Array):
        return PointerTo(kind.element)
    return PointerTo(kind) if isinstance(kind, Function) else kind


def parameters_of(declarator: c_ast.Node) -> list[c_ast.Node]:
    """The parameter list of a FuncDecl, without `...`."""
    listed = [] if declarator.args is None else declarator.args.params
    return [parameter for parameter in listed if not isinstance(parameter, c_ast.EllipsisParam)]


class Declarators:
    def __init__(self, context: Context) -> None:
        self._cx = context

    def type_of(self, node: c_ast.Node, *, in_prototype: bool = False) -> CType:
        """Evaluates lengths, except in a prototype, and declares the tags and enumerators that the type defines."""
        match node:
            case c_ast.TypeDecl() | c_ast.Typename() | c_ast.Decl() | c_ast.Typedef() | c_ast.AttributedType():
                return self.type_of(node.type, in_prototype=in_prototype)
            case c_ast.IdentifierType():
                return self._named(node.names)
            case c_ast.PtrDecl():
                return PointerTo(self.type_of(node.type, in_prototype=in_prototype))
            case c_ast.ArrayDecl():
                element = self.type_of(node.type, in_prototype=in_prototype)
                self._check_complete(element, "an array's element")
                return Array(element, None if node.dim is None or in_prototype else self._length(node.dim))
            case c_ast.FuncDecl():
                return self._function(node)
            case c_ast.Struct() | c_ast.Union() | c_ast.Enum():
                return self._tagged(node)
            case c_ast.TypeOf():
                specified = self._cx.scope.specified
                return specified[node] if node in specified else specified.setdefault(node, self._typeof(node.expr))
        return Opaque("int", f"type {type(node).__name__}")

    def _typeof(self, operand: c_ast.Node) -> CType:
        """Only a type that is the same whenever the operand is lowered, and that takes no statement to find."""
        named = isinstance(operand, c_ast.Typename)
        kind = self.type_of(operand) if named else self._cx.expressions.type_of(operand)
        if (is_variably_modified(kind) and not isinstance(operand, c_ast.ID)) or (named and has_effects(operand)):
            raise NotModelled("typeof with a variable length")
        return kind

    def is_const(self, node: c_ast.Node) -> bool:
        """Whether the declared object, or each of its elements, is const."""
        node = node.type
        while isinstance(node, c_ast.ArrayDecl):
            node = node.type
        if "const" in getattr(node, "quals", ()):
            return True
        names = getattr(node.type, "names", ()) if isinstance(node, c_ast.TypeDecl) else ()
        alias = self._cx.declarations.meaning(names[0]) if names and names[0] not in _KEYWORDS else None
        return isinstance(alias, Alias) and alias.is_const

    def _check_complete(self, kind: CType, role: str) -> None:
        pending = isinstance(kind, Record) and kind.tag in self._cx.index.tags
        if kind is VOID or isinstance(kind, Function):
            raise Invalid(f"{role} cannot be void or a function")
        if isinstance(kind, Record) and not pending:
            members(kind)

    def _named(self, words: list[str]) -> CType:
        model = self._cx.model
        if not _FLOATING.isdisjoint(words):
            sizes = {"float": 4, "double": 8, "double long": 16 if model.word == 8 else 12}
            return Opaque(" ".join(words), FLOATING_POINT, sizes.get(" ".join(sorted(words))))
        if not _KEYWORDS.issuperset(words):
            alias = self._cx.declarations.meaning(words[0])
            if len(words) > 1 or not isinstance(alias, Alias):
                raise Invalid(f"{' '.join(words)} is not a type")
            return alias.type
        signs = [word for word in words if word in ("signed", "unsigned")]
        base = " ".join(sorted(word for word in words if word not in signs))
        if base in ("void", "_Bool") and not signs:
            return VOID if base == "void" else BOOL
        sized = {"short": SHORT, "long": model.long, "long long": LONG_LONG}
        kind = {"": INT, "int": INT, "char": CHAR, "__int128": INT128}.get(base) or sized.get(base.removeprefix("int "))
        if kind is None or len(signs) > 1:
            raise Invalid(f"{' '.join(words)} is not a type")
        return unsigned(kind) if signs == ["unsigned"] else kind

    def _length(self, node: c_ast.Node) -> Term:
        cx = self._cx
        length = cx.expressions.constant(node) if cx.scope is cx.file_scope else cx.expressions.integer(node)
        if cx.scope is cx.file_scope or isinstance(getattr(node, "expr", node), c_ast.Constant):
            if length.high < 0:
                raise Invalid("the length of an array is negative")
            if isinstance(length.term, Const):  # GNU C allows a literal 0
                return length.term
        cx.out.require(gt(length.term, 0), Undefined.SIZE)
        return cx.out.keep(length.term, "length", length.type.low, length.type.high)

    def _function(self, node: c_ast.FuncDecl) -> Function:
        result = self.type_of(node.type)
        if node.args is None or any(isinstance(parameter, c_ast.ID) for parameter in node.args.params):
            return Function(result, None, variadic=False)
        kinds = [as_parameter(self.type_of(parameter, in_prototype=True)) for parameter in parameters_of(node)]
        variadic = isinstance(node.args.params[-1], c_ast.EllipsisParam)
        return Function(result, () if kinds == [VOID] else tuple(kinds), variadic)

    def declare_tag(self, node: c_ast.Node) -> None:
        """A declaration with no name. `struct s;` hides any outer s."""
        if isinstance(node, c_ast.Struct | c_ast.Union) and node.decls is None:
            self._cx.scope.tags.setdefault(node.name, self._record(node))
        else:
            self.type_of(node)

    def _tagged(self, node: c_ast.Node) -> CType:
        cx = self._cx
        if (node.values if isinstance(node, c_ast.Enum) else node.decls) is not None:
            if node in cx.scope.specified:
                return cx.scope.specified[node]
            return self._define_enum(node) if isinstance(node, c_ast.Enum) else self._define_record(node)
        for scope in cx.scope.outwards():
            if scope is cx.file_scope and self._may_be_local(node.name):
                raise NotModelled(f"use of the tag {node.name} before two definitions of it")
            if node.name in scope.tags:
                return scope.tags[node.name]
        if node.name in cx.index.tags:
            return cx.at_file_scope(lambda: self._tagged(cx.index.tags[node.name]))
        if node.name == "__va_list":  # the parser's spelling of __builtin_va_list
            return Opaque("__builtin_va_list", "variable arguments")
        if isinstance(node, c_ast.Enum):
            return Opaque("int", "enum without a definition")
        return cx.scope.tags.setdefault(node.name, self._record(node))

    def _may_be_local(self, tag: str) -> bool:
        """Whether the function defines this tag, and the file does so only after the function."""
        index, function = self._cx.index, self._cx.frame.function
        if not function or tag not in index.tags or tag not in self._cx.surveys.of(function).tags:
            return False
        return self._cx.unit.precedes(index.definitions[function].decl, index.tags[tag])

    def _record(self, node: c_ast.Node) -> Record:
        """The same record in every pass."""
        cx = self._cx
        key = (cx.scope.lifetime, node.name) if node.name else cx.key(node)
        record = cx.findings.types.setdefault(key, Record(type(node).__name__.lower(), node.name))
        assert isinstance(record, Record)
        return record

    def _define_record(self, node: c_ast.Node) -> Record:
        record = self._cx.scope.specified[node] = self._record(node)
        if node.name:
            self._cx.scope.tags[node.name] = record
        fields: dict[str, CType] = {}
        for member in node.decls:
            if isinstance(member, c_ast.Decl):
                kind = self._member_type(member)
                anonymous = isinstance(member.type, c_ast.Struct | c_ast.Union) and not member.type.name
                if member.name in fields:
                    raise Invalid(f"there are two members named {member.name}")
                if member.name or anonymous or member.bitsize:
                    fields[member.name or str(len(fields))] = kind
        record.members = fields
        return record

    def _member_type(self, member: c_ast.Decl) -> CType:
        try:
            kind = self.type_of(member.type)
        except NotModelled as failure:
            return Opaque("int", str(failure))
        if member.bitsize is not None:
            return Opaque("int", "bit-field")
        if member.align:
            return Opaque("int", "member with _Alignas")
        self._check_complete(kind, "a member")
        return Opaque("int", "struct member of variable length") if is_variable_length(kind) else kind

    def _define_enum(self, node: c_ast.Enum) -> Integer:
        cx = self._cx
        values: dict[str, int] = {}
        last = number(-1)
        for enumerator in node.values.enumerators:
            last = (
                number(last.low + 1, last.type)
                if enumerator.value is None
                else cx.expressions.constant(enumerator.value)
            )
            if last.low > last.type.high and last.type.size >= INT.size:
                raise Invalid(f"the value of {enumerator.name} overflows")
            last = number(last.low, INT if INT.low <= last.low <= INT.high else last.type)
            cx.scope.names[enumerator.name], values[enumerator.name] = last, last.low
        wide = cx.model.long if cx.model.word == 8 else LONG_LONG
        least, most = min(values.values()), max(values.values())
        fitting = (k for k in (unsigned(INT), INT, unsigned(wide), wide) if k.low <= least and most <= k.high)
        kind = cx.scope.specified[node] = next(fitting, INT128)
        cx.scope.names.update((name, number(n, kind)) for name, n in values.items() if not INT.low <= n <= INT.high)
        if node.name:
            cx.scope.tags[node.name] = kind
        return kind
