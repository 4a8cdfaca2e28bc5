"""Indices that go round a ring buffer."""

from __future__ import annotations

from collections.abc import Sequence

from diffy_svcomp.ir.build import mod
from diffy_svcomp.ir.terms import ZERO, Apply, Eq, Ge, Mod, Term, Var, apply, linear_in, numerator
from diffy_svcomp.ir.traversal import leaves, replace, substitute, subterms
from diffy_svcomp.kernel.properties import BOUND


def ring_size(index: Var, value: Term, guard: Sequence[Term]) -> Term | None:
    """The number of slots, if giving the index this value under this guard takes it from the last to the first."""
    for leaf in leaves(value):
        if isinstance(leaf, Mod) and leaf.dividend is index + 1:
            return leaf.divisor
        if leaf is not index + 1 and index + 1 in leaves(value) and index.name not in (leaf - index).symbols:
            return index + 1 - leaf if (leaf - index).symbols or numerator(leaf - index)[1] < -1 else None
    tests = (node for node in subterms(value, *guard[-1:]) if isinstance(node, Eq | Ge) and ZERO in leaves(value))
    for test in tests:
        if (line := linear_in(test.operand, index)) and abs(line[0]) == 1 and line[1] is not ZERO:
            weight, rest = line
            return rest + 2 if weight < 0 and isinstance(test, Ge) else 1 - weight * rest
    return None


def ahead(formula: Term, index: Term, size: Term) -> Term:
    """What is said of the slot at the bound variable, said of the slot that is so many steps ahead of the index."""
    place = index + BOUND[0]
    moved = substitute(formula, {BOUND[0].name: place})
    slots = (node for node in subterms(moved) if isinstance(node, Apply) and node.args == (place,))
    return replace(moved, {slot: apply(slot.name, [mod(place, size)]) for slot in slots})
