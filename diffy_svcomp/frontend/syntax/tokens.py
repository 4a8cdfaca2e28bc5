"""C text as lines of preprocessing tokens, each with its physical place."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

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


MAX_NESTING = 256  # of brackets
MAX_TOKEN_LENGTH = 10_000
MAX_NUMBER_LENGTH = 200  # pycparser reads a number in quadratic time

OPENERS = {"(": ")", "[": "]", "{": "}"}
CLOSERS = frozenset(OPENERS.values())

_SPLICE = re.compile(r"\\[ \t]*\n")
# As in gcc, a quote that is never closed takes the rest of its line: that is no error in a skipped group.
_TOKEN = re.compile(
    r"""(?:[ \t\f\v]+|//[^\n]*|/\*.*?\*/)*+
    ( (?:u8|[uUL])?(?:"(?:[^"\\\n]|\\[^\n])*+"?|'(?:[^'\\\n]|\\[^\n])*+'?)
    | \.?[0-9](?:[eEpP][-+]|[\w.$])*+
    | [\w$]+
    | /\*|\.\.\.|<<=?|>>=?|->|\+\+|--|&&|\|\||\#\#|[-+*/%&|^<>=!]=|<:|:>|<%|%>|%:%:|%:
    | .|\Z )""",
    re.VERBOSE | re.DOTALL,
)
_DIGRAPHS = {"<:": "[", ":>": "]", "<%": "{", "%>": "}", "%:": "#", "%:%:": "##"}


def is_name(text: str) -> bool:
    """An identifier or a keyword."""
    return text.isidentifier() or ("$" in text and text.replace("$", "_").isidentifier())


def check_length(text: str, place: Token) -> None:
    limit = MAX_NUMBER_LENGTH if text[0] in ".0123456789" else MAX_TOKEN_LENGTH
    if len(text) > limit:
        raise place.error(f"a token is past the limit of {limit:,} characters")


def logical_lines(text: str, file: str, limit: int) -> Iterator[list[Token]]:
    """The lines after splicing, without comments; empty ones too. A line is cut after `limit` tokens."""
    pieces = _SPLICE.split(text)
    text = "".join(pieces)
    # Where each physical line starts in the spliced text: after a line feed, or where a splice was.
    starts = sorted([0, *accumulate(map(len, pieces[:-1])), *[found.end() for found in re.finditer("\n", text)]])
    line: list[Token] = []
    for found in _TOKEN.finditer(text):
        spelling = found[1]
        if spelling in ("\n", ""):
            yield line
            line = []
            continue
        offset = found.start(1)
        number = bisect_right(starts, offset)
        spaced = offset > found.start() or not line
        line.append(Token(_DIGRAPHS.get(spelling, spelling), file, number, offset - starts[number - 1] + 1, spaced))
        if spelling == "/*":
            raise line[-1].error("the comment is never closed")
        if len(line) > limit:
            yield line
            line = []


def tokenize(text: str, place: Token) -> list[Token]:
    """The tokens of a fragment that has no place of its own."""
    return [
        Token(token.text, place.file, place.line, place.column, token.spaced)
        for line in logical_lines(text, place.file, len(text))
        for token in line
    ]


def spell(tokens: Sequence[Token]) -> str:
    return "".join(" " * token.spaced + token.text for token in tokens).strip()


def closing(tokens: Sequence[Token], opening: int) -> int:
    """The index of the bracket that closes the one at this index."""
    depth = 0
    for index in range(opening, len(tokens)):
        text = tokens[index].text
        depth += (text in OPENERS) - (text in CLOSERS)
        if depth == 0:
            return index
    raise tokens[opening].error(f"syntax error: this '{tokens[opening].text}' is never closed")


def check_brackets(tokens: Sequence[Token]) -> None:
    opened: list[Token] = []
    for token in tokens:
        if token.text in OPENERS:
            opened.append(token)
            if len(opened) > MAX_NESTING:
                raise token.error(f"brackets are past the nesting limit of {MAX_NESTING}")
        elif token.text in CLOSERS:
            if not opened:
                raise token.error(f"syntax error: this '{token.text}' closes nothing")
            if OPENERS[(opener := opened.pop()).text] != token.text:
                raise token.error(
                    f"syntax error: '{token.text}' does not close the '{opener.text}' of line {opener.line}"
                )
    if opened:
        raise opened[-1].error(f"syntax error: this '{opened[-1].text}' is never closed")
