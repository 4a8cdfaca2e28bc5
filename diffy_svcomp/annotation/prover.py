"""Whether a duty follows from some of the guesses. Facts are instantiated once, and the guesses then switched."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import islice, product
from typing import NamedTuple

from diffy_svcomp.annotation.meaning import Logic, Sense
from diffy_svcomp.annotation.phrases import Beyond, Phrase
from diffy_svcomp.annotation.trace import Point, State, Visit
from diffy_svcomp.ir.build import and_, div, implies, or_, within
from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.ir.terms import TRUE, Apply, Eq, Ge, Product, Term, Var, apply, has_variable_divisor, linear_in
from diffy_svcomp.ir.traversal import rewrite, substitute, subterms
from diffy_svcomp.kernel.axioms import bitwise_axioms
from diffy_svcomp.kernel.certificates import Fact
from diffy_svcomp.smt.answers import Sat, Unsat
from diffy_svcomp.smt.session import Session

_INSTANCES = (120, 40, 10)  # of one fact, in each round
_CROWD = 500  # instances, after which no further round starts
_LINEAR_WORK, _NONLINEAR_WORK = 1.0, 0.15


class Guess(NamedTuple):
    point: Point
    phrase: Phrase


class Prover:
    """For the duties of one function."""

    def __init__(self, logic: Logic, session: Session, deadline: Deadline) -> None:
        self.logic, self._session, self._deadline = logic, session, deadline
        self._senses: dict[tuple[Visit, Phrase, bool], Sense] = {}

    def sense(self, visit: Visit, phrase: Phrase, *, denied: bool) -> Sense:
        """What has no meaning at a visit is of no use there, and fails."""
        if (visit, phrase, denied) not in self._senses:
            try:
                found = (self.logic.denied if denied else self.logic.assumed)(phrase, visit.view)
            except Beyond:
                found = Sense(TRUE)
            self._senses[visit, phrase, denied] = found
        return self._senses[visit, phrase, denied]

    def problem(
        self, state: State, denials: Sequence[Sense], guesses: Iterable[Guess], *, is_plain: bool = False
    ) -> Problem:
        owned: dict[Guess | None, list[Fact]] = {None: [fact for denial in denials for fact in denial.facts]}
        owned[None] += [Fact((), state.guard), *(each for each in reversed(state.known) if isinstance(each, Fact))]
        visits = [each for each in state.known if isinstance(each, Visit)]
        for guess, visit in product(guesses, visits):
            if visit.point == guess.point:
                formula, facts = self.sense(visit, guess.phrase, denied=False)
                owned.setdefault(guess, []).extend((Fact((), implies(visit.guard, formula)), *facts))
        owned[None] += [fact for facts in self.logic.definitions.values() for fact in facts]
        goals = [denial.formula for denial in denials]
        return Problem(self, _ground(owned, goals, _INSTANCES[:1] if is_plain else _INSTANCES, self._deadline), goals)

    def refutes(self, parts: Sequence[Term], want: Sequence[Term] = (), work: float = _LINEAR_WORK) -> Sat | bool:
        self._deadline.check()
        terms, ranges = list(subterms(*parts)), self.logic.symbols.ranges
        typed = ((node, ranges[node.name]) for node in terms if isinstance(node, Apply) and node.name in ranges)
        in_range = (within(low, node, high + 1) for node, (low, high) in typed)
        formula = and_(*parts, *in_range, *bitwise_axioms(terms, ()))
        answer = self._session.check(formula, self._deadline.within(work), want)
        return answer if isinstance(answer, Sat) else isinstance(answer, Unsat)


class Problem(NamedTuple):
    """`premises` has the instances of what is known under None, and those of each guess that bears on it."""

    prover: Prover
    premises: Mapping[Guess | None, Term]
    denials: Sequence[Term]

    def _given(self, guesses: Collection[Guess]) -> list[Term]:
        return [formula for guess, formula in self.premises.items() if guess is None or guess in guesses]

    def follows(self, guesses: Collection[Guess]) -> bool:
        parts = [or_(*self.denials), *self._given(guesses)]
        if self.prover.refutes([_linear(part) for part in parts]) is True:
            return True
        return (
            any(_linear(part) is not part for part in parts)
            and self.prover.refutes(parts, work=_NONLINEAR_WORK) is True
        )

    def failing(self, numbers: Sequence[int], guesses: Collection[Guess]) -> list[int]:
        """Some of these goals that do not follow, or only by the laws of multiplication, if there are any."""
        denials = [_linear(self.denials[number]) for number in numbers]
        answer = self.prover.refutes([or_(*denials), *map(_linear, self._given(guesses))], denials)
        if isinstance(answer, Sat):
            return [number for number, each in zip(numbers, denials, strict=True) if answer.values[each]] or [*numbers]
        if answer or len(numbers) == 1:
            return [] if answer else list(numbers)
        middle = len(numbers) // 2
        return self.failing(numbers[:middle], guesses) + self.failing(numbers[middle:], guesses)

    def has_products(self, number: int) -> bool:
        return _linear(self.denials[number]) is not self.denials[number]

    def alone(self, number: int) -> Problem:
        return self._replace(denials=[self.denials[number]])


@lru_cache(maxsize=1024)
def _linear(formula: Term) -> Term:
    """All that is known of a product, or a division by a variable, is that equal operands give equal results."""

    def rule(node: Term) -> Term:
        if isinstance(node, Product):
            return apply(f"product{len(node.args)}", sorted(node.args, key=_rank))
        return apply(type(node).__name__, node.args) if has_variable_divisor(node) else node

    return rewrite(formula, rule)


def _rank(factor: Term) -> tuple[int, str]:
    """An order that the value of an index does not change."""
    cells = (node for node in subterms(factor) if isinstance(node, Apply) and node.args)
    return (1, min(cell.name for cell in found)) if (found := list(cells)) else (0, min(factor.symbols))


def _ground(
    owned: Mapping[Guess | None, list[Fact]], goals: list[Term], limits: Sequence[int], deadline: Deadline
) -> dict[Guess | None, Term]:
    """Any instance of a fact is true, so the choice of terms decides only what can be proved."""
    formulas = {owner: {fact.body: None for fact in facts if not fact.variables} for owner, facts in owned.items()}
    general = [(owner, _Pattern(fact)) for owner, facts in owned.items() for fact in facts if fact.variables]
    seeds = [node for node in subterms(*goals) if isinstance(node, Apply) and not node.args]
    new = [*goals, *(formula for each in formulas.values() for formula in each)]
    cells: dict[str, dict[Apply, None]] = {}
    made = 0
    for limit in limits:
        for node in (node for formula in new for node in subterms(formula) if isinstance(node, Apply) and node.args):
            cells.setdefault(node.name, {})[node] = None
        new = []
        for owner, pattern in general:
            deadline.check()
            instances = list(islice(pattern.new_instances(cells, seeds), limit))
            formulas[owner].update(dict.fromkeys(instances))
            new += instances
        if (made := made + len(new)) > _CROWD:
            break
    return {owner: and_(*each) for owner, each in formulas.items()}


class _Pattern:
    def __init__(self, fact: Fact) -> None:
        self._body = fact.body
        self._variables = [variable for variable in fact.variables if variable.name in fact.body.symbols]
        self._used: set[tuple[Term, ...]] = set()
        names = {variable.name for variable in self._variables}
        self._nodes = list(subterms(fact.body, mentioning=names))
        self._others = {variable: names - {variable.name} for variable in self._variables}

    def _values(self, variable: Var, cells: Mapping[str, Collection[Apply]], seeds: Sequence[Term]) -> list[Term]:
        """Those that make a cell in the fact one that is spoken of, or an equation in it hold."""
        found: dict[Term, None] = {}
        is_matched = False
        for node in self._nodes:
            for position, argument in enumerate(node.args if isinstance(node, Apply | Eq) else ()):
                if self._others[variable].isdisjoint(argument.symbols) and (line := linear_in(argument, variable)):
                    is_matched |= isinstance(node, Apply)
                    actual = (
                        [each.args[position] for each in cells.get(node.name, ())]
                        if isinstance(node, Apply)
                        else [argument * 0]
                    )
                    found.update({_solved(each - line[1], line[0]): None for each in actual})
        if not is_matched:
            found.update(dict.fromkeys(seeds))
            for node in self._nodes:
                is_bound = isinstance(node, Ge) and self._others[variable].isdisjoint(node.symbols)
                if is_bound and (edge := linear_in(node.args[0], variable)):
                    found[_solved(-edge[1], edge[0])] = None
        return list(found)

    def new_instances(self, cells: Mapping[str, Collection[Apply]], seeds: Sequence[Term]) -> Iterator[Term]:
        """The earliest terms come from the goal, and are used first."""
        values = [self._values(variable, cells, seeds) for variable in self._variables]
        for position in sorted(islice(product(*(range(len(each)) for each in values)), 4096), key=sum):
            terms = tuple(each[number] for each, number in zip(values, position, strict=True))
            if terms not in self._used:
                self._used.add(terms)
                yield substitute(self._body, {v.name: term for v, term in zip(self._variables, terms, strict=True)})


def _solved(value: Term, weight: int) -> Term:
    return div(value, weight) if weight > 0 else div(-value, -weight)
