"""Symbolic execution that invents each loop's proof as it comes to it."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from typing import NamedTuple

from diffy_svcomp.engines.algebra.context import Context, TooHard, atoms, first_choice
from diffy_svcomp.engines.liveness import live_at_heads
from diffy_svcomp.engines.outcome import Precision
from diffy_svcomp.engines.summaries.equations import Acceptance, Equations
from diffy_svcomp.engines.summaries.trips import strides, trip_limit
from diffy_svcomp.engines.summaries.unknowns import Iteration, Unknown
from diffy_svcomp.ir.build import conjuncts, ge, le
from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.ir.program import Assume, Call, Loop, Program, escapes, walk
from diffy_svcomp.ir.terms import TRUE, Apply, Fold, Op, Term, Var, linear_in
from diffy_svcomp.ir.traversal import substitute, subterms, whole
from diffy_svcomp.kernel import symbols
from diffy_svcomp.kernel.certificates import Fact, Invariant, LoopProof, Outline, Unrolled
from diffy_svcomp.kernel.execution import Execution
from diffy_svcomp.kernel.states import State

_MAX_UNROLLED = 6  # iterations of one loop
_MAX_COPIES = 36  # of the innermost body
_SPLITS, _SPLITS_PER_LOOP = 4000, 500
_MAX_POSITIONS = 2


class Transition(NamedTuple):
    """One iteration, over a symbol for each live variable that is not a plain counter."""

    unknowns: Mapping[str, Unknown]
    iteration: Iteration
    known: tuple[Fact, ...]


class Head(NamedTuple):
    """A loop's head, where some variables have no closed form. All terms are over kernel symbols."""

    loop: Loop
    iteration: symbols.Iteration  # the last is this loop's count
    entry: State
    values: Mapping[str, Term]
    steps: Mapping[str, Term]  # the next value of each variable without a closed form

    def counter(self) -> Var:
        count = self.iteration[-1]
        assert isinstance(count, Var)
        return count

    def positions(self) -> list[tuple[Term, bool]]:
        """The values of the first few counters, and whether each rises."""
        lines = ((value, linear_in(value, self.counter())) for value in self.values.values())
        return list({value: line[0] > 0 for value, line in lines if line}.items())[:_MAX_POSITIONS]


class Summariser(Execution):
    """A loop's body is first run as a *probe*, on stand-ins (named `^...`) for the values at its head."""

    def __init__(self, program: Program, deadline: Deadline, precision: Precision = Precision.EXACT) -> None:
        super().__init__(program, Outline({}), deadline, typed=False)
        self.proofs: dict[str, LoopProof] = {}
        self.heads: dict[str, Head] = {}
        self._live = live_at_heads(program)
        self.root = Context.empty(self.ranges, deadline, _SPLITS + _SPLITS_PER_LOOP * len(self._live))
        self._precision = precision
        self._bases: dict[tuple[Fact, ...], tuple[tuple[Term, ...], Context | None]] = {}
        self._probing = False
        self._copies = 1

    def summarise(self) -> Outline:
        self.run()
        return Outline(self.proofs)

    def has_only_sums(self) -> bool:
        """Every variable has a closed form, but some of those are sums of data."""
        nodes = subterms(*(value for head in self.heads.values() for value in head.values.values()))
        is_closed = not any(head.steps for head in self.heads.values())
        summed = (node.body for node in nodes if isinstance(node, Fold) and node.op is Op.SUM)
        return is_closed and any(symbols.is_function(name) for body in summed for name in body.symbols)

    def context(self, state: State) -> Context | None:
        """Built on the context in which the state's facts were first met, so that work is shared."""
        self.root.effort.start_job()
        guard, base = self._bases.get(state.known, (None, None))
        if guard is None or state.guard[: len(guard)] != guard:
            guard = state.guard
            base = self.root.given(*guard, *(fact.body for fact in state.known if _is_control(fact)))
            self._bases[state.known] = guard, base
        return base and base.given(*state.guard[len(guard) :])

    def evaluate(self, expression: Term, state: State) -> Term:
        """An array's contents are simplified where a cell is read, which is cheap and keeps every term small."""
        value = state.evaluate(expression)
        with suppress(TooHard):
            if first_choice(value) is not None and (context := self.context(state)):
                return context.simplify(value)
        return value

    def proof_for(self, loop: Loop, count: Var, entry: State) -> LoopProof:
        try:
            context = self.context(entry)
            proof = Unrolled(0) if context is None else self._invent(loop, count, entry, context)
        except TooHard:
            proof = Invariant()
        if not self._probing:
            self.proofs[count.name] = proof
        return proof

    def _invent(self, loop: Loop, count: Var, entry: State, context: Context) -> LoopProof:
        traces = self.traces(loop, count)
        counters = {
            name: context.simplify(entry.values[name] + count * entry.evaluate(stride))
            for name, stride in strides(loop)
            if self.is_counter(loop, name)
        }
        at_head = {**entry.values, **traces, **counters}
        limit, exact = trip_limit((substitute(loop.condition, at_head),), count, context)
        if limit is not None and context.holds(le(limit, most := min(_MAX_UNROLLED, _MAX_COPIES // self._copies))):
            return Unrolled(next(n for n in range(most + 1) if context.holds(le(limit, n))))

        live = [name for name in traces if name in self._live[loop.site] and name not in counters]
        if not live and limit is not None and exact and not escapes(loop.body):  # as in a loop of assertions
            if not self._probing:
                self.heads[count.name] = Head(loop, (*self.iteration, count), entry, at_head, {})
            return Invariant(counters, (Fact((), le(count, limit)),), limit)
        transition = self._probe(loop, count, entry._replace(values=at_head), entry.values, live, context)
        if transition is None:
            return Unrolled(1)
        equations, values = self.solve(loop, transition)
        at_head |= values
        definitions = {name: at_head[name] for name in (*counters, *live) if at_head[name] is not traces[name]}
        opaque = {name: u for name, u in transition.unknowns.items() if u.symbol.name in equations.opaque}
        facts = [Fact((), le(count, equations.limit))] if equations.limit is not None else []
        if opaque or any(isinstance(node, Fold) for node in subterms(*values.values())):
            facts += self._bounds(equations, transition, values, count)
        if not self._probing:
            steps = {name: equations.current(unknown.step) for name, unknown in opaque.items()}
            self.heads[count.name] = Head(loop, (*self.iteration, count), entry, at_head, steps)
        if not loop.condition.symbols.isdisjoint(values):
            context.effort.start_job()
            limit, exact = trip_limit((substitute(loop.condition, at_head),), count, context)
        return Invariant(definitions, tuple(dict.fromkeys(facts)), limit if exact else None)

    def _bounds(
        self, equations: Equations, transition: Transition, values: Mapping[str, Term], count: Var
    ) -> list[Fact]:
        """What can still be said of the variables that have no closed form, or only a sum of data."""
        from diffy_svcomp.engines.summaries.envelopes import Envelope, cell_bounds
        from diffy_svcomp.engines.summaries.tallies import tally_facts

        facts: list[Fact] = []
        with suppress(TooHard):
            facts += cell_bounds(equations, transition.unknowns.values(), count)
            facts += tally_facts(equations, transition.unknowns.values(), count)
        local = transition.iteration.local
        envelope = Envelope(equations, transition.known, self.ranges, lambda t: local(t) or self._is_open(t, count))
        for name, unknown in transition.unknowns.items():
            is_opaque = unknown.symbol.name in equations.opaque
            if self._sums_a_trace(values[name]) or (is_opaque and self._precision is not Precision.EXACT):
                facts += envelope.facts(unknown)
        return facts

    def is_counter(self, loop: Loop, name: str) -> bool:
        """Whether to give a scalar with a constant stride its closed form at once."""
        return name in self._live[loop.site]

    def solve(self, loop: Loop, transition: Transition) -> tuple[Equations, dict[str, Term]]:
        """The solved equations, and the value of each variable at the head."""
        unknowns, iteration, _ = transition

        def solved(accept: Acceptance) -> Equations:
            equations = Equations(unknowns.values(), iteration, accept)
            if not equations.solve():
                equations = Equations(unknowns.values(), iteration, accept)
                equations.solve(follow_cells=False)
            return equations

        def folds(value: Term) -> list[Fold]:
            return [node for node in subterms(value, mentioning={iteration.counter.name}) if isinstance(node, Fold)]

        if self._precision is Precision.EXACT:
            equations = solved(lambda _, __: True)
        else:
            equations = solved(lambda u, value: bool(u.symbol.args) or all(f.op is not Op.SUM for f in folds(value)))
            if equations.opaque and any(map(folds, equations.values.values())):
                equations = solved(lambda _, value: not folds(value))
        return equations, {name: equations.values[unknown.symbol.name] for name, unknown in unknowns.items()}

    def _sums_a_trace(self, value: Term) -> bool:
        """A closed form in name only: it counts iterations by a scalar that has none."""
        sums = (node for node in subterms(value) if isinstance(node, Fold) and node.op is Op.SUM)
        traces = (symbols.traced(name) for node in sums for atom in atoms(node.body) for name in atom.symbols)
        return any(trace and not self.program.variables[trace[0]].rank for trace in traces)

    def _is_open(self, term: Term, count: Var) -> bool:
        """The term reads data, or what this loop or one inside it leaves open."""
        for node in subterms(term):
            trace = symbols.traced(node.name) if isinstance(node, Apply) else None
            if trace and not self.program.variables[trace[0]].rank:
                if count.name in node.symbols:
                    return True
            elif isinstance(node, Apply | Fold) and node.args:
                return True
        return False

    def _probe(
        self, loop: Loop, count: Var, head: State, starts: Mapping[str, Term], live: list[str], context: Context
    ) -> Transition | None:
        """Run the body once. None if no iteration can complete."""
        stand_ins: dict[str, Var | Apply] = {}
        for name in live:
            label, rank = f"^{count.name}^{name}", self.program.variables[name].rank
            stand_ins[name] = whole(label, rank)
        state = State({**head.values, **stand_ins}, (*head.guard, ge(count, 0)), head.known)
        outer, first_exit = self._probing, len(self.exits)
        self._probing = True
        try:
            end = self.iterate(loop, count, state.where(state.evaluate(loop.condition)))
        finally:
            self._probing = outer
            del self.exits[first_exit:]
        if end is None:
            return None
        inner_sites = {inner.site for inner in walk(loop.body) if isinstance(inner, Loop)}

        def is_local(term: Term) -> bool:
            return bool(inner_sites) and any(symbols.loop_of(name) in inner_sites for name in term.symbols)

        guard = tuple(part for literal in end.guard if literal not in state.guard for part in conjuncts(literal))
        unknowns = {name: Unknown(stand_ins[name], starts[name], end.values[name], head.values[name]) for name in live}
        return Transition(unknowns, Iteration(count, context, guard, is_local), end.known)

    def unroll(self, loop: Loop, count: Var, iterations: int, entry: State) -> State | None:
        copies = self._copies
        self._copies *= max(iterations, 1)
        try:
            return super().unroll(loop, count, iterations, entry)
        finally:
            self._copies = copies

    def induct(self, loop: Loop, count: Var, invariant: Invariant, entry: State) -> State | None:
        changed = {**self.traces(loop, count), **invariant.definitions}
        if invariant.iterations is None or escapes(loop.body) or (not self._probing and self.must_enter(loop)):
            return super().induct(loop, count, invariant, entry)
        final = {count.name: invariant.iterations}
        facts = tuple(Fact(fact.variables, substitute(fact.body, final)) for fact in invariant.facts)
        values = {name: substitute(value, final) for name, value in changed.items()}
        return State({**entry.values, **values}, entry.guard, entry.known + facts)

    def must_enter(self, loop: Loop) -> bool:
        """Whether more than its final state is needed: the proofs of inner loops, or what it assumes of the data.

        A probe needs neither, so a nest is not run once more at each level.
        """
        return any(isinstance(statement, Loop | Assume | Call) for statement in walk(loop.body))

    def establish(self, *_: object) -> None:
        """Guessing raises no obligations."""

    def check_scope(self, *_: object) -> None:
        """A probe's terms hold stand-ins, which the kernel would refuse."""


def _is_control(fact: Fact) -> bool:
    return not fact.variables and fact.body is not TRUE and not any(map(symbols.traced, fact.body.symbols))
