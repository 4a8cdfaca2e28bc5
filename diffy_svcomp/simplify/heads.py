"""Guessing bounds that hold at every visit of a loop's head. Only `confirm` makes them facts."""

from __future__ import annotations

from collections.abc import Container
from math import inf

from diffy_svcomp.ir.program import Allocate, Assign, Input, Loop, Store, walk
from diffy_svcomp.ir.terms import Const, Mod, numerator
from diffy_svcomp.simplify.intervals import ANYTHING, Interval, exactly
from diffy_svcomp.simplify.knowledge import Form, Knowledge, increment

# For each loop in all, however often an outer loop comes back to it: so nests take no exponential time.
_MAX_FAILURES = 5

# Bounds worth trying: of flags, and of a wide variable that only ever holds ints.
_INT_MAX = 2**31 - 1
_LOWS, _HIGHS = (0, -_INT_MAX - 1, -inf), (1, _INT_MAX, inf)
_NO_LOW, _NO_HIGH = Interval(-inf, -inf), Interval(inf, inf)  # joining with one drops that bound


class HeadGuess:
    """The guess is what is known on entry, with each bound that the loop can affect joined with its slack."""

    def __init__(self, loop: Loop, exposed: Container[object]) -> None:
        self._failures = 0
        self._modified: dict[str, None] = {}
        self._slack: dict[str | Form, Interval] = {}
        self._counters: dict[str, set[bool]] = {}  # whether each of a variable's steps goes up
        self._irregular: set[str] = set()  # variables with an update that is not such a step
        for statement in walk(loop.body):
            if isinstance(statement, Assign | Store | Input | Allocate):
                name = statement.target
                self._modified[name] = None
                if isinstance(statement, Assign) and (step := _step(statement)):
                    self._counters.setdefault(name, set()).add(step > 0)
                    self._loosen(name, _NO_HIGH if step > 0 else _NO_LOW)
                else:
                    self._irregular.add(name)
                    self._loosen(name, _expected(statement))
                if name not in exposed:
                    self._loosen(name, ANYTHING)

    def _loosen(self, key: str | Form, slack: Interval) -> None:
        self._slack[key] = slack.join(self._slack.get(key, slack))

    def given(self, entry: Knowledge) -> Knowledge:
        head = entry.copy()
        head.forget(self._modified)
        if self._failures >= _MAX_FAILURES:
            return head
        for name in self._modified:
            if name in entry.ranges:
                low, high = head.ranges[name] = entry.ranges[name].join(self._slack[name]).meet(entry.types[name])
                if low == high and name in entry.constants:
                    head.constants[name] = entry.constants[name]
        for form, limits in entry.relations.items():
            if form not in head.relations:
                if form not in self._slack:
                    self._slack[form] = self._drift(form)
                if (guess := limits.join(self._slack[form])) != ANYTHING:
                    head.relations[form] = guess
        return head

    def _drift(self, form: Form) -> Interval:
        directions: set[bool] = set()
        for name in form.symbols & self._modified.keys():
            slope = form.slope(name)
            if slope is None or name in self._irregular:
                return ANYTHING
            directions |= {up == (slope > 0) for up in self._counters[name]}
        return ANYTHING if len(directions) != 1 else _NO_HIGH if True in directions else _NO_LOW

    def confirm(self, head: Knowledge, end: Knowledge) -> bool:
        """Whether the body, which leads from `head` to `end`, keeps the guess. If not, the next is weaker."""
        checks: list[tuple[str | Form, Interval, Interval]] = [
            (name, head.ranges[name], end.range_of(name)) for name in self._modified if name in head.ranges
        ]
        checks += [
            (form, limits, end.bound(form, {}))
            for form, limits in head.relations.items()
            if not form.symbols.isdisjoint(self._modified)
        ]
        broken = [(key, guess, found) for key, guess, found in checks if not guess.includes(found)]
        for key, guess, found in broken:
            if found.low < guess.low:
                low = next(threshold for threshold in _LOWS if threshold <= found.low)
                self._loosen(key, Interval(low, low))
            if found.high > guess.high:
                high = next(threshold for threshold in _HIGHS if threshold >= found.high)
                self._loosen(key, Interval(high, high))
        self._failures += bool(broken)
        return not broken


def _step(statement: Assign) -> int | None:
    """c if the statement looks like `x += c`, perhaps with a wrap."""
    for monomial in numerator(statement.value)[0]:
        if isinstance(monomial, Mod) and isinstance(monomial.divisor, Const):
            step, modulus = increment(statement.target, monomial.dividend), monomial.divisor.value
            if step is not None:
                return (step + numerator(statement.value)[1] + modulus // 2) % modulus - modulus // 2
    return increment(statement.target, statement.value)


def _expected(statement: Assign | Store | Input | Allocate) -> Interval:
    """Values that the statement will probably give its target."""
    if isinstance(statement, Input):
        return Interval(statement.low, statement.high)
    if not isinstance(statement, Assign):
        return ANYTHING
    if isinstance(statement.value, Const):
        return exactly(statement.value.value)
    return exactly(_INT_MAX)
