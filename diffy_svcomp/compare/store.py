"""The results file: a header line, then a JSON line for each result, written as it arrives."""

from __future__ import annotations

import fcntl
import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from diffy_svcomp.compare.records import Record, Status, tells_of_crash
from diffy_svcomp.errors import InputError

FORMAT_VERSION = 1
_HEADER = json.dumps({"format": "diffy-svcomp comparison", "version": FORMAT_VERSION}).encode() + b"\n"
_CONVERSIONS = {"status": Status, "seconds": float, "cpu_seconds": float, "megabytes": float, "queries": int}


class Store:
    """`records` holds the latest result for each job's key."""

    def __init__(self, file: IO[bytes], path: Path) -> None:
        self._file = file
        file.seek(0)
        content = file.read()
        if not (content.startswith(_HEADER) or _HEADER.startswith(content)):
            cause = f"not a results file of format version {FORMAT_VERSION}; choose another --output-dir"
            raise InputError(cause, str(path), 1)
        # A run that was killed while it wrote leaves a last line without its end.
        whole = content[: content.rfind(b"\n") + 1]
        self.records = dict(_parse(line, path, number) for number, line in enumerate(whole.splitlines()[1:], 2))
        file.truncate(len(whole))
        if not whole:
            self._append(_HEADER)

    def add(self, key: str, record: Record) -> None:
        self._append(json.dumps({"key": key} | record._asdict()).encode() + b"\n")
        self.records[key] = record

    def _append(self, line: bytes) -> None:
        self._file.write(line)
        self._file.flush()
        os.fsync(self._file.fileno())


@contextmanager
def open_store(path: Path) -> Iterator[Store]:
    with path.open("a+b") as file:
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError("another comparison is writing to this file", str(path)) from None
        yield Store(file, path)


def _parse(line: bytes, path: Path, number: int) -> tuple[str, Record]:
    try:
        stored = Record._field_defaults | json.loads(line)
        fields: dict[str, Any] = {name: _CONVERSIONS.get(name, str)(stored[name]) for name in Record._fields}
        fields["expected"] = Status(stored["expected"]) if stored["expected"] else None
        if fields["status"] is Status.UNKNOWN and tells_of_crash(fields["reason"]):  # as older files have it
            fields["status"] = Status.CRASH
        return str(stored["key"]), Record(**fields)
    except (ValueError, TypeError, KeyError):
        raise InputError("this result is damaged; delete the line to run it again", str(path), number) from None
