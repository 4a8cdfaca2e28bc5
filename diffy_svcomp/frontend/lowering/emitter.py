"""Collecting the statements of the IR, and naming its variables and sites.

Until `jumps` has run, control flow is flat: an `Exit` is a goto, and an empty `Block` is its label.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Generic, NamedTuple, TypeVar

from diffy_svcomp.frontend.pointsto.layouts import Object
from diffy_svcomp.ir.build import implies, lt, not_
from diffy_svcomp.ir.program import (
    RESERVED,
    Access,
    Assign,
    Assume,
    Block,
    Error,
    Exit,
    If,
    Input,
    InputCall,
    Loop,
    Position,
    Require,
    Statement,
    Store,
    Undefined,
    Unsupported,
    Variable,
    Violation,
    transform,
)
from diffy_svcomp.ir.records import Frozen
from diffy_svcomp.ir.terms import FALSE, TRUE, ZERO, Const, Term, apply, const, var

INPUT = "input value"  # shown for a temporary that takes an input; no name in C has a space
_T = TypeVar("_T")
_T_co = TypeVar("_T_co", covariant=True)
_VIOLATIONS = {
    Undefined.OVERFLOW: Violation.OVERFLOW,
    Undefined.BOUNDS: Violation.DEREF,
    Undefined.POINTER: Violation.DEREF,
    Undefined.READ_ONLY: Violation.DEREF,
    Undefined.FREE: Violation.FREE,
}


class Names:
    """One name for each key. No two keys get the same, whatever the program's own names are."""

    def __init__(self) -> None:
        self.variables: dict[str, Variable] = {}
        self.procedures: dict[str, Hashable] = {}  # of each variable that is local to one
        self.contents: dict[Object, dict[str, None]] = {}  # of each object, those that any pass has used
        self.commuting: set[str] = set()  # bookkeeping whose updates may come in any order
        self.sites: dict[Hashable, int] = {}
        self._names: dict[Hashable, str] = {}
        self._uses: Counter[str] = Counter()

    def get(self, key: Hashable) -> str | None:
        return self._names.get(key)

    def add(self, key: Hashable, variable: Variable, procedure: Hashable | None) -> str:
        name = stem = "_" + variable.shown if variable.shown[0] in RESERVED else variable.shown
        while name in self.variables:
            self._uses[stem] += 1
            name = f"{stem}.{self._uses[stem] + 1}"
        self._names[key], self.variables[name] = name, variable
        if procedure is not None:
            self.procedures[name] = procedure
        return name


class Where(NamedTuple):
    position: Position
    callers: tuple[Position, ...] = ()
    procedure: Hashable | None = None


class Fragment(Generic[_T_co], Frozen):
    body: list[Statement]
    completes: bool  # control may reach its end
    result: _T_co


def read(name: str, index: tuple[Term, ...]) -> Term:
    return apply(name, index) if index else var(name)


def is_check(statement: Statement) -> bool:
    """Whether it only watches for undefined or unmodelled behaviour, and so can be moved and repeated."""
    if isinstance(statement, If):
        return all(map(is_check, statement.then + statement.otherwise))
    if isinstance(statement, Error):
        return statement.violation is not Violation.CALL
    return isinstance(statement, Require | Unsupported)


def stops(statement: Statement) -> bool:
    """Whether this simple statement never lets control pass."""
    if isinstance(statement, Assume):
        return statement.condition is FALSE
    return isinstance(statement, Exit | Error | Unsupported)


class Emitter:
    """What is emitted where control cannot reach is dropped."""

    def __init__(self, names: Names, violations: frozenset[Violation]) -> None:
        self.names, self.violations = names, violations
        self.body: list[Statement] = []
        self.reachable = True
        self._where = Where(Position(1, 1))
        self._sites_at: Counter[Where] = Counter()
        self._labels = 0
        self._jumped_to: set[int] = set()

    @property
    def where(self) -> Where:
        return self._where

    @property
    def position(self) -> Position:
        return self._where.position

    @contextmanager
    def at(self, where: Where) -> Iterator[None]:
        outer, self._where = self._where, where
        try:
            yield
        finally:
            self._where = outer

    def site(self) -> int:
        """Numbered by its place in the source, so that another lowering with these names gives the same."""
        self._sites_at[self._where] += 1
        return self.names.sites.setdefault((self._where, self._sites_at[self._where]), len(self.names.sites) + 1)

    def temporary(self, shown: str, low: int | None = None, high: int | None = None, rank: int = 0) -> str:
        return self.names.add(object(), Variable(rank, low, high, shown), self._where.procedure)

    def emit(self, statement: Statement) -> None:
        if self.reachable:
            self.body.append(statement)
            self.reachable = not stops(statement)

    def write(self, name: str, index: tuple[Term, ...], value: Term) -> None:
        self.emit(Store(name, index, value, self.position) if index else Assign(name, value, self.position))

    def write_together(self, writes: Sequence[tuple[str, tuple[Term, ...], Term]]) -> None:
        """No write sees the effect of another."""
        changed: set[str] = set()
        kept: dict[Term, Term] = {}
        safe = []
        for name, index, value in writes:
            if value is not read(name, index) or name in changed:
                for term in (*index, value):
                    if not changed.isdisjoint(term.symbols) and term not in kept:
                        kept[term] = self.keep(term)
                safe.append((name, tuple([kept.get(term, term) for term in index]), kept.get(value, value)))
                changed.add(name)
        for write in safe:
            self.write(*write)

    def keep(self, value: Term, shown: str = "tmp", low: int | None = None, high: int | None = None) -> Term:
        """The value as it is now, safe from later statements."""
        if not value.symbols:
            return value
        name = self.temporary(shown, low, high)
        self.write(name, (), value)
        return var(name)

    def read_input(self, name: str, low: int, high: int, call: InputCall | None = None) -> None:
        self.emit(Input(name, self.site(), low, high, call, self.position))

    def arbitrary(self, shown: str, low: int, high: int, call: InputCall | None = None) -> Term:
        name = self.temporary(shown, low, high)
        self.read_input(name, low, high, call)
        return var(name)

    def redirect_input(self, value: Term, variable: str) -> bool:
        """If the value is the input that was just read, read it into this variable instead."""
        last = self.body[-1] if self.body and self.reachable else None
        if (
            not isinstance(last, Input)
            or value is not var(last.target)
            or self.names.variables[last.target].shown != INPUT
        ):
            return False
        self.body[-1] = replace(last, target=variable)
        return True

    def require(self, condition: Term, kind: Undefined, access: Access | None = None) -> None:
        """A rule of C. Breaking it is an error if the property says so."""
        if condition is TRUE:
            return
        violation = _VIOLATIONS.get(kind, Violation.UNDEFINED)
        if violation in self.violations:
            self.violate(violation, not_(condition), kind.value, access)
        else:
            self.emit(Require(condition, kind, self.position, self._where.callers, access))

    def violate(self, violation: Violation, condition: Term, detail: str = "", access: Access | None = None) -> None:
        self.when(condition, Error(self.position, self._where.callers, "", violation, detail, access))

    def excused(self, produce: Callable[[], _T], construct: str) -> _T:
        """For code that is not the program's own doing: whatever would be its fault is not modelled instead."""

        def excuse(statement: Statement) -> tuple[Statement, ...]:
            unsupported = Unsupported(construct, statement.position)
            if isinstance(statement, Require):
                return (If(not_(statement.condition), (unsupported,), (), statement.position),)
            return (unsupported if isinstance(statement, Error) else statement,)

        fragment = self.under(TRUE, produce)
        self.splice(transform(fragment.body, excuse), completes=fragment.completes)
        return fragment.result

    def assume(self, condition: Term) -> None:
        if condition is not TRUE:
            self.emit(Assume(condition, self.position))

    def when(self, condition: Term, statement: Statement) -> None:
        if condition is not FALSE:
            self.emit(statement if condition is TRUE else If(condition, (statement,), (), self.position))

    def unsupported(self, construct: str, condition: Term = TRUE) -> None:
        self.when(condition, Unsupported(construct, self.position))

    def new_label(self) -> int:
        self._labels += 1
        return self._labels

    def jump(self, label: int, condition: Term = TRUE) -> None:
        if self.reachable and condition is not FALSE:
            self._jumped_to.add(label)
            self.when(condition, Exit(label, self.position))

    def land(self, label: int, *, expected: bool = False) -> None:
        """Put the label here. `expected` says that a jump to it may yet be emitted."""
        if expected or label in self._jumped_to:
            self.reachable = True
            self.emit(Block(label, (), self.position))

    def capture(self, produce: Callable[[], _T], *, reachable: bool) -> Fragment[_T]:
        """What `produce` emits, kept apart."""
        outer, was_reachable = self.body, self.reachable
        self.body, self.reachable = [], reachable
        try:
            result = produce()
            return Fragment(self.body, self.reachable, result)
        finally:
            self.body, self.reachable = outer, was_reachable

    def under(self, condition: Term, produce: Callable[[], _T]) -> Fragment[_T]:
        """Capture what is to run only if the condition holds."""
        return self.capture(produce, reachable=self.reachable and condition is not FALSE)

    def extended(self, fragment: Fragment[object], produce: Callable[[], _T]) -> Fragment[_T]:
        more = self.capture(produce, reachable=fragment.completes)
        return Fragment(fragment.body + more.body, more.completes, more.result)

    def splice(self, body: Sequence[Statement], *, completes: bool) -> None:
        """Statements that were captured, and may hold labels that make them reachable."""
        self.body += body
        self.reachable = completes

    def branch(self, condition: Term, then: Fragment[object], otherwise: Fragment[object]) -> None:
        """Both fragments come from `under`. One that cannot be entered is empty unless it has labels."""
        body: list[Statement] = []
        if condition is TRUE and not otherwise.body:
            body = then.body
        elif condition is FALSE and not then.body:
            body = otherwise.body
        elif all(isinstance(statement, Require) for statement in then.body + otherwise.body):
            for guard, arm in ((condition, then), (not_(condition), otherwise)):
                for statement in arm.body:
                    assert isinstance(statement, Require)
                    body.append(replace(statement, condition=implies(guard, statement.condition)))
        else:
            body = [If(condition, tuple(then.body), tuple(otherwise.body), self.position)]
        self.splice(body, completes=then.completes or otherwise.completes)

    def only_if(self, condition: Term, produce: Callable[[], object]) -> None:
        if condition is not FALSE:
            self.either(condition, produce, lambda: None)

    def either(self, condition: Term, then: Callable[[], object], otherwise: Callable[[], object]) -> None:
        self.branch(condition, self.under(condition, then), self.under(not_(condition), otherwise))

    def dispatch(self, choices: Sequence[tuple[Term, _T]], act: Callable[[_T], object]) -> None:
        """Act on the choice whose guard holds. The last one stands for every other case."""
        if len(choices) > 1:
            (guard, first), *rest = choices
            self.either(guard, lambda: act(first), lambda: self.dispatch(rest, act))
        elif choices:
            act(choices[0][1])

    def loop(self, condition: Term, step: Callable[[], object]) -> None:
        self.emit(Loop(self.site(), condition, tuple(self.under(TRUE, step).body), self.position))

    def repeat(self, count: Term, step: Callable[[Term], object], *, unrolled: int = 1, first: Term = ZERO) -> None:
        """For each number in [first, count), with no loop if those are few. The steps must not change `count`."""
        if first is ZERO and isinstance(count, Const) and count.value <= unrolled:
            for number in range(count.value):
                step(const(number))
            return
        name = self.temporary("k")

        def iterate() -> None:
            step(var(name))
            self.write(name, (), var(name) + 1)

        self.write(name, (), first)
        self.loop(lt(var(name), count), iterate)
