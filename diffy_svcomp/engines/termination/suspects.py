"""Inputs under which a run may never end. Each input is constant in the end, as a recurrent set's choices are."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace

from diffy_svcomp.engines.bounded.sampling import samples
from diffy_svcomp.engines.bounded.unrolling import Unrolling
from diffy_svcomp.engines.numeric.paths import Paths
from diffy_svcomp.ir.build import and_, eq
from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.ir.program import (
    Assign,
    Assume,
    Body,
    Error,
    If,
    Input,
    Loop,
    Program,
    Statement,
    Variable,
    map_bodies,
    statements,
    transform,
)
from diffy_svcomp.ir.runs import Feed, Feeds
from diffy_svcomp.ir.terms import FALSE, var
from diffy_svcomp.kernel.termination import Cycle
from diffy_svcomp.smt.session import Session


def sampled(program: Program) -> Iterator[Feeds]:
    inputs = _input_sites(program)
    for feeds in samples(program):
        yield {site: Feed(feed.pattern[:1]) if site in inputs else feed for site, feed in feeds.items()}


def standstills(
    program: Program, paths: Mapping[Cycle, Paths], depth: int, session: Session, deadline: Deadline
) -> Iterator[Feeds]:
    """The solver's inputs for a short run in which one way round a loop changes nothing that steers it."""
    inputs = _input_sites(program)
    for feeds in Unrolling(_failing_at_standstill(program, paths), depth, deadline).failing_inputs(session):
        yield {site: _then_constant(feed) if site in inputs else feed for site, feed in feeds.items()}


def _input_sites(program: Program) -> set[int]:
    return {statement.site for statement in statements(program) if isinstance(statement, Input)}


def _then_constant(feed: Feed) -> Feed:
    return Feed(feed.pattern[-1:], 0, {(number,): value for number, value in enumerate(feed.pattern)})


def _failing_at_standstill(program: Program, paths: Mapping[Cycle, Paths]) -> Program:
    variables = dict(program.variables)

    def rule(statement: Statement) -> Body:
        match statement:
            case Error(position):
                return (Assume(FALSE, position),)
            case Loop(site, condition, body, position) if site in paths:
                copies = {f"^{site}.{n}": each for n, each in enumerate(paths[site].quantities)}
                variables.update({name: Variable(0, None, None, name) for name in copies})
                saves = (Assign(name, each, position) for name, each in copies.items())
                same = and_(condition, *(eq(var(name), each) for name, each in copies.items()))
                return (replace(statement, body=(*saves, *body, If(same, (Error(position),), (), position))),)
        return (statement,)

    return map_bodies(program, lambda body: transform(body, rule))._replace(variables=variables)
