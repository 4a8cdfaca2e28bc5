"""Failures that need arrays too long to go through, such as the overflow of `(low + high) / 2` in a search.

A run assumes a quantified precondition cell by cell, so it never gets that far. Here the arrays are all
zeros, and the run leaves those preconditions out. They are then proved of the inputs that it had.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace

from diffy_svcomp.checking.findings import Fails
from diffy_svcomp.checking.programs import Question
from diffy_svcomp.checking.shrinking import smallest
from diffy_svcomp.engines.bounded.runner import Runner
from diffy_svcomp.engines.outcome import Engine, Outcome, Proved, Refuted
from diffy_svcomp.frontend.acsl.drivers import AUDIT
from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.ir.program import Allocate, Assign, Error, Input, Loop, Program, Statement, transform, walk
from diffy_svcomp.ir.runs import Feed
from diffy_svcomp.ir.terms import const
from diffy_svcomp.simplify import tighten
from diffy_svcomp.smt.session import Session


def failure_on_zeros(question: Question, session: Session, deadline: Deadline) -> Fails | None:
    """The question is that of a deferring `Plan`."""
    from diffy_svcomp.engines.schedule import decide

    def decided(program: Program) -> Outcome:
        simple = tighten(program)
        return decide(simple, lambda: simple, Engine.AUTO, session, deadline)

    program = question.lowering.program
    order = [each for each in walk(program.body) if isinstance(each, Input | Allocate)]
    audits = [each for each in order if isinstance(each, Input) and each.call and each.call.function == AUDIT]
    if len(audits) != 1:
        return None
    audit, setup = audits[0], order[: order.index(audits[0])]
    repeated = {id(inner) for each in walk(program.body) if isinstance(each, Loop) for inner in walk(each.body)}
    if any(id(each) in repeated for each in setup):
        return None
    zeros = {each.site: 0 for each in setup if isinstance(each, Allocate) and each.fill is None}
    if not isinstance(outcome := decided(_pinned(program, {**zeros, audit.site: 0})), Refuted):
        return None
    feeds = {site: feed for site, feed in outcome.feeds.items() if site not in zeros and site != audit.site}
    run = Runner(program).run(feeds, 2 * outcome.run.steps + 1000, deadline)
    if not isinstance(run.last, Error):
        return None
    found = Fails(run.last, question.typed, program, feeds, run, None, question.case)
    for failure in (smallest(found, deadline), found):
        given = {each.site: failure.feeds.get(each.site, Feed()) for each in setup}
        values = {each.site: _first(each, given[each.site]) for each in setup if isinstance(each, Input)}
        is_zero = all(not any((*given[site].pattern, *given[site].fixed.values(), given[site].slope)) for site in zeros)
        is_of_call = not _first(audit, failure.feeds.get(audit.site, Feed()))
        if is_zero and is_of_call and isinstance(decided(_pinned(program, {**zeros, **values, audit.site: 1})), Proved):
            return failure
    return None


def _first(statement: Input, feed: Feed) -> int:
    """What it yields the first time."""
    value = feed.fixed.get((0,), feed.pattern[0])
    return statement.low + (value - statement.low) % (statement.high - statement.low + 1)


def _pinned(program: Program, values: Mapping[int, int]) -> Program:
    """With these values at these sites."""

    def rule(statement: Statement) -> Iterator[Statement]:
        if isinstance(statement, Input) and statement.site in values:
            yield Assign(statement.target, const(values[statement.site]), statement.position)
        elif isinstance(statement, Allocate) and statement.site in values:
            yield replace(statement, fill=values[statement.site])
        else:
            yield statement

    return program._replace(body=transform(program.body, rule))
