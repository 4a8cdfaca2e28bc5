"""An outline's invariants in terms of the program's own variables, for people and for witnesses."""

from __future__ import annotations

from collections.abc import Iterable
from math import inf
from typing import NamedTuple

from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.ir.program import Call, Loop, Program, escapes, walk
from diffy_svcomp.ir.terms import Apply, Term, Var, linear_in, var
from diffy_svcomp.ir.traversal import replace, substitute
from diffy_svcomp.kernel.certificates import Invariant, Outline
from diffy_svcomp.kernel.execution import Execution
from diffy_svcomp.kernel.states import State


class ProvedHead(NamedTuple):
    loop: Loop
    iteration: tuple[Term, ...]  # the last is this loop's count
    invariant: Invariant
    state: State

    def in_variables(self, term: Term, names: Iterable[str]) -> Term:
        """With each input, trace and counter replaced by what these scalars tell of it at the head."""
        tested = {name.removesuffix("'") for name in self.loop.condition.symbols}
        tested_first = sorted(names, key=lambda name: name not in tested)
        values = {name: self.state.values[name] for name in tested_first}
        held: dict[Term, Term] = {}
        for name, value in values.items():
            if isinstance(value, Apply):
                held.setdefault(value, var(name))
        term = replace(term, held)
        inner: set[str] = set()
        for count in reversed([count for count in self.iteration if isinstance(count, Var)]):
            usable = {name: value for name, value in values.items() if inner.isdisjoint(value.symbols)}
            inner.add(count.name)
            for name, value in usable.items():
                if (line := linear_in(replace(value, held), count)) and abs(line[0]) == 1:
                    term = substitute(term, {count.name: line[0] * (var(name) - line[1])})
                    break
        return term


class Reading(Execution):
    """The kernel's own execution, keeping the state at each head."""

    def __init__(self, program: Program, outline: Outline) -> None:
        super().__init__(program, outline, Deadline(inf), typed=False)
        self.heads: list[ProvedHead] = []
        self.run()

    def induct(self, loop: Loop, count: Var, invariant: Invariant, entry: State) -> State | None:
        values = {**entry.values, **self.traces(loop, count), **invariant.definitions}
        self.heads.append(ProvedHead(loop, (*self.iteration, count), invariant, entry._replace(values=values)))
        return super().induct(loop, count, invariant, entry)

    def iterate(self, loop: Loop, count: Term, state: State | None) -> State | None:
        """An invariant gives the values after its loop, so the body matters only for inner heads and for jumps."""
        is_plain = not escapes(loop.body) and not any(isinstance(s, Loop | Call) for s in walk(loop.body))
        return None if is_plain and isinstance(count, Var) else super().iterate(loop, count, state)

    def check_scope(self, *_: object) -> None:
        """The kernel has done that."""

    def establish(self, *_: object) -> None:
        """The kernel has done that."""
