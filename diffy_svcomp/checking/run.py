"""One run of `check`: the project, its jobs, and each result as it comes."""

from __future__ import annotations

import os
import shlex
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from diffy_svcomp.checking.digests import digests
from diffy_svcomp.checking.jobs import Job, Limits
from diffy_svcomp.checking.results import Checked
from diffy_svcomp.checking.sources import SourceFile
from diffy_svcomp.checking.store import Store
from diffy_svcomp.checking.workers import each_result
from diffy_svcomp.errors import InputError
from diffy_svcomp.frontend.acsl.project import Function, Lemma, Project
from diffy_svcomp.frontend.syntax.parse import parse
from diffy_svcomp.identity import verifier_digest
from diffy_svcomp.recursion import deep_recursion
from diffy_svcomp.result import Verdict
from diffy_svcomp.svcomp.tasks import DataModel
from diffy_svcomp.witness.folder import HARNESS_MARK
from diffy_svcomp.witness.subject import as_argument


class Request(NamedTuple):
    files: Sequence[SourceFile]
    functions: Sequence[str]  # all, if there are none
    limits: Limits
    jobs: int
    output: Path
    annotate: Path | None = None  # the folder for the copies


class Run:
    def __init__(self, request: Request) -> None:
        self._request = request
        files, wanted, limits = request.files, request.functions, request.limits
        lp64 = limits.data_model is DataModel.LP64
        units = [
            parse(path, lp64=lp64, include_dirs=folders, defines=defines, roots=wanted)
            for path, folders, defines in files
        ]
        self.project = project = Project(units, lp64=lp64)
        own = [
            function for function in project.functions if not function.in_header or function.key in project.contracts
        ]
        checkable = [each for each in own if each.key in project.contracts or each.name == "main" or each.obstacle]
        for name in wanted:
            if not any(function.name == name for function in checkable):
                is_defined = any(function.name == name for function in project.functions)
                raise InputError(f"the function {name} {'has no contract' if is_defined else 'is not defined'}")
        items: list[Function | Lemma] = [*(() if wanted else project.lemmas)]
        items += (function for function in checkable if not wanted or function.name in wanted)
        self.jobs = [Job(project, files, item, limits) for item in items]
        self.left_out = [] if wanted else [function.name for function in own if function not in checkable]
        self._annotator = None
        if request.annotate is not None:
            from diffy_svcomp.checking.annotating import Annotator

            self._annotator = Annotator(project, request.annotate, limits, self._store)

    def annotate(self, done: Mapping[int, Checked]) -> tuple[list[str], list[str]]:
        """The copies that were asked for, and warnings about them."""
        if self._annotator is None:
            return [], []
        proved = [self.jobs[number] for number in sorted(done) if done[number].verdict is Verdict.TRUE]
        return self._annotator.write(proved, repr(self._request.files), self._request.jobs)

    @cached_property
    def _store(self) -> Store:
        limits = self._request.limits
        return Store(self._request.output, repr((verifier_digest(), limits.solver, limits.explain, limits.data_model)))

    def results(self) -> Iterator[tuple[int, Checked]]:
        """By the number of the job, in the order in which they finish."""
        for number, checked in each_result(len(self.jobs), self._request.jobs, self._result):
            checked = checked or self.jobs[number].blank._replace(message="its process ended without a result")
            yield number, self._with_driver(number, checked)

    def _result(self, number: int) -> Checked:
        job = self.jobs[number]
        try:
            with deep_recursion():
                bare, exact = digests(job)
        except Exception:  # the job will say what is wrong
            return job.run()
        # A proof holds wherever the code stands. A report of anything else quotes the files, and depends on the limit.
        texts = [(unit.file, unit.source) for unit in self.project.units]
        exact = f"{exact} {self._request.limits.seconds} {self._request.files}"
        for digest in (bare, exact, f"{exact} {texts}"):
            if (stored := self._store.get(digest)) is not None:
                return stored._replace(location=job.blank.location, reused=True, seconds=0.0)
        checked = job.run()
        if checked.verdict is Verdict.TRUE:
            self._store.put(exact if checked.explanation else bare, checked)
        elif checked.verdict is Verdict.FALSE or not job.met_the_clock:
            self._store.put(f"{exact} {texts}" if checked.driver else exact, checked)
        return checked

    def _with_driver(self, number: int, checked: Checked) -> Checked:
        """People have C files of their own, so only one that bears our mark is replaced or removed."""
        twins = sum(job.blank.name == checked.name for job in self.jobs[:number]) if checked.driver else 0
        path = self._request.output / f"{checked.name}{f'.{twins + 1}' * bool(twins)}.driver.c"
        try:
            if os.path.lexists(path):
                if path.is_symlink() or not path.read_bytes().startswith(HARNESS_MARK.encode()):
                    warning = f"{path} was not written by us, so it stays and there is no driver"
                    return checked._replace(warnings=(*checked.warnings, warning)) if checked.driver else checked
                path.unlink()
            if not checked.driver:
                return checked
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(checked.driver.encode(errors="surrogateescape"))
        except OSError as error:
            return checked._replace(warnings=(*checked.warnings, f"cannot write {path}: {error.strerror}"))
        executable = as_argument(path.with_suffix(""))
        build = shlex.join(["gcc", as_argument(path), *checked.compiler_words, "-o", executable])
        run = shlex.quote(executable if "/" in executable else f"./{executable}")
        return checked._replace(driver_file=str(path), replay_command=f"{build} && {run}")
