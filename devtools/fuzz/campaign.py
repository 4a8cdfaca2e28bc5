"""Checking programs against native runs, and verdicts against each other."""

from __future__ import annotations

import re
import zlib
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path
from random import Random
from typing import NamedTuple

from devtools.fuzz import verdicts
from devtools.fuzz.findings import Case, Finding, Problem
from devtools.fuzz.native import BATCH, Gcc, Job, NativeRun, Source
from devtools.fuzz.rewording import REWORDINGS
from diffy_svcomp.errors import InputError
from diffy_svcomp.frontend.pipeline import Settings, link, lower
from diffy_svcomp.frontend.syntax.parse import parse_text
from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.ir.interpreter import Interpreter
from diffy_svcomp.ir.program import Body, Input, Loop, Program, Require, Unsupported, walk
from diffy_svcomp.ir.runs import Ending, Feed, Feeds, Run
from diffy_svcomp.recursion import deep_recursion
from diffy_svcomp.result import Result, Verdict
from diffy_svcomp.simplify import tighten
from diffy_svcomp.svcomp.properties import DEFAULT_PROPERTY

_RUNS = 10  # of each program
_ATTEMPTS = 30  # to find that many runs that differ
_STEPS = 150_000  # for all runs of a program
_REPLAY_MILLISECONDS = 3000
_PATIENCE = 10  # times the time limit, before a reworded program counts as unsolved
EXTREMES = (127, 128, 255, -128, 32767, 65535, 2**31 - 1, -(2**31), 2**32 - 1, 2**63 - 1)


class _Trial(NamedTuple):
    case: Case
    runs: list[Run]
    result: Result | None
    jobs: list[Job]  # one for each run, then the replay of a false verdict


class Campaign:
    """`folder` is for scratch files. Without `seconds` for each verification, only the interpreter is checked."""

    def __init__(self, folder: Path, seconds: float | None) -> None:
        self._folder, self._seconds = folder, seconds
        self._compilers: dict[bool, Gcc] = {}
        self.counts: Counter[str] = Counter()

    def verdict(self, case: Case, patience: int = 1) -> Result:
        assert self._seconds is not None
        return verdicts.verdict(case, self._folder, self._seconds * patience)

    def against_gcc(self, cases: Iterable[Case]) -> Iterator[Finding]:
        remaining = iter(cases)
        while batch := list(islice(remaining, BATCH)):
            trials = []
            for case in batch:
                self.counts["programs"] += 1
                try:
                    trials.append(self._prepare(case))
                except InputError as error:  # a fault only if gcc accepts the program
                    trials.append(_Trial(case, [], Result(Verdict.ERROR, str(error)), [Job(Source(case.text))]))
                except Exception as error:
                    yield Finding(Problem.CRASH, case, repr(error))
            for lp64 in sorted({trial.case.lp64 for trial in trials}):
                if lp64 not in self._compilers:
                    self._compilers[lp64] = Gcc(self._folder, lp64=lp64)
                chosen = [trial for trial in trials if trial.case.lp64 == lp64]
                natives = iter(self._compilers[lp64].run([job for trial in chosen for job in trial.jobs]))
                for trial in chosen:
                    own = list(islice(natives, len(trial.jobs)))
                    if None in own:
                        self.counts["programs that gcc rejects"] += 1
                    else:
                        findings = self._judge(trial, list(filter(None, own)))
                        yield from {finding.problem: finding for finding in findings}.values()

    def _prepare(self, case: Case) -> _Trial:
        with deep_recursion():
            unit = parse_text(case.text, lp64=case.lp64)
            settings = Settings(error_functions=DEFAULT_PROPERTY.error_functions)
            program = tighten(lower(link([unit], lp64=case.lp64).program, settings))
            runs = _sample(program, case.text)
        jobs = [Job(Source(case.text), run.values) for run in runs]
        result = self.verdict(case) if self._seconds else None
        if result and result.verdict is Verdict.FALSE:
            jobs.append(Job(Source(case.text, verdicts.harness(result)), (), _REPLAY_MILLISECONDS))
        return _Trial(case, runs, result, jobs)

    def _judge(self, trial: _Trial, natives: list[NativeRun]) -> Iterator[Finding]:
        case, runs, result, _ = trial
        for run, native in zip(runs, natives, strict=False):
            place = f" at line {run.last.position.line}" if run.last else ""
            kind = f" ({run.last.kind.value})" if isinstance(run.last, Require) else ""
            detail = (
                f"on inputs {list(run.values[:40])} we end with {run.ending.value}{kind}{place} after"
                f" {len(run.values)} calls, and gcc with {native.ending.value} after {native.calls}"
            )
            if result and result.verdict is Verdict.TRUE and native.ending is Ending.ERROR:
                is_doubtful = run.ending is Ending.UNDEFINED
                yield Finding(Problem.UNCONFIRMED if is_doubtful else Problem.WRONG_TRUE, case, f"true, and {detail}")
            elif isinstance(run.last, Unsupported):
                self.counts[f"runs that are not modelled: {run.last.construct}"] += 1
            elif Ending.EXHAUSTED in (run.ending, native.ending):
                self.counts["runs that take too long to compare"] += 1
            elif run.ending is native.ending and (run.ending is Ending.UNDEFINED or len(run.values) == native.calls):
                self.counts[f"runs that agree: {run.ending.value}"] += 1
            elif run.uninitialised:
                yield Finding(Problem.UNINITIALISED, case, detail)
            else:
                is_doubtful = run.ending is Ending.UNDEFINED
                yield Finding(Problem.UNCONFIRMED if is_doubtful else Problem.DISAGREEMENT, case, detail)
        if result is not None:
            yield from verdicts.tally(case, result, self.counts)
        if result is not None and result.counterexample is not None:
            if natives[-1].ending is Ending.ERROR:
                self.counts["false verdicts reproduced"] += 1
            elif result.counterexample.uninitialised or natives[-1].ending is Ending.EXHAUSTED:
                self.counts["false verdicts that need uninitialised memory, or more stack or time"] += 1
            else:
                yield Finding(Problem.WRONG_FALSE, case, f"gcc ends with {natives[-1].ending.value}")

    def against_rewording(self, cases: Iterable[Case]) -> Iterator[Finding]:
        for case in cases:
            self.counts["programs"] += 1
            original = self.verdict(case)
            yield from verdicts.tally(case, original, self.counts)
            if original.verdict not in (Verdict.TRUE, Verdict.FALSE):
                continue
            for kind, reword in REWORDINGS.items():
                variant = case._replace(name=f"{case.name}-{kind}", text=reword(case.text, _rng(case.text)))
                result = self.verdict(variant, _PATIENCE)
                if result.verdict is original.verdict:
                    self.counts[f"same verdict after {kind}"] += 1
                else:
                    yield Finding(
                        Problem.UNSTABLE, variant, f"{original.verdict} became {result.verdict} {result.reason}"
                    )


def _rng(text: str) -> Random:
    """So that a saved program fails again on its own."""
    return Random(zlib.crc32(text.encode()))


def _sample(program: Program, text: str) -> list[Run]:
    """Runs with different inputs, at small sizes and around the literals that the program tests for."""
    rng, interpreter = _rng(text), Interpreter(program)
    literals = [int(digits) + offset for digits in re.findall(r"== (\d{1,3})\b", text) for offset in (0, 1, 2)]
    sizes = [*range(1, 7), *range(-1, 13)]
    late = [literal for literal in literals if literal > 4]
    runs: dict[tuple[int, ...], Run] = {}
    steps = _STEPS
    for attempt in range(_ATTEMPTS):
        feeds = _feeds(program, rng, late if late and attempt % 3 == 2 else sizes)
        run = interpreter.run(feeds, steps, Deadline.after(60))
        runs[tuple(run.values)] = run
        steps -= run.steps
        if len(runs) == _RUNS or not steps or not run.values:
            break
    return list(runs.values())


def _feeds(program: Program, rng: Random, sizes: list[int]) -> Feeds:
    """The first input, and usually any other outside a loop, is taken for a size."""
    repeated = {s.site for loop in walk(program.body) if isinstance(loop, Loop) for s in _inputs(loop.body)}
    wild = rng.random() < 0.3
    feeds: dict[int, Feed] = {}
    for read in _inputs(program.body):
        if read.site not in repeated and not (feeds and wild):
            feeds[read.site] = Feed((rng.choice(sizes),))
        else:
            least = rng.choice((0, 0, -9))
            pool = [*range(least, 10), *(EXTREMES if wild else ())]
            feeds[read.site] = Feed(tuple(rng.choices(pool, k=rng.choice((1, 7, 7)))), rng.choice((0, 0, 0, 1)))
    return feeds


def _inputs(body: Body) -> Iterator[Input]:
    return (statement for statement in walk(body) if isinstance(statement, Input) and statement.call)
