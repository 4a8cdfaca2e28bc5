"""Verdicts that rest on running the original program."""

from __future__ import annotations

from diffy_svcomp.ir.runs import Ending, Run


def refutes(run: Run) -> bool:
    """The interpreter stops at the first undefined behaviour, so this run met none."""
    return run.ending is Ending.ERROR


def is_only_run(run: Run) -> bool:
    """A run that read nothing arbitrary is the only one there is; this one ended without error."""
    return run.ending is Ending.FINISHED and not run.sites and not run.uninitialised
