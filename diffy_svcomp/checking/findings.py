"""What the check of one function or lemma gives back."""

from __future__ import annotations

from typing import NamedTuple

from diffy_svcomp.engines.termination.outcome import Terminates
from diffy_svcomp.frontend.acsl.inputs import Inputs
from diffy_svcomp.frontend.acsl.roots import Case
from diffy_svcomp.frontend.semantics import tree
from diffy_svcomp.ir.program import Error, Position, Program, Violation
from diffy_svcomp.ir.runs import Feeds, Run
from diffy_svcomp.kernel.certificates import Certificate


class Proof(NamedTuple):
    program: Program
    evidence: Certificate | Terminates


class Holds(NamedTuple):
    proofs: tuple[Proof, ...]
    assumed: tuple[str, ...] = ()  # in words
    is_vacuous: bool = False


class Fails(NamedTuple):
    """The feeds give the run on the lowered program. For termination it ends where the endless part starts."""

    error: Error
    typed: tree.Program
    lowered: Program
    feeds: Feeds
    run: Run
    inputs: Inputs | None  # None for `main` and for a lemma
    case: Case
    assumed: tuple[str, ...] = ()

    @property
    def is_of_annotation(self) -> bool:
        """Whether it is a clause that fails, which the compiled code knows nothing of."""
        of_code = (Violation.OVERFLOW, Violation.UNDEFINED, Violation.DEREF, Violation.FREE)
        return bool(self.error.detail) and self.error.violation not in of_code


class Open(NamedTuple):
    reason: str
    position: Position | None = None
    hints: tuple[str, ...] = ()
    proved: tuple[str, ...] = ()  # clauses
    unproved: tuple[str, ...] = ()
    explanation: str = ""


Finding = Holds | Fails | Open
