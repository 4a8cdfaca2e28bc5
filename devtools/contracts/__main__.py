"""python -m devtools.contracts FILE.c...: the exit status is 1 if a verdict on a mutant is wrong."""

from __future__ import annotations

import argparse
import tempfile
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from devtools.contracts.campaign import Judgement, judged, mutants


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m devtools.contracts", description=__doc__)
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE.c")
    parser.add_argument("--seed", type=int, default=0, help="decides the order of all mutants")
    parser.add_argument("--first", type=int, default=0, help="the number of the first mutant, in that order")
    parser.add_argument("--count", type=int, default=100)
    parser.add_argument("--timeout", type=float, default=1.0, metavar="SECONDS", help="for each mutant")
    parser.add_argument("--verbose", action="store_true", help="print a line for each mutant, not only a wrong one")
    options = parser.parse_args(arguments)
    if missing := [path for path in options.files if not path.is_file()]:
        parser.error(f"there is no file {missing[0]}")
    chosen = mutants(options.files, options.seed)[options.first : options.first + options.count]
    counts, calls = Counter[Judgement](), 0
    with tempfile.TemporaryDirectory() as folder:
        for number, mutant in enumerate(chosen, options.first):
            report = judged(mutant, Path(folder), options.timeout)
            counts[report.judgement] += 1
            calls += report.calls
            if options.verbose or report.judgement is Judgement.WRONG:
                change = mutant.mutation.described(mutant.original.read_text())
                parts = (
                    str(number),
                    report.judgement.name,
                    str(report.calls),
                    mutant.original.name,
                    change,
                    report.detail,
                )
                print("\t".join(" ".join(part.split()) for part in parts), flush=True)
    for judgement in Judgement:
        print(f"{counts[judgement]:6}  {judgement.value}")
    print(f"{calls:6}  native calls")
    return int(counts[Judgement.WRONG] > 0)


if __name__ == "__main__":
    raise SystemExit(main())
