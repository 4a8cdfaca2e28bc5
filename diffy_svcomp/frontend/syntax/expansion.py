"""Macro expansion, by gcc's rules where ISO C leaves a choice.

A macro is disabled while its replacement is rescanned, and a name that is met meanwhile is never
expanded again. pcpp does not keep to that, and silently gives other tokens than a compiler does.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from enum import Enum, auto
from typing import NamedTuple

from diffy_svcomp.frontend.syntax.tokens import (
    COMPUTED,
    COMPUTED_CALL,
    Digraph,
    Marker,
    Note,
    Stray,
    Token,
    check_length,
    is_name,
    spell,
    tokenize,
)

MAX_EXPANSION = 1_000_000  # tokens handled inside macros, in the whole program
MAX_MACRO_DEPTH = 1_000

Lexer = Callable[[str, Token], list[Token]]


class _Final(Token):
    """The name of a macro, met while that was disabled."""

    __slots__ = ()


class _Optional(NamedTuple):
    """`__VA_OPT__(body)`."""

    text: str
    spaced: bool
    body: Sequence[Token]


class _Macro(NamedTuple):
    parameters: tuple[str, ...] | None  # None if it takes no parentheses
    variadic: str | None  # the parameter that takes the remaining arguments
    body: Sequence[Token | _Optional]


class _Call(NamedTuple):
    macro: _Macro
    use: Token
    arguments: Mapping[str, list[Token]]
    expanded: dict[str, list[Token]]  # those that were needed so far
    depth: int


class _Reach(Enum):
    """How far to look for the next token."""

    LINE = auto()
    DIRECTIVE = auto()
    END = auto()


class _Input:
    """The tokens that are still to be read."""

    def __init__(self, tokens: Sequence[Token], lines: Iterable[list[Token]], disabled: set[str]) -> None:
        # To be read from the end; a str is the macro whose replacement ends there.
        self.pending: list[Token | str] = list(reversed(tokens))
        self.markers: list[Token] = []  # that were passed
        self._lines, self._disabled = iter(lines), disabled

    def peek(self, reach: _Reach) -> Token | None:
        pending = self.pending
        while True:
            while pending:
                last = pending[-1]
                if isinstance(last, str):
                    self._disabled.remove(last)
                elif isinstance(last, Marker):
                    self.markers.append(last)
                else:
                    return last
                pending.pop()
            line = None if reach is _Reach.LINE else next(self._lines, None)
            if line is None or (not line and reach is _Reach.DIRECTIVE):
                return None
            pending += reversed(line)

    def take(self) -> Token:
        """The token that `peek` has just found."""
        token = self.pending.pop()
        assert not isinstance(token, str)
        return _Final(*token) if token.text in self._disabled else token


class Expander:
    """`definitions` gives the text after each macro's name, and may change whenever another line is read.

    `compute` gives the replacement of a computed macro from its use and its operand.
    """

    def __init__(
        self,
        definitions: Mapping[str, str],
        compute: Callable[[Token, list[Token]], list[Token]],
        lexer: Lexer = tokenize,
    ) -> None:
        self._definitions, self._compute, self._lexer = definitions, compute, lexer
        self._parsed: dict[str, _Macro] = {}  # by their text
        self._disabled: set[str] = set()
        self._work = 0

    def expand(self, tokens: Sequence[Token], lines: Iterable[list[Token]] = ()) -> list[Token]:
        """A macro's arguments may go on in the further lines, where an empty one stands before each directive."""
        return self._expand(_Input(tokens, lines, self._disabled), 0)

    def expand_condition(self, tokens: Sequence[Token]) -> list[Token]:
        """The operands of `defined` stay as they are."""
        return self._expand(_Input(tokens, (), self._disabled), 0, in_condition=True)

    def _expand(self, source: _Input, depth: int, *, in_condition: bool = False) -> list[Token]:
        """`depth` is the number of arguments that the tokens are inside."""
        result: list[Token] = []
        while True:
            found = source.peek(_Reach.LINE)
            if source.markers:
                result += source.markers
                source.markers.clear()
            if found is None:
                return result
            token = source.take()
            replacement = None
            may_expand = token.text in self._definitions and not isinstance(token, _Final)
            if may_expand and not (in_condition and _follows_defined(result)):
                replacement = self._replacement(token, source, depth)
            if replacement is None:
                result.append(token)
            elif replacement:
                self._disabled.add(token.text)
                source.pending += [token.text, *reversed(_spaced(replacement, token.spaced))]
            elif token.spaced and (following := source.peek(_Reach.LINE)):
                source.pending[-1] = following._replace(spaced=True)

    def _replacement(self, use: Token, source: _Input, depth: int) -> list[Token] | None:
        """None if the macro needs arguments, and none follow."""
        if depth + len(self._disabled) > MAX_MACRO_DEPTH:
            raise use.error(f"macros are past the nesting limit of {MAX_MACRO_DEPTH:,}")
        text = self._definitions[use.text]
        if text == COMPUTED:
            return self._compute(use, [])
        if depth and use.text == "_Pragma":  # it acts where the argument ends up
            return None
        macro = _WITH_OPERAND if text == COMPUTED_CALL else self._parsed.get(text)
        macro = macro or self._parsed.setdefault(text, _parse(text, use, self._lexer))
        arguments: dict[str, list[Token]] = {}
        if macro.parameters is not None:
            following = source.peek(_Reach.DIRECTIVE)
            if following is None or following.text != "(":
                return None
            arguments = _bind(macro, self._arguments(macro, use, source), use)
            source.markers[:] = [Stray(*each) if isinstance(each, Note) else each for each in source.markers]
        call = _Call(macro, use, arguments, {}, depth)
        if text != COMPUTED_CALL:
            return self._substitute(macro.body, call)
        operand = arguments.get("operand", [])
        is_header = bool(operand) and operand[0].text == "<"
        return self._compute(use, operand if is_header else self._expanded("operand", call))

    def _arguments(self, macro: _Macro, use: Token, source: _Input) -> list[list[Token]]:
        source.take()
        arguments: list[list[Token]] = [[]]
        most = len(macro.parameters or ()) if macro.variadic else None
        depth = 0
        while source.peek(_Reach.END):
            token = source.take()
            depth += (token.text == "(") - (token.text == ")")
            if depth < 0:
                self._charge(sum(map(len, arguments)), use)
                return arguments
            if token.text == "," and depth == 0 and len(arguments) != most:
                arguments.append([])
            else:
                arguments[-1].append(token)
        raise use.error(f"missing ')' after the arguments of the macro {use.text}")

    def _expanded(self, parameter: str, call: _Call) -> list[Token]:
        if parameter not in call.expanded:
            source = _Input(call.arguments.get(parameter, ()), (), self._disabled)
            call.expanded[parameter] = self._expand(source, call.depth + 1)
        return call.expanded[parameter]

    def _substitute(self, body: Sequence[Token | _Optional], call: _Call, *, padded: bool = False) -> list[Token]:
        """The body's own tokens take the place of the macro's name.

        An operand of `##` without tokens is a token without text, and `padded` keeps those.
        """
        macro, use, arguments, _, _ = call
        result: list[Token] = []
        texts = ["", *[part.text for part in body], ""]
        for number, part in enumerate(body):
            before, text, after = texts[number : number + 3]
            if text == "##" or (text == "#" and macro.parameters is not None):
                continue
            place = (Digraph if isinstance(part, Digraph) else Token)(text, use.file, use.line, use.column, part.spaced)
            is_quoted = before == "#" and macro.parameters is not None
            if isinstance(part, _Optional):
                is_present = self._expanded(macro.variadic or "", call)
                piece = self._substitute(part.body, call, padded=not is_quoted) if is_present else []
            elif text not in (macro.parameters or ()):
                piece = [place]
            else:
                piece = arguments.get(text, []) if is_quoted or "##" in (before, after) else self._expanded(text, call)
            if is_quoted:
                piece = [_stringified(piece, place._replace(spaced=body[number - 1].spaced))]
                before = texts[number - 1]
            else:
                piece = _spaced(piece, part.spaced) or [place.respelt("")]
            self._charge(1 + len(piece), use)
            if before == "##" and text == macro.variadic and texts[number - 1] == ",":  # GNU C's optional comma
                if text not in arguments:
                    result.pop()
            elif before == "##":
                piece = [self._pasted(result.pop(), piece[0], use), *piece[1:]]
            result += piece
        return result if padded else _without_empty(result)

    def _pasted(self, left: Token, right: Token, use: Token) -> Token:
        if not left.text or not right.text:
            return (right if right.text else left)._replace(spaced=left.spaced)
        check_length(left.text + right.text, use)
        tokens = self._lexer(left.text + right.text, use)
        if len(tokens) != 1:
            raise use.error(f"pasting {left.text[:40]} and {right.text[:40]} does not give a token")
        return tokens[0]._replace(spaced=left.spaced)

    def _charge(self, tokens: int, use: Token) -> None:
        self._work += tokens
        if self._work > MAX_EXPANSION:
            raise use.error(f"macro expansion is past the limit of {MAX_EXPANSION:,} tokens")


_WITH_OPERAND = _Macro(("operand",), "operand", ())


def _follows_defined(tokens: Sequence[Token]) -> bool:
    last = [token.text for token in tokens[-2:]]
    return last[-1:] == ["defined"] or last == ["defined", "("]


def _without_empty(tokens: list[Token]) -> list[Token]:
    result = []
    spaced = False
    for token in tokens:
        if token.text:
            result.append(token._replace(spaced=True) if spaced else token)
        spaced = not token.text and (spaced or token.spaced)
    return result


def _parse(text: str, use: Token, lexer: Lexer) -> _Macro:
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
    tokens = lexer(text, use)
    body = _with_optionals(tokens) if variadic else tokens
    if body is None:
        raise malformed
    for parts in (body, *(part.body for part in body if isinstance(part, _Optional))):
        texts = [part.text for part in parts]
        quoted = {after for before, after in zip(texts, [*texts[1:], ""], strict=False) if before == "#"}
        allowed = quoted if parameters is None else {*parameters, *["__VA_OPT__"] * bool(variadic)}
        if "##" in texts[:1] + texts[-1:] or not quoted <= allowed:
            raise malformed
    return _Macro(parameters, variadic, body)


def _with_optionals(tokens: Sequence[Token]) -> Sequence[Token | _Optional] | None:
    """None if a `__VA_OPT__` is malformed."""
    parts: list[Token | _Optional] = []
    rest = iter(tokens)
    for token in rest:
        if token.text != "__VA_OPT__":
            parts.append(token)
            continue
        group, depth = [], 0
        for inner in rest:
            group.append(inner)
            depth += (inner.text == "(") - (inner.text == ")")
            if depth <= 0 or inner.text == "__VA_OPT__":
                break
        if depth or len(group) < 2:
            return None
        parts.append(_Optional(token.text, token.spaced, group[1:-1]))
    return parts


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
