"""Why there is no verdict."""

from __future__ import annotations

from collections.abc import Sequence

from diffy_svcomp.engines.outcome import Undecided
from diffy_svcomp.ir.program import Program, Require, Unsupported, walk
from diffy_svcomp.kernel.check import Rejection
from diffy_svcomp.kernel.states import Duty


def reason_for(
    program: Program,
    rejections: Sequence[Rejection],
    undefined: Require | None,
    solver_failure: str | None,
    *,
    out_of_time: bool,
) -> Undecided:
    """The most telling cause: a construct that is not modelled, a failing solver, or the first open obligation."""
    opened = [rejection.obligation for rejection in rejections if rejection.obligation is not None]
    for obligation in opened:
        if obligation.duty is Duty.MODELLED:
            return Undecided(f"not modelled: {obligation.subject}", obligation.position, obligation)
    if solver_failure:
        return Undecided(solver_failure)
    unsupported = next((s for s in walk(program.body) if isinstance(s, Unsupported)), None)
    if unsupported is not None:
        return Undecided(f"not modelled: {unsupported.construct}", unsupported.position)
    first = opened[0] if opened else None
    if undefined is not None:
        return Undecided(
            f"a run towards the error has undefined behaviour: {undefined.kind.value}", undefined.position, first
        )
    prefix = "timeout: " if out_of_time else ""
    if rejections:
        return Undecided(prefix + rejections[0].what, rejections[0].position, rejections[0].obligation)
    return Undecided("timeout" if out_of_time else "this engine finds neither a proof nor a bug")
