"""Whether each task gets the same verdict, engine and proof beside busy processes as without them."""

from __future__ import annotations

import argparse
import json
import subprocess
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, closing, contextmanager

from tqdm import tqdm

from benchmarks.runs import Figure, add_task_options, compile_verifier, labelled_tasks, launch, positive, report
from diffy_svcomp.compare.tasks import Task
from diffy_svcomp.errors import InputError
from diffy_svcomp.smt.backends import DEFAULT_SOLVER, SOLVERS
from diffy_svcomp.smt.lifeline import Lifeline

Report = Mapping[str, object]

_MUST_AGREE = ("verdict", "engine", "explanation", "counterexample", "queries")
_SLOWDOWN_PER_PROCESS = 2  # at most, so that the second run has time enough


def main(argv: Sequence[str]) -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.repeatability", description=__doc__)
    add_task_options(parser, timeout=30.0)
    parser.add_argument("--busy", type=positive, default=4, metavar="N", help="processes; default: %(default)s")
    parser.add_argument("--solver", choices=SOLVERS, default=DEFAULT_SOLVER, help="default: %(default)s")
    options = parser.parse_args(argv)
    try:
        tasks = labelled_tasks(options)
    except (InputError, OSError) as error:
        parser.error(str(error))
    compile_verifier()
    quiet = [(task, _report(task, options.timeout, options.solver, 1)) for task in tqdm(tasks, disable=None)]
    # How far an undecided run gets does depend on the time limit.
    decided = [(task, first) for task, first in quiet if first.get("verdict") in ("true", "false")]
    time_enough = options.timeout * _SLOWDOWN_PER_PROCESS * options.busy
    changed = 0
    with _busy(options.busy):
        for task, first in tqdm(decided, disable=None):
            if fields := differences(first, _report(task, time_enough, options.solver, 2)):
                tqdm.write(f"{task.name} differs in its {', '.join(fields)}")
                changed += 1
    print(f"{len(tasks)} tasks, {len(decided)} decided and run again beside {options.busy} busy processes.")
    return report([Figure("tasks with another result", changed if decided else None, 0)])


def differences(first: Report, second: Report) -> list[str]:
    return [field for field in _MUST_AGREE if first.get(field) != second.get(field)]


def _report(task: Task, time_limit: float, solver: str, seed: int) -> Report:
    """The seed changes the order of Python's sets, which must not matter either."""
    measured = launch(task, time_limit, ("--explain", "--solver", solver), {"PYTHONHASHSEED": str(seed)})
    try:
        return dict(json.loads(measured.output))
    except ValueError:
        return {}


@contextmanager
def _busy(count: int) -> Iterator[None]:
    with ExitStack() as stack:
        for _ in range(count):
            command = [sys.executable, "-c", "while True: pass"]
            line = stack.enter_context(closing(Lifeline()))
            process = stack.enter_context(subprocess.Popen(command, pass_fds=(line.end.fileno(),)))
            line.tie(process.pid)
            stack.callback(process.kill)
        yield


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
