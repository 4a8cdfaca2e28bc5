"""One iteration of a loop, as equations for its variables."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from diffy_svcomp.engines.algebra.context import Context
from diffy_svcomp.ir.terms import Apply, Term, Var


class Unknown(NamedTuple):
    """`symbol` stands for the value at the loop's head (over `cell_index`), `step` for the next value."""

    symbol: Var | Apply
    start: Term
    step: Term
    trace: Term | None = None  # what to call it if it stays unsolved; None if it must be solved


class Iteration(NamedTuple):
    """What is known of an iteration that completes."""

    counter: Var
    entry: Context
    guard: tuple[Term, ...]
    local: Callable[[Term], bool]  # whether a term depends on what an inner loop leaves open
