"""Making a counterexample as small as it can be made, one value at a time."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from diffy_svcomp.checking.findings import Fails
from diffy_svcomp.engines.bounded.runner import Runner
from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.ir.program import Allocate, Error
from diffy_svcomp.ir.runs import Feed, Feeds, Run

_WORK = 0.5
_SIZES = 4  # the first inputs, any of which may be the length of an array


def smallest(failure: Fails, deadline: Deadline) -> Fails:
    runner, budget = Runner(failure.lowered), deadline.within(_WORK)
    steps, feeds, run = 2 * failure.run.steps + 1000, failure.feeds, None

    def failing(candidate: Feeds) -> Run | None:
        found = runner.run(candidate, steps, budget)
        is_same = isinstance(found.last, Error) and found.last.position == failure.error.position
        return (
            found
            if is_same and isinstance(found.last, Error) and found.last.violation is failure.error.violation
            else None
        )

    if (run := failing(feeds)) is None:
        return failure
    improved = True
    while improved and budget.remaining():
        improved = False
        if (explicit := _explicit(feeds, run)) != feeds and (again := failing(explicit)):
            feeds, run = explicit, again
        for site in feeds:
            for simpler in _simpler(feeds[site], run.values[:_SIZES]):
                if budget.remaining() and (again := failing({**feeds, site: simpler})):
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
    return {**feeds, **{site: Feed(fixed=values) for site, values in fixed.items()}}


def _simpler(feed: Feed, sizes: Sequence[int]) -> Iterator[Feed]:
    if feed.slope or any(feed.pattern):
        yield from (Feed(), feed._replace(pattern=(0,), slope=0))
    if feed.slope or len(feed.pattern) > 1 or any(sum(index) >= _SIZES for index in feed.fixed):
        # With the value that does the harm in every cell, a shorter array may do.
        last = (feed.pattern[(size - 1) % len(feed.pattern)] + (size - 1) * feed.slope for size in sizes)
        yield from (Feed((value,)) for value in dict.fromkeys((*feed.fixed.values(), *feed.pattern, *last)))
    if len(feed.pattern) == 1:
        yield from (feed._replace(pattern=(value,)) for value in _nearer_zero(feed.pattern[0]))
    for index, old in feed.fixed.items():
        yield from (feed._replace(fixed={**feed.fixed, index: value}) for value in _nearer_zero(old))


def _nearer_zero(value: int) -> Iterator[int]:
    sign, distance = (1 if value > 0 else -1), abs(value)
    if value < 0:
        yield -value
    yield from (sign * small for small in range(min(distance, 3)))
    while distance := distance // 2:
        yield value - sign * distance
