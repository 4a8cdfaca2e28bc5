"""Property files."""

from __future__ import annotations

import re
from enum import StrEnum
from pathlib import Path
from typing import NamedTuple

from diffy_svcomp.errors import InputError
from diffy_svcomp.reading import decode, read_bytes

MAX_BYTES = 10_000


class Goal(StrEnum):
    """The properties that we decide."""

    UNREACH_CALL = "unreach-call"
    NO_OVERFLOW = "no-overflow"


class Property(NamedTuple):
    name: str  # the competition's, such as "termination"; the formula itself if it has none
    goal: Goal | None  # None if it is not supported
    entry: str = "main"
    error_functions: tuple[str, ...] = ()


# A failing `assert` calls the last of these.
DEFAULT_PROPERTY = Property(
    Goal.UNREACH_CALL.value, Goal.UNREACH_CALL, error_functions=("reach_error", "__VERIFIER_error", "__assert_fail")
)

# Both match a line from which the spaces are gone.
_LINE = r"(?:CHECK\(init\(([\w$]+)\(\)\),LTL|(COVER)\(init\([\w$]+\(\)\),FQL)\((.+)\)\)"
_CALL = r"G!call\(([\w$]+)\(\)\)"
_NAMES = {
    "G!overflow": Goal.NO_OVERFLOW.value,
    "Fend": "termination",
    "Gvalid-free": "valid-memsafety",
    "Gvalid-deref": "valid-memsafety",
    "Gvalid-memtrack": "valid-memsafety",
    "Gvalid-memcleanup": "valid-memcleanup",
    "G!data-race": "no-data-race",
    "Gdef-behavior": "def-behavior",
}


def read_property(path: Path) -> Property:
    return parse_property(decode(read_bytes(path, MAX_BYTES), str(path)), str(path))


def parse_property(text: str, file: str) -> Property:
    names: dict[str, None] = {}
    entries: set[str] = set()
    functions: dict[str, None] = {}
    for number, line in enumerate(text.split("\n"), 1):
        if not line.strip():
            continue
        found = re.fullmatch(_LINE, "".join(line.split()))
        if not found or line.count("(") != line.count(")"):
            raise InputError("malformed property: expected CHECK( init(main()), LTL(...) )", file, number)
        entry, cover, formula = found.groups()
        entries.add(entry or "main")
        if len(entries) > 1:
            raise InputError("malformed property: it names two entry functions", file, number)
        if cover:
            names["test coverage"] = None
        elif call := re.fullmatch(_CALL, formula):
            names[Goal.UNREACH_CALL.value] = functions[call[1]] = None
        else:
            names["unreach-label" if formula.startswith("G!label(") else _NAMES.get(formula, line.strip())] = None
    if not names:
        raise InputError("malformed property: the file is empty", file, 1)
    name = " with ".join(names)
    return Property(name, next((goal for goal in Goal if goal == name), None), entries.pop(), tuple(functions))
