"""A proof is vacuous if the program would be safe even though each of its assertions failed when reached."""

from __future__ import annotations

from contextlib import suppress
from itertools import islice

from diffy_svcomp.engines.bounded.sampling import samples
from diffy_svcomp.engines.outcome import Precision
from diffy_svcomp.ir.deadline import Deadline, OutOfTime
from diffy_svcomp.ir.interpreter import Interpreter
from diffy_svcomp.ir.program import Error, If, Position, Program, Statement, transform, walk
from diffy_svcomp.ir.terms import TermTooLarge
from diffy_svcomp.kernel.replay import is_only_run, refutes
from diffy_svcomp.simplify import tighten
from diffy_svcomp.smt.session import Session

_SECONDS = 0.5  # a warning is not worth more
_SAMPLES, _STEPS = 3, 300
_WHOLE_ASSERTION = Position(0, 0)


def is_vacuous(lowered: Program, session: Session, deadline: Deadline) -> bool:
    """Judged before `tighten`, which deletes the assertions that it can prove."""
    failing = _failing_everywhere(lowered)
    return failing is not None and _is_plainly_safe(tighten(failing), session, deadline)


def _failing_everywhere(program: Program) -> Program | None:
    """An assertion is a branch to an error. None if the program has errors of another form."""
    unasserted = sum(isinstance(statement, Error) for statement in walk(program.body))

    def fail(statement: Statement) -> tuple[Statement]:
        nonlocal unasserted
        branches = statement.then + statement.otherwise if isinstance(statement, If) else ()
        own = sum(isinstance(inner, Error) and inner.position != _WHOLE_ASSERTION for inner in branches)
        unasserted -= own
        return (Error(_WHOLE_ASSERTION) if own else statement,)

    body = transform(program.body, fail)
    return program._replace(body=body) if not unasserted else None


def _is_plainly_safe(program: Program, session: Session, deadline: Deadline) -> bool:
    """By a few runs and one attempt at a proof."""
    deadline = deadline.within(min(_SECONDS, deadline.remaining() / 2))
    interpreter = Interpreter(program)
    for feeds in islice(samples(program), _SAMPLES):
        run = interpreter.run(feeds, _STEPS, deadline)
        if refutes(run) or is_only_run(run):
            return not refutes(run)
    from diffy_svcomp.engines.invariants.search import prove
    from diffy_svcomp.kernel.certificates import Outline

    with suppress(OutOfTime, TermTooLarge, RecursionError):
        return isinstance(prove(program, Precision.EXACT, session, deadline), Outline)
    return False
