"""A loop's head in the program's names: what changes there, how it moves, and what the loop assigns."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from itertools import product
from typing import NamedTuple

from diffy_svcomp.annotation import phrases
from diffy_svcomp.annotation.execution import Execution
from diffy_svcomp.annotation.meaning import whole
from diffy_svcomp.annotation.memory import ELEMENT, POINTEE, Key, Place, Pointer, Value, number, unwrapped
from diffy_svcomp.annotation.phrases import OPEN, Beyond, Phrase, atom, compared, infix
from diffy_svcomp.annotation.spelling import Naming
from diffy_svcomp.annotation.trace import Cycle, Location
from diffy_svcomp.frontend.semantics import ctype
from diffy_svcomp.ir.terms import FALSE, TRUE, Apply, Const, Ite, Term, const
from diffy_svcomp.ir.traversal import replace, subterms

_MAX_CHOICES = 3


class Counter(NamedTuple):
    """A number that the loop changes, or the offset of such a pointer."""

    key: Key
    phrase: Phrase
    value: Term
    start: Term
    steps: tuple[Term, ...]  # what is added to it, on each way through the body
    is_index: bool

    @property
    def direction(self) -> int:
        """1 if it plainly never falls, -1 if it never rises, and else 0."""
        amounts = [step.value for step in self.steps if isinstance(step, Const)]
        if len(amounts) < len(self.steps) or not any(amounts):
            return 0
        return (min(amounts) >= 0) - (max(amounts) <= 0)


class Head:
    def __init__(self, execution: Execution, cycle: Cycle) -> None:
        self.execution, self.cycle, self.view = execution, cycle, cycle.head.view
        self._symbols = execution.machine.symbols
        singles = frozenset(key for key, allowed in cycle.frame.items() if allowed and allowed[0].phrase == OPEN)
        self.naming = Naming(self._symbols, self.view, singles=singles)
        for contract in execution.contracts:
            self.naming.whole |= {const(value): name for value, name in contract.constants().items()}
        self.fixed: list[Term] = []  # the values of the integers in scope that the loop leaves alone
        self.offsets: dict[Key, Phrase] = {}
        for place in self.view.names.values():
            if isinstance(place, Place) and isinstance(place.type, ctype.Integer) and place.key not in cycle.frame:
                self._name_fixed(place)
        self.counters = self._counters()

    def _name_fixed(self, place: Place) -> None:
        value = unwrapped(number(self._symbols.load(self.view.memory, place)))
        self.fixed.append(value)
        is_named = isinstance(value, Apply) and value.name in self._symbols.initial and not value.args
        is_named = is_named and self._symbols.initial[next(iter(value.symbols))] not in self.view.memory
        if value.symbols and not is_named:
            self.naming.whole.setdefault(value, atom(place.key.root.name))

    def _counters(self) -> list[Counter]:
        memories = self.view.memory, self.view.labels["LoopEntry"], self.cycle.end.memory
        found: list[tuple[Key, Phrase, list[Term]]] = []
        places = {access.place.key: access.place for access in self.cycle.accesses if access.writes}
        for key, allowed in self.cycle.frame.items():
            if key in places and allowed and allowed[0].phrase == OPEN and self.naming.is_visible(key):
                values = [self._symbols.load(memory, places[key]) for memory in memories]
                phrase = self.naming.now(key, [atom(0)] * key.rank)
                if isinstance(values[0], Pointer) and values[0].is_movable and _stays_set(values):
                    with suppress(Beyond):
                        offsets = [each.offset for each in values if isinstance(each, Pointer)]
                        found.append((key, self._offset(key, phrase, values[0]), offsets))
                elif isinstance(places[key].type, ctype.Integer):
                    found.append((key, phrase, list(map(number, values))))
        self.naming.whole.update({values[0]: phrase for _, phrase, values in found})
        changes = [unwrapped(values[2]) - values[0] for _, _, values in found]
        ways = list(_ways(changes))
        indices = set(subterms(*(index for access in self.cycle.accesses for index in access.place.indices)))
        counters = []
        for position, (key, phrase, (value, start, _)) in enumerate(found):
            steps = tuple(way[position] for way in ways)
            counter = Counter(key, phrase, value, unwrapped(start), steps, value in indices)
            counters.append(
                counter._replace(is_index=counter.is_index or (bool(counter.direction) and len({*steps}) == 1))
            )
            try:
                self.naming.spell(counter.start)
            except Beyond:
                self.naming.whole[counter.start] = phrases.at(phrase, "LoopEntry")
        return counters

    def _offset(self, key: Key, name: Phrase, value: Pointer) -> Phrase:
        base = self.naming.pointer(value.moved(-value.offset))
        self.offsets[key] = offset = infix("-", name, base)
        return offset

    def anchors(self) -> list[Phrase]:
        """WP does not know that a pointer stays in its block."""
        return [compared(["=="], each.parts[0], infix("+", each.parts[1], each)) for each in self.offsets.values()]

    def essentials(self) -> list[Phrase]:
        """Invariants that are written whenever they hold. A reader looks for the least value of a signed index."""
        signed = (
            each
            for each in self.counters
            if each.is_index and self._symbols.ranges.get(min(each.value.symbols), (-1,))[0]
        )
        return [*self.anchors(), *(compared(["<="], atom(0), each.phrase) for each in signed)]

    def frame(self) -> list[Phrase] | None:
        """For `loop assigns`, with the variables first. None if something has no name here."""
        found: list[Phrase] = []
        with suppress(Beyond):
            for key in sorted(self.cycle.frame, key=lambda key: (bool(key.rank), key.root.position[:2])):
                allowed = self.cycle.frame[key]
                found += [self._all_of(key)] if allowed is None else [self._location(each) for each in allowed]
            return list(dict.fromkeys(found))
        return None

    def _all_of(self, key: Key) -> Phrase:
        kind, index = whole(key.root).type, []
        for step in key.path:
            if step in (ELEMENT, POINTEE):
                length = kind.length if isinstance(kind, ctype.Array) else None
                ends = (
                    (atom(0), phrases.plus(self.naming.spell(const(length)), -1))
                    if isinstance(length, int)
                    else (OPEN, OPEN)
                )
                index.append(phrases.span(*ends))
                kind = kind.element if isinstance(kind, ctype.Array) else getattr(kind, "pointee", kind)
            else:
                kind = Place(key, kind).member(step).type
        return self.naming.now(key, index)

    def _location(self, allowed: Location) -> Phrase:
        """In the contract's own words, if they still mean the same."""
        first, last = allowed.cells
        with suppress(Beyond):
            again = self.execution.machine.logic.cells(allowed.phrase, self.view)
            if (again.first[:3], again.last) == (first[:3], last):
                return allowed.phrase
        ends = zip(first.indices, last, strict=True)
        return self.naming.now(first.key, [phrases.span(*map(self._end, pair)) for pair in ends])

    def _end(self, term: Term) -> Phrase:
        return OPEN if isinstance(term, Const) and abs(term.value) >> 64 else self.naming.spell(term)


def _ways(changes: list[Term]) -> Iterator[list[Term]]:
    """The changes for each outcome of the conditions in them."""
    choices = [node.condition for node in subterms(*changes) if isinstance(node, Ite)]
    choices = list(dict.fromkeys(choices))[:_MAX_CHOICES]
    for outcomes in product((TRUE, FALSE), repeat=len(choices)):
        yield [replace(change, dict(zip(choices, outcomes, strict=True))) for change in changes]


def _stays_set(values: list[Value]) -> bool:
    return len({each.is_null for each in values if isinstance(each, Pointer) and each.target}) == 1
