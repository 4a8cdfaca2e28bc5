"""An induction on the size, in the steps of the paper, with each recursive call indented below its caller."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from math import inf

from diffy_svcomp.engines.algebra.context import Context, TooHard
from diffy_svcomp.engines.diffy.levels import Level
from diffy_svcomp.engines.diffy.peel import gen_q_and_peel
from diffy_svcomp.explanation.heads import ProvedHead, Reading
from diffy_svcomp.explanation.names import Names
from diffy_svcomp.ir.build import eq, ge
from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.ir.program import Body, Input, Loop, Program, modified, walk
from diffy_svcomp.ir.terms import ZERO, Term, apply
from diffy_svcomp.kernel import symbols
from diffy_svcomp.kernel.certificates import CLAIM_INDEX, Claim, Induction
from diffy_svcomp.kernel.induction import Product, parameterised, primed

_SPLITS = 2000


def induction_lines(program: Program, induction: Induction) -> Iterator[str]:
    scheme = induction.scheme
    family = parameterised(program, scheme)
    whole = Level.outermost(family, scheme, Product(family, scheme))
    names = Names(whole.product.program)
    heads = Reading(whole.product.program, induction.step).heads
    code = parameterised(program, scheme._replace(strengthening=())).body
    size = names.term(apply(symbols.stream_name(scheme.parameter), ()))
    if scheme.generalisation is not None:
        yield f"The literal {scheme.generalisation.literal} is generalised to {size} >= {scheme.generalisation.least}."
    if scheme.resizing is not None:
        size, start = names.name(whole.size()), program.body[scheme.resizing.start].position.line
        yield f"The code before line {start} is the pre-condition. From there on, {_stand_in(whole, names)}."
        reading = next(n for n, s in enumerate(code) if isinstance(s, Input) and s.site == scheme.parameter)
        code = code[reading:]
    yield from _steps(whole, code, size, names, heads)
    yield from _strengthening(names, scheme.strengthening, whole)
    yield from _recursive_calls(whole, names, heads)
    yield from names.legend()


def _stand_in(level: Level, names: Names) -> str:
    assert level.scheme.resizing is not None
    _, size, least, condition = level.scheme.resizing
    parameter, real = names.name(level.size()), names.name(size)
    role = f"its condition is {names.term(condition)}" if condition else f"{parameter} stands for {real}"
    return f"{role}, for any {least} <= {parameter} <= {real}"


def _steps(level: Level, code: Body, size: str, names: Names, heads: Sequence[ProvedHead]) -> Iterator[str]:
    scheme = level.scheme
    smaller = f"{size}-{scheme.step}"
    yield f"Proof by induction on {size}, from P({smaller}) to P({size}). Primed names belong to P({smaller})."
    yield f"Base cases: {size} <= {scheme.base}."
    for site, shift in scheme.shifts.items():
        yield f"Pre-condition: to the input at {names.line(site)}, P({smaller}) adds {names.term(shift)}."

    split = gen_q_and_peel(level.family._replace(body=code), scheme)
    q = split.q[2:] if scheme.resizing else split.q  # without the choice of the parameter
    yield from ("", f"Q({smaller}):", *names.code(q).split("\n"), "", f"peel(P({size})):")
    for loop, body in split.peels:
        yield from (f"    // after the loop at {names.line(level.sites[loop.site])}", *names.code(body).split("\n"))

    yield from ("", f"Difference invariants ({names.index} is any index):")
    own_loops = {level.sites[s.site] for s in walk(code) if isinstance(s, Loop)}
    for head in heads:
        if head.loop.site in own_loops:
            yield f"  loop at {names.line(head.loop.site)}:"
            yield from (f"    {line}" for line in _differences(level.product.program, names, head))
    yield ""


def _recursive_calls(caller: Level, names: Names, heads: Sequence[ProvedHead]) -> Iterator[str]:
    for level in caller.calls():
        peeled, loop = (names.line(caller.sites[site]) for site in level.path[-1])
        yield ""
        yield f"Recursive call: in the peel of the loop at {peeled}, the loop at {loop} has no closed form."
        _, choice, limit, general, *_ = level.family.body
        lines = [
            f"P is that loop, from the state in which the peel reaches it; {_stand_in(level, names)}.",
            *_steps(level, (choice, limit, general), names.name(level.size()), names, heads),
            *(f"Post-condition: {_claim(names, claim, level)}" for claim in level.scheme.strengthening[:1]),
            *_strengthening(names, level.scheme.strengthening[1:], level),
            *_recursive_calls(level, names, heads),
        ]
        yield from (line and f"    {line}" for line in lines)


def _differences(product: Program, names: Names, head: ProvedHead) -> Iterator[str]:
    values = {name: value for name, value in head.state.values.items() if name in product.variables}
    scalars = [name for name in values if not product.variables[name].rank]
    for name in modified(head.loop.body):
        if primed(name) in values and (name in head.invariant.definitions):
            difference = _simplified(values[name] - values[primed(name)], head)
            larger, smaller = names.term(names.cell(name)), names.term(names.cell(primed(name)))
            shown = names.term(head.in_variables(difference, scalars))
            yield f"{larger} == {smaller}" if difference is ZERO else f"{larger} - {smaller} == {shown}"
            if not any(map(symbols.traced, values[primed(name)].symbols)) and values[primed(name)].symbols:
                closed = eq(names.cell(primed(name)), head.in_variables(values[primed(name)], scalars))
                if product.variables[name].rank or difference is not ZERO:
                    yield f"  with {names.term(closed)}"
    yield from (names.fact(fact) for fact in head.invariant.facts if any(map(symbols.traced, fact.body.symbols)))


def _simplified(term: Term, head: ProvedHead) -> Term:
    root = Context.empty({}, Deadline(inf), _SPLITS)
    with suppress(TooHard):
        bounds = (fact.body for fact in head.invariant.facts if not fact.variables)
        if context := root.given(*head.state.guard, ge(head.iteration[-1], 0), *bounds):
            return context.simplify(term)
    return term


def _strengthening(names: Names, claims: Sequence[Claim], level: Level) -> Iterator[str]:
    if not claims:
        yield "Strengthening: none; the inductive step holds as it is."
    for number, claim in enumerate(claims, 1):
        yield f"Strengthening, round {number}: {_claim(names, claim, level)}"


def _claim(names: Names, claim: Claim, level: Level) -> str:
    after, formula, span = claim
    scope = f"for {names.term(span[0])} <= {names.name(CLAIM_INDEX)} < {names.term(span[1])}, " if span else ""
    return f"after the loop at {names.line(level.sites[after])}, {scope}{names.term(formula)}"
