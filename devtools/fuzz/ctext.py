"""C as a list of tokens. It shares nothing with the front end, which is under test."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

_TOKEN = re.compile(
    r"""/\*.*?\*/ | //[^\n]* | L?"(?:\\.|[^"\\])*" | L?'(?:\\.|[^'\\])*' | \.?\d(?:[eEpP][+-]|[\w.])* | [\w$]+
        | \.\.\. | <<=? | >>=? | -> | \+\+ | -- | && | \|\| | [-+*/%&|^<>=!]= | \S""",
    re.VERBOSE | re.DOTALL,
)
_KEYWORD = re.compile(
    r"""auto|break|case|char|const|continue|default|do|double|else|enum|extern|float|for|goto|if|inline|int|long
        |register|restrict|return|short|signed|sizeof|static|struct|switch|typedef|union|unsigned|void|volatile|while
        |asm|typeof|__auto_type|_Generic|_Bool|_Complex|_Noreturn|_Align(as|of)|_Float\d+x?|__int128|__float128|__builtin_\w+|__\w+__
        |__(asm|const|inline|restrict|signed|volatile|attribute|thread)""",
    re.VERBOSE,
)
_NESTING = {"(": 1, "[": 1, "{": 1, ")": -1, "]": -1, "}": -1}

Tokens = Sequence[str]


class Function(NamedTuple):
    name: str
    body: range  # of tokens, with the braces


def tokenise(text: str) -> list[str]:
    """For text without directives."""
    return [token for token in _TOKEN.findall(text) if not token.startswith(("/*", "//"))]


def join(tokens: Tokens) -> str:
    """One statement a line."""
    parts, parentheses = [], 0
    for token in tokens:
        parentheses += (token == "(") - (token == ")")
        parts.append(token + ("\n" if token in ("{", "}", ";") and not parentheses else " "))
    return "".join(parts)


def is_name(token: str) -> bool:
    return token.isidentifier() and not _KEYWORD.fullmatch(token)


def closing(tokens: Tokens, start: int) -> int:
    """The place of the bracket that matches the one at `start`."""
    depth = 0
    for place in range(start, len(tokens)):
        depth += _NESTING.get(tokens[place], 0)
        if not depth:
            return place
    raise ValueError("unbalanced brackets")


def next_semicolon(tokens: Tokens, place: int) -> int:
    while tokens[place] != ";":
        place = closing(tokens, place) + 1 if tokens[place] in ("(", "[", "{") else place + 1
    return place


def statement_end(tokens: Tokens, start: int) -> int:
    """The place after the statement that begins at `start`."""
    first = tokens[start]
    if first == "{":
        return closing(tokens, start) + 1
    if first in ("if", "for", "while", "switch"):
        end = statement_end(tokens, closing(tokens, start + 1) + 1)
        return statement_end(tokens, end + 1) if first == "if" and tokens[end] == "else" else end
    if first == "do":
        return next_semicolon(tokens, statement_end(tokens, start + 1)) + 1
    if tokens[start + 1] == ":":
        return statement_end(tokens, start + 2)
    return next_semicolon(tokens, start) + 1


def functions(tokens: Tokens) -> Iterator[Function]:
    """Those that are defined."""
    place = 0
    while place < len(tokens):
        end = closing(tokens, place) if tokens[place] in ("(", "{") else place
        if tokens[place] == "(" and is_name(tokens[place - 1]) and tokens[end + 1] == "{":
            start, end = end + 1, closing(tokens, end + 1)
            yield Function(tokens[place - 1], range(start, end + 1))
        place = end + 1


def renamed(tokens: Tokens, new_name: Callable[[str], str]) -> list[str]:
    """With every identifier changed, but for those that occur only inside attributes."""
    names, attribute_end = {}, -1
    for place, token in enumerate(tokens):
        if token.startswith("__attribute"):
            attribute_end = closing(tokens, place + 1)
        if place > attribute_end and token not in names and is_name(token):
            names[token] = new_name(token)
    # An attribute's own name may be a function's too, as `malloc` is.
    return [
        token if place > 2 and tokens[place - 3].startswith("__attribute") else names.get(token, token)
        for place, token in enumerate(tokens)
    ]
