"""The state of a function that is being followed, and the steps that change it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import TypeVar

from diffy_svcomp.annotation.meaning import Logic, View
from diffy_svcomp.annotation.memory import (
    NULL,
    POINTEE,
    Cells,
    Key,
    Place,
    Pointer,
    Struct,
    Symbols,
    Value,
    number,
    pointer,
)
from diffy_svcomp.annotation.phrases import Beyond, Phrase
from diffy_svcomp.annotation.source import Source
from diffy_svcomp.annotation.trace import Access, Claim, Duty, Location, State, Visit
from diffy_svcomp.frontend.semantics import ctype, tree
from diffy_svcomp.ir.build import and_, conjuncts, eq, implies, ite, not_, or_
from diffy_svcomp.ir.terms import FALSE, TRUE, ZERO, Term
from diffy_svcomp.ir.traversal import cell, cell_index
from diffy_svcomp.kernel.certificates import Fact

_T = TypeVar("_T")


class Machine:
    """`frame` is what the function may assign, if that is known."""

    def __init__(self, source: Source, given: Iterable[tree.Symbol]) -> None:
        self.symbols = Symbols(frozenset(given))
        self.logic = Logic(source, self.symbols)
        self.state = State({})
        self.frame: Sequence[Location] | None = None
        self.duties: list[Duty] = []
        self.accesses: list[Access] = []
        self.tests: list[Term] = []

    @property
    def is_dead(self) -> bool:
        return self.state.guard is FALSE

    def leave(self) -> State:
        """The runs go on elsewhere."""
        state, self.state = self.state, self.state._replace(guard=FALSE)
        return state

    def restrict(self, condition: Term) -> None:
        self.state = self.state._replace(guard=and_(self.state.guard, condition))

    def join(self, other: State) -> None:
        own = self.state
        if FALSE in (own.guard, other.guard):
            self.state = other if own.guard is FALSE and other.guard is not FALSE else own
            return
        shared = [part for part in conjuncts(own.guard) if part in conjuncts(other.guard)]
        left, right = (and_(*(part for part in conjuncts(each.guard) if part not in shared)) for each in (own, other))
        memory = self.symbols.joined(left, own.memory, other.memory)
        self.state = State(memory, and_(*shared, or_(left, right)), tuple(dict.fromkeys(own.known + other.known)))

    def branch(self, condition: Term, then: Callable[[], _T], otherwise: Callable[[], _T]) -> tuple[_T, _T]:
        self.tests.append(condition)
        start = self.state
        self.restrict(not_(condition))
        second, after, self.state = otherwise(), self.state, start
        self.restrict(condition)
        first = then()
        self.join(after)
        return first, second

    @contextmanager
    def rehearsal(self) -> Iterator[None]:
        """Nothing that happens meanwhile counts."""
        saved = self.state, self.duties, self.accesses, self.tests
        self.duties, self.accesses, self.tests = [], [], []
        try:
            yield
        finally:
            self.state, self.duties, self.accesses, self.tests = saved

    def know(self, *items: Fact | Visit) -> None:
        self.state = self.state._replace(known=self.state.known + items)

    def assume(self, phrase: Phrase, view: View) -> None:
        with suppress(Beyond):
            formula, facts = self.logic.assumed(phrase, view)
            self.know(Fact((), implies(self.state.guard, formula)), *facts)

    def demand(self, goal: Term | Claim | Visit) -> None:
        if not self.is_dead and goal is not TRUE:
            self.duties.append(Duty(self.state, goal))

    def require(self, formula: Term) -> None:
        """The check has shown that it holds. WP will want to show it again."""
        fact = Fact((), implies(self.state.guard, formula))
        if fact.body is not TRUE and fact not in self.state.known:
            self.demand(formula)
            self.know(fact)

    def load(self, place: Place) -> Value:
        self._access(place, writes=False)
        return self.symbols.load(self.state.memory, place)

    def store(self, place: Place, value: Value) -> None:
        self._access(place, writes=True)
        self.stay_in_frame(Cells(place, place.indices))
        self.put(place, value)

    def _access(self, place: Place, *, writes: bool) -> None:
        self.require(place.is_valid())
        self.accesses += [Access(self.state, each, writes) for each in self.symbols.scalars(place)]

    def locations(self, key: Key) -> tuple[Location, ...]:
        return tuple(each for each in self.frame or () if is_shared(key) and each.cells.first.key.covers(key))

    def stay_in_frame(self, cells: Cells) -> None:
        if allowed := [each.cells for each in self.locations(cells.first.key)]:
            inside = (and_(each.holds(cells.first.indices), each.holds(cells.last)) for each in allowed)
            self.demand(or_(cells.is_empty(), *inside))

    def put(self, place: Place, value: Value) -> None:
        self.symbols.types[place.key] = place.type
        if isinstance(value, Struct):
            for target, origin in zip(*map(self.symbols.scalars, (place, value.place)), strict=True):
                inner = cell_index(target.key.rank)[len(place.indices) :]
                if not inner:
                    self.put(target, self.symbols.load(value.memory, origin))
                else:
                    copied = cell(self.symbols.contents(value.memory, origin.key), value.place.indices + inner)
                    self._change(target.key, Cells(place, place.indices), copied)
        elif isinstance(place.type, ctype.Pointer):
            if any(each is not ZERO for each in place.indices):
                raise Beyond("an array of pointers")
            self.set(place.key, pointer(value))
        else:
            self._change(place.key, Cells(place, place.indices), number(value))

    def _change(self, key: Key, cells: Cells, contents: Term) -> None:
        if cells.last:
            index = cell_index(key.rank)
            here = and_(*map(eq, index, cells.last)) if cells.first.indices == cells.last else cells.holds(index)
            contents = ite(here, contents, self.symbols.contents(self.state.memory, key))
        self.set(key, contents)

    def set(self, key: Key, contents: Term | Pointer) -> None:
        self.state = self.state._replace(memory={**self.state.memory, key: contents})

    def create(self, place: Place, *, zeroed: bool) -> None:
        for each in self.symbols.scalars(place):
            unset = ZERO if zeroed else self.symbols.unknown(each.type, cell_index(each.key.rank))
            self.set(each.key, NULL if isinstance(each.type, ctype.Pointer) else unset)

    def spoil(self, cells: Cells) -> None:
        """As a callee may."""
        self.stay_in_frame(cells)
        for each in self.symbols.scalars(cells.first):
            if isinstance(each.type, ctype.Pointer):
                raise Beyond("a call that may change a pointer")
            ends = dict.fromkeys((each, each._replace(indices=cells.last + each.indices[len(cells.last) :])))
            self.accesses += [Access(self.state, end, True) for end in ends]
            self._change(each.key, cells, self.symbols.unknown(each.type, cell_index(each.key.rank)))


def is_shared(key: Key) -> bool:
    """Whether the caller can see the cells."""
    return POINTEE in key.path or key.root.storage is not tree.Storage.AUTOMATIC
