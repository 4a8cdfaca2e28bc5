"""Guesses from a loop's body: what one iteration stores, and what lets it go on, said of all iterations so far."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress

from diffy_svcomp.annotation import phrases
from diffy_svcomp.annotation.heads import Counter, Head
from diffy_svcomp.annotation.memory import Key, unwrapped
from diffy_svcomp.annotation.phrases import Beyond, Phrase, atom, compared
from diffy_svcomp.annotation.spelling import Speller, earlier
from diffy_svcomp.frontend.semantics import ctype
from diffy_svcomp.ir.build import conjuncts
from diffy_svcomp.ir.terms import ONE, Apply, Const, Term, Var, apply, var
from diffy_svcomp.ir.traversal import cell, replace, subterms


def of_iterations(head: Head) -> Iterator[Phrase]:
    for clock in [each for each in head.counters if each.is_index and set(each.steps) in ({ONE}, {-ONE})][:2]:
        yield from _Iterations(head, clock).claims()


class _Iterations:
    """The bound variable is the clock's value in one of them."""

    def __init__(self, head: Head, clock: Counter) -> None:
        self._head, self._clock = head, clock
        self._bound = var(next(phrases.fresh_names(head.view.names)))
        behind = (clock.value - self._bound) * clock.steps[0]
        steady = [each for each in head.counters if len({*each.steps}) == 1 and isinstance(each.steps[0], Const)]
        self._then = {each.value: each.start + each.steps[0] * (self._passed() - behind) for each in steady}
        self._then[clock.value] = self._bound
        self._arrays: dict[str, Key] = {}
        self._cells: dict[Term, Term] = {}  # what a cell holds at the head, as the cell itself
        symbols = head.execution.machine.symbols
        for key, kind, index, _ in (access.place for access in head.cycle.accesses):
            if index and isinstance(kind, ctype.Integer) and isinstance(contents := head.view.memory.get(key), Term):
                self._arrays[name := symbols.name((key, "now"))] = key
                if (held := cell(contents, index)).symbols:
                    self._cells[held] = apply(name, [replace(each, self._cells) for each in index])

    def _passed(self) -> Term:
        return (self._clock.value - self._clock.start) * self._clock.steps[0]

    def claims(self) -> Iterator[Phrase]:
        cycle, symbols = self._head.cycle, self._head.execution.machine.symbols
        for place in dict.fromkeys(
            each.place for each in cycle.accesses if each.writes and each.place.key in cycle.frame
        ):
            if place.indices and isinstance(contents := cycle.end.memory.get(place.key), Term):
                target, value = (
                    self._general(cell(symbols.contents(cycle.head.view.memory, place.key), place.indices)),
                    self._general(cell(contents, place.indices)),
                )
                for is_old in (False, True) if self._bound.name in target.symbols else ():
                    with suppress(Beyond):
                        yield self._for_all(compared(["=="], self._spelt(target), self._spelt(value, is_old=is_old)))
        for condition in conjuncts(cycle.end.guard):
            general = self._general(condition)
            if any(isinstance(node, Apply) and self._bound.name in node.symbols for node in subterms(general)):
                with suppress(Beyond):
                    yield self._for_all(self._spelt(general))

    def _general(self, term: Term) -> Term:
        """In any iteration."""
        return replace(unwrapped(replace(term, self._cells)), self._then)

    def _spelt(self, term: Term, *, is_old: bool = False) -> Phrase:
        naming = self._head.naming

        def symbol(node: Var | Apply, index: Sequence[Phrase]) -> Phrase:
            if (key := self._arrays.get(node.name)) is None:
                return naming.symbol(node, index)
            if not is_old or key not in self._head.cycle.frame:
                return naming.now(key, index)
            label = "LoopEntry" if key in self._head.view.labels["LoopEntry"] else "Pre"
            return earlier(key, index, label, lambda part: part == atom(self._bound.name))

        return Speller(symbol, naming.whole).spell(term)

    def _for_all(self, claim: Phrase) -> Phrase:
        name, start, now = atom(self._bound.name), self._head.naming.spell(self._clock.start), self._clock.phrase
        so_far = (
            compared(["<=", "<"], start, name, now)
            if self._clock.direction > 0
            else compared(["<", "<="], now, name, start)
        )
        return phrases.binder("\\forall", [name.text], [so_far], claim)
