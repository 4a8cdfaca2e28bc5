"""Just enough knowledge of C text to check a waypoint's place and to insert code there."""

from __future__ import annotations

import re
from itertools import accumulate

_SKIPPED = r"""/\*.*?\*/|//[^\n]*|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|^[ \t]*\#[^\n]*"""
_NO_EXPRESSION = re.compile(
    r"(if|while|for|do|switch|return|static|const|unsigned|signed|char|short|int|long|float|double|struct)\b|[{};]"
)


class Rejected(Exception):
    """A validator need not confirm this witness."""


class Text:
    def __init__(self, source: str) -> None:
        self.source = source
        self._code = re.sub(_SKIPPED, lambda found: " " * len(found[0]), source, flags=re.DOTALL | re.MULTILINE)
        self._line_starts = [0, *accumulate(len(line) + 1 for line in source.split("\n"))]

    def offset(self, line: int, column: int) -> int:
        return self._line_starts[line - 1] + column - 1

    def word(self, offset: int) -> str:
        found = re.compile(r"[\w$]*").match(self._code, offset)
        return found[0] if found else ""

    def starts_statement(self, offset: int, *, in_block: bool) -> bool:
        before = self._code[:offset].rstrip()
        ends = (";", "{", "}") if in_block else (";", "{", "}", ")", ":", "else", "do")
        return before.endswith(ends) and not self._code[offset].isspace() and self._code[offset] != "}"

    def starts_full_expression(self, offset: int) -> bool:
        before = self._code[:offset].rstrip()
        is_condition = re.search(r"\b(if|while|for|switch)\s*\($", before[-80:])
        may_follow = is_condition or re.search(r"([;{}):,\[]|[^-+*/%&|^<>=!]=|\b(return|else|do))$", before[-80:])
        return bool(may_follow) and not _NO_EXPRESSION.match(self._code, offset) and not self._code[offset].isspace()

    def lines_of_expression(self, offset: int) -> range:
        end = self._code.index(";", offset)
        return range(self.source.count("\n", 0, offset) + 1, self.source.count("\n", 0, end) + 2)

    def call_ending_at(self, offset: int) -> tuple[int, int]:
        if self._code[offset] != ")":
            raise Rejected("a function_return is not at a closing parenthesis")
        opening, depth = offset, 1
        while depth:
            opening -= 1
            depth += {")": 1, "(": -1}.get(self._code[opening], 0)
        name = re.search(r"[\w$]+\s*$", self._code[max(0, opening - 200) : opening])
        if name is None:
            raise Rejected("a function_return is not at a call")
        return opening - len(name[0]), offset + 1

    def condition_of_loop(self, offset: int) -> tuple[int, int]:
        if self.word(offset) not in ("for", "while"):
            raise Rejected("a branching is not at the keyword of a loop")
        cuts, depth = [self._code.index("(", offset)], 0
        for index in range(cuts[0], len(self._code)):
            depth += {"(": 1, ")": -1}.get(self._code[index], 0)
            if depth == 0 or (depth == 1 and self._code[index] == ";"):
                cuts.append(index)
            if depth == 0:
                break
        start, end = cuts[1:3] if self.word(offset) == "for" else cuts
        return start + 1, end
