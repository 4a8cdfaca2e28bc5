"""A proof is vacuous if the program would be safe even though each of its assertions failed when reached."""

from __future__ import annotations

from contextlib import suppress
from enum import Enum
from itertools import islice

from diffy_svcomp.engines.bounded.runner import Runner
from diffy_svcomp.engines.bounded.sampling import samples
from diffy_svcomp.engines.outcome import Precision
from diffy_svcomp.ir.deadline import Deadline, OutOfTime
from diffy_svcomp.ir.program import Error, If, Position, Program, Statement, map_bodies, statements, transform
from diffy_svcomp.ir.runs import Ending
from diffy_svcomp.ir.terms import TermTooLarge
from diffy_svcomp.kernel.replay import is_only_run, refutes
from diffy_svcomp.simplify import tighten
from diffy_svcomp.smt.session import Session

_WORK = 0.5  # a warning is not worth more
_SAMPLES, _SAMPLES_IF_UNDEFINED, _STEPS = 3, 60, 300
_WHOLE_ASSERTION = Position(0, 0)


class Vacuity(Enum):
    """With the warning for it."""

    NOT_SEEN = ""
    POSSIBLE = "the proof may be vacuous: no run that was tried gets to an assertion without undefined behaviour"
    PROVED = "the proof is vacuous: no assertion can be reached"


def vacuity(lowered: Program, session: Session, deadline: Deadline, *, met_undefined: bool) -> Vacuity:
    """Judged before `tighten`, which deletes the assertions that it can prove."""
    failing = _failing_everywhere(lowered)
    if failing is None:
        return Vacuity.NOT_SEEN
    deadline = deadline.within(min(_WORK, deadline.remaining() / 2))
    runner, endings = Runner(failing), []
    for feeds in islice(samples(failing), _SAMPLES_IF_UNDEFINED if met_undefined else _SAMPLES):
        run = runner.run(feeds, _STEPS, deadline)
        if refutes(run) or is_only_run(run):
            return Vacuity.NOT_SEEN if refutes(run) else Vacuity.PROVED
        endings.append(run.ending)
    if _is_plainly_safe(tighten(failing), session, deadline):
        return Vacuity.PROVED
    # Runs that were cut short might all have got there.
    is_doubtful = met_undefined and endings.count(Ending.UNDEFINED) > endings.count(Ending.EXHAUSTED)
    return Vacuity.POSSIBLE if is_doubtful else Vacuity.NOT_SEEN


def _failing_everywhere(program: Program) -> Program | None:
    """An assertion is a branch to an error. None if the program has errors of another form."""
    unasserted = sum(isinstance(statement, Error) for statement in statements(program))

    def fail(statement: Statement) -> tuple[Statement]:
        nonlocal unasserted
        branches = statement.then + statement.otherwise if isinstance(statement, If) else ()
        own = sum(isinstance(inner, Error) and inner.position != _WHOLE_ASSERTION for inner in branches)
        unasserted -= own
        return (Error(_WHOLE_ASSERTION) if own else statement,)

    failing = map_bodies(program, lambda body: transform(body, fail))
    return failing if not unasserted else None


def _is_plainly_safe(program: Program, session: Session, deadline: Deadline) -> bool:
    from diffy_svcomp.engines.invariants.search import prove
    from diffy_svcomp.kernel.certificates import Outline

    with suppress(OutOfTime, TermTooLarge, RecursionError):
        return isinstance(prove(program, Precision.EXACT, session, deadline), Outline)
    return False
