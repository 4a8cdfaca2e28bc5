"""The stages of a verification in their order, and a result whatever goes wrong."""

from __future__ import annotations

import os
import time
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from diffy_svcomp.engines.outcome import Engine, Outcome, Proved, Refuted, Undecided
from diffy_svcomp.errors import InputError
from diffy_svcomp.ir.deadline import Deadline, OutOfTime
from diffy_svcomp.ir.terms import TermTooLarge
from diffy_svcomp.recursion import deep_recursion
from diffy_svcomp.result import Location, Result, Verdict
from diffy_svcomp.smt.session import Session
from diffy_svcomp.svcomp.properties import Goal
from diffy_svcomp.verification import conclusions
from diffy_svcomp.verification.conclusions import Conclusion
from diffy_svcomp.verification.options import Options
from diffy_svcomp.verification.preparation import (
    beyond_us,
    chosen_task,
    prepare,
    unchecked_annotations,
    with_wrapping_overflow,
)
from diffy_svcomp.verification.solvers import Solvers
from diffy_svcomp.witness.files import Files, written
from diffy_svcomp.witness.folder import OutputFolder
from diffy_svcomp.witness.subject import Subject

if TYPE_CHECKING:
    from diffy_svcomp.engines.termination.outcome import Diverges, Terminates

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
        self._known = self._known._replace(warnings=tuple(unchecked_annotations(subject)))
        self._deadline.check()
        decide = self._decide_termination if task.property.goal is Goal.TERMINATION else self._decide_safety
        result, files = decide(subject, session, second)
        if self._folder is None:
            return result
        try:
            made = files()
        except Exception as error:  # the verdict has been checked, and stands without them
            made = Files(warnings=[f"there are no witnesses: {reason_for_failure(error)}"])
        return written(result, subject, made, self._folder, options.preprocessor_flags())

    def _decide_safety(self, subject: Subject, session: Session, second: Session | None) -> Conclusion:
        options = self._options
        outcome = found = self._search(subject, session)
        if isinstance(outcome, Proved):
            outcome = self._review(subject, outcome, second) or outcome
        match outcome:
            case Proved():
                result, files = conclusions.proved(self._known, subject, outcome, session, self._deadline)
            case Refuted():
                result, files = conclusions.refuted(self._known, subject, outcome, self._spare_time)
            case Undecided():
                result, files = conclusions.undecided(self._known, subject, outcome)
        if found.undefined:
            from diffy_svcomp.verification.undefined import with_undefined

            result = with_undefined(result, subject, found.undefined, options, self._spare_time())
        return self._explained(result, subject, outcome), files

    def _search(self, subject: Subject, session: Session) -> Outcome:
        from diffy_svcomp.engines.shallow import shallow_runs

        options, engine = self._options, Engine(self._options.engine)
        wrapping = partial(with_wrapping_overflow, subject, options)
        shallow = shallow_runs(subject.lowered, wrapping, engine, self._deadline)
        if isinstance(shallow, Refuted):
            return shallow
        from diffy_svcomp.engines.schedule import decide

        return decide(subject.program, wrapping, engine, session, self._deadline, jobs=options.jobs, shallow=shallow)

    def _decide_termination(self, subject: Subject, session: Session, second: Session | None) -> Conclusion:
        from diffy_svcomp.engines.termination.decide import decide
        from diffy_svcomp.verification.undefined import with_undefined

        outcome = decide(subject.program, session, self._deadline)
        if not isinstance(outcome, Undecided):
            outcome = self._review(subject, outcome, second) or outcome
        if isinstance(outcome, Undecided):
            result, files = conclusions.undecided(self._known, subject, outcome)
        else:
            result, files = conclusions.about_termination(self._known, subject, outcome, self._spare_time)
        result = with_undefined(result, subject, None, self._options, self._spare_time())
        return self._explained(result, subject, outcome), files

    def _explained(self, result: Result, subject: Subject, outcome: Outcome | Terminates | Diverges) -> Result:
        if not self._options.explain:
            return result
        from diffy_svcomp.explanation.proofs import explain

        return result._replace(explanation=explain(subject.program, outcome))

    def _review(
        self, subject: Subject, proof: Proved | Terminates | Diverges, second: Session | None
    ) -> Undecided | None:
        """The second solver's objection, if it has one. Then the obligations are written down, if that is wanted."""
        options = self._options
        if second is None and options.dump_smt is None:
            return None
        from diffy_svcomp.verification.opinions import objection

        if second and (doubt := objection(subject.program, proof, second, self._deadline)):
            return doubt
        self._known = self._known._replace(checked_with=options.check_with or "")
        if options.dump_smt is not None:
            dumping = self._solvers.open(options.solver, options.dump_smt)
            if failed := objection(subject.program, proof, dumping, self._deadline):
                warning = f"the obligations in {options.dump_smt} are incomplete: {failed.reason}"
                self._known = self._known._replace(warnings=(*self._known.warnings, warning))
        return None

    def _spare_time(self) -> Deadline:
        """For what only adds to a verdict, and so must not cost it."""
        return Deadline.after(max(self._deadline.seconds_left() / 3, _MIN_SPARE_SECONDS))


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
