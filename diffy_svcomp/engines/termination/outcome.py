"""What the search for termination hands back, once the kernel has had its say."""

from __future__ import annotations

from typing import NamedTuple

from diffy_svcomp.ir.runs import Feeds, Run
from diffy_svcomp.kernel.certificates import SingleRun
from diffy_svcomp.kernel.divergence import Recurrence
from diffy_svcomp.kernel.termination import Cycle, Rank, Termination


class Terminates(NamedTuple):
    certificate: Termination | SingleRun

    def ranks(self) -> dict[Cycle, Rank]:
        """By a loop's site or a procedure's name. What was run or unrolled to its end has none."""
        descents = self.certificate.descents if isinstance(self.certificate, Termination) else ()
        return {cycle: rank for descent in descents for cycle, rank in descent.ranks.items() if rank}


class Diverges(NamedTuple):
    run: Run  # the stem. It ends at an Error(violation=TERMINATION) at the loop's keyword, or at the procedure
    feeds: Feeds  # of the whole endless run: the stem's inputs, and then `recurrence.choices` for ever
    recurrence: Recurrence
