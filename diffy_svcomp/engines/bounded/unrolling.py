"""Symbolic execution with every loop unrolled: it finds shallow bugs, and is a proof where it is exhaustive."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import cached_property

from diffy_svcomp.engines.bounded.models import points_by_site, stream_reads
from diffy_svcomp.ir.build import and_, le, or_
from diffy_svcomp.ir.deadline import Deadline, OutOfTime
from diffy_svcomp.ir.program import Assume, Input, Program, Require, Statement, map_bodies, transform
from diffy_svcomp.ir.runs import Feed, Feeds
from diffy_svcomp.ir.terms import Term
from diffy_svcomp.kernel.certificates import Outline, Unrolled
from diffy_svcomp.kernel.execution import Execution
from diffy_svcomp.kernel.instances import refutations
from diffy_svcomp.kernel.states import Duty, Obligation, State
from diffy_svcomp.smt.answers import Sat, Unsat
from diffy_svcomp.smt.session import Session

DEPTHS = (1, 2, 4, 6, 10, 16, 24, 40, 64, 128, 256, 1024)
_MAX_SIZES = 4
_FIRST_MEASURED_DEPTH = 4
_WORK_FOR_SIZES = 0.1


class Unrolling(Execution):
    """The runs without undefined behaviour that take no loop more than `depth` times, and nest no call deeper."""

    def __init__(self, program: Program, depth: int, deadline: Deadline) -> None:
        def assumed(statement: Statement) -> tuple[Statement]:
            return (Assume(statement.condition, statement.position) if isinstance(statement, Require) else statement,)

        defined = map_bodies(program, lambda body: transform(body, assumed))
        super().__init__(defined, Outline({}, Unrolled(depth)), deadline, typed=True)
        self._inputs: list[tuple[int, Term, Term]] = []  # in the order of execution: site, guard, value
        self._sizes: dict[int, Term] = {}  # the inputs outside all loops, by site
        self._depth = depth
        self._has_no_error = False
        self.run()

    def statement(self, statement: Statement, state: State) -> State | None:
        after = super().statement(statement, state)
        if isinstance(statement, Input):
            self._inputs.append((statement.site, and_(*state.guard), state.values[statement.target]))
            if statement.call and not self.iteration:
                self._sizes[statement.site] = state.values[statement.target]
        return after

    def failing_inputs(self, session: Session) -> Iterator[Feeds]:
        if (formula := self._reaching(Duty.SAFETY)) is None:
            self._has_no_error = True
            return
        reads = stream_reads(self.program, formula)
        want = [term for read in reads for term in (read, *read.args)]
        want += [term for _, guard, value in self._inputs for term in (guard, value)]
        answer = session.check(formula, self.deadline, want)
        self._has_no_error = isinstance(answer, Unsat)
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
        return self._too_deep is None or isinstance(session.check(self._too_deep, self.deadline), Unsat)

    def is_safe(self, session: Session) -> bool:
        """None of the runs has an error, as `failing_inputs` found, or comes to what is not modelled."""
        if not self._has_no_error:
            return False
        formula = self._reaching(Duty.MODELLED)
        return formula is None or isinstance(session.check(formula, self.deadline), Unsat)

    def covered_sizes(self, session: Session) -> tuple[tuple[int, int], ...]:
        """Upper bounds for as few Input sites as will do, under which these are all the runs."""
        too_deep, budget = self._too_deep, self.deadline.within(_WORK_FOR_SIZES)
        if too_deep is None or self._depth < _FIRST_MEASURED_DEPTH:
            return ()

        def covers(sizes: Mapping[int, Term], most: int) -> bool:
            small = (le(size, most) for size in sizes.values())
            return bool(sizes) and isinstance(session.check(and_(too_deep, *small), budget), Unsat)

        sizes = dict([item for item in self._sizes.items() if item[1].symbols <= too_deep.symbols][:_MAX_SIZES])
        most = next((n for n in (self._depth, self._depth - 1, self._depth // 2) if covers(sizes, n)), None)
        if most is None:
            return ()
        for site in reversed(list(sizes)):
            if covers(fewer := {other: size for other, size in sizes.items() if other != site}, most):
                sizes = fewer
        return tuple((site, most) for site in sizes)

    @cached_property
    def _too_deep(self) -> Term | None:
        return self._reaching(Duty.UNWINDING)

    def _reaching(self, duty: Duty) -> Term | None:
        chosen: list[Obligation] = [obligation for obligation in self.obligations if obligation.duty is duty]
        if not chosen:
            return None
        *_, formula = refutations(
            chosen[0]._replace(guard=(or_(*(and_(*each.guard) for each in chosen)),)), self.deadline
        )
        return formula
