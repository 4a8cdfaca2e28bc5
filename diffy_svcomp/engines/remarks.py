"""What is said beside a proof: invariants for its witness, and whether it is vacuous."""

from __future__ import annotations

from contextlib import suppress

from diffy_svcomp.engines.heads import Reading, loop_facts
from diffy_svcomp.engines.outcome import Proved
from diffy_svcomp.ir.deadline import Deadline, OutOfTime
from diffy_svcomp.ir.interpreter import Interpreter
from diffy_svcomp.ir.program import Error, If, Position, Program, Statement, transform, walk
from diffy_svcomp.kernel.certificates import Outline, SingleRun
from diffy_svcomp.kernel.check import holds
from diffy_svcomp.kernel.replay import is_only_run
from diffy_svcomp.kernel.states import Duty
from diffy_svcomp.smt.session import Session

_SECONDS = 0.5
_MARK = Position(0, 0)  # of an error that stands for a whole assertion


def with_remarks(program: Program, proof: Proved, session: Session, deadline: Deadline) -> Proved:
    """Neither remark is worth losing the verdict for, so they get little time."""
    deadline = deadline.within(min(_SECONDS, deadline.remaining() / 2))
    with suppress(OutOfTime):
        certificate = proof.certificate
        if isinstance(certificate, Outline):
            proof = proof._replace(loop_facts=tuple(loop_facts(Reading(program, certificate, deadline).heads)))
        if (failing := failing_everywhere(program)) is None:
            return proof
        if isinstance(certificate, SingleRun):
            return proof._replace(vacuous=is_only_run(Interpreter(failing).run({}, certificate.steps, deadline)))
        reading = Reading(failing, certificate if isinstance(certificate, Outline) else Outline({}), deadline)
        reaching = (obligation for obligation in reading.obligations if obligation.duty is Duty.SAFETY)
        proof = proof._replace(vacuous=all(holds(obligation, session, deadline) for obligation in reaching))
    return proof


def failing_everywhere(program: Program) -> Program | None:
    """The program in which every assertion that is reached fails. None if it has errors of another form, or none."""
    errors = sum(isinstance(statement, Error) for statement in walk(program.body))
    asserted = 0

    def fail(statement: Statement) -> tuple[Statement, ...]:
        nonlocal asserted
        branches = statement.then + statement.otherwise if isinstance(statement, If) else ()
        own = [s for s in branches if isinstance(s, Error) and s.position != _MARK]
        asserted += len(own)
        return (Error(_MARK),) if own else (statement,)

    body = transform(program.body, fail)
    return program._replace(body=body) if 0 < errors == asserted else None
