"""Seeded random IR programs. The types are tiny, so that runs often meet their limits."""

from __future__ import annotations

from dataclasses import replace
from itertools import count
from random import Random

from diffy_svcomp.ir import build
from diffy_svcomp.ir import program as ir
from diffy_svcomp.ir.calls import with_effects
from diffy_svcomp.ir.runs import Feed, Feeds
from diffy_svcomp.ir.terms import FALSE, TRUE, Op, Term, apply, const, var
from diffy_svcomp.ir.traversal import cell_index, substitute

_TYPES = ((-16, 15), (0, 15), (-128, 127), (0, 255), (-128, 127), (0, 1))
_SCALARS, _ARRAYS = "ijnxyt", {"a": 1, "b": 1, "m": 2}
_COMPARISONS = (build.lt, build.le, build.gt, build.ge, build.eq, build.ne)
_CALL = ir.InputCall("input", ir.Position(1, 1))


def random_feeds(rng: Random, program: ir.Program) -> Feeds:
    def feed() -> Feed:
        pattern = tuple(rng.choice((rng.randint(-2, 6), rng.randint(-130, 130))) for _ in range(rng.randint(1, 3)))
        return Feed(pattern, rng.choice((0, 0, 1)), {(rng.randrange(3),): 5} if rng.random() < 0.2 else {})

    return {s.site: feed() for s in ir.statements(program) if isinstance(s, ir.Input | ir.Allocate)}


def random_program(rng: Random) -> ir.Program:
    """Its variables stay in their ranges until a Require of kind OVERFLOW fails."""
    generator = _Generator(rng)
    start = [generator.input(name) for name in _SCALARS if rng.random() < 0.6]
    start += [generator.allocate(name) for name in _ARRAYS if rng.random() < 0.8]
    body = (*start, *generator.block(3, ()), *generator.body(2, ()))
    # Inputs are the only thing that a run shows, so the final values steer some.
    for name in rng.sample(_SCALARS, 3):
        for bit in (1, 2, 4):
            odd = build.eq(build.mod(build.div(var(name), bit), 2), 1)
            body += (ir.If(odd, (generator.input("probe", always_call=True),), (), generator.position()),)
    return ir.Program(body, generator.variables)


def random_recursive_program(rng: Random) -> ir.Program:
    """Two procedures call each other, up to three deep. Each has its own i, x and b, and shares the rest."""
    generator = _Generator(rng)
    variables = dict(generator.variables)

    def with_calls(body: ir.Body, depth: Term) -> ir.Body:
        def call() -> ir.Statement:
            here, site = generator.position(), next(generator.numbers)
            arguments = (depth - 1, build.wrap(generator.term(1), *variables["i"][1:3]))
            deeper = ir.Call(rng.choice("fg"), site, arguments, ("x",), (), (), here)
            return ir.If(build.gt(depth, 0), (deeper,), (), here)

        return (*ir.transform(body, lambda s: (call(), s) if rng.random() < 0.06 else (s,)), call())

    def procedure(prefix: str) -> ir.Procedure:
        own = {name: f"{prefix}.{name}" for name in "ixb"}
        depth = f"{prefix}.depth"
        variables.update({new: variables[old] for old, new in own.items()}, **{depth: ir.Variable(0, 0, 3, "depth")})
        renaming = {"i": var(own["i"]), "x": var(own["x"]), "b": apply(own["b"], cell_index(1))}

        def rename(statement: ir.Statement) -> ir.Body:
            statement = ir.map_terms(statement, lambda term: substitute(term, renaming))
            if isinstance(statement, ir.Call):
                return (replace(statement, results=(own["x"],)),)
            if isinstance(statement, ir.Loop):
                return (replace(statement, visible=None),)
            target = getattr(statement, "target", None)
            return (replace(statement, target=own[target]) if target in own else statement,)

        body = ir.transform(with_calls(generator.body(1, ()), var(depth)) + generator.block(1, ()), rename)
        return ir.Procedure((depth, own["i"]), (own["x"],), (depth, *own.values()), body, generator.position())

    procedures = {name: procedure(name) for name in "fg"}
    start = [generator.input(name) for name in _SCALARS if rng.random() < 0.6]
    body = (*start, *with_calls(generator.body(1, ()), const(3)), *generator.body(1, ()))
    return with_effects(ir.Program(body, variables, procedures))


class _Generator:
    def __init__(self, rng: Random) -> None:
        self.rng, self.numbers = rng, count(1)
        ranks = dict.fromkeys((*_SCALARS, "probe"), 0) | _ARRAYS
        self.variables = {name: ir.Variable(rank, *rng.choice(_TYPES), name) for name, rank in ranks.items()}

    def position(self) -> ir.Position:
        return ir.Position(next(self.numbers), 1)

    def scalar(self) -> Term:
        return var(self.rng.choice(_SCALARS))

    def term(self, depth: int) -> Term:
        rng = self.rng
        if depth == 0 or rng.random() < 0.3:
            return self.scalar() if rng.random() < 0.7 else const(rng.randint(-2, 6))
        left, right = self.term(depth - 1), self.term(depth - 1)
        match rng.randrange(10):
            case 0 | 1:
                return left + right
            case 2 | 3:
                return left - right
            case 4:
                return left * right
            case 5:
                return rng.choice((build.div, build.mod, build.truncating_div, build.truncating_mod))(left, right)
            case 6:
                return build.ite(self.formula(depth - 1), left, right)
            case 7:
                return build.bitwise(rng.choice((Op.AND, Op.OR, Op.XOR)), (left, right))
            case 8:
                return build.wrap(left, *rng.choice(_TYPES))
        name = rng.choice(list(_ARRAYS))
        return apply(name, (left, right)[: _ARRAYS[name]])

    def formula(self, depth: int) -> Term:
        if depth and self.rng.random() < 0.25:
            return self.rng.choice((build.and_, build.or_))(self.formula(depth - 1), self.formula(depth - 1))
        return self.rng.choice(_COMPARISONS)(self.term(depth), self.term(max(depth - 1, 0)))

    def input(self, name: str, *, always_call: bool = False) -> ir.Input:
        _, low, high, _ = self.variables[name]
        call = _CALL if always_call or self.rng.random() < 0.75 else None
        return ir.Input(name, next(self.numbers), low, high, call, self.position())

    def allocate(self, name: str) -> ir.Allocate:
        extents = tuple(self.rng.choice((None, self.term(1), const(3))) for _ in range(_ARRAYS[name]))
        return ir.Allocate(name, next(self.numbers), extents, self.rng.choice((None, 0, 1)), self.position())

    def write(self, name: str, value: Term) -> ir.Body:
        rank, low, high, _ = self.variables[name]
        checks: ir.Body = ()
        if low < 0 and high > 15 and self.rng.random() < 0.6:
            checks = (ir.Require(build.within(low, value, high + 1), ir.Undefined.OVERFLOW, self.position()),)
        else:
            value = build.wrap(value, low, high)
        if rank:
            return (*checks, ir.Store(name, tuple(self.term(1) for _ in range(rank)), value, self.position()))
        return (*checks, ir.Assign(name, value, self.position()))

    def block(self, depth: int, labels: tuple[int, ...]) -> ir.Body:
        label = self.rng.randrange(3)  # so that some shadow others
        return (ir.Block(label, self.body(depth, (*labels, label)), self.position()),)

    def body(self, depth: int, labels: tuple[int, ...]) -> ir.Body:
        return tuple(s for _ in range(self.rng.randint(1, 4)) for s in self.statement(depth, labels))

    def statement(self, depth: int, labels: tuple[int, ...]) -> ir.Body:
        rng, name, here = self.rng, self.rng.choice(_SCALARS), self.position()
        match rng.randrange(16 if depth else 10):
            case 0 | 1 | 2:
                return self.write(name, self.term(rng.randrange(3)))
            case 3:
                return self.write(name, var(name) + rng.choice((1, -1, 2)))
            case 4:
                return self.write(rng.choice(list(_ARRAYS)), self.term(1))
            case 5:
                copy = self.write(rng.choice(_SCALARS), var(name)) if rng.random() < 0.5 else ()
                return (self.input(name), *copy) if rng.random() < 0.8 else (self.allocate(rng.choice(list(_ARRAYS))),)
            case 6:
                likely = build.or_(self.formula(1), self.formula(0), self.formula(0))
                return (rng.choice((ir.Assume(likely, here), ir.Require(likely, ir.Undefined.BOUNDS, here))),)
            case 7:
                ending = rng.choice((ir.Error(here), ir.Error(here), ir.Assume(FALSE, here), ir.Unsupported("x", here)))
                return (ir.If(build.and_(self.formula(1), self.formula(0), self.formula(0)), (ending,), (), here),)
            case 8 if labels:
                leave = (*self.write(name, self.term(1))[: rng.choice((0, 2))], ir.Exit(rng.choice(labels), here))
                return (ir.If(self.formula(1), leave, (), here),) if rng.random() < 0.85 else leave
            case 8 | 9:
                return (ir.If(self.formula(2), (self.input("probe", always_call=True),), (), here),)
            case 10 | 11:
                otherwise = self.body(depth - 1, labels) if rng.random() < 0.6 else ()
                return (ir.If(self.formula(1), self.body(depth - 1, labels), otherwise, here),)
            case 12:
                return self.block(depth - 1, labels)
        return self.loop(name, depth, labels)

    def loop(self, counter: str, depth: int, labels: tuple[int, ...]) -> ir.Body:
        rng = self.rng
        step, compare = rng.choice(((1, build.lt), (1, build.le), (-1, build.gt), (-1, build.ge), (2, build.lt)))
        condition = rng.choice((compare(var(counter), self.term(1)),) * 6 + (self.formula(1), TRUE))
        body = self.body(depth - 1, labels) + self.write(counter, var(counter) + step)
        visible = tuple((name, name) for name in _SCALARS[:3])
        start = self.write(counter, self.term(1)) if rng.random() < 0.8 else ()
        return (*start, ir.Loop(next(self.numbers), condition, body, self.position(), visible))
