"""Each thing that the schedule can try on one program, and what the failed tries leave for later ones.

The engines are imported on first use: a bug that a small run finds needs none of them.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from diffy_svcomp.engines.bounded.sampling import sources
from diffy_svcomp.engines.bounded.trials import Incidents, Trial, Trials
from diffy_svcomp.engines.outcome import Engine, Evidence, Precision, Proved, Refuted, Undecided
from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.ir.program import Error, Input, Program, Unsupported, all_code, statements
from diffy_svcomp.kernel.certificates import Certificate, Induction, Outline, Scheme, SingleRun
from diffy_svcomp.kernel.replay import refutes
from diffy_svcomp.smt.session import Session

if TYPE_CHECKING:
    from diffy_svcomp.engines.learning.prove import Learner
    from diffy_svcomp.kernel.check import Rejection

Decision = Proved | Refuted | None
_SUSPECT_STEPS = 700_000
_SHORT_RUN_STEPS = 300


class Findings(NamedTuple):
    """What attempts in another process hand back, beside a decision."""

    evidence: Evidence
    undefined_error: Undecided | None
    incidents: Incidents
    queries: int
    solver_seconds: float


class Attempts:
    def __init__(self, program: Program, trials: Trials, engine: Engine, session: Session) -> None:
        self.trials = trials
        self.program, self.session = program, session
        self._runner = Engine.BOUNDED if engine is Engine.AUTO else engine
        self._rejections: list[Rejection] = []
        self._summaries: Outline | None = None
        self._has_only_sums = False
        self._learner: Learner | None = None  # it goes on where its budget ended
        self._has_learnt_all = False
        self._followed = 0  # rejections whose models have been tried
        self._reported = 0  # and those that `new_findings` has given
        self._unrolled = self._too_shallow = 0  # depths
        self._depth = 0  # up to which unrolling has shown all runs safe
        self._sizes: tuple[tuple[int, int], ...] = ()  # what that means for the inputs

    def is_unprovable(self) -> bool:
        """A run has met what no proof gets past."""
        return bool(self.trials.unsupported or self.trials.undefined_error)

    def sample(self, deadline: Deadline) -> Decision:
        return self._of_run(self.trials.sample(deadline))

    def explore(self, deadline: Deadline, *, runs: int, steps: int) -> Decision:
        return self._of_run(self.trials.explore(runs, steps, deadline))

    def sweep(self, deadline: Deadline, *, steps: int) -> Decision:
        return self._of_run(self.trials.sweep(steps, deadline))

    def resume(self, deadline: Deadline, *, steps: float) -> Decision:
        return self._of_run(self.trials.resume(steps, deadline))

    def finish_only_run(self, deadline: Deadline) -> Decision:
        """A program that calls for no input is decided by its one run, if that ends."""
        if any(isinstance(source, Input) and source.call for source in sources(all_code(self.program))):
            return None
        return self.resume(deadline, steps=math.inf)

    def nothing_to_prove(self, deadline: Deadline) -> Decision:
        """Where simplifying has removed every error, the empty outline needs no solver."""
        if any(isinstance(statement, Error | Unsupported) for statement in statements(self.program)):
            return None
        from diffy_svcomp.kernel.check import check

        empty = Outline({})
        return self._of_proof(Engine.INVARIANTS, check(self.program, empty, self.session, deadline) or empty)

    def summarise(self, deadline: Deadline) -> None:
        """It has a budget apart from that of the check, which is seldom worth a long wait."""
        self._summarised(deadline)

    def check_summaries(self, deadline: Deadline) -> Decision:
        outline = self._summarised(deadline)
        from diffy_svcomp.kernel.check import check

        return self._of_proof(Engine.INVARIANTS, check(self.program, outline, self.session, deadline) or outline)

    def bounds(self, deadline: Deadline) -> Decision:
        from diffy_svcomp.engines.invariants.search import prove

        return self._of_proof(Engine.INVARIANTS, prove(self.program, Precision.BOUNDED, self.session, deadline))

    def learn_early(self, deadline: Deadline) -> Decision:
        """Unless the summaries lack nothing but facts about their sums, which bounds and induction find sooner."""
        return None if self._has_only_sums else self.learn(deadline)

    def learn(self, deadline: Deadline) -> Decision:
        if self._has_learnt_all:
            return None
        self.session.start()
        from diffy_svcomp.engines.learning.prove import Learner, Suspect

        self._learner = self._learner or Learner(self.program, self.session)
        result = self._learner.prove(deadline)
        self._has_learnt_all = bool(deadline.remaining())
        if isinstance(result, Suspect):
            return self._of_run(self.trials.suspect([result.feeds], _SUSPECT_STEPS, deadline))
        return self._of_proof(Engine.INVARIANTS, result)

    def relations(self, deadline: Deadline, *, thorough: bool) -> Decision:
        if not self.program.procedures:
            return None
        self.session.start()
        from diffy_svcomp.engines.numeric.search import prove

        result = prove(self.program, self.session, deadline, thorough=thorough)
        return result and self._of_proof(Engine.INVARIANTS, result)

    def state_machine(self, deadline: Deadline) -> Decision:
        from diffy_svcomp.engines.machines import prove

        result = prove(self.program, self.session, deadline)
        return result and self._of_proof(Engine.INVARIANTS, result)

    def differences(self, deadline: Deadline) -> Decision:
        self.session.start()
        from diffy_svcomp.engines.diffy.verify import by_differences

        return self._induct(lambda scheme: by_differences(self.program, scheme, self.session, deadline), deadline)

    def induction_with_summaries(self, deadline: Deadline, *, precision: Precision) -> Decision:
        from diffy_svcomp.engines.diffy.verify import by_summaries

        return self._induct(lambda s: by_summaries(self.program, s, precision, self.session, deadline), deadline)

    def follow_models(self, deadline: Deadline) -> Decision:
        """The model of a failed proof suggests the size and the inputs of a bug."""
        from diffy_svcomp.engines.bounded.models import suspects
        from diffy_svcomp.kernel.states import Duty

        while self._followed < len(self._rejections):
            failed = self._rejections[self._followed].obligation
            self._followed += 1
            if failed is not None and failed.duty is Duty.SAFETY:
                feeds = suspects(self.program, failed, self.session, deadline)
                if decision := self._of_run(self.trials.suspect(feeds, _SUSPECT_STEPS, deadline)):
                    return decision
        return None

    def follow_exact_model(self, deadline: Deadline) -> Decision:
        """Where every loop has a closed form the model is a real run, and worth waiting for."""
        from diffy_svcomp.engines.bounded.models import is_exact

        failed = self._rejections[0].obligation if self._rejections else None
        if failed is None or not is_exact(failed):
            return None
        return self._of_run(self.trials.finish_suspect(deadline))

    def unroll(self, deadline: Deadline, *, deepest: int) -> Decision:
        from diffy_svcomp.engines.bounded.unrolling import DEPTHS, Unrolling
        from diffy_svcomp.kernel.check import check

        for depth in [depth for depth in DEPTHS if self._unrolled < depth <= deepest]:
            unrolling = Unrolling(self.program, depth, deadline)
            found = self.trials.suspect(unrolling.failing_inputs(self.session), _SUSPECT_STEPS, deadline)
            if found is not None:
                return self._of_run(found)
            if unrolling.is_exhaustive(self.session):
                rejection = check(self.program, unrolling.outline, self.session, deadline)
                return self._of_proof(Engine.BOUNDED, rejection or unrolling.outline)
            if unrolling.is_safe(self.session):
                self._depth, self._sizes = depth, unrolling.covered_sizes(self.session) or self._sizes
            deadline.check()
            self._unrolled = depth
        return None

    def exhaust(self, deadline: Deadline) -> Decision:
        """Where all the runs so far were short, there may be no others: unroll until that is shown."""
        from diffy_svcomp.engines.bounded.unrolling import DEPTHS, Unrolling
        from diffy_svcomp.kernel.check import check

        longest = self.trials.longest
        if longest > _SHORT_RUN_STEPS:
            return None
        for depth in [depth for depth in DEPTHS if self._too_shallow < depth <= 2 * longest + 1]:
            unrolling = Unrolling(self.program, depth, deadline)
            if unrolling.is_exhaustive(self.session):
                rejection = check(self.program, unrolling.outline, self.session, deadline)
                if rejection is None:
                    return Proved(Engine.BOUNDED, unrolling.outline)
                return self._of_run(
                    self.trials.suspect(unrolling.failing_inputs(self.session), _SUSPECT_STEPS, deadline)
                )
            deadline.check()
            self._too_shallow = depth
        return None

    def undecided(self, *, out_of_time: bool) -> Undecided:
        evidence = self._evidence()._replace(more_time_could_help=out_of_time)
        return (self.trials.undefined_error or Undecided(""))._replace(evidence=evidence)

    def leave_leads(self) -> None:
        """Another process follows the models and resumes the runs that there are so far."""
        self._followed = len(self._rejections)
        self.trials.forget_unfinished()

    def new_findings(self) -> Findings:
        """Those since the last call."""
        session, trials = self.session, self.trials
        evidence = self._evidence()._replace(rejections=tuple(self._rejections[self._reported :]))
        findings = Findings(evidence, trials.undefined_error, trials.incidents, session.queries, session.solver_seconds)
        self._reported, session.queries, session.solver_seconds = len(self._rejections), 0, 0.0
        return findings

    def absorb(self, findings: Findings) -> None:
        session, trials, evidence = self.session, self.trials, findings.evidence
        self._rejections += evidence.rejections
        self._depth, self._sizes = max((self._depth, self._sizes), (evidence.safe_depth, evidence.holds_up_to))
        trials.undefined = trials.undefined or evidence.undefined
        trials.unsupported = trials.unsupported or evidence.unsupported
        trials.undefined_error = trials.undefined_error or findings.undefined_error
        trials.incidents |= {
            place: feeds for place, feeds in findings.incidents.items() if place not in trials.incidents
        }
        session.failure = session.failure or evidence.solver_failure
        session.queries += findings.queries
        session.solver_seconds += findings.solver_seconds

    def _summarised(self, deadline: Deadline) -> Outline:
        if self._summaries is None:
            self.session.start()
            from diffy_svcomp.engines.summaries.summariser import Summariser

            summariser = Summariser(self.program, deadline)
            self._summaries, self._has_only_sums = summariser.summarise(), summariser.has_only_sums()
        return self._summaries

    def _evidence(self) -> Evidence:
        return Evidence(
            tuple(self._rejections),
            self.trials.undefined,
            self.session.failure,
            holds_up_to=self._sizes,
            safe_depth=self._depth,
            unsupported=self.trials.unsupported,
        )

    def _induct(self, prove: Callable[[Scheme], Induction | Rejection], deadline: Deadline) -> Decision:
        from diffy_svcomp.engines.diffy.verify import all_schemes, without_induction

        scheme = None
        for scheme in all_schemes(self.program, deadline):
            if decision := self._of_proof(Engine.DIFFY, prove(scheme)):
                return decision
        if scheme is None:
            return self._of_proof(Engine.DIFFY, without_induction(self.program, self.session, deadline))
        return None

    def _of_proof(self, engine: Engine, result: Certificate | Rejection) -> Decision:
        from diffy_svcomp.kernel.check import Rejection

        if isinstance(result, Rejection):
            self._rejections.append(result)
            return None
        return Proved(engine, result)

    def _of_run(self, trial: Trial | None) -> Decision:
        if trial is None or refutes(trial.run):
            return trial and Refuted(self._runner, trial.run, trial.feeds)
        # The run is its own certificate: `is_only_run` has judged it, and a second check would repeat it.
        return Proved(self._runner, SingleRun(trial.run.steps))
