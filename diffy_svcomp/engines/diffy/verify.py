"""Diffy (Algorithm 4): base cases, difference invariants, the inductive step, and rounds of strengthening."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice

from diffy_svcomp.engines.bounded.runner import Runner
from diffy_svcomp.engines.bounded.sampling import samples
from diffy_svcomp.engines.diffy.difference import DifferenceSummariser
from diffy_svcomp.engines.diffy.generalise import generalisations
from diffy_svcomp.engines.diffy.levels import Level
from diffy_svcomp.engines.diffy.recursion import recursive_calls
from diffy_svcomp.engines.diffy.scheme import generalised_scheme, resized_schemes, schemes
from diffy_svcomp.engines.diffy.strengthen import claiming, needs, of_larger_run
from diffy_svcomp.engines.invariants.search import find_outline
from diffy_svcomp.engines.outcome import Precision
from diffy_svcomp.engines.summaries.summariser import Summariser
from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.ir.program import Program
from diffy_svcomp.ir.runs import Feed
from diffy_svcomp.kernel.certificates import Induction, Malformed, Outline, Scheme
from diffy_svcomp.kernel.check import Rejection, check
from diffy_svcomp.kernel.induction import Product, base_program, parameterised
from diffy_svcomp.kernel.replay import refutes
from diffy_svcomp.kernel.states import Obligation
from diffy_svcomp.smt.session import Session

_MAX_SCHEMES = 16  # for one parameter, with all claims and recursions
_MAX_CLAIMS_TRIED = 6
_SAMPLES, _SAMPLE_STEPS = 12, 2000
_RESIZED_SIZES = 3


def all_schemes(program: Program, deadline: Deadline) -> Iterator[Scheme]:
    if program.procedures:
        return  # the kernel pairs loops, not calls
    yield from (s for s in resized_schemes(program, deadline) if _survives_small_sizes(program, s, deadline))
    yield from schemes(program, deadline)
    for generalisation in generalisations(program):
        try:
            scheme = generalised_scheme(program, generalisation, deadline)
        except Malformed:
            continue
        if _survives_small_sizes(program, scheme, deadline):
            yield scheme


def by_differences(program: Program, scheme: Scheme, session: Session, deadline: Deadline) -> Induction | Rejection:
    """A certificate that the kernel has accepted, or why it rejected the last one without a recursion."""
    pending = [scheme]
    tried: list[Scheme] = []
    shown: Rejection | None = None
    while pending and len(tried) < _MAX_SCHEMES:
        tried.append(scheme := pending.pop())
        family = parameterised(program, scheme)
        product = Product(family, scheme)
        summariser = DifferenceSummariser(product, deadline)
        certificate = Induction(scheme, _base_cases(family, scheme, deadline), summariser.summarise())
        rejection = check(program, certificate, session, deadline)
        if rejection is None:
            return certificate
        shown = shown if shown and scheme.recursions else rejection
        if rejection.obligation is not None:
            whole = Level.outermost(family, scheme, product)
            stronger = _refinements(program, whole, summariser, rejection.obligation)
            pending += reversed([each for each in stronger if each not in tried])
    assert shown is not None
    return shown


def _refinements(program: Program, whole: Level, summariser: Summariser, failed: Obligation) -> Iterator[Scheme]:
    """Strengthen: a further claim for the induction whose hypothesis was too weak, or the recursive call."""
    for formula, head in islice(needs(whole, summariser, failed), _MAX_CLAIMS_TRIED):
        level, site = whole.owner(head.loop.site)
        if site in level.product.peels:
            for inner in recursive_calls(formula, head, level, summariser):
                recursions = {**level.scheme.recursions, level.product.peels[site]: inner}
                yield whole.with_scheme(level.path, level.scheme._replace(recursions=recursions))
        elif claim := of_larger_run(formula, head, level, summariser):
            stronger = claiming(level.scheme, claim)
            # A claim inside a recursion is about a state of the product, which cannot be sampled.
            if stronger and (level.path or _survives_small_sizes(program, stronger, summariser.deadline)):
                yield whole.with_scheme(level.path, stronger)
                return


def by_summaries(
    program: Program, scheme: Scheme, precision: Precision, session: Session, deadline: Deadline
) -> Induction | Rejection:
    """Where strengthening does not converge: summarise both runs, which also gives their differences."""
    family = parameterised(program, scheme)
    base = find_outline(base_program(family, scheme), precision, session, deadline, typed=False)
    step = find_outline(Product(family, scheme).program, precision, session, deadline, typed=False)
    certificate = Induction(scheme, base, step)
    return check(program, certificate, session, deadline) or certificate


def without_induction(program: Program, session: Session, deadline: Deadline) -> Outline | Rejection:
    """For a program that has no size: a proof only if nothing need be known of its loops."""
    nothing = Outline({})
    rejection = check(program, nothing, session, deadline)
    return rejection._replace(what=f"found no size to induct on, and {rejection.what}") if rejection else nothing


def _base_cases(family: Program, scheme: Scheme, deadline: Deadline) -> Outline:
    return Summariser(base_program(family, scheme), deadline).summarise()


def _survives_small_sizes(program: Program, scheme: Scheme, deadline: Deadline) -> bool:
    family = parameterised(program, scheme)
    runner = Runner(family)
    first = scheme.base - scheme.step + 1
    for number, feeds in enumerate(islice(samples(family), _SAMPLES)):
        size = first + (number % _RESIZED_SIZES if scheme.resizing else number)  # it may not exceed the real one
        if refutes(runner.run({**feeds, scheme.parameter: Feed((size,))}, _SAMPLE_STEPS, deadline)):
            return False
    return True
