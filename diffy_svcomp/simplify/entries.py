"""What all calls of a procedure agree on, and the ranges of its results.

Each call and each return that the forward pass meets weakens these until they hold of it. Once a
pass over the procedures has weakened nothing, they hold of every activation, by induction on the run.
"""

from __future__ import annotations

from itertools import combinations

from diffy_svcomp.ir.intervals import ANYTHING, Interval
from diffy_svcomp.ir.program import Assume, Call, If, Loop, Procedure, Program, walk
from diffy_svcomp.ir.terms import Term, TermTooLarge, var
from diffy_svcomp.ir.traversal import substitute
from diffy_svcomp.simplify.expressions import Simplifier
from diffy_svcomp.simplify.knowledge import Knowledge, form_of, is_linear
from diffy_svcomp.simplify.widening import telling, widened

_MAX_PAIRED = 5  # parameters
_MAX_PASSES = 30  # for one call from the main body


class Interfaces:
    def __init__(self, program: Program, *, thorough: bool) -> None:
        self._procedures, self._thorough = program.procedures, thorough
        self._locals = {name for procedure in program.procedures.values() for name in procedure.locals}
        self._changed, self._passes = False, 0
        self.entries: dict[str, Knowledge] = {}  # over parameters and the variables outside all procedures
        self.results: dict[str, tuple[Interval, ...]] = {}  # of the procedures that have been seen to return

    def have_changed(self) -> bool:
        """Since it was last asked."""
        changed, self._changed = self._changed, False
        self._passes = self._passes + 1 if changed else 0
        return changed

    def admit(self, call: Call, known: Knowledge) -> None:
        procedure = self._procedures[call.procedure]
        arguments = dict(zip(procedure.parameters, call.arguments, strict=True))
        simplifier = Simplifier(known, thorough=self._thorough)
        if call.procedure not in self.entries:
            self.entries[call.procedure] = self._first_entry(procedure, arguments, known, simplifier)
            self._changed = True
            return
        entry = self.entries[call.procedure]
        try:
            if self._passes <= _MAX_PASSES:
                self._weaken(entry, arguments, simplifier)
                return
        except TermTooLarge:
            pass
        self._changed |= bool(entry.ranges or entry.relations or entry.constants or entry.definitions)
        self.entries[call.procedure] = Knowledge(known.types)

    def returns(self, procedure: str, end: Knowledge) -> None:
        found = tuple(map(end.range_of, self._procedures[procedure].results))
        old = self.results.get(procedure)
        self.results[procedure] = found if old is None else tuple(map(widened, old, found))
        self._changed |= self.results[procedure] != old

    def _first_entry(
        self, procedure: Procedure, arguments: dict[str, Term], known: Knowledge, caller: Simplifier
    ) -> Knowledge:
        """The caller is another procedure, so the arguments mention none of the parameters."""
        entry = known.copy()
        for name, value in arguments.items():
            entry.assign(name, value, caller.bounds.of(value), define=is_linear(value))
        if self._thorough:
            tested = (s.condition for s in walk(procedure.body) if isinstance(s, If | Loop | Assume))
            shared = (name for test in tested for name in sorted(test.symbols - self._locals) if name in known.ranges)
            names = [*arguments][:_MAX_PAIRED] + [*dict.fromkeys(shared)][:_MAX_PAIRED]
            for first, second in combinations(names, 2):
                if first in arguments:
                    form = form_of(var(first) - var(second))
                    entry.impose(form, telling(caller.bounds.of(substitute(form.term, arguments))))
        entry.forget(self._locals - arguments.keys())
        entry.ceilings = {}
        return entry

    def _weaken(self, entry: Knowledge, arguments: dict[str, Term], caller: Simplifier) -> None:
        def passed(term: Term) -> Term:
            return caller.simplify(substitute(term, arguments))

        def weaker(term: Term, limits: Interval) -> Interval:
            wider = widened(limits, caller.bounds.of(passed(term), limits))
            self._changed |= wider != limits
            return wider

        for table in (entry.constants, entry.definitions):
            for name in [name for name, value in table.items() if passed(var(name)) is not passed(value)]:
                del table[name]
                self._changed = True
        entry.ranges = {name: weaker(var(name), old).meet(entry.types[name]) for name, old in entry.ranges.items()}
        relations = {form: weaker(form.term, old) for form, old in entry.relations.items()}
        entry.relations = {form: limits for form, limits in relations.items() if limits != ANYTHING}
