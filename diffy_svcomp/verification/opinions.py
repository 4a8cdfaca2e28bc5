"""Having the kernel check a proof again: with a second solver, or to write down its obligations."""

from __future__ import annotations

from diffy_svcomp.engines.outcome import Proved, Undecided
from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.ir.program import Program
from diffy_svcomp.kernel.check import check
from diffy_svcomp.smt.session import Session


def objection(program: Program, proof: Proved, session: Session, deadline: Deadline) -> Undecided | None:
    rejection = check(program, proof.certificate, session, deadline)
    if rejection is None:
        return None
    return Undecided(f"{session.name} did not confirm the proof: {rejection.what}", rejection.position)
