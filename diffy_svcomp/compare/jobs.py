"""One task under one setting, verified by a process of its own in a folder of its own."""

from __future__ import annotations

import hashlib
import json
import sys
import tempfile
import threading
from pathlib import Path
from typing import NamedTuple

import diffy_svcomp
from diffy_svcomp.compare.measure import Measured, measure, python_environment
from diffy_svcomp.compare.records import Record, Setting, Status
from diffy_svcomp.compare.tasks import Task

_GRACE_SECONDS = 2.0
_RESULT_VERSION = 1  # of the verifier's JSON
_REASONS_OF_A_CRASH = ("internal error", "stopped by")  # the verifier calls these unknown


class Job(NamedTuple):
    task: Task
    setting: Setting
    time_limit: float
    verifier: str  # see `verifier_digest`

    @property
    def key(self) -> str:
        """Of all that the result depends on. The task's name and expected verdict are not among that."""
        return hashlib.sha256(ascii((self.task.bundle, *self[1:])).encode()).hexdigest()


def verifier_digest() -> str:
    """Of the verifier's source, which changes more often than its version number."""
    package = Path(diffy_svcomp.__file__).parent
    sources = sorted(file for file in package.rglob("*") if file.suffix in (".py", ".h"))
    return hashlib.sha256(b"\0".join(file.read_bytes() for file in sources)).hexdigest()


def run(job: Job, stop: threading.Event | None = None) -> Record:
    bundle = job.task.bundle
    with tempfile.TemporaryDirectory(prefix="diffy-svcomp-") as name:
        folder = Path(name)
        command = [sys.executable, "-P", "-m", "diffy_svcomp", str(bundle.unpack(folder)), "--format", "json"]
        command += ["--data-model", bundle.data_model, "--timeout", str(job.time_limit)]
        command += ["--solver", job.setting.solver, "--engine", job.setting.engine]
        if bundle.property_text is not None:
            (folder / "property.prp").write_bytes(bundle.property_text)
            command += ["--property", "property.prp"]
        measured = measure(command, folder, job.time_limit + _GRACE_SECONDS, python_environment(), stop)
    costs = round(measured.seconds, 4), round(measured.cpu_seconds, 4), round(measured.megabytes, 1)
    status, queries, decided_by, reason = _read_result(measured)
    return Record(job.task.name, *job.setting, job.task.expected, status, *costs, queries, decided_by, reason)


def _read_result(measured: Measured) -> tuple[Status, int, str, str]:
    if measured.status is None:
        return Status.OVERRUN, 0, "", "killed after its time limit"
    try:
        result = json.loads(measured.output)
        if result["format_version"] == _RESULT_VERSION:
            reason = result["reason"] or ""
            status = Status.CRASH if reason.startswith(_REASONS_OF_A_CRASH) else Status(result["verdict"])
            return status, result["queries"], result["engine"] or "", reason
    except (ValueError, KeyError, TypeError):
        pass
    last_words = measured.errors.strip().rpartition("\n")[2][:200]
    return Status.CRASH, 0, "", f"exit status {measured.status} without a result. {last_words}".strip()
