"""An induction on the size, in the steps of the paper."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from math import inf

from diffy_svcomp.engines.algebra.context import Context, TooHard
from diffy_svcomp.engines.diffy.peel import gen_q_and_peel
from diffy_svcomp.explanation.heads import ProvedHead, Reading
from diffy_svcomp.explanation.names import Names
from diffy_svcomp.ir.build import eq, ge
from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.ir.program import Loop, Program, modified, walk
from diffy_svcomp.ir.terms import ZERO, Term, apply
from diffy_svcomp.kernel import symbols
from diffy_svcomp.kernel.certificates import CLAIM_INDEX, Induction, Scheme
from diffy_svcomp.kernel.induction import Product, parameterised, primed

_SPLITS = 2000


def induction_lines(program: Program, induction: Induction) -> Iterator[str]:
    scheme = induction.scheme
    family = parameterised(program, scheme._replace(strengthening=()))
    product = Product(parameterised(program, scheme), scheme)
    names = Names(product.program)
    size = names.term(apply(symbols.stream_name(scheme.parameter), ()))
    smaller = f"{size}-{scheme.step}"
    if scheme.generalisation is not None:
        yield f"The literal {scheme.generalisation.literal} is generalised to {size} >= {scheme.generalisation.least}."
    yield f"Proof by induction on {size}, from P({smaller}) to P({size}). Primed names belong to P({smaller})."
    yield f"Base cases: {size} <= {scheme.base}."
    for site, shift in scheme.shifts.items():
        yield f"Pre-condition: to the input at {names.line(site)}, P({smaller}) adds {names.term(shift)}."

    split = gen_q_and_peel(family, scheme)
    yield from ("", f"Q({smaller}):", *names.code(split.q).split("\n"), "", f"peel(P({size})):")
    for loop, body in split.peels:
        yield from (f"    // after the loop at {names.line(loop.site)}", *names.code(body).split("\n"))

    yield from ("", f"Difference invariants ({names.index} is any index):")
    own_loops = {s.site for s in walk(family.body) if isinstance(s, Loop)}
    heads = Reading(product.program, induction.step).heads
    for head in heads:
        if head.loop.site in own_loops:
            yield f"  loop at {names.line(head.loop.site)}:"
            yield from (f"    {line}" for line in _differences(product.program, names, head))
    yield from ("", *_strengthening(names, scheme))


def _differences(product: Program, names: Names, head: ProvedHead) -> Iterator[str]:
    values = head.state.values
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


def _strengthening(names: Names, scheme: Scheme) -> Iterator[str]:
    if not scheme.strengthening:
        yield "Strengthening: none; the inductive step holds as it is."
    for number, (after, formula, span) in enumerate(scheme.strengthening, 1):
        scope = f"for {names.term(span[0])} <= {names.name(CLAIM_INDEX)} < {names.term(span[1])}, " if span else ""
        yield f"Strengthening, round {number}: after the loop at {names.line(after)}, {scope}{names.term(formula)}"
