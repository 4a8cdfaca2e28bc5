"""Induction on the size: the two programs whose safety implies the safety of P at every size.

Call a run's *size* the value at the parameter's site, and let P include the strengthening ξ.
The base program covers the runs of size at most `base`, and those that have not read their size.
For a larger size N, the product runs P(N) beside P(N - step), whose variables are primed.
By the hypothesis, no prefix of a run of P(N - step) fails an assertion. So the product may assume
the smaller run's assertions, provided that it is a real run up to there. Hence it must *prove* the
smaller run's assumptions and input ranges, and the smaller run never loops on its own.

With a *resizing*, the size is a new input in the middle of the program, and the two runs share all
that precedes it. `Product._recursion` uses that to prove a loop of a peel by an induction of its own.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import count
from typing import NamedTuple

from diffy_svcomp.ir.build import choose, eq, gt, le, lt, not_, within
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
    modified,
    terms_of,
    transform,
    walk,
)
from diffy_svcomp.ir.terms import FALSE, TRUE, Term, const, var
from diffy_svcomp.ir.traversal import substitute, whole
from diffy_svcomp.kernel.certificates import CLAIM_INDEX, Claim, Generalisation, Malformed, Resizing, Scheme
from diffy_svcomp.kernel.syntax import check_program, check_program_term

SMALLER_RUN = "'"  # the `function` of an Error that stands for a condition on the smaller run
_LARGEST_SIZE = 2**64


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
    return _family(program._replace(body=ideal(program.body)), scheme)


def _family(program: Program, scheme: Scheme) -> Program:
    if scheme.resizing is not None:
        program = _resize(program, scheme.resizing, scheme.parameter)
    in_loops = (inner for loop in walk(program.body) if isinstance(loop, Loop) for inner in walk(loop.body))
    if not any(_reads(s, scheme) for s in walk(program.body)) or any(_reads(s, scheme) for s in in_loops):
        raise Malformed("the parameter is not an input outside all loops")  # a run has one size, or none yet
    if scheme.step < 1:
        raise Malformed("the smaller run is not smaller")
    sites = _fresh_sites(program.body)

    def strengthen(statement: Statement) -> Iterator[Statement]:
        yield statement
        if isinstance(statement, Loop):
            claims = [claim for claim in scheme.strengthening if claim.after == statement.site]
            code = [_assertion(claim, next(sites), statement.position) for claim in claims]
            # As one statement, the claims without a range are all assumed of the smaller run before any is proved.
            if plain := tuple(s for part in code if not has_loop(part) for s in part):
                yield If(TRUE, plain, (), statement.position)
            yield from (s for part in code if has_loop(part) for s in part)

    family = program._replace(variables={**program.variables, CLAIM_INDEX: Variable(0, None, None, "k")})
    for claim in scheme.strengthening:
        check_program_term(claim.formula, family, formula=True)
        for bound in claim.span or ():
            check_program_term(bound, family, formula=False)
    for shift in scheme.shifts.values():
        check_program_term(shift, family, formula=False)
    body = transform(program.body, strengthen)
    if scheme.resizing is not None and scheme.resizing.size in modified(body[_parting(body, scheme) :]):
        raise Malformed("the size changes")  # the parameter would not follow it
    return family._replace(body=body)


def next_parameter(program: Program) -> str:
    """The variable that a resizing adds to this program."""
    return next(name for n in count(1) if (name := "M" + "@" * n) not in program.variables)


def _resize(program: Program, resizing: Resizing, site: int) -> Program:
    """Where its input is the value of `size`, which is always possible, the result runs as the program does."""
    start, size, least, condition = resizing
    if any(isinstance(s, Input | Allocate | Loop) and s.site == site for s in walk(program.body)):
        raise Malformed("the parameter's site is in use")
    if not 0 <= start < len(program.body) or least > _LARGEST_SIZE:
        raise Malformed("there is nothing to resize")
    check_program_term(var(size), program, formula=False)
    name, (first, *rest) = next_parameter(program), program.body[start:]
    taken = {variable.shown for variable in program.variables.values()}
    shown = next(shown for n in count() if (shown := "M" + "_" * n) not in taken)
    family = program._replace(variables={**program.variables, name: Variable(0, None, None, shown)})
    if condition is None:
        resized = transform((first, *rest), lambda s: (map_terms(s, lambda t: substitute(t, {size: var(name)})),))
    else:
        check_program_term(condition, family, formula=True)
        if not isinstance(first, Loop) or substitute(condition, {name: var(size)}) is not first.condition:
            raise Malformed("putting the size back does not give the loop")
        if CLAIM_INDEX in condition.symbols - first.condition.symbols:
            raise Malformed("a condition hides the claims' index")  # a recursion in the peel may change it
        resized = (replace(first, condition=condition), *rest)
    possible = _demand(within(least, var(size), _LARGEST_SIZE + 1), first.position, SMALLER_RUN)
    read = Input(name, site, least, _LARGEST_SIZE, None, first.position)
    at_most = Assume(le(var(name), var(size)), first.position)
    return family._replace(body=(*program.body[:start], possible, read, at_most, *resized))


def _parting(body: Body, scheme: Scheme) -> int:
    """How many statements the two runs have in common."""
    return next(n for n, statement in enumerate(body) if _reads(statement, scheme)) if scheme.resizing else 0


def _trusted(body: Body) -> Body:
    """Without the runs that fail, for code that is proved elsewhere not to."""
    return transform(body, lambda s: (Assume(FALSE, s.position) if isinstance(s, Error | Unsupported) else s,))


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
    # A loop without end would hide what follows, and what is left in the index belongs to another claim.
    if any(CLAIM_INDEX in term.symbols for term in claim.span or (claim.formula,)):
        raise Malformed("a claim depends on its index outside its range")
    if claim.span is None:
        return (check,)
    low, high = claim.span
    advance = Assign(CLAIM_INDEX, var(CLAIM_INDEX) + 1, position)
    return Assign(CLAIM_INDEX, low, position), Loop(site, lt(var(CLAIM_INDEX), high), (check, advance), position)


def base_program(program: Program, scheme: Scheme) -> Program:
    def bound(statement: Statement) -> Iterator[Statement]:
        yield statement
        if isinstance(statement, Input) and _reads(statement, scheme):
            yield Assume(le(var(statement.target), scheme.base), statement.position)

    return program._replace(body=transform(program.body, bound))


class Recursion(NamedTuple):
    """The induction on one loop of a peel. `sites` gives the outer product's site for each one of `product`."""

    family: Program
    product: Product
    sites: dict[int, int]


class Product:
    """P(N) beside P(N - step). Matching loops run in lockstep, and then P(N) runs its peel."""

    def __init__(self, program: Program, scheme: Scheme) -> None:
        self._family, self._scheme = program, scheme
        self._sites = _fresh_sites(program.body)
        parting = _parting(program.body, scheme)
        common, rest = program.body[:parting], program.body[parting:]
        # What neither run changes after they part needs no twin.
        changing = modified(rest) if scheme.resizing else program.variables
        cells = {name: whole(name, program.variables[name].rank) for name in changing}
        self._primes = {name: whole(primed(name), program.variables[name].rank) for name in cells}
        self._variables = {primed(name): v._replace(shown=primed(v.shown)) for name, v in program.variables.items()}
        self.lockstep: set[int] = set()
        self.peels: dict[int, tuple[int, int]] = {}  # for each loop in a peel: the peeled loop, and its original
        self.recursions: dict[tuple[int, int], Recursion] = {}
        twins = [Assign(primed(name), value, rest[0].position) for name, value in cells.items() if scheme.resizing]
        # The base program has the common part too, and answers for it.
        body = (*_trusted(common), *twins, *self._pair_all(rest))
        self.program = Program(body, {**program.variables, **self._variables})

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
                self.lockstep.add(site)
                return Loop(site, self._prime(condition), together, position), *self._peel(statement, closing)
        return (statement,)  # an Exit, which both runs take

    def _peel(self, loop: Loop, closing: int | None) -> Body:
        """The rest of the loop. It reads inputs of its own, and may only jump to where the smaller run waits."""
        originals = {s.site: s for s in walk((loop,)) if isinstance(s, Loop)}

        def copy(statement: Statement) -> Body:
            if isinstance(statement, Loop) and (loop.site, statement.site) in self._scheme.recursions:
                return self._recursion(loop.site, originals[statement.site])
            return (self._renumbered(statement, loop.site),)

        forbidden = escapes(loop.body) - {closing}

        def confine(statement: Statement) -> Body:
            leaves = isinstance(statement, Exit) and statement.label in forbidden
            return (Error(statement.position, (), SMALLER_RUN) if leaves else statement,)

        return transform(transform((loop,), copy), confine)

    def _recursion(self, peeled: int, loop: Loop) -> Body:
        """Diffy's recursive call: the base cases of the loop alone, its step, or the loop with its claims assumed.

        Take any state in which a run comes here. The first two branches are the two programs of an induction
        on the family of this one loop, started in that state. If they are safe, then from that state no run of
        the family fails, at any size in range. The third branch is such a run, so it loses nothing by assuming
        that. Only it goes on, so the others may overwrite the smaller run's variables; and what it changes
        beyond the loop's own variables, the parameter and the claims' index, is set again before it is read.
        """
        scheme, position = self._scheme.recursions[peeled, loop.site], loop.position
        family = _family(self._family._replace(body=(loop,)), scheme)
        assert scheme.resizing is not None  # nothing else gives a lone loop an input outside all loops
        product = Product(family, scheme)
        (base, _), (step, sites) = self._apart(base_program(family, scheme).body), self._apart(product.program.body)
        self._variables |= product.program.variables
        self.lockstep |= {sites[site] for site in product.lockstep}
        self.recursions[peeled, loop.site] = Recursion(family, product, sites)

        parameter, ended = next_parameter(self._family), Assume(FALSE, position)
        in_full = Assign(parameter, var(scheme.resizing.size), position)
        onward = transform(family.body, lambda s: (in_full if _reads(s, scheme) else self._renumbered(s, peeled),))
        return (
            Input(parameter, next(self._sites), 0, 2, None, position),
            If(eq(var(parameter), 0), (*base, ended), (), position),
            If(eq(var(parameter), 1), (*step, ended), (), position),
            *_trusted(onward),
        )

    def _renumbered(self, statement: Statement, peeled: int) -> Statement:
        if not isinstance(statement, Input | Allocate | Loop):
            return statement
        site = next(self._sites)
        if isinstance(statement, Loop):
            self.peels[site] = peeled, statement.site
        return replace(statement, site=site)

    def _apart(self, body: Body) -> tuple[Body, dict[int, int]]:
        """With new sites. Two statements that shared a site, one of each run, still do."""
        old = dict.fromkeys(s.site for s in walk(body) if isinstance(s, Input | Allocate | Loop))
        sites = dict(zip(old, self._sites, strict=False))

        def move(s: Statement) -> Body:
            return (replace(s, site=sites[s.site]) if isinstance(s, Input | Allocate | Loop) else s,)

        return transform(body, move), sites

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
