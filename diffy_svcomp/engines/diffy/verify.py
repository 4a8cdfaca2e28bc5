"""Diffy (Algorithm 4): base cases, difference invariants, the inductive step, and rounds of strengthening."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice

from diffy_svcomp.engines.bounded.sampling import samples
from diffy_svcomp.engines.diffy.difference import DifferenceSummariser
from diffy_svcomp.engines.diffy.generalise import generalisations
from diffy_svcomp.engines.diffy.scheme import generalised_scheme, schemes
from diffy_svcomp.engines.diffy.strengthen import claims
from diffy_svcomp.engines.invariants.search import find_outline
from diffy_svcomp.engines.outcome import Precision
from diffy_svcomp.engines.summaries.summariser import Summariser
from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.ir.interpreter import Interpreter
from diffy_svcomp.ir.program import Program
from diffy_svcomp.ir.runs import Feed
from diffy_svcomp.kernel.certificates import Induction, Malformed, Outline, Scheme
from diffy_svcomp.kernel.check import Rejection, check
from diffy_svcomp.kernel.induction import Product, base_program, parameterised
from diffy_svcomp.kernel.replay import refutes
from diffy_svcomp.smt.session import Session

MAX_ROUNDS = 4
_MAX_CLAIMS_TRIED = 6
_SAMPLES, _SAMPLE_STEPS = 12, 2000


def all_schemes(program: Program, deadline: Deadline) -> Iterator[Scheme]:
    if program.procedures:
        return  # the kernel pairs loops, not calls
    yield from schemes(program, deadline)
    for generalisation in generalisations(program):
        try:
            scheme = generalised_scheme(program, generalisation, deadline)
        except Malformed:
            continue
        if _survives_small_sizes(program, scheme, deadline):
            yield scheme


def by_differences(program: Program, scheme: Scheme, session: Session, deadline: Deadline) -> Induction | Rejection:
    """A certificate that the kernel has accepted, or why it rejected the last one."""
    while True:
        family = parameterised(program, scheme)
        summariser = DifferenceSummariser(Product(family, scheme), deadline)
        certificate = Induction(scheme, _base_cases(family, scheme, deadline), summariser.summarise())
        rejection = check(program, certificate, session, deadline)
        if rejection is None:
            return certificate
        if rejection.obligation is None or len(scheme.strengthening) == MAX_ROUNDS:
            return rejection
        for claim in islice(claims(family, scheme, summariser, rejection.obligation), _MAX_CLAIMS_TRIED):
            stronger = scheme._replace(strengthening=(*scheme.strengthening, claim))
            if claim not in scheme.strengthening and _survives_small_sizes(program, stronger, deadline):
                scheme = stronger
                break
        else:
            return rejection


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
    interpreter = Interpreter(family)
    first = scheme.base - scheme.step + 1
    for number, feeds in enumerate(islice(samples(family), _SAMPLES)):
        if refutes(interpreter.run({**feeds, scheme.parameter: Feed((first + number,))}, _SAMPLE_STEPS, deadline)):
            return False
    return True
