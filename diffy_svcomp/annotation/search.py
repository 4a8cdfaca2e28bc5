"""The guesses for some functions that have been followed: which are proved so far, and what is still open."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress

from diffy_svcomp.annotation import phrases
from diffy_svcomp.annotation.execution import Execution
from diffy_svcomp.annotation.heads import Head
from diffy_svcomp.annotation.meaning import Sense
from diffy_svcomp.annotation.memory import number
from diffy_svcomp.annotation.phrases import Beyond, Form, Phrase
from diffy_svcomp.annotation.prover import Guess, Prover
from diffy_svcomp.annotation.selection import Arrival, Goal, goal_of, inductive, needed
from diffy_svcomp.annotation.trace import Point, Role, Visit
from diffy_svcomp.ir.build import and_, ge, lt, not_
from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.smt.session import Session


class Search:
    """`proved` is inductive at all times, with the guesses that came first in front."""

    def __init__(self, executions: Sequence[Execution], session: Session, deadline: Deadline) -> None:
        self.provers = {each: Prover(each.machine.logic, session, deadline) for each in executions}
        self.heads = {point: Head(each, cycle) for each in executions for point, cycle in each.cycles.items()}
        self.proved: list[Guess] = []
        self.variants: dict[Point, tuple[Phrase, Goal]] = {}
        self.goals: list[Goal] = []
        self._arrivals: list[Arrival] = []
        self._guesses: dict[Guess, None] = {}
        for execution, prover in self.provers.items():
            for duty in execution.machine.duties:
                if isinstance(duty.goal, Visit):
                    self._arrivals.append(Arrival(prover, duty.state, duty.goal))
                elif goal := goal_of(prover, duty):
                    self.goals.append(goal)
        self.open = list(self.goals)

    def offer(self, guesses: Iterable[Guess]) -> None:
        """Those that failed before get another chance beside the new."""
        new = [each for each in dict.fromkeys(guesses) if each not in self._guesses and self._is_readable(each)]
        if new:
            self._guesses |= dict.fromkeys(new)
            hopes = [guess for guess in self._guesses if guess not in self.proved]
            proved = {*self.proved, *inductive(self._arrivals, self.proved, hopes)}
            self.proved = [guess for guess in self._guesses if guess in proved]

    def _is_readable(self, guess: Guess) -> bool:
        arrivals = [each for each in self._arrivals if each.visit.point == guess.point]
        with suppress(Beyond):
            for prover, _, visit in arrivals[:1]:
                prover.logic.assumed(guess.phrase, visit.view)
            return bool(arrivals)
        return False

    def close_goals(self) -> None:
        self.open = [goal for goal in self.open if not goal.follows(self.proved)]

    def is_plainly_done(self) -> bool:
        """Whether no proof needs a chain of instances, which WP's provers often miss."""
        return not self.open and all(goal.plainly().follows(self.proved) for goal in self.goals)

    def offer_variants(self, point: Point, guesses: Iterable[Phrase]) -> None:
        head = self.heads[point]
        prover, end = self.provers[head.execution], head.cycle.end
        later = head.view._replace(memory=end.memory, labels={**head.view.labels, "Here": end.memory})
        for phrase in dict.fromkeys(guesses) if point not in self.variants else ():
            with suppress(Beyond):
                old, new = (number(prover.logic.value(phrase, view)) for view in (head.view, later))
                goal = Goal(prover, end, Sense(not_(and_(ge(old, 0), lt(new, old)))))
                if goal.follows(self.proved):
                    self.variants[point] = phrase, goal
                    return

    def unsure(self) -> list[Execution]:
        return [each for each, prover in self.provers.items() if any(goal.prover is prover for goal in self.open)]

    def trim(self, given: Collection[Guess], promising: Collection[Guess]) -> None:
        """Keep what is needed. Where a goal is open, another prover may still get further with the promising ones."""
        goals = [goal for goal in self.goals if goal not in self.open] + [goal for _, goal in self.variants.values()]
        unsure = {point for point, head in self.heads.items() if head.execution in self.unsure()}
        kept = self._distinct([each for each in self.proved if each in promising and each.point in unsure])
        kept += (each for each in self.proved if each in given or self._is_essential(each))
        found = needed(goals, self._arrivals, self.proved, dict.fromkeys(kept))
        orders = [each for each in found if each.point.role is Role.HEAD and _is_order(each.phrase)]
        distinct = self._distinct(orders)
        self.proved = [each for each in found if each not in orders or each in distinct or each in given]

    def _is_essential(self, guess: Guess) -> bool:
        return guess.point in self.heads and guess.phrase in self.heads[guess.point].essentials()

    def _distinct(self, guesses: Sequence[Guess]) -> list[Guess]:
        """Without those that follow from the others."""
        found = list(guesses)
        for guess in reversed(guesses):
            head, rest = self.heads[guess.point], [each for each in found if each != guess]
            if Arrival(self.provers[head.execution], head.cycle.start, head.cycle.head).goal(guess).follows(rest):
                found = rest
        return found


def _is_order(phrase: Phrase) -> bool:
    """Such as `0 <= i`."""
    is_plain = all(
        each.form in (Form.ATOM, Form.AT) or each.text == "-" for part in phrase.parts for each in phrases.inside(part)
    )
    return phrase.form is Form.CHAIN and is_plain and "==" not in phrase.words
