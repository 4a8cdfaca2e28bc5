"""Resizing, and the recursive call on a loop of a peel. Site 1 reads the size n, and M is the inner parameter."""

import pytest

from diffy_svcomp.ir.build import and_, eq, ge, gt, implies, le, lt, ne
from diffy_svcomp.ir.terms import FALSE, TRUE, ZERO, var
from diffy_svcomp.kernel.certificates import CLAIM_INDEX, Claim, Induction, Resizing, Scheme
from tests.kernel.support import (
    FAIL,
    UNROLLED,
    a,
    assertion,
    for_,
    i,
    idle,
    j,
    let,
    n,
    program,
    read,
    stream,
    when,
    x,
)

M = var("M@")
SIZE = read(n, 1, 0, 3)
SHORTER = lt(j, M)


def resizing(start=1, size="n", least=0, site=0, **rest):
    return Induction(Scheme(site, least, 1, resizing=Resizing(start, size, least), **rest), UNROLLED, UNROLLED)


def recursion(*claims, least=1, condition=SHORTER, **rest):
    strengthening = tuple(Claim(3, claim) for claim in claims)
    inner = Scheme(0, least, 1, strengthening=strengthening, resizing=Resizing(0, "n", least, condition))
    return Induction(Scheme(1, 1, 1, recursions={(2, 3): inner._replace(**rest)}), UNROLLED, UNROLLED)


def rows(claim, *inside):
    """Each row doubles x. Only the last row of a size above 1 is checked, so only the outer peel can fail."""
    last = and_(eq(i, n - 1), gt(n, 1))
    row = let(x, 0), for_(3, j, n, let(x, 2 * x + 1), when(last, inside)), assertion(implies(last, claim))
    return program(SIZE, for_(2, i, n, row))


@pytest.mark.parametrize("size", range(4))
def test_a_resizing_covers_the_real_size(kernel, size):
    kernel.rejects(program(SIZE, assertion(ne(n, size))), resizing())
    kernel.accepts(program(SIZE, assertion(ne(n, size + 4))), resizing())


def test_the_real_size_is_in_the_range_of_the_parameter(kernel):
    kernel.rejects(program(SIZE, assertion(gt(n, 0))), resizing(least=1))
    kernel.rejects(program(read(n, 1, 0, 1), let(n, 2**65 * n), assertion(le(n, 2**64))), resizing(start=2))


def test_the_common_part_is_checked(kernel):
    kernel.rejects(program(SIZE, assertion(lt(n, 3)), let(x, n)), resizing(start=2))
    kernel.accepts(program(SIZE, assertion(lt(n, 4)), let(x, n)), resizing(start=2))


@pytest.mark.parametrize("place", [x, a(0)])
def test_the_smaller_run_starts_where_the_larger_does(kernel, place):
    def code(largest):
        return program(SIZE, let(place, 1), let(place, place + 1), assertion(and_(eq(place, 2), le(n, largest))))

    kernel.rejects(code(1), resizing(start=2))
    kernel.accepts(code(3), resizing(start=2))


def test_the_size_stays_as_it_is(kernel):
    code = program(SIZE, let(x, n), let(x, x + 1), assertion(le(x, n)))
    kernel.rejects(code, resizing(start=2, size="x"), "the size changes")


@pytest.mark.parametrize(
    ("proof", "flaw"),
    [
        (resizing(site=1), "site is in use"),
        (resizing(start=2), "nothing to resize"),
        (resizing(least=2**65), "nothing to resize"),
        (resizing(size="a"), "not in scope"),
    ],
)
def test_a_malformed_resizing(kernel, proof, flaw):
    kernel.rejects(program(SIZE, FAIL), proof, flaw)


def test_a_claim_cannot_read_what_another_left_in_the_index(kernel):
    claims = Claim(2, TRUE, (ZERO, n)), Claim(2, eq(var(CLAIM_INDEX), n))
    kernel.rejects(program(SIZE, idle(2), FAIL), resizing(strengthening=claims), "depends on its index")


@pytest.mark.parametrize("condition", [SHORTER, None])
def test_a_recursion_proves_its_claim_and_then_assumes_it(kernel, condition):
    kernel.accepts(rows(ge(x, n)), recursion(ge(x, M), condition=condition))
    kernel.rejects(rows(gt(x, 3)), recursion(ge(x, M), condition=condition))


def test_a_recursion_needs_its_base_cases(kernel):
    kernel.rejects(rows(FALSE), recursion(FALSE))


def test_a_recursion_needs_its_step(kernel):
    kernel.rejects(rows(le(x, 1)), recursion(le(x, 1)))


def test_a_recursion_covers_the_real_bound(kernel):
    kernel.rejects(rows(FALSE), recursion(FALSE, least=4))
    kernel.rejects(rows(lt(j, n)), recursion())
    kernel.accepts(rows(eq(j, n)), recursion())


def test_a_recursion_answers_for_the_assertions_in_its_loop(kernel):
    kernel.rejects(rows(TRUE, assertion(lt(j, n - 1))), recursion())
    kernel.accepts(rows(TRUE, assertion(lt(j, n))), recursion())


def test_the_general_loop_is_the_real_one_at_the_real_size(kernel):
    kernel.rejects(rows(lt(j, n)), recursion(condition=lt(j, M - 1)), "putting the size back")
    kernel.rejects(rows(lt(j, n)), recursion(condition=lt(j, M + (M - n) * stream(1))), "cannot be applied")


def test_the_general_loop_does_not_read_the_index_of_claims(kernel):
    kernel.rejects(rows(lt(j, n)), recursion(condition=lt(j, M + (M - n) * var(CLAIM_INDEX))), "hides")


def test_a_condition_is_for_a_loop(kernel):
    scheme = Scheme(0, 0, 1, resizing=Resizing(1, "n", 0, FALSE))
    kernel.rejects(program(SIZE, when(FALSE, let(x, 1)), FAIL), Induction(scheme, UNROLLED, UNROLLED), "size back")


def test_a_recursion_has_a_smaller_size(kernel):
    kernel.rejects(rows(le(x, 1)), recursion(le(x, 1), step=0), "not smaller")
    kernel.rejects(rows(FALSE), recursion(FALSE, resizing=None), "not an input outside all loops")
