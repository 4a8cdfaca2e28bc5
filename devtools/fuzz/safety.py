"""Verdicts on memory safety, clean-up and termination, against native runs under the address and leak sanitizers."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from random import Random

from devtools.fuzz import verdicts
from devtools.fuzz.findings import Case, Finding, Problem
from devtools.fuzz.hazards import hazard
from devtools.fuzz.native import BATCH, Gcc, Job, NativeRun, Source
from diffy_svcomp.ir.program import Violation
from diffy_svcomp.ir.runs import Ending
from diffy_svcomp.result import Result, Verdict

_MILLISECONDS = 20  # a run that ends takes less than one
_LEAKS = (Violation.MEMTRACK, Violation.MEMCLEANUP)


def against_gcc(goal: str, seeds: range, folder: Path, seconds: float, counts: Counter[str]) -> Iterator[Finding]:
    """The programs of odd seeds have a planted fault."""
    compilers: dict[bool, Gcc] = {}
    for start in range(0, len(seeds), BATCH):
        lp64 = seeds[start] // BATCH % 2 == 1
        trials = []
        for seed in seeds[start : start + BATCH]:
            text, sizes = hazard(Random(f"{goal} {seed}"), goal, faulty=seed % 2 == 1)
            case = Case(f"{goal}-{seed}", text, lp64)
            result = verdicts.verdict(case, folder, seconds, goal)
            jobs = [Job(Source(text), (size, size // 2), _MILLISECONDS) for size in sizes]
            if result.verdict is Verdict.FALSE:
                jobs.append(Job(Source(text, verdicts.harness(result)), (), 5 * _MILLISECONDS))
            trials.append((case, result, jobs))
        if lp64 not in compilers:
            compilers[lp64] = Gcc(folder, lp64=lp64, for_memory=goal != "termination")
        natives = iter(compilers[lp64].run([job for _, _, jobs in trials for job in jobs]))
        for case, result, jobs in trials:
            counts["programs"] += 1
            yield from verdicts.tally(case, result, counts)
            runs = list(islice(natives, len(jobs)))
            if None in runs:
                yield Finding(Problem.CRASH, case, "gcc rejects the program or its harness")
            else:
                yield from _judge(goal, case, result, list(zip(jobs, filter(None, runs), strict=True)), counts)


def _violation(goal: str, run: NativeRun) -> Violation | None:
    if goal == "termination":
        return Violation.TERMINATION if run.ending is Ending.EXHAUSTED else None
    if goal == "valid-memcleanup":
        return Violation.MEMCLEANUP if run.fault in _LEAKS else None
    return None if run.fault is Violation.MEMCLEANUP else run.fault


def _judge(
    goal: str, case: Case, result: Result, runs: list[tuple[Job, NativeRun]], counts: Counter[str]
) -> Iterator[Finding]:
    seen = [(job.inputs, kind) for job, run in runs if not job.source.harness and (kind := _violation(goal, run))]
    counts[f"{'with' if seen else 'without'} a violation that gcc shows: {result.verdict}"] += 1
    if seen and result.verdict is Verdict.TRUE:
        yield Finding(Problem.WRONG_TRUE, case, f"{seen[0][1]} on the inputs {list(seen[0][0])}")
    if result.counterexample is None:
        return
    claimed, replay = result.counterexample.violation, runs[-1][1]
    if claimed == _violation(goal, replay):
        counts["false verdicts reproduced"] += 1
    elif claimed == Violation.MEMTRACK and replay.ending is Ending.UNDEFINED:
        counts["false verdicts of a leak, in runs that another fault ends before the leak sanitizer looks"] += 1
    elif result.counterexample.uninitialised:
        counts["false verdicts that need uninitialised memory"] += 1
    else:
        yield Finding(Problem.WRONG_FALSE, case, f"we say {claimed}, and gcc {replay.fault or replay.ending.value}")
