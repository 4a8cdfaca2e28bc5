"""Strengthen (Algorithm 4): from an open obligation of the inductive step to a claim that would close it.

The obligation is the weakest pre-condition of an assertion across the peel, over the final values
of P(N - 1). What the hypothesis does not give of it is said of P(N) instead, and proved alongside.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

from diffy_svcomp.engines.algebra.context import Context, TooHard, atoms
from diffy_svcomp.engines.diffy.difference import divides_by_variable
from diffy_svcomp.engines.diffy.levels import Level
from diffy_svcomp.engines.summaries.summariser import Head, Summariser
from diffy_svcomp.ir.build import gt, not_
from diffy_svcomp.ir.program import Program, modified
from diffy_svcomp.ir.terms import ZERO, Apply, Eq, Term, Truth, Var, apply, linear_in, var
from diffy_svcomp.ir.traversal import replace, rewrite, substitute
from diffy_svcomp.kernel import symbols
from diffy_svcomp.kernel.certificates import CLAIM_INDEX, Claim, Invariant, Scheme
from diffy_svcomp.kernel.instances import instances_at
from diffy_svcomp.kernel.states import Duty, Obligation, State

MAX_ROUNDS = 4
_SMALL_SIZES = 3


def needs(whole: Level, summariser: Summariser, failed: Obligation) -> Iterator[tuple[Term, Head]]:
    """Formulas that would close the obligation, the simplest first, each with the last loop that it speaks of."""
    if failed.duty is not Duty.SAFETY or not failed.guard:
        return
    with suppress(TooHard):
        # Claims are for all sizes, but they read best, and cancel best, where no loop is nearly empty.
        large = gt(apply(symbols.stream_name(whole.scheme.parameter), ()), whole.scheme.base + _SMALL_SIZES)
        context = summariser.context(State({}, (large,), failed.known))
        if context is None or (needed := _weakest_precondition(failed, context)) is None:
            return
        equations = [atom for atom in atoms(needed) if isinstance(atom, Eq)]
        for formula in dict.fromkeys([*equations, needed]):
            sites = {trace[1] for name in formula.symbols if (trace := symbols.traced(name))}
            heads = [head for head in summariser.heads.values() if head.loop.site in sites]
            if heads and not divides_by_variable(formula):
                yield formula, heads[-1]


def _weakest_precondition(failed: Obligation, context: Context) -> Term | None:
    """The failed assertion, less what the path and the hypothesis give."""
    *path, failure = failed.guard
    reached = context.given(*path)
    informed = reached and reached.given(*instances_at(failed.known, reached.simplify(failure)))
    needed = informed.simplify(not_(failure)) if informed else None
    return None if isinstance(needed, Truth) else needed


def claiming(scheme: Scheme, claim: Claim) -> Scheme | None:
    """None if the claim is not new, or the rounds are used up."""
    if claim in scheme.strengthening or len(scheme.strengthening) == MAX_ROUNDS:
        return None
    return scheme._replace(strengthening=(*scheme.strengthening, claim))


def of_larger_run(formula: Term, head: Head, level: Level, summariser: Summariser) -> Claim | None:
    """A formula about the smaller run after a lockstep loop, one size up."""
    _, site = level.owner(head.loop.site)
    traces = (trace for name in formula.symbols if (trace := symbols.traced(name)))
    paired = {level.sites.get(own) for own in level.product.lockstep}
    if site not in level.product.lockstep or any(loop in paired and name[-1] != "'" for name, loop in traces):
        return None
    claim = as_claim(formula, head, site, level.family, summariser)
    return claim and resized_claim(claim, level.size(), var(level.size()) + level.scheme.step)


def resized_claim(claim: Claim, size: str, other: Term) -> Claim:
    after, formula, span = claim
    span = span and (substitute(span[0], {size: other}), substitute(span[1], {size: other}))
    return Claim(after, substitute(formula, {size: other}), span)


def as_claim(formula: Term, head: Head, after: int, family: Program, summariser: Summariser) -> Claim | None:
    """The formula over the family's variables at the end of the loop. A later loop's counter gives the range."""
    formula, span = _in_variables(formula, head, family), None
    for counter in filter(symbols.is_counter, sorted(formula.symbols)):
        proof = summariser.proofs.get(counter)
        if span is not None or not isinstance(proof, Invariant) or proof.iterations is None:
            return None
        formula = substitute(formula, {counter: var(CLAIM_INDEX)})
        span = ZERO, _in_variables(proof.iterations, head, family)
    in_scope = all(part.symbols <= family.variables.keys() for part in (formula, *(span or ())))
    return Claim(after, formula, span) if in_scope else None


def _in_variables(term: Term, head: Head, family: Program) -> Term:
    """With traces, inputs and the counters of outer loops replaced by the variables that hold them, of either run."""
    changed = modified(head.loop.body)
    steady = {name: value for name, value in head.values.items() if name in family.variables and name not in changed}
    scalars = {name: value for name, value in steady.items() if not family.variables[name].rank}
    # The size itself, rather than a copy of it: the tested variables come last, and so win.
    tested = {name.removesuffix("'") for name in head.loop.condition.symbols}
    holders = {scalars[name]: var(name) for name in sorted(scalars, key=lambda name: name in tested)}
    arrays = {source: name for name, value in steady.items() if name not in scalars for source in value.symbols}

    outer = frozenset().union(*(count.symbols for count in head.iteration[:-1]))

    def as_variable(node: Term) -> Term:
        if not isinstance(node, Apply):
            return node
        trace = symbols.traced(node.name)
        name = trace[0].removesuffix("'") if trace else arrays.get(node.name) if node.args else None
        if name is None or name not in family.variables or node in holders:
            return node
        rank = family.variables[name].rank
        if trace and not rank and any(map(symbols.is_counter, node.args[-1].symbols - outer)):
            return node  # its value in the middle of the loop, which no variable holds at the end
        index = [holders.get(arg, arg) if arg.symbols else arg for arg in node.args[-rank:]]
        return apply(name, index) if rank else var(name)

    term = rewrite(term, as_variable)
    for count in head.iteration[:-1]:
        lines = ((name, linear_in(value, count)) for name, value in scalars.items() if isinstance(count, Var))
        solved = next((line[0] * (var(name) - line[1]) for name, line in lines if line and abs(line[0]) == 1), count)
        term = replace(term, {count: solved})
    return replace(term, {value: holder for value, holder in holders.items() if isinstance(value, Apply)})
