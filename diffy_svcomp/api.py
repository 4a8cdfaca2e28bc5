"""The Python interface."""

from __future__ import annotations

import os
from collections.abc import Sequence
from pathlib import Path

from diffy_svcomp.engines.outcome import Engine
from diffy_svcomp.result import Result, Verdict
from diffy_svcomp.smt.backends import DEFAULT_SOLVER
from diffy_svcomp.verification.options import DEFAULT_TIMEOUT_SECONDS, Options
from diffy_svcomp.verification.run import Verification

__all__ = ["Result", "Verdict", "verify"]

PathLike = str | os.PathLike[str]


def verify(
    path: PathLike,
    *linked: PathLike,
    property_file: PathLike | None = None,
    data_model: str | None = None,
    timeout: float = DEFAULT_TIMEOUT_SECONDS,
    output_dir: PathLike | None = None,
    solver: str = DEFAULT_SOLVER,
    engine: str = Engine.AUTO,
    explain: bool = False,
    check_with: str | None = None,
    dump_smt: PathLike | None = None,
    include_dirs: Sequence[PathLike] = (),
    defines: Sequence[str] = (),
    malloc_may_fail: bool = False,
    solver_memory: int | None = None,
    jobs: int = 1,
) -> Result:
    """Verify a task definition or the C files of a program. Bad input is a result too: `Verdict.ERROR`.

    `property_file` and `data_model` override the task's. Witnesses are written only if there is an
    `output_dir`. `check_with` names a second solver that must accept the proof, and `dump_smt` a
    folder for its obligations. `include_dirs` and `defines` are gcc's -I and -D. `solver_memory` is
    in megabytes. With several `jobs`, attempts run side by side in forked processes.
    """
    options = Options(
        property_file=_path(property_file),
        data_model=data_model,
        timeout=timeout,
        output_dir=_path(output_dir),
        solver=solver,
        engine=engine,
        explain=explain,
        check_with=check_with,
        dump_smt=_path(dump_smt),
        include_dirs=tuple(map(Path, include_dirs)),
        defines=defines,
        malloc_may_fail=malloc_may_fail,
        solver_memory=solver_memory,
        jobs=jobs,
    )
    return Verification([Path(path), *map(Path, linked)], options).run()


def _path(path: PathLike | None) -> Path | None:
    return None if path is None else Path(path)
