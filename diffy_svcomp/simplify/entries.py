"""What all calls of a procedure agree on, and the ranges of its results.

Each call and each return that the forward pass meets weakens these until they hold of it. Once a
pass over the procedures has weakened nothing, they hold of every activation, by induction on the run.
"""

from __future__ import annotations

from collections import Counter
from contextlib import suppress
from itertools import combinations

from diffy_svcomp.ir.calls import reachable
from diffy_svcomp.ir.intervals import ANYTHING, Interval, exactly
from diffy_svcomp.ir.program import Assume, Body, Call, If, Loop, Program, walk
from diffy_svcomp.ir.terms import Term, TermTooLarge, var
from diffy_svcomp.ir.traversal import substitute
from diffy_svcomp.simplify.expressions import Simplifier
from diffy_svcomp.simplify.knowledge import Form, Knowledge, form_of, is_linear
from diffy_svcomp.simplify.widening import telling, widened

_MAX_PAIRED = 5  # parameters


class Interfaces:
    def __init__(self, program: Program) -> None:
        self._procedures = program.procedures
        self._locals = {name for procedure in program.procedures.values() for name in procedure.locals}
        self._changed = False
        outside = (s for s in walk(program.body) if isinstance(s, Call))
        callers = Counter(name for call in outside for name in reachable(program, (call,)))
        # Nothing is assumed of those that serve several outside calls, so that one pass over each is enough.
        self.common = {name for name, count in callers.items() if count > 1}
        self.entries: dict[str, Knowledge] = {}  # over parameters and the variables outside all procedures
        self.results: dict[str, tuple[Interval, ...]] = {}  # of the procedures that have been seen to return

    def have_changed(self) -> bool:
        """Since it was last asked."""
        changed, self._changed = self._changed, False
        return changed

    def admit(self, call: Call, known: Knowledge, *, thorough: bool, gives_up: bool) -> None:
        procedure, entry = self._procedures[call.procedure], self.entries.get(call.procedure)
        arguments = dict(zip(procedure.parameters, call.arguments, strict=True))
        caller = Simplifier(known, thorough=thorough)
        if not gives_up and call.procedure not in self.common:
            with suppress(TermTooLarge):
                if entry is None:
                    entry = self._first_entry(arguments, known, caller, procedure.body if thorough else None)
                    self.entries[call.procedure], self._changed = entry, True
                else:
                    self._weaken(entry, arguments, caller)
                return
        self._changed |= entry is None or any((entry.ranges, entry.relations, entry.constants, entry.definitions))
        self.entries[call.procedure] = Knowledge(known.types)

    def returns(self, procedure: str, end: Knowledge) -> None:
        results = self._procedures[procedure].results  # each is 0 until it is set
        found = tuple(end.ranges.get(name) or end.types[name].join(exactly(0)) for name in results)
        old = self.results.get(procedure)
        self.results[procedure] = found if old is None else tuple(map(widened, old, found))
        self._changed |= self.results[procedure] != old

    def _first_entry(
        self, arguments: dict[str, Term], known: Knowledge, caller: Simplifier, searched: Body | None
    ) -> Knowledge:
        """The caller is another procedure, so the arguments mention none of the parameters.

        With a body to search, the parameters are compared with each other and with what that tests.
        """
        entry = known.copy()
        for name, value in arguments.items():
            entry.assign(name, value, caller.bounds.of(value), define=is_linear(value))
        if searched is not None:
            tested = (s.condition for s in walk(searched) if isinstance(s, If | Loop | Assume))
            shared = (name for test in tested for name in sorted(test.symbols - self._locals) if name in known.ranges)
            names = [*arguments][:_MAX_PAIRED] + [*dict.fromkeys(shared)][:_MAX_PAIRED]
            for first, second in combinations(names, 2):
                if first in arguments:
                    form = form_of(var(first) - var(second))
                    entry.impose(form, telling(caller.bounds.of(substitute(form.term, arguments))))
        terms: list[Term | Form] = [*entry.relations, *entry.definitions.values()]
        mentioned = {*entry.ranges, *entry.constants, *entry.definitions}.union(*(term.symbols for term in terms))
        entry.forget((mentioned & self._locals) - arguments.keys())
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
