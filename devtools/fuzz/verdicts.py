"""Verifying one case, in this process."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from devtools.fuzz.findings import Case, Finding, Problem
from diffy_svcomp import verify
from diffy_svcomp.result import Result, Verdict


def verdict(case: Case, folder: Path, seconds: float, goal: str | None = None) -> Result:
    path = folder / "program.c"
    path.write_text(case.text, encoding="utf-8")
    return verify(
        path,
        property_file=goal,
        data_model="LP64" if case.lp64 else "ILP32",
        timeout=seconds,
        output_dir=folder / "output",
    )


def harness(result: Result) -> str:
    """Of a false verdict, without the signal handlers at its end: `runtime.c` watches the run instead."""
    text = next(file for file in result.files if file.suffix == ".c").read_text(encoding="utf-8")
    return text.partition("extern void (*signal(")[0]


def tally(case: Case, result: Result, counts: Counter[str]) -> Iterator[Finding]:
    counts[f"verdict {result.verdict}"] += 1
    if result.verdict is Verdict.ERROR or result.reason.startswith("internal error"):
        yield Finding(Problem.CRASH, case, result.reason)
