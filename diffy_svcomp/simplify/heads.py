"""Guessing bounds that hold at every visit of a loop's head. Only `confirm` makes them facts."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Container, Iterator
from itertools import takewhile
from math import inf
from typing import TYPE_CHECKING

from diffy_svcomp.ir.intervals import ANYTHING, NOTHING, Interval, exactly
from diffy_svcomp.ir.program import Assign, Block, Body, If, Input, Loop, Require, Statement, escapes, modified, targets
from diffy_svcomp.ir.terms import Const, var
from diffy_svcomp.simplify.elimination import Bounds
from diffy_svcomp.simplify.expressions import step_of
from diffy_svcomp.simplify.knowledge import Form, Knowledge, form_of
from diffy_svcomp.simplify.liveness import reads
from diffy_svcomp.simplify.structure import falls_through
from diffy_svcomp.simplify.widening import INT_MAX, drift_by, telling, widened

if TYPE_CHECKING:
    from diffy_svcomp.simplify.candidates import Candidates

# For each loop in all, however often an outer loop comes back to it: so nests take no exponential time.
_MAX_FAILURES = {False: 5, True: 10}  # by whether the search is thorough


class HeadGuess:
    """The guess is what is known on entry, with each bound that the loop can affect joined with its slack.

    Nothing is guessed of `scratch` variables, which each iteration sets before it reads them.
    """

    def __init__(self, loop: Loop, scratch: Container[str], *, thorough: bool) -> None:
        self._thorough, self._failures = thorough, 0
        self._modified = dict.fromkeys(modified(loop.body))
        self._carried = [name for name in self._modified if name not in scratch]
        self._writes: defaultdict[str, list[Statement]] = defaultdict(list)
        for statement in _repeated(loop.body, escapes(loop.body)):
            for name in targets(statement):
                self._writes[name].append(statement)
        self._candidates: Candidates | None = None
        if thorough:
            from diffy_svcomp.simplify import candidates

            self._candidates = candidates.Candidates(loop, self._carried)
        self._slack: dict[str | Form, Interval] = {}
        # Counters that a Require bounds at the end of the body, for the loop's next test.
        checks = takewhile(lambda statement: isinstance(statement, Require), reversed(loop.body if thorough else ()))
        checked = {name for check in checks for name in reads(check)}
        self._checked = [name for name in self._carried if name in checked and any(map(step_of, self._writes[name]))]

    def give_up(self) -> None:
        self._failures, self._candidates = _MAX_FAILURES[True], None

    def prepare(self, entry: Knowledge) -> None:
        """Add to the knowledge on entry what it implies of the candidates."""
        if self._candidates and self._failures < _MAX_FAILURES[True]:
            bounds, found = Bounds(entry, thorough=True), {}
            for form in self._candidates.forms(entry):
                if (slack := self._slack_of(form)) != ANYTHING:
                    limits = bounds.of(form.term, slack)
                    found[form] = limits if form in self._candidates.fixed else telling(limits)
            for form, limits in found.items():
                entry.impose(form, limits)

    def given(self, entry: Knowledge) -> Knowledge:
        """It holds on entry, since each bound is at least as wide as it is there."""
        head = entry.copy()
        head.forget(self._modified)
        if self._failures >= _MAX_FAILURES[self._thorough]:
            return head
        for name in self._carried:
            if name in entry.ranges:
                guess = entry.ranges[name].join(self._slack_of(name)).meet(entry.types[name])
                head.ranges[name] = guess
                if guess.low == guess.high and name in entry.constants:
                    head.constants[name] = entry.constants[name]
        for name in self._checked:
            if entry.ceiling(name) < entry.types[name].high:
                head.ceilings[name] = entry.types[name].high - 1
        for form, limits in entry.relations.items():
            if form not in head.relations and (guess := limits.join(self._slack_of(form))) != ANYTHING:
                head.relations[form] = guess
        return head

    def confirm(self, head: Knowledge, end: Knowledge) -> bool:
        """Whether the body, which leads from `head` to `end`, keeps the guess. If not, the next is weaker."""
        guesses: dict[str | Form, Interval] = {name: head.ranges[name] for name in self._carried if name in head.ranges}
        guesses |= {
            form: guess for form, guess in head.relations.items() if not form.symbols.isdisjoint(self._modified)
        }
        bounds = Bounds(end, thorough=self._thorough)
        found = {
            key: bounds.of(var(key) if isinstance(key, str) else key.term, guess) for key, guess in guesses.items()
        }
        broken = [key for key, guess in guesses.items() if not guess.includes(found[key])]
        for key in broken:
            (old_low, old_high), (low, high) = guesses[key], widened(guesses[key], found[key])
            moved = Interval(low if low < old_low else NOTHING.low, high if high > old_high else NOTHING.high)
            self._slack[key] = self._slack[key].join(moved)
        unchecked = [name for name in self._checked if end.ceiling(name) > head.ceilings.get(name, inf)]
        self._checked = [name for name in self._checked if name not in unchecked]
        broken += unchecked
        self._failures += bool(broken)
        if not broken:
            for key, limits in found.items():
                end.impose(form_of(var(key)) if isinstance(key, str) else key, limits)
        return not broken

    def merge_counters(self, known: Knowledge, named: Container[str]) -> None:
        """Define counters by others that move in step with them. Each definition restates a relation of `known`."""
        kept: set[str] = set()
        for form, (low, high) in known.relations.items() if self._candidates else ():
            for name in reversed(self._carried) if low == high and form.is_linear else ():
                if form.slope(name) in (1, -1) and name not in kept and form.symbols.isdisjoint(known.definitions):
                    value = var(name) - (form.slope(name) or 0) * (form.term - int(low))
                    if self._candidates and self._candidates.is_redundant(name, value, named):
                        known.define(name, value)
                        kept |= value.symbols

    def _slack_of(self, key: str | Form) -> Interval:
        if key not in self._slack:
            self._slack[key] = self._first_slack(key)
        return self._slack[key]

    def _first_slack(self, key: str | Form) -> Interval:
        if self._candidates and not isinstance(key, str) and key in self._candidates.fixed:
            return self._candidates.fixed[key]
        if isinstance(key, str):
            if self._candidates and key in self._candidates.indices:
                return self._candidates.slack(form_of(var(key)))
            return self._expected(key)
        if self._candidates and key.symbols & self._modified.keys() <= {*self._candidates.indices}:
            return self._candidates.slack(key)
        rises = []
        for name in key.symbols & self._modified.keys():
            for statement in self._writes[name]:
                if not ((slope := key.slope(name)) and (step := step_of(statement))):
                    return ANYTHING
                rises.append(slope * step > 0)
        return drift_by(rises)

    def _expected(self, name: str) -> Interval:
        """Values that the loop will probably give the variable."""
        slack = NOTHING
        for statement in self._writes[name]:
            match statement:
                case Assign() if step := step_of(statement):
                    slack = slack.join(drift_by([step > 0]))
                case Assign(value=Const(value)):
                    slack = slack.join(exactly(value))
                case Assign():
                    slack = slack.join(exactly(INT_MAX))
                case Input(low=low, high=high):
                    slack = slack.join(Interval(low, high))
                case _:
                    return ANYTHING
        return slack


def _repeated(body: Body, leaving: set[int]) -> Iterator[Statement]:
    """The statements of a loop's body, but for branches that plainly leave the loop."""
    for statement in body:
        if isinstance(statement, If):
            for side in (statement.then, statement.otherwise):
                if falls_through(side) or not escapes(side) <= leaving:
                    yield from _repeated(side, leaving)
        elif isinstance(statement, Loop | Block):
            yield from _repeated(statement.body, leaving)
        else:
            yield statement
