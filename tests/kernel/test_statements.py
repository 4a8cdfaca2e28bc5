"""Code without invariants: each rule accepts a true claim, and rejects the false one next to it."""

import pytest

from diffy_svcomp.ir.build import and_, div, eq, ge, gt, implies, le, lt, mod, ne, or_, within
from diffy_svcomp.ir.deadline import Deadline, OutOfTime
from diffy_svcomp.ir.program import Input, Require, Undefined, Unsupported
from diffy_svcomp.ir.runs import Ending, Run
from diffy_svcomp.ir.terms import FALSE, TRUE
from diffy_svcomp.kernel.certificates import Outline, SingleRun, Unrolled
from diffy_svcomp.kernel.check import check
from diffy_svcomp.kernel.replay import refutes
from diffy_svcomp.kernel.states import Duty
from diffy_svcomp.smt.answers import Unknown
from tests.kernel.support import (
    FAIL,
    HERE,
    NO_LOOPS,
    UNROLLED,
    a,
    allocate,
    assertion,
    assume,
    block,
    for_,
    i,
    j,
    leave,
    let,
    loop,
    m,
    n,
    program,
    read,
    when,
    x,
    y,
)

# Code, what holds after it, and what does not.
CASES = {
    "variables start at 0": ([], eq(x + a(3), 0), eq(x, 1)),
    "least input": ([read(x, 1)], ge(x, 0), ge(x, 1)),
    "greatest input": ([read(x, 1)], le(x, 9), le(x, 8)),
    "inputs are independent": ([read(x, 1), read(y, 2)], le(x - y, 9), eq(x, y)),
    "assignment": ([read(x, 1), let(y, x), let(x, x + 1)], eq(x, y + 1), eq(x, y)),
    "assumption": ([read(x, 1), assume(gt(x, 2))], ge(x, 3), ge(x, 4)),
    "store": ([read(i, 1), read(j, 2), let(a(i), 1)], implies(eq(i, j), eq(a(j), 1)), eq(a(j), 1)),
    "store at an index that it changes": ([let(a(a(0)), 1)], eq(a(0), 1), eq(a(1), 1)),
    "store in a matrix": ([let(m(1, 2), 1)], eq(m(1, 2), 1), or_(eq(m(2, 1), 1), eq(m(1, 1), 1), eq(m(2, 2), 1))),
    "filled memory": ([let(a(0), 1), allocate(1, fill=7)], eq(a(0), 7), eq(a(0), 1)),
    "uninitialised memory": ([allocate(1)], within(-9, a(0), 10), eq(a(0), a(1))),
    "branches": ([read(x, 1), when(gt(x, 2), let(y, 1), otherwise=let(y, 2))], or_(gt(x, 2), eq(y, 2)), eq(y, 2)),
    "assumption in a branch": ([read(x, 1), when(gt(x, 2), assume(gt(x, 5)))], ne(x, 3), gt(x, 5)),
    "assumption in the other branch": (
        [read(x, 1), when(gt(x, 2), otherwise=assume(eq(x, 0)))],
        ne(x, 1),
        eq(x, 0),
    ),
    "exit": ([read(x, 1), block(1, when(gt(x, 2), leave(1)), let(y, 1))], or_(gt(x, 2), eq(y, 1)), eq(y, 1)),
    "exit from a nested branch": (
        [read(x, 1), block(1, when(gt(x, 2), when(gt(x, 5), leave(1))), let(y, 1))],
        or_(gt(x, 5), eq(y, 1)),
        implies(gt(x, 2), eq(y, 0)),
    ),
    "exit to the outer block": ([block(1, block(2, leave(1)), let(y, 1))], eq(y, 0), eq(y, 1)),
    "exit to the innermost block of its label": ([block(1, block(1, leave(1)), let(y, 1))], eq(y, 1), eq(y, 0)),
    "exit that is pending at a block of its label": (
        [read(x, 1), block(1, when(gt(x, 2), leave(1)), block(1), let(y, 1))],
        or_(gt(x, 2), eq(y, 1)),
        eq(y, 1),
    ),
    "unrolled loop": ([read(n, 1, 0, 4), for_(2, i, n, let(x, x + 2))], eq(x, 2 * n), gt(x, 0)),
    "each iteration reads anew": ([for_(1, i, 2, read(x, 2), let(a(i), x))], ge(a(0), 0), eq(a(0), a(1))),
    "exit from an unrolled loop": (
        [read(x, 1), block(1, for_(2, i, 3, when(eq(i, x), leave(1))))],
        le(i, x),
        eq(i, 3),
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_statements(kernel, name):
    code, true, false = CASES[name]
    kernel.rejects(program(code, assertion(false)), UNROLLED)
    kernel.accepts(program(code, assertion(true)), UNROLLED)


def test_a_later_assumption_does_not_excuse_an_error(kernel):
    kernel.rejects(program(read(x, 1), assertion(gt(x, 2)), assume(gt(x, 2))), NO_LOOPS)
    kernel.accepts(program(read(x, 1), assume(gt(x, 2)), assertion(gt(x, 2))), NO_LOOPS)


def test_every_obligation_counts(kernel):
    checks = [assertion(ge(x, 0)), assertion(le(x, 9))]
    kernel.rejects(program(read(x, 1), checks[0], assertion(ne(x, 5)), checks[1]), NO_LOOPS)
    kernel.accepts(program(read(x, 1), checks), NO_LOOPS)


def test_what_is_not_modelled_must_be_unreachable(kernel):
    unmodelled = Unsupported("a float", HERE)
    kernel.rejects(program(read(x, 1), when(gt(x, 8), unmodelled)), NO_LOOPS, Duty.MODELLED)
    kernel.accepts(program(read(x, 1), when(gt(x, 9), unmodelled)), NO_LOOPS)


def test_unrolling_must_reach_the_end(kernel):
    code = read(n, 1, 0, 3), for_(2, i, n)
    for too_few in (-1, 0, 2):
        kernel.rejects(program(code, assertion(lt(i, 3))), Outline({}, Unrolled(too_few)), Duty.UNWINDING)
    kernel.accepts(program(code, assertion(le(i, 3))), Outline({}, Unrolled(3)))


def test_unrolling_an_empty_body_stops_at_the_deadline(kernel):
    with pytest.raises(OutOfTime):
        kernel.answer(program(loop(1, TRUE), FAIL), Outline({}, Unrolled(10**15)), seconds=0.01)


@pytest.mark.parametrize("residue", range(3))
def test_splitting_by_residues_leaves_none_out(kernel, residue):
    code = read(n, 1, 1, 9), assume(eq(mod(n, 3), residue))
    square = 3 * n * div(n, 3) + residue * n
    kernel.rejects(program(code, assertion(ne(square, n * n))), NO_LOOPS)
    kernel.accepts(program(code, assertion(eq(square, n * n))), NO_LOOPS)


@pytest.mark.parametrize("divisor", [2, 3, 5])
def test_splitting_by_a_divisors_values_leaves_none_out(kernel, divisor):
    code = read(n, 1, 2, 5)
    kernel.rejects(program(code, assertion(ne(div(n + 600, n), 600 // divisor + 1))), NO_LOOPS)
    kernel.accepts(program(code, assertion(eq(mod(n + 600, n), 0))), NO_LOOPS)


def test_splitting_by_a_divisors_values_keeps_divisions_exact(kernel):
    code = read(n, 1, 1, 3), allocate(2), assume(within(1, n * n, 10))
    kernel.rejects(program(code, assertion(eq(a(div(n * n + n, 2)), div(n + 70, n * n)))), NO_LOOPS)


def test_unknowns_are_split_independently(kernel):
    code = read(x, 1), read(y, 2), assume(gt(div(x, 2) * div(y, 2), 0))
    kernel.rejects(program(code, assertion(le(x - y, 1))), NO_LOOPS)
    kernel.accepts(program(code, assertion(and_(ge(x, 2), ge(y, 2)))), NO_LOOPS)


@pytest.mark.parametrize("failure", [False, True])
def test_unknown_is_no_proof(kernel, monkeypatch, failure):
    monkeypatch.setattr(kernel.session, "check", lambda *_: Unknown("no answer", failure))
    kernel.rejects(program(read(x, 1), assertion(gt(x, 0))), NO_LOOPS)


def test_a_single_run_must_end_without_error(kernel):
    code = for_(1, i, 5, let(x, x + 2))
    kernel.rejects(program(code, assertion(eq(x, 9))), SingleRun(100), "no single run")
    kernel.rejects(program(code, assertion(eq(x, 9))), SingleRun(3), "no single run")
    kernel.rejects(program(code, Unsupported("a float", HERE)), SingleRun(100), "no single run")
    kernel.accepts(program(code, assertion(eq(x, 10))), SingleRun(100))


@pytest.mark.parametrize("source", [read(x, 1), Input("x", 1, 0, 9, None, HERE), (allocate(1), let(x, a(0)))])
def test_a_single_run_must_read_nothing_arbitrary(kernel, source):
    kernel.rejects(program(source, assertion(eq(x, 0))), SingleRun(100), "no single run")


def test_a_single_run_with_undefined_behaviour_is_no_proof(kernel):
    undefined = program(Require(FALSE, Undefined.BOUNDS, HERE), FAIL)
    assert check(undefined, SingleRun(100), kernel.session, Deadline.after(60)) is not None


@pytest.mark.parametrize("ending", Ending)
def test_only_an_error_refutes(ending):
    assert refutes(Run(ending, None, 0, (), (), ())) == (ending is Ending.ERROR)
