"""Correctness witnesses. They state only what was proved, and only what C can say."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence

from diffy_svcomp.ir.build import conjuncts
from diffy_svcomp.ir.program import Error, Loop, Position, Program, statements
from diffy_svcomp.ir.terms import Term
from diffy_svcomp.witness import yaml_format
from diffy_svcomp.witness.facts import LoopFact
from diffy_svcomp.witness.files import Files
from diffy_svcomp.witness.folder import GRAPHML, YAML
from diffy_svcomp.witness.graphml import Automaton
from diffy_svcomp.witness.metadata import metadata
from diffy_svcomp.witness.subject import Subject


def correctness_files(subject: Subject, facts: Iterable[LoopFact]) -> Files:
    everything, goal = list(statements(subject.program)), subject.task.property
    functions = goal.error_functions
    if subject.task.property_file is None:  # validators take one error function, so name the one in use
        functions = next(((s.function,) for s in everything if isinstance(s, Error)), functions[:1])
    about = metadata(subject, goal.violations, functions)
    loops = [statement for statement in everything if isinstance(statement, Loop)]
    invariants = _invariants(subject, loops, facts)

    automaton = Automaton("correctness_witness", about)
    loops_on_line = Counter(position.line for position in {loop.position for loop in loops})
    for position, invariant in invariants.items():
        if loops_on_line[position.line] == 1:  # an edge names only the line
            head = automaton.node({"invariant": invariant, "invariant.scope": position.function})
            automaton.edge(automaton.entry, head, {"startline": position.line, "enterLoopHead": True})
            automaton.edge(head, automaton.entry, {})
    return Files({GRAPHML: automaton.text(), YAML: yaml_format.invariant_set(about, invariants)})


def _invariants(subject: Subject, loops: Sequence[Loop], facts: Iterable[LoopFact]) -> dict[Position, str]:
    """An invariant of a loop in the source must hold in every copy that inlining made of it."""
    copies = Counter(statement.position for statement in statements(subject.lowered) if isinstance(statement, Loop))
    copies.subtract(loop.position for loop in loops)  # nothing was proved of a copy that simplification removed
    proved: dict[int, list[Term]] = defaultdict(list)
    for loop, formula in facts:
        proved[loop.site] += conjuncts(formula)
    common: dict[Position, list[str]] = {}
    for loop in loops:
        texts = list(dict.fromkeys(_in_c(subject.program, loop, proved[loop.site])))
        common[loop.position] = [text for text in common.get(loop.position, texts) if text in texts]
    return {
        position: texts[0] if len(texts) == 1 else " && ".join(f"({text})" for text in texts)
        for position, texts in common.items()
        if texts and not copies[position] and not position.file
    }


def _in_c(program: Program, loop: Loop, formulas: Sequence[Term]) -> Iterator[str]:
    names = dict(loop.visible or ())
    for formula in formulas:
        if formula.symbols and formula.symbols <= names.keys():
            from diffy_svcomp.ir.printer import as_c  # most proofs have no such fact

            if (text := as_c(formula, names.__getitem__, program.variables)) is not None:
                yield text
