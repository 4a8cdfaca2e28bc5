"""pycparser's parser, fed with our tokens in place of its lexer's."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NoReturn

from pycparser import c_lexer, c_parser

from diffy_svcomp.frontend.syntax.gnu import ATTRIBUTE
from diffy_svcomp.frontend.syntax.nodes import Place
from diffy_svcomp.frontend.syntax.tokens import Token, check_length, closing, is_name

# pycparser's keywords and operators, then gcc's. A kind that pycparser has makes the word start what that starts.
_KINDS = {
    **c_lexer._keyword_map,
    **{token.literal: token.tok_type for token in c_lexer._fixed_tokens},
    "0": "INT_CONST_OCT",
    "offsetof": "ID",
    "_Pragma": "ID",
    "__typeof__": "TYPEOF",
    "__asm__": "ASM",
    "__label__": "LABEL",
    **dict.fromkeys(("__auto_type", "_Decimal32", "_Decimal64", "_Decimal128"), "VOID"),
    **dict.fromkeys(("__alignof__", "__real__", "__imag__"), "_ALIGNOF"),
    **dict.fromkeys(("__builtin_offsetof", "__builtin_types_compatible_p"), "OFFSETOF"),
    **dict.fromkeys(("__builtin_convertvector", "__builtin_has_attribute"), "OFFSETOF"),
}
# These are not keywords here, because glibc defines some of them for compilers that lack them.
_BUILT_IN_TYPES = (
    "__builtin_va_list", "__float80", "__float128",
    "_Float16", "_Float32", "_Float64", "_Float128", "_Float32x", "_Float64x",
)  # fmt: skip
_CLOSED_LITERAL = r"""(?s)\w*(?:"(?:[^"\\]|\\.)*+"|'(?:[^'\\]|\\.)++')"""
# pycparser's patterns, one at a time: its lexer compiles all of them at once, which takes ten times as long.
_NUMBERS = {
    "INT_CONST_DEC": c_lexer._decimal_constant,
    "INT_CONST_HEX": c_lexer._hex_constant,
    "FLOAT_CONST": c_lexer._unsuffixed_floating_constant + "[FfLl]?",
    "INT_CONST_OCT": c_lexer._octal_constant,
    "INT_CONST_BIN": c_lexer._bin_constant,
    "HEX_FLOAT_CONST": c_lexer._hex_floating_constant,
}
_EXOTIC_NUMBER = (
    r"(?i)(?:0x[0-9a-f.]+p[-+]?\d+|(?:\d+\.\d*|\.\d+|\d+(?=e))(?:e[-+]?\d+)?)[ij]?(?:[flqwd]|d[fdl]|f\d+x?)?[ij]?"
    r"|(?:0x[0-9a-f]+|\d+)[ul]*[ij][ul]*"
)


def quoted(text: str) -> str:
    return ascii(text.lstrip(ATTRIBUTE) if len(text) <= 40 else text[:40] + "...")


class _Feed:
    """A token's `lineno` is its index."""

    filename = ""

    def __init__(self, tokens: Sequence[Token]) -> None:
        self._tokens = enumerate(tokens)
        self._kinds = dict(_KINDS)

    def input(self, text: str, filename: str) -> None:
        """The tokens are there already."""

    def token(self) -> c_lexer.Token | None:
        for index, token in self._tokens:
            kind = self._kinds.get(token.text) or self._kinds.setdefault(token.text, self._kind(token))
            return c_lexer.Token(kind, token.text, index, 0, "")
        return None

    def _kind(self, token: Token) -> str:
        text = token.text
        check_length(text, token)
        if text[0] == ATTRIBUTE:
            return "ATTRIBUTE_BEGIN"
        if is_name(text):
            return "ID"
        if text[-1] in "\"'" and re.fullmatch(_CLOSED_LITERAL, text):
            return "STRING_LITERAL" if text[-1] == '"' else "CHAR_CONST"
        if text.isascii() and text.isdigit() and text[0] != "0":
            return "INT_CONST_DEC"
        for kind, pattern in _NUMBERS.items():
            if re.fullmatch(pattern, text):
                return kind
        if re.fullmatch(_EXOTIC_NUMBER, text):
            return "OFFSETOF"
        raise token.error(f"syntax error: {quoted(text)} is not a token of C")


class FedParser(c_parser.CParser):  # type: ignore[misc]
    def __init__(self, tokens: Sequence[Token]) -> None:
        super().__init__()
        self.clex = _Feed(tokens)
        self._source = tokens
        self._typedef_names = set(_BUILT_IN_TYPES)  # of any scope, which spares most names the search

    def current(self) -> Token:
        token: Token = self._source[min(self._mark(), len(self._source) - 1)]
        return token

    def _place(self, index: int, first: int | None = None) -> Place:
        return Place(self._source[min(index, len(self._source) - 1)], index, index if first is None else first)

    def _tok_coord(self, tok: c_lexer.Token) -> Place:
        return Place(self._source[tok.lineno], tok.lineno, tok.lineno)

    def _parse_error(self, msg: str, coord: object) -> NoReturn:
        token = self._source[coord.index] if isinstance(coord, Place) else self.current()
        detail = "" if msg.startswith("before: ") else f": {msg[0].lower()}{msg[1:]}"
        raise token.error(f"syntax error at {quoted(token.text)}{detail}")

    def _skip_parentheses(self) -> Sequence[Token]:
        """Returns what is between them."""
        opening = self._expect("LPAREN").lineno
        end = closing(self._source, opening)
        for _ in range(end - opening):
            self._advance()
        return self._source[opening + 1 : end]

    def _add_typedef_name(self, name: str, coord: Place) -> None:
        self._typedef_names.add(name)
        super()._add_typedef_name(name, coord)

    def _is_type_in_scope(self, name: str) -> bool:
        if name not in self._typedef_names:
            return False
        return next((scope[name] for scope in reversed(self._scope_stack) if name in scope), name in _BUILT_IN_TYPES)
