"""From a C file to its syntax tree, with physical positions."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Sequence
from pathlib import Path

from pycparser import c_ast

from diffy_svcomp.frontend.syntax.gnu import marked, standardise
from diffy_svcomp.frontend.syntax.grammar import Place, parse_tokens
from diffy_svcomp.frontend.syntax.preprocess import MAX_BYTES, Preprocessor
from diffy_svcomp.frontend.syntax.tokens import Token, check_brackets
from diffy_svcomp.frontend.syntax.unused import without_unused
from diffy_svcomp.ir.program import Position
from diffy_svcomp.reading import decode, read_bytes
from diffy_svcomp.recursion import deep_recursion


class Unit:
    """A translation unit. What comes out of a macro's body has the position of the macro's use.

    `unsupported` lists what was removed although it may change the program's meaning. `source`
    holds the bytes that were parsed, for a witness's hash.
    """

    def __init__(self, file: str, source: bytes, tokens: Sequence[Token]) -> None:
        self.file, self.source = file, source
        self._tokens = [token for token in tokens if not marked(token)]
        self.unsupported: tuple[tuple[str, Position], ...] = tuple(
            (construct, self._position(token, "")) for token in tokens if (construct := marked(token))
        )
        self.ast, spans = parse_tokens(self._tokens)
        self._spans = sorted(spans, key=lambda span: (span[0], -span[1]))

    def position(self, node: c_ast.Node, function: str = "") -> Position:
        return self._position_at(_token_index(node), function)

    def statement_start(self, node: c_ast.Node, function: str = "") -> Position:
        """The start of the innermost statement or declaration that is or holds the node."""
        index = _token_index(node)
        number = bisect_right(self._spans, index, key=lambda span: span[0]) - 1
        while number >= 0 and self._spans[number][1] <= index:
            number -= 1
        return self._position_at(self._spans[number][0] if number >= 0 else index, function)

    def closing_parenthesis(self, call: c_ast.FuncCall, function: str = "") -> Position:
        if call.args is not None:
            return self.position(call.args, function)
        index = _token_index(call)
        while (self._tokens[index - 1].text, self._tokens[index].text) != ("(", ")"):
            index += 1
        return self._position_at(index, function)

    def precedes(self, first: c_ast.Node, second: c_ast.Node) -> bool:
        return _token_index(first) < _token_index(second)

    def _position_at(self, index: int, function: str) -> Position:
        return self._position(self._tokens[index], function) if index >= 0 else Position(1, 1, function)

    def _position(self, token: Token, function: str) -> Position:
        return Position(token.line, token.column, function, "" if token.file == self.file else token.file)


def _token_index(node: c_ast.Node) -> int:
    """A node without a place of its own takes its first child's; -1 if there is none."""
    if isinstance(node.coord, Place):
        return node.coord.index
    return next((index for child in node if (index := _token_index(child)) >= 0), -1)


def parse(path: Path, *, lp64: bool, include_dirs: Sequence[Path] = (), defines: Sequence[str] = ()) -> Unit:
    """`defines` are NAME or NAME=VALUE, as for gcc's -D."""
    preprocessor = Preprocessor(lp64=lp64, include_dirs=include_dirs, defines=defines)
    return _parse(read_bytes(path, MAX_BYTES), str(path), preprocessor)


def parse_text(text: str, *, lp64: bool = False) -> Unit:
    return _parse(text.encode(), "program.c", Preprocessor(lp64=lp64, include_dirs=(), defines=()))


def _parse(source: bytes, file: str, preprocessor: Preprocessor) -> Unit:
    with deep_recursion():
        tokens = preprocessor.run(decode(source, file), file)
        check_brackets(tokens)
        return Unit(file, source, without_unused(standardise(tokens)))
