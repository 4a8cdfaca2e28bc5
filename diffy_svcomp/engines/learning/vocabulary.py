"""The words from which the candidates of one point are made: its variables, and the program's phrases put in them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain, combinations, islice, permutations, product

from diffy_svcomp.engines.learning.candidates import bound_reads
from diffy_svcomp.engines.learning.kinds import INDEX, Kinds
from diffy_svcomp.engines.learning.phrases import Phrases
from diffy_svcomp.engines.learning.points import Point
from diffy_svcomp.engines.learning.rings import ahead
from diffy_svcomp.engines.learning.tables import State, Table
from diffy_svcomp.ir.build import eq, mod
from diffy_svcomp.ir.program import Assign, Call, Loop, Program, Variable, modified, statements, walk
from diffy_svcomp.ir.terms import ZERO, Apply, Const, Div, Mod, Term, Var, apply, const, linear_in, numerator, var
from diffy_svcomp.ir.traversal import leaves, reads_cells, replace, substitute, subterms, whole
from diffy_svcomp.kernel.properties import BOUND, at_entry, entered

_MAX_SCALARS, _MAX_LIMITS, _MAX_CELLS = 20, 12, 14
_MAX_READINGS, _MAX_COPIES = 12, 3  # of one phrase, and of one variable in it
_MAX_PHRASES = 80
_FAR = 16  # no recorded array has a cell beyond this


class Language:
    """What all points share."""

    def __init__(self, program: Program, kinds: Kinds, phrases: Phrases) -> None:
        self.program, self.kinds, self.phrases = program, kinds, phrases
        self.moving = {name for s in statements(program) if isinstance(s, Loop) for name in modified(s.body)}
        self.steps = {name: [step for other, step in phrases.steps if other == name] for name, _ in phrases.steps}
        private = [name for procedure in program.procedures.values() for name in procedure.locals]
        self.private = {*private, *map(at_entry, private)}
        parameters = [name for procedure in program.procedures.values() for name in procedure.parameters]
        self.parameters = {*parameters, *map(at_entry, parameters)}
        for procedure in program.procedures.values():
            self.moving.update(procedure.results)
            for call in (s for s in walk(procedure.body) if isinstance(s, Call)):
                for name, argument in zip(program.procedures[call.procedure].parameters, call.arguments, strict=True):
                    self.moving.update(() if isinstance(argument, Var) else (name, *argument.symbols))
        subscripts = frozenset().union(*(arg.symbols for read in phrases.reads for arg in read.args))
        self.totals = {name for name, _ in phrases.increments if name in self.moving} - subscripts
        assignments = (s for s in statements(program) if isinstance(s, Assign))
        self.wrapping = {
            s.target: size for s in assignments if (size := _wraps_at(s.value, program.variables[s.target]))
        }

    def rank(self, name: str) -> int:
        return 0 if name[0] == "?" else self.program.variables[entered(name) or name].rank

    def generalised(self, phrase: Term, arity: int) -> Iterator[tuple[Term, str | None]]:
        """The phrase with bound variables for some indices, and the variable that the first stands for."""
        subscripts = list(
            dict.fromkeys(arg for node in subterms(phrase) if isinstance(node, Apply) for arg in node.args)
        )
        names = list(dict.fromkeys(node.name for node in subterms(*subscripts) if isinstance(node, Var)))
        ranging = [name for name in names if name in self.moving]
        for chosen in permutations(ranging if len(ranging) >= arity else names, arity):
            yield substitute(phrase, dict(zip(chosen, BOUND, strict=False))), chosen[0]
        for chosen_subscripts in permutations([each for each in subscripts if each.symbols], arity):
            if not all(isinstance(each, Var) for each in chosen_subscripts):
                yield _with_subscripts(phrase, dict(zip(chosen_subscripts, BOUND, strict=False))), None


def _wraps_at(value: Term, target: Variable) -> int:
    """The size of the target's type if the value is reduced to it, else 0."""
    size = 0 if target.low is None or target.high is None else target.high - target.low + 1
    return size if any(isinstance(node, Mod) and node.divisor is const(size) for node in subterms(value)) else 0


def _with_subscripts(phrase: Term, subscripts: dict[Term, Var]) -> Term:
    def moved(subscript: Term) -> Term:
        offsets = ((new, subscript - old) for old, new in subscripts.items())
        return subscripts.get(subscript) or next((new + by for new, by in offsets if isinstance(by, Const)), subscript)

    reads = (node for node in subterms(phrase) if isinstance(node, Apply))
    return replace(phrase, {read: apply(read.name, map(moved, read.args)) for read in reads})


class Vocabulary:
    def __init__(self, language: Language, point: Point, states: Sequence[State]) -> None:
        self.language, self.point, self.states = language, point, states
        self.kinds, self.phrases = language.kinds, language.phrases
        self.table = Table(states)
        # A procedure's parameters say it better than the variables that they copy.
        names = point.scope() if point.condition else (*map(at_entry, point.before), *point.now)
        self._scope = dict.fromkeys(names)
        self._concerned = point.subjects.union(name for name in point.changing if not self.kinds.is_index(name))
        self.arrays = [name for name in names if language.rank(name)]
        self.all_scalars: list[Term] = [var(name) for name in names if not language.rank(name)]
        self.all_scalars.sort(key=self.changes)
        del self.all_scalars[:-_MAX_SCALARS]

    def changes(self, term: Term) -> bool:
        return not self.point.changing.isdisjoint(term.symbols)

    def concerns(self, term: Term) -> bool:
        """It reads an array that the code here acts on, or a changing value other than an index."""
        return not self._concerned.isdisjoint(term.symbols)

    def vanishing(self, zero: Term) -> Iterator[Term]:
        """That a term is zero, or is so as far as a variable in it that may wrap around can tell."""
        yield eq(zero, 0)
        if moduli := [self.language.wrapping[name] for name in zero.symbols if name in self.language.wrapping]:
            yield eq(mod(zero, min(moduli)), 0)

    def numbers(self, term: Term) -> list[int]:
        """Those of its kind, and the ends of the types of that kind's arrays."""
        kind, variables = self.kinds.of(term), self.language.program.variables
        arrays = (each for name, each in variables.items() if each.rank and self.kinds.of(var(name)) == kind)
        return [
            *self.kinds.numbers(kind),
            *(end for each in arrays for end in (each.low, each.high) if end is not None),
        ]

    @cached_property
    def moves(self) -> dict[Term, Term]:
        """How far each scalar is from its value at entry."""
        both = (name for name in self.point.before if name in self.point.now and var(name) in self.scalars)
        return {var(name): var(name) - var(at_entry(name)) for name in both}

    @cached_property
    def counts(self) -> list[Term]:
        """What may be the number of steps so far."""
        moves = (sign * move for move in self.moves.values() if self.kinds.of(move) == INDEX for sign in (1, -1))
        counts = self.distinct((*filter(self.changes, self.limits), *moves))
        return [count for count in counts if min(self.table.column(count)) >= 0]

    @cached_property
    def rings(self) -> dict[Term, Term]:
        """The indices that go round a ring here, each with the number of slots."""
        own = ((var(name), size) for name, size in self.phrases.rings.items() if name in self.point.now)
        return {index: each for index, size in own if self.changes(index) for each in self.ground(size)[:1]}

    @cached_property
    def fills(self) -> list[Term]:
        """What may be the number of used slots in a ring: a count, or the lead of one count over another."""
        counts = [x for x in self.indices if self.changes(x) and x not in self.rings] if self.rings else []
        column, leads = self.table.column, (x - y for x, y in permutations(counts, 2))
        fills = (each for each in self.distinct((*counts, *leads)) if min(column(each)) >= 0)
        return [each for each in fills if any(max(column(each - size)) <= 0 for size in self.rings.values())]

    def distinct(self, terms: Iterable[Term]) -> list[Term]:
        """The first of each kind among those that were equal in every state."""
        found: dict[object, Term] = {}
        for term in dict.fromkeys(terms):
            found.setdefault((self.kinds.of(term), *self.table.column(term)), term)
        return list(found.values())

    @cached_property
    def scalars(self) -> list[Term]:
        """Those that have more than one value."""
        return [term for term in self.distinct(self.all_scalars) if len(set(self.table.column(term))) > 1]

    @cached_property
    def indices(self) -> list[Term]:
        return [term for term in self.scalars if self.kinds.of(term) == INDEX]

    @cached_property
    def limits(self) -> list[Term]:
        """Where a range of indices may begin or end, give or take a little. The first is 0."""
        column = self.table.column
        subscripts = [
            arg for read in self.phrases.reads for arg in read.args if not (reads_cells(arg) or isinstance(arg, Mod))
        ]
        spelt = list(self._spelt_limits(subscripts))
        terms = (*self.indices, *self.fills, *map(_rounded, (*spelt, *self._ends_of_spans(subscripts, spelt))))
        own = (term for term in terms if not self.point.confined or term.symbols & self.language.private)
        kept: dict[tuple[int, ...], list[int]] = {}
        found = []
        for term in dict.fromkeys((ZERO, *own)):
            first = column(term)[0]
            starts = kept.setdefault(tuple([value - first for value in column(term)]), [])
            if all(abs(start - first) > 1 for start in starts) and min(column(term)) < _FAR:
                starts.append(first)
                found.append(term)
        return found[:_MAX_LIMITS]

    def _spelt_limits(self, subscripts: list[Term]) -> Iterator[Term]:
        """Lengths, subscripts, what a moving index is tested against, and the start of a row."""
        ends = [*self.phrases.lengths, *subscripts]
        for test in self.phrases.tests:
            if not reads_cells(test) and self.kinds.of(test.args[0]) == INDEX:
                moving = (
                    node for node in subterms(test) if isinstance(node, Var) and node.name in self.language.moving
                )
                lines = (line for node in moving if (line := linear_in(test.args[0], node)) and abs(line[0]) == 1)
                ends += [-weight * rest for weight, rest in lines if rest.symbols and ZERO not in leaves(rest)]
        yield from (term for end in ends for term in self.ground(end, copies=False))
        yield from (substitute(term, dict.fromkeys(term.symbols - self._scope.keys(), ZERO)) for term in subscripts)

    def _ends_of_spans(self, subscripts: list[Term], others: list[Term]) -> Iterator[Term]:
        """A start plus a length: of a span whose middle is read, or of one that a procedure is given."""
        column = self.table.column
        furthest = max((max(column(term)) for term in (*self.indices, *others)), default=0)
        for x, y in combinations(filter(self.changes, self.indices), 2):
            if any(x.symbols | y.symbols <= term.symbols for term in subscripts) and max(column(x + y)) <= furthest:
                yield x + y
        given = [index for index in self.indices if index.symbols <= self.language.parameters]
        sizes = [index for index in self.indices if index not in given]
        yield from (x + y for x, y in combinations(given, 2) if any(max(column(x + y - size)) == 0 for size in sizes))

    @cached_property
    def cells(self) -> list[Term]:
        """Cells at the point's own indices."""
        spelt = [term for read in self.phrases.reads for term in self.ground(read, copies=False)]
        rows = [name for name in self.arrays if self.language.rank(name) == 1]
        places = (index + offset for offset in (0, -1, 1) for index in self.indices if self.changes(index))
        near = (apply(name, [place]) for place in places for name in rows if not entered(name))
        first = (apply(name, [ZERO]) for name in rows if not self.point.confined)
        return self.distinct(islice(chain(spelt, near, first), 3 * _MAX_CELLS))[:_MAX_CELLS]

    def values(self, kind: str) -> list[Term]:
        """What a value of this kind may be compared with."""
        numbers = sorted(self.kinds.numbers(kind), key=abs)[:4]
        return [*(term for term in (*self.scalars, *self.cells) if self.kinds.of(term) == kind), *map(const, numbers)]

    def ground(self, phrase: Term, *, copies: bool = True) -> list[Term]:
        return self._readings(phrase, None, copies=copies)

    def general(self, phrases: Iterable[Term], arity: int) -> list[Term]:
        """Each phrase with bound variables for `arity` of its indices."""
        found: dict[Term, None] = {}
        for phrase in phrases:
            for term, replaced in self.language.generalised(phrase, arity):
                readings = self._readings(term, replaced)
                if arity == 1 and replaced and (size := self.rings.get(index := var(replaced))):
                    readings = [*(ahead(each, index, size) for each in readings), *readings]
                readings = [_centred(each) if arity == 1 else each for each in readings]
                found.update(dict.fromkeys(each for each in readings if _is_plain(each, arity)))
            if len(found) >= _MAX_PHRASES:
                break
        return list(found)

    def _readings(self, phrase: Term, replaced: str | None, *, copies: bool = True) -> list[Term]:
        """The phrase in the variables of this point."""
        names = sorted(name for name in phrase.symbols if name[0] != "?")
        choices = product(*(self._spellings(name, replaced, copies=copies) for name in names))
        readings = (
            substitute(
                phrase, {name: new for name, new in zip(names, choice, strict=True) if not _is_itself(name, new)}
            )
            for choice in islice(choices, _MAX_READINGS)
        )
        return [reading for reading in readings if reading.symbols or not phrase.symbols]

    def _spellings(self, name: str, replaced: str | None, *, copies: bool) -> list[Term]:
        rank, own = self.language.rank(name), self._own(name)
        if own is None or (rank and copies):
            mates = (other for other in self._scope if copies and other != own and self.kinds.are_copies(name, other))
            others = [other for other in mates if self.language.rank(other) == rank and not entered(other)]
            names = [*filter(None, [own]), *others][:_MAX_COPIES]
            return [whole(other, rank) for other in names]
        if rank:
            return [whole(own, rank)]
        leader = replaced and self._own(replaced)
        if not (leader and {own, leader} <= self.point.changing and name in self.language.moving):
            return [var(own)]
        # It may move in step with the index, and had another value when the index had.
        return [var(own) + stride * (BOUND[0] - var(leader)) for stride in (0, *self._strides(name, leader))]

    def _own(self, name: str) -> str | None:
        return next((each for each in (name, at_entry(name), entered(name)) if each in self._scope), None)

    def _strides(self, name: str, leader: str) -> list[int]:
        """What is added to the variable for each 1 that is added to the leader."""
        own, other = (self.language.steps.get(entered(each) or each, []) for each in (name, leader))
        return list({step // by: None for step in own for by in other if step % by == 0})


def _rounded(limit: Term) -> Term:
    """Without a small constant, which the ranges try anyway."""
    constant = numerator(limit)[1]
    return limit - constant if abs(constant) <= 3 else limit


def _is_itself(name: str, spelling: Term) -> bool:
    return isinstance(spelling, Var | Apply) and spelling.name == name


def _centred(term: Term) -> Term:
    """One spelling for a[k] < a[k + 1] and a[k - 1] < a[k]."""
    lines = (linear_in(arg, BOUND[0]) for read in bound_reads(term) for arg in read.args)
    offset = max((numerator(line[1])[1] for line in lines if line and line[0] == 1), default=0)
    return substitute(term, {BOUND[0].name: BOUND[0] - offset}) if offset else term


def _is_plain(term: Term, arity: int) -> bool:
    """Each bound variable is in a subscript, at most once in each, and alone in a quotient."""
    subscripts = [arg for read in bound_reads(term) for arg in read.args]
    for variable in BOUND[:arity]:
        uses = [[m for m in numerator(arg)[0] if variable.name in m.symbols] for arg in subscripts]
        if not any(uses) or any(len(each) > 1 for each in uses):
            return False
    quotients = (node for node in subterms(*subscripts) if isinstance(node, Div) and BOUND[0].name in node.symbols)
    return all(len(node.symbols) == 1 for node in quotients)
