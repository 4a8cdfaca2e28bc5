"""When to ask over the integers, and when over bit-vectors.

Over the integers a bitwise operator is an unknown function, so a model may be none; and wrap-around is
exact but can stall a solver. Bit-vectors have neither fault, but are slow on the arithmetic of indices.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress

from diffy_svcomp.ir.build import bitwise
from diffy_svcomp.ir.deadline import Deadline, OutOfTime
from diffy_svcomp.ir.terms import Bitwise, Const, Div, Mod, Term, const
from diffy_svcomp.ir.traversal import subterms
from diffy_svcomp.smt.answers import Answer, Sat, Unsat

_SMALLEST_WRAP = 256
_FIRST_WORK, _FIRST_WORK_FOR_WRAPS, _GROWTH = 0.05, 0.15, 4

Ask = Callable[[Sequence[Term], Deadline], Answer]


def bit_level(formula: Term) -> list[Term]:
    """The subterms that are bitwise operations, shifts or wrap-arounds."""
    return [node for node in subterms(formula) if isinstance(node, Bitwise) or _cuts_bits(node)]


def _cuts_bits(node: Term) -> bool:
    if not isinstance(node, Div | Mod) or not isinstance(node.divisor, Const):
        return False
    return node.divisor.value >= _SMALLEST_WRAP and node.divisor.value.bit_count() == 1


class Turns:
    """Asks each way with a growing budget, until one has an answer. Whichever had the last one goes first."""

    def __init__(self) -> None:
        self._bits_first = False

    def answer(
        self,
        nodes: Sequence[Term],
        want: Sequence[Term],
        deadline: Deadline,
        over_integers: Ask,
        over_bits: Callable[[], Ask | None],
    ) -> Answer:
        """`nodes` are the formula's `bit_level`. `over_bits` gives None where it has nothing to add."""
        operations = [node for node in nodes if isinstance(node, Bitwise)]
        shown = [*want, *(term for node in operations for term in (node, *node.args) if not isinstance(term, Const))]
        work = _FIRST_WORK if operations else _FIRST_WORK_FOR_WRAPS
        bits_are_next = self._bits_first
        doubtful: Answer | None = None  # all that the integers have to say
        while True:
            deadline.check()
            if not bits_are_next:
                answer = _tried(over_integers, shown, deadline.within(work))
                if isinstance(answer, Sat):
                    doubtful = Sat({term: answer.values[term] for term in want})
                    if all(_is_computed(node, answer.values) for node in operations):
                        return doubtful
                elif isinstance(answer, Unsat):
                    self._bits_first = False
                    return answer
                else:
                    doubtful = answer
                work *= _GROWTH
            ask = over_bits()
            answer = ask and _tried(ask, want, deadline if doubtful else deadline.within(_GROWTH * work))
            if isinstance(answer, Sat | Unsat):
                self._bits_first = self._bits_first or not bits_are_next
                return answer
            if doubtful:
                return doubtful
            if ask is None or answer is not None:  # there is no more to be had from bit-vectors
                work, over_bits = math.inf, lambda: None
            bits_are_next = False


def _tried(ask: Ask, want: Sequence[Term], budget: Deadline) -> Answer | None:
    with suppress(OutOfTime):
        return ask(want, budget)
    return None


def _is_computed(node: Bitwise, values: Mapping[Term, int]) -> bool:
    operands = (arg if isinstance(arg, Const) else const(values[arg]) for arg in node.args)
    return bitwise(node.op, operands) is const(values[node])
