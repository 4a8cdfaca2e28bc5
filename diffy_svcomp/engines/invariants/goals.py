"""Candidate invariants from the assertions: what would have to hold if the loop stopped here."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from diffy_svcomp.engines.invariants.pruning import Candidate
from diffy_svcomp.engines.summaries.equations import Equations
from diffy_svcomp.engines.summaries.summariser import Head, Summariser, Transition
from diffy_svcomp.ir.build import and_, eq, ge, gt, implies, le, lt, not_
from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.ir.program import Assume, Block, Body, If, Loop, Program
from diffy_svcomp.ir.terms import ZERO, Apply, Eq, Ge, Not, Term, Var, linear_in, numerator, var
from diffy_svcomp.ir.traversal import cell, rewrite, substitute, subterms
from diffy_svcomp.kernel import symbols
from diffy_svcomp.kernel.certificates import Fact
from diffy_svcomp.kernel.states import Duty, State

_MAX_ASSERTIONS = 8


class _Lookahead(Summariser):
    """Takes later loops to leave alone whatever has no closed form."""

    def solve(self, loop: Loop, transition: Transition) -> tuple[Equations, dict[str, Term]]:
        equations, values = super().solve(loop, transition)
        kept = {name: u.start for name, u in transition.unknowns.items() if u.symbol.name in equations.opaque}
        return equations, values | kept

    def must_enter(self, loop: Loop) -> bool:
        return True  # for its assertions


def goal_candidates(program: Program, head: Head, deadline: Deadline) -> Iterator[Candidate]:
    loop = head.loop
    start = State(dict(head.values), head.entry.guard)
    own = {symbols.trace_name(name, loop.site) for name in head.steps}
    rest = _continuation(program.body, loop)
    if rest is None:  # the loop is in a procedure
        return
    present = frozenset().union(*(term.symbols for term in (*head.values.values(), *head.entry.guard)))
    for future in (rest, loop.body):
        lookahead = _Lookahead(program, deadline)
        lookahead.body(future, start._replace(values=dict(start.values)))
        failures = [obligation for obligation in lookahead.obligations if obligation.duty is Duty.SAFETY]
        for failure in failures[:_MAX_ASSERTIONS]:
            literals = [literal for literal in failure.guard if literal not in start.guard]
            usable = [literal for literal in literals if literal.symbols <= present.union(lookahead.counters)]
            if usable and usable[-1] is literals[-1] and any(not own.isdisjoint(each.symbols) for each in usable):
                yield _generalised(and_(*usable), lookahead.counters, head)
                yield from _untouched(usable, lookahead.counters, head)


def _generalised(failure: Term, counters: list[str], head: Head) -> Candidate:
    """The failure never happens, whatever the later counters; or not among the cells passed so far."""
    variables = {name: var(f"?{n}") for n, name in enumerate(c for c in counters if c in failure.symbols)}
    claim = not_(and_(*(ge(variable, 0) for variable in variables.values()), substitute(failure, variables)))
    for variable in variables.values():
        claim = _indexed_by(claim, variable)
    bound = tuple(variables.values())
    passed = ((lt if rises else gt)(variable, position) for position, rises in head.positions() for variable in bound)
    return Candidate(Fact(bound, claim), tuple(Fact(bound, implies(cells, claim)) for cells in passed))


def _untouched(literals: list[Term], counters: list[str], head: Head) -> Iterator[Candidate]:
    """Where a cell packs several elements, as in a bit set: those not yet passed are as the loop found them."""
    at_entry = {symbols.trace_name(name, head.loop.site): head.entry.values[name] for name in head.steps}
    *path, failure = literals
    later, index = [counter for counter in counters if counter in failure.symbols], var("?0")
    comparison = failure.operand if isinstance(failure, Not) else failure
    if len(later) != 1 or not isinstance(comparison, Eq | Ge):
        return

    def initial(node: Term) -> Term:
        if isinstance(node, Apply) and node.name in at_entry:
            return cell(at_entry[node.name], node.args[len(head.iteration) :])
        return node

    for element in numerator(substitute(comparison.operand, {later[0]: index}))[0]:
        if not isinstance(element, Apply) and not at_entry.keys().isdisjoint(element.symbols):
            ranges = [each for each in path if at_entry.keys().isdisjoint(each.symbols)]
            in_range = substitute(and_(*ranges), {later[0]: index})
            same = implies(in_range, eq(element, rewrite(element, initial, at_entry.keys())))
            for position, rises in head.positions():
                yield Candidate(Fact((index,), implies((ge if rises else le)(index, position), same)))


def _indexed_by(claim: Term, variable: Var) -> Term:
    """Shift the variable so that it is itself an index; only then can the kernel find its instances."""
    reads = (node for node in subterms(claim, mentioning={variable.name}) if isinstance(node, Apply))
    lines = [line for read in reads for index in read.args if (line := linear_in(index, variable)) and line[0] == 1]
    offset = min((rest for _, rest in lines), key=lambda rest: len(rest.symbols), default=ZERO)
    return substitute(claim, {variable.name: variable - offset})


def _continuation(body: Body, loop: Loop) -> Body | None:
    """What runs after the loop, if no loop around it repeats."""
    for position, statement in enumerate(body):
        inner: Body | None = None
        match statement:
            case Loop() if statement is loop:
                inner = ()
            case Loop() if (inner := _continuation(statement.body, loop)) is not None:
                inner = (*inner, Assume(not_(statement.condition), statement.position))
            case Block() if (inner := _continuation(statement.body, loop)) is not None:
                inner = (replace(statement, body=inner),)
            case If():
                inner = _continuation(statement.then, loop)
                inner = _continuation(statement.otherwise, loop) if inner is None else inner
        if inner is not None:
            return inner + body[position + 1 :]
    return None
