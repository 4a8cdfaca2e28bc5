"""Correctness witnesses. They state only what was proved, and only what C can say."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from diffy_svcomp.ir.build import conjuncts
from diffy_svcomp.ir.program import Error, Loop, Position, Program, walk
from diffy_svcomp.ir.terms import Term
from diffy_svcomp.witness import yaml_format
from diffy_svcomp.witness.facts import LoopFact
from diffy_svcomp.witness.folder import GRAPHML, YAML
from diffy_svcomp.witness.graphml import Automaton
from diffy_svcomp.witness.metadata import metadata
from diffy_svcomp.witness.subject import Subject


def correctness_witnesses(subject: Subject, facts: Sequence[LoopFact]) -> dict[str, str]:
    statements = list(walk(subject.program.body))
    functions = subject.task.property.error_functions
    if subject.task.property_file is None:  # validators take one error function, so name the one in use
        functions = next(((s.function,) for s in statements if isinstance(s, Error)), functions[:1])
    about = metadata(subject, functions)
    loops = [statement for statement in statements if isinstance(statement, Loop)]
    invariants = _invariants(subject.program, loops, facts)

    automaton = Automaton("correctness_witness", about)
    loops_on_line = Counter(position.line for position in {loop.position for loop in loops})
    for position, invariant in invariants.items():
        if loops_on_line[position.line] == 1:  # an edge names only the line
            head = automaton.node({"invariant": invariant, "invariant.scope": position.function})
            automaton.edge(automaton.entry, head, {"startline": position.line, "enterLoopHead": True})
            automaton.edge(head, automaton.entry, {})
    content = [yaml_format.loop_invariant(about, position, invariant) for position, invariant in invariants.items()]
    return {GRAPHML: automaton.text(), YAML: yaml_format.document("invariant_set", about, content)}


def _invariants(program: Program, loops: Sequence[Loop], facts: Sequence[LoopFact]) -> dict[Position, str]:
    """An invariant of a loop in the source must hold in every copy that inlining made of it."""
    proved: dict[int, list[Term]] = defaultdict(list)
    for loop, formula in facts:
        proved[loop.site] += conjuncts(formula)
    common: dict[Position, list[str]] = {}
    for loop in loops:
        texts = list(dict.fromkeys(_in_c(program, loop, proved[loop.site])))
        common[loop.position] = [text for text in common.get(loop.position, texts) if text in texts]
    return {
        position: texts[0] if len(texts) == 1 else " && ".join(f"({text})" for text in texts)
        for position, texts in common.items()
        if texts and not position.file
    }


def _in_c(program: Program, loop: Loop, formulas: Sequence[Term]) -> Iterator[str]:
    names = dict(loop.visible or ())
    for formula in formulas:
        if formula.symbols and formula.symbols <= names.keys():
            from diffy_svcomp.ir.printer import as_c  # most proofs have no such fact

            if (text := as_c(formula, names.__getitem__, program.variables)) is not None:
                yield text
