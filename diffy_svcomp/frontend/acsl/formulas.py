"""Predicates in negation normal form, over conditions of the typed program."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from diffy_svcomp.frontend.acsl.code import mentioned
from diffy_svcomp.frontend.semantics import ctype
from diffy_svcomp.frontend.semantics.tree import Expression, Symbol
from diffy_svcomp.ir.records import Frozen


class Span(NamedTuple):
    """The indices from `low` to `high`, both included. None is no bound."""

    low: Expression | None
    high: Expression | None


class Locations(NamedTuple):
    """A set of lvalues: the elements of a span from a pointer, and in each of those the parts along `steps`."""

    pointer: Expression
    span: Span
    steps: tuple[Span | ctype.Member, ...] = ()


class Valid(NamedTuple):
    locations: Locations
    for_writing: bool


class Separated(NamedTuple):
    first: Locations
    second: Locations


class Test(Frozen):
    """`meaning` is there if the condition says something about the caller's memory."""

    condition: Expression
    holds: bool = True
    meaning: Valid | Separated | None = None


class Junction(Frozen):
    """Its parts are evaluated in order, so an earlier one may guard a later one."""

    is_and: bool
    parts: tuple[Formula, ...]


class Quantified(Frozen):
    is_universal: bool
    variables: tuple[Symbol, ...]
    body: Formula


Formula = Test | Junction | Quantified


def _junction(parts: tuple[Formula, ...], *, is_and: bool) -> Formula:
    flat = tuple(inner for part in parts for inner in split(part, is_and=is_and))
    return flat[0] if len(flat) == 1 else Junction(is_and, flat)


def all_of(*parts: Formula) -> Formula:
    return _junction(parts, is_and=True)


def any_of(*parts: Formula) -> Formula:
    return _junction(parts, is_and=False)


def split(formula: Formula, *, is_and: bool) -> tuple[Formula, ...]:
    return formula.parts if isinstance(formula, Junction) and formula.is_and == is_and else (formula,)


def negated(formula: Formula) -> Formula:
    if isinstance(formula, Test):
        return Test(formula.condition, not formula.holds, formula.meaning)
    if isinstance(formula, Junction):
        return Junction(not formula.is_and, tuple(map(negated, formula.parts)))
    return Quantified(not formula.is_universal, formula.variables, negated(formula.body))


def implies(premise: Formula, conclusion: Formula) -> Formula:
    return any_of(negated(premise), conclusion)


def quantified(variables: tuple[Symbol, ...], body: Formula, *, is_universal: bool) -> Formula:
    if isinstance(body, Quantified) and body.is_universal == is_universal:
        return Quantified(is_universal, variables + body.variables, body.body)
    if len(variables) > 1 and not is_universal:
        return all_of(*_independent(variables, split(body, is_and=True)))
    return Quantified(is_universal, variables, body) if variables else body


def _independent(variables: tuple[Symbol, ...], parts: tuple[Formula, ...]) -> Iterator[Formula]:
    """Witnesses that no part relates are looked for one after the other, not in nested loops."""
    uses = {part: {each for test in tests(part) for each in mentioned(test.condition)} & {*variables} for part in parts}
    groups = [{variable} for variable in variables]
    for used in filter(None, uses.values()):
        groups = [*(group for group in groups if not group & used), set().union(*(g for g in groups if g & used))]
    yield from (part for part in parts if not uses[part])
    for group in sorted(groups, key=lambda group: min(map(variables.index, group))):
        if own := [part for part in parts if uses[part] & group]:
            yield Quantified(False, tuple(each for each in variables if each in group), all_of(*own))


def tests(formula: Formula) -> Iterator[Test]:
    if isinstance(formula, Test):
        yield formula
    else:
        for part in formula.parts if isinstance(formula, Junction) else (formula.body,):
            yield from tests(part)


def is_plain(formula: Formula) -> bool:
    """Without quantifiers."""
    return isinstance(formula, Test) or (isinstance(formula, Junction) and all(map(is_plain, formula.parts)))
