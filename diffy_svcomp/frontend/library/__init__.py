"""The C library as C source, which is read and lowered as the user's code is. See docs/c-library.md."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache

from diffy_svcomp.frontend.library import sources
from diffy_svcomp.frontend.syntax.parse import Unit, parse_text


@cache
def unit_defining(name: str, *, lp64: bool) -> Unit | None:
    """A unit in which this function or object is the only definition with external linkage, if the library has it."""
    part = sources.part(name)
    if part is None and name.startswith(sources.SPECIALISED):
        from diffy_svcomp.frontend.library.formats import definition

        text = definition(name, lp64=lp64)
        part = None if text is None else sources.Part(name, text, "formats")
    if part is None or not part.is_external:
        return None
    return parse_text(sources.program([part]), lp64=lp64, file=f"<library>/{part.file}.c")


def input_functions(used: Iterable[str]) -> str:
    """C text that defines those of these library functions that read inputs; empty if none does.

    It includes no header, and needs a definition of `long long __diffy_input(long long, long long)`.
    """
    names = {name.removeprefix(sources.SPECIALISED).partition("__")[0] or name for name in used}
    names |= {f"__isoc99_{name}" for name in names}  # which glibc's header calls in their place
    parts = [part for name in sorted(names) if (part := sources.part_of("input", name)) and part.is_external]
    if not parts:
        return ""
    return sources.program(parts) + "\nvoid __diffy_unsupported(const char *construct) { __builtin_abort(); }\n"
