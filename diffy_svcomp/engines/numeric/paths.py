"""The conditions on the way round a loop, or to a procedure's calls, in terms of the variables at its start."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.ir.program import Call, Loop, Procedure, Program, modified
from diffy_svcomp.ir.terms import ZERO, Apply, Eq, Ge, Term, Var, apply, var
from diffy_svcomp.ir.traversal import cell_index, subterms
from diffy_svcomp.kernel.certificates import Outline, Summary
from diffy_svcomp.kernel.execution import Execution
from diffy_svcomp.kernel.states import State


class Paths(NamedTuple):
    tests: tuple[Ge | Eq, ...]  # the comparisons, a loop's own first
    quantities: tuple[Var | Apply, ...]  # the scalars and cells that can influence those
    changing: frozenset[str]  # the variables that may differ the next time round


class _Walk(Execution):
    def __init__(self, program: Program, deadline: Deadline) -> None:
        super().__init__(program, Outline({}), deadline, typed=False)
        self.arrivals: list[State] = []

    def start(self) -> State:
        ranks = {name: variable.rank for name, variable in self.program.variables.items()}
        return State({name: apply(name, cell_index(rank)) if rank else var(name) for name, rank in ranks.items()})

    def summarised_call(self, call: Call, summary: Summary, state: State) -> State:
        self.arrivals.append(state._replace(values=self.entered(call, state)))
        return super().summarised_call(call, summary, state)


def paths_of(program: Program, cycle: Loop | Procedure, deadline: Deadline) -> Paths:
    walk = _Walk(program, deadline)
    start = walk.start()
    if isinstance(cycle, Loop):
        end = walk.iterate(cycle, ZERO, start.where(cycle.condition))
        arrivals, changing = [end] if end else [], frozenset(modified(cycle.body))
        roots = [
            cycle.condition,
            *(term for state in arrivals for term in (*state.guard, state.evaluate(cycle.condition))),
        ]
    else:
        start.values.update({name: ZERO for name in cycle.locals if name not in cycle.parameters})
        walk.body(cycle.body, start)
        arrivals = walk.arrivals
        changing = frozenset(modified(cycle.body)).difference(cycle.locals).union(cycle.parameters)
        roots = [*(literal for state in arrivals for literal in state.guard), *map(var, cycle.parameters)]
    met: set[str] = set()
    for root in roots:  # it grows meanwhile
        for name in sorted(root.symbols & changing - met):
            met.add(name)
            if not program.variables[name].rank:
                roots += [state.values[name] for state in arrivals]
    nodes = [node for node in subterms(*roots) if node.symbols <= program.variables.keys()]
    tests = tuple(node for node in nodes if isinstance(node, Ge | Eq))
    return Paths(tests, tuple(node for node in nodes if isinstance(node, Var | Apply)), changing)


def scalars_of(terms: Iterable[Term]) -> list[Var]:
    return [term for term in terms if isinstance(term, Var)]


def is_scalar(term: Term) -> bool:
    """It reads no cell."""
    return not any(isinstance(node, Apply) for node in subterms(term))
