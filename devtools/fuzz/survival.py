"""How many proofs survive when a routine is written in another style."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from devtools.fuzz import verdicts
from devtools.fuzz.findings import Case, Finding, Problem
from devtools.fuzz.styles import STYLES, Style, mixed_style, routine_name, written
from diffy_svcomp.result import Verdict


def across_styles(seeds: range, folder: Path, seconds: float, counts: Counter[str]) -> Iterator[Finding]:
    """Every routine is correct, so a false verdict is wrong."""
    for seed in seeds:
        counts["programs"] += 1
        plain = Case(f"{routine_name(seed)}-{seed}", written(seed, Style()), lp64=seed % 2 == 1)
        styled = {kind: written(seed, style) for kind, style in STYLES.items()}
        styled["several at once", "mixed"] = written(seed, mixed_style(seed))
        for (kind, name), text in {("", "plain"): plain.text, **styled}.items():
            if kind and text == plain.text:
                continue
            case = plain._replace(name=f"{plain.name}-{name}", text=text)
            result = verdicts.verdict(case, folder, seconds)
            yield from verdicts.tally(case, result, counts)
            if result.verdict is Verdict.FALSE:
                yield Finding(Problem.WRONG_FALSE, case, "the routine is correct")
            elif result.verdict is Verdict.UNKNOWN:
                yield Finding(Problem.UNPROVED, case, result.reason)
            if kind:
                counts[f"{kind}: proofs {'kept' if result.verdict is Verdict.TRUE else 'lost'}"] += 1
            elif result.verdict is not Verdict.TRUE:
                break
