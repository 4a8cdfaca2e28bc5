"""The stages of a verification in their order, and a result whatever goes wrong."""

from __future__ import annotations

import os
import time
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from diffy_svcomp.engines.outcome import Engine, Outcome, Proved, Refuted, Undecided
from diffy_svcomp.errors import InputError
from diffy_svcomp.ir.deadline import Deadline, OutOfTime
from diffy_svcomp.ir.terms import TermTooLarge
from diffy_svcomp.recursion import deep_recursion
from diffy_svcomp.result import Location, Result, Verdict
from diffy_svcomp.smt.session import Session
from diffy_svcomp.svcomp.properties import Goal
from diffy_svcomp.verification.options import Options
from diffy_svcomp.verification.preparation import beyond_us, chosen_task, prepare, with_wrapping_overflow
from diffy_svcomp.verification.solvers import Solvers
from diffy_svcomp.witness.files import with_files
from diffy_svcomp.witness.folder import OutputFolder
from diffy_svcomp.witness.subject import Subject

TIME_LIMIT = "timeout"
_MIN_SPARE_SECONDS = 0.1


class Verification:
    """It can be asked for a result at any moment, which is what a signal handler needs."""

    def __init__(self, paths: Sequence[Path], options: Options) -> None:
        self._paths, self._options = paths, options
        self._started = time.monotonic()
        self._deadline = Deadline.after(options.timeout)
        self._solvers = Solvers(options)
        self._folder = OutputFolder(options.output_dir) if options.output_dir else None
        self._known = Result(Verdict.UNKNOWN, solver=options.solver)

    def run(self) -> Result:
        try:
            with deep_recursion():
                return self._with_totals(self._verify())
        except InputError as error:
            location = Location(error.file, error.line, error.column) if error.file else None
            return self.give_up(str(error))._replace(verdict=Verdict.ERROR, location=location)
        except Exception as error:
            reason = reason_for_failure(error)
        finally:
            self._solvers.close()
        return self.give_up(reason)

    def give_up(self, reason: str) -> Result:
        if self._folder:
            self._folder.abandon()
        return self._with_totals(self._known._replace(reason=reason))

    def _with_totals(self, result: Result) -> Result:
        return self._solvers.account(result)._replace(seconds=time.monotonic() - self._started)

    def _verify(self) -> Result:
        options = self._options
        if self._folder:
            self._folder.clear(self._paths)
        options.validate()
        session = self._solvers.open(options.solver)
        second = self._solvers.open(options.check_with) if options.check_with else None
        task = chosen_task(self._paths, options)
        self._known = self._known._replace(
            program=task.programs[0], property=task.property.name, data_model=task.data_model.value
        )
        if reason := beyond_us(task):
            return self._known._replace(reason=reason)
        subject = prepare(task, options)
        outcome = self._decide(subject, session, second)
        result = self._conclude(subject, outcome, session)
        if outcome.undefined:
            from diffy_svcomp.verification.undefined import with_undefined

            result = with_undefined(result, subject, outcome.undefined, options, self._spare_time())
        if options.explain:
            from diffy_svcomp.explanation.proofs import explain

            result = result._replace(explanation=explain(subject.program, outcome))
        if self._folder:
            result = with_files(result, subject, outcome, self._folder, options.preprocessor_flags())
        return result

    def _spare_time(self) -> Deadline:
        """For what only adds to a verdict, and so must not cost it."""
        return Deadline.after(max(self._deadline.seconds_left() / 3, _MIN_SPARE_SECONDS))

    def _decide(self, subject: Subject, session: Session, second: Session | None) -> Outcome:
        from diffy_svcomp.engines.schedule import decide

        self._deadline.check()
        wrapping = partial(with_wrapping_overflow, subject, self._options)
        outcome = decide(
            subject.program, wrapping, Engine(self._options.engine), session, self._deadline, jobs=self._options.jobs
        )
        if second and isinstance(outcome, Proved):
            from diffy_svcomp.verification.opinions import objection

            return objection(subject.program, outcome, second, self._deadline) or outcome
        return outcome

    def _conclude(self, subject: Subject, outcome: Outcome, session: Session) -> Result:
        match outcome:
            case Proved():
                return self._proved(subject, outcome, session)
            case Refuted():
                from diffy_svcomp.witness.counterexample import describe_error

                found = describe_error(subject, outcome.run, outcome.feeds, self._spare_time())
                return self._known._replace(verdict=Verdict.FALSE, engine=outcome.engine.value, counterexample=found)
            case Undecided():
                from diffy_svcomp.explanation.reasons import describe

                text, position, hints = describe(subject.program, outcome)
                location = position and subject.locate(position)
                place = f" at {location.file}:{location.line}" if location else ""
                return self._known._replace(reason="; ".join((text + place, *hints)), location=location)

    def _proved(self, subject: Subject, proof: Proved, session: Session) -> Result:
        from diffy_svcomp.verification.vacuity import Vacuity, vacuity

        options, emptiness = self._options, Vacuity.NOT_SEEN
        if subject.task.property.goal is Goal.UNREACH_CALL:
            emptiness = vacuity(subject.lowered, session, self._deadline, met_undefined=bool(proof.undefined))
        warnings = [emptiness.value] if emptiness.value else []
        if options.dump_smt is not None:
            from diffy_svcomp.verification.opinions import objection

            dumping = self._solvers.open(options.solver, options.dump_smt)
            if failed := objection(subject.program, proof, dumping, self._deadline):
                warnings.append(f"the obligations in {options.dump_smt} are incomplete: {failed.reason}")
        return self._known._replace(
            verdict=Verdict.TRUE,
            engine=proof.engine.value,
            checked_with=options.check_with or "",
            vacuous=emptiness is Vacuity.PROVED,
            warnings=(*self._known.warnings, *warnings),
        )


def reason_for_failure(error: Exception) -> str:
    """For a fault of ours, one line that is enough for a bug report."""
    match error:
        case OutOfTime():
            return TIME_LIMIT
        case MemoryError():
            return "out of memory"
        case RecursionError():
            return "the program or its proof is past the nesting limit"
        case TermTooLarge():
            return str(error)
    trace = error.__traceback__
    while trace is not None and trace.tb_next is not None:
        trace = trace.tb_next
    place = f" in {os.path.basename(trace.tb_frame.f_code.co_filename)}:{trace.tb_lineno}" if trace else ""
    return f"internal error{place}: {type(error).__name__}: {str(error)[:200]}"
