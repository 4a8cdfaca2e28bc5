"""The output folder: it holds all of this run's files or none, and nothing else in it is touched."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from diffy_svcomp.errors import InputError
from diffy_svcomp.result import Verdict
from diffy_svcomp.writing import draft_of

GRAPHML, YAML, HARNESS = "witness.graphml", "witness.yml", "harness.c"
HARNESS_MARK = "/* Written by diffy-svcomp"


class OutputFolder:
    def __init__(self, path: Path) -> None:
        self._path = path
        self.harness = path / HARNESS
        self._written: list[Path] = []

    def clear(self, inputs: Iterable[Path]) -> None:
        """Remove an earlier run's files. People have files named harness.c too, so ours bears a mark."""
        stale = [self._path / GRAPHML, self._path / YAML]
        with suppress(OSError):
            if self.harness.is_file():
                with self.harness.open("rb") as harness:
                    stale += [self.harness] if harness.read(len(HARNESS_MARK)) == HARNESS_MARK.encode() else []
        protected = set(map(os.path.realpath, inputs))
        for file in filter(os.path.lexists, stale):
            if os.path.realpath(file) in protected:
                raise InputError("the input would be overwritten; choose another output folder", str(file))
            try:
                file.unlink(missing_ok=True)
            except OSError as error:
                raise InputError(f"cannot remove an earlier run's file: {error.strerror}", str(file)) from None

    def write(self, texts: Mapping[str, str], verdict: Verdict) -> tuple[Path, ...]:
        """No file has its name before every one is complete."""
        drafts = {self._path / name: draft_of(self._path / name) for name in texts}
        self._written = [*drafts.values(), *drafts]
        try:
            self._path.mkdir(parents=True, exist_ok=True)
            for file, draft in drafts.items():
                draft.write_bytes(texts[file.name].encode())
            for file, draft in drafts.items():
                draft.replace(file)
        except OSError as error:
            self.abandon()
            cause = "it is not a folder" if isinstance(error, FileExistsError) else error.strerror
            raise InputError(f"cannot write the witnesses of the verdict {verdict}: {cause}", str(self._path)) from None
        return tuple(drafts)

    def abandon(self) -> None:
        """Take back what `write` has written, however far it came."""
        for file in self._written:
            with suppress(OSError):
                file.unlink()
