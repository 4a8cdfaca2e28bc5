"""Harnesses against gcc and its sanitizers."""

from __future__ import annotations

import json
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.ir.interpreter import Interpreter
from diffy_svcomp.ir.runs import Ending, Feed
from diffy_svcomp.report import Format, render
from diffy_svcomp.witness.harness import harness
from diffy_svcomp.witness.progressions import stretches
from tests.support import DECLARATIONS, execute, require_gcc, write
from tests.witness.support import refuted, replayed, subject_of


@pytest.mark.parametrize("data_model", ["ILP32", "LP64"])
def test_the_harness_supplies_every_type(tmp_path: Path, data_model: str) -> None:
    reads = {
        "bool": ("_Bool", "1"),
        "char": ("char", "-128"),
        "ushort": ("unsigned short", "65535"),
        "long": ("long", "-__LONG_MAX__ - 1"),
        "ulonglong": ("unsigned long long", "-1ULL"),
    } | ({"int128": ("__int128", "-((__int128)1 << 100) - 3")} if data_model == "LP64" else {})
    text = "".join(f"extern {kind} __VERIFIER_nondet_{name}(void);\n" for name, (kind, _) in reads.items())
    text += "extern void __VERIFIER_assume(int), __VERIFIER_error(void); extern float __VERIFIER_nondet_float(void);\n"
    text += "void never(void) { __VERIFIER_nondet_float(); }\nint main(void) {\n"
    text += "".join(
        f"__VERIFIER_assume(__VERIFIER_nondet_{name}() == {value});\n" for name, (_, value) in reads.items()
    )
    result = refuted(write(tmp_path / "p.c", text + "__VERIFIER_error(); }"), data_model=data_model)
    assert "__VERIFIER_error() is called" in replayed(result)


def test_the_harness_starts_at_the_entry_function(tmp_path: Path) -> None:
    goal = write(tmp_path / "p.prp", "CHECK( init(go()), LTL(G ! call(bad())) )")
    program = write(tmp_path / "p.c", "void bad(void); void go(void) { bad(); } int main(void) { return 0; }")
    assert "bad() is called" in replayed(refuted(program, property_file=goal))


LANES = st.lists(st.tuples(st.integers(0, 255), st.integers(-3, 3)), min_size=1, max_size=40)


@given(st.lists(st.tuples(LANES, st.integers(1, 120)), max_size=4))
def test_stretches_give_the_values_back(parts: list[tuple[list[tuple[int, int]], int]]) -> None:
    values = [(start + n * step) % 256 for lanes, rounds in parts for n in range(rounds) for start, step in lanes]
    again = [
        (starts[n % len(starts)] + (n // len(starts) and n // len(starts) * steps[n % len(starts)])) % 256
        for length, starts, steps in stretches(values, 255)
        for n in range(length)
    ]
    assert again == values


def test_a_million_regular_inputs_take_a_few_lines(tmp_path: Path) -> None:
    text = f"""{DECLARATIONS}extern unsigned char __VERIFIER_nondet_uchar(void);
        int main(void) {{
          for (int i = 0; i < 340000; i++) {{
            int x = __VERIFIER_nondet_int();
            int y = __VERIFIER_nondet_int();
            if (x != 3 * i || y != (i == 377 ? 9 : i % 2) || __VERIFIER_nondet_uchar() != i % 256) return 0;
          }}
          reach_error();
        }}"""
    path = write(tmp_path / "p.c", text)
    subject = subject_of(path)
    sites = [site for site, statement in subject.inputs.items() if statement.call]
    feeds = dict(zip(sites, (Feed(slope=3), Feed((0, 1), 0, {(377,): 9}), Feed(slope=1)), strict=True))
    run = Interpreter(subject.program).run(feeds, 10**6, Deadline.after(600))
    assert (run.ending, len(run.values)) == (Ending.ERROR, 1_020_000)
    source = write(tmp_path / "harness.c", harness(subject, run))
    assert source.stat().st_size < 4000
    require_gcc()
    assert execute("gcc", "-m32", path, source, "-o", tmp_path / "replay").returncode == 0
    assert "reach_error" in execute(tmp_path / "replay").stderr


def test_floating_point_inputs_are_exact(tmp_path: Path) -> None:
    text = f"""{DECLARATIONS}float __VERIFIER_nondet_float(void); double __VERIFIER_nondet_double(void);
        int main(void) {{
          float f = __VERIFIER_nondet_float();
          double d = __VERIFIER_nondet_double(), nan = __VERIFIER_nondet_double();
          if (f == 0.1f && d == -5e-324 && nan != nan) reach_error();
        }}"""
    result = refuted(write(tmp_path / "p.c", text))
    inputs = json.loads(render(result, Format.JSON))["counterexample"]["inputs"]
    assert [read["values"] for read in inputs] == [[0.10000000149011612], [-5e-324], ["nan"]]
    assert "== 0.10000000149011612" in result.files[1].read_text()
    assert "reach_error" in replayed(result)


HEAP = "int n = __VERIFIER_nondet_int(); if (n < 3 || n > 99) return 0; int *a = malloc(n * sizeof *a);"
FAULTS = {
    "overrun": ("valid-deref", "a[n] = 1; free(a);", "heap-buffer-overflow"),
    "stack": ("valid-deref", "int b[3]; b[n] = 1; free(a);", "out of bounds"),
    "after free": ("valid-deref", "free(a); return a[1];", "heap-use-after-free"),
    "after the block": ("valid-deref", "free(a); { int x; a = &x; } *a = 1;", "stack-use-after-scope"),
    "twice": ("valid-free", "free(a); free(a);", "double-free"),
    "inner": ("valid-free", "free(a + 1);", "not malloc"),
    "lost": ("valid-memtrack", "a = 0; abort();", "detected memory leaks"),
    "kept": ("valid-memcleanup", "kept = a;", "detected memory leaks"),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_sanitizer_shows_each_fault_of_memory(tmp_path: Path, fault: str) -> None:
    violation, statements, message = FAULTS[fault]
    text = f"#include <stdlib.h>\n{DECLARATIONS}int *kept;\nint main(void) {{ {HEAP}\n{statements}\nreturn 0; }}"
    goal = violation if violation == "valid-memcleanup" else "valid-memsafety"
    result = refuted(write(tmp_path / "p.c", text), property_file=goal)
    report = render(result, Format.TEXT)
    assert report.endswith(f"RESULT: false({violation})\n")
    assert ("witness.yml" in report) == (violation in ("valid-deref", "valid-free"))
    if fault == "overrun":
        size = result.counterexample.inputs[0].values[0]
        assert f"index {size} of a, which has {size} elements" in report
    output = replayed(result)
    if "does not work under ptrace" in output:
        pytest.skip("the leak sanitizer cannot run here")
    assert message in output


def test_an_endless_run_is_repeated_for_ever(tmp_path: Path) -> None:
    text = f"{DECLARATIONS}int main(void) {{ while (__VERIFIER_nondet_int() == 7 && __VERIFIER_nondet_int() == 8); }}"
    result = refuted(write(tmp_path / "p.c", text), property_file="termination")
    assert render(result, Format.TEXT).endswith("RESULT: false(termination)\n")
    assert "has not ended" in replayed(result)


def test_the_inputs_of_the_library_are_repeated(tmp_path: Path) -> None:
    text = f"""#include <stdio.h>\n#include <stdlib.h>\n{DECLARATIONS}int main(void) {{
        int n, r = rand();
        if (scanf("%d", &n) != 1 || getchar() != 'x') return 0;
        printf("%d\\n", n);
        if (n == -12 && r == 77) reach_error();
    }}"""
    result = refuted(write(tmp_path / "p.c", text))
    shown = {(read.function, read.location.line, *read.values) for read in result.counterexample.inputs}
    assert shown >= {("rand", 5, 77), ("scanf", 6, -12), ("getchar", 6, ord("x"))}
    assert "in witness.yml, the input of rand() is not pinned: no waypoint can name it" in result.warnings
    assert "reach_error" in replayed(result)
