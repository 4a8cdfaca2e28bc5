"""State machines: the invariant of a loop is the list of the combinations that its control variables can take.

The list comes from running the program on sets of states, in which all other variables are unknown.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from diffy_svcomp.engines.liveness import live_at_heads
from diffy_svcomp.ir.build import and_, eq, not_, or_
from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.ir.program import (
    Assign,
    Assume,
    Block,
    Body,
    Error,
    Exit,
    If,
    Input,
    Loop,
    Program,
    Statement,
    Unsupported,
    terms_of,
    walk,
)
from diffy_svcomp.ir.terms import FALSE, Const, Eq, Ite, Term, Var, linear_in, order, var
from diffy_svcomp.ir.traversal import replace, substitute, subterms
from diffy_svcomp.kernel import symbols
from diffy_svcomp.kernel.certificates import Outline
from diffy_svcomp.kernel.check import Rejection, check
from diffy_svcomp.kernel.properties import Annotation, Hints, Property
from diffy_svcomp.smt.session import Session

_MIN_PHASES = 3  # the values of a variable that is more than a flag
_MAX_STATES = 1500


class _State(NamedTuple):
    values: frozenset[tuple[str, Term]] = frozenset()  # constants
    unequal: frozenset[Eq] = frozenset()  # tests of a flag whose value is not known, which failed

    def evaluate(self, term: Term) -> Term:
        term = substitute(term, dict(self.values))
        return replace(term, dict.fromkeys(self.unequal, FALSE)) if self.unequal and term.symbols else term

    def without(self, names: Iterable[str]) -> _State:
        gone = set(names)
        values = frozenset(pair for pair in self.values if pair[0] not in gone)
        return _State(values, frozenset(test for test in self.unequal if gone.isdisjoint(test.symbols)))

    def formula(self) -> Term:
        literals = [*(eq(var(name), value) for name, value in self.values), *map(not_, self.unequal)]
        return and_(*sorted(literals, key=order))


_States = dict[_State, None]


class _Inconclusive(Exception):
    """A state came to an error, or there are too many."""


def prove(program: Program, session: Session, deadline: Deadline) -> Outline | Rejection | None:
    """An outline that the kernel has accepted, or why it did not. None if no choice of variables is enough."""
    for phases, flags in _choices(program) if not program.procedures else ():
        explorer = _Explorer(program, phases, flags, deadline)
        try:
            explorer.body(program.body, {_State(): None})
        except _Inconclusive:
            continue
        lists = {name: or_(*(state.formula() for state in states)) for name, states in explorer.heads.items()}
        outline = Outline({name: Annotation({Property(formula): Hints()}) for name, formula in lists.items()})
        return check(program, outline, session, deadline) or outline
    return None


def _choices(program: Program) -> Iterator[tuple[set[str], set[str]]]:
    """The variables that loops set to constants; then with the flags that are tested most often."""
    repeated = [statement for loop in walk(program.body) if isinstance(loop, Loop) for statement in walk((loop,))]
    assignments = [statement for statement in walk(program.body) if isinstance(statement, Assign)]
    constants: defaultdict[str, set[Term]] = defaultdict(set)
    for assignment in assignments:
        constants[assignment.target].update(each for each in _cases(assignment.value) if isinstance(each, Const))
    changing = {statement.target for statement in repeated if isinstance(statement, Assign)}
    nodes = (node for s in repeated if isinstance(s, If | Loop | Assume | Assign) for node in subterms(*terms_of(s)))
    tests = Counter(test[0] for node in nodes if (test := _test(node)))
    phases = {name for name in tests if name in changing and len(constants[name]) >= _MIN_PHASES}
    if not phases:
        return
    for _ in range(2):  # and those that they are copied from
        phases |= {
            each.name for a in assignments if a.target in phases for each in _cases(a.value) if isinstance(each, Var)
        }
    yield phases, set()
    flags = [name for name, _ in tests.most_common() if name not in phases]
    for count in dict.fromkeys(min(count, len(flags)) for count in (2, 4, 6) if flags):
        yield phases, set(flags[:count])


def _cases(value: Term) -> list[Term]:
    return [*_cases(value.then), *_cases(value.otherwise)] if isinstance(value, Ite) else [value]


def _test(node: Term) -> tuple[str, Term] | None:
    """The variable and the constant of an equation between the two."""
    if isinstance(node, Eq) and len(node.symbols) == 1:
        (name,) = node.symbols
        if (line := linear_in(node.operand, var(name))) and line[0] == 1:
            return name, -line[1]
    return None


class _Explorer:
    def __init__(self, program: Program, phases: set[str], flags: set[str], deadline: Deadline) -> None:
        self.heads: defaultdict[str, _States] = defaultdict(dict)  # by the loop's counter
        self._flags, self._tracked, self._deadline = flags, phases | flags, deadline
        self._live = live_at_heads(program)
        self._exits: defaultdict[int, _States] = defaultdict(dict)
        self._iteration: symbols.Iteration = ()

    def body(self, body: Body, states: _States) -> _States:
        for statement in body:
            if not states:
                break
            self._deadline.check()
            if len(states) > _MAX_STATES:
                raise _Inconclusive
            states = self._statement(statement, states)
        return states

    def _statement(self, statement: Statement, states: _States) -> _States:
        match statement:
            case Assign(target, value) if target in self._tracked:
                return {after: None for state in states for after in self._assigned(state, target, value)}
            case Input(target) if target in self._tracked:
                return {state.without((target,)): None for state in states}
            case Assume(condition):
                return self._where(condition, states)
            case If(condition, then, otherwise):
                taken = self.body(then, self._where(condition, states))
                return taken | self.body(otherwise, self._where(not_(condition), states))
            case Block(label, body):
                outer = self._exits.pop(label, {})
                after = self.body(body, states) | self._exits[label]
                self._exits[label] = outer
                return after
            case Exit(label):
                self._exits[label] |= states
                return {}
            case Loop():
                return self._loop(statement, states)
            case Error() | Unsupported():
                raise _Inconclusive
        return states

    def _loop(self, loop: Loop, states: _States) -> _States:
        outer, count = self._iteration, symbols.counter(loop.site, self._iteration)
        self._iteration = (*outer, count)
        dead = self._tracked.difference(self._live[loop.site])
        seen: _States = {}
        while fresh := {head: None for state in states if (head := state.without(dead)) not in seen}:
            seen |= fresh
            if len(seen) > _MAX_STATES:
                raise _Inconclusive
            states = self.body(loop.body, self._where(loop.condition, fresh))
        self._iteration = outer
        self.heads[count.name] |= seen
        return self._where(not_(loop.condition), seen)

    def _assigned(self, state: _State, target: str, value: Term) -> Iterator[_State]:
        """A value that is computed is left unknown, so that a counter does not make the list endless."""
        if isinstance(value, Ite):
            for condition, case in ((value.condition, value.then), (not_(value.condition), value.otherwise)):
                for chosen in self._where(condition, {state: None}):
                    yield from self._assigned(chosen, target, case)
            return
        known, rest = state.evaluate(value), state.without((target,))
        is_kept = isinstance(known, Const) and target not in value.symbols
        yield (
            state
            if value is var(target)
            else rest._replace(values=rest.values | {(target, known)})
            if is_kept
            else rest
        )

    def _where(self, condition: Term, states: _States) -> _States:
        if self._tracked.isdisjoint(condition.symbols):
            return {} if condition is FALSE else states
        return {after: None for state in states for after in self._given(state, state.evaluate(condition))}

    def _given(self, state: _State, condition: Term) -> Iterator[_State]:
        """Splits on each test of a variable whose value is not known."""
        nodes = subterms(condition, mentioning=self._tracked)
        found = next(((node, test) for node in nodes if isinstance(node, Eq) and (test := _test(node))), None)
        if found is None:
            if condition is not FALSE:
                yield state
            return
        node, (name, value) = found
        rest = state.without((name,))
        yield from self._given(
            rest._replace(values=rest.values | {(name, value)}), substitute(condition, {name: value})
        )
        unequal = state._replace(unequal=state.unequal | {node}) if name in self._flags else state
        yield from self._given(unequal, replace(condition, {node: FALSE}))
