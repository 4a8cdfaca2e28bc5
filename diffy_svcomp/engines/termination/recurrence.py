"""Recurrent sets, guessed from the end of a run that did not finish in time."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from math import gcd

from diffy_svcomp.engines.countermodels import countermodel
from diffy_svcomp.engines.numeric.evaluation import Valuation
from diffy_svcomp.engines.numeric.paths import Paths
from diffy_svcomp.engines.termination.outcome import Diverges
from diffy_svcomp.ir.build import and_, eq, ge, le, mod, not_
from diffy_svcomp.ir.calls import reachable
from diffy_svcomp.ir.deadline import Deadline, spend
from diffy_svcomp.ir.interpreter import Interpreter, View
from diffy_svcomp.ir.program import Call, Input, Loop, Position, Program, has_loop, statements, walk
from diffy_svcomp.ir.runs import Entered, Feed, Feeds, Point, Returned, Run
from diffy_svcomp.ir.terms import FALSE, Apply, Term, apply, const
from diffy_svcomp.kernel import symbols
from diffy_svcomp.kernel.certificates import Fact, Invariant, LoopProof, Outline, Unrolled
from diffy_svcomp.kernel.divergence import Lap, Recurrence, check_divergence
from diffy_svcomp.kernel.states import Duty, Obligation, State
from diffy_svcomp.kernel.termination import Cycle
from diffy_svcomp.smt.answers import Sat
from diffy_svcomp.smt.session import Session

_WINDOW = 400  # steps at the end of the run, whose states are recorded
_INNER_PROOFS: tuple[LoopProof, ...] = (Unrolled(24), Invariant())
_MAX_DEPTH, _MAX_CELLS = 48, 128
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
        cycle, paths = guess.cycle, self._paths[guess.cycle]
        rows = [[state[each] for each in paths.quantities] for state in reversed(states)]
        period = next((n for n in range(1, len(rows)) if rows[n] == rows[0]), None)
        cells = _steady_cells(paths, states[-(period or len(states)) :])
        exact = and_(*map(eq, paths.quantities, rows[0]), *cells)
        if isinstance(cycle, str):
            outlines = [[Outline({}, Unrolled(depth)) for depth in (_MAX_DEPTH, len(self._program.procedures))]]
        else:
            is_nest = self._program.procedures or has_loop(self._loop(cycle).body)
            counter, inner = symbols.counter(cycle, ()).name, _INNER_PROOFS if is_nest else _INNER_PROOFS[:1]
            outlines = [[Outline({counter: Unrolled(n)}, each) for n in (period or 1, 1)] for each in inner]
        for whole_period, one_round in outlines:
            if period:
                yield guess._replace(states=exact, outline=whole_period)
            yield self._closed(guess._replace(outline=one_round), [*facts, *cells], deadline)

    def _closed(self, guess: Recurrence, facts: list[Term], deadline: Deadline) -> Recurrence:
        """With as many of the facts as one round keeps."""
        while True:
            guess = guess._replace(states=and_(*facts))
            lap = _FirstRound(self._program, guess, deadline)
            lap.run()
            for end, position in lap.ends:
                after = [end.evaluate(fact) for fact in facts]
                goal = Fact((), and_(*after))
                obligation = Obligation(Duty.UNWINDING, position, end.known, end.guard, goal, lap.ranges)
                answer = countermodel(obligation, self._session, deadline, after)
                if isinstance(answer, Sat) and not all(answer.values.values()):
                    facts = [fact for fact, value in zip(facts, after, strict=True) if answer.values[value]]
                    break
            else:
                return guess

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
                record = (
                    cycle,
                    {term: state[term] for each in (*paths.quantities, *paths.tests) for term in (each, *each.args)},
                )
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


class _FirstRound(Lap):
    """It keeps the states after one iteration of the loop, or at the next entries to the procedure."""

    def __init__(self, program: Program, guess: Recurrence, deadline: Deadline) -> None:
        super().__init__(program, guess, deadline)
        self.ends: list[tuple[State, Position]] = []

    def iterate(self, loop: Loop, count: Term, state: State | None) -> State | None:
        end = super().iterate(loop, count, state)
        if end and loop.site == self.cycle and not self.iteration:
            self.ends.append((end, loop.position))
        return end

    def unfold(self, call: Call, depth: int, state: State) -> State | None:
        if call.procedure != self.cycle:
            return super().unfold(call, depth, state)
        self.ends.append((state._replace(values=self.entered(call, state)), call.position))
        return None


def _steady_cells(paths: Paths, states: Observed) -> list[Term]:
    """What was read from the arrays that the cycle does not write."""
    reads = [each for each in paths.quantities if isinstance(each, Apply) and each.name not in paths.changing]
    cells = {
        apply(read.name, [const(state[arg]) for arg in read.args]): state[read] for state in states for read in reads
    }
    return [eq(cell, value) for cell, value in cells.items()] if len(cells) <= _MAX_CELLS else []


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
