"""Typed expressions and types as C text, for reports and witnesses."""

from __future__ import annotations

import math

from diffy_svcomp.frontend.semantics import tree
from diffy_svcomp.frontend.semantics.ctype import (
    FLOAT,
    Array,
    CType,
    Floating,
    Function,
    Integer,
    Length,
    Opaque,
    Pointer,
    Qualifiers,
    Record,
)
from diffy_svcomp.frontend.semantics.tree import Expression, Operator
from diffy_svcomp.ir.ieee import decode

_COMMA, _ASSIGNMENT, _CONDITIONAL, _UNARY, _POSTFIX = 0, 1, 2, 13, 14
_PRECEDENCE = {
    sign: level
    for level, signs in enumerate(("||", "&&", "|", "^", "&", "== !=", "< <= > >=", "<< >>", "+ -", "* / %"), 3)
    for sign in signs.split()
}
_SUFFIXES = {"unsigned int": "u", "long": "l", "unsigned long": "ul", "long long": "ll", "unsigned long long": "ull"}

_Text = tuple[str, int]  # with the precedence of its outermost operator


def spelled(expression: Expression) -> str:
    """Without implicit conversions. An enumerator or `sizeof` is its value, and what has no text is `...`."""
    return _text(expression)[0]


def declared(kind: CType, name: str = "") -> str:
    """A declaration of the name, or without one the type's name. A variable length is `*`."""
    return _declared(kind, name, "")


def _declared(kind: CType, inner: str, qualifiers: str) -> str:
    match kind:
        case Pointer():
            inner = f"*{qualifiers}{inner}".rstrip()
            bracketed = f"({inner})" if isinstance(kind.pointee, Array | Function) else inner
            return _declared(kind.pointee, bracketed, _words(kind.qualifiers))
        case Array(length=length):
            shown = "*" if isinstance(length, Length) else "" if length is None else length
            return _declared(kind.element, f"{inner}[{shown}]", qualifiers)
        case Function():
            listed = [declared(parameter) for parameter in kind.parameters or ()] + ["..."] * kind.variadic
            return _declared(kind.result, f"{inner}({', '.join(listed) or 'void' * (kind.parameters == ())})", "")
        case Integer() | Floating():
            base = kind.name
        case Opaque():
            base = kind.construct
        case Record():
            base = repr(kind)
        case _:
            base = kind.value
    return f"{qualifiers}{base} {inner}".rstrip()


def _words(qualifiers: Qualifiers) -> str:
    return "".join(f"{word} " for word in sorted(qualifiers.words))


def _bare(node: Expression) -> Expression:
    """Without the nodes that nothing in the text stands for."""
    while True:
        match node:
            case tree.Load(source=inner) | tree.Decay(array=inner) | tree.Convert(operand=inner, explicit=False):
                node = inner
            case tree.Literal(initialiser=tree.Initialiser(parts=(tree.Stored(path=(), value=inner),))) if isinstance(
                node.type, Record
            ):
                node = inner
            case _:
                return node


def _operand(node: Expression, least: int) -> str:
    text, level = _text(node)
    return text if level >= least else f"({text})"


def _infix(left: Expression, sign: str, right: Expression) -> _Text:
    level = _PRECEDENCE[sign]
    return f"{_operand(left, level)} {sign} {_operand(right, level + 1)}", level


def _prefix(sign: str, operand: Expression) -> _Text:
    text = _operand(operand, _UNARY)
    return (f"{sign}({text})" if sign == text[0] == "-" else sign + text), _UNARY


def _text(node: Expression) -> _Text:
    match node := _bare(node):
        case tree.Name():
            return node.symbol.name or "...", _POSTFIX
        case tree.FunctionAddress():
            return node.function.partition(":")[0], _POSTFIX
        case tree.Constant():
            text = _constant(node)
            return text, _UNARY if text.startswith("-") else _POSTFIX
        case tree.Dereference(pointer=tree.Offset(backwards=False) as offset):
            return f"{_operand(offset.pointer, _POSTFIX)}[{_index(offset.distance)}]", _POSTFIX
        case tree.Dereference():
            return _prefix("*", node.pointer)
        case tree.Field():
            return _field(node), _POSTFIX
        case tree.Literal():
            return f"({declared(node.type)}){{...}}", _POSTFIX
        case tree.AddressOf():
            return _prefix("&", node.operand)
        case tree.Convert():
            return _prefix(f"({declared(node.type)})", node.operand)
        case tree.Negate() | tree.Complement() | tree.Not():
            return _prefix({tree.Negate: "-", tree.Complement: "~", tree.Not: "!"}[type(node)], node.operand)
        case tree.Arithmetic():
            return _infix(node.left, node.operator.value, node.right)
        case tree.Compare():
            return _infix(node.left, node.relation.value, node.right)
        case tree.Logical():
            return _infix(node.left, "&&" if node.is_and else "||", node.right)
        case tree.Offset():
            return _infix(node.pointer, "-" if node.backwards else "+", node.distance)
        case tree.Difference():
            return _infix(node.left, "-", node.right)
        case tree.Conditional():
            test, otherwise = _operand(node.condition, _CONDITIONAL + 1), _operand(node.otherwise, _CONDITIONAL)
            return f"{test} ? {spelled(node.then)} : {otherwise}", _CONDITIONAL
        case tree.Assign():
            return _assignment(node)
        case tree.Comma():
            return f"{spelled(node.first)}, {_operand(node.second, _ASSIGNMENT)}", _COMMA
        case tree.Call():
            arguments = ", ".join(_operand(argument, _ASSIGNMENT) for argument in node.arguments)
            return f"{_operand(node.callee, _POSTFIX)}({arguments})", _POSTFIX
    return "...", _POSTFIX


def _index(distance: Expression) -> str:
    return str(distance.value) if isinstance(distance, tree.Constant) else spelled(distance)


def _constant(node: tree.Constant) -> str:
    kind = node.type
    if not isinstance(kind, Floating):
        return f"{node.value}{_SUFFIXES.get(kind.name, '') if isinstance(kind, Integer) else ''}"
    number = decode(node.value, 8 * kind.size)
    if not math.isfinite(number):
        return "NAN" if math.isnan(number) else "-INFINITY" if number < 0 else "INFINITY"
    return f"{float(f'{number:.9g}')}f" if kind == FLOAT else repr(number)


def _field(node: tree.Field) -> str:
    record = node.record
    while isinstance(record, tree.Field) and not record.member.name:
        record = record.record
    if isinstance(record, tree.Dereference) and not isinstance(record.pointer, tree.Offset):
        return f"{_operand(record.pointer, _POSTFIX)}->{node.member.name}"
    return f"{_operand(record, _POSTFIX)}.{node.member.name}"


def _assignment(node: tree.Assign) -> _Text:
    match _bare(node.value):
        case tree.Arithmetic(operator=operator, left=left, right=right) if isinstance(_bare(left), tree.Previous):
            sign = operator.value
        case tree.Offset(pointer=tree.Previous(), distance=right, backwards=backwards):
            sign = (Operator.SUBTRACT if backwards else Operator.ADD).value
        case _:
            sign, right = "", node.value
    if node.postfix:
        return _operand(node.target, _POSTFIX) + 2 * sign, _POSTFIX
    if sign in ("+", "-") and isinstance(right, tree.Constant) and right.position == node.position and right.value == 1:
        return _prefix(2 * sign, node.target)
    return f"{_operand(node.target, _UNARY)} {sign}= {_operand(right, _ASSIGNMENT)}", _ASSIGNMENT
