"""A child process on a pair of pipes: bounded in time and memory, and dead when its parent is."""

from __future__ import annotations

import math
import os
import resource
import select
import signal
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence

from diffy_svcomp.ir.deadline import Deadline, OutOfTime
from diffy_svcomp.smt.answers import SolverFault
from diffy_svcomp.smt.lifeline import Lifeline

_MAX_REPLY_BYTES = 4 * 2**20
_CHUNK_BYTES = 2**16
_SECONDS_BETWEEN_LOOKS = 0.02  # at the processor time of a busy child
_CPUCLOCK_SCHED = 2
_HUGE_PAGES = {"GLIBC_TUNABLES": "glibc.malloc.hugetlb=1"}  # a third of Z3's start-up is page faults


class Child:
    def __init__(self, command: Sequence[str], memory_bytes: int) -> None:
        try:
            self._lifeline = Lifeline()
            self._process = subprocess.Popen(
                command,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                bufsize=0,
                env={**_HUGE_PAGES, **os.environ},
                pass_fds=(self._lifeline.end.fileno(),),
            )
            self._lifeline.tie(self._process.pid)
            _confine(self._process.pid, memory_bytes)
        except (OSError, subprocess.SubprocessError) as error:
            raise SolverFault(f"could not be started: {error}") from error
        assert self._process.stdin
        assert self._process.stdout
        self._input, self._output = self._process.stdin, self._process.stdout
        os.set_blocking(self._input.fileno(), False)
        self._unsent = memoryview(b"")

    @property
    def usable(self) -> bool:
        return self._process.poll() is None

    def processor_seconds(self) -> float:
        """A clock that runs while the child computes. Only Linux has one; elsewhere it is the wall's."""
        if sys.platform != "linux":
            return time.monotonic()
        try:
            return time.clock_gettime(~self._process.pid << 3 | _CPUCLOCK_SCHED)  # clock_getcpuclockid's encoding
        except OSError:
            return time.monotonic()

    def send(self, text: str) -> None:
        """Write what fits in the pipe now; `lines` writes the rest."""
        self._unsent = memoryview(bytes(self._unsent) + text.encode())
        self._write()

    def lines(self, deadline: Deadline, processor_seconds: float = math.inf) -> Iterator[str]:
        """The lines that the child prints from now on. Ends only by raising OutOfTime or SolverFault."""
        partial, received = b"", 0
        stop = self.processor_seconds() + processor_seconds
        while True:
            # Not `deadline.check()`, which counts as work: how often we look depends on the load.
            if not deadline.seconds_left() or self.processor_seconds() > stop:
                raise OutOfTime
            poller = select.poll()
            poller.register(self._output, select.POLLIN)
            if self._unsent:
                poller.register(self._input, select.POLLOUT)
            for descriptor, _ in poller.poll(1000 * min(deadline.seconds_left(), _SECONDS_BETWEEN_LOOKS)):
                if descriptor == self._input.fileno():
                    self._write()
                    continue
                chunk = os.read(descriptor, _CHUNK_BYTES)
                if not chunk:
                    raise SolverFault(self._cause_of_death())
                received += len(chunk)
                if received > _MAX_REPLY_BYTES:
                    raise SolverFault("printed without end")
                *complete, partial = (partial + chunk).split(b"\n")
                yield from (line.decode(errors="replace").strip() for line in complete)

    def kill(self) -> None:
        self._process.kill()
        self._process.wait()
        self._input.close()
        self._output.close()
        self._lifeline.close()

    def _write(self) -> None:
        try:
            self._unsent = self._unsent[os.write(self._input.fileno(), self._unsent) :]
        except BlockingIOError:
            pass
        except BrokenPipeError:
            self._unsent = memoryview(b"")  # the end of its output will tell why

    def _cause_of_death(self) -> str:
        try:
            status = self._process.wait(0.1)
        except subprocess.TimeoutExpired:
            return "closed its output"
        return f"crashed ({signal.strsignal(-status)})" if status < 0 else f"exited with status {status}"


def _confine(process: int, memory_bytes: int) -> None:
    """It has been sent nothing yet. Elsewhere than on Linux, another process's limits cannot be set."""
    if sys.platform == "linux":
        inherited = [limit for limit in resource.getrlimit(resource.RLIMIT_DATA) if limit != resource.RLIM_INFINITY]
        memory = min([memory_bytes, *inherited])
        resource.prlimit(process, resource.RLIMIT_CORE, (0, 0))
        resource.prlimit(process, resource.RLIMIT_DATA, (memory, memory))
