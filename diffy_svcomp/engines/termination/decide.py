"""Whether every run ends. Cheap attempts come first, and each leaves fewer loops and procedures open."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from functools import cached_property, partial
from itertools import islice

from diffy_svcomp.engines.bounded.runner import Runner
from diffy_svcomp.engines.numeric.paths import Paths, paths_of, scalars_of
from diffy_svcomp.engines.outcome import Engine, Precision, Proved, Undecided
from diffy_svcomp.engines.termination.descents import descent_by_unrolling, descent_under
from diffy_svcomp.engines.termination.outcome import Diverges, Terminates
from diffy_svcomp.ir.deadline import Deadline, OutOfTime
from diffy_svcomp.ir.program import (
    Assume,
    Body,
    Loop,
    Procedure,
    Program,
    Require,
    Statement,
    Unsupported,
    map_bodies,
    statements,
    transform,
)
from diffy_svcomp.ir.runs import Ending, Feeds
from diffy_svcomp.ir.terms import TermTooLarge
from diffy_svcomp.kernel.certificates import Malformed, Outline, SingleRun
from diffy_svcomp.kernel.replay import is_only_run
from diffy_svcomp.kernel.termination import Cycle, Descent, Termination, check_termination, defined
from diffy_svcomp.smt.session import Session

Outcome = Terminates | Diverges | Undecided
_GROWTH = 4
_ONLY_RUN_WORK = 2  # within its row's budget, so that a run without an end is not made again
_MAX_SUSPECTS = 6  # unfinished runs that one attempt looks into


def decide(program: Program, session: Session, deadline: Deadline) -> Outcome:
    """A verdict that the kernel has checked, or the reason why there is none."""
    search = _Search(program, session)
    pending: list[tuple[Callable[[Deadline], Outcome | None], float]] = [
        (search.rank_plainly, 1),
        (partial(search.sample, 12, 2000), 0.5),
        (partial(search.rank_with_relations, fit=False), 1.5),
        (partial(search.solve_for_standstill, (1, 2, 4)), 0.4),
        (partial(search.sample, 300, 2000), 0.5),
        (partial(search.rank_with_relations, fit=True), 2),
        (partial(search.unroll, (2, 8, 34)), 0.5),
        (search.rank_with_closed_forms, 1.5),
        (partial(search.solve_for_standstill, (12, 24)), 0.5),
        (partial(search.sample, 8, 1_000_000), 1),
        (search.finish_only_run, 2 * _ONLY_RUN_WORK),
    ]
    while pending and search.open and deadline.remaining():
        attempt, work = pending.pop(0)
        budget = deadline.within(work if pending else math.inf)
        with suppress(OutOfTime, TermTooLarge, RecursionError, Malformed):
            if outcome := attempt(budget):
                return outcome
        if not budget.remaining():
            pending.append((attempt, work * _GROWTH))
    return search.undecided(out_of_time=bool(pending)) if search.open else search.conclude(deadline)


class _Search:
    def __init__(self, program: Program, session: Session) -> None:
        self._program, self._defined, self._session = program, defined(program), session
        self.open = _cycles(self._defined)
        self._descents: list[Descent] = []
        self._relations: Outline | None = None

    def rank_plainly(self, deadline: Deadline) -> None:
        self._session.start()
        self._rank(Outline({}), deadline, fit=False)

    def rank_with_relations(self, deadline: Deadline, *, fit: bool) -> None:
        from diffy_svcomp.engines.numeric.inference import infer
        from diffy_svcomp.engines.numeric.templates import Detail

        if self._relations is None:
            paths = _paths(self._defined, self.open, deadline).values()
            relevant = list(dict.fromkeys(scalar for each in paths for scalar in scalars_of(each.quantities)))
            self._relations = infer(self._defined, relevant, Detail.BRANCHES, self._session, deadline)
        self._rank(self._relations, deadline, fit=fit)

    def rank_with_closed_forms(self, deadline: Deadline) -> None:
        from diffy_svcomp.engines.invariants.search import find_outline

        outline = find_outline(self._defined, Precision.EXACT, self._session, deadline, typed=True)
        self._rank(outline, deadline, fit=False)

    def unroll(self, depths: Iterable[int], deadline: Deadline) -> None:
        for depth in depths:
            if self.open:
                self._add(descent_by_unrolling(self._defined, self.open, depth, self._session, deadline))

    def sample(self, runs: int, steps: int, deadline: Deadline) -> Outcome | None:
        from diffy_svcomp.engines.termination.suspects import sampled

        return self._try(islice(sampled(self._program), runs), steps, deadline)

    def solve_for_standstill(self, depths: Iterable[int], deadline: Deadline) -> Outcome | None:
        from diffy_svcomp.engines.termination.suspects import standstills

        paths = _paths(self._defined, self.open, deadline)
        suspects = (
            each for depth in depths for each in standstills(self._program, paths, depth, self._session, deadline)
        )
        return self._try(suspects, 2000, deadline)

    def finish_only_run(self, deadline: Deadline) -> Outcome | None:
        run = self._runner.run({}, 10_000, deadline)
        if not run.sites and not run.uninitialised:
            run = self._runner.run({}, math.inf, deadline.within(_ONLY_RUN_WORK))
        return Terminates(SingleRun(run.steps)) if is_only_run(run) else None

    def conclude(self, deadline: Deadline) -> Outcome:
        proof = Termination(tuple(self._descents))
        if any(isinstance(statement, Unsupported) for statement in statements(self._program)):
            from diffy_svcomp.engines import schedule

            modelled = schedule.decide(self._defined, lambda: self._defined, Engine.AUTO, self._session, deadline)
            if not isinstance(modelled, Proved):
                assert isinstance(modelled, Undecided)  # there is no Error to reach
                return modelled
            proof = proof._replace(modelled=modelled.certificate)
        rejection = check_termination(self._program, proof, self._session, deadline)
        return Undecided(rejection.what, rejection.position) if rejection else Terminates(proof)

    def undecided(self, *, out_of_time: bool) -> Undecided:
        first = next(iter(self.open.values()))
        what = "the loop" if isinstance(first, Loop) else "the recursion"
        reason = self._session.failure or f"no ranking function and no endless run found for {what}"
        return Undecided(f"timeout: {reason}" if out_of_time else reason, first.position)

    def _rank(self, outline: Outline, deadline: Deadline, *, fit: bool) -> None:
        wanted = _paths(self._defined, self.open, deadline)
        self._add(descent_under(outline, self._defined, wanted, self._session, deadline, fit=fit))

    def _add(self, descent: Descent) -> None:
        if descent.ranks:
            self._descents.append(descent)
            self.open = {cycle: code for cycle, code in self.open.items() if cycle not in descent.ranks}

    def _try(self, suspects: Iterable[Feeds], steps: int, deadline: Deadline) -> Outcome | None:
        search = None
        for feeds in suspects:
            deadline.check()
            run = self._runner.run(feeds, steps, deadline)
            if is_only_run(run):
                return Terminates(SingleRun(run.steps))
            if run.ending is Ending.EXHAUSTED and run.steps == steps:
                from diffy_svcomp.engines.termination.recurrence import RecurrenceSearch

                search = search or RecurrenceSearch(self._program, self._strict_paths(deadline), self._session)
                if (found := search.from_run(feeds, steps, deadline)) or search.failures >= _MAX_SUSPECTS:
                    return found
        return None

    def _strict_paths(self, deadline: Deadline) -> dict[Cycle, Paths]:
        """With the tests for overflow too."""

        def assumed(statement: Statement) -> Body:
            return (Assume(statement.condition, statement.position) if isinstance(statement, Require) else statement,)

        strict = map_bodies(self._program, lambda body: transform(body, assumed))
        return _paths(strict, {cycle: code for cycle, code in _cycles(strict).items() if cycle in self.open}, deadline)

    @cached_property
    def _runner(self) -> Runner:
        return Runner(self._program)


def _cycles(program: Program) -> dict[Cycle, Loop | Procedure]:
    loops = ((statement.site, statement) for statement in statements(program) if isinstance(statement, Loop))
    return dict((*loops, *program.procedures.items()))


def _paths(program: Program, cycles: Mapping[Cycle, Loop | Procedure], deadline: Deadline) -> dict[Cycle, Paths]:
    return {cycle: paths_of(program, code, deadline) for cycle, code in cycles.items()}
