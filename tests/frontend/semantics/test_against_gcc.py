"""Layouts, constants, initialisers and the types of expressions are gcc's."""

from __future__ import annotations

import shutil
from collections import Counter

import pytest

from devtools.fuzz import typed
from devtools.fuzz.findings import Problem
from diffy_svcomp.frontend.semantics import layout

pytestmark = pytest.mark.skipif(not shutil.which("gcc"), reason="gcc is the oracle, and is not installed")


@pytest.mark.parametrize("seed", range(8))
def test_generated_probes(seed, tmp_path):
    counts = Counter()
    assert not list(typed.against_gcc(seed, tmp_path, counts))
    assert counts["probes that agree"] > 60


def test_a_wrong_layout_is_found(tmp_path, monkeypatch):
    monkeypatch.setattr(layout, "rounded_up", lambda number, _: -(-number // 8) * 8)
    assert {finding.problem for finding in typed.against_gcc(0, tmp_path, Counter())} == {Problem.TYPED}
