"""What a size or a distance is visibly a multiple of. It is a guess, which the lowering checks."""

from __future__ import annotations

from collections.abc import Hashable
from math import gcd

from diffy_svcomp.frontend.pointsto.layouts import Frame
from diffy_svcomp.frontend.semantics import tree
from diffy_svcomp.frontend.semantics.tree import Operator

_MAX_DEPTH = 12  # of variables whose values are looked up in turn


class Multiples:
    def __init__(self) -> None:
        self._assigned: dict[Hashable, dict[tuple[tree.Expression, Frame | None], None]] = {}
        self._asked: set[Hashable] = set()
        self._known: dict[Hashable, int] = {}
        self.stale = False  # an answer was given before all was known

    def note(self, variable: Hashable, value: tree.Expression, frame: Frame | None) -> None:
        values = self._assigned.setdefault(variable, {})
        if (value, frame) not in values:
            values[value, frame] = None
            if variable in self._asked:
                self.stale = True
                self._known.clear()

    def of(self, node: tree.Expression, frame: Frame | None, depth: int = 0) -> int:
        """0 is a multiple of everything."""
        match node:
            case tree.Constant():
                return abs(node.value)
            case tree.Previous():
                return 0
            case tree.Convert(operand=operand) | tree.Negate(operand=operand):
                return self.of(operand, frame, depth)
            case tree.Arithmetic(operator=Operator.MULTIPLY):
                return self.of(node.left, frame, depth) * self.of(node.right, frame, depth)
            case (
                tree.Arithmetic(operator=Operator.ADD | Operator.SUBTRACT, left=one, right=other)
                | tree.Conditional(then=one, otherwise=other)
            ):
                return gcd(self.of(one, frame, depth), self.of(other, frame, depth))
            case tree.Arithmetic(operator=Operator.SHIFT_LEFT, right=tree.Constant(value=amount)) if 0 <= amount < 32:
                return self.of(node.left, frame, depth) << amount
            case tree.Load() if depth < _MAX_DEPTH and (variable := variable_of(node.source, frame)) is not None:
                return self._of_variable(variable, depth)
        return 1

    def _of_variable(self, variable: Hashable, depth: int) -> int:
        self._asked.add(variable)
        if variable not in self._known:
            self._known[variable] = 0  # for a value that is computed from itself
            values = self._assigned.get(variable, ())
            self._known[variable] = gcd(*(self.of(value, frame, depth + 1) for value, frame in values)) if values else 1
        return self._known[variable]


def variable_of(lvalue: tree.Expression, frame: Frame | None) -> Hashable | None:
    """A member counts as one variable, whichever object it is in."""
    if isinstance(lvalue, tree.Name):
        return (frame if lvalue.symbol.storage is tree.Storage.AUTOMATIC else None, lvalue.symbol)
    return lvalue.member if isinstance(lvalue, tree.Field) else None
