"""Results of earlier runs, in the output folder. One is reused while its digest is the same."""

from __future__ import annotations

import hashlib
import json
from contextlib import suppress
from pathlib import Path
from typing import Any

from diffy_svcomp.checking.results import Checked
from diffy_svcomp.writing import write_whole

FORMAT_VERSION = 1
FOLDER = "check-results"


class Store:
    """`setting` names all else that a result depends on. What cannot be read or written is only computed again."""

    def __init__(self, output: Path, setting: str) -> None:
        self._folder, self._setting = output / FOLDER, setting

    def digest(self, text: str) -> str:
        return hashlib.sha256(f"{self._setting} {text}".encode(errors="backslashreplace")).hexdigest()[:40]

    def read(self, digest: str) -> Any:
        """What `write` was given, as JSON has it. None if there is nothing."""
        with suppress(OSError, ValueError, KeyError, TypeError, RecursionError):
            document = json.loads((self._folder / f"{self.digest(digest)}.json").read_bytes())
            if document["format_version"] == FORMAT_VERSION:
                return document["result"]
        return None

    def write(self, digest: str, result: object) -> None:
        document = json.dumps({"format_version": FORMAT_VERSION, "result": result})
        with suppress(OSError):
            write_whole(self._folder / f"{self.digest(digest)}.json", document.encode())

    def get(self, digest: str) -> Checked | None:
        with suppress(ValueError, KeyError, TypeError, AttributeError):
            return Checked.from_json(self.read(digest))
        return None

    def put(self, digest: str, checked: Checked) -> None:
        self.write(digest, checked.as_json())
