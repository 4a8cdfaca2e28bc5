"""FormulaDiff (Algorithm 2, line 5): the pre-condition of P(N) as that of P(N - 1) and a remainder.

A pre-condition is a loop of assumptions, so its remainder is that loop's peel. What is left to do
here is the part that depends on N: where P(N) assumes A[i] == N, the smaller run must be given
A[i] - 1, since the kernel demands that it meets its own assumptions.
"""

from __future__ import annotations

from collections.abc import Iterable

from diffy_svcomp.ir.build import ite, within
from diffy_svcomp.ir.program import Input, Program, walk
from diffy_svcomp.ir.terms import ZERO, Apply, Eq, Ge, Term, apply, numerator, var
from diffy_svcomp.ir.traversal import substitute
from diffy_svcomp.kernel import symbols


def formula_diff(program: Program, assumptions: Iterable[Term], parameter: int, step: int) -> dict[int, Term]:
    """By site, what to add to an input so that an assumption reads the same in the smaller run."""
    inputs = {symbols.stream_name(s.site): s for s in walk(program.body) if isinstance(s, Input)}
    name = symbols.stream_name(parameter)
    size = apply(name, ())
    shifts: dict[int, Term] = {}
    for assumption in assumptions:
        if not isinstance(assumption, Eq | Ge):
            continue
        loss = assumption.operand - substitute(assumption.operand, {name: size - step})
        if loss is ZERO or not loss.symbols <= {name}:
            continue
        for read, weight in numerator(assumption.operand)[0].items():
            if isinstance(read, Apply) and read is not size and read.name in inputs and abs(weight) == 1:
                # An inequality that a smaller size only loosens needs no shift.
                if isinstance(assumption, Eq) or numerator(assumption.operand)[0].get(size, 1) > 0:
                    shift = weight * substitute(loss, {name: var(inputs[name].target)})
                    source = inputs[read.name]
                    fits = within(source.low, var(source.target) + shift, source.high + 1)
                    shifts.setdefault(source.site, ite(fits, shift, 0))
                break
    return shifts
