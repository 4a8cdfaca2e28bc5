"""Which iterations of its loops a witness spells out.

The inputs already determine the run. But ESBMC takes a waypoint for the first visit of its place
in the unrolled program, so a target or an assumption inside a loop needs the iterations before it.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise

from diffy_svcomp.ir.program import Body, Error, Input, Loop, Statement, statements, walk
from diffy_svcomp.ir.terms import TRUE
from diffy_svcomp.witness.subject import Subject
from diffy_svcomp.witness.trace import Event


def nameable_loops(subject: Subject) -> set[int]:
    """The sites of the loops whose iterations are all the true tests of one loop in the task's text."""
    loops = [statement for statement in statements(subject.lowered) if isinstance(statement, Loop)]
    copies = Counter(loop.position for loop in loops)
    return {
        loop.site
        for loop in loops
        if copies[loop.position] == 1
        and loop.condition is not TRUE
        and loop.position in subject.landmarks.plain_loops
        and subject.shows(loop.position, "for", "while")
    }


def outermost_loops(body: Body) -> Iterator[Loop]:
    """Those that start at most once in a run."""
    inner: set[int] = set()
    for statement in walk(body):
        if isinstance(statement, Loop) and statement.site not in inner:
            inner.update(nested.site for nested in walk(statement.body) if isinstance(nested, Loop))
            yield statement


def input_sites(body: Body) -> list[int]:
    return [statement.site for statement in walk(body) if isinstance(statement, Input) and statement.call]


def loops_around(body: Body, error: Error) -> list[Loop]:
    """Outer ones first. Where several checks share a position, only those that are around all of them."""

    def is_error(statement: Statement) -> bool:
        return (
            isinstance(statement, Error) and statement.position == error.position and statement.callers == error.callers
        )

    twins = sum(map(is_error, walk(body)))
    loops = [statement for statement in walk(body) if isinstance(statement, Loop)]
    return [loop for loop in loops if twins and sum(map(is_error, walk(loop.body))) == twins]


def last_entries(events: Sequence[Event], nested: Sequence[Loop]) -> list[Event]:
    """Of each inner loop, only the iterations after the last one of the loop around it: no false test is among them."""
    starts = {
        inner.site: max((index for index, event in enumerate(events) if event.site == outer.site), default=0)
        for outer, inner in pairwise(nested)
    }
    return [event for index, event in enumerate(events) if index >= starts.get(event.site, 0)]
