"""The report for a program: our own JSON, and SARIF 2.1.0."""

from __future__ import annotations

import json
import os
from pathlib import Path
from typing import Any
from urllib.parse import quote

from diffy_svcomp import __version__
from diffy_svcomp.checking.results import Checked, Summary
from diffy_svcomp.result import Location, Verdict

JSON_VERSION = 1
_INTERNAL = ("driver", "compiler_words")
_UNKNOWN, _CAVEAT = "unknown", "caveat"
_RULES = {
    "requires": "A call does not meet a precondition.",
    "ensures": "A postcondition does not hold.",
    "assigns": "Memory changes that the contract does not let change.",
    "unreach-call": "An assertion fails.",
    "valid-deref": "An invalid address is accessed.",
    "valid-free": "An invalid address is freed.",
    "valid-memtrack": "An allocated block is lost.",
    "no-overflow": "A signed integer overflows.",
    "def-behavior": "Behaviour is undefined.",
    "termination": "A run does not end, or a variant does not decrease.",
    _UNKNOWN: "Neither a proof nor a failure was found.",
    _CAVEAT: "A result says less than it seems to.",
}


def as_json(summary: Summary) -> str:
    functions = [
        {name: value for name, value in each.as_json().items() if name not in _INTERNAL} for each in summary.checked
    ]
    document = {
        "format": "diffy-svcomp check",
        "format_version": JSON_VERSION,
        "tool_version": __version__,
        "verdict": summary.verdict.value,
        "violation": summary.failure.violation if summary.failure else None,
        "reason": summary.reason or None,
        "location": summary.error_place and summary.error_place._asdict(),
        "functions": functions,
        "left_out": list(summary.left_out),
        "annotated": list(summary.files),
        "warnings": list(summary.warnings),
    }
    return json.dumps(document, indent=2) + "\n"


def as_sarif(summary: Summary) -> str:
    notes = [{"level": "warning", "message": _message(warning)} for warning in summary.warnings]
    if summary.error:
        places = [_location(summary.error_place)] if summary.error_place else []
        notes.append({"level": "error", "message": _message(summary.error), "locations": places})  # type: ignore[dict-item]
    rules = [{"id": name, "shortDescription": {"text": text}} for name, text in _RULES.items()]
    run = {
        "tool": {"driver": {"name": "diffy-svcomp", "version": __version__, "rules": rules}},
        "invocations": [{"executionSuccessful": not summary.error, "toolExecutionNotifications": notes}],
        "columnKind": "unicodeCodePoints",
        "results": [result for checked in summary.checked for result in _results(checked)],
    }
    document = {"$schema": "https://json.schemastore.org/sarif-2.1.0.json", "version": "2.1.0", "runs": [run]}
    return json.dumps(document, indent=2) + "\n"


def _results(checked: Checked) -> list[dict[str, Any]]:
    results = [_result(_CAVEAT, "warning", f"{checked.name}: {each}", checked.location) for each in checked.warnings]
    if checked.verdict is not Verdict.TRUE:
        inputs = f", with {'; '.join(checked.inputs)}" * bool(checked.inputs)
        level = "error" if checked.verdict is Verdict.FALSE else "warning"
        text, place = f"{checked.name}: {checked.message}{inputs}", checked.place or checked.location
        related = [
            {"id": number, **_location(each), "message": {"text": "called from here"}}
            for number, each in enumerate(checked.callers)
        ]
        results.insert(0, _result(checked.violation or _UNKNOWN, level, text, place) | {"relatedLocations": related})
    return results


def _result(rule: str, level: str, text: str, place: Location) -> dict[str, Any]:
    return {"ruleId": rule, "level": level, "message": _message(text), "locations": [_location(place)]}


def _message(text: str) -> dict[str, str]:
    """In SARIF, braces mark arguments, and `[text](target)` is a link."""
    return {"text": text.replace("{", "{{").replace("}", "}}").replace("](", "] (")}


def _location(place: Location) -> dict[str, Any]:
    path = Path(place.file)
    uri = path.as_uri() if path.is_absolute() else quote(os.fsencode(path.as_posix()))
    region = {name: number for name, number in (("startLine", place.line), ("startColumn", place.column)) if number}
    return {"physicalLocation": {"artifactLocation": {"uri": uri}} | ({"region": region} if place.line else {})}
