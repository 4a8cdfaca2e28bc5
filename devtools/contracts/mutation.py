"""Changing one token, or dropping one precondition."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

_TOKEN = re.compile(
    r"""(?msx) ^\#[^\n]* | /\*(?!@).*?\*/ | //(?!@)[^\n]* | /\*@ | \*/ | '(?:[^'\\]|\\.)*' | "(?:[^"\\]|\\.)*"
    | \\?\w+ | <==> | ==> | -> | << | >> | \+\+ | -- | && | \|\| | [-+<>=!]=? """
)
_INSTEAD = {
    "<": ("<=", "!="), "<=": ("<", "=="), ">": (">=", "<"), ">=": (">", "=="), "==": ("!=", "<=", ">="),
    "!=": ("==", "<"), "+": ("-",), "-": ("+",), "+=": ("-=", "="), "-=": ("+=",), "&&": ("||",),
    "||": ("&&",), "++": ("--",), "==>": ("&&", "<==>"), "<==>": ("==>", "^^"),
    "\\forall": ("\\exists",), "\\exists": ("\\forall",), "\\old": ("",),
    "\\valid": ("\\valid_read",), "\\valid_read": ("\\valid",), "\\separated": ("!\\separated",),
    "Old": ("Here",), "Pre": ("Here",), "break": ("continue",), "continue": ("break",),
}  # fmt: skip


class Mutation(NamedTuple):
    start: int
    end: int
    replacement: str

    def applied(self, text: str) -> str:
        return text[: self.start] + self.replacement + text[self.end :]

    def described(self, text: str) -> str:
        line = text.count("\n", 0, self.start) + 1
        return f"line {line}: `{text[self.start : self.end]}` to `{self.replacement}`"


def mutations(text: str) -> Iterator[Mutation]:
    for token in _TOKEN.finditer(text):
        word = token[0]
        numbers = [str(int(word) + step) for step in (1, -1) if int(word) + step >= 0] if word.isdigit() else []
        yield from (Mutation(*token.span(), other) for other in (*_INSTEAD.get(word, ()), *numbers))
    # A quantifier has a semicolon of its own.
    for clause in re.finditer(r"(?<=requires)(?:\\(?:forall|exists|let)[^;]*;|[^;])*", text):
        yield Mutation(*clause.span(), " \\true")
