"""pycparser's parser, fed with our tokens and made to remember where each statement lies."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from typing import Any, NoReturn, TypeVar

from pycparser import c_ast, c_lexer, c_parser

from diffy_svcomp.frontend.syntax.tokens import Token, check_length, is_name
from diffy_svcomp.recursion import MAX_FRAMES

_T = TypeVar("_T")
Span = tuple[int, int]  # the index of the first token, and that after the last

# Where gcc's keywords differ from pycparser's.
_KINDS = {"offsetof": "ID", "__builtin_offsetof": "OFFSETOF", "__typeof__": "TYPEOF"}


class Place(c_parser.Coord):  # type: ignore[misc]
    """The `coord` of every node."""

    __slots__ = ("index",)
    index: int  # of the token


def parse_tokens(tokens: Sequence[Token]) -> tuple[c_ast.FileAST, list[Span]]:
    """The tree, and the span of every statement and declaration."""
    parser = _Parser(tokens)
    try:
        return parser.parse(""), parser.spans
    except RecursionError:
        raise parser.current().error(f"the code is past the nesting limit of {MAX_FRAMES:,} parser calls") from None
    except (AssertionError, AttributeError, IndexError, TypeError, ValueError):
        # This is how pycparser meets some malformed declarations and constants.
        raise parser.current().error(f"syntax error near {_quoted(parser.current().text)}") from None


def _quoted(text: str) -> str:
    return ascii(text if len(text) <= 40 else text[:40] + "...")


class _Feed:
    """Takes the place of pycparser's lexer. A token's `lineno` is its index."""

    filename = ""

    def __init__(self, tokens: Sequence[Token]) -> None:
        self._tokens = enumerate(tokens)
        self._kinds = dict(_KINDS)
        self._lexer = c_lexer.CLexer(error_func=lambda *_: None)

    def input(self, text: str, filename: str) -> None:
        """The tokens are there already."""

    def token(self) -> c_lexer.Token | None:
        for index, token in self._tokens:
            text = token.text if token.text.isascii() else _escaped(token.text)
            kind = self._kinds.get(text) or self._kinds.setdefault(text, self._kind(text, token))
            return c_lexer.Token(kind, "offsetof" if kind == "OFFSETOF" else text, index, 0, "")
        return None

    def _kind(self, text: str, token: Token) -> str:
        check_length(token.text, token)
        if not text.isascii() and is_name(text):
            return "ID"
        self._lexer.input(text)
        lexed = self._lexer.token()
        if lexed is None or lexed.value != text or lexed.type == "PPHASH":
            raise token.error(f"syntax error: {_quoted(token.text)} is not a token of C")
        return str(lexed.type)


def _escaped(text: str) -> str:
    """A narrow literal holds bytes, so those outside ASCII are spelt out."""
    if not text.startswith(('"', "'", 'u8"')):
        return text
    data = text.encode(errors="surrogateescape")
    return re.sub(rb"[\x80-\xff]", lambda byte: b"\\%o" % byte[0][0], data).decode()


class _Parser(c_parser.CParser):  # type: ignore[misc]
    def __init__(self, tokens: Sequence[Token]) -> None:
        super().__init__()
        self.clex = _Feed(tokens)
        self.spans: list[Span] = []
        self._source = tokens

    def current(self) -> Token:
        token: Token = self._source[min(self._mark(), len(self._source) - 1)]
        return token

    def _tok_coord(self, tok: c_lexer.Token) -> Place:
        token = self._source[tok.lineno]
        place = Place(token.file, token.line, token.column)
        place.index = tok.lineno
        return place

    def _parse_error(self, msg: str, coord: object) -> NoReturn:
        token = self._source[coord.index] if isinstance(coord, Place) else self.current()
        detail = "" if msg.startswith("before: ") else f": {msg[0].lower()}{msg[1:]}"
        raise token.error(f"syntax error at {_quoted(token.text)}{detail}")

    def _spanning(self, parse: Callable[[], _T]) -> _T:
        start = self._mark()
        result = parse()
        self.spans.append((start, self._mark()))
        return result

    def _parse_statement(self) -> Any:
        return self._spanning(super()._parse_statement)

    def _parse_declaration(self) -> Any:
        return self._spanning(super()._parse_declaration)

    def _parse_external_declaration(self) -> Any:
        return self._spanning(super()._parse_external_declaration)

    def _parse_argument_expression_list(self) -> Any:
        """Its place is the call's closing parenthesis, which no other node records."""
        arguments = super()._parse_argument_expression_list()
        if (following := self._peek()) is not None:
            arguments.coord = self._tok_coord(following)
        return arguments
