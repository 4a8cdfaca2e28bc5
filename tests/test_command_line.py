"""The command and `verify()`, as people and portfolios use them."""

from __future__ import annotations

import json
import os
import resource
import signal
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

import pytest

import diffy_svcomp
from diffy_svcomp import Verdict, verify
from diffy_svcomp.engines import schedule
from diffy_svcomp.report import Format, render
from tests.support import (
    CHECKOUT,
    COMMAND,
    DECLARATIONS,
    ENVIRONMENT,
    EXAMPLES,
    PROPERTIES,
    diffy,
    execute,
    last_line,
    write,
)

SAFE, UNSAFE = EXAMPLES / "odd_sums.yml", EXAMPLES / "missed_last.yml"


def program(folder: Path, body: str, name: str = "p.c") -> Path:
    return write(folder / name, f"{DECLARATIONS}int main(void) {{\n{body}\n}}\n")


def names(folder: Path) -> list[str]:
    return sorted(path.name for path in folder.iterdir())


def test_true_states_its_assumption_and_engine(tmp_path: Path) -> None:
    finished = diffy(SAFE, cwd=tmp_path)
    assert (finished.returncode, last_line(finished), finished.stderr) == (0, "RESULT: true", "")
    assert "holds for runs without undefined behaviour" in finished.stdout
    assert "Decided by the " in finished.stdout
    assert names(tmp_path / "output") == ["witness.graphml", "witness.yml"]


def test_false_shows_the_size_the_inputs_and_the_line(tmp_path: Path) -> None:
    body = "int n = __VERIFIER_nondet_int();\nint k = __VERIFIER_nondet_int();\nif (n != 3) return 0;\nint a[n];\n"
    finished = diffy(program(tmp_path, body + "if (k == 41 && a[2] == 7) reach_error();").name, cwd=tmp_path)
    assert (finished.returncode, last_line(finished)) == (10, "RESULT: false(unreach-call)")
    assert "  at p.c:7 in main: if (k == 41 && a[2] == 7) reach_error();\n" in finished.stdout
    assert "Size:\n  n = 3  (line 3)\nInputs:\n  k = 41  (line 4)\n" in finished.stdout
    assert "which a native run may not have:\n  a[2] = 7" in finished.stdout
    assert "Reproduce: gcc -w -m32 p.c output/harness.c" in finished.stdout


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["absent.c"], "absent.c: cannot read the file: No such file"),
        (["."], "cannot read the file"),
        (["bad.c"], "bad.c:3:9: syntax error"),
        (["bad.yml"], "bad.yml:2: malformed YAML"),
        (["bad.c", "--property", "bad.yml"], "bad.yml:1: malformed property"),
        (["bad.c", "--data-model", "16"], "unknown data model"),
        (["bad.c", "--timeout", "-1"], "positive number"),
        (["bad.c", "--solver-memory", "0"], "memory must be from 1"),
        (["bad.c", "--timeout", "9", "bad.yml"], "bad.yml: a task definition stands alone"),
        (["bad.c", "--jobs", "0"], "at least 1"),
        (["bad.c", "--frobnicate"], "unrecognized arguments"),
        (["x\nRESULT: true"], r"x\nRESULT: true: cannot read"),
    ],
)
def test_bad_input_is_an_error(tmp_path: Path, arguments: list[str], message: str) -> None:
    program(tmp_path, "int x = ;", "bad.c")
    write(tmp_path / "bad.yml", "format_version: '2.0'\na: b: c")
    finished = diffy(*arguments, cwd=tmp_path)
    assert finished.returncode == 2
    assert finished.stdout.startswith("RESULT: error (")
    assert message in last_line(finished)


def test_an_unsupported_property_is_named(tmp_path: Path) -> None:
    races = write(tmp_path / "t.prp", "CHECK( init(main()), LTL(G ! data-race) )")
    finished = diffy(SAFE, "--property", races, cwd=tmp_path)
    assert (finished.returncode, finished.stdout) == (20, "RESULT: unknown (unsupported property: no-data-race)\n")


def test_an_unsupported_construct_has_its_line(tmp_path: Path) -> None:
    result = verify(program(tmp_path, '\n__asm__("nop");\nreach_error();'), timeout=5)
    assert result.verdict is Verdict.UNKNOWN
    assert result.reason.endswith("p.c:4")


def test_the_property_names_the_entry_and_the_error_function(tmp_path: Path) -> None:
    source = write(
        tmp_path / "p.c", "void bad() {} void reach_error() {} void go() { bad(); } int main() { reach_error(); }"
    )
    for entry, function, verdict in (("go", "bad", "false"), ("go", "reach_error", "true"), ("main", "bad", "true")):
        goal = write(tmp_path / "p.prp", f"CHECK( init({entry}()), LTL(G ! call({function}())) )")
        assert verify(source, property_file=goal).verdict == verdict


def test_options_reach_the_front_end(tmp_path: Path) -> None:
    write(tmp_path / "include/size.h", "#define BYTES sizeof(long)")
    text = (
        "#include <assert.h>\n#include <stdlib.h>\n#include <size.h>\nint main() { assert(BYTES == W && malloc(1)); }"
    )
    common = (write(tmp_path / "p.c", text), "-I", "include", "-DW=8")
    assert diffy(*common, cwd=tmp_path).returncode == 10
    assert diffy(*common, "-DNDEBUG", cwd=tmp_path).returncode == 0
    assert diffy(*common, "--data-model", "lp64", cwd=tmp_path).returncode == 0
    assert diffy(*common, "--data-model", "LP64", "--malloc-may-fail", cwd=tmp_path).returncode == 10


def test_a_vacuous_proof_is_flagged(tmp_path: Path) -> None:
    body = "int x = __VERIFIER_nondet_int(), y = __VERIFIER_nondet_int(), z = __VERIFIER_nondet_int();\n"
    body += "if (x < y && y < z && z < x) { for (int i = 0; i < 9; i++) if (i == x) reach_error(); }"
    result = verify(program(tmp_path, body))
    assert (result.verdict, result.vacuous) == (Verdict.TRUE, True)
    assert "Warning: the proof is vacuous" in render(result, Format.TEXT)


OVERRUN = """#include <assert.h>
#include <stdlib.h>
int __VERIFIER_nondet_int(void);
int main(void) {
  int n = __VERIFIER_nondet_int();
  if (n < 1 || n > 1000) return 0;
  int *a = malloc(n * sizeof *a);
  for (int i = 0; i < n + (n >= FROM); i++) a[i] = 7;
  for (int i = 0; i < n; i++) assert(a[i] == 7);
}
"""


@pytest.mark.parametrize(("first_size", "doubted"), [(1, True), (3, False)])
def test_a_true_over_a_buffer_overflow_has_a_warning(tmp_path: Path, first_size: int, doubted: bool) -> None:
    write(tmp_path / "p.c", OVERRUN)
    finished = diffy("p.c", f"-DFROM={first_size}", cwd=tmp_path)
    assert (finished.returncode, last_line(finished)) == (0, "RESULT: true")
    warning = next(line for line in finished.stdout.splitlines() if "undefined behaviour at p.c:8" in line)
    assert "access out of bounds" in warning
    assert f"with n = {first_size}." in warning
    assert warning.endswith(f"diffy-svcomp p.c --property valid-memsafety --data-model ILP32 -DFROM={first_size}")
    assert ("vacuous" in finished.stdout) == doubted


def test_the_solver_gets_the_memory_that_is_asked_for(tmp_path: Path) -> None:
    solver = write(tmp_path / "solver", "#!/bin/sh\nulimit -d > limit")
    solver.chmod(0o755)
    diffy(
        SAFE, "--solver-memory", 3000, "--timeout", 2, cwd=tmp_path, env=ENVIRONMENT | {"DIFFY_SVCOMP_Z3": str(solver)}
    )
    assert int((tmp_path / "limit").read_text()) == 3000 * 1024


def test_a_second_solver_checks_the_proof_and_obligations_are_dumped(tmp_path: Path) -> None:
    result = verify(SAFE, check_with="cvc5", dump_smt=tmp_path, explain=True)
    assert (result.verdict, result.checked_with, result.warnings) == (Verdict.TRUE, "cvc5", ())
    assert "(set-info :status unsat)" in (tmp_path / "obligation-0001.smt2").read_text()
    assert render(result, Format.TEXT).startswith(result.explanation.splitlines()[0])


def test_a_second_solver_that_fails_withholds_the_verdict(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    write(tmp_path / "mathsat", "#!/bin/sh\necho rubbish").chmod(0o755)
    monkeypatch.setenv("DIFFY_SVCOMP_MATHSAT", str(tmp_path / "mathsat"))
    result = verify(SAFE, check_with="mathsat", output_dir=tmp_path / "output")
    assert result.verdict is Verdict.UNKNOWN
    assert result.reason.startswith("mathsat did not confirm the proof")
    assert not (tmp_path / "output").exists()


def test_json_has_the_documented_fields(tmp_path: Path) -> None:
    report = json.loads(diffy(UNSAFE, "--format", "json", cwd=tmp_path).stdout)
    found = report["counterexample"]
    size, marks = found["inputs"]
    assert (report["format_version"], report["verdict"], report["solver"]) == (1, "false", "z3")
    assert (size["name"], size["is_size"], size["values"]) == ("N", True, [marks["calls"]])
    assert found["stack"][0]["line"] == 21
    assert all((tmp_path / path).is_file() for path in report["witnesses"].values())
    manual = (CHECKOUT / "docs/portfolios.md").read_text()
    assert [key for key in (*report, *found, *size, *size["location"]) if f"`{key}`" not in manual] == []
    assert "undefined behaviour" in json.loads(render(verify(SAFE), Format.JSON))["assumption"]
    assert json.loads(diffy("--format", "json", cwd=tmp_path).stdout)["verdict"] == "error"


@pytest.mark.parametrize(
    ("name", "form", "word"),
    [
        ("odd_sums.c", "diffy", "DIFFY_VERIFICATION_SUCCESSFUL"),
        ("missed_last.c", "vajra", "VAJRA_VERIFICATION_FAILED"),
        ("absent.c", "vajra", "VAJRA_VERIFICATION_UNKNOWN"),
    ],
)
def test_the_words_of_vajra_and_diffy(tmp_path: Path, name: str, form: str, word: str) -> None:
    assert last_line(diffy(EXAMPLES / name, "--format", form, cwd=tmp_path)) == word


def test_version_and_solvers(tmp_path: Path) -> None:
    assert diffy("--version", cwd=tmp_path).stdout == diffy_svcomp.__version__ + "\n"
    rows = diffy("solvers", cwd=tmp_path).stdout.splitlines()
    assert [row.split()[0] for row in rows] == ["z3", "cvc5", "mathsat", "yices"]
    assert rows[0].endswith("self-test passed")


def test_a_verification_imports_no_library_that_it_can_do_without(tmp_path: Path) -> None:
    for task in (SAFE, UNSAFE):
        log = execute(sys.executable, "-X", "importtime", *COMMAND[1:], task, cwd=tmp_path).stderr
        imported = {line.rpartition("|")[2].strip() for line in log.splitlines()}
        assert "pycparser.c_parser" in imported
        assert not imported & {"tqdm", "dask", "json", "cvc5", "z3.z3", "shutil", "tempfile"}


@pytest.mark.parametrize(
    ("failure", "reason"),
    [(MemoryError, "out of memory"), (RecursionError, "nesting limit"), (KeyError, "internal error in test_command")],
)
def test_a_failure_inside_is_unknown(monkeypatch: pytest.MonkeyPatch, failure: type[Exception], reason: str) -> None:
    def decide(*_: object, **__: object) -> None:
        raise failure

    monkeypatch.setattr(schedule, "decide", decide)
    limit = sys.getrecursionlimit()
    result = verify(SAFE)
    assert result.verdict is Verdict.UNKNOWN
    assert reason in result.reason
    assert sys.getrecursionlimit() == limit


def test_an_earlier_runs_files_go_and_no_other(tmp_path: Path) -> None:
    write(tmp_path / "notes.txt", "mine")
    verify(UNSAFE, output_dir=tmp_path)
    assert names(tmp_path) == ["harness.c", "notes.txt", "witness.graphml", "witness.yml"]
    verify(SAFE, output_dir=tmp_path)
    assert names(tmp_path) == ["notes.txt", "witness.graphml", "witness.yml"]
    verify(tmp_path / "absent.c", output_dir=tmp_path)
    assert names(tmp_path) == ["notes.txt"]


def test_the_users_files_with_our_names_are_not_lost(tmp_path: Path) -> None:
    source = program(tmp_path, "reach_error();", "harness.c")
    text = source.read_text()
    result = verify(source, output_dir=tmp_path)
    assert (result.verdict, source.read_text()) == (Verdict.FALSE, text)
    assert "there is no harness" in result.warnings[0]
    task = write(tmp_path / "witness.yml", "format_version: '2.0'\ninput_files: harness.c")
    assert "would be overwritten" in verify(task, output_dir=tmp_path).reason
    assert task.is_file()


def test_a_full_output_folder_is_left_empty(tmp_path: Path) -> None:
    def limit_files() -> None:
        resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))

    finished = diffy(UNSAFE, cwd=tmp_path, preexec_fn=limit_files, env=ENVIRONMENT | {"PYTHONDONTWRITEBYTECODE": "1"})
    assert finished.returncode == 2
    assert "output: cannot write the witnesses of the verdict false: File too large" in last_line(finished)
    assert names(tmp_path / "output") == []


def test_an_output_folder_that_cannot_be_made(tmp_path: Path) -> None:
    result = verify(SAFE, output_dir=write(tmp_path / "file", "mine"))
    assert (result.verdict, (tmp_path / "file").read_text()) == (Verdict.ERROR, "mine")
    assert "it is not a folder" in result.reason


@pytest.mark.skipif(os.geteuid() == 0, reason="root can write to any folder")
def test_a_read_only_output_folder(tmp_path: Path) -> None:
    tmp_path.chmod(0o555)
    assert "Permission denied" in verify(SAFE, output_dir=tmp_path).reason


def test_the_exit_status_survives_a_closed_stdout(tmp_path: Path) -> None:
    reading, writing = os.pipe()
    os.close(reading)
    broken = diffy(UNSAFE, cwd=tmp_path, stdout=writing)
    os.close(writing)
    closed = diffy(UNSAFE, cwd=tmp_path, preexec_fn=lambda: os.close(1))
    assert [(finished.returncode, finished.stderr) for finished in (broken, closed)] == [(10, ""), (10, "")]


def wait_until(condition: Callable[[], object]) -> None:
    end = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < end
        time.sleep(0.01)


def is_running(pid: int) -> bool:
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2][0] != "Z"
    except OSError:
        return False


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux kills a child with its parent")
@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT, signal.SIGXCPU, signal.SIGKILL])
def test_a_signal_stops_the_run_and_its_solver(tmp_path: Path, number: signal.Signals) -> None:
    """This solver never answers, and does not notice that its input has closed."""
    solver = write(tmp_path / "solver", "#!/bin/sh\necho $$ > draft && mv draft pid\nexec sleep 120")
    solver.chmod(0o755)
    environment = ENVIRONMENT | {"DIFFY_SVCOMP_Z3": str(solver)}
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    with subprocess.Popen([*COMMAND, SAFE], cwd=tmp_path, env=environment, text=True, **pipes) as process:
        wait_until((tmp_path / "pid").exists)
        process.send_signal(number)
        output = process.communicate(timeout=30)[0]
    if number != signal.SIGKILL:
        assert (process.returncode, output) == (20, f"RESULT: unknown (stopped by {number.name})\n")
    wait_until(lambda: not is_running(int((tmp_path / "pid").read_text())))


def test_the_time_limit_holds_outside_the_engines_too(tmp_path: Path) -> None:
    os.mkfifo(tmp_path / "never.c")
    finished = diffy("never.c", "--timeout", "0.1", cwd=tmp_path)
    assert (finished.returncode, finished.stdout) == (20, "RESULT: unknown (timeout)\n")


def test_signed_overflow_is_a_property_of_its_own(tmp_path: Path) -> None:
    finished = diffy(EXAMPLES / "midpoint.yml", cwd=tmp_path)
    assert (finished.returncode, last_line(finished)) == (10, "RESULT: false(no-overflow)")
    bounded = program(tmp_path, "int x = __VERIFIER_nondet_int();\nif (x < 100) x++;\nreturn x;")
    assert verify(bounded, property_file=PROPERTIES / "no-overflow.prp").verdict is Verdict.TRUE


def test_contracts_that_are_not_checked_are_pointed_out(tmp_path: Path) -> None:
    result = verify(program(tmp_path, "int x = 1;\n//@ assert x == 2;\nif (!x) reach_error();"))
    (warning,) = result.warnings
    assert (result.verdict, "p.c:4" in warning, "`diffy-svcomp check`" in warning) == (Verdict.TRUE, True, True)


def test_several_files_are_linked(tmp_path: Path) -> None:
    program(tmp_path, "int twice(int);\nif (twice(2) != LIMIT) reach_error();")
    write(tmp_path / "q.c", "int twice(int x) { return 2 * x; }")
    write(tmp_path / "task.yml", "format_version: '2.0'\ninput_files: '?.c'")
    assert last_line(diffy("p.c", "-DLIMIT=4", "q.c", cwd=tmp_path)) == "RESULT: true"
    assert "p.c q.c output/harness.c" in diffy("task.yml", "-DLIMIT=5", cwd=tmp_path).stdout


def test_undefined_behaviour_is_reported_under_termination_too(tmp_path: Path) -> None:
    result = verify(program(tmp_path, "int x = __VERIFIER_nondet_int();\nreturn 6 / x;"), property_file="termination")
    (warning,) = result.warnings
    assert result.verdict is Verdict.TRUE
    assert "p.c:4 in main: division by zero, with x = 0. To check for it: diffy-svcomp check " in warning


def test_a_fault_in_making_witnesses_leaves_the_verdict(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setattr("diffy_svcomp.witness.correctness.metadata", None)
    result = verify(SAFE, output_dir=tmp_path)
    assert (result.verdict, result.files) == (Verdict.TRUE, ())
    assert result.warnings[-1].startswith("there are no witnesses: internal error")
