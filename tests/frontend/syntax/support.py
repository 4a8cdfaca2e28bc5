"""Looking into syntax trees, and asking gcc."""

from __future__ import annotations

from pathlib import Path

from pycparser import c_generator

from diffy_svcomp.frontend.syntax import headers
from diffy_svcomp.frontend.syntax.preprocess import preprocess
from diffy_svcomp.frontend.syntax.tokens import Marker
from tests.support import execute, require_gcc

INCLUDE = Path(headers.__file__).with_name("include")
HEADERS = sorted(str(path.relative_to(INCLUDE)) for path in INCLUDE.rglob("*.h") if path.parent.name != "parts")
LIBRARY = "".join(f"extern int library{n}(int);\n" for n in range(20))  # enough for unused ones to be dropped


def nodes(node):
    yield node
    for child in node:
        yield from nodes(child)


def named(unit, name):
    return next(node for node in nodes(unit.ast) if getattr(node, "name", None) == name)


def of_kind(unit, kind):
    return [node for node in nodes(unit.ast) if isinstance(node, kind)]


def shown(unit):
    return " ".join(c_generator.CGenerator().visit(unit.ast).split())


def preprocessed(text, *, lp64=False):
    return [token.text for token in preprocess(text, "program.c", lp64=lp64).tokens if not isinstance(token, Marker)]


def by_gcc(text, *flags):
    require_gcc()
    finished = execute("gcc", "-E", "-P", "-xc", *flags, "-", input=text)
    assert finished.returncode == 0, finished.stderr
    return finished.stdout


def compiles(text, *flags):
    require_gcc()
    finished = execute("gcc", "-fsyntax-only", "-w", "-xc", *flags, "-", input=text)
    assert finished.returncode == 0, finished.stderr
