"""Every run ends: ranking functions for the loops and the procedures.

A run that never ends stays in one loop of one activation for ever, or nests calls without end. An
unrolled loop and an unfolded call are bounded by their own obligations. In every other case there is an
endless chain of loop heads, or of entries to summarised procedures that all reach one another, and each
link has a component of the rank that falls from a value that is not negative, while no earlier one
rises. The first component that does so infinitely often would in the end never rise: a contradiction.

As for any property, a run is followed only up to its first undefined behaviour. The test for a signed
overflow is left out, so that no engine takes its margin for a rank. Variables are still in their ranges
at a loop's head, so a proof says nothing of how a run would go on after an overflow. The tests for a shift
are left out too, since a proof covers the value that gcc computes.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from diffy_svcomp.ir.build import and_, ge, gt, or_
from diffy_svcomp.ir.calls import reachable
from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.ir.program import (
    Assume,
    Body,
    Call,
    Error,
    Loop,
    Position,
    Program,
    Require,
    Statement,
    Undefined,
    Unsupported,
    map_bodies,
    statements,
    transform,
)
from diffy_svcomp.ir.terms import FALSE, Term, Var
from diffy_svcomp.ir.traversal import substitute
from diffy_svcomp.kernel.certificates import Certificate, Fact, Malformed, Outline, Summary
from diffy_svcomp.kernel.check import Rejection, check, first_rejection
from diffy_svcomp.kernel.execution import Execution
from diffy_svcomp.kernel.states import Duty, Obligation, State
from diffy_svcomp.kernel.syntax import check_program, check_program_term
from diffy_svcomp.smt.session import Session

_RUN_GOES_ON = (Undefined.OVERFLOW, Undefined.SHIFT)

Rank = tuple[Term, ...]  # over the program's variables, the most significant first
Cycle = int | str  # the site of a loop, or the name of a procedure


class Descent(NamedTuple):
    """Ranks that fall, given what the outline says. One that it unrolls or unfolds may be empty.

    It ranks either all procedures or none.
    """

    outline: Outline
    ranks: Mapping[Cycle, Rank]


class Termination(NamedTuple):
    """Some descent ranks each loop and each procedure. All of it speaks of the program made `defined`."""

    descents: tuple[Descent, ...]
    modelled: Certificate | None = None  # no run comes to an Unsupported, if there is one


class Link(NamedTuple):
    """From a loop's head to the next, or from an entry to a deeper one, in the runs of `state`."""

    source: Cycle
    target: Cycle
    before: Mapping[str, Term]
    after: Mapping[str, Term]
    state: State
    position: Position


def defined(program: Program) -> Program:
    """Its runs end where the given program's have an error, or undefined behaviour that stops a real run."""

    def end(statement: Statement) -> Body:
        if isinstance(statement, Require):
            return () if statement.kind in _RUN_GOES_ON else (Assume(statement.condition, statement.position),)
        return (Assume(FALSE, statement.position) if isinstance(statement, Error) else statement,)

    return map_bodies(program, lambda body: transform(body, end))


def cycles(program: Program) -> list[Cycle]:
    return [*(s.site for s in statements(program) if isinstance(s, Loop)), *program.procedures]


def falls(before: Rank, after: Rank) -> Term:
    result: Term = FALSE
    for old, new in reversed(list(zip(before, after, strict=False))):
        result = or_(and_(gt(old, new), ge(old, 0)), and_(ge(old, new), result))
    return result


class Descending(Execution):
    """Also demands that the ranks fall along each link."""

    def __init__(self, program: Program, descent: Descent, deadline: Deadline) -> None:
        super().__init__(program, descent.outline, deadline, typed=True)
        self.ranks = descent.ranks

    def iterate(self, loop: Loop, count: Term, state: State | None) -> State | None:
        before = dict(state.values) if state else {}
        end = super().iterate(loop, count, state)
        again = end.where(end.evaluate(loop.condition)) if end and isinstance(count, Var) else None
        if again:
            self.link(Link(loop.site, loop.site, before, again.values, again, loop.position))
        return end

    def summarised_call(self, call: Call, summary: Summary, state: State) -> State:
        caller = self.procedure
        if caller is not None and caller in reachable(self.program, (call,)):
            own = self.program.procedures[caller]
            self.link(Link(caller, call.procedure, self.entry_of(own), self.entered(call, state), state, call.position))
        return super().summarised_call(call, summary, state)

    def link(self, link: Link) -> None:
        """The engine overrides this to find the ranks."""
        if link.source in self.ranks:
            before = tuple(substitute(part, link.before) for part in self.ranks[link.source])
            after = tuple(substitute(part, link.after) for part in self.ranks[link.target])
            self._oblige(Duty.DESCENT, link.position, link.state, Fact((), falls(before, after)))


def check_termination(program: Program, proof: Termination, session: Session, deadline: Deadline) -> Rejection | None:
    program = defined(program)
    try:
        pending = _obligations(program, proof, deadline)
    except Malformed as flaw:
        return Rejection(f"malformed certificate: {flaw}")
    unmodelled = None if proof.modelled is None else check(program, proof.modelled, session, deadline)
    return unmodelled or first_rejection(pending, session, deadline)


def _obligations(program: Program, proof: Termination, deadline: Deadline) -> list[Obligation]:
    check_program(program)
    if not {cycle for descent in proof.descents for cycle in descent.ranks}.issuperset(cycles(program)):
        raise Malformed("a loop or a procedure has no rank")
    if proof.modelled is None and any(isinstance(s, Unsupported) for s in statements(program)):
        raise Malformed("what is not modelled may never end")
    pending: list[Obligation] = []
    for descent in proof.descents:
        if 0 < len(descent.ranks.keys() & program.procedures) < len(program.procedures):
            raise Malformed("only some procedures have a rank")  # a chain of calls could pass between two descents
        for part in (part for rank in descent.ranks.values() for part in rank):
            check_program_term(part, program, formula=False)
        pending += Descending(program, descent, deadline).run()
    return [obligation for obligation in pending if obligation.duty is not Duty.MODELLED]
