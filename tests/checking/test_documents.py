"""The reports of `check`, for people and for programs."""

import json
import os
import pty
import subprocess
from pathlib import Path

import pytest

from diffy_svcomp.compare.measure import python_environment
from tests.checking.commands import CHECK, TWICE, UNREAD, WRONG, by_name, check, report, write

SCHEMA = Path(__file__).parent / "sarif" / "sarif-2.1.0-rtm.5.json"
CALLS = "//@ requires x > 0;\nstatic int inner(int x) { return x; }\nint main(void) { return inner(0); }\n"
VACUOUS = "//@ requires x < 0 && x > 0; ensures \\result == 1;\nint never(int x) { return x; }\n"


def sarif(folder, *arguments):
    jsonschema = pytest.importorskip("jsonschema")
    document = json.loads(check(folder, *arguments, "--format", "sarif").stdout)
    jsonschema.validate(document, json.loads(SCHEMA.read_bytes()))
    return document["runs"][0]


def test_text_has_a_line_for_each_function_and_a_diagnostic_for_a_failure(tmp_path):
    write(tmp_path, a_c=TWICE + WRONG + "int plain(void) { return 0; }\n")
    done = check(tmp_path, "a.c")
    lines = done.stdout.splitlines()
    assert (done.returncode, done.stderr, lines[-1]) == (10, "", "RESULT: false(ensures)")
    assert lines[0].startswith("twice: true")
    assert lines[2].startswith("a.c:7:5: error: ")
    assert "  with x = 0" in lines
    assert lines[-2].endswith(": plain")


def test_json_has_a_version_and_one_unread_function_does_not_stop_the_others(tmp_path):
    write(tmp_path, a_c=UNREAD + TWICE)
    document = report(tmp_path, "a.c")
    assert (document["format"], document["format_version"], document["verdict"]) == ("diffy-svcomp check", 1, "unknown")
    assert by_name(document, "verdict") == {"foreign": "unknown", "twice": "true"}
    assert by_name(document, "place")["foreign"]["line"] == 2


def test_sarif_meets_its_schema_with_every_kind_of_result(tmp_path):
    (tmp_path / "a b#é.c").write_text(TWICE + WRONG + UNREAD + CALLS + VACUOUS)
    run = sarif(tmp_path, "a b#é.c")
    assert {each["ruleId"] for each in run["results"]} == {"ensures", "unknown", "requires", "caveat"}
    assert {each["ruleId"] for each in run["results"]} <= {rule["id"] for rule in run["tool"]["driver"]["rules"]}
    place = run["results"][0]["locations"][0]["physicalLocation"]
    assert place == {"artifactLocation": {"uri": "a%20b%23%C3%A9.c"}, "region": {"startLine": 7, "startColumn": 5}}


@pytest.mark.parametrize("arguments", [["missing.c"], ["a.c"], ["a.c", "--jobs", "0"]])
def test_bad_input_is_reported_in_the_format_that_was_asked_for(tmp_path, arguments):
    write(tmp_path, a_c="//@ ensures 1 +;\nint f(void) { return 0; }\n")
    assert not sarif(tmp_path, *arguments)["invocations"][0]["executionSuccessful"]
    assert report(tmp_path, *arguments)["verdict"] == "error"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ([], "no C file to check"),
        (["."], "directory"),
        (["a.c", "--function", "absent"], "the function absent is not defined"),
        (["a.c", "--function", "plain"], "the function plain has no contract"),
        (["a.c", "--timeout", "nan"], "positive number"),
        (["a.c", "--jobs", "0"], "at least 1"),
        (["a.c", "--data-model", "LP128"], "LP128"),
        (["a.c", "b.c"], "twice"),
    ],
)
def test_bad_input_names_its_cause(tmp_path, arguments, cause):
    write(tmp_path, a_c=TWICE + "int plain(void) { return 0; }\n", b_c=TWICE)
    done = check(tmp_path, *arguments)
    assert done.returncode == 2
    assert done.stdout.splitlines()[-1].startswith("RESULT: error (")
    assert cause in done.stdout


def test_function_chooses_what_is_checked(tmp_path):
    write(tmp_path, a_c=TWICE + WRONG)
    assert by_name(report(tmp_path, "a.c", "--function", "twice"), "verdict") == {"twice": "true"}


def test_progress_is_shown_on_a_terminal_and_then_erased(tmp_path):
    write(tmp_path, a_c=TWICE)
    screen, terminal = pty.openpty()
    subprocess.run(
        [*CHECK, "a.c"], cwd=tmp_path, env=python_environment(), stdout=subprocess.DEVNULL, stderr=terminal, check=True
    )
    shown = os.read(screen, 4096)
    os.close(screen)
    os.close(terminal)
    assert b"0 of 1 checked" in shown
    assert shown.endswith(b"\r\x1b[K")
