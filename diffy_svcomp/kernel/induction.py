"""Induction on the size: the two programs whose safety implies the safety of P at every size.

Call a run's *size* the value at the parameter's site, and let P include the strengthening ξ.
The base program covers the runs of size at most `base`, and those that have not read their size.
For a larger size N, the product runs P(N) beside P(N - step), whose variables are primed.
By the hypothesis, no prefix of a run of P(N - step) fails an assertion. So the product may assume
the smaller run's assertions, provided that it is a real run up to there. Hence it must *prove* the
smaller run's assumptions and input ranges, and the smaller run never loops on its own.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import count

from diffy_svcomp.ir.build import choose, gt, le, lt, not_, within
from diffy_svcomp.ir.program import (
    Allocate,
    Assign,
    Assume,
    Block,
    Body,
    Error,
    Exit,
    If,
    Input,
    Loop,
    Position,
    Program,
    Require,
    Statement,
    Store,
    Unsupported,
    Variable,
    escapes,
    has_loop,
    map_terms,
    terms_of,
    transform,
    walk,
)
from diffy_svcomp.ir.terms import FALSE, Term, apply, const, var
from diffy_svcomp.ir.traversal import cell_index, substitute
from diffy_svcomp.kernel.certificates import CLAIM_INDEX, Claim, Generalisation, Malformed, Scheme
from diffy_svcomp.kernel.syntax import check_program, check_program_term

SMALLER_RUN = "'"  # the `function` of an Error that stands for a condition on the smaller run


def primed(name: str) -> str:
    return name + "'"


def ideal(body: Body) -> Body:
    return transform(body, lambda statement: () if isinstance(statement, Require) else (statement,))


def parameterised(program: Program, scheme: Scheme) -> Program:
    """The program that the induction is about. If it is safe, so is the given one."""
    if program.procedures:
        raise Malformed("the product has no rule for calls")
    if scheme.generalisation is not None:
        program = _generalise(program, scheme.generalisation)
    check_program(program)
    in_loops = (inner for loop in walk(program.body) if isinstance(loop, Loop) for inner in walk(loop.body))
    if not any(_reads(s, scheme) for s in walk(program.body)) or any(_reads(s, scheme) for s in in_loops):
        raise Malformed("the parameter is not an input outside all loops")  # a run has one size, or none yet
    if scheme.step < 1:
        raise Malformed("the smaller run is not smaller")
    sites = _fresh_sites(program.body)

    def strengthen(statement: Statement) -> Iterator[Statement]:
        yield statement
        for claim in scheme.strengthening:
            if isinstance(statement, Loop) and claim.after == statement.site:
                yield from _assertion(claim, next(sites), statement.position)

    family = program._replace(variables={**program.variables, CLAIM_INDEX: Variable(0, None, None, "k")})
    for claim in scheme.strengthening:
        check_program_term(claim.formula, family, formula=True)
        for bound in claim.span or ():
            check_program_term(bound, family, formula=False)
    for shift in scheme.shifts.values():
        check_program_term(shift, family, formula=False)
    return family._replace(body=transform(ideal(program.body), strengthen))


def _can_fail(body: Body) -> bool:
    return any(isinstance(s, Error | Unsupported) for s in walk(body))


def _generalise(program: Program, general: Generalisation) -> Program:
    """With the literal as its input, the general program runs as the given one does."""
    if general.parameter in program.variables:
        raise Malformed("the parameter is a variable of the program")
    # If the literal is below `least`, `check_program` refuses the empty range.
    read = Input(general.parameter, 0, general.least, general.literal, None, Position(0, 0))
    parameter = Variable(0, general.least, general.literal, general.parameter)
    family = Program((read, *general.body), {**program.variables, general.parameter: parameter})
    # Anything can hide in a term that the literal cancels, such as (N - 100) * x.
    for statement in walk(general.body):
        for term in terms_of(statement):
            check_program_term(term, family, formula=isinstance(statement, Assume | If | Loop))
    literal = {general.parameter: const(general.literal)}
    restored = transform(general.body, lambda s: (map_terms(s, lambda term: substitute(term, literal)),))
    if restored != ideal(program.body):
        raise Malformed("putting the literal back does not give the program")
    return family


def _assertion(claim: Claim, site: int, position: Position) -> Body:
    """Code that ends, and changes no variable of the program: it can only add failures."""
    check = _demand(claim.formula, position, "ξ")
    if claim.span is None:
        return (check,)
    low, high = claim.span
    if CLAIM_INDEX in high.symbols:
        raise Malformed("a claim's range depends on its index")  # a loop without end would hide what follows
    advance = Assign(CLAIM_INDEX, var(CLAIM_INDEX) + 1, position)
    return Assign(CLAIM_INDEX, low, position), Loop(site, lt(var(CLAIM_INDEX), high), (check, advance), position)


def base_program(program: Program, scheme: Scheme) -> Program:
    def bound(statement: Statement) -> Iterator[Statement]:
        yield statement
        if isinstance(statement, Input) and _reads(statement, scheme):
            yield Assume(le(var(statement.target), scheme.base), statement.position)

    return program._replace(body=transform(program.body, bound))


class Product:
    """P(N) beside P(N - step). Matching loops run in lockstep, and then P(N) runs its peel."""

    def __init__(self, program: Program, scheme: Scheme) -> None:
        self._scheme = scheme
        self._sites = _fresh_sites(program.body)
        self._primes: dict[str, Term] = {
            name: apply(primed(name), cell_index(variable.rank)) if variable.rank else var(primed(name))
            for name, variable in program.variables.items()
        }
        self.lockstep: set[int] = set()
        smaller = {primed(name): v._replace(shown=primed(v.shown)) for name, v in program.variables.items()}
        self.program = Program(self._pair_all(program.body), {**program.variables, **smaller})

    def _pair_all(self, body: Body, closing: int | None = None) -> Body:
        """`closing` is the label of the Block that ends where this body does."""
        last = len(body) - 1
        return tuple(s for n, each in enumerate(body) for s in self._pair(each, closing if n == last else None))

    def _pair(self, statement: Statement, closing: int | None) -> Body:
        asserts = _can_fail((statement,))
        assumes = any(isinstance(s, Assume) for s in walk((statement,)))
        if not (has_loop((statement,)) or escapes((statement,)) or (asserts and assumes)):
            # The runs may take different branches here. Either order is sound; this one proves more.
            larger, smaller = transform((statement,), self._larger), transform((statement,), self._smaller)
            return smaller + larger if asserts else larger + smaller
        position = statement.position
        match statement:
            case If(condition, then, otherwise):
                twin = self._prime(condition)
                agree = _demand(choose(condition, twin, not_(twin)), position, SMALLER_RUN)
                return agree, If(condition, self._pair_all(then), self._pair_all(otherwise), position)
            case Block(label, body):
                return (Block(label, self._pair_all(body, label), position),)
            case Loop(site, condition, body):
                together = (_demand(condition, position, SMALLER_RUN), *self._pair_all(body))
                peel = Loop(next(self._sites), condition, self._alone(body, closing), position)
                self.lockstep.add(site)
                return Loop(site, self._prime(condition), together, position), peel
        return (statement,)  # an Exit, which both runs take

    def _alone(self, body: Body, closing: int | None) -> Body:
        """A peel's body. It reads inputs of its own, and may only jump to where the smaller run waits."""

        def renumber(statement: Statement) -> Body:
            if isinstance(statement, Input | Allocate | Loop):
                return (replace(statement, site=next(self._sites)),)
            return (statement,)

        forbidden = escapes(body) - {closing}

        def confine(statement: Statement) -> Body:
            leaves = isinstance(statement, Exit) and statement.label in forbidden
            return (Error(statement.position, (), SMALLER_RUN) if leaves else statement,)

        return transform(transform(body, renumber), confine)

    def _larger(self, statement: Statement) -> Iterator[Statement]:
        yield statement
        if isinstance(statement, Input) and _reads(statement, self._scheme):
            yield Assume(gt(var(statement.target), self._scheme.base), statement.position)

    def _smaller(self, statement: Statement) -> Iterator[Statement]:
        statement = map_terms(statement, self._prime)
        position = statement.position
        match statement:
            case Error() | Unsupported():
                yield Assume(FALSE, position)
            case Assume(condition):
                yield _demand(condition, position, SMALLER_RUN)
            case Input(target, site, low, high):
                yield replace(statement, target=primed(target))
                shift = const(-self._scheme.step) if _reads(statement, self._scheme) else self._scheme.shifts.get(site)
                if shift is not None:
                    yield Assign(primed(target), var(primed(target)) + shift, position)
                    yield _demand(within(low, var(primed(target)), high + 1), position, SMALLER_RUN)
            case Assign() | Store() | Allocate():
                yield replace(statement, target=primed(statement.target))
            case _:
                yield statement

    def _prime(self, term: Term) -> Term:
        return substitute(term, self._primes)


def _reads(statement: Statement, scheme: Scheme) -> bool:
    return isinstance(statement, Input) and statement.site == scheme.parameter


def _demand(condition: Term, position: Position, origin: str) -> Statement:
    return If(not_(condition), (Error(position, (), origin),), (), position)


def _fresh_sites(body: Body) -> Iterator[int]:
    return count(1 + max((s.site for s in walk(body) if isinstance(s, Input | Allocate | Loop)), default=0))
