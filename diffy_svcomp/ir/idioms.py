"""Finding C's truncating `/` and `%` again in the terms that they are normalised to."""

from __future__ import annotations

from typing import Literal, NamedTuple

from diffy_svcomp.ir.build import truncating_div, truncating_mod
from diffy_svcomp.ir.terms import Div, Ge, Ite, Mod, Term, numerator


class Truncation(NamedTuple):
    symbol: Literal["/", "%"]
    dividend: Term
    divisor: Term


def as_truncation(node: Ite) -> Truncation | None:
    """Operands are guessed, and accepted only if building the operation gives this very node."""
    if not isinstance(node.condition, Ge):
        return None
    sign = node.condition.operand
    for branch in (node.then, node.otherwise):
        for part in numerator(branch)[0]:
            if not isinstance(part, Div | Mod):
                continue
            for dividend in (sign, -1 - sign, part.dividend):
                if isinstance(part, Mod) and truncating_mod(dividend, part.divisor) is node:
                    return Truncation("%", dividend, part.divisor)
                if isinstance(part, Div) and truncating_div(dividend, part.divisor) is node:
                    return Truncation("/", dividend, part.divisor)
    return None
