"""One function or lemma, from the project to what is reported of it. Whatever goes wrong stays inside."""

from __future__ import annotations

import os
import signal
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from typing import NamedTuple

from diffy_svcomp.checking import describing
from diffy_svcomp.checking.findings import Fails, Finding, Holds, Open
from diffy_svcomp.checking.functions import FunctionCheck, check_whole
from diffy_svcomp.checking.results import Checked
from diffy_svcomp.checking.sources import SourceFile
from diffy_svcomp.errors import InputError
from diffy_svcomp.frontend.acsl.drivers import ENTRY, Subject
from diffy_svcomp.frontend.acsl.lemmas import lemma_program
from diffy_svcomp.frontend.acsl.project import Function, Lemma, Project
from diffy_svcomp.frontend.pipeline import Source
from diffy_svcomp.frontend.semantics import tree
from diffy_svcomp.ir.deadline import Deadline, OutOfTime
from diffy_svcomp.ir.program import Position, Program, Violation
from diffy_svcomp.recursion import deep_recursion
from diffy_svcomp.result import Location, Verdict
from diffy_svcomp.smt.session import Session
from diffy_svcomp.svcomp.properties import DEFAULT_PROPERTY
from diffy_svcomp.svcomp.tasks import DataModel, Task
from diffy_svcomp.verification.run import reason_for_failure
from diffy_svcomp.witness import subject as witnessed

_GRACE_SECONDS = 0.5  # the engines stop by themselves at the time limit; this is for whatever does not
_MAX_TIMER_SECONDS = 1e8
_DESCRIBING_SECONDS = 1.0
_LEMMA_SHARE = 0.2  # of a function's time
_SANITIZERS = ("-g", "-fsanitize=address,undefined", "-fno-sanitize=pointer-overflow", "-fno-sanitize-recover")
VACUOUS = "no call meets the preconditions, so the proof is vacuous"


class Limits(NamedTuple):
    seconds: float  # for each function
    solver: str
    explain: bool
    data_model: DataModel


class Job:
    def __init__(self, project: Project, files: Sequence[SourceFile], item: Function | Lemma, limits: Limits) -> None:
        self.project, self._files, self.item, self._limits = project, files, item, limits
        task = Task(tuple(file.path for file in files), DEFAULT_PROPERTY, None, limits.data_model)
        self._places = witnessed.Subject(task, Source(project.units, project.program), Program((), {}))
        self.finding: Finding | None = None
        self.met_the_clock = False  # so the result may depend on the load of the machine

    @property
    def blank(self) -> Checked:
        item = self.item
        if isinstance(item, Lemma):
            return Checked(item.axiom.clause.name, self._places.locate(item.position), Verdict.UNKNOWN, is_lemma=True)
        return Checked(item.name, self._places.locate(item.position), Verdict.UNKNOWN)

    @property
    def obstacle(self) -> str:
        return self.item.obstacle if isinstance(self.item, Function) else ""

    @cached_property
    def subject(self) -> Subject | None:
        """None for a lemma, and for a `main` without a contract."""
        if isinstance(self.item, Function) and self.item.key in self.project.contracts:
            return Subject(self.project, self.item.key)
        return None

    def whole_program(self) -> tuple[tree.Program, str]:
        """With its entry, where there is no `subject`."""
        if isinstance(self.item, Lemma):
            return lemma_program(self.project, self.item), ENTRY
        return self.project.started_at_main()

    def run(self) -> Checked:
        started, limits = time.monotonic(), self._limits
        seconds = limits.seconds * (_LEMMA_SHARE if isinstance(self.item, Lemma) else 1)
        deadline, session = Deadline.after(seconds), Session(limits.solver)
        try:
            with deep_recursion(), _alarm(seconds + _GRACE_SECONDS):
                self.finding = self._find(session, deadline, seconds)
            with deep_recursion():
                checked = self._described(self.finding)
        except InputError as error:
            place = Location(error.file or self.project.units[0].file, error.line, error.column)
            checked = self.blank._replace(message=error.cause, place=place)
        except Exception as error:
            checked = self.blank._replace(message=reason_for_failure(error))
        finally:
            session.close()
        self.met_the_clock = not deadline.seconds_left() or session.failure is not None
        return checked._replace(seconds=round(time.monotonic() - started, 3))

    def _find(self, session: Session, deadline: Deadline, seconds: float) -> Finding:
        explain = self._limits.explain
        if self.obstacle:
            return Open(f"not modelled: {self.obstacle}", self.item.position)
        if self.subject is not None:
            return FunctionCheck(self.subject, session, deadline, seconds).run(explain=explain)
        return check_whole(self.project, *self.whole_program(), session, deadline, explain=explain)

    def _locate(self, position: Position | None) -> Location | None:
        return None if position is None else self._places.locate(position)

    def _described(self, finding: Finding) -> Checked:
        if isinstance(finding, Fails):
            return self._failed(finding)
        if isinstance(finding, Holds):
            warnings = [VACUOUS] * finding.is_vacuous + (self.subject.caveats() if self.subject else [])
            explanation = _explained(finding) if self._limits.explain else ""
            return self.blank._replace(
                verdict=Verdict.TRUE, assumed=finding.assumed, warnings=tuple(warnings), explanation=explanation
            )
        return self.blank._replace(
            message="; ".join((finding.reason, *finding.hints)),
            place=self._locate(finding.position),
            proved=finding.proved,
            unproved=finding.unproved,
            explanation=finding.explanation,
        )

    def _failed(self, failure: Fails) -> Checked:
        from diffy_svcomp.witness.counterexample import describe_error

        error = failure.error
        seen = witnessed.Subject(self._places.task, Source(self.project.units, failure.typed), failure.lowered)
        found = describe_error(seen, failure.run, failure.feeds, Deadline.after(_DESCRIBING_SECONDS))
        calls = error.callers[: len(error.callers) - (self.subject is not None)]  # the last is that of our own caller
        places = [
            error.access.position if error.access and error.violation is not Violation.MEMTRACK else error.position,
            *calls,
        ]
        if calls and error.violation is Violation.REQUIRES:
            del places[0]
        inputs = describing.arguments(failure.inputs) if failure.inputs else describing.whole_program_inputs(found)
        driver, words = self._driver(failure, seen)
        return self.blank._replace(
            verdict=Verdict.FALSE,
            violation=error.violation.value,
            message=describing.message(failure, found),
            place=self._locate(places[0]),
            callers=tuple(map(self._places.locate, places[1:])),
            inputs=tuple(inputs),
            assumed=failure.assumed,
            driver=driver or "",
            compiler_words=tuple(words) if driver else (),
        )

    def _driver(self, failure: Fails, seen: witnessed.Subject) -> tuple[str | None, list[str]]:
        from diffy_svcomp.checking.native import USERS_MAIN, driver_text
        from diffy_svcomp.witness.harness import harness

        is_lp64 = self._limits.data_model is DataModel.LP64
        words = ["-w", *(["-m64"] if is_lp64 else ["-m32", "-msse2", "-mfpmath=sse"]), *_SANITIZERS]
        words += dict.fromkeys(flag for file in self._files for flag in file.flags())
        paths = [witnessed.as_argument(file.path) for file in self._files]
        if isinstance(self.item, Lemma) or failure.assumed:  # a function without a body would not link
            return None, []
        if self.subject is None:
            return None if failure.is_of_annotation else harness(seen, failure.run), [*words, *paths, "-lm"]
        number = self.item.file
        own = f"-iquote{os.path.dirname(os.path.abspath(self._files[number].path))}"
        text = driver_text(self.subject, failure, self.project.units[number])
        # Functions that the run does not call may lack their definitions.
        linking = [f"-Dmain={USERS_MAIN}", "-ffunction-sections", "-Wl,--gc-sections", "-lm"]
        return text, [*words, own, *paths[:number], *paths[number + 1 :], *linking]


def _explained(finding: Holds) -> str:
    from diffy_svcomp.engines.outcome import Engine, Proved
    from diffy_svcomp.engines.termination.outcome import Terminates
    from diffy_svcomp.explanation.proofs import explain

    return "\n".join(
        explain(program, evidence if isinstance(evidence, Terminates) else Proved(Engine.AUTO, evidence))
        for program, evidence in finding.proofs
    )


@contextmanager
def _alarm(seconds: float) -> Iterator[None]:
    """It rings again and again, since a finaliser may swallow the exception."""

    def ring(number: int, frame: object) -> None:
        raise OutOfTime

    before = signal.signal(signal.SIGALRM, ring)
    signal.setitimer(signal.ITIMER_REAL, min(seconds, _MAX_TIMER_SECONDS), 0.1)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, before)
