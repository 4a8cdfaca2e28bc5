"""Warnings about undefined behaviour that the property does not forbid, but that a run has met."""

from __future__ import annotations

import shlex
from collections.abc import Sequence
from itertools import islice

from diffy_svcomp import wording
from diffy_svcomp.engines.bounded.sampling import samples
from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.ir.program import Violation
from diffy_svcomp.ir.runs import Feeds
from diffy_svcomp.result import Counterexample, Result
from diffy_svcomp.svcomp.properties import FORMULAS
from diffy_svcomp.svcomp.tasks import Task
from diffy_svcomp.verification.options import Options
from diffy_svcomp.witness.counterexample import describe_undefined
from diffy_svcomp.witness.subject import Subject, as_argument

_INPUTS_SHOWN = 6
_STEPS, _SAMPLES, _SAMPLE_STEPS = 2_000_000, 22, 500


def with_undefined(
    result: Result, subject: Subject, runs: Sequence[Feeds] | None, options: Options, deadline: Deadline
) -> Result:
    """If the search has not kept its `runs` that met any, a few short ones are made."""
    tried, steps = (islice(samples(subject.lowered), _SAMPLES), _SAMPLE_STEPS) if runs is None else (runs, _STEPS)
    found = tuple(describe_undefined(subject, tried, steps, deadline))
    warnings = (f"{_finding(run)}. To check for it: {_command(run, subject.task, options)}" for run in found)
    return result._replace(undefined_behaviour=found, warnings=(*result.warnings, *warnings))


def _finding(run: Counterexample) -> str:
    memory = f" ({wording.memory(run.access)})" if run.access else ""
    givens = [f"{read.name} = {wording.values(read)}" for read in run.inputs]
    givens += [f"{cell.name} assumed to be {cell.value}" for cell in run.uninitialised]
    inputs = "; ".join(givens[:_INPUTS_SHOWN] + ["..."] * (len(givens) > _INPUTS_SHOWN)) or "no input"
    return f"undefined behaviour at {wording.place(run.stack[0])}: {run.detail}{memory}, with {inputs}"


def _command(run: Counterexample, task: Task, options: Options) -> str:
    """What the competition has no property for is left to `check`."""
    files = list(map(as_argument, task.programs))
    known = FORMULAS.get(Violation(run.violation))
    words = [*files, "--property", known[0]] if known else ["check", *files]
    words += ["--data-model", task.data_model, *options.preprocessor_flags()]
    return shlex.join(["diffy-svcomp", *words, *["--malloc-may-fail"] * (options.malloc_may_fail and bool(known))])
