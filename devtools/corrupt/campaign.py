"""Corrupting the certificates of safe programs, and offering them for programs with a bug."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from random import Random
from typing import NamedTuple

from devtools.corrupt.edits import corrupt
from devtools.corrupt.oracle import falsehood
from devtools.corrupt.states import false_rank, false_recurrence
from devtools.fuzz.findings import Case
from devtools.fuzz.mutation import mutate
from diffy_svcomp.engines.bounded.sampling import samples
from diffy_svcomp.engines.diffy.verify import by_differences
from diffy_svcomp.engines.invariants.search import prove
from diffy_svcomp.engines.outcome import Engine, Precision, Proved
from diffy_svcomp.engines.schedule import decide
from diffy_svcomp.engines.termination import decide as termination
from diffy_svcomp.engines.termination.outcome import Diverges
from diffy_svcomp.errors import InputError
from diffy_svcomp.frontend.pipeline import Settings, link, lower
from diffy_svcomp.frontend.syntax.parse import parse_text
from diffy_svcomp.ir.deadline import Deadline, OutOfTime
from diffy_svcomp.ir.interpreter import Interpreter
from diffy_svcomp.ir.program import Program
from diffy_svcomp.ir.runs import Ending, Run
from diffy_svcomp.ir.terms import TermTooLarge
from diffy_svcomp.kernel.certificates import Induction, Malformed, Outline
from diffy_svcomp.kernel.check import Rejection, check
from diffy_svcomp.kernel.divergence import Recurrence, check_divergence
from diffy_svcomp.kernel.termination import Termination, check_termination
from diffy_svcomp.simplify import tighten
from diffy_svcomp.smt.session import Session
from diffy_svcomp.svcomp.properties import DEFAULT_PROPERTY

Proof = Outline | Induction

_SAMPLES, _STEPS = 30, 5000  # in the search for a bug
_MUTANTS = 3  # tried for each program


class Finding(NamedTuple):
    case: Case
    certificate: Proof | Termination | Recurrence
    detail: str


class Campaign:
    """`each` is the number of corruptions of one certificate, and `seconds` the limit for one search or check."""

    def __init__(self, session: Session, each: int, seconds: float) -> None:
        self._session, self._each, self._seconds = session, each, seconds
        self.counts: Counter[str] = Counter()

    def findings(self, case: Case, rng: Random) -> Iterator[Finding]:
        self.counts["programs"] += 1
        program = _lowered(case)
        if program is not None:
            yield from self._about_termination(case, program, rng)
        if program is None or _has_bug(program) or not (proofs := list(self._proofs(program))):
            return
        mutants = (case._replace(name=f"{case.name}-bug-{n}", text=mutate(case.text, rng)) for n in range(_MUTANTS))
        broken = [(mutant, lowered) for mutant in mutants if (lowered := _lowered(mutant)) and _has_bug(lowered)]
        for proof in proofs:
            self.counts[f"certificates found: {type(proof).__name__}"] += 1
            yield from self._against_runs(case, program, proof, "nothing")
            for _ in range(self._each):
                kind, corrupted = corrupt(proof, program, rng)
                self.counts[f"corrupted: {kind}"] += 1
                is_accepted = self._accepts(program, corrupted)
                self.counts[f"corruptions {'accepted, and compared with runs' if is_accepted else 'rejected'}"] += 1
                if is_accepted:
                    yield from self._against_runs(case, program, corrupted, kind)
            for mutant, lowered in broken:
                offers = [proof, *(corrupt(proof, lowered, rng)[1] for _ in range(self._each // 4))]
                accepted = [offer for offer in offers if self._accepts(lowered, offer)] + self._refound(lowered, proof)
                self.counts["offers for a program with a bug"] += len(offers) + 1
                yield from (Finding(mutant, offer, "accepted, but a run reaches the error") for offer in accepted)

    def _about_termination(self, case: Case, program: Program, rng: Random) -> Iterator[Finding]:
        outcome = termination.decide(program, self._session, Deadline.after(self._seconds))
        proof = outcome.recurrence if isinstance(outcome, Diverges) else getattr(outcome, "certificate", None)
        if not isinstance(proof, Termination | Recurrence):
            return
        self.counts[f"certificates found: {type(proof).__name__}"] += 1
        for kind, offer in (("nothing", proof), *(corrupt(proof, program, rng) for _ in range(self._each))):
            deadline, is_accepted, wrong = Deadline.after(self._seconds), False, None
            with suppress(OutOfTime, TermTooLarge):
                if isinstance(offer, Termination):
                    if is_accepted := check_termination(program, offer, self._session, deadline) is None:
                        wrong = false_rank(program, offer)
                elif isinstance(stem := check_divergence(program, offer, self._session, deadline), Run):
                    is_accepted, wrong = True, false_recurrence(program, offer, stem)
            self.counts[
                f"offers about termination {'accepted, and compared with runs' if is_accepted else 'rejected'}"
            ] += 1
            if wrong:
                yield Finding(case, offer, f"accepted with {kind} changed, but {wrong}")

    def _proofs(self, program: Program) -> Iterator[Proof]:
        for engine in (Engine.INVARIANTS, Engine.DIFFY):
            outcome = decide(program, lambda: program, engine, self._session, Deadline.after(self._seconds))
            if isinstance(outcome, Proved) and isinstance(outcome.certificate, Proof):
                yield outcome.certificate

    def _accepts(self, program: Program, certificate: Proof) -> bool:
        with suppress(OutOfTime, TermTooLarge):
            return check(program, certificate, self._session, Deadline.after(self._seconds)) is None
        return False

    def _refound(self, program: Program, proof: Proof) -> list[Proof]:
        """What the engine makes of a wrong program, which the schedule would have refuted before its turn."""
        deadline = Deadline.after(self._seconds)
        with suppress(OutOfTime, TermTooLarge, Malformed):
            if isinstance(proof, Outline):
                result: Proof | Rejection = prove(program, Precision.EXACT, self._session, deadline)
            else:
                result = by_differences(program, proof.scheme, self._session, deadline)
            return [] if isinstance(result, Rejection) else [result]
        return []

    def _against_runs(self, case: Case, program: Program, certificate: Proof, changed: str) -> Iterator[Finding]:
        wrong, visits = falsehood(program, certificate)
        self.counts["visits of a loop head that were compared"] += visits
        if wrong:
            yield Finding(case, certificate, f"accepted with {changed} changed, but {wrong}")


def _lowered(case: Case) -> Program | None:
    with suppress(InputError):
        source = link([parse_text(case.text, lp64=case.lp64)], lp64=case.lp64)
        return tighten(lower(source.program, Settings(error_functions=DEFAULT_PROPERTY.error_functions)))
    return None


def _has_bug(program: Program) -> bool:
    interpreter = Interpreter(program)
    runs = (interpreter.run(feeds, _STEPS, Deadline.after(60)) for feeds in islice(samples(program), _SAMPLES))
    return any(run.ending is Ending.ERROR for run in runs)
