"""Guesses about the numbers at a loop's head, from its tests and from how its counters move."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import combinations, permutations, product

from diffy_svcomp.annotation import phrases
from diffy_svcomp.annotation.heads import Counter, Head
from diffy_svcomp.annotation.memory import unwrapped
from diffy_svcomp.annotation.phrases import Beyond, Form, Phrase
from diffy_svcomp.ir.build import eq, ge, le, lt, or_
from diffy_svcomp.ir.terms import ONE, ZERO, Apply, Const, Eq, Ge, Term, const, linear_in, numerator, var
from diffy_svcomp.ir.traversal import replace, subterms

_MAX_COUNTERS, _MAX_LIMITS = 6, 10
_MAX_STEP = 1 << 40
_UNKNOWN = var("?")


def spelt(head: Head, terms: Iterable[Term]) -> Iterator[Phrase]:
    for term in dict.fromkeys(terms):
        with suppress(Beyond):
            if term.symbols:
                yield head.naming.spell(term)


def _tested(head: Head) -> list[Term]:
    """What the loop compares with 0, as far as it reads no array."""
    tests = (node for test in head.cycle.tests for node in subterms(unwrapped(test)) if isinstance(node, Ge | Eq))
    own = {counter.value for counter in head.counters}
    operands = dict.fromkeys(test.args[0] for test in tests)
    cells = {each: [node for node in subterms(each) if isinstance(node, Apply) and node.args] for each in operands}
    return [each for each in operands if all(node in own or not node.args[-1].symbols for node in cells[each])]


def limits(head: Head, counter: Counter) -> list[Term]:
    """Where a test changes its outcome, and the ends of the arrays."""
    found = []
    for operand in _tested(head):
        line = linear_in(replace(operand, {counter.value: _UNKNOWN}), _UNKNOWN)
        if line and abs(line[0]) == 1:
            edge = -line[0] * line[1]
            found += [edge - line[0], edge, edge + line[0]]
    for access in head.cycle.accesses:
        pairs = zip(access.place.indices, access.place.bounds, strict=True)
        found += [
            each
            for index, (_, end) in pairs
            if isinstance(end, Const) and index is counter.value
            for each in (end - 1, end)
        ]
    return list(dict.fromkeys(found))[:_MAX_LIMITS]


def bounds(head: Head) -> Iterator[Term]:
    """The plainest first."""
    counters = head.counters[:_MAX_COUNTERS]
    for counter in counters:
        yield from (
            eq(counter.value, counter.start),
            ge(counter.value, 0),
            ge(counter.value, counter.start),
            le(counter.value, counter.start),
        )
    yield from _equations(head)
    for counter in counters:
        for limit in limits(head, counter):
            yield from (le(counter.value, limit), ge(counter.value, limit))
    for first, second in permutations(counters, 2):
        yield from (lt(first.value, second.value), le(first.value, second.value))
    for first, second in combinations(counters, 2):
        yield from (le(_gain(first) + _gain(second), 0), ge(_gain(first) + _gain(second), 0))
    for counter, limit in product(counters, [*head.fixed[-_MAX_LIMITS:], ONE, -ONE]):
        yield from (lt(counter.value, limit), le(counter.value, limit), ge(counter.value, limit))


def estimates(head: Head, requires: Sequence[Phrase]) -> Iterator[Term]:
    """Bounds that are a last resort."""
    counters = head.counters[:_MAX_COUNTERS]
    yield from _growth(head, counters, _literals(requires))
    for counter in counters:  # a loop that is never entered may start beyond its limit
        for limit in limits(head, counter):
            beyond = le if counter.direction >= 0 else ge
            yield or_(eq(counter.value, counter.start), beyond(counter.value, limit))


def _equations(head: Head) -> Iterator[Term]:
    """Those with integers come before those between pointers."""
    counters = sorted(head.counters[:_MAX_COUNTERS], key=lambda each: each.key in head.offsets)
    for first, second in combinations(counters, 2):
        for one, other in dict.fromkeys(zip(first.steps, second.steps, strict=True)):
            is_steady = all(each.value.symbols.isdisjoint(one.symbols | other.symbols) for each in counters)
            if is_steady and ZERO not in (one, other) and (isinstance(one, Const) or isinstance(other, Const)):
                yield eq(other * _gain(first), one * _gain(second))
        yield eq(first.value, second.value)
    for three in combinations(counters, 3):
        for signs in product((1, -1), repeat=2):
            weighted = list(zip((1, *signs), three, strict=True))
            ways = range(len(three[0].steps))
            if all(sum((sign * each.steps[way] for sign, each in weighted), ZERO) is ZERO for way in ways):
                yield eq(sum((sign * _gain(each) for sign, each in weighted), ZERO), 0)


def _growth(head: Head, counters: Sequence[Counter], literals: Sequence[int]) -> Iterator[Term]:
    """A total stays within the number of iterations times its least and its greatest step."""
    clocks = [each for each in counters if set(each.steps) in ({ONE}, {-ONE})]
    for clock, total in product(clocks[:1], counters):
        if total is not clock:
            amounts = sorted(amount for step in total.steps for amount in _extremes(head, step))
            if any(not isinstance(step, Const) for step in total.steps):
                amounts = [*amounts[:1], *amounts[-1:], *(sign * each for each in literals for sign in (1, -1))]
            for amount in dict.fromkeys(each for each in amounts if abs(each) <= _MAX_STEP):
                most = amount * clock.steps[0] * _gain(clock)
                yield from [le(_gain(total), most)] * (amount > 0) + [ge(_gain(total), most)] * (amount != 0)


def _extremes(head: Head, step: Term) -> list[int]:
    """As far as the types say."""
    monomials, constant, _ = numerator(step)
    ends = [constant]
    for monomial, weight in monomials.items():
        own = [weight]
        for factor in monomial.args if not isinstance(monomial, Apply) else (monomial,):
            span = head.execution.machine.symbols.ranges.get(factor.name) if isinstance(factor, Apply) else None
            if span is None:
                return []
            own = [each * end for each in own for end in span]
        ends = [min(ends) + min(own), max(ends) + max(own)]
    return ends


def _literals(requires: Sequence[Phrase]) -> list[int]:
    """The larger numbers in the preconditions, and their products."""
    parts = (part for clause in requires for part in phrases.inside(clause))
    found = sorted({int(part.text) for part in parts if part.form is Form.ATOM and part.text.isdigit()} - {0, 1})[-4:]
    return [*found, *(first * second for first, second in combinations(found, 2))]


def _gain(counter: Counter) -> Term:
    return counter.value - counter.start


def variants(head: Head, requires: Sequence[Phrase]) -> Iterator[Term]:
    """The likeliest first."""
    own = {name for counter in head.counters for name in counter.value.symbols}
    tested = [each for each in _tested(head) if not own.isdisjoint(each.symbols)]
    distances = [sign * each for each in tested for sign in (1, -1)]
    distances = [each + 1 if numerator(each)[1] > 0 else each - numerator(each)[1] for each in distances]
    distances += [each + 1 for each in distances]
    yield from distances
    yield from (first + second for first, second in combinations(distances[:4], 2))
    for counter in head.counters:
        yield counter.value
        yield from (limit - counter.value for limit in head.fixed if limit.symbols)
    for counter in head.counters:
        ends = (end for access in head.cycle.accesses for _, end in access.place.bounds if isinstance(end, Const))
        largest = head.execution.machine.symbols.ranges.get(next(iter(counter.value.symbols)), (0, 0))[1]
        yield from (limit - counter.value for limit in (*ends, *map(const, (*_literals(requires), largest))))


def by_integers(head: Head, invariants: Sequence[Phrase]) -> list[Phrase]:
    """The same invariants, with each pointer that moves in step with integers given by those. WP does more with it."""
    found = list(invariants)
    pointers = [each for each in head.counters if each.key in head.offsets]
    for pointer, equation in product(pointers, _equations(head)):
        line = isinstance(equation, Eq) and linear_in(replace(equation.operand, {pointer.value: _UNKNOWN}), _UNKNOWN)
        if line and abs(line[0]) == 1 and all(each.value.symbols.isdisjoint(line[1].symbols) for each in pointers):
            for stated, offset in zip(spelt(head, [equation]), spelt(head, [-line[0] * line[1]]), strict=False):
                if stated in found:
                    found = [phrases.substituted(each, {pointer.phrase: offset}) for each in found if each != stated]
    return list(dict.fromkeys(found))
