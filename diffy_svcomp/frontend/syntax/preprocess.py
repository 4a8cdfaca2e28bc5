"""Directives: conditional groups, includes, definitions and pragmas.

`#line` and line markers change only `__LINE__` and `__FILE__`, because every position that we report is physical.

Our own headers serve until the program needs more than they have. It is then read again with the
system's, if there is a compiler.
"""

from __future__ import annotations

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from diffy_svcomp.errors import InputError
from diffy_svcomp.frontend.syntax import headers
from diffy_svcomp.frontend.syntax.groups import CONDITIONALS, Groups
from diffy_svcomp.frontend.syntax.includes import Header, SearchPath, system_folders
from diffy_svcomp.frontend.syntax.tokens import (
    COMPUTED,
    COMPUTED_CALL,
    Gap,
    Marker,
    Note,
    Stray,
    Token,
    is_name,
    logical_lines,
    spell,
    tokenize,
)
from diffy_svcomp.reading import decode, read_bytes

if TYPE_CHECKING:
    from diffy_svcomp.frontend.syntax.annotations import Comment
    from diffy_svcomp.frontend.syntax.expansion import Expander
    from diffy_svcomp.frontend.syntax.pragmas import Pragmas

MAX_BYTES = 8_000_000  # of the program with all that it includes, apart from the system's headers
MAX_TOKENS = 400_000  # likewise; a line counts as one more
MAX_INCLUDES = 10_000
MAX_INCLUDE_DEPTH = 200

# A verdict must not depend on the file's name or the clock.
_MAIN_FILE = '"program.c"'
_BUILT_IN = {
    "__BASE_FILE__": f" {_MAIN_FILE}",
    "__DATE__": ' "Jan  1 1970"',
    "__TIME__": ' "00:00:00"',
    "__TIMESTAMP__": ' "Thu Jan  1 00:00:00 1970"',
    **dict.fromkeys(("__LINE__", "__FILE__", "__FILE_NAME__", "__COUNTER__", "__INCLUDE_LEVEL__"), COMPUTED),
    **dict.fromkeys(("_Pragma", "__has_include", "__has_include_next"), COMPUTED_CALL),
    **dict.fromkeys(("__has_attribute", "__has_c_attribute", "__has_cpp_attribute", "__has_builtin"), COMPUTED_CALL),
}
# With these, glibc's headers declare less than ours do, or other types.
_NARROWING_MACROS = ("_POSIX_C_SOURCE", "_POSIX_SOURCE", "_XOPEN_SOURCE", "_ISOC99_SOURCE", "_ISOC11_SOURCE")
_RETYPING_MACROS = ("_FILE_OFFSET_BITS", "_TIME_BITS")


class Preprocessed(NamedTuple):
    tokens: list[Token]
    comments: Sequence[Comment]  # the annotations, by the numbers in the Notes among the tokens
    included: tuple[str, ...]  # the paths of the files that were read, apart from the system's headers


def preprocess(
    text: str, file: str, *, lp64: bool, include_dirs: Sequence[Path] = (), defines: Sequence[str] = ()
) -> Preprocessed:
    """`defines` are NAME or NAME=VALUE, as for gcc's -D."""
    folders = [str(folder) for folder in include_dirs]
    try:
        return _Preprocessor(file, SearchPath(folders), defines, lp64=lp64).run(text)
    except _NeedsSystemHeaders:
        return _Preprocessor(file, SearchPath(folders, system_folders(lp64=lp64)), defines, lp64=lp64).run(text)


class _NeedsSystemHeaders(Exception):
    pass


class _Reading(NamedTuple):
    """A file that is being read, and what `#line` has made of it."""

    header: Header
    name: str  # as a string literal
    line_shift: int = 0
    outer_names: tuple[str, ...] = ()  # of the files that, by its line markers, include it


class _Preprocessor:
    """The state of one translation unit."""

    def __init__(self, file: str, path: SearchPath, defines: Sequence[str], *, lp64: bool) -> None:
        self._lp64, self._path = lp64, path
        self._files = [_Reading(Header(file), _MAIN_FILE)]
        # Text until it is used, so that the many predefined macros cost nothing.
        self._macros: dict[str, str] = {"_Pragma": COMPUTED_CALL}
        self._snapshot: Mapping[str, str] | None = None  # a copy of those, while they stay the same
        self._pushed: dict[str, list[str | None]] = {}
        self._counter = count()
        self._comments: list[Comment] = []
        self._included: dict[str, None] = {}
        self._once: set[str] = set()
        self._guards: dict[str, str] = {}  # for a file, the macro with which it is empty
        self._omitted: set[str] = set()  # what the system's headers would have defined so far, and ours do not
        self._bytes = self._tokens = self._includes = 0
        if file.endswith(".i"):  # its macros have been expanded once already
            return
        self._macros |= headers.predefined(lp64) | _BUILT_IN
        for define in defines:
            name, equals, value = define.partition("=")
            place = Token("define", f"-D{define}", 0, 0)
            self._define(place, tokenize(f"{name} {value if equals else 1}", place))

    @cached_property
    def _expander(self) -> Expander:
        from diffy_svcomp.frontend.syntax.expansion import Expander

        return Expander(self._macros, self._computed)

    @cached_property
    def _pragmas(self) -> Pragmas:
        from diffy_svcomp.frontend.syntax.pragmas import Pragmas

        return Pragmas()

    def run(self, text: str) -> Preprocessed:
        output: list[Token] = []
        lines = self._lines(text)
        names = self._macros.keys()
        for line in lines:
            output += line if names.isdisjoint([token.text for token in line]) else self._expander.expand(line, lines)
        omitted = [token for token in output if token.text in self._omitted]
        if {token.text for token in omitted} - {token.text for token in omitted if headers.is_standard(token.file)}:
            self._prefer_system_headers()
        return Preprocessed(output, self._comments, tuple(self._included))

    def _prefer_system_headers(self) -> None:
        if not self._path.system_folders and system_folders(lp64=self._lp64):
            raise _NeedsSystemHeaders

    def _lines(self, text: str) -> Iterator[list[Token]]:
        """The lines of C in the innermost file, with an empty one before each directive and at the end.

        A directive is obeyed only when the next line is asked for, and so after all before it is expanded.
        """
        file, _, is_system = self._files[-1].header
        groups = Groups()
        is_annotated = not is_system and "@" in text
        self._count(text.count("\n"))
        for line in logical_lines(text, file, MAX_TOKENS, notes=is_annotated):
            if not line:
                continue
            self._count(len(line))
            code = [token for token in line if not isinstance(token, Note)] if is_annotated else line
            if not code or code[0].text != "#":
                groups.pass_text()
                if groups.active:
                    yield [self._noted(token, Note) for token in line] if len(code) < len(line) else line
                continue
            yield []
            if len(code) < len(line) and groups.active:
                yield [self._noted(token, Stray) for token in line if isinstance(token, Note)]
            if len(code) > 1 and code[1].text in CONDITIONALS:
                if groups.advance(code[1], code[2:]):
                    holds, gaps = self._condition(code[1], code[2:])
                    groups.decide(holds)
                    yield gaps
            elif len(code) > 1:
                groups.pass_text()
                if groups.active:
                    yield from self._directive(code[1], code[2:], code[0].line)
        if guard := groups.finish():
            self._guards[file] = guard
        yield []

    def _count(self, tokens: int) -> None:
        if not self._files[-1].header.is_system:
            self._tokens += tokens
            if self._tokens > MAX_TOKENS:
                file = self._files[-1].header.file
                raise InputError(f"the program is past the size limit of {MAX_TOKENS:,} tokens", file)

    def _noted(self, token: Token, kind: type[Note]) -> Token:
        from diffy_svcomp.frontend.syntax.annotations import Comment

        if not isinstance(token, Note):
            return token
        if self._snapshot is None:
            self._snapshot = dict(self._macros)
        self._comments.append(Comment(token.content, token.respelt(""), self._snapshot))
        return kind.at(token, str(len(self._comments) - 1))

    def _condition(self, name: Token, operands: list[Token]) -> tuple[bool, list[Token]]:
        """Whether it holds, and the markers that come of it."""
        if name.text.endswith("def"):
            is_defined = _macro_name(name, operands) in self._macros
            return is_defined != name.text.endswith("ndef"), self._omissions(operands[:1])
        from diffy_svcomp.frontend.syntax.conditions import holds

        expanded = self._expander.expand_condition(operands)
        code = [token for token in expanded if not isinstance(token, Marker)]
        markers = [token for token in expanded if isinstance(token, Marker)] + self._omissions(code)
        return holds(name, code, self._macros), markers

    def _omissions(self, tested: list[Token]) -> list[Token]:
        """A compiler would take another group if it has a macro that we lack."""
        for token in tested:
            if token.text in self._omitted and token.text not in self._macros and not headers.is_standard(token.file):
                self._prefer_system_headers()
                return [Gap.at(token, f"test of the system's macro {token.text}")]
        return []

    def _directive(self, name: Token, operands: list[Token], last_line: int) -> Iterator[list[Token]]:
        match name.text:
            case "define":
                self._define(name, operands)
            case "undef":
                self._set(_macro_name(name, operands), None)
            case "include" | "include_next" | "import":
                yield from self._include(name, operands)
            case "pragma":
                yield self._pragma(name, operands)
            case "error":
                raise name.error(f"#error {spell(operands)}")
            case "line":
                self._renumber(name, self._expander.expand(operands), last_line)
            case text if text.isdigit():
                self._renumber(name, [name, *operands], last_line)
            case "assert" | "unassert":
                yield [Gap.at(name, f"#{name.text}")]
            case "warning" | "ident" | "sccs":
                pass
            case text:
                raise name.error(f"unknown directive #{text[:40]}")

    def _define(self, directive: Token, operands: list[Token]) -> None:
        name = _macro_name(directive, operands)
        has_parameters = len(operands) > 1 and operands[1].text == "(" and not operands[1].spaced
        self._set(name, ("" if has_parameters else " ") + spell(operands[1:]))

    def _set(self, name: str, definition: str | None) -> None:
        self._snapshot = None
        if definition is None:
            self._macros.pop(name, None)
        else:
            self._macros[name] = definition

    def _renumber(self, directive: Token, operands: list[Token], last_line: int) -> None:
        number, name, flag, *_ = [token.text for token in operands] + ["", "", ""]
        if not re.fullmatch(r"[0-9]{1,10}", number) or not re.fullmatch(r'(".*")?', name):
            raise directive.error('#line needs a number, and then at most a "FILE"')
        header, current, _, outer = self._files[-1]
        if flag == "1":
            outer = (*outer, current)
        elif flag == "2":
            if not outer or outer[-1] not in (name, _MAIN_FILE):
                return  # as gcc does, when the marker returns to a file that was not left
            outer = outer[:-1]
        self._files[-1] = _Reading(header, name or current, int(number) - last_line - 1, outer)

    def _pragma(self, place: Token, operands: list[Token]) -> list[Token]:
        match [token.text for token in operands]:
            case ["once"]:
                self._once.add(os.path.realpath(self._files[-1].header.file))
            case ["push_macro", "(", name, ")"]:
                self._pushed.setdefault(name, []).append(self._macros.get(name[1:-1]))
            case ["pop_macro", "(", name, ")"] if self._pushed.get(name):
                self._set(name[1:-1], self._pushed[name].pop())
            case ["GCC", "error", message]:
                raise place.error(f"#pragma GCC error {message}")
        return self._pragmas.markers(operands, place)

    def _computed(self, use: Token, operand: list[Token]) -> list[Token]:
        reading = self._files[-1]
        value: int | str
        match use.text:
            case "__LINE__":
                value = use.line + reading.line_shift
            case "__FILE__":
                value = reading.name
            case "__FILE_NAME__":
                value = '"' + reading.name[1:].rpartition("/")[2]
            case "__COUNTER__":
                value = next(self._counter)
            case "__INCLUDE_LEVEL__":
                value = len(self._files) - 1
            case "__has_include" | "__has_include_next":
                value = int(self._find(use, operand) is not None)
                if not value and not self._path.system_folders and operand[0].text == "<":
                    return [Gap.at(use, f"test of the system's header {spell(operand)}"), use.respelt("0")]
            case "_Pragma":
                if len(operand) != 1 or not re.fullmatch(r'\w*".*"', operand[0].text):
                    raise use.error("_Pragma needs a string literal")
                text = re.sub(r'\\(["\\])', r"\1", operand[0].text.partition('"')[2][:-1])
                return self._pragma(use, tokenize(text, use))
            case _:
                from diffy_svcomp.frontend.syntax.features import answer

                return answer(use, operand, lp64=self._lp64)
        return [use.respelt(str(value))]

    def _find(self, place: Token, operands: list[Token]) -> Header | None:
        written = spell(operands)
        if len(written) < 3 or written[0] + written[-1] not in ('""', "<>"):
            raise place.error(f'{"#" * (place.text[0] != "_")}{place.text} needs "FILE" or <FILE>')
        header = self._path.find(written, self._files[-1].header, is_next=place.text.endswith("_next"))
        if header is None:
            self._prefer_system_headers()
        return header

    def _include(self, directive: Token, operands: list[Token]) -> Iterator[list[Token]]:
        if operands and is_name(operands[0].text):
            operands = self._expander.expand(operands)
        self._includes += 1
        if len(self._files) > MAX_INCLUDE_DEPTH:
            raise directive.error(f"includes are past the nesting limit of {MAX_INCLUDE_DEPTH}")
        if self._includes > MAX_INCLUDES:
            raise directive.error(f"the program is past the limit of {MAX_INCLUDES:,} includes")
        header, name = self._find(directive, operands), spell(operands)[1:-1]
        if header is None:
            raise directive.error(f"header {name} not found; name its folder with -I, or preprocess the program")
        is_ours = headers.is_standard(header.file)
        identity = header.file if is_ours else os.path.realpath(header.file)
        if identity in self._once or self._guards.get(header.file) in self._macros:
            return
        if directive.text == "import" or (is_ours and name != "assert.h"):  # which looks at NDEBUG each time
            self._once.add(identity)
        if is_ours:
            yield self._before_our_header(name, directive)
        text = (headers.standard(name) or "") if is_ours else self._text(header, directive)
        self._files.append(_Reading(header, '"' + name.replace("\\", "\\\\").replace('"', '\\"') + '"'))
        yield from self._lines(text)
        self._files.pop()

    def _before_our_header(self, name: str, directive: Token) -> list[Token]:
        self._omitted |= headers.listed("omitted", name)
        if headers.listed("omitted", name) & {"__GLIBC__"}:
            self._omitted |= headers.listed("omitted", "glibc")
        retyping = [macro for macro in _RETYPING_MACROS if macro in self._macros and not self._lp64]
        if retyping or not self._macros.keys().isdisjoint(_NARROWING_MACROS):
            self._prefer_system_headers()
        return [Gap.at(directive, f"{macro} without the system's headers") for macro in retyping]

    def _text(self, header: Header, directive: Token) -> str:
        data = read_bytes(Path(header.file), MAX_BYTES)
        if not header.is_system:
            self._included[header.file] = None
            self._bytes += len(data)
            if self._bytes > MAX_BYTES:
                raise directive.error(f"the included files are past the size limit of {MAX_BYTES:,} bytes")
        return decode(data, header.file)


def _macro_name(directive: Token, operands: list[Token]) -> str:
    if not operands or not is_name(operands[0].text):
        raise directive.error(f"#{directive.text} needs a macro's name")
    return operands[0].text
