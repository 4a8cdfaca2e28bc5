"""From a syntax tree to a program of the IR."""

from __future__ import annotations

from collections.abc import Collection, Mapping

from diffy_svcomp.errors import InputError
from diffy_svcomp.frontend.legacy.arithmetic import Overflow
from diffy_svcomp.frontend.legacy.calls import Calls
from diffy_svcomp.frontend.legacy.context import (
    MAX_NODES,
    Context,
    Findings,
    Settings,
    Source,
    past_inlining_limit,
    past_nesting_limit,
)
from diffy_svcomp.frontend.legacy.declarations import Declarations
from diffy_svcomp.frontend.legacy.declarators import Declarators
from diffy_svcomp.frontend.legacy.expressions import Expressions
from diffy_svcomp.frontend.legacy.externals import ExternalFunction, find_externals
from diffy_svcomp.frontend.legacy.failures import Invalid, NotModelled, TooRecursive
from diffy_svcomp.frontend.legacy.jumps import resolve_jumps
from diffy_svcomp.frontend.legacy.shapes import without_final_stop
from diffy_svcomp.frontend.legacy.statements import Statements
from diffy_svcomp.frontend.legacy.uninitialised import without_unread_garbage
from diffy_svcomp.frontend.syntax.parse import Unit
from diffy_svcomp.ir.program import Body, Loop, Position, Program, Unsupported, modified, terms_of, walk
from diffy_svcomp.recursion import deep_recursion

__all__ = ["ExternalFunction", "external_functions", "lower"]

RECURSION_DEPTHS = (40, 12, 6, 3, 1, 0)  # the first that makes little enough code is used
MAX_PASSES = 64


def lower(
    unit: Unit,
    *,
    lp64: bool,
    entry: str = "main",
    error_functions: Collection[str],
    overflow_is_error: bool = False,
    wrapping: bool = False,
    malloc_may_fail: bool = False,
) -> Program:
    """A call of an error function is an `Error`; with `overflow_is_error`, a signed overflow is instead.

    With `wrapping`, signed overflow wraps around, and every site has the number that it has without.
    """
    source = Source(unit, lp64=lp64)
    if entry not in source.index.definitions:
        raise InputError(f"the entry function {entry} is not defined", unit.file)
    if unit.unsupported:
        return Program((Unsupported(*unit.unsupported[0]),), {})
    overflow = Overflow.ERROR if overflow_is_error else Overflow.UNDEFINED
    settings = Settings(() if overflow_is_error else error_functions, overflow, malloc_may_fail, 0)
    with deep_recursion():
        for depth in RECURSION_DEPTHS:
            findings, settings = Findings(), settings._replace(recursion_depth=depth)
            try:
                program = _settle(source, findings, settings, entry)
                if wrapping:  # the same findings give the same sites
                    program = _settle(source, findings, settings._replace(overflow=Overflow.WRAPS), entry)
            except TooRecursive:
                continue
            return program
    raise AssertionError("a depth of 0 inlines no recursive call")


def external_functions(unit: Unit, *, lp64: bool) -> Mapping[str, ExternalFunction]:
    """The functions that are declared or called, but not defined."""
    with deep_recursion():
        return find_externals(_context(Source(unit, lp64=lp64), Findings(), Settings((), Overflow.WRAPS, False, 0)))


def _context(source: Source, findings: Findings, settings: Settings) -> Context:
    cx = Context(source, findings, settings)
    cx.declarators, cx.declarations = Declarators(cx), Declarations(cx)
    cx.expressions, cx.statements, cx.calls = Expressions(cx), Statements(cx), Calls(cx)
    return cx


def _settle(source: Source, findings: Findings, settings: Settings, entry: str) -> Program:
    """Lower the program until a pass learns nothing that it should have known from the start."""
    start = source.unit.position(source.index.definitions[entry].decl, entry)
    for _ in range(MAX_PASSES):
        cx = _context(source, findings, settings)
        try:
            _run(cx, entry)
            if not cx.memory.stale:
                return _finish(cx)
        except NotModelled as failure:
            return Program((Unsupported(str(failure), cx.out.position),), {})
        except (Invalid, RecursionError) as failure:
            cause = past_nesting_limit() if isinstance(failure, RecursionError) else failure
            place: Position = start if cx.node is None else cx.position(cx.node)
            raise InputError(str(cause), place.file or source.unit.file, place.line, place.column) from None
    return Program((Unsupported(f"pointers that take more than {MAX_PASSES} passes to follow", start),), {})


def _run(cx: Context, entry: str) -> None:
    if cx.index.redefinition is not None:
        cx.node = cx.index.redefinition
        raise Invalid(f"{cx.node.name} is defined twice")
    if cx.surveys.inlined_size(entry) > MAX_NODES:
        raise past_inlining_limit()
    cx.calls.run(entry)


def _finish(cx: Context) -> Program:
    cx.out.anchor = "jumps"
    body = resolve_jumps(cx.out.prologue + cx.out.body, cx.out)
    body = without_unread_garbage(without_final_stop(body))
    used = _variables_in(body)
    return Program(body, {name: variable for name, variable in cx.out.registry.variables.items() if name in used})


def _variables_in(body: Body) -> set[str]:
    used = set(modified(body))
    for statement in walk(body):
        for term in terms_of(statement):
            used |= term.symbols
        if isinstance(statement, Loop):
            used.update(name for name, _ in statement.visible or ())
    return used
