#!/usr/bin/env python3
"""Starts diffy-svcomp from the unpacked archive, wherever that is."""

import os
import sys
from importlib import machinery

LIBRARY = os.path.join(os.path.dirname(os.path.dirname(os.path.realpath(__file__))), "lib")


def prefer_bytecode() -> None:
    """The archive may hold no caches and may be read-only, so each module's bytecode lies beside its source."""
    folder_finder = machinery.FileFinder.path_hook(
        (machinery.ExtensionFileLoader, machinery.EXTENSION_SUFFIXES),
        (machinery.SourcelessFileLoader, machinery.BYTECODE_SUFFIXES),
        (machinery.SourceFileLoader, machinery.SOURCE_SUFFIXES),
    )

    def finder(path: str) -> object:
        if not path.startswith(LIBRARY):
            raise ImportError(path)
        return folder_finder(path)

    sys.path_hooks.insert(0, finder)


def main() -> None:
    if sys.version_info < (3, 11):  # noqa: UP036 - it runs on whatever python3 is
        sys.exit("diffy-svcomp needs Python 3.11 or later")
    if os.path.exists(os.path.join(LIBRARY, f"built-by-{sys.implementation.cache_tag}")):
        prefer_bytecode()
    sys.path.insert(0, LIBRARY)
    os.environ.setdefault("DIFFY_SVCOMP_Z3", os.path.join(LIBRARY, "bin", "z3"))

    from diffy_svcomp.cli import run

    run()


main()
