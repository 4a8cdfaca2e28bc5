"""Budgets of work end a query at the same point in every run, with no help from the clock."""

import math
import threading

import pytest

from diffy_svcomp.errors import InputError
from diffy_svcomp.ir.build import and_, eq, ne, within
from diffy_svcomp.ir.deadline import Deadline, OutOfTime, spend, work_done
from diffy_svcomp.ir.terms import var
from diffy_svcomp.smt.answers import Sat, Unknown, Unsat
from diffy_svcomp.smt.session import Session

ENDLESS = Deadline(math.inf)


def pigeons(number):
    names = [var(f"p{n}") for n in range(number)]
    different = (ne(a, b) for n, a in enumerate(names) for b in names[:n])
    return and_(*(within(1, name, number) for name in names), *different)


def opened(name):
    try:
        return Session(name)
    except InputError as error:
        pytest.skip(str(error))


def test_a_budget_ends_with_the_one_around_it():
    outer = ENDLESS.within(2)
    spend(1.5)
    inner = outer.within(1)
    assert inner.remaining() == 0.5
    spend(0.5)
    with pytest.raises(OutOfTime):
        inner.check()
    assert ENDLESS.remaining() == math.inf
    assert Deadline.after(0).within(1).remaining() == 0


def test_another_thread_s_work_is_its_own():
    budget = ENDLESS.within(1)
    thread = threading.Thread(target=spend, args=(5,))
    thread.start()
    thread.join()
    assert budget.remaining() == 1


@pytest.mark.parametrize("name", ["z3", "cvc5"])
def test_a_query_costs_the_same_every_time(name):
    def cost(number):
        formula = pigeons(number)
        with opened(name) as session:
            session.start()
            before = work_done()
            assert session.check(formula, ENDLESS.within(100)) == Unsat()
            return round(work_done() - before, 6)

    assert cost(5) == cost(5) > cost(3)


@pytest.mark.parametrize("name", ["z3", "cvc5", "yices"])
def test_a_hard_query_uses_up_its_budget_and_the_next_is_answered(name):
    formula = pigeons(25)
    with opened(name) as session:
        budget = ENDLESS.within(0.15)
        assert session.check(formula, budget) == Unknown(f"{name} ran out of time", failure=False)
        assert not budget.remaining()
        assert session.check(eq(var("x"), 1), ENDLESS, [var("x")]) == Sat({var("x"): 1})
