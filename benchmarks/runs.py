"""What both benchmarks do: run the verifier as a user would, and print figures beside their targets."""

from __future__ import annotations

import compileall
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import diffy_svcomp
from diffy_svcomp.compare.jobs import Job, run
from diffy_svcomp.compare.records import Record, Setting
from diffy_svcomp.compare.scores import aligned
from diffy_svcomp.compare.tasks import Task
from diffy_svcomp.engines.outcome import Engine
from diffy_svcomp.smt.backends import DEFAULT_SOLVER


class Figure(NamedTuple):
    name: str
    value: float | None  # None if there was nothing to measure it on
    at_most: float | None = None

    @property
    def missed(self) -> bool:
        return self.at_most is not None and (self.value is None or self.value > self.at_most)


def compile_verifier() -> None:
    """An installation has bytecode. A checkout may have none, and would be compiled in every run."""
    compileall.compile_dir(Path(diffy_svcomp.__file__).parent, quiet=1)


def verify(task: Task, time_limit: float) -> Record:
    return run(Job(task, Setting(DEFAULT_SOLVER, Engine.AUTO), time_limit, verifier=""))


def report(figures: Sequence[Figure]) -> int:
    """Print them, and return the exit status: 1 if a target is missed."""
    rows = [
        (
            figure.name,
            "-" if figure.value is None else f"{figure.value:.3f}",
            "" if figure.at_most is None else f"{figure.at_most:g}",
            "MISSED" if figure.missed else "",
        )
        for figure in figures
    ]
    print(aligned([("", "measured", "at most", ""), *rows]))
    return int(any(figure.missed for figure in figures))
