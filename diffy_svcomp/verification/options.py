"""What a user can choose."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from diffy_svcomp.engines.outcome import Engine
from diffy_svcomp.errors import InputError
from diffy_svcomp.smt.backends import DEFAULT_MEMORY_BYTES
from diffy_svcomp.witness.subject import as_argument

DEFAULT_TIMEOUT_SECONDS = 60.0
_MAX_MEGABYTES = 10**9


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
    solver_memory: int | None
    jobs: int

    def validate(self) -> None:
        if self.engine not in list(Engine):
            raise InputError(f"unknown engine {self.engine!r}: choose one of {', '.join(Engine)}")
        if not self.timeout > 0:
            raise InputError("the time limit must be a positive number of seconds")
        if self.jobs < 1:
            raise InputError("the number of jobs must be at least 1")
        if self.solver_memory is not None and not 0 < self.solver_memory < _MAX_MEGABYTES:
            raise InputError(f"the solver's memory must be from 1 to {_MAX_MEGABYTES - 1:,} megabytes")

    def solver_bytes(self) -> int:
        """For each solver process. A limit that the user gives is for all of them together."""
        return DEFAULT_MEMORY_BYTES if self.solver_memory is None else int(self.solver_memory * 2**20 / self.jobs)

    def preprocessor_flags(self) -> list[str]:
        return [*(f"-I{as_argument(folder)}" for folder in self.include_dirs), *(f"-D{text}" for text in self.defines)]
