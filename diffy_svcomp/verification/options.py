"""What a user can choose."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from diffy_svcomp.engines.outcome import Engine
from diffy_svcomp.errors import InputError

DEFAULT_TIMEOUT_SECONDS = 60.0


class Options(NamedTuple):
    """The command line's options; `verify` describes them."""

    property_file: Path | None
    data_model: str | None
    timeout: float
    output_dir: Path | None
    solver: str
    engine: str
    explain: bool
    check_with: str | None
    dump_smt: Path | None
    include_dirs: Sequence[Path]
    defines: Sequence[str]
    malloc_may_fail: bool

    def validate(self) -> None:
        if self.engine not in list(Engine):
            raise InputError(f"unknown engine {self.engine!r}: choose one of {', '.join(Engine)}")
        if not self.timeout > 0:
            raise InputError("the time limit must be a positive number of seconds")
