"""A proof by arithmetic summaries of the procedures."""

from __future__ import annotations

from diffy_svcomp.engines.numeric.inference import infer
from diffy_svcomp.engines.numeric.templates import Detail
from diffy_svcomp.ir.calls import effects
from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.ir.program import Error, If, Program, statements
from diffy_svcomp.ir.terms import var
from diffy_svcomp.ir.traversal import reads_cells
from diffy_svcomp.kernel.certificates import Outline
from diffy_svcomp.kernel.check import Rejection, check
from diffy_svcomp.smt.session import Session


def prove(program: Program, session: Session, deadline: Deadline, *, thorough: bool) -> Outline | Rejection | None:
    """An outline that the kernel has accepted, or why it did not. None if there was nothing to try."""
    if _asserts_cells(program):
        return None
    shared = (name for each in effects(program).values() for name in (*each.reads, *each.writes))
    if thorough and any(program.variables[name].rank for name in shared):
        return None  # more cases of the arguments say nothing about cells
    scalars = [var(name) for name, variable in program.variables.items() if not variable.rank]
    rejection = None
    for detail in Detail:
        if thorough == (detail is not Detail.BRANCHES):
            outline = infer(program, scalars, detail, session, deadline)
            if (rejection := check(program, outline, session, deadline)) is None:
                return outline
    return rejection


def _asserts_cells(program: Program) -> bool:
    tests = (s for s in statements(program) if isinstance(s, If) and any(isinstance(each, Error) for each in s.then))
    return any(reads_cells(test.condition) for test in tests)
