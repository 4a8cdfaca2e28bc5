"""Inputs from the model of an obligation that failed. The model fixes a few; the rest is guessed."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from diffy_svcomp.engines.bounded.sampling import sources
from diffy_svcomp.ir.build import and_, within
from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.ir.program import Allocate, Program
from diffy_svcomp.ir.runs import Feed, Feeds
from diffy_svcomp.ir.terms import Apply, Fold, Term
from diffy_svcomp.ir.traversal import subterms
from diffy_svcomp.kernel import symbols
from diffy_svcomp.kernel.instances import refutations
from diffy_svcomp.kernel.states import Duty, Obligation
from diffy_svcomp.smt.answers import Sat, Unsat
from diffy_svcomp.smt.session import Session

_MAGNITUDES = (16, 2000, 200_000, None)

Points = dict[tuple[int, ...], int]


def suspects(program: Program, failed: Obligation, session: Session, deadline: Deadline) -> Iterator[Feeds]:
    """Small inputs if there are any, since their runs are short and do not overflow."""
    *_, formula = refutations(failed, deadline)
    reads = stream_reads(program, formula)
    want = [term for read in reads for term in (read, *read.args)]
    for magnitude in _MAGNITUDES:
        small = () if magnitude is None else (within(-magnitude, term, magnitude) for term in reads)
        answer = session.check(and_(formula, *small), deadline, want)
        if isinstance(answer, Sat):
            yield from _completions(points_by_site(program, reads, answer.values))
        if not isinstance(answer, Unsat):
            return


def stream_reads(program: Program, formula: Term) -> list[Apply]:
    streams = {symbols.stream_name(source.site) for source in sources(program.body)}
    return [node for node in subterms(formula, mentioning=streams) if isinstance(node, Apply) and node.name in streams]


def points_by_site(program: Program, reads: list[Apply], model: Mapping[Term, int]) -> dict[int, Points]:
    """Each site's values, by the index of the cell or by the count of the innermost loop."""
    points: dict[int, Points] = {}
    for source in sources(program.body):
        width = program.variables[source.target].rank if isinstance(source, Allocate) else 1
        for read in reads:
            if read.name == symbols.stream_name(source.site):
                index = tuple(model[argument] for argument in read.args[-width:]) or (0,)
                if min(index) >= 0:
                    points.setdefault(source.site, {}).setdefault(index, model[read])
    return points


def _completions(points: Mapping[int, Points]) -> Iterator[Feeds]:
    first = {site: next(iter(values.items())) for site, values in points.items()}
    last = {site: next(reversed(values.items())) for site, values in points.items()}
    for chosen, slope in ((last, 0), (first, 0), (first, 1), (first, -1)):
        yield {
            site: Feed((value - slope * sum(index),), slope, points[site]) for site, (index, value) in chosen.items()
        }


def is_exact(failed: Obligation) -> bool:
    """The obligation speaks of inputs alone, with nothing left to an invariant or to the axioms of folds."""
    terms = subterms(*failed.guard)
    return failed.duty is Duty.SAFETY and not any(
        isinstance(node, Fold) or (isinstance(node, Apply) and symbols.traced(node.name)) for node in terms
    )
