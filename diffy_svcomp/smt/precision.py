"""When to ask over the integers, and when over bit-vectors.

Over the integers a bitwise operator is an unknown function, so a model may be none; and wrap-around is
exact but can stall a solver. Bit-vectors have neither fault, but are slow on the arithmetic of indices.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress

from diffy_svcomp.ir.build import bitwise
from diffy_svcomp.ir.deadline import Deadline, OutOfTime
from diffy_svcomp.ir.terms import Bitwise, Const, Div, Mod, Term, const
from diffy_svcomp.ir.traversal import subterms
from diffy_svcomp.smt.answers import Answer, Sat, Unknown

_SMALLEST_WRAP = 256
_FIRST_WORK, _GROWTH = 0.1, 4

Ask = Callable[[Sequence[Term], Deadline], Answer]


def bit_level(formula: Term) -> list[Term]:
    """The subterms that are bitwise operations, shifts or wrap-arounds."""
    return [node for node in subterms(formula) if isinstance(node, Bitwise) or _cuts_bits(node)]


def _cuts_bits(node: Term) -> bool:
    if not isinstance(node, Div | Mod) or not isinstance(node.divisor, Const):
        return False
    return node.divisor.value >= _SMALLEST_WRAP and node.divisor.value.bit_count() == 1


def by_turns(
    nodes: Sequence[Term],
    want: Sequence[Term],
    deadline: Deadline,
    over_integers: Ask,
    over_bits: Callable[[], Ask | None],
) -> Answer:
    """Each with a growing budget, until one has an answer. `over_bits` is None where it has nothing to add."""
    operations = [node for node in nodes if isinstance(node, Bitwise)]
    shown = [*want, *(term for node in operations for term in (node, *node.args) if not isinstance(term, Const))]
    work = _FIRST_WORK
    while True:
        answer = _tried(over_integers, shown, deadline.within(work))
        if isinstance(answer, Sat):
            is_model = all(_is_computed(node, answer.values) for node in operations)
            answer = Sat({term: answer.values[term] for term in want})
            if is_model:
                return answer
        elif answer is not None and not isinstance(answer, Unknown):
            return answer
        ask = over_bits()
        if answer is not None:  # the integers have had their say
            last = ask and _tried(ask, want, deadline)
            return answer if last is None or isinstance(last, Unknown) else last
        if ask is None:
            work = deadline.remaining()
        else:
            answer = _tried(ask, want, deadline.within(2 * work))
            if answer is not None and not isinstance(answer, Unknown):
                return answer
            work *= _GROWTH
        deadline.check()


def _tried(ask: Ask, want: Sequence[Term], budget: Deadline) -> Answer | None:
    with suppress(OutOfTime):
        return ask(want, budget)
    return None


def _is_computed(node: Bitwise, values: Mapping[Term, int]) -> bool:
    operands = (arg if isinstance(arg, Const) else const(values[arg]) for arg in node.args)
    return bitwise(node.op, operands) is const(values[node])
