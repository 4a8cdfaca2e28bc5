"""What the program itself says: its conditions, stores and increments, with its temporaries spelt out."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from diffy_svcomp.engines.learning.rings import ring_size
from diffy_svcomp.ir.build import and_, conjuncts, eq, indicator, ite, not_
from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.ir.program import (
    Allocate,
    Assign,
    Assume,
    Block,
    Body,
    Call,
    Error,
    Exit,
    If,
    Input,
    Loop,
    Program,
    Statement,
    Store,
    Violation,
    has_loop,
    modified,
    statements,
    walk,
)
from diffy_svcomp.ir.terms import (
    FALSE,
    ZERO,
    Apply,
    Bitwise,
    Const,
    Div,
    Eq,
    Ge,
    Ite,
    Mod,
    Not,
    Term,
    Var,
    apply,
    linear_in,
    numerator,
    polynomial,
    var,
)
from diffy_svcomp.ir.traversal import (
    cell,
    cell_index,
    leaves,
    reads_cells,
    replace,
    rewrite,
    substitute,
    subterms,
    whole,
)
from diffy_svcomp.kernel.certificates import Outline
from diffy_svcomp.kernel.execution import Execution
from diffy_svcomp.kernel.properties import at_entry
from diffy_svcomp.kernel.states import State

_WRAP = 2**32  # a computed value's remainder by this or more is taken to change nothing
_MAX_NODES = 60  # of one phrase


class Phrases(NamedTuple):
    claims: tuple[Term, ...]  # what is asserted or assumed
    stores: tuple[Term, ...]  # what a store or an assignment makes true
    tests: tuple[Term, ...]  # the comparisons in all conditions
    searches: tuple[Term, ...]  # the conditions on cells that code which writes none looks out for
    reads: tuple[Apply, ...]  # the cells that are read or written
    lengths: tuple[Term, ...]
    increments: tuple[tuple[str, Term], ...]  # what is added to a variable, under the conditions on cells
    steps: tuple[tuple[str, int], ...]  # the numbers that one iteration or one call adds to a variable or a cell
    rings: Mapping[str, Term]  # the number of slots that each index goes round


def unwrapped(term: Term) -> Term:
    def rule(node: Term) -> Term:
        is_wrap = isinstance(node, Mod) and isinstance(node.divisor, Const) and node.divisor.value >= _WRAP
        return node.args[0] if is_wrap and not isinstance(node.args[0], Var | Apply) else node

    return rewrite(term, rule)


def phrases(program: Program, deadline: Deadline) -> Phrases:
    reader = _Reader(program, deadline)
    for code in (program.body, *(procedure.body for procedure in program.procedures.values())):
        reader.segment(code)
    conditions = (s.condition for s in statements(program) if isinstance(s, If | Loop | Assume) and not _is_overflow(s))
    written = list(map(unwrapped, conditions))
    claims, stores = _usable(reader.claims), _usable(reader.equations)
    terms = _usable([*reader.terms, *written])
    tests = _usable([node for node in subterms(*claims, *terms) if isinstance(node, Ge | Eq)])
    reads = tuple(node for node in subterms(*claims, *terms) if isinstance(node, Apply))
    lengths = [e for s in statements(program) if isinstance(s, Allocate) for e in s.extents if e is not None]
    return Phrases(
        claims,
        stores,
        tests,
        _usable(reader.searches),
        reads,
        _usable(lengths),
        tuple(dict.fromkeys(reader.increments)),
        tuple(dict.fromkeys(reader.steps)),
        reader.rings,
    )


def _is_overflow(statement: Statement) -> bool:
    """That a result fits its type follows from bounds on the operands, and is no rule of the program's."""
    checked = statement.then if isinstance(statement, If) else ()
    return any(isinstance(each, Error) and each.violation is Violation.OVERFLOW for each in checked)


def _usable(terms: list[Term]) -> tuple[Term, ...]:
    small = (term for term in dict.fromkeys(terms) if term.symbols and sum(1 for _ in subterms(term)) <= _MAX_NODES)
    return tuple({each: None for term in small for each in _with_plain_subscripts(term) if each.symbols})


def _with_plain_subscripts(term: Term) -> Iterator[Term]:
    """One phrase for each choice of a cell."""
    subscripts = (arg for node in subterms(term) if isinstance(node, Apply) for arg in node.args)
    choice = next(
        (node for node in subterms(*subscripts) if isinstance(node, Ite) and reads_cells(node.condition)), None
    )
    if choice is None:
        yield term
    else:
        yield from (each for leaf in leaves(choice) for each in _with_plain_subscripts(replace(term, {choice: leaf})))


class _Reader(Execution):
    """Each stretch of code without a loop or a call is executed from a state in which a variable is its own value.

    An array keeps that value, so that a cell reads as it is spelt. Its contents are followed under its name at entry.
    """

    def __init__(self, program: Program, deadline: Deadline) -> None:
        super().__init__(program, Outline({}), deadline, typed=False)
        self.claims: list[Term] = []
        self.equations: list[Term] = []
        self.terms: list[Term] = []
        self.searches: list[Term] = []
        self.increments: list[tuple[str, Term]] = []
        self.rings: dict[str, Term] = {}
        self.steps: list[tuple[str, int]] = []
        self._own: dict[str, Term] = {}
        self._old: dict[str, Term] = {}
        for name, variable in program.variables.items():
            self._own[name] = whole(name, variable.rank)
            if variable.rank:
                self._own[at_entry(name)] = self._own[name]
                self._old[name] = whole(at_entry(name), variable.rank)
        self._stores: list[Apply] = []
        self._inputs: dict[str, Term] = {}  # the cell in which each is stored
        self._assumed: list[Term] = []  # since the last loop began
        self._searching = False

    def evaluate(self, expression: Term, state: State) -> Term:
        value = state.evaluate(unwrapped(expression))
        self.terms.append(value)
        return value

    def segment(self, code: Body) -> None:
        outer = self._stores, self._inputs, self._searching, len(self.claims)
        self._stores, self._inputs = [], {}
        self._searching = not any(isinstance(statement, Store) for statement in walk(code))
        first_exit = len(self.exits)
        end = self.body(code, State(dict(self._own)))
        del self.exits[first_exit:]
        for stored in self._stores if end is not None else ():
            assert end is not None
            self._equate(stored, cell(end.values[at_entry(stored.name)], stored.args))
        self.claims += [substitute(claim, self._inputs) for claim in self.claims[outer[3] :] if self._inputs]
        self._stores, self._inputs, self._searching, _ = outer

    def statement(self, statement: Statement, state: State) -> State | None:
        self.deadline.check()
        match statement:
            case Loop(_, condition, body):
                self.terms.append(unwrapped(condition))
                self.searches += [unwrapped(part) for part in conjuncts(condition) if reads_cells(part)]
                self._assumed = []
                self.segment(body)
                return State(dict(self._own))
            case Block() | If() if has_loop((statement,)):
                super().statement(statement, state)
                return State(dict(self._own))
            case Call():
                for name, argument in zip(
                    self.program.procedures[statement.procedure].parameters, statement.arguments, strict=True
                ):
                    self._step(name, self.evaluate(argument, state))
                state.values.update({name: self._own[name] for name in modified((statement,))})
                return state
            case Input(target) | Allocate(target):
                state.values[target] = self._own[target]
                return state
            case Store():
                self._store(statement, state)
                return state
            case Assign(target, value):
                self._assignment(target, value, state)
            case If(condition, (Error(),), ()):
                if not _is_overflow(statement):
                    self._claim(not_(self.evaluate(condition, state)), state)
                return state
            case If(condition, then, otherwise) if any(map(_is_finding, then + otherwise)):
                self._search(self.evaluate(condition, state))
            case Assume(condition):
                assumed = self.evaluate(condition, state)
                self._claim(assumed, state)
                self._assumed.append(assumed)
                return None if assumed is FALSE else state
            case Error() if not state.guard:
                # A search that leaves the program when it succeeds.
                self.searches += [not_(assumed) for assumed in self._assumed if reads_cells(assumed)]
            case Error():
                self._claim(not_(state.guard[-1]), state._replace(guard=state.guard[:-1]))
        return super().statement(statement, state)

    def _assignment(self, target: str, written: Term, state: State) -> None:
        value = self.evaluate(written, state)
        self._increment(target, unwrapped(written), state)
        self._step(target, value)
        if (size := ring_size(var(target), value, state.guard)) is not None:
            self.rings[target] = size
        if all(isinstance(leaf, Bitwise) or not reads_cells(leaf) for leaf in leaves(written)):
            self._search(value)
        # What a test has shown of a computed value then holds of the variable, as of a middle that becomes an end.
        for part, weight in numerator(value)[0].items():
            if weight == 1 and isinstance(part, Div):
                named = (replace(literal, {part: var(target) - value + part}) for literal in state.guard)
                self.equations += [each for each in named if each not in state.guard]

    def _step(self, target: str, value: Term) -> None:
        """An index into a ring also starts again, by a choice or a remainder."""
        for leaf in leaves(value):
            weights, step, _ = numerator(leaf.dividend if isinstance(leaf, Mod) else leaf)
            if step and list(weights.values()) == [1] and not reads_cells(leaf):
                self.steps.append((target, step))

    def _claim(self, claim: Term, state: State) -> None:
        """An alternative that reads no cell is better found as a guard."""
        for part in dict.fromkeys((claim, *conjuncts(claim))):
            self.claims += (not_(and_(*filter(reads_cells, conjuncts(not_(part))))), part)
        self.claims.append(not_(and_(*_on_cells(state), not_(claim))))

    def _search(self, term: Term) -> None:
        if self._searching:
            tests = [node for node in subterms(term) if isinstance(node, Ge | Eq) and reads_cells(node)]
            self.searches += [term, *tests] if isinstance(term, Not) or len(conjuncts(term)) > 1 else tests

    def _store(self, statement: Store, state: State) -> None:
        stored = apply(statement.target, [self.evaluate(part, state) for part in statement.index])
        value, contents = self.evaluate(statement.value, state), at_entry(statement.target)
        here = and_(*map(eq, cell_index(len(stored.args)), stored.args))
        state.values[contents] = ite(here, value, state.values[contents])
        self.terms.append(stored)
        self._stores.append(stored)
        self._equate(stored, value)
        if isinstance(step := value - stored, Const):
            self.steps.append((stored.name, step.value))
        if isinstance(value, Var):
            self._inputs[value.name] = stored

    def _equate(self, stored: Apply, value: Term) -> None:
        self.equations += (eq(stored, value), eq(stored, substitute(value, self._old)))

    def _increment(self, target: str, value: Term, state: State) -> None:
        """A sum of a cell and a call's result counts too."""
        line = linear_in(value, var(target))
        added = state.evaluate(line[1]) if line and line[0] == 1 else _part_with_cells(state.evaluate(value))
        if added is not ZERO and target not in added.symbols and (line or added is not state.evaluate(value)):
            condition = and_(*_on_cells(state))
            self.increments.append(
                (target, added * indicator(condition) if isinstance(added, Const) else ite(condition, added, 0))
            )


def _is_finding(statement: Statement) -> bool:
    """It ends a search, or sets a flag or a count."""
    return isinstance(statement, Exit) or (
        isinstance(statement, Assign) and statement.value.symbols <= {statement.target}
    )


def _part_with_cells(value: Term) -> Term:
    return polynomial({monomial: weight for monomial, weight in numerator(value)[0].items() if reads_cells(monomial)})


def _on_cells(state: State) -> Iterator[Term]:
    return (literal for literal in state.guard if reads_cells(literal))
