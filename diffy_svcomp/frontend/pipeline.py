"""The front end's stages in order: text, syntax trees, the typed program, layouts, the IR."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from pathlib import Path

from diffy_svcomp.errors import InputError
from diffy_svcomp.frontend.lowering import program as lowering
from diffy_svcomp.frontend.pointsto.analysis import analyse
from diffy_svcomp.frontend.semantics import tree
from diffy_svcomp.frontend.semantics.program import elaborate
from diffy_svcomp.frontend.startup import START, startup_function
from diffy_svcomp.frontend.syntax.parse import Unit, parse
from diffy_svcomp.ir.program import Program, Unsupported, Violation
from diffy_svcomp.ir.records import Frozen
from diffy_svcomp.recursion import deep_recursion


class Source(Frozen):
    units: tuple[Unit, ...]
    program: tree.Program


class Settings(Frozen):
    """`violations` are the checks that count as errors; undefined behaviour of any other kind ends a run.

    With `wrapping`, signed overflow wraps around, and every site has the number that it has without.
    """

    entry: str = "main"
    violations: frozenset[Violation] = frozenset((Violation.CALL,))
    error_functions: Collection[str] = ("reach_error",)
    wrapping: bool = False
    malloc_may_fail: bool = False


def read(
    paths: Sequence[Path],
    *,
    lp64: bool,
    entry: str = "main",
    include_dirs: Sequence[Path] = (),
    defines: Sequence[str] = (),
) -> Source:
    """`defines` are NAME or NAME=VALUE, as for gcc's -D."""
    units = [parse(path, lp64=lp64, include_dirs=include_dirs, defines=defines, roots=(entry,)) for path in paths]
    return link(units, lp64=lp64, entry=entry)


def link(units: Sequence[Unit], *, lp64: bool, entry: str = "main") -> Source:
    program = elaborate(units, lp64=lp64, roots=(entry,))
    if entry == "main" and (start := startup_function(program.functions[entry], lp64=lp64)):
        program = program._replace(functions={**program.functions, START: start})
    return Source(tuple(units), program)


def lower(program: tree.Program, settings: Settings) -> Program:
    return lower_with_findings(program, settings).program


def lower_with_findings(program: tree.Program, settings: Settings) -> lowering.Lowered:
    if program.unsupported:
        return lowering.Lowered(Program((Unsupported(*program.unsupported[0]),), {}), frozenset(), frozenset())
    named = settings.error_functions if Violation.CALL in settings.violations else ()
    errors = {*named, *(key for key, function in program.functions.items() if function.name in named)} - {
        settings.entry
    }
    choices = lowering.Choices(settings.violations, errors, settings.wrapping, settings.malloc_may_fail)
    with deep_recursion():
        try:
            entry = START if START in program.functions else settings.entry
            layouts = analyse(program, entry, errors, malloc_may_fail=settings.malloc_may_fail)
            return lowering.lower(program, layouts, choices)
        except RecursionError:
            line, column, _, file = program.functions[settings.entry].position
            raise InputError(
                "statements, expressions and calls are past the nesting limit", file, line, column
            ) from None
