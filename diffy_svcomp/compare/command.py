"""`diffy-svcomp compare`."""

from __future__ import annotations

import argparse
import logging
import math
import os
import signal
import sys
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path
from xml.etree.ElementTree import tostring

from tqdm import tqdm

from diffy_svcomp.compare.jobs import Job, solver_version
from diffy_svcomp.compare.page import page
from diffy_svcomp.compare.plots import cactus
from diffy_svcomp.compare.pools import on_cluster, on_this_machine
from diffy_svcomp.compare.records import FAULTS, Record, Setting
from diffy_svcomp.compare.scores import Comparison
from diffy_svcomp.compare.store import Store, open_store
from diffy_svcomp.compare.tasks import Task, collect
from diffy_svcomp.engines.outcome import Engine
from diffy_svcomp.errors import InputError
from diffy_svcomp.identity import verifier_digest
from diffy_svcomp.smt.backends import DEFAULT_SOLVER, SOLVERS, backend_named
from diffy_svcomp.wording import printable
from diffy_svcomp.writing import write_whole

_SKIPS_SHOWN = 5
_EPILOGUE = "exit status: 0 done, 1 done with a wrong verdict, disagreement or fault, 2 error, 130 interrupted"


def main(argv: Sequence[str]) -> int:
    options = _parser().parse_args(argv)
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    logging.disable(logging.ERROR)  # Dask logs a traceback for each failure that we report in a line
    try:
        comparison = _compare(options)
    except InputError as error:
        _note(f"error: {error}")
        return 2
    except OSError as error:
        _note(f"error: {error.filename or options.output_dir}: {error.strerror}")
        return 2
    except KeyboardInterrupt:
        _note("interrupted: the results so far are stored, and the same command goes on from there")
        return 128 + signal.SIGINT
    finally:
        signal.signal(signal.SIGTERM, previous)
        logging.disable(logging.NOTSET)
    print(comparison.as_text().encode(sys.stdout.encoding, "backslashreplace").decode(sys.stdout.encoding))
    return int(any(comparison.problems()))


def _compare(options: argparse.Namespace) -> Comparison:
    jobs = _jobs(options)
    folder: Path = options.output_dir
    folder.mkdir(parents=True, exist_ok=True)
    with open_store(folder / "results.jsonl") as store:
        _run_missing(jobs, store, options)
        comparison = Comparison([_labelled(store.records[job.key], job.task) for job in jobs], options.timeout)
        write_whole(folder / "results.csv", comparison.as_csv().encode())
        write_whole(folder / "cactus.svg", (tostring(cactus(comparison), "unicode") + "\n").encode())
        write_whole(folder / "report.html", page(comparison).encode())
    _note(f"wrote {folder / 'report.html'}, with results.csv and cactus.svg beside it")
    return comparison


def _labelled(record: Record, task: Task) -> Record:
    """A stored result may be that of another task with the same content."""
    return record._replace(task=task.name, expected=task.expected, expected_violation=task.violation)


def _jobs(options: argparse.Namespace) -> list[Job]:
    solvers, engines = options.solver or [DEFAULT_SOLVER], options.engine or [Engine.AUTO.value]
    for solver in () if options.scheduler else solvers:
        backend_named(solver).command()  # raises if it is missing
    tasks, skipped = collect(options.tasks, options.property)
    for reason in skipped[:_SKIPS_SHOWN]:
        _note(f"skipped {reason}")
    if len(skipped) > _SKIPS_SHOWN:
        _note(f"skipped {len(skipped) - _SKIPS_SHOWN} more")
    settings = dict.fromkeys(Setting(solver, engine) for solver in solvers for engine in engines)
    verifier = verifier_digest()
    return [
        Job(task, setting, options.timeout, verifier, options.solver_memory) for task in tasks for setting in settings
    ]


def _is_reusable(record: Record | None, options: argparse.Namespace) -> bool:
    """A fault is run again, since its cause may have been the machine's. A cluster's solvers are not known here."""
    if record is None or record.status in FAULTS:
        return False
    return bool(options.scheduler) or record.solver_version == solver_version(record.solver)


def _run_missing(jobs: Sequence[Job], store: Store, options: argparse.Namespace) -> None:
    distinct = {job.key: job for job in jobs}
    missing = [job for key, job in distinct.items() if not _is_reusable(store.records.get(key), options)]
    done = len(distinct) - len(missing)
    if done:
        _note(f"{done} of {len(distinct)} runs are already stored")
    if not missing:
        return
    results = on_cluster(missing, options.scheduler) if options.scheduler else on_this_machine(missing, options.jobs)
    interval = 0.1 if sys.stderr.isatty() else 10.0  # spare a log file
    with closing(results), tqdm(total=len(distinct), initial=done, unit="run", mininterval=interval) as progress:
        for job, record in results:
            store.add(job.key, record)
            progress.update()


def _note(text: str) -> None:
    print(f"diffy-svcomp compare: {printable(text)}", file=sys.stderr)


def _count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a positive whole number")
    return int(text)


def _seconds(text: str) -> float:
    try:
        if 0 < float(text) < math.inf:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{text!r} is not a positive number of seconds")


def _address(text: str) -> str:
    if not text.strip():
        raise argparse.ArgumentTypeError("the address is empty")
    return text


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="diffy-svcomp compare",
        description="Run each task with each solver and engine, and tabulate and plot the results.",
        epilog=_EPILOGUE,
        allow_abbrev=False,
    )
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
    add = parser.add_argument
    add("tasks", nargs="+", type=Path, metavar="TASKS", help="task definitions, programs, .set files or folders")
    add("--solver", action="append", choices=SOLVERS, help=f"may be repeated; default: {DEFAULT_SOLVER}")
    add("--engine", action="append", choices=list(map(str, Engine)), help=f"may be repeated; default: {Engine.AUTO}")
    add("--property", type=Path, metavar="FILE|NAME", help="run the tasks with a verdict for it; default: their own")
    add("--timeout", type=_seconds, default=10.0, metavar="SECONDS", help="for each run; default: %(default)g")
    add("--solver-memory", type=_count, metavar="MB", help="for each run; default: the verifier's")
    add("--output-dir", type=Path, default="comparison", metavar="DIR", help="default: %(default)s")
    where = parser.add_mutually_exclusive_group().add_argument
    where("--jobs", type=_count, default=cores, metavar="N", help="runs at a time; default: the number of cores")
    where("--scheduler", type=_address, metavar="ADDRESS", help="run on this Dask cluster")
    return parser
