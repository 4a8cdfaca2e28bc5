"""Verdicts on the properties other than reachability, against native runs under the sanitizers."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, islice
from pathlib import Path
from random import Random
from typing import NamedTuple

from devtools.fuzz import verdicts
from devtools.fuzz.campaign import EXTREMES
from devtools.fuzz.findings import Case, Finding, Problem
from devtools.fuzz.hazards import hazard
from devtools.fuzz.native import BATCH, Gcc, Job, NativeRun, Source
from diffy_svcomp.ir.program import Violation
from diffy_svcomp.ir.runs import Ending
from diffy_svcomp.result import Result, Verdict
from diffy_svcomp.svcomp.properties import Goal

_MILLISECONDS = 20  # a run that ends takes less than one
_SIZES, _SMALL, _INPUTS = range(1, 9), range(-3, 10), 60
_LEAKS = (Violation.MEMTRACK, Violation.MEMCLEANUP)


class Probed(NamedTuple):
    case: Case
    inputs: Sequence[Sequence[int]]  # of each native run


def planted(goal: Goal, seeds: range) -> Iterator[Probed]:
    """The programs of odd seeds have a planted fault."""
    for seed in seeds:
        text, sizes = hazard(Random(f"{goal} {seed}"), goal, faulty=seed % 2 == 1)
        yield Probed(Case(f"{goal}-{seed}", text, seed // BATCH % 2 == 1), [(size, size // 2) for size in sizes])


def probed(goal: Goal, case: Case) -> Probed:
    """The first input is taken for a size. Extreme values would reach a fault of memory through an overflow."""
    rng = Random(case.text)
    pools = (_SMALL, (*_SMALL, *EXTREMES) if goal is Goal.NO_OVERFLOW else _SMALL)
    return Probed(case, [(size, *rng.choices(pools[size % 2], k=_INPUTS)) for size in _SIZES])


def against_gcc(
    goal: Goal, programs: Iterable[Probed], folder: Path, seconds: float, counts: Counter[str]
) -> Iterator[Finding]:
    compilers: dict[bool, Gcc] = {}
    for lp64, group in groupby(programs, lambda program: program.case.lp64):
        if lp64 not in compilers:
            compilers[lp64] = Gcc(folder, lp64=lp64, goal=goal)
        while batch := list(islice(group, BATCH)):
            trials = [_trial(goal, program, folder, seconds) for program in batch]
            natives = iter(compilers[lp64].run([job for _, _, jobs in trials for job in jobs]))
            for case, result, jobs in trials:
                counts["programs"] += 1
                runs = list(islice(natives, len(jobs)))
                if runs[0] is None:
                    counts["programs that gcc rejects"] += 1
                    continue
                yield from verdicts.tally(case, result, counts)
                if None in runs:
                    yield Finding(Problem.CRASH, case, "gcc rejects the harness")
                else:
                    yield from _judge(goal, case, result, list(zip(jobs, filter(None, runs), strict=True)), counts)


def _trial(goal: Goal, program: Probed, folder: Path, seconds: float) -> tuple[Case, Result, list[Job]]:
    case = program.case
    result = verdicts.verdict(case, folder, seconds, goal)
    jobs = [Job(Source(case.text), inputs, _MILLISECONDS) for inputs in program.inputs]
    if result.verdict is Verdict.FALSE:
        jobs.append(Job(Source(case.text, verdicts.harness(result)), (), 5 * _MILLISECONDS))
    return case, result, jobs


def _violation(goal: Goal, run: NativeRun) -> Violation | None:
    if goal is Goal.TERMINATION:
        return Violation.TERMINATION if run.ending is Ending.EXHAUSTED else None
    if goal is Goal.MEMORY_CLEANUP:
        return Violation.MEMCLEANUP if run.fault in _LEAKS else None
    return None if run.fault is Violation.MEMCLEANUP else run.fault


def _judge(
    goal: Goal, case: Case, result: Result, runs: list[tuple[Job, NativeRun]], counts: Counter[str]
) -> Iterator[Finding]:
    seen = [(job.inputs, kind) for job, run in runs if not job.source.harness and (kind := _violation(goal, run))]
    counts[f"{'with' if seen else 'without'} a violation that gcc shows: {result.verdict}"] += 1
    if seen and result.verdict is Verdict.TRUE:
        # The run may first have had undefined behaviour of another kind, for which gcc is not looking.
        problem = Problem.UNCONFIRMED if result.undefined_behaviour else Problem.WRONG_TRUE
        yield Finding(problem, case, f"true, and {seen[0][1]} on the inputs {list(seen[0][0])}")
    if result.counterexample is None:
        return
    claimed, replay = result.counterexample.violation, runs[-1][1]
    if claimed == _violation(goal, replay):
        counts["false verdicts reproduced"] += 1
    elif claimed == Violation.MEMTRACK and replay.ending is Ending.UNDEFINED:
        counts["false verdicts of a leak, in runs that another fault ends before the leak sanitizer looks"] += 1
    elif claimed == Violation.MEMTRACK and replay.fault is Violation.MEMCLEANUP:
        yield Finding(Problem.UNCONFIRMED, case, "a block is not freed, but a stale pointer to it may remain")
    elif result.counterexample.uninitialised or replay.ending is Ending.EXHAUSTED:
        counts["false verdicts that need uninitialised memory, or more stack or time"] += 1
    elif claimed == Violation.OVERFLOW:
        yield Finding(Problem.UNCONFIRMED, case, f"an overflow at line {result.counterexample.stack[0].line}")
    else:
        yield Finding(Problem.WRONG_FALSE, case, f"we say {claimed}, and gcc {replay.fault or replay.ending.value}")
