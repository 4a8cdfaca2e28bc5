"""A solver's model as partial states of the program, in which instances of candidates can be seen to fail."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from diffy_svcomp.engines.learning.candidates import Candidate, Family
from diffy_svcomp.engines.learning.pool import Pool
from diffy_svcomp.engines.learning.tables import Expansion, Table, Unknowns
from diffy_svcomp.ir.build import div, not_
from diffy_svcomp.ir.terms import (
    ZERO,
    Apply,
    Fold,
    Term,
    Var,
    const,
    factors,
    linear_in,
    numerator,
    polynomial,
    product,
    weighted_sum,
)
from diffy_svcomp.ir.traversal import cell_index, substitute
from diffy_svcomp.kernel.annotations import Values
from diffy_svcomp.kernel.properties import ARBITRARY, BOUND, Instance
from diffy_svcomp.kernel.symbols import is_counter

_MAX_INDICES = 20
Found = Iterator[tuple[Candidate, list[Instance]]]


class Model:
    """It knows the cells that the formula reads, which are at `subscripts`, and no others."""

    def __init__(self, values: Mapping[Term, int], subscripts: Sequence[Term]) -> None:
        self.subscripts = subscripts
        sums = (node for node in values if isinstance(node, Fold))
        self.counted = [
            arg for node in sums for arg in node.args[2:] if not any(map(is_counter, arg.symbols)) or arg.args
        ]
        self._functions: dict[str, Unknowns] = {}
        self._table = Table([self._functions], values)
        for node, value in values.items():
            if isinstance(node, Apply):
                key = tuple(map(self.value, node.args))
                self._functions.setdefault(node.name, Unknowns())[key[0] if len(key) == 1 else key] = value

    def value(self, term: Term) -> Any:
        return self._table.column(term)[0]

    def allows(self, formula: Term) -> bool:
        return not self._table.rows(not_(formula))

    def cell(self, contents: Term, index: tuple[int, ...]) -> Any:
        variables = cell_index(len(index))
        if isinstance(contents, Apply) and contents.args[-len(index) :] == variables:
            key = (*map(self.value, contents.args[: -len(index)]), *index)
            return self._functions.get(contents.name, Unknowns())[key[0] if len(key) == 1 else key]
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


class _Grid:
    """A state with a row for each way to give the bound variables the values of some terms."""

    def __init__(self, state: Table, terms: Mapping[int, Term]) -> None:
        self.values, self._terms, self._tables = list(terms), list(terms.values()), [state]

    def table(self, arity: int) -> Table:
        while len(self._tables) <= arity:
            self._tables.append(self._tables[-1].over(BOUND[len(self._tables) - 1], self.values))
        return self._tables[arity]

    def instances(self, rows: int, arity: int) -> list[Instance]:
        """The earliest terms come from the goal."""
        count, found = len(self._terms), []
        while rows:
            row = (rows & -rows).bit_length() - 1
            found.append([row // count**position % count for position in range(arity)])
            rows &= rows - 1
        return [tuple([self._terms[number] for number in numbers]) for numbers in sorted(found, key=sum)]


class View:
    """One state in a model."""

    def __init__(self, model: Model, pool: Pool, values: Values) -> None:
        self._model, self._pool = model, pool
        self._values = {**values, **{name: const(size) for name, size in pool.sizes.items()}}
        state = {}
        if (words := pool.words) is not None:
            for name in words.point.scope():
                value = self._values[name]
                state[name] = _Array(model, value) if words.language.rank(name) else model.value(value)
        self._state = Table([state])
        self._grids: dict[tuple[Term, ...], _Grid] = {}

    def failures(self, family: Family) -> Found:
        """The members that are false, each with the instances that show it."""
        if family.exists or family.known_members == []:
            return iter(())
        patterns = _patterns(family)
        # All its cells have to be in the model, so one of them tells where to look.
        grid = self._grid(() if set(BOUND[: family.arity]) <= set(patterns) else patterns)
        return self._guarded(family, grid, grid.table(family.arity).rows(family.negation))

    def doubts(self, family: Family) -> Found:
        """The members that are not known to be true, at instances that read some cell of the model."""
        if family.known_members == []:
            return iter(())
        if family.has_sum and family.arity and not family.reads:
            grid = _Grid(self._state, {self._model.value(term): term for term in reversed(self._model.counted)})
            return self._guarded(family, grid, grid.table(1).everywhere)
        grid = self._grid(_patterns(family))
        inner, table = grid.table(family.arity + family.exists), grid.table(family.arity)
        holds = inner.rows(family.conclusion)
        rows = table.everywhere ^ (inner.somewhere(holds) if family.exists and isinstance(inner, Expansion) else holds)
        if rows and family.arity:
            near = 0
            for read in family.reads:
                near |= 0 if BOUND[family.arity].name in read.symbols else table.known(read)
            rows &= near
        return self._guarded(family, grid, rows)

    def witnesses(self, family: Family, *, sure: bool) -> list[Instance]:
        """Where the conclusion holds, or may hold, at the indices for which it is demanded."""
        grid, table = self._grid(_patterns(family)), self._state
        for variable, index in zip(BOUND[: family.arity], ARBITRARY, strict=False):
            table = table.over(variable, [self._model.value(index)])
        table = table.over(BOUND[family.arity], grid.values)
        return grid.instances(
            table.rows(family.conclusion) if sure else table.everywhere ^ table.rows(family.negation), 1
        )

    def _guarded(self, family: Family, grid: _Grid, rows: int) -> Found:
        for candidate in family.members() if rows else ():
            if candidate not in self._pool.dropped:
                table, left = grid.table(candidate.arity), rows
                for guard in candidate.guards:
                    left = left and left & table.rows(guard)
                if left:
                    yield candidate, grid.instances(left, candidate.arity)

    def _grid(self, patterns: tuple[Term, ...]) -> _Grid:
        patterns = tuple(pattern for pattern in patterns if pattern not in BOUND)
        if patterns not in self._grids:
            terms: dict[int, Term] = {}
            for term in self._indices(patterns):
                if isinstance(value := self._model.value(term), int) and len(terms) < _MAX_INDICES:
                    terms.setdefault(value, term)
            self._grids[patterns] = _Grid(self._state, terms)
        return self._grids[patterns]

    def _indices(self, patterns: tuple[Term, ...]) -> Iterator[Term]:
        """The terms at which a subscript of one of these patterns is that of a cell in the model."""
        model, solvable = self._model, True
        yield from ARBITRARY
        for pattern in patterns:
            bound = [variable for variable in BOUND if variable.name in pattern.symbols]
            line = linear_in(pattern, bound[0]) if len(bound) == 1 else None
            solvable = solvable and line is not None
            if line is not None:
                weight, rest = line[0], substitute(line[1], self._values)
                hits = (each for each in model.subscripts if (model.value(each) - model.value(rest)) % weight == 0)
                yield from (div(each - rest, weight) for each in hits)
            else:
                yield from (
                    part
                    for each in model.subscripts
                    for part in _row_and_column(substitute(pattern, self._values), each)
                )
        if not solvable and self._pool.words is not None:
            yield from (index + offset for index in ARBITRARY for offset in (1, -1))
            yield from (ZERO, *(substitute(index, self._values) for index in self._pool.words.indices))
        yield from model.subscripts


def _row_and_column(pattern: Term, subscript: Term) -> Iterator[Term]:
    """r and c, if the pattern has a bound variable times a width, and the subscript is the like with r and c."""
    names = {variable.name for variable in BOUND}
    start = substitute(pattern, dict.fromkeys(names, ZERO))
    weights, column, _ = numerator(subscript - start)
    for monomial, scale in numerator(pattern - start)[0].items():
        width = [factor for factor in factors(monomial) if factor not in BOUND]
        if len(width) <= 1 and (width or scale > 1) and not any(names & factor.symbols for factor in width):
            rows = {
                each: weight for each, weight in weights.items() if weight % scale == 0 and {*width} <= {*factors(each)}
            }
            yield weighted_sum(
                (product(_without(factors(each), width)), weight // scale) for each, weight in rows.items()
            )
            yield polynomial({each: weight for each, weight in weights.items() if each not in rows}, column)


def _without(parts: Sequence[Term], removed: Sequence[Term]) -> list[Term]:
    rest = list(parts)
    for part in removed:
        rest.remove(part)
    return rest


def _patterns(family: Family) -> tuple[Term, ...]:
    subscripts = (arg for read in family.reads for arg in read.args)
    return tuple({arg: None for arg in subscripts if any(variable.name in arg.symbols for variable in BOUND)})
