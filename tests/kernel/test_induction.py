"""Induction on the size: each part accepts a true claim, and rejects the false one next to it.

Site 1 reads the size. Most false claims here would follow from a smaller run that does not exist.
"""

import pytest

from diffy_svcomp.ir.build import eq, ge, gt, implies, ite, le, lt, mod, ne
from diffy_svcomp.ir.program import Require, Undefined, Unsupported
from diffy_svcomp.ir.terms import FALSE, ONE, TRUE, ZERO, Op, var
from diffy_svcomp.ir.traversal import fold
from diffy_svcomp.kernel.certificates import CLAIM_INDEX, Claim, Generalisation, Induction, Scheme, Unrolled
from diffy_svcomp.kernel.states import Duty
from diffy_svcomp.kernel.symbols import counter
from tests.kernel.support import (
    FAIL,
    HERE,
    UNROLLED,
    a,
    allocate,
    assertion,
    assume,
    block,
    count,
    flat,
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
    read,
    stream,
    trace,
    when,
    x,
    y,
)

SIZE, DONE, INDEX, N = stream(1), count(2), var(CLAIM_INDEX), var("N")
SMALL_SIZE = read(n, 1, 0, 3)


def induction(base=0, step=1, *, product=UNROLLED, **rest):
    return Induction(Scheme(1, base, step, **rest), UNROLLED, product)


def lockstep(size=SIZE):
    """Both runs have the same x and y after each shared iteration. Nothing else is said of them."""
    same = {name: trace(name + "'", 2, DONE) for name in "xy"}
    shared = invariant(le(DONE, size - 1), iterations=size - 1, i=DONE, i_=DONE, **same)
    return outline({DONE: shared}, Unrolled(1))


def two_sums(first, second, size=n):
    return for_(2, i, size, let(x, x + first), let(y, y + second))


def test_the_hypothesis_carries_what_no_invariant_says(kernel):
    def code(second):
        return program(read(n, 1, 0, 99), allocate(3), two_sums(a(i), second), assertion(eq(x, y)))

    kernel.rejects(code(a(i + 1)), induction(product=lockstep()))
    kernel.accepts(code(a(i)), induction(product=lockstep()))


@pytest.mark.parametrize("base", [0, 1, 2])
@pytest.mark.parametrize("step", [1, 2])
def test_no_size_falls_between_the_base_cases_and_the_step(kernel, base, step):
    for size in range(4):
        kernel.rejects(program(read(n, 1, -1, 9), assertion(ne(n, size))), induction(base, step))
    kernel.accepts(program(read(n, 1, -1, 9), assertion(ne(n, 10))), induction(base, step))


def test_a_step_that_holds_needs_its_base(kernel):
    kernel.rejects(program(read(n, 1), assertion(gt(n, 0))), induction())


@pytest.mark.parametrize("failure", [FAIL, Unsupported("a float", HERE)])
def test_failures_of_the_larger_run_count(kernel, failure):
    kernel.rejects(program(read(n, 1), when(gt(n, 2), failure)), induction(), "unreachable")
    kernel.accepts(program(read(n, 1), when(gt(n, 9), failure)), induction())


def test_a_run_that_never_reads_its_size_is_a_base_case(kernel):
    def code(last):
        return program(read(x, 2), when(gt(x, 0), read(n, 1), otherwise=last))

    kernel.rejects(code(FAIL), induction())
    kernel.accepts(code(()), induction())


@pytest.mark.parametrize("step", [0, -1])
def test_the_smaller_run_is_smaller(kernel, step):
    kernel.rejects(program(read(n, 1), assertion(lt(n, 3))), induction(0, step), "not smaller")


def test_a_shift_cannot_undo_the_step(kernel):
    kernel.rejects(program(read(n, 1), assertion(lt(n, 3))), induction(shifts={1: ZERO}))


def test_the_size_is_read_at_most_once(kernel):
    code = for_(2, i, 2, read(n, 1, 0, 1), let(a(i), n)), assertion(eq(a(0), a(1)))
    kernel.rejects(program(code), induction(), "not an input outside all loops")


def test_the_size_is_an_input(kernel):
    kernel.rejects(program(allocate(1), assertion(eq(a(0), 0))), induction(), "not an input outside all loops")


def test_the_smaller_size_is_in_range(kernel):
    kernel.rejects(program(read(n, 1), FAIL), induction(base=-1))
    kernel.rejects(program(read(n, 1), assertion(eq(mod(n, 2), 0))), induction(base=0, step=2))
    kernel.accepts(program(read(n, 1), assertion(ge(n, 0))), induction(base=1, step=2))


@pytest.mark.parametrize("grouped", [flat, lambda code: block(1, code)])
def test_the_smaller_run_meets_its_assumptions(kernel, grouped):
    kernel.rejects(program(read(n, 1), grouped([assume(ge(n, 3)), FAIL])), induction(base=2))
    kernel.accepts(program(read(n, 1), grouped([assume(ge(n, 3)), assertion(gt(n, 2))])), induction(base=3))


def test_the_smaller_run_may_have_undefined_behaviour(kernel):
    defined = Require(ge(n, 3), Undefined.SIZE, HERE)
    kernel.rejects(program(read(n, 1), defined, FAIL), induction(base=2))
    kernel.accepts(program(read(n, 1), defined, assertion(ge(n, 0))), induction(base=2))


@pytest.mark.parametrize(("name", "size", "claim"), [("x", SIZE, FALSE), ("x'", SIZE - 1, eq(n, 0))])
def test_the_smaller_run_may_leave_its_ranges(kernel, name, size, claim):
    """At size 0, x overflows. Its range would prove anything of that run, as a base case or in the product."""

    def code(last):
        defined = Require(le(6 - n, 5), Undefined.OVERFLOW, HERE)
        return program(read(n, 1, 0, 1), defined, let(x, 6 - n), idle(2, x), assertion(last), x=(0, 5))

    overflowing = outline({DONE: invariant(eq(trace(name, 2, DONE), 6 - size))}, Unrolled(0))
    proof = induction()._replace(**{"base" if name == "x" else "step": overflowing})
    kernel.rejects(code(claim), proof)
    kernel.accepts(code(le(n, 1)), proof)


@pytest.mark.parametrize("in_then", [True, False])
def test_both_runs_take_the_same_branch_around_a_loop(kernel, in_then):
    def code(*body):
        return program(read(n, 1), when(ge(n, 3), body) if in_then else when(lt(n, 3), otherwise=body))

    kernel.rejects(code(idle(2), FAIL), induction(base=2))
    kernel.accepts(code(idle(2), assertion(gt(n, 2))), induction(base=3))


def test_the_runs_may_take_different_branches_elsewhere(kernel):
    code = read(n, 1), when(eq(n, 3), let(x, 1))
    kernel.rejects(program(code, assertion(eq(x, 0))), induction())
    kernel.accepts(program(code, assertion(le(x, 1))), induction())


@pytest.mark.parametrize("between", [(), idle(2)])
def test_the_smaller_run_does_not_return_early(kernel, between):
    def code(last):
        return program(read(n, 1), block(1, when(lt(n, 3), leave(1)), between, last))

    kernel.rejects(code(FAIL), induction(base=2))
    kernel.accepts(code(assertion(gt(n, 2))), induction(base=3))


def test_the_smaller_run_never_loops_alone(kernel):
    def code(start, claim):
        return program(SMALL_SIZE, let(i, start), loop(2, lt(i, 3), let(i, i + 1), let(x, 1)), assertion(claim))

    kernel.rejects(code(n, eq(x, 1)), induction())
    kernel.accepts(code(3 - n, eq(i, 3)), induction())


def test_a_smaller_run_without_end_hides_nothing(kernel):
    stuck = program(read(n, 1, 0, 1), loop(2, eq(n, 0)), FAIL)
    kernel.rejects(stuck, Induction(Scheme(1, 0, 1), outline({}), outline({})))


def test_the_peel_is_checked(kernel):
    kernel.rejects(program(SMALL_SIZE, for_(2, i, n, assertion(lt(i, 2)))), induction())
    kernel.accepts(program(SMALL_SIZE, for_(2, i, n, assertion(lt(i, 3)))), induction())


def test_the_peel_may_be_longer_than_the_step(kernel):
    code = read(n, 1, 0, 1), for_(2, i, 2 * n, assertion(lt(i, 1)))
    kernel.rejects(program(code), induction(product=outline({}, Unrolled(1))), Duty.UNWINDING)


@pytest.mark.parametrize("wrapped", [flat, lambda code: when(TRUE, code), lambda code: block(2, code)])
def test_the_peel_only_jumps_to_where_the_smaller_run_waits(kernel, wrapped):
    search = for_(2, i, n, when(eq(i, 2), leave(1)))
    kernel.rejects(program(SMALL_SIZE, block(1, wrapped(search), let(x, 1)), assertion(eq(x, 1))), induction())
    kernel.accepts(program(SMALL_SIZE, block(1, search), let(x, 1), assertion(eq(x, 1))), induction())


def test_the_peel_reads_inputs_of_its_own(kernel):
    code = read(n, 1, 0, 2), for_(2, i, n, read(x, 3), let(a(i), x))
    kernel.rejects(program(code, assertion(implies(eq(n, 2), eq(a(0), a(1))))), induction())
    kernel.accepts(program(code, assertion(ge(a(1), 0))), induction())


def test_the_peel_gets_memory_of_its_own(kernel):
    # Real runs of the interpreter give every allocation at one site the same content, so none shows this.
    code = program(read(n, 1, 0, 2), for_(2, i, n, allocate(3), let(y, x), let(x, a(0))))
    rejection = kernel.answer(program(code.body, assertion(implies(eq(n, 2), eq(x, y)))), induction())
    assert rejection is not None, "accepted a false claim"
    kernel.accepts(program(code.body, assertion(le(x, 9))), induction())


def test_a_loop_in_the_peel_has_traces_of_its_own(kernel):
    code = read(n, 1, 0, 2), for_(2, i, n, let(y, j), let(j, i), idle(3, j))
    product = outline({counter(3, (ZERO,)): invariant()}, Unrolled(1))
    kernel.rejects(program(code, assertion(implies(eq(n, 2), eq(j, y)))), induction(1, product=product))
    kernel.accepts(program(code, assertion(implies(eq(n, 2), eq(j, y + 1)))), induction(1))


@pytest.mark.parametrize("sign", [1, -1])
def test_a_shifted_input_is_in_range(kernel, sign):
    def code(nearest, last):
        return program(read(n, 1), read(x, 2, *sorted((nearest, 9 * sign))), assume(eq(x, sign * n)), last)

    shifted = induction(shifts={2: ite(eq(x, 0), 0, -sign)})
    kernel.rejects(code(sign, FAIL), shifted)
    kernel.accepts(code(0, assertion(ge(sign * x, 0))), shifted)


def test_a_claim_is_proved_as_well_as_assumed(kernel):
    def code(stride):
        return program(read(n, 1, 0, 99), two_sums(stride, 1), assertion(ne(x, -2)))

    def claiming(formula):
        return induction(product=lockstep(), strengthening=(Claim(2, formula),))

    kernel.rejects(code(-1), claiming(FALSE))
    kernel.rejects(code(-1), claiming(ge(x, 0)))
    kernel.accepts(code(1), claiming(ge(x, 0)))
    assert kernel.answer(code(1), induction(product=lockstep())) is not None


def test_a_claim_over_a_range(kernel):
    code = SMALL_SIZE, for_(2, i, n, let(a(i), 1))

    def ones(low, high):
        return induction(strengthening=(Claim(2, eq(a(INDEX), 1), (low, high)),))

    kernel.rejects(program(code, assertion(eq(a(n), 1))), ones(ZERO, n + 1))
    kernel.accepts(program(code), ones(ZERO, n))
    assert kernel.answer(program(code), ones(-ONE, n)) is not None
    assert kernel.answer(program(code), ones(ZERO, n + 1)) is not None


def test_a_claim_with_a_fold_speaks_of_its_own_run(kernel):
    def code(stored):
        return program(SMALL_SIZE, for_(2, i, n, let(a(i), stored), let(x, x + 1)), assertion(eq(a(0), a(0) * a(0))))

    summed = induction(strengthening=(Claim(2, eq(x, fold(Op.SUM, k, ZERO, n, a(k)))),))
    kernel.rejects(code(2), summed)
    kernel.accepts(code(1), summed)


def test_a_claim_ends(kernel):
    endless = Scheme(1, 0, 1, strengthening=(Claim(2, TRUE, (ZERO, INDEX + 1)),))
    proof = outline({DONE: Unrolled(0)})
    kernel.rejects(program(read(n, 1), idle(2), FAIL), Induction(endless, proof, proof), "depends on its index")


@pytest.mark.parametrize("claim", [Claim(2, le(SIZE, 0)), Claim(2, FALSE, (ZERO, SIZE))])
def test_a_claim_cannot_read_the_size_of_the_larger_run(kernel, claim):
    code = program(SMALL_SIZE, idle(2), assertion(eq(n, 0)))
    kernel.rejects(code, induction(strengthening=(claim,)), "cannot be applied")


def generalised(body, literal, least=1, parameter="N", product=UNROLLED):
    general = Generalisation(parameter, least, literal, flat(body))
    return Induction(Scheme(0, least, 1, generalisation=general), UNROLLED, product)


def test_a_generalisation_covers_its_literal(kernel):
    def code(size, total):
        return two_sums(1, 1, size), assertion(eq(x, total))

    product = lockstep(stream(0))
    kernel.rejects(program(code(100, 1)), generalised(code(N, 1), 100, product=product))
    kernel.rejects(program(assertion(FALSE)), generalised(assertion(ne(N, 3)), 3))
    kernel.rejects(program(code(100, 99)), generalised(code(N, N), 100, product=product), "putting the literal back")
    kernel.accepts(program(code(100, 100)), generalised(code(N, N), 100, product=product))


def test_the_literal_is_in_the_range_of_the_parameter(kernel):
    kernel.rejects(program(assertion(FALSE)), generalised(assertion(gt(N, 3)), 3, least=4), "empty range")


def test_the_parameter_is_a_new_variable(kernel):
    general = generalised([let(x, 0), assertion(eq(x, 0))], 3, parameter="x")
    kernel.rejects(program(let(x, 0), assertion(FALSE)), general, "a variable of the program")


def test_the_parameter_is_not_the_index_of_a_claim(kernel):
    general = generalised([idle(2), assertion(eq(INDEX, 0))], 3, parameter=CLAIM_INDEX)
    resetting = general.scheme._replace(strengthening=(Claim(2, TRUE, (ZERO, ZERO)),))
    kernel.rejects(program(idle(2), assertion(FALSE)), general._replace(scheme=resetting), "a name that proofs use")


def test_nothing_hides_in_a_term_that_the_literal_cancels(kernel):
    def general(other):
        return generalised(assertion(gt((3 - N) * (3 - other), 0)), 3, least=2)

    kernel.rejects(program(assertion(FALSE)), general(stream(0)), "cannot be applied")
    kernel.rejects(program(assertion(FALSE)), general(N))
