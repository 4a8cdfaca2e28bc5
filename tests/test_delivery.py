"""The ways in which the tool reaches its users: BenchExec, the competition archive, a wheel and a git URL."""

from __future__ import annotations

import bz2
import csv
import os
import re
import shutil
import signal
import site
import subprocess
import sys
import venv
import zipfile
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path

import pytest
import yaml
from lxml import etree

from diffy_svcomp import __version__
from diffy_svcomp.svcomp.properties import FORMULAS
from tests.support import CHECKOUT, COMMAND, ENVIRONMENT, EXAMPLES, execute, last_line, write

DEFINITIONS = CHECKOUT / "benchexec"
THIS_PYTHON = "{}.{}".format(*sys.version_info)
BARE = {"PATH": os.defpath}  # neither our environment's programs nor its packages

# Without the package, the name finds this checkout's folder of definitions, which has no origin.
needs_benchexec = pytest.mark.skipif(not find_spec("benchexec").origin, reason="pip install benchexec")


def succeed(*words: object, **options: object) -> str:
    finished = execute(*words, **options)
    assert finished.returncode == 0, finished.stdout + finished.stderr
    return finished.stdout


def script(path: Path, *words: str) -> None:
    write(path, f'#!/bin/sh\nexec {" ".join(map(repr, words))} "$@"\n').chmod(0o755)


@needs_benchexec
def test_benchexec_runs_and_scores_the_examples(tmp_path: Path) -> None:
    script(tmp_path / "bin/diffy-svcomp", *COMMAND)
    run = (
        sys.executable,
        "-m",
        "benchexec.benchexec",
        DEFINITIONS / "examples.xml",
        "--tool-directory",
        ".",
        "-r",
        "z3",
    )
    no_cgroups = ("--timelimit", "-1", "--memorylimit", "-1")
    # The container hides /tmp, where the environment or the checkout may be.
    container = (*(f"--read-only-dir={path}" for path in ("/", sys.prefix, CHECKOUT)), "--overlay-dir", tmp_path)
    # In that mode BenchExec now and then leaves a worker behind, so its whole group is stopped.
    command = list(map(str, (*run, *no_cgroups, *container, "-o", "contained/")))
    with subprocess.Popen(command, cwd=tmp_path, env=ENVIRONMENT, start_new_session=True) as contained:
        try:
            contained.wait(300)
        finally:
            with suppress(ProcessLookupError):
                os.killpg(contained.pid, signal.SIGKILL)
    collected = sorted(f"{path.parent.name}/{path.name}" for path in tmp_path.glob("contained/*.files/**/witness.*"))
    folder = "contained" if collected else "plain"
    if not collected:
        succeed(*run, *no_cgroups, "--no-container", "-o", "plain/", cwd=tmp_path)

    (results,) = tmp_path.glob(f"{folder}/*.results.z3.xml.bz2")
    assert etree.fromstring(bz2.decompress(results.read_bytes())).get("version") == __version__
    table = ("-x", DEFINITIONS / "table.xml", "-f", "csv", "-o", ".", results)
    succeed(sys.executable, "-c", "from benchexec.tablegenerator import main; main()", *table, cwd=tmp_path)
    _, _, header, *rows = csv.reader(next(tmp_path.glob("*.csv")).read_text().splitlines(), delimiter="\t")
    runs = [dict(zip(header, row, strict=False)) | {"task": row[0]} for row in rows]
    assert sorted((run["task"], run["status"], run["category"], run["score"]) for run in runs) == [
        ("bisection.yml", "false(termination)", "correct", "1"),
        ("midpoint.yml", "false(no-overflow)", "correct", "1"),
        ("missed_last.yml", "false(unreach-call)", "correct", "1"),
        ("odd_sums.yml", "true", "correct", "2"),
        ("off_by_one.yml", "false(valid-deref)", "correct", "1"),
    ]
    assert {run["engine"] for run in runs if run["task"] == "midpoint.yml"} == {"bounded"}
    if not collected:
        pytest.skip("statuses and score are right, but BenchExec collects witnesses only where containers work")
    assert {f"{run['task']}/witness.yml" for run in runs} <= set(collected)


@needs_benchexec
@pytest.mark.parametrize(
    ("lines", "status"),
    [
        (["RESULT: unknown (timeout: no proof)"], "TIMEOUT"),
        (["RESULT: unknown (not modelled: float at p.c:3)"], "unknown"),
        (["RESULT: error (p.c:1: #error RESULT: true)"], "ERROR"),
        ([], "ERROR"),
        *(([f"RESULT: false({violation})"], f"false({violation})") for violation in FORMULAS),
    ],
)
def test_the_statuses(lines: list[str], status: str) -> None:
    from diffy_svcomp.svcomp.toolinfo import Tool

    assert Tool().determine_result(Tool.Run(["diffy-svcomp"], None, Tool.RunOutput(lines), None)) == status


@needs_benchexec
def test_the_command_has_every_file_and_a_share_of_the_memory() -> None:
    from diffy_svcomp.svcomp.toolinfo import Tool

    task = Tool.Task.with_files(["a.c", "b.c"])
    words = Tool().cmdline("tool", [], task, Tool.ResourceLimits(memory=1000 * 2**20, cpu_cores=4))
    assert "--jobs=4" in words
    assert ("--solver-memory=600" in words, words[-3:]) == (True, ["--", "a.c", "b.c"])
    assert "memory" not in "".join(Tool().cmdline("tool", [], task, Tool.ResourceLimits()))


def test_the_definitions_name_our_version_and_every_solver() -> None:
    entry = yaml.safe_load((DEFINITIONS / "diffy-svcomp.yml").read_text())
    assert entry["versions"][0]["version"] == entry["competition_participations"][0]["tool_version"] == __version__
    for name in ("arrays.xml", "memory.xml", "cleanup.xml", "termination.xml"):
        options = etree.parse(DEFINITIONS / name).iterfind("rundefinition/option")
        assert sorted(option.text for option in options) == ["cvc5", "mathsat", "yices", "z3"]


def test_the_archive_runs_from_any_path_on_a_bare_python(tmp_path: Path) -> None:
    succeed(sys.executable, DEFINITIONS / "build_archive.py", tmp_path / "tool.zip", "--python", THIS_PYTHON)
    with zipfile.ZipFile(tmp_path / "tool.zip") as archive:
        names = archive.namelist()
        for member in archive.infolist():
            Path(archive.extract(member, tmp_path / "any where")).chmod(member.external_attr >> 16)
    top = tmp_path / "any where/diffy-svcomp"
    assert all(name.startswith("diffy-svcomp/") and "__pycache__" not in name and "/.git" not in name for name in names)
    assert (top / "LICENSE").is_file()
    for page in (top / "README.md", top / "DEVELOPERS.md", *top.glob("docs/*.md")):
        links = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text())
        assert [link for link in links if not (page.parent / link).exists()] == []
    assert {path.name for path in (top / "licenses").iterdir()} >= {"z3-solver", "cvc5", "pysmt", "pycparser", "lxml"}

    script(tmp_path / "bare/python3", sys.executable, "-I", "-S")
    environment = {"PATH": f"{tmp_path / 'bare'}:{os.defpath}"}
    assert succeed(top / "smoketest.sh", cwd=tmp_path, env=environment).count("RESULT: true") == 2
    program = write(
        tmp_path / "p.c", "#include <limits.h>\nint top = INT_MAX;\n" + (EXAMPLES / "odd_sums.c").read_text()
    )
    succeed(top / "bin/diffy-svcomp", program, "--solver", "cvc5", cwd=tmp_path, env=environment)
    assert not list(top.glob("lib/diffy_svcomp/**/__pycache__"))  # the bytecode in the archive was used
    shutil.rmtree(top / "lib/cvc5")
    assert execute(top / "smoketest.sh", cwd=tmp_path, env=environment).returncode != 0
    write(top / "lib/python-version", "3.99")
    assert "built for Python 3.99" in execute(top / "bin/diffy-svcomp", "--version", env=environment).stderr


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installation_verifies_from_another_folder(tmp_path: Path, source: str) -> None:
    """Offline: the new environment borrows this one's dependencies, but not its diffy_svcomp."""
    pip = (sys.executable, "-m", "pip", "--disable-pip-version-check")
    offline = ("--no-deps", "--no-index", "--no-build-isolation")
    if source == "git":
        if not (CHECKOUT / ".git").exists() or shutil.which("git") is None:
            pytest.skip("this is not a git checkout")
        origin = f"git+{CHECKOUT.as_uri()}"
    else:
        origin = tmp_path / "source"
        shutil.copytree(CHECKOUT / "diffy_svcomp", origin / "diffy_svcomp")
        for name in ("pyproject.toml", "README.md", "LICENSE"):
            shutil.copy(CHECKOUT / name, origin)
        succeed(*pip, "wheel", *offline, "-w", tmp_path, origin)
        (origin,) = tmp_path.glob("*.whl")
    venv.create(tmp_path / "env", symlinks=True)
    (packages,) = tmp_path.glob("env/lib/*/site-packages")
    write(packages / "borrowed.pth", "\n".join(site.getsitepackages()))
    python, environment = tmp_path / "env/bin/python", {k: v for k, v in ENVIRONMENT.items() if k != "PYTHONPATH"}
    succeed(
        python,
        *pip[1:],
        "install",
        *offline,
        "--ignore-installed",
        "--no-compile",
        origin,
        cwd=tmp_path,
        env=environment,
    )
    assert str(packages) in succeed(python, "-c", "import diffy_svcomp as d; print(d.__file__)", cwd=tmp_path, env=BARE)
    program = write(tmp_path / "work/p.c", "#include <sys/types.h>\n" + (EXAMPLES / "odd_sums.c").read_text())
    assert last_line(execute(tmp_path / "env/bin/diffy-svcomp", "p.c", cwd=program.parent, env=BARE)) == "RESULT: true"
