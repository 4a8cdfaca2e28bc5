"""Checking one mutant, and holding each verdict against native runs."""

from __future__ import annotations

import random
import subprocess
from collections.abc import Iterator, Sequence
from enum import Enum
from pathlib import Path
from typing import NamedTuple

from devtools.contracts.mutation import Mutation, mutations
from devtools.contracts.oracle import Oracle
from diffy_svcomp.checking.jobs import Job, Limits
from diffy_svcomp.checking.results import Checked
from diffy_svcomp.checking.sources import SourceFile
from diffy_svcomp.errors import InputError
from diffy_svcomp.frontend.acsl.project import Function, Project
from diffy_svcomp.frontend.syntax.parse import parse
from diffy_svcomp.result import Verdict
from diffy_svcomp.svcomp.tasks import DataModel

_SIGNS = ("violated: ", "Sanitizer", "runtime error", "has not returned", "is called", "Assertion")


class Judgement(Enum):
    TRUE = "true, and no native call fails"
    TRUE_UNTRIED = "true, and the oracle could judge no call"
    FALSE = "false, and its driver fails"
    FALSE_UNTRIED = "false, without a driver"
    UNKNOWN = "unknown"
    MALFORMED = "malformed, and so no mutant"
    WRONG = "WRONG"


class Mutant(NamedTuple):
    original: Path
    mutation: Mutation


class Report(NamedTuple):
    judgement: Judgement
    calls: int = 0
    detail: str = ""


def mutants(paths: Sequence[Path], seed: int) -> list[Mutant]:
    """All of them, each once, in an order that the seed decides."""
    found = [Mutant(path, mutation) for path in sorted(paths) for mutation in mutations(path.read_text())]
    random.Random(seed).shuffle(found)
    return found


def judged(mutant: Mutant, folder: Path, seconds: float) -> Report:
    text = mutant.original.read_text()
    path = folder / "mutant.c"
    path.write_text(mutant.mutation.applied(text))
    file = SourceFile(path, (mutant.original.parent.absolute(),), ())
    try:
        project = Project([parse(path, lp64=True, include_dirs=file.include_dirs)], lp64=True)
    except InputError:
        return Report(Judgement.MALFORMED)
    function = _concerned(project, text.count("\n", 0, mutant.mutation.start) + 1)
    if function is None:
        return Report(Judgement.MALFORMED)
    checked = Job(project, [file], function, Limits(seconds, "z3", False, DataModel.LP64)).run()
    if checked.verdict is Verdict.FALSE:
        return _replayed(checked, folder)
    if checked.verdict is not Verdict.TRUE:
        is_ours = "internal error" in checked.message
        return Report(Judgement.WRONG if is_ours else Judgement.UNKNOWN, 0, checked.message)
    oracle = Oracle(project, function.key, random.Random(mutant.mutation.start))
    calls, failure = oracle.trial(path.read_text(), mutant.original.absolute(), folder)
    return Report(Judgement.WRONG if failure else Judgement.TRUE if calls else Judgement.TRUE_UNTRIED, calls, failure)


def _concerned(project: Project, line: int) -> Function | None:
    """The first with a contract that ends after the line, or else the last."""
    functions = [each for each in project.functions if each.key in project.contracts and each.key in project.plain]
    later: Iterator[Function] = (each for each in functions if project.plain[each.key].body.end.line >= line)
    return next(later, functions[-1] if functions else None)


def _replayed(checked: Checked, folder: Path) -> Report:
    if not checked.driver:
        return Report(Judgement.FALSE_UNTRIED)
    source, program = folder / "driver.c", folder / "driver"
    source.write_text(checked.driver)
    run = subprocess.run(["gcc", source, *checked.compiler_words, "-o", program], capture_output=True, check=False)
    if not run.returncode:
        run = subprocess.run([program], capture_output=True, check=False, env={"ASAN_OPTIONS": "symbolize=0"})
    said = run.stderr.decode(errors="replace")
    if any(sign in said for sign in _SIGNS):
        return Report(Judgement.FALSE, 1)
    return Report(Judgement.WRONG, 1, f"{checked.message} for {'; '.join(checked.inputs)}, but: {said[:300]}")
