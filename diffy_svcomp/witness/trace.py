"""A failing run once more, to see which inputs it depends on and when it passes chosen statements.

Each variable that can hold an input has a shadow, which holds that input's number. A plain copy
hands the number on. Any other use of the value, in a condition, a subscript or arithmetic, makes the
input relevant. So whatever the other inputs are, the run takes the same path.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Container, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.ir.interpreter import Interpreter
from diffy_svcomp.ir.program import (
    Allocate,
    Assign,
    Input,
    Loop,
    Position,
    Program,
    Statement,
    Store,
    Variable,
    map_bodies,
    statements,
    terms_of,
    transform,
)
from diffy_svcomp.ir.runs import Ending, Feeds, Run
from diffy_svcomp.ir.terms import ONE, ZERO, Apply, Term, Var, apply, const, var
from diffy_svcomp.ir.traversal import subterms

# No name in C has a space.
_INPUTS, _RELEVANT, _EVENTS, _EVENT_SITE, _EVENT_TIME = "an input", "is used", "an event", "its site", "its time"
_RANKS = {_INPUTS: 0, _RELEVANT: 1, _EVENTS: 0, _EVENT_SITE: 1, _EVENT_TIME: 1}


class Event(NamedTuple):
    site: int  # of a Loop that starts an iteration, or of a statement that leaves memory uninitialised
    inputs_before: int


class Trace(NamedTuple):
    relevant: Sequence[int]  # for each input of the run, whether its path may depend on it
    events: Sequence[Event]


def untraced(run: Run) -> Trace:
    return Trace(b"\1" * len(run.sites), ())


def trace(lowered: Program, run: Run, feeds: Feeds, watched: Container[int], steps: int, deadline: Deadline) -> Trace:
    """`untraced`, if the run cannot be repeated in these steps and this time."""
    shadowing = _Shadowing(lowered, watched)
    final = Interpreter(shadowing.program).final_state(feeds, steps, deadline)
    if final.run.ending is not Ending.ERROR or final.run.sites != run.sites:
        return untraced(run)
    sites, times = final.arrays[_EVENT_SITE], final.arrays[_EVENT_TIME]
    events = [Event(sites(number), times(number)) for number in range(final.scalars[_EVENTS])]
    return Trace(bytes(map(final.arrays[_RELEVANT], range(1, len(run.sites) + 1))), events)


def _shadow(name: str) -> str:
    return f"origin of {name}"


def _carriers(program: Program) -> set[str]:
    """The variables that copies can bring an input to. A procedure's own are left out: a copy to one is a use."""
    private = {name for procedure in program.procedures.values() for name in procedure.locals}
    copies: dict[str, list[str]] = defaultdict(list)
    pending = []
    for statement in statements(program):
        if isinstance(statement, Input) and statement.call:
            pending.append(statement.target)
        elif isinstance(statement, Assign | Store) and isinstance(statement.value, Var | Apply):
            copies[statement.value.name].append(statement.target)
    found: set[str] = set()
    while pending:
        if (name := pending.pop()) not in found and name not in private:
            found.add(name)
            pending += copies[name]
    return found


class _Shadowing:
    def __init__(self, program: Program, watched: Container[int]) -> None:
        self._carriers, self._watched = _carriers(program), watched
        ranks = _RANKS | {_shadow(name): program.variables[name].rank for name in self._carriers}
        variables = {**program.variables, **{name: Variable(rank, None, None, name) for name, rank in ranks.items()}}
        self.program = map_bodies(program, lambda body: transform(body, self._follow))._replace(variables=variables)

    def _follow(self, statement: Statement) -> Iterator[Statement]:
        position, used = statement.position, terms_of(statement)
        if isinstance(statement, Assign | Store) and statement.target in self._carriers:
            origin = self._origin(statement.value)
            yield from self._use(used if origin is ZERO else (*used[:-1], *statement.value.args), position)
            yield replace(statement, target=_shadow(statement.target), value=origin)
        else:
            yield from self._use(used, position)
        if isinstance(statement, Loop):
            statement = replace(statement, body=(*self._event(statement), *statement.body, *self._use(used, position)))
        yield statement
        if isinstance(statement, Input) and statement.call:
            yield Assign(_INPUTS, var(_INPUTS) + 1, position)
            if statement.target in self._carriers:
                yield Assign(_shadow(statement.target), var(_INPUTS), position)
            else:
                yield Store(_RELEVANT, (var(_INPUTS),), ONE, position)
        elif isinstance(statement, Input | Allocate):
            yield from self._event(statement)

    def _origin(self, term: Term) -> Term:
        if not isinstance(term, Var | Apply) or term.name not in self._carriers:
            return ZERO
        return apply(_shadow(term.name), term.args) if isinstance(term, Apply) else var(_shadow(term.name))

    def _use(self, terms: Sequence[Term], position: Position) -> Iterator[Statement]:
        for origin in map(self._origin, subterms(*terms, mentioning=self._carriers)):
            if origin is not ZERO:
                yield Store(_RELEVANT, (origin,), ONE, position)

    def _event(self, statement: Loop | Input | Allocate) -> Iterator[Statement]:
        if statement.site in self._watched:
            yield Store(_EVENT_SITE, (var(_EVENTS),), const(statement.site), statement.position)
            yield Store(_EVENT_TIME, (var(_EVENTS),), var(_INPUTS), statement.position)
            yield Assign(_EVENTS, var(_EVENTS) + 1, statement.position)
