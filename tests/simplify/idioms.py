"""Seeded random programs in the shapes that `tighten` rewrites, over indices of tiny types that often wrap."""

from __future__ import annotations

from random import Random

from diffy_svcomp.ir import build
from diffy_svcomp.ir import program as ir
from diffy_svcomp.ir.terms import FALSE, TRUE, Term, apply, const, var
from tests.random_ir import _COMPARISONS, _SCALARS, _Generator


def random_idioms(rng: Random) -> ir.Program:
    generator = _Idioms(rng)
    start = [generator.input(name) for name in _SCALARS if rng.random() < 0.7]
    small = [ir.Assume(build.within(0, var(name), 7), generator.position()) for name in "ij" if rng.random() < 0.3]
    body = (*start, *small, generator.allocate("a"), *generator.block(2, ()), *generator.body(2, ()))
    for name in _SCALARS:  # inputs are the only thing that a run shows
        for test in (build.eq(build.mod(var(name), 2), 1), generator.formula(0)):
            body += (ir.If(test, (generator.input("probe", always_call=True),), (), generator.position()),)
    return ir.Program(body, generator.variables)


class _Idioms(_Generator):
    """Its terms are mostly differences of indices, so that relations decide many tests and nearly decide more."""

    def __init__(self, rng: Random) -> None:
        super().__init__(rng)
        for name in _SCALARS:
            self.variables[name] = ir.Variable(0, *rng.choice(((0, 255), (0, 255), (-128, 127))), name)

    def term(self, depth: int) -> Term:
        rng, x, y = self.rng, self.scalar(), self.scalar()
        rare = (x + y, x - y, build.div(x + y, 2), build.mod(x + 1, y), build.maximum(x, y), x * y, apply("a", (x,)))
        return rng.choice((x, x, x + 1, x - 1, const(rng.randint(0, 4)), *(rare if depth else ())))

    def formula(self, depth: int) -> Term:
        if depth and self.rng.random() < 0.15:
            return super().formula(depth)
        if depth and self.rng.random() < 0.2:
            return self.rng.choice((build.eq, build.ne))(apply("a", (self.term(0),)), self.rng.randrange(2))
        return self.rng.choice(_COMPARISONS)(self.term(min(depth, 1)), self.term(0))

    def statement(self, depth: int, labels: tuple[int, ...]) -> ir.Body:
        rng, name, here = self.rng, self.rng.choice(_SCALARS), self.position()
        match rng.randrange(12 if depth else 8):
            case 0:
                return self.write(name, var(name) + rng.choice((1, 1, -1)))
            case 1:
                return (ir.If(self.formula(1), self.write(name, rng.choice((var(name) + 1, self.term(0)))), (), here),)
            case 2:
                return (ir.If(self.formula(0), (self.input("probe", always_call=True),), (), here),)
            case 3 if rng.random() < 0.5:
                return (ir.Store("a", (self.term(0),), const(rng.randrange(2)), here),)
            case 4 if rng.random() < 0.5:
                return self.write(
                    name, var(name) + rng.choice((apply("a", (self.scalar(),)), self.term(1), -self.term(1)))
                )
            case 8:
                return self.endless(name, depth, labels)
            case 9:
                return self.flagged(name, depth, labels)
            case 10:
                return self.countdown(name, depth, labels)
            case 11:
                return self.helper(name, depth, labels)
        return super().statement(depth, labels)

    def repeat(self, condition: Term, body: ir.Body) -> ir.Loop:
        visible = tuple((name, name) for name in _SCALARS)
        return ir.Loop(next(self.numbers), condition, body, self.position(), visible)

    def failure(self) -> ir.Statement:
        here = self.position()
        violation = self.rng.choice((ir.Violation.CALL, ir.Violation.DEREF))
        return self.rng.choice((ir.Error(here, violation=violation), ir.Assume(FALSE, here)))

    def endless(self, counter: str, depth: int, labels: tuple[int, ...]) -> ir.Body:
        rng, here = self.rng, self.position()
        step = self.write(counter, var(counter) + rng.choice((1, -1)))
        leave = ir.Exit(3, here)
        tests = [rng.choice(_COMPARISONS)(var(counter), self.term(0)), self.formula(1)][: rng.randint(1, 2)]
        guards = tuple(ir.If(test, (leave,), (), here) for test in tests)
        check = (ir.If(build.and_(self.formula(0), self.formula(0)), (self.failure(),), (), here),)
        parts = [step, guards, self.body(depth - 1, (*labels, 3)), check][: rng.randint(2, 4)]
        rng.shuffle(parts)
        return (ir.Block(3, (self.repeat(TRUE, sum(parts, ())),), here),)

    def flagged(self, counter: str, depth: int, labels: tuple[int, ...]) -> ir.Body:
        rng, flag, here = self.rng, self.rng.choice(_SCALARS), self.position()
        value = rng.choice((const(1), const(0), var(counter), build.indicator(self.formula(1))))
        parts = [(ir.If(self.formula(1), self.write(flag, value), (), here),), self.body(depth - 1, labels)]
        rng.shuffle(parts)
        condition = build.and_(build.lt(var(counter), self.term(0)), rng.choice(_COMPARISONS)(var(flag), 0))
        body = sum(parts, ()) + self.write(counter, var(counter) + 1)
        return *self.write(flag, const(rng.randrange(2))), self.repeat(condition, body)

    def countdown(self, counter: str, depth: int, labels: tuple[int, ...]) -> ir.Body:
        limit = self.scalar()
        condition = self.rng.choice((build.lt, build.le, build.ne))(var(counter), self.rng.choice((limit, 255)))
        body = self.body(depth - 1, labels) + self.write(counter, var(counter) - 1)
        return *self.write(counter, limit - 1), self.repeat(condition, body)

    def helper(self, result: str, depth: int, labels: tuple[int, ...]) -> ir.Body:
        rng, here = self.rng, self.position()
        early = (*self.write(result, self.term(0)), ir.Exit(4, here))
        search = self.loop(rng.choice(_SCALARS), depth, labels)
        loop = self.repeat(search[-1].condition, (ir.If(self.formula(1), early, (), here), *search[-1].body))
        block = ir.Block(4, (*search[:-1], loop, *self.write(result, self.term(0))), here)
        between = self.statement(0, labels) if rng.random() < 0.3 else ()
        return block, *between, ir.If(rng.choice(_COMPARISONS)(var(result), 1), (self.failure(),), (), here)
