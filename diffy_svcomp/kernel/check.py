"""The kernel's entry point: a certificate is accepted only if every obligation is unsatisfiable."""

from __future__ import annotations

from typing import NamedTuple

from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.ir.interpreter import Interpreter
from diffy_svcomp.ir.program import Position, Program
from diffy_svcomp.kernel.certificates import Certificate, Induction, Malformed, Outline, SingleRun
from diffy_svcomp.kernel.execution import Execution
from diffy_svcomp.kernel.instances import refutations
from diffy_svcomp.kernel.replay import is_only_run
from diffy_svcomp.kernel.states import Obligation
from diffy_svcomp.kernel.syntax import check_program
from diffy_svcomp.smt.answers import Sat, Unsat
from diffy_svcomp.smt.session import Session


class Rejection(NamedTuple):
    what: str
    position: Position | None = None
    obligation: Obligation | None = None


def check(program: Program, certificate: Certificate, session: Session, deadline: Deadline) -> Rejection | None:
    if isinstance(certificate, SingleRun):
        run = Interpreter(program).run({}, certificate.steps, deadline)
        return None if is_only_run(run) else Rejection("the program has no single run that ends without error")
    try:
        pending = obligations(program, certificate, deadline)
    except Malformed as flaw:
        return Rejection(f"malformed certificate: {flaw}")
    return first_rejection(pending, session, deadline)


def first_rejection(pending: list[Obligation], session: Session, deadline: Deadline) -> Rejection | None:
    for obligation in pending:
        if not holds(obligation, session, deadline):
            return rejection(obligation)
    return None


def rejection(obligation: Obligation) -> Rejection:
    return Rejection(f"could not prove that {obligation.duty.value}", obligation.position, obligation)


def obligations(program: Program, certificate: Outline | Induction, deadline: Deadline) -> list[Obligation]:
    if isinstance(certificate, Outline):
        check_program(program)
        return Execution(program, certificate, deadline, typed=True).run()
    from diffy_svcomp.kernel.induction import Product, base_program, parameterised  # most proofs are outlines

    scheme, base, step = certificate
    family = parameterised(program, scheme)
    base_cases = Execution(base_program(family, scheme), base, deadline, typed=False).run()
    return base_cases + Execution(Product(family, scheme).program, step, deadline, typed=False).run()


def holds(obligation: Obligation, session: Session, deadline: Deadline) -> bool:
    for formula in refutations(obligation, deadline):
        answer = session.check(formula, deadline)
        if isinstance(answer, Unsat):
            session.dump(formula, f"line {obligation.position.line}: {obligation.duty.value}")
            return True
        if not isinstance(answer, Sat):
            break
    return False
