"""Concrete runs of a program, which is compiled to Python once. Every false verdict rests on this."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import cache, cached_property
from typing import Any, NamedTuple

from diffy_svcomp.ir.compiler import Compiler
from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.ir.ieee import Operation, compute
from diffy_svcomp.ir.machine import Cells, Exhausted, Garbage, Machine, Stopped, euclidean_div, euclidean_mod
from diffy_svcomp.ir.program import Assume, Error, Input, Program, Require, Statement, Unsupported
from diffy_svcomp.ir.runs import Ending, Feeds, Point, Run

_ENDINGS: Mapping[type[Statement], Ending] = {
    Assume: Ending.FINISHED,
    Error: Ending.ERROR,
    Require: Ending.UNDEFINED,
    Unsupported: Ending.UNSUPPORTED,
}
# A step runs each part of the source at most once, so this bounds the work between two looks at the clock.
_CHARACTERS_PER_BATCH = 500_000


class FinalState(NamedTuple):
    """The values where a run ended, however it did. An array is a function of its indices.

    Locals are those of the innermost activation; the other procedures' are 0.
    """

    run: Run
    scalars: Mapping[str, int]
    arrays: Mapping[str, Callable[..., int]]


class View:
    """The shared variables and the running procedure's locals. It is valid until the watcher returns."""

    def __init__(self, names: Sequence[str], *parts: Callable[[], dict[int, int | Cells]]) -> None:
        self._names, self._parts = names, parts

    @cached_property
    def _values(self) -> dict[str, Any]:
        return {self._names[number]: value for part in self._parts for number, value in part().items()}

    def scalars(self) -> dict[str, int]:
        return {name: value for name, value in self._values.items() if isinstance(value, int)}

    def cell(self, array: str, *index: int) -> int:
        cells: Cells = self._values[array]
        return cells.peek(*index)


Watcher = Callable[[Point, View], None]


class Interpreter:
    """A step is a call, or one test of a loop's condition. `max_steps` = n repeats a run that took n steps."""

    def __init__(self, program: Program, *, watched: bool = False) -> None:
        compiled = Compiler(program, watched=watched)
        self._points = compiled.points
        self._variables, self._statements = program.variables, compiled.statements
        self._batch = 1 + _CHARACTERS_PER_BATCH // len(compiled.source)
        self._wide_inputs = any(isinstance(s, Input) and max(~s.low, s.high) >= 2**63 for s in self._statements)
        namespace: dict[str, Any] = {
            "S": self._statements,
            "V": list(program.variables.values()),
            "Cells": Cells,
            "Garbage": Garbage,
            "Stopped": Stopped,
            "Exhausted": Exhausted,
            "div": euclidean_div,
            "mod": euclidean_mod,
            "once": cache,
            "compute": compute,
            "Operation": Operation,
        }
        exec(compile(compiled.source, "<program>", "exec"), namespace)
        self._function: Callable[..., None] = namespace.pop("run")

    def run(self, feeds: Feeds, max_steps: int, deadline: Deadline) -> Run:
        return self._execute(feeds, max_steps, deadline, {})

    def watch(self, feeds: Feeds, max_steps: int, deadline: Deadline, watcher: Watcher) -> Run:
        """A run that shows the watcher each `Point`, if the interpreter was made `watched`."""
        names = list(self._variables)

        def show(number: int, *parts: Callable[[], dict[int, int | Cells]]) -> None:
            watcher(self._points[number], View(names, *parts))

        return self._execute(feeds, max_steps, deadline, {}, show)

    def final_state(self, feeds: Feeds, max_steps: int, deadline: Deadline) -> FinalState:
        final: dict[str, Any] = {}
        run = self._execute(feeds, max_steps, deadline, final)
        scalars, arrays = {}, {}
        for n, (name, variable) in enumerate(self._variables.items()):
            if variable.rank:
                arrays[name] = final[f"c{n}"].read if f"c{n}" in final else lambda *_: 0
            else:
                scalars[name] = final[f"g{n}"].value if (value := final.get(f"v{n}", 0)) is None else value
        return FinalState(run, scalars, arrays)

    def _execute(
        self,
        feeds: Feeds,
        max_steps: int,
        deadline: Deadline,
        final: dict[str, Any],
        show: Callable[..., None] | None = None,
    ) -> Run:
        machine = Machine(feeds, max_steps, deadline, wide_inputs=self._wide_inputs)
        machine.watch = show or machine.watch
        ending, last = Ending.FINISHED, None
        try:
            self._function(machine, machine.ticks(self._batch), final)
        except Stopped as stop:
            last = self._statements[stop.args[0]]
            ending = _ENDINGS[type(last)]
        except (Exhausted, MemoryError):
            ending = Ending.EXHAUSTED
        # Reference cycles would keep the arrays' memory until the next collection.
        machine.arrays.clear()
        machine.callers.clear()
        final.pop("final", None)
        return Run(ending, last, machine.steps, machine.sites, machine.values, tuple(machine.uninitialised))
