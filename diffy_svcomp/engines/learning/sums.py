"""Candidates that relate the program's totals to sums over its arrays."""

from __future__ import annotations

from collections.abc import Iterator

from diffy_svcomp.engines.learning.candidates import bound_reads
from diffy_svcomp.engines.learning.equations import relations
from diffy_svcomp.engines.learning.kinds import INDEX, reads_cells
from diffy_svcomp.engines.learning.vocabulary import Vocabulary
from diffy_svcomp.ir.build import eq
from diffy_svcomp.ir.terms import ZERO, Fold, Op, Term, Var, apply, numerator, var
from diffy_svcomp.ir.traversal import cell_index, fold, replace, substitute, subterms
from diffy_svcomp.kernel.properties import BOUND, at_entry

_MAX_SUMMANDS, _MAX_WEIGHT = 6, 6
_K, _J = BOUND[0], var("?j")


def summands(words: Vocabulary) -> list[Term]:
    """What is added to a total for the cell at the bound index, also of the arrays at entry."""
    added = [term for name, term in words.phrases.increments if name in words.language.totals and reads_cells(term)]
    found = words.general(added, 1)
    old = {
        name: apply(at_entry(name), cell_index(words.language.rank(name)))
        for name in words.point.before
        if at_entry(name) in words.arrays
    }
    steady = [
        term
        for term in found
        if not any(
            isinstance(node, Var) and node.name in words.language.moving and node.name in words.point.before
            for node in subterms(term)
        )
    ]
    return list(dict.fromkeys((*steady, *(substitute(term, old) for term in steady))))[:_MAX_SUMMANDS]


def _sum(summand: Term, end: Term) -> Term:
    return fold(Op.SUM, _J, ZERO, end, substitute(summand, {_K.name: _J}))


def equations(words: Vocabulary) -> list[Term]:
    table, terms = words.table, summands(words)
    if not terms:
        return []
    sums = [_sum(term, end + offset) for offset in (0, 1, -1) for end in words.limits[1:] for term in terms]
    sums = [each for each in sums if table.known(each) == table.everywhere]
    # A value that is held outside the array for a while still counts.
    held = [
        replace(term, {read: scalar})
        for term in terms
        for read in bound_reads(term)
        for scalar in words.scalars
        if words.kinds.of(scalar) == words.kinds.of(read) != INDEX and scalar.symbols.isdisjoint(term.symbols)
    ]
    scalars = relations(table, words.all_scalars).independent
    totals = [each for each in scalars if each.symbols & words.language.totals]
    others = [each for each in (*scalars, *words.cells, *held) if each not in totals and _K.name not in each.symbols]
    found = []
    for zero in relations(table, list(dict.fromkeys((*others, *sums, *totals)))).zeros:
        weights = numerator(zero)[0]
        if (
            words.changes(zero)
            and any(isinstance(each, Fold) for each in weights)
            and max(map(abs, weights.values())) <= _MAX_WEIGHT
        ):
            forms = reversed(list(words.vanishing(zero)))
            found += [each for each in forms if table.rows(each) == table.everywhere]
    found.sort(key=lambda each: each.symbols.isdisjoint(words.language.totals))
    return found


def cells_of_sums(words: Vocabulary) -> Iterator[Term]:
    """A cell holds the sum up to its index, or the sum in which its index stands for a variable."""
    written = [
        apply(name, [_K]) for name in words.arrays if words.language.rank(name) == 1 and name in words.point.changing
    ]
    for term in summands(words):
        yield from (eq(cell, _sum(term, _K + offset)) for cell in written for offset in (1, 0))
    added = [term for name, term in words.phrases.increments if name in words.language.totals]
    for phrase in added if written else ():
        outside = phrase.symbols.difference(
            *(read.symbols for read in subterms(phrase) if read.args and hasattr(read, "name"))
        )
        for name in sorted(outside):
            for term in words.general([substitute(phrase, {name: BOUND[1]})], 1):
                for end in filter(words.changes, words.limits):
                    yield from (eq(cell, substitute(_sum(term, end), {BOUND[1].name: _K})) for cell in written)
