"""Several files: their flags, results that are reused, and functions side by side."""

import json
import os
import signal
import subprocess
import time
from pathlib import Path

import pytest

from diffy_svcomp.checking.sources import SourceFile, source_files
from diffy_svcomp.checking.workers import each_result
from diffy_svcomp.compare.measure import python_environment
from diffy_svcomp.errors import InputError
from tests.checking.commands import CHECK, TWICE, WRONG, by_name, report, write

HEADER = "#define STEP 1\nint next(int x);\n"
CALLEE = '#include "lib.h"\nint next(int x) { return x + STEP + EXTRA; }\n'
CALLER = (
    '#include "lib.h"\n//@ requires 0 <= x <= 9; ensures \\result == x + 1;\nint after(int x) { return next(x); }\n'
)
# Nobody can prove that this ends.
ENDLESS = """\
//@ requires n > 0;
void NAME(unsigned long long n) { while (n > 1 && n < 1ULL << 62) n = n % 2 ? 3 * n + 1 : n / 2; }
"""


def database(folder, *entries):
    (folder / "compile_commands.json").write_text(json.dumps(entries))
    return folder / "compile_commands.json"


@pytest.mark.parametrize(
    "form",
    [
        {"command": """cc -c -I include -DA=1 -D 'B="x y"' -DC -UC -o a.o src/a.c"""},
        {"arguments": ["cc", "-isystem", "include", "-DA=1", '-DB="x y"', "src/a.c"]},
        {"arguments": ["cc", "@flags.rsp", "src/a.c"]},
    ],
)
def test_the_forms_of_an_entry_give_the_same_flags(tmp_path, form):
    (tmp_path / "flags.rsp").write_text("""-Iinclude -DA=1\n'-DB="x y"'""")
    others = {"directory": ".", "file": "b.cpp", "command": "c++ b.cpp"}
    path = database(tmp_path, {"directory": str(tmp_path), "file": "src/a.c", **form}, others)
    expected = [SourceFile(tmp_path / "src/a.c", (tmp_path / "include",), ("A=1", 'B="x y"'))]
    assert source_files([], path, [], []) == source_files([], tmp_path, [], []) == expected


def test_only_the_entries_of_the_chosen_files_must_be_supported(tmp_path):
    path = database(
        tmp_path, {"file": "a.c", "command": "cc -DA a.c"}, {"file": "b.c", "command": "cc -funsigned-char b.c"}
    )
    assert source_files([tmp_path / "a.c"], path, [], ["B"]) == [SourceFile(tmp_path / "a.c", (), ("A", "B"))]
    with pytest.raises(InputError, match="entry 2 has the flag -funsigned-char"):
        source_files([], path, [], [])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("[{", "malformed JSON"),
        ("{}", "a list of entries"),
        ("[]", "no C file"),
        ("[3]", "entry 1 needs"),
        ('[{"file": "a.c"}]', "entry 1 needs"),
        ('[{"file": "a.c", "arguments": "cc a.c"}]', "entry 1 needs"),
        ('[{"file": "a\\u0000.c", "command": "cc"}]', "entry 1 needs"),
        ('[{"file": "a.c", "command": "cc \'"}]', "entry 1 needs"),
    ],
)
def test_a_bad_database_names_its_fault(tmp_path, text, cause):
    (tmp_path / "compile_commands.json").write_text(text)
    with pytest.raises(InputError, match=cause):
        source_files([], tmp_path, [], [])


def test_a_database_links_its_files(tmp_path):
    write(tmp_path / "include", lib_h=HEADER)
    write(tmp_path, lib_c=CALLEE, use_c=CALLER)
    entries = ({"file": name, "command": f"cc -Iinclude -DEXTRA=0 {name}"} for name in ("lib.c", "use.c"))
    document = report(tmp_path, "-p", str(database(tmp_path, *entries)))
    assert (by_name(document, "verdict"), document["left_out"]) == ({"after": "true"}, ["next"])


@pytest.mark.parametrize(
    ("changes", "flag"),
    [
        ({"lib_c": CALLEE.replace("x + STEP", "x - STEP")}, "-DEXTRA=0"),
        ({"lib_h": HEADER.replace("STEP 1", "STEP 2")}, "-DEXTRA=0"),
        ({"lib_h": HEADER.replace("int next", "//@ requires x > 0;\nint next")}, "-DEXTRA=0"),
        ({"use_c": CALLER.replace("x + 1", "x + 2") + TWICE}, "-DEXTRA=0"),
        ({}, "-DEXTRA=1"),
    ],
)
def test_a_change_is_checked_again_in_what_depends_on_it(tmp_path, changes, flag):
    write(tmp_path, lib_h=HEADER, lib_c=CALLEE, use_c=CALLER + TWICE)
    assert report(tmp_path, "lib.c", "use.c", "-DEXTRA=0")["verdict"] == "true"
    write(tmp_path, **changes)
    document = report(tmp_path, "lib.c", "use.c", flag)
    assert by_name(document, "verdict")["after"] == "false"
    assert by_name(document, "reused")["twice"]


def test_a_moved_proof_is_reused_and_a_moved_failure_has_its_new_place(tmp_path):
    write(tmp_path, a_c=TWICE + WRONG)
    report(tmp_path, "a.c")
    again = report(tmp_path, "a.c")
    assert by_name(again, "reused") == {"twice": True, "above": True}
    assert (tmp_path / by_name(again, "driver_file")["above"]).is_file()
    write(tmp_path, a_c=WRONG + TWICE)
    moved = report(tmp_path, "a.c")
    assert by_name(moved, "reused")["twice"]
    assert (by_name(moved, "location")["twice"]["line"], by_name(moved, "place")["above"]["line"]) == (9, 2)


def test_a_header_that_now_comes_first_on_the_path_is_noticed(tmp_path):
    write(tmp_path / "late", lib_h=HEADER)
    write(tmp_path, lib_c=CALLEE, use_c=CALLER)
    arguments = "lib.c", "use.c", "-DEXTRA=0", "-Iearly", "-Ilate"
    assert report(tmp_path, *arguments)["verdict"] == "true"
    write(tmp_path / "early", lib_h=HEADER.replace("STEP 1", "STEP 2"))
    assert report(tmp_path, *arguments)["verdict"] == "false"


def test_a_damaged_or_missing_store_only_costs_time(tmp_path):
    write(tmp_path, a_c=TWICE)
    report(tmp_path, "a.c")
    for damage in ("{", '{"format_version": 1, "result": [3]}'):
        for stored in (tmp_path / "output" / "check-results").iterdir():
            stored.write_text(damage)
        assert by_name(report(tmp_path, "a.c"), "reused") == {"twice": False}
    assert report(tmp_path, "a.c", "--output-dir", "a.c")["verdict"] == "true"


def test_jobs_give_the_same_report(tmp_path):
    write(tmp_path, a_c=TWICE + WRONG + TWICE.replace("twice", "double_it"))
    one, two = (report(tmp_path, "a.c", "--jobs", jobs, "--output-dir", jobs) for jobs in "12")
    assert list(by_name(one, "message").items()) == list(by_name(two, "message").items())


def test_a_worker_that_dies_loses_only_its_own_job():
    def work(number):
        if number in (1, 2):
            os.kill(os.getpid(), signal.SIGKILL)
        return -number

    assert dict(each_result(5, 2, work)) == {0: 0, 1: None, 2: None, 3: -3, 4: -4}


def living(session):
    found = []
    for status in Path("/proc").glob("[0-9]*/stat"):
        try:
            state, _, _, own = status.read_text().rpartition(")")[2].split()[:4]
        except OSError:
            continue
        found += [status.parent.name] * (int(own) == session and state != "Z")
    return found


def wait_until(condition):
    limit = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < limit
        time.sleep(0.02)


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGKILL])
def test_no_child_outlives_a_signal(tmp_path, number):
    write(tmp_path, a_c=ENDLESS.replace("NAME", "one") + ENDLESS.replace("NAME", "other"))
    command = [*CHECK, "a.c", "--jobs", "2"]
    with subprocess.Popen(
        command, cwd=tmp_path, env=python_environment(), stdout=subprocess.PIPE, text=True, start_new_session=True
    ) as process:
        wait_until(lambda: len(living(process.pid)) >= 3)
        process.send_signal(number)
        output = process.communicate()[0]
    wait_until(lambda: not living(process.pid))
    assert output == ("RESULT: unknown (stopped by SIGTERM)\n" if number is signal.SIGTERM else "")
