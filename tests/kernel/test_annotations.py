"""The rule for annotations accepts true ones, and each of its side conditions stops a false one."""

import pytest

from diffy_svcomp.ir.build import and_, eq, ge, gt, implies, le, lt, ne, within
from diffy_svcomp.ir.terms import FALSE, ONE, ZERO, Op, apply, const, var, weighted_sum
from diffy_svcomp.ir.traversal import fold
from diffy_svcomp.kernel.certificates import Outline, Unrolled
from diffy_svcomp.kernel.properties import ARBITRARY, BOUND, Annotation, Hints, Property, at_entry
from diffy_svcomp.kernel.states import Duty
from tests.kernel.support import (
    CELL,
    FAIL,
    a,
    allocate,
    assertion,
    assume,
    count,
    for_,
    i,
    idle,
    j,
    let,
    loop,
    n,
    outline,
    program,
    read,
    stream,
    trace,
    when,
    x,
    y,
)

K, L = BOUND[:2]
ANY, W = ARBITRARY[0], var("?w")
NOW = trace("i", 2, count(2))


def annotated(*properties, site=2):
    """Each is a formula, or a property with its hints."""
    pairs = (each if isinstance(each, tuple) else (Property(each), Hints()) for each in properties)
    return outline({count(site): Annotation(dict(pairs))})


def each(body, *uses, **hints):
    return Property(body, 1), Hints(tuple((use,) for use in uses), **hints)


def some(body, *witnesses, name=W):
    return Property(body, 0, name), Hints(witnesses=witnesses)


def test_a_bound_is_an_invariant(kernel):
    kernel.accepts(program(read(n, 1), for_(2, i, n), assertion(eq(i, n))), annotated(le(i, n)))


def test_it_must_hold_on_entry(kernel):
    subject = program(read(n, 1), for_(2, i, n), assertion(ge(i, 1)))
    kernel.rejects(subject, annotated(ge(i, 1)), Duty.INITIATION)


def test_it_must_hold_again(kernel):
    subject = program(read(n, 1), for_(2, i, n), assertion(le(i, 3)))
    kernel.rejects(subject, annotated(le(i, 3)), Duty.CONSECUTION)


def test_the_loop_forgets_what_it_modifies(kernel):
    kernel.rejects(program(read(n, 1), for_(2, i, n), assertion(eq(i, 0))), annotated())


def test_the_value_at_entry_stays_what_it_was(kernel):
    subject = program(read(n, 1), for_(2, i, n), assertion(eq(i, 0)))
    kernel.rejects(subject, annotated(eq(i, var(at_entry("i")))), Duty.CONSECUTION)


def test_the_value_at_entry_can_be_used(kernel):
    subject = program(read(n, 1), let(x, n), loop(2, gt(n, 0), let(n, n - 1), let(y, y + 1)), assertion(eq(x, y)))
    kernel.accepts(subject, annotated(ge(n, 0), eq(n + y, var(at_entry("n")))))


def filled(value):
    return program(read(n, 1), for_(2, i, n, let(a(i), value)), read(j, 3), assume(lt(j, n)), assertion(eq(a(j), 1)))


ONES = each(implies(within(0, K, i), eq(a(K), 1)), ANY, stream(3))


def test_a_property_of_every_cell(kernel):
    kernel.accepts(filled(1), annotated(ONES))


def test_a_property_is_demanded_of_every_cell(kernel):
    kernel.rejects(filled(i + 1), annotated(ONES), Duty.CONSECUTION)


def test_two_indices_are_independent(kernel):
    same = Property(implies(and_(within(0, K, i), within(0, L, i)), eq(a(K), a(L))), 2)
    hints = Hints(((ZERO, ONE), (ANY, ANY), ARBITRARY[:2]))
    subject = program(read(n, 1), for_(2, i, n, let(a(i), i)), when(gt(n, 1), assertion(eq(a(0), a(1)))))
    kernel.rejects(subject, annotated((same, hints)), Duty.CONSECUTION)


def largest(then):
    search = for_(2, i, n, when(gt(a(i), x), let(x, a(i))))
    return program(read(n, 1, 1), allocate(4), let(x, a(0)), search, then)


WITNESS = trace("?w", 2, count(2))


def test_a_witness_can_be_followed(kernel):
    occurs = some(and_(within(0, W, n), eq(a(W), x)), ZERO, NOW, WITNESS)
    kernel.accepts(largest(when(eq(n, 1), assertion(eq(x, a(0))))), annotated(ge(i, 0), occurs))


def test_a_witness_must_be_given(kernel):
    subject = largest(when(eq(n, 2), assertion(eq(x, a(0)))))
    kernel.rejects(subject, annotated(some(and_(within(0, W, n - 1), eq(a(W), x)))), Duty.INITIATION)


def test_a_witness_is_not_known(kernel):
    occurs = some(and_(within(0, W, n), eq(a(W), x)), ZERO, NOW, WITNESS)
    kernel.rejects(largest(assertion(eq(x, a(0)))), annotated(ge(i, 0), occurs))


def test_each_index_has_its_own_witness(kernel):
    equal = Property(eq(W, K), 1, W), Hints(((ZERO,), (ONE,)), (ANY,))
    kernel.rejects(program(idle(2, x), FAIL), annotated(equal))


def test_each_iteration_has_its_own_witness(kernel):
    """The second visit of the inner loop would contradict the first."""
    subject = program(for_(5, j, 2, idle(2, x)), FAIL)
    inner = Annotation(dict([some(eq(W, j), ZERO, ONE)]))
    kernel.rejects(subject, Outline({count(5).name: Unrolled(2)}, inner))


def test_two_properties_have_two_witnesses(kernel):
    kernel.rejects(program(idle(2, x), FAIL), annotated(some(eq(W, 0), ZERO), some(eq(W, 1), ONE)), "share")


@pytest.mark.parametrize("name", [x, K])
def test_a_witness_has_a_name_of_its_own(kernel, name):
    """Its function would be the variable's trace."""
    subject = program(let(x, 1), idle(2, x), assertion(eq(x, 0)))
    kernel.rejects(subject, annotated(some(eq(name, 0), ZERO, name=name)), "name")


def ordered(order):
    check = for_(2, i, n, assume(order(a(i), a(i + 1))))
    return program(read(n, 1), allocate(4), check, idle(5, x), read(j, 3), when(le(j, n), assertion(le(a(0), a(j)))))


def by_induction(order, smaller):
    steps = each(implies(within(0, K, i), order(a(K), a(K + 1))), ANY, ANY - 1)
    ends = each(implies(within(0, K, n + 1), le(a(0), a(K))), ANY, stream(3), smaller=tuple((t,) for t in smaller))
    return outline({count(2): Annotation(dict([steps])), count(5): Annotation(dict([ends]))})


def test_induction_on_an_index(kernel):
    kernel.accepts(ordered(le), by_induction(le, [ANY - 1]))


@pytest.mark.parametrize("smaller", [ANY, ANY + 1, ANY - 1])
def test_a_hypothesis_is_for_a_smaller_index(kernel, smaller):
    kernel.rejects(ordered(ne), by_induction(ne, [smaller]), Duty.INITIATION)


def test_a_hypothesis_is_for_no_negative_index(kernel):
    """Or there would be no least counterexample."""
    endless = Property(implies(le(K, 0), gt(x, 0)), 1), Hints(((ZERO,), (ANY,)), smaller=((ANY - 1,),))
    kernel.rejects(program(idle(2, y), FAIL), annotated(endless), Duty.INITIATION)


def test_an_induction_needs_an_index(kernel):
    kernel.rejects(program(idle(2, x), FAIL), annotated((Property(FALSE), Hints(smaller=((),)))), "index")


def test_an_instance_fits_its_property(kernel):
    """A longer one would put a small number where the index is expected."""
    never = Property(implies(ge(K, 1), gt(x, 0)), 1), Hints(((ONE,), (ANY,)), smaller=((ANY, ZERO),))
    kernel.rejects(program(idle(2, y), FAIL), annotated(never), "fit")


@pytest.mark.parametrize("arity", [-1, len(BOUND) + 1])
def test_each_index_has_a_bound_variable(kernel, arity):
    kernel.rejects(program(idle(2, y), FAIL), annotated((Property(ge(x, 0), arity), Hints(()))), "fit")


def test_a_property_reads_only_the_state(kernel):
    """With a counter in it, the property would be demanded of the next state for the present count."""
    subject = program(read(n, 1), for_(2, i, n), assertion(eq(i, 0)))
    kernel.rejects(subject, annotated(eq(i, count(2))), "scope")


@pytest.mark.parametrize("hint", [CELL, var("?0"), weighted_sum([(ANY, 1)], 0, 2)], ids=["cell", "bound", "inexact"])
def test_a_hint_is_a_plain_term(kernel, hint):
    subject = program(read(x, 1, 1, 1), idle(2, y), FAIL)
    kernel.rejects(subject, annotated(each(ge(K * K, 0), hint)), "malformed")


def test_a_witness_is_a_whole_number(kernel):
    half = weighted_sum([(stream(1), 1)], 0, 2)
    subject = program(read(x, 1, 1, 1), idle(2, y), FAIL)
    kernel.rejects(subject, annotated(some(eq(2 * W, x), half)), "exact")


def swapped(first, second):
    """The total of the first n cells, before and after an exchange."""
    exchange = let(y, a(first)), let(a(first), a(second)), let(a(second), y)
    return program(
        read(n, 1, 2),
        allocate(4),
        for_(2, i, n, let(x, x + a(i))),
        exchange,
        for_(5, i, n, let(j, j + a(i))),
        assertion(eq(x, j)),
    )


def totals():
    so_far = fold(Op.SUM, var("?j"), ZERO, i, apply("a", [var("?j")]))
    claims = {2: (eq(x, so_far), within(0, i, n + 1)), 5: (eq(j, so_far), within(0, i, n + 1))}
    return outline({count(site): Annotation({Property(c): Hints() for c in both}) for site, both in claims.items()})


def test_an_exchange_keeps_a_sum(kernel):
    kernel.accepts(swapped(const(0), n - 1), totals())


@pytest.mark.parametrize("outside", [n, const(-1)], ids=["after", "before"])
def test_an_exchange_with_a_cell_outside_does_not(kernel, outside):
    kernel.rejects(swapped(const(0), outside), totals())
