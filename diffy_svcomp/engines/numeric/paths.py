"""The conditions on the way round a loop, or to a procedure's calls, in terms of the variables at its start."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from diffy_svcomp.ir.build import le, not_
from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.ir.program import Call, Loop, Procedure, Program, Store, modified, statements
from diffy_svcomp.ir.terms import ZERO, And, Apply, Const, Eq, Ge, Not, Term, Var, apply, var
from diffy_svcomp.ir.traversal import rewrite, subterms, whole
from diffy_svcomp.kernel import symbols
from diffy_svcomp.kernel.certificates import Outline, Summary
from diffy_svcomp.kernel.execution import Execution
from diffy_svcomp.kernel.states import State

_MAX_SENTINELS = 6


class Paths(NamedTuple):
    tests: tuple[Ge | Eq, ...]  # the comparisons, a loop's own first; an inequality in the sense that goes on
    quantities: tuple[Var | Apply, ...]  # the scalars and cells that can influence those
    changing: frozenset[str]  # the variables that may differ the next time round


class _Walk(Execution):
    def __init__(self, program: Program, deadline: Deadline) -> None:
        super().__init__(program, Outline({}), deadline, typed=False)
        self.arrivals: list[State] = []

    def start(self) -> State:
        return State({name: whole(name, variable.rank) for name, variable in self.program.variables.items()})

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
    own = set(modified(cycle.body))

    def untraced(node: Term) -> Term:
        """What an inner loop or a call leaves in a variable is taken for the variable: these are only guesses."""
        trace = symbols.traced(node.name) if isinstance(node, Apply) else None
        if trace is None or trace[0] not in own:
            return node
        rank = program.variables[trace[0]].rank
        return apply(trace[0], node.args[-rank:]) if rank else var(trace[0])

    roots, met = [rewrite(root, untraced) for root in roots], set[str]()
    for root in roots:  # it grows meanwhile
        for name in sorted(root.symbols & changing - met):
            met.add(name)
            if not program.variables[name].rank:
                roots += [rewrite(state.values[name], untraced) for state in arrivals]
    roots += _before_sentinels(program, roots, changing, own)
    nodes = [node for node in subterms(*roots) if node.symbols <= program.variables.keys()]
    senses = {test for root in roots for test in _inequalities(root)}
    signed = (
        node if node in senses or not_(node) not in senses else not_(node)
        for node in nodes
        if isinstance(node, Ge | Eq)
    )
    tests = tuple(dict.fromkeys(test for test in signed if isinstance(test, Ge | Eq)))
    return Paths(tests, tuple(node for node in nodes if isinstance(node, Var | Apply)), changing)


def _before_sentinels(program: Program, roots: list[Term], changing: frozenset[str], own: Iterable[str]) -> list[Term]:
    """That a scan has not passed a cell which was set to a constant. Its bounds check may be simplified away."""
    reads = [node for node in subterms(*roots) if isinstance(node, Apply) and len(node.args) == 1]
    scans = [read for read in reads if not changing.isdisjoint(read.args[0].symbols)]
    stores = (s for s in statements(program) if scans and isinstance(s, Store) and isinstance(s.value, Const))
    private = {name for procedure in program.procedures.values() for name in procedure.locals}.union(own)
    fixed = [store for store in stores if private.isdisjoint(store.index[0].symbols)][-_MAX_SENTINELS:]
    return [le(read.args[0], store.index[0]) for read in scans for store in fixed if store.target == read.name]


def _inequalities(formula: Term) -> set[Term]:
    """Those that can only help to make the formula true."""
    found, seen, pending = set(), set(), [(formula, True)]
    while pending:
        if (item := pending.pop()) not in seen:
            seen.add(item)
            node, sense = item
            if isinstance(node, Ge):
                found.add(node if sense else not_(node))
            elif isinstance(node, And | Not):
                pending += [(arg, sense == isinstance(node, And)) for arg in node.args]
    return found


def scalars_of(terms: Iterable[Term]) -> list[Var]:
    return [term for term in terms if isinstance(term, Var)]
