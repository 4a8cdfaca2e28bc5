"""The time to find each contract's proof, beside the time that Frama-C/WP needs to check it on our annotated copy."""

from __future__ import annotations

import argparse
import re
import shutil
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from tqdm import tqdm

from benchmarks.runs import VERIFIER, Figure, compile_verifier, median, positive, report
from diffy_svcomp.compare.measure import Measured, measure, python_environment

_LIMIT_SECONDS = 120


class Turn(NamedTuple):
    ours: Measured
    wp: Measured | None  # None if we found no proof for it to check

    @property
    def wp_proved(self) -> bool:
        goals = self.wp and re.search(r"Proved goals:\s*(\d+) / (\d+)", self.wp.output)
        return bool(goals and goals[1] == goals[2])


def main(argv: Sequence[str]) -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.contracts", description=__doc__)
    add = parser.add_argument
    add("files", nargs="+", type=Path, metavar="FILE.c", help="each with contracts that hold")
    add("--timeout", type=float, default=10.0, metavar="SECONDS", help="ours, for a function; default: %(default)g")
    add("--every", type=positive, default=1, metavar="K", help="run only every Kth file")
    add("--provers", default="z3,cvc4", metavar="NAMES", help="for WP, as Why3 knows them; default: %(default)s")
    options = parser.parse_args(argv)
    if shutil.which("frama-c") is None:
        parser.error("frama-c is not on PATH")
    compile_verifier()
    turns = [
        _take_turn(file, options.timeout, options.provers)
        for file in tqdm(options.files[:: options.every], disable=None)
    ]
    proved = [turn.ours for turn in turns if turn.wp]
    both = [(turn.ours, turn.wp) for turn in turns if turn.wp and turn.wp_proved]
    print(f"{len(turns)} files. We prove {len(proved)}, and WP proves every goal in {len(both)} of our copies.")
    return report(
        [
            Figure("wall time / WP's, median where both prove", median(a.seconds / b.seconds for a, b in both), 0.5),
            Figure("our wall seconds, median where we prove", median(run.seconds for run in proved), 1),
            Figure("WP's wall seconds, median where both prove", median(wp.seconds for _, wp in both)),
        ]
    )


def _take_turn(file: Path, time_limit: float, provers: str) -> Turn:
    """The timed run starts in an empty folder, so it has no result to reuse, and writes no annotations."""
    check = [*VERIFIER, "check", str(file.resolve()), "--timeout", str(time_limit), "--jobs", "1"]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        ours = measure(check, folder, _LIMIT_SECONDS, python_environment())
        if ours.status != 0:
            return Turn(ours, None)
        measure([*check, "--annotate", "annotated"], folder, _LIMIT_SECONDS, python_environment())
        copy = next((folder / "annotated").rglob(file.name), file.resolve())
        command = ["frama-c", "-wp", "-wp-rte", "-wp-prover", provers, str(copy)]
        return Turn(ours, measure(command, folder, _LIMIT_SECONDS))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
