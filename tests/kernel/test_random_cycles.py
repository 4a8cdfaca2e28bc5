"""Whatever the kernel accepts about the calls and the termination of a random program must be true of its runs."""

from collections import Counter
from contextlib import suppress
from random import Random

from devtools.corrupt.edits import corrupt
from devtools.corrupt.states import false_annotation, false_rank, false_recurrence
from diffy_svcomp.engines.numeric.search import prove
from diffy_svcomp.engines.termination.decide import decide
from diffy_svcomp.engines.termination.outcome import Diverges
from diffy_svcomp.ir.deadline import Deadline, OutOfTime
from diffy_svcomp.ir.program import Error, Unsupported, map_bodies, transform
from diffy_svcomp.ir.runs import Run
from diffy_svcomp.ir.terms import TermTooLarge
from diffy_svcomp.kernel.certificates import Outline
from diffy_svcomp.kernel.check import check
from diffy_svcomp.kernel.divergence import check_divergence
from diffy_svcomp.kernel.termination import Termination, check_termination
from tests.random_ir import random_program, random_recursive_program


def budget():
    return Deadline.after(600).within(0.3)


def without_errors(program):
    return map_bodies(
        program, lambda body: transform(body, lambda s: () if isinstance(s, Error | Unsupported) else (s,))
    )


def offer_cycle_proofs(session, seeds, corruptions):
    """How many certificates of each kind were accepted, as found or corrupted."""
    counts = Counter()

    def offers(proof, program, rng):
        return [proof, *(corrupt(proof, program, rng)[1] for _ in range(corruptions))]

    for seed in seeds:
        rng = Random(seed)
        program = without_errors((random_program, random_recursive_program)[seed % 2](rng))
        with suppress(OutOfTime, TermTooLarge):
            outcome = decide(program, session, budget())
            if isinstance(outcome, Diverges):
                for offer in offers(outcome.recurrence, program, rng):
                    if isinstance(stem := check_divergence(program, offer, session, budget()), Run):
                        counts["recurrence"] += 1
                        assert false_recurrence(program, offer, stem) is None, seed
            elif isinstance(proof := getattr(outcome, "certificate", None), Termination):
                for offer in offers(proof, program, rng):
                    if check_termination(program, offer, session, budget()) is None:
                        counts["termination"] += 1
                        assert false_rank(program, offer) is None, seed
            if program.procedures and isinstance(proof := prove(program, session, budget(), thorough=False), Outline):
                for offer in offers(proof, program, rng):
                    if check(program, offer, session, budget()) is None:
                        counts["summaries"] += 1
                        assert false_annotation(program, offer) is None, seed
    return counts


def test_random_programs(kernel):
    assert len(offer_cycle_proofs(kernel.session, range(18, 26), 2)) >= 2
