"""Guesses from the engines' proofs. A variable of the IR is taken for the object whose name it shows."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from diffy_svcomp.annotation import phrases
from diffy_svcomp.annotation.heads import Head
from diffy_svcomp.annotation.memory import ELEMENT, POINTEE, Key
from diffy_svcomp.annotation.phrases import Beyond, Phrase, atom
from diffy_svcomp.annotation.spelling import Speller, chained, earlier
from diffy_svcomp.engines.termination.outcome import Terminates
from diffy_svcomp.explanation.heads import ProvedHead, Reading
from diffy_svcomp.ir.build import conjuncts, eq, implies, not_
from diffy_svcomp.ir.program import Allocate, Input, Loop, Program, modified, statements
from diffy_svcomp.ir.terms import And, Apply, Ge, Ite, Not, Term, Var, apply, var
from diffy_svcomp.ir.traversal import cell
from diffy_svcomp.kernel import symbols
from diffy_svcomp.kernel.certificates import Certificate, Outline
from diffy_svcomp.kernel.properties import BOUND, Annotation, Property, entered

_EARLIER = {"old": "Pre", "entry": "Pre", "loop entry": "LoopEntry"}
Proof = tuple[Program, Certificate | Terminates]


class Lead(NamedTuple):
    program: Program
    loop: Loop
    claim: Property
    is_rank: bool = False


def leads(proof: Proof) -> Iterator[Lead]:
    """An induction's invariants relate two runs, so it gives none."""
    program, evidence = proof
    loops = {each.site: each for each in statements(program) if isinstance(each, Loop)}
    if isinstance(evidence, Terminates):
        for site, rank in evidence.ranks().items():
            if isinstance(site, int) and site in loops and len(rank) == 1:
                yield Lead(program, loops[site], Property(rank[0]), is_rank=True)
    if not isinstance(evidence, Outline):
        return
    for counter, annotation in evidence.loops.items():
        if isinstance(annotation, Annotation) and (loop := loops.get(symbols.loop_of(counter) or 0)):
            yield from (Lead(program, loop, claim) for claim in annotation.properties)
    if not any(isinstance(each, Annotation) for each in evidence.loops.values()):
        for head in Reading(program, evidence).heads:
            yield from (Lead(program, head.loop, claim) for claim in _closed_forms(program, head))


def _closed_forms(program: Program, head: ProvedHead) -> Iterator[Property]:
    scalars = [name for name in head.state.values if not program.variables[name].rank]
    for name, value in head.invariant.definitions.items():
        index = BOUND[: program.variables[name].rank]
        value = head.in_variables(cell(value, index), [each for each in scalars if each != name])
        subject = apply(name, index) if index else var(name)
        if isinstance(value, Ite):
            yield Property(implies(value.condition, eq(subject, value.then)), len(index))
            yield Property(implies(not_(value.condition), eq(subject, value.otherwise)), len(index))
        elif not index:
            yield Property(eq(subject, value))
    for fact in head.invariant.facts:
        yield Property(head.in_variables(fact.body, scalars), len(fact.variables))


def phrase_of(lead: Lead, head: Head) -> Iterator[Phrase]:
    """Nothing, if it speaks of something that has no name at the head."""
    body, _, witness = lead.claim
    bound = sorted(name for name in body.symbols if name[0] == "?")
    names = dict(zip(bound, phrases.fresh_names(head.view.names), strict=False))
    constants = {term: name for term, name in head.naming.whole.items() if not term.symbols}
    speller = Speller(_Names(lead, head, names).symbol, constants)
    with suppress(Beyond):
        if witness is not None and witness.name in names:
            parts = chained([speller.spell(part) for part in conjuncts(body)])
            some = phrases.binder("\\exists", [names.pop(witness.name)], parts[:-1], parts[-1])
            yield phrases.binder("\\forall", list(names.values()), [], some)
        elif names and isinstance(body, Not) and isinstance(body.operand, And):
            *guards, last = sorted(body.operand.args, key=_is_no_bound)
            spelt = sorted(map(speller.guard, guards), key=lambda each: each.parts[:1] != (atom(0),))
            yield phrases.binder("\\forall", list(names.values()), chained(spelt), speller.spell(not_(last)))
        else:
            for part in conjuncts(body) if not lead.is_rank else (body,):
                yield phrases.binder(
                    "\\forall", [names[each] for each in bound if each in part.symbols], [], speller.spell(part)
                )


def _is_no_bound(literal: Term) -> bool:
    operands = literal.args[0].args or literal.args if isinstance(literal, Ge) else (literal,)
    return not all(isinstance(each, Var) for each in operands) or isinstance(literal.args[0], Apply)


class _Names:
    def __init__(self, lead: Lead, head: Head, bound: dict[str, str]) -> None:
        self._program, self._head, self._bound = lead.program, head, dict(bound)
        self._changing = modified(lead.loop.body)
        sources = (each for each in statements(lead.program) if isinstance(each, Input | Allocate))
        self._streams = {symbols.stream_name(each.site): each.target for each in sources}

    def symbol(self, symbol: Var | Apply, index: Sequence[Phrase]) -> Phrase:
        name, label = symbol.name, ""
        if name in self._bound:
            return atom(self._bound[name])
        if name in self._streams:
            name, label = self._streams[name], "Pre"
        elif at_start := entered(name):
            name, label = at_start, "LoopEntry"
        if name not in self._program.variables:
            raise Beyond("a value that has no name")
        words = re.findall(r"[\w ]+", self._program.variables[name].shown)
        if len(words) > 1 and words[-1] in _EARLIER:
            label = _EARLIER[words.pop()]
        is_offset = len(words) > 1 and words[-1] == "offset" and not index
        key = self._key(words[: len(words) - is_offset], len(index))
        if not label and name not in self._changing and key in self._head.cycle.frame:
            label = "Pre"  # the caller's copy of an argument
        if is_offset:
            if key not in self._head.offsets or label:
                raise Beyond("a pointer's offset")
            return self._head.offsets[key]
        naming, index = self._head.naming, [*[atom(0)] * (key.rank - len(index)), *index]
        for counter in self._head.counters:
            if label == "LoopEntry" and counter.key == key:
                return naming.spell(counter.start)
        if label == "LoopEntry":
            return earlier(key, index, label, lambda part: part.text in self._bound.values())
        return naming.on_entry(key, index) if label else naming.now(key, index)

    def _key(self, words: list[str], rank: int) -> Key:
        head = self._head
        keys = [key for key in head.execution.machine.symbols.types if head.naming.is_visible(key)]
        keys = [key for key in keys if rank <= key.rank <= rank + 1 and (key.rank or not rank)]
        named = {key: [key.root.name, *(each for each in key.path if each not in (ELEMENT, POINTEE))] for key in keys}
        is_pointer = {key: key.then(POINTEE) in named and key not in head.offsets for key in keys}
        fitting = [key for key in keys if named[key] == words] or [
            key for key in keys if named[key][-len(words) :] == words
        ]
        if not fitting and rank:  # the caller's name for it
            fitting = [key for key in keys if key.rank == rank and POINTEE in key.path]
            fitting = fitting if len(fitting) == 1 else []
        if not fitting:
            raise Beyond("a value that has no name")
        return min(fitting, key=lambda key: (is_pointer[key], key.rank))
