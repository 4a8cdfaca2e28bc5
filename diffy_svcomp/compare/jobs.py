"""One task under one setting, verified by a process of its own in a folder of its own."""

from __future__ import annotations

import hashlib
import json
import sys
import tempfile
import threading
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import NamedTuple

from diffy_svcomp.compare.measure import Measured, measure, python_environment
from diffy_svcomp.compare.records import Record, Setting, Status, tells_of_crash
from diffy_svcomp.compare.tasks import TASK_FOLDER, Task
from diffy_svcomp.errors import InputError
from diffy_svcomp.smt.selftest import version

_GRACE_SECONDS = 2.0
_RESULT_VERSION = 1  # of the verifier's JSON


class Job(NamedTuple):
    task: Task
    setting: Setting
    time_limit: float
    verifier: str  # see `verifier_digest`
    solver_memory: int | None = None  # in megabytes

    @property
    def key(self) -> str:
        """Of all that the result depends on. The task's name and expected verdict are not among that."""
        return hashlib.sha256(ascii((self.task.bundle, *self[1:])).encode()).hexdigest()


@cache
def solver_version(solver: str) -> str:
    """On this machine; empty if the solver does not say."""
    try:
        return version(solver)
    except InputError:
        return ""


def run(job: Job, stop: threading.Event | None = None) -> Record:
    bundle = job.task.bundle
    with tempfile.TemporaryDirectory(prefix="diffy-svcomp-") as name:
        folder = Path(name)
        command = [sys.executable, "-P", "-m", "diffy_svcomp", str(bundle.unpack(folder))]
        command += [str(Path(TASK_FOLDER, linked)) for linked in bundle.linked]
        command += ["--format", "json", "--data-model", bundle.data_model, "--timeout", str(job.time_limit)]
        command += ["--solver", job.setting.solver, "--engine", job.setting.engine]
        if job.solver_memory is not None:
            command += ["--solver-memory", str(job.solver_memory)]
        if bundle.property_text is not None:
            (folder / "property.prp").write_bytes(bundle.property_text)
            command += ["--property", "property.prp"]
        measured = measure(command, folder, job.time_limit + _GRACE_SECONDS, python_environment(), stop)
    costs = round(measured.seconds, 4), round(measured.cpu_seconds, 4), round(measured.megabytes, 1)
    task, solver = job.task, solver_version(job.setting.solver)
    crashed = Record(task.name, *job.setting, task.expected, Status.CRASH, *costs, 0, "", "", solver, task.violation)
    return _with_result(crashed, measured)


def _with_result(record: Record, measured: Measured) -> Record:
    if measured.status is None:
        return record._replace(status=Status.OVERRUN, reason="killed after its time limit")
    with suppress(ValueError, KeyError, TypeError):
        result = json.loads(measured.output)
        if result["format_version"] == _RESULT_VERSION:
            status, reason = Status(result["verdict"]), result["reason"] or ""
            crashes = filter(tells_of_crash, [reason, *result["warnings"]])
            if status is Status.UNKNOWN and (crash := next(crashes, None)):
                status, reason = Status.CRASH, crash
            return record._replace(
                status=status,
                reason=reason,
                queries=result["queries"],
                decided_by=result["engine"] or "",
                violation=result["counterexample"]["violation"] if status is Status.FALSE else "",
            )
    last_words = measured.errors.strip().rpartition("\n")[2][:200]
    return record._replace(reason=f"exit status {measured.status} without a result. {last_words}".strip())
