"""Asking the solver about an obligation for the sake of its model. Verdicts never rest on this."""

from __future__ import annotations

from collections.abc import Sequence

from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.ir.terms import Term
from diffy_svcomp.kernel.instances import refutations
from diffy_svcomp.kernel.states import Obligation
from diffy_svcomp.smt.answers import Answer, Sat
from diffy_svcomp.smt.session import Session


def countermodel(obligation: Obligation, session: Session, deadline: Deadline, want: Sequence[Term] = ()) -> Answer:
    """Unsat if the kernel would accept the obligation; else a model of its strongest formula, if one is found."""
    formulas = refutations(obligation)
    answer = session.check(next(formulas), deadline, want)
    if isinstance(answer, Sat) and (stronger := list(formulas)):
        return session.check(stronger[-1], deadline, want)
    return answer
