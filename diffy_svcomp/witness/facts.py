"""What a certificate proves at each loop's head, in variables that are in scope there."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from diffy_svcomp.explanation.heads import Reading
from diffy_svcomp.ir.build import and_, eq, ge
from diffy_svcomp.ir.program import Loop, Program
from diffy_svcomp.ir.terms import TRUE, Term, Var, var
from diffy_svcomp.kernel.certificates import Certificate, Outline
from diffy_svcomp.kernel.properties import Annotation
from diffy_svcomp.kernel.states import State


class LoopFact(NamedTuple):
    """A formula over scalar program variables that was proved for every visit of one Loop's head."""

    loop: Loop
    formula: Term


class _WithAnnotations(Reading):
    def __init__(self, program: Program, outline: Outline) -> None:
        self.stated: list[LoopFact] = []
        super().__init__(program, outline)

    def annotated(self, loop: Loop, count: Var, annotation: Annotation, entry: State) -> State | None:
        if _is_general(self.iteration):
            plain = (each for each in annotation.properties if not each.arity and each.witness is None)
            self.stated += (LoopFact(loop, each.body) for each in plain)
        return super().annotated(loop, count, annotation, entry)


def loop_facts(program: Program, certificate: Certificate) -> Iterator[LoopFact]:
    """An induction's invariants relate two runs, so only an outline gives any."""
    if not isinstance(certificate, Outline):
        return
    reading = _WithAnnotations(program, certificate)
    yield from reading.stated
    for head in reading.heads:
        if head.loop.visible and _is_general(head.iteration):
            visible = [name for name, _ in head.loop.visible if name in head.state.values]
            claims = [ge(head.iteration[-1], 0), *(fact.body for fact in head.invariant.facts if not fact.variables)]
            claims += (eq(var(name), value) for name, value in head.invariant.definitions.items() if name in visible)
            readable = (head.in_variables(claim, visible) for claim in claims)
            if (formula := and_(*(claim for claim in readable if claim.symbols.issubset(visible)))) is not TRUE:
                yield LoopFact(head.loop, formula)


def _is_general(iteration: tuple[Term, ...]) -> bool:
    """One copy of a loop inside an unrolled loop says nothing of the other visits."""
    return all(isinstance(count, Var) for count in iteration)
