"""From a program and an outline to obligations, by symbolic execution.

The argument: take a run that reaches an error. It fixes the inputs and traces (see `kernel.symbols`);
at iterations that it never has, give them any value in range. Stop it at the error, or at the first
point where it breaks a loop's proof, and give each counter its latest value. Every state on its
path is then true of it, so the obligation raised at that point is false.

With summaries, also stop the run at the first call or return that breaks one. That point belongs to the
main body or to one activation of a summarised procedure, and the symbols speak of that activation.
Its precondition held on entry, and each call that it has completed met its postcondition, since all
that happened earlier. So here too, every state on its path is true of it.

`Require` is ignored and arithmetic is unbounded. That only adds runs, so what is proved of this
*ideal* program holds for the runs without undefined behaviour.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import assert_never

from diffy_svcomp.ir.build import and_, eq, ge, implies, ite, not_, within
from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.ir.program import (
    Allocate,
    Assign,
    Assume,
    Block,
    Body,
    Call,
    Error,
    Exit,
    If,
    Input,
    Loop,
    Position,
    Procedure,
    Program,
    Require,
    Statement,
    Store,
    Unsupported,
    modified,
)
from diffy_svcomp.ir.terms import FALSE, TRUE, ZERO, Apply, Term, Var, apply, const
from diffy_svcomp.ir.traversal import cell, cell_index, rewrite, substitute
from diffy_svcomp.kernel import symbols
from diffy_svcomp.kernel.annotations import Values, check_annotation, goals_of, known_from, with_entry
from diffy_svcomp.kernel.certificates import Fact, Invariant, LoopProof, Malformed, Outline, Summary, Unrolled
from diffy_svcomp.kernel.properties import Annotation
from diffy_svcomp.kernel.states import Duty, Obligation, State, Subject, merge
from diffy_svcomp.kernel.syntax import check_proof_term, check_summary

_NEVER = Fact((), FALSE)


class Execution:
    """One pass over a program.

    With `typed`, traces are taken to stay in their variables' ranges. That holds for the runs
    without undefined behaviour but not for all ideal runs, so induction cannot use it.
    """

    def __init__(self, program: Program, outline: Outline, deadline: Deadline, *, typed: bool) -> None:
        self.program, self.outline, self.deadline, self.typed = program, outline, deadline, typed
        self.obligations: list[Obligation] = []
        self.ranges: dict[str, tuple[int, int]] = {}
        self.iteration: symbols.Iteration = ()
        self.counters: list[str] = []  # of the loops entered so far
        self.exits: list[tuple[int, State]] = []  # states on their way to the end of a Block
        self.summarised: list[str] = []  # the procedures whose summaries have been used
        self.procedure: str | None = None  # the one whose summary is being proved
        self.depth = 0  # of unfolded calls

    def run(self) -> list[Obligation]:
        self.body(self.program.body, self.start())
        for name in self.summarised:  # it grows meanwhile
            self.activation(name)
        return self.obligations

    def start(self) -> State:
        return State(dict.fromkeys(self.program.variables, ZERO))

    def proof_for(self, loop: Loop, count: Var, entry: State) -> LoopProof:
        """Engines override this to invent the proof on the spot."""
        return self.outline.loops.get(count.name, self.outline.otherwise)

    def evaluate(self, expression: Term, state: State) -> Term:
        """Engines override this to simplify."""
        return state.evaluate(expression)

    def body(self, body: Body, state: State | None) -> State | None:
        for statement in body:
            if state is None:
                break
            state = self.statement(statement, state)
        return state

    def statement(self, statement: Statement, state: State) -> State | None:
        self.deadline.check()
        match statement:
            case Assign(target, value):
                state.values[target] = self.evaluate(value, state)
            case Store(target, index, value):
                here = and_(
                    *(eq(k, self.evaluate(i, state)) for k, i in zip(cell_index(len(index)), index, strict=True))
                )
                state.values[target] = ite(here, self.evaluate(value, state), state.values[target])
            case Input(target, site, low, high):
                state.values[target] = self._stream(site, 0, low, high)
            case Allocate(target, site, _, None):
                state.values[target] = self._stream(site, *self.program.variables[target][:3])
            case Allocate():
                state.values[statement.target] = const(statement.fill or 0)
            case Assume(condition):
                return state.where(self.evaluate(condition, state))
            case Require():
                pass
            case Error(position):
                self._oblige(Duty.SAFETY, position, state, _NEVER, subject=statement)
                return None
            case Unsupported(construct, position):
                self._oblige(Duty.MODELLED, position, state, _NEVER, subject=construct)
                return None
            case If(condition, then, otherwise):
                taken = self.evaluate(condition, state)
                return merge(self.body(then, state.where(taken)), self.body(otherwise, state.where(not_(taken))))
            case Block(label, body):
                start = len(self.exits)
                after = self.body(body, state)
                for _, leaving in reversed([pending for pending in self.exits[start:] if pending[0] == label]):
                    after = merge(leaving, after)
                self.exits[start:] = [pending for pending in self.exits[start:] if pending[0] != label]
                return after
            case Exit(label):
                self.exits.append((label, state))
                return None
            case Call():
                callee = self.outline.of_procedure(statement.procedure)
                if isinstance(callee, Unrolled):
                    return self.unfold(statement, callee.iterations, state)
                return self.summarised_call(statement, callee, state)
            case Loop():
                count = symbols.counter(statement.site, self.iteration)
                proof = self.proof_for(statement, count, state)
                if isinstance(proof, Unrolled):
                    return self.unroll(statement, count, proof.iterations, state)
                if isinstance(proof, Annotation):
                    return self.annotated(statement, count, proof, state)
                return self.induct(statement, count, proof, state)
            case _:
                assert_never(statement)
        return state

    def entered(self, call: Call, state: State) -> dict[str, Term]:
        """The values with which the callee starts."""
        procedure = self.program.procedures[call.procedure]
        arguments = zip(procedure.parameters, [self.evaluate(each, state) for each in call.arguments], strict=True)
        return {**state.values, **dict.fromkeys(procedure.locals, ZERO), **dict(arguments)}

    def unfold(self, call: Call, depth: int, state: State) -> State | None:
        """Run the callee's body in place. Counts are never negative, so no two paths of calls share an iteration."""
        if self.depth >= depth:
            self._oblige(Duty.UNWINDING, call.position, state, _NEVER)
            return None
        procedure, outer = self.program.procedures[call.procedure], self.iteration
        inside = state._replace(values=self.entered(call, state))
        self.iteration, self.depth = (*outer, const(-call.site)), self.depth + 1
        end = self.body(procedure.body, inside)
        self.iteration, self.depth = outer, self.depth - 1
        if end is not None:
            results = [end.values[name] for name in procedure.results]
            end.values.update({name: state.values[name] for name in procedure.locals})
            end.values.update(zip(call.results, results, strict=True))
        return end

    def summarised_call(self, call: Call, summary: Summary, state: State) -> State:
        """Demand the precondition, forget what the callee may change, and assume the postcondition."""
        name, results = call.procedure, self.program.procedures[call.procedure].results
        if name not in self.summarised:
            check_summary(summary, self.program, name)
            self.summarised.append(name)
        before = self.entered(call, state)
        self.demand(Duty.PRECONDITION, call.position, symbols.entry_point(name), summary.requires, state, before)
        left = {each: self._trace(each, call.site, self.iteration) for each in (*call.writes, *results)}
        both = with_entry(before | left, before)
        ensured = self.grant(symbols.return_point(name), summary.ensures, both, call.site, self.iteration)
        values = {**state.values, **{each: left[each] for each in call.writes}}
        values.update(zip(call.results, [left[each] for each in results], strict=True))
        return State(values, state.guard, state.known + ensured)

    def activation(self, name: str) -> None:
        """Demand the postcondition of any activation that meets the precondition."""
        procedure, summary = self.program.procedures[name], self.outline.of_procedure(name)
        assert isinstance(summary, Summary)
        self.procedure, self.counters = name, []
        before = self.entry_of(procedure)
        known = self.grant(symbols.entry_point(name), summary.requires, before, symbols.ENTRY, ())
        end = self.body(procedure.body, State(dict(before), (), known))
        if end is not None:
            both = with_entry(end.values, before)
            self.demand(Duty.POSTCONDITION, procedure.position, symbols.return_point(name), summary.ensures, end, both)

    def entry_of(self, procedure: Procedure) -> dict[str, Term]:
        return self.on_entry() | {each: ZERO for each in procedure.locals if each not in procedure.parameters}

    def on_entry(self) -> dict[str, Term]:
        """A state of which nothing is known."""
        return {name: self._trace(name, symbols.ENTRY, ()) for name in self.program.variables}

    def unroll(self, loop: Loop, count: Var, iterations: int, entry: State) -> State | None:
        """Run the body up to `iterations` times, and demand that the condition has failed by then."""
        finished: list[State | None] = []
        state: State | None = entry
        while state is not None:
            self.deadline.check()
            condition = self.evaluate(loop.condition, state)
            done = len(finished)
            finished.append(state.where(not_(condition)))
            state = state.where(condition)
            if state is not None and done >= iterations:
                self._oblige(Duty.UNWINDING, loop.position, state, _NEVER, count.name)
                break
            state = self.iterate(loop, const(done), state)
        after = None
        for leaving in reversed(finished):
            after = merge(leaving, after)
        return after

    def induct(self, loop: Loop, count: Var, invariant: Invariant, entry: State) -> State | None:
        """Induction on `count`: the invariant holds at 0, and at count + 1 if it does at count."""
        self.counters.append(count.name)
        traces = self.traces(loop, count)
        self.check_scope(invariant, traces)
        self.establish(Duty.INITIATION, loop, count, invariant, entry, ZERO)

        in_scope, first_obligation, first_exit = set(self.counters), len(self.obligations), len(self.exits)
        facts = (Fact((), ge(count, 0)), *invariant.facts)
        head = State({**entry.values, **traces, **invariant.definitions}, entry.guard, entry.known + facts)
        condition = self.evaluate(loop.condition, head)
        end = self.iterate(loop, count, head.where(condition))
        if end is not None:
            self.establish(Duty.CONSECUTION, loop, count, invariant, end, count + 1)

        history = _history(count, head, end, in_scope)
        self.obligations[first_obligation:] = [
            obligation._replace(known=obligation.known + history) for obligation in self.obligations[first_obligation:]
        ]
        self.exits[first_exit:] = [(label, state.knowing(history)) for label, state in self.exits[first_exit:]]
        after = head.knowing(history).where(not_(condition))
        if after is None or invariant.iterations is None:
            return after

        # The count is known, so it can be replaced: equals for equals, even by a term that mentions it.
        # The guard keeps it only where it is needed to tell this state from those that left the loop early.
        self._oblige(Duty.TRIP_COUNT, loop.position, after, Fact((), eq(count, invariant.iterations)), count.name)
        final = {count.name: invariant.iterations}
        values = {name: substitute(value, final) if name in traces else value for name, value in after.values.items()}
        known = (Fact(fact.variables, substitute(fact.body, final)) for fact in facts + history)
        guard = (*after.guard, eq(count, invariant.iterations)) if self.exits[first_exit:] else entry.guard
        return State(values, guard, entry.known + tuple(fact for fact in known if fact.body is not TRUE))

    def annotated(self, loop: Loop, count: Var, annotation: Annotation, entry: State) -> State | None:
        """Induction on `count` again, with an invariant that speaks only of the state and of the entry."""
        self.counters.append(count.name)
        self.demand(
            Duty.INITIATION, loop.position, count.name, annotation, entry, with_entry(entry.values, entry.values)
        )
        values = {**entry.values, **self.traces(loop, count)}
        known = self.grant(
            count.name, annotation, with_entry(values, entry.values), loop.site, (*self.iteration, count)
        )
        head = State(values, entry.guard, entry.known + known)
        condition = self.evaluate(loop.condition, head)
        end = self.iterate(loop, count, head.where(condition))
        if end is not None:
            self.demand(
                Duty.CONSECUTION, loop.position, count.name, annotation, end, with_entry(end.values, entry.values)
            )
        return head.where(not_(condition))

    def demand(
        self, duty: Duty, position: Position, point: str, annotation: Annotation, state: State, values: Values
    ) -> None:
        """Show the annotation of `point` for these values. The learner overrides this and `grant` to find it."""
        check_annotation(annotation, self.program)
        for goal in goals_of(annotation, values):
            self._oblige(duty, position, state, goal, point, goal)

    def grant(
        self, point: str, annotation: Annotation, values: Values, site: int, iteration: symbols.Iteration
    ) -> tuple[Fact, ...]:
        """What the annotation of `point` says of these values. No two grants may share a site and an iteration."""
        check_annotation(annotation, self.program)
        return known_from(annotation, values, site, iteration)

    def iterate(self, loop: Loop, count: Term, state: State | None) -> State | None:
        outer = self.iteration
        self.iteration = (*outer, count)
        end = self.body(loop.body, state)
        self.iteration = outer
        return end

    def traces(self, loop: Loop, count: Var) -> dict[str, Term]:
        """The value at the loop's head of each variable that the loop modifies."""
        return {name: self._trace(name, loop.site, (*self.iteration, count)) for name in modified(loop.body)}

    def _trace(self, name: str, site: int, iteration: symbols.Iteration) -> Term:
        rank, low, high, _ = self.program.variables[name]
        function = symbols.trace_name(name, site)
        if self.typed and low is not None and high is not None:
            self.ranges[function] = (min(low, 0), max(high, 0))  # it is 0 until it is first set
        return apply(function, (*iteration, *cell_index(rank)))

    def establish(self, duty: Duty, loop: Loop, count: Var, invariant: Invariant, state: State, now: Term) -> None:
        """Demand the invariant of a state that is the loop's head after `now` iterations."""
        iteration = (*self.iteration, now)
        current = {symbols.trace_name(name, loop.site): name for name in modified(loop.body)}

        def read_trace(node: Term) -> Term:
            if isinstance(node, Apply) and node.name in current:
                when, index = node.args[: len(iteration)], node.args[len(iteration) :]
                if len(when) == len(iteration) and len(index) == self.program.variables[current[node.name]].rank:
                    return ite(and_(*map(eq, when, iteration)), cell(state.values[current[node.name]], index), node)
            return node

        def at_head(claim: Term) -> Term:
            return rewrite(substitute(claim, {count.name: now}), read_trace, current.keys())

        for name, definition in invariant.definitions.items():
            index = tuple(k for k in cell_index(self.program.variables[name].rank) if isinstance(k, Var))
            goal = Fact(index, eq(state.values[name], at_head(definition)))
            self._oblige(duty, loop.position, state, goal, count.name, name)
        for fact in invariant.facts:
            self._oblige(duty, loop.position, state, Fact(fact.variables, at_head(fact.body)), count.name, fact)

    def check_scope(self, invariant: Invariant, traces: Mapping[str, Term]) -> None:
        """An invariant may use no variable whose value changes in the body, such as an inner counter."""
        counters = set(self.counters)
        for name, definition in invariant.definitions.items():
            if name not in traces:
                raise Malformed(f"the loop does not modify {name}")
            index = {f"#{n}" for n in range(self.program.variables[name].rank)}
            check_proof_term(definition, counters | index, formula=False)
        for variables, body in invariant.facts:
            bound = {variable.name for variable in variables}
            if not all(name.startswith("?") for name in bound):
                raise Malformed("a fact binds a name that is not its own")  # it could capture a counter or an index
            check_proof_term(body, counters | bound, formula=True)
        if invariant.iterations is not None:
            check_proof_term(invariant.iterations, counters, formula=False)

    def _stream(self, site: int, rank: int, low: int | None, high: int | None) -> Term:
        name = symbols.stream_name(site)
        if low is not None and high is not None:
            self.ranges[name] = (low, high)
        return apply(name, self.iteration + cell_index(rank))

    def _oblige(
        self, duty: Duty, position: Position, state: State, goal: Fact, loop: str = "", subject: Subject = ""
    ) -> None:
        if goal.body is not TRUE:
            obligation = Obligation(duty, position, state.known, state.guard, goal, self.ranges, loop, subject)
            self.obligations.append(obligation)


def _history(count: Var, head: State, end: State | None, in_scope: set[str]) -> tuple[Fact, ...]:
    """Each earlier iteration reached the end of the body, so all that is known there held for it.

    Whatever mentions the counter of an inner loop is left out: that differs from one iteration to
    the next.
    """
    if end is None:
        return (Fact((), eq(count, 0)),)
    before = symbols.earlier(count)
    old_guard, old_facts = set(head.guard), set(head.known)
    learnt = [Fact((), literal) for literal in end.guard if literal not in old_guard]
    learnt += [fact for fact in end.known if fact not in old_facts]
    return tuple(
        Fact((before, *variables), implies(within(0, before, count), substitute(body, {count.name: before})))
        for variables, body in learnt
        if not any(map(symbols.is_counter, body.symbols - in_scope))
    )
