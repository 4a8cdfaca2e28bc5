"""A comparison's results by task and by setting: scores, problems, and their plain-text and CSV forms."""

from __future__ import annotations

import csv
import io
import statistics
from collections.abc import Iterable, Iterator, Sequence

from diffy_svcomp.compare.records import FAULTS, VERDICTS, Record, Setting, Status
from diffy_svcomp.wording import printable

_SCORE_HEADINGS = ("Setting", "Solved", "True", "False", "Wrong", "Unknown", "Faults", "Score", "Median s", "CPU s")
# Scripts may count columns, so the fields that older results lack come last.
_CSV_COLUMNS = (*Record._fields[: -len(Record._field_defaults)], "points", *Record._field_defaults)
_FORMULA_STARTS = ("=", "+", "-", "@")


class Comparison:
    """Needs a record for every task under every setting."""

    def __init__(self, records: Sequence[Record], time_limit: float) -> None:
        self.records = records
        self.time_limit = time_limit
        self.by_task: dict[str, list[Record]] = {}
        self.by_setting: dict[Setting, list[Record]] = {}
        for record in records:
            self.by_task.setdefault(record.task, []).append(record)
            self.by_setting.setdefault(record.setting, []).append(record)

    def score_table(self) -> list[Sequence[str]]:
        return [_SCORE_HEADINGS, *(_score_row(setting, records) for setting, records in self.by_setting.items())]

    def problems(self) -> Iterator[str]:
        for task, records in self.by_task.items():
            for record in records:
                if record.wrong:
                    yield f"WRONG {task}: {record.setting} says {record.status}, expected {record.expected}"
                elif record.misnamed:
                    claim = f"{record.setting} says {record.violation}"
                    yield f"MISNAMED {task}: {claim}, expected {record.expected_violation}"
                elif record.status in FAULTS:
                    yield f"{record.status.upper()} {task}: {record.setting}: {record.reason}"
            if disagree(records):
                claims = (f"{record.setting} says {record.status}" for record in records if record.status in VERDICTS)
                yield f"DISAGREEMENT {task}: {', '.join(claims)}"

    def as_text(self) -> str:
        return "\n".join([aligned(self.score_table()), *map(printable, self.problems())])

    def as_csv(self) -> str:
        return csv_text([_CSV_COLUMNS, *([getattr(record, name) for name in _CSV_COLUMNS] for record in self.records)])


def disagree(records: Iterable[Record]) -> bool:
    return {record.status for record in records}.issuperset(VERDICTS)


def aligned(rows: Sequence[Sequence[str]]) -> str:
    """A table whose first column is flush left and the others flush right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]) for row in rows)


def csv_text(rows: Iterable[Iterable[object]]) -> str:
    text = io.StringIO()
    csv.writer(text).writerows(map(_csv_cell, row) for row in rows)
    return text.getvalue()


def _score_row(setting: Setting, records: Sequence[Record]) -> Sequence[str]:
    solved = [record for record in records if record.solved]
    return (
        str(setting),
        f"{len(solved)}/{len(records)}",
        *(str(sum(record.status is verdict for record in solved)) for verdict in VERDICTS),
        str(sum(record.wrong for record in records)),
        str(sum(record.status is Status.UNKNOWN or record.misnamed for record in records)),
        str(sum(record.status in FAULTS for record in records)),
        f"{sum(record.points for record in records)}/{sum(record.possible_points for record in records)}",
        f"{statistics.median(record.seconds for record in solved):.2f}" if solved else "-",
        f"{sum(record.cpu_seconds for record in solved):.1f}",
    )


def _csv_cell(value: object) -> object:
    """A spreadsheet would run text that starts like a formula; a leading apostrophe keeps it text."""
    if not isinstance(value, str):
        return value
    text = printable(value)
    return f"'{text}" if text.lstrip().startswith(_FORMULA_STARTS) else text
