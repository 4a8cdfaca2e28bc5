"""Run a command under a time limit, and measure it together with its children."""

from __future__ import annotations

import os
import select
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import IO, NamedTuple

_SAMPLE_SECONDS = 0.01


class Measured(NamedTuple):
    output: str
    errors: str
    status: int | None  # None if it had to be killed; negative for a signal
    seconds: float
    cpu_seconds: float  # with the children that it waited for
    megabytes: float  # the peak of it and its children together, sampled; 0 except on Linux


def measure(
    command: Sequence[str],
    folder: Path,
    limit: float,
    environment: Mapping[str, str] | None = None,
    stop: threading.Event | None = None,
) -> Measured:
    """It gets a session of its own: Ctrl-C must not reach it, or it would report a result that is none."""
    with tempfile.TemporaryFile() as errors:
        started = time.perf_counter()
        with subprocess.Popen(
            command,
            cwd=folder,
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=errors,
            start_new_session=True,
        ) as process:
            assert process.stdout
            finished = False
            try:
                output, kilobytes, finished = _watch(process.pid, process.stdout, started + limit, stop)
            finally:
                if not finished:
                    os.killpg(process.pid, signal.SIGKILL)
            _, status, usage = os.wait4(process.pid, 0)
            seconds = time.perf_counter() - started
            process.returncode = os.waitstatus_to_exitcode(status)
        errors.seek(0)
        return Measured(
            output.decode(errors="replace"),
            errors.read().decode(errors="replace"),
            process.returncode if finished else None,
            seconds,
            usage.ru_utime + usage.ru_stime,
            kilobytes / 1024,
        )


def python_environment() -> dict[str, str]:
    """One in which another Python finds the packages that this one does, from any folder."""
    return os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))}


def _watch(pid: int, pipe: IO[bytes], end: float, stop: threading.Event | None) -> tuple[bytes, int, bool]:
    """The output, the peak memory in kilobytes, and whether the output ended in time."""
    output, peak, next_sample = bytearray(), 0, 0.0
    poller = select.poll()
    poller.register(pipe, select.POLLIN)
    while time.perf_counter() < end and not (stop and stop.is_set()):
        if poller.poll(1000 * _SAMPLE_SECONDS):
            if not (chunk := os.read(pipe.fileno(), 2**16)):
                return bytes(output), peak, True
            output += chunk
        if (now := time.perf_counter()) >= next_sample:
            peak, next_sample = max(peak, _peak_kilobytes(pid)), now + _SAMPLE_SECONDS
    return bytes(output), peak, False


def _peak_kilobytes(session: int) -> int:
    """The sum of the high-water marks of a session's processes. `ru_maxrss` gives only the largest of them."""
    total = 0
    for pid in filter(str.isdigit, os.listdir("/proc") if sys.platform == "linux" else ()):
        with suppress(OSError, IndexError):  # it has just ended
            if os.getsid(int(pid)) == session:
                total += int(Path("/proc", pid, "status").read_bytes().partition(b"VmHWM:")[2].split()[0])
    return total
