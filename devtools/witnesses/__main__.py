"""Verify each task that expects false, and follow its witnesses by the strictest reading.

python -m devtools.witnesses TASKS... [--property no-overflow]
"""

from __future__ import annotations

import argparse
import sys
import tempfile
from collections import Counter
from pathlib import Path

from devtools.witnesses.reading import follow
from devtools.witnesses.text import Rejected
from diffy_svcomp import Verdict, verify
from diffy_svcomp.compare.records import Status
from diffy_svcomp.compare.tasks import Task, collect


def judge(task: Task, seconds: float) -> tuple[str, str]:
    """The outcome, and what there is to say about it."""
    with tempfile.TemporaryDirectory() as name:
        folder, bundle = Path(name), task.bundle
        program, goal = folder / bundle.unpack(folder), folder / "property.prp"
        if bundle.property_text:
            goal.write_bytes(bundle.property_text)
        property_file = goal if bundle.property_text else None
        result = verify(
            program, property_file=property_file, data_model=bundle.data_model, timeout=seconds, output_dir=folder
        )
        if result.verdict is not Verdict.FALSE:
            return "undecided", result.reason
        size = f"{max(file.stat().st_size for file in result.files) / 1e6:.1f} MB, {result.seconds:.1f} s"
        try:
            follow(program, folder)
        except Rejected as rejection:
            return "REJECTED", f"{rejection} ({size})"
        gaps = [warning for warning in result.warnings if warning.startswith("in witness.")]
        return "partial" if gaps else "confirmed", "; ".join([size, *gaps])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("tasks", nargs="+", type=Path, help="task definitions, .set files or folders")
    parser.add_argument("--property", type=Path, default="unreach-call", help="also no-overflow or termination")
    parser.add_argument("--timeout", type=float, default=10, metavar="SECONDS")
    parser.add_argument("--part", default="1/1", metavar="K/N", help="only the Kth of every N tasks")
    options = parser.parse_args()
    first, step = map(int, options.part.split("/"))
    tasks = [task for task in collect(options.tasks, options.property).tasks if task.expected is Status.FALSE]
    outcomes: Counter[str] = Counter()
    for task in tasks[first - 1 :: step]:
        outcome, remark = judge(task, options.timeout)
        outcomes[outcome] += 1
        print(f"{outcome:9} {task.name}: {remark}", flush=True)
    print(", ".join(f"{count} {outcome}" for outcome, count in outcomes.most_common()))
    return int(outcomes["REJECTED"] > 0)


if __name__ == "__main__":
    sys.exit(main())
