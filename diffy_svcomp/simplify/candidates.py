"""Which bounds are worth trying at a loop's head. These are only guesses, so nothing here is trusted."""

from __future__ import annotations

from collections.abc import Container, Iterable, Iterator, Mapping
from itertools import combinations, islice
from math import inf

from diffy_svcomp.ir.intervals import ANYTHING, NOTHING, Interval, exactly
from diffy_svcomp.ir.program import (
    Assign,
    Loop,
    Require,
    Statement,
    Store,
    modified,
    targets,
    terms_of,
    walk,
)
from diffy_svcomp.ir.terms import Apply, Eq, Ge, Mod, Term, linear_in, var
from diffy_svcomp.ir.traversal import reads_cells, substitute, subterms
from diffy_svcomp.simplify.expressions import is_wrap, unwrapped
from diffy_svcomp.simplify.knowledge import Form, Knowledge, form_of, increment, split
from diffy_svcomp.simplify.steps import paths_through
from diffy_svcomp.simplify.widening import drift_by

_MAX_INDICES, _MAX_TESTS = 6, 6


class Candidates:
    """Sums of the variables that a loop moves like indices, with the slack to add to their bounds on entry."""

    def __init__(self, loop: Loop, carried: Iterable[str]) -> None:
        code = [loop, *walk(loop.body)]
        terms = list(subterms(*(term for statement in code for term in terms_of(statement))))
        cells = [node for node in terms if isinstance(node, Apply)]
        subscripts = [*(cell.args for cell in cells), *(s.index for s in code if isinstance(s, Store))]
        self._changed = set(modified(loop.body))
        self._reads = [cell for cell in cells if len(cell.args) == 1 and not reads_cells(cell.args[0])][:_MAX_TESTS]
        self._subscripts = {name for index in subscripts for part in index for name in part.symbols}
        self._wraps = list(filter(is_wrap, terms))
        self._totals = [(s.target, added) for s in code if isinstance(s, Assign) and (added := _addend(s, code))]
        self.indices = _indices(code, carried)
        self._paths = paths_through(loop.body, {*self.indices})
        self._balances = list(self._sums())
        self.fixed: dict[Form, Interval] = {}  # the slack of those sums that hold a total
        self._limits: dict[Form, Interval] = {}  # where the loop's tests should stop a sum
        for test in islice(dict.fromkeys(self._tests(code)), _MAX_TESTS):
            self._add_limit(test)

    def forms(self, entry: Knowledge) -> Iterator[Form]:
        """A sum of steps that cancel is compared with the value that it starts with."""
        for read in self._reads:
            # A scan does not pass a cell that is known to stop it.
            for cell in entry.cells(read.name) if read.name not in self._changed else ():
                if (test := cell.args[0] - read.args[0]).symbols and self._changed.isdisjoint(cell.symbols):
                    self._limits.pop(form_of(test), None)
                    self._add_limit(test, may_pass=False)
        yield from self._limits
        starts = dict(self._starts(entry))
        yield from self._growth(entry, starts)
        for form in self._balances:
            yield form_of(form.term - substitute(form.term, starts)) if form.symbols <= starts.keys() else form

    def _growth(self, entry: Knowledge, starts: Mapping[str, Term]) -> Iterator[Form]:
        """A total grows by at most so much for each step of a counter."""
        steady = (name for name in starts if name in self.indices and self._changes(form_of(var(name))) in ({1}, {-1}))
        if (counter := next(steady, None)) is None:
            return
        rounds = (var(counter) - starts[counter]) * (self._paths[0][counter] or 0)
        unchanged = entry.copy()
        unchanged.forget(self._changed)
        for name, added in self._totals[:_MAX_TESTS]:
            low, high = unchanged.interval(added, {})
            if name in entry.ranges and isinstance(low, int) and isinstance(high, int):
                for test in (high * rounds - var(name), var(name) - low * rounds):
                    form, scale, _ = split(test)
                    self.fixed[form] = drift_by([scale > 0])
                    yield form

    def is_redundant(self, name: str, value: Term, named: Container[str]) -> bool:
        """Whether to give up a counter for an equal term: one more walking pointer, or the count of what is left."""
        others = value.symbols & self._changed
        if len(others) != 1 or not others <= self._subscripts or name not in self.indices:
            return False
        (other,) = others
        return name not in self._subscripts or (name not in named and increment(other, value + 1) is not None)

    def slack(self, form: Form) -> Interval:
        """A sum that moves is unbounded that way, unless a test stops it. An irregular one may keep both bounds."""
        changes = self._changes(form)
        if changes is None:
            drift = NOTHING if form.is_linear and form.symbols & self._changed <= {*self.indices} else ANYTHING
        else:
            drift = drift_by(change > 0 for change in changes if change)
        low, high = self._limits.get(form, NOTHING)
        return Interval(drift.low if low == inf else low, drift.high if high == -inf else high)

    def _changes(self, form: Form) -> set[int] | None:
        if not form.symbols & self._changed <= {*self.indices}:
            return None
        changes = set()
        for path in self._paths:
            parts = [(form.slope(name), path[name]) for name in form.symbols if name in path]
            known = [slope * step for slope, step in parts if slope is not None and step is not None]
            if len(known) < len(parts):
                return None
            changes.add(sum(known))
        return changes

    def _tests(self, code: Iterable[Statement]) -> Iterator[Term]:
        """Sums whose sign the loop looks at, over its indices and what it leaves alone."""
        others = self._changed.difference(self.indices)
        for statement in code:
            terms = () if isinstance(statement, Require) else terms_of(statement)
            for node in subterms(*terms, mentioning=self._changed):
                if isinstance(node, Ge | Eq):
                    operand = unwrapped(node.operand)
                    found: tuple[Term, ...] = (operand - int(isinstance(node, Eq)), -1 - operand)
                elif isinstance(node, Mod) and node.divisor.symbols and isinstance(statement, Assign):
                    found = (node.divisor - 1 - var(statement.target),)
                else:
                    continue
                for test in found:
                    if others.isdisjoint(test.symbols) and not self._changed.isdisjoint(test.symbols):
                        changes = self._changes(form := form_of(test))
                        falls = changes is None or any(change * split(test)[1] < 0 for change in changes)
                        if falls and not reads_cells(test) and all(map(form.slope, form.symbols & self._changed)):
                            yield test

    def _add_limit(self, test: Term, *, may_pass: bool = True) -> None:
        """The loop goes on while the sum is not negative, so it should end at 0, or if it `may_pass` one step below."""
        form, scale, constant = split(test)
        changes = self._changes(form)
        step = 0 if changes is None else min((change * scale for change in changes), default=0)
        if step < 0 or changes is None:
            least = step if may_pass else 0
            low, high = Interval(least, inf).plus(exactly(-constant)).unscaled(scale)
            limit = Interval(low, -inf) if scale > 0 else Interval(inf, high)
            self._limits[form] = limit.join(self._limits.get(form, NOTHING))

    def _sums(self) -> Iterator[Form]:
        for first, second in combinations(self.indices, 2):
            steps = next(((x, y) for path in self._paths if (x := path.get(first)) and (y := path.get(second))), None)
            if steps and self._changes(form := form_of(steps[1] * var(first) - steps[0] * var(second))):
                yield form
            elif any({first, second} <= wrap.symbols for wrap in self._wraps):  # a start and a length
                yield form_of(var(first) + var(second))
        stepping = [name for name in self.indices if any(path.get(name) for path in self._paths)]
        for one, two, three in combinations(map(var, stepping), 3):
            signed = (form_of(one + x * two + y * three) for x in (1, -1) for y in (1, -1))
            yield from (form for form in signed if self._changes(form) == {0})

    def _starts(self, entry: Knowledge) -> Iterator[tuple[str, Term]]:
        """The indices' values on entry, over variables that the loop leaves alone."""
        for form, (low, high) in entry.relations.items():
            if low == high and form.is_linear and len(moving := form.symbols & self._changed) == 1:
                (name,) = moving
                if (line := linear_in(form.term - int(low), var(name))) and abs(line[0]) == 1:
                    yield name, -line[0] * line[1]
        yield from ((name, entry.constants[name]) for name in self.indices if name in entry.constants)


def _indices(code: list[Statement], carried: Iterable[str]) -> list[str]:
    """Those that are neither data nor flags."""
    data = {name for s in code if not isinstance(s, Assign) or reads_cells(s.value) for name in targets(s)}
    numbers = {s.target for s in code if isinstance(s, Assign) and s.value.symbols} - data
    return [name for name in carried if name in numbers][:_MAX_INDICES]


def _addend(statement: Assign, code: list[Statement]) -> Term | None:
    """What the statement adds to a total that nothing else in the loop changes."""
    if statement.target not in statement.value.symbols:
        return None
    added = unwrapped(statement.value) - var(statement.target)
    if not added.symbols or statement.target in added.symbols:
        return None
    return added if sum(statement.target in targets(other) for other in code) == 1 else None
