"""The library's C files, cut into parts so that only what a program uses is parsed.

A part is a paragraph that starts in the first column and defines one name. It needs no declarations:
it gets those of the external parts that it mentions, and all of the other parts that it mentions.
"""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Mapping
from functools import cache
from typing import NamedTuple

SPECIALISED = "__diffy_call_"  # starts the name of a function that `formats` writes for one call

FILES = ("prelude", "ctype", "string", "stdlib", "output", "formatting", "input", "math", "bits")
_INERT = r"""(?s)/\*.*?\*/|"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'"""  # comments and literals


class Part(NamedTuple):
    name: str
    text: str  # without comments
    file: str

    @property
    def is_external(self) -> bool:
        return not self.text.startswith(("static ", "typedef ", "extern ", "#"))

    @property
    def declaration(self) -> str:
        return "extern " + re.split(r" [{=]|;", self.text, maxsplit=1)[0] + ";"


@cache
def _text(file: str) -> str:
    with open(os.path.join(os.path.dirname(__file__), f"{file}.c"), encoding="ascii") as source:
        return source.read()


@cache
def parts_of(file: str) -> Mapping[str, Part]:
    code = re.sub(r"(?s) */\*.*?\*/", "", _text(file))
    texts = [text.strip() for text in re.split(r"\n\n+(?=\S)", code) if text.strip()]
    return {(name := _name(text)): Part(name, text, file) for text in texts}


def _name(text: str) -> str:
    pattern = r"\w+(?=;$)" if text.startswith("typedef") else r"(?<=#define )\w+|\w+(?=[(\[;]| =)"
    return str(re.findall(pattern, text)[0])


def part_of(file: str, name: str) -> Part | None:
    return parts_of(file).get(name) if name in _text(file) else None


@cache
def part(name: str) -> Part | None:
    return next(filter(None, (part_of(file, name) for file in FILES)), None)


def program(wanted: Iterable[Part]) -> str:
    """A translation unit that defines these parts."""
    texts: list[str] = []
    seen: set[str] = set()

    def add(text: str) -> None:
        for name in re.findall(r"[A-Za-z_]\w*", re.sub(_INERT, " ", text)):
            if name not in seen:
                seen.add(name)
                if found := part(name):
                    add(found.declaration if found.is_external else found.text)
        texts.append(text)

    for each in wanted:
        add(each.text)
    return "\n\n".join(texts) + "\n"
