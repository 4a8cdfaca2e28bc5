"""Every witness leads to its target by the strictest reading: see devtools/witnesses."""

from __future__ import annotations

from pathlib import Path

import pytest

from devtools.witnesses.reading import follow
from devtools.witnesses.text import Rejected
from diffy_svcomp import Result
from diffy_svcomp.witness import waypoints
from tests.support import DECLARATIONS, require_gcc, write
from tests.witness.support import CHECKER, refuted

INPUT = "__VERIFIER_nondet_int()"
HELPERS = f"""{DECLARATIONS}{CHECKER}unsigned long long __VERIFIER_nondet_ulonglong(void);
void *malloc(__SIZE_TYPE__);
int get(void) {{ int x; x = {INPUT}; return x; }}
void spin(int n) {{ if (n == 2) spin(n); }}
int dive(int n) {{ return n == 2 ? 1 | dive(n) : 0; }}
int down(int n) {{ int x; x = {INPUT}; if (x != n) return 0; return n ? down(n - 1) : 1; }}
"""
FILL = "int a[5000], b[5000]; for (int i = 0; i < 5000; i++) { a[i] = IN; b[i] = IN; }\n"
ASSERTIONS = {
    "600 cells": "int a[600], i = 0; while (i < 600) { a[i] = IN; i = 1 + i; } check(a[9] != 5 || a[10] != 7);",
    "a helper twice": "int x = get(); int y = get(); check(x != 3 || y != 4);",
    "recursion": "check(!down(3));",
    "the greatest number": "check(__VERIFIER_nondet_ulonglong() != 18446744073709551615ULL);",
    "two in a declaration": "long long x = (long long)IN, y = (long long)IN; check(x != 1 || y != 2);",
    "two on a line, one idle": "int idle = IN, x = IN; check(x != 6);",
    "a first clause": "int x, s = 0; for (x = IN; x > 0 && x < 4; x--) s += x; check(s != 6);",
    "a label follows": "int x, k = 0; x = IN; again: if (k++ < 2) goto again; check(x != 5);",
    "its own index": "int a[3] = {1, 0, 0}; a[a[0] - 1] = IN; check(a[0] != 9);",
    "fields": "struct { int x[2]; } s[2], *p = s; p->x[1] = IN; s[1].x[0] = IN; check(p->x[1] - s[1].x[0] != 4);",
    "narrowed": "char c; int x; c = x = IN; check(c != -1 || x != 511);",
    "nested": "int x; for (int i = 0; i < 4; i++) for (int j = 0; j < i; j++) { x = IN; check(x != 5 || j < 2); }",
    "a checked test": "int a[3] = {1, 1, 0}, x; for (int i = 0; a[i]; i++) { x = IN; check(x != 4 || !i); }",
    "all are compared": FILL + "int m = 0; for (int i = 0; i < 5000; i++) if (a[i] < m) m = a[i]; check(m >= 0);",
    "all are tested at once": "for (int i = 0; i < 5000; i++) if (IN == 0) return 0;\ncheck(IN != 3);",
    "uninitialised": "int x, a[9]; int *p = malloc(8); check(x != 3 || a[4] != 5 || p[1] != 6);",
}
OVERFLOWS = {
    "initialiser": "int x = IN;\nint y = x + 1; return y;",
    "return": "int x = IN;\nreturn x + 1;",
    "if": "int x = IN, y = IN;\nif (x + y > 3) return 1;",
    "while": "int x = IN, y = IN;\nwhile (x + y < 0) x = 0, y = 0;",
    "shift": "int x = IN;\nif (x > 0) return x << 30;",
    "step": "int k = 0;\nfor (int x = IN; k < 3; x++) k++;",
}
ENDLESS = {
    "no input": "int x = IN; while (x > 0) x = x | 1;",
    "inputs in each lap": "int x = IN; while (x == 3) { if (IN != 4) break; x = IN; }",
    "a later entry": "for (int i = 0; i < 3; i++) { int k = 0; while (k < 2) { k += i < 2; } }",
    "tail calls": "spin(IN);",
    "other calls": "dive(IN);",
    "a goto": "int x = IN, k = 0;\nagain:\nk = !k;\nif (x == 4) goto again;",
    "an empty inner loop": "for (int i = 0; i < 3; i++) while (i == 2);",
    "an empty do": "int x = IN; do {} while (x == 4);",
    "no condition": "if (IN == 5) for (;;) { check(1); }",
}


def witnessed(folder: Path, body: str, goal: str = "unreach-call") -> tuple[Path, Result]:
    require_gcc()
    program = write(folder / "p.c", f"{HELPERS}int main(void) {{\n{body.replace('IN', INPUT)}\nreturn 0; }}\n")
    return program, refuted(program, property_file=goal)


@pytest.mark.parametrize(
    ("goal", "body"),
    [
        pytest.param(goal, body, id=name)
        for goal, bodies in (("unreach-call", ASSERTIONS), ("no-overflow", OVERFLOWS), ("termination", ENDLESS))
        for name, body in bodies.items()
    ],
)
def test_the_witness_leads_to_the_target(tmp_path: Path, goal: str, body: str) -> None:
    program, result = witnessed(tmp_path, body, goal)
    follow(program, tmp_path / "out")
    assert [warning for warning in result.warnings if warning.startswith("in witness")] == []


@pytest.mark.parametrize(
    ("goal", "body", "right", "wrong", "complaint"),
    [
        ("unreach-call", "int x = IN; check(x != 6);", "== 6", "== 7", "contradicted"),
        ("unreach-call", "int x = IN; check(x != 6);", "== 6", "== 6ULL", "plain number"),
        ("unreach-call", "int x; x = IN; check(x != 6);", "x == 6", "1", "hostile"),
        ("no-overflow", OVERFLOWS["return"], "column: 8\n", "column: 1\n", "full expression"),
    ],
)
def test_a_wrong_witness_is_rejected(
    tmp_path: Path, goal: str, body: str, right: str, wrong: str, complaint: str
) -> None:
    program, result = witnessed(tmp_path, body, goal)
    write(result.files[1], result.files[1].read_text().replace(right, wrong))
    with pytest.raises(Rejected, match=complaint):
        follow(program, tmp_path / "out")


def test_inputs_that_are_only_copied_are_not_pinned(tmp_path: Path) -> None:
    copy = "int c[5000]; for (int i = 0; i < 5000; i++) c[i] = a[i]; check(c[4000] == b[17]);"
    program, result = witnessed(tmp_path, FILL + copy)
    follow(program, tmp_path / "out")
    assert result.files[1].read_text().count("==") == 2


def test_a_regular_run_is_a_cycle_in_graphml(tmp_path: Path) -> None:
    _, result = witnessed(tmp_path, ASSERTIONS["all are tested at once"])
    assert result.files[0].read_text().count("<edge") < 10
    assert result.files[1].read_text().count("function_return") == 5001


def test_past_the_size_limit_the_report_says_what_is_missing(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setattr(waypoints, "MAX_BYTES", 1_100_000)
    _, result = witnessed(tmp_path, ASSERTIONS["all are tested at once"])
    text = result.files[1].read_text()
    assert (len(text) < 110_000, "== 3" in text) == (True, True)
    assert f"is pinned {text.count('function_return') - 1} times of 5,000" in result.warnings[-1]
