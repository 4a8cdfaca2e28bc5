"""`diffy-svcomp compare` from end to end, on this machine and on a cluster."""

import csv
import json
import shutil
import signal
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path

import pytest

import diffy_svcomp
from diffy_svcomp.compare.command import main
from diffy_svcomp.compare.measure import python_environment
from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.svcomp.properties import property_text


def compare(output, *arguments):
    return main([*map(str, arguments), "--output-dir", str(output)])


def statuses(output):
    with (output / "results.csv").open(newline="") as file:
        return [(row["task"], row["solver"], row["status"]) for row in csv.DictReader(file)]


def stored(output):
    results = output / "results.jsonl"
    return results.read_text().split("\n")[1:-1] if results.exists() else []


def eventually(condition):
    deadline = Deadline.after(120)
    while not condition():
        deadline.check()
        time.sleep(0.01)


@contextmanager
def python_module(folder, *arguments, **environment):
    command = [sys.executable, "-m", *map(str, arguments)]
    with subprocess.Popen(command, cwd=folder, env=python_environment() | environment) as process:
        try:
            yield process
        finally:
            process.kill()


def test_runs_scores_and_resumes(add_task, tmp_path, capsys):
    output, folder = tmp_path / "out", add_task("safe", 6).parent
    add_task("unsafe", 7)
    arguments = (output, folder, "--solver", "z3", "--solver", "cvc5", "--jobs", 2)
    assert compare(*arguments) == 0
    expected = [
        (f"tasks/{name}.yml", solver, status)
        for name, status in (("safe", "true"), ("unsafe", "false"))
        for solver in ("z3", "cvc5")
    ]
    assert statuses(output) == expected
    assert capsys.readouterr().out.count(" 3/3 ") == 2
    assert {file.name for file in output.iterdir()} == {"results.jsonl", "results.csv", "report.html", "cactus.svg"}

    first = stored(output)
    add_task("safe", 8, expected=True)
    assert compare(*arguments) == 1
    assert "WRONG tasks/safe.yml: z3/auto says false, expected true" in capsys.readouterr().out
    assert (stored(output)[:4], len(stored(output))) == (first, 6)


def test_a_task_may_have_several_files_and_expect_a_part_of_memory_safety(tmp_path, capsys):
    (tmp_path / "p.prp").write_bytes(property_text(Path("valid-memsafety")))
    (tmp_path / "a.c").write_text("void drop(int *); int main() { int x; drop(&x); }")
    (tmp_path / "b.c").write_text("void free(void *); void drop(int *p) { free(p); }")
    for part in ("free", "deref"):
        label = f"{{property_file: p.prp, expected_verdict: false, subproperty: valid-{part}}}"
        (tmp_path / f"{part}.yml").write_text(f"format_version: '2.0'\ninput_files: [a.c, b.c]\nproperties: [{label}]")
    assert compare(tmp_path / "out", tmp_path) == 1
    printed = capsys.readouterr().out
    assert " 1/2 " in printed
    assert printed.endswith("deref.yml: z3/auto says valid-free, expected valid-deref\n")


def test_a_fault_is_flagged_and_run_again(add_task, tmp_path, capsys):
    definition = add_task("broken", 6)
    definition.with_suffix(".c").write_text("int main( {")
    for runs in (1, 2):
        assert compare(tmp_path / "out", definition) == 1
        assert "ERROR tasks/broken.yml" in capsys.readouterr().out
        assert len(stored(tmp_path / "out")) == runs


def test_a_result_of_another_version_of_the_solver_is_not_reused(add_task, tmp_path):
    definition, output = add_task("safe", 6), tmp_path / "out"
    assert compare(output, definition) == compare(output, definition) == 0
    (line,) = stored(output)
    version = json.loads(line)["solver_version"]
    assert version[0].isdigit()
    results = output / "results.jsonl"
    results.write_text(results.read_text().replace(version, "1.0-old"))
    assert (compare(output, definition), len(stored(output))) == (0, 2)


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupted_run_stores_no_half_result(add_task, tmp_path, stop):
    output, definition = tmp_path / "out", add_task("safe", 6)
    hanging = tmp_path / "hanging"
    hanging.write_text('#!/bin/sh\ntouch "$0.started"\nexec sleep 600\n')
    hanging.chmod(0o755)
    # Without the solver, no engine can decide this.
    definition.with_suffix(".c").write_text(
        definition.with_suffix(".c").read_text().replace("x > LIMIT && x < 6", "x * x == 2")
    )
    arguments = [
        definition,
        "--solver",
        "cvc5",
        "--solver",
        "z3",
        "--jobs",
        1,
        "--timeout",
        600,
        "--output-dir",
        output,
    ]
    with python_module(tmp_path, "diffy_svcomp", "compare", *arguments, DIFFY_SVCOMP_Z3=str(hanging)) as process:
        eventually(lambda: hanging.with_suffix(".started").exists() and stored(output))
        process.send_signal(stop)
        assert process.wait(60) == 130
    assert ['"cvc5"' in line for line in stored(output)] == [True]


def test_bad_input_is_a_message(add_task, tmp_path, capsys, monkeypatch):
    definition, output = add_task("safe", 6), tmp_path / "out"
    monkeypatch.setenv("PATH", "")
    monkeypatch.delenv("DIFFY_SVCOMP_MATHSAT", raising=False)
    monkeypatch.setitem(sys.modules, "distributed", None)
    cases = {
        (output, tmp_path / "absent.yml"): "absent.yml: cannot read",
        (output, tmp_path / "suite/include"): "no task definition",
        (output, definition, "--solver", "mathsat"): "mathsat is not installed",
        (output, definition, "--scheduler", "unused"): "needs Dask",
        (definition, definition): "File exists",
    }
    for arguments, message in cases.items():
        assert compare(*arguments) == 2
        assert message in capsys.readouterr().err
    for option in (("--jobs", "0"), ("--timeout", "nan")):
        with pytest.raises(SystemExit):
            compare(output, definition, *option)
        assert "is not a positive" in capsys.readouterr().err


def test_a_cluster_needs_no_shared_files_and_survives_the_death_of_a_worker(add_task, tmp_path):
    distributed = pytest.importorskip("distributed", reason="dask[distributed] is not installed")
    output, bounds = tmp_path / "out", range(3, 11)
    definitions = [add_task(f"t{bound}", bound) for bound in bounds]
    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_kwargs": {"dashboard": False}}
    with distributed.LocalCluster(n_workers=0, **loopback) as cluster, ExitStack() as processes:
        address = cluster.scheduler_address

        def start(*arguments):
            return processes.enter_context(python_module(tmp_path, *arguments, TMPDIR=str(tmp_path)))

        client = start("diffy_svcomp", "compare", *definitions, "--scheduler", address, "--output-dir", output)
        eventually(lambda: cluster.scheduler.tasks)
        shutil.rmtree(tmp_path / "suite")
        worker = ["dask", "worker", address, "--no-nanny", "--nthreads", 1, "--no-dashboard"]
        worker += ["--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0"]
        doomed = start(*worker)
        start(*worker)
        eventually(lambda: len(stored(output)) >= len(bounds) // 2)
        doomed.kill()
        assert client.wait(120) == 0
    assert statuses(output) == [(f"tasks/t{bound}.yml", "z3", str(bound <= 6).lower()) for bound in bounds]
    assert len(stored(output)) == len(bounds)


@pytest.mark.parametrize("joins_later", [False, True])
def test_a_worker_with_other_source_is_refused_by_name(add_task, tmp_path, joins_later):
    distributed = pytest.importorskip("distributed", reason="dask[distributed] is not installed")
    other, output = tmp_path / "other", tmp_path / "out"
    shutil.copytree(Path(diffy_svcomp.__file__).parent, other / "diffy_svcomp")
    (other / "diffy_svcomp/new.py").write_text("# a later change")
    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_kwargs": {"dashboard": False}}
    with distributed.LocalCluster(n_workers=0, **loopback) as cluster, ExitStack() as processes:
        worker = ["dask", "worker", cluster.scheduler_address, "--no-nanny", "--nthreads", 1, "--no-dashboard"]
        worker += ["--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0"]
        command = [sys.executable, "-m", "diffy_svcomp", "compare", add_task("safe", 6), "--output-dir", output]
        command += ["--scheduler", cluster.scheduler_address]
        if not joins_later:
            processes.enter_context(python_module(other, *worker, TMPDIR=str(tmp_path)))
            eventually(lambda: cluster.scheduler.workers)
        with subprocess.Popen(command, env=python_environment(), stderr=subprocess.PIPE, text=True) as client:
            if joins_later:
                eventually(lambda: cluster.scheduler.tasks)
                processes.enter_context(python_module(other, *worker, TMPDIR=str(tmp_path)))
            message = client.communicate(timeout=120)[1]
        assert f"the worker {next(iter(cluster.scheduler.workers))} does not have the same source" in message
    assert (client.returncode, stored(output)) == (2, [])
