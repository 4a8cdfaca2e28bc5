"""What the engines hand back, once the kernel has had its say."""

from __future__ import annotations

from enum import Enum, StrEnum
from typing import TYPE_CHECKING, NamedTuple

from diffy_svcomp.ir.program import Loop, Position
from diffy_svcomp.ir.runs import Run
from diffy_svcomp.ir.terms import Term

if TYPE_CHECKING:
    from diffy_svcomp.kernel.certificates import Certificate
    from diffy_svcomp.kernel.states import Obligation


class Engine(StrEnum):
    AUTO = "auto"
    DIFFY = "diffy"
    BOUNDED = "bounded"
    INVARIANTS = "invariants"


class Precision(Enum):
    """Which closed forms a loop summary keeps."""

    EXACT = "all that can be found"
    BOUNDED = "bounds in place of sums of data, and candidate facts for whatever has no closed form"


class LoopFact(NamedTuple):
    """A formula over scalar program variables that was proved for every visit of one Loop's head."""

    loop: Loop
    formula: Term


class Proved(NamedTuple):
    engine: Engine
    certificate: Certificate


class Refuted(NamedTuple):
    engine: Engine
    run: Run  # it ends at an Error


class Undecided(NamedTuple):
    reason: str
    position: Position | None = None
    obligation: Obligation | None = None  # the one that stayed open, for --explain


Outcome = Proved | Refuted | Undecided
