"""The report for a person. A failure reads as a compiler's diagnostic."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from diffy_svcomp.checking.results import Checked, Summary
from diffy_svcomp.report import printable
from diffy_svcomp.result import Location, Verdict

_NAMES_SHOWN = 20
_INPUTS_SHOWN = 24


def of_one(checked: Checked) -> str:
    return _joined(_lines(checked))


def closing(summary: Summary) -> str:
    lines = []
    if summary.left_out:
        more = len(summary.left_out) - _NAMES_SHOWN
        names = ", ".join(summary.left_out[:_NAMES_SHOWN]) + f" and {more} more" * (more > 0)
        lines.append(f"Left out for want of a contract, but checked where they are called: {names}")
    lines += (f"Wrote {file}" for file in summary.files)
    lines += (f"Warning: {warning}" for warning in summary.warnings)
    if summary.verdict is Verdict.FALSE and summary.failure:
        return _joined([*lines, f"RESULT: false({summary.failure.violation})"])
    return _joined([*lines, f"RESULT: {summary.verdict}" + f" ({summary.reason})" * bool(summary.reason)])


def _joined(lines: Iterable[str]) -> str:
    return "".join(printable(line) + "\n" for line in lines)


def _place(location: Location) -> str:
    return ":".join(str(part) for part in location[:3] if part)


def _lines(checked: Checked) -> Iterator[str]:
    verdict = f"false({checked.violation})" if checked.violation else checked.verdict
    cost = "unchanged" if checked.reused else f"{checked.seconds:.2f} s"
    yield f"{'lemma ' * checked.is_lemma}{checked.name}: {verdict}  ({cost})"
    if checked.message:
        place = checked.place or checked.location
        yield f"{_place(place)}: {'error' if checked.verdict is Verdict.FALSE else 'warning'}: {checked.message}"
        yield from [f"{place.line:5} | {place.text}"] if place.text else ()
    yield from (f"{_place(caller)}: note: called from here" for caller in checked.callers)
    yield from (
        f"  {'    ' if number else 'with'} {line}" for number, line in enumerate(checked.inputs[:_INPUTS_SHOWN])
    )
    if len(checked.inputs) > _INPUTS_SHOWN:
        yield f"       and {len(checked.inputs) - _INPUTS_SHOWN} more"
    for heading, items in (("proved", checked.proved), ("not proved", checked.unproved), ("assumed", checked.assumed)):
        yield from (f"  {heading}: {item}" for item in items)
    yield from (f"  warning: {warning}" for warning in checked.warnings)
    yield from (f"  {line}" for line in checked.explanation.splitlines())
    if checked.replay_command:
        yield f"  Reproduce: {checked.replay_command}"
