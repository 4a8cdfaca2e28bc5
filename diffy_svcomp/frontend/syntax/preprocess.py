"""Directives: conditional groups, includes, definitions and pragmas.

`#line` and line markers are ignored, because every position that we report is physical.
"""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from diffy_svcomp.errors import InputError
from diffy_svcomp.frontend.syntax import headers
from diffy_svcomp.frontend.syntax.expansion import Expander
from diffy_svcomp.frontend.syntax.gnu import pragma, unsupported
from diffy_svcomp.frontend.syntax.tokens import Token, is_name, logical_lines, spell, tokenize
from diffy_svcomp.reading import decode, read_bytes

MAX_BYTES = 8_000_000  # of the program with all that it includes
MAX_TOKENS = 400_000  # likewise; a line counts as one more
MAX_INCLUDES = 2_000
MAX_INCLUDE_DEPTH = 64

_OPENING = ("if", "ifdef", "ifndef")
_CONTINUING = ("elif", "elifdef", "elifndef", "else", "endif")


@dataclass(slots=True)
class _Conditional:
    opening: Token
    decided: bool  # no later group can be taken
    active: bool = False
    after_else: bool = False


class Preprocessor:
    """The state of one translation unit."""

    def __init__(self, *, lp64: bool, include_dirs: Sequence[Path], defines: Sequence[str]) -> None:
        self._lp64 = lp64
        self._include_dirs = include_dirs
        # Text until it is used, so that the many predefined macros cost nothing.
        self._macros: dict[str, str] = headers.predefined(lp64)
        self._expander = Expander(self._macros)
        self._output: list[Token] = []
        self._once: set[str] = set()
        self._bytes = self._tokens = self._includes = 0
        self._renumbered = self._includes_library = False
        for define in defines:
            name, equals, value = define.partition("=")
            place = Token("define", f"-D{define}", 0, 0)
            self._define(place, tokenize(f"{name} {value if equals else 1}", place))

    def run(self, text: str, file: str) -> list[Token]:
        if file.endswith(".i"):
            self._macros.clear()  # they have been expanded once already
        self._read(text, file, depth=0)
        return self._output

    def _read(self, text: str, file: str, depth: int) -> None:
        conditionals: list[_Conditional] = []
        pending: list[Token] = []
        self._count(text.count("\n"), file)
        for line in logical_lines(text, file, MAX_TOKENS):
            self._count(len(line), file)
            active = not conditionals or conditionals[-1].active
            if not line or line[0].text != "#":
                pending += line if active else ()
            elif len(line) > 1 and line[1].text in _OPENING + _CONTINUING:  # it may stand among a macro's arguments
                self._conditional(line[1], line[2:], conditionals, active)
            elif len(line) > 1 and active:
                self._output += self._expand(pending)
                pending = []
                self._directive(line[1], line[2:], depth)
        if conditionals:
            raise conditionals[-1].opening.error(f"#{conditionals[-1].opening.text} has no #endif")
        self._output += self._expand(pending)

    def _count(self, tokens: int, file: str) -> None:
        self._tokens += tokens
        if self._tokens > MAX_TOKENS:
            raise InputError(f"the program is past the size limit of {MAX_TOKENS:,} tokens", file)

    def _expand(self, tokens: list[Token]) -> list[Token]:
        if self._macros.keys().isdisjoint([token.text for token in tokens]):
            return tokens
        expanded = self._expander.expand(tokens)
        if self._renumbered and self._expander.read_line_number:
            self._output.append(unsupported("__LINE__ after #line", tokens[0]))
        return expanded

    def _conditional(self, name: Token, operands: list[Token], stack: list[_Conditional], active: bool) -> None:
        if name.text in _OPENING:
            stack.append(_Conditional(name, decided=not active))
        elif not stack:
            raise name.error(f"#{name.text} has no #if")
        elif name.text == "endif":
            stack.pop()
            return
        group = stack[-1]
        if group.after_else:
            raise name.error(f"#{name.text} after #else")
        group.after_else = name.text == "else"
        group.active = not group.decided and (group.after_else or self._holds(name, operands))
        group.decided |= group.active

    def _holds(self, name: Token, operands: list[Token]) -> bool:
        if name.text.endswith("def"):
            self._note_omitted(operands[:1])
            return (_macro_name(name, operands) in self._macros) != name.text.endswith("ndef")
        from diffy_svcomp.frontend.syntax.conditions import holds, resolve_defined

        expanded = self._expand(resolve_defined(operands, self._macros))
        self._note_omitted(operands + expanded)
        return holds(name, expanded)

    def _note_omitted(self, tested: list[Token]) -> None:
        """A compiler would take another group if it has a macro that we lack."""
        for token in tested:
            undefined = token.text not in self._macros and not headers.is_standard(token.file)
            if undefined and token.text in headers.omitted(library=self._includes_library):
                self._output.append(unsupported(f"test of the system's macro {token.text}", token))
                return

    def _directive(self, name: Token, operands: list[Token], depth: int) -> None:
        match name.text:
            case "define":
                self._define(name, operands)
            case "undef":
                self._macros.pop(_macro_name(name, operands), None)
            case "include":
                self._include(name, operands, depth + 1)
            case "pragma" if spell(operands) == "once":
                self._once.add(os.path.realpath(name.file))
            case "pragma":
                self._output += pragma(spell(operands), name)
            case "error":
                raise name.error(f"#error {spell(operands)}")
            case text if text == "line" or text.isdigit():
                self._renumbered = True
            case "warning" | "ident":
                pass
            case text:
                raise name.error(f"unknown directive #{text}")

    def _define(self, directive: Token, operands: list[Token]) -> None:
        name = _macro_name(directive, operands)
        has_parameters = len(operands) > 1 and operands[1].text == "(" and not operands[1].spaced
        self._macros[name] = ("" if has_parameters else " ") + spell(operands[1:])

    def _include(self, directive: Token, operands: list[Token], depth: int) -> None:
        if operands and is_name(operands[0].text):
            operands = self._expand(operands)
        written = spell(operands)
        if len(written) < 3 or written[0] + written[-1] not in ('""', "<>"):
            raise directive.error('#include needs "FILE" or <FILE>')
        self._includes += 1
        if depth > MAX_INCLUDE_DEPTH:
            raise directive.error(f"includes are past the nesting limit of {MAX_INCLUDE_DEPTH}")
        if self._includes > MAX_INCLUDES:
            raise directive.error(f"the program is past the limit of {MAX_INCLUDES:,} includes")
        name = written[1:-1]
        beside = [Path(directive.file).parent] if written[0] == '"' else []
        folders = [] if headers.is_standard(directive.file) else [*beside, *self._include_dirs]
        path = next((folder / name for folder in folders if os.path.isfile(folder / name)), None)
        if path is None:
            self._include_standard(directive, name, depth)
        elif os.path.realpath(path) not in self._once:
            data = read_bytes(path, MAX_BYTES)
            self._bytes += len(data)
            if self._bytes > MAX_BYTES:
                raise directive.error(f"the included files are past the size limit of {MAX_BYTES:,} bytes")
            self._read(decode(data, str(path)), str(path), depth)

    def _include_standard(self, directive: Token, name: str, depth: int) -> None:
        file = f"<{name}>"
        if file in self._once:
            return
        text = headers.standard(name, self._lp64)
        if text is None:
            raise directive.error(f"header {name} not found; name its folder with -I, or preprocess the program")
        self._includes_library = True
        if name != "assert.h":  # which looks at NDEBUG each time
            self._once.add(file)
        self._read(text, file, depth)


def _macro_name(directive: Token, operands: list[Token]) -> str:
    if not operands or not is_name(operands[0].text):
        raise directive.error(f"#{directive.text} needs a macro's name")
    return operands[0].text
