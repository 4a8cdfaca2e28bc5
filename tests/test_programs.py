"""Every C file under tests/programs has its expected verdict in its name: <name>[.<tag>...].<verdict>.c.

A tag, or the name of a folder above the file, may be a property of property_files/, the part of
memory safety that the program violates, or `lp64`. Without any, it is an assertion under ILP32.
"""

from pathlib import Path

import pytest

from diffy_svcomp import verify

ROOT = Path(__file__).parent / "programs"
PROGRAMS = sorted(ROOT.rglob("*.c"))
PROPERTIES = {path.stem: path for path in (ROOT.parents[1] / "property_files").glob("*.prp")}
PARTS_OF_MEMORY_SAFETY = ("valid-deref", "valid-free", "valid-memtrack")
PROPERTIES |= dict.fromkeys(PARTS_OF_MEMORY_SAFETY, PROPERTIES["valid-memsafety"])


def expected(path):
    return path.suffixes[-2][1:]


def label(path):
    return str(path.relative_to(ROOT))


def tags(path):
    return [*path.name.split(".")[1:-2], *path.relative_to(ROOT).parts[:-1]]


def options(path):
    return {
        "property_file": next((PROPERTIES[tag] for tag in tags(path) if tag in PROPERTIES), None),
        "data_model": "LP64" if "lp64" in tags(path) else "ILP32",
    }


@pytest.mark.parametrize("path", PROGRAMS, ids=label)
def test_verdict(path, tmp_path):
    # An expected unknown may use all the time that it is given.
    result = verify(path, timeout=3 if expected(path) == "unknown" else 60, output_dir=tmp_path, **options(path))
    assert result.verdict.value == expected(path), result.reason
    assert "internal error" not in " ".join((result.reason, *result.warnings))
    if expected(path) == "false":
        assert all(result.counterexample.violation == tag for tag in tags(path) if tag in PARTS_OF_MEMORY_SAFETY)


@pytest.mark.parametrize("path", [path for path in PROGRAMS if path.parent.name == "induction"], ids=label)
def test_verdict_by_induction(path):
    result = verify(path, engine="diffy", timeout=60, **options(path))
    assert (result.verdict.value, result.engine) == (expected(path), "diffy"), result.reason
