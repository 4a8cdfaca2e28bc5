"""python -m devtools.fuzz CHECK: hunt for wrong verdicts and lost proofs."""

from __future__ import annotations

import argparse
import sys
import tempfile
from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path

from devtools.fuzz import cases, safety, survival, typed, verdicts
from devtools.fuzz.campaign import Campaign
from devtools.fuzz.findings import Case, Finding
from devtools.fuzz.hazards import GOALS
from diffy_svcomp.result import Verdict
from diffy_svcomp.svcomp.properties import Goal

_CHECKS = {
    "programs": "programs like the competition's, against gcc",
    "idioms": "programs that cast memory and use floats, recursion, scopes and the library, against gcc",
    "mutants": "mutants of the programs that we prove, against gcc",
    "types": "layouts, constants, initialisers and types in the typed tree, against gcc",
    **dict.fromkeys(GOALS, "programs of which half have a planted fault, against gcc"),
    "rewordings": "verdicts after renaming and reformatting",
    "styles": "proofs of routines with other loops, counters, pointers and helpers",
}
_TAKING_PATHS = ("programs", "mutants", "rewordings")
_TAKING_A_PROPERTY = ("programs", "idioms", "mutants")
_OTHER_GOALS = (Goal.NO_OVERFLOW, Goal.MEMORY_SAFETY)
_WITHOUT_VERDICTS = ("programs", "idioms", "mutants", "types")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="python -m devtools.fuzz",
        description="Hunt for wrong verdicts and lost proofs.",
        epilog="checks:\n" + "".join(f"  {name:18}{what}\n" for name, what in _CHECKS.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("check", choices=_CHECKS, metavar="CHECK", help="one of those below")
    parser.add_argument("paths", nargs="*", type=Path, help="C files and folders to use in place of generated programs")
    parser.add_argument("--count", type=int, default=200, help="programs or mutants to check (default: %(default)s)")
    parser.add_argument("--seed", type=int, default=0, help="the first seed (default: %(default)s)")
    parser.add_argument("--each", type=int, default=8, help="mutants of each program (default: %(default)s)")
    parser.add_argument("--seconds", type=float, default=0.5, help="limit for each verification (default: %(default)s)")
    parser.add_argument("--property", type=Goal, choices=_OTHER_GOALS, help="for programs, idioms and mutants")
    parser.add_argument("--no-verdicts", action="store_true", help="compare only the interpreter with gcc")
    parser.add_argument("--save", type=Path, default=Path("output/fuzz"), help="for findings (default: %(default)s)")
    return parser


def _findings(options: argparse.Namespace, campaign: Campaign, folder: Path) -> Iterator[Finding]:
    def is_proved(case: Case) -> bool:
        return options.no_verdicts or verdicts.verdict(case, folder, options.seconds, goal).verdict is Verdict.TRUE

    goal = Goal(options.check) if options.check in GOALS else options.property
    seeds = range(options.seed, options.seed + options.count)
    if options.check == "types":
        return (finding for seed in seeds for finding in typed.against_gcc(seed, folder, campaign.counts))
    if options.check == "styles":
        return survival.across_styles(seeds, folder, options.seconds, campaign.counts)
    if options.check in GOALS:
        return safety.against_gcc(goal, safety.planted(goal, seeds), folder, options.seconds, campaign.counts)
    generated = cases.idioms if options.check == "idioms" else cases.generated
    programs = cases.given(options.paths, options.seed) if options.paths else generated(options.seed)
    if options.check == "mutants":
        programs = cases.mutants(programs, is_proved, options.seed, options.each)
    if goal:
        probed = (safety.probed(goal, case) for case in islice(programs, options.count))
        return safety.against_gcc(goal, probed, folder, options.seconds, campaign.counts)
    check = campaign.against_rewording if options.check == "rewordings" else campaign.against_gcc
    return check(islice(programs, options.count))


def _save(case: Case, folder: Path) -> Path:
    folder.mkdir(parents=True, exist_ok=True)
    stem = case.name.replace(" ", "-").removesuffix("-lp64")
    path = folder / f"{stem}{'-lp64' * case.lp64}.c"
    path.write_text(case.text, encoding="utf-8")
    return path


def main(argv: Sequence[str]) -> int:
    """The status is 1 if a fault was found."""
    parser = _parser()
    options = parser.parse_args(argv)
    if options.no_verdicts and options.check not in _WITHOUT_VERDICTS:
        parser.error(f"{options.check} are compared by their verdicts")
    if options.property and (options.no_verdicts or options.check not in _TAKING_A_PROPERTY):
        parser.error(f"--property is for the verdicts on {', '.join(_TAKING_A_PROPERTY)}")
    if options.paths and options.check not in _TAKING_PATHS:
        parser.error(f"{options.check} generates its own programs")
    if missing := [path for path in options.paths if not path.exists()]:
        parser.error(f"{missing[0]} does not exist")
    faults = 0
    with tempfile.TemporaryDirectory() as folder:
        campaign = Campaign(Path(folder), None if options.no_verdicts else options.seconds)
        for problem, case, detail in _findings(options, campaign, Path(folder)):
            campaign.counts[f"programs with a finding: {problem.value}"] += 1
            faults += problem.is_fault
            print(f"{_save(case, options.save)}: {problem.value}: {detail}", flush=True)
    for what, number in sorted(campaign.counts.items()):
        print(f"{number:8} {what}")
    print(f"{faults:8} faults")
    return int(faults > 0)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
