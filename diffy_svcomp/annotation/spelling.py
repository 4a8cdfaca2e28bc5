"""From terms to phrases, as a person would write them."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from diffy_svcomp.annotation import phrases
from diffy_svcomp.annotation.meaning import View
from diffy_svcomp.annotation.memory import ELEMENT, POINTEE, Key, Place, Pointer, Symbols, unwrapped, wrapped_to
from diffy_svcomp.annotation.phrases import Beyond, Form, Phrase, atom, compared, infix, prefix, show
from diffy_svcomp.frontend.semantics import ctype
from diffy_svcomp.ir.build import not_
from diffy_svcomp.ir.idioms import as_truncation
from diffy_svcomp.ir.terms import (
    ONE,
    ZERO,
    And,
    Apply,
    Bitwise,
    Const,
    Div,
    Eq,
    Ge,
    Ite,
    Mod,
    Not,
    Product,
    Sum,
    Term,
    Truth,
    Var,
    const,
    numerator,
    polynomial,
)

_MAX_SIZE = 400
_BELOW = ("<", "<=")


class Speller(NamedTuple):
    """`/` and `%` also stand for the Euclidean operations, which they are unless the dividend is negative."""

    symbol: Callable[[Var | Apply, Sequence[Phrase]], Phrase]
    whole: Mapping[Term, Phrase] = {}  # also the constants that have names

    def spell(self, term: Term) -> Phrase:
        found = self._spelt(term)
        if sum(1 for _ in zip(range(_MAX_SIZE + 1), phrases.inside(found), strict=False)) > _MAX_SIZE:
            raise Beyond("a condition that is too large to read")
        return found

    def _spelt(self, term: Term) -> Phrase:
        if term in self.whole:
            return self.whole[term]
        match term:
            case Const(value):
                return atom(value)
            case Truth(holds):
                return atom("\\true" if holds else "\\false")
            case Apply(args=[operand]) if wrapped_to(term):
                return Phrase(Form.CAST, "", (self.spell(operand),), tuple(wrapped_to(term).split()))
            case Var() | Apply():
                return self.symbol(term, [self.spell(each) for each in term.args])
            case Sum():
                monomials, constant, denominator = numerator(term)
                total = self._sum(monomials, constant)
                return total if denominator == 1 else infix("/", total, atom(denominator))
            case Product() | Bitwise():
                sign = term.op.value if isinstance(term, Bitwise) else "*"
                return infix(sign, *sorted(map(self.spell, term.args), key=show))
            case Div() | Mod():
                return infix("/" if isinstance(term, Div) else "%", *map(self.spell, term.args))
            case Ite():
                return self._choice(term)
            case Ge(operand) | Eq(operand):
                return self._comparison(operand, "<=" if isinstance(term, Ge) else "==")
            case Not(Eq(operand)):
                return self._comparison(operand, "!=")
            case Not(And(parts)):
                *guards, last = parts
                return infix("==>", self._all(guards), self.spell(not_(last)))
            case And(parts):
                return self._all(parts)
        raise Beyond("a sum over a range, or floating-point arithmetic")

    def _all(self, parts: Sequence[Term]) -> Phrase:
        return infix("&&", *chained([self.guard(part) for part in parts]))

    def guard(self, formula: Term) -> Phrase:
        """An implication inside a condition is hard to read."""
        if isinstance(formula, Not) and isinstance(formula.operand, And):
            return infix("||", *(self.spell(not_(part)) for part in formula.operand.args))
        return self.spell(formula)

    def _choice(self, term: Ite) -> Phrase:
        if conversion := next(filter(wrapped_to, term.args), None):
            return self.spell(conversion)
        if truncation := as_truncation(term):
            return infix(truncation.symbol, self.spell(truncation.dividend), self.spell(truncation.divisor))
        if term.then is ZERO and term.otherwise is ONE:
            return Phrase(Form.CHOICE, "", (self.spell(not_(term.condition)), atom(1), atom(0)))
        return Phrase(Form.CHOICE, "", tuple(map(self.spell, term.args)))

    def _sum(self, monomials: Mapping[Term, int], constant: int) -> Phrase:
        spelt = ((weight, self.spell(each)) for each, weight in monomials.items())
        addends = sorted(spelt, key=lambda pair: (pair[0] < 0, show(pair[1])))
        if not addends or (addends[0][0] < 0 < constant):
            total, constant = self._number(constant), 0
        else:
            weight, first = addends.pop(0)
            total = prefix("-", first) if weight == -1 else _times(weight, first)
        for weight, each in addends:
            total = infix("+" if weight > 0 else "-", total, _times(abs(weight), each))
        return infix("+" if constant > 0 else "-", total, self._number(abs(constant))) if constant else total

    def _number(self, value: int) -> Phrase:
        return self.whole.get(const(value), atom(value))

    def _comparison(self, operand: Term, relation: str) -> Phrase:
        """`0 relation operand`, with only positive weights on either side."""
        monomials, constant, _ = numerator(operand)
        left = {each: -weight for each, weight in monomials.items() if weight < 0}
        right = {each: weight for each, weight in monomials.items() if weight > 0}
        if relation == "<=" and not left and sorted(right.values())[:2] > [1, 1] and list(right.values()).count(1) == 1:
            left, right = (
                {each: -weight for each, weight in right.items() if weight > 1},
                {min(right, key=right.__getitem__): 1},
            )
        if relation == "<=" and ((constant < 0 and (left or constant == -1)) or const(constant + 1) in self.whole):
            relation, constant = "<", constant + 1
        if relation in _BELOW:
            on_left = not left or (bool(right) and constant < 0 and len(left) < len(right))
            sides = self._sum(left, -constant * on_left), self._sum(right, constant * (not on_left))
            return compared([relation], *sides)
        first, second = sorted((left, right), key=lambda side: (not side, len(side), self._plainness(side)))
        return compared([relation], self._sum(first, 0), self._sum(second, constant if first is left else -constant))

    def _plainness(self, side: Mapping[Term, int]) -> tuple[bool, bool, str]:
        """An equation reads best with what a variable or a cell holds now on its left."""
        text = show(self.spell(polynomial(side)))
        return "\\" in text.replace("\\result", "") or " " in text.partition("[")[0], "[" not in text, text


def _times(weight: int, factor: Phrase) -> Phrase:
    if factor[:2] == (Form.INFIX, "*"):
        return infix("*", _times(weight, factor.parts[0]), factor.parts[1])
    return factor if weight == 1 else infix("*", atom(weight), factor)


def chained(parts: Sequence[Phrase]) -> list[Phrase]:
    """`a <= b` and `b < c` become `a <= b < c`, in the place of the first."""
    found = list(parts)
    for first in found:
        for second in found:
            links = all(each.form is Form.CHAIN and set(each.words) <= {*_BELOW} for each in (first, second))
            if links and first is not second and first.parts[-1] == second.parts[0] and not _is_number(second.parts[0]):
                joined = compared(first.words + second.words, *first.parts, *second.parts[1:])
                earlier = min(first, second, key=found.index)
                return chained(
                    [
                        joined if each is earlier else each
                        for each in found
                        if each is earlier or each not in (first, second)
                    ]
                )
    return found


def _is_number(phrase: Phrase) -> bool:
    return all(each.text[:1].isdigit() for each in phrases.inside(phrase) if each.form is Form.ATOM)


def location(key: Key, index: Sequence[Phrase], *, single: bool = False, moved: bool = False) -> Phrase:
    """With `single`, it is `*p` and not `p[0]`. With `moved`, a pointer has been set since the entry."""
    found, rest = atom(key.root.name), list(index)
    for position, step in enumerate(key.path):
        if step not in (ELEMENT, POINTEE):
            found = Phrase(Form.MEMBER, step, (found,))
            continue
        found = phrases.at(found, "Pre") if moved and step == POINTEE else found
        selects = key.path[position + 1 : position + 2] not in ((), (ELEMENT,), (POINTEE,))
        if (subscript := rest.pop(0)) == atom(0) and step == POINTEE and (single or selects):
            found = prefix("*", found)
        else:
            found = Phrase(Form.INDEX, "", (found, subscript))
    return found


def earlier(
    key: Key, index: Sequence[Phrase], label: str, steady: Callable[[Phrase], bool], *, single: bool = False
) -> Phrase:
    """A cell as it was. `steady` tells which parts of an index had the same value then."""

    def then(part: Phrase) -> Phrase:
        if part[:2] == (Form.AT, label):
            return part.parts[0]
        if part.form in (Form.INFIX, Form.PREFIX, Form.CHOICE, Form.CHAIN) and part.text != "*" * len(part.parts):
            return part._replace(parts=tuple(map(then, part.parts)))
        return part if part.form is Form.AT or _is_number(part) or steady(part) else phrases.at(part, "Here")

    return phrases.at(location(key, [then(each) for each in index], single=single), label)


class Naming:
    """What the names of a view can say of terms. `label` names the function's entry."""

    def __init__(
        self, symbols: Symbols, view: View, label: str = "Pre", *, singles: frozenset[Key] = frozenset()
    ) -> None:
        self._symbols, self._view, self._label, self._singles = symbols, view, label, singles
        self.whole: dict[Term, Phrase] = {}

    def is_visible(self, key: Key) -> bool:
        found = self._view.names.get(key.root.name)
        if isinstance(found, Place):
            return found.key.root is key.root
        return found is not None if key.root in self._symbols.given else self._is_global(key)

    def _is_global(self, key: Key) -> bool:
        return key.root.storage is key.root.storage.STATIC and key.root.name in self._view.site.file.entities

    def is_moved(self, key: Key) -> bool:
        """Whether a pointer on the way to it has been set."""
        on_way = (Key(key.root, key.path[:length]) for length, step in enumerate(key.path) if step == POINTEE)
        is_variable = isinstance(self._view.names.get(key.root.name), Place)
        return any(each in self._view.memory and (is_variable or each.path) for each in on_way)

    def now(self, key: Key, index: Sequence[Phrase]) -> Phrase:
        if not self.is_visible(key):
            raise Beyond(f"the variable {key.root.name}, which is hidden")
        return location(key, index, single=key in self._singles, moved=self.is_moved(key))

    def cell(self, place: Place) -> Phrase:
        return self.now(place.key, [self.spell(each) for each in place.indices])

    def on_entry(self, key: Key, index: Sequence[Phrase]) -> Phrase:
        is_value = key.root in self._symbols.given and not isinstance(self._view.names.get(key.root.name), Place)
        if key not in self._view.memory or (is_value and POINTEE not in key.path):
            return self.now(key, index)
        return earlier(key, index, self._label, self._is_steady, single=key in self._singles)

    def _is_steady(self, part: Phrase) -> bool:
        found = self._view.names.get(part.text)
        is_unchanged = (
            isinstance(found, Place) and found.key.root in self._symbols.given and found.key not in self._view.memory
        )
        return part.form is Form.ATOM and (is_unchanged or not isinstance(found, Place))

    def symbol(self, symbol: Var | Apply, index: Sequence[Phrase]) -> Phrase:
        if isinstance(symbol, Var):
            return atom(symbol.name)
        if symbol.name not in self._symbols.initial or isinstance(
            self._symbols.types[self._symbols.initial[symbol.name]], ctype.Floating
        ):
            raise Beyond("a value that has no name")
        return self.on_entry(self._symbols.initial[symbol.name], index)

    def spell(self, term: Term) -> Phrase:
        return Speller(self.symbol, self.whole).spell(term)

    def pointer(self, value: Pointer) -> Phrase:
        if not value.is_movable:
            return prefix("&", self.cell(value.place))
        start = self.now(value.place.key, [*map(self.spell, value.place.indices[:-1]), atom("")]).parts[0]
        return start if value.offset is ZERO else infix("+", start, self.spell(unwrapped(value.offset)))
