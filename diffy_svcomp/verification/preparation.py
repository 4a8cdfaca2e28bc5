"""From the user's files to a program of the IR."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from diffy_svcomp.errors import InputError
from diffy_svcomp.ir.program import Program
from diffy_svcomp.svcomp.properties import Goal
from diffy_svcomp.svcomp.tasks import DataModel, Task, is_task_definition, read_task
from diffy_svcomp.verification.options import Options
from diffy_svcomp.witness.subject import Subject

if TYPE_CHECKING:
    from diffy_svcomp.frontend.syntax.parse import Unit


def chosen_task(paths: Sequence[Path], options: Options) -> Task:
    """One task definition, or the files of a program."""
    if len(paths) > 1 and (definition := next(filter(is_task_definition, paths), None)):
        raise InputError("a task definition stands alone; list further files in its input_files", str(definition))
    task = read_task(paths[0], options.property_file)
    task = task._replace(programs=(*task.programs, *paths[1:]))
    return task if options.data_model is None else task._replace(data_model=DataModel.named(options.data_model))


def beyond_us(task: Task) -> str | None:
    if task.property.goal not in (Goal.UNREACH_CALL, Goal.NO_OVERFLOW):
        return f"unsupported property: {task.property.name}"
    if task.language != "C":
        return f"unsupported language: {task.language}"
    return f"unsupported: a program of {len(task.programs)} files" if len(task.programs) > 1 else None


def prepare(task: Task, options: Options) -> Subject:
    from diffy_svcomp.frontend.syntax.parse import parse
    from diffy_svcomp.simplify import tighten

    lp64 = task.data_model is DataModel.LP64
    unit = parse(task.programs[0], lp64=lp64, include_dirs=options.include_dirs, defines=options.defines)
    lowered = _lower(unit, task, options, wrapping=False)
    return Subject(task, unit, lowered, tighten(lowered))


def with_wrapping_overflow(subject: Subject, options: Options) -> Program:
    from diffy_svcomp.simplify import tighten

    return tighten(_lower(subject.unit, subject.task, options, wrapping=True))


def _lower(unit: Unit, task: Task, options: Options, *, wrapping: bool) -> Program:
    from diffy_svcomp.frontend.lower import lower

    return lower(
        unit,
        lp64=task.data_model is DataModel.LP64,
        entry=task.property.entry,
        error_functions=task.property.error_functions,
        overflow_is_error=task.property.goal is Goal.NO_OVERFLOW,
        wrapping=wrapping,
        malloc_may_fail=options.malloc_may_fail,
    )
