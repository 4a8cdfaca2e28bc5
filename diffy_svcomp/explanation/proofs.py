"""The text of `--explain`: the proof that the kernel checked, or the obligation that stayed open."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from textwrap import wrap

from diffy_svcomp.engines.outcome import Outcome, Proved, Refuted, Undecided
from diffy_svcomp.engines.termination.outcome import Diverges, Terminates
from diffy_svcomp.explanation.heads import ProvedHead, Reading
from diffy_svcomp.explanation.names import Names
from diffy_svcomp.explanation.reasons import open_obligation, own_position
from diffy_svcomp.ir.build import conjuncts, not_
from diffy_svcomp.ir.program import Error, Loop, Program, statements
from diffy_svcomp.ir.terms import FALSE, TRUE, Apply, Term, Var, apply, linear_in, var
from diffy_svcomp.ir.traversal import rewrite
from diffy_svcomp.kernel import symbols
from diffy_svcomp.kernel.certificates import Fact, Induction, Outline, SingleRun, Summary, Unrolled
from diffy_svcomp.kernel.divergence import Recurrence
from diffy_svcomp.kernel.properties import Annotation
from diffy_svcomp.kernel.states import Obligation
from diffy_svcomp.kernel.termination import Cycle, Termination, defined

_WIDTH = 120
_MAX_PREMISES = 30


def explain(program: Program, outcome: Outcome | Terminates | Diverges) -> str:
    """Long lines are folded, never cut."""
    names = Names(program)
    lines = list(_lines(program, names, outcome))
    return "\n".join(part for line in (*lines, *names.legend()) for part in _folded(line))


def _folded(line: str) -> list[str]:
    indent = " " * (len(line) - len(line.lstrip()) + 4)
    return wrap(line, _WIDTH, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False) or [""]


def _lines(program: Program, names: Names, outcome: Outcome | Terminates | Diverges) -> Iterator[str]:
    match outcome:
        case Refuted(_, run):
            yield f"The program was run on the inputs shown, and reached the error after {run.steps} loop tests."
        case Undecided():
            obligation = open_obligation(program, outcome)
            yield from _obligation(program, names, obligation) if obligation else ("No proof obligation stayed open.",)
        case Proved(_, SingleRun(steps)) | Terminates(SingleRun(steps)):
            yield f"The program reads no input. Its one run ends without error after {steps} loop tests."
        case Proved(_, Outline() as outline):
            lines = list(_outline(program, names, outline))
            kinds = "loop invariants and summaries of procedures" if program.procedures else "loop invariants"
            yield from (f"Proof by {kinds}.", *lines) if lines else ("The proof needs no invariant.",)
        case Proved(_, Induction() as induction):
            from diffy_svcomp.explanation.differences import induction_lines

            yield from induction_lines(program, induction)
        case Terminates(Termination() as termination):
            yield from _termination(defined(program), names, termination)
        case Diverges(recurrence=recurrence):
            yield from _divergence(names, recurrence)


def _obligation(program: Program, names: Names, obligation: Obligation) -> Iterator[str]:
    subject, guard, goal = obligation.subject, obligation.guard, obligation.goal
    position = own_position(program, subject) if isinstance(subject, Error) else obligation.position
    if goal.body is FALSE and guard:
        guard, goal = guard[:-1], Fact((), not_(guard[-1]))
    premises = [fact for fact in (*obligation.known, *(Fact((), part) for part in guard)) if fact.body is not TRUE]
    # Those that share most with the goal are shown, and of equals the later ones.
    ranked = sorted(premises, key=lambda premise: len(premise.body.symbols & goal.body.symbols))
    shown = set(ranked[-_MAX_PREMISES:])
    yield f"Open obligation at line {position.line}: {obligation.duty.value}."
    if premises:
        yield "  Given"
        yield from _indented(names.facts(premise for premise in dict.fromkeys(premises) if premise in shown))
    if len(premises) > _MAX_PREMISES:
        yield f"    and {len(premises) - _MAX_PREMISES} more that have less to do with the goal,"
    yield f"  show {names.fact(goal) if goal.body.symbols else 'that this cannot happen'}"


def _indented(lines: Iterable[str]) -> Iterator[str]:
    return (f"    {line}" for line in lines)


def _outline(program: Program, names: Names, outline: Outline) -> Iterator[str]:
    if isinstance(outline.otherwise, Unrolled):
        yield f"No loop runs more than {outline.otherwise.iterations} times, and each is unrolled."
    heads = {head.iteration[-1]: head for head in Reading(program, outline).heads}
    tested: dict[int | None, list[str]] = {
        s.site: sorted(s.condition.symbols) for s in statements(program) if isinstance(s, Loop)
    }
    for counter, proof in outline.loops.items():
        title = f"Loop at {names.line(symbols.loop_of(counter) or 0)}:"
        if isinstance(proof, Unrolled):
            yield from (f"{title} unrolled {proof.iterations} times.",) if "." not in counter else ()
            continue
        head = heads.get(var(counter))
        if isinstance(proof, Annotation):
            names.tell_apart((claim.body for claim in proof.properties), tested.get(symbols.loop_of(counter), ()))
        lines = list(_annotation(names, proof) if isinstance(proof, Annotation) else _invariant(names, head))
        yield from (title, *_indented(lines)) if lines else ()
    for name, summary in outline.procedures.items():
        if isinstance(summary, Summary):
            claims = (*summary.requires.properties, *summary.ensures.properties)
            names.tell_apart((claim.body for claim in claims), program.procedures[name].locals)
            yield f"Function {names.name(name)}, by induction on the depth of calls:"
            yield from _indented(f"requires {line}" for line in _annotation(names, summary.requires))
            yield from _indented(f"ensures {line}" for line in _annotation(names, summary.ensures))
        else:
            yield f"Function {names.name(name)}: its calls are unfolded {summary.iterations} deep."


def _annotation(names: Names, annotation: Annotation) -> Iterator[str]:
    for claim, hints in annotation.properties.items():
        if claim.arity or claim.witness:
            yield names.claim(claim) + ("  (a lemma, by induction on the last index)" if hints.smaller else "")
        else:
            yield from map(names.term, conjuncts(claim.body))


def _invariant(names: Names, head: ProvedHead | None) -> Iterator[str]:
    if head is None:
        return
    definitions, facts, iterations = head.invariant
    count = head.iteration[-1]
    counters = {
        name: line
        for name, value in definitions.items()
        if name in head.loop.condition.symbols and isinstance(count, Var) and (line := linear_in(value, count))
    }
    values = {name: _at_head(head, value, name) for name, value in definitions.items() if name not in counters}
    facts = tuple(Fact(fact.variables, _at_head(head, fact.body)) for fact in facts)
    names.tell_apart((*map(names.cell, definitions), *values.values(), *(fact.body for fact in facts)))
    for name, (step, start) in counters.items():
        yield f"{names.name(name)} goes from {names.term(_at_head(head, start))} in steps of {step}"
    for name, value in values.items():
        cell = names.cell(name)
        indices = ", ".join(names.name(index.name) for index in cell.args if isinstance(index, Var))
        yield (f"for all {indices}: " if indices else "") + names.equation(cell, value)
    yield from names.facts(facts)
    if iterations is not None:
        yield f"its condition fails after {names.term(_at_head(head, iterations))} iterations"


def _at_head(head: ProvedHead, term: Term, defined_name: str = "") -> Term:
    """Over the program's variables where they can say it."""

    def present(node: Term) -> Term:
        if isinstance(node, Apply) and (trace := symbols.traced(node.name)) and trace[1] == head.loop.site:
            when, index = node.args[: len(head.iteration)], node.args[len(head.iteration) :]
            if when == head.iteration:
                return apply(trace[0], index) if index else var(trace[0])
        return node

    counts = {count.name for count in head.iteration if isinstance(count, Var)}
    moving = [name for name, value in head.state.values.items() if value.symbols & counts and name != defined_name]
    counters = [name for name in moving if "#0" not in head.state.values[name].symbols]
    return head.in_variables(rewrite(term, present), counters)


def _termination(program: Program, names: Names, termination: Termination) -> Iterator[str]:
    yield "Proof by ranks that fall from a value that is not negative."
    for descent in termination.descents:
        for cycle, rank in descent.ranks.items():
            names.tell_apart(rank)
            parts = ", ".join(map(names.term, rank))
            ranked = f"lexicographic rank ({parts})" if len(rank) > 1 else f"rank {parts}"
            yield f"The {_cycle(names, cycle)}: {ranked if rank else 'it is followed to its end'}"
        if any(descent.ranks.values()) and (given := list(_outline(program, names, descent.outline))):
            yield from ("  given these invariants", *_indented(given))


def _divergence(names: Names, recurrence: Recurrence) -> Iterator[str]:
    states = f" in a state where {names.term(recurrence.states)}" if recurrence.states is not TRUE else ""
    yield f"On the inputs shown, the run comes to the {_cycle(names, recurrence.cycle)}{states}."
    yield "From each such state it comes to another, and so it never ends."
    for site, value in recurrence.choices.items():
        yield f"    From then on, the input at {names.line(site)} is {value}."


def _cycle(names: Names, cycle: Cycle) -> str:
    return f"function {names.name(cycle)}" if isinstance(cycle, str) else f"loop at {names.line(cycle)}"
