"""The proof that the kernel checked, or the obligation that stayed open, in the program's own names."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from math import inf

from diffy_svcomp.engines.algebra.context import Context, TooHard
from diffy_svcomp.engines.bounded.sampling import repeated_sources
from diffy_svcomp.engines.diffy.peel import gen_q_and_peel
from diffy_svcomp.engines.heads import ProvedHead, Reading
from diffy_svcomp.engines.outcome import Outcome, Proved, Refuted, Undecided
from diffy_svcomp.ir.build import eq, ge
from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.ir.printer import show, show_body
from diffy_svcomp.ir.program import Allocate, Body, Input, Loop, Program, modified, walk
from diffy_svcomp.ir.terms import TRUE, ZERO, Term, apply, var
from diffy_svcomp.ir.traversal import cell_index
from diffy_svcomp.kernel import symbols
from diffy_svcomp.kernel.certificates import CLAIM_INDEX, Fact, Induction, Outline, Scheme, SingleRun, Unrolled
from diffy_svcomp.kernel.induction import Product, parameterised, primed
from diffy_svcomp.kernel.states import Obligation

_SPLITS = 2000
_MAX_LINE = 400
_MAX_PREMISES = 30


def explain(program: Program, outcome: Outcome) -> str:
    return "\n".join(line if len(line) <= _MAX_LINE else line[:_MAX_LINE] + " ..." for line in _lines(program, outcome))


def _lines(program: Program, outcome: Outcome) -> Iterator[str]:
    match outcome:
        case Refuted(_, run):
            yield f"The program was run on the inputs shown, and reached the error after {run.steps} loop tests."
        case Undecided(reason, _, None):
            yield f"No proof obligation stayed open: {reason}."
        case Undecided(_, _, obligation) if obligation is not None:
            yield from _open_obligation(_Names(program), obligation)
        case Proved(_, SingleRun(steps)):
            yield f"The program reads no input. Its one run ends without error after {steps} loop tests."
        case Proved(_, Outline() as outline):
            yield from _outline(program, outline)
        case Proved(_, Induction() as induction):
            yield from _induction(program, induction)


class _Names:
    """Prints the kernel's symbols. A primed name belongs to the smaller run."""

    def __init__(self, program: Program) -> None:
        self._variables = program.variables
        shown = {variable.shown for name, variable in program.variables.items() if name != CLAIM_INDEX}
        self.index = next(name for name in ("k", "m", "p", "cell", "cell_") if name not in shown or name == "cell_")
        self.legend = (
            f"({self.index} is any index, t_line5 counts the iterations of the loop at line 5,"
            " and x_at_line5[t] is x after t of them.)"
        )
        sited = [s for s in walk(program.body) if isinstance(s, Input | Allocate | Loop)]
        self._sites = {s.site: s for s in reversed(sited)}
        self._repeated = repeated_sources(program.body)

    def line(self, site: int) -> str:
        return f"line {self._sites[site].position.line}" if site in self._sites else "a peel"

    def name(self, name: str) -> str:
        if name == CLAIM_INDEX:
            return self.index
        if name in self._variables:
            return self._variables[name].shown
        if name.endswith("'"):
            return primed(self.name(name[:-1]))
        if name[0] == "#":
            return self.index + (name[1:] if name != "#0" else "")
        if name[0] == "%":
            site = int(name.lstrip("%").partition(".")[0])
            return ("u_" if name.startswith("%%") else "t_") + self._place(site)
        if trace := symbols.traced(name):
            return f"{self.name(trace[0])}_at_{self._place(trace[1])}"
        return self._stream(int(name[1:])) if symbols.is_function(name) else name.replace("?", "j")

    def _place(self, site: int) -> str:
        return self.line(site).replace(" ", "")

    def _stream(self, site: int) -> str:
        source = self._sites.get(site)
        if not isinstance(source, Input | Allocate):
            return "input_in_a_peel"
        name = self.name(source.target)
        if isinstance(source, Input) and site not in self._repeated and name != "input":
            return name
        return f"input_{self._place(site)}" if isinstance(source, Input) and source.call else f"initial_{name}"

    def term(self, term: Term) -> str:
        return show(term, self.name)

    def fact(self, fact: Fact) -> str:
        bound = ", ".join(self.name(variable.name) for variable in fact.variables)
        return (f"for all {bound}: " if bound else "") + self.term(fact.body)

    def code(self, body: Body) -> str:
        return show_body(body, self.name, 1, requires=False)

    def cell(self, name: str) -> Term:
        rank = self._variables[name].rank
        return apply(name, cell_index(rank)) if rank else var(name)


def _open_obligation(names: _Names, obligation: Obligation) -> Iterator[str]:
    yield f"Open obligation at line {obligation.position.line}: {obligation.duty.value}."
    yield from (names.legend, "  Given")
    premises = [*obligation.known, *(Fact((), literal) for literal in obligation.guard)]
    if len(premises) > _MAX_PREMISES:
        yield f"    ... {len(premises) - _MAX_PREMISES} earlier premises"
    yield from (f"    {names.fact(premise)}" for premise in premises[-_MAX_PREMISES:] if premise.body is not TRUE)
    yield f"  show {names.fact(obligation.goal) if obligation.goal.body.symbols else 'that this cannot happen'}"


def _outline(program: Program, outline: Outline) -> Iterator[str]:
    names = _Names(program)
    yield from ("Proof by loop invariants.", names.legend)
    if isinstance(outline.otherwise, Unrolled):
        yield f"No loop runs more than {outline.otherwise.iterations} times, and each is unrolled."
    for name, proof in outline.loops.items():
        if isinstance(proof, Unrolled) and "." not in name:
            yield f"Loop at {names.line(symbols.loop_of(name) or 0)}: unrolled {proof.iterations} times."
    for head in Reading(program, outline).heads:
        yield f"Loop at {names.line(head.loop.site)}:"
        definitions, facts, iterations = head.invariant
        yield from (f"    {names.term(names.cell(name))} == {names.term(value)}" for name, value in definitions.items())
        yield from (f"    {names.fact(fact)}" for fact in facts if fact.body is not TRUE)
        if iterations is not None:
            yield f"    its condition fails after {names.term(iterations)} iterations"


def _induction(program: Program, induction: Induction) -> Iterator[str]:
    scheme = induction.scheme
    family = parameterised(program, scheme._replace(strengthening=()))
    product = Product(parameterised(program, scheme), scheme)
    names = _Names(product.program)
    size = names.term(apply(symbols.stream_name(scheme.parameter), ()))
    smaller = f"{size}-{scheme.step}"
    if scheme.generalisation is not None:
        yield f"The literal {scheme.generalisation.literal} is generalised to {size} >= {scheme.generalisation.least}."
    yield f"Proof by induction on {size}, from P({smaller}) to P({size}). Primed names belong to P({smaller})."
    yield f"Base cases: {size} <= {scheme.base}."
    for site, shift in scheme.shifts.items():
        yield f"Pre-condition: to the input at {names.line(site)}, P({smaller}) adds {names.term(shift)}."

    split = gen_q_and_peel(family, scheme)
    yield from ("", f"Q({smaller}):", *names.code(split.q).split("\n"), "", f"peel(P({size})):")
    for loop, body in split.peels:
        yield from (f"    // after the loop at {names.line(loop.site)}", *names.code(body).split("\n"))

    yield from ("", f"Difference invariants ({names.index} is any index):")
    own_loops = {s.site for s in walk(family.body) if isinstance(s, Loop)}
    heads = Reading(product.program, induction.step).heads
    for head in heads:
        if head.loop.site in own_loops:
            yield f"  loop at {names.line(head.loop.site)}:"
            yield from (f"    {line}" for line in _differences(product.program, names, head))
    yield from ("", *_strengthening(names, scheme))


def _differences(product: Program, names: _Names, head: ProvedHead) -> Iterator[str]:
    values = head.state.values
    scalars = [name for name in values if not product.variables[name].rank]
    for name in modified(head.loop.body):
        if primed(name) in values and (name in head.invariant.definitions):
            difference = _simplified(values[name] - values[primed(name)], head)
            larger, smaller = names.term(names.cell(name)), names.term(names.cell(primed(name)))
            shown = names.term(head.in_variables(difference, scalars))
            yield f"{larger} == {smaller}" if difference is ZERO else f"{larger} - {smaller} == {shown}"
            if not any(map(symbols.traced, values[primed(name)].symbols)) and values[primed(name)].symbols:
                closed = eq(names.cell(primed(name)), head.in_variables(values[primed(name)], scalars))
                if product.variables[name].rank or difference is not ZERO:
                    yield f"  with {names.term(closed)}"
    yield from (names.fact(fact) for fact in head.invariant.facts if any(map(symbols.traced, fact.body.symbols)))


def _simplified(term: Term, head: ProvedHead) -> Term:
    root = Context.empty({}, Deadline(inf), _SPLITS)
    with suppress(TooHard):
        bounds = (fact.body for fact in head.invariant.facts if not fact.variables)
        if context := root.given(*head.state.guard, ge(head.iteration[-1], 0), *bounds):
            return context.simplify(term)
    return term


def _strengthening(names: _Names, scheme: Scheme) -> Iterator[str]:
    if not scheme.strengthening:
        yield "Strengthening: none; the inductive step holds as it is."
    for number, (after, formula, span) in enumerate(scheme.strengthening, 1):
        scope = f"for {names.term(span[0])} <= {names.name(CLAIM_INDEX)} < {names.term(span[1])}, " if span else ""
        yield f"Strengthening, round {number}: after the loop at {names.line(after)}, {scope}{names.term(formula)}"
