"""The time to check a generated project with one job, with two, and once more with its stored results."""

from __future__ import annotations

import argparse
import json
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

from benchmarks.runs import VERIFIER, Figure, compile_verifier, positive, report
from diffy_svcomp.compare.measure import Measured, measure, python_environment

_FUNCTIONS_PER_FILE = 20
_LIMIT_SECONDS = 3600
_HEADER = """\
/*@ predicate Filled(int *a, integer n, integer v) = \\forall integer i; 0 <= i < n ==> a[i] == v; */
static inline int capped(int value, int most) { return value > most ? most : value; }
"""
# NAME and NUMBER differ in each function, so that none has another's result.
_SHAPES = (
    """/*@ requires 0 <= n && \\valid(a + (0 .. n - 1));
    assigns a[0 .. n - 1];
    ensures Filled(a, n, NUMBER);
*/
void NAME(int *a, int n) { for (int i = 0; i < n; i++) a[i] = NUMBER; }
""",
    """/*@ requires 0 <= n && \\valid_read(a + (0 .. n - 1));
    assigns \\nothing;
    ensures 0 <= \\result <= n && (\\result < n ==> a[\\result] == NUMBER);
    ensures \\forall integer i; 0 <= i < \\result ==> a[i] != NUMBER;
*/
int NAME(const int *a, int n) { int i = 0; while (i < n && a[i] != NUMBER) i++; return i; }
""",
    """/*@ requires 0 <= n && \\valid(a + (0 .. n - 1));
    assigns a[0 .. n - 1];
    ensures \\forall integer i; 0 <= i < n ==> a[i] <= NUMBER && a[i] <= \\old(a[i]);
*/
void NAME(int *a, int n) { for (int i = 0; i < n; i++) a[i] = capped(a[i], NUMBER); }
""",
    """/*@ requires 0 < n && \\valid_read(a + (0 .. n - 1));
    assigns \\nothing;
    ensures \\result >= NUMBER && \\forall integer i; 0 <= i < n ==> a[i] <= \\result;
*/
int NAME(const int *a, int n) { int m = NUMBER; for (int i = 0; i < n; i++) if (a[i] > m) m = a[i]; return m; }
""",
    """/*@ requires 0 <= n && \\valid(a + (0 .. n - 1));
    assigns a[0 .. n - 1];
    ensures 0 <= \\result <= n && \\forall integer i; 0 <= i < \\result ==> a[i] != NUMBER;
*/
int NAME(int *a, int n) { int kept = 0; for (int i = 0; i < n; i++) if (a[i] != NUMBER) a[kept++] = a[i]; return kept; }
""",
)


def main(argv: Sequence[str]) -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.project", description=__doc__)
    parser.add_argument("--functions", type=positive, default=200, metavar="N", help="default: %(default)s")
    count = parser.parse_args(argv).functions
    compile_verifier()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        generate(folder, count)
        one, two, again = (_check(folder, jobs, output) for jobs, output in ((1, "one"), (2, "two"), (1, "one")))
    if failed := next((run for run in (one, two, again) if run.status != 0), None):
        parser.exit(1, f"the project was not proved:\n{failed.output}\n")
    return report(
        [
            Figure(f"wall seconds for {count} functions with one job", one.seconds),
            Figure("two jobs / one job", two.seconds / one.seconds, 0.6),
            Figure("again / one job", again.seconds / one.seconds, 0.05),
        ]
    )


def generate(folder: Path, count: int) -> None:
    """C files, the header that they share, and their compilation database."""
    (folder / "common.h").write_text(_HEADER)
    shapes = (_SHAPES[number % len(_SHAPES)] for number in range(count))
    functions = [each.replace("NAME", f"f{n}").replace("NUMBER", str(n + 2)) for n, each in enumerate(shapes)]
    entries = []
    for start in range(0, count, _FUNCTIONS_PER_FILE):
        path = folder / f"part{start}.c"
        path.write_text("\n".join(['#include "common.h"\n', *functions[start : start + _FUNCTIONS_PER_FILE]]))
        entries.append({"directory": str(folder), "file": path.name, "arguments": ["cc", "-c", path.name]})
    (folder / "compile_commands.json").write_text(json.dumps(entries))


def _check(folder: Path, jobs: int, output: str) -> Measured:
    command = [*VERIFIER, "check", "-p", ".", "--jobs", str(jobs), "--output-dir", output]
    return measure(command, folder, _LIMIT_SECONDS, python_environment())


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
