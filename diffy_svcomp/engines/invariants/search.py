"""The search for an outline: summaries first, then candidate facts for what they leave open."""

from __future__ import annotations

from collections.abc import Collection
from contextlib import suppress

from diffy_svcomp.engines.algebra.context import TooHard
from diffy_svcomp.engines.outcome import Precision
from diffy_svcomp.engines.summaries.summariser import Head, Summariser
from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.ir.program import Program
from diffy_svcomp.ir.terms import TRUE
from diffy_svcomp.kernel import symbols
from diffy_svcomp.kernel.certificates import Fact, Invariant, Outline
from diffy_svcomp.kernel.check import Rejection, check
from diffy_svcomp.smt.session import Session

Bans = Collection[tuple[str, str]]
_MAX_BANS = 3


def prove(program: Program, precision: Precision, session: Session, deadline: Deadline) -> Outline | Rejection:
    """An outline that the kernel has accepted, or why it rejected the last one."""
    banned: list[tuple[str, str]] = []
    while True:
        outline = find_outline(program, precision, session, deadline, banned, typed=True)
        rejection = check(program, outline, session, deadline)
        if rejection is None:
            return outline
        failed = rejection.obligation
        defines = failed is not None and failed.loop and isinstance(failed.subject, str) and failed.subject
        if failed is None or not defines or len(banned) == _MAX_BANS:
            return rejection
        banned.append((failed.loop, str(failed.subject)))


def find_outline(
    program: Program, precision: Precision, session: Session, deadline: Deadline, banned: Bans = (), *, typed: bool
) -> Outline:
    summariser = Summariser(program, deadline, precision, banned)
    outline = summariser.summarise()
    if precision is Precision.EXACT:
        return outline
    from diffy_svcomp.engines.invariants.pruning import prune  # most programs never come this far

    loops = dict(outline.loops)
    guessed = {name: head for name, head in summariser.heads.items() if head.steps}
    for name, head in guessed.items():
        if isinstance(proof := loops[name], Invariant):
            loops[name] = proof._replace(facts=tuple(dict.fromkeys(proof.facts + _candidates(summariser, head))))
    return prune(program, Outline(loops), guessed, session, deadline, typed=typed)


def _candidates(summariser: Summariser, head: Head) -> tuple[Fact, ...]:
    from diffy_svcomp.engines.invariants.goals import goal_candidates
    from diffy_svcomp.engines.invariants.scalars import scalar_candidates

    program = summariser.program
    scalars = [name for name in head.steps if not program.variables[name].rank]
    facts = list(goal_candidates(program, head, summariser.deadline))
    with suppress(TooHard):
        if context := summariser.context(head.entry):
            facts += (Fact((), claim) for claim in scalar_candidates(head, scalars, context))
    present = {name for term in (*head.values.values(), *head.entry.guard, *head.iteration) for name in term.symbols}

    def in_scope(name: str) -> bool:
        return name in present if symbols.is_counter(name) else name[0] != "#"

    return tuple(fact for fact in facts if fact.body is not TRUE and all(map(in_scope, fact.body.symbols)))
