"""Getting a witness, and running its harness."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from diffy_svcomp import Result, Verdict, verify
from diffy_svcomp.svcomp.tasks import read_task
from diffy_svcomp.verification.options import Options
from diffy_svcomp.verification.preparation import prepare
from diffy_svcomp.witness.subject import Subject
from tests.support import execute, require_gcc

CHECKER = "void check(int c) { if (!c) { ERROR: reach_error(); } }\n"


def refuted(program: Path, *linked: Path, **options: Any) -> Result:
    result = verify(program, *linked, output_dir=program.parent / "out", **options)
    assert result.verdict is Verdict.FALSE, result.reason
    return result


def replayed(result: Result) -> str:
    require_gcc()
    finished = execute("sh", "-c", result.replay_command)
    assert finished.returncode != 0
    return finished.stderr


def subject_of(path: Path) -> Subject:
    """Not simplified."""
    options = Options(*[None] * len(Options._fields))._replace(include_dirs=(), defines=())
    subject = prepare(read_task(path), options)
    subject.program = subject.lowered
    return subject
