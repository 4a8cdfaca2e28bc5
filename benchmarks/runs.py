"""What the benchmarks share: run the verifier as a user would, and print figures beside their targets."""

from __future__ import annotations

import argparse
import compileall
import statistics
import sys
import tempfile
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import diffy_svcomp
from diffy_svcomp.compare.jobs import Job, run
from diffy_svcomp.compare.measure import Measured, measure, python_environment
from diffy_svcomp.compare.records import Record, Setting, Status
from diffy_svcomp.compare.scores import aligned
from diffy_svcomp.compare.tasks import Task, collect
from diffy_svcomp.engines.outcome import Engine
from diffy_svcomp.smt.backends import DEFAULT_SOLVER
from diffy_svcomp.svcomp.properties import Goal
from diffy_svcomp.svcomp.tasks import DataModel

VERIFIER = (sys.executable, "-P", "-m", "diffy_svcomp")
_GRACE_SECONDS = 2.0
_LABELS = {".true": Status.TRUE, ".false": Status.FALSE}


class Figure(NamedTuple):
    name: str
    value: float | None  # None if there was nothing to measure it on
    at_most: float | None = None

    @property
    def missed(self) -> bool:
        return self.at_most is not None and (self.value is None or self.value > self.at_most)


def median(values: Iterable[float]) -> float | None:
    listed = list(values)
    return statistics.median(listed) if listed else None


def positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError("must be a whole number of at least 1")
    return int(text)


def add_task_options(parser: argparse.ArgumentParser, timeout: float) -> None:
    add = parser.add_argument
    add("tasks", nargs="+", type=Path, metavar="SET", help=".set files, task definitions or folders")
    add("--property", type=Goal, choices=list(Goal), default=Goal.UNREACH_CALL, help="default: %(default)s")
    add("--timeout", type=float, default=timeout, metavar="SECONDS", help="ours; default: %(default)g")
    add("--every", type=positive, default=1, metavar="K", help="run only every Kth task")


def labelled_tasks(options: argparse.Namespace) -> list[Task]:
    """Those with a verdict for the property. A bare NAME.true.c or NAME.false.c is for LP64 and its assertions."""
    tasks = []
    is_reachability = options.property is Goal.UNREACH_CALL
    for task in collect(options.tasks, None if is_reachability else Path(options.property)).tasks:
        if task.bundle.property_text is None:
            label = _LABELS.get(Path(Path(task.name).stem).suffix)
            task = task._replace(expected=label, bundle=task.bundle._replace(data_model=DataModel.LP64))
        if task.expected is not None and (not is_reachability or b"call(" in (task.bundle.property_text or b"call(")):
            tasks.append(task)
    return tasks[:: options.every]


def launch(task: Task, time_limit: float, arguments: Sequence[str], environment: Mapping[str, str]) -> Measured:
    """A run with more arguments, or in another environment. It prints JSON."""
    bundle = task.bundle
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        command = [*VERIFIER, str(bundle.unpack(folder)), "--data-model", bundle.data_model, "--format", "json"]
        if bundle.property_text is not None:
            (folder / "property.prp").write_bytes(bundle.property_text)
            command += ["--property", "property.prp"]
        command += ["--timeout", str(time_limit), *arguments]
        return measure(command, folder, time_limit + _GRACE_SECONDS, {**python_environment(), **environment})


def compile_verifier(checkout: Path | None = None) -> None:
    """An installation has bytecode. A checkout may have none, and would be compiled in every run."""
    compileall.compile_dir(checkout / "diffy_svcomp" if checkout else Path(diffy_svcomp.__file__).parent, quiet=1)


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
