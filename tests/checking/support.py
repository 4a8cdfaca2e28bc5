"""Checking C text in this process."""

from diffy_svcomp.checking.jobs import Limits
from diffy_svcomp.checking.run import Request, Run
from diffy_svcomp.checking.sources import source_files
from diffy_svcomp.svcomp.tasks import DataModel


def checked(folder, text, *, only="f", seconds=120):
    """What is reported of one function, or with `only=None` of each by its name."""
    path = folder / "program.c"
    path.write_text(text)
    limits = Limits(seconds, "z3", False, DataModel.LP64)
    run = Run(Request(source_files([path], None, [], []), [only] if only else [], limits, 1, folder / "output"))
    results = {result.name: result for _, result in run.results()}
    return results[only] if only else results


def outcome(result):
    return result.violation or result.verdict.value
