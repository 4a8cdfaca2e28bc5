"""A `switch` as one conditional for each run of cases that fall through."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import partial

from diffy_svcomp.frontend.lowering.emitter import Emitter, stops
from diffy_svcomp.ir.build import not_, or_
from diffy_svcomp.ir.program import Block, Statement, walk
from diffy_svcomp.ir.terms import TRUE, Term


def dispatch(out: Emitter, body: Sequence[Statement], tests: Mapping[int, Term], default: int | None) -> None:
    """Emit the body, which ends with a jump. `tests` has the condition for the label of each case."""
    fallback = None
    for run in _runs(body, {*tests, default}):
        labels = [statement.label for statement in walk(run) if isinstance(statement, Block)]
        cases = {label: tests[label] for label in labels if label in tests}
        if default is not None and default in labels:
            fallback = partial(_enter, out, run, cases | {default: TRUE})
        else:
            guard = or_(*cases.values())
            out.branch(guard, out.under(guard, partial(_enter, out, run, cases)), out.under(not_(guard), lambda: None))
    if fallback is not None:
        fallback()


def _enter(out: Emitter, run: Sequence[Statement], cases: Mapping[int, Term]) -> None:
    """One of the cases applies. The default, if it is among them, is the last."""
    leading = []
    for statement in run:
        if not isinstance(statement, Block):
            break
        leading.append(statement.label)
    if not cases.keys() <= set(leading):
        for number, (label, test) in enumerate(cases.items(), 1):
            out.jump(label, TRUE if number == len(cases) else test)
    out.splice(run, completes=False)


def _runs(body: Sequence[Statement], cases: Collection[int | None]) -> Iterator[Sequence[Statement]]:
    """Cut before each case that control cannot fall into."""
    start = 0
    for number, statement in enumerate(body):
        if number and isinstance(statement, Block) and statement.label in cases and stops(body[number - 1]):
            yield body[start:number]
            start = number
    if body:
        yield body[start:]
