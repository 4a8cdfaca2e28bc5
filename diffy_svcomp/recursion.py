"""Room for the recursion over syntax trees and terms."""

from __future__ import annotations

import resource
import sys
from collections.abc import Iterator
from contextlib import contextmanager

# Few enough that recursion through C code, such as tuple(map(...)), fits the usual stack of 8 MB.
USUAL_FRAMES = 10_000
# Linux keeps 128 MB free for the main thread's stack, whatever its limit was at the start.
_WIDE_STACK, _WIDE_FRAMES = 112 << 20, 140_000


@contextmanager
def deep_recursion() -> Iterator[None]:
    """As many frames as the stack has room for. The outermost use puts the limit back."""
    before = sys.getrecursionlimit()
    sys.setrecursionlimit(max(before, USUAL_FRAMES))
    try:
        if resource.getrlimit(resource.RLIMIT_STACK)[0] == _WIDE_STACK:
            widen_stack()
        yield
    finally:
        if before < USUAL_FRAMES:
            sys.setrecursionlimit(before)


def widen_stack() -> bool:
    """Inside `deep_recursion`, make room for a deeply nested program, for all later stages too, if that can be done.

    It is not done for every program, because the threads of child processes get stacks of the new size.
    """
    import threading

    if sys.platform != "linux" or threading.current_thread() is not threading.main_thread():
        return False
    soft, hard = resource.getrlimit(resource.RLIMIT_STACK)
    if soft != resource.RLIM_INFINITY and soft < _WIDE_STACK:
        try:
            if _mapped_stack() >= soft:  # some sandboxes map all of it at the start, and it never grows
                return False
            resource.setrlimit(resource.RLIMIT_STACK, (_WIDE_STACK, hard))
        except (OSError, StopIteration, ValueError):
            return False
    sys.setrecursionlimit(max(sys.getrecursionlimit(), _WIDE_FRAMES))
    return True


def _mapped_stack() -> int:
    with open("/proc/self/maps", "rb") as maps:
        start, end = next(line for line in maps if line.endswith(b"[stack]\n")).split()[0].split(b"-")
    return int(end, 16) - int(start, 16)
