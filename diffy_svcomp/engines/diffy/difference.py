"""InferDiffInvs (Algorithm 3): each variable of P(N) as its twin in P(N - 1) plus a difference.

The two sides' updates are subtracted, and the recurrence that remains is solved. The smaller run's
own values stay unknown: all that the proof learns of them comes from the hypothesis.
"""

from __future__ import annotations

from diffy_svcomp.engines.algebra.context import deciding
from diffy_svcomp.engines.summaries.equations import Equations
from diffy_svcomp.engines.summaries.summariser import Summariser, Transition
from diffy_svcomp.engines.summaries.unknowns import Unknown
from diffy_svcomp.ir.build import ite
from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.ir.program import Loop, Store, terms_of, walk
from diffy_svcomp.ir.terms import (
    FALSE,
    TRUE,
    Apply,
    Ite,
    Term,
    Var,
    apply,
    has_variable_divisor,
    numerator,
    var,
)
from diffy_svcomp.ir.traversal import substitute, subterms
from diffy_svcomp.kernel import symbols
from diffy_svcomp.kernel.induction import Product, primed

_MAX_SPLITS = 8  # in a row


class DifferenceSummariser(Summariser):
    """Peels are summarised as any loop is. So is a lockstep loop whose differences have no closed form."""

    def __init__(self, product: Product, deadline: Deadline) -> None:
        super().__init__(product.program, deadline)
        self._steering = {s.site: _steering(s) for s in walk(product.program.body) if isinstance(s, Loop)}
        self._lockstep = product.lockstep
        self._self_contained: set[int] = set()

    def is_counter(self, loop: Loop, name: str) -> bool:
        steers = loop.site not in self._lockstep or name in self._steering[loop.site]
        return steers and super().is_counter(loop, name)

    def solve(self, loop: Loop, transition: Transition) -> tuple[Equations, dict[str, Term]]:
        equations, values = self._solve(loop, transition)
        own = {unknown.symbol.name for unknown in transition.unknowns.values()}
        parts = (term for unknown in transition.unknowns.values() for term in (unknown.start, unknown.step))
        if not any(name[0] == "^" and name not in own for term in parts for name in term.symbols):
            self._self_contained.add(loop.site)
        return equations, values

    def _through_inner_loops(self, transition: Transition) -> Transition:
        """Let a variable be described by what an inner loop leaves open, if that loop reads no other variable here.

        Otherwise it may get a closed form once those are solved, and then nothing is known of its traces.
        """
        is_local = transition.iteration.local

        def local(term: Term) -> bool:
            traces = ((name, symbols.traced(name)) for name in sorted(term.symbols))
            return any(
                is_local(var(name)) for name, trace in traces if not trace or trace[1] not in self._self_contained
            )

        return transition._replace(iteration=transition.iteration._replace(local=local))

    def _solve(self, loop: Loop, transition: Transition) -> tuple[Equations, dict[str, Term]]:
        if loop.site not in self._lockstep:
            return super().solve(loop, transition)
        unknowns = dict(transition.unknowns)
        data = [name for name in unknowns if primed(name) in unknowns and name not in self._steering[loop.site]]
        differences = {name: _difference_symbol(unknowns[name].symbol) for name in data}
        as_sums = {unknowns[name].symbol.name: unknowns[primed(name)].symbol + differences[name] for name in data}
        unknowns = {name: u._replace(step=substitute(u.step, as_sums)) for name, u in unknowns.items()}
        for name in data:
            larger, smaller = unknowns[name], unknowns[primed(name)]
            unknowns[name] = Unknown(
                differences[name], _lifted(larger.start - smaller.start), _lifted(larger.step - smaller.step)
            )
        guard = tuple(substitute(literal, as_sums) for literal in transition.iteration.guard)
        equations = Equations(
            unknowns.values(),
            transition.iteration._replace(guard=guard),
            lambda _, value: not divides_by_variable(value),
        )
        smaller_run = (unknowns[primed(name)] for name in data)
        if not equations.solve(withheld=[each.symbol.name for each in smaller_run if not _holds_inputs(each)]):
            return super().solve(loop, self._through_inner_loops(transition))
        values = {name: equations.values[unknown.symbol.name] for name, unknown in unknowns.items()}
        return equations, values | {name: values[primed(name)] + values[name] for name in data}


def divides_by_variable(term: Term) -> bool:
    """Solvers cannot relate N % i to (N - 1) % i, so nothing is gained by subtracting them."""
    return any(map(has_variable_divisor, subterms(term)))


def _holds_inputs(array: Unknown) -> bool:
    """The loop only fills it with inputs. That is the pre-condition, of which no hypothesis would say more."""
    written = array.step.then if isinstance(array.step, Ite) and array.step.otherwise is array.symbol else None
    return isinstance(written, Apply) and symbols.is_function(written.name) and not symbols.traced(written.name)


def _difference_symbol(symbol: Var | Apply) -> Var | Apply:
    name = symbol.name + "-"
    return apply(name, symbol.args) if symbol.args else var(name)


def _lifted(difference: Term, depth: int = 0) -> Term:
    """With the choices outermost, so that what the two sides share cancels in each of their combinations."""
    if isinstance(difference, Ite):
        return ite(difference.condition, _lifted(difference.then, depth + 1), _lifted(difference.otherwise, depth + 1))
    choice = next(
        (m for m in numerator(difference)[0] if isinstance(m, Ite) and m.then.symbols | m.otherwise.symbols), None
    )
    if choice is None or depth >= _MAX_SPLITS:
        return difference
    condition = choice.condition
    then, otherwise = (deciding(difference, condition, value) for value in (TRUE, FALSE))
    return ite(condition, _lifted(then, depth + 1), _lifted(otherwise, depth + 1))


def _steering(loop: Loop) -> set[str]:
    """The variables, of either run, in the loop conditions and array indices of a nest."""
    steering: list[Term] = []
    for statement in walk((loop,)):
        if isinstance(statement, Store):
            steering += statement.index
        elif isinstance(statement, Loop):
            steering.append(statement.condition)
        steering += (index for node in subterms(*terms_of(statement)) if isinstance(node, Apply) for index in node.args)
    names = {node.name.rstrip("'") for node in subterms(*steering) if isinstance(node, Var)}
    return names | set(map(primed, names))
