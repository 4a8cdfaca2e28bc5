"""Terms as Python expressions, in the identifiers that `ir.compiler` describes."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from collections.abc import Set as AbstractSet
from typing import Protocol

from diffy_svcomp.ir.terms import (
    And,
    Apply,
    Bitwise,
    Const,
    Div,
    Eq,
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
from diffy_svcomp.ir.traversal import subterms

# Python refuses deep or very long expressions.
_MAX_EXPRESSION = 200
_MAX_CHAIN = 32


class Scope(Protocol):
    """The function that the expressions are written into."""

    @property
    def numbers(self) -> Mapping[str, int]: ...
    @property
    def arbitrary(self) -> AbstractSet[str]: ...
    def emit(self, line: str) -> None: ...
    def fresh(self, prefix: str) -> str: ...
    def widths(self, name: str) -> list[str]: ...


class Expressions:
    """Python for the terms of one statement. Shared or long subterms are named, on lines ahead of it."""

    def __init__(self, scope: Scope, roots: Sequence[Term]) -> None:
        self._scope, self._roots = scope, roots
        self._texts: dict[Term, str] = {}
        self._uses = Counter(roots)
        for node in subterms(*roots):
            for arg in node.args:
                self._uses[arg] += 2 if isinstance(node, Apply) else 1

    def text(self, node: Term) -> str:
        """An expression that needs no further parentheses."""
        if node not in self._texts:
            text = self._translate(node)
            is_atom = text.isidentifier() or isinstance(node, Const)
            if not is_atom and (self._uses[node] > 1 or len(text) > _MAX_EXPRESSION):
                name = self._scope.fresh("t")
                if node.symbols.isdisjoint(self._scope.arbitrary) or node in _always_evaluated(self._roots):
                    self._scope.emit(f"{name}={text}")
                    text = name
                elif len(text) > _MAX_EXPRESSION:
                    # Evaluating it early could report a read of uninitialised memory that never happens.
                    self._scope.emit(f"{name}=once(lambda:{text})")
                    text = f"{name}()"
            self._texts[node] = text
        return self._texts[node]

    def _translate(self, node: Term) -> str:
        match node:
            case Var(name):
                n = self._scope.numbers[name]
                return f"(g{n}.read() if v{n} is None else v{n})" if name in self._scope.arbitrary else f"v{n}"
            case Const(value):
                return f"({value:#x})"
            case Sum(args, coefficients, constant, denominator):
                total = self._sum(zip(args, coefficients, strict=True), constant)
                return total if denominator == 1 else f"({total}//{denominator:#x})"
            case Ge(operand):
                return self._compare(operand, ">=")
            case Eq(operand):
                return self._compare(operand, "==")
            case Apply(name, args):
                return self._read(name, [self.text(arg) for arg in args])
            case Not(operand):
                return f"(not {self.text(operand)})"
            case And(args):
                return _chain(" and ", [self.text(arg) for arg in args])
            case Ite(condition, then, otherwise):
                return f"({self.text(then)} if {self.text(condition)} else {self.text(otherwise)})"
            case Product(args):
                return _chain("*", [self.text(arg) for arg in args])
            case Bitwise(op, args):
                return _chain(op.value, [self.text(arg) for arg in args])
            case Div(dividend, Const(divisor)):
                return f"({self.text(dividend)}//{divisor:#x})"
            case Mod(dividend, Const(divisor)):
                return f"({self.text(dividend)}%{divisor:#x})"
            case Div(dividend, divisor):
                return f"div({self.text(dividend)},{self.text(divisor)})"
            case Mod(dividend, divisor):
                return f"mod({self.text(dividend)},{self.text(divisor)})"
            case Ieee(operation, args):
                return f"compute(Operation.{operation.name},{','.join([self.text(arg) for arg in args])})"
            case Truth(holds):
                return str(holds)
        raise TypeError(f"a program cannot hold {node!r}")

    def _sum(self, monomials: Iterable[tuple[Term, int]], constant: int) -> str:
        added: list[str] = []
        subtracted: list[str] = []
        for monomial, weight in monomials:
            text = self.text(monomial)
            (added if weight > 0 else subtracted).append(text if abs(weight) == 1 else f"{abs(weight):#x}*{text}")
        if constant or not added:
            added.append(f"{constant:#x}")
        return f"({_chain('+', added)}-{_chain('+', subtracted)})" if subtracted else _chain("+", added)

    def _compare(self, operand: Term, relation: str) -> str:
        monomials, constant, _ = numerator(operand)
        left = [(monomial, weight) for monomial, weight in monomials.items() if weight > 0]
        right = [(monomial, -weight) for monomial, weight in monomials.items() if weight < 0]
        if relation == ">=" and constant == -1:
            relation, constant = ">", 0
        if not right:
            return f"({self._sum(left, 0)}{relation}{-constant:#x})"
        return f"({self._sum(left, constant)}{relation}{self._sum(right, 0)})"

    def dense_key(self, array: str, index: Sequence[str]) -> tuple[str, str]:
        """A test that the cell is in the dense list, and its key there, as in `Cells`."""
        length, key, tests = f"len(d{self._scope.numbers[array]})", index[0], ""
        for width, part in zip(self._scope.widths(array), index[1:], strict=True):
            key, tests = f"({key}*{width}+{part})", f"{tests}0<={part}<{width} and "
        return (f"{tests}0<=(key:={key})<{length}", "key") if tests else (f"0<={key}<{length}", key)

    def _read(self, array: str, index: Sequence[str]) -> str:
        n = self._scope.numbers[array]
        is_dense, key = self.dense_key(array, index)
        slow = f"c{n}.read({','.join(index)})"
        if array in self._scope.arbitrary:
            return f"(cell if {is_dense} and (cell:=d{n}[{key}]) is not None else {slow})"
        return f"(d{n}[{key}] if {is_dense} else {slow})"


def _chain(operator: str, parts: Sequence[str]) -> str:
    while len(parts) > _MAX_CHAIN:
        parts = [_chain(operator, parts[start : start + _MAX_CHAIN]) for start in range(0, len(parts), _MAX_CHAIN)]
    return f"({operator.join(parts)})"


def _always_evaluated(roots: Iterable[Term]) -> set[Term]:
    found: set[Term] = set()
    pending = list(roots)
    while pending:
        node = pending.pop()
        if node not in found:
            found.add(node)
            pending += node.args[:1] if isinstance(node, Ite | And) else node.args
    return found


def gain(node: Term, known: dict[Term, int]) -> int:
    """0 if the term is bounded, 1 if it is within a constant of the largest stored value, else more."""
    if node not in known:
        match node:
            case Var() | Apply():
                result = 1
            case Const() | Mod(_, Const()) | Ieee():
                result = 0
            case Sum(args, coefficients):
                result = sum(abs(weight) * gain(arg, known) for arg, weight in zip(args, coefficients, strict=True))
            case Ite(_, then, otherwise):
                result = max(gain(then, known), gain(otherwise, known))
            case Div(dividend):
                result = gain(dividend, known)
            case _:
                result = 2
        known[node] = result
    return known[node]
