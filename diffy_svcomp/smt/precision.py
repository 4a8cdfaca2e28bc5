"""When to ask over the integers, and when over bit-vectors.

Over the integers a bitwise operator is an unknown function, so a model may be none; and wrap-around is
exact but can stall a solver. Bit-vectors have neither fault, but are slow on the arithmetic of indices.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

from diffy_svcomp.ir.build import bitwise
from diffy_svcomp.ir.deadline import Deadline, OutOfTime
from diffy_svcomp.ir.terms import Bitwise, Const, Div, Mod, Term, const
from diffy_svcomp.ir.traversal import subterms
from diffy_svcomp.smt.answers import Answer, Sat, Unknown, Unsat

_SMALLEST_WRAP = 256
_FIRST_WORK, _FIRST_WORK_FOR_WRAPS, _LAST_WORK, _GROWTH = 0.05, 0.15, 0.3, 4

Ask = Callable[[Sequence[Term], Deadline], Answer]


class Bits(NamedTuple):
    ask: Ask
    is_exact: bool  # it leaves out nothing that the integers know


def bit_level(formula: Term) -> list[Term]:
    """The subterms that are bitwise operations, shifts or wrap-arounds."""
    return [node for node in subterms(formula) if isinstance(node, Bitwise) or _cuts_bits(node)]


def _cuts_bits(node: Term) -> bool:
    if not isinstance(node, Div | Mod) or not isinstance(node.divisor, Const):
        return False
    return node.divisor.value >= _SMALLEST_WRAP and node.divisor.value.bit_count() == 1


class Turns:
    """Asks each way with a growing budget, until one has an answer. Whichever had the last refutation goes first."""

    def __init__(self) -> None:
        self._bits_first = False

    def answer(
        self,
        nodes: Sequence[Term],
        want: Sequence[Term],
        deadline: Deadline,
        over_integers: Ask,
        over_bits: Callable[[], Bits | None],
    ) -> Answer:
        """`nodes` are the formula's `bit_level`. `over_bits` gives None where it has nothing to add."""
        operations = [node for node in nodes if isinstance(node, Bitwise)]
        shown = [*want, *(term for node in operations for term in (node, *node.args) if not isinstance(term, Const))]
        work = _FIRST_WORK if operations else _FIRST_WORK_FOR_WRAPS
        # What each way has answered, where that does not settle it.
        of_integers: Answer | None = None
        of_bits: Answer | None = None
        skips_integers = self._bits_first
        while True:
            deadline.check()
            if not skips_integers:
                if of_bits is not None:  # with a model in hand, the integers get one turn to refute it
                    work = max(work, _LAST_WORK) if operations and isinstance(of_bits, Sat) else math.inf
                of_integers = _tried(over_integers, shown, deadline.within(work))
                if isinstance(of_integers, Unsat):
                    self._bits_first = False
                    return of_integers
                if isinstance(of_integers, Sat):
                    is_model = all(_is_computed(node, of_integers.values) for node in operations)
                    of_integers = Sat({term: of_integers.values[term] for term in want})
                    if is_model:
                        return of_integers
                work *= _GROWTH
            if of_bits is None:
                bits, budget = over_bits(), deadline if of_integers else deadline.within(_GROWTH * work)
                of_bits = _tried(bits.ask, want, budget) if bits else Unknown("it has no bounds", failure=False)
                if isinstance(of_bits, Unsat) or (isinstance(of_bits, Sat) and bits and bits.is_exact):
                    self._bits_first = self._bits_first or isinstance(of_bits, Unsat) or of_integers is None
                    return of_bits
                if of_integers is None:
                    skips_integers = False
                    continue
            if isinstance(of_bits, Sat):
                return of_bits
            if of_integers is not None:
                return of_integers


def _tried(ask: Ask, want: Sequence[Term], budget: Deadline) -> Answer | None:
    with suppress(OutOfTime):
        return ask(want, budget)
    return None


def _is_computed(node: Bitwise, values: Mapping[Term, int]) -> bool:
    operands = (arg if isinstance(arg, Const) else const(values[arg]) for arg in node.args)
    return bitwise(node.op, operands) is const(values[node])
