"""The places that have annotations, and the variables of which each may speak."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import chain, takewhile
from typing import NamedTuple

from diffy_svcomp.engines.learning.kinds import INDEX, Kinds
from diffy_svcomp.engines.liveness import Names, live_before
from diffy_svcomp.ir.calls import effects
from diffy_svcomp.ir.program import (
    Body,
    Call,
    Error,
    If,
    Loop,
    Program,
    Require,
    Unsupported,
    escapes,
    modified,
    targets,
    terms_of,
    walk,
)
from diffy_svcomp.ir.terms import Term, var
from diffy_svcomp.ir.traversal import reads_cells
from diffy_svcomp.kernel import symbols
from diffy_svcomp.kernel.properties import at_entry

_MAX_DEAD = 8


class Point(NamedTuple):
    """A loop's head, or a procedure's entry or return."""

    name: str  # as the kernel calls it
    now: tuple[str, ...]  # the variables whose present values are in scope
    before: tuple[str, ...]  # those whose values at entry are
    changing: Names  # what is known on the way to the point says nothing of these
    outputs: Names  # those of them whose values were set on the way, unlike the arguments at a return
    subjects: Names  # the arrays that the code writes, or reads other than in an assertion
    condition: Term | None = None  # a loop's
    confined: bool = False  # its ranges begin and end at the procedure's own variables

    def scope(self) -> tuple[str, ...]:
        return (*self.now, *map(at_entry, self.before))


def points(program: Program, kinds: Kinds) -> Mapping[int | str, Point]:
    """A loop's under its site, and the others under their names."""
    locals_ = {name for procedure in program.procedures.values() for name in procedure.locals}
    never_set = program.variables.keys() - locals_ - {name for s in walk(program.body) for name in targets(s)}
    outer = [name for name in program.variables if name in never_set and name[0] == "^"]
    found: dict[int | str, Point] = dict(_loop_points(program, kinds, program.body, frozenset(), outer))
    before_calls = list(takewhile(lambda statement: not isinstance(statement, Call), walk(program.body)))
    counters = modified(statement for statement in before_calls if isinstance(statement, Loop))
    sizes = (name for statement in before_calls for name in targets(statement) if _is_index(program, kinds, name))
    outer += [name for name in dict.fromkeys(sizes) if name not in counters][:_MAX_DEAD]
    for name, (reads, writes) in effects(program).items():
        parameters, results, _, body, _ = program.procedures[name]
        shared = tuple(dict.fromkeys((*reads, *writes, *outer)))
        arrays = frozenset(each for each in (*reads, *writes) if program.variables[each].rank)
        entry, exit_ = symbols.entry_point(name), symbols.return_point(name)
        given, old = frozenset(parameters + shared), frozenset(map(at_entry, parameters + writes))
        found[entry] = Point(entry, parameters + shared, (), given, given, arrays)
        after = results + shared
        found[exit_] = Point(exit_, after, parameters + writes, old.union(after), frozenset(results + writes), arrays)
        found.update(_loop_points(program, kinds, body, frozenset(results + shared), [*parameters, *shared]))
    return found


def divides_and_conquers(program: Program) -> bool:
    """A procedure rewrites an array by more than one call."""
    calls = ([s for s in walk(each.body) if isinstance(s, Call)] for each in program.procedures.values())
    return any(len(each) > 1 and any(program.variables[name].rank for name in each[0].writes) for each in calls)


def confine(program: Program, places: Mapping[int | str, Point]) -> Mapping[int | str, Point]:
    """For summaries that hold whatever the caller has done: they ask nothing of the cells on entry."""
    found = dict(places)
    for name, procedure in program.procedures.items():
        loops: list[int | str] = [statement.site for statement in walk(procedure.body) if isinstance(statement, Loop)]
        found.update({key: found[key]._replace(confined=True) for key in (symbols.return_point(name), *loops)})
        entry = found[symbols.entry_point(name)]
        scalars = tuple(each for each in entry.now if not program.variables[each].rank)
        found[entry.name] = entry._replace(now=scalars, subjects=frozenset())
    return found


def _is_index(program: Program, kinds: Kinds, name: str) -> bool:
    return not program.variables[name].rank and kinds.is_index(name)


def _loop_points(
    program: Program, kinds: Kinds, code: Body, live: Names, given: list[str]
) -> Iterator[tuple[int, Point]]:
    """A size that is never read again may still bound a range, and an earlier result may be what a search finds."""
    heads: dict[int, Names] = {}
    live_before(code, live, {}, heads)
    depths: dict[int, int] = {}
    counters = {name for statement in walk(code) if isinstance(statement, Loop) for name in modified(statement.body)}
    earlier = dict.fromkeys(given)
    for statement in walk(code):
        if isinstance(statement, Loop):
            depth = depths.get(statement.site, 0)
            depths.update({inner.site: depth + 1 for inner in walk(statement.body) if isinstance(inner, Loop)})
            alive, changed = heads[statement.site], modified(statement.body)
            dead = [name for name in earlier if name not in alive and name not in changed]
            subjects = frozenset(name for name in _acted_on(statement) if program.variables[name].rank)
            searches = subjects and _may_search(
                statement, alive.intersection(changed), writes=not subjects.isdisjoint(changed)
            )
            dead = [name for name in dead if _is_index(program, kinds, name) and (searches or name not in counters)]
            del dead[_MAX_DEAD:]
            before = tuple(name for name in changed if name in alive)
            fixed = [name for name in program.variables if name in alive and name not in changed]
            name = symbols.counter(statement.site, (var(INDEX),) * depth).name
            now, changing = (*fixed, *before, *dead), frozenset(before)
            yield statement.site, Point(name, now, before, changing, changing, subjects, statement.condition)
        earlier.update(dict.fromkeys(targets(statement)))


def _may_search(loop: Loop, changing: Names, *, writes: bool) -> bool:
    """The cells decide when it ends, or it only reads them and keeps more than an index."""
    return reads_cells(loop.condition) or bool(escapes(loop.body)) or (not writes and len(changing) > 1)


def _acted_on(loop: Loop) -> Iterator[str]:
    for statement in walk([loop]):
        branches = (statement.then, statement.otherwise) if isinstance(statement, If) else ()
        is_assertion = any(branches) and all(isinstance(each, Error | Unsupported) for each in chain(*branches))
        if not is_assertion and not isinstance(statement, Require):
            yield from chain(targets(statement), *(term.symbols for term in terms_of(statement)))
            yield from statement.reads if isinstance(statement, Call) else ()
