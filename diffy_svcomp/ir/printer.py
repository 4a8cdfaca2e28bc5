"""Terms and statements as C-like text for people, and terms as exact C for witnesses."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from enum import IntEnum
from math import prod
from typing import NamedTuple, assert_never

from diffy_svcomp.ir.build import not_
from diffy_svcomp.ir.idioms import as_truncation
from diffy_svcomp.ir.program import (
    Allocate,
    Assign,
    Assume,
    Block,
    Body,
    Call,
    Error,
    Exit,
    If,
    Input,
    Loop,
    Require,
    Statement,
    Store,
    Unsupported,
    Variable,
)
from diffy_svcomp.ir.shifts import as_shift
from diffy_svcomp.ir.terms import (
    FALSE,
    ONE,
    ZERO,
    And,
    Apply,
    Bitwise,
    Const,
    Div,
    Eq,
    Fold,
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
    Var,
    factors,
    numerator,
    var,
)
from diffy_svcomp.ir.traversal import fold_element, subterms

Namer = Callable[[str], str]
ApplicationPrinter = Callable[[Apply], str | None]

_WIDTHS = {2**bits: bits for bits in (8, 16, 32, 64)}
_LEAST_SHIFTED = 16
_FLOAT_BITS = 32
_INT_MAGNITUDE = 2**31
_LONG_LONG_MAX = 2**63 - 1


class _Level(IntEnum):
    """C's precedence levels, loosest first."""

    CHOICE = 0
    OR = 1
    AND = 2
    BITWISE = 3
    COMPARISON = 4
    SUM = 5
    PRODUCT = 6
    UNARY = 7


class _Text(NamedTuple):
    text: str
    level: _Level = _Level.UNARY

    def at(self, level: _Level) -> str:
        return self.text if self.level >= level else f"({self.text})"


_Addends = list[tuple[int, _Text]]  # weights and what they multiply


def _same(name: str) -> str:
    return name


def show(
    term: Term, name: Namer = _same, application: ApplicationPrinter | None = None, *, slashes: bool = False
) -> str:
    """C syntax over unbounded integers; div() and mod() are Euclidean.

    With `slashes` those two are written `/` and `%`, which they are in C unless the dividend is negative,
    and a choice among shifts is written as one shift, which it is while the amount is in range.
    `application` may print an Apply itself, or return None to have it printed as an array cell.
    """
    return _Printer(name, application, slashes).print(term).text


def as_c(term: Term, name: Namer = _same, variables: Mapping[str, Variable] | None = None) -> str | None:
    """A C expression with the term's value and no undefined behaviour, if there is a simple one.

    It is computed in long long. Without `variables`, every variable is taken to be an int.
    """
    magnitudes: dict[Term, int] = {}

    def magnitude(node: Term) -> int:
        if node not in magnitudes:
            magnitudes[node] = _magnitude(node, [magnitude(arg) for arg in node.args], variables)
        return magnitudes[node]

    if any(magnitude(node) > _LONG_LONG_MAX for node in subterms(term)):
        return None
    return _ExactPrinter(name, None).print(term).text


def _magnitude(node: Term, args: list[int], variables: Mapping[str, Variable] | None) -> int:
    """A bound on every intermediate result of the node's C text; past long long if it has no such text."""
    match node:
        case Const(value):
            return abs(value)
        case Var() if variables is None:
            return _INT_MAGNITUDE
        case Var(name) if variables is not None and name in variables:
            _, low, high, _ = variables[name]
            if low is not None and high is not None:
                return max(abs(low), abs(high))
        case Sum(_, coefficients, constant, _):
            return abs(constant) + sum(abs(weight) * arg for weight, arg in zip(coefficients, args, strict=True))
        case Product():
            return prod(max(arg, 1) for arg in args)
        case Div(_, Const(divisor)):
            return args[0] + 2 * divisor
        case Mod(_, Const(divisor)):
            return 2 * divisor
        case Bitwise():
            return 1 << max(args).bit_length()
        case Ite():
            return max(args)
        case Ge() | Eq():
            return args[0] + 1
        case Truth() | Not() | And():
            return 1
    return _LONG_LONG_MAX + 1


class _Printer:
    def __init__(self, name: Namer, application: ApplicationPrinter | None, slashes: bool = False) -> None:
        self.name, self.application, self.slashes = name, application, slashes
        self.indices: dict[str, str] = {}  # of the folds being printed

    def print(self, node: Term) -> _Text:
        match node:
            case Const(value):
                return _Text(str(value))
            case Truth(holds):
                return _Text(str(int(holds)))
            case Var(name):
                return _Text(self.indices.get(name) or self.name(name))
            case Apply(name, args):
                own = self.application(node) if self.application else None
                return _Text(own or self.name(name) + "".join(f"[{self.print(arg).text}]" for arg in args))
            case Sum(denominator=denominator):
                total = _add(*self.addends(node))
                if denominator == 1:
                    return total
                return _Text(f"{total.at(_Level.PRODUCT)} / {denominator}", _Level.PRODUCT)
            case Product(args):
                return _Text("*".join(sorted(self.operand(arg).at(_Level.UNARY) for arg in args)), _Level.PRODUCT)
            case Div() | Mod():
                return self.euclidean(node)
            case Bitwise(op, args):
                return _Text(f" {op.value} ".join(self.operand(arg).at(_Level.UNARY) for arg in args), _Level.BITWISE)
            case Ite():
                return self.choice(node)
            case Ieee(operation, args):
                action, width = operation.value
                operands = ", ".join(self.print(arg).text for arg in args)
                return _Text(f"{'float' if width == _FLOAT_BITS else 'double'}_{action.replace(' ', '_')}({operands})")
            case Fold():
                return self.fold(node)
            case Ge(operand):
                return self.comparison(operand, ">=")
            case Eq(operand):
                return self.comparison(operand, "==")
            case Not(Eq(operand)):
                return self.comparison(operand, "!=")
            case Not(And(args)):
                return _Text(" || ".join(self.print(not_(arg)).at(_Level.BITWISE) for arg in args), _Level.OR)
            case And(args):
                return _Text(" && ".join(self.print(arg).at(_Level.BITWISE) for arg in args), _Level.AND)
        raise TypeError(f"cannot print {node!r}")

    def operand(self, node: Term) -> _Text:
        """A term that arithmetic is done on."""
        return self.print(node)

    def addends(self, node: Term) -> tuple[_Addends, int]:
        """The numerator's weighted monomials, highest degree first, and its constant."""
        monomials, constant, _ = numerator(node)
        ranked = []
        for monomial, weight in monomials.items():
            text, offset = self.monomial(monomial, weight, constant)
            constant += offset
            ranked.append((weight < 0, -len(factors(monomial)), text, weight))
        return [(weight, text) for _, _, text, weight in sorted(ranked)], constant

    def monomial(self, node: Term, weight: int, constant: int) -> tuple[_Text, int]:
        """Its text, and what that adds to the constant: a wrap to a signed type absorbs half its modulus."""
        match node:
            case Mod(dividend, Const(modulus)) if modulus in _WIDTHS:
                half = modulus // 2
                if abs(constant + weight * half) < abs(constant):
                    return self.cast("int", dividend - half, modulus), weight * half
        return self.operand(node), 0

    def cast(self, kind: str, value: Term, modulus: int) -> _Text:
        if 2 * numerator(value)[1] > modulus:
            value -= modulus
        return _Text(f"({kind}{_WIDTHS[modulus]}_t){self.print(value).at(_Level.UNARY)}")

    def euclidean(self, node: Div | Mod) -> _Text:
        if isinstance(node, Mod) and isinstance(node.divisor, Const) and node.divisor.value in _WIDTHS:
            return self.cast("uint", node.dividend, node.divisor.value)
        if isinstance(node, Div) and isinstance(node.divisor, Const) and _is_shift(node.divisor.value):
            shifted = self.print(node.dividend).at(_Level.UNARY)
            return _Text(f"{shifted} >> {node.divisor.value.bit_length() - 1}", _Level.BITWISE)
        if self.slashes:
            left, right = self.print(node.dividend).at(_Level.PRODUCT), self.print(node.divisor).at(_Level.UNARY)
            return _Text(f"{left} {'/' if isinstance(node, Div) else '%'} {right}", _Level.PRODUCT)
        function = "div" if isinstance(node, Div) else "mod"
        return _Text(f"{function}({self.print(node.dividend).text}, {self.print(node.divisor).text})")

    def choice(self, node: Ite) -> _Text:
        if truncation := as_truncation(node):
            symbol, dividend, divisor = truncation
            left, right = self.operand(dividend).at(_Level.PRODUCT), self.print(divisor).at(_Level.UNARY)
            return _Text(f"{left} {symbol} {right}", _Level.PRODUCT)
        if self.slashes and (shift := as_shift(node)):
            value, amount = (self.print(part).at(_Level.UNARY) for part in (shift.value, shift.amount))
            return _Text(f"{value} {shift.symbol} {amount}", _Level.BITWISE)
        if {node.then, node.otherwise} == {ONE, ZERO}:
            return self.print(node.condition if node.then is ONE else not_(node.condition))
        condition, then, otherwise = (self.print(arg) for arg in node.args)
        return _Text(f"{condition.at(_Level.OR)} ? {then.at(_Level.OR)} : {otherwise.text}", _Level.CHOICE)

    def fold(self, node: Fold) -> _Text:
        taken = {self.indices.get(name) or self.name(name) for name in node.symbols}
        shown = "k"
        while shown in taken:
            shown += "'"
        index = f"~{shown}~{len(self.indices)}"
        low, last = self.print(node.args[0]).text, self.print(node.args[1] - 1).text
        self.indices[index] = shown
        body = self.print(fold_element(node, var(index))).text
        del self.indices[index]
        function = node.op.name.lower() if node.op in (Op.SUM, Op.MAX) else f"bit{node.op.name.lower()}"
        return _Text(f"{function}({shown} = {low} .. {last}, {body})")

    def comparison(self, operand: Term, relation: str) -> _Text:
        """`operand relation 0`, with only positive weights on either side."""
        addends, constant = self.addends(operand)
        left = [(weight, text) for weight, text in addends if weight > 0]
        right = [(-weight, text) for weight, text in addends if weight < 0]
        strict_is_simpler = (constant == -1 or (constant < 0 and right)) if left else constant % 10 == 9
        if relation == ">=" and strict_is_simpler:
            relation, constant = ">", constant + 1
        if not left or (right and (relation[0] == ">" or len(right) < len(left))):
            left, right, constant, relation = right, left, -constant, relation.replace(">", "<")
        if len(left) == len(right) == 1 and relation in ("==", "!=") and _plainness(*right[0]) > _plainness(*left[0]):
            left, right, constant = right, left, -constant
        sides = (_add(left, 0).at(_Level.SUM), _add(right, -constant).at(_Level.SUM))
        return _Text(f" {relation} ".join(sides), _Level.COMPARISON)


class _ExactPrinter(_Printer):
    """For terms that `_magnitude` accepts."""

    def operand(self, node: Term) -> _Text:
        text = self.print(node)
        return text if isinstance(node, Const | Product) else _Text(f"(long long){text.at(_Level.UNARY)}")

    def print(self, node: Term) -> _Text:
        if isinstance(node, Const) and abs(node.value) >= _INT_MAGNITUDE:
            return _Text(f"{node.value}LL")
        return super().print(node)

    def monomial(self, node: Term, weight: int, constant: int) -> tuple[_Text, int]:
        return self.operand(node), 0

    def euclidean(self, node: Div | Mod) -> _Text:
        dividend, divisor = self.operand(node.dividend).text, self.print(node.divisor).text
        remainder = f"({dividend} % {divisor} + {divisor}) % {divisor}"
        return _Text(remainder if isinstance(node, Mod) else f"({dividend} - {remainder}) / {divisor}", _Level.PRODUCT)

    def choice(self, node: Ite) -> _Text:
        # Both branches are converted, or an unsigned one would change the other's sign.
        then, otherwise = self.operand(node.then).at(_Level.OR), self.operand(node.otherwise).at(_Level.OR)
        return _Text(f"{self.print(node.condition).at(_Level.OR)} ? {then} : {otherwise}", _Level.CHOICE)


def _is_shift(divisor: int) -> bool:
    """A division by a small power of two is more often written as one."""
    return divisor >= _LEAST_SHIFTED and divisor.bit_count() == 1


def _plainness(weight: int, monomial: _Text) -> tuple[bool, bool]:
    """An equation reads best with an array cell, or else a variable, on its left."""
    is_plain = weight == 1 and monomial.level is _Level.UNARY and "(" not in monomial.text.partition("[")[0]
    return is_plain, is_plain and monomial.text.endswith("]")


def _add(addends: _Addends, constant: int) -> _Text:
    if not constant and len(addends) == 1 and addends[0][0] == 1:
        return addends[0][1]
    parts = []
    for weight, monomial in addends:
        # 2*(a / b) is not 2*a / b.
        divides = " / " in monomial.text or " % " in monomial.text
        text = monomial.at(_Level.UNARY if divides and abs(weight) > 1 else _Level.PRODUCT)
        parts.append((weight < 0, text if abs(weight) == 1 else f"{abs(weight)}*{text}"))
    if constant or not parts:
        leads = constant > 0 and bool(parts) and parts[0][0]
        parts.insert(0 if leads else len(parts), (constant < 0, str(abs(constant))))
    (negative, first), *rest = parts
    text = "-" * negative + first + "".join(f" {'-' if minus else '+'} {part}" for minus, part in rest)
    return _Text(text, _Level.SUM if rest else _Level.PRODUCT)


def show_body(
    body: Body,
    name: Namer = _same,
    indent: int = 0,
    *,
    requires: bool = True,
    application: ApplicationPrinter | None = None,
    slashes: bool = False,
) -> str:
    """One statement a line, `indent` levels deep. Without `requires`, conditions for defined behaviour are hidden."""
    printer = _Printer(name, application, slashes)

    def text(node: Term) -> str:
        return printer.print(node).text

    def subscripts(index: Iterable[Term | None]) -> str:
        return "".join("[]" if part is None else f"[{text(part)}]" for part in index)

    def nested(inner: Body) -> Iterator[str]:
        return ("    " + line for statement in inner for line in lines(statement))

    def lines(statement: Statement) -> Iterator[str]:
        match statement:
            case Assign(target, value):
                yield f"{name(target)} = {text(value)};"
            case Store(target, index, value):
                yield f"{name(target)}{subscripts(index)} = {text(value)};"
            case Input(target, call=call):
                yield f"{name(target)} = {call.function if call else 'uninitialised'}();"
            case Allocate(target, _, extents, fill):
                yield f"new {name(target)}{subscripts(extents)}{'' if fill is None else f' = {{{fill}}}'};"
            case Assume(condition):
                yield "stop();" if condition is FALSE else f"assume({text(condition)});"
            case Require(condition, kind):
                if requires:
                    yield f"require({text(condition)});  // else {kind.value}"
            case Error():
                yield "error();"
            case Unsupported(construct):
                yield f"unsupported();  // {construct}"
            case If(condition, (Error(),), ()):
                yield f"assert({text(not_(condition))});"
            case If(condition, then, otherwise):
                yield f"if ({text(condition)}) {{"
                yield from nested(then)
                if alternative := list(nested(otherwise)):
                    yield from ("} else {", *alternative)
                yield "}"
            case Loop(_, condition, inner):
                yield from (f"while ({text(condition)}) {{", *nested(inner), "}")
            case Block(label, inner):
                yield from (f"block{label}: {{", *nested(inner), "}")
            case Exit(label):
                yield f"exit block{label};"
            case Call(procedure, _, arguments, results):
                assigned = f"{', '.join(map(name, results))} = " if results else ""
                yield f"{assigned}{name(procedure)}({', '.join(map(text, arguments))});"
            case _:
                assert_never(statement)

    return "\n".join("    " * indent + line for statement in body for line in lines(statement))
