"""The annotations of some functions and of the helpers that they share: ever more guesses, until all is proved."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from diffy_svcomp.annotation import certificates, generalisation, phrases, templates
from diffy_svcomp.annotation.certificates import Lead, Proof
from diffy_svcomp.annotation.copies import Insertion
from diffy_svcomp.annotation.execution import Execution
from diffy_svcomp.annotation.heads import Head
from diffy_svcomp.annotation.helpers import exact_contract
from diffy_svcomp.annotation.meaning import Sense
from diffy_svcomp.annotation.memory import number
from diffy_svcomp.annotation.phrases import Beyond, Phrase, show
from diffy_svcomp.annotation.prover import Guess, Prover
from diffy_svcomp.annotation.selection import Arrival, Goal, goal_of, inductive, needed
from diffy_svcomp.annotation.source import Contract, Source
from diffy_svcomp.annotation.spelling import chained
from diffy_svcomp.annotation.trace import Point, Visit
from diffy_svcomp.frontend.acsl.nodes import Keyword
from diffy_svcomp.ir.build import and_, ge, lt, not_
from diffy_svcomp.ir.deadline import Deadline, OutOfTime
from diffy_svcomp.smt.session import Session

Proofs = Callable[[str], Iterable[Sequence[Proof]]]  # of a function: ever more, as they are asked for


class Found(NamedTuple):
    insertions: tuple[Insertion, ...] = ()
    warnings: tuple[str, ...] = ()


def annotations(source: Source, keys: Sequence[str], proofs: Proofs, session: Session, deadline: Deadline) -> Found:
    """`keys` are functions that have been proved."""
    helpers = list(dict.fromkeys(helper for key in keys for helper in source.helpers(key)))
    insertions, warnings, executions = list[Insertion](), list[str](), list[Execution]()
    for key in (*keys, *helpers):
        try:
            if key in helpers and not source.has_loop(key):
                contract = exact_contract(source, key, {}, session, deadline)
                insertions.append(Insertion(source.spot(source.start(key)), tuple(_clauses(contract))))
            elif source.has_loop(key):
                executions.append(Execution(source, key, {}))
        except (Beyond, OutOfTime) as reason:
            warnings.append(f"{source.program.functions[key].name} is not annotated: {str(reason) or 'timeout'}")
    search = _Search(executions, session, deadline)
    with suppress(OutOfTime):
        search.run(proofs)
    insertions += search.insertions(warnings)
    return Found(tuple(insertions), tuple(warnings))


def _clauses(contract: Contract) -> Iterator[str]:
    (behaviour,) = contract.behaviours
    yield from (f"requires {show(each)};" for each in behaviour.requires)
    yield _assigns("assigns", behaviour.assigns or ())
    yield from (f"ensures {show(each)};" for each in behaviour.ensures)


def _assigns(keyword: str, locations: Iterable[Phrase]) -> str:
    return f"{keyword} " + (", ".join(map(show, locations)) or "\\nothing") + ";"


class _Search:
    def __init__(self, executions: Sequence[Execution], session: Session, deadline: Deadline) -> None:
        self._heads: dict[Point, Head] = {}
        self._provers: dict[Point, Prover] = {}
        self._goals: list[tuple[Execution, Goal]] = []
        self._arrivals: list[Arrival] = []
        for execution in executions:
            prover = Prover(execution.machine.logic, session, deadline)
            self._heads |= {point: Head(execution, cycle) for point, cycle in execution.cycles.items()}
            self._provers |= dict.fromkeys(execution.cycles, prover)
            for duty in execution.machine.duties:
                if isinstance(duty.goal, Visit):
                    self._arrivals.append(Arrival(prover, duty.state, duty.goal))
                elif goal := goal_of(prover, duty):
                    self._goals.append((execution, goal))
        self._open = list(self._goals)
        self._guesses: dict[Guess, None] = {}
        self._proved: list[Guess] = []
        self._variants: dict[Point, tuple[Phrase, Goal]] = {}
        self._leads: list[Lead] = []

    def run(self, proofs: Proofs) -> None:
        for guesses in self._rounds(proofs):
            new = [guess for guess in guesses if guess not in self._guesses and self._is_readable(guess)]
            self._guesses |= dict.fromkeys(new)
            if new:
                hopes = [guess for guess in self._guesses if guess not in self._proved]
                self._proved += inductive(self._arrivals, self._proved, hopes)
            self._open = [each for each in self._open if not each[1].follows(self._proved)]
            self._find_variants()
            if not self._open and len(self._variants) == len(self._heads):
                break
        goals = [goal for each in self._goals if each not in self._open for goal in each[1:]]
        goals += [goal for _, goal in self._variants.values()]
        unsure = {execution for execution, _ in self._open}
        kept = [
            guess
            for guess in self._proved
            if self._is_given(guess) or guess.phrase in self._heads[guess.point].essentials()
        ]
        kept += self._distinct([guess for guess in self._proved if self._heads[guess.point].execution in unsure])
        self._proved = needed(goals, self._arrivals, self._proved, dict.fromkeys(kept))

    def _distinct(self, guesses: Sequence[Guess]) -> list[Guess]:
        """Without those that follow from the others."""
        found = list(guesses)
        for guess in reversed(guesses):
            visit, rest = self._heads[guess.point].cycle.head, [each for each in found if each != guess]
            state = self._heads[guess.point].cycle.start
            if Arrival(self._provers[guess.point], state, visit).goal(guess).follows(rest):
                found = rest
        return found

    def _is_readable(self, guess: Guess) -> bool:
        with suppress(Beyond):
            self._provers[guess.point].logic.assumed(guess.phrase, self._heads[guess.point].view)
            return True
        return False

    def _given(self, point: Point, keyword: Keyword) -> list[tuple[Phrase, ...]]:
        return self._heads[point].execution.source.clauses(point.position, keyword)

    def _is_given(self, guess: Guess) -> bool:
        return (guess.phrase,) in self._given(guess.point, Keyword.INVARIANT)

    def _rounds(self, proofs: Proofs) -> Iterator[list[Guess]]:
        plain, worded = list[Guess](), list[Guess]()
        for point, head in self._heads.items():
            outer = [self._heads[each] for each in head.cycle.outer]
            own = [*(each[0] for each in self._given(point, Keyword.INVARIANT)), *head.anchors]
            plain += (Guess(point, each) for each in (*own, *templates.spelt(head, templates.bounds(head))))
            clauses = _promises(head.execution)
            worded += (Guess(point, each) for each in generalisation.from_contract(head, outer, clauses))
            worded += (Guess(point, each) for each in generalisation.untouched(head, outer))
        yield plain
        yield worded
        unsure = {head.execution for point, head in self._heads.items() if point not in self._variants}
        for execution in dict.fromkeys(head.execution for head in self._heads.values()):
            if execution in unsure or any(execution is each for each, _ in self._open):
                for some in proofs(execution.key):
                    self._leads += (new := [lead for proof in some for lead in certificates.leads(proof)])
                    yield [Guess(point, each) for point in self._heads for each in self._led(point, new, ranks=False)]
                    if not any(execution is each for each, _ in self._open):
                        break

    def _led(self, point: Point, leads: Iterable[Lead], *, ranks: bool) -> Iterator[Phrase]:
        for lead in leads:
            if lead.loop.position == point.position and lead.is_rank == ranks:
                yield from certificates.phrase_of(lead, self._heads[point])

    def _find_variants(self) -> None:
        for point, head in self._heads.items():
            given = [each[0] for each in self._given(point, Keyword.VARIANT)]
            guesses = given or (
                *templates.spelt(head, templates.variants(head)),
                *self._led(point, self._leads, ranks=True),
            )
            prover, end = self._provers[point], head.cycle.end
            for phrase in dict.fromkeys(guesses) if point not in self._variants else ():
                with suppress(Beyond):
                    views = (
                        head.view,
                        head.view._replace(memory=end.memory, labels={**head.view.labels, "Here": end.memory}),
                    )
                    old, new = (number(prover.logic.value(phrase, view)) for view in views)
                    goal = Goal(prover, end, Sense(not_(and_(ge(old, 0), lt(new, old)))))
                    if goal.follows(self._proved):
                        self._variants[point] = phrase, goal
                        break

    def insertions(self, warnings: list[str]) -> Iterator[Insertion]:
        for execution in dict.fromkeys(execution for execution, _ in self._open):
            warnings.append(f"the annotations of {execution.function.name} may not be enough for a proof")
        for point, head in self._heads.items():
            own = [guess.phrase for guess in self._proved if guess.point == point and not self._is_given(guess)]
            clauses = [f"loop invariant {show(each)};" for each in chained(own)]
            try:
                clauses += [] if self._given(point, Keyword.ASSIGNS) else [_assigns("loop assigns", head.frame())]
            except Beyond as reason:
                warnings.append(f"the loop at line {point.position.line} has no loop assigns: {reason}")
            if point not in self._variants:
                warnings.append(f"no variant was found for the loop at line {point.position.line}")
            elif not self._given(point, Keyword.VARIANT):
                clauses.append(f"loop variant {show(self._variants[point][0])};")
            if clauses:
                yield Insertion(head.execution.source.spot(point.position), tuple(clauses))


def _promises(execution: Execution) -> list[Phrase]:
    """The postconditions and what their behaviours assume, in the names of the definition."""
    found = []
    own = [symbol.name for symbol in execution.function.parameters]
    for contract in execution.contracts:
        names = dict(zip(contract.parameters, own, strict=False))
        for behaviour in contract.behaviours:
            clauses = (phrases.bound_apart(each, own) for each in (*behaviour.ensures, *behaviour.assumes))
            found += [part for each in clauses for part in phrases.conjuncts(phrases.renamed(each, names))]
    return found
