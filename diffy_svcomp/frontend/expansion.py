"""Macro expansion, by pcpp. It is slow to load, so this module is imported only once a macro is used.

pcpp gets our tokens and nothing else to do: its lexer splits `1ULL` and `x$1`, and its `#if`
arithmetic is not C's.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, NoReturn

from pcpp.preprocessor import Preprocessor

from diffy_svcomp.frontend.tokens import MAX_NESTING, Token, check_length, is_name, tokenize

MAX_EXPANSION = 400_000  # tokens handled inside macros, in the whole program
MAX_MACRO_DEPTH = 200
_BATCH = 500  # pcpp copies the rest of its input at each call of a macro, so it gets short inputs
_NOWHERE = Token("", "", 0, 0)


class _Piece:
    """A token as pcpp wants it. In an expansion, pcpp sets `source` to that of the macro's name."""

    def __init__(self, kind: str, value: str, source: Token, original: Token | None) -> None:
        self.type, self.value, self.source, self.lineno, self.original = kind, value, source, source.line, original

    def __copy__(self) -> _Piece:
        return _Piece(self.type, self.value, self.source, self.original)


def _pieces(tokens: Sequence[Token], *, in_program: bool) -> list[_Piece]:
    pieces = []
    for token in tokens:
        if token.spaced:
            pieces.append(_Piece("CPP_WS", " ", token, None))
        kind = "CPP_ID" if is_name(token.text) else "CPP_DPOUND" if token.text == "##" else "other"
        pieces.append(_Piece(kind, token.text, token, token if in_program else None))
    return pieces


class _PasteLexer:
    """Stands in for pcpp's lexer, with which it reads the result of `##`."""

    def clone(self) -> _PasteLexer:
        return self

    def input(self, text: str) -> None:
        pieces = _pieces(tokenize(text, _NOWHERE), in_program=False)[1:]
        self._pieces = iter(pieces or [_Piece("other", "", _NOWHERE, None)])

    def token(self) -> _Piece | None:
        return next(self._pieces, None)


class Expander(Preprocessor):  # type: ignore[misc]
    """`definitions` gives the text after each macro's name, and may change between calls of `expand`."""

    def __init__(self, definitions: Mapping[str, str]) -> None:
        self._definitions = definitions
        self._loaded: dict[str, str] = {}
        self._active: list[list[str]] = []  # the macros being expanded, at each level of recursion
        self._work = 0
        self._place = _NOWHERE
        self.read_line_number = False
        super().__init__()
        self.macros.clear()
        self.lexer = _PasteLexer()

    def expand(self, tokens: Sequence[Token]) -> list[Token]:
        result: list[Token] = []
        start = depth = 0
        for end, token in enumerate(tokens, 1):
            depth += (token.text == "(") - (token.text == ")")
            if depth > MAX_NESTING:
                raise token.error(f"brackets are past the nesting limit of {MAX_NESTING}")
            if end == len(tokens) or (end - start > _BATCH and depth == 0 and token.text in (";", ",")):
                result += self._expand_batch(tokens[start:end])
                start = end
        return result

    def _expand_batch(self, tokens: Sequence[Token]) -> list[Token]:
        result = []
        spaced = False
        for piece in self.expand_macros(_pieces(tokens, in_program=True)):
            if piece.type != "CPP_WS":
                place = piece.original or piece.source
                result.append(Token(piece.value, place.file, place.line, place.column, spaced))
            spaced = piece.type == "CPP_WS"
        return result

    def expand_macros(self, tokens: list[_Piece], expanding_from: list[str] | None = None) -> Any:
        if expanding_from is None:
            # pcpp forgets the enclosing macros in an argument, and would expand `f(x) g(f(x))` for ever.
            expanding_from = self._active[-1] if self._active else []
        if len(self._active) > MAX_MACRO_DEPTH:
            raise self._place.error(f"macros are past the nesting limit of {MAX_MACRO_DEPTH}")
        self._charge(len(tokens))
        for piece in tokens:
            if piece.type == "CPP_ID":
                self._load(piece)
        self._active.append(expanding_from)
        expanded = super().expand_macros(tokens, expanding_from)
        self._active.pop()
        self._charge(len(expanded))
        return expanded

    def macro_expand_args(self, macro: Any, args: list[list[_Piece]]) -> Any:
        self._charge(len(macro.patch) * max(map(len, args), default=0) // 8)
        # An empty argument is the standard's placemarker, or `##` would take its neighbour for it.
        marked = [self.tokenstrip(arg) or [_Piece("other", "", self._place, None)] for arg in args]
        if macro.variadic and not args[-1] and macro.var_comma_patch:
            marked[-1] = []
        replacement = [piece for piece in super().macro_expand_args(macro, marked) if piece.value]
        if macro.str_patch or any(piece.type == "CPP_DPOUND" for piece in macro.value):
            for piece in replacement:  # `#` and `##` can double a token at each level
                check_length(piece.value, self._place)
        return replacement

    def collect_args(self, tokenlist: list[_Piece], ignore_errors: bool = False) -> Any:
        # Outside every macro no `)` can follow, and pcpp would leave the rest of the text unexpanded.
        return super().collect_args(tokenlist, ignore_errors and len(self._active) > 1)

    def on_error(self, file: Token, line: int, message: str) -> NoReturn:
        raise file.error(message[0].lower() + message[1:])

    def _charge(self, tokens: int) -> None:
        self._work += tokens + 1 if self._active else 0
        if self._work > MAX_EXPANSION:
            raise self._place.error(f"macro expansion is past the limit of {MAX_EXPANSION:,} tokens")

    def _load(self, use: _Piece) -> None:
        """Bring pcpp's definition of this name up to date."""
        name = use.value
        text = self._definitions.get(name)
        self.read_line_number |= name == "__LINE__"
        if text is not None and not self._active:
            self._place = use.source
        if text is None or name in ("__LINE__", "__COUNTER__"):
            self.macros.pop(name, None)
            self._loaded.pop(name, None)
        elif self._loaded.get(name) is not text:
            self._loaded[name] = text
            try:
                self.define(_pieces(tokenize(name + text, self._place), in_program=False)[1:])
            except IndexError:
                raise self._place.error(f"the definition of the macro {name} is malformed") from None
