"""One loop's recurrences, solved one unknown at a time in the order of their dependencies."""

from __future__ import annotations

from collections.abc import Callable, Collection
from contextlib import suppress
from functools import partial

from diffy_svcomp.engines.algebra.context import Context, TooHard, atoms, first_choice
from diffy_svcomp.engines.algebra.recurrences import Recurrence, Span
from diffy_svcomp.engines.algebra.sums import at
from diffy_svcomp.engines.summaries.trips import trip_limit
from diffy_svcomp.engines.summaries.unknowns import Iteration, Unknown
from diffy_svcomp.ir.build import and_, choose, conjuncts, eq, ge, gt, ite, le, not_, within
from diffy_svcomp.ir.terms import FALSE, ONE, TRUE, ZERO, And, Apply, Fold, Ite, Not, Term, TermTooLarge, var
from diffy_svcomp.ir.traversal import cell, rebuild, replace, substitute, subterms

_MAX_FOLLOWED_CELLS = 4
_MAX_PARTNERS = 3
_START = var("^start")
_RECURRENCE = Recurrence(var("^value"), var("~iteration"))


Acceptance = Callable[[Unknown, Term], bool]


class Equations:
    """After `solve`, `values` has each unknown's symbol as a term in the count, and `opaque` the unsolved."""

    def __init__(self, unknowns: Collection[Unknown], iteration: Iteration, accept: Acceptance) -> None:
        self.values: dict[str, Term] = {}
        self.opaque: dict[str, Unknown] = {}
        self._pending = {unknown.symbol.name: unknown for unknown in unknowns}
        self._iteration, self._accept = iteration, accept
        self._count = iteration.counter
        self._followed = 0
        self._update_contexts()

    def solve(self, *, withheld: Collection[str] = (), follow_cells: bool = True) -> bool:
        """False if an unknown without a trace stayed unsolved. The `withheld` are not even tried."""
        while self._pending:
            for array in [name for name, unknown in self._pending.items() if unknown.symbol.args]:
                with suppress(TooHard):
                    self._resolve_reads(array)
            steering = frozenset().union(*(literal.symbols for literal in self._iteration.guard))
            order = sorted(
                self._pending, key=lambda name: (name not in steering, bool(self._pending[name].symbol.args))
            )
            tried = [name for name in order if name not in withheld]
            name = next((name for name in tried if self._is_ready(name)), None)
            if name is None and self._keep_starts():
                continue
            if name is None and follow_cells and any(self._follow_cell(name) for name in tried):
                continue
            if name is None or not self._solve(name):
                name = name or max(order, key=lambda name: (name in withheld, self._pending[name].trace is not None))
                if not withheld and self._pair_off(self._pending[name]):
                    continue
                if not self._give_up(name):
                    return False
        return True

    def current(self, term: Term) -> Term:
        return substitute(term, self.values)

    def closed_form(self, step: Term, symbol: Term, start: Term) -> Term:
        """The value after `count` iterations of a step that reads only `symbol`. May raise TooHard."""
        self.head.effort.start_job()
        step = at(self._own(step, symbol), self._count, _RECURRENCE.index)
        if symbol.args and first_choice(start) is not None:
            # What earlier loops left in an array can be large, and would be simplified anew in every case.
            return at(_RECURRENCE.solve(step, Span(ZERO, self._count, _START), self.head), _START, start)
        return _RECURRENCE.solve(step, Span(ZERO, self._count, self.head.simplify(start)), self.head)

    def _own(self, step: Term, symbol: Term) -> Term:
        """Simplifying may reveal that a read is of the cell itself, or hide it, so look before and after."""
        own = {symbol: _RECURRENCE.value}
        return replace(self.running.simplify(replace(step, own)), own)

    def _update_contexts(self) -> None:
        count, entry, guard, local = self._iteration
        entry.effort.start_job()
        literals = [literal for literal in map(self.current, guard) if not local(literal)]
        settled = [literal for literal in literals if literal.symbols.isdisjoint(self._pending)]
        self.limit = trip_limit(settled, count, entry)[0]
        self.head = entry.given(ge(count, 0), le(count, self.limit or count)) or entry
        self.running = self.head.given(*literals) or self.head

    def _is_ready(self, name: str) -> bool:
        symbol, _, step, _ = self._pending[name]
        if step.symbols.isdisjoint(self._pending.keys() - {name}) and not symbol.args:
            return True
        self.head.effort.start_job()
        with suppress(TooHard):
            return self._own(step, symbol).symbols.isdisjoint(self._pending)
        return False

    def _solve(self, name: str) -> bool:
        unknown = self._pending[name]
        with suppress(TooHard, TermTooLarge):
            value = self.closed_form(unknown.step, unknown.symbol, unknown.start)
            if not self._iteration.local(value) and self._accept(unknown, value):
                self._settle(name, value)
                return True
        return False

    def _keep_starts(self) -> bool:
        """Settle the differences that depend on each other, but stay as they are as long as they all do."""
        steady = {name: unknown.start for name, unknown in self._pending.items() if unknown.trace is None}
        self.head.effort.start_job()
        with suppress(TooHard):
            while moving := [
                name
                for name, start in steady.items()
                if not self.running.holds(eq(substitute(self._pending[name].step, steady), start))
            ]:
                steady = {name: start for name, start in steady.items() if name not in moving}
            for name, start in steady.items():
                self._settle(name, start)
            return bool(steady)
        return False

    def _pair_off(self, array: Unknown) -> bool:
        """Before an array is given up, describe another by it, or it by another: then their sums can cancel."""
        from diffy_svcomp.engines.summaries.twins import as_twin

        others = [other for other in self._pending.values() if other.symbol.args and other is not array]
        for other in others[:_MAX_PARTNERS] if array.symbol.args else ():
            for described, by in ((other, array), (array, other)):
                self.head.effort.start_job()
                with suppress(TooHard):
                    if twin := as_twin(described, by, self.is_steady, self.running):
                        self._settle(described.symbol.name, twin)
                        return True
        return False

    def is_steady(self, term: Term) -> bool:
        """It is the same in every iteration."""
        changing = {self._count.name, *self._pending, *self.values}
        return term.symbols.isdisjoint(changing) and not self._iteration.local(term)

    def _give_up(self, name: str) -> bool:
        """Name the unknown by its trace; of an array, only the cells that may have been written."""
        from diffy_svcomp.engines.summaries.twins import as_symmetric

        unknown = self.opaque[name] = self._pending[name]
        value = unknown.trace
        if value is None:
            return False
        if unknown.symbol.args:
            with suppress(TooHard):
                touched = _weakened(self._writes(unknown), self._is_data)
                flag = self.closed_form(ite(touched, ONE, _RECURRENCE.value), _RECURRENCE.value, ZERO)
                if not any(isinstance(node, Fold) and self._count.name in node.symbols for node in subterms(flag)):
                    written = self.head.simplify(eq(flag, 1))
                    # Where the first iteration writes all that any does, it need not be told from the rest.
                    ever = and_(*(part for part in conjuncts(written) if part is not gt(self._count, 0)))
                    value = ite(written if self._count.name in ever.symbols else ever, value, unknown.start)
            with suppress(TooHard):
                if halved := as_symmetric(unknown, self.is_steady, self.running):
                    value = substitute(halved, {name: value})
        self._settle(name, value)
        return True

    def _settle(self, name: str, value: Term) -> None:
        del self._pending[name]
        self.values = {other: substitute(old, {name: value}) for other, old in self.values.items()} | {name: value}
        self._change_steps(lambda step: substitute(step, {name: value}))
        if any(name in literal.symbols for literal in self._iteration.guard):
            with suppress(TooHard):
                self._update_contexts()

    def _change_steps(self, change: Callable[[Term], Term]) -> None:
        self._pending = {name: unknown._replace(step=change(unknown.step)) for name, unknown in self._pending.items()}

    def _is_data(self, atom: Term) -> bool:
        return any(isinstance(n, Apply | Fold) for n in subterms(atom, mentioning={self._count.name}))

    def _writes(self, array: Unknown) -> Term:
        """A condition on the cell and the count that holds whenever the iteration changes the cell."""
        done: dict[Term, Term] = {array.symbol: FALSE}

        def changes(step: Term) -> Term:
            if step not in done:
                through = isinstance(step, Ite) and array.symbol.name in step.symbols
                done[step] = choose(step.args[0], changes(step.args[1]), changes(step.args[2])) if through else TRUE
            return done[step]

        return _weakened(
            changes(array.step), lambda a: not a.symbols.isdisjoint(self._pending) or self._iteration.local(a)
        )

    def _resolve_reads(self, name: str) -> None:
        """A cell that no earlier iteration wrote still has its first value."""
        array = self._pending[name]
        nodes = subterms(*(unknown.step for unknown in self._pending.values()), mentioning={name})
        if not any(isinstance(node, Apply) and node.name == name and node is not array.symbol for node in nodes):
            return
        before = _RECURRENCE.index
        written = and_(within(0, before, self._count), at(self._writes(array), self._count, before))
        self.head.effort.start_job()

        def resolve(node: Term, context: Context | None) -> Term:
            if context is None or name not in node.symbols or node is array.symbol:
                return node
            context.effort.spend()
            if isinstance(node, Ite):
                condition = resolve(node.condition, context)
                branches = zip((node.then, node.otherwise), (condition, not_(condition)), strict=True)
                return ite(
                    condition,
                    *(resolve(part, context.given(case)) if name in part.symbols else part for part, case in branches),
                )
            node = rebuild(node, [resolve(arg, context) for arg in node.args])
            if isinstance(node, Apply) and node.name == name and context.simplify(cell(written, node.args)) is FALSE:
                return cell(array.start, node.args)
            return node

        self._change_steps(lambda step: resolve(step, self.running))

    def _follow_cell(self, name: str) -> bool:
        """Make a scalar unknown of a cell that the array's own step reads, such as a[i - 1]."""
        array = self._pending[name]
        for read in subterms(array.step, mentioning={name}) if self._followed < _MAX_FOLLOWED_CELLS else ():
            if isinstance(read, Apply) and read.name == name and all(map(self._is_moving_index, read.args)):
                self._followed += 1
                symbol = var(f"^{self._count.name}cell{self._followed}")
                first, following = ([at(k, self._count, when) for k in read.args] for when in (ZERO, self._count + 1))
                self._pending[symbol.name] = Unknown(symbol, cell(array.start, first), cell(array.step, following))
                self._change_steps(partial(replace, replacements={read: symbol}))
                return True
        return False

    def _is_moving_index(self, index: Term) -> bool:
        unsettled = any(name[0] == "#" or name in self._pending for name in index.symbols)
        return not (unsettled or self._is_data(index) or self._iteration.local(index))


def _weakened(formula: Term, is_dropped: Callable[[Term], bool], *, positive: bool = True) -> Term:
    """A consequence of the formula that has none of the dropped comparisons."""
    if not any(map(is_dropped, atoms(formula))):
        return formula
    if isinstance(formula, And):
        return and_(*(_weakened(part, is_dropped, positive=positive) for part in formula.args))
    if isinstance(formula, Not):
        return not_(_weakened(formula.operand, is_dropped, positive=not positive))
    return TRUE if positive else FALSE
