"""The meaning of terms and programs, written as plainly as possible, for the fast code to agree with."""

from __future__ import annotations

import operator
from collections import Counter
from collections.abc import Callable, Mapping
from functools import reduce
from math import prod

from diffy_svcomp.ir import ieee, terms
from diffy_svcomp.ir import program as ir
from diffy_svcomp.ir.runs import Ending, Feed, Feeds, Run, Uninitialised
from diffy_svcomp.ir.terms import Op, Term

Reader = Callable[[str, tuple[int, ...]], int]  # a scalar has the empty index

BITWISE = {Op.AND: operator.and_, Op.OR: operator.or_, Op.XOR: operator.xor}


def euclidean(dividend: int, divisor: int) -> tuple[int, int]:
    if divisor == 0:
        return 0, dividend
    remainder = dividend % abs(divisor)
    return (dividend - remainder) // divisor, remainder


def fold_values(op: Op, low: int, high: int, element: Callable[[int], int]) -> int:
    if op is Op.SUM:
        return sum(map(element, range(low, high))) - sum(map(element, range(high, low)))
    if op is Op.MAX:
        return max(map(element, range(low, high)))
    return reduce(BITWISE[op], map(element, range(low, high)), -1 if op is Op.AND else 0)


def evaluate(node: Term, read: Reader) -> int:
    def value(part: Term) -> int:
        return evaluate(part, read)

    match node:
        case terms.Const(constant) | terms.Truth(constant):
            return constant
        case terms.Var(name) | terms.Apply(name):
            return read(name, tuple(map(value, node.args)))
        case terms.Sum(args, weights, constant, denominator):
            total = constant + sum(weight * value(arg) for weight, arg in zip(weights, args, strict=True))
            assert total % denominator == 0
            return total // denominator
        case terms.Product(args):
            return prod(map(value, args))
        case terms.Div(dividend, divisor) | terms.Mod(dividend, divisor):
            return euclidean(value(dividend), value(divisor))[isinstance(node, terms.Mod)]
        case terms.Bitwise(op, args):
            return reduce(BITWISE[op], map(value, args))
        case terms.Ieee(operation, args):
            return ieee.compute(operation, *map(value, args))
        case terms.Ite(condition, then, otherwise):
            return value(then if value(condition) else otherwise)
        case terms.Ge(operand):
            return value(operand) >= 0
        case terms.Eq(operand):
            return value(operand) == 0
        case terms.Not(operand):
            return not value(operand)
        case terms.And(args):
            return all(map(value, args))
        case terms.Fold(op, body, args):
            low, high, *parameters = map(value, args)

            def element(index: int) -> int:
                bound = {"$": index} | {f"${n}": parameter for n, parameter in enumerate(parameters)}
                return evaluate(body, lambda name, cell: bound[name] if name in bound else read(name, cell))

            return fold_values(op, low, high, element)
    raise TypeError(node)


def reader(scalars: Mapping[str, int]) -> Reader:
    """These scalars, and arrays with fixed, irregular contents."""
    return lambda name, index: hash((ord(name[0]), *index)) % 13 - 6 if index else scalars[name]


class _Ended(Exception):
    pass


class Reference:
    """One run. `heads` has the scalars at each visit of a loop head; None for one that is uninitialised."""

    def __init__(self, program: ir.Program, feeds: Feeds, max_steps: int) -> None:
        self.program, self.feeds, self.max_steps = program, feeds, max_steps
        self.memory: dict[str, dict[tuple[int, ...], int]] = {name: {} for name in program.variables}
        self.origins: dict[str, tuple[ir.Input | ir.Allocate, int]] = {}
        self.executions: Counter[int] = Counter()
        self.steps = 0
        self.sites: list[int] = []
        self.values: list[int] = []
        self.uninitialised: list[Uninitialised] = []
        self.heads: list[tuple[ir.Loop, dict[str, int | None]]] = []
        ending, last = Ending.FINISHED, None
        try:
            self.body(program.body)
        except _Ended as end:
            ending, last = end.args
        self.run = Run(ending, last, self.steps, self.sites, self.values, tuple(self.uninitialised))

    def fed(self, site: int, index: tuple[int, ...], low: int, high: int) -> int:
        pattern, slope, fixed = self.feeds.get(site, Feed())
        value = fixed.get(index, pattern[sum(index) % len(pattern)] + sum(index) * slope)
        return low + (value - low) % (high - low + 1)

    def read(self, name: str, index: tuple[int, ...]) -> int:
        if index not in self.memory[name]:
            match self.origins.get(name):
                case None:
                    return 0
                case (ir.Allocate(fill=int(fill)), _):
                    return fill
                case (ir.Allocate() as origin, _):
                    value = self.fed(origin.site, index, *self.program.variables[name][1:3])
                case (origin, value):
                    pass
            self.memory[name][index] = value
            self.uninitialised.append(Uninitialised(origin, index, value))
        return self.memory[name][index]

    def value(self, node: Term) -> int:
        return evaluate(node, self.read)

    def body(self, body: ir.Body) -> int | None:
        """The label of the Exit that left it, if one did."""
        return next((label for statement in body if (label := self.statement(statement)) is not None), None)

    def statement(self, statement: ir.Statement) -> int | None:
        match statement:
            case ir.Assign(target, value):
                self.memory[target][()] = self.value(value)
            case ir.Store(target, index, value):
                self.memory[target][tuple(map(self.value, index))] = self.value(value)
            case ir.Input(target, site, low, high, call):
                number = self.fed(site, (self.executions[site],), low, high)
                self.executions[site] += 1
                self.memory[target], self.origins[target] = {(): number} if call else {}, (statement, number)
                if call:
                    self.sites.append(site)
                    self.values.append(number)
            case ir.Allocate(target, _, extents):
                for extent in filter(None, extents[1:]):
                    self.value(extent)
                self.memory[target], self.origins[target] = {}, (statement, 0)
            case ir.Assume(condition) if not self.value(condition):
                raise _Ended(Ending.FINISHED, statement)
            case ir.Require(condition) if not self.value(condition):
                raise _Ended(Ending.UNDEFINED, statement)
            case ir.Error():
                raise _Ended(Ending.ERROR, statement)
            case ir.Unsupported():
                raise _Ended(Ending.UNSUPPORTED, statement)
            case ir.If(condition, then, otherwise):
                return self.body(then if self.value(condition) else otherwise)
            case ir.Loop():
                return self.loop(statement)
            case ir.Block(label, body):
                return None if (leaving := self.body(body)) == label else leaving
            case ir.Exit(label):
                return label
            case ir.Call():
                self.call(statement)
        return None

    def call(self, call: ir.Call) -> None:
        procedure, arguments = self.program.procedures[call.procedure], [*map(self.value, call.arguments)]
        self.step()
        saved = {name: (self.memory[name], self.origins.pop(name, None)) for name in procedure.locals}
        self.memory |= {name: {} for name in procedure.locals}
        self.memory |= {name: {(): value} for name, value in zip(procedure.parameters, arguments, strict=True)}
        self.activation(call)
        results = [self.read(name, ()) for name in procedure.results]
        for name, (cells, origin) in saved.items():
            self.memory[name] = cells
            self.origins.pop(name, None)
            if origin:
                self.origins[name] = origin
        for name, value in zip(call.results, results, strict=True):
            self.memory[name][()] = value

    def activation(self, call: ir.Call) -> None:
        self.body(self.program.procedures[call.procedure].body)

    def step(self) -> None:
        if self.steps >= self.max_steps:
            raise _Ended(Ending.EXHAUSTED, None)
        self.steps += 1

    def loop(self, loop: ir.Loop) -> int | None:
        while True:
            self.step()
            scalars = {name: cells.get((), None if name in self.origins else 0) for name, cells in self.memory.items()}
            self.heads.append((loop, scalars))
            if not self.value(loop.condition):
                return None
            if (label := self.body(loop.body)) is not None:
                return label
