"""The rules for calls: summaries and unfolding."""

import pytest

from diffy_svcomp.ir import program as ir
from diffy_svcomp.ir.build import eq, ge, gt, implies, le, lt, ne, or_, within
from diffy_svcomp.ir.terms import FALSE, apply, var
from diffy_svcomp.kernel.certificates import Induction, Invariant, Outline, Scheme, Summary, Unrolled
from diffy_svcomp.kernel.properties import ARBITRARY, BOUND, Annotation, Hints, Property, at_entry
from diffy_svcomp.kernel.states import Duty
from tests.kernel.support import (
    FAIL,
    HERE,
    UNROLLED,
    a,
    assertion,
    assume,
    block,
    call,
    for_,
    i,
    j,
    leave,
    let,
    n,
    p,
    r,
    read,
    recursive,
    stream,
    t,
    when,
    x,
    y,
)

P, R = var(at_entry("p")), r
DOUBLE = when(gt(p, 0), call(9, p - 1, r), let(r, r + 2))


def summary(*ensures, requires=()):
    def facts(claims):
        return Annotation(dict(claim if isinstance(claim, tuple) else (Property(claim), Hints()) for claim in claims))

    return Outline({}, Invariant(), {"f": Summary(facts(requires), facts(ensures))})


def doubling(claim, low=0):
    return recursive([read(n, 1, low), call(2, n, x), assertion(claim)], DOUBLE)


def test_a_summary_proves_recursion_of_any_depth(kernel):
    kernel.accepts(doubling(eq(x, 2 * n)), summary(eq(R, 2 * P), requires=[ge(p, 0)]))


def test_a_postcondition_is_proved(kernel):
    kernel.rejects(doubling(eq(x, 3 * n)), summary(eq(R, 3 * P), requires=[ge(p, 0)]), Duty.POSTCONDITION)
    kernel.rejects(doubling(eq(x, 0)), summary(eq(R, 0)), Duty.POSTCONDITION)
    kernel.rejects(doubling(FALSE), summary(FALSE), Duty.POSTCONDITION)


def test_a_precondition_is_proved_at_the_first_call_and_at_deeper_ones(kernel):
    kernel.rejects(doubling(eq(x, 2 * n), -3), summary(eq(R, 2 * P), requires=[ge(p, 0)]), Duty.PRECONDITION)
    subject = recursive([read(n, 1, 1), call(2, n)], [assertion(ge(p, 1)), call(9, p - 1)])
    kernel.rejects(subject, summary(requires=[ge(p, 1)]), Duty.PRECONDITION)


def test_an_error_inside_a_procedure_counts(kernel):
    kernel.rejects(recursive([let(y, 1), call(2, 0)], when(eq(y, 1), FAIL)), summary())
    kernel.rejects(recursive(call(2, 3), when(eq(p, 3), FAIL)), summary())


def test_a_call_forgets_only_what_it_writes(kernel):
    kernel.accepts(recursive([let(x, 4), call(2, 0), assertion(eq(x, 4))], let(y, x)), summary())
    kernel.rejects(recursive([call(2, 0), assertion(eq(y, 0))], let(y, 1)), summary())


def test_calls_in_two_iterations_may_differ(kernel):
    twice = for_(3, i, 2, let(y, x), call(2, i, x))
    proof = summary()._replace(otherwise=Unrolled(2))
    kernel.rejects(recursive([twice, assertion(eq(x, y))], let(r, p)), proof)


def test_a_summary_over_old_and_new_cells(kernel):
    k, uses = BOUND[0], Hints(((ARBITRARY[0],), (stream(3),)))
    old, new = apply(at_entry("a"), [k]), a(k)
    changed = Property(implies(within(0, k, P), eq(new, old + 1)), 1), uses
    frame = Property(or_(within(0, k, P), eq(new, old)), 1), uses
    body = when(gt(p, 0), call(9, p - 1), let(a(p - 1), a(p - 1) + 1))

    def subject(claim):
        return recursive([read(n, 1), read(j, 3), call(2, n), assertion(claim)], body)

    kernel.accepts(subject(implies(lt(j, n), eq(a(j), 1))), summary(changed, frame))
    kernel.rejects(subject(implies(le(j, n), eq(a(j), 1))), summary(changed, frame))


def test_unfolding_is_exact_up_to_its_depth(kernel):
    def subject(most, claim):
        return recursive([read(n, 1, 0, most), call(2, n, x), assertion(claim)], DOUBLE)

    kernel.accepts(subject(3, eq(x, 2 * n)), UNROLLED)
    kernel.rejects(subject(3, ne(x, 6)), UNROLLED)
    kernel.rejects(subject(5, ne(x, 10)), UNROLLED, Duty.UNWINDING)


def test_each_unfolded_activation_has_its_own_locals(kernel):
    kept = [let(t, p), when(gt(p, 0), call(9, p - 1)), let(r, t)]
    kernel.rejects(recursive([call(2, 2, x), assertion(eq(x, 0))], kept), UNROLLED)
    fresh = [when(eq(p, 0), assertion(eq(t, 7))), let(t, 7), when(gt(p, 0), call(9, p - 1))]
    kernel.rejects(recursive(call(2, 1), fresh), UNROLLED)


def test_each_unfolded_activation_has_its_own_inputs(kernel):
    kernel.rejects(recursive([call(2, 0, x), call(3, 0, y), assertion(eq(x, y))], read(r, 4)), UNROLLED)


@pytest.mark.parametrize(
    "proof",
    [
        summary(eq(R, stream(4))),
        summary(eq(R, var(at_entry("t")))),
        summary(eq(R, p)),
        summary(requires=[eq(var(at_entry("y")), 0)]),
        summary(eq(R, var("%3"))),
        summary(eq(R, var(at_entry("a")))),
        summary(requires=[eq(r, 0)]),
    ],
)
def test_a_summary_mentions_only_what_caller_and_callee_share(kernel, proof):
    subject = recursive([call(2, 0, x), call(3, 0, y), assertion(eq(x, y))], read(r, 4))
    kernel.rejects(subject, proof, "malformed")


def test_a_postcondition_that_is_never_demanded_is_still_well_formed(kernel):
    subject = recursive([read(n, 1), when(gt(n, 0), call(2, 0)), FAIL], assume(FALSE))
    kernel.rejects(subject, summary(eq(R, var("?free"))), "not in scope")


def test_induction_on_the_size_takes_no_calls(kernel):
    subject = recursive([read(n, 1), call(2, n)], assertion(lt(p, 3)))
    kernel.rejects(subject, Induction(Scheme(1, 0, 1), UNROLLED, UNROLLED), "no rule for calls")


def test_a_call_declares_all_that_it_writes(kernel):
    subject = recursive([call(2, 0), assertion(eq(y, 0))], let(y, 1))
    kernel.rejects(subject._replace(body=(call(2, 0), *subject.body[1:])), summary(), "writes more")


def test_a_local_is_private(kernel):
    subject = recursive([let(t, 1), call(2, 0), FAIL], ())
    kernel.rejects(subject, summary(), "not private")
    subject = recursive([call(2, 0), FAIL], ())
    (own,) = subject.procedures.values()
    for other in (own, ir.Procedure((), (), (), (let(t, 1),), HERE), ir.Procedure(("x",), (), (), (), HERE)):
        kernel.rejects(subject._replace(procedures={"f": own, "g": other}), summary(), "not private")


def test_no_exit_leaves_a_procedure(kernel):
    kernel.rejects(recursive([block(1, call(2, 0)), FAIL], leave(1)), summary(), "Exit leaves")


def test_a_site_is_not_an_entry(kernel):
    subject = recursive([call(2, 1)], [let(t, y), when(eq(p, 1), call(0, 0), assertion(eq(t, y))), let(y, y + 1)])
    kernel.rejects(subject, summary(), "not positive")


def test_a_procedure_that_never_returns(kernel):
    kernel.accepts(recursive([call(2, 0), FAIL], assume(FALSE)), summary(FALSE))
