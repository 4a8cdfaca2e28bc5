"""Whether `--jobs N` gives the verdicts of one process, and how much sooner, on the tasks that take a while."""

from __future__ import annotations

import argparse
import json
import sys
from collections.abc import Sequence
from typing import NamedTuple

from tqdm import tqdm

from benchmarks.runs import Figure, add_task_options, compile_verifier, labelled_tasks, launch, median, positive, report
from diffy_svcomp.compare.tasks import Task
from diffy_svcomp.errors import InputError


class Timing(NamedTuple):
    verdict: str | None  # None without a report
    seconds: float

    @property
    def is_decided(self) -> bool:
        return self.verdict in ("true", "false")


def main(argv: Sequence[str]) -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.jobs", description=__doc__)
    add_task_options(parser, timeout=30.0)
    add = parser.add_argument
    add("--jobs", type=positive, default=2, metavar="N", help="no more than the idle cores; default: %(default)s")
    add("--slower-than", type=float, default=1.0, metavar="SECONDS", help="in one process; default: %(default)g")
    options = parser.parse_args(argv)
    try:
        tasks = labelled_tasks(options)
    except (InputError, OSError) as error:
        parser.error(str(error))
    compile_verifier()
    pairs = []
    for task in tqdm(tasks, unit="task", disable=None):
        alone = _timing(task, options.timeout, 1)
        if alone.is_decided and alone.seconds > options.slower_than:
            shared = _timing(task, options.timeout, options.jobs)
            tqdm.write(
                f"{task.name}: {alone.verdict} in {alone.seconds:.2f} s, {shared.verdict} in {shared.seconds:.2f} s"
            )
            pairs.append((alone, shared))
    print(f"{len(tasks)} tasks, {len(pairs)} decided after more than {options.slower_than:g} s and run again.")
    return report(figures(pairs))


def figures(pairs: Sequence[tuple[Timing, Timing]]) -> list[Figure]:
    """Each pair is a task in one process, and in several."""
    ratios = [shared.seconds / alone.seconds for alone, shared in pairs]
    changed = sum(alone.verdict != shared.verdict for alone, shared in pairs)
    in_one, in_several = sum(alone.seconds for alone, _ in pairs), sum(shared.seconds for _, shared in pairs)
    return [
        Figure("tasks with another verdict", changed if pairs else None, 0),
        Figure("wall time / one process's, in all", in_several / in_one if pairs else None, 1),
        Figure("wall time / one process's, median", median(ratios)),
        Figure("wall time / one process's, least", min(ratios, default=None)),
        Figure("wall time / one process's, largest", max(ratios, default=None)),
    ]


def _timing(task: Task, time_limit: float, jobs: int) -> Timing:
    measured = launch(task, time_limit, ("--jobs", str(jobs)), {})
    try:
        return Timing(json.loads(measured.output)["verdict"], measured.seconds)
    except ValueError:
        return Timing(None, measured.seconds)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
