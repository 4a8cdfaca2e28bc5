"""From the syntax of terms and predicates to their values: one case for each node."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from functools import partial
from itertools import combinations, pairwise
from typing import NamedTuple, Protocol

from diffy_svcomp.frontend.acsl import axioms, nodes, operators, reals, regions, types, values
from diffy_svcomp.frontend.acsl.claims import in_type
from diffy_svcomp.frontend.acsl.code import Code, pointee
from diffy_svcomp.frontend.acsl.formulas import Formula, Locations, Span, Test, all_of, any_of, negated, quantified
from diffy_svcomp.frontend.acsl.nodes import Term, Unread
from diffy_svcomp.frontend.acsl.values import Environment, Stored, Struct, Value, malformed, member_of, type_of
from diffy_svcomp.frontend.semantics import ctype, tree
from diffy_svcomp.frontend.semantics.failures import Invalid, NotModelled
from diffy_svcomp.frontend.semantics.layout import members_to
from diffy_svcomp.frontend.semantics.scopes import Enumerator, Linked, Unusable
from diffy_svcomp.frontend.semantics.specification import Moment
from diffy_svcomp.frontend.semantics.strings import character_constant
from diffy_svcomp.frontend.semantics.tree import Expression, Relation, Symbol
from diffy_svcomp.frontend.syntax.tokens import Token

_FOLDS = ("\\sum", "\\product", "\\numof", "\\max", "\\min")


class Logic(Protocol):
    """The logic functions and predicates that a file declares."""

    def apply(self, node: nodes.Application, reader: Reader) -> Value: ...


class Reader(NamedTuple):
    logic: Logic
    environment: Environment

    @property
    def code(self) -> Code:
        return self.environment.code

    def within(self, environment: Environment) -> Reader:
        return self._replace(environment=environment)

    def knowing(self, name: str, value: Callable[[], Value]) -> Reader:
        return self.within(self.environment.knowing({name: value}))

    def predicate(self, node: Term) -> Formula:
        return values.predicate(self.code, self.value(node), node.token)

    def integer(self, node: Term) -> Expression:
        return values.integer(self.code, self.value(node), node.token)

    def pointer(self, node: Term) -> Expression:
        return values.pointer(self.code, self.value(node), node.token)

    def type(self, name: nodes.TypeName) -> ctype.CType:
        return types.resolved(name, self.environment.site, self.integer)

    def moment(self, label: Token) -> Moment | None:
        if label.text not in self.environment.labels:
            raise Unread(f"the label {label.text} in this place", label)
        return self.environment.labels[label.text]

    def value(self, node: Term) -> Value:
        code, token = self.code, node.token
        match node:
            case nodes.Atom():
                return self._atom(token)
            case nodes.Prefix():
                return self._prefix(node)
            case nodes.Infix() if token.text in operators.CONNECTIVES:
                return operators.connective(code, token.text, self.predicate(node.left), self.predicate(node.right))
            case nodes.Infix() if token.text == "\\in":
                return self._among(node.left, node.right)
            case nodes.Infix():
                return operators.arithmetic(code, token, self.value(node.left), self.value(node.right))
            case nodes.Chain(relations=["==" | "!=" as sign]) if len(bases := _based_on(node.operands)) == 2:
                one, other = map(self.pointer, bases)
                is_same = code.either(code.same_object(one, other), code.compare(one, Relation.EQ, other))
                return Test(is_same, sign == "==")
            case nodes.Chain():
                links = zip(map(Relation, node.relations), pairwise(node.operands), strict=True)
                return all_of(
                    *(operators.comparison(code, token, sign, *map(self.value, pair)) for sign, pair in links)
                )
            case nodes.Choice():
                arms = self.value(node.then), self.value(node.otherwise)
                return operators.choice(code, token, self.predicate(node.condition), *arms)
            case nodes.Subscript():
                array = self.value(node.array)
                is_whole = isinstance(array, Stored) and isinstance(array.lvalue.type, ctype.Array)
                moment = array.moment if isinstance(array, Stored) and is_whole else self.environment.now
                return Stored(code.element(values.pointer(code, array, token), self.integer(node.subscript)), moment)
            case nodes.Selection():
                return member_of(code, self.value(node.record), token)
            case nodes.Cast(operand=nodes.Braces(base=None) as braces):
                return self.struct(braces, self.type(node.type))
            case nodes.Cast():
                return operators.cast(code, token, self.value(node.operand), self.type(node.type))
            case nodes.SizeOf(operand=operand):
                kind = type_of(self.value(operand)) if isinstance(operand, Term) else self.type(operand)
                return regions.size_of(code, kind)
            case nodes.Let():
                return self.knowing(node.name, partial(self.value, node.value)).value(node.body)
            case nodes.Binder() if token.text != "\\lambda":
                return self._quantified(node)
            case nodes.Braces(base=Term() as base):
                return self.struct(node, type_of(self.value(base)))
            case nodes.Application():
                return self._built_in(node) if token.text[0] == "\\" else self.logic.apply(node, self)
            case nodes.Foreign():
                raise Unread(node.construct, token)
        raise Unread("a set, a function or a struct in this place", token)

    def _among(self, item: Term, choices: Term) -> Formula:
        match choices:
            case nodes.Range(low=low, high=high):
                return operators.ascending(self.code, *map(self.integer, filter(None, (low, item, high))))
            case nodes.Listing(items=parts) | nodes.Application(arguments=parts) if _is_set(choices):
                return any_of(*(self._among(item, part) for part in parts))
        return operators.comparison(self.code, item.token, Relation.EQ, self.value(item), self.value(choices))

    def _atom(self, token: Token) -> Value:
        code, text = self.code, token.text
        if text in self.environment.names:
            value = self.environment.names[text]()
            # A C variable is read in the state that its use is in, and a logic variable is a value.
            return Stored(value.lvalue, self.environment.now) if isinstance(value, Variable) else value
        match text:
            case "\\true" | "\\false":
                return Test(code.constant(1), text == "\\true")
            case "\\null":
                return code.null()
            case "\\result":
                raise malformed(token, "there is no \\result here")
        if text[0] == "\\" or text[-1] == '"':
            raise Unread(text if text[0] == "\\" else "a string literal", token)
        try:
            if text[-1] == "'":
                return code.constant(character_constant(text, code.model)[1])
            return _number(code, token) if text[0] in "0123456789." else self._named(token)
        except NotModelled as failure:
            raise Unread(str(failure), token) from None
        except Invalid as failure:
            raise malformed(token, str(failure)) from None

    def _named(self, token: Token) -> Value:
        site, code = self.environment.site, self.code
        match meaning := site.scope.meaning(token.text):
            case Symbol():
                return Stored(code.name(meaning), self.environment.now)
            case Enumerator():
                return code.constant(meaning.value)
            case Linked(type=ctype.Function()):
                raise Unread("the address of a function", token)
            case Linked():
                return Stored(code.name(site.linker.symbol(site.file.entities[token.text])), self.environment.now)
            case Unusable():
                raise Unread(meaning.construct, token)
        return self.logic.apply(nodes.Application(token, (), ()), self)

    def _prefix(self, node: nodes.Prefix) -> Value:
        code = self.code
        match node.token.text:
            case "!":
                return negated(self.predicate(node.operand))
            case "-":
                operand = values.scalar(code, self.value(node.operand), node.token)
                if isinstance(operand.type, ctype.Floating):
                    return tree.Negate(code.position, operand.type, operand)
                return code.minus(0, values.integer(code, operand, node.token))
            case "~":
                return code.minus(-1, self.integer(node.operand))
            case "*":
                return Stored(code.element(self.pointer(node.operand)), self.environment.now)
            case "&":
                return code.address(self._lvalue(node.operand))
        return self.integer(node.operand)

    def _lvalue(self, node: Term) -> Expression:
        value = self.value(node)
        if not isinstance(value, Stored):
            raise malformed(node.token, "a place in memory is needed here")
        return value.lvalue

    def struct(self, node: nodes.Braces, kind: ctype.CType) -> Struct:
        given = dict(node.members)
        if not isinstance(kind, ctype.Record) or not kind.paths.keys() >= given.keys():
            raise malformed(node.token, "these are not the members of a struct")

        def member(name: str) -> Value:
            if name in given:
                return self.value(given[name])
            if node.base is None:
                raise Unread("a struct with members that are left out", node.token)
            return member_of(self.code, self.value(node.base), node.token.respelt(name))

        return Struct(kind, member)

    def _quantified(self, node: nodes.Binder) -> Formula:
        code, reader, variables, guards = self.code, self, [], []
        for name, type_name in node.parameters:
            kind = self.type(type_name)
            if not isinstance(kind, ctype.Integer | ctype.Unbounded):
                raise Unread("a quantifier over values that are not integers", type_name.token)
            variables.append(variable := code.variable(name))
            guards += [in_type(code, variable, kind)] if isinstance(kind, ctype.Integer) else []
            reader = reader.knowing(name, partial(code.load, variable))
        body, is_universal = reader.predicate(node.body), node.token.text == "\\forall"
        # The user's own bounds come first, as they are the tighter.
        body = negated(all_of(negated(body), *guards)) if is_universal else all_of(body, *guards)
        return quantified(tuple(variables), body, is_universal=is_universal)

    def _built_in(self, node: nodes.Application) -> Value:
        code, token = self.code, node.token
        reader = self._at(node.labels[0]) if node.labels else self
        match token.text, node.arguments:
            case "\\old", [operand]:
                return self._at(token.respelt("Old")).value(operand)
            case "\\at", [operand, nodes.Atom() as label]:
                return self._at(label.token).value(operand)
            case "\\valid" | "\\valid_read", [pointers]:
                if isinstance(reader.environment.now, values.InnerMoment):
                    raise Unread("validity in an earlier state", token)
                sets = reader.pointed_to(pointers)
                return all_of(*(regions.valid(code, each, for_writing=token.text == "\\valid") for each in sets))
            case "\\separated", [_, _, *_]:
                pairs = combinations(map(reader.pointed_to, node.arguments), 2)
                return all_of(
                    *(regions.separated(code, a, b) for first, second in pairs for a in first for b in second)
                )
            case name, [operand] if name in reals.CLASSES:
                number = values.scalar(code, self.value(operand), token)
                if isinstance(number.type, ctype.Floating):
                    return Test(reals.classified(code, name, number))
            case "\\unspecified", [function]:
                return code.unmodelled(axioms.unspecified(function.token.text))
            case "\\string_length", [start]:
                length = code.variable("length")
                goes_on = code.recall(code.element(self.pointer(start), code.load(length)), self.environment.now)
                loop = tree.Loop(
                    code.position, goes_on, code.assign(length, code.plus(code.load(length), 1)), None, True, ()
                )
                return code.after([length], [code.declare(length, 0), loop], code.load(length))
            case "\\abs", [operand]:
                is_negative = code.compare(self.integer(operand), Relation.LT, 0)
                return code.choice(is_negative, code.minus(0, self.integer(operand)), self.integer(operand))
            case "\\max" | "\\min", [first, second]:
                relation = Relation.GE if token.text == "\\max" else Relation.LE
                wins = code.compare(self.integer(first), relation, self.integer(second))
                return code.choice(wins, self.integer(first), self.integer(second))
            case name, [low, high, nodes.Binder(parameters=[parameter]) as function] if (
                name in _FOLDS and function.token.text == "\\lambda"
            ):

                def element(index: Expression) -> Expression:
                    inside = self.knowing(parameter.name, lambda: index)
                    value = inside.predicate(function.body) if name == "\\numof" else inside.value(function.body)
                    return values.integer(code, value, function.body.token)

                return self._fold(name, low, high, element)
        raise Unread(token.text, token)

    def _at(self, label: Token) -> Reader:
        return self.within(self.environment._replace(now=self.moment(label)))

    def _fold(self, name: str, low: Term, high: Term, element: Callable[[Expression], Expression]) -> Expression:
        code = self.code
        total, index, item = code.variable(name[1:]), code.variable("k"), code.variable("item")
        first, end = self.integer(low), code.plus(self.integer(high), 1)
        before, value = code.load(total), element(code.load(index))
        step: tree.Statement
        start: Expression | int = int(name == "\\product")
        if name in ("\\max", "\\min"):
            empty = code.unmodelled(f"{name} of an empty range")
            start = code.choice(code.compare(self.integer(low), Relation.LE, self.integer(high)), element(first), empty)
            wins = code.compare(code.load(item), Relation.GT if name == "\\max" else Relation.LT, before)
            step = code.block(
                [code.declare(item, value), code.when(wins, [code.assign(total, code.load(item))])], [item]
            )
        else:
            step = code.assign(total, code.times(before, value) if name == "\\product" else code.plus(before, value))
        return code.after([total], [code.declare(total, start), code.for_each(index, first, end, [step])], before)

    def locations(self, node: Term) -> list[Locations]:
        """The lvalues that a term stands for, such as `a[0 .. n - 1].m`."""
        code = self.code
        if not _is_set(node):
            lvalue = self._lvalue(node)
            if isinstance(lvalue, tree.Field) and lvalue.member.bits:
                raise Unread("a bit-field as a location", node.token)
            return [regions.single(code, code.address(lvalue))]
        match node:
            case nodes.Subscript() if not _is_set(node.array):
                array = self.value(node.array)
                return [Locations(values.pointer(code, array, node.token), self._span(node.subscript, type_of(array)))]
            case nodes.Subscript():
                return [self._inside(each, node) for each in self.locations(node.array)]
            case nodes.Selection():
                return [self._inside(each, node) for each in self.locations(node.record)]
            case nodes.Prefix() if node.token.text == "*":
                return self.pointed_to(node.operand)
            case nodes.Listing(items=parts) | nodes.Application(arguments=parts):
                return [each for part in parts for each in self.locations(part)]
        raise Unread("this set of locations", node.token)

    def _inside(self, outer: Locations, node: nodes.Subscript | nodes.Selection) -> Locations:
        kind = pointee(outer.pointer)
        for step in outer.steps:
            kind = (
                step.type if isinstance(step, ctype.Member) else kind.element if isinstance(kind, ctype.Array) else kind
            )
        if isinstance(node, nodes.Subscript) and isinstance(kind, ctype.Array):
            return regions.simplest(outer._replace(steps=(*outer.steps, self._span(node.subscript, kind))))
        if isinstance(node, nodes.Selection) and isinstance(kind, ctype.Record) and node.token.text in kind.paths:
            members = members_to(kind, node.token.text)
            if members[-1].bits:
                raise Unread("a bit-field as a location", node.token)
            return outer._replace(steps=(*outer.steps, *members))
        raise Unread("a set of locations that goes through pointers", node.token)

    def pointed_to(self, node: Term) -> list[Locations]:
        """The lvalues at a set of pointers, such as `p + (0 .. n - 1)`."""
        if not _is_set(node):
            return [regions.single(self.code, self.pointer(node))]
        match node:
            case nodes.Infix() if node.token.text == "+" and not _is_set(node.left):
                return [Locations(self.pointer(node.left), self._span(node.right, type_of(self.value(node.left))))]
            case nodes.Infix(left=nodes.Range()) if node.token.text == "+":
                return self.locations(nodes.Subscript(node.token, node.right, node.left))
            case nodes.Infix(left=nodes.Subscript() | nodes.Selection()) if node.token.text == "+":
                return self.locations(nodes.Subscript(node.token, node.left, node.right))
            case nodes.Prefix() if node.token.text == "&":
                return self.locations(node.operand)
            case nodes.Listing(items=parts) | nodes.Application(arguments=parts):
                return [each for part in parts for each in self.pointed_to(part)]
        raise Unread("this set of pointers", node.token)

    def _span(self, node: Term, kind: ctype.CType) -> Span:
        """An open range in an array ends where the array does."""
        ends = (node.low, node.high) if isinstance(node, nodes.Range) else (node, node)
        low, high = (None if end is None else self.integer(end) for end in ends)
        if isinstance(kind, ctype.Array):
            low = low or self.code.constant(0)
            high = high or (self.code.constant(kind.length - 1) if isinstance(kind.length, int) else None)
        return Span(low, high)


class Variable(Stored):
    """A C variable that goes by a name of the annotation's own, as a parameter does."""


def integer_literal(text: str) -> int | None:
    digits = text.lower().rstrip("ul")
    if not re.fullmatch(r"0x[\da-f]+|0b[01]+|0[0-7]*|[1-9]\d*", digits):
        return None
    return int(digits, 8 if digits.isdigit() and digits[0] == "0" else 0)


def _number(code: Code, token: Token) -> Expression:
    if (value := integer_literal(token.text)) is not None:
        return code.constant(value)
    if not re.fullmatch(r"(0x[\da-f.]+p|[\d.]+e)[-+]?\d+[fl]?|\d*\.\d*[fl]?", token.text.lower()):
        raise malformed(token, f"{token.text} is no number")
    return reals.literal(code, token)


def _based_on(terms: Sequence[Term]) -> list[Term]:
    """The operands of those that are a `\\base_addr`."""
    calls = (term for term in terms if isinstance(term, nodes.Application) and term.token.text == "\\base_addr")
    return [call.arguments[0] for call in calls if len(call.arguments) == 1]


def _is_set(node: Term) -> bool:
    match node:
        case nodes.Range() | nodes.Listing():
            return True
        case nodes.Subscript():
            return _is_set(node.array) or _is_set(node.subscript)
        case nodes.Infix():
            return _is_set(node.left) or _is_set(node.right)
        case nodes.Prefix(operand=inner) | nodes.Selection(record=inner) | nodes.Cast(operand=inner):
            return _is_set(inner)
    return node.token.text == "\\union"
