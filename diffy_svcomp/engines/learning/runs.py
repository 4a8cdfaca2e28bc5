"""One run of the ideal program that proofs speak of, recording the state at each point.

It is no evidence, unlike a run of `ir.interpreter`: in return it can tell which drawn values made an
assumption fail, and its recorded arrays have a value in every cell.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Mapping
from enum import Enum
from typing import Any, NamedTuple, NoReturn, assert_never

from diffy_svcomp.engines.learning.draws import Draws
from diffy_svcomp.engines.learning.points import Point
from diffy_svcomp.engines.learning.tables import State, operation
from diffy_svcomp.ir.deadline import spend
from diffy_svcomp.ir.program import (
    Allocate,
    Assign,
    Assume,
    Block,
    Body,
    Call,
    Error,
    Exit,
    If,
    Input,
    Loop,
    Program,
    Require,
    Statement,
    Store,
    Unsupported,
)
from diffy_svcomp.ir.terms import And, Apply, Const, Eq, Ge, Ite, Not, Sum, Term, Truth, Var
from diffy_svcomp.kernel import symbols
from diffy_svcomp.kernel.properties import at_entry

Memory = dict[str, Any]
Expression = Callable[[Memory], Any]
Action = Callable[[Memory], int | None]  # gives the label of the Block that it leaves

_MAX_STEPS, _MAX_ITERATIONS, _MAX_DEPTH = 600, 70, 24
_WORK_PER_STATEMENT, _STATEMENTS_PER_RUN = 1e-6, 50
_UNTYPED = 2**70


class Cells(dict[Any, int]):
    """The cells that were written. The others hold `fill`, or without one what is drawn for them."""

    __slots__ = ("draws", "fill", "site")

    def __init__(self, draws: Draws, site: int, fill: int | None) -> None:
        self.draws, self.site, self.fill = draws, site, fill

    def __missing__(self, index: Any) -> int:
        return self.draws[self.site, index] if self.fill is None else self.fill

    def copy(self) -> Cells:
        other = Cells(self.draws, self.site, self.fill)
        other.update(self)
        return other


class Ending(Enum):
    FINISHED = "finished"
    ASSUMPTION = "at an assumption that failed"
    ERROR = "at an error, or at what is not modelled"
    ABANDONED = "too long, or with a value outside its type"


class Trace(NamedTuple):
    ending: Ending
    failed: Term | None  # the assumption
    memory: Memory
    states: Mapping[str, list[State]]
    steps: int


class _Stop(Exception):
    """The arguments are the ending and the assumption."""


class Runner:
    def __init__(self, program: Program, points: Mapping[int | str, Point]) -> None:
        self._program, self._points = program, points
        self._expressions: dict[Term, Expression] = {}
        self._main = self._body(program.body)
        self._procedures = {name: self._body(procedure.body) for name, procedure in program.procedures.items()}
        self._draws: Draws
        self._states: dict[str, list[State]] = {}
        self._executions: dict[int, int] = {}
        self._steps = self._statements = self._depth = 0

    def run(self, draws: Draws, parameters: Mapping[str, int]) -> Trace:
        self._draws, self._executions, self._steps, self._depth = draws, {}, 0, 0
        self._states = {point.name: [] for point in self._points.values()}
        memory = {name: self._zero(name) for name in self._program.variables} | dict(parameters)
        ending, failed = Ending.FINISHED, None
        try:
            self._main(memory)
        except _Stop as stop:
            ending, failed = stop.args
        draws.running = False
        spend(_WORK_PER_STATEMENT * (self._statements + len(memory) + _STATEMENTS_PER_RUN))
        self._statements = 0
        return Trace(ending, failed, memory, self._states, self._steps)

    def expression(self, term: Term) -> Expression:
        if term not in self._expressions:
            self._expressions[term] = self._compiled(term)
        return self._expressions[term]

    def index(self, index: tuple[Term, ...]) -> Expression:
        parts = [self.expression(part) for part in index]
        return parts[0] if len(parts) == 1 else lambda memory: tuple([part(memory) for part in parts])

    def _compiled(self, term: Term) -> Expression:
        args = [self.expression(arg) for arg in term.args]
        match term:
            case Var(name):
                return operator.itemgetter(name)
            case Const(value) | Truth(value):
                return lambda _: value
            case Apply(name):
                index = self.index(term.args)
                return lambda memory: memory[name][index(memory)]
            case Sum():
                return _sum(args, term)
            case Ge():
                operand = args[0]
                return lambda memory: operand(memory) >= 0
            case Eq() | Not():
                operand = args[0]
                return lambda memory: not operand(memory)
            case And():
                first, *others = args
                return lambda memory: first(memory) and all(part(memory) for part in others)
            case Ite():
                condition, then, otherwise = args
                return lambda memory: then(memory) if condition(memory) else otherwise(memory)
        combine = operation(term)
        return lambda memory: combine(*[arg(memory) for arg in args])

    def _zero(self, name: str) -> Any:
        return Cells(self._draws, 0, 0) if self._program.variables[name].rank else 0

    def _body(self, body: Body) -> Action:
        actions = [self._action(statement) for statement in body if not isinstance(statement, Require)]

        def run(memory: Memory) -> int | None:
            self._statements += len(actions)
            for action in actions:
                if (label := action(memory)) is not None:
                    return label
            return None

        return actions[0] if len(actions) == 1 else run

    def _action(self, statement: Statement) -> Action:
        match statement:
            case Assign(target, term):
                value = self._typed(target, term)
                return lambda memory: memory.__setitem__(target, value(memory))
            case Store(target, subscripts, term):
                index, value = self.index(subscripts), self._typed(target, term)
                return lambda memory: memory[target].__setitem__(index(memory), value(memory))
            case Input(target, site):
                return lambda memory: memory.__setitem__(target, self._next(site))
            case Allocate(target, site, _, fill):
                return lambda memory: memory.__setitem__(target, Cells(self._draws, site, fill))
            case Assume(term):
                holds = self.expression(term)
                return lambda memory: None if holds(memory) else _stop(Ending.ASSUMPTION, term)
            case Require():
                return lambda _: None
            case Error() | Unsupported():
                return lambda _: _stop(Ending.ERROR)
            case If():
                holds = self.expression(statement.condition)
                then, otherwise = self._body(statement.then), self._body(statement.otherwise)
                return lambda memory: then(memory) if holds(memory) else otherwise(memory)
            case Block(label, body):
                inner = self._body(body)
                return lambda memory: None if (left := inner(memory)) == label else left
            case Exit(label):
                return lambda _: label
            case Loop():
                return self._loop(statement)
            case Call():
                return self._call(statement)
            case _:
                assert_never(statement)

    def _typed(self, target: str, term: Term) -> Expression:
        value, (_, low, high, _) = self.expression(term), self._program.variables[target]
        if isinstance(term, Var | Apply | Const):
            return value
        least, most = -_UNTYPED if low is None else low, _UNTYPED if high is None else high
        return lambda memory: result if least <= (result := value(memory)) <= most else _stop(Ending.ABANDONED)

    def _next(self, site: int) -> int:
        number = self._executions[site] = self._executions.get(site, -1) + 1
        return self._draws[site, number]

    def _recorder(self, point: Point) -> tuple[Callable[[Memory], Memory], Callable[[Memory, Memory], None]]:
        """What takes the values at entry, and what records a state with them."""
        arrays = {name for name in point.now + point.before if self._program.variables[name].rank}
        now, before = [(name, name in arrays) for name in point.now], [(at_entry(name), name) for name in point.before]

        def enter(memory: Memory) -> Memory:
            return {old: memory[name].copy() if name in arrays else memory[name] for old, name in before}

        def record(memory: Memory, entry: Memory) -> None:
            self._steps += 1
            self._statements += len(now)
            if self._steps > _MAX_STEPS:
                _stop(Ending.ABANDONED)
            state = {name: memory[name].copy() if is_array else memory[name] for name, is_array in now}
            self._states[point.name].append(state | entry)

        return enter, record

    def _loop(self, loop: Loop) -> Action:
        holds, body = self.expression(loop.condition), self._body(loop.body)
        enter, record = self._recorder(self._points[loop.site])

        def run(memory: Memory) -> int | None:
            entry = enter(memory)
            for _ in range(_MAX_ITERATIONS):
                record(memory, entry)
                if not holds(memory):
                    return None
                if (label := body(memory)) is not None:
                    return label
            return _stop(Ending.ABANDONED)

        return run

    def _call(self, call: Call) -> Action:
        procedure, arguments = self._program.procedures[call.procedure], list(map(self.expression, call.arguments))
        _, record_entry = self._recorder(self._points[symbols.entry_point(call.procedure)])
        enter, record_return = self._recorder(self._points[symbols.return_point(call.procedure)])

        def run(memory: Memory) -> None:
            self._depth += 1
            if self._depth > _MAX_DEPTH:
                _stop(Ending.ABANDONED)
            values, outer = [argument(memory) for argument in arguments], {n: memory[n] for n in procedure.locals}
            memory.update({name: self._zero(name) for name in procedure.locals})
            memory.update(zip(procedure.parameters, values, strict=True))
            record_entry(memory, {})
            entry = enter(memory)
            self._procedures[call.procedure](memory)
            record_return(memory, entry)
            results = [memory[name] for name in procedure.results]
            memory.update(outer)
            memory.update(zip(call.results, results, strict=True))
            self._depth -= 1

        return run


def _stop(ending: Ending, failed: Term | None = None) -> NoReturn:
    raise _Stop(ending, failed)


def _sum(args: list[Expression], term: Sum) -> Expression:
    weights, constant, denominator = term.coefficients, term.constant, term.denominator
    if denominator == 1 and len(args) == 1:
        (only,), (weight,) = args, weights
        return lambda memory: weight * only(memory) + constant
    if denominator == 1 and len(args) == 2:
        (left, right), (first, second) = args, weights
        return lambda memory: first * left(memory) + second * right(memory) + constant
    return lambda memory: sum(map(operator.mul, weights, [arg(memory) for arg in args]), constant) // denominator
