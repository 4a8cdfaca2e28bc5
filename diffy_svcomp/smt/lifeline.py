"""A child that is killed when its parent ends, however that ends."""

from __future__ import annotations

import fcntl
import os
import signal
import sys


class Lifeline:
    """A pipe that nobody writes to. It is made before the child, which must inherit `end`.

    Linux signals the owner of a pipe's reading end when the last writing end closes. Unlike a parent-death signal,
    this needs no code between fork and exec, and does not come when merely the thread that forked ends.
    """

    def __init__(self) -> None:
        reading, writing = os.pipe()
        self.end, self._held = open(reading, "rb", 0), open(writing, "wb", 0)  # noqa: SIM115

    def tie(self, process: int) -> None:
        if sys.platform == "linux":
            fcntl.fcntl(self.end, fcntl.F_SETOWN, process)
            fcntl.fcntl(self.end, fcntl.F_SETSIG, signal.SIGKILL)
            fcntl.fcntl(self.end, fcntl.F_SETFL, os.O_ASYNC)

    def tie_fork(self) -> None:
        """In a forked child. If the parent has already ended, this kills it."""
        self.tie(os.getpid())
        self._held.close()

    def close(self) -> None:
        self.end.close()
        self._held.close()
