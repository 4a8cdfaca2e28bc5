"""Numbered jobs in several processes, each of which takes the next as soon as it is free."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from typing import TypeVar

from diffy_svcomp.ir.deadline import Deadline

_T = TypeVar("_T")


def each_result(count: int, processes: int, work: Callable[[int], _T]) -> Iterator[tuple[int, _T | None]]:
    """Each number once, as it is finished. It comes with None if its process died."""
    if processes > 1 and count > 1:
        return _in_parallel(count, processes, work)
    return ((number, work(number)) for number in range(count))


def _in_parallel(count: int, processes: int, work: Callable[[int], _T]) -> Iterator[tuple[int, _T | None]]:
    import multiprocessing

    from diffy_svcomp.engines.forks import Forks

    taken = multiprocessing.get_context("fork").Value("q", 0)

    def serve() -> Iterator[tuple[int, _T]]:
        while True:
            with taken.get_lock():
                number, taken.value = taken.value, taken.value + 1
            if number >= count:
                return
            yield number, work(number)

    missing = set(range(count))
    while (before := taken.value) < count:
        with Forks([serve] * min(processes, count - before), ()) as forks:
            for _, done in forks.values(Deadline.after(math.inf)):
                if done is not None:
                    missing.discard(done[0])
                    yield done
        if taken.value == before:  # no process could be started
            break
    yield from ((number, None) for number in sorted(missing))
