"""A path on which a later test is bound to end the run ends where that is settled.

So `assert(all_positive(a, n))` becomes an assertion inside the helper's loop, and a helper's
result flag disappears. Only assignments and decided branches are skipped: no input, loop, call or
Require. The run therefore ends in the same way, at the same statement, after the same inputs.
"""

from __future__ import annotations

from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from diffy_svcomp.ir.build import choose, not_, or_
from diffy_svcomp.ir.program import Assign, Assume, Block, Body, Error, Exit, If, Loop, Program, Statement, map_bodies
from diffy_svcomp.ir.terms import FALSE, TRUE, Ge, Term, TermTooLarge
from diffy_svcomp.ir.traversal import substitute, subterms
from diffy_svcomp.simplify.structure import branch

_MAX_CONDITION = 40  # subterms


class _Doom(NamedTuple):
    """Where the condition holds, the run is about to end at this Error or `Assume(FALSE)`."""

    condition: Term
    ending: Error | Assume


def end_early(program: Program) -> Program:
    return map_bodies(program, lambda body: _body(body, None, {})[0])


def _body(body: Body, doom: _Doom | None, after_block: dict[int, _Doom | None]) -> tuple[Body, _Doom | None]:
    """From the doom at the body's end to that at its start."""
    kept: list[Statement] = []  # last first
    for statement in reversed(body):
        match statement:
            case Assign(target, value, position) if doom and target in doom.condition.symbols:
                later, doom = doom, _before(doom, target, value)
                if doom and doom.condition is TRUE:
                    kept, statement = [], replace(doom.ending)
                elif kept and isinstance(kept[-1], Exit) and isinstance(later.condition, Ge):
                    # Such as `return mid` towards a test for a negative result, which what is known here may decide.
                    kept += branch(later.condition, (replace(later.ending),), (), position)
            case Assign():
                pass
            case Error():
                doom = _Doom(TRUE, statement)
            case Assume(condition, position):
                rest = doom.condition if doom and isinstance(doom.ending, Assume) else FALSE
                doom = _small(or_(not_(condition), rest), Assume(FALSE, position))
            case Exit(label):
                doom = after_block[label]
                if doom and doom.condition is TRUE:
                    statement = replace(doom.ending)
            case If(condition, then, otherwise, position):
                (then, first), (otherwise, second) = _body(then, doom, after_block), _body(otherwise, doom, after_block)
                statement, doom = If(condition, then, otherwise, position), _either(condition, first, second)
            case Block(label, inner, position):
                inner, doom = _body(inner, doom, after_block | {label: doom})
                statement = Block(label, inner, position)
            case Loop():
                statement, doom = replace(statement, body=_body(statement.body, None, after_block)[0]), None
            case _:
                doom = None
        kept.append(statement)
    return tuple(reversed(kept)), doom


def _before(doom: _Doom, target: str, value: Term) -> _Doom | None:
    try:
        return _small(substitute(doom.condition, {target: value}), doom.ending)
    except TermTooLarge:
        return None


def _either(condition: Term, then: _Doom | None, otherwise: _Doom | None) -> _Doom | None:
    """Of two different endings, the one that comes at once is kept."""
    chosen = otherwise if then is None or (otherwise and otherwise.condition is TRUE) else then
    if chosen is None:
        return None

    def share(doom: _Doom | None) -> Term:
        both_stop = doom and isinstance(doom.ending, Assume) and isinstance(chosen.ending, Assume)
        return doom.condition if doom and (both_stop or doom.ending == chosen.ending) else FALSE

    return _small(choose(condition, share(then), share(otherwise)), chosen.ending)


def _small(condition: Term, ending: Error | Assume) -> _Doom | None:
    too_large = any(islice(subterms(condition), _MAX_CONDITION, None))
    return None if condition is FALSE or too_large else _Doom(condition, ending)
