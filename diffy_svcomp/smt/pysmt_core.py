"""The part of pysmt that builds terms, without its global environment.

`pysmt.environment` loads the solver factory, and with it logging and multiprocessing: more than
half of pysmt's import time. Neither it nor the simplifier, which divides through floats, is used.
"""

from __future__ import annotations

import sys
from collections.abc import Sequence

# pysmt.constants imports z3 whenever it can, for algebraic numbers. We have none.
_hiding_z3 = "z3" not in sys.modules
if _hiding_z3:
    sys.modules["z3"] = None  # type: ignore[assignment]
try:
    from pysmt import operators
    from pysmt.fnode import FNode
    from pysmt.formula import FormulaManager
    from pysmt.typing import BOOL, INT, TypeManager
finally:
    if _hiding_z3:
        del sys.modules["z3"]

__all__ = ["BOOL", "INT", "FNode", "Formulas", "operators"]


class Formulas(FormulaManager):  # type: ignore[misc]
    """A private store of pysmt terms."""

    def __init__(self) -> None:
        super().__init__()
        self._types = TypeManager(None)

    def integer_function(self, name: str, arity: int) -> FNode:
        """A symbol for a function from integers to an integer; a constant if the arity is 0."""
        return self.Symbol(name, self._types.FunctionType(INT, [INT] * arity) if arity else INT)

    def vector_function(self, name: str, width: int, domain: Sequence[int]) -> FNode:
        """The same for bit-vectors of these widths."""
        result, arguments = self._types.BVType(width), list(map(self._types.BVType, domain))
        return self.Symbol(name, self._types.FunctionType(result, arguments) if domain else result)

    def _do_type_check(self, formula: FNode) -> None:
        """Left to the solver, whose error voids the query."""
