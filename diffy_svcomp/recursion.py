"""Room for the recursion over syntax trees and terms."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from contextlib import contextmanager

# Low enough that recursion through C code, such as tuple(map(...)), fits the usual stack of 8 MB.
MAX_FRAMES = 10_000


@contextmanager
def deep_recursion() -> Iterator[None]:
    before = sys.getrecursionlimit()
    sys.setrecursionlimit(max(before, MAX_FRAMES))
    try:
        yield
    finally:
        sys.setrecursionlimit(before)
