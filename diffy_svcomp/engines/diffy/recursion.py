"""The recursive call of Diffy (Algorithm 4): a loop in a peel has no closed form, so induct on its bound.

The pre-condition is the state in which the step reaches the loop, and the post-condition what the
open obligation needs of it. The kernel builds the inner base cases and product from the scheme, so
their differences, strengthening and further calls are found as those of the outer induction are.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

from diffy_svcomp.engines.algebra.context import TooHard
from diffy_svcomp.engines.diffy.levels import Level
from diffy_svcomp.engines.diffy.scheme import resized
from diffy_svcomp.engines.diffy.strengthen import as_claim, claiming, resized_claim
from diffy_svcomp.engines.summaries.summariser import Head, Summariser
from diffy_svcomp.ir.build import nonnegative
from diffy_svcomp.ir.program import Loop, modified, terms_of, walk
from diffy_svcomp.ir.terms import Ge, Term, numerator, var
from diffy_svcomp.kernel.certificates import Resizing, Scheme
from diffy_svcomp.kernel.induction import next_parameter


def recursive_calls(needed: Term, head: Head, level: Level, summariser: Summariser) -> Iterator[Scheme]:
    """Schemes for the loop of this head that would give what is needed. If it has one, that one with more claims."""
    key = level.product.peels[level.owner(head.loop.site)[1]]
    # What is needed inside the loop is one of its own assertions, and these are part of every scheme.
    is_inside = head.counter().name in needed.symbols
    claim = None if is_inside else as_claim(needed, head, key[1], level.family, summariser)
    if claim is None and not is_inside:
        return
    known = level.scheme.recursions.get(key)
    for scheme in (known,) if known else _schemes(head, level, summariser):
        assert scheme.resizing is not None
        if claim is None:
            yield scheme
            continue
        general = resized_claim(claim, scheme.resizing.size, var(next_parameter(level.family)))
        yield from filter(None, (claiming(scheme, each) for each in dict.fromkeys((general, claim))))


def _schemes(head: Head, level: Level, summariser: Summariser) -> Iterator[Scheme]:
    """The parameter first only shortens the loop, and then stands for the size throughout, as in the paper."""
    loop = head.loop
    room = head.entry.evaluate(loop.condition)
    if not isinstance(loop.condition, Ge) or not isinstance(room, Ge):
        return
    weights = numerator(room.operand)[0]
    sizes = [name for name in level.family.variables if weights.get(head.entry.values[name], 0) > 0]
    sizes = [name for name in sizes if name not in modified(loop.body)]
    if not sizes:
        return
    size = max(sizes, key=lambda name: name in loop.condition.symbols)
    value = head.entry.values[size]
    shortfall = weights[value] * (var(size) - var(next_parameter(level.family)))
    with suppress(TooHard):
        if context := summariser.context(head.entry):
            yield from resized(Resizing(0, size, 0, nonnegative(loop.condition.operand - shortfall)), value, context)
            if size in loop.condition.symbols and _reads(loop, size):
                yield from resized(Resizing(0, size, 0), value, context)


def _reads(loop: Loop, size: str) -> bool:
    return any(size in term.symbols for statement in walk(loop.body) for term in terms_of(statement))
