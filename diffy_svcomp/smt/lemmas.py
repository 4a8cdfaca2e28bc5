"""Facts about products, for a solver that sees them as unknown functions."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice

from diffy_svcomp.ir.build import and_, eq, implies
from diffy_svcomp.ir.terms import Eq, Ge, Product, Term, Var, linear_in, product
from diffy_svcomp.ir.traversal import subterms

_MAX_LEMMAS = 200
_MAX_FACTORS = 6  # so that multiplying out stays small
_MAX_SUMMANDS = 3


def with_product_lemmas(formula: Term) -> Term:
    """An equivalent formula: each lemma only puts equals for equals, as in i = j + 1 → i² = j² + 2j + 1."""
    return and_(formula, *islice(_lemmas(formula), _MAX_LEMMAS))


def _lemmas(formula: Term) -> Iterator[Term]:
    """For each value that a comparison singles out for a factor, the products at that value."""
    nodes = list(subterms(formula))
    products: dict[Var, dict[Term, None]] = {}
    for node in nodes:
        if isinstance(node, Product) and len(node.args) <= _MAX_FACTORS:
            for factor in node.args:
                if isinstance(factor, Var):
                    products.setdefault(factor, {})[node] = None
    equations_first = [node.args[0] for kind in (Eq, Ge) for node in nodes if isinstance(node, kind)]
    for operand in dict.fromkeys(equations_first):
        summands = operand.args or (operand,)
        if len(summands) > _MAX_SUMMANDS or not all(isinstance(summand, Var) for summand in summands):
            continue
        for variable in (summand for summand in summands if isinstance(summand, Var) and summand in products):
            if (line := linear_in(operand, variable)) and abs(line[0]) == 1:
                value = -line[0] * line[1]
                for node in products[variable]:
                    expanded = product(value if factor is variable else factor for factor in node.args)
                    yield implies(eq(variable, value), eq(node, expanded))
