"""Many independent queries to one solver, which is restarted whenever it fails."""

from __future__ import annotations

import math
import time
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from diffy_svcomp.errors import InputError
from diffy_svcomp.ir.deadline import Deadline, OutOfTime
from diffy_svcomp.ir.terms import FALSE, Term
from diffy_svcomp.smt.answers import Answer, Sat, Unknown, Unsat
from diffy_svcomp.smt.backends import DEFAULT_SOLVER, backend_named
from diffy_svcomp.smt.child import SolverFault
from diffy_svcomp.smt.dialogue import Dialogue

if TYPE_CHECKING:
    from diffy_svcomp.smt.script import ScriptWriter

_MAX_REMEMBERED_NODES = 150_000
_MAX_TIME_LIMIT_SECONDS = 1e6
_TIME_TO_GIVE_UP_SECONDS = 0.02  # a solver that stops by itself need not be restarted


class Session:
    """For one thread at a time. `queries` and `solver_seconds` count what reached the solver."""

    def __init__(self, solver: str = DEFAULT_SOLVER, dump_dir: Path | None = None) -> None:
        self._backend = backend_named(solver)
        self._command = self._backend.command()
        self.name = solver
        self.queries = 0
        self.solver_seconds = 0.0
        self.failure: str | None = None
        self._dump_dir = dump_dir
        self._dumps = 0
        self._dialogue: Dialogue | None = None
        self._writer: ScriptWriter | None = None
        self._refuted: set[Term] = set()

    def __enter__(self) -> Session:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def start(self) -> None:
        """Let the solver load while the caller does something else."""
        try:
            self._dialogue_with(self._backend.linear_setup)
        except SolverFault as fault:
            self._failed(fault)

    def close(self) -> None:
        dialogue, self._dialogue = self._dialogue, None
        if dialogue is not None:
            dialogue.child.kill()

    def check(self, formula: Term, deadline: Deadline, want: Sequence[Term] = ()) -> Answer:
        """Whether the formula has a model, and the values there of `want`, which need not occur in it."""
        if formula is FALSE or formula in self._refuted:
            return Unsat()
        try:
            return self._ask(formula, want, deadline)
        except OutOfTime:
            return Unknown(f"{self.name} ran out of time", failure=False)
        except SolverFault as fault:
            return self._failed(fault)
        except ValueError:  # Python's limit on converting between integers and text
            return Unknown("a number has too many digits", failure=False)

    def dump(self, formula: Term, comment: str) -> None:
        """Write a refuted formula as a stand-alone SMT-LIB file, if there is a folder for them."""
        if self._dump_dir is None:
            return
        self._dumps += 1
        path = self._dump_dir / f"obligation-{self._dumps:04}.smt2"
        try:
            self._dump_dir.mkdir(parents=True, exist_ok=True)
            if self._dumps == 1:  # an earlier proof's obligations must not pass for this one's
                for stale in self._dump_dir.glob("obligation-[0-9][0-9][0-9][0-9].smt2"):
                    stale.unlink()
            path.write_text(self._new_writer().stand_alone(formula, comment), encoding="ascii")
        except OSError as error:
            raise InputError(f"cannot write the obligation: {error.strerror}", str(path)) from error

    def _ask(self, formula: Term, want: Sequence[Term], deadline: Deadline) -> Answer:
        deadline.check()
        if self._writer is None or self._writer.size > _MAX_REMEMBERED_NODES:
            self._writer, self._refuted = self._new_writer(), set()
        script = self._writer.script(formula, want, deadline)
        dialogue = self._dialogue_with(self._backend.linear_setup if script.linear else self._backend.nonlinear_setup)
        self.queries += 1
        started = time.monotonic()
        try:
            assertions = "".join(script.declarations.values()) + script.assertion
            verdict = dialogue.check(self._time_limit(deadline), assertions, deadline)
            values = dialogue.values(script.observers, deadline) if verdict == "sat" and want else {}
        except BaseException:
            self.close()
            raise
        finally:
            self.solver_seconds += time.monotonic() - started
        if verdict == "unsat":
            self._refuted.add(formula)
            return Unsat()
        if verdict == "sat":
            return Sat({term: values[name] for term, name in zip(want, script.observers, strict=True)})
        return Unknown(f"{self.name} gave up", failure=False)

    def _new_writer(self) -> ScriptWriter:
        from diffy_svcomp.smt.script import ScriptWriter  # loads pysmt, which a run without queries never needs

        return ScriptWriter(self._backend.has_division)

    def _dialogue_with(self, setup: str) -> Dialogue:
        if self._dialogue is None or self._dialogue.setup != setup or not self._dialogue.child.usable:
            self.close()
            self._dialogue = Dialogue(self._command, setup)
        return self._dialogue

    def _time_limit(self, deadline: Deadline) -> str:
        if self._backend.time_limit_option is None:
            return ""
        seconds = min(deadline.remaining(), _MAX_TIME_LIMIT_SECONDS)
        seconds -= min(_TIME_TO_GIVE_UP_SECONDS, seconds / 10)
        return f"(set-option {self._backend.time_limit_option} {max(1, math.floor(1000 * seconds))})"

    def _failed(self, fault: SolverFault) -> Unknown:
        self.failure = f"{self.name} {fault}"
        return Unknown(self.failure, failure=True)
