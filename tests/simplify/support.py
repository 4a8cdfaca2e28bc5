"""Simplifying C text, and comparing a program's runs with those of its simplification."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace
from random import Random

from diffy_svcomp.frontend.pipeline import Settings, link, lower
from diffy_svcomp.frontend.syntax.parse import parse_text
from diffy_svcomp.ir.printer import show_body
from diffy_svcomp.ir.program import Program, Require, Undefined, Violation, all_code, map_bodies, transform
from diffy_svcomp.ir.runs import Ending
from diffy_svcomp.ir.terms import TRUE
from diffy_svcomp.simplify import tighten
from tests.random_ir import random_feeds
from tests.reference import Reference

MAX_STEPS = 50
MEMORY = frozenset((Violation.DEREF, Violation.FREE, Violation.MEMTRACK))


def only_overflow_checks(program: Program) -> Program:
    def keep(statement):
        return () if isinstance(statement, Require) and statement.kind is not Undefined.OVERFLOW else (statement,)

    return map_bodies(program, lambda body: transform(body, keep))


def assert_same_run(before: Reference, after: Reference) -> None:
    assert (after.run.ending, after.sites, after.values) == (before.run.ending, before.sites, before.values)
    if isinstance(before.run.last, Require):
        assert replace(after.run.last, condition=TRUE) == replace(before.run.last, condition=TRUE)
    elif before.run.ending is not Ending.FINISHED:
        assert after.run.last == before.run.last
    # A test that was moved to a loop's head is evaluated before the Requires and assertions that preceded it.
    if before.run.ending is Ending.FINISHED:
        assert {(read.statement.site, read.cell) for read in after.uninitialised} <= {
            (read.statement.site, read.cell) for read in before.uninitialised
        }
    visits = defaultdict(list)
    for loop, scalars in before.heads:
        visits[loop.site].append({shown: scalars[name] for name, shown in loop.visible or ()})
    watched = [(loop, scalars) for loop, scalars in after.heads if loop.visible]
    for loop, scalars in watched:
        original = visits[loop.site].pop(0)
        for name, shown in loop.visible:
            assert original[shown] is None or scalars[name] in (None, original[shown])
    assert not any(visits[loop.site] for loop, _ in watched)


def assert_same_runs(program: Program, rng: Random) -> list[Ending]:
    """Also for the runs that go on past a bounds violation, as proofs do."""
    tight, endings = tighten(program), []
    for pair in ((program, tight), (only_overflow_checks(program), only_overflow_checks(tight))):
        for _ in range(4):
            feeds = random_feeds(rng, program)
            before, after = Reference(pair[0], feeds, MAX_STEPS), Reference(pair[1], feeds, 2 * MAX_STEPS)
            if before.run.ending is Ending.EXHAUSTED:
                assert after.values[: len(before.values)] == before.values
                if after.run.ending is not Ending.EXHAUSTED:  # then the original must end too
                    assert_same_run(Reference(pair[0], feeds, 20 * MAX_STEPS), after)
            else:
                assert_same_run(before, after)
            endings.append(before.run.ending)
    return endings


PRELUDE = """
extern void abort(void), reach_error(void);
extern int __VERIFIER_nondet_int(void);
extern unsigned __VERIFIER_nondet_uint(void);
void assume(int condition) { if (!condition) abort(); }
void check(int condition) { if (!condition) reach_error(); }
"""


def lowered(main: str, outer: str = "", **settings) -> Program:
    unit = parse_text(f"{PRELUDE}{outer}\nint main(void) {{ {main} return 0; }}")
    return lower(link([unit], lp64=False).program, Settings(**settings))


def tightened(main: str, outer: str = "", **settings) -> Program:
    return tighten(lowered(main, outer, **settings))


def text_of(program: Program) -> str:
    def shown(name):
        return program.variables[name].shown if name in program.variables else name

    return " ".join(show_body(all_code(program), shown).split())
