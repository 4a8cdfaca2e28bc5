"""The state of one concrete run: its inputs, its memory and its limits. Compiled programs call into it."""

from __future__ import annotations

import sys
import time
from array import array
from collections.abc import Callable, Iterator, MutableSequence
from itertools import chain, count, cycle, repeat
from operator import length_hint

from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.ir.program import Allocate, Input, Variable
from diffy_svcomp.ir.runs import Feed, Feeds, Uninitialised

MAX_BYTES = 600 * 2**20
MAX_REPORTED = 16  # reads of uninitialised memory

_NO_FEED = Feed()
_SLOT_BYTES = 8  # in a list or a record of inputs
_ENTRY_BYTES = 120  # in a dict, with room for the copy that it makes to grow
_OBJECT_BYTES = 40
_SECONDS_BETWEEN_CENSUSES = 0.02
_FRAMES_MEASURED = 16
_SLOTS_PER_MISS = 128
_SLOTS_WITHOUT_ASKING = 2**16


# A running procedure. It yields each activation that it calls.
Activation = Iterator["Activation"]


class Exhausted(Exception):
    """The run is out of steps, time or memory, or an integer has grown too large."""


class Stopped(Exception):
    """A statement ended the run. Its number is the argument."""


def euclidean_div(dividend: int, divisor: int) -> int:
    return dividend // divisor if divisor > 0 else -(dividend // -divisor) if divisor else 0


def euclidean_mod(dividend: int, divisor: int) -> int:
    return dividend % abs(divisor) if divisor else dividend


def _fed(feed: Feed, index: tuple[int, ...], low: int | None, high: int | None) -> int:
    value = feed.fixed.get(index)
    if value is None:
        number = sum(index)
        value = feed.pattern[number % len(feed.pattern)] + number * feed.slope
    return value if low is None or high is None else (value - low) % (high - low + 1) + low


class Machine:
    def __init__(self, feeds: Feeds, max_steps: int, deadline: Deadline, *, wide_inputs: bool) -> None:
        self.feeds, self._max_steps, self._deadline = feeds, max_steps, deadline
        self.sites = array("q")
        self.values: MutableSequence[int] = [] if wide_inputs else array("q")
        self.uninitialised: list[Uninitialised] = []
        self.arrays: list[Cells] = []
        self.returned: tuple[int, ...] = ()  # the results of the procedure that returned last
        self.watch: Callable[..., None] = lambda *_: None
        self.callers: list[Activation] = []
        self._granted = 0
        self._batch: Iterator[None] = iter(())
        self._objects_at_start: int | None = None

    @property
    def steps(self) -> int:
        return self._granted - length_hint(self._batch)

    def ticks(self, batch: int) -> Iterator[None]:
        """What every loop iterates over. It never ends, but raises Exhausted between two batches."""
        return chain.from_iterable(self._batches(batch))

    def _batches(self, size: int) -> Iterator[Iterator[None]]:
        next_census = time.monotonic() + _SECONDS_BETWEEN_CENSUSES
        while self._granted < self._max_steps and (now := time.monotonic()) < self._deadline.end:
            if now > next_census:
                if not self.has_room(0):
                    break
                # Deep recursion can have so many arrays that counting them takes long.
                next_census = now + max(_SECONDS_BETWEEN_CENSUSES, 4 * (time.monotonic() - now))
            granted = min(size, self._max_steps - self._granted)
            self._granted += granted
            self._batch = repeat(None, granted)
            yield self._batch
        raise Exhausted

    def has_room(self, more_slots: int) -> bool:
        """By an estimate. Counting objects is slow, so it starts only when a run turns out to be long."""
        objects = sys.getallocatedblocks()
        if self._objects_at_start is None:
            self._objects_at_start = objects
        slots = more_slots + 2 * len(self.sites) + sum(len(cells.dense) for cells in self.arrays)
        entries = sum(len(cells.sparse) for cells in self.arrays)
        objects -= self._objects_at_start
        frames = len(self.callers) * max(map(sys.getsizeof, self.callers[-_FRAMES_MEASURED:]), default=0)
        return slots * _SLOT_BYTES + entries * _ENTRY_BYTES + objects * _OBJECT_BYTES + frames < MAX_BYTES

    def call(self, running: Activation) -> None:
        """Run a procedure, with all that it calls, until it returns."""
        callers = self.callers
        while True:
            callee = next(running, None)
            if callee is not None:
                callers.append(running)
                running = callee
            elif callers:
                running = callers.pop()
            else:
                return

    def stream(self, statement: Input) -> Iterator[int]:
        """The value of each execution of the statement."""
        feed, low, high = self.feeds.get(statement.site, _NO_FEED), statement.low, statement.high
        if feed.fixed or feed.slope:
            return (_fed(feed, (number,), low, high) for number in count())
        return cycle(_fed(feed, (number,), low, high) for number in range(len(feed.pattern)))

    def report(self, statement: Input | Allocate, index: tuple[int, ...], value: int) -> None:
        if len(self.uninitialised) < MAX_REPORTED:
            self.uninitialised.append(Uninitialised(statement, index, value))


class Garbage:
    """The content of an uninitialised scalar, which is reported when it is first read."""

    __slots__ = ("_machine", "_statement", "_unread", "value")

    def __init__(self, machine: Machine, statement: Input, value: int) -> None:
        self._machine, self._statement, self.value, self._unread = machine, statement, value, True

    def read(self) -> int:
        if self._unread:
            self._unread = False
            self._machine.report(self._statement, (), self.value)
        return self.value


class Cells:
    """An array, as a total map.

    A cell's key is its row-major offset if its inner indices are within the widths, else its index.
    Keys in [0, len(dense)) are in `dense`, which compiled code accesses directly and which is only
    changed in place. None there marks an uninitialised cell that has not been read. Every access
    that misses `dense` pays for a few more slots, so memory follows use and not the declared size.
    """

    def __init__(self, machine: Machine, variable: Variable) -> None:
        self._machine, self._variable = machine, variable
        self.dense: list[int | None] = []
        self.sparse: dict[int | tuple[int, ...], int] = {}
        self._widths: tuple[int, ...] = (0,) * (variable.rank - 1)
        self._allocation: Allocate | None = None
        self._fill: int | None = 0
        self._paid = 0
        machine.arrays.append(self)

    def allocate(self, statement: Allocate, *widths: int) -> None:
        self.dense.clear()
        self.sparse.clear()
        self._allocation, self._fill, self._widths, self._paid = statement, statement.fill, widths, 0

    def read(self, *index: int) -> int:
        key = self._key(index)
        value = self.dense[key] if isinstance(key, int) and self._covers(key) else self.sparse.get(key, self._fill)
        if value is None:
            assert self._allocation is not None
            value = self._garbage(index)
            self._machine.report(self._allocation, index, value)
            self._put(key, value)
        return value

    def peek(self, *index: int) -> int:
        """What `read` would give, without counting as a read."""
        key = self._key(index)
        is_dense = isinstance(key, int) and 0 <= key < len(self.dense)
        value = self.dense[key] if isinstance(key, int) and is_dense else self.sparse.get(key, self._fill)
        return self._garbage(index) if value is None else value

    def _garbage(self, index: tuple[int, ...]) -> int:
        assert self._allocation is not None
        feed = self._machine.feeds.get(self._allocation.site, _NO_FEED)
        return _fed(feed, index, self._variable.low, self._variable.high)

    def write(self, value: int, *index: int) -> None:
        self._put(self._key(index), value)

    def _put(self, key: int | tuple[int, ...], value: int) -> None:
        if isinstance(key, int) and self._covers(key):
            self.dense[key] = value
        else:
            self.sparse[key] = value

    def _key(self, index: tuple[int, ...]) -> int | tuple[int, ...]:
        offset = index[0]
        for position, width in enumerate(self._widths, 1):
            if not 0 <= index[position] < width:
                return index
            offset = offset * width + index[position]
        return offset

    def _covers(self, key: int) -> bool:
        """Whether the key is in `dense`, once that has grown as far as has been paid for."""
        length = len(self.dense)
        if key < length:
            return key >= 0
        self._paid += _SLOTS_PER_MISS
        if key >= self._paid:
            return False
        added = range(length, self._paid)
        if len(added) > _SLOTS_WITHOUT_ASKING and not self._machine.has_room(len(added)):
            self._paid = length
            return False
        self.dense.extend(repeat(self._fill, len(added)))
        if self.sparse:
            for old in list(self.sparse) if len(self.sparse) < len(added) else added:
                if isinstance(old, int) and old in added and old in self.sparse:
                    self.dense[old] = self.sparse.pop(old)
        return True
