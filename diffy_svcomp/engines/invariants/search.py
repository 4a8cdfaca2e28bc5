"""The search for an outline: summaries first, then candidate facts for what they leave open."""

from __future__ import annotations

from collections.abc import Collection

from diffy_svcomp.engines.outcome import Precision
from diffy_svcomp.engines.summaries.summariser import Summariser
from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.ir.program import Program
from diffy_svcomp.kernel.certificates import Outline
from diffy_svcomp.kernel.check import Rejection, check
from diffy_svcomp.smt.session import Session

Bans = Collection[tuple[str, str]]
_MAX_BANS = 3


def prove(program: Program, precision: Precision, session: Session, deadline: Deadline) -> Outline | Rejection:
    """An outline that the kernel has accepted, or why it rejected the last one."""
    banned: list[tuple[str, str]] = []
    while True:
        outline = find_outline(program, precision, session, deadline, banned, typed=True)
        rejection = check(program, outline, session, deadline)
        if rejection is None:
            return outline
        failed = rejection.obligation
        defines = failed is not None and failed.loop and isinstance(failed.subject, str) and failed.subject
        if failed is None or not defines or len(banned) == _MAX_BANS:
            return rejection
        banned.append((failed.loop, str(failed.subject)))


def find_outline(
    program: Program, precision: Precision, session: Session, deadline: Deadline, banned: Bans = (), *, typed: bool
) -> Outline:
    summariser = Summariser(program, deadline, precision, banned)
    outline = summariser.summarise()
    if precision is Precision.EXACT:
        return outline
    from diffy_svcomp.engines.invariants.candidates import propose  # most programs never come this far
    from diffy_svcomp.engines.invariants.pruning import prune

    return prune(program, outline, propose(summariser), session, deadline, typed=typed)
