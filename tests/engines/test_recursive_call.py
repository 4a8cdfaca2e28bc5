"""The programs that need Diffy's recursive call get one, and `--explain` shows it."""

from pathlib import Path

import pytest

from diffy_svcomp import verify
from diffy_svcomp.engines.diffy import verify as diffy

ROOT = Path(__file__).parents[2]
TOWERS = ROOT / "examples/towers.c"
PROGRAMS = ROOT / "tests/programs/induction"


def explained(path):
    result = verify(path, engine="diffy", timeout=120, explain=True)
    assert result.verdict.value == "true", result.reason
    return result.explanation


def test_the_example_shows_its_inner_induction():
    outer, inner = explained(TOWERS).split("Recursive call: in the peel of the loop at line 10, the loop at line 12")
    assert "Proof by induction on N" in outer
    assert "    Proof by induction on M" in inner
    assert "    Post-condition: after the loop at line 12, M <= moves" in inner


def test_the_example_needs_it(monkeypatch):
    monkeypatch.setattr(diffy, "recursive_calls", lambda *_: ())
    assert verify(TOWERS, engine="diffy", timeout=120).verdict.value == "unknown"


def test_a_recursive_call_makes_its_own():
    assert "\n    Recursive call:" in explained(PROGRAMS / "peel_deep.true.c")


@pytest.mark.parametrize("name", ["antisymmetric", "ordered_two_sums"])
def test_arbitrary_updates_are_a_precondition(name):
    assert "is the pre-condition. From there on, M stands for n" in explained(PROGRAMS / f"{name}.true.c")
