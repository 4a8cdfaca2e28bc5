"""Choosing the induction: which input is the size, where the base cases end, and the step."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from math import lcm

from diffy_svcomp.engines.diffy.precondition import formula_diff
from diffy_svcomp.ir.build import conjuncts, not_
from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.ir.program import Assume, If, Loop, Program, Statement, has_loop
from diffy_svcomp.ir.terms import Apply, Const, Div, Ge, Mod, Term, apply
from diffy_svcomp.ir.traversal import subterms
from diffy_svcomp.kernel import symbols
from diffy_svcomp.kernel.certificates import Generalisation, Outline, Scheme
from diffy_svcomp.kernel.execution import Execution
from diffy_svcomp.kernel.induction import parameterised
from diffy_svcomp.kernel.states import State

_MAX_STEP = 12
_MAX_PARAMETERS = 2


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
