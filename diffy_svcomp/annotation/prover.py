"""Whether a duty follows from some of the guesses. Facts are instantiated once, and the guesses then switched."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import lru_cache
from itertools import product
from typing import NamedTuple

from diffy_svcomp.annotation.meaning import Logic, Sense
from diffy_svcomp.annotation.phrases import Beyond, Phrase
from diffy_svcomp.annotation.trace import Point, State, Visit
from diffy_svcomp.ir.build import and_, implies, or_, within
from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.ir.terms import TRUE, Apply, Product, Term, apply, has_variable_divisor
from diffy_svcomp.ir.traversal import rewrite, subterms
from diffy_svcomp.kernel.axioms import bitwise_axioms
from diffy_svcomp.kernel.certificates import Fact
from diffy_svcomp.kernel.instances import Grounding
from diffy_svcomp.smt.answers import Sat, Unsat
from diffy_svcomp.smt.session import Session

_ROUNDS, _MOST_INSTANCES = 3, 5000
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
        return Problem(self, _ground(owned, goals, 1 if is_plain else _ROUNDS, self._deadline), goals)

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
    owned: Mapping[Guess | None, list[Fact]], goals: list[Term], rounds: int, deadline: Deadline
) -> dict[Guess | None, Term]:
    """The instances that the kernel would choose, each under the owner of its fact."""
    grounding, facts = Grounding((), _MOST_INSTANCES), [fact for each in owned.values() for fact in each]
    for fact in (*(Fact((), goal) for goal in goals), *facts):
        grounding.add(fact)
    for _ in range(rounds):
        if len(grounding.used) <= _CROWD:
            grounding.extend(deadline, with_boundaries=False)
    found = {fact.body: [fact.body] * (fact.body in grounding.formulas) for fact in facts}
    for (fact, _), instance in grounding.used.items():
        found[fact.body].append(instance)
    return {owner: and_(*(part for fact in each for part in found[fact.body])) for owner, each in owned.items()}
