"""Rewriting a term to a simpler one that has the same value wherever some knowledge holds."""

from __future__ import annotations

from contextlib import suppress

from diffy_svcomp.ir.build import and_, conjuncts, ge, gt, indicator, ite, lt, not_, truth
from diffy_svcomp.ir.intervals import Interval
from diffy_svcomp.ir.program import Assign, Statement
from diffy_svcomp.ir.terms import (
    FALSE,
    TRUE,
    ZERO,
    And,
    Const,
    Div,
    Eq,
    Ge,
    Ite,
    Mod,
    Not,
    Sum,
    Term,
    TermTooLarge,
    const,
    numerator,
)
from diffy_svcomp.ir.traversal import rebuild, rewrite, substitute, subterms
from diffy_svcomp.simplify.elimination import Bounds
from diffy_svcomp.simplify.knowledge import Knowledge, increment

# Each case is worked out afresh, which would take exponential time on a term that shares much.
MAX_CASES = 64
_LEAST_WRAP = 256  # the modulus of the narrowest type


class Simplifier:
    """It caches, so it must not be used once its knowledge has changed."""

    def __init__(
        self, knowledge: Knowledge, *, thorough: bool = False, cases: int = MAX_CASES, root: Simplifier | None = None
    ) -> None:
        self._knowledge, self._thorough, self._root = knowledge, thorough, root
        self._cases = cases  # that are left
        self._done: dict[Term, Term] = {}
        self.bounds = Bounds(knowledge, thorough=thorough)

    def simplify(self, node: Term) -> Term:
        constants, definitions = self._knowledge.constants, self._knowledge.definitions
        values = {name: value for name in node.symbols if (value := constants.get(name) or definitions.get(name))}
        try:
            return self._visit(substitute(node, values) if values else node)
        except TermTooLarge:
            return node

    def interval(self, node: Term) -> Interval:
        return self.bounds.interval(node)

    def as_order(self, formula: Term) -> Term:
        """With `x < y` for each conjunct `x != y` where x is known to be no greater."""

        def ordered(part: Term) -> Term:
            match part:
                case Not(Eq(operand)) if self.interval(operand).magnitude <= 1:
                    return part  # a flag
                case Not(Eq(operand)) if self.bounds.is_natural(operand):
                    return gt(operand, 0)
                case Not(Eq(operand)) if self.bounds.is_natural(-operand):
                    return lt(operand, 0)
            return part

        parts = conjuncts(formula)
        return and_(*map(ordered, parts)) if any(isinstance(part, Not) for part in parts) else formula

    def _visit(self, node: Term) -> Term:
        if not node.args:
            return node
        result = self._done.get(node)
        if result is None:
            if isinstance(node, Ite):
                result = self._choice(node)
            elif isinstance(node, And):
                result = self._conjunction(node)
            else:
                # Only the whole is decided: deciding d, but not d², would make (d² + d) / 2 inexact.
                result = self._decide(rebuild(node, [self._visit(arg) for arg in node.args]))
            self._done[node] = result
        return result

    def _case(self, condition: Term) -> Simplifier | None:
        """A simplifier for where the condition holds, if it can."""
        root = self._root or self
        root._cases -= 1
        if root._cases < 0:
            return self
        knowledge = self._knowledge.assuming(condition)
        return None if knowledge is None else Simplifier(knowledge, thorough=self._thorough, root=root)

    def _choice(self, node: Ite) -> Term:
        condition = self._visit(node.condition)
        if condition is TRUE or condition is FALSE:
            return self._visit(node.then if condition is TRUE else node.otherwise)
        if not (node.then.symbols or node.otherwise.symbols):
            return rebuild(node, (condition, node.then, node.otherwise))
        holds, fails = self._case(condition), self._case(not_(condition))
        if holds is None or fails is None:
            return self._visit(node.otherwise if holds is None else node.then)
        then, otherwise = holds._visit(node.then), fails._visit(node.otherwise)
        result = ite(condition, then, otherwise)
        self.bounds.intervals[result] = holds.interval(then).join(fails.interval(otherwise))
        return result

    def _conjunction(self, node: And) -> Term:
        parts: list[Term] = []
        case: Simplifier | None = self
        for previous, part in zip((TRUE, *node.args), node.args, strict=False):
            # One end of a range check says nothing about the other.
            if case and parts and parts[-1] is not TRUE and _monomials(previous) != _monomials(part):
                case = case._case(and_(*parts[-2:]))
            if case is None:
                return FALSE
            parts.append(case._visit(part))
        return rebuild(node, parts)

    def _decide(self, node: Term) -> Term:
        match node:
            case Ge(operand):
                low, high = self.interval(operand)
                if low >= 0 or high < 0:
                    return truth(low >= 0)
                if self._thorough and (self.bounds.is_natural(operand) or self.bounds.is_natural(-1 - operand)):
                    return truth(self.bounds.is_natural(operand))
            case Eq(operand):
                low, high = self.interval(operand)
                if low > 0 or high < 0 or low == high:
                    return truth(low == 0 == high)
            case Div(dividend, divisor) | Mod(dividend, divisor):
                if (quotient := self._quotient(dividend, divisor)) is not None:
                    if isinstance(node, Div):
                        return quotient
                    if isinstance(quotient, Const):
                        return dividend - quotient * divisor
                    return ite(ge(dividend, divisor), dividend - divisor, dividend)
        return node

    def _quotient(self, dividend: Term, divisor: Term) -> Term | None:
        """The Euclidean quotient, if it is a constant, or 0 or 1 as for the next place in a ring."""
        limits, is_natural = self.interval(dividend), self.bounds.is_natural
        if isinstance(divisor, Const):
            modulus = divisor.value
            low, high = limits.floor_divided(modulus)
            if low == high:
                return const(int(low))
            if not self._thorough or modulus < _LEAST_WRAP:
                return None
            guess = likely_quotient(dividend, modulus)
            rest = dividend - guess * modulus
            return const(guess) if is_natural(rest) and is_natural(modulus - 1 - rest) else None
        if not is_natural(dividend):
            return None
        if is_natural(divisor - 1 - dividend):
            return ZERO
        if self._thorough and is_natural(2 * divisor - 1 - dividend):
            return indicator(ge(dividend, divisor))
        return None


def is_wrap(node: Term) -> bool:
    return isinstance(node, Mod) and isinstance(node.divisor, Const) and node.divisor.value >= _LEAST_WRAP


def likely_quotient(dividend: Term, modulus: int) -> int:
    """A wrap's normal form has added the modulus to a negative constant, and half of it for a signed type."""
    return (numerator(dividend)[1] + modulus // 4) // modulus


def step_of(statement: Statement) -> int | None:
    """c if the statement looks like `x += c`, perhaps with a wrap."""
    if not isinstance(statement, Assign):
        return None
    return increment(statement.target, statement.value) or increment(statement.target, unwrapped(statement.value))


def unwrapped(term: Term) -> Term:
    """What the term is if nothing in it wraps."""

    def plain(node: Term) -> Term:
        if isinstance(node, Mod) and isinstance(node.divisor, Const) and is_wrap(node):
            return node.dividend - likely_quotient(node.dividend, node.divisor.value) * node.divisor.value
        return node

    with suppress(TermTooLarge):
        return rewrite(term, plain) if any(map(is_wrap, subterms(term))) else term
    return term


def _monomials(formula: Term) -> tuple[Term, ...]:
    if not isinstance(formula, Ge):
        return (formula,)
    return formula.operand.args if isinstance(formula.operand, Sum) else (formula.operand,)
