"""The command line. Each command imports what it needs, because start-up is most of a typical run."""

from __future__ import annotations

import argparse
import gc
import os
import signal
import sys
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, NoReturn

from diffy_svcomp import __version__
from diffy_svcomp.errors import InputError
from diffy_svcomp.preloading import preload

if TYPE_CHECKING:
    from diffy_svcomp.report import Format
    from diffy_svcomp.result import Result

_STOP_SIGNALS = (signal.SIGTERM, signal.SIGINT, signal.SIGXCPU, signal.SIGALRM)
_GRACE_SECONDS = 0.6  # the engines stop by themselves at the time limit; this is for whatever does not
_MAX_TIMER_SECONDS = 1e8
_ALLOCATIONS_BETWEEN_COLLECTIONS = 400_000  # a typical run ends before the first

_PROPERTY_HELP = (
    "a property file, or one of unreach-call, no-overflow, valid-memsafety, valid-memcleanup and termination; "
    "default: the task's, or any assertion"
)
_EPILOGUE = """other commands:
  diffy-svcomp check FILE.c...    prove functions from their ACSL contracts, for every property
  diffy-svcomp compare TASKS...   run many tasks by several solvers or engines
  diffy-svcomp solvers            list the solvers, and test each

exit status: 0 true, 10 false, 20 unknown, 2 error"""


def run() -> NoReturn:
    arguments = sys.argv[1:]
    try:
        match arguments[:1]:
            case ["compare"]:
                from diffy_svcomp.compare.command import main

                sys.exit(main(arguments[1:]))
            case ["check"]:
                _check(arguments[1:])
            case ["solvers"]:
                sys.exit(_solvers(arguments[1:]))
    except KeyboardInterrupt:
        sys.exit(128 + signal.SIGINT)
    _verify(arguments)


def _check(arguments: Sequence[str]) -> NoReturn:
    gc.set_threshold(_ALLOCATIONS_BETWEEN_COLLECTIONS)
    preload("pycparser")
    from diffy_svcomp.checking import command

    parser = _Parser(prog="diffy-svcomp check", formatter_class=_help_formatter, allow_abbrev=False)
    command.add_arguments(parser)
    command.main(partial(_parse, parser, arguments), _emit)


def _solvers(arguments: Sequence[str]) -> int:
    from diffy_svcomp.smt.selftest import survey

    argparse.ArgumentParser(prog="diffy-svcomp solvers", description="List and test the solvers.").parse_args(arguments)
    reports = survey()
    _emit("".join(f"{report.name:8} {report.version or '-':15} {report.message}\n" for report in reports))
    return 0 if any(report.working for report in reports) else 1


def _verify(arguments: Sequence[str]) -> NoReturn:
    # A signal waits until there is something to report on.
    signal.pthread_sigmask(signal.SIG_BLOCK, _STOP_SIGNALS)
    gc.set_threshold(_ALLOCATIONS_BETWEEN_COLLECTIONS)
    preload("pycparser", "yaml", "uuid")

    from diffy_svcomp.report import Format
    from diffy_svcomp.result import Result, Verdict
    from diffy_svcomp.verification.options import Options
    from diffy_svcomp.verification.run import TIME_LIMIT, Verification

    parsed = argparse.Namespace(format=Format.TEXT)
    try:
        _parse(_parser(), arguments, parsed)
    except InputError as error:
        _finish(Result(Verdict.ERROR, str(error)), Format(parsed.format))
    form = Format(parsed.format)
    verification = Verification(parsed.files, Options(*(getattr(parsed, name) for name in Options._fields)))

    def stop(number: int, frame: object) -> NoReturn:
        # An exception raised here could be swallowed by a finaliser. The solver dies with this process.
        _ignore_signals()
        reason = TIME_LIMIT if number == signal.SIGALRM else f"stopped by {signal.Signals(number).name}"
        sys.setrecursionlimit(sys.getrecursionlimit() + 100)
        _finish(verification.give_up(reason), form)

    for number in _STOP_SIGNALS:
        signal.signal(number, stop)
    if parsed.timeout > 0:
        signal.setitimer(signal.ITIMER_REAL, min(parsed.timeout + _GRACE_SECONDS, _MAX_TIMER_SECONDS))
    signal.pthread_sigmask(signal.SIG_UNBLOCK, _STOP_SIGNALS)
    result = verification.run()
    _ignore_signals()
    _finish(result, form)


def _ignore_signals() -> None:
    """So that there is one report. Not SIG_IGN, under which Python complains of a signal that is under way."""
    for number in _STOP_SIGNALS:
        signal.signal(number, lambda *_: None)


def _finish(result: Result, form: Format) -> NoReturn:
    from diffy_svcomp.report import EXIT_STATUS, render

    _emit(render(result, form))
    os._exit(EXIT_STATUS[result.verdict])  # freeing every object would take a tenth of the run


def _emit(text: str) -> None:
    """Unbuffered, so that nothing is left to fail at exit. The exit status still tells the verdict."""
    if sys.stdout is None:
        return
    data = memoryview(text.encode(sys.stdout.encoding, errors="backslashreplace"))
    try:
        while data:
            data = data[os.write(sys.stdout.fileno(), data) :]
    except BrokenPipeError:
        pass
    except OSError as error:
        with suppress(OSError):
            print(f"diffy-svcomp: cannot write the report: {error.strerror}", file=sys.stderr, flush=True)


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}; see --help")


def _help_formatter(prog: str) -> argparse.HelpFormatter:
    """With a width, argparse need not import shutil to ask for the terminal's."""
    return argparse.RawDescriptionHelpFormatter(prog, max_help_position=32, width=100)


def _parse(parser: argparse.ArgumentParser, arguments: Sequence[str], parsed: argparse.Namespace) -> None:
    """As for gcc, files and options may alternate."""
    _, others = parser.parse_known_args(arguments, parsed)
    if any(word.startswith("-") for word in others):
        parser.error(f"unrecognized arguments: {' '.join(others)}")
    parsed.files += map(Path, others)


def _parser() -> argparse.ArgumentParser:
    from diffy_svcomp.engines.outcome import Engine
    from diffy_svcomp.report import Format
    from diffy_svcomp.smt.backends import DEFAULT_MEMORY_BYTES, DEFAULT_SOLVER, SOLVERS
    from diffy_svcomp.verification.options import DEFAULT_TIMEOUT_SECONDS

    parser = _Parser(
        prog="diffy-svcomp",
        description="Prove that a C program over arrays never reaches an error, or find a run that does.",
        epilog=_EPILOGUE,
        formatter_class=_help_formatter,
        allow_abbrev=False,
    )
    add = parser.add_argument
    add("files", type=Path, nargs="+", metavar="TASK", help="a task definition (.yml), or a program's files (.c, .i)")
    add("--property", type=Path, dest="property_file", metavar="FILE|NAME", help=_PROPERTY_HELP)
    add("--data-model", metavar="ILP32|LP64", help="default: the task's, or ILP32")
    add("--timeout", type=float, default=DEFAULT_TIMEOUT_SECONDS, metavar="SECONDS", help="default: %(default)g")
    add("--output-dir", type=Path, default="output", metavar="DIR", help="for the witnesses; default: %(default)s")
    add("--solver", choices=SOLVERS, default=DEFAULT_SOLVER, help="default: %(default)s")
    add("--solver-memory", type=int, metavar="MB", help=f"for all jobs; default: {DEFAULT_MEMORY_BYTES >> 20} for each")
    add("--jobs", type=int, default=1, metavar="N", help="processes for the longer attempts; default: %(default)s")
    add("--engine", choices=list(map(str, Engine)), default=Engine.AUTO, help="default: %(default)s")
    add("--format", choices=list(map(str, Format)), help="default: text")
    add("--explain", action="store_true", help="print the proof, or the obligation that stayed open")
    add("--check-with", choices=SOLVERS, metavar="SOLVER", help="have a second solver check the proof")
    add("--dump-smt", type=Path, metavar="DIR", help="write the proof's obligations as SMT-LIB files")
    add("-I", type=Path, action="append", default=[], dest="include_dirs", metavar="DIR", help="look for headers here")
    add("-D", action="append", default=[], dest="defines", metavar="NAME[=VALUE]", help="define a macro")
    add("--malloc-may-fail", action="store_true", help="let malloc and calloc return NULL")
    add("--version", action="version", version=__version__)
    return parser
