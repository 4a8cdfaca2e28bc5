"""One formula over the integers as a formula over bit-vectors, in which bitwise operators have their meaning.

Each integer subterm gets a vector that is wide enough for every value that it has in a model (see
`bounds`), so nothing wraps. Take a model of the formula, and give each vector its subterm's value:
that satisfies the translation, so unsat carries back. Where a subterm has no bounds, whatever
is built directly on it becomes a new symbol, which can take the right value as well.
"""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from functools import reduce
from typing import NamedTuple, TypeAlias

from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.ir.intervals import Interval, exactly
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
    Op,
    Product,
    Sum,
    Term,
    Truth,
    numerator,
)
from diffy_svcomp.ir.traversal import subterms
from diffy_svcomp.smt.bounds import UNKNOWNS, Bounds
from diffy_svcomp.smt.dag import bottom_up
from diffy_svcomp.smt.pysmt_core import BOOL, FNode, Formulas
from diffy_svcomp.smt.translation import operands

_MAX_MAGNITUDE = 2**136  # a product of two 64-bit values, and sums of those


class _Word(NamedTuple):
    """A vector of the width that the interval needs, in two's complement if that has negative numbers."""

    bits: FNode
    interval: Interval


_Value: TypeAlias = _Word | FNode | None  # an integer, a formula, or an integer without bounds


def _width(interval: Interval) -> int:
    low, high = int(interval.low), int(interval.high)
    return max(1, high.bit_length()) if low >= 0 else 1 + max(~low, high).bit_length()


def _fits(interval: Interval) -> bool:
    return interval.magnitude < _MAX_MAGNITUDE


def _function(node: Term) -> Hashable:
    match node:
        case Apply():
            return node.name, len(node.args)
        case Fold():
            return node.op, node.body, len(node.args)
        case Ieee():
            return node.operation
    return node


class BitTranslation:
    """For one formula, because the widths are that formula's."""

    def __init__(self, formula: Term, deadline: Deadline) -> None:
        self.definitions: dict[FNode, FNode] = {}  # must be asserted wherever their keys occur
        self.origins: dict[str, str] = {}
        self.is_exact = True  # no subterm was replaced for want of bounds
        self.has_bitwise = self.has_division = False  # among what was translated; else there is nothing to gain
        self._make, self._bounds = Formulas(), Bounds(formula, deadline)
        self._done: dict[Term, _Value] = {}
        self._functions: dict[Hashable, FNode] = {}
        self._unknowns = dict.fromkeys(node for node in subterms(formula) if isinstance(node, UNKNOWNS))
        # For each function that is applied to a variable: intervals that hold all its values and arguments.
        self._signatures: dict[Hashable, list[Interval]] = {}
        varying = {_function(node) for node in self._unknowns if any(arg.symbols for arg in node.args)}
        for node in self._unknowns:
            own = [self._bounds[term] for term in (node, *node.args)]
            if _function(node) in varying and all(map(_fits, own)):
                others = self._signatures.get(_function(node), own)
                self._signatures[_function(node)] = list(map(Interval.join, own, others))

    def translate(self, root: Term, deadline: Deadline) -> FNode:
        return bottom_up(root, operands, self._node, self._done, deadline)

    def observer(self, term: Term, deadline: Deadline) -> FNode:
        """A constant that equals the term, in two's complement. An unknown that the formula lacks is 0."""
        make, is_exact = self._make, self.is_exact
        value = self.translate(term, deadline)
        self.is_exact = is_exact
        if isinstance(term, Formula):
            symbol = self._symbol("", None)
            self.definitions[symbol] = make.Iff(symbol, value)
            return symbol
        word = value or self._constant(0)
        width = _width(word.interval) + 1
        symbol = self._symbol("", width)
        self.definitions[symbol] = make.Equals(symbol, self._resized(word, width))
        return symbol

    def _node(self, node: Term, args: list[_Value]) -> _Value:
        make = self._make
        match node:
            case Truth():
                return make.Bool(node.value)
            case And():
                return make.And(args)
            case Not():
                return make.Not(args[0])
            case Ge() | Eq():
                return self._comparison(node, args)
        if isinstance(node, UNKNOWNS) and node not in self._unknowns:
            return self._constant(0)
        interval = self._bounds[node]
        if not _fits(interval):
            return None
        words = [arg for arg in args if isinstance(arg, _Word)]
        if any(arg is None for arg in args) or (isinstance(node, Sum) and not _fits(self._numerator(node))):
            self.is_exact = False
            return self._within(self._symbol("a term over unbounded integers", _width(interval)), interval, interval)
        if isinstance(node, UNKNOWNS):
            return self._unknown(node, words, interval)
        if isinstance(node, Ite):
            return _Word(make.Ite(args[0], *(self._resized(word, _width(interval)) for word in words)), interval)
        return _Word(self._resized(self._operation(node, words, interval), _width(interval)), interval)

    def _operation(self, node: Term, words: list[_Word], interval: Interval) -> _Word:
        """Sums, products and bitwise operators commute with truncation, so only their results have to fit."""
        make = self._make
        match node:
            case Const():
                return self._constant(node.value)
            case Sum():
                total = self._sum(list(zip(words, node.coefficients, strict=True)), node.constant)
                return total if node.denominator == 1 else self._divide(total, self._constant(node.denominator))[0]
            case Div() | Mod():
                return self._divide(*words)[isinstance(node, Mod)]
            case Product():
                combine = make.BVMul
            case Bitwise():
                self.has_bitwise = True
                combine = {Op.AND: make.BVAnd, Op.OR: make.BVOr, Op.XOR: make.BVXor}[node.op]
            case _:
                raise TypeError(f"no translation for {type(node).__name__}")
        return _Word(reduce(combine, (self._resized(word, _width(interval)) for word in words)), interval)

    def _comparison(self, node: Ge | Eq, monomials: list[_Value]) -> FNode:
        """Between two sides with positive weights, so that x - y = 0 needs no subtraction."""
        weights, constant, _ = numerator(node.operand)
        extent = self._bounds.of_sum(((monomial, abs(weight)) for monomial, weight in weights.items()), 0)
        weighted = [(w, weight) for w, weight in zip(monomials, weights.values(), strict=True) if isinstance(w, _Word)]
        if len(weighted) < len(weights) or not _fits(extent) or not _fits(exactly(constant)):
            self.is_exact = False
            return self._symbol("a comparison of unbounded integers", None)
        positive = [(word, weight) for word, weight in weighted if weight > 0]
        negative = [(word, -weight) for word, weight in weighted if weight < 0]
        offset = constant if not positive or (negative and constant > 0) else 0
        left, right = self._sum(positive, offset), self._sum(negative, offset - constant)
        return self._at_most(right, left) if isinstance(node, Ge) else self._make.Equals(*self._alike(left, right))

    def _at_most(self, left: _Word, right: _Word) -> FNode:
        is_signed = min(left.interval.low, right.interval.low) < 0
        return (self._make.BVSLE if is_signed else self._make.BVULE)(*self._alike(left, right))

    def _alike(self, left: _Word, right: _Word) -> tuple[FNode, FNode]:
        width = _width(left.interval.join(right.interval))
        return self._resized(left, width), self._resized(right, width)

    def _numerator(self, node: Sum) -> Interval:
        return self._bounds.of_sum(zip(node.args, node.coefficients, strict=True), node.constant)

    def _sum(self, weighted: Sequence[tuple[_Word, int]], constant: int) -> _Word:
        make = self._make
        interval = reduce(Interval.plus, (word.interval.scaled(weight) for word, weight in weighted), exactly(constant))
        width = _width(interval)
        total = make.BV(constant % 2**width, width) if constant or not weighted else None
        for word, weight in weighted:
            part = self._resized(word, width)
            if abs(weight) != 1:
                part = make.BVMul(make.BV(abs(weight) % 2**width, width), part)
            if total is None:
                total = part if weight > 0 else make.BVNeg(part)
            else:
                total = (make.BVAdd if weight > 0 else make.BVSub)(total, part)
        return _Word(total, interval)

    def _divide(self, dividend: _Word, divisor: _Word) -> tuple[_Word, _Word]:
        """The Euclidean quotient and remainder; 0 and the dividend for a zero divisor."""
        make, (low, high) = self._make, divisor.interval
        self.has_division = True
        if low == high > 1 and int(low).bit_count() == 1:
            shift = int(low).bit_length() - 1
            quotient = dividend.interval.floor_divided(int(low))
            bits = self._resized(dividend, shift + _width(quotient))
            remainder = _Word(make.BVExtract(bits, 0, shift - 1), Interval(0, low - 1))
            return _Word(make.BVExtract(bits, shift), quotient), remainder
        common = dividend.interval.join(divisor.interval).join(exactly(0))
        if common.low < 0:
            common = Interval(-common.magnitude, common.magnitude)
        top, bottom = (self._resized(word, _width(common)) for word in (dividend, divisor))
        zero, one = make.BV(0, _width(common)), make.BV(1, _width(common))
        if common.low == 0:
            whole, rest = make.BVUDiv(top, bottom), make.BVURem(top, bottom)
        else:
            # SMT-LIB's round towards zero. A negative remainder takes one more step away from it.
            whole, rest = make.BVSDiv(top, bottom), make.BVSRem(top, bottom)
            is_natural, rises = make.BVSLE(zero, rest), make.BVSLE(zero, bottom)
            whole = make.Ite(is_natural, whole, make.Ite(rises, make.BVSub(whole, one), make.BVAdd(whole, one)))
            rest = make.Ite(is_natural, rest, make.Ite(rises, make.BVAdd(rest, bottom), make.BVSub(rest, bottom)))
        if low <= 0 <= high:
            by_zero = make.Equals(bottom, zero)
            whole, rest = make.Ite(by_zero, zero, whole), make.Ite(by_zero, top, rest)
        return _Word(whole, common), _Word(rest, common)

    def _unknown(self, node: Term, args: list[_Word], interval: Interval) -> _Word:
        function, origin = _function(node), getattr(node, "name", "a function")
        if function not in self._signatures:  # its applications are all to different constants
            return self._within(self._symbol(origin, _width(interval)), interval, interval)
        values, *domain = self._signatures[function]
        widths = list(map(_width, domain))
        if function not in self._functions:
            self._functions[function] = self._symbol(origin, _width(values), widths)
        applied = self._make.Function(self._functions[function], list(map(self._resized, args, widths)))
        return self._within(applied, values, interval)

    def _within(self, bits: FNode, representable: Interval, interval: Interval) -> _Word:
        """An unknown, confined to its interval. Otherwise a model could have a sum that wraps."""
        word = _Word(bits, representable)
        low, high = self._constant(int(interval.low)), self._constant(int(interval.high))
        self.definitions[bits] = self._make.And(self._at_most(low, word), self._at_most(word, high))
        return _Word(self._resized(word, _width(interval)), interval)

    def _symbol(self, origin: str, width: int | None, domain: Sequence[int] = ()) -> FNode:
        """A new one, which is a truth value if it has no width."""
        name = f"b{len(self.origins)}"
        self.origins[name] = origin
        return self._make.Symbol(name, BOOL) if width is None else self._make.vector_function(name, width, domain)

    def _constant(self, value: int) -> _Word:
        width = _width(exactly(value))
        return _Word(self._make.BV(value % 2**width, width), exactly(value))

    def _resized(self, word: _Word, width: int) -> FNode:
        """The value modulo 2 to the power of `width`."""
        make, own = self._make, _width(word.interval)
        if word.interval.low == word.interval.high and word.bits.is_bv_constant():
            return make.BV(int(word.interval.low) % 2**width, width)
        if width <= own:
            return word.bits if width == own else make.BVExtract(word.bits, 0, width - 1)
        return (make.BVSExt if word.interval.low < 0 else make.BVZExt)(word.bits, width - own)
