"""A verifier for C programs over arrays. `verify(path)` returns a `Result`."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from diffy_svcomp.api import verify
    from diffy_svcomp.result import Result, Verdict

__version__ = "0.1.0"
__all__ = ["Result", "Verdict", "verify"]


def __getattr__(name: str) -> object:
    """Loaded on first use, so that importing a part of the package costs only that part."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from diffy_svcomp import api

    return getattr(api, name)
