"""How the time of a proof grows with the array's size, the number of loops and the number of lines."""

from __future__ import annotations

import argparse
import statistics
import sys
from collections.abc import Sequence
from typing import NamedTuple

from benchmarks.runs import Figure, compile_verifier, report, verify
from diffy_svcomp.compare.records import Status
from diffy_svcomp.compare.tasks import Bundle, Task
from diffy_svcomp.svcomp.tasks import DataModel

_SYMBOLIC_SIZE = "__VERIFIER_nondet_int()"


class Growth(NamedTuple):
    name: str
    small: str
    large: str
    at_most: float


def program(size: int | str, arrays: int, statements: Sequence[str]) -> str:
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
    header = "extern int __VERIFIER_nondet_int(void);\nextern void reach_error(void);\nint main(void) {\n"
    return header + "".join(f"  {line}\n" for line in body) + "}\n"


def copies(loops: int, size: int | str = _SYMBOLIC_SIZE) -> str:
    chain = [f"for (int i = 0; i < n; i++) a{number + 1}[i] = a{number}[i];" for number in range(loops)]
    return program(size, loops + 1, chain)


def running_sum(size: int) -> str:
    """The copy is right only because of a fact about a sum over the whole array."""
    statements = [
        "int total = 0;",
        "for (int i = 0; i < n; i++) a1[i] = 1;",
        "for (int i = 0; i < n; i++) total += a1[i];",
        "for (int i = 0; i < n; i++) a1[i] = a0[i] + (total - n);",
    ]
    return program(size, 2, statements)


def straight_lines(lines: int) -> str:
    """A chain of variables, every link of which the proof needs."""
    steps = [number % 7 for number in range(lines)]
    chain = [f"int x{number + 1} = x{number} + {step};" for number, step in enumerate(steps)]
    copy = f"for (int i = 0; i < n; i++) a1[i] = a0[i] + (x{lines} - x0 - {sum(steps)});"
    return program(_SYMBOLIC_SIZE, 2, ["int x0 = __VERIFIER_nondet_int();", *chain, copy])


def growths() -> list[Growth]:
    return [
        Growth("size 10^9 / 10^3, copies", copies(2, 10**3), copies(2, 10**9), 1.2),
        Growth("size 10^9 / 10^3, a sum", running_sum(10**3), running_sum(10**9), 1.2),
        Growth("50 copy loops / 5", copies(5), copies(50), 12),
        Growth("5,000 lines / 500", straight_lines(500), straight_lines(5000), 12),
    ]


def main(argv: Sequence[str]) -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.scaling", description=__doc__)
    parser.add_argument("--repeat", type=int, default=5, metavar="N", help="take the median of N; default: 5")
    parser.add_argument("--timeout", type=float, default=60.0, metavar="SECONDS", help="default: %(default)g")
    options = parser.parse_args(argv)
    if options.repeat < 1:
        parser.error("--repeat must be at least 1")
    compile_verifier()
    return report([_ratio(growth, options.repeat, options.timeout) for growth in growths()])


def _ratio(growth: Growth, repeat: int, time_limit: float) -> Figure:
    """Of whole processes' wall times. The two programs alternate, so that a drift of the machine cancels."""
    seconds: dict[str, list[float]] = {growth.small: [], growth.large: []}
    for text in [*seconds] * repeat:
        # With 32-bit pointers, an array of 10^9 ints is too large to exist.
        bundle = Bundle("program.c", {"program.c": text.encode()}, None, DataModel.LP64)
        record = verify(Task(growth.name, Status.TRUE, bundle), time_limit)
        if not record.solved:
            which = "small" if text is growth.small else "large"
            print(f"{growth.name}: the {which} program gave {record.status}: {record.reason}")
            return Figure(growth.name, None, growth.at_most)
        seconds[text].append(record.seconds)
    small, large = map(statistics.median, seconds.values())
    return Figure(f"{growth.name}: {large:.3f} s / {small:.3f} s", large / small, growth.at_most)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
