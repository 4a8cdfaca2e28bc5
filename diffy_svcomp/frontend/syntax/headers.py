"""Our own standard headers, and what gcc 12 and glibc on x86 Linux define. `devtools.gcc_facts` writes the lists."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping
from functools import cache

_FOLDER = os.path.dirname(__file__)


def is_standard(file: str) -> bool:
    return file.startswith("<") and file.endswith(">")


def standard(name: str) -> str | None:
    """The text of our header of this name."""
    if not re.fullmatch(r"[a-z][a-z0-9_/]*\.h", name):
        return None
    try:
        with open(os.path.join(_FOLDER, "include", name), encoding="ascii") as file:
            return file.read()
    except OSError:
        return None


@cache
def _sections(name: str) -> Mapping[str, str]:
    """The text under each `[heading]` of a list."""
    with open(os.path.join(_FOLDER, "facts", f"{name}.txt"), encoding="ascii") as file:
        return dict(section.split("]\n", 1) for section in file.read().split("\n[")[1:])


@cache
def listed(name: str, heading: str) -> frozenset[str]:
    return frozenset(_sections(name).get(heading, "").split())


def predefined(lp64: bool) -> dict[str, str]:
    """The text after each macro's name."""
    sections = _sections("predefined")
    lines = (sections["both"] + sections["LP64" if lp64 else "ILP32"]).splitlines()
    return dict(line.split("=", 1) for line in lines if line)
