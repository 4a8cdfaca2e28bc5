"""What a witness is about."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from diffy_svcomp.ir.program import Input, Position, Program, statements
from diffy_svcomp.ir.runs import Run
from diffy_svcomp.reading import decode
from diffy_svcomp.result import Location
from diffy_svcomp.svcomp.tasks import Task

if TYPE_CHECKING:
    from diffy_svcomp.frontend.syntax.parse import Unit

_MAX_LINE_SHOWN = 160


class Subject:
    """`lowered` follows the source. The engines work on `program`, which is that simplified."""

    def __init__(self, task: Task, unit: Unit, lowered: Program, program: Program) -> None:
        self.task, self.unit, self.lowered, self.program = task, unit, lowered, program
        self.path = task.programs[0]

    @cached_property
    def inputs(self) -> dict[int, Input]:
        """By site."""
        return {statement.site: statement for statement in statements(self.lowered) if isinstance(statement, Input)}

    @cached_property
    def _lines(self) -> Sequence[str]:
        return decode(self.unit.source, str(self.path)).split("\n")

    def locate(self, position: Position) -> Location:
        line, column, function, file = position
        text = "" if file or not 0 < line <= len(self._lines) else self._lines[line - 1].strip()[:_MAX_LINE_SHOWN]
        return Location(file or str(self.path), line, column, function, text)


def call_indices(run: Run, site: int) -> Iterator[int]:
    """Where a site's executions are in the run's record of inputs. Ask for no more than there are."""
    index = -1
    while True:
        index = run.sites.index(site, index + 1)
        yield index


def literal(value: int) -> str:
    """A C expression with this value."""
    if -(2**63) < value < 2**63:
        return str(value)
    if 0 < value < 2**64:
        return f"{value}ULL"
    if value == -(2**63):
        return f"({value + 1}LL - 1)"
    high, low = divmod(value, 2**64)
    return f"(({'unsigned ' * (value > 0)}__int128){literal(high)} * 4294967296 * 4294967296 + {low}ULL)"


def as_argument(path: Path) -> str:
    """A path that no command can take for an option or a file of options."""
    return f"./{path}" if str(path).startswith(("-", "@")) else str(path)
