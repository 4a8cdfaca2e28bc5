"""From an obligation to quantifier-free formulas whose unsatisfiability proves it.

The goal is negated at fresh indices, and each quantified fact is used at chosen terms. Any
instance of a fact is true, so the choice of terms decides what is provable but not what is sound.
"""

from __future__ import annotations

import itertools
from collections.abc import Hashable, Iterable, Iterator
from math import lcm, prod

from diffy_svcomp.ir.build import and_, conjuncts, div, eq, not_, or_, within
from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.ir.terms import (
    Apply,
    Const,
    Div,
    Eq,
    Fold,
    Ge,
    Mod,
    Product,
    Term,
    Var,
    apply,
    const,
    has_variable_divisor,
    linear_in,
    numerator,
    var,
)
from diffy_svcomp.ir.traversal import fold_element, replace, rewrite, substitute, subterms
from diffy_svcomp.kernel.axioms import bitwise_axioms, differing_bits, division_axioms, fold_axioms, row_axioms
from diffy_svcomp.kernel.certificates import Fact
from diffy_svcomp.kernel.floats import float_axioms
from diffy_svcomp.kernel.states import Obligation

ROUNDS = 4
_INSTANCES_PER_FACT = 64  # in each round
_INSTANCES = 600
_CASES = 16
_ANY = var("!any")


def at_fresh_indices(goal: Fact) -> Term:
    return substitute(goal.body, {variable.name: var(f"!{n}") for n, variable in enumerate(goal.variables)})


def refutations(obligation: Obligation, deadline: Deadline) -> Iterator[Term]:
    """Ever stronger formulas: each round instantiates at the terms that the last one brought in."""
    premises = (not_(at_fresh_indices(obligation.goal)), *reversed(obligation.guard))
    places = differing_bits(subterms(*premises))
    grounding = Grounding(tuple(places))
    for literal in (*premises, *places.values()):
        grounding.add(Fact((), literal))
    for fact in reversed(obligation.known):
        grounding.add(fact)
    for round_ in range(ROUNDS):
        before = len(grounding.formulas)
        grounding.extend(deadline, with_boundaries=round_ > 0)
        if round_ == 0 or len(grounding.formulas) > before:
            terms = list(subterms(*grounding.formulas))
            in_range = (
                within(obligation.ranges[node.name][0], node, obligation.ranges[node.name][1] + 1)
                for node in terms
                if isinstance(node, Apply) and node.name in obligation.ranges
            )
            of_operators = (*bitwise_axioms(terms, grounding.places), *row_axioms(terms), *float_axioms(terms))
            formula = and_(*grounding.formulas, *in_range, *of_operators)
            if any(map(has_variable_divisor, terms)):
                formula = _by_values(formula, terms)
                if axioms := list(division_axioms(subterms(formula))):
                    yield rewrite(and_(formula, *axioms), _as_unknown_function)
            yield _by_residues(formula, terms)


def instances_at(facts: Iterable[Fact], term: Term) -> Iterator[Term]:
    """The facts without variables, and the others wherever the term has what they speak of."""
    applications = [node for node in subterms(term) if isinstance(node, Apply | Fold)]
    for variables, body in facts:
        pairs = itertools.product(_patterns(body, {variable.name for variable in variables}), applications)
        matches = (_match(wanted, actual, variables) for wanted, actual in pairs if _head(wanted) == _head(actual))
        complete = ({v.name: value for v, value in found.items()} for found in matches if len(found) == len(variables))
        yield from dict.fromkeys(substitute(body, values) for values in complete) if variables else (body,)


def _by_values(formula: Term, terms: list[Term]) -> Term:
    """An equivalent formula, with one case for each value of a divisor that the formula itself confines to a few.

    A product is never replaced: with 2 for n², the division in (n² + n) / 2 would no longer be exact.
    """
    bounds = [part.operand for part in conjuncts(formula) if isinstance(part, Ge)]
    divisors = (node.args[1] for node in terms if has_variable_divisor(node))
    for divisor in (each for each in divisors if not isinstance(each, Product)):
        lows = [limit.value for bound in bounds if isinstance(limit := divisor - bound, Const)]
        highs = [limit.value for bound in bounds if isinstance(limit := divisor + bound, Const)]
        if lows and highs and min(highs) - max(lows) < _CASES:
            values = map(const, range(max(lows), min(highs) + 1))
            return or_(*(and_(eq(divisor, value), replace(formula, {divisor: value})) for value in values))
    return formula


def _by_residues(formula: Term, terms: list[Term]) -> Term:
    """Satisfiable exactly if the formula is, with x as c·q + r for each r where a product holds x div c.

    Solvers do not find that split themselves, and after it the products are plain polynomials.
    """
    products = [node for node in terms if isinstance(node, Product)]
    periods: dict[Var | Apply, int] = {}
    for node in subterms(*products):
        if isinstance(node, Div | Mod) and isinstance(node.divisor, Const):
            for unknown in numerator(node.dividend)[0]:
                if isinstance(unknown, Var | Apply) and not unknown.args:
                    periods[unknown] = lcm(periods.get(unknown, 1), node.divisor.value)
    if prod(periods.values()) <= _CASES:
        for unknown, period in periods.items():
            values = [period * var(f"!quotient{unknown.name}") + residue for residue in range(period)]
            formula = or_(*(and_(eq(unknown, value), replace(formula, {unknown: value})) for value in values))
    return formula


def _as_unknown_function(node: Term) -> Term:
    """Division by a variable stalls solvers even where all that matters is that equal operands agree."""
    return apply(f"!{type(node).__name__}", node.args) if has_variable_divisor(node) else node


class Grounding:
    def __init__(self, places: tuple[Term, ...], most: int = _INSTANCES) -> None:
        self.places, self._most = places, most
        self.formulas: dict[Term, None] = {}
        self.facts: dict[Fact, list[Term]] = {}  # each with its patterns
        self.used: dict[tuple[Fact, tuple[Term, ...]], Term] = {}  # with the instance
        self.seen: set[Term] = set()
        self.applications: dict[Hashable, list[Term]] = {}

    def add(self, fact: Fact) -> None:
        variables = tuple(variable for variable in fact.variables if variable.name in fact.body.symbols)
        if variables:
            self.facts[Fact(variables, fact.body)] = list(_patterns(fact.body, {v.name for v in variables}))
        else:
            self.formulas[fact.body] = None

    def extend(self, deadline: Deadline, *, with_boundaries: bool) -> None:
        for node in list(subterms(*self.formulas)):
            if isinstance(node, Apply | Fold) and node not in self.seen:
                self.seen.add(node)
                self.applications.setdefault(_head(node), []).append(node)
                if isinstance(node, Fold):
                    for axiom in fold_axioms(node, var(f"!witness{len(self.seen)}"), self.places):
                        self.add(axiom)
        for fact, patterns in self.facts.items():
            fresh = (
                terms for terms in self._choices(fact, patterns, with_boundaries) if (fact, terms) not in self.used
            )
            for terms in itertools.islice(fresh, max(0, min(_INSTANCES_PER_FACT, self._most - len(self.used)))):
                deadline.check()
                values = {variable.name: value for variable, value in zip(fact.variables, terms, strict=True)}
                instance = self.used[fact, terms] = substitute(fact.body, values)
                self.formulas[instance] = None

    def _choices(self, fact: Fact, patterns: list[Term], with_boundaries: bool) -> Iterator[tuple[Term, ...]]:
        """Terms that make an application in the fact equal to one in the formulas, and edge cases."""
        alone: dict[Var, dict[Term, None]] = {variable: {} for variable in fact.variables}
        for pattern in patterns:
            for application in self.applications.get(_head(pattern), ()):
                found = _match(pattern, application, fact.variables)
                if len(found) == len(alone):
                    yield tuple(found[variable] for variable in alone)
                else:
                    for variable, value in found.items():
                        alone[variable][value] = None
        for variable, values in alone.items():
            if len(alone) == 1 or not values:
                values.update(dict.fromkeys(_edges(fact, variable, with_boundaries or not patterns)))
        # Smaller positions first: the earliest terms come from the goal.
        candidates = [list(values) for values in alone.values()]
        positions = itertools.islice(itertools.product(*(range(len(values)) for values in candidates)), 4096)
        for position in sorted(positions, key=max):
            yield tuple(values[n] for values, n in zip(candidates, position, strict=True))


def _head(application: Term) -> Hashable:
    if isinstance(application, Fold):
        return application.op, application.body
    assert isinstance(application, Apply)
    return application.name, len(application.args)


def _patterns(body: Term, names: set[str]) -> Iterator[Term]:
    for node in subterms(body, mentioning=names):
        if isinstance(node, Apply | Fold):
            yield node
        if isinstance(node, Fold):
            yield from _patterns(fold_element(node, _ANY), names)


def _match(pattern: Term, application: Term, variables: tuple[Var, ...]) -> dict[Var, Term]:
    found: dict[Var, Term] = {}
    for wanted, actual in zip(pattern.args, application.args, strict=True):
        unknown = [variable for variable in variables if variable.name in wanted.symbols and variable not in found]
        if len(unknown) == 1 and _ANY.name not in wanted.symbols:
            known = substitute(wanted, {variable.name: value for variable, value in found.items()})
            while isinstance(known, Div) and isinstance(actual, Div) and known.divisor is actual.divisor:
                known, actual = known.dividend, actual.dividend  # the cell that packs an element, as in a bit set
            if line := linear_in(known, unknown[0]):
                found[unknown[0]] = div(actual - line[1], line[0])
    return found


def _edges(fact: Fact, variable: Var, with_boundaries: bool) -> Iterator[Term]:
    others = {other.name for other in fact.variables if other is not variable}
    for node in subterms(fact.body, mentioning={variable.name}):
        wanted = isinstance(node, Eq) or (with_boundaries and isinstance(node, Ge))
        if wanted and others.isdisjoint(node.symbols) and (line := linear_in(node.args[0], variable)):
            weight, rest = line
            yield -div(rest, weight) if weight > 0 else div(rest, -weight)
