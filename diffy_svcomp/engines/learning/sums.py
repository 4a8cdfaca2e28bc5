"""Candidates that relate the program's totals to sums over its arrays."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from diffy_svcomp.engines.learning.candidates import Family, bound_reads
from diffy_svcomp.engines.learning.equations import relations
from diffy_svcomp.engines.learning.kinds import INDEX
from diffy_svcomp.engines.learning.tables import Table
from diffy_svcomp.engines.learning.vocabulary import Vocabulary
from diffy_svcomp.ir.build import eq
from diffy_svcomp.ir.terms import ZERO, Apply, Fold, Op, Term, apply, numerator, var
from diffy_svcomp.ir.traversal import fold, reads_cells, replace, substitute, subterms, whole
from diffy_svcomp.kernel.properties import BOUND, at_entry

_MAX_SUMMANDS, _MAX_WEIGHT = 6, 6
_STATES, _VALUES = 100, range(-1, 4)
_K, _L, _J = BOUND[0], BOUND[1], var("?j")


def _added(words: Vocabulary) -> list[Term]:
    return [term for name, term in words.phrases.increments if name in words.language.totals and reads_cells(term)]


def _summands(words: Vocabulary, added: Iterable[Term]) -> list[Term]:
    """What is added for the cell at the bound index, also of the arrays at entry."""
    changed = [name for name in words.point.before if name in words.point.now]
    old = {name: whole(at_entry(name), rank) for name in changed if (rank := words.language.rank(name))}
    steady = [term for term in words.general(added, 1) if term.symbols.intersection(changed) <= old.keys()]
    return list(dict.fromkeys((*steady, *(substitute(term, old) for term in steady))))[:_MAX_SUMMANDS]


def _for_any_value(words: Vocabulary) -> Iterator[Term]:
    """The summands that compare a cell with a variable, with the second bound variable in its place."""
    for phrase in _added(words):
        inside = frozenset().union(*(node.symbols for node in subterms(phrase) if isinstance(node, Apply)))
        for name in sorted(phrase.symbols - inside):
            yield from _summands(words, [substitute(phrase, {name: _L})])


def _sum(summand: Term, end: Term) -> Term:
    """The second bound variable becomes the first."""
    return fold(Op.SUM, _J, ZERO, end, substitute(summand, {_K.name: _J, _L.name: _K}))


def equations(words: Vocabulary) -> list[Family]:
    """Where a value is counted that the program has yet to choose, they are for all values."""
    if terms := _summands(words, _added(words)):
        return [Family(each, speculative=True) for each in _equations(words, words.table, terms)]
    table = Table(words.states[:_STATES]).over(_K, _VALUES)
    general = _equations(words, table, list(dict.fromkeys(_for_any_value(words)))[:_MAX_SUMMANDS])
    return [Family(each, 1, speculative=True) for each in general]


def _equations(words: Vocabulary, table: Table, summands: Sequence[Term]) -> list[Term]:
    if not summands:
        return []
    limits = [end for end in words.limits[1:] if end.symbols.isdisjoint(words.language.totals)]
    ends = [end + offset for offset in (0, 1, -1) for end in limits]
    ends += [end + 2 for end in limits if words.changes(end) and min(words.table.column(end)) < 0]
    sums = [each for term in summands for end in ends if table.known(each := _sum(term, end)) == table.everywhere]
    # A value that is held outside the array for a while still counts.
    held = [
        substitute(replace(term, {read: scalar}), {_L.name: _K})
        for term in summands
        for read in bound_reads(term)[:1]
        for scalar in words.scalars
        if words.kinds.of(scalar) == words.kinds.of(read) != INDEX
        and scalar.symbols.isdisjoint(term.symbols)
        and _K.name not in replace(term, {read: scalar}).symbols
    ]
    scalars = relations(words.table, words.all_scalars).independent
    totals = [each for each in scalars if each.symbols & words.language.totals]
    summed = frozenset().union(*(term.symbols for term in summands))
    tallies = [cell for cell in words.cells if isinstance(cell, Apply) and cell.name not in summed]
    others = [each for each in (*scalars, *tallies, *held) if each not in totals]
    zeros = relations(table, list(dict.fromkeys((*others, *sums, *totals)))).zeros
    found = []
    for zero in sorted(zeros, key=lambda zero: (zero.symbols.isdisjoint(words.language.totals), len(zero.args))):
        weights = numerator(zero)[0]
        is_simple = max(map(abs, weights.values()), default=0) <= _MAX_WEIGHT
        if is_simple and words.changes(zero) and any(isinstance(each, Fold) for each in weights):
            found += [each for each in reversed(list(words.vanishing(zero))) if table.rows(each) == table.everywhere]
    return list(dict.fromkeys(found))


def cells_of_sums(words: Vocabulary) -> Iterator[Term]:
    """A cell holds the sum up to its index, or the sum in which its index stands for a variable."""
    written = [
        apply(name, [_K]) for name in words.arrays if words.language.rank(name) == 1 and name in words.point.changing
    ]
    for term in _summands(words, _added(words)) if written else ():
        yield from (eq(cell, _sum(term, _K + offset)) for cell in written for offset in (1, 0))
    for term in _for_any_value(words) if written else ():
        yield from (eq(cell, _sum(term, end)) for end in words.counts + words.limits[1:] for cell in written)
