"""A count that decides what its loop writes, and that stops at a limit.

It has no closed form, but it is the sum of its own increments. A later loop that counts what was
written arrives at that same sum, and so inherits the limit.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence

from diffy_svcomp.engines.algebra.context import Context, atoms
from diffy_svcomp.engines.algebra.recurrences import increment
from diffy_svcomp.engines.algebra.sums import at
from diffy_svcomp.engines.summaries.equations import Equations
from diffy_svcomp.engines.summaries.unknowns import Unknown
from diffy_svcomp.ir.build import eq, ge, implies, indicator, not_, within
from diffy_svcomp.ir.terms import TRUE, ZERO, Apply, Const, Ite, Term, Var, linear_in, var
from diffy_svcomp.ir.traversal import substitute
from diffy_svcomp.kernel.certificates import Fact

_EARLIER = var("?earlier")


def tally_facts(equations: Equations, unknowns: Collection[Unknown], count: Var) -> Iterator[Fact]:
    """May raise TooHard."""
    scalars = [unknown for unknown in unknowns if not unknown.symbol.args]
    arrays = (equations.values.get(each.symbol.name, ZERO) for each in unknowns if each.symbol.args)
    deciding = frozenset().union(*(atom.symbols for array in arrays for atom in atoms(array)))
    for tally in (each for each in scalars if isinstance(each.trace, Apply) and each.trace.name in deciding):
        equations.head.effort.start_job()
        assert isinstance(tally.symbol, Var)
        growth = increment(tally.step, tally.symbol)
        limits = [] if growth is None else list(_limits(tally, scalars, count, equations.running))
        if growth is not None and limits:
            total = equations.closed_form(tally.symbol + equations.current(growth), tally.symbol, tally.start)
            yield Fact((), eq(equations.current(tally.symbol), total))
            for room, invariant in limits:
                yield Fact((), equations.current(invariant))
                kept = ge(at(at(room, tally.symbol, total), count, _EARLIER), 0)
                yield Fact((_EARLIER,), implies(within(0, _EARLIER, count + 1), kept))


def _limits(tally: Unknown, scalars: Sequence[Unknown], count: Var, context: Context) -> Iterator[tuple[Term, Term]]:
    """The room that is left before a value with which the body compares the tally, and the invariant that keeps it."""
    assert isinstance(tally.symbol, Var)
    starts = {each.symbol.name: each.start for each in scalars}
    steps = {each.symbol.name: each.step for each in scalars}
    lines = filter(None, (linear_in(atom.operand, tally.symbol) for step in steps.values() for atom in atoms(step)))
    roots = (-weight * rest for weight, rest in lines if abs(weight) == 1)
    for root in dict.fromkeys(root for root in roots if root.symbols.isdisjoint({count.name, *steps})):
        # Until a flag is set, the limit is not reached.
        flags = (TRUE, *(eq(flag.symbol, value) for flag in scalars for value in _constants_set(flag.step)))
        for room, is_set in ((root + offset - tally.symbol, is_set) for is_set in flags for offset in (0, 1)):
            invariant = ge(room + indicator(is_set), 1)
            before = (context.given(is_set, ge(room, 0)), context.given(not_(is_set), ge(room, 1)))
            after = substitute(room + indicator(is_set), steps)
            cases = (case for each in before if each for case in each.fine_cases(after))
            if context.holds(substitute(invariant, starts)) and all(inner.holds(ge(v, 1)) for inner, v in cases):
                yield room, invariant
                break


def _constants_set(step: Term) -> list[Term]:
    return [part for part in step.args[1:] if isinstance(part, Const)] if isinstance(step, Ite) else []
