"""The rule for loops with invariants: each part accepts a true claim, and rejects the false one next to it."""

import pytest

from diffy_svcomp.ir.build import bitwise, eq, ge, gt, implies, ite, le, lt, mod, ne, within
from diffy_svcomp.ir.terms import TRUE, ZERO, Op, const
from diffy_svcomp.ir.traversal import fold
from diffy_svcomp.kernel.certificates import Fact, Unrolled
from diffy_svcomp.kernel.states import Duty
from diffy_svcomp.kernel.symbols import counter
from tests.kernel.support import (
    CELL,
    FAIL,
    NO_LOOPS,
    a,
    allocate,
    assertion,
    assume,
    block,
    count,
    for_,
    i,
    idle,
    invariant,
    j,
    k,
    leave,
    let,
    loop,
    n,
    outline,
    program,
    q,
    read,
    stream,
    trace,
    when,
    x,
    y,
)

# In most tests site 1 reads n, and site 2 is a loop in which i counts up to it.
SIZE, DONE = stream(1), count(2)


def up_to_n(*body):
    return read(n, 1), for_(2, i, n, *body)


def counting(*facts, iterations=SIZE, **definitions):
    return outline({DONE: invariant(le(DONE, SIZE), *facts, iterations=iterations, i=DONE, **definitions)})


def test_a_loop_forgets_only_what_it_modifies(kernel):
    code = up_to_n(when(eq(i, 2), let(x, 1)))
    kernel.rejects(program(code, assertion(eq(x, 0))), NO_LOOPS)
    kernel.accepts(program(code, assertion(eq(y, 0)), assertion(ge(i, n))), NO_LOOPS)


@pytest.mark.parametrize("change", [let(a(0), 1), allocate(3), allocate(3, fill=1)])
def test_a_loop_forgets_an_array_that_it_modifies(kernel, change):
    kernel.rejects(program(up_to_n(change), assertion(eq(a(0), 0))), NO_LOOPS)


def test_a_loop_may_not_run_at_all(kernel):
    kernel.rejects(program(up_to_n(), assertion(gt(i, 0))), counting(iterations=None))
    kernel.accepts(program(up_to_n(), assertion(ge(i, 0))), counting(iterations=None))


def test_nothing_follows_a_loop_without_end(kernel):
    kernel.rejects(program(loop(2, TRUE, assertion(lt(x, 3)), let(x, x + 1))), outline({DONE: invariant(x=DONE)}))
    kernel.accepts(program(loop(2, TRUE, let(x, x + 1)), FAIL), NO_LOOPS)


def test_definitions_of_scalars(kernel):
    code = up_to_n(let(x, x + 2))
    kernel.rejects(program(code, assertion(eq(x, 2 * n + 1))), counting(x=2 * DONE + 1), Duty.INITIATION)
    kernel.rejects(program(code, assertion(eq(x, 3 * n))), counting(x=3 * DONE), Duty.CONSECUTION)
    kernel.accepts(program(code, assertion(eq(x, 2 * n))), counting(x=2 * DONE))


def test_definitions_of_arrays_are_checked_at_every_cell(kernel):
    def ones(low, high):
        return counting(a=ite(within(low, CELL, high), 1, 0))

    code = up_to_n(let(a(i), 1))
    kernel.rejects(program(code, assertion(eq(a(-1), 1))), ones(-1, DONE), Duty.INITIATION)
    kernel.rejects(program(code, assertion(implies(gt(n, 0), eq(a(n), 1)))), ones(0, 2 * DONE), Duty.CONSECUTION)
    kernel.accepts(program(code, assertion(implies(gt(n, 0), eq(a(n - 1), 1)))), ones(0, DONE))


@pytest.mark.parametrize(
    ("claim", "duty"),
    [(lambda v: gt(v, 0), Duty.INITIATION), (lambda v: le(v, 4), Duty.CONSECUTION), (lambda v: ge(v, 0), None)],
)
def test_facts(kernel, claim, duty):
    case = program(up_to_n(let(x, x + 2)), assertion(claim(x))), counting(claim(trace("x", 2, DONE)))
    kernel.rejects(*case, duty) if duty else kernel.accepts(*case)


def test_quantified_facts(kernel):
    def ones(high):
        return counting(Fact((k,), implies(within(0, k, high), eq(trace("a", 2, DONE, k), 1))))

    code = up_to_n(let(a(i), 1)), read(j, 3)
    kernel.rejects(program(code, assertion(implies(lt(j, 2 * n), eq(a(j), 1)))), ones(2 * DONE), Duty.CONSECUTION)
    kernel.accepts(program(code, assertion(implies(lt(j, n), eq(a(j), 1)))), ones(DONE))


def test_bound_variables_get_different_fresh_indices(kernel):
    proof = outline({DONE: invariant(Fact((k, q), le(stream(1, k), stream(1, q) + 18)))})
    equal = outline({DONE: invariant(Fact((k, q), eq(stream(1, k), stream(1, q))))})
    kernel.rejects(program(allocate(1), idle(2), assertion(eq(a(0), a(1)))), equal, Duty.INITIATION)
    kernel.accepts(program(allocate(1), idle(2), assertion(le(a(0), a(1) + 18))), proof)


def test_only_the_present_trace_is_the_present_value(kernel):
    code = for_(2, i, 2, assume(eq(x, i)), let(x, x + 1))

    def first_value(value):
        return outline({DONE: invariant(eq(trace("x", 2, DONE), DONE), eq(trace("x", 2, 0), value), i=DONE)})

    kernel.rejects(program(code, FAIL), first_value(DONE), Duty.CONSECUTION)
    kernel.accepts(program(code, assertion(ge(x, 2))), first_value(0))


def test_a_fact_about_the_next_iteration_cannot_justify_itself(kernel):
    prophecy = counting(eq(trace("x", 2, DONE), 0), eq(trace("x", 2, DONE + 1), 0))
    kernel.rejects(program(up_to_n(let(x, x + 1)), assertion(eq(x, 0))), prophecy, Duty.INITIATION)


def test_the_trip_count(kernel):
    kernel.rejects(program(up_to_n(), assertion(eq(i, n - 1))), counting(iterations=SIZE - 1), Duty.TRIP_COUNT)
    kernel.accepts(program(up_to_n(), assertion(eq(i, n))), counting())


def test_a_trip_count_that_mentions_its_own_counter(kernel):
    kernel.rejects(program(up_to_n(), assertion(gt(i, n))), counting(iterations=DONE + 1), Duty.TRIP_COUNT)
    kernel.rejects(program(up_to_n(), assertion(eq(i, 0))), counting(iterations=2 * DONE - SIZE))
    kernel.accepts(program(up_to_n(), assertion(le(i, n))), counting(iterations=DONE))


@pytest.mark.parametrize("iterations", [None, SIZE])
def test_a_run_that_leaves_early_skips_the_later_iterations(kernel, iterations):
    search = allocate(3), block(1, up_to_n(when(eq(a(i), 0), leave(1))))
    kernel.rejects(program(search, assertion(implies(gt(n, 0), ne(a(0), 0)))), counting(iterations=iterations))
    kernel.rejects(program(search, assertion(eq(i, n))), counting(iterations=iterations))
    kernel.accepts(program(search, assertion(implies(gt(i, 0), ne(a(0), 0)))), counting(iterations=iterations))


def test_an_exit_through_two_loops(kernel):
    nest = block(1, up_to_n(for_(3, j, n, when(eq(i + j, 3), let(x, 1), leave(1)))))
    inner = invariant(le(count(3, 1), SIZE), iterations=SIZE, j=count(3, 1), x=0)
    proof = outline({DONE: counting(x=0).loops[DONE.name], count(3, 1): inner})
    kernel.rejects(program(nest, assertion(eq(x, 0))), proof)
    kernel.accepts(program(nest, assertion(implies(eq(x, 1), eq(i + j, 3)))), proof)


@pytest.mark.parametrize("in_then", [True, False])
def test_what_one_branch_knows_stays_conditional(kernel, in_then):
    branch = when(gt(n, 2), idle(2)) if in_then else when(le(n, 2), otherwise=idle(2))
    proof = outline({DONE: invariant(gt(SIZE, 2))})
    kernel.rejects(program(read(n, 1), branch, assertion(gt(n, 2))), proof)
    kernel.accepts(program(read(n, 1), branch, assertion(ge(n, 0))), proof)


def test_history_covers_exactly_the_completed_iterations(kernel):
    code = allocate(3), up_to_n(assume(gt(a(i), 0))), read(j, 4, -1, 9)
    kernel.rejects(program(code, assertion(implies(lt(j, n), gt(a(j), 0)))), counting())
    kernel.rejects(program(code, assertion(implies(within(0, j, n + 1), gt(a(j), 0)))), counting())
    kernel.accepts(program(code, assertion(implies(within(0, j, n), gt(a(j), 0)))), counting())


def test_history_does_not_cover_the_present_iteration(kernel):
    kernel.rejects(program(allocate(3), up_to_n(assertion(gt(a(i), 0)))), counting())
    looks_back = assertion(implies(gt(i, 0), gt(a(i - 1), 0))), assume(gt(a(i), 0))
    kernel.accepts(program(allocate(3), up_to_n(looks_back)), counting())


def test_history_does_not_reach_back_before_the_loop(kernel):
    code = allocate(3), assertion(gt(a(0), 0)), for_(2, i, 1, assume(gt(a(i), 0)))
    kernel.rejects(program(code), outline({DONE: invariant(i=DONE, iterations=1)}))


def test_history_forgets_inner_counters(kernel):
    def nest(*last):
        code = for_(2, i, 2, read(x, 1), let(a(i), x), for_(3, j, x), *last)
        return program(code, assertion(eq(a(0), a(1))))

    def proof(inner_iterations):
        inner = invariant(le(count(3, 1), stream(1, DONE)), iterations=inner_iterations, j=count(3, 1))
        outer = invariant(le(DONE, 2), iterations=2, i=DONE, a=ite(within(0, CELL, DONE), stream(1, CELL), 0))
        return outline({DONE: outer, count(3, 1): inner})

    kernel.rejects(nest(), proof(None))
    kernel.accepts(nest(assume(eq(j, 5))), proof(stream(1, DONE)))


def test_a_body_that_never_completes_runs_at_most_once(kernel):
    def code(ending):
        return program(block(1, up_to_n(assertion(eq(i, 0)), ending)))

    kernel.rejects(code(when(gt(i, 0), leave(1))), outline({DONE: invariant(i=DONE)}))
    kernel.rejects(program(block(1, up_to_n(leave(1))), FAIL), outline({DONE: invariant(i=DONE)}))
    kernel.accepts(code(leave(1)), outline({DONE: invariant(i=DONE)}))


def test_copies_of_an_inner_loop_have_their_own_counters_and_traces(kernel):
    code = for_(2, i, 2, read(x, 1), for_(3, j, x), let(a(i), j))
    copies = [counter(3, (const(copy),)) for copy in range(2)]
    for inner in ({}, {copy: invariant(j=copy) for copy in copies}):
        proof = outline({DONE: Unrolled(2), **inner})
        kernel.rejects(program(code, assertion(eq(a(0), a(1)))), proof)
        kernel.accepts(program(code, assertion(ge(a(0) + a(1), 0))), proof)


def test_traces_stay_in_their_ranges(kernel):
    code = up_to_n(let(x, mod(x + 1, 6)))
    kernel.rejects(program(code, assertion(le(x, 4)), x=(0, 5)), NO_LOOPS)
    kernel.accepts(program(code, assertion(le(x, 5)), x=(0, 5)), NO_LOOPS)


@pytest.mark.parametrize("value", [1, -1])
def test_a_trace_is_0_until_its_variable_is_set(kernel, value):
    code, ranges = up_to_n(let(x, value)), {"x": (value, value)}
    proof = counting(implies(eq(DONE, 0), eq(trace("x", 2, DONE), 0)))
    kernel.rejects(program(code, assertion(gt(n, 0)), **ranges), proof)
    kernel.accepts(program(code, assertion(le(x * x, 1)), **ranges), proof)


def test_a_sum(kernel):
    code = allocate(3), up_to_n(let(x, x + a(i)))
    total = counting(x=fold(Op.SUM, k, ZERO, DONE, stream(3, k)))
    shifted = counting(x=fold(Op.SUM, k, ZERO, DONE, stream(3, k + 1)))
    kernel.rejects(program(code, assertion(implies(eq(n, 1), eq(x, a(1))))), shifted, Duty.CONSECUTION)
    kernel.rejects(program(code, assertion(implies(eq(n, 2), eq(x, a(1))))), total)
    kernel.accepts(program(code, assertion(implies(eq(n, 1), eq(x, a(0))))), total)


def test_each_maximum_is_attained_at_its_own_index(kernel):
    def greatest(sign):
        return fold(Op.MAX, k, ZERO, DONE + 1, sign * stream(3, k))

    updates = when(gt(a(i + 1), x), let(x, a(i + 1))), when(gt(-a(i + 1), y), let(y, -a(i + 1)))
    code = allocate(3), let(x, a(0)), let(y, -a(0)), up_to_n(updates)
    proof = counting(x=greatest(1), y=greatest(-1))
    kernel.rejects(program(code, assertion(eq(x, -y))), proof)
    kernel.rejects(program(code, assertion(ge(x, a(n + 1)))), proof)
    kernel.accepts(program(code, assertion(ge(x, a(n))), assertion(le(x, 9))), proof)


def test_an_empty_maximum_is_no_element(kernel):
    empty = fold(Op.MAX, k, ZERO, SIZE, stream(3, k))
    proof = outline({DONE: invariant(ge(empty * empty, 0))})
    kernel.rejects(program(read(n, 1), allocate(3), idle(2), assertion(gt(n, 0))), proof)


@pytest.mark.parametrize(("op", "unit"), [(Op.AND, -1), (Op.OR, 0), (Op.XOR, 0)])
def test_a_bitwise_fold(kernel, op, unit):
    code = allocate(3), let(x, unit), up_to_n(let(x, bitwise(op, (x, a(i)))))
    proof = counting(x=fold(op, k, ZERO, DONE, stream(3, k)))
    kernel.rejects(program(code, assertion(eq(x, unit))), proof)
    kernel.accepts(program(code, assertion(implies(eq(n, 0), eq(x, unit)))), proof)


def test_bitwise_operators_on_negative_numbers(kernel):
    code, both = (read(x, 1, -9, 9), read(y, 2, -9, 9)), bitwise(Op.AND, (x, y))
    kernel.rejects(program(code, assertion(le(both, x))), NO_LOOPS)
    kernel.accepts(program(code, assertion(implies(ge(x, 0), le(both, x)))), NO_LOOPS)
