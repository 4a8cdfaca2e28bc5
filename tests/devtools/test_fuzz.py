"""A short run of each fuzzing tool, and proof that the oracle notices faults."""

from __future__ import annotations

import shutil
from collections import Counter
from itertools import islice
from pathlib import Path
from random import Random

import pytest

from devtools.fuzz import campaign, cases, ctext, dialect, safety, styles, verdicts
from devtools.fuzz.__main__ import main
from devtools.fuzz.campaign import Campaign
from devtools.fuzz.findings import Case, Problem
from devtools.fuzz.mutation import mutate
from devtools.fuzz.native import Gcc, Job, NativeRun, Source
from devtools.fuzz.rewording import REWORDINGS, for_as_while
from diffy_svcomp.ir.program import Program
from diffy_svcomp.ir.runs import Ending
from diffy_svcomp.result import Result, Verdict
from diffy_svcomp.svcomp.properties import Goal

pytestmark = pytest.mark.skipif(not shutil.which("gcc"), reason="gcc is not installed")


def program(*lines: str) -> str:
    return dialect.program((), (f"int x = {dialect.read('int')};", *lines))


FAILS_AT_THREE = Case("three", program("__VERIFIER_assert(x != 3 && x != 2 && x != 1);"))


def summary(capsys, *argv: str | Path) -> dict[str, int]:
    status = main(list(map(str, argv)))
    output = capsys.readouterr().out
    assert status == 0, output
    rows = (line.split(maxsplit=1) for line in output.splitlines())
    return {what: int(number) for number, what in rows if number.isdecimal()}


def test_the_interpreter_agrees_with_gcc(tmp_path, capsys):
    counts = summary(capsys, "programs", "--no-verdicts", "--count", "20", "--seed", "100", "--save", tmp_path)
    assert counts["runs that agree: finished"] > 50
    assert counts["runs that agree: error"] > 0


def test_verdicts_agree_with_gcc(tmp_path, capsys):
    counts = summary(capsys, "programs", "--count", "10", "--seconds", "1", "--save", tmp_path)
    assert counts["verdict true"] > 0
    assert counts["false verdicts reproduced"] > 0


@pytest.fixture
def task(tmp_path):
    path = tmp_path / "fill.c"
    loops = ("for (int i = 0; i < x; i++) { a[i] = i; }", "for (int i = 0; i < x; i++) __VERIFIER_assert(a[i] == i);")
    path.write_text(program("if (x < 1 || x > 1000) return 0;", "int a[x];", *loops))
    return path


def test_mutants_agree_with_gcc(task, tmp_path, capsys):
    counts = summary(capsys, "mutants", task, "--count", "6", "--seconds", "2", "--save", tmp_path / "found")
    assert counts["programs"] == 6
    assert counts["false verdicts reproduced"] > 0


def test_rewording_changes_no_verdict(task, tmp_path, capsys):
    counts = summary(capsys, "rewordings", task, "--seconds", "10", "--save", tmp_path / "found")
    assert [counts[f"same verdict after {kind}"] for kind in REWORDINGS] == [1, 1, 1]


def test_native_endings(tmp_path):
    source = Source(
        program(
            "int a[2] = {0}, *p = a;",
            "if (x == 1) reach_error(); if (x == 2) p[x] = 1; if (x == 3) x += 2147483647; while (x == 4) {}",
        )
    )
    jobs = [*(Job(source, [x], 20) for x in range(5)), Job(Source("int main(void) { return y; }"))]
    endings = (Ending.FINISHED, Ending.ERROR, Ending.UNDEFINED, Ending.UNDEFINED, Ending.EXHAUSTED)
    assert Gcc(tmp_path, lp64=False).run(jobs) == [*(NativeRun(ending, 1) for ending in endings), None]


def test_idioms_agree_with_gcc(tmp_path, capsys):
    counts = summary(capsys, "idioms", "--no-verdicts", "--count", "16", "--seed", "32", "--save", tmp_path)
    assert counts["runs that agree: finished"] > 50


@pytest.mark.parametrize("goal", ["valid-memsafety", "valid-memcleanup", "termination"])
def test_planted_faults_are_found_and_reproduced(goal, tmp_path, capsys):
    counts = summary(capsys, goal, "--count", "4", "--seconds", "5", "--save", tmp_path)
    assert counts["false verdicts reproduced"] > 0
    assert counts["without a violation that gcc shows: true"] > 0


@pytest.mark.parametrize("goal", ["valid-memsafety", "valid-memcleanup", "termination"])
def test_the_oracle_shows_exactly_the_planted_faults(goal, tmp_path, monkeypatch):
    monkeypatch.setattr(verdicts, "verify", lambda *_, **__: Result(Verdict.TRUE))
    findings = safety.against_gcc(Goal(goal), safety.planted(Goal(goal), range(12)), tmp_path, 1, Counter())
    assert [(f.problem, f.case.name) for f in findings] == [
        (Problem.WRONG_TRUE, f"{goal}-{n}") for n in range(1, 12, 2)
    ]


@pytest.mark.parametrize(("goal", "guilty"), [(Goal.NO_OVERFLOW, "overflows"), (Goal.MEMORY_SAFETY, "overruns")])
def test_the_oracle_blames_any_program_only_for_the_chosen_property(goal, guilty, tmp_path, monkeypatch):
    bodies = {"sound": "x = x / 2;", "overflows": "x = x + 2147483645;", "overruns": "int a[3]; a[x] = 0;"}
    programs = [safety.probed(goal, Case(name, program(body))) for name, body in bodies.items()]
    counts = Counter()
    assert not list(safety.against_gcc(goal, programs, tmp_path, 10, counts))
    assert (counts["verdict true"], counts["false verdicts reproduced"]) == (2, 1)
    monkeypatch.setattr(verdicts, "verify", lambda *_, **__: Result(Verdict.TRUE))
    findings = safety.against_gcc(goal, programs, tmp_path, 1, Counter())
    assert [(f.problem, f.case.name) for f in findings] == [(Problem.WRONG_TRUE, guilty)]


def test_a_proof_survives_every_style(tmp_path, capsys):
    counts = summary(capsys, "styles", "--count", "1", "--seconds", "10", "--save", tmp_path)
    assert counts["verdict true"] == len(styles.STYLES) + 2


def test_a_wrong_true_is_found_and_saved(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(verdicts, "verify", lambda *_, **__: Result(Verdict.TRUE))
    (tmp_path / "three.c").write_text(FAILS_AT_THREE.text)
    assert main(["programs", str(tmp_path / "three.c"), "--save", str(tmp_path / "found")]) == 1
    assert Problem.WRONG_TRUE.value in capsys.readouterr().out
    assert (tmp_path / "found" / "three.c").read_text() == FAILS_AT_THREE.text


def test_a_wrong_false_is_found(tmp_path, monkeypatch):
    verdict = Campaign.verdict
    monkeypatch.setattr(Campaign, "verdict", lambda self, _: verdict(self, FAILS_AT_THREE))
    findings = Campaign(tmp_path, 10).against_gcc([Case("safe", program("__VERIFIER_assert(x == x);"))])
    assert [finding.problem for finding in findings] == [Problem.WRONG_FALSE]


def test_a_fault_of_the_front_end_is_found(tmp_path, monkeypatch):
    monkeypatch.setattr(campaign, "tighten", lambda lowered: Program(lowered.body[:-1], lowered.variables))
    findings = Campaign(tmp_path, None).against_gcc([FAILS_AT_THREE])
    assert [finding.problem for finding in findings] == [Problem.DISAGREEMENT]


def test_rewordings_run_natively_as_the_original_does(tmp_path):
    rng, jobs = Random(0), []
    for case in islice(cases.generated(0), 6):
        texts = (case.text, *(reword(case.text, rng) for reword in REWORDINGS.values()))
        jobs += [Job(Source(text), (5, 1, 2, 3, 4, 5, 6)) for text in texts]
    runs, group = Gcc(tmp_path, lp64=False).run(jobs), 1 + len(REWORDINGS)
    assert None not in runs
    assert all(len(set(runs[start : start + group])) == 1 for start in range(0, len(runs), group))


def test_for_as_while_leaves_a_loop_with_continue():
    text = "void f() { for (;;) if (a) b; else for (i = 0; i < 2; i++) c; for (; x; y) continue; }"
    expected = (
        "void f() { { ; while (1) { if (a) b; else { i = 0; while (i < 2) { c; i++; } } ; } } for (; x; y) continue; }"
    )
    assert ctext.tokenise(for_as_while(text, Random(0))) == ctext.tokenise(expected)


def test_programs_and_mutants_depend_only_on_the_seed(task):
    assert list(islice(cases.generated(0), 5, 10)) == list(islice(cases.generated(5), 5))
    mutants = [mutate(task.read_text(), Random(seed)) for seed in (1, 1, 2)]
    assert mutants[0] == mutants[1] != mutants[2]


def test_every_style_of_every_routine_is_correct(tmp_path):
    texts = [
        styles.written(seed, style)
        for number, style in enumerate((styles.Style(), *styles.STYLES.values()))
        for seed in range(number % 6, styles.ROUTINES, 6)
    ]
    jobs = [Job(Source(text), inputs) for text in texts for inputs in ((1, 3), (4, 9, -2, 3, 3, 2, 1))]
    assert {run and run.ending for run in Gcc(tmp_path, lp64=False).run(jobs)} == {Ending.FINISHED}
