"""`tighten` keeps every run, by the reference evaluator."""

from collections import Counter
from random import Random

import pytest

from diffy_svcomp.ir.runs import Ending
from diffy_svcomp.simplify import liveness
from tests.random_ir import random_program, random_recursive_program
from tests.simplify.idioms import random_idioms
from tests.simplify.support import assert_same_runs


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("generate", [random_program, random_recursive_program, random_idioms])
def test_keeps_the_runs(generate, seed):
    rng = Random(seed)
    endings = Counter(ending for _ in range(40) for ending in assert_same_runs(generate(rng), rng))
    assert all(endings[ending] for ending in (Ending.FINISHED, Ending.ERROR, Ending.UNDEFINED))


@pytest.mark.parametrize("generate", [random_program, random_idioms])
def test_keeps_the_runs_when_variables_are_set_aside(generate, monkeypatch):
    monkeypatch.setattr(liveness, "_MAX_TRACKED", 0)
    rng = Random(2)
    assert Ending.ERROR in [ending for _ in range(30) for ending in assert_same_runs(generate(rng), rng)]
