"""python -m devtools.corrupt [PATHS]"""

from __future__ import annotations

import argparse
import sys
from collections.abc import Sequence
from itertools import islice
from pathlib import Path
from random import Random

from devtools.corrupt.campaign import Campaign, Finding
from devtools.fuzz import cases
from diffy_svcomp.recursion import deep_recursion
from diffy_svcomp.smt.session import Session


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m devtools.corrupt", description="Offer the kernel wrong proofs.")
    parser.add_argument("paths", nargs="*", type=Path, help="C files and folders to use in place of generated programs")
    parser.add_argument("--count", type=int, default=100, help="programs to try (default: %(default)s)")
    parser.add_argument("--seed", type=int, default=0, help="the first seed (default: %(default)s)")
    parser.add_argument("--each", type=int, default=20, help="corruptions of each certificate (default: %(default)s)")
    parser.add_argument(
        "--seconds", type=float, default=0.5, help="limit for a search or a check (default: %(default)s)"
    )
    parser.add_argument("--save", type=Path, default=Path("output/corrupt"), help="for findings (default: %(default)s)")
    return parser


def _save(finding: Finding, folder: Path, number: int) -> Path:
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / f"{number}-{finding.case.name}.c"
    path.write_text(finding.case.text, encoding="utf-8")
    path.with_suffix(".txt").write_text(f"{finding.certificate!r}\n", encoding="utf-8")
    return path


def main(argv: Sequence[str]) -> int:
    """The status is 1 if a fault was found."""
    parser = _parser()
    options = parser.parse_args(argv)
    if missing := [path for path in options.paths if not path.exists()]:
        parser.error(f"{missing[0]} does not exist")
    programs = cases.given(options.paths, options.seed) if options.paths else cases.generated(options.seed)
    faults = 0
    with Session() as session, deep_recursion():
        campaign = Campaign(session, options.each, options.seconds)
        for case in islice(programs, max(0, options.count)):
            for finding in campaign.findings(case, Random(f"{options.seed} {case.name}")):
                faults += 1
                print(f"{_save(finding, options.save, faults)}: {finding.detail}", flush=True)
    for what, number in (*sorted(campaign.counts.items()), ("faults", faults)):
        print(f"{number:8} {what}")
    return int(faults > 0)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
