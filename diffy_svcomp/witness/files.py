"""The files that a verdict leaves in the output folder."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from diffy_svcomp.result import Result
from diffy_svcomp.witness.folder import HARNESS, OutputFolder
from diffy_svcomp.witness.subject import Subject


class Files(NamedTuple):
    texts: Mapping[str, str] = {}  # by the file's name
    warnings: Sequence[str] = ()  # what they lack


def written(result: Result, subject: Subject, files: Files, folder: OutputFolder, flags: Sequence[str]) -> Result:
    """`flags` are what gcc's preprocessor needs to read the program."""
    texts, warnings, command = dict(files.texts), list(files.warnings), ""
    if HARNESS in texts and os.path.lexists(folder.harness):
        del texts[HARNESS]
        warnings.append(f"{folder.harness} was not written by us, so it stays and there is no harness")
    elif HARNESS in texts:
        from diffy_svcomp.witness.replay import replay_command

        command = replay_command(subject, folder.harness, flags)
    paths = folder.write(texts, result.verdict) if texts else ()
    return result._replace(files=paths, replay_command=command, warnings=(*result.warnings, *warnings))
