"""`tighten` keeps every run, and leaves the engines plain code."""

from __future__ import annotations

from collections import Counter, defaultdict
from random import Random

import pytest

from diffy_svcomp.frontend.ranges import tighten
from diffy_svcomp.ir.program import Program, Require, Undefined, transform
from diffy_svcomp.ir.runs import Ending
from tests.random_ir import random_feeds, random_program
from tests.reference import Reference

MAX_STEPS = 50


def only_overflow_checks(program: Program) -> Program:
    def keep(statement):
        return () if isinstance(statement, Require) and statement.kind is not Undefined.OVERFLOW else (statement,)

    return program._replace(body=transform(program.body, keep))


def assert_same_run(before: Reference, after: Reference) -> None:
    assert (after.run.ending, after.sites, after.values) == (before.run.ending, before.sites, before.values)
    if before.run.ending is not Ending.FINISHED:
        assert after.run.last.position == before.run.last.position
    assert {(read.statement.site, read.index) for read in after.uninitialised} <= {
        (read.statement.site, read.index) for read in before.uninitialised
    }
    visits = defaultdict(list)
    for loop, scalars in before.heads:
        visits[loop.site].append(scalars)
    for loop, scalars in after.heads:
        original = visits[loop.site].pop(0)
        for name, _ in loop.visible:
            assert original[name] is None or scalars[name] in (None, original[name])


def assert_same_runs(program: Program, rng: Random) -> list[Ending]:
    """Also for the runs that go on past a bounds violation, as proofs do."""
    tight, endings = tighten(program), []
    for pair in ((program, tight), (only_overflow_checks(program), only_overflow_checks(tight))):
        for _ in range(4):
            feeds = random_feeds(rng, program)
            before, after = (Reference(version, feeds, MAX_STEPS) for version in pair)
            if before.run.ending is Ending.EXHAUSTED:
                assert after.values[: len(before.values)] == before.values
            else:
                assert_same_run(before, after)
            endings.append(before.run.ending)
    return endings


@pytest.mark.parametrize("seed", range(4))
def test_keeps_the_runs_of_random_programs(seed):
    rng = Random(seed)
    endings = Counter(ending for _ in range(50) for ending in assert_same_runs(random_program(rng), rng))
    assert all(endings[ending] for ending in (Ending.FINISHED, Ending.ERROR, Ending.UNDEFINED))
