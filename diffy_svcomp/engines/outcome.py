"""What the engines hand back, once the kernel has had its say."""

from __future__ import annotations

from enum import Enum, StrEnum
from typing import TYPE_CHECKING, NamedTuple

from diffy_svcomp.ir.program import Position, Require, Unsupported
from diffy_svcomp.ir.runs import Feeds, Run

if TYPE_CHECKING:
    from diffy_svcomp.kernel.certificates import Certificate
    from diffy_svcomp.kernel.check import Rejection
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


class Proved(NamedTuple):
    engine: Engine
    certificate: Certificate
    undefined: tuple[Feeds, ...] = ()  # for each of the first few places, the first run that had undefined behaviour


class Refuted(NamedTuple):
    engine: Engine
    run: Run  # it ends at an Error
    feeds: Feeds  # they repeat it, also on the program as it was lowered
    undefined: tuple[Feeds, ...] = ()


class Evidence(NamedTuple):
    """What the attempts that failed have left behind."""

    rejections: tuple[Rejection, ...] = ()  # in the order of the attempts
    undefined: Require | None = None  # the first undefined behaviour of a run that a model suggested
    solver_failure: str | None = None
    more_time_could_help: bool = False  # the user's limit cut the schedule short
    # No run has an error in which each of these Input sites yields at most its number...
    holds_up_to: tuple[tuple[int, int], ...] = ()
    safe_depth: int = 0  # ... nor any in which no loop goes round more often than this
    unsupported: Unsupported | None = None  # a run came to it, so no proof was looked for from then on


class Undecided(NamedTuple):
    reason: str
    position: Position | None = None
    obligation: Obligation | None = None  # the one that stayed open, for --explain
    evidence: Evidence | None = None
    undefined: tuple[Feeds, ...] = ()


Outcome = Proved | Refuted | Undecided
