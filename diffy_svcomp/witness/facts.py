"""What a certificate proves at each loop's head, in variables that are in scope there."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from diffy_svcomp.explanation.heads import Reading
from diffy_svcomp.ir.build import and_, eq, ge
from diffy_svcomp.ir.program import Loop, Program
from diffy_svcomp.ir.terms import TRUE, Term, Var, var
from diffy_svcomp.kernel.certificates import Certificate, Outline


class LoopFact(NamedTuple):
    """A formula over scalar program variables that was proved for every visit of one Loop's head."""

    loop: Loop
    formula: Term


def loop_facts(program: Program, certificate: Certificate) -> Iterator[LoopFact]:
    """An induction's invariants relate two runs, so only an outline gives any."""
    for head in Reading(program, certificate).heads if isinstance(certificate, Outline) else ():
        # One copy of a loop inside an unrolled loop says nothing of the other visits.
        if head.loop.visible and all(isinstance(count, Var) for count in head.iteration):
            visible = [name for name, _ in head.loop.visible if name in head.state.values]
            claims = [ge(head.iteration[-1], 0), *(fact.body for fact in head.invariant.facts if not fact.variables)]
            claims += (eq(var(name), value) for name, value in head.invariant.definitions.items() if name in visible)
            readable = (head.in_variables(claim, visible) for claim in claims)
            if (formula := and_(*(claim for claim in readable if claim.symbols.issubset(visible)))) is not TRUE:
                yield LoopFact(head.loop, formula)
