"""Symbolic states, and the obligations that arise in them."""

from __future__ import annotations

from collections.abc import Mapping
from enum import Enum
from typing import NamedTuple

from diffy_svcomp.ir.build import and_, implies, join, not_, or_
from diffy_svcomp.ir.program import Error, Position
from diffy_svcomp.ir.terms import FALSE, TRUE, Term
from diffy_svcomp.ir.traversal import substitute
from diffy_svcomp.kernel.certificates import Fact


class State(NamedTuple):
    """The runs that come to one point of the program.

    Such a run satisfies `guard` and `known`, and its variables have `values`. Two states that can
    meet have guards that exclude each other, because each keeps the condition at which they parted.
    """

    values: dict[str, Term]  # owned by this state: a branch takes a copy
    guard: tuple[Term, ...] = ()
    known: tuple[Fact, ...] = ()

    def evaluate(self, expression: Term) -> Term:
        return substitute(expression, self.values)

    def where(self, condition: Term) -> State | None:
        """A copy for the runs that satisfy the condition; None if plainly there are none."""
        if condition is FALSE or not_(condition) in self.guard:
            return None
        guard = self.guard if condition is TRUE or condition in self.guard else (*self.guard, condition)
        return State(dict(self.values), guard, self.known)

    def knowing(self, facts: tuple[Fact, ...]) -> State:
        return self._replace(known=self.known + facts)


def merge(first: State | None, second: State | None) -> State | None:
    if first is None or second is None:
        return first or second
    shared = 0
    while shared < min(len(first.guard), len(second.guard)) and first.guard[shared] is second.guard[shared]:
        shared += 1
    left, right = first.guard[shared:], second.guard[shared:]
    in_first, in_second = and_(*left), and_(*right)
    selector = left[0] if left and right and left[0] is not_(right[0]) else in_first
    values = {
        name: value if value is second.values[name] else join(selector, value, second.values[name])
        for name, value in first.values.items()
    }
    both = set(first.known) & set(second.known)
    known = (
        *(fact if fact in both else Fact(fact.variables, implies(in_first, fact.body)) for fact in first.known),
        *(Fact(fact.variables, implies(in_second, fact.body)) for fact in second.known if fact not in both),
    )
    either = or_(in_first, in_second)
    return State(values, first.guard[:shared] + (() if either is TRUE else (either,)), known)


class Duty(Enum):
    """Why an obligation arises."""

    SAFETY = "the error is unreachable"
    MODELLED = "a construct that is not modelled is unreachable"
    INITIATION = "the invariant holds on entering the loop"
    CONSECUTION = "the invariant holds again after the loop's body"
    TRIP_COUNT = "the loop ends after the stated number of iterations"
    UNWINDING = "the loop ends within the unrolled iterations"
    PRECONDITION = "the procedure's precondition holds at the call"
    POSTCONDITION = "the procedure's postcondition holds when it returns"
    DESCENT = "the ranking function decreases"


Subject = str | Fact | Error  # the defined variable, the fact, the error, or the construct that is not modelled


class Obligation(NamedTuple):
    """`known` and `guard` imply `goal`, given that each function stays in its range."""

    duty: Duty
    position: Position
    known: tuple[Fact, ...]
    guard: tuple[Term, ...]
    goal: Fact
    ranges: Mapping[str, tuple[int, int]]
    loop: str = ""  # the counter of the loop that is concerned, or a procedure's entry point or return point
    subject: Subject = ""
