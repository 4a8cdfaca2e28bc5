"""Parsing terms, predicates and types, by precedence climbing."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar

from diffy_svcomp.frontend.acsl import nodes
from diffy_svcomp.frontend.acsl.cursor import Cursor
from diffy_svcomp.frontend.acsl.nodes import Parameter, Term, TypeName
from diffy_svcomp.frontend.semantics.model import TYPE_WORDS
from diffy_svcomp.frontend.syntax.tokens import Token, is_name

_T = TypeVar("_T")
_RELATIONS = ("==", "!=", "<", "<=", ">", ">=")
_LEVELS = (
    "<==>", "==>", "||", "^^", "&&", "<-->", "-->", "|", "^", "&",
    " ".join(_RELATIONS), "\\in", "<< >>", "+ -", "* / %",
)  # fmt: skip
_LEVEL = {sign: level for level, signs in enumerate(_LEVELS) for sign in signs.split()}
_RIGHT_ASSOCIATIVE = ("==>", "-->")
_QUALIFIERS = ("const", "volatile", "restrict", "__restrict", "\\ghost")
_TAGS = ("struct", "union", "enum")
LOGIC_TYPES = ("integer", "real", "boolean")


class TermGrammar:
    """`is_typedef` tells a cast from a term in parentheses."""

    def __init__(self, cursor: Cursor, is_typedef: Callable[[str], bool]) -> None:
        self.cursor, self._is_typedef = cursor, is_typedef
        self._awaits_colon = False  # of `? :`, so that `x :` is no name

    def listed(self, item: Callable[[], _T], closer: str) -> tuple[_T, ...]:
        """Up to the closer, which is taken too."""
        items: list[_T] = []
        while not self.cursor.accept(closer):
            if items and not self.cursor.accept(","):
                raise self.cursor.error(f"',' or '{closer}'")
            items.append(item())
        return tuple(items)

    def names(self) -> str:
        """Those that stand before a term, as in `sorted: P`."""
        cursor, found = self.cursor, []
        while self._sees_name():
            found.append(cursor.take().text)
            cursor.take()
        return ": ".join(found)

    def _sees_name(self) -> bool:
        text = self.cursor.peek().text or " "
        return not self._awaits_colon and self.cursor.peek(1).text == ":" and (is_name(text) or text[0] == '"')

    def _nested(self, item: Callable[[], _T], *, awaits_colon: bool) -> _T:
        outer, self._awaits_colon = self._awaits_colon, awaits_colon
        found = item()
        self._awaits_colon = outer
        return found

    def term(self) -> Term:
        cursor, condition = self.cursor, self._binary(0)
        token = cursor.peek()
        if not cursor.accept("?"):
            return condition
        then = self._nested(self.term, awaits_colon=True)
        cursor.expect(":")
        return nodes.Choice(token, condition, then, self.term())

    def range_or_term(self) -> Term:
        return self._nested(self._range_or_term, awaits_colon=False)

    def _range_or_term(self) -> Term:
        cursor, token = self.cursor, self.cursor.peek()
        low = None if cursor.sees("..") else self.term()
        if low is not None and not cursor.sees(".."):
            return low
        cursor.take()
        return nodes.Range(token, low, None if cursor.peek().text in (")", "]") else self.term())

    def _binary(self, least: int) -> Term:
        cursor, left = self.cursor, self._unary()
        while (level := _LEVEL.get(cursor.peek().text, -1)) >= least:
            if cursor.peek().text in _RELATIONS:
                left = self._chain(left, level)
            else:
                token = cursor.take()
                left = nodes.Infix(token, left, self._binary(level + (token.text not in _RIGHT_ASSOCIATIVE)))
        return left

    def _chain(self, first: Term, level: int) -> Term:
        token, relations, operands = self.cursor.peek(), [], [first]
        while self.cursor.peek().text in _RELATIONS:
            relations.append(self.cursor.take().text)
            operands.append(self._binary(level + 1))
        signs = set("".join(relations))
        if len(relations) > 1 and ({"<", ">"} <= signs or "!" in signs):
            raise token.error("malformed annotation: the comparisons in a chain must all point one way")
        return nodes.Chain(token, tuple(relations), tuple(operands))

    def _unary(self) -> Term:
        cursor, token = self.cursor, self.cursor.peek()
        if self.names():  # a name covers all that follows it
            return self.term()
        if token.text in ("-", "+", "!", "~", "*", "&"):
            return nodes.Prefix(cursor.take(), self._unary())
        if token.text in ("\\forall", "\\exists", "\\lambda"):
            cursor.take()
            parameters = self.parameters(";")
            return nodes.Binder(token, parameters, self.term())
        if cursor.accept("\\let"):
            name = cursor.name().text
            cursor.expect("=")
            value = self.range_or_term()
            cursor.expect(";")
            return nodes.Let(token, name, value, self.term())
        if cursor.accept("sizeof"):
            return nodes.SizeOf(token, self._bracketed_type() if self._sees_cast() else self._unary())
        if self._sees_cast():
            return nodes.Cast(token, self._bracketed_type(), self._unary())
        return self._postfix(self._primary())

    def _sees_cast(self) -> bool:
        return self.cursor.sees("(") and self._starts_type(self.cursor.peek(1).text)

    def _bracketed_type(self) -> TypeName:
        self.cursor.expect("(")
        _, kind = self.declarator(self.specifiers())
        self.cursor.expect(")")
        return kind

    def _postfix(self, operand: Term) -> Term:
        cursor = self.cursor
        while True:
            token = cursor.peek()
            if cursor.accept("["):
                operand = nodes.Subscript(token, operand, self.range_or_term())
                cursor.expect("]")
            elif cursor.accept("."):
                operand = nodes.Selection(cursor.name(), operand)
            elif cursor.accept("->"):
                operand = nodes.Selection(cursor.name(), nodes.Prefix(token.respelt("*"), operand))
            else:
                return operand

    def _primary(self) -> Term:
        cursor, token = self.cursor, self.cursor.peek()
        if cursor.accept("("):
            inside = self.range_or_term()
            cursor.expect(")")
            return inside
        if cursor.sees("{") or cursor.sees("[", "|"):
            return self._braces()
        if not (token.text[:1].isalnum() or token.text[:1] in ("_", "$", "'", '"') or token.text[1:2].isalnum()):
            raise cursor.error("a term")
        cursor.take()
        if token.text == "\\type" and cursor.sees("("):
            cursor.skip_group()
            return nodes.Foreign(token, token.text)
        labels = self.labels()
        if cursor.accept("("):
            return nodes.Application(token, labels, self.listed(self.range_or_term, ")"))
        return nodes.Application(token, labels, ()) if labels else nodes.Atom(token)

    def labels(self) -> tuple[Token, ...]:
        return self.listed(self.cursor.name, "}") if self.cursor.accept("{") else ()

    def _braces(self) -> Term:
        cursor, token, start = self.cursor, self.cursor.peek(), self.cursor.position
        if cursor.accept("{") and not cursor.sees("}"):
            ahead = cursor.position
            while cursor.peek().text not in ("\\with", "}", "|", ","):
                cursor.skip_group()
            is_update, is_listing, cursor.position = cursor.sees("\\with"), cursor.peek().text in ",}", ahead
            if is_listing and not cursor.sees(".") and not cursor.sees("["):
                return nodes.Listing(token, self.listed(self.range_or_term, "}"))
            base = self.term() if is_update else None
            cursor.accept("\\with")
            if cursor.sees(".") and cursor.peek(2).text == "=":
                return nodes.Braces(token, base, self.listed(self._member_value, "}"))
        cursor.position = start
        cursor.skip_group()
        return nodes.Foreign(token, "a set, a list or an updated array")

    def _member_value(self) -> tuple[str, Term]:
        self.cursor.expect(".")
        name = self.cursor.name().text
        self.cursor.expect("=")
        return name, self.term()

    def _starts_type(self, text: str) -> bool:
        return text in TYPE_WORDS or text in (*_QUALIFIERS, *_TAGS, *LOGIC_TYPES) or self._is_typedef(text)

    def specifiers(self) -> TypeName:
        """Where only a type can stand, any name is taken for one."""
        cursor, token = self.cursor, self.cursor.peek()
        words: list[str] = []
        while True:
            text = cursor.peek().text
            if text in _QUALIFIERS:
                cursor.take()
            elif text in _TAGS and not words:
                words += [cursor.take().text, cursor.name().text]
            elif text in TYPE_WORDS or (not words and (text[:1] == "\\" or is_name(text or " "))):
                words.append(cursor.take().text)
                if cursor.accept("<"):
                    self._skip_type_arguments()
            elif words:
                return TypeName(token, tuple(words))
            else:
                raise cursor.error("a type")

    def _skip_type_arguments(self) -> None:
        depth = 1
        while depth > 0:
            text = self.cursor.take().text
            depth += (text == "<") - (text.count(">") if text in (">", ">>") else 0)

    def declarator(self, base: TypeName) -> tuple[Token | None, TypeName]:
        name, derivations = self._derivations()
        return name, base._replace(derivations=base.derivations + derivations)

    def pointers(self) -> tuple[str, ...]:
        stars: tuple[str, ...] = ()
        while self.cursor.sees("*") or self.cursor.peek().text in _QUALIFIERS:
            stars += ("*",) * (self.cursor.take().text == "*")
        return stars

    def _derivations(self) -> tuple[Token | None, tuple[str | Term | None, ...]]:
        cursor, stars = self.cursor, self.pointers()
        name, inner = None, tuple[str | Term | None, ...]()
        if cursor.sees("(", "*"):
            cursor.take()
            name, inner = self._derivations()
            cursor.expect(")")
            if cursor.sees("("):  # a pointer to a function, of which only the address matters
                cursor.skip_group()
        elif is_name(cursor.peek().text or " "):
            name = cursor.take()
        lengths: list[Term | None] = []
        while cursor.accept("["):
            lengths.append(None if cursor.sees("]") else self.term())
            cursor.expect("]")
        return name, (*stars, *reversed(lengths), *inner)

    def parameters(self, closer: str) -> tuple[Parameter, ...]:
        """In `integer i, j`, a type serves for the names that follow."""
        cursor, bases = self.cursor, list[TypeName]()

        def parameter() -> Parameter:
            is_bare = cursor.peek(1).text in (",", closer, "[") or cursor.sees("*")
            if not bases or not is_bare:
                bases.append(self.specifiers())
            name, kind = self.declarator(bases[-1])
            if name is None:
                raise cursor.error("a name")
            return Parameter(name.text, kind)

        return () if cursor.accept("void", closer) else self.listed(parameter, closer)
