"""Words that reports and warnings share."""

from __future__ import annotations

from diffy_svcomp.ir.program import Violation
from diffy_svcomp.result import BadAccess, Counterexample, InputValues, Location

UNSPECIFIED = "unspecified value"  # the lowering's name for a choice that C leaves to the library
_VALUES_SHOWN = 12
_EVENTS: dict[str, str] = {
    Violation.OVERFLOW: "A signed integer overflows",
    Violation.DEREF: "An invalid address is accessed",
    Violation.FREE: "An invalid address is freed",
    Violation.MEMTRACK: "The last pointer to an allocated block is lost",
    Violation.MEMCLEANUP: "The program ends with a block still allocated",
    Violation.TERMINATION: "The run can go on for ever",
}


def printable(text: str) -> str:
    """With escapes for what a terminal would obey, or XML and UTF-8 cannot hold."""
    return text if text.isprintable() else "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def event(found: Counterexample) -> str:
    if found.error_function:
        return f"{found.error_function}() is called"
    return _EVENTS.get(found.violation) or f"The run violates {found.violation}"


def place(location: Location) -> str:
    return f"{location.file}:{location.line}" + (f" in {location.function}" if location.function else "")


def memory(access: BadAccess) -> str:
    name, subscript, length, location = access
    if subscript is None:
        return f"{name} (line {location.line})"
    if length is None:
        return f"index {subscript} of {name}"
    return f"index {subscript} of {name}, which has {length} element{'s' * (length != 1)}"


def values(read: InputValues) -> str:
    return ", ".join(map(str, read.values[:_VALUES_SHOWN])) + ", ..." * (read.calls > _VALUES_SHOWN)
