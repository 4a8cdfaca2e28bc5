"""The search for an outline: summaries first, then candidate facts for what they leave open."""

from __future__ import annotations

from diffy_svcomp.engines.outcome import Precision
from diffy_svcomp.engines.summaries.summariser import Summariser
from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.ir.program import Program
from diffy_svcomp.kernel.certificates import Outline
from diffy_svcomp.kernel.check import Rejection, check
from diffy_svcomp.smt.session import Session


def prove(program: Program, precision: Precision, session: Session, deadline: Deadline) -> Outline | Rejection:
    """An outline that the kernel has accepted, or why it did not."""
    outline = find_outline(program, precision, session, deadline, typed=True)
    return check(program, outline, session, deadline) or outline


def find_outline(
    program: Program, precision: Precision, session: Session, deadline: Deadline, *, typed: bool
) -> Outline:
    summariser = Summariser(program, deadline, precision)
    outline = summariser.summarise()
    if precision is Precision.EXACT:
        return outline
    from diffy_svcomp.engines.invariants.candidates import propose  # most programs never come this far
    from diffy_svcomp.engines.invariants.pruning import prune

    return prune(program, outline, propose(summariser), session, deadline, typed=typed)
