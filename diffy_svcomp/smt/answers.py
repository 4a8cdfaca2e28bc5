"""What a solver can say. Only `Unsat` proves anything."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from diffy_svcomp.ir.terms import Term


class SolverFault(Exception):
    """The solver crashed or broke the protocol. The text continues a sentence that starts with its name."""


class Sat(NamedTuple):
    values: Mapping[Term, int]  # of the wanted terms in one model; a formula is 0 or 1


class Unsat(NamedTuple):
    """Tell the answers apart by class: as an empty tuple, this one is falsy."""


class Unknown(NamedTuple):
    reason: str
    failure: bool  # the solver misbehaved, rather than gave up or ran out of time


Answer = Sat | Unsat | Unknown
