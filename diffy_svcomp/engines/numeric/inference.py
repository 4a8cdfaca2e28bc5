"""Annotations for all loops and procedures, from below.

Each point starts with the states of some real runs, or with none. Wherever the kernel's execution could
not show what the point's regions say, the solver's counterexample joins them, until nothing changes.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import islice

from diffy_svcomp.engines.bounded.sampling import samples
from diffy_svcomp.engines.countermodels import countermodel
from diffy_svcomp.engines.numeric import templates
from diffy_svcomp.engines.numeric.evaluation import Valuation
from diffy_svcomp.engines.numeric.paths import paths_of
from diffy_svcomp.engines.numeric.regions import Region, formulas
from diffy_svcomp.engines.numeric.templates import Detail
from diffy_svcomp.ir.build import and_
from diffy_svcomp.ir.calls import effects
from diffy_svcomp.ir.deadline import Deadline, spend
from diffy_svcomp.ir.interpreter import Interpreter, View
from diffy_svcomp.ir.program import Loop, Position, Program
from diffy_svcomp.ir.runs import Entered, Point, Returned
from diffy_svcomp.ir.terms import Term, Var
from diffy_svcomp.ir.traversal import substitute
from diffy_svcomp.kernel import symbols
from diffy_svcomp.kernel.annotations import Values, known_from
from diffy_svcomp.kernel.certificates import Fact, Invariant, LoopProof, Outline, Summary
from diffy_svcomp.kernel.execution import Execution
from diffy_svcomp.kernel.properties import Annotation, Hints, Property, at_entry
from diffy_svcomp.kernel.states import Duty, Obligation, State
from diffy_svcomp.smt.answers import Sat, Unsat
from diffy_svcomp.smt.session import Session

_RUNS, _STEPS, _STATES_PER_POINT = 40, 500, 400
_WORK_PER_STEP, _WORK_PER_VALUE = 6e-6, 1e-6

Regions = dict[str, list[Region]]  # by point


def infer(program: Program, relevant: Sequence[Var], detail: Detail, session: Session, deadline: Deadline) -> Outline:
    """An outline whose annotations are inductive. Those of loops speak of the `relevant` scalars."""
    regions: Regions = {}
    for name, effect in effects(program).items():
        procedure = program.procedures[name]
        entry = templates.at_call(program, templates.inputs_of(program, procedure, effect))
        regions[symbols.entry_point(name)] = [Region(entry)]
        regions[symbols.return_point(name)] = [*map(Region, templates.at_return(program, procedure, effect, detail))]
    if program.procedures:
        _observe_calls(program, regions, deadline)
    while True:
        weakening = _Weakening(program, regions, relevant, session, deadline)
        weakening.run()
        if not weakening.changes:
            break
    annotations = {point: _annotation(each) for point, each in regions.items()}
    summaries = {
        name: Summary(annotations.pop(symbols.entry_point(name)), annotations.pop(symbols.return_point(name)))
        for name in program.procedures
    }
    return Outline(annotations, Invariant(), summaries)


def _annotation(regions: Sequence[Region]) -> Annotation:
    return Annotation({Property(formula): Hints() for formula in formulas(regions)})


def _observe_calls(program: Program, regions: Regions, deadline: Deadline) -> None:
    seen: dict[str, dict[tuple[int, ...], Mapping[str, int]]] = {point: {} for point in regions}
    read = {
        point: sorted({name for r in each for t in r.terms() for name in t.symbols}) for point, each in regions.items()
    }
    entries: list[dict[str, int]] = []

    def note(point: str, scalars: Mapping[str, int]) -> None:
        if len(seen[point]) < _STATES_PER_POINT:
            seen[point][tuple([scalars[name] for name in read[point]])] = scalars

    def watcher(point: Point, view: View) -> None:
        if isinstance(point, Entered):
            entries.append(view.scalars())
            note(symbols.entry_point(point.procedure), entries[-1])
        elif isinstance(point, Returned):
            before = {at_entry(name): value for name, value in entries.pop().items()}
            note(symbols.return_point(point.procedure), view.scalars() | before)

    interpreter = Interpreter(program, watched=True)
    for feeds in islice(samples(program), _RUNS):
        entries.clear()
        spend(_WORK_PER_STEP * interpreter.watch(feeds, _STEPS, deadline, watcher).steps)
    for point, states in seen.items():
        for scalars in states.values():
            state = Valuation(scalars)
            for region in regions[point]:
                region.admit(state, real=True)
            spend(_WORK_PER_VALUE * (len(state) + len(regions[point])))


class _Weakening(Execution):
    """One pass. It takes each annotation from the regions as they are at that moment."""

    def __init__(
        self, program: Program, regions: Regions, relevant: Sequence[Var], session: Session, deadline: Deadline
    ) -> None:
        super().__init__(program, Outline({}), deadline, typed=True)
        self._regions, self._relevant, self._session = regions, relevant, session
        self.changes = 0

    def proof_for(self, loop: Loop, count: Var, entry: State) -> LoopProof:
        if count.name not in self._regions:
            template = templates.at_head(paths_of(self.program, loop, self.deadline), self._relevant)
            self._regions[count.name] = [Region(template)] if template.bounded else []
        return Annotation()

    def annotated(self, loop: Loop, count: Var, annotation: Annotation, entry: State) -> State | None:
        """What follows the loop is run only once the loop has settled."""
        changes, first_exit = self.changes, len(self.exits)
        while True:
            before = self.changes
            after = super().annotated(loop, count, annotation, entry)
            if self.changes == before:
                if not self.program.procedures and not self.iteration:
                    self.changes = changes  # nothing that was run earlier depends on this loop
                return after
            del self.exits[first_exit:]

    def grant(
        self, point: str, annotation: Annotation, values: Values, site: int, iteration: symbols.Iteration
    ) -> tuple[Fact, ...]:
        return known_from(_annotation(self._regions[point]), values, site, iteration)

    def demand(
        self, duty: Duty, position: Position, point: str, annotation: Annotation, state: State, values: Values
    ) -> None:
        regions = self._regions[point]
        while True:
            claim = and_(*formulas(regions))
            terms = {term: substitute(term, values) for region in regions for term in region.terms()}
            goal = Fact((), substitute(claim, values))
            obligation = Obligation(duty, position, state.known, state.guard, goal, self.ranges)
            answer = countermodel(obligation, self._session, self.deadline, [*terms.values()])
            if isinstance(answer, Unsat):
                return
            self.changes += 1
            if isinstance(answer, Sat):
                found: dict[Term, int] = {term: answer.values[value] for term, value in terms.items()}
                for region in regions:
                    region.admit(found, real=False)
            if and_(*formulas(regions)) is claim:
                regions.clear()  # the solver gave up, or its model of what it only approximates teaches nothing
