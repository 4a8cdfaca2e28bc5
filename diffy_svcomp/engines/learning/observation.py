"""Many small runs, steered past the program's assumptions, and a varied choice of their states."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import accumulate, islice, zip_longest
from random import Random
from typing import Any, NamedTuple

from diffy_svcomp.engines.learning.draws import Drawn, Draws, Style, any_style, sources
from diffy_svcomp.engines.learning.kinds import Kinds
from diffy_svcomp.engines.learning.points import Point
from diffy_svcomp.engines.learning.runs import Ending, Runner, Trace
from diffy_svcomp.engines.learning.scaling import Scaled
from diffy_svcomp.engines.learning.tables import State
from diffy_svcomp.ir.build import conjuncts
from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.ir.runs import Feeds
from diffy_svcomp.ir.terms import Apply, Term, Var
from diffy_svcomp.ir.traversal import subterms

_LEAST_TRIALS, _MOST_TRIALS = 60, 500
_ENOUGH_VISITORS = 45  # trials that reach a point
_MOST_STEPS = 12_000
_REPAIRS, _GUESSES = 12, 12
_STATES = 400  # of one point


class Observations(NamedTuple):
    """Any first part of a point's states is a fair sample of them."""

    states: Mapping[str, list[State]]
    failing: Feeds | None = None  # the inputs of a run that no proof can exclude


def observe(
    subject: Scaled, kinds: Kinds, points: Mapping[int | str, Point], deadline: Deadline, *, longer: bool
) -> Observations:
    """Only `longer` runs fill four levels of a tree, or go round a ring."""
    random, runner = Random(0), Runner(subject.program, points)
    all_sources = sources(subject.program, kinds, longer=longer)
    states: dict[str, list[State]] = {point.name: [] for point in points.values()}
    visitors: dict[str, list[Style]] = {name: [] for name in states}
    steps = 0
    for number in range(_MOST_TRIALS if all_sources or subject.sizes else 1):
        deadline.check()
        rarest = min(filter(None, visitors.values()), key=len, default=[])
        enough = number >= _LEAST_TRIALS and len(rarest) >= _ENOUGH_VISITORS
        if steps > _MOST_STEPS or (enough and (all(visitors.values()) or number >= _MOST_TRIALS // 2)):
            break
        # A style that has reached the rarest point is likely to do so again.
        is_rare = rarest and len(rarest) < number / 2 and random.random() < 0.6
        style = random.choice(rarest) if is_rare else any_style(list(all_sources), random)
        gaps = (random.randint(3, 15 if kinds.has_tree else 7), *(random.randint(1, 3) for _ in subject.sizes))
        parameters = dict(zip(subject.sizes, accumulate(gaps), strict=False))
        attempts = list(_attempts(runner, Draws(all_sources, style, random), parameters, random))
        steps += sum(trace.steps + 1 for _, trace in attempts)
        draws, last = attempts[-1]
        if last.ending is Ending.ERROR and not subject.sizes:
            return Observations({}, draws.feeds())
        # The attempts that failed show what holds before all assumptions have had their say.
        failed = [trace for _, trace in random.sample(attempts[:-1], min(2, len(attempts) - 1))]
        for name, seen in last.states.items():
            states[name] += seen + [state for trace in failed for state in trace.states[name]]
            visitors[name] += [style] if seen else []
    return Observations({name: _varied(seen, kinds, random) for name, seen in states.items()})


def _attempts(
    runner: Runner, draws: Draws, parameters: Mapping[str, int], random: Random
) -> Iterator[tuple[Draws, Trace]]:
    for _ in range(_REPAIRS):
        trace = runner.run(draws, parameters)
        yield draws, trace
        draws = draws.again()
        if trace.failed is None or not _repair(runner, trace, draws, random):
            return


def _repair(runner: Runner, trace: Trace, draws: Draws, random: Random) -> bool:
    """Change or exchange values that the failed assumption read, so that it would hold. It spoils `trace.memory`."""
    assert trace.failed is not None
    memory = trace.memory
    failed = next((part for part in conjuncts(trace.failed) if not runner.expression(part)(memory)), trace.failed)
    holds = runner.expression(failed)
    places = [place for place in _places(runner, failed, memory) if isinstance(place[0][place[1]], Drawn)]
    if len(places) == 2 and all(holder is not memory for holder, _ in places):
        (one, first), (other, second) = places
        one[first], other[second] = other[second], one[first]
        if holds(memory) and one[first].key[0] == other[second].key[0]:
            draws.put(one[first].key, other[second])
            draws.put(other[second].key, one[first])
            return True
        one[first], other[second] = other[second], one[first]
    for guess in range(_GUESSES if places else 0):
        holder, place = random.choice(places)
        old = holder[place]
        low, high, sizes, numbers, _ = draws.sources[old.key[0]]
        wider = (
            range(2 * max(sizes)) if sizes else (*numbers, *(each[at] + random.randint(-2, 2) for each, at in places))
        )
        holder[place] = new = random.choice(wider) if guess % 2 else draws.any_value(old.key[0])
        if low <= new <= high and holds(memory):
            draws.put(old.key, new)
            return True
        holder[place] = old
    return False


def _places(runner: Runner, formula: Term, memory: dict[str, Any]) -> Iterator[tuple[Any, Any]]:
    """Where the formula reads: the memory and a name, or an array and an index. Its subscripts stay as they are."""
    cells = [node for node in subterms(formula) if isinstance(node, Apply)]
    yield from ((memory[node.name], runner.index(node.args)(memory)) for node in cells)
    subscripts = frozenset().union(*(arg.symbols for node in cells for arg in node.args))
    yield from (
        (memory, node.name) for node in subterms(formula) if isinstance(node, Var) and node.name not in subscripts
    )


def _varied(states: list[State], kinds: Kinds, random: Random) -> list[State]:
    """One state for each combination of the indices and flags, before a second one for any."""
    random.shuffle(states)
    scalars = [name for name, value in states[0].items() if isinstance(value, int)] if states else []
    scalars = [name for name in scalars if kinds.is_index(name) or len({each[name] for each in states}) == 2]
    groups: dict[tuple[int, ...], list[State]] = {}
    for state in states:
        groups.setdefault(tuple([state[name] for name in scalars]), []).append(state)
    turns = zip_longest(*groups.values())
    return list(islice((state for turn in turns for state in turn if state is not None), _STATES))
