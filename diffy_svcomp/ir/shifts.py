"""Finding a shift by a variable again in the choice among constant shifts that it is lowered to."""

from __future__ import annotations

from typing import Literal, NamedTuple

from diffy_svcomp.ir.build import div
from diffy_svcomp.ir.terms import Ge, Ite, Term, numerator

_LEAST_CASES, _MOST_CASES = 4, 128


class Shift(NamedTuple):
    symbol: Literal["<<", ">>"]
    value: Term
    amount: Term


def as_shift(node: Ite) -> Shift | None:
    """The shift that has the term's value for each amount from 0 to the last case."""
    if not isinstance(node.condition, Ge):
        return None
    chooser = node.condition.operand - numerator(node.condition.operand)[1]
    cases: list[Term] = []  # for rising values of the chooser
    steps: list[int] = []  # the value from which each case but the first is chosen

    def collect(part: Term) -> None:
        test = part.condition.operand if isinstance(part, Ite) and isinstance(part.condition, Ge) else None
        if test is None or (test - chooser).symbols or len(cases) > _MOST_CASES:
            cases.append(part)
        else:
            collect(part.args[2])
            steps.append(-numerator(test)[1])
            collect(part.args[1])

    collect(node)
    if len(cases) < _LEAST_CASES or steps != list(range(steps[0], steps[0] + len(steps))):
        return None
    readings = ((cases, chooser + 1 - steps[0]), (cases[::-1], steps[-1] - chooser))
    for ordered, amount in readings:
        if all(case is ordered[0] * (1 << count) for count, case in enumerate(ordered)):
            return Shift("<<", ordered[0], amount)
    for ordered, amount in readings:
        if all(case is div(ordered[0], 1 << count) for count, case in enumerate(ordered)):
            return Shift(">>", ordered[0], amount)
    return None
