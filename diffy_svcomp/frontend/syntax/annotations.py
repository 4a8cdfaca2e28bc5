"""ACSL annotations, `/*@ ... */` and `//@ ...`: their text, their tokens and their place in the tree.

`Unit.annotations` lists those of a file and of the headers that it includes, in order, and is empty if
there are none. Those in a group that `#if` skips do not exist, and `/*@{*/` and `/*@}*/` are Doxygen's.
A declaration that an annotation stands in or before, or may name, is never dropped as unused.

Nothing is lexed or expanded until `Annotation.tokens` is called, so a malformed annotation troubles
only those who read it.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from enum import Enum, auto
from typing import NamedTuple

from pycparser import c_ast

from diffy_svcomp.frontend.syntax.expansion import Expander
from diffy_svcomp.frontend.syntax.tokens import COMPUTED, COMPUTED_CALL, Token
from diffy_svcomp.ir.program import Position

# Unlike in C, a number ends before `..`. An `@` is white space, and `/@ ... @/` is how ghost code nests annotations.
_TOKEN = r"""(?sx) (?:\s+|@(?!/)|\\[ \t]*\n|//(?!@)[^\n]*)*+
    ( (?:u8|[uUL])?(?:"(?:[^"\\\n]|\\.)*+"|'(?:[^'\\\n]|\\.)*+')
    | \.?[0-9](?:[eEpP][-+](?=[0-9])|\w|\.(?!\.))*+
    | \\?[\w$]+
    | <==>|<-->|==>|-->|\^\^|\.\.\.?|//@|/@|@/|<<=?|>>=?|->|\+\+|--|&&|\|\||\#\#|[-+*/%&|^<>=!]=
    | .|\Z )"""


class Comment(NamedTuple):
    """An annotation as the preprocessor met it."""

    text: str  # as written, from its `/*@` or `//@`
    start: Token  # which has its physical file, line and column
    macros: Mapping[str, str]  # as defined there

    def names(self) -> set[str]:
        """Every identifier that it may hold once it is expanded, unless `##` makes it."""
        names: set[str] = set()
        pending = [self.text]
        while pending:
            found = set(re.findall(r"[\w$]+", pending.pop())) - names
            names |= found
            pending += [self.macros[name] for name in found if name in self.macros]
        return names


class Standing(Enum):
    BEFORE = auto()
    """`node` starts at the next token: a statement, a FuncDef, or the first Decl or Typedef of a declaration."""
    AT_END = auto()
    """`node` is the Compound or FileAST that ends at the next token."""
    ELSEWHERE = auto()
    """Inside an expression, a declaration, a directive or a macro's arguments.

    `node` is the innermost statement or declaration around it, if there is one.
    """


class Annotation(NamedTuple):
    comment: Comment
    position: Position  # of its first character, with no function
    standing: Standing
    node: c_ast.Node | None

    def tokens(self) -> list[Token]:
        """Its content, with macros expanded. Raises InputError.

        `\\result`, `..`, `==>`, `<==>`, `-->`, `<-->` and `^^` are one token each. A token has its
        physical place, or that of the macro that it came from. `assert` is never a macro.
        """
        text, start, macros = self.comment
        content = text[3:-2] if text.startswith("/*") else text[3:]
        definitions = {
            name: body for name, body in macros.items() if name != "assert" and body not in (COMPUTED, COMPUTED_CALL)
        }
        expander = Expander(definitions, lambda use, _: [use], _fragment)
        return expander.expand(list(_lexed(content, start._replace(column=start.column + 3))))


def _lexed(text: str, start: Token) -> Iterator[Token]:
    line, line_start, done = start.line, 1 - start.column, 0
    for found in re.finditer(_TOKEN, text):
        offset = found.start(1)
        if breaks := text.count("\n", done, offset):
            line, line_start = line + breaks, text.rindex("\n", done, offset) + 1
        done = offset
        if found[1]:
            yield Token(found[1], start.file, line, offset - line_start + 1, offset > found.start())


def _fragment(text: str, place: Token) -> list[Token]:
    return [place._replace(text=token.text, spaced=token.spaced) for token in _lexed(text, place)]
