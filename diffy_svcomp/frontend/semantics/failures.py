"""Why a piece of C has no typed tree."""

from __future__ import annotations


class NotModelled(Exception):
    """Valid C that the tree cannot say. The nearest expression or declaration becomes `Unmodelled`."""


class Invalid(Exception):
    """C that gcc rejects, or that is past a limit. The nearest expression or statement adds the position."""
