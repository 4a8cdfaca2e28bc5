"""From the user's files to a program of the IR."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from diffy_svcomp.errors import InputError
from diffy_svcomp.ir.program import Program, Violation
from diffy_svcomp.svcomp.tasks import DataModel, Task, is_task_definition, read_task
from diffy_svcomp.verification.options import Options
from diffy_svcomp.witness.subject import Subject

if TYPE_CHECKING:
    from diffy_svcomp.frontend.pipeline import Source


def chosen_task(paths: Sequence[Path], options: Options) -> Task:
    """One task definition, or the files of a program."""
    if len(paths) > 1 and (definition := next(filter(is_task_definition, paths), None)):
        raise InputError("a task definition stands alone; list further files in its input_files", str(definition))
    task = read_task(paths[0], options.property_file)
    task = task._replace(programs=(*task.programs, *paths[1:]))
    return task if options.data_model is None else task._replace(data_model=DataModel.named(options.data_model))


def beyond_us(task: Task) -> str | None:
    if task.property.goal is None:
        return f"unsupported property: {task.property.name}"
    return None if task.language == "C" else f"unsupported language: {task.language}"


def prepare(task: Task, options: Options) -> Subject:
    from diffy_svcomp.frontend.pipeline import read

    source = read(
        task.programs,
        lp64=task.data_model is DataModel.LP64,
        entry=task.property.entry,
        include_dirs=options.include_dirs,
        defines=options.defines,
    )
    return Subject(task, source, _lower(source, task, options, wrapping=False))


def with_wrapping_overflow(subject: Subject, options: Options) -> Program:
    from diffy_svcomp.simplify import tighten

    return tighten(_lower(subject.source, subject.task, options, wrapping=True))


def unchecked_annotations(subject: Subject) -> Iterator[str]:
    """A warning, so that nobody takes a true for a proof of their contracts."""
    for unit in subject.source.units:
        if unit.annotations:
            first = unit.annotations[0].position
            place = f"{first.file or unit.file}:{first.line}"
            yield f"this command does not check ACSL annotations, such as that at {place}; `diffy-svcomp check` does"


def _lower(source: Source, task: Task, options: Options, *, wrapping: bool) -> Program:

    from diffy_svcomp.frontend.pipeline import Settings, lower

    _, _, entry, error_functions, violations = task.property
    checked = violations - {Violation.TERMINATION}  # no statement violates that
    return lower(source.program, Settings(entry, checked, error_functions, wrapping, options.malloc_may_fail))
