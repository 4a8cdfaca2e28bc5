"""What a witness is about."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from diffy_svcomp.ir.program import Input, Position, Program, statements
from diffy_svcomp.reading import decode
from diffy_svcomp.result import Location
from diffy_svcomp.svcomp.tasks import Task

if TYPE_CHECKING:
    from diffy_svcomp.frontend.pipeline import Source
    from diffy_svcomp.witness.landmarks import Landmarks

_MAX_LINE_SHOWN = 160


class Subject:
    def __init__(self, task: Task, source: Source, lowered: Program) -> None:
        self.task, self.source, self.lowered = task, source, lowered

    @cached_property
    def program(self) -> Program:
        """What the engines work on. `lowered` follows the source, and takes the same feeds."""
        from diffy_svcomp.simplify import tighten

        return tighten(self.lowered)

    @cached_property
    def inputs(self) -> dict[int, Input]:
        """By site."""
        return {statement.site: statement for statement in statements(self.lowered) if isinstance(statement, Input)}

    @cached_property
    def landmarks(self) -> Landmarks:
        from diffy_svcomp.witness.landmarks import landmarks

        return landmarks(self.source.program)

    @cached_property
    def _lines(self) -> dict[str, Sequence[str]]:
        return {unit.file: decode(unit.source, unit.file).split("\n") for unit in self.source.units}

    def file(self, position: Position) -> str:
        return position.file or self.source.units[0].file

    def is_in_task(self, position: Position) -> bool:
        """A witness cannot name a place in a header or in the library."""
        return any(unit.file == self.file(position) for unit in self.source.units)

    def shows(self, position: Position, *tokens: str) -> bool:
        """One of them stands there in a file of the task, and not just a macro that expands to it."""
        return self._line(position).startswith(tokens, position.column - 1)

    def locate(self, position: Position) -> Location:
        text = self._line(position).strip()[:_MAX_LINE_SHOWN]
        return Location(self.file(position), position.line, position.column, position.function, text)

    def _line(self, position: Position) -> str:
        lines = self._lines.get(self.file(position), ())
        return lines[position.line - 1] if 0 < position.line <= len(lines) else ""


def as_argument(path: Path) -> str:
    """A path that no command can take for an option or a file of options."""
    return f"./{path}" if str(path).startswith(("-", "@")) else str(path)
