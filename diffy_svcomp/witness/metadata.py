"""What both witness formats say about the task and about themselves."""

from __future__ import annotations

import hashlib
import time
from collections.abc import Sequence
from typing import NamedTuple

from diffy_svcomp.svcomp.properties import Goal
from diffy_svcomp.svcomp.tasks import DataModel
from diffy_svcomp.witness.subject import Subject

PRODUCER = "diffy-svcomp"


class Metadata(NamedTuple):
    path: str
    name: str
    sha256: str
    data_model: DataModel
    entry: str
    formulas: Sequence[str]
    created: str


def metadata(subject: Subject, error_functions: Sequence[str]) -> Metadata:
    task = subject.task
    calls = [f"G ! call({function}())" for function in error_functions]
    return Metadata(
        path=str(subject.path),
        name=subject.path.name,
        sha256=hashlib.sha256(subject.unit.source).hexdigest(),
        data_model=task.data_model,
        entry=task.property.entry,
        formulas=["G ! overflow"] if task.property.goal is Goal.NO_OVERFLOW else calls,
        created=time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime()),
    )
