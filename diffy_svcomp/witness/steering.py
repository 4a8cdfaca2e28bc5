"""Which iterations of its loops a short failing run went through.

The inputs already determine the run. But ESBMC takes a waypoint for the first visit of its place
in the unrolled program, so a target or an assumption inside a loop needs the iterations spelt out.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Container, Iterator
from dataclasses import replace
from itertools import pairwise
from math import inf

from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.ir.interpreter import Interpreter
from diffy_svcomp.ir.program import (
    Body,
    Input,
    InputCall,
    Loop,
    Position,
    Program,
    Statement,
    Variable,
    transform,
    walk,
)
from diffy_svcomp.ir.runs import Feed, Feeds, Run

MAX_EVENTS = 1000  # steps and inputs

_MARK = "iteration mark"


def iterations(program: Program, run: Run, nameable: Container[int]) -> dict[int, list[Position]]:
    """The loops whose condition is found true, in order, by the number of inputs that were read before.

    No test of a loop is left out between two that are listed, or between the loop's start and them.
    """
    if run.steps + len(run.sites) > MAX_EVENTS:
        return {}
    loops = [statement for statement in walk(program.body) if isinstance(statement, Loop)]
    around_error: list[Loop] = []
    for loop in loops:  # outer ones first
        if any(statement is run.last for statement in walk(loop.body)):
            if loop.site not in nameable:
                break
            around_error.append(loop)
    marked = {loop.site: loop for loop in (*around_error, *input_loops(program, nameable))}
    trace = _trace(program, run, marked) if marked else []

    # Of an inner loop, only the last entry is listed: it follows the last iteration of the loop around it.
    starts = {}
    for outer, inner in pairwise(around_error):
        starts[inner.site] = max((index for index, site in enumerate(trace) if site == outer.site), default=0)
    found: dict[int, list[Position]] = defaultdict(list)
    inputs = 0
    for index, site in enumerate(trace):
        if site not in marked:
            inputs += 1
        elif index >= starts.get(site, 0):
            found[inputs].append(marked[site].position)
    return found


def nameable_loops(program: Program, plain: Container[Position]) -> set[int]:
    """The sites of the loops whose tests are all the tests of one `plain` loop in the program's own file."""
    loops = [statement for statement in walk(program.body) if isinstance(statement, Loop)]
    copies = Counter(loop.position for loop in loops if not loop.position.file)
    return {loop.site for loop in loops if copies[loop.position] == 1 and loop.position in plain}


def input_loops(program: Program, nameable: Container[int]) -> list[Loop]:
    """Those that read input, and start at most once in a run."""
    return [loop for loop in _outermost(program.body) if loop.site in nameable and _reads_input(loop)]


def _outermost(body: Body) -> Iterator[Loop]:
    inner: set[int] = set()
    for statement in walk(body):
        if isinstance(statement, Loop) and statement.site not in inner:
            inner.update(nested.site for nested in walk(statement.body) if isinstance(nested, Loop))
            yield statement


def _reads_input(loop: Loop) -> bool:
    return any(isinstance(statement, Input) and statement.call for statement in walk(loop.body))


def _trace(program: Program, run: Run, marked: dict[int, Loop]) -> list[int]:
    """The sites of the inputs and of the marked loops' iterations, from running again; none if that run differs."""
    offset = max(getattr(statement, "site", 0) for statement in walk(program.body))

    def mark(statement: Statement) -> tuple[Statement]:
        if not isinstance(statement, Loop) or statement.site not in marked:
            return (statement,)
        call = InputCall(_MARK, statement.position, None, None, initialises=False)
        read = Input(_MARK, offset + statement.site, 0, 0, call, statement.position)
        return (replace(statement, body=(read, *statement.body)),)

    traced = Program(transform(program.body, mark), {**program.variables, _MARK: Variable(0, 0, 0, _MARK)})
    again = Interpreter(traced).run(_feeds(run), run.steps, Deadline(inf))
    if again.last != run.last or [site for site in again.sites if site <= offset] != list(run.sites):
        return []
    return [site - offset if site > offset else site for site in again.sites]


def _feeds(run: Run) -> Feeds:
    """They repeat the run, unless it read more uninitialised memory than it records."""
    fixed: dict[int, dict[tuple[int, ...], int]] = defaultdict(dict)
    for site, value in zip(run.sites, run.values, strict=True):
        fixed[site][len(fixed[site]),] = value
    for statement, index, value in run.uninitialised:
        fixed[statement.site][index or (len(fixed[statement.site]),)] = value
    return {site: Feed(fixed=values) for site, values in fixed.items()}
