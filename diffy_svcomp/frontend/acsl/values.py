"""What a term means, and the environment in which it is read."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from diffy_svcomp.frontend.acsl.claims import Claims
from diffy_svcomp.frontend.acsl.code import Code
from diffy_svcomp.frontend.acsl.formulas import Formula, Test
from diffy_svcomp.frontend.acsl.nodes import LogicFunction, Unread
from diffy_svcomp.frontend.semantics import ctype
from diffy_svcomp.frontend.semantics.layout import members_to
from diffy_svcomp.frontend.semantics.site import Site
from diffy_svcomp.frontend.semantics.specification import Moment
from diffy_svcomp.frontend.semantics.tree import Expression, Relation
from diffy_svcomp.frontend.syntax.tokens import Token
from diffy_svcomp.ir.records import Frozen


class Stored(Frozen):
    """An lvalue, whose content is taken at a moment. None is now."""

    lvalue: Expression
    moment: Moment | None = None


class InnerMoment(Moment):
    """One that code looks back to, which may have freed memory since."""


class Struct(Frozen):
    """One that is not in memory."""

    type: ctype.Record
    member: Callable[[str], Value]


Value = Expression | Formula | Stored | Struct
Moments = tuple[Moment | None, ...]  # one for each label of a call
Again = Callable[[Moments, Sequence[Value]], Value]


class Environment(NamedTuple):
    """A name is read anew at each use, so that no two uses share the variables of a loop."""

    site: Site
    code: Code
    names: Mapping[str, Callable[[], Value]] = {}
    labels: Mapping[str, Moment | None] = {}
    now: Moment | None = None
    # The logic functions that are being expanded, each with what stands for a call of itself.
    within: Mapping[LogicFunction, Again] = {}

    def knowing(self, names: Mapping[str, Callable[[], Value]]) -> Environment:
        return self._replace(names={**self.names, **names})


def malformed(token: Token, cause: str) -> Exception:
    return token.error(f"malformed annotation: {cause}")


def type_of(value: Value) -> ctype.CType:
    if isinstance(value, Stored):
        return value.lvalue.type
    return value.type if isinstance(value, Expression | Struct) else ctype.BOOL


def scalar(code: Code, value: Value, token: Token) -> Expression:
    """An integer is a mathematical one, and an array is a pointer to its start."""
    if isinstance(value, Stored) and isinstance(value.lvalue.type, ctype.Array):
        return code.decayed(value.lvalue)
    kind = type_of(value)
    if isinstance(value, Struct) or isinstance(kind, ctype.Record | ctype.Void | ctype.Function):
        raise malformed(token, "a number or a pointer is needed here")
    if isinstance(kind, ctype.Opaque):
        raise Unread(kind.construct, token)
    if isinstance(value, Stored):
        result = code.recall(value.lvalue, value.moment)
    else:
        result = value if isinstance(value, Expression) else code.truth_value(Claims(code).value(value))
    return code.integer(result) if isinstance(result.type, ctype.Integer) else result


def integer(code: Code, value: Value, token: Token) -> Expression:
    result = scalar(code, value, token)
    if isinstance(result.type, ctype.Floating):
        raise Unread("arithmetic on real numbers", token)
    if result.type is not ctype.UNBOUNDED:
        raise malformed(token, "an integer is needed here")
    return result


def pointer(code: Code, value: Value, token: Token) -> Expression:
    result = scalar(code, value, token)
    if not isinstance(result.type, ctype.Pointer):
        raise malformed(token, "a pointer is needed here")
    return result


def predicate(code: Code, value: Value, token: Token) -> Formula:
    if isinstance(value, Formula):
        return value
    operand = scalar(code, value, token)
    if isinstance(operand.type, ctype.Floating):
        return Test(operand)
    return Test(code.compare(operand, Relation.NE, code.null() if isinstance(operand.type, ctype.Pointer) else 0))


def member_of(code: Code, value: Value, token: Token) -> Value:
    """The token is the member's name."""
    kind = type_of(value)
    if not isinstance(kind, ctype.Record) or token.text not in kind.paths:
        raise malformed(token, f"there is no member {token.text}")
    if isinstance(value, Struct):
        return value.member(token.text)
    assert isinstance(value, Stored)
    lvalue = value.lvalue
    for member in members_to(kind, token.text):
        lvalue = code.field(lvalue, member)
    return Stored(lvalue, value.moment)
