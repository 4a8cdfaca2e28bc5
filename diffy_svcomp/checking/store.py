"""Results of earlier runs, in the output folder. One is reused while its digest is the same."""

from __future__ import annotations

import hashlib
import json
import os
from contextlib import suppress
from pathlib import Path

from diffy_svcomp.checking.results import Checked

FORMAT_VERSION = 1
FOLDER = "check-results"


class Store:
    """`setting` names all else that a result depends on. What cannot be read or written is only computed again."""

    def __init__(self, output: Path, setting: str) -> None:
        self._folder, self._setting = output / FOLDER, setting

    def _path(self, digest: str) -> Path:
        return (
            self._folder
            / f"{hashlib.sha256(f'{self._setting} {digest}'.encode(errors='replace')).hexdigest()[:40]}.json"
        )

    def get(self, digest: str) -> Checked | None:
        with suppress(OSError, ValueError, KeyError, TypeError, AttributeError, RecursionError):
            document = json.loads(self._path(digest).read_bytes())
            if document["format_version"] == FORMAT_VERSION:
                return Checked.from_json(document["result"])
        return None

    def put(self, digest: str, checked: Checked) -> None:
        path = self._path(digest)
        draft = path.with_suffix(f".{os.getpid()}")
        with suppress(OSError):
            self._folder.mkdir(parents=True, exist_ok=True)
            draft.write_text(json.dumps({"format_version": FORMAT_VERSION, "result": checked.as_json()}))
            draft.replace(path)
