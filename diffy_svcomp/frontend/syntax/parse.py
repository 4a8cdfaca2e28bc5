"""From a C file to its syntax tree, with physical positions."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Collection, Iterator, Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from pycparser import c_ast

from diffy_svcomp.frontend.syntax.gnu import standardise
from diffy_svcomp.frontend.syntax.grammar import Span, TooDeep, parse_tokens
from diffy_svcomp.frontend.syntax.nodes import Place
from diffy_svcomp.frontend.syntax.preprocess import MAX_BYTES, Preprocessed, preprocess
from diffy_svcomp.frontend.syntax.tokens import Gap, Marker, Note, Pack, Stray, Token, check_brackets
from diffy_svcomp.frontend.syntax.unused import without_unused
from diffy_svcomp.ir.program import Position
from diffy_svcomp.reading import decode, read_bytes
from diffy_svcomp.recursion import deep_recursion, widen_stack

if TYPE_CHECKING:
    from diffy_svcomp.frontend.syntax.annotations import Annotation, Comment

_DEEP = 100  # brackets inside each other, from which the later stages may need more than the usual stack


class Unit:
    """A translation unit. What comes out of a macro's body has the position of the macro's use.

    - `ast` has pycparser's nodes, and those of `nodes`.
    - `unmodelled` lists what was removed although it may change any run.
    - `annotations` lists the ACSL annotations.
    - `source` holds the bytes that were parsed, for a witness's hash, and `included` the paths of the user's headers.
    """

    def __init__(self, file: str, source: bytes, preprocessed: Preprocessed) -> None:
        self.file, self.source, self.included = file, source, preprocessed.included
        self._tokens: list[Token] = []
        markers: list[tuple[int, Marker]] = []  # each with the index of the next token
        for token in preprocessed.tokens:
            if isinstance(token, Marker):
                markers.append((len(self._tokens), token))
            else:
                self._tokens.append(token)
        packing = [(index, int(marker.content)) for index, marker in markers if isinstance(marker, Pack)]
        self._parsed = parse_tokens(self._tokens, packing)
        self.ast = self._parsed.tree
        gaps = [*((marker.content, marker) for _, marker in markers if isinstance(marker, Gap)), *self._parsed.gaps]
        self.unmodelled = tuple((construct, self._position(token, "")) for construct, token in gaps)
        notes = [(index, marker) for index, marker in markers if isinstance(marker, Note)]
        self.annotations = tuple(self._placed(notes, preprocessed.comments)) if notes else ()

    def position(self, node: c_ast.Node, function: str = "") -> Position:
        """Of a declaration's name, a statement's keyword, or an expression's leftmost operand."""
        return self._position_at(_place(node)[0], function)

    def start(self, node: c_ast.Node, function: str = "") -> Position:
        """The first token of a statement, of a whole declaration, or of an expression with its parentheses."""
        return self._position_at(_place(node)[1], function)

    def end(self, statement: c_ast.Node, function: str = "") -> Position:
        """The last token of a statement or of any Compound."""
        return self._position_at(self._parsed.ends[statement], function)

    def closing_parenthesis(self, call: c_ast.FuncCall, function: str = "") -> Position:
        return self._position_at(self._parsed.closings[call], function)

    def is_discarded(self, expression: c_ast.Node) -> bool:
        """Whether its value is plainly not used."""
        return expression in self._discarded

    @cached_property
    def _discarded(self) -> set[c_ast.Node]:
        discarded: set[c_ast.Node] = set()
        pending = list(self._parsed.ends.keys() - {_value_of(block) for block in self._parsed.valued})
        while pending:
            discarded.add(node := pending.pop())
            match node:
                case c_ast.Cast(to_type=c_ast.Typename(type=c_ast.TypeDecl(type=c_ast.IdentifierType(names=["void"])))):
                    pending.append(node.expr)
                case c_ast.ExprList():
                    pending += node.exprs
                case c_ast.TernaryOp():
                    pending += [node.iftrue, node.iffalse]
                case c_ast.BinaryOp(op="&&" | "||"):
                    pending.append(node.right)
                case c_ast.For():
                    pending += [node.init, node.next]
        return discarded

    @cached_property
    def _spans(self) -> list[Span]:
        return sorted(self._parsed.spans, key=lambda span: (span.start, -span.stop))

    def _innermost(self, index: int) -> Span | None:
        number = bisect_right(self._spans, index, key=lambda span: span.start) - 1
        while number >= 0 and self._spans[number].stop <= index:
            number -= 1
        return self._spans[number] if number >= 0 else None

    def _placed(self, notes: Sequence[tuple[int, Note]], comments: Sequence[Comment]) -> Iterator[Annotation]:
        from diffy_svcomp.frontend.syntax.annotations import Annotation, Standing

        # A switch's body is there twice, and the one in the tree comes last.
        ending = {end: node for node, end in self._parsed.ends.items() if isinstance(node, c_ast.Compound)}
        ending[len(self._tokens)] = self.ast
        moved = {node.coord.index: node for node in ending.values() if node is not self.ast}
        for index, note in notes:
            number = bisect_left(self._spans, index, key=lambda span: span.start)
            following = next((span.node for span in self._spans[number : number + 1] if span.start == index), None)
            if isinstance(following, c_ast.Compound):
                following = moved.get(following.coord.index, following)
            if following is not None and not isinstance(note, Stray):
                standing, node = Standing.BEFORE, following
            elif index in ending and not isinstance(note, Stray):
                standing, node = Standing.AT_END, ending[index]
            else:
                span = self._innermost(index)
                standing, node = Standing.ELSEWHERE, span.node if span else None
            yield Annotation(comments[int(note.content)], self._position(note, ""), standing, node)

    def _position_at(self, index: int, function: str) -> Position:
        return self._position(self._tokens[index], function) if index >= 0 else Position(1, 1, function)

    def _position(self, token: Token, function: str) -> Position:
        return Position(token.line, token.column, function, "" if token.file == self.file else token.file)


def _value_of(block: c_ast.Compound) -> c_ast.Node | None:
    """Of a statement expression: its last statement that is not empty, without labels."""
    for node in reversed(block.block_items or ()):
        while isinstance(node, c_ast.Label):
            node = node.stmt
        if not isinstance(node, c_ast.EmptyStatement):
            return node
    return None


def _place(node: c_ast.Node) -> tuple[int, int]:
    """The token that names it, and its first. A node without a place of its own takes its first child's, or -1."""
    if isinstance(node.coord, Place):
        return node.coord.index, node.coord.first
    return next((place for child in node if (place := _place(child))[0] >= 0), (-1, -1))


def parse(
    path: Path,
    *,
    lp64: bool,
    include_dirs: Sequence[Path] = (),
    defines: Sequence[str] = (),
    roots: Collection[str] = (),
) -> Unit:
    """`defines` are NAME or NAME=VALUE, as for gcc's -D. `roots` are names that stay declared, also if unused."""
    return _parse(read_bytes(path, MAX_BYTES), str(path), lp64, include_dirs, defines, roots)


def parse_text(text: str, *, lp64: bool = False, file: str = "program.c", roots: Collection[str] = ()) -> Unit:
    return _parse(text.encode(), file, lp64, (), (), roots)


def _parse(
    source: bytes, file: str, lp64: bool, include_dirs: Sequence[Path], defines: Sequence[str], roots: Collection[str]
) -> Unit:
    with deep_recursion():
        found = preprocess(decode(source, file), file, lp64=lp64, include_dirs=include_dirs, defines=defines)
        if check_brackets(found.tokens) > _DEEP:
            widen_stack()
        names = set(roots).union(*[comment.names() for comment in found.comments])
        tokens = standardise(found.tokens)
        if any(token.text == "__ctype_b_loc" for token in tokens):
            from diffy_svcomp.frontend.syntax.glibc import with_class_tests

            tokens = with_class_tests(tokens)
        found = found._replace(tokens=without_unused(tokens, names))
        try:
            return Unit(file, source, found)
        except TooDeep:  # without brackets, as in a long chain of `else if`
            if not widen_stack():
                raise
        return Unit(file, source, found)
