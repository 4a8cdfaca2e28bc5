"""C text as lines of preprocessing tokens, each with its physical place."""

from __future__ import annotations

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple, Self

from diffy_svcomp.errors import InputError


class Token(NamedTuple):
    text: str
    file: str
    line: int
    column: int
    spaced: bool = True  # white space or a comment precedes it

    def respelt(self, text: str) -> Token:
        return Token(text, self.file, self.line, self.column, self.spaced)

    def error(self, cause: str) -> InputError:
        return InputError(cause, self.file, self.line, self.column)


class Digraph(Token):
    """Its text is that of the token which it stands for. Only `spell` tells them apart."""

    __slots__ = ()


class Marker(Token):
    """No part of the C text, but something that has its place in it. Its text equals no real token's."""

    __slots__ = ()

    @classmethod
    def at(cls, place: Token, content: str) -> Self:
        return cls("\n" + content, place.file, place.line, place.column)

    @property
    def content(self) -> str:
        return self.text[1:]


class Gap(Marker):
    """Names what was removed although it may change any run."""

    __slots__ = ()


class Pack(Marker):
    """The greatest alignment that `#pragma pack` allows from here on, or 0."""

    __slots__ = ()


class Note(Marker):
    """An annotation: from the lexer its comment, and from the preprocessor its number."""

    __slots__ = ()


class Stray(Note):
    """One that stood in a directive or among a macro's arguments, so that it has no place in the C text."""

    __slots__ = ()


MAX_NESTING = 5_000  # of brackets
MAX_TOKEN_LENGTH = 100_000
MAX_NUMBER_LENGTH = 200  # pycparser reads a number in quadratic time

# In place of its text, the definition of a macro that the preprocessor computes, without and with an operand.
COMPUTED, COMPUTED_CALL = "", "\n"

OPENERS = {"(": ")", "[": "]", "{": "}"}
CLOSERS = frozenset(OPENERS.values())

_SPLICE = r"(\\[ \t]*\n)"
# As in gcc, a quote that is never closed takes the rest of its line: that is no error in a skipped group.
_TOKEN = re.compile(
    r"""(?:[ \t\f\v]+|//[^\n]*|/\*.*?\*/)*+
    ( (?:u8|[uUL])?(?:R"([^\s()\\]{0,16})\(.*?(?:\)\2"|\Z)|"(?:[^"\\\n]|\\[^\n])*+"?|'(?:[^'\\\n]|\\[^\n])*+'?)
    | \.?[0-9](?:[eEpP][-+]|[\w.$])*+
    | (?:[\w$]+|\\u[0-9a-fA-F]{4}|\\U000[0-9a-fA-F]{5})++
    | /\*|\.\.\.|<<=?|>>=?|->|\+\+|--|&&|\|\||\#\#|[-+*/%&|^<>=!]=|<:|:>|<%|%>|%:%:|%:
    | .|\Z )""",
    re.VERBOSE | re.DOTALL,
)
_COMMENT = r"(?s)//[^\n]*|/\*.*?\*/"
_UNIVERSAL_NAME = r"\\u.{4}|\\U.{8}"
_DIGRAPHS = {"<:": "[", ":>": "]", "<%": "{", "%>": "}", "%:": "#", "%:%:": "##"}
_AS_DIGRAPH = {meant: written for written, meant in _DIGRAPHS.items()}


def is_name(text: str) -> bool:
    """An identifier or a keyword."""
    return text.isidentifier() or ("$" in text and text.replace("$", "_").isidentifier())


def check_length(text: str, place: Token) -> None:
    limit = MAX_NUMBER_LENGTH if text[0] in ".0123456789" else MAX_TOKEN_LENGTH
    if len(text) > limit:
        raise place.error(f"a token is past the limit of {limit:,} characters")


def logical_lines(text: str, file: str, limit: int, *, notes: bool = False) -> Iterator[list[Token]]:
    """The lines after splicing, without comments; empty ones too. A line is cut after `limit` tokens.

    With `notes`, a comment that starts with `@` leaves a Note that holds it as it is written.
    The `#` of a directive has the place where the directive ends, from which `#line` counts.
    """
    written, pieces = text, re.split(_SPLICE, text) if "\\" in text else [text]  # every second is a splice
    text = "".join(pieces[::2])
    splices = list(accumulate(map(len, pieces[:-1:2])))
    removed = [0, *accumulate(map(len, pieces[1::2]))]
    # Where each physical line starts in the spliced text: after a line feed, or where a splice was.
    starts = sorted([0, *splices, *accumulate([len(line) + 1 for line in text.split("\n")[:-1]])])
    notes = notes and ("/*@" in text or "//@" in text)

    def token_at(offset: int, spelling: str, spaced: bool) -> Token:
        number = bisect_right(starts, offset)
        return Token(spelling, file, number, offset - starts[number - 1] + 1, spaced)

    def as_written(start: int, stop: int) -> str:
        return written[start + removed[bisect_right(splices, start)] : stop + removed[bisect_left(splices, stop)]]

    line: list[Token] = []
    for found in _TOKEN.finditer(text):
        spelling, offset = found[1], found.start(1)
        if notes and "@" in found[0]:
            for comment in re.compile(_COMMENT).finditer(text, found.start(), offset):
                if comment[0][2:3] == "@" and comment[0][3:4] not in ("{", "}"):  # those are Doxygen's
                    line.append(Note.at(token_at(comment.start(), "", True), as_written(*comment.span())))
        if spelling in ("\n", ""):
            if line and line[0].text == "#":
                line[0] = token_at(offset, "#", True)
            yield line
            line = []
            continue
        token = token_at(offset, spelling, offset > found.start() or not line)
        if spelling in _DIGRAPHS:
            token = Digraph(_DIGRAPHS[spelling], *token[1:])
        elif spelling == "/*":
            raise token.error("the comment is never closed")
        if found[2] is not None:
            token = _cooked(token, as_written(offset, found.end()), found[2])
        elif "\\" in spelling and spelling[0] not in ".0123456789" and '"' not in spelling and "'" not in spelling:
            token = token.respelt(re.sub(_UNIVERSAL_NAME, _universal, spelling))
        line.append(token)
        if len(line) > limit:
            yield line
            line = []


def _universal(name: re.Match[str]) -> str:
    code = int(name[0][2:], 16)
    return chr(code) if code >= 0xA0 else name[0]


def _cooked(token: Token, raw: str, delimiter: str) -> Token:
    """A raw string literal as an ordinary one."""
    prefix, _, rest = raw.partition(f'R"{delimiter}(')
    if not rest.endswith(f'){delimiter}"'):
        raise token.error("the raw string literal is never closed")
    body = rest[: -len(delimiter) - 2].replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n")
    return token.respelt(f'{prefix}"{body}"')


def tokenize(text: str, place: Token) -> list[Token]:
    """The tokens of a fragment that has no place of its own."""
    return [
        type(token)(token.text, place.file, place.line, place.column, token.spaced)
        for line in logical_lines(text, place.file, len(text))
        for token in line
    ]


def spell(tokens: Sequence[Token]) -> str:
    texts = (" " * t.spaced + (_AS_DIGRAPH[t.text] if isinstance(t, Digraph) else t.text) for t in tokens)
    return "".join(texts).strip()


def closing(tokens: Sequence[Token], opening: int) -> int:
    """The index of the bracket that closes the one at this index."""
    depth = 0
    for index in range(opening, len(tokens)):
        text = tokens[index].text
        depth += (text in OPENERS) - (text in CLOSERS)
        if depth == 0:
            return index
    raise tokens[opening].error(f"syntax error: this '{tokens[opening].text}' is never closed")


def check_brackets(tokens: Sequence[Token]) -> int:
    """Returns how deeply they nest."""
    opened: list[Token] = []
    deepest = 0
    for token in tokens:
        if token.text in OPENERS:
            opened.append(token)
            deepest = max(deepest, len(opened))
            if deepest > MAX_NESTING:
                raise token.error(f"brackets are past the nesting limit of {MAX_NESTING:,}")
        elif token.text in CLOSERS:
            if not opened:
                raise token.error(f"syntax error: this '{token.text}' closes nothing")
            if OPENERS[(opener := opened.pop()).text] != token.text:
                raise token.error(
                    f"syntax error: '{token.text}' does not close the '{opener.text}' of line {opener.line}"
                )
    if opened:
        raise opened[-1].error(f"syntax error: this '{opened[-1].text}' is never closed")
    return deepest
