"""Property files."""

from __future__ import annotations

import re
from enum import StrEnum
from pathlib import Path
from typing import NamedTuple

from diffy_svcomp.errors import InputError
from diffy_svcomp.ir.program import Violation
from diffy_svcomp.reading import decode, read_bytes

MAX_BYTES = 10_000


class Goal(StrEnum):
    """The properties that we decide, in the order in which we prefer them."""

    UNREACH_CALL = "unreach-call"
    NO_OVERFLOW = "no-overflow"
    MEMORY_SAFETY = "valid-memsafety"
    MEMORY_CLEANUP = "valid-memcleanup"
    TERMINATION = "termination"


class Property(NamedTuple):
    name: str  # the competition's, such as "no-data-race"; the formula itself if it has none
    goal: Goal | None  # None if it is not supported
    entry: str = "main"
    error_functions: tuple[str, ...] = ()
    violations: frozenset[Violation] = frozenset()


# A failing `assert` calls the last of these.
DEFAULT_PROPERTY = Property(
    Goal.UNREACH_CALL.value,
    Goal.UNREACH_CALL,
    error_functions=("reach_error", "__VERIFIER_error", "__assert_fail"),
    violations=frozenset({Violation.CALL}),
)

# What each violation is a part of, and the formula that forbids it.
FORMULAS = {
    Violation.CALL: (Goal.UNREACH_CALL, "G ! call(reach_error())"),
    Violation.OVERFLOW: (Goal.NO_OVERFLOW, "G ! overflow"),
    Violation.FREE: (Goal.MEMORY_SAFETY, "G valid-free"),
    Violation.DEREF: (Goal.MEMORY_SAFETY, "G valid-deref"),
    Violation.MEMTRACK: (Goal.MEMORY_SAFETY, "G valid-memtrack"),
    Violation.MEMCLEANUP: (Goal.MEMORY_CLEANUP, "G valid-memcleanup"),
    Violation.TERMINATION: (Goal.TERMINATION, "F end"),
}

# These match a line from which the spaces are gone.
_LINE = r"(?:CHECK\(init\(([\w$]+)\(\)\),LTL|(COVER)\(init\([\w$]+\(\)\),FQL)\((.+)\)\)"
_CALL = r"G!call\(([\w$]+)\(\)\)"
_VIOLATIONS = {formula.replace(" ", ""): violation for violation, (_, formula) in FORMULAS.items()}
_UNSUPPORTED = {"G!data-race": "no-data-race", "Gdef-behavior": "def-behavior"}


def read_property(path: Path) -> Property:
    return parse_property(decode(property_text(path), str(path)), str(path))


def property_text(path: Path) -> bytes:
    """The name of a property stands for the competition's file, unless a file has that name."""
    formulas = [formula for goal, formula in FORMULAS.values() if goal == str(path)]
    if not formulas or path.is_file():
        return read_bytes(path, MAX_BYTES)
    return "".join(f"CHECK( init(main()), LTL({formula}) )\n" for formula in formulas).encode()


def parse_property(text: str, file: str) -> Property:
    names: dict[str, None] = {}
    entries: set[str] = set()
    functions: dict[str, None] = {}
    violations: set[Violation] = set()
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
            violations.add(Violation.CALL)
        elif violation := _VIOLATIONS.get(formula):
            names[FORMULAS[violation][0].value] = None
            violations.add(violation)
        else:
            names["unreach-label" if formula.startswith("G!label(") else _UNSUPPORTED.get(formula, line.strip())] = None
    if not names:
        raise InputError("malformed property: the file is empty", file, 1)
    name = " with ".join(names)
    goal = next((goal for goal in Goal if goal == name), None)
    return Property(name, goal, entries.pop(), tuple(functions), frozenset(violations))
