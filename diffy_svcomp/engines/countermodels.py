"""Asking for a state in which a goal fails."""

from __future__ import annotations

from collections.abc import Sequence

from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.ir.terms import TRUE, Term
from diffy_svcomp.kernel.instances import refutations
from diffy_svcomp.kernel.states import Obligation
from diffy_svcomp.smt.answers import Answer, Sat, Unsat
from diffy_svcomp.smt.session import Session

_WORK_PER_QUERY = 0.5


def countermodel(obligation: Obligation, session: Session, deadline: Deadline, want: Sequence[Term] = ()) -> Answer:
    """Unsat if the kernel would accept the obligation; else a model of its strongest formula, if one is found."""
    if obligation.goal.body is TRUE:
        return Unsat()
    formulas = refutations(obligation, deadline)
    answer = session.check(next(formulas), deadline.within(_WORK_PER_QUERY), want)
    if isinstance(answer, Sat) and (stronger := list(formulas)):
        answer = session.check(stronger[-1], deadline.within(_WORK_PER_QUERY), want)
    deadline.check()
    return answer
