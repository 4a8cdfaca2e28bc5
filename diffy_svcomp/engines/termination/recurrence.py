"""Recurrent sets, guessed from the end of a run that did not finish in time."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from math import gcd

from diffy_svcomp.engines.numeric.evaluation import Valuation
from diffy_svcomp.engines.numeric.paths import Paths
from diffy_svcomp.engines.numeric.queries import countermodel
from diffy_svcomp.engines.termination.outcome import Diverges
from diffy_svcomp.ir.build import and_, eq, ge, le, mod, not_
from diffy_svcomp.ir.calls import reachable
from diffy_svcomp.ir.deadline import Deadline, spend
from diffy_svcomp.ir.interpreter import Interpreter, View
from diffy_svcomp.ir.program import Input, Loop, Program, statements, walk
from diffy_svcomp.ir.runs import Entered, Feed, Feeds, Point, Returned, Run
from diffy_svcomp.ir.terms import FALSE, Term
from diffy_svcomp.kernel import symbols
from diffy_svcomp.kernel.certificates import Fact, Invariant, LoopProof, Outline, Unrolled
from diffy_svcomp.kernel.divergence import Lap, Recurrence, check_divergence
from diffy_svcomp.kernel.states import Duty, Obligation, State
from diffy_svcomp.kernel.termination import Cycle
from diffy_svcomp.smt.answers import Sat
from diffy_svcomp.smt.session import Session

_WINDOW = 400  # steps at the end of the run, whose states are recorded
_INNER_PROOFS: tuple[LoopProof, ...] = (Unrolled(24), Invariant())
_MAX_DEPTH = 48
_WORK_PER_STEP, _WORK_PER_VALUE = 1.5e-6, 1e-6

Observed = Sequence[Mapping[Term, int]]


class RecurrenceSearch:
    """`paths` must include the conditions for defined behaviour, since a recurrent set has to keep those."""

    def __init__(self, program: Program, paths: Mapping[Cycle, Paths], session: Session) -> None:
        self._program, self._paths, self._session = program, paths, session
        self._interpreter = Interpreter(program, watched=True)
        self._failed: set[tuple[Cycle, Term, tuple[int, ...]]] = set()

    @property
    def failures(self) -> int:
        return len(self._failed)

    def from_run(self, feeds: Feeds, steps: int, deadline: Deadline) -> Diverges | None:
        """The run takes at least `steps`, and each input is constant in the end."""
        for cycle, states in self._last_states(feeds, steps, deadline).items():
            choices = {s.site: _wrapped(feeds.get(s.site, Feed()).pattern[0], s) for s in self._inputs(cycle)}
            guess = Recurrence(cycle, FALSE, choices, Outline({}), feeds, steps)
            facts = _common_facts(self._paths[cycle], states)
            if (attempt := (cycle, and_(*facts[0]), tuple(choices.values()))) in self._failed:
                continue
            for proof in self._proofs(guess, states, [fact for group in facts for fact in group], deadline):
                stem = check_divergence(self._program, proof, self._session, deadline)
                if isinstance(stem, Run):
                    return Diverges(stem, endless_feeds(proof, stem), proof)
            self._failed.add(attempt)
        return None

    def _proofs(
        self, guess: Recurrence, states: Observed, facts: list[Term], deadline: Deadline
    ) -> Iterator[Recurrence]:
        """First the one state that comes round again, if there is one, and then all that are like those seen."""
        cycle, quantities = guess.cycle, self._paths[guess.cycle].quantities
        rows = [[state[each] for each in quantities] for state in reversed(states)]
        period = next((n for n in range(1, len(rows)) if rows[n] == rows[0]), None)
        exact = and_(*map(eq, quantities, rows[0]))
        if isinstance(cycle, str):
            if period:
                yield guess._replace(states=exact, outline=Outline({}, Unrolled(_MAX_DEPTH)))
            return
        counter = symbols.counter(cycle, ()).name
        is_nest = self._program.procedures or any(isinstance(s, Loop) for s in walk(self._loop(cycle).body))
        for inner in _INNER_PROOFS if is_nest else _INNER_PROOFS[:1]:
            if period:
                yield guess._replace(states=exact, outline=Outline({counter: Unrolled(period)}, inner))
            yield self._closed(guess._replace(outline=Outline({counter: Unrolled(1)}, inner)), facts, deadline)

    def _closed(self, guess: Recurrence, facts: list[Term], deadline: Deadline) -> Recurrence:
        """With as many of the facts as one iteration keeps."""
        while True:
            guess = guess._replace(states=and_(*facts))
            lap = _FirstIteration(self._program, guess, deadline)
            lap.run()
            if lap.end is None:
                return guess
            after = [lap.end.evaluate(fact) for fact in facts]
            place = Obligation(Duty.UNWINDING, lap.position, lap.end.known, lap.end.guard, Fact((), FALSE), lap.ranges)
            answer = countermodel(place, and_(*after), after, self._session, deadline)
            if not isinstance(answer, Sat) or all(answer.values.values()):
                return guess
            facts = [fact for fact, value in zip(facts, after, strict=True) if answer.values[value]]

    def _last_states(self, feeds: Feeds, steps: int, deadline: Deadline) -> dict[Cycle, Observed]:
        """At the heads of the loops that still go round, and at the entries of the calls that have not returned."""
        heads: list[tuple[Cycle, Mapping[Term, int]]] = []
        stack: list[tuple[Cycle, Mapping[Term, int]] | None] = []
        visits = 0

        def watcher(point: Point, view: View) -> None:
            nonlocal visits
            if isinstance(point, Returned):
                stack.pop()
                return
            visits += 1
            cycle = point.procedure if isinstance(point, Entered) else point.site
            record: tuple[Cycle, Mapping[Term, int]] | None = None
            if visits > steps - _WINDOW and cycle in self._paths:
                state, paths = Valuation(view.scalars(), view.cell), self._paths[cycle]
                record = cycle, {term: state[term] for term in (*paths.quantities, *paths.tests)}
                spend(_WORK_PER_VALUE * len(state))
            if isinstance(point, Entered):
                stack.append(record)
            elif record:
                heads.append(record)

        self._interpreter.watch(feeds, steps, deadline, watcher)
        spend(_WORK_PER_STEP * visits)
        states: dict[Cycle, list[Mapping[Term, int]]] = {}
        for cycle, values in filter(None, (*stack, *heads)):
            states.setdefault(cycle, []).append(values)
        return {cycle: each for cycle, each in states.items() if len(each) > 1}

    def _loop(self, site: int) -> Loop:
        return next(s for s in statements(self._program) if isinstance(s, Loop) and s.site == site)

    def _inputs(self, cycle: Cycle) -> list[Input]:
        """The input calls that the cycle can make."""
        procedures = self._program.procedures
        body = procedures[cycle].body if isinstance(cycle, str) else self._loop(cycle).body
        code = sum((procedures[name].body for name in reachable(self._program, body)), body)
        return [statement for statement in walk(code) if isinstance(statement, Input) and statement.call]


class _FirstIteration(Lap):
    end: State | None = None

    def iterate(self, loop: Loop, count: Term, state: State | None) -> State | None:
        end = super().iterate(loop, count, state)
        if not self.iteration:
            self.end, self.position = end, loop.position
        return end


def _common_facts(paths: Paths, states: Observed) -> tuple[list[Term], list[Term]]:
    """How the tests came out, if always alike; and each quantity's bounds and stride."""
    outcomes = ((test, {bool(state[test]) for state in states}) for test in paths.tests)
    tests = [test if True in seen else not_(test) for test, seen in outcomes if len(seen) == 1]
    shapes: list[Term] = []
    for quantity in paths.quantities:
        values = [state[quantity] for state in states]
        shapes += (ge(quantity, min(values)), le(quantity, max(values)))
        stride = gcd(*(value - values[0] for value in values))
        # Wrapping around keeps only a power of two.
        shapes += (eq(mod(quantity, n), values[0] % n) for n in dict.fromkeys((stride, stride & -stride)) if n > 1)
    return tests, shapes


def _wrapped(value: int, source: Input) -> int:
    return (value - source.low) % (source.high - source.low + 1) + source.low


def endless_feeds(proof: Recurrence, stem: Run) -> Feeds:
    """The stem's inputs, and then the choices."""
    earlier: dict[int, dict[tuple[int, ...], int]] = {site: {} for site in proof.choices}
    for site, value in zip(stem.sites, stem.values, strict=True):
        if site in earlier:
            earlier[site][len(earlier[site]),] = value
    return {**proof.feeds, **{site: Feed((choice,), 0, earlier[site]) for site, choice in proof.choices.items()}}
