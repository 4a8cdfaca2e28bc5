"""Terms over the mathematical integers, with sums and products in polynomial normal form.

Program expressions and proof formulas are the same terms. They are immutable and interned, so
`is` decides syntactic equality. Build them with the operators here and the functions of
`ir.build`, never with the classes: the normal forms described below are relied on everywhere.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Hashable, Iterable, Mapping
from enum import Enum
from math import gcd, lcm
from typing import TypeVar
from weakref import WeakValueDictionary
from zlib import crc32

from diffy_svcomp.ir.deadline import TICKS_PER_TERM, work_clock
from diffy_svcomp.ir.ieee import Operation

MAX_MONOMIALS = 4096
MAX_DEGREE = 64


class TermTooLarge(Exception):
    """Multiplying out would pass MAX_MONOMIALS or MAX_DEGREE."""


class Op(Enum):
    """An associative and commutative operator."""

    SUM = "+"
    MAX = "max"
    AND = "&"
    OR = "|"
    XOR = "^"


class Term:
    """`args` are the direct subterms, `symbols` the free variable and function names.

    `key` is a structural hash that orders terms the same way in every process. Sets of terms do
    not iterate in a stable order, so use dicts where the order can reach a proof.
    """

    __slots__ = ("__weakref__", "args", "key", "symbols")
    args: tuple[Term, ...]
    symbols: frozenset[str]
    key: int

    def __add__(self, other: Term | int) -> Term:
        return weighted_sum(((self, 1), (term(other), 1)))

    def __sub__(self, other: Term | int) -> Term:
        return weighted_sum(((self, 1), (term(other), -1)))

    def __rsub__(self, other: int) -> Term:
        return weighted_sum(((self, -1),), other)

    def __neg__(self) -> Term:
        return weighted_sum(((self, -1),))

    def __mul__(self, other: Term | int) -> Term:
        return _multiply(self, term(other))

    __radd__ = __add__
    __rmul__ = __mul__

    def __repr__(self) -> str:
        fields = (repr(getattr(self, field)) for field in getattr(self, "__match_args__", ()))
        return f"{type(self).__name__}({', '.join(fields)})"


class Const(Term):
    __slots__ = __match_args__ = ("value",)
    value: int


class Var(Term):
    """An integer variable."""

    __slots__ = __match_args__ = ("name",)
    name: str


class Apply(Term):
    """An array cell in a program; an uninterpreted function's value in a proof. May have no args."""

    __slots__ = ("name",)
    __match_args__ = ("name", "args")
    name: str


class Sum(Term):
    """(constant + coefficients · args) / denominator; no arg is a Const or a Sum.

    A denominator above 1 appears only where the division is exact for all integer values of the
    factors, as in (n² + n) / 2. The kernel checks that of every Sum in a certificate.
    """

    __slots__ = ("coefficients", "constant", "denominator")
    __match_args__ = ("args", "coefficients", "constant", "denominator")
    coefficients: tuple[int, ...]
    constant: int
    denominator: int


class Product(Term):
    """Two or more factors, none a Const, Sum or Product."""

    __slots__ = ()
    __match_args__ = ("args",)


class Div(Term):
    """Euclidean quotient, as in SMT-LIB; 0 for a zero divisor. A constant divisor is above 1."""

    __slots__ = __match_args__ = ("dividend", "divisor")
    dividend: Term
    divisor: Term


class Mod(Term):
    """Euclidean remainder, in [0, |divisor|); the dividend for a zero divisor."""

    __slots__ = __match_args__ = ("dividend", "divisor")
    dividend: Term
    divisor: Term


class Bitwise(Term):
    """AND, OR or XOR of two or more integers in unbounded two's complement, as in Python."""

    __slots__ = ("op",)
    __match_args__ = ("op", "args")
    op: Op


class Ieee(Term):
    """An operation of floating-point arithmetic on bit patterns. Proofs know only its bounds."""

    __slots__ = ("operation",)
    __match_args__ = ("operation", "args")
    operation: Operation


class Ite(Term):
    """An integer chosen by a condition. Only the chosen branch is evaluated."""

    __slots__ = __match_args__ = ("condition", "then", "otherwise")
    condition: Term
    then: Term
    otherwise: Term


class Fold(Term):
    """`op` over `body` at each index in [low, high); `args` is (low, high, *parameters).

    Only proofs hold folds. The body is closed: its variables are the index `$` and the parameters
    `$0`, `$1`, ..., so substitution cannot capture, and (op, body) names a function of the args.
    A SUM starts at 0 and extends to a negative `high` by S(n + 1) = S(n) + body(n). An empty MAX
    is some fixed number, of which nothing is known. An empty bitwise fold is the operator's unit.
    """

    __slots__ = ("body", "op")
    __match_args__ = ("op", "body", "args")
    op: Op
    body: Term


class Formula(Term):
    """A term that is true or false. Every other term is an integer."""

    __slots__ = ()


class Truth(Formula):
    __slots__ = __match_args__ = ("value",)
    value: bool


class Ge(Formula):
    """operand >= 0; the operand has no denominator, and its coefficients no common factor."""

    __slots__ = __match_args__ = ("operand",)
    operand: Term


class Eq(Formula):
    """operand == 0; as for Ge, and the first coefficient is positive."""

    __slots__ = __match_args__ = ("operand",)
    operand: Term


class Not(Formula):
    """The negation of an Eq or an And. A disjunction is Not(And(...)) of the negated parts."""

    __slots__ = __match_args__ = ("operand",)
    operand: Term


class And(Formula):
    """Two or more conjuncts, evaluated from the left until one is false."""

    __slots__ = ()
    __match_args__ = ("args",)


_T = TypeVar("_T", bound=Term)
_NO_SYMBOLS: frozenset[str] = frozenset()
# Weak, so that it does not grow from one verification to the next.
_interned: WeakValueDictionary[Hashable, Term] = WeakValueDictionary()
# A third of all new terms would be ones that have just been freed.
_recent: deque[Term] = deque(maxlen=4096)


def _stable_hash(field: object) -> int:
    # Numbers are doubled because Python gives -1 and -2 the same hash.
    if isinstance(field, int):
        return hash(2 * field)
    if isinstance(field, tuple):
        return hash(tuple([2 * number for number in field]))
    return field.key if isinstance(field, Term) else crc32(str(field).encode())


def intern(kind: type[_T], args: tuple[Term, ...], *fields: Hashable) -> _T:
    """The one node with these subterms and slot values. For the normalising builders only."""
    work_clock.ticks += TICKS_PER_TERM
    identity: tuple[object, ...] = (kind, args, fields)
    found = _interned.get(identity)
    if found is not None:
        return found  # type: ignore[return-value]
    node = kind()
    slots: tuple[str, ...] = kind.__slots__
    for slot, value in zip(slots, fields or args, strict=False):
        setattr(node, slot, value)
    symbols = _NO_SYMBOLS
    for arg in args:
        if not arg.symbols <= symbols:
            symbols = symbols | arg.symbols if symbols else arg.symbols
    if isinstance(node, Var | Apply):
        symbols = symbols | {node.name}
    elif isinstance(node, Fold):
        symbols = symbols | {name for name in node.body.symbols if name[0] != "$"}
    node.args, node.symbols = args, symbols
    node.key = hash((crc32(kind.__name__.encode()), *map(_stable_hash, fields), *[a.key for a in args]))
    _interned[identity] = node
    _recent.append(node)
    return node


def const(value: int) -> Const:
    return intern(Const, (), int(value))


def var(name: str) -> Var:
    return intern(Var, (), name)


def apply(name: str, args: Iterable[Term]) -> Apply:
    return intern(Apply, tuple(args), name)


def term(value: Term | int) -> Term:
    return value if isinstance(value, Term) else const(value)


ZERO, ONE = const(0), const(1)
TRUE, FALSE = intern(Truth, (), True), intern(Truth, (), False)


def order(node: Term) -> int:
    return node.key


def numerator(node: Term) -> tuple[dict[Term, int], int, int]:
    """Any integer term as (coefficient of each monomial, constant, denominator)."""
    if isinstance(node, Sum):
        return dict(zip(node.args, node.coefficients, strict=True)), node.constant, node.denominator
    if isinstance(node, Const):
        return {}, node.value, 1
    return {node: 1}, 0, 1


def linear_in(node: Term, variable: Var) -> tuple[int, Term] | None:
    """(c, rest) such that the term is c · variable + rest, c is not 0 and rest is free of the variable."""
    monomials, constant, denominator = numerator(node)
    weight = monomials.pop(variable, 0)
    if not weight or denominator > 1 or any(variable.name in monomial.symbols for monomial in monomials):
        return None
    return weight, polynomial(monomials, constant)


def has_variable_divisor(node: Term) -> bool:
    return isinstance(node, Div | Mod) and bool(node.divisor.symbols)


def factors(monomial: Term) -> tuple[Term, ...]:
    return monomial.args if isinstance(monomial, Product) else (monomial,)


def polynomial(monomials: Mapping[Term, int], constant: int = 0, denominator: int = 1) -> Term:
    """The inverse of `numerator`. The caller vouches that the denominator divides exactly."""
    args = sorted((monomial for monomial, weight in monomials.items() if weight), key=order)
    coefficients = tuple([monomials[monomial] for monomial in args])
    if denominator > 1 and (common := gcd(denominator, constant, *coefficients)) > 1:
        coefficients = tuple([weight // common for weight in coefficients])
        constant, denominator = constant // common, denominator // common
    if not args:
        return const(constant)
    if coefficients == (1,) and constant == 0 and denominator == 1:
        return args[0]
    return intern(Sum, tuple(args), coefficients, constant, denominator)


def weighted_sum(parts: Iterable[tuple[Term, int]], constant: int = 0, denominator: int = 1) -> Term:
    """(constant + Σ weight · part) / denominator. The caller vouches that the division is exact."""
    monomials: dict[Term, int] = {}
    scale = 1
    for part, weight in parts:
        if isinstance(part, Const):
            constant += weight * scale * part.value
        elif isinstance(part, Sum):
            if scale % part.denominator:
                growth = lcm(scale, part.denominator) // scale
                monomials = {monomial: old * growth for monomial, old in monomials.items()}
                constant, scale = constant * growth, scale * growth
            weight *= scale // part.denominator
            constant += weight * part.constant
            for monomial, coefficient in zip(part.args, part.coefficients, strict=True):
                monomials[monomial] = monomials.get(monomial, 0) + weight * coefficient
        else:
            monomials[part] = monomials.get(part, 0) + weight * scale
    return polynomial(monomials, constant, scale * denominator)


def product(parts: Iterable[Term]) -> Term:
    result: Term = ONE
    for part in parts:
        result = part if result is ONE else _multiply(result, part)
    return result


def _multiply(left: Term, right: Term) -> Term:
    if isinstance(left, Const):
        return weighted_sum(((right, left.value),))
    if isinstance(right, Const):
        return weighted_sum(((left, right.value),))
    lefts, left_constant, left_denominator = numerator(left)
    rights, right_constant, right_denominator = numerator(right)
    if len(lefts) * len(rights) > MAX_MONOMIALS:
        raise TermTooLarge(f"a product has more than {MAX_MONOMIALS} monomials")
    monomials = {monomial: weight * right_constant for monomial, weight in lefts.items()}
    for second, second_weight in rights.items():
        monomials[second] = monomials.get(second, 0) + second_weight * left_constant
        for first, first_weight in lefts.items():
            merged = sorted(factors(first) + factors(second), key=order)
            if len(merged) > MAX_DEGREE:
                raise TermTooLarge(f"a product has a degree above {MAX_DEGREE}")
            monomial = intern(Product, tuple(merged))
            monomials[monomial] = monomials.get(monomial, 0) + first_weight * second_weight
    return polynomial(monomials, left_constant * right_constant, left_denominator * right_denominator)
