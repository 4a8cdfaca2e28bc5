"""`tighten` keeps every run, by the reference evaluator."""

from collections import Counter
from random import Random

import pytest

from diffy_svcomp.ir.runs import Ending
from tests.random_ir import random_program, random_recursive_program
from tests.simplify.idioms import random_idioms
from tests.simplify.support import assert_same_runs


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("generate", [random_program, random_recursive_program, random_idioms])
def test_keeps_the_runs(generate, seed):
    rng = Random(seed)
    endings = Counter(ending for _ in range(40) for ending in assert_same_runs(generate(rng), rng))
    assert all(endings[ending] for ending in (Ending.FINISHED, Ending.ERROR, Ending.UNDEFINED))
