"""What the engines say beside a verdict."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from diffy_svcomp import Verdict, verify

PROGRAMS = Path(__file__).parent.parent / "programs"
HEADER = "#include <assert.h>\nint __VERIFIER_nondet_int(void);\nvoid __VERIFIER_assume(int);\n"


def verified(tmp_path, body, **options):
    path = tmp_path / "program.c"
    path.write_text(f"{HEADER}int main(void) {{\nint n = __VERIFIER_nondet_int();\n{body}\n}}\n")
    return verify(path, **options)


def test_an_induction_is_explained_in_the_papers_steps():
    text = verify(PROGRAMS / "induction/strengthened_total.true.c", engine="diffy", explain=True).explanation
    steps = [
        "Proof by induction on n, from P(n-1) to P(n).",
        "Base cases: n <= 1.",
        "Q(n-1):",
        "while (i < n - 1) {",
        "peel(P(n)):",
        "if (i < n) {",
        "total - total' == 3*i\n",
        "Strengthening, round 1: after the loop at line 11, ",
    ]
    places = [text.index(step) for step in steps]
    assert places == sorted(places)
    assert text.endswith(("total == 3*n*n", "3*n*n == total"))


@pytest.mark.parametrize(
    ("name", "phrase"),
    [
        ("multiples_of_three", "from P(n-3) to P(n)"),
        ("literal_size", "The literal 500000 is generalised to N"),
        ("precondition_in_n", "Pre-condition: to the input at line 12, P(n-1) adds"),
        ("chained_recurrences", "Strengthening, round 1"),
    ],
)
def test_the_scheme_is_named(name, phrase):
    assert phrase in verify(PROGRAMS / f"induction/{name}.true.c", engine="diffy", explain=True).explanation


def test_an_error_through_overflow_names_it():
    result = verify(PROGRAMS / "bugs/overflow_only.unknown.c")
    assert result.verdict is Verdict.UNKNOWN
    assert "reached through undefined behaviour: signed overflow" in result.reason


@pytest.mark.parametrize(
    ("body", "vacuous"),
    [
        ("__VERIFIER_assume(n > 5 && n < 3); assert(n == 0);", True),
        ("int i = 0; while (i < n) i++; if (i < n) assert(0 > i);", True),
        ("int x = 1; assert(x == 1);", False),
        ("int s = 0; for (int i = 0; i < 900000; i++) s += 2; if (n == 77) assert(s == 1800000);", False),
    ],
)
def test_vacuity(tmp_path, body, vacuous):
    result = verified(tmp_path, body)
    assert (result.verdict, result.vacuous) == (Verdict.TRUE, vacuous)


@pytest.mark.parametrize("engine", ["auto", "diffy", "bounded", "invariants"])
def test_each_engine_proves_and_refutes_under_its_own_name(tmp_path, engine):
    loop = "__VERIFIER_assume(n > 0 && n < 4); int s = 0; for (int i = 0; i < n; i++) s += i;"
    proved = verified(tmp_path, loop + "assert(2 * s == n * (n - 1));", engine=engine)
    refuted = verified(tmp_path, loop + "assert(s < n);", engine=engine)
    assert (proved.verdict, refuted.verdict) == (Verdict.TRUE, Verdict.FALSE)
    assert (proved.engine, refuted.engine) == (("invariants", "bounded") if engine == "auto" else (engine, engine))


@pytest.mark.parametrize(("name", "engine"), [("induction/triangle", "diffy"), ("invariants/compaction", "invariants")])
def test_the_proof_is_the_same_in_every_process(tmp_path, name, engine):
    def proof(seed):
        command = [sys.executable, "-m", "diffy_svcomp", str(PROGRAMS / f"{name}.true.c"), "--engine", engine]
        command += ["--explain", "--output-dir", str(tmp_path)]
        environment = {**os.environ, "PYTHONHASHSEED": seed, "PYTHONPATH": str(PROGRAMS.parent.parent)}
        done = subprocess.run(command, env=environment, capture_output=True, text=True, check=True)
        return [line for line in done.stdout.splitlines() if " s (" not in line]

    assert proof("1") == proof("2")
