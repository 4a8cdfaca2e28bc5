"""A solver's model as partial states of the program, in which instances of candidates can be seen to fail."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from diffy_svcomp.engines.learning.candidates import Candidate
from diffy_svcomp.engines.learning.pool import Family, Pool
from diffy_svcomp.engines.learning.tables import UNKNOWN, Table, Unknowns
from diffy_svcomp.engines.learning.vocabulary import bound_reads
from diffy_svcomp.ir.build import div, not_
from diffy_svcomp.ir.terms import ZERO, Apply, Term, Var, const, linear_in
from diffy_svcomp.ir.traversal import cell_index, substitute
from diffy_svcomp.kernel.annotations import Values
from diffy_svcomp.kernel.properties import ARBITRARY, BOUND, Instance

_MAX_INDICES = 20


class Model:
    """It knows the cells that the formula reads, and no others."""

    def __init__(self, values: Mapping[Term, int]) -> None:
        self._functions: dict[str, Unknowns] = {}
        self._table = Table([self._functions], values)
        for node, value in values.items():
            if isinstance(node, Apply):
                key = tuple(map(self.value, node.args))
                self._functions.setdefault(node.name, Unknowns())[key[0] if len(key) == 1 else key] = value

    def value(self, term: Term) -> Any:
        return self._table.column(term)[0]

    def holds(self, formula: Term) -> bool:
        """Or might."""
        return not self._table.rows(not_(formula))

    def cell(self, contents: Term, index: tuple[int, ...]) -> Any:
        variables = cell_index(len(index))
        if isinstance(contents, Apply) and contents.args[-len(index) :] == variables:
            key = (*map(self.value, contents.args[: -len(index)]), *index)
            return self._functions.get(contents.name, {}).get(key[0] if len(key) == 1 else key, UNKNOWN)
        table = self._table
        for variable, value in zip(variables, index, strict=True):
            assert isinstance(variable, Var)
            table = table.over(variable, [value])
        return table.column(contents)[0]


class _Array(dict[Any, Any]):
    def __init__(self, model: Model, contents: Term) -> None:
        self._model, self._contents = model, contents

    def __missing__(self, index: Any) -> Any:
        self[index] = value = self._model.cell(self._contents, index if isinstance(index, tuple) else (index,))
        return value


class View:
    """One state in a model, with the indices at which instances are worth looking at."""

    def __init__(self, model: Model, pool: Pool, values: Values, subscripts: Sequence[Term]) -> None:
        self._model, self._pool, self._values, self._subscripts = model, pool, values, subscripts
        state: dict[str, Any] = dict(pool.sizes)
        for name in pool.words.point.scope() if pool.words else ():
            if name in values and pool.words is not None:
                state[name] = (
                    _Array(model, values[name]) if pool.words.language.rank(name) else model.value(values[name])
                )
        self._tables = [Table([state])]
        self._terms: list[Term] = []
        self._patterns = -1

    def failures(self, family: Family) -> Iterator[tuple[Candidate, list[Instance]]]:
        """The members that are false, each with the instances that show it."""
        first = family.members[0]
        if not first.exists and (rows := self._table(first.arity).rows(family.negation)):
            yield from self._guarded(family, rows)

    def doubts(self, family: Family) -> Iterator[tuple[Candidate, list[Instance]]]:
        """The members that are not known to be true, at instances that read some cell that the model has."""
        first = family.members[0]
        table = self._table(first.arity + first.exists)
        holds = table.rows(first.conclusion)
        if first.exists:
            holds, table = table.somewhere(holds), self._table(first.arity)  # type: ignore[attr-defined]
        rows = table.everywhere & ~holds
        if rows and first.arity:
            known = 0
            for read in bound_reads(first.conclusion):
                known |= 0 if BOUND[first.arity].name in read.symbols else table.known(read)
            rows &= known
        return self._guarded(family, rows)

    def witnesses(self, candidate: Candidate, *, sure: bool) -> list[Instance]:
        """Where the conclusion holds, or may hold, at the indices for which it is demanded."""
        self._table(1)
        table = self._tables[0]
        for variable, index in zip(BOUND[: candidate.arity], ARBITRARY, strict=False):
            table = table.over(variable, [self._model.value(index)])
        table = table.over(BOUND[candidate.arity], list(map(self._model.value, self._terms)))
        rows = table.rows(candidate.conclusion) if sure else table.everywhere & ~table.rows(not_(candidate.conclusion))
        return self._instances(rows, 1)

    def _guarded(self, family: Family, rows: int) -> Iterator[tuple[Candidate, list[Instance]]]:
        for candidate in family.members if rows else ():
            if candidate not in self._pool.dropped:
                table, left = self._table(candidate.arity), rows
                for guard in candidate.guards:
                    left = left and left & table.rows(guard)
                if left:
                    yield candidate, self._instances(left, candidate.arity)

    def _instances(self, rows: int, arity: int) -> list[Instance]:
        count, found = len(self._terms), []
        while rows:
            row = (rows & -rows).bit_length() - 1
            found.append([row // count**position % count for position in range(arity)])
            rows &= rows - 1
        return [tuple([self._terms[number] for number in numbers]) for numbers in sorted(found, key=sum)]

    def _table(self, arity: int) -> Table:
        if arity and self._patterns != len(self._pool.subscripts):
            self._patterns = len(self._pool.subscripts)
            by_value: dict[int, Term] = {}
            for term in self._indices():
                if (value := self._model.value(term)) == value and len(by_value) < _MAX_INDICES:
                    by_value.setdefault(value, term)
            if list(by_value.values()) != self._terms:
                self._terms, self._tables = list(by_value.values()), self._tables[:1]
        while len(self._tables) <= arity:
            self._tables.append(
                self._tables[-1].over(BOUND[len(self._tables) - 1], list(map(self._model.value, self._terms)))
            )
        return self._tables[arity]

    def _indices(self) -> Iterator[Term]:
        """The terms that make a candidate read a cell that the model has."""
        yield from ARBITRARY
        yield from self._subscripts
        solvable = True
        for pattern in self._pool.subscripts:
            bound = [variable for variable in BOUND if variable.name in pattern.symbols]
            line = linear_in(pattern, bound[0]) if len(bound) == 1 else None
            if line is None:
                solvable = solvable and not bound
            elif line != (1, ZERO):
                rest = substitute(line[1], {**self._values, **{n: const(size) for n, size in self._pool.sizes.items()}})
                for subscript in self._subscripts:
                    if (self._model.value(subscript) - self._model.value(rest)) % line[0] == 0:
                        yield div(subscript - rest, line[0])
        if not solvable and self._pool.words is not None:
            yield from (index + offset for index in ARBITRARY for offset in (1, -1))
            yield ZERO
            yield from (
                self._values[name]
                for index in self._pool.words.indices
                for name in index.symbols
                if name in self._values
            )
