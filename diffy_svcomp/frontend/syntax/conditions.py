"""The conditions of `#if`, which C evaluates in its widest types."""

from __future__ import annotations

import operator
import re
from collections.abc import Callable, Container, Sequence
from typing import Any, NamedTuple

from pycparser import c_ast

from diffy_svcomp.frontend.syntax.grammar import parse_tokens
from diffy_svcomp.frontend.syntax.literals import character_value
from diffy_svcomp.frontend.syntax.tokens import Token, check_brackets, is_name, spell, tokenize

_MODULUS = 1 << 64
_COMPARISONS: dict[str, Callable[[int, int], bool]] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
}


def _quotient(left: int, right: int) -> int:
    return abs(left) // abs(right) * (1 if (left < 0) == (right < 0) else -1)


_ARITHMETIC: dict[str, Callable[[int, int], int]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": _quotient,
    "%": lambda left, right: left - right * _quotient(left, right),
    "&": operator.and_,
    "|": operator.or_,
    "^": operator.xor,
}


class _Value(NamedTuple):
    number: int
    unsigned: bool = False


class _Invalid(Exception):
    pass


def _resolve_defined(tokens: Sequence[Token], macros: Container[str]) -> list[Token]:
    result = []
    index = 0
    while index < len(tokens):
        token = tokens[index]
        match [following.text for following in tokens[index : index + 4]]:
            case ["defined", "(", name, ")"] if is_name(name):
                token, index = token.respelt(str(int(name in macros))), index + 3
            case ["defined", name, *_] if is_name(name):
                token, index = token.respelt(str(int(name in macros))), index + 1
        result.append(token)
        index += 1
    return result


def holds(directive: Token, tokens: Sequence[Token], macros: Container[str]) -> bool:
    """Whether a condition holds, once its macros are expanded."""
    invalid = directive.error(f"cannot evaluate #{directive.text} {spell(tokens)[:80]}")
    tokens = _resolve_defined(tokens, macros)
    if not tokens or any(token.text in ("defined", ";", "{") for token in tokens):
        raise invalid
    operands = [token.respelt("0") if is_name(token.text) else token for token in tokens]
    check_brackets(operands)
    tree = parse_tokens([*tokenize("int condition = (", directive), *operands, *tokenize(");", directive)]).tree
    try:
        return _evaluate(tree.ext[0].init, live=True).number != 0
    except (_Invalid, ValueError, RecursionError):
        raise invalid from None


def _wrap(number: int, unsigned: bool) -> _Value:
    offset = 0 if unsigned else _MODULUS // 2
    return _Value((number + offset) % _MODULUS - offset, unsigned)


def _evaluate(node: Any, *, live: bool) -> _Value:
    """An operand that is not `live` is skipped by C: only its type matters."""
    match node:
        case c_ast.Constant():
            return _constant(node.value)
        case c_ast.UnaryOp(op="!" | "+" | "-" | "~"):
            number, unsigned = _evaluate(node.expr, live=live)
            if node.op == "!":
                return _Value(int(not number))
            return _wrap({"+": number, "-": -number, "~": ~number}[node.op], unsigned)
        case c_ast.ExprList():
            return [_evaluate(operand, live=live) for operand in node.exprs][-1]
        case c_ast.TernaryOp():
            chosen = _evaluate(node.cond, live=live).number != 0
            then = _evaluate(node.iftrue, live=live and chosen)
            otherwise = _evaluate(node.iffalse, live=live and not chosen)
            return _wrap((then if chosen else otherwise).number, then.unsigned or otherwise.unsigned)
        case c_ast.BinaryOp(op="&&" | "||"):
            first = _evaluate(node.left, live=live).number != 0
            settled = first == (node.op == "||")
            second = _evaluate(node.right, live=live and not settled).number != 0
            return _Value(int(first if settled else second))
        case c_ast.BinaryOp():
            return _binary(node.op, _evaluate(node.left, live=live), _evaluate(node.right, live=live), live=live)
    raise _Invalid


def _binary(op: str, left: _Value, right: _Value, *, live: bool) -> _Value:
    if op in ("/", "%") and right.number == 0:
        if live:
            raise _Invalid
        right = _Value(1, right.unsigned)
    if op in ("<<", ">>"):  # gcc shifts the other way by a negative amount
        amount = min(abs(right.number), 64)
        is_left = (op == "<<") == (right.number >= 0)
        return _wrap(left.number << amount if is_left else left.number >> amount, left.unsigned)
    unsigned = left.unsigned or right.unsigned
    operands = _wrap(left.number, unsigned).number, _wrap(right.number, unsigned).number
    return (
        _Value(int(_COMPARISONS[op](*operands))) if op in _COMPARISONS else _wrap(_ARITHMETIC[op](*operands), unsigned)
    )


def _constant(text: str) -> _Value:
    if text.endswith("'"):
        return _Value(character_value(text), text[0] in "uU")
    found = re.fullmatch(r"(0x[0-9a-f]{1,16}|0b[01]{1,64}|([0-9]{1,23}))([ul]*)", text.lower())
    if not found:
        raise _Invalid
    number = int(found[1], 8 if found[2] and text[0] == "0" else 0)
    return _wrap(number, "u" in found[3] or number >= _MODULUS // 2)
