"""What a phrase means in a symbolic state. Quantifiers become facts and Skolem functions."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import combinations, count, pairwise
from typing import NamedTuple

from diffy_svcomp.annotation import operators
from diffy_svcomp.annotation.memory import (
    FAR,
    NULL,
    Cells,
    Key,
    Memory,
    Place,
    Pointer,
    Struct,
    Symbols,
    Value,
    condition,
    either,
    number,
    pointer,
)
from diffy_svcomp.annotation.phrases import OPEN, Beyond, Form, Phrase, infix, inside
from diffy_svcomp.annotation.source import Definition, Source
from diffy_svcomp.errors import InputError
from diffy_svcomp.frontend.acsl import nodes, types
from diffy_svcomp.frontend.acsl.terms import integer_literal
from diffy_svcomp.frontend.semantics import ctype, tree
from diffy_svcomp.frontend.semantics.failures import Invalid, NotModelled
from diffy_svcomp.frontend.semantics.scopes import Enumerator, Linked
from diffy_svcomp.frontend.semantics.site import Site
from diffy_svcomp.frontend.semantics.strings import character_constant
from diffy_svcomp.frontend.syntax.tokens import Token
from diffy_svcomp.ir.build import and_, eq, ge, gt, implies, ite, maximum, not_, or_, truth
from diffy_svcomp.ir.terms import Term, Var, apply, const, var
from diffy_svcomp.ir.traversal import substitute
from diffy_svcomp.kernel.certificates import Fact

_NOWHERE = Token("", "", 1, 1)


class View(NamedTuple):
    """Where a phrase is read. A name stands for an object of C, or for a value."""

    site: Site
    names: Mapping[str, Place | Value]
    memory: Memory
    labels: Mapping[str, Memory]

    def at(self, label: str) -> View:
        if label not in self.labels:
            raise Beyond(f"the label {label}")
        return self._replace(memory=self.labels[label])

    def knowing(self, names: Mapping[str, Place | Value]) -> View:
        return self._replace(names={**self.names, **names})


class Sense(NamedTuple):
    """The formula implies what was read, given the facts, which only define new symbols."""

    formula: Term
    facts: tuple[Fact, ...] = ()


class Logic:
    """For one function. `definitions` has the equation of each recursive logic function that has been met."""

    def __init__(self, source: Source, symbols: Symbols) -> None:
        self.source, self.symbols = source, symbols
        self.definitions: dict[str, list[Fact]] = {}

    def assumed(self, phrase: Phrase, view: View) -> Sense:
        reader = _Reader(self, self.symbols.name())
        return Sense(reader.holds(phrase, view, True), tuple(reader.facts))

    def denied(self, phrase: Phrase, view: View) -> Sense:
        """All denials share their Skolem functions, so they may be joined by "or" only."""
        reader = _Reader(self, "!")
        return Sense(reader.holds(phrase, view, False), tuple(reader.facts))

    def value(self, phrase: Phrase, view: View) -> Value:
        return _Reader(self, "").value(phrase, view)

    def cells(self, phrase: Phrase, view: View) -> Cells:
        reader = _Reader(self, "")
        return reader.cells(reader.place(phrase, view))


class _Reader:
    def __init__(self, logic: Logic, skolem: str) -> None:
        self._logic, self._symbols, self._skolem = logic, logic.symbols, skolem
        self.facts: list[Fact] = []
        self._bound: tuple[Var, ...] = ()
        self._witnesses = count()
        self._ranges: dict[str, tuple[Term, Term]] = {}

    def holds(self, phrase: Phrase, view: View, sign: bool) -> Term:
        """A formula that implies the phrase, or without `sign` its negation."""
        form, text, parts, _ = phrase
        both, one = (and_, or_) if sign else (or_, and_)
        match form, text:
            case Form.PREFIX, "!":
                return self.holds(parts[0], view, not sign)
            case Form.INFIX, "&&" | "||":
                return (both if text == "&&" else one)(*(self.holds(part, view, sign) for part in parts))
            case Form.INFIX, "==>":
                return one(self.holds(parts[0], view, not sign), self.holds(parts[1], view, sign))
            case Form.INFIX, "<==>" | "^^":
                ways = infix("&&", infix("==>", *parts), infix("==>", *reversed(parts)))
                return self.holds(ways, view, sign == (text == "<==>"))
            case Form.CHOICE, _:
                arms = zip((True, False), parts[1:], strict=True)
                return or_(*(and_(self.holds(parts[0], view, way), self.holds(arm, view, sign)) for way, arm in arms))
            case Form.AT, _:
                return self.holds(parts[0], view.at(text), sign)
            case Form.LET, _:
                return self.holds(parts[1], view.knowing({phrase.words[0]: self.value(parts[0], view)}), sign)
            case Form.BINDER, _:
                return self._quantified(phrase, view, sign)
            case Form.CALL, _ if text[0] != "\\":
                definition, inner = self._entered(phrase, view)
                if definition.body and not self._is_recursive(definition, view.site):
                    return self.holds(definition.body, inner, sign)
        formula = condition(self.value(phrase, view))
        return formula if sign else not_(formula)

    def _quantified(self, phrase: Phrase, view: View, sign: bool) -> Term:
        if not self._skolem:
            raise Beyond("a quantifier inside a term")
        outer = self._bound
        if (phrase.text == "\\forall") != sign:
            names = (f"{self._skolem}w{next(self._witnesses)}of{len(outer)}" for _ in phrase.words)
            witnesses = {word: apply(name, outer) for word, name in zip(phrase.words, names, strict=True)}
            return self.holds(phrase.parts[0], view.knowing(witnesses), sign)
        own = {word: var(f"?{len(outer) + number}") for number, word in enumerate(phrase.words)}
        self._bound = (*outer, *own.values())
        is_so = eq(self._symbols.unknown(None, outer), 1)
        body = self.holds(phrase.parts[0], view.knowing(own), sign)
        self.facts.append(Fact(self._bound, implies(is_so, body)))
        self._bound = outer
        return is_so

    def _exactly(self, phrase: Phrase, view: View) -> Term:
        return _Reader(self._logic, "").holds(phrase, view, True)

    def value(self, phrase: Phrase, view: View) -> Value:
        found = self._meaning(phrase, view)
        return self._symbols.load(view.memory, found) if isinstance(found, Place) else found

    def place(self, phrase: Phrase, view: View) -> Place:
        found = self._meaning(phrase, view)
        if not isinstance(found, Place):
            raise Beyond("a value in place of a location")
        return found

    def _meaning(self, phrase: Phrase, view: View) -> Place | Value:
        form, text, parts, words = phrase
        match form, text:
            case Form.ATOM, _:
                return self._atom(text, view)
            case (Form.PREFIX, "!") | (Form.INFIX, "&&" | "||" | "==>" | "<==>" | "^^"):
                return self._exactly(phrase, view)
            case Form.PREFIX, "*":
                return pointer(self.value(parts[0], view)).place
            case Form.PREFIX, "&":
                return Pointer(self.place(parts[0], view))
            case Form.PREFIX, _:
                operand = number(self.value(parts[0], view))
                return operand if text == "+" else -operand - (text == "~")
            case Form.INFIX, _:
                return operators.arithmetic(self._symbols, text, *(self.value(part, view) for part in parts))
            case Form.CHAIN, _:
                links = zip(words, pairwise(self.value(part, view) for part in parts), strict=True)
                return and_(*(operators.comparison(self._symbols, sign, *pair) for sign, pair in links))
            case Form.CHOICE, _:
                return either(self._exactly(parts[0], view), *(self.value(part, view) for part in parts[1:]))
            case Form.AT, _:
                return self.value(parts[0], view.at(text))
            case Form.LET, _:
                return self.value(parts[1], view.knowing({words[0]: self.value(parts[0], view)}))
            case Form.INDEX, _:
                return pointer(self.value(parts[0], view)).moved(number(self.value(parts[1], view))).place
            case Form.MEMBER, _:
                record = self._meaning(parts[0], view)
                if isinstance(record, Struct):
                    return self._symbols.load(record.memory, record.place.member(text))
                if isinstance(record, Place):
                    return record.member(text)
            case Form.CAST, _:
                kind = _type(nodes.TypeName(_NOWHERE, words, tuple(text)), view.site)
                value = self.value(parts[0], view)
                return self._symbols.wrapped(number(value), kind) if isinstance(kind, ctype.Integer) else value
            case Form.RANGE, _:
                low, high = (None if part == OPEN else number(self.value(part, view)) for part in parts)
                self._ranges[name := f"?range{len(self._ranges)}"] = low or const(-FAR), high or const(FAR)
                return var(name)
            case Form.CALL, _:
                return self._built_in(phrase, view) if text[0] == "\\" else self._applied(phrase, view)
        raise Beyond(f"{text} in an annotation")

    def cells(self, place: Place) -> Cells:
        first, last = (
            tuple(substitute(each, {name: ends[side] for name, ends in self._ranges.items()}) for each in place.indices)
            for side in (0, 1)
        )
        return Cells(place._replace(indices=first), last)

    def _atom(self, text: str, view: View) -> Place | Value:
        if text in view.names:
            return view.names[text]
        if text in ("\\true", "\\false", "\\null"):
            return NULL if text == "\\null" else truth(text == "\\true")
        if (value := integer_literal(text)) is not None:
            return const(value)
        site = view.site
        try:
            if text.endswith("'"):
                return const(character_constant(text, site.model)[1])
            match meaning := site.scope.meaning(text):
                case Enumerator():
                    return const(meaning.value)
                case Linked() if not isinstance(meaning.type, ctype.Function):
                    return whole(site.linker.symbol(site.file.entities[text]))
        except (Invalid, NotModelled):
            raise Beyond(f"{text} in an annotation") from None
        return self._applied(Phrase(Form.CALL, text), view)

    def _built_in(self, phrase: Phrase, view: View) -> Value:
        view = view.at(phrase.words[0]) if phrase.words else view
        if phrase.text == "\\unspecified":
            return self._symbols.unknown(None, self._bound)
        match phrase.text, [self.value(part, view) for part in phrase.parts]:
            case "\\valid" | "\\valid_read", [Pointer(target=None)]:
                return truth(False)
            case "\\valid" | "\\valid_read", [Pointer() as given]:
                cells = self.cells(given.place)
                return or_(cells.is_empty(), and_(not_(given.is_null), cells.is_valid()))
            case "\\separated", values:
                sets = [self.cells(each.target) for each in map(pointer, values) if each.target]
                return and_(*(_apart(*pair) for pair in combinations(sets, 2)))
            case "\\abs", [Term() as operand]:
                return ite(ge(number(operand), 0), number(operand), -number(operand))
            case "\\max", [first, second]:
                return maximum(number(first), number(second))
            case "\\min", [first, second]:
                return -maximum(-number(first), -number(second))
        raise Beyond(phrase.text)

    def _entered(self, phrase: Phrase, view: View) -> tuple[Definition, View]:
        """The overload that fits, and the view of its body."""
        arguments = [self.value(part, view) for part in phrase.parts]
        for definition in self._logic.source.logic(view.site, phrase.text):
            parameters, labels = definition.declared.parameters, definition.declared.labels
            kinds = [_type(parameter.type, view.site) for parameter in parameters]
            if len(kinds) == len(arguments) and all(map(_fits, phrase.parts, arguments, kinds)):
                states = [view.at(label).memory for label in phrase.words] or [view.memory]
                names = {parameter.name: value for parameter, value in zip(parameters, arguments, strict=True)}
                own = {"Here": states[0], **dict(zip(labels, states, strict=False))}
                return definition, View(view.site, names, states[0], own)
        raise Beyond(f"this use of {phrase.text}")

    def _is_recursive(self, definition: Definition, site: Site) -> bool:
        found = [definition]
        for each in found:
            for part in (part for part in inside(each.body or OPEN) if part.form is Form.CALL):
                for callee in self._logic.source.logic(site, part.text):
                    if len(callee.declared.parameters) == len(part.parts):
                        if callee is definition:
                            return True
                        found += [callee] * (callee not in found)
        return False

    def _applied(self, phrase: Phrase, view: View) -> Value:
        definition, inner = self._entered(phrase, view)
        if definition.body and not self._is_recursive(definition, view.site):
            return self.value(definition.body, inner)
        arguments, general, read = list[Term](), dict[str, Value](), list[Key]()
        for name, value in inner.names.items():
            variable = var(f"?{len(arguments)}")
            if isinstance(value, Pointer):
                general[name] = value.moved(variable - value.offset)
                read.append(value.place.key)
            elif isinstance(value, Term):
                general[name] = variable
            else:
                raise Beyond("a recursive logic function of a struct")
            arguments.append(value.offset if isinstance(value, Pointer) else number(value))
        rows = tuple(each.place.indices[:-1] for each in general.values() if isinstance(each, Pointer))
        if any(symbol[0] == "?" for row in rows for index in row for symbol in index.symbols):
            raise Beyond("a recursive logic function of an arbitrary row")
        states = tuple(frozenset(_visible(memory, read)) for memory in inner.labels.values())
        name = self._symbols.name((definition.declared, tuple(read), rows, states))
        if name not in self._logic.definitions and definition.body:
            reader = _Reader(self._logic, "")
            reader._bound = variables = tuple(var(f"?{position}") for position in range(len(arguments)))
            self._logic.definitions[name] = []
            body = number(reader.value(definition.body, inner._replace(names=general)))
            self._logic.definitions[name] = [Fact(variables, eq(apply(name, variables), body))]
        return apply(name, arguments)


def whole(symbol: tree.Symbol) -> Place:
    return Place(Key(symbol), symbol.type)


def _visible(memory: Memory, through: list[Key]) -> Iterator[tuple[Key, Term | Pointer]]:
    """All that has been written, of what a logic function can read through such pointers."""
    for key, contents in memory.items():
        is_reached = any(key.root is each.root and key.path[: len(each.path)] == each.path for each in through)
        if is_reached or key.root.storage is tree.Storage.STATIC:
            yield key, contents


def _apart(first: Cells, second: Cells) -> Term:
    if not (first.first.key.covers(second.first.key) or second.first.key.covers(first.first.key)):
        return truth(True)
    before = *map(gt, first.first.indices, second.last), *map(gt, second.first.indices, first.last)
    return or_(first.is_empty(), second.is_empty(), *before)


def _type(name: nodes.TypeName, site: Site) -> ctype.CType:
    open_arrays = tuple(each if isinstance(each, str) else None for each in name.derivations)
    try:
        return types.resolved(name._replace(derivations=open_arrays), site, _no_length)
    except (nodes.Unread, InputError):
        raise Beyond(f"the type {' '.join(name.words)}") from None


def _no_length(length: nodes.Term) -> tree.Expression:
    raise Beyond("the length of an array type")


def _fits(phrase: Phrase, value: Value, kind: ctype.CType) -> bool:
    """Frama-C does not pass the result of arithmetic for a parameter with a type of C."""
    if isinstance(kind, ctype.Pointer | ctype.Array):
        pointee = kind.pointee if isinstance(kind, ctype.Pointer) else kind.element
        target = value.target if isinstance(value, Pointer) else None
        return isinstance(value, Pointer) and (not target or target.type == pointee or isinstance(pointee, ctype.Array))
    if isinstance(kind, ctype.Record):
        return isinstance(value, Struct)
    return isinstance(value, Term) and not (isinstance(kind, ctype.Integer) and phrase.form is Form.INFIX)
