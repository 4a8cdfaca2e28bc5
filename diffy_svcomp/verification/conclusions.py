"""From what the engines hand back to a result. Each kind of outcome imports only what it needs."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from diffy_svcomp.engines.outcome import Proved, Refuted, Undecided
from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.result import Result, Verdict
from diffy_svcomp.smt.session import Session
from diffy_svcomp.svcomp.properties import Goal
from diffy_svcomp.witness.files import Files
from diffy_svcomp.witness.subject import Subject

if TYPE_CHECKING:
    from diffy_svcomp.engines.termination.outcome import Diverges, Terminates

Conclusion = tuple[Result, Callable[[], Files]]  # the files are made only if there is a folder for them
SpareTime = Callable[[], Deadline]

_TERMINATION_ENGINE = "termination"


def undecided(known: Result, subject: Subject, outcome: Undecided) -> Conclusion:
    from diffy_svcomp.explanation.reasons import describe

    text, position, hints = describe(subject.program, outcome)
    location = position and subject.locate(position)
    place = f" at {location.file}:{location.line}" if location else ""
    return known._replace(reason="; ".join((text + place, *hints)), location=location), Files


def proved(known: Result, subject: Subject, proof: Proved, session: Session, deadline: Deadline) -> Conclusion:
    def files() -> Files:
        from diffy_svcomp.witness.correctness import correctness_files
        from diffy_svcomp.witness.facts import loop_facts

        return correctness_files(subject, loop_facts(subject.program, proof.certificate))

    result, goal = known._replace(verdict=Verdict.TRUE, engine=proof.engine.value), subject.task.property.goal
    if goal is Goal.UNREACH_CALL:
        from diffy_svcomp.verification.vacuity import Vacuity, vacuity

        if (found := vacuity(subject.lowered, session, deadline, met_undefined=bool(proof.undefined))).value:
            result = result._replace(vacuous=found is Vacuity.PROVED, warnings=(*result.warnings, found.value))
    return result, files if goal in (Goal.UNREACH_CALL, Goal.NO_OVERFLOW) else Files  # the others have no such witness


def refuted(known: Result, subject: Subject, found: Refuted, spare_time: SpareTime) -> Conclusion:
    from diffy_svcomp.verification.regularity import regularised
    from diffy_svcomp.witness.counterexample import describe_error

    def files() -> Files:
        from diffy_svcomp.witness.violation import violation_files

        return violation_files(subject, best.run, best.feeds, spare_time())

    best = regularised(subject.lowered, found, spare_time())
    counterexample = describe_error(subject, best.run, best.feeds, spare_time())
    return known._replace(verdict=Verdict.FALSE, engine=found.engine.value, counterexample=counterexample), files


def about_termination(
    known: Result, subject: Subject, outcome: Terminates | Diverges, spare_time: SpareTime
) -> Conclusion:
    from diffy_svcomp.engines.termination.outcome import Terminates
    from diffy_svcomp.witness.counterexample import describe_error

    def files() -> Files:
        from diffy_svcomp.witness.termination import divergence_files, termination_files

        if isinstance(outcome, Terminates):
            return termination_files(subject, outcome)
        return divergence_files(subject, outcome, spare_time())

    known = known._replace(engine=_TERMINATION_ENGINE)
    if isinstance(outcome, Terminates):
        return known._replace(verdict=Verdict.TRUE), files
    found = describe_error(subject, outcome.run, outcome.feeds, spare_time())
    chosen = ((subject.inputs[site], value) for site, value in outcome.recurrence.choices.items())
    detail = ", ".join(f"{value} from the input at line {read.position.line}" for read, value in chosen if read.call)
    found = found._replace(detail=detail and f"each time it takes {detail}")
    return known._replace(verdict=Verdict.FALSE, counterexample=found), files
