"""Importing libraries without compiling the regular expressions that a run never uses.

pycparser's lexer and PyYAML's reader compile large ones as they load, which is a tenth of a typical
run. The first serves only for rare numbers, and the second only where libyaml is not installed.
"""

from __future__ import annotations

import re
from functools import cached_property
from importlib import import_module

_compile = re.compile


class _PatternOnDemand:
    def __init__(self, pattern: str, flags: int = 0) -> None:
        self._source = pattern, flags

    @cached_property
    def _compiled(self) -> re.Pattern[str]:
        return _compile(*self._source)

    def __getattr__(self, name: str) -> object:
        return getattr(self._compiled, name)


def preload(*modules: str) -> None:
    """It replaces `re.compile` meanwhile, so it is only for a process of our own with one thread."""
    vars(re)["compile"] = _PatternOnDemand
    try:
        for name in modules:
            import_module(name)
    finally:
        vars(re)["compile"] = _compile
