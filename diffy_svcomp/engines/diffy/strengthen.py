"""Strengthen (Algorithm 4): from an open obligation of the inductive step to a claim that would close it.

The obligation is the weakest pre-condition of an assertion across the peel, over the final values
of P(N - 1). What the hypothesis does not give of it is said of P(N) instead, and proved alongside.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

from diffy_svcomp.engines.algebra.context import Context, TooHard, atoms
from diffy_svcomp.engines.diffy.difference import divides_by_variable
from diffy_svcomp.engines.summaries.envelopes import instances
from diffy_svcomp.engines.summaries.summariser import Summariser
from diffy_svcomp.ir.build import gt, not_
from diffy_svcomp.ir.program import Input, Loop, Program, walk
from diffy_svcomp.ir.terms import ZERO, Apply, Eq, Term, Truth, apply, var
from diffy_svcomp.ir.traversal import rewrite, substitute
from diffy_svcomp.kernel import symbols
from diffy_svcomp.kernel.certificates import CLAIM_INDEX, Claim, Invariant, Scheme
from diffy_svcomp.kernel.states import Duty, Obligation, State

_SMALL_SIZES = 3


def claims(family: Program, scheme: Scheme, summariser: Summariser, failed: Obligation) -> Iterator[Claim]:
    """Candidates for the next conjunct of ξ, the simplest first."""
    if failed.duty is not Duty.SAFETY or not failed.guard:
        return
    with suppress(TooHard):
        # Claims are for all sizes, but they read best, and cancel best, where no loop is nearly empty.
        large = gt(apply(symbols.stream_name(scheme.parameter), ()), scheme.base + _SMALL_SIZES)
        context = summariser.context(State({}, (large,), failed.known))
        if context is None or (needed := _weakest_precondition(failed, context)) is None:
            return
        equations = [atom for atom in atoms(needed) if isinstance(atom, Eq)]
        for formula in dict.fromkeys([*equations, needed]):
            if not divides_by_variable(formula) and (claim := _of_larger_run(formula, family, scheme, summariser)):
                yield claim


def _weakest_precondition(failed: Obligation, context: Context) -> Term | None:
    """The failed assertion, less what the path and the hypothesis give."""
    *path, failure = failed.guard
    reached = context.given(*path)
    informed = reached and reached.given(*instances(failed.known, reached.simplify(failure)))
    needed = informed.simplify(not_(failure)) if informed else None
    return None if isinstance(needed, Truth) else needed


def _of_larger_run(formula: Term, family: Program, scheme: Scheme, summariser: Summariser) -> Claim | None:
    """The formula one size up, over the program's variables after the last loop that it speaks of."""
    loops = [s.site for s in walk(family.body) if isinstance(s, Loop)]
    traces = {name: trace for name in formula.symbols if (trace := symbols.traced(name))}
    if not traces or not all(variable.endswith("'") and site in loops for variable, site in traces.values()):
        return None
    after = max((site for _, site in traces.values()), key=loops.index)

    def as_variable(node: Term) -> Term:
        if isinstance(node, Apply) and node.name in traces:
            name = traces[node.name][0].removesuffix("'")
            rank = family.variables[name].rank
            return apply(name, node.args[-rank:]) if rank else var(name)
        return node

    size = next(s.target for s in walk(family.body) if isinstance(s, Input) and s.site == scheme.parameter)
    one_up = {symbols.stream_name(scheme.parameter): var(size) + scheme.step}
    formula = substitute(rewrite(formula, as_variable), one_up)
    span = None
    for counter in filter(symbols.is_counter, sorted(formula.symbols)):
        proof = summariser.proofs.get(counter)
        if span is not None or not isinstance(proof, Invariant) or proof.iterations is None:
            return None
        formula, span = substitute(formula, {counter: var(CLAIM_INDEX)}), (ZERO, substitute(proof.iterations, one_up))
    in_scope = all(part.symbols <= family.variables.keys() for part in (formula, *(span or ())))
    return Claim(after, formula, span) if in_scope else None
