"""Choosing the induction: which input is the size, where the base cases end, and the step."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from math import lcm

from diffy_svcomp.engines.algebra.context import Context, TooHard
from diffy_svcomp.engines.diffy.precondition import formula_diff
from diffy_svcomp.engines.summaries.summariser import Summariser
from diffy_svcomp.engines.summaries.trips import strides
from diffy_svcomp.ir.build import conjuncts, ge, not_
from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.ir.program import Assume, If, Input, Loop, Program, Statement, has_loop, modified, walk
from diffy_svcomp.ir.terms import ZERO, Apply, Const, Div, Ge, Mod, Term, apply
from diffy_svcomp.ir.traversal import subterms
from diffy_svcomp.kernel import symbols
from diffy_svcomp.kernel.certificates import Generalisation, Outline, Resizing, Scheme
from diffy_svcomp.kernel.execution import Execution
from diffy_svcomp.kernel.induction import parameterised
from diffy_svcomp.kernel.states import State

_MAX_STEP = 12
_MAX_PARAMETERS = 2
_LEAST_SIZES = (2, 1, 0)


class _Survey(Execution):
    """The conditions that steer a run, in terms of its inputs."""

    def __init__(self, program: Program, deadline: Deadline) -> None:
        super().__init__(program, Outline({}), deadline, typed=False)
        self.assumptions: list[Term] = []
        self.bounds: list[Term] = []  # each loop's condition on entry
        self.run()

    def statement(self, statement: Statement, state: State) -> State | None:
        match statement:
            case Assume(condition):
                self.assumptions += conjuncts(state.evaluate(condition))
            case If(condition, then, otherwise):
                for taken, branch in ((condition, then), (not_(condition), otherwise)):
                    if has_loop(branch):
                        self.assumptions += conjuncts(state.evaluate(taken))
            case Loop(_, condition):
                self.bounds.append(state.evaluate(condition))
        return super().statement(statement, state)


def schemes(program: Program, deadline: Deadline) -> Iterator[Scheme]:
    """One for each input on which many loops' lengths depend."""
    survey = _Survey(program, deadline)
    reads = (node for bound in survey.bounds for node in subterms(bound) if isinstance(node, Apply) and not node.args)
    for size, _ in Counter(reads).most_common(_MAX_PARAMETERS):
        yield _scheme(program, int(size.name[1:]), survey, None)


def resized_schemes(program: Program, deadline: Deadline) -> Iterator[Scheme]:
    """For a program that first changes its data for as long as its inputs say, which no smaller run can follow.

    That part is then the pre-condition, and the induction is on the size as the rest of the program sees it.
    """
    for start in range(len(program.body) - 1, 0, -1):
        before, rest = program.body[start - 1], program.body[start:]
        if not any(isinstance(s, Loop) and _is_led_by_inputs(s) for s in walk((before,))):
            continue
        bounds = Counter(name for s in walk(rest) if isinstance(s, Loop) for name in sorted(s.condition.symbols))
        sizes = (name for name, _ in bounds.most_common() if not program.variables[name].rank)
        if size := next((name for name in sizes if name not in modified(rest)), None):
            with suppress(TooHard):
                summariser = Summariser(program, deadline)
                state = summariser.body(program.body[:start], State(dict.fromkeys(program.variables, ZERO)))
                if state and (context := summariser.context(state)):
                    yield from resized(Resizing(start, size, 0), state.values[size], context)
        return


def resized(resizing: Resizing, size: Term, context: Context) -> Iterator[Scheme]:
    """With as few small sizes as the context allows, since a claim is least likely to hold of those."""
    least = next((least for least in _LEAST_SIZES if context.holds(ge(size, least))), None)
    if least is not None:
        yield Scheme(0, least, 1, resizing=resizing._replace(least=least))


def _is_led_by_inputs(loop: Loop) -> bool:
    counters = {name for name, _ in strides(loop)}
    return counters.isdisjoint(loop.condition.symbols) and any(isinstance(s, Input) for s in walk(loop.body))


def generalised_scheme(program: Program, generalisation: Generalisation, deadline: Deadline) -> Scheme:
    family = parameterised(program, Scheme(0, 0, 1, generalisation=generalisation))
    return _scheme(family, 0, _Survey(family, deadline), generalisation)


def _scheme(program: Program, site: int, survey: _Survey, generalisation: Generalisation | None) -> Scheme:
    size = apply(symbols.stream_name(site), ())
    steering = subterms(*survey.assumptions, *survey.bounds, mentioning=size.symbols)
    divisors = [n.divisor.value for n in steering if isinstance(n, Div | Mod) and isinstance(n.divisor, Const)]
    step = lcm(*(divisor for divisor in divisors if divisor <= _MAX_STEP))
    offsets = (size - literal.operand for literal in survey.assumptions if isinstance(literal, Ge))
    least = max([generalisation.least if generalisation else 1, *(n.value for n in offsets if isinstance(n, Const))])
    shifts = formula_diff(program, survey.assumptions, site, step)
    return Scheme(site, least + step - 1, step, shifts, (), generalisation)
