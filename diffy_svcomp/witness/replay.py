"""The shell command that compiles a program with its harness and shows the fault."""

from __future__ import annotations

import shlex
from collections.abc import Sequence
from pathlib import Path

from diffy_svcomp.frontend.semantics import tree
from diffy_svcomp.frontend.semantics.ctype import Floating
from diffy_svcomp.svcomp.properties import Goal
from diffy_svcomp.svcomp.tasks import DataModel
from diffy_svcomp.witness.subject import Subject, as_argument

_SANITIZERS: dict[Goal | None, Sequence[str]] = {
    Goal.NO_OVERFLOW: ("-fsanitize=signed-integer-overflow,shift-base", "-fno-sanitize-recover"),
    Goal.MEMORY_SAFETY: ("-g", "-fsanitize=address,bounds,null", "-fno-sanitize-recover"),
    Goal.MEMORY_CLEANUP: ("-g", "-fsanitize=address"),
    Goal.TERMINATION: ("-g", "-fsanitize=address"),  # it names an overflow of the stack
}


def replay_command(subject: Subject, harness: Path, flags: Sequence[str]) -> str:
    task, executable = subject.task, as_argument(harness.with_name("replay"))
    sanitizers = _SANITIZERS.get(task.property.goal, ())
    words = ["gcc", "-w", "-m64" if task.data_model is DataModel.LP64 else "-m32", *sanitizers]
    uses_floats = _uses_floats(subject.source.program)
    if uses_floats and task.data_model is DataModel.ILP32:
        words += ["-msse2", "-mfpmath=sse"]  # the x87 unit would keep more digits
    words += [*flags, *map(as_argument, (*task.programs, harness)), *["-lm"] * uses_floats, "-o", executable]
    run = shlex.quote(executable if "/" in executable else f"./{executable}")
    if not any("address" in flag for flag in sanitizers):  # its shadow memory needs the usual layout
        run = f'(ulimit -s "$(ulimit -Hs)"; {run})'
    return f"{shlex.join(words)} && {run}"


def _uses_floats(program: tree.Program) -> bool:
    nodes = (node for function in program.functions.values() for node in tree.nodes(function.body))
    return any(isinstance(node, tree.Expression) and isinstance(node.type, Floating) for node in nodes)
