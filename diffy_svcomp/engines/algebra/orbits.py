"""Where a function that comes back to its start takes a value: signs that alternate, and counters that reset."""

from __future__ import annotations

from collections.abc import Iterator

from diffy_svcomp.engines.algebra.context import Context, atoms
from diffy_svcomp.engines.algebra.sums import at
from diffy_svcomp.ir.build import eq, ite, mod, within
from diffy_svcomp.ir.terms import Const, Term, Var, const, linear_in


def orbit(function: Term, value: Var, start: Term, times: Var, context: Context) -> Term | None:
    """The result of applying a function of `value` so many times to `start`, if it goes round in a cycle."""

    def applied(argument: Term) -> Term:
        return context.simplify(at(function, value, argument))

    once = applied(start)
    for direction, first, period in _ramps(function, value, context):
        for origin, left in ((start, times), (once, times - 1)):  # it may start outside its cycle
            position = direction * (origin - first)
            if context.holds(within(0, position, period)):
                cycling = first + direction * mod(position + left, period)
                return cycling if left is times else ite(eq(times, 0), start, cycling)
    twice = applied(once)
    alternating = ite(eq(mod(times, 2), 0), twice, once)
    if twice is start:
        return alternating
    return ite(eq(times, 0), start, alternating) if twice is not once and applied(twice) is once else None


def _ramps(function: Term, value: Var, context: Context) -> Iterator[tuple[int, Term, int]]:
    """Cycles in which the value moves by one and then jumps back: the direction, the first value and the length."""
    lines = (linear_in(atom.operand, value) for atom in atoms(function))
    roots = {-weight * rest.value for weight, rest in filter(None, lines) if isinstance(rest, Const)}
    for last in sorted({root + offset for root in roots for offset in (-1, 0, 1)}):
        first = context.simplify(at(function, value, const(last)))
        if isinstance(first, Const) and first.value != last:
            direction, length = (1 if first.value < last else -1), abs(last - first.value)
            climbing = context.given(within(0, direction * (value - first), length))
            if climbing and climbing.holds(eq(function, value + direction)):
                yield direction, first, length + 1
