"""Our terms as pysmt terms.

Every model of a term extends to a model of its translation and of all the `definitions`, so unsat
carries back. Folds, bitwise operators and floating-point operations become unknown functions, so sat
need not.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence

from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.ir.ieee import bounds
from diffy_svcomp.ir.terms import (
    And,
    Apply,
    Bitwise,
    Const,
    Div,
    Eq,
    Fold,
    Formula,
    Ge,
    Ieee,
    Ite,
    Mod,
    Not,
    Product,
    Sum,
    Term,
    Truth,
    Var,
    numerator,
)
from diffy_svcomp.smt.dag import bottom_up
from diffy_svcomp.smt.pysmt_core import BOOL, FNode, Formulas

# pysmt has no remainder and prints its integer quotient as `/`, so SMT-LIB's own are applied by name.
DIVISION_FUNCTIONS = ("div", "mod")


class Translation:
    """Remembers what it has translated, because one query shares most of its terms with the next."""

    def __init__(self, has_division: bool, linearised: bool) -> None:
        """If `linearised`, a product of unknowns is an unknown function of them too."""
        self.definitions: dict[FNode, FNode] = {}  # must be asserted wherever their keys occur
        self.origins: dict[str, str] = {}  # what each generated name stands for
        self._has_division, self._linearised = has_division, linearised
        self._make = Formulas()
        self._done: dict[Term, FNode] = {}
        self._symbols: dict[Hashable, FNode] = {}

    def translate(self, root: Term, deadline: Deadline) -> FNode:
        return bottom_up(root, operands, self._node, self._done, deadline)

    def observer(self, term: Term, deadline: Deadline) -> FNode:
        """A constant that equals the term: its value is the one thing that every solver can report."""
        make, value = self._make, self.translate(term, deadline)
        if value.is_symbol():
            return value
        key = ("observer", term)
        if key not in self._symbols:
            name = f"w{len(self._symbols)}"
            symbol = make.Symbol(name, BOOL) if isinstance(term, Formula) else make.integer_function(name, 0)
            self._symbols[key] = symbol
            self.definitions[symbol] = (make.Iff if isinstance(term, Formula) else make.Equals)(symbol, value)
        return self._symbols[key]

    def _node(self, node: Term, args: list[FNode]) -> FNode:
        make = self._make
        match node:
            case Ge():
                return make.GE(*self._sides(node.operand, args))
            case Eq():
                return make.Equals(*self._sides(node.operand, args))
            case And():
                return make.And(args)
            case Not():
                return make.Not(args[0])
            case Sum():
                total = self._sum(zip(args, node.coefficients, strict=True), node.constant)
                return total if node.denominator == 1 else self._exact_quotient(total, node.denominator)
            case Var():
                return self._unknown(node, node.name, ())
            case Apply():
                return self._unknown((Apply, node.name), node.name, args)
            case Const():
                return make.Int(node.value)
            case Ite():
                return make.Ite(*args)
            case Product():
                return self._product(args)
            case Div():
                return self._divide(*args)[0]
            case Mod():
                return self._divide(*args)[1]
            case Fold():
                return self._unknown((Fold, node.op, node.body), f"a fold of {node.op.value}", args)
            case Bitwise():
                return self._unknown((Bitwise, node.op), f"bitwise {node.op.value}", args)
            case Ieee():
                value = self._unknown((Ieee, node.operation), f"floating-point {node.operation.value[0]}", args)
                low, high = map(make.Int, bounds(node.operation))
                self.definitions[value] = make.And(make.LE(low, value), make.LE(value, high))
                return value
            case Truth():
                return make.Bool(node.value)
        raise TypeError(f"no translation for {type(node).__name__}")

    def _unknown(self, identity: Hashable, origin: str, args: Sequence[FNode]) -> FNode:
        """An uninterpreted function's value. Names are generated: a user's might be SMT-LIB syntax."""
        key = (identity, len(args))
        if key not in self._symbols:
            name = f"{'f' if args else 'x'}{len(self._symbols)}"
            self._symbols[key] = self._make.integer_function(name, len(args))
            self.origins[name] = origin
        return self._make.Function(self._symbols[key], args)

    def _sum(self, weighted: Iterable[tuple[FNode, int]], constant: int) -> FNode:
        make = self._make
        parts = [part if weight == 1 else make.Times(make.Int(weight), part) for part, weight in weighted]
        if constant or not parts:
            parts.append(make.Int(constant))
        return make.Plus(parts)

    def _product(self, factors: Sequence[FNode]) -> FNode:
        make, zero = self._make, self._make.Int(0)
        if not self._linearised or factors[0].is_int_constant():
            return make.Times(factors)
        product = self._unknown(Product, "a product", factors)
        a_factor_is_zero = make.Or([make.Equals(factor, zero) for factor in dict.fromkeys(factors)])
        self.definitions[product] = make.Iff(make.Equals(product, zero), a_factor_is_zero)
        return product

    def _sides(self, operand: Term, monomials: list[FNode]) -> tuple[FNode, FNode]:
        """The operand as left - right, so that x - y = 0 reaches congruence closure as x = y."""
        weights, constant, _ = numerator(operand)
        weighted = list(zip(monomials, weights.values(), strict=True))
        left = [(monomial, weight) for monomial, weight in weighted if weight > 0]
        right = [(monomial, -weight) for monomial, weight in weighted if weight < 0]
        if left:
            return self._sum(left, 0), self._sum(right, -constant)
        return self._make.Int(constant), self._sum(right, 0)

    def _exact_quotient(self, total: FNode, denominator: int) -> FNode:
        """`Sum` guarantees that the division is exact for all values, so this excludes no model."""
        quotient = self._unknown((Sum, total, denominator), f"an exact quotient by {denominator}", ())
        self.definitions[quotient] = self._make.Equals(self._sum([(quotient, denominator)], 0), total)
        return quotient

    def _divide(self, dividend: FNode, divisor: FNode) -> tuple[FNode, FNode]:
        """The Euclidean quotient and remainder; 0 and the dividend for a zero divisor."""
        make, zero = self._make, self._make.Int(0)
        pair = (dividend, divisor)
        positive = divisor.is_int_constant() and divisor.constant_value() > 0
        if self._has_division and (positive or not self._linearised):
            quotient, remainder = (make.Function(make.integer_function(f, 2), pair) for f in DIVISION_FUNCTIONS)
        else:
            # Functions rather than fresh constants, so that equal operands give equal results at no cost.
            quotient, remainder = (self._unknown(name, name, pair) for name in DIVISION_FUNCTIONS)
            definition = self._euclid(dividend, divisor, quotient, remainder)
            self.definitions[quotient] = self.definitions[remainder] = definition
        if positive:
            return quotient, remainder
        by_zero = make.Equals(divisor, zero)
        return make.Ite(by_zero, zero, quotient), make.Ite(by_zero, dividend, remainder)

    def _euclid(self, dividend: FNode, divisor: FNode, quotient: FNode, remainder: FNode) -> FNode:
        """What defines a quotient and its remainder, unless the divisor is zero."""
        make, zero = self._make, self._make.Int(0)
        splits = make.Equals(dividend, make.Plus(self._product((divisor, quotient)), remainder))
        facts = [splits, make.LE(zero, remainder)]
        if divisor.is_int_constant() and divisor.constant_value() > 0:
            return make.And(*facts, make.LT(remainder, divisor))
        facts.append(make.Or(make.LT(remainder, divisor), make.LT(remainder, make.Minus(zero, divisor))))
        # These follow, but are linear, and are all that an index into a ring buffer needs.
        for turns in (-1, 0, 1):
            rest = self._sum([(dividend, 1), (divisor, -turns)], 0)
            values = make.And(make.Equals(quotient, make.Int(turns)), make.Equals(remainder, rest))
            facts.append(make.Or(make.LT(rest, zero), make.LE(divisor, rest), values))
        return make.Or(make.Equals(divisor, zero), make.And(facts))


def operands(node: Term) -> Sequence[Term]:
    """A comparison is translated straight from its monomials."""
    return tuple(numerator(node.operand)[0]) if isinstance(node, Ge | Eq) else node.args
