"""How a proof's time grows with the array's size, and with the loops, lines, variables, functions and files."""

from __future__ import annotations

import argparse
import statistics
import sys
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from benchmarks.runs import Figure, compile_verifier, positive, report, verify
from diffy_svcomp.compare.records import Status
from diffy_svcomp.compare.tasks import Bundle, Task
from diffy_svcomp.svcomp.tasks import DataModel

_SYMBOLIC_SIZE = "__VERIFIER_nondet_int()"

Files = Mapping[str, str]  # by name; the first has `main`


class Growth(NamedTuple):
    name: str
    small: Files
    large: Files
    at_most: float


def program(size: int | str, arrays: int, statements: Sequence[str], declarations: str = "") -> Files:
    """Fills a0, runs the statements, and asserts that the last array equals a0."""
    names = [f"a{number}" for number in range(arrays)]
    body = [
        f"int n = {size};",
        "if (n <= 0) return 0;",
        *(f"int {name}[n];" for name in names),
        "for (int i = 0; i < n; i++) a0[i] = __VERIFIER_nondet_int();",
        *statements,
        f"for (int i = 0; i < n; i++) if ({names[-1]}[i] != a0[i]) reach_error();",
        "return 0;",
    ]
    header = "extern int __VERIFIER_nondet_int(void);\nextern void reach_error(void);\n" + declarations
    return {"program.c": header + "int main(void) {\n" + "".join(f"  {line}\n" for line in body) + "}\n"}


def copies(loops: int, size: int | str = _SYMBOLIC_SIZE) -> Files:
    chain = [f"for (int i = 0; i < n; i++) a{number + 1}[i] = a{number}[i];" for number in range(loops)]
    return program(size, loops + 1, chain)


def running_sum(size: int) -> Files:
    """The copy is right only because of a fact about a sum over the whole array."""
    statements = [
        "int total = 0;",
        "for (int i = 0; i < n; i++) a1[i] = 1;",
        "for (int i = 0; i < n; i++) total += a1[i];",
        "for (int i = 0; i < n; i++) a1[i] = a0[i] + (total - n);",
    ]
    return program(size, 2, statements)


def straight_lines(lines: int) -> Files:
    """A chain of variables, every link of which the proof needs."""
    steps = [number % 7 for number in range(lines)]
    chain = [f"int x{number + 1} = x{number} + {step};" for number, step in enumerate(steps)]
    copy = f"for (int i = 0; i < n; i++) a1[i] = a0[i] + (x{lines} - x0 - {sum(steps)});"
    return program(_SYMBOLIC_SIZE, 2, ["int x0 = __VERIFIER_nondet_int();", *chain, copy])


def functions(count: int, *, each_in_a_file: bool = False) -> Files:
    """Each is called once, and the proof needs what each returns."""
    definitions = [
        f"int f{n}(int x, int y) {{\n  int d = x - y;\n  return y + d + {n % 7};\n}}\n" for n in range(count)
    ]
    prototypes = "".join(f"int f{n}(int, int);\n" for n in range(count))
    calls = [f"x = f{n}(x, n);" for n in range(count)]
    copy = f"for (int i = 0; i < n; i++) a1[i] = a0[i] + (x - x0 - {sum(n % 7 for n in range(count))});"
    statements = ["int x0 = __VERIFIER_nondet_int(), x = x0;", *calls, copy]
    if not each_in_a_file:
        return program(_SYMBOLIC_SIZE, 2, statements, "".join(definitions))
    others = {f"f{n}.c": definition for n, definition in enumerate(definitions)}
    return {**program(_SYMBOLIC_SIZE, 2, statements, prototypes), **others}


def live_variables(count: int) -> Files:
    """All are set first, each then changes in a branch of its own, and the proof needs the range of each."""
    numbers = range(count)
    statements = [
        *(f"int x{n} = {n % 7};" for n in numbers),
        *(f"if (__VERIFIER_nondet_int()) x{n} += 2;" for n in numbers),
        *(f"if (x{n} > 8) reach_error();" for n in numbers),
        "for (int i = 0; i < n; i++) a1[i] = a0[i];",
    ]
    return program(_SYMBOLIC_SIZE, 2, statements)


def growths() -> list[Growth]:
    return [
        Growth("size 10^9 / 10^3, copies", copies(2, 10**3), copies(2, 10**9), 1.2),
        Growth("size 10^9 / 10^3, a sum", running_sum(10**3), running_sum(10**9), 1.2),
        Growth("50 copy loops / 5", copies(5), copies(50), 12),
        Growth("5,000 lines / 500", straight_lines(500), straight_lines(5000), 12),
        Growth("2,000 live variables / 200", live_variables(200), live_variables(2000), 12),
        Growth("500 functions / 50", functions(50), functions(500), 12),
        Growth("200 files / 20", functions(20, each_in_a_file=True), functions(200, each_in_a_file=True), 12),
    ]


def main(argv: Sequence[str]) -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.scaling", description=__doc__)
    parser.add_argument("--repeat", type=positive, default=5, metavar="N", help="take the median of N; default: 5")
    parser.add_argument("--timeout", type=float, default=60.0, metavar="SECONDS", help="default: %(default)g")
    options = parser.parse_args(argv)
    compile_verifier()
    return report([_ratio(growth, options.repeat, options.timeout) for growth in growths()])


def _ratio(growth: Growth, repeat: int, time_limit: float) -> Figure:
    """Of whole processes' wall times. The two programs alternate, so that a drift of the machine cancels."""
    seconds: dict[str, list[float]] = {"small": [], "large": []}
    for which, files in [("small", growth.small), ("large", growth.large)] * repeat:
        first, *linked = files
        # With 32-bit pointers, an array of 10^9 ints is too large to exist.
        bundle = Bundle(first, {name: text.encode() for name, text in files.items()}, None, DataModel.LP64, (*linked,))
        record = verify(Task(growth.name, Status.TRUE, bundle), time_limit)
        if not record.solved:
            print(f"{growth.name}: the {which} program gave {record.status}: {record.reason}")
            return Figure(growth.name, None, growth.at_most)
        seconds[which].append(record.seconds)
    small, large = map(statistics.median, seconds.values())
    return Figure(f"{growth.name}: {large:.3f} s / {small:.3f} s", large / small, growth.at_most)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
