"""Among guesses, those that are inductive together, and among these, those that some proof needs."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from typing import NamedTuple

from diffy_svcomp.annotation.meaning import Sense
from diffy_svcomp.annotation.phrases import Beyond
from diffy_svcomp.annotation.prover import Guess, Problem, Prover
from diffy_svcomp.annotation.trace import Claim, Duty, State, Visit
from diffy_svcomp.ir.build import not_
from diffy_svcomp.ir.terms import Term


class Goal(NamedTuple):
    prover: Prover
    state: State
    denial: Sense
    is_plain: bool = False  # no instance of a fact may rest on another

    def plainly(self) -> Goal:
        return self._replace(is_plain=True)

    def problem(self, guesses: Sequence[Guess]) -> Problem:
        return self.prover.problem(self.state, [self.denial], guesses, is_plain=self.is_plain)

    def follows(self, guesses: Sequence[Guess]) -> bool:
        return self.problem(guesses).follows(set(guesses))


def goal_of(prover: Prover, duty: Duty) -> Goal | None:
    """None for a visit, and for a clause that cannot be read."""
    if isinstance(duty.goal, Term):
        return Goal(prover, duty.state, Sense(not_(duty.goal)))
    with suppress(Beyond):
        if isinstance(duty.goal, Claim):
            return Goal(prover, duty.state, prover.logic.denied(*duty.goal))
    return None


class Arrival(NamedTuple):
    """The annotations of a point must hold in this state."""

    prover: Prover
    state: State
    visit: Visit

    def goal(self, guess: Guess) -> Goal:
        return Goal(self.prover, self.state, self.prover.sense(self.visit, guess.phrase, denied=True))


def inductive(arrivals: Sequence[Arrival], proved: Sequence[Guess], guesses: Sequence[Guess]) -> list[Guess]:
    """The most of the guesses that follow at each arrival from themselves and from those that are proved."""
    alive = dict.fromkeys(guesses)
    pending = list(arrivals)
    while pending:
        arrival = pending.pop(0)
        own = [guess for guess in alive if guess.point == arrival.visit.point]
        if not own:
            continue
        problem = arrival.prover.problem(arrival.state, [arrival.goal(each).denial for each in own], [*proved, *alive])
        before, numbers = len(alive), list(range(len(own)))
        doubtful: list[int] = []
        while True:
            failing = problem.failing(numbers, {*proved, *alive}) if numbers else []
            numbers = [number for number in numbers if number not in failing]
            doubtful += (number for number in failing if problem.has_products(number))
            lost = [number for number in failing if number not in doubtful]
            if not failing:
                lost = [number for number in doubtful if not problem.alone(number).follows({*proved, *alive})]
                doubtful = [number for number in doubtful if number not in lost]
            for number in lost:
                del alive[own[number]]
            if not failing and not lost:
                break
        if len(alive) < before:
            others = (each for each in arrivals if each is not arrival and not any(each is p for p in pending))
            pending += [each for each in others if _knows(each.state, arrival.visit)]
    return list(alive)


def _knows(state: State, visit: Visit) -> bool:
    return any(isinstance(each, Visit) and each.point == visit.point for each in state.known)


def needed(
    goals: Sequence[Goal], arrivals: Sequence[Arrival], proved: Sequence[Guess], kept: Collection[Guess]
) -> list[Guess]:
    """Those that are to be `kept` and what they and the goals rest on. Of the proved, earlier ones are preferred."""

    def steps(guess: Guess) -> list[Goal]:
        return [each.goal(guess) for each in arrivals if each.visit.point == guess.point]

    chosen = dict.fromkeys(kept)
    goals = [goal.plainly() if goal.plainly().follows(proved) else goal for goal in goals]
    pending = [*goals, *(step for guess in kept for step in steps(guess))]
    for goal in pending:
        if goal.follows(list(chosen)):
            continue
        problem = goal.problem([*chosen, *(guess for guess in proved if guess not in chosen)])
        useful = [guess for guess in proved if guess in problem.premises and guess not in chosen]
        for guess in _least(problem.follows, list(chosen), useful) if problem.follows(set(proved)) else useful:
            chosen[guess] = None
            pending += steps(guess)
    found = [guess for guess in proved if guess in chosen]
    for guess in reversed(found.copy()):
        rest = [each for each in found if each != guess]
        users = (goal for goal in (*goals, *(step for each in rest for step in steps(each))) if _rests_on(goal, guess))
        if guess not in kept and all(goal.follows(rest) for goal in users):
            found = rest
    return found


def _rests_on(goal: Goal, guess: Guess) -> bool:
    return any(isinstance(each, Visit) and each.point == guess.point for each in goal.state.known)


def _least(suffices: Callable[[Collection[Guess]], bool], given: list[Guess], more: list[Guess]) -> list[Guess]:
    """A minimal part of `more` that is enough with the given ones, and ends as early as it can. All of it is enough."""
    found: list[Guess] = []
    while more and not suffices({*given, *found}):
        low, high = 1, len(more)
        while low < high:
            middle = (low + high) // 2
            low, high = (low, middle) if suffices({*given, *found, *more[:middle]}) else (middle + 1, high)
        found.append(more[low - 1])
        more = more[: low - 1]
    return found
