"""Symbolic execution with every loop unrolled: it finds shallow bugs, and is a proof where it is exhaustive."""

from __future__ import annotations

from collections.abc import Iterator

from diffy_svcomp.engines.bounded.models import points_by_site, stream_reads
from diffy_svcomp.ir.build import and_, or_
from diffy_svcomp.ir.deadline import Deadline, OutOfTime
from diffy_svcomp.ir.program import Assume, Input, Program, Require, Statement, transform
from diffy_svcomp.ir.runs import Feed, Feeds
from diffy_svcomp.ir.terms import Term
from diffy_svcomp.kernel.certificates import Outline, Unrolled
from diffy_svcomp.kernel.execution import Execution
from diffy_svcomp.kernel.instances import refutations
from diffy_svcomp.kernel.states import Duty, Obligation, State
from diffy_svcomp.smt.answers import Sat, Unsat
from diffy_svcomp.smt.session import Session

DEPTHS = (1, 2, 4, 6, 10, 16, 24, 40, 64, 128, 256, 1024)


class Unrolling(Execution):
    """The runs without undefined behaviour that take no loop more than `depth` times."""

    def __init__(self, program: Program, depth: int, deadline: Deadline) -> None:
        defined = transform(program.body, lambda s: (Assume(s.condition, s.position) if isinstance(s, Require) else s,))
        super().__init__(program._replace(body=defined), Outline({}, Unrolled(depth)), deadline, typed=True)
        self._inputs: list[tuple[int, Term, Term]] = []  # in the order of execution: site, guard, value
        self.run()

    def statement(self, statement: Statement, state: State) -> State | None:
        after = super().statement(statement, state)
        if isinstance(statement, Input):
            self._inputs.append((statement.site, and_(*state.guard), state.values[statement.target]))
        return after

    def failing_inputs(self, session: Session) -> Iterator[Feeds]:
        if (formula := self._reaching(Duty.SAFETY)) is None:
            return
        reads = stream_reads(self.program, formula)
        want = [term for read in reads for term in (read, *read.args)]
        want += [term for _, guard, value in self._inputs for term in (guard, value)]
        answer = session.check(formula, self.deadline, want)
        if isinstance(answer, Sat):
            sequences: dict[int, list[int]] = {}
            for site, guard, value in self._inputs:
                if answer.values[guard]:
                    sequences.setdefault(site, []).append(answer.values[value])
            cells = {
                site: Feed(fixed=points) for site, points in points_by_site(self.program, reads, answer.values).items()
            }
            yield cells | {site: Feed(tuple(values)) for site, values in sequences.items()}
        elif not self.deadline.remaining():
            raise OutOfTime

    def is_exhaustive(self, session: Session) -> bool:
        formula = self._reaching(Duty.UNWINDING)
        return formula is None or isinstance(session.check(formula, self.deadline), Unsat)

    def _reaching(self, duty: Duty) -> Term | None:
        chosen: list[Obligation] = [obligation for obligation in self.obligations if obligation.duty is duty]
        if not chosen:
            return None
        *_, formula = refutations(
            chosen[0]._replace(guard=(or_(*(and_(*each.guard) for each in chosen)),)), self.deadline
        )
        return formula
