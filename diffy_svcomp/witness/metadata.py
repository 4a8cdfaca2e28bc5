"""What both witness formats say about the task and about themselves."""

from __future__ import annotations

import time
from collections.abc import Container, Mapping, Sequence
from typing import NamedTuple

from diffy_svcomp.ir.program import Violation
from diffy_svcomp.svcomp.properties import FORMULAS
from diffy_svcomp.svcomp.tasks import DataModel
from diffy_svcomp.witness.subject import Subject

try:  # as in the standard library's `random`: hashlib loads OpenSSL, which takes longer than hashing a program
    from _sha256 import sha256  # type: ignore[import-not-found, unused-ignore]
except ImportError:
    from hashlib import sha256

PRODUCER = "diffy-svcomp"


class Metadata(NamedTuple):
    hashes: Mapping[str, str]  # by the path of each file of the program
    data_model: DataModel
    entry: str
    formulas: Sequence[str]
    created: str


def metadata(subject: Subject, violations: Container[Violation], error_functions: Sequence[str] = ()) -> Metadata:
    calls = [f"G ! call({function}())" for function in error_functions]
    others = [formula for violation, (_, formula) in FORMULAS.items() if violation in violations]
    return Metadata(
        hashes={unit.file: sha256(unit.source).hexdigest() for unit in subject.source.units},
        data_model=subject.task.data_model,
        entry=subject.task.property.entry,
        formulas=calls if Violation.CALL in violations else others,
        created=time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime()),
    )
