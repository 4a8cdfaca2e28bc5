"""GenQandPeel (Algorithm 1): P(N) as Q(N - 1), whose loops are as long as those of P(N - 1), and their peels.

This is the larger run's half of the kernel's product, written as a program of its own. Each peel
stays right behind its loop, so nothing has to be substituted to repair a dependence.
"""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from diffy_svcomp.engines.summaries.trips import strides
from diffy_svcomp.ir.build import and_
from diffy_svcomp.ir.program import Assign, Block, Body, If, Input, Loop, Program, Statement, modified
from diffy_svcomp.ir.terms import Const, Ge, Term, var
from diffy_svcomp.ir.traversal import substitute
from diffy_svcomp.kernel.certificates import Scheme

Offsets = dict[str, int]  # by how much a scalar of P(N) exceeds its twin in P(N - 1), where that is constant


class Peel(NamedTuple):
    loop: Loop
    body: Body  # the iterations of the loop that P(N - 1) does not have


class Split(NamedTuple):
    q: Body
    peels: tuple[Peel, ...]
    whole: Body  # Q with each peel in its place


def gen_q_and_peel(family: Program, scheme: Scheme) -> Split:
    offsets = {name: 0 for name, variable in family.variables.items() if not variable.rank}
    return _split(family.body, offsets, scheme)


def _split(body: Body, offsets: Offsets, scheme: Scheme) -> Split:
    """Leaves in `offsets` what holds after the body."""
    parts = [_split_statement(statement, offsets, scheme) for statement in body]
    return Split(
        tuple(statement for part in parts for statement in part.q),
        tuple(peel for part in parts for peel in part.peels),
        tuple(statement for part in parts for statement in part.whole),
    )


def _split_statement(statement: Statement, offsets: Offsets, scheme: Scheme) -> Split:
    match statement:
        case Input(target, site):
            offsets[target] = scheme.step if site == scheme.parameter else 0
        case Assign(target, value):
            gap = value - _smaller(value, offsets)
            if isinstance(gap, Const) and value.symbols <= offsets.keys():
                offsets[target] = gap.value
            else:
                offsets.pop(target, None)
        case If(condition, then, otherwise, position):
            other = dict(offsets)
            first, second = _split(then, offsets, scheme), _split(otherwise, other, scheme)
            _keep_common(offsets, other)
            q, whole = If(condition, first.q, second.q, position), If(condition, first.whole, second.whole, position)
            return Split((q,), first.peels + second.peels, (whole,))
        case Block(label, body, position):
            inner = _split(body, offsets, scheme)
            return Split((Block(label, inner.q, position),), inner.peels, (Block(label, inner.whole, position),))
        case Loop():
            return _split_loop(statement, offsets, scheme)
    return Split((statement,), (), (statement,))


def _split_loop(loop: Loop, offsets: Offsets, scheme: Scheme) -> Split:
    while True:
        after = dict(offsets)
        inner = _split(loop.body, after, scheme)
        if not _keep_common(offsets, after):
            break
    shorter = and_(loop.condition, _smaller(loop.condition, offsets))
    q, whole = (replace(loop, condition=shorter, body=body) for body in (inner.q, inner.whole))
    if shorter is loop.condition:
        return Split((q,), inner.peels, (whole,))
    for name in modified(loop.body):
        offsets.pop(name, None)
    peel = _last_iterations(loop, shorter)
    return Split((q,), (*inner.peels, Peel(loop, peel)), (whole, *peel))


def _last_iterations(loop: Loop, shorter: Term) -> Body:
    """Copies of the body, where the gap between the two bounds says how many can be left."""
    if isinstance(loop.condition, Ge) and isinstance(shorter, Ge):
        room, steps = loop.condition.operand, {name: var(name) + stride for name, stride in strides(loop)}
        gap, progress = room - shorter.operand, room - substitute(room, steps)
        counted = room.symbols.intersection(modified(loop.body)) <= steps.keys()
        if counted and isinstance(gap, Const) and isinstance(progress, Const) and progress.value > 0:
            return (If(loop.condition, loop.body, (), loop.position),) * -(-gap.value // progress.value)
    return (loop,)


def _smaller(term: Term, offsets: Offsets) -> Term:
    return substitute(term, {name: var(name) - offsets[name] for name in term.symbols if name in offsets})


def _keep_common(offsets: Offsets, other: Offsets) -> bool:
    """Whether anything had to be dropped."""
    differing = [name for name, offset in offsets.items() if other.get(name) != offset]
    for name in differing:
        del offsets[name]
    return bool(differing)
