"""One verification, from the task's files to the result and its witnesses."""

from __future__ import annotations

import os
import time
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from diffy_svcomp.engines.outcome import Engine, Outcome, Proved, Refuted, Undecided
from diffy_svcomp.errors import InputError
from diffy_svcomp.ir.deadline import Deadline, OutOfTime
from diffy_svcomp.ir.program import Program
from diffy_svcomp.ir.terms import TermTooLarge
from diffy_svcomp.recursion import deep_recursion
from diffy_svcomp.result import Location, Result, Verdict
from diffy_svcomp.smt.backends import DEFAULT_SOLVER
from diffy_svcomp.smt.session import Session
from diffy_svcomp.svcomp.properties import Goal
from diffy_svcomp.svcomp.tasks import DataModel, Task, read_task
from diffy_svcomp.witness.folder import OutputFolder
from diffy_svcomp.witness.subject import Subject

if TYPE_CHECKING:
    from diffy_svcomp.frontend.syntax.parse import Unit

DEFAULT_TIMEOUT_SECONDS = 60.0
TIME_LIMIT = "timeout"

PathLike = str | os.PathLike[str]


class Options(NamedTuple):
    """The command line's options; `verify` describes them."""

    property_file: Path | None
    data_model: str | None
    timeout: float
    output_dir: Path | None
    solver: str
    engine: str
    explain: bool
    check_with: str | None
    dump_smt: Path | None
    include_dirs: Sequence[Path]
    defines: Sequence[str]
    malloc_may_fail: bool


def verify(
    path: PathLike,
    *,
    property_file: PathLike | None = None,
    data_model: str | None = None,
    timeout: float = DEFAULT_TIMEOUT_SECONDS,
    output_dir: PathLike | None = None,
    solver: str = DEFAULT_SOLVER,
    engine: str = Engine.AUTO,
    explain: bool = False,
    check_with: str | None = None,
    dump_smt: PathLike | None = None,
    include_dirs: Sequence[PathLike] = (),
    defines: Sequence[str] = (),
    malloc_may_fail: bool = False,
) -> Result:
    """Verify a task definition or a C file. Bad input is a result too: `Verdict.ERROR`.

    `property_file` and `data_model` override the task's. Witnesses are written only if there is an
    `output_dir`. `check_with` names a second solver that must accept the proof, and `dump_smt` a
    folder for its obligations. `include_dirs` and `defines` are gcc's -I and -D.
    """
    options = Options(
        property_file=_path(property_file),
        data_model=data_model,
        timeout=timeout,
        output_dir=_path(output_dir),
        solver=solver,
        engine=engine,
        explain=explain,
        check_with=check_with,
        dump_smt=_path(dump_smt),
        include_dirs=tuple(map(Path, include_dirs)),
        defines=defines,
        malloc_may_fail=malloc_may_fail,
    )
    return Verification(Path(path), options).run()


def _path(path: PathLike | None) -> Path | None:
    return None if path is None else Path(path)


class Verification:
    """It can be asked for a result at any moment, which is what a signal handler needs."""

    def __init__(self, path: Path, options: Options) -> None:
        self._path, self._options = path, options
        self._started = time.monotonic()
        self._deadline = Deadline.after(options.timeout)
        self._sessions: list[Session] = []
        self._folder = OutputFolder(options.output_dir) if options.output_dir else None
        self._known = Result(Verdict.UNKNOWN, solver=options.solver)

    def run(self) -> Result:
        try:
            with deep_recursion():
                return self._with_totals(self._verify())
        except InputError as error:
            location = Location(error.file, error.line, error.column) if error.file else None
            return self.give_up(str(error))._replace(verdict=Verdict.ERROR, location=location)
        except OutOfTime:
            reason = TIME_LIMIT
        except MemoryError:
            reason = "out of memory"
        except RecursionError:
            reason = "the program or its proof is past the nesting limit"
        except TermTooLarge as error:
            reason = str(error)
        except Exception as error:
            reason = _internal_error(error)
        finally:
            for session in self._sessions:
                session.close()
        return self.give_up(reason)

    def give_up(self, reason: str) -> Result:
        if self._folder:
            self._folder.abandon()
        return self._with_totals(self._known._replace(reason=reason))

    def _with_totals(self, result: Result) -> Result:
        failures = [session.failure for session in self._sessions if session.failure != result.reason]
        return result._replace(
            warnings=(*result.warnings, *filter(None, failures)),
            seconds=time.monotonic() - self._started,
            solver_seconds=sum(session.solver_seconds for session in self._sessions),
            queries=sum(session.queries for session in self._sessions),
        )

    def _session(self, solver: str, dump_dir: Path | None = None) -> Session:
        self._sessions.append(Session(solver, dump_dir))
        return self._sessions[-1]

    def _verify(self) -> Result:
        options = self._options
        if self._folder:
            self._folder.clear(self._path)
        if options.engine not in list(Engine):
            raise InputError(f"unknown engine {options.engine!r}: choose one of {', '.join(Engine)}")
        if not options.timeout > 0:
            raise InputError("the time limit must be a positive number of seconds")
        session = self._session(options.solver)
        second = self._session(options.check_with) if options.check_with else None
        task = read_task(self._path, options.property_file)
        if options.data_model is not None:
            task = task._replace(data_model=DataModel.named(options.data_model))
        self._known = self._known._replace(
            program=task.programs[0], property=task.property.name, data_model=task.data_model.value
        )
        if reason := _beyond_us(task):
            return self._known._replace(reason=reason)

        from diffy_svcomp.engines.schedule import decide
        from diffy_svcomp.frontend.syntax.parse import parse
        from diffy_svcomp.simplify import tighten

        lp64 = task.data_model is DataModel.LP64
        unit = parse(task.programs[0], lp64=lp64, include_dirs=options.include_dirs, defines=options.defines)
        as_written = self._lower(unit, task, wrapping=False)
        program = tighten(as_written)
        self._deadline.check()
        outcome = decide(
            program,
            lambda: tighten(self._lower(unit, task, wrapping=True)),
            Engine(options.engine),
            session,
            self._deadline,
        )
        if second and isinstance(outcome, Proved):
            outcome = self._second_opinion(program, outcome, second)
        if isinstance(outcome, Proved) and task.property.goal is not Goal.NO_OVERFLOW:
            self._known = self._known._replace(vacuous=self._is_vacuous(as_written, session))
        return self._conclude(Subject(task, unit, program), outcome)

    def _lower(self, unit: Unit, task: Task, *, wrapping: bool) -> Program:
        from diffy_svcomp.frontend.lower import lower

        return lower(
            unit,
            lp64=task.data_model is DataModel.LP64,
            entry=task.property.entry,
            error_functions=task.property.error_functions,
            overflow_is_error=task.property.goal is Goal.NO_OVERFLOW,
            wrapping=wrapping,
            malloc_may_fail=self._options.malloc_may_fail,
        )

    def _is_vacuous(self, as_written: Program, session: Session) -> bool:
        """Judged before `tighten`, which deletes the assertions that it can prove."""
        from diffy_svcomp.engines.vacuity import failing_everywhere, is_plainly_safe
        from diffy_svcomp.simplify import tighten

        failing = failing_everywhere(as_written)
        return failing is not None and is_plainly_safe(tighten(failing), session, self._deadline)

    def _second_opinion(self, program: Program, proof: Proved, session: Session) -> Proved | Undecided:
        from diffy_svcomp.kernel.check import check

        rejection = check(program, proof.certificate, session, self._deadline)
        if rejection is None:
            return proof
        return Undecided(f"{session.name} did not confirm the proof: {rejection.what}", rejection.position)

    def _conclude(self, subject: Subject, outcome: Outcome) -> Result:
        result = self._known
        if self._options.explain:
            from diffy_svcomp.engines.explain import explain

            result = result._replace(explanation=explain(subject.program, outcome))
        match outcome:
            case Proved():
                return self._proved(result, subject, outcome)
            case Refuted():
                return self._refuted(result, subject, outcome)
            case Undecided(position=None):
                return result._replace(reason=outcome.reason)
        assert outcome.position is not None
        location = subject.locate(outcome.position)
        return result._replace(reason=f"{outcome.reason} at {location.file}:{location.line}", location=location)

    def _proved(self, result: Result, subject: Subject, proof: Proved) -> Result:
        options = self._options
        warnings = ["the proof is vacuous: no assertion can be reached"] if result.vacuous else []
        if options.dump_smt is not None:
            dumped = self._second_opinion(subject.program, proof, self._session(options.solver, options.dump_smt))
            if isinstance(dumped, Undecided):
                warnings.append(f"the obligations in {options.dump_smt} are incomplete: {dumped.reason}")
        files: tuple[Path, ...] = ()
        if self._folder:
            from diffy_svcomp.engines.heads import loop_facts
            from diffy_svcomp.witness.correctness import correctness_witnesses

            facts = tuple(loop_facts(subject.program, proof.certificate))
            files = self._folder.write(correctness_witnesses(subject, facts), Verdict.TRUE)
        return result._replace(
            verdict=Verdict.TRUE,
            engine=proof.engine.value,
            checked_with=options.check_with or "",
            warnings=tuple(warnings),
            files=files,
        )

    def _refuted(self, result: Result, subject: Subject, refuted: Refuted) -> Result:
        from diffy_svcomp.witness.counterexample import describe
        from diffy_svcomp.witness.harness import harness, replay_command
        from diffy_svcomp.witness.violation import violation_witnesses

        counterexample = describe(subject, refuted.run)
        result = result._replace(verdict=Verdict.FALSE, engine=refuted.engine.value, counterexample=counterexample)
        if not self._folder:
            return result
        texts = violation_witnesses(subject, refuted.run)
        path = self._folder.harness
        if os.path.lexists(path):
            result = result._replace(warnings=(f"{path} was not written by us, so it stays and there is no harness",))
        else:
            texts[path.name] = harness(subject, refuted.run)
            command = replay_command(subject.task, path, self._options.include_dirs, self._options.defines)
            result = result._replace(replay_command=command)
        return result._replace(files=self._folder.write(texts, Verdict.FALSE))


def _beyond_us(task: Task) -> str | None:
    if task.property.goal is None:
        return f"unsupported property: {task.property.name}"
    if task.language != "C":
        return f"unsupported language: {task.language}"
    return f"unsupported: a program of {len(task.programs)} files" if len(task.programs) > 1 else None


def _internal_error(error: Exception) -> str:
    """One line that is enough for a bug report."""
    trace = error.__traceback__
    while trace is not None and trace.tb_next is not None:
        trace = trace.tb_next
    place = f" in {os.path.basename(trace.tb_frame.f_code.co_filename)}:{trace.tb_lineno}" if trace else ""
    return f"internal error{place}: {type(error).__name__}: {str(error)[:200]}"
