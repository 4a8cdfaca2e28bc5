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
    with open(os.path.join(LIBRARY, "python-version")) as file:
        wanted = file.read()
    running = ".".join(map(str, sys.version_info[:2]))
    if running != wanted:
        sys.exit(f"this archive of diffy-svcomp was built for Python {wanted}, but python3 is {running}")
    prefer_bytecode()
    sys.path.insert(0, LIBRARY)
    os.environ.setdefault("DIFFY_SVCOMP_Z3", os.path.join(LIBRARY, "bin", "z3"))

    from diffy_svcomp.cli import run

    run()


main()
