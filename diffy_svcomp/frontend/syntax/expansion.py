"""Macro expansion, by gcc's rules where ISO C leaves a choice.

A macro is disabled while its replacement is rescanned, and a name that is met meanwhile is never
expanded again. pcpp does not keep to that, and silently gives other tokens than a compiler does.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from itertools import count
from typing import NamedTuple

from diffy_svcomp.frontend.syntax.tokens import MAX_NESTING, Token, check_length, is_name, spell, tokenize

MAX_EXPANSION = 400_000  # tokens handled inside macros, in the whole program
MAX_MACRO_DEPTH = 200

_Pending = list[Token | str]  # to be read from the end; a str is the macro whose replacement ends there


class _Final(Token):
    """The name of a macro, met while that was disabled."""

    __slots__ = ()


class _Macro(NamedTuple):
    parameters: tuple[str, ...] | None  # None if it takes no parentheses
    variadic: str | None  # the parameter that takes the remaining arguments
    body: Sequence[Token]


class Expander:
    """`definitions` gives the text after each macro's name, and may change between calls of `expand`."""

    def __init__(self, definitions: Mapping[str, str]) -> None:
        self._definitions = definitions
        self._parsed: dict[str, _Macro] = {}  # by their text
        self._disabled: set[str] = set()
        self._counter = count()
        self._work = 0
        self.read_line_number = False

    def expand(self, tokens: Sequence[Token], depth: int = 0) -> list[Token]:
        """`depth` is the number of arguments that the tokens are inside."""
        result: list[Token] = []
        pending: _Pending = list(reversed(tokens))
        while self._peek(pending):
            token = self._take(pending)
            replacement = None
            if token.text in self._definitions and not isinstance(token, _Final):
                replacement = self._replacement(token, pending, depth)
            if replacement is None:
                result.append(token)
            elif replacement:
                self._disabled.add(token.text)
                pending += [token.text, *reversed(_spaced(replacement, token.spaced))]
            elif token.spaced and (following := self._peek(pending)):
                pending[-1] = following._replace(spaced=True)
        return result

    def _peek(self, pending: _Pending) -> Token | None:
        while pending:
            if not isinstance(last := pending[-1], str):
                return last
            self._disabled.remove(last)
            pending.pop()
        return None

    def _take(self, pending: _Pending) -> Token:
        """The token that `_peek` has just found."""
        token = pending.pop()
        assert not isinstance(token, str)
        return _Final(*token) if token.text in self._disabled else token

    def _replacement(self, use: Token, pending: _Pending, depth: int) -> list[Token] | None:
        """None if the macro needs arguments, and none follow."""
        if depth + len(self._disabled) > MAX_MACRO_DEPTH:
            raise use.error(f"macros are past the nesting limit of {MAX_MACRO_DEPTH}")
        text = self._definitions[use.text]
        if not text:  # one of the two that are computed
            self.read_line_number |= use.text == "__LINE__"
            return [use.respelt(str(use.line if use.text == "__LINE__" else next(self._counter)))]
        macro = self._parsed.get(text) or self._parsed.setdefault(text, _parse(text, use))
        arguments: dict[str, list[Token]] = {}
        if macro.parameters is not None:
            following = self._peek(pending)
            if following is None or following.text != "(":
                return None
            arguments = _bind(macro, self._arguments(macro, use, pending), use)
        expanded = cache(lambda parameter: self.expand(arguments.get(parameter, ()), depth + 1))
        return self._substitute(macro, use, arguments, expanded)

    def _arguments(self, macro: _Macro, use: Token, pending: _Pending) -> list[list[Token]]:
        pending.pop()
        arguments: list[list[Token]] = [[]]
        most = len(macro.parameters or ()) if macro.variadic else None
        depth = 0
        while self._peek(pending):
            token = self._take(pending)
            depth += (token.text == "(") - (token.text == ")")
            if depth < 0:
                self._charge(sum(map(len, arguments)), use)
                return arguments
            if depth > MAX_NESTING:
                raise token.error(f"brackets are past the nesting limit of {MAX_NESTING}")
            if token.text == "," and depth == 0 and len(arguments) != most:
                arguments.append([])
            else:
                arguments[-1].append(token)
        raise use.error(f"missing ')' after the arguments of the macro {use.text}")

    def _substitute(
        self, macro: _Macro, use: Token, arguments: Mapping[str, list[Token]], expanded: Callable[[str], list[Token]]
    ) -> list[Token]:
        """The body's own tokens take the place of the macro's name."""
        result: list[Token] = []
        start = 0  # in the result, of the operand that a `##` would extend
        texts = ["", *(token.text for token in macro.body), ""]
        for number, token in enumerate(macro.body):
            before, text, after = texts[number : number + 3]
            if text == "##" or (text == "#" and macro.parameters is not None):
                continue
            place = Token(text, use.file, use.line, use.column, token.spaced)
            if text not in (macro.parameters or ()):
                piece = [place]
            elif before == "#":
                piece = [_stringified(arguments.get(text, []), place._replace(spaced=macro.body[number - 1].spaced))]
                before = texts[number - 1]
            else:
                piece = _spaced(arguments.get(text, []) if "##" in (before, after) else expanded(text), token.spaced)
            self._charge(1 + len(piece), use)
            if before != "##":
                start = len(result)
            elif text == macro.variadic and texts[number - 1] == ",":  # GNU C's optional comma
                if text not in arguments:
                    result.pop()
            elif piece and start < len(result):
                piece = [_pasted(result.pop(), piece[0], use), *piece[1:]]
            result += piece
        return result

    def _charge(self, tokens: int, use: Token) -> None:
        self._work += tokens
        if self._work > MAX_EXPANSION:
            raise use.error(f"macro expansion is past the limit of {MAX_EXPANSION:,} tokens")


def _parse(text: str, use: Token) -> _Macro:
    malformed = use.error(f"the definition of the macro {use.text} is malformed")
    parameters, variadic = None, None
    if text.startswith("("):
        listed, closed, text = text[1:].partition(")")
        names = [name.strip() for name in listed.split(",")] if listed.strip() else []
        if names and names[-1].endswith("..."):
            variadic = names[-1] = names[-1].removesuffix("...").strip() or "__VA_ARGS__"
        if not closed or not all(map(is_name, names)) or len(set(names)) < len(names):
            raise malformed
        parameters = tuple(names)
    body = tokenize(text, use)
    texts = [token.text for token in body]
    stringified = {after for before, after in zip(texts, [*texts[1:], ""], strict=False) if before == "#"}
    if "##" in texts[:1] + texts[-1:] or (parameters is not None and not stringified.issubset(parameters)):
        raise malformed
    if "__VA_OPT__" in texts:
        raise use.error(f"the macro {use.text} uses __VA_OPT__, which is not supported; preprocess the program")
    return _Macro(parameters, variadic, body)


def _bind(macro: _Macro, arguments: list[list[Token]], use: Token) -> dict[str, list[Token]]:
    """The variadic parameter may be left without an argument, which differs from an empty one."""
    parameters = macro.parameters or ()
    needed = len(parameters) - bool(macro.variadic)
    if arguments == [[]] and not needed:
        return {}
    if not needed <= len(arguments) <= len(parameters):
        raise use.error(f"macro {use.text} requires {needed} arguments but was passed {len(arguments)}")
    return dict(zip(parameters, arguments, strict=False))


def _spaced(tokens: list[Token], spaced: bool) -> list[Token]:
    return [tokens[0]._replace(spaced=spaced), *tokens[1:]] if tokens and tokens[0].spaced != spaced else tokens


def _stringified(tokens: Sequence[Token], place: Token) -> Token:
    escaped = [t.respelt(re.sub(r'["\\]', r"\\\g<0>", t.text)) if t.text[-1] in "\"'" else t for t in tokens]
    text = f'"{spell(escaped)}"'
    check_length(text, place)  # `#` and `##` can double a token at each level
    return place.respelt(text)


def _pasted(left: Token, right: Token, use: Token) -> Token:
    check_length(left.text + right.text, use)
    tokens = tokenize(left.text + right.text, use)
    if len(tokens) != 1:
        raise use.error(f"pasting {left.text[:40]} and {right.text[:40]} does not give a token")
    return tokens[0]._replace(spaced=left.spaced)
