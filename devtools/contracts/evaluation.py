"""The value of an annotation in concrete states, straight from its syntax.

It shares the parser and C's types with the verifier, and nothing of the translation. A quantifier
tries each value in a window that is wider than the arrays.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import combinations, pairwise, product
from typing import NamedTuple

from devtools.contracts.memory import Address, Memory, NoValue, scalars, size, wrapped
from diffy_svcomp.frontend.acsl import nodes, types
from diffy_svcomp.frontend.acsl.nodes import LogicFunction, Term
from diffy_svcomp.frontend.semantics import ctype, tree
from diffy_svcomp.frontend.semantics.scopes import Enumerator
from diffy_svcomp.frontend.semantics.site import Site
from diffy_svcomp.ir.program import Position

_MOST_STEPS = 30_000  # for the clauses of one call
_MOST_MEMBERS = 2000  # of a set


class Place(NamedTuple):
    """An lvalue in one state."""

    address: Address
    memory: Memory


Value = int | Address | Place


def _quotient(left: int, right: int) -> int:
    return abs(left) // abs(right) * (-1 if (left < 0) != (right < 0) else 1)


_OPERATIONS: dict[str, Callable[[int, int], int]] = {
    "+": operator.add, "-": operator.sub, "*": operator.mul, "/": _quotient, "%": lambda a, b: a - b * _quotient(a, b),
    "&": operator.and_, "|": operator.or_, "^": operator.xor, "<<": operator.lshift, ">>": operator.rshift,
    "<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge, "==": operator.eq, "!=": operator.ne,
    "<==>": lambda a, b: bool(a) == bool(b), "^^": lambda a, b: bool(a) != bool(b),
}  # fmt: skip


class Findings:
    """What the evaluation of one call's clauses has met."""

    def __init__(self) -> None:
        self.valid_up_to: dict[int, int] = {}  # by block, in bytes
        self.writable: set[int] = set()
        self.width = 6  # the longest array
        self.steps = 0


class Evaluator(NamedTuple):
    site: Site
    functions: Sequence[LogicFunction]
    findings: Findings
    names: Mapping[str, Value]
    labels: Mapping[str, Memory]
    memory: Memory

    def holds(self, node: Term) -> bool:
        return bool(self.number(node))

    def number(self, node: Term) -> int:
        value = self._loaded(node)
        if not isinstance(value, int):
            raise NoValue
        return value

    def _pointer(self, node: Term) -> Address:
        value = self._loaded(node)
        if not isinstance(value, Address):
            raise NoValue
        return value

    def _loaded(self, node: Term) -> Value:
        value = self._value(node)
        match value:
            case Place(Address(type=ctype.Array() as array) as address):
                return address._replace(type=array.element)
            case Place(Address(type=ctype.Integer() as kind) as address, memory):
                return int.from_bytes(address.content(memory), "little", signed=kind.signed)
        return value

    def _knowing(self, names: Mapping[str, Value]) -> Evaluator:
        return self._replace(names={**self.names, **names})

    def _type(self, name: nodes.TypeName) -> ctype.CType:
        return types.resolved(name, self.site, lambda term: tree.Constant(Position(1, 1), ctype.INT, self.number(term)))

    def _value(self, node: Term) -> Value:
        self.findings.steps += 1
        if self.findings.steps > _MOST_STEPS:
            raise NoValue
        word = node.token.text
        match node:
            case nodes.Atom():
                return self._atom(node)
            case nodes.Chain():
                links = zip(node.relations, pairwise(node.operands), strict=True)
                return all(_related(sign, self._loaded(left), self._loaded(right)) for sign, (left, right) in links)
            case nodes.Infix():
                return self._infix(word, node.left, node.right)
            case nodes.Subscript():
                whole = self._value(node.array)
                memory = whole.memory if isinstance(whole, Place) else self.memory
                return Place(self._pointer(node.array).moved(self.number(node.subscript)), memory)
            case nodes.Selection() if isinstance(record := self._value(node.record), Place):
                return Place(_member(record.address, word), record.memory)
            case nodes.Prefix() if word == "*":
                return Place(self._pointer(node.operand), self.memory)
            case nodes.Prefix() if word == "&":
                return next(self.locations(node.operand))
            case nodes.Prefix():
                operand = self.number(node.operand)
                return {"!": not operand, "-": -operand, "~": ~operand, "+": operand}[word]
            case nodes.Choice():
                return self._loaded(node.then if self.holds(node.condition) else node.otherwise)
            case nodes.Let():
                return self._knowing({node.name: self._loaded(node.value)})._loaded(node.body)
            case nodes.Cast() if isinstance(kind := self._type(node.type), ctype.Integer):
                return wrapped(self.number(node.operand), kind)
            case nodes.Binder() if word != "\\lambda":
                return self._quantified(node)
            case nodes.Application():
                return self._built_in(node) if word[0] == "\\" else self._applied(node)
        raise NoValue

    def _atom(self, node: nodes.Atom) -> Value:
        word = node.token.text
        if word in self.names:
            return self.names[word]
        if word in ("\\true", "\\false"):
            return word == "\\true"
        if word[0].isdigit():
            return int(word.rstrip("uUlL"), 0)
        if word[0] == "'":
            return ord(word[1:-1].encode().decode("unicode_escape"))
        if isinstance(meaning := self.site.scope.meaning(word), Enumerator):
            return meaning.value
        return self._applied(nodes.Application(node.token, (), ()))

    def _infix(self, sign: str, left: Term, right: Term) -> Value:
        if sign in ("&&", "||", "==>"):
            return sign != "&&" if self.holds(left) == (sign == "||") else self.holds(right)
        match self._loaded(left), self._loaded(right):
            case int(first), int(second) if sign in _OPERATIONS:
                return int(_OPERATIONS[sign](first, second))
            case Address() as start, int(distance) if sign in ("+", "-"):
                return start.moved(_OPERATIONS[sign](0, distance))
        raise NoValue

    def _quantified(self, node: nodes.Binder) -> bool:
        window, choices = range(-2, self.findings.width + 3), []
        for parameter in node.parameters:
            kind = self._type(parameter.type)
            choices.append([n for n in window if not isinstance(kind, ctype.Integer) or kind.low <= n <= kind.high])
        names = [parameter.name for parameter in node.parameters]
        cases = (self._knowing(dict(zip(names, each, strict=True))).holds(node.body) for each in product(*choices))
        return all(cases) if node.token.text == "\\forall" else any(cases)

    def _applied(self, node: nodes.Application) -> Value:
        signature = node.token.text, len(node.arguments)
        found = [each for each in self.functions if (each.token.text, len(each.parameters)) == signature]
        if len(found) != 1 or found[0].body is None:
            raise NoValue
        states = [self.labels[label.text] for label in node.labels] or [self.memory]
        names = {each.name: self._loaded(term) for each, term in zip(found[0].parameters, node.arguments, strict=True)}
        labels = {"Here": states[0], **dict(zip(found[0].labels, states, strict=False))}
        return self._replace(names=names, labels=labels, memory=states[0])._loaded(found[0].body)

    def _built_in(self, node: nodes.Application) -> Value:
        match node.token.text, node.arguments:
            case "\\old", [operand]:
                return self._replace(memory=self.labels["Old"])._value(operand)
            case "\\at", [operand, label]:
                return self._replace(memory=self.labels[label.token.text])._value(operand)
            case "\\valid" | "\\valid_read" as word, [pointers]:
                return all(self._is_valid(each, for_writing=word == "\\valid") for each in self._pointers(pointers))
            case "\\separated", sets:
                covered = [{byte for each in self._pointers(term) for byte in each.bytes_covered()} for term in sets]
                return all(one.isdisjoint(other) for one, other in combinations(covered, 2))
            case "\\abs", [operand]:
                return abs(self.number(operand))
            case "\\max" | "\\min" as word, [_, _]:
                return (max if word == "\\max" else min)(map(self.number, node.arguments))
            case "\\sum" | "\\numof", [low, high, nodes.Binder(parameters=[parameter], body=body)]:
                indices = self._indices(nodes.Range(node.token, low, high))
                return sum(self._knowing({parameter.name: index}).number(body) for index in indices)
        raise NoValue

    def _is_valid(self, address: Address, *, for_writing: bool) -> bool:
        if address.offset < 0 or address.end > len(self.memory[address.block]):
            return False
        findings = self.findings
        findings.valid_up_to[address.block] = max(address.end, findings.valid_up_to.get(address.block, 0))
        findings.width = max(findings.width, address.end // size(address.type), _longest_array(address.type))
        findings.writable.update([address.block] * for_writing)
        return True

    def _indices(self, node: Term) -> Sequence[int]:
        if not isinstance(node, nodes.Range):
            return [self.number(node)]
        if node.low is None or node.high is None or self.number(node.high) - self.number(node.low) > _MOST_MEMBERS:
            raise NoValue
        return range(self.number(node.low), self.number(node.high) + 1)

    def _pointers(self, node: Term) -> Iterator[Address]:
        if isinstance(node, nodes.Infix) and node.token.text == "+":
            return (start.moved(index) for start in self._pointers(node.left) for index in self._indices(node.right))
        if isinstance(node, nodes.Prefix) and node.token.text == "&":
            return self.locations(node.operand)
        return iter([self._pointer(node)])

    def locations(self, node: Term) -> Iterator[Address]:
        match node:
            case nodes.Subscript(array=nodes.Subscript() | nodes.Selection()):
                rows = self.locations(node.array)
                starts = [row._replace(type=row.type.element) for row in rows if isinstance(row.type, ctype.Array)]
                return (start.moved(index) for start in starts for index in self._indices(node.subscript))
            case nodes.Subscript():
                return map(self._pointer(node.array).moved, self._indices(node.subscript))
            case nodes.Selection():
                return (_member(record, node.token.text) for record in self.locations(node.record))
            case nodes.Prefix() if node.token.text == "*":
                return self._pointers(node.operand)
        raise NoValue


def _longest_array(kind: ctype.CType) -> int:
    if isinstance(kind, ctype.Array) and isinstance(kind.length, int):
        return max(kind.length, _longest_array(kind.element))
    members = kind.layout.members if isinstance(kind, ctype.Record) and kind.layout else ()
    return max((_longest_array(member.type) for member in members), default=0)


def _member(record: Address, name: str) -> Address:
    members = record.type.layout.members if isinstance(record.type, ctype.Record) and record.type.layout else ()
    for member in members:
        if member.name == name:
            return Address(record.block, record.offset + member.offset, member.type)
    raise NoValue


def _related(sign: str, left: Value, right: Value) -> bool:
    match left, right:
        case (bool(), int()) | (int(), bool()) if sign in ("==", "!="):
            return bool(_OPERATIONS[sign](bool(left), bool(right)))
        case int(), int():
            return bool(_OPERATIONS[sign](left, right))
        case Address(), Address() if left.block == right.block:
            return bool(_OPERATIONS[sign](left.offset, right.offset))
        case Address(), Address() if sign in ("==", "!="):
            return sign == "!="
        case Place(), Place() if sign in ("==", "!="):
            one, other = left.address.content(left.memory), right.address.content(right.memory)
            parts = (slice(start, start + kind.size) for start, kind in scalars(left.address.type))
            return all(one[part] == other[part] for part in parts) == (sign == "==")
    raise NoValue
