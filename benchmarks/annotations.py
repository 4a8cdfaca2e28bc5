"""How many annotated copies Frama-C/WP proves, and the time that it takes beside ours to find the proofs."""

from __future__ import annotations

import argparse
import re
import shutil
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from benchmarks.runs import VERIFIER, Figure, compile_verifier, median, positive, report
from diffy_svcomp.compare.measure import Measured, measure, python_environment

_LIMIT_SECONDS = 600


class Turn(NamedTuple):
    ours: Measured
    annotating: Measured | None = None  # None if we found no proof
    wp: Measured | None = None

    @property
    def goals(self) -> tuple[int, int] | None:
        """Those that WP proved, and all."""
        found = self.wp and re.search(r"Proved goals:\s*(\d+) / (\d+)", self.wp.output)
        return (int(found[1]), int(found[2])) if found else None

    @property
    def is_repeated(self) -> bool:
        return self.goals is not None and self.goals[0] == self.goals[1]

    def __str__(self) -> str:
        if self.wp is None:
            return "no proof" if self.annotating is None else "no copy"
        goals = "{} of {} goals".format(*self.goals) if self.goals else "no goals"
        return f"{self.ours.seconds:.2f} s; WP: {goals}, {self.wp.seconds:.2f} s" + "  OPEN" * (not self.is_repeated)


def main(argv: Sequence[str]) -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.annotations", description=__doc__)
    add = parser.add_argument
    add("paths", nargs="+", type=Path, metavar="PATH", help="C files, or folders of them; NAME.false.c is passed over")
    add("--timeout", type=float, default=10.0, metavar="SECONDS", help="ours, for a function; default: %(default)g")
    add("--wp-timeout", type=positive, default=10, metavar="SECONDS", help="for a goal; default: %(default)s")
    add("--provers", default="cvc4,z3", help="as for -wp-prover; default: %(default)s")
    add("--every", type=positive, default=1, metavar="K", help="run only every Kth file")
    add("--keep", type=Path, metavar="DIR", help="put the copies here")
    options = parser.parse_args(argv)
    if shutil.which("frama-c") is None:
        parser.error("frama-c is not on PATH")
    files = [file for path in options.paths for file in (sorted(path.glob("*.c")) if path.is_dir() else [path])]
    compile_verifier()
    turns = []
    for file in [file for file in files if not file.name.endswith(".false.c")][:: options.every]:
        turns.append(_take_turn(file, options))
        print(f"{file.name}: {turns[-1]}", flush=True)
    proved = [turn for turn in turns if turn.annotating]
    both = [(turn.ours, turn.wp) for turn in turns if turn.wp and turn.is_repeated]
    print(f"{len(turns)} files. We prove {len(proved)}, and WP proves every goal in {len(both)} of our copies.")
    return report(
        [
            Figure("share of the files with a goal that is open", 1 - len(both) / len(turns) if turns else None, 0.25),
            Figure("wall time / WP's, median where both prove", median(a.seconds / b.seconds for a, b in both), 0.5),
            Figure("our wall seconds, median where we prove", median(turn.ours.seconds for turn in proved), 1),
            Figure("the same with --annotate", median(turn.annotating.seconds for turn in turns if turn.annotating)),
            Figure("WP's wall seconds, median where both prove", median(wp.seconds for _, wp in both)),
        ]
    )


def _take_turn(file: Path, options: argparse.Namespace) -> Turn:
    """No run has a result to reuse, and WP runs one prover at a time, as we do."""
    check = [*VERIFIER, "check", str(file.resolve()), "--timeout", str(options.timeout)]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        ours = measure(check, folder, _LIMIT_SECONDS, python_environment())
        if ours.status != 0:
            return Turn(ours)
        again = [*check, "--output-dir", "again", "--annotate", "copies"]
        annotating = measure(again, folder, _LIMIT_SECONDS, python_environment())
        if (copy := next((folder / "copies").rglob(file.name), None)) is None:
            return Turn(ours, annotating)
        if options.keep:
            options.keep.mkdir(parents=True, exist_ok=True)
            shutil.copy(copy, options.keep / f"{file.stem}.annotated.c")
        limits = ["-wp-prover", options.provers, "-wp-par", "1", "-wp-timeout", str(options.wp_timeout)]
        return Turn(
            ours, annotating, measure(["frama-c", "-wp", "-wp-rte", *limits, str(copy)], folder, _LIMIT_SECONDS)
        )


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
