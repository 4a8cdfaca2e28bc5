"""Failures that the user can mend."""

from __future__ import annotations


class InputError(Exception):
    """Input that is missing, malformed or past a stated limit; reported as `RESULT: error`."""

    def __init__(self, cause: str, file: str = "", line: int = 0, column: int = 0) -> None:
        place = ":".join(str(part) for part in (file, line, line and column) if part)
        super().__init__(f"{place}: {cause}" if place else cause)
        self.cause, self.file, self.line, self.column = cause, file, line, column
