"""A program with its witness's waypoints built in, and the table of steps that they follow."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from devtools.witnesses.text import Rejected, Text

_PRELUDE = """\
int witness_at(int), witness_lvalue(void), witness_is_hostile(void), witness_branch(int, int), witness_target(int);
long witness_index(void); long long witness_hostile(void); long double witness_pin(long double, int);
void witness_advance(void), witness_input(int, const char *, long double);
#line 1
"""
_INPUT_CALL = re.compile(r'(__VERIFIER_nondet_\w+)\s*\(\s*(?:"[^"]*")?\s*\)')
_DECLARED = re.compile(r"(?:\b(?!return\b|else\b|do\b)\w+[\s*]+|\b(?:void|int|char)\s*\*\s*)$")
_PLAIN_NUMBER = r"-?\d+(?:\.\d+)?(?:e[-+]\d+)?"
_GARBAGE_NOTE = "uninitialised"


class Instrumented(NamedTuple):
    source: str
    table: str
    target_lines: range  # of the expression at which a sanitizer must stop the run; empty for a call or a cycle


class _Place(NamedTuple):
    kind: str
    offset: int

    @property
    def number(self) -> int:
        return 2 * self.offset + (self.kind == "branching")  # an assumption may stand at a loop too


def instrument(source: str, entry: dict[str, Any]) -> Instrumented:
    text = Text(source)
    waypoints = [waypoint["waypoint"] for segment in entry["content"] for waypoint in segment["segment"]]
    places: dict[_Place, dict[str, int]] = {}  # with the number of each lvalue that is pinned there
    rows, stem = [], 0
    for waypoint in waypoints:
        place = _Place(waypoint["type"], text.offset(waypoint["location"]["line"], waypoint["location"]["column"]))
        lvalues = places.setdefault(place, {})
        for lvalue, index, value in _steps(waypoint):
            rows.append(f"{place.number} {lvalues.setdefault(lvalue, len(lvalues))} {index} {value}")
        stem = len(rows) if waypoint["action"] == "follow" else stem

    task, producer = entry["metadata"]["task"], entry["metadata"]["producer"]
    called = re.search(r"call\((\w+)", task["specification"])
    checks_values = _GARBAGE_NOTE not in producer.get("description", "")
    edits = list(_input_edits(text))
    lines = range(0)
    for place, lvalues in places.items():
        if place.kind != "target":
            edits += _waypoint_edits(text, place, list(lvalues), checks_values=checks_values)
        elif called and text.starts_statement(place.offset, in_block=False):
            is_violation = text.word(place.offset) == called[1]  # else a macro, which aborts
            edits.append((place.offset, 1, f"if (witness_target({is_violation:d})); else "))
        elif not called and text.starts_full_expression(place.offset):
            lines = text.lines_of_expression(place.offset)
        else:
            raise Rejected(f"the target is not at the start of a {'statement' if called else 'full expression'}")
    for offset, _, insertion in sorted(edits, reverse=True):
        source = source[:offset] + insertion + source[offset:]
    return Instrumented(_PRELUDE + source, "\n".join([f"{len(rows)} {stem}", *rows, ""]), lines)


def _steps(waypoint: dict[str, Any]) -> Iterator[tuple[str, int, str]]:
    """Each is an lvalue, a number for `witness_index()` in that, and a value."""
    constraint = waypoint.get("constraint", {}).get("value")
    if waypoint["type"] == "function_return":
        if not (found := re.fullmatch(rf"\\result (?:== ({_PLAIN_NUMBER})|([<>]) \S+|!= \\result)", constraint)):
            raise Rejected(f"the constraint {constraint} is not a comparison with a plain number")
        yield "", 0, found[1] or {">": "inf", "<": "-inf", None: "nan"}[found[2]]
    elif constraint in ("true", "1"):
        yield "", 0, "0"
    elif constraint is not None:
        for conjunct in constraint.split(" && "):
            lvalue, relation, value = re.split(r" (==|!=|[<>]) ", conjunct, maxsplit=1)
            lvalue = lvalue[lvalue.count("(") - lvalue.count(")") :]
            value = "-9223372036854775808" if "LL - 1" in value else value.rstrip(")UL")
            cell = re.fullmatch(r"(\w+)\[(\d+)\]", lvalue)
            pinned = {"==": value, "!=": "nan", ">": "inf", "<": "-inf"}[relation]
            yield (f"{cell[1]}[witness_index()]", int(cell[2]), pinned) if cell else (lvalue, 0, pinned)


def _waypoint_edits(
    text: Text, place: _Place, lvalues: Sequence[str], *, checks_values: bool
) -> Iterator[tuple[int, int, str]]:
    """Insertions: where, their order there, and what."""
    number = place.number
    if place.kind == "branching":
        start, end = text.condition_of_loop(place.offset)
        yield start, 0, f"witness_branch({number}, !!("
        yield end, 9, "))"
    elif place.kind == "function_return":
        start, end = text.call_ending_at(place.offset)
        yield start, 2, "({ __auto_type witness_result = "
        yield (
            end,
            8,
            f"; if (witness_at({number})) witness_result = witness_pin(witness_result, 1); witness_result; }})",
        )
    elif lvalues == [""]:
        yield place.offset, 0, f"if (witness_at({number}) && (witness_advance(), 0)); else "
    elif text.starts_statement(place.offset, in_block=True):
        pin = f"*witness_cell = witness_pin(*witness_cell, {checks_values:d});"
        cases = (
            f"case {n}: {{ __auto_type witness_cell = &{lvalue}; {pin} }} break;" for n, lvalue in enumerate(lvalues)
        )
        # A loop, since consecutive assumptions at one place may be checked on one visit.
        yield place.offset, 0, f"while (witness_at({number})) switch (witness_lvalue()) {{ {' '.join(cases)} }} "
    else:
        raise Rejected("an assumption is not at the start of a statement in a block")


def _input_edits(text: Text) -> Iterator[tuple[int, int, str]]:
    """Each input is recorded with its line, or else replaced by a hostile value."""
    for found in _INPUT_CALL.finditer(text.source):
        if text.word(found.start()) and not _DECLARED.search(text.source[max(0, found.start() - 80) : found.start()]):
            record = f'witness_input(__LINE__, "{found[1]}", witness_value)'
            hostile = "if (witness_is_hostile()) witness_value = witness_hostile()"
            yield found.start(), 3, "({ __auto_type witness_value = "
            yield found.end(), 7, f"; {record}; {hostile}; witness_value; }})"
