"""One question to the engines: whether a typed program is safe, or whether it ends."""

from __future__ import annotations

from functools import cached_property

from diffy_svcomp.checking.findings import Fails, Open, Proof
from diffy_svcomp.engines.outcome import Engine, Outcome, Proved, Undecided
from diffy_svcomp.engines.termination.outcome import Diverges, Terminates
from diffy_svcomp.frontend.acsl.roots import Case
from diffy_svcomp.frontend.pipeline import Settings, lower_with_findings
from diffy_svcomp.frontend.semantics import tree
from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.ir.program import Error, Program, Violation
from diffy_svcomp.simplify import tighten
from diffy_svcomp.smt.session import Session
from diffy_svcomp.svcomp.properties import DEFAULT_PROPERTY

_EVERYTHING = frozenset(Violation) - {Violation.MEMCLEANUP}


class Question:
    """With `of_termination`, a run ends at its first violation, which another question rules out."""

    def __init__(self, program: tree.Program, entry: str, case: Case, *, of_termination: bool = False) -> None:
        self.typed, self.case, self._of_termination = program, case, of_termination
        self.lowering = lower_with_findings(program, Settings(entry, _EVERYTHING, DEFAULT_PROPERTY.error_functions))
        self._last: Undecided | None = None

    @cached_property
    def program(self) -> Program:
        return tighten(self.lowering.program)

    def ask(self, session: Session, deadline: Deadline) -> Proof | Fails | None:
        lowered = self.lowering.program
        outcome: Outcome | Terminates | Diverges
        if self._of_termination:
            from diffy_svcomp.engines.termination.decide import decide as decide_termination

            outcome = decide_termination(self.program, session, deadline)
            if isinstance(outcome, Undecided) and deadline.remaining():
                # The check of an index may be all that bounds a loop, and one that cannot fail is simplified away.
                unsimplified = decide_termination(lowered, session, deadline)
                if isinstance(unsimplified, Terminates):
                    return Proof(lowered, unsimplified)
        else:
            from diffy_svcomp.engines.schedule import decide

            outcome = decide(self.program, lambda: self.program, Engine.AUTO, session, deadline)
        if isinstance(outcome, Undecided):
            self._last = outcome
            return None
        if isinstance(outcome, Proved | Terminates):
            return Proof(self.program, outcome.certificate if isinstance(outcome, Proved) else outcome)
        assert isinstance(outcome.run.last, Error)
        return Fails(outcome.run.last, self.typed, lowered, outcome.feeds, outcome.run, None, self.case)

    @property
    def was_asked(self) -> bool:
        return self._last is not None

    @property
    def more_time_could_help(self) -> bool:
        return self._last is None or self._last.evidence is None or self._last.evidence.more_time_could_help

    def why_open(self, *, explain: bool) -> Open:
        from diffy_svcomp.explanation import proofs, reasons

        if self._last is None:
            return Open("timeout")
        text, position, hints = reasons.describe(self.program, self._last)
        return Open(text, position, hints, explanation=proofs.explain(self.program, self._last) if explain else "")
