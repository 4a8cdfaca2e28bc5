"""Simplifying a lowered program by what is known of the ranges of its values. This code is trusted.

The result has the same runs without undefined behaviour, and every other run still ends at a
`Require`. Proofs also cover runs that go on past a failed `Require`, and those keep their meaning
too, as long as nothing overflows and every variable stays in its range.
"""

from __future__ import annotations

from diffy_svcomp.ir.program import Program
from diffy_svcomp.simplify.liveness import prune
from diffy_svcomp.simplify.propagation import propagate
from diffy_svcomp.simplify.rotation import rotate
from diffy_svcomp.simplify.structure import restructure

__all__ = ["tighten"]


def tighten(program: Program) -> Program:
    program = propagate(program._replace(body=restructure(program.body)))
    return rotate(prune(program._replace(body=restructure(program.body))))
