"""A proof by arithmetic summaries of the procedures."""

from __future__ import annotations

from diffy_svcomp.engines.numeric.inference import infer
from diffy_svcomp.engines.numeric.templates import Detail
from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.ir.program import Program
from diffy_svcomp.ir.terms import var
from diffy_svcomp.kernel.certificates import Outline
from diffy_svcomp.kernel.check import Rejection, check
from diffy_svcomp.smt.session import Session


def prove(program: Program, detail: Detail, session: Session, deadline: Deadline) -> Outline | Rejection:
    """An outline that the kernel has accepted, or why it did not."""
    scalars = [var(name) for name, variable in program.variables.items() if not variable.rank]
    outline = infer(program, scalars, detail, session, deadline)
    return check(program, outline, session, deadline) or outline
