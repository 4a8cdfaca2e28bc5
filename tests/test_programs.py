"""Every C file under tests/programs has its expected verdict in its name: <name>.<verdict>.c."""

from pathlib import Path

import pytest

from diffy_svcomp import verify

ROOT = Path(__file__).parent / "programs"
PROGRAMS = sorted(ROOT.glob("*/*.c"))


def expected(path):
    return path.suffixes[-2][1:]


def label(path):
    return str(path.relative_to(ROOT))


@pytest.mark.parametrize("path", PROGRAMS, ids=label)
def test_verdict(path):
    # An expected unknown may use all the time that it is given.
    result = verify(path, timeout=3 if expected(path) == "unknown" else 60)
    assert result.verdict.value == expected(path), result.reason
    assert "internal error" not in (result.reason or "")


@pytest.mark.parametrize("path", [path for path in PROGRAMS if path.parent.name == "induction"], ids=label)
def test_verdict_by_induction(path):
    result = verify(path, engine="diffy", timeout=60)
    assert (result.verdict.value, result.engine) == (expected(path), "diffy"), result.reason
