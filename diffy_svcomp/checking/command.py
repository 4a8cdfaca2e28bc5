"""The command line of `diffy-svcomp check`."""

from __future__ import annotations

import argparse
import os
import signal
import sys
from collections.abc import Callable
from pathlib import Path
from typing import NoReturn

from diffy_svcomp.checking import text
from diffy_svcomp.checking.jobs import Limits
from diffy_svcomp.checking.results import Checked, Summary
from diffy_svcomp.checking.run import Request, Run
from diffy_svcomp.checking.sources import source_files
from diffy_svcomp.errors import InputError
from diffy_svcomp.report import EXIT_STATUS
from diffy_svcomp.result import Location
from diffy_svcomp.smt.backends import DEFAULT_SOLVER, SOLVERS, backend_named
from diffy_svcomp.svcomp.tasks import DataModel
from diffy_svcomp.verification.run import reason_for_failure

_STOP_SIGNALS = (signal.SIGTERM, signal.SIGINT, signal.SIGXCPU)
_DEFAULT_SECONDS = 30.0


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.description = "Prove main and each function with an ACSL contract, for every property, or find a failure."
    add = parser.add_argument
    add("files", type=Path, nargs="*", metavar="FILE.c", help="linked as C links them; default: all of the database")
    add("--function", action="append", default=[], dest="functions", metavar="NAME", help="check only this one")
    add("-p", type=Path, dest="database", metavar="compile_commands.json", help="take files and flags from here")
    add("-I", type=Path, action="append", default=[], dest="include_dirs", metavar="DIR", help="look for headers here")
    add("-D", action="append", default=[], dest="defines", metavar="NAME[=VALUE]", help="define a macro")
    add("--data-model", default="LP64", metavar="LP64|ILP32", help="default: %(default)s")
    add(
        "--timeout",
        type=float,
        default=_DEFAULT_SECONDS,
        metavar="SECONDS",
        help="for each function; default: %(default)g",
    )
    add("--jobs", type=int, default=1, metavar="N", help="functions at a time; default: %(default)s")
    add("--solver", choices=SOLVERS, default=DEFAULT_SOLVER, help="default: %(default)s")
    add("--explain", action="store_true", help="print each proof, or the obligation that stayed open")
    add("--format", choices=("text", "json", "sarif"), help="default: text")
    add(
        "--annotate", type=Path, metavar="DIR", help="write copies with the loop annotations and contracts that we find"
    )
    add(
        "--output-dir", type=Path, default="output", metavar="DIR", help="for drivers and results; default: %(default)s"
    )


def main(parse: Callable[[argparse.Namespace], None], emit: Callable[[str], None]) -> NoReturn:
    """`parse` fills in the options that `add_arguments` declares, and `emit` prints."""
    options = argparse.Namespace(format="text")
    done: dict[int, Checked] = {}
    summary = Summary()

    def finish(**outcome: object) -> NoReturn:
        for number in _STOP_SIGNALS:
            signal.signal(number, lambda *_: None)
        _show_progress("")
        final = summary._replace(checked=[done[number] for number in sorted(done)], **outcome)  # type: ignore[arg-type]
        emit(_document(final, options.format))
        os._exit(EXIT_STATUS[final.verdict])  # the solver and the workers die with this process

    for stop in _STOP_SIGNALS:
        signal.signal(
            stop, lambda received, _: finish(error=f"stopped by {signal.Signals(received).name}", stopped=True)
        )
    try:
        parse(options)
        run = _prepared(options)
        summary = summary._replace(left_out=run.left_out)
        _show_progress(f"0 of {len(run.jobs)} checked")
        for number, checked in run.results():
            done[number] = checked
            _show_progress("")
            emit(text.of_one(checked) if options.format == "text" else "")
            _show_progress(f"{len(done)} of {len(run.jobs)} checked")
        _show_progress("annotating" * bool(options.annotate))
        files, warnings = run.annotate(done)
        summary = summary._replace(files=files, warnings=warnings)
    except InputError as error:
        finish(error=str(error), error_place=Location(error.file, error.line, error.column) if error.file else None)
    except Exception as error:
        finish(error=reason_for_failure(error), stopped=True)
    finish()


def _prepared(options: argparse.Namespace) -> Run:
    if not options.timeout > 0:
        raise InputError("the time limit must be a positive number of seconds")
    if options.jobs < 1:
        raise InputError("the number of jobs must be at least 1")
    backend_named(options.solver).command()  # it may not be installed
    limits = Limits(options.timeout, options.solver, options.explain, DataModel.named(options.data_model))
    files = source_files(options.files, options.database, options.include_dirs, options.defines)
    return Run(Request(files, options.functions, limits, options.jobs, options.output_dir, options.annotate))


def _document(summary: Summary, form: str) -> str:
    if form == "text":
        return text.closing(summary)
    from diffy_svcomp.checking import documents

    return documents.as_json(summary) if form == "json" else documents.as_sarif(summary)


def _show_progress(line: str) -> None:
    """On a terminal, in place of the last such line."""
    if sys.stderr is not None and sys.stderr.isatty():
        os.write(sys.stderr.fileno(), f"\r\x1b[K{line}".encode())
