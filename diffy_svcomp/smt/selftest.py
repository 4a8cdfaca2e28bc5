"""Which solvers are installed, and whether each gives the known answers to a few queries."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from diffy_svcomp.errors import InputError
from diffy_svcomp.ir.build import and_, div, eq, gt, mod, ne
from diffy_svcomp.ir.deadline import Deadline, OutOfTime
from diffy_svcomp.ir.terms import Term, apply, var
from diffy_svcomp.smt.answers import Sat, SolverFault, Unknown, Unsat
from diffy_svcomp.smt.backends import DEFAULT_MEMORY_BYTES, SOLVERS, backend_named
from diffy_svcomp.smt.dialogue import Dialogue
from diffy_svcomp.smt.session import Session

_SECONDS_FOR_EACH = 10.0


class Report(NamedTuple):
    name: str
    version: str  # empty if it could not be found out
    working: bool
    message: str  # the result of the self-test, or how to get the solver


def survey() -> list[Report]:
    return [examine(name) for name in SOLVERS]


def examine(name: str) -> Report:
    deadline = Deadline.after(_SECONDS_FOR_EACH)
    try:
        with Session(name) as session:
            problem = next(_problems(session, deadline), None)
    except InputError as error:
        return Report(name, "", False, str(error))
    message = f"self-test failed: {problem}" if problem else "self-test passed"
    return Report(name, version(name), problem is None, message)


def version(name: str) -> str:
    """Empty if the solver does not tell."""
    backend = backend_named(name)
    try:
        dialogue = Dialogue(backend.command(), backend.greeting, DEFAULT_MEMORY_BYTES)
        try:
            return dialogue.version(Deadline.after(_SECONDS_FOR_EACH))
        finally:
            dialogue.child.kill()
    except (SolverFault, OutOfTime):
        return ""


def _problems(session: Session, deadline: Deadline) -> Iterator[str]:
    x, y, large = var("x"), var("y"), 10**18 + 1
    cases: list[tuple[str, Term, Mapping[Term, int] | None]] = [
        ("functions", and_(eq(x, y), ne(apply("a", [x]), apply("a", [y]))), None),
        ("division", eq(x, -7), {div(x, 2): -4, mod(x, 2): 1, gt(x, 0): 0}),
        ("large numbers", eq(x, large), {div(x, 3): large // 3}),
        ("division by a variable", and_(eq(x, 7), eq(y, -2)), {div(x, y): -3, mod(x, y): 1, div(x, y + 2): 0}),
        ("products", and_(gt(x, 0), gt(y, 0), gt(0, x * y)), None),
    ]
    for topic, formula, model in cases:
        answer = session.check(formula, deadline, list(model or ()))
        if isinstance(answer, Unknown):
            yield f"{answer.reason} on {topic}"
        elif answer != (Unsat() if model is None else Sat(model)):
            yield f"a wrong answer on {topic}"
