"""One run of `check`: the project, its jobs, and each result as it comes."""

from __future__ import annotations

import os
import shlex
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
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

_CLOCK_SLACK = 0.02  # files get their times from a coarser clock


class Request(NamedTuple):
    files: Sequence[SourceFile]
    functions: Sequence[str]  # all, if there are none
    limits: Limits
    jobs: int
    output: Path
    annotate: Path | None = None  # the folder for the copies


class Run:
    def __init__(self, request: Request) -> None:
        self._request, self._started = request, time.time() - _CLOCK_SLACK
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

    @cached_property
    def _texts(self) -> str | None:
        """A digest of all that was read. None if the same files might have been read in another way."""
        found = [(unit.file, unit.source) for unit in self.project.units]
        for path in dict.fromkeys(str(path) for unit in self.project.units for path in unit.included):
            try:
                found.append((path, Path(path).read_bytes()))
                if os.stat(path).st_ctime >= self._started:
                    return None
            except OSError:
                return None
        if any(b"__has_include" in text for _, text in found):
            return None
        return self._store.digest(repr((found, [unit.included for unit in self.project.units])))

    def results(self) -> Iterator[tuple[int, Checked]]:
        """By the number of the job, in the order in which they finish.

        Digests are most of the cost of a stored result, so those of the last run are kept for while no text changes.
        """
        index = f"digests {self._request.files} {self._request.functions}"
        last = self._store.read(index)
        known: dict[str, Sequence[str]] = {}
        with suppress(TypeError, KeyError, ValueError):
            if self._texts is not None and last["texts"] == self._texts:
                known = {number: (bare, exact) for number, (bare, exact) in dict(last["digests"]).items()}
        found = dict(known)

        def work(number: int) -> tuple[Checked, Sequence[str]]:
            return self._result(self.jobs[number], known.get(str(number)))

        for number, done in each_result(len(self.jobs), self._request.jobs, work):
            checked, own = done or (self.jobs[number].blank._replace(message="its process ended without a result"), ())
            found |= {str(number): own} if own else {}
            yield number, self._with_driver(number, checked)
        if found != known:
            self._store.write(index, {"texts": self._texts, "digests": found})

    def _result(self, job: Job, known: Sequence[str] | None) -> tuple[Checked, Sequence[str]]:
        """With its digests, if it has any."""
        try:
            with deep_recursion():
                own = known or digests(job)
        except Exception:  # the job will say what is wrong
            return job.run(), ()
        # A proof holds wherever the code stands. A report of anything else quotes the files, and depends on the limit.
        bare, exact = own[0], f"{own[1]} {self._request.limits.seconds} {self._request.files}"
        verbatim = f"{exact} {self._texts or self._started}"
        for digest in (bare, exact, verbatim):
            if (stored := self._store.get(digest)) is not None:
                return stored._replace(location=job.blank.location, reused=True, seconds=0.0), own
        checked = job.run()
        if checked.verdict is Verdict.TRUE:
            self._store.put(exact if checked.explanation else bare, checked)
        elif checked.verdict is Verdict.FALSE or not job.met_the_clock:
            self._store.put(verbatim if checked.driver else exact, checked)
        return checked, own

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
