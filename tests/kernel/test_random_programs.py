"""Whatever the kernel accepts of a random program must be true of its runs."""

from collections import Counter
from contextlib import suppress
from random import Random

from devtools.corrupt.oracle import falsehood
from diffy_svcomp.ir.deadline import OutOfTime
from diffy_svcomp.ir.program import Input, walk
from diffy_svcomp.ir.runs import Ending
from diffy_svcomp.ir.terms import TermTooLarge
from diffy_svcomp.kernel.certificates import Induction, Outline, Scheme, Unrolled
from tests.random_ir import random_feeds, random_program
from tests.reference import Reference


def offer_proofs(kernel, seeds):
    """How many programs with a failing run there were, and how many proofs were accepted."""
    counts = Counter()
    for seed in seeds:
        rng = Random(seed)
        program = random_program(rng)
        endings = {Reference(program, random_feeds(rng, program), 40).run.ending for _ in range(20)}
        fails = not endings.isdisjoint((Ending.ERROR, Ending.UNSUPPORTED))
        counts["failing"] += fails
        outline = rng.choice((Outline({}), Outline({}, Unrolled(1))))
        size = next(s for s in walk(program.body) if isinstance(s, Input))
        for proof in (outline, Induction(Scheme(size.site, size.low + 1, rng.randint(1, 2)), outline, outline)):
            with suppress(OutOfTime, TermTooLarge):
                if kernel.answer(program, proof, seconds=0.2) is None:
                    counts["accepted"] += 1
                    assert not fails, seed
                    assert falsehood(program, proof)[0] is None, seed
    return counts


def test_random_programs(kernel):
    counts = offer_proofs(kernel, range(30))
    assert counts["failing"] > 0
    assert counts["accepted"] > 0
