"""Code that assumes, demands or evaluates a predicate. It can be run, so a counterexample is replayed like any other.

A claim for all values is shown for an arbitrary one, and assumed in a loop over its range. A claim for
some value is assumed of an arbitrary one, and shown by a loop that looks for it.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from diffy_svcomp.frontend.acsl.bounds import bounds
from diffy_svcomp.frontend.acsl.code import ARBITRARY, Code, mentioned
from diffy_svcomp.frontend.acsl.formulas import (
    Formula,
    Junction,
    Quantified,
    Test,
    all_of,
    any_of,
    is_plain,
    negated,
    split,
    tests,
)
from diffy_svcomp.frontend.semantics import tree
from diffy_svcomp.frontend.semantics.ctype import BOOL, INT, UNBOUNDED, Array, Integer
from diffy_svcomp.frontend.semantics.specification import Recall, Unchanged
from diffy_svcomp.frontend.semantics.tree import Expression, Relation, Statement, Symbol
from diffy_svcomp.ir.program import Violation

_Unless = Callable[[Expression], Statement]  # what gives up unless a condition holds
CHOSEN = "chosen "  # starts the name of the cell that a quantified variable has its value from
WITHOUT_BOUNDS = "a quantifier whose variable has no bounds that can be seen"


class Claims(NamedTuple):
    code: Code

    def value(self, formula: Formula) -> Expression:
        code = self.code
        if isinstance(formula, Test):
            return formula.condition if formula.holds else code.negation(formula.condition)
        if isinstance(formula, Junction):
            return code.junction(map(self.value, _in_order(formula.parts)), is_and=formula.is_and)
        wanted = negated(formula.body) if formula.is_universal else formula.body
        found = code.variable("found", INT)
        search = self._each(formula.variables, wanted, [code.when(self.value(wanted), [code.assign(found, 1)])])
        relation = Relation.EQ if formula.is_universal else Relation.NE
        return code.after([found], [code.declare(found, 0), search], code.compare(code.load(found), relation, 0))

    def assume(self, formula: Formula) -> list[Statement]:
        return self._pursue(formula, self.code.assume)

    def _pursue(self, formula: Formula, unless: _Unless) -> list[Statement]:
        """Some run gets through without giving up exactly if the formula holds."""
        code = self.code
        if is_plain(formula):
            return [unless(self.value(part)) for part in _in_order(split(formula, is_and=True))]
        if isinstance(formula, Quantified):
            variables, body = formula.variables, self._pursue(formula.body, unless)
            if formula.is_universal:
                return [self._each(variables, negated(formula.body), body)]
            return [for_arbitrary(code, variables, body)]
        assert isinstance(formula, Junction)
        if formula.is_and:
            return [statement for part in _in_order(formula.parts) for statement in self._pursue(part, unless)]
        easy, (first, *others) = _partition(formula.parts)
        body = self._pursue(first, unless)
        if others:
            body = [code.when(code.call(ARBITRARY, BOOL), body, self._pursue(any_of(*others), unless))]
        return [code.when(self.value(negated(any_of(*easy))), body)] if easy else body

    def demand(self, formula: Formula, violation: Violation, clause: str) -> list[Statement]:
        """Some run comes to the violation exactly if the formula does not hold."""
        code = self.code
        if is_plain(formula):
            parts = _in_order(split(formula, is_and=True))
            return [tree.Check(code.position, self.value(part), violation, clause) for part in parts]
        if isinstance(formula, Quantified) and formula.is_universal:
            return [for_arbitrary(code, formula.variables, self.demand(formula.body, violation, clause))]
        if isinstance(formula, Junction) and formula.is_and:
            return [
                statement for part in _in_order(formula.parts) for statement in self.demand(part, violation, clause)
            ]
        easy, hard = _partition(split(formula, is_and=False))
        if easy:
            return [code.when(self.value(negated(any_of(*easy))), self.demand(any_of(*hard), violation, clause))]
        holds = tree.Label("holds")
        search = self._pursue(negated(formula), lambda test: code.when(test, [], [tree.Goto(code.position, holds)]))
        failure = tree.Check(code.position, code.constant(0), violation, clause)
        return [code.block([*search, failure, tree.Mark(code.position, holds)])]

    def _each(self, variables: Sequence[Symbol], guard: Formula, body: list[Statement]) -> Statement:
        """For all values that satisfy the guard, perhaps twice, and perhaps for others."""
        return self._loops(variables, guard, body) or self.code.evaluate(self.code.unmodelled(WITHOUT_BOUNDS))

    def _loops(self, variables: Sequence[Symbol], guard: Formula, body: list[Statement]) -> Statement | None:
        spans = [bounds(self.code, variable, variables[number:], guard) for number, variable in enumerate(variables)]
        if all(spans):
            for variable, span in reversed(list(zip(variables, filter(None, spans), strict=True))):
                body = [self.code.for_each(variable, *span, body)]
            return self.code.block(body)
        # Each alternative in the guard may have bounds of its own.
        parts = split(guard, is_and=True)
        choice = next((part for part in parts if isinstance(part, Junction) and _bears_on(part, variables)), None)
        if choice is None:
            return None
        others, statements = [part for part in parts if part is not choice], []
        for alternative in choice.parts:
            if (loops := self._loops(variables, all_of(alternative, *others), body)) is None:
                return None
            statements.append(loops)
        return self.code.block(statements)


def for_arbitrary(code: Code, variables: Sequence[Symbol], body: Sequence[Statement]) -> Statement:
    """With any integers in the variables. An input has bounds, but a cell that was never set has none."""
    cells = [code.variable(CHOSEN + variable.name, Array(UNBOUNDED, 1)) for variable in variables]
    statements = []
    for variable, cell in zip(variables, cells, strict=True):
        content = tree.Load(code.position, UNBOUNDED, code.element(code.decayed(code.name(cell))))
        statements += [code.declare(cell, None), code.declare(variable, content)]
    return code.block([*statements, *body], [*variables, *cells])


def _bears_on(formula: Formula, variables: Sequence[Symbol]) -> bool:
    return any(not mentioned(test.condition).isdisjoint(variables) for test in tests(formula))


def in_type(code: Code, variable: Symbol, kind: Integer) -> Formula:
    value = code.load(variable)
    return all_of(Test(code.compare(kind.low, Relation.LE, value)), Test(code.compare(value, Relation.LE, kind.high)))


def reads_memory(formula: Formula) -> bool:
    """Whether evaluating it could go wrong unless something else has been tested first."""
    for node in (node for test in tests(formula) for node in tree.nodes(test.condition)):
        if isinstance(node, Recall | Unchanged) and not isinstance(node.source, tree.Name):
            return True
        if isinstance(node, tree.Unmodelled | tree.After | tree.Difference | tree.Call):
            return True
        if isinstance(node, tree.Arithmetic) and node.operator.value in "/ % << >>" and mentioned(node.right):
            return True
    return False


def _in_order(parts: Sequence[Formula]) -> list[Formula]:
    """Logic has no order of evaluation, so what may guard a read comes before it."""
    return sorted(parts, key=lambda part: reads_memory(part) or not is_plain(part))


def _partition(parts: Sequence[Formula]) -> tuple[list[Formula], list[Formula]]:
    """The plain parts that can be tested first, and the others. One that reads memory keeps its place."""
    first_hard = next((number for number, part in enumerate(parts) if not is_plain(part)), len(parts))
    easy = [part for n, part in enumerate(parts) if is_plain(part) and (n < first_hard or not reads_memory(part))]
    return easy, [part for part in parts if part not in easy]
