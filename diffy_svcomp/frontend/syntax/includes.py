"""Finding the file that an `#include` names."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from diffy_svcomp.frontend.syntax import headers
from diffy_svcomp.ir.records import Frozen

_COMPILER_SECONDS = 20


class Header(NamedTuple):
    file: str  # a path, or `<name>` for one of ours
    next_folder: int = 0  # where `#include_next` goes on
    is_system: bool = False


class SearchPath(Frozen):
    """The standard headers are either all ours or all the system's, because those include each other."""

    folders: Sequence[str]
    system_folders: Sequence[str] = ()

    def find(self, written: str, including: Header, *, is_next: bool) -> Header | None:
        """`written` has its quotes or angle brackets."""
        name = written[1:-1]
        if not headers.is_standard(including.file):
            beside = os.path.join(os.path.dirname(including.file), name)
            if written[0] == '"' and not is_next and os.path.isfile(beside):
                return Header(_tidy(beside), 0, including.is_system)
            folders = [*self.folders, *self.system_folders]
            for number in range(including.next_folder if is_next else 0, len(folders)):
                if os.path.isfile(path := os.path.join(folders[number], name)):
                    return Header(_tidy(path), number + 1, number >= len(self.folders))
        if self.system_folders or headers.standard(name) is None:
            return None
        return Header(f"<{name}>", is_system=True)


def _tidy(path: str) -> str:
    """Without `./`. A `..` has to stay, as it may follow a link."""
    return path if ".." in path else os.path.normpath(path)


@cache
def system_folders(*, lp64: bool) -> tuple[str, ...]:
    """Where the machine's compiler for x86 Linux looks for headers; nowhere if there is none."""
    import subprocess

    for compiler in ("gcc", "cc"):
        command = [compiler, "-m64" if lp64 else "-m32", "-E", "-v", "-xc", "-"]
        try:
            finished = subprocess.run(
                command,
                input=b"#include <limits.h>\n",  # which fails if the data model's C library is not installed
                capture_output=True,
                env={**os.environ, "LC_ALL": "C"},
                timeout=_COMPILER_SECONDS,
                check=True,
            )
        except (OSError, subprocess.SubprocessError):
            continue
        report = os.fsdecode(finished.stderr)
        folders = re.search(r"<\.\.\.> search starts here:\n(.*?)\nEnd of search", report, re.DOTALL)
        if folders and re.search(r"^Target: (x86_64|i.86)-.*linux", report, re.MULTILINE):
            return tuple(line.strip() for line in folders[1].splitlines())
    return ()
