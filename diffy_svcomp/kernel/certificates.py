"""What an engine hands the kernel to claim that no run reaches an error.

Loop proofs speak of a run through the symbols of `kernel.symbols`.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from diffy_svcomp.ir.program import Body
from diffy_svcomp.ir.terms import Term, Var
from diffy_svcomp.kernel.properties import Annotation


class Fact(NamedTuple):
    """`body` holds for all values of `variables`, whose names start with `?` in a certificate."""

    variables: tuple[Var, ...]
    body: Term


class Invariant(NamedTuple):
    """What holds at every visit of a loop's head.

    `definitions` give variables that the loop modifies as terms (arrays over `cell_index`).
    `iterations` is the value of the loop's counter when its condition fails.
    """

    definitions: Mapping[str, Term] = {}
    facts: tuple[Fact, ...] = ()
    iterations: Term | None = None


class Unrolled(NamedTuple):
    """The loop's body runs at most this often. Of a procedure: a call of it is unfolded, at most this deep."""

    iterations: int


LoopProof = Invariant | Unrolled | Annotation


class Summary(NamedTuple):
    """What holds whenever a procedure is entered, and whenever it returns.

    `requires` reads the parameters and the shared variables, which are those outside all procedures.
    `ensures` reads these under `at_entry`, and the results and the shared variables as they are at the end.
    """

    requires: Annotation = Annotation()
    ensures: Annotation = Annotation()


class Outline(NamedTuple):
    """A proof for each loop, under the name of its counter, and for each procedure.

    `otherwise` serves the loops that are not listed and, if it unrolls, the procedures too.
    """

    loops: Mapping[str, LoopProof]
    otherwise: LoopProof = Invariant()
    procedures: Mapping[str, Summary | Unrolled] = {}

    def of_procedure(self, name: str) -> Summary | Unrolled:
        return self.procedures.get(name, self.otherwise if isinstance(self.otherwise, Unrolled) else Summary())


class Claim(NamedTuple):
    """A conjunct of the strengthening ξ: an assertion over program variables, right after a loop.

    With `span` = (low, high) it is asserted for each value of CLAIM_INDEX in [low, high).
    """

    after: int
    formula: Term
    span: tuple[Term, Term] | None = None


CLAIM_INDEX = "k@"


class Generalisation(NamedTuple):
    """A body that reads `parameter`, and is the program's own when the parameter is `literal`."""

    parameter: str
    least: int
    literal: int
    body: Body


class Resizing(NamedTuple):
    """From statement `start` of the body on, a parameter in [least, size] takes the place of the scalar `size`.

    With a `condition`, it appears only there, and that becomes the condition of the loop at `start`.
    """

    start: int
    size: str
    least: int
    condition: Term | None = None


class Scheme(NamedTuple):
    """Induction on the input read at site `parameter` (0 for a generalised literal or a resizing).

    Sizes up to `base` are the base cases. A larger run is compared with the run that is `step`
    smaller, whose other inputs are the same, plus `shifts` at the sites listed there.
    `recursions[peeled, loop]` proves a loop in the peel of the loop `peeled`, by a resizing of that loop alone.
    """

    parameter: int
    base: int
    step: int
    shifts: Mapping[int, Term] = {}
    strengthening: tuple[Claim, ...] = ()
    generalisation: Generalisation | None = None
    resizing: Resizing | None = None
    recursions: Mapping[tuple[int, int], Scheme] = {}


class Induction(NamedTuple):
    """Outlines for the base cases and for the product, which holds the difference invariants."""

    scheme: Scheme
    base: Outline
    step: Outline


class SingleRun(NamedTuple):
    """The program reads nothing arbitrary, and its one run ends within this many steps."""

    steps: int


Certificate = Outline | Induction | SingleRun


class Malformed(Exception):
    """A certificate breaks a side condition of the rule that it invokes."""
