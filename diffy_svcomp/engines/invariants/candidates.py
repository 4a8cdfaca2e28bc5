"""Candidate facts for each loop whose summary leaves variables open."""

from __future__ import annotations

from collections.abc import Iterator

from diffy_svcomp.engines.algebra.context import Context
from diffy_svcomp.engines.invariants.goals import goal_candidates
from diffy_svcomp.engines.invariants.pruning import Candidate
from diffy_svcomp.engines.invariants.scalars import scalar_candidates
from diffy_svcomp.engines.summaries.summariser import Head, Summariser
from diffy_svcomp.ir.terms import Truth
from diffy_svcomp.kernel import symbols
from diffy_svcomp.kernel.certificates import Fact, Invariant

_SPLITS = 3000


def propose(summariser: Summariser) -> dict[str, list[Candidate]]:
    return {
        name: [*map(Candidate, proof.facts), *(each for each in _all(summariser, head) if _is_usable(each.fact, head))]
        for name, head in summariser.heads.items()
        if head.steps and isinstance(proof := summariser.proofs[name], Invariant)
    }


def _all(summariser: Summariser, head: Head) -> Iterator[Candidate]:
    program = summariser.program
    yield from goal_candidates(program, head, summariser.deadline)
    scalars = [name for name in head.steps if not program.variables[name].rank]
    context = Context.empty({}, summariser.deadline, _SPLITS)
    yield from (Candidate(Fact((), claim)) for claim in scalar_candidates(head, scalars, context))


def _is_usable(fact: Fact, head: Head) -> bool:
    """It says something, and mentions no cell index and no counter of an inner or later loop."""
    present = {name for term in (*head.values.values(), *head.entry.guard, *head.iteration) for name in term.symbols}
    in_scope = (name in present if symbols.is_counter(name) else name[0] != "#" for name in fact.body.symbols)
    return not isinstance(fact.body, Truth) and all(in_scope)
