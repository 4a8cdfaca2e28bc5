"""The kernel's obligations with the annotations left open: what each may assume, and what it has to show."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from diffy_svcomp.ir.build import ge, not_, or_
from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.ir.program import Position, Program
from diffy_svcomp.ir.terms import FALSE, Term, const, var
from diffy_svcomp.ir.traversal import substitute
from diffy_svcomp.kernel import symbols
from diffy_svcomp.kernel.annotations import Values
from diffy_svcomp.kernel.certificates import Fact, Outline
from diffy_svcomp.kernel.execution import Execution
from diffy_svcomp.kernel.properties import Annotation
from diffy_svcomp.kernel.states import Duty, Obligation, State


@dataclass(frozen=True, eq=False)
class Grant:
    """A state of which the annotation of `point` may be assumed."""

    point: str
    values: Values
    site: int
    iteration: symbols.Iteration


@dataclass(frozen=True, eq=False)
class Clause:
    """With `values` it demands the annotation of the obligation's point, and without them the obligation's goal."""

    obligation: Obligation
    grants: Mapping[Grant, Term]  # each with the condition that a run came that way, the latest first
    values: Values | None

    @property
    def point(self) -> str:
        return self.obligation.loop


def clauses(program: Program, deadline: Deadline) -> list[Clause]:
    execution = _Open(program, deadline)
    execution.run()
    return [execution.clause(each, None) for each in execution.obligations] + execution.demands


class _Open(Execution):
    """What is granted is a marker, so that the conditions under which it is known can be read off."""

    def __init__(self, program: Program, deadline: Deadline) -> None:
        super().__init__(program, Outline({}, Annotation()), deadline, typed=True)
        self.demands: list[Clause] = []
        self._grants: dict[str, Grant] = {}

    def grant(
        self, point: str, annotation: Annotation, values: Values, site: int, iteration: symbols.Iteration
    ) -> tuple[Fact, ...]:
        marker = f"^grant{len(self._grants)}"
        self._grants[marker] = Grant(point, dict(values), site, iteration)
        return (Fact((), ge(var(marker), 0)),)

    def demand(
        self, duty: Duty, position: Position, point: str, annotation: Annotation, state: State, values: Values
    ) -> None:
        obligation = Obligation(duty, position, state.known, state.guard, Fact((), FALSE), self.ranges, point)
        self.demands.append(self.clause(obligation, dict(values)))

    def clause(self, obligation: Obligation, values: Values | None) -> Clause:
        grants: dict[Grant, Term] = {}
        for fact in reversed(obligation.known):
            for marker in self._grants.keys() & fact.body.symbols:  # at most one
                grant = self._grants[marker]
                grants[grant] = or_(grants.get(grant, FALSE), not_(substitute(fact.body, {marker: const(-1)})))
        return Clause(obligation._replace(known=()), grants, values)
