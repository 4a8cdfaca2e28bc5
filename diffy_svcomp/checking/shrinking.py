"""Making a counterexample small: short arrays first, then values near 0."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Sequence
from itertools import chain, combinations

from diffy_svcomp.checking.findings import Fails
from diffy_svcomp.engines.bounded.runner import Runner
from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.ir.program import Allocate, Error, statements
from diffy_svcomp.ir.runs import Feed, Feeds, Run

_WORK = 0.5
_SIZES = 4  # the first inputs, any of which may be the length of an array
_MOST_CELLS = 32  # of an array from which single cells are deleted
_MOST_SCALARS = 6  # that are tried in all combinations


def smallest(failure: Fails, deadline: Deadline) -> Fails:
    runner, budget = Runner(failure.lowered), deadline.within(_WORK)
    arrays = {statement.site for statement in statements(failure.lowered) if isinstance(statement, Allocate)}
    steps = 2 * failure.run.steps + 1000

    def failing(candidate: Feeds) -> Run | None:
        if not budget.remaining():
            return None
        found = runner.run(candidate, steps, budget)
        last, error = found.last, failure.error
        is_same = isinstance(last, Error) and last.position == error.position and last.violation is error.violation
        return found if is_same else None

    feeds, run = failure.feeds, failing(failure.feeds)
    if run is None:
        return failure
    improved = True
    while improved:
        improved = False
        if (explicit := _explicit(feeds, run)) != feeds and (again := failing(explicit)):
            feeds, run = explicit, again
        for candidate in chain(_shorter(feeds, arrays), _ranked(feeds, arrays)):
            if again := failing(candidate):
                feeds, run, improved = candidate, again, True
                break
        for site in () if improved else feeds:
            for simpler in _simpler(feeds[site], run.values[:_SIZES]):
                if again := failing({**feeds, site: simpler}):
                    feeds, run, improved = {**feeds, site: simpler}, again, True
                    break
    assert isinstance(run.last, Error)
    return failure._replace(error=run.last, feeds=feeds, run=run)


def _explicit(feeds: Feeds, run: Run) -> Feeds:
    """With each value that the run is known to have read spelt out, and 0 for the others."""
    fixed: dict[int, dict[tuple[int, ...], int]] = {}
    for site, value in zip(run.sites, run.values, strict=True):
        own = fixed.setdefault(site, {})
        own[len(own),] = value
    for statement, cell, value in run.uninitialised:
        fixed.setdefault(statement.site, {})[cell if isinstance(statement, Allocate) else (0,)] = value
    return {site: Feed(fixed=values) for site, values in fixed.items()}


def _subsets(sites: Sequence[int]) -> Iterator[tuple[int, ...]]:
    """The largest first, and the empty one last."""
    sites = sites[:_MOST_SCALARS]
    return (subset for count in range(len(sites), -1, -1) for subset in combinations(sites, count))


def _mapped(feeds: Feeds, sites: Collection[int], change: Callable[[int], int]) -> Feeds:
    fixed = {site: {index: change(value) for index, value in feeds[site].fixed.items()} for site in sites}
    return {**feeds, **{site: feeds[site]._replace(fixed=values) for site, values in fixed.items()}}


def _shorter(feeds: Feeds, arrays: Collection[int]) -> Iterator[Feeds]:
    """Without one cell, and with the lengths and indices beyond it one less."""
    filled = [site for site in feeds if site in arrays and feeds[site].fixed]
    longest = max((index[0] + 1 for site in filled for index in feeds[site].fixed), default=0)
    scalars = {site: feed.fixed[0,] for site, feed in feeds.items() if site not in arrays and (0,) in feed.fixed}
    for gone in range(longest if longest <= _MOST_CELLS else 0):
        beyond = [site for site, value in scalars.items() if gone < value <= _MOST_CELLS]
        for sites in dict.fromkeys((tuple(filled), *((site,) for site in filled))):
            cut = {**feeds, **{site: _without(feeds[site], gone) for site in sites}}
            yield from (_mapped(cut, subset, lambda value: value - 1) for subset in _subsets(beyond) if subset)


def _without(feed: Feed, gone: int) -> Feed:
    kept = {(first - (first > gone), *rest): value for (first, *rest), value in feed.fixed.items() if first != gone}
    return feed._replace(fixed=kept)


def _ranked(feeds: Feeds, arrays: Collection[int]) -> Iterator[Feeds]:
    """With 0, 1, 2 ... for the values of all cells and of some scalars, in the order that they had."""
    cells = [site for site in feeds if site in arrays]
    for subset in _subsets([site for site in feeds if site not in arrays]):
        values = [value for site in (*cells, *subset) for value in feeds[site].fixed.values()]
        ranks = {value: rank for rank, value in enumerate(sorted(set(values)))}
        if sum(map(ranks.__getitem__, values)) < sum(abs(value) + (value < 0) for value in values):
            yield _mapped(feeds, (*cells, *subset), ranks.__getitem__)


def _simpler(feed: Feed, sizes: Sequence[int]) -> Iterator[Feed]:
    if feed.slope or any(feed.pattern):
        yield from (Feed(), feed._replace(pattern=(0,), slope=0))
    if feed.slope or len(feed.pattern) > 1:
        # With the value that does the harm in every cell, a shorter array may do.
        last = (feed.pattern[(size - 1) % len(feed.pattern)] + (size - 1) * feed.slope for size in sizes)
        yield from (Feed((value,)) for value in dict.fromkeys((*feed.fixed.values(), *feed.pattern, *last)))
    elif any(sum(index) >= _MOST_CELLS for index in feed.fixed):
        yield from (Feed((value,)) for value in dict.fromkeys(feed.fixed.values()))
    if len(feed.pattern) == 1:
        yield from (feed._replace(pattern=(value,)) for value in _nearer_zero(feed.pattern[0]))
    for index, old in feed.fixed.items():
        yield from (feed._replace(fixed={**feed.fixed, index: value}) for value in _nearer_zero(old))


def _nearer_zero(value: int) -> Iterator[int]:
    sign, distance = (1 if value > 0 else -1), abs(value)
    yield from (sign * small for small in range(min(distance, 3)))
    if value < 0 and (distance < 128 or distance.bit_count() > 1):  # the least of a type would wrap to itself
        yield distance
    while distance := distance // 2:
        yield value - sign * distance
