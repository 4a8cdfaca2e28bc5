"""Our own standard headers and predefined macros, with the types of gcc and glibc on x86 Linux."""

from __future__ import annotations

import os
import re
from functools import cache

_FOLDER = os.path.join(os.path.dirname(__file__), "include")


def is_standard(file: str) -> bool:
    return file.startswith("<") and file.endswith(">")


def standard(name: str, lp64: bool) -> str | None:
    """The header's text.

    Type macros such as __SIZE_TYPE__ are filled in here, so that a program that uses no macro
    is not scanned for any.
    """
    if not re.fullmatch(r"[a-z/]+\.h", name) or name.startswith("/"):
        return None
    try:
        with open(os.path.join(_FOLDER, name), encoding="ascii") as file:
            text = file.read()
    except OSError:
        return None
    types = _types(lp64)
    return re.sub(r"__\w+_TYPE__", lambda macro: types[macro[0]], text)


@cache
def omitted(*, library: bool) -> frozenset[str]:
    """The macros that we lack, of those that `gcc -dM -E` lists: by itself, or also with our headers' namesakes."""
    names: list[str] = []
    for part in ("compiler", "library") if library else ("compiler",):
        with open(os.path.join(_FOLDER, f"omitted_{part}_macros.txt"), encoding="ascii") as file:
            names += file.read().split()
    return frozenset(names)


def _types(lp64: bool) -> dict[str, str]:
    word, widest = ("long", "long") if lp64 else ("int", "long long")
    return {
        "__SIZE_TYPE__": f"unsigned {word}",
        "__PTRDIFF_TYPE__": word,
        "__INTPTR_TYPE__": word,
        "__UINTPTR_TYPE__": f"unsigned {word}",
        "__WCHAR_TYPE__": "int" if lp64 else "long",
        "__INT64_TYPE__": widest,
        "__UINT64_TYPE__": f"unsigned {widest}",
        "__INTMAX_TYPE__": widest,
        "__UINTMAX_TYPE__": f"unsigned {widest}",
    }


def predefined(lp64: bool) -> dict[str, str]:
    """The text after each macro's name."""
    word = 8 if lp64 else 4
    word_max = "0x7fffffffffffffffL" if lp64 else "0x7fffffff"
    widest = "L" if lp64 else "LL"
    flags = ["__STDC__", "__STDC_HOSTED__", "__ELF__", "__linux__", "__linux", "__gnu_linux__", "__unix__", "__unix"]
    flags += (
        ["__x86_64__", "__x86_64", "__amd64__", "__LP64__", "_LP64"] if lp64 else ["__i386__", "__ILP32__", "_ILP32"]
    )
    sizes = {"SHORT": 2, "INT": 4, "LONG": word, "LONG_LONG": 8, "POINTER": word, "SIZE_T": word, "PTRDIFF_T": word}
    sizes |= {"INT128": 16} if lp64 else {}
    values = {
        **dict.fromkeys(flags, 1),
        **{f"__SIZEOF_{name}__": size for name, size in sizes.items()},
        **_types(lp64),
        "__STDC_VERSION__": "201710L",
        "__GNUC__": 12,
        "__GNUC_MINOR__": 2,
        "__ORDER_LITTLE_ENDIAN__": 1234,
        "__ORDER_BIG_ENDIAN__": 4321,
        "__BYTE_ORDER__": 1234,
        "__CHAR_BIT__": 8,
        "__SCHAR_MAX__": "0x7f",
        "__SHRT_MAX__": "0x7fff",
        "__INT_MAX__": "0x7fffffff",
        "__LONG_MAX__": word_max if lp64 else "0x7fffffffL",
        "__LONG_LONG_MAX__": "0x7fffffffffffffffLL",
        "__INT64_MAX__": f"0x7fffffffffffffff{widest}",
        "__UINT64_MAX__": f"0xffffffffffffffffU{widest}",
        "__PTRDIFF_MAX__": word_max,
        "__SIZE_MAX__": "0xffffffffffffffffUL" if lp64 else "0xffffffffU",
        # A verdict must not depend on the file's name or the clock.
        "__FILE__": '"program.c"',
        "__DATE__": '"Jan  1 1970"',
        "__TIME__": '"00:00:00"',
    }
    constants = {"__INT64_C": f"(c) c ## {widest}", "__UINT64_C": f"(c) c ## U{widest}"}
    computed = {"__LINE__": "", "__COUNTER__": ""}  # by the expander
    return {name: f" {value}" for name, value in values.items()} | constants | computed
