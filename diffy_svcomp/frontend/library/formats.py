"""Functions written for one call of printf, scanf or their kin, so that no proof has to follow a loop over a format.

The name of such a function says all that its text depends on. Whatever is unusual about a call leaves
it to the general function in the C files, which also says what is not modelled.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from enum import StrEnum
from typing import NamedTuple

from diffy_svcomp.frontend.library import sources


class Kind(StrEnum):
    """Of an argument, once it is promoted."""

    INT = "i"
    UNSIGNED = "u"
    WIDE = "w"
    UNSIGNED_WIDE = "v"
    DOUBLE = "d"
    POINTER = "p"
    LITERAL = "l"  # of a narrow string
    OTHER = "o"


class Argument(NamedTuple):
    kind: Kind
    text: bytes = b""  # of a literal, up to its first zero


class Variant(NamedTuple):
    function: str
    omitted: frozenset[int] = frozenset()  # the numbers of the arguments, all literals, that it does not take


class _Conversion(NamedTuple):
    before: str  # the text since the previous one
    flags: str
    width: str
    precision: str | None
    length: str
    letter: str  # empty for the end of the format


_C_TYPES = {
    Kind.INT: "int",
    Kind.UNSIGNED: "unsigned",
    Kind.WIDE: "long long",
    Kind.UNSIGNED_WIDE: "unsigned long long",
    Kind.DOUBLE: "double",
    Kind.POINTER: "void *",
    Kind.LITERAL: "void *",
}
_NARROW, _WIDE = (Kind.INT, Kind.UNSIGNED), (Kind.WIDE, Kind.UNSIGNED_WIDE)
_POINTERS = (Kind.POINTER, Kind.LITERAL)
_INTEGER_LETTERS, _REAL_LETTERS = frozenset("diuoxX"), frozenset("aAeEfFgG")
_SIZED = {1: "char", 2: "short", 4: "int", 8: "long long"}
_FLAGS = {"-": "LEFT", "+": "PLUS", " ": "SPACE", "#": "ALTERNATE", "0": "ZEROS"}
_PRINTED = r"(?s)((?:[^%]|%%)*+)(?:%([-+ #0]*)(\*|\d{0,7})(?:\.(\*|\d{0,7}))?(hh?|ll?|[jzZt]|)(.?)|\Z)"
_SCANNED = r"(?s)((?:[^%]|%%)*+)(?:%(\*?)(\d{0,7})()(hh?|ll?|[jzZt]|)(.?)|\Z)"
_MAX_FORMAT = 400


class _Family(NamedTuple):
    parameters: tuple[str, ...]  # before the format
    start: str
    result: str = ""


_TO_NOWHERE = "char *to = NULL; size_t room = 0;"
_FAMILIES = {
    "printf": _Family((), _TO_NOWHERE, "printed(stdout, at)"),
    "fprintf": _Family(("FILE *stream",), _TO_NOWHERE, "printed(stream, at)"),
    "sprintf": _Family(("char *to",), "size_t room = SIZE_MAX;", "terminated(to, room, at)"),
    "snprintf": _Family(("char *to", "size_t room"), "", "terminated(to, room, at)"),
    "scanf": _Family((), ""),
    "fscanf": _Family(("FILE *stream",), "expect_stdin(stream);"),
}
# What a call does with each argument if its result is discarded: reads a string (s), or uses a stream (f).
_OUTPUT = {"puts": "s", "fputs": "sf", "putchar": "-", "putc": "-f", "fputc": "-f", "_IO_putc": "-f"}


def variant(function: str, arguments: Sequence[Argument], *, is_discarded: bool, lp64: bool) -> Variant | None:
    """A library function that does for this call what the one named would, at less cost."""
    kinds = [argument.kind for argument in arguments]
    uses = _uses(function, arguments, lp64) if is_discarded and Kind.OTHER not in kinds else None
    if uses is not None:
        literals = frozenset(number for number, kind in enumerate(kinds) if kind is Kind.LITERAL)
        words = [kind + use.strip("-") for kind, use in zip(kinds, uses, strict=True) if kind is not Kind.LITERAL]
        return Variant("__".join((f"{sources.SPECIALISED}print", *words)), literals)
    has_general = is_discarded and sources.part(f"__diffy_discarded_{function}")
    general = Variant(f"__diffy_discarded_{function}") if has_general else None
    place = len(_FAMILIES[function].parameters) if function in _FAMILIES else len(kinds)
    if kinds[place : place + 1] != [Kind.LITERAL] or Kind.OTHER in kinds or len(arguments[place].text) > _MAX_FORMAT:
        return general
    name = f"{sources.SPECIALISED}{function}__{''.join(kinds[place + 1 :])}__{arguments[place].text.hex()}"
    return Variant(name, frozenset((place,))) if definition(name, lp64=lp64) else general


def definition(name: str, *, lp64: bool) -> str | None:
    """The C text of a function that `variant` named."""
    function, *words = name.removeprefix(sources.SPECIALISED).split("__")
    if function == "print" and all(re.fullmatch(r"[iuwvdp](f|s\d*|sa)?", word) for word in words):
        return _function(name, (), [Kind(word[0]) for word in words], [*_touches(words), "return 0;"])
    if function not in _FAMILIES or not re.fullmatch(r"[iuwvdpl]* (?:[0-9a-f]{2})*", " ".join(words)):
        return None
    family, kinds, text = _FAMILIES[function], list(map(Kind, words[0])), bytes.fromhex(words[1]).decode("latin-1")
    if family.result:
        statements = ["size_t at = 0;", *_printing(text, kinds, lp64), f"return {family.result};"]
    else:
        statements = list(_scanning(text, kinds, lp64))
    return None if "" in statements else _function(name, family.parameters, kinds, [family.start, *statements])


def _function(name: str, leading: Sequence[str], kinds: Sequence[Kind], statements: Sequence[str]) -> str:
    parameters = [*leading, *(f"{_C_TYPES[kind]} value{number}" for number, kind in enumerate(kinds))]
    return f"int {name}({', '.join(parameters) or 'void'}) {{\n  " + "\n  ".join(statements) + "\n}"


def _conversions(pattern: str, text: str) -> Iterator[_Conversion]:
    """The last stands for the end. One that is malformed has the letter `?`."""
    for found in re.finditer(pattern, text):
        before, flags, width, precision, length, letter = found.groups()
        is_end = letter is None
        yield _Conversion(before, flags or "", width or "", precision, length or "", "" if is_end else letter or "?")
        if is_end:
            return


def _size(length: str, lp64: bool) -> int:
    return {"hh": 1, "h": 2, "": 4, "ll": 8, "j": 8}.get(length, 8 if lp64 else 4)


def _fitting(conversion: _Conversion, lp64: bool) -> Sequence[Kind]:
    """The kinds of argument that one of printf's conversions takes."""
    letter, length = conversion.letter, conversion.length
    if letter in _INTEGER_LETTERS:
        return _WIDE if _size(length, lp64) == 8 else _NARROW
    if letter in _REAL_LETTERS:
        return (Kind.DOUBLE,) if length in ("", "l") else ()
    return () if length else {"c": _NARROW, "s": _POINTERS, "p": _POINTERS}.get(letter, ())


def _uses(function: str, arguments: Sequence[Argument], lp64: bool) -> list[str] | None:
    """For output. `s` is followed by its precision, or by `a` if the argument before it gives that."""
    kinds = [argument.kind for argument in arguments]
    if function in _OUTPUT:
        uses = list(_OUTPUT[function])
    elif function == "perror" and kinds == [Kind.LITERAL]:
        uses = ["-"]
    elif function in ("printf", "fprintf"):
        uses = ["f"] * (function == "fprintf") + ["-"]
        if kinds[len(uses) - 1 : len(uses)] != [Kind.LITERAL]:
            return None
        conversions = list(_conversions(_PRINTED, arguments[len(uses) - 1].text.decode("latin-1")))[:-1]
        for conversion in conversions:
            fitting = _fitting(conversion, lp64)
            if lp64 and fitting in (_NARROW, _WIDE):  # as in printf("%d", sizeof x): each has a slot of one size
                fitting = (*_NARROW, *_WIDE)
            for allowed in [*[_NARROW] * (conversion.width, conversion.precision).count("*"), fitting]:
                if len(uses) == len(kinds) or kinds[len(uses)] not in allowed:
                    return None
                uses.append("-")
            if conversion.letter == "s":
                uses[-1] = "s" + {None: "", "*": "a"}.get(conversion.precision, _number(conversion.precision))
        uses += "-" * (len(kinds) - len(uses))
    else:
        return None
    wanted = {"-": tuple(Kind), "s": _POINTERS, "f": (Kind.POINTER,)}
    fits = len(uses) == len(kinds) and all(kind in wanted[use[0]] for kind, use in zip(kinds, uses, strict=True))
    return uses if fits else None


def _number(digits: str | None) -> str:
    return (digits or "").lstrip("0") or "0"


def _touches(words: Sequence[str]) -> Iterator[str]:
    for number, word in enumerate(words):
        if word[1:] == "f":
            yield f"touch_stream(value{number});"
        elif word[1:2] == "s":
            precision = {"": "-1", "a": f"value{number - 1}"}.get(word[2:], word[2:])
            yield f"touch_string(value{number}, {precision});"


def _printing(text: str, kinds: Sequence[Kind], lp64: bool) -> Iterator[str]:
    """An empty statement says that the call is not one for this."""
    values = iter(enumerate(kinds))

    def take(allowed: Sequence[Kind]) -> str:
        number, kind = next(values, (0, Kind.OTHER))
        return f"value{number}" if kind in allowed else ""

    for conversion in _conversions(_PRINTED, text):
        before, written_flags, width, precision, length, letter = conversion
        yield from (f"at = put_char(to, room, at, {ord(char)});" for char in before.replace("%%", "%"))
        if not letter:
            return
        flags = " | ".join(_FLAGS[flag] for flag in written_flags) or "0"
        width = take(_NARROW) if width == "*" else _number(width)
        precision = "-1" if precision is None else take(_NARROW) if precision == "*" else _number(precision)
        value = take((Kind.POINTER,) if letter == "n" else _fitting(conversion, lp64))
        integer = _SIZED[_size(length, lp64)]
        field = f"{flags}, {width}, {precision}"
        if not (width and precision and value) or letter not in "cnsdiuoxX":
            yield ""
        elif letter == "n":
            yield f"*({integer} *){value} = at;"
        elif letter == "c":
            yield f"at = put_padded_char(to, room, at, {value}, {flags}, {width});"
        elif letter == "s":
            yield f"at = put_string(to, room, at, {value}, {field});"
        elif letter in "di":
            yield f"at = put_signed(to, room, at, ({integer}){value}, {field});"
        else:
            yield f"at = put_number(to, room, at, (unsigned {integer}){value}, 0, '{letter}', {field});"


def _scanning(text: str, kinds: Sequence[Kind], lp64: bool) -> Iterator[str]:
    """An empty statement says that the call is not one for this."""
    count = 0
    for before, skip, width, _, length, letter in list(_conversions(_SCANNED, text))[:-1]:
        to, size = f"value{count}", _size(length, lp64)
        if letter == "s":
            statement = "" if length else f"scan_word({to}, {_number(width)});"
        elif _number(width) != "0":
            statement = ""
        elif letter in _INTEGER_LETTERS:
            statement = f"*({_SIZED[size]} *){to} = SCAN_{size};"
        elif letter in _REAL_LETTERS and length in ("", "l"):
            real = "double" if length else "float"
            statement = f"*({real} *){to} = scan_{real}();"
        else:
            skips_space = int(before.endswith(tuple(" \t\n\v\f\r")))
            statement = f"*(char *){to} = scan_char({skips_space});" if letter == "c" and not length else ""
        if not statement or not (skip or kinds[count : count + 1] == [Kind.POINTER]):
            yield ""
        elif not skip:
            yield from (f"SCAN_MAY_STOP({count});", statement)
            count += 1
    if count == 0:
        yield "SCAN_MAY_STOP(0);"
    yield f"return {count};"
