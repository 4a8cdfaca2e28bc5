"""The value of a program's term in one concrete state."""

from __future__ import annotations

from collections.abc import Callable, Mapping

from diffy_svcomp.ir.terms import And, Apply, Const, Eq, Ge, Ite, Not, Sum, Term, Truth, Var, const
from diffy_svcomp.ir.traversal import rebuild


class Valuation(dict[Term, int]):
    """It computes each term's value when first asked. A formula's is 0 or 1."""

    def __init__(self, scalars: Mapping[str, int], cell: Callable[..., int] | None = None) -> None:
        self._scalars, self._cell = scalars, cell

    def __missing__(self, node: Term) -> int:
        self[node] = value = self._compute(node)
        return value

    def _compute(self, node: Term) -> int:
        match node:
            case Var(name):
                return self._scalars[name]
            case Sum(args, coefficients, constant, denominator):
                return sum([c * self[arg] for c, arg in zip(coefficients, args, strict=True)], constant) // denominator
            case Ge(operand):
                return self[operand] >= 0
            case Eq(operand):
                return self[operand] == 0
            case Not(operand):
                return not self[operand]
            case And(args):
                return all(self[arg] for arg in args)
            case Ite(condition, then, otherwise):
                return self[then if self[condition] else otherwise]
            case Const(value) | Truth(value):
                return value
            case Apply(name, args) if self._cell:
                return self._cell(name, *[self[arg] for arg in args])
        folded = rebuild(node, [const(self[arg]) for arg in node.args])
        assert isinstance(folded, Const)
        return folded.value
