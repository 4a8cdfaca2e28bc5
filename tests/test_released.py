"""What the first release offered and stored. It wrote the files in released/: do not regenerate them."""

from __future__ import annotations

import csv
import json
import shutil
from pathlib import Path

import pytest

from diffy_svcomp import Result, Verdict, verify
from diffy_svcomp.compare.records import Status
from diffy_svcomp.compare.store import open_store
from tests.support import EXAMPLES, PROPERTIES, diffy, last_line

STORED = Path(__file__).with_name("released")
RESULT_FIELDS = (
    "verdict reason location program property data_model engine solver checked_with vacuous counterexample "
    "explanation warnings files replay_command seconds solver_seconds queries"
)
CSV_COLUMNS = "task solver engine expected status seconds cpu_seconds megabytes queries decided_by reason points"


@pytest.fixture
def folder(tmp_path: Path) -> Path:
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    shutil.copytree(PROPERTIES, tmp_path / "property_files")
    return tmp_path


@pytest.mark.parametrize(
    ("line", "status", "last"),
    [
        ("examples/odd_sums.c --engine diffy --solver cvc5 --explain --timeout inf", 0, "RESULT: true"),
        ("--check-with cvc5 --dump-smt smt --output-dir=out -- examples/odd_sums.yml", 0, "RESULT: true"),
        ("-I examples -Iabsent -D X -DY=2 --malloc-may-fail examples/missed_last.c", 10, "RESULT: false(unreach-call)"),
        ("examples/midpoint.c --property property_files/no-overflow.prp", 10, "RESULT: false(no-overflow)"),
        ("examples/odd_sums.c --property property_files/unreach-call-legacy.prp", 0, "RESULT: true"),
        ("examples/missed_last.yml --data-model LP64 --engine bounded --format diffy", 10, "DIFFY_VERIFICATION_FAILED"),
        ("examples/odd_sums.yml --engine invariants --format vajra", 0, "VAJRA_VERIFICATION_SUCCESSFUL"),
    ],
)
def test_the_command_lines(folder: Path, line: str, status: int, last: str) -> None:
    finished = diffy(*line.split(), cwd=folder)
    assert (finished.returncode, last_line(finished)) == (status, last)


def test_the_keywords_of_verify_and_the_fields_of_its_result(tmp_path: Path) -> None:
    result = verify(
        path=str(EXAMPLES / "missed_last.c"),
        property_file=PROPERTIES / "unreach-call.prp",
        data_model="ILP32",
        timeout=60,
        output_dir=str(tmp_path),
        solver="z3",
        engine="auto",
        explain=True,
        check_with="cvc5",
        dump_smt=tmp_path / "smt",
        include_dirs=[tmp_path],
        defines=["X=1"],
        malloc_may_fail=False,
    )
    assert result.verdict is Verdict.FALSE
    assert " ".join(Result._fields).startswith(RESULT_FIELDS)
    assert result.counterexample._fields[:5] == ("inputs", "uninitialised", "iterations", "error_function", "stack")
    assert [file.name for file in result.files] == ["witness.graphml", "witness.yml", "harness.c"]


def assert_extends(new: object, old: object) -> None:
    """It has every field of the old one, with the same type."""
    assert type(new) is type(old)
    if isinstance(old, dict):
        for key, value in old.items():
            assert_extends(new[key], value)
    elif isinstance(old, list) and old:
        assert_extends(new[0], old[0])


@pytest.mark.parametrize(
    ("verdict", "task"),
    [("true", "examples/odd_sums.yml"), ("false", "examples/missed_last.yml"), ("error", "absent.c")],
)
def test_a_reader_of_the_stored_json_report_reads_ours(folder: Path, verdict: str, task: str) -> None:
    stored = json.loads((STORED / f"{verdict}.json").read_text())
    fresh = json.loads(diffy(task, "--format", "json", cwd=folder).stdout)
    assert_extends(fresh, stored)
    for key in ("format_version", "verdict", "assumption", "program", "property", "data_model", "witnesses"):
        assert fresh[key] == stored[key]


def test_a_stored_comparison_opens_whole_and_goes_on(folder: Path) -> None:
    results = folder / "comparison/results.jsonl"
    results.parent.mkdir()
    shutil.copy(STORED / "results.jsonl", results)
    before = results.read_text()
    with open_store(results) as store:
        *sound, crashed = store.records.values()
    lines = [json.loads(line) for line in before.splitlines()[1:]]
    assert [record._asdict() | {"key": line["key"]} for record, line in zip(sound, lines, strict=False)] == [
        line | {"solver_version": "", "expected_violation": "", "violation": ""} for line in lines[:-1]
    ]
    assert (lines[-1]["status"], crashed.status) == ("unknown", Status.CRASH)

    assert diffy("compare", "examples/missed_last.yml", "--solver", "z3", "--jobs", 1, cwd=folder).returncode == 0
    assert results.read_text().startswith(before)
    header, row = csv.reader(results.with_suffix(".csv").read_text().splitlines())
    assert (" ".join(header[:12]), row[4], row[11]) == (CSV_COLUMNS, "false", "1")
