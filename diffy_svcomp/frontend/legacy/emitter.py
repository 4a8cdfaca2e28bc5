"""Collecting the statements of the IR, and naming its variables and sites.

Until `jumps` has run, control flow is flat: an `Exit` is a goto, and an empty `Block` is its label.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Generic, NamedTuple, TypeVar

from diffy_svcomp.ir.build import implies, lt, not_
from diffy_svcomp.ir.program import (
    RESERVED,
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
)
from diffy_svcomp.ir.terms import FALSE, TRUE, ZERO, Term, var

_T = TypeVar("_T")
_T_co = TypeVar("_T_co", covariant=True)


class Registry:
    """Names and sites by key, so that they are the same in every pass."""

    def __init__(self) -> None:
        self.variables: dict[str, Variable] = {}
        self._names: dict[Hashable, str] = {}
        self._uses: Counter[str] = Counter()
        self._sites: dict[Hashable, int] = {}

    def name(self, key: Hashable, variable: Variable) -> str:
        name = self._names.get(key)
        if name is None:
            name = stem = "_" + variable.shown if variable.shown[0] in RESERVED else variable.shown
            while name in self.variables:
                self._uses[stem] += 1
                name = f"{stem}.{self._uses[stem] + 1}"
            self._names[key] = name
        self.variables[name] = variable
        return name

    def site(self, key: Hashable) -> int:
        return self._sites.setdefault(key, len(self._sites) + 1)


class Fragment(NamedTuple, Generic[_T_co]):
    body: list[Statement]
    completes: bool  # control may reach its end
    result: _T_co


def is_check(statement: Statement) -> bool:
    """Whether it only watches for undefined or unmodelled behaviour, and so can be moved and repeated."""
    if isinstance(statement, If):
        return all(map(is_check, statement.then + statement.otherwise))
    return isinstance(statement, Require | Unsupported) or (isinstance(statement, Error) and not statement.function)


def stops(statement: Statement) -> bool:
    """Whether this simple statement never lets control pass."""
    if isinstance(statement, Assume):
        return statement.condition is FALSE
    return isinstance(statement, Exit | Error | Unsupported)


class Emitter:
    """What is emitted where control cannot reach is dropped."""

    def __init__(self, registry: Registry) -> None:
        self.registry = registry
        self.body: list[Statement] = []
        self.prologue: list[Statement] = []  # runs before the entry function
        self.reachable = True
        self.repeats = False  # what is emitted now may run more than once
        self.position = Position(1, 1)
        self.anchor: Hashable = None  # the C statement being lowered, in its inlined call
        self._ordinals: Counter[Hashable] = Counter()
        self._labels = 0
        self._jumped_to: set[int] = set()

    def _key(self, role: str) -> Hashable:
        self._ordinals[self.anchor, role] += 1
        return self.anchor, role, self._ordinals[self.anchor, role]

    def site(self) -> int:
        return self.registry.site(self._key("site"))

    def temporary(self, shown: str, low: int | None = None, high: int | None = None) -> str:
        return self.registry.name(self._key(f"temporary {shown}"), Variable(0, low, high, shown))

    def emit(self, statement: Statement) -> None:
        if self.reachable:
            self.body.append(statement)
            self.reachable = not stops(statement)

    def write(self, name: str, index: tuple[Term, ...], value: Term) -> None:
        self.emit(Store(name, index, value, self.position) if index else Assign(name, value, self.position))

    def keep(self, value: Term, shown: str = "tmp", low: int | None = None, high: int | None = None) -> Term:
        """The value as it is now, safe from later statements."""
        if not value.symbols:
            return value
        name = self.temporary(shown, low, high)
        self.write(name, (), value)
        return var(name)

    def read_input(self, name: str, low: int, high: int, call: InputCall | None = None) -> None:
        self.emit(Input(name, self.site(), low, high, call, self.position))

    def require(self, condition: Term, kind: Undefined) -> None:
        if condition is not TRUE:
            self.emit(Require(condition, kind, self.position))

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
        return more._replace(body=fragment.body + more.body)

    def branch(self, condition: Term, then: Fragment[object], otherwise: Fragment[object]) -> None:
        """Both fragments come from `under`. One that cannot be entered is empty unless it has labels."""
        if condition is TRUE and not otherwise.body:
            self.body += then.body
        elif condition is FALSE and not then.body:
            self.body += otherwise.body
        elif all(isinstance(statement, Require) for statement in then.body + otherwise.body):
            self._require_under(condition, then.body)
            self._require_under(not_(condition), otherwise.body)
        else:
            self.body.append(If(condition, tuple(then.body), tuple(otherwise.body), self.position))
        self.reachable = then.completes or otherwise.completes

    def _require_under(self, guard: Term, requirements: Iterable[Statement]) -> None:
        for requirement in requirements:
            assert isinstance(requirement, Require)
            self.require(implies(guard, requirement.condition), requirement.kind)

    def only_if(self, condition: Term, fragment: Fragment[object]) -> None:
        self.branch(condition, fragment, self.under(not_(condition), lambda: None))

    def either(self, condition: Term, then: Callable[[], object], otherwise: Callable[[], object]) -> None:
        self.branch(condition, self.under(condition, then), self.under(not_(condition), otherwise))

    def dispatch(self, choices: Sequence[tuple[Term, _T]], act: Callable[[_T], object]) -> None:
        """Act on the choice whose guard holds. The last one stands for every other case."""
        if len(choices) > 1:
            (guard, first), *rest = choices
            self.either(guard, lambda: act(first), lambda: self.dispatch(rest, act))
        elif choices:
            act(choices[0][1])

    def repeat(self, count: Term, step: Callable[[Term], object]) -> None:
        """A loop over [0, count). The steps must not change `count`."""
        name = self.temporary("k")
        self.write(name, (), ZERO)
        body = self.extended(self.under(TRUE, lambda: step(var(name))), lambda: self.write(name, (), var(name) + 1))
        self.emit(Loop(self.site(), lt(var(name), count), tuple(body.body), self.position))

    def search(self, *tests: Callable[[Term], Term]) -> Term:
        """The first of 0, 1, 2, ... at which a test holds. Each is evaluated only if those before it fail."""
        name, found = self.temporary("k"), self.new_label()

        def step() -> None:
            for test in tests:
                self.jump(found, test(var(name)))
            self.write(name, (), var(name) + 1)

        self.write(name, (), ZERO)
        self.emit(Loop(self.site(), TRUE, tuple(self.under(TRUE, step).body), self.position))
        self.land(found)
        return var(name)
