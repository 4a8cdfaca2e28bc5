"""Having the kernel check a proof again: with a second solver, or to write down its obligations."""

from __future__ import annotations

from typing import TYPE_CHECKING

from diffy_svcomp.engines.outcome import Proved, Undecided
from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.ir.program import Program
from diffy_svcomp.kernel.certificates import SingleRun
from diffy_svcomp.kernel.check import Rejection, check
from diffy_svcomp.smt.session import Session

if TYPE_CHECKING:
    from diffy_svcomp.engines.termination.outcome import Diverges, Terminates


def objection(
    program: Program, proof: Proved | Terminates | Diverges, session: Session, deadline: Deadline
) -> Undecided | None:
    if isinstance(proof, Proved):
        answer = check(program, proof.certificate, session, deadline)
    else:
        answer = _check_for_termination(program, proof, session, deadline)
    return answer and Undecided(f"{session.name} did not confirm the proof: {answer.what}", answer.position)


def _check_for_termination(
    program: Program, proof: Terminates | Diverges, session: Session, deadline: Deadline
) -> Rejection | None:
    from diffy_svcomp.engines.termination.outcome import Diverges
    from diffy_svcomp.kernel.divergence import check_divergence
    from diffy_svcomp.kernel.termination import check_termination, defined

    if isinstance(proof, Diverges):
        answer = check_divergence(program, proof.recurrence, session, deadline)
        return answer if isinstance(answer, Rejection) else None
    if isinstance(proof.certificate, SingleRun):
        return check(defined(program), proof.certificate, session, deadline)
    return check_termination(program, proof.certificate, session, deadline)
