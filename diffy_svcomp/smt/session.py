"""Many independent queries to one solver, which is restarted whenever it fails."""

from __future__ import annotations

import math
import time
from collections.abc import Sequence
from contextlib import suppress
from functools import cache, partial
from typing import TYPE_CHECKING

from diffy_svcomp.errors import InputError
from diffy_svcomp.ir.deadline import Deadline, OutOfTime, spend
from diffy_svcomp.ir.terms import FALSE, Term
from diffy_svcomp.smt.answers import Answer, Sat, SolverFault, Unknown, Unsat
from diffy_svcomp.smt.backends import DEFAULT_MEMORY_BYTES, DEFAULT_SOLVER, Logic, backend_named
from diffy_svcomp.smt.precision import Bits, Turns, bit_level

if TYPE_CHECKING:
    from pathlib import Path

    from diffy_svcomp.smt.bitvectors import BitTranslation
    from diffy_svcomp.smt.dialogue import Dialogue
    from diffy_svcomp.smt.script import Script, ScriptWriter

_MAX_REMEMBERED_NODES = 150_000
_WORK_PER_QUERY, _WORK_PER_CHARACTER = 5e-4, 1e-7
_MIN_RESOURCES, _MAX_RESOURCES = 2000, 2**32
_NEARLY_ALL = 0.99
# Some of a solver's procedures hardly count their resources. It is stopped after this many seconds
# of processor time for each unit of work.
_PATIENCE, _START_UP_SECONDS = 3, 0.3


class Session:
    """For one thread at a time. `queries` and `solver_seconds` count what reached the solver."""

    def __init__(
        self, solver: str = DEFAULT_SOLVER, dump_dir: Path | None = None, *, memory_bytes: int = DEFAULT_MEMORY_BYTES
    ) -> None:
        self._backend = backend_named(solver)
        self._command = self._backend.command()
        self.name = solver
        self.queries = 0
        self.solver_seconds = 0.0
        self.failure: str | None = None
        self._dump_dir, self._memory_bytes = dump_dir, memory_bytes
        self._dumps = 0
        self._dialogue: Dialogue | None = None
        self._writers: dict[bool, ScriptWriter] = {}
        self._turns = Turns()
        self._refuted: set[Term] = set()
        self._refuted_over_bits: set[Term] = set()

    def __enter__(self) -> Session:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def start(self) -> None:
        """Let the solver load while the caller does something else."""
        try:
            self._started()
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
            answer = self._decide(formula, want, deadline)
        except OutOfTime:
            return Unknown(f"{self.name} ran out of time", failure=False)
        except SolverFault as fault:
            return self._failed(fault)
        except ValueError:  # Python's limit on converting between integers and text
            return Unknown("a number has too many digits", failure=False)
        if isinstance(answer, Unsat):
            self._refuted.add(formula)
        return answer

    def dump(self, formula: Term, comment: str) -> None:
        """Write a refuted formula as a stand-alone SMT-LIB file, if there is a folder for them."""
        if self._dump_dir is None:
            return
        self._dumps += 1
        path = self._dump_dir / f"obligation-{self._dumps:04}.smt2"
        over_bits = formula in self._refuted_over_bits
        writer = _bit_writer(formula, Deadline(math.inf))[1] if over_bits else self._writer(linearised=False)
        try:
            self._dump_dir.mkdir(parents=True, exist_ok=True)
            if self._dumps == 1:  # an earlier proof's obligations must not pass for this one's
                for stale in self._dump_dir.glob("obligation-[0-9][0-9][0-9][0-9].smt2"):
                    stale.unlink()
            path.write_text(writer.stand_alone(formula, comment), encoding="ascii")
        except OSError as error:
            raise InputError(f"cannot write the obligation: {error.strerror}", str(path)) from error

    def _decide(self, formula: Term, want: Sequence[Term], deadline: Deadline) -> Answer:
        deadline.check()
        if sum(writer.size for writer in self._writers.values()) > _MAX_REMEMBERED_NODES:
            self._writers, self._refuted, self._refuted_over_bits = {}, set(), set()
        if nodes := bit_level(formula):
            over_bits = cache(partial(self._over_bits, formula, deadline))
            return self._turns.answer(nodes, want, deadline, partial(self._over_integers, formula), over_bits)
        return self._over_integers(formula, want, deadline)

    def _over_integers(self, formula: Term, want: Sequence[Term], deadline: Deadline) -> Answer:
        script = self._writer(linearised=False).script(formula, want, deadline)
        if self._backend.linearise_first and script.logic is Logic.NONLINEAR:
            from diffy_svcomp.smt.lemmas import with_product_lemmas

            weaker = self._writer(linearised=True).script(with_product_lemmas(formula), (), deadline)
            half = deadline.within(min(deadline.remaining(), deadline.seconds) / 2)
            with suppress(OutOfTime):
                if isinstance(self._ask(weaker, (), half), Unsat):
                    return Unsat()
        return self._ask(script, want, deadline)

    def _over_bits(self, formula: Term, deadline: Deadline) -> Bits | None:
        translation, writer = _bit_writer(formula, deadline)
        translation.translate(formula, deadline)

        def ask(want: Sequence[Term], budget: Deadline) -> Answer:
            answer = self._ask(writer.script(formula, want, budget), want, budget)
            if isinstance(answer, Unsat):
                self._refuted_over_bits.add(formula)
            return answer

        return Bits(ask, translation.is_exact) if translation.has_bitwise or translation.has_division else None

    def _ask(self, script: Script, want: Sequence[Term], deadline: Deadline) -> Answer:
        spend(_WORK_PER_QUERY + len(script.assertion) * _WORK_PER_CHARACTER)
        deadline.check()
        dialogue = self._started()
        self.queries += 1
        started = time.monotonic()
        try:
            verdict = self._verdict(dialogue, script, deadline)
            if verdict == "sat":
                values = dialogue.values(script.observers, deadline) if want else {}
                return Sat({term: values[name] for term, name in zip(want, script.observers, strict=True)})
            return Unsat() if verdict == "unsat" else Unknown(f"{self.name} gave up", failure=False)
        except BaseException:
            self.close()
            raise
        finally:
            self.solver_seconds += time.monotonic() - started

    def _verdict(self, dialogue: Dialogue, script: Script, deadline: Deadline) -> str:
        """Spends the solver's work.

        A query that runs out leaves the same behind, whether the solver stopped or had to be stopped:
        an empty budget and, through OutOfTime, a new process.
        """
        rate, allowed = self._backend.resources_per_unit.get(script.logic, 0), deadline.remaining()
        resources = max(_MIN_RESOURCES, int(allowed * rate)) if allowed * rate < _MAX_RESOURCES else 0
        opening = self._backend.before_query.format(resources=resources, logic=script.logic)
        check = self._backend.checks.get(script.logic, "(check-sat)")
        commands = "".join([opening, *script.declarations.values(), script.assertion, check])
        seconds = _PATIENCE * allowed + _START_UP_SECONDS if rate else allowed

        def used() -> float:
            return dialogue.resources / rate if rate else dialogue.child.processor_seconds()

        before = used()
        try:
            verdict = dialogue.check(commands, deadline, seconds, counted=bool(rate))
            work = max(0.0, used() - before)
            if verdict in ("sat", "unsat") or work < allowed * _NEARLY_ALL:
                spend(work)
                return verdict
        except OutOfTime:
            if not deadline.seconds_left():
                raise
        spend(allowed)
        raise OutOfTime

    def _writer(self, *, linearised: bool) -> ScriptWriter:
        if linearised not in self._writers:
            from diffy_svcomp.smt.script import ScriptWriter  # loads pysmt, which a run without queries never needs
            from diffy_svcomp.smt.translation import Translation

            self._writers[linearised] = ScriptWriter(Translation(self._backend.has_division, linearised))
        return self._writers[linearised]

    def _started(self) -> Dialogue:
        if self._dialogue is None or not self._dialogue.child.usable:
            from diffy_svcomp.smt.dialogue import Dialogue  # a run without queries needs no `subprocess`

            self.close()
            self._dialogue = Dialogue(self._command, self._backend.greeting, self._memory_bytes)
        return self._dialogue

    def _failed(self, fault: SolverFault) -> Unknown:
        self.failure = f"{self.name} {fault}"
        return Unknown(self.failure, failure=True)


def _bit_writer(formula: Term, deadline: Deadline) -> tuple[BitTranslation, ScriptWriter]:
    from diffy_svcomp.smt.bitvectors import BitTranslation
    from diffy_svcomp.smt.script import ScriptWriter

    translation = BitTranslation(formula, deadline)
    return translation, ScriptWriter(translation, over_bits=True)
