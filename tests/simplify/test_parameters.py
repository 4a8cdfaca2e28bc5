"""Parameters that never change are replaced, and only those."""

from random import Random

import pytest

from diffy_svcomp.ir.build import gt
from diffy_svcomp.ir.terms import const
from diffy_svcomp.simplify.parameters import without_fixed_parameters
from tests.kernel.support import call, let, n, p, r, read, recursive, t, when, x, y
from tests.random_ir import random_feeds, random_recursive_program
from tests.reference import Reference


def counting(argument, *more, deeper=p):
    body = [*more, let(r, p), when(gt(y, 0), let(y, y - 1), call(9, deeper, t), let(r, r + t))]
    return recursive([read(n, 1), let(y, 3), call(2, argument, x)], body)


@pytest.mark.parametrize(
    ("program", "parameters"),
    [
        (counting(n + 1), ()),
        (counting(const(4), deeper=4), ()),
        (counting(n, deeper=p + 1), ("p",)),
        (counting(y), ("p",)),
        (counting(n, let(n, n + 1)), ("p",)),
        (counting(n, let(p, p + 1)), ("p",)),
    ],
)
def test_the_result_stays_the_same(program, parameters):
    changed = without_fixed_parameters(program)
    assert changed.procedures["f"].parameters == parameters
    assert Reference(changed, {}, 99).read("x", ()) == Reference(program, {}, 99).read("x", ())


def test_random_programs_keep_their_runs():
    rng = Random(0)
    for _ in range(40):
        program = random_recursive_program(rng)
        feeds = random_feeds(rng, program)
        old, new = (Reference(each, feeds, 60).run for each in (program, without_fixed_parameters(program)))
        assert (new.ending, new.steps, new.values) == (old.ending, old.steps, old.values)
