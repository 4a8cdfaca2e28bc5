"""Large literal sizes as parameters, so that a program over 1,000 cells can be watched on five."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from diffy_svcomp.engines.learning.kinds import INDEX, Kinds
from diffy_svcomp.ir.build import conjuncts
from diffy_svcomp.ir.program import (
    Allocate,
    Assign,
    Assume,
    Call,
    If,
    Loop,
    Program,
    Variable,
    map_bodies,
    map_terms,
    statements,
    transform,
)
from diffy_svcomp.ir.terms import Const, Eq, Ge, Sum, Term, const, numerator, var, weighted_sum
from diffy_svcomp.ir.traversal import leaves, rewrite, subterms

SMALL = 8  # a size up to this stays as it is
_NEAR = 2  # a literal this close to a size is that size and an offset
_TYPE_LIMIT = 2**31 - 1 - _NEAR
_MAX_PARAMETERS, _MAX_MULTIPLE = 4, 8


class Scaled(NamedTuple):
    """Nothing sets the parameters, whose values in the real program are `sizes`, in ascending order."""

    program: Program
    sizes: Mapping[str, int]


def scaled(program: Program) -> Scaled:
    meanings: dict[int, Term] = {}
    sizes: dict[str, int] = {}
    for size in _representatives(list(_literal_sizes(program))):
        derived = _derived(size, sizes)
        if derived is None and len(sizes) < _MAX_PARAMETERS:
            derived = var(f"^{size}")
            sizes[f"^{size}"] = size
        if derived is not None:
            meanings[size] = derived
    if not sizes:
        return Scaled(program, {})

    def number(value: int, tolerance: int = _NEAR) -> Term:
        size = min(meanings, key=lambda size: abs(size - abs(value)))
        if abs(size - abs(value)) > tolerance or abs(value) < SMALL:
            return const(value)
        return (meanings[size] + (abs(value) - size)) * (1 if value > 0 else -1)

    def rule(node: Term) -> Term:
        if isinstance(node, Sum) and node.denominator == 1:
            parts = [(arg * number(weight, 0), 1) for arg, weight in zip(node.args, node.coefficients, strict=True)]
            return weighted_sum([*parts, (number(node.constant), 1)])
        return number(node.value) if isinstance(node, Const) else node

    general = map_bodies(program, lambda body: transform(body, lambda s: [map_terms(s, lambda t: rewrite(t, rule))]))
    parameters = {name: Variable(0, 0, size, str(size)) for name, size in sizes.items()}
    return Scaled(general._replace(variables={**parameters, **program.variables}), sizes)


def _derived(size: int, sizes: Mapping[str, int]) -> Term | None:
    """A small multiple of a smaller size, or a product of two."""
    for name, smaller in sizes.items():
        if size % smaller == 0 and size // smaller <= _MAX_MULTIPLE:
            return size // smaller * var(name)
    products = (var(first) * var(second) for first in sizes for second in sizes if sizes[first] * sizes[second] == size)
    return next(products, None)


def _representatives(literals: list[tuple[int, bool]]) -> list[int]:
    """One of each group of close literals: an array's length if there is one, else the roundest."""
    chosen: list[int] = []
    for size, _ in sorted(literals, key=lambda each: (not each[1], each[0] % 10 != 0, -(each[0] & -each[0]))):
        if SMALL < size < _TYPE_LIMIT and all(abs(size - other) > _NEAR for other in chosen):
            chosen.append(size)
    return sorted(chosen)


def _literal_sizes(program: Program) -> Iterator[tuple[int, bool]]:
    """Each with whether it is an array's length. An assumed upper limit is no obstacle to a small run."""
    kinds = Kinds(program)

    def compared(condition: Term) -> Iterator[tuple[int, bool]]:
        atoms = (node.operand for node in subterms(condition) if isinstance(node, Ge | Eq))
        return ((abs(numerator(operand)[1]), False) for operand in atoms if kinds.of(operand) == INDEX)

    for statement in statements(program):
        match statement:
            case Allocate(extents=extents):
                yield from ((extent.value, True) for extent in extents if isinstance(extent, Const))
            case Assign(target, value) if kinds.is_index(target):
                yield from ((abs(leaf.value), False) for leaf in leaves(value) if isinstance(leaf, Const))
            case Call(name, _, arguments):
                for parameter, argument in zip(program.procedures[name].parameters, arguments, strict=True):
                    if isinstance(argument, Const) and kinds.is_index(parameter):
                        yield abs(argument.value), False
            case Loop(_, condition) | If(condition):
                yield from compared(condition)
            case Assume(condition):
                for part in conjuncts(condition):
                    if isinstance(part, Eq) or (isinstance(part, Ge) and numerator(part.operand)[1] < 0):
                        yield from compared(part)
