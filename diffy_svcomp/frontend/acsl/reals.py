"""Floating-point numbers in annotations. They can be compared and classified; arithmetic on reals is not read."""

from __future__ import annotations

import math
import struct

from diffy_svcomp.frontend.acsl.code import Code
from diffy_svcomp.frontend.acsl.nodes import Unread
from diffy_svcomp.frontend.semantics import tree
from diffy_svcomp.frontend.semantics.ctype import DOUBLE
from diffy_svcomp.frontend.semantics.tree import Expression, Relation
from diffy_svcomp.frontend.syntax.tokens import Token

CLASSES = ("\\is_finite", "\\is_NaN")


def _double(code: Code, number: float) -> Expression:
    return tree.Constant(code.position, DOUBLE, int.from_bytes(struct.pack("<d", number), "little"))


def literal(code: Code, token: Token) -> Expression:
    """It stands for the real number, so one that would have to be rounded is not read."""
    from decimal import Decimal

    try:
        number = float(token.text)
        is_exact = math.isfinite(number) and Decimal(token.text) == Decimal(number)
    except (ValueError, ArithmeticError):
        is_exact = False
    if not is_exact:
        raise Unread("a real number that is not exactly a double", token)
    return _double(code, number)


def _is_nan(code: Code, number: Expression) -> Expression:
    return code.compare(number, Relation.NE, number)


def classified(code: Code, name: str, number: Expression) -> Expression:
    if name == "\\is_NaN":
        return _is_nan(code, number)
    number = code.converted(number, DOUBLE)
    return code.both(
        code.compare(_double(code, -math.inf), Relation.LT, number),
        code.compare(number, Relation.LT, _double(code, math.inf)),
    )


def compared(code: Code, left: Expression, relation: Relation, right: Expression) -> Expression:
    """As in C, except that NaN equals NaN: in logic every term equals itself."""
    if relation is Relation.NE:
        return code.negation(compared(code, left, Relation.EQ, right))
    as_in_c = code.compare(left, relation, right)
    if relation in (Relation.LT, Relation.GT) or isinstance(left, tree.Constant) or isinstance(right, tree.Constant):
        return as_in_c
    return code.either(as_in_c, code.both(_is_nan(code, left), _is_nan(code, right)))
