"""Why a piece of C has no translation."""

from __future__ import annotations


class NotModelled(Exception):
    """Valid C that we cannot express. The enclosing full expression becomes `Unsupported`."""


class Invalid(Exception):
    """C that a compiler would reject, or that is past a limit. `lower` adds the position."""


class TooRecursive(Exception):
    """Inlining recursive calls to this depth makes too much code."""
