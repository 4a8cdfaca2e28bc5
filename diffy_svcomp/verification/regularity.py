"""Of the long runs that fail, one whose inputs are constant makes the smallest witnesses."""

from __future__ import annotations

from collections import Counter

from diffy_svcomp.engines.outcome import Refuted
from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.ir.interpreter import Interpreter
from diffy_svcomp.ir.program import Program
from diffy_svcomp.ir.runs import Feed
from diffy_svcomp.kernel.replay import refutes

_MANY = 1000  # executions of one input


def regularised(program: Program, found: Refuted, deadline: Deadline) -> Refuted:
    """Another run to the same error, if the inputs of this one do not soon repeat and constants do as well."""
    run = found.run
    busy = {site: found.feeds.get(site, Feed()) for site, count in Counter(run.sites).items() if count > _MANY}
    if not any(feed.slope or max(feed.fixed, default=(0,))[0] > _MANY for feed in busy.values()):
        return found
    interpreter = Interpreter(program)
    for constants in (range(len(busy)), range(len(busy), 0, -1)):
        feeds = {**found.feeds, **{site: Feed((value,)) for site, value in zip(busy, constants, strict=True)}}
        other = interpreter.run(feeds, 2 * run.steps, deadline)
        if refutes(other) and other.last == run.last and len(other.uninitialised) <= len(run.uninitialised):
            return found._replace(run=other, feeds=feeds)
    return found
