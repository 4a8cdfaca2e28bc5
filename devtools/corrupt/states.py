"""Whether annotations, summaries, ranks and recurrent sets are true of concrete runs. Nothing here is symbolic."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from copy import copy
from itertools import islice, product

from diffy_svcomp.engines.bounded.sampling import samples
from diffy_svcomp.engines.termination.recurrence import endless_feeds
from diffy_svcomp.ir import program as ir
from diffy_svcomp.ir.calls import reachable
from diffy_svcomp.ir.runs import Ending, Feeds, Run
from diffy_svcomp.ir.terms import Term, const, var
from diffy_svcomp.kernel import symbols
from diffy_svcomp.kernel.certificates import Outline, Summary, Unrolled
from diffy_svcomp.kernel.divergence import Recurrence
from diffy_svcomp.kernel.properties import BOUND, Annotation, entered
from diffy_svcomp.kernel.termination import Cycle, Rank, Termination
from tests.reference import Reference, evaluate

_RUNS, _STEPS = 12, 120
_INDICES = range(-1, 7)
_POINTS = 64  # at which one property is compared


def false_annotation(program: ir.Program, outline: Outline) -> str | None:
    for run in _runs(program, outline, {}):
        if run.run.ending in (Ending.ERROR, Ending.UNSUPPORTED):
            return f"a run ends with: {run.run.ending.value}"
        if run.falsehoods:
            return run.falsehoods[0]
    return None


def false_rank(program: ir.Program, proof: Termination) -> str | None:
    runs = (run for outline, ranks in proof.descents for run in _runs(program, outline, ranks))
    return next((found for run in runs for found in run.falsehoods), None)


def false_recurrence(program: ir.Program, proof: Recurrence, stem: Run) -> str | None:
    run = Reference(program, endless_feeds(proof, stem), stem.steps + _STEPS).run
    return None if run.ending is Ending.EXHAUSTED else f"the endless run ends with: {run.ending.value}"


def _runs(program: ir.Program, outline: Outline, ranks: Mapping[Cycle, Rank]) -> Iterator[_Checked]:
    return (_Checked(program, feeds, outline, ranks) for feeds in islice(samples(program), _RUNS))


class _Checked(Reference):
    def __init__(self, program: ir.Program, feeds: Feeds, outline: Outline, ranks: Mapping[Cycle, Rank]) -> None:
        self._outline, self._ranks = outline, ranks
        self._copy: symbols.Iteration = ()  # the iteration, as a counter's name has it
        self._caller: tuple[str, list[int]] | None = None  # the innermost summarised activation, and its rank
        self.falsehoods: list[str] = []
        super().__init__(program, feeds, _STEPS)

    def loop(self, loop: ir.Loop) -> int | None:
        outer, entry, last = self._copy, self._snapshot(), None
        counter = symbols.counter(loop.site, outer).name
        proof, place = self._outline.loops.get(counter, self._outline.otherwise), f"at line {loop.position.line}"
        for done in range(_STEPS + 1):
            self.step()
            if isinstance(proof, Annotation):
                self._compare(proof, entry, f"an annotation is wrong {place}")
            if not self.value(loop.condition):
                break
            if isinstance(proof, Unrolled):
                if done >= proof.iterations:
                    self.falsehoods.append(f"the loop {place} goes on after {done} iterations")
            elif loop.site in self._ranks:
                last = self._fallen(last, loop.site, place)
            self._copy = (*outer, const(done) if isinstance(proof, Unrolled) else var(counter))
            label = self.body(loop.body)
            self._copy = outer
            if label is not None:
                return label
        return None

    def activation(self, call: ir.Call) -> None:
        name, outer, entry = call.procedure, (self._copy, self._caller), self._snapshot()
        proof = self._outline.of_procedure(name)
        if isinstance(proof, Summary):
            self._compare(proof.requires, entry, f"the precondition of {name} is wrong")
            is_link = self._caller and self._caller[0] in reachable(self.program, (call,))
            if name in self._ranks:
                self._caller = name, self._fallen(self._caller[1] if self._caller and is_link else None, name, name)
        self._copy = () if isinstance(proof, Summary) else (*self._copy, const(-call.site))
        super().activation(call)
        self._copy, self._caller = outer
        if isinstance(proof, Summary):
            self._compare(proof.ensures, entry, f"the postcondition of {name} is wrong")

    def _snapshot(self) -> Reference:
        frozen = copy(self)
        frozen.memory, frozen.origins = {name: dict(cells) for name, cells in self.memory.items()}, dict(self.origins)
        return frozen

    def _fallen(self, before: list[int] | None, cycle: Cycle, place: str) -> list[int]:
        after = [self.value(component) for component in self._ranks[cycle]]
        pairs = zip(before or (), after, strict=False)
        decisive = next(((old, new) for old, new in pairs if new > old or new < old >= 0), (0, 0))
        if before is not None and decisive[1] >= decisive[0]:
            self.falsehoods.append(f"the rank does not fall: {place}")
        return after

    def _compare(self, annotation: Annotation, entry: Reference, complaint: str) -> None:
        """A property with a witness is left out: no finite search could show that there is none."""

        def holds(body: Term, point: tuple[int, ...]) -> int:
            def read(name: str, index: tuple[int, ...]) -> int:
                if var(name) in BOUND:
                    return point[BOUND.index(var(name))]
                return entry.read(old, index) if (old := entered(name)) else self.read(name, index)

            with suppress(ValueError):  # an empty maximum, which has no particular value
                return evaluate(body, read)
            return True

        for body, arity, witness in annotation.properties:
            if not (witness or all(holds(body, point) for point in islice(product(_INDICES, repeat=arity), _POINTS))):
                self.falsehoods.append(complaint)
