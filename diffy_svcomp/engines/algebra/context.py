"""Simplifying terms under assumptions."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping

from diffy_svcomp.engines.algebra.linear import System
from diffy_svcomp.ir.build import and_, choose, conjuncts, eq, ite, join, nonnegative, not_
from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.ir.terms import (
    FALSE,
    TRUE,
    And,
    Apply,
    Div,
    Eq,
    Formula,
    Ge,
    Ite,
    Mod,
    Not,
    Term,
    Var,
    const,
    numerator,
)
from diffy_svcomp.ir.traversal import rebuild, replace, subterms

_SPLITS_PER_JOB = 3000
_SPLITS_WHEN_SPENT = 40  # still enough for a counter or a plain loop
_FEW = 8  # values of a divisor that are worth taking one by one
_MAX_LIFTED = 6  # choices inside one comparison


class TooHard(Exception):
    """The algebra has no rule for this, or has used up its allowance."""


class Effort:
    """An allowance of case splits, for each job and in all. Unlike seconds, they are the same in every run."""

    def __init__(self, deadline: Deadline, total: int) -> None:
        self._deadline, self._total = deadline, total
        self._left = _SPLITS_PER_JOB

    def start_job(self) -> None:
        self._left = _SPLITS_PER_JOB if self._total > 0 else _SPLITS_WHEN_SPENT

    def spend(self) -> None:
        self._deadline.check()
        self._left -= 1
        self._total -= 1
        if self._left < 0:
            raise TooHard


class Context:
    """Formulas that are taken to hold. `given` extends it, and gives None for a contradiction."""

    def __init__(self, system: System, effort: Effort) -> None:
        self.effort = effort
        self.literals: list[Term] = []
        self._truths: dict[Term, Term] = {}  # of those and of their negations
        self._system = system
        self._rewrites: Mapping[Term, Term] = {}
        self._children: dict[Term, Context | None] = {}
        self._simplified: dict[Term, Term] = {}

    @staticmethod
    def empty(ranges: Mapping[str, tuple[int, int]], deadline: Deadline, splits: int) -> Context:
        return Context(System(ranges), Effort(deadline, splits))

    def given(self, *formulas: Term) -> Context | None:
        context: Context | None = self
        for formula in formulas:
            for part in conjuncts(formula):
                if context is None:
                    return None
                context = context._child(part)
        return context

    def holds(self, formula: Term) -> bool:
        return self.simplify(formula) is TRUE

    def canonical(self, condition: Term) -> Term:
        """Without redundant conjuncts and in a fixed order, so that folds over mirrored cells can cancel."""
        backwards = self.simplify(and_(*reversed(conjuncts(self.simplify(condition)))))
        forwards = conjuncts(backwards)[::-1]
        return and_(*sorted(forwards, key=_arrays_read))

    def branch(self, condition: Term, then: Callable[[Context], Term], otherwise: Callable[[Context], Term]) -> Term:
        """A choice between two integers, each worked out only if it is needed and under its condition."""
        condition = self.simplify(condition)
        yes, no = self.given(condition), self.given(not_(condition))
        if yes is None or no is None:
            return otherwise(self) if yes is None else then(self)
        first, second = then(yes), otherwise(no)
        if yes._rewrites is not self._rewrites and yes.simplify(second) is yes.simplify(first):
            return second
        if no._rewrites is not self._rewrites and no.simplify(first) is no.simplify(second):
            return first
        return _merged(condition, first, second)

    def split(self, term: Term, pick: Callable[[Term], Term | None], leaf: Callable[[Context, Term], Term]) -> Term:
        """A tree of choices on the conditions that `pick` finds, with `leaf` of what remains."""
        term = self.simplify(term)
        condition = pick(term)
        if condition is None:
            return leaf(self, term)
        return self.branch(
            condition,
            lambda yes: yes.split(deciding(term, condition, TRUE), pick, leaf),
            lambda no: no.split(deciding(term, condition, FALSE), pick, leaf),
        )

    def cases(self, term: Term, path: Term = TRUE) -> Iterator[tuple[Term, Context, Term]]:
        """Each way to decide the term's choices: its condition, this context with it, and the term there."""
        term = self.simplify(term)
        condition = first_choice(term)
        if condition is None:
            yield path, self, term
            return
        for literal, value in ((condition, TRUE), (not_(condition), FALSE)):
            if inner := self.given(literal):
                yield from inner.cases(deciding(term, condition, value), and_(path, literal))

    def fine_cases(self, term: Term) -> Iterator[tuple[Context, Term]]:
        """As `cases`, one comparison at a time: more of them, but no context has to reason about a disjunction."""
        term = self.simplify(term)
        atom = next(atoms(term), None)
        if atom is None:
            yield self, term
            return
        for literal, value in ((atom, TRUE), (not_(atom), FALSE)):
            if inner := self.given(literal):
                yield from inner.fine_cases(deciding(term, atom, value))

    def simplify(self, term: Term) -> Term:
        if not term.symbols:
            return term
        result = self._simplified.get(term)
        if result is None:
            result = self._simplified[term] = self._simplify(term)
        return result

    def _simplify(self, term: Term) -> Term:
        if isinstance(term, Formula):
            return self._truths.get(term) or self._formula(term)
        if isinstance(term, Ite):
            return self.branch(term.condition, lambda c: c.simplify(term.then), lambda c: c.simplify(term.otherwise))
        node = rebuild(term, [self.simplify(arg) for arg in term.args])
        if node in self._rewrites:
            return self.simplify(self._rewrites[node])
        return self._division(node) if isinstance(node, Div | Mod) else node

    def _formula(self, formula: Term) -> Term:
        if isinstance(formula, Not):
            return not_(self.simplify(formula.operand))
        if isinstance(formula, And):
            kept, context = [self.simplify(formula.args[0])], self
            for part in formula.args[1:]:
                if (inner := context.given(kept[-1])) is None:
                    return FALSE
                context = inner
                kept.append(context.simplify(part))
            return and_(*kept)
        atom = rebuild(formula, [self.simplify(arg) for arg in formula.args])
        if not isinstance(atom, Ge | Eq) or atom in self._truths:
            return self.simplify(atom)
        choice = next((m for m in numerator(atom.operand)[0] if isinstance(m, Ite) and not _reads_cells(m)), None)
        if choice is not None and sum(isinstance(node, Ite) for node in subterms(atom)) <= _MAX_LIFTED:
            then, otherwise = (replace(atom, {choice: value}) for value in (choice.then, choice.otherwise))
            return self.simplify(choose(choice.condition, then, otherwise))
        return self._decided(atom)

    def _decided(self, atom: Ge | Eq) -> Term:
        self.effort.spend()
        system, operand = self._system, atom.operand
        if isinstance(atom, Ge):
            return TRUE if system.shows_negative(-1 - operand) else FALSE if system.shows_negative(operand) else atom
        if not system.with_zero(operand):
            return FALSE
        return TRUE if system.shows_negative(operand - 1) and system.shows_negative(-1 - operand) else atom

    def _division(self, node: Div | Mod) -> Term:
        """Without the operator, where the quotient is 0."""
        dividend, divisor = node.args
        if self._system.shows_negative(dividend - divisor) and self._system.shows_negative(-1 - dividend):
            return const(0) if isinstance(node, Div) else dividend
        if (
            divisor.symbols
            and self._system.shows_negative(-divisor)
            and self._system.shows_negative(divisor - _FEW - 1)
        ):
            # Each of its few values gives a constant divisor, for which sums have closed forms.
            options: Term = rebuild(node, (dividend, const(_FEW)))
            for value in range(1, _FEW):
                options = ite(eq(divisor, value), rebuild(node, (dividend, const(value))), options)
            return self.simplify(options)
        return node

    def _child(self, formula: Term) -> Context | None:
        if formula not in self._children:
            literal = self.simplify(formula)
            if literal is TRUE or literal is FALSE:
                child = self if literal is TRUE else None
            elif isinstance(literal, And):
                child = self.given(literal)
            else:
                self.effort.spend()
                child = self._assume(literal)
            self._children[formula] = child
        return self._children[formula]

    def _assume(self, literal: Term) -> Context | None:
        system: System | None = self._system
        equation = None
        match literal:
            case Ge(operand):
                system = self._system.with_nonnegative(operand)
                if system and not system.with_nonnegative(operand - 1):
                    system, equation = self._system.with_zero(operand), operand
            case Eq(operand):
                system, equation = self._system.with_zero(operand), operand
            case Not(Eq(operand)):
                for side in (operand, -operand):
                    if not self._system.with_nonnegative(-1 - side):
                        return self.given(nonnegative(side - 1))
        if system is None:
            return None
        child = Context(system, self.effort)
        solution = _solution(equation) if equation is not None else None
        stale = [old for old in self.literals if _hides(old, solution[0])] if solution else []
        child.literals = [old for old in (*self.literals, literal) if old not in stale]
        child._truths = {**self._truths, literal: TRUE, not_(literal): FALSE}
        for old in stale:
            del child._truths[old], child._truths[not_(old)]
        child._rewrites = {**self._rewrites, solution[0]: solution[1]} if solution else self._rewrites
        return child.given(*stale)


def first_choice(term: Term) -> Term | None:
    return next((node.condition for node in subterms(term) if isinstance(node, Ite)), None)


def atoms(term: Term) -> Iterator[Ge | Eq]:
    return (node for node in subterms(term) if isinstance(node, Ge | Eq))


def _arrays_read(term: Term) -> list[str]:
    return sorted(node.name for node in subterms(term) if isinstance(node, Apply) and node.args)


def _reads_cells(choice: Ite) -> bool:
    return any(isinstance(node, Apply) and node.args for node in (choice.then, choice.otherwise))


def deciding(term: Term, condition: Term, value: Term) -> Term:
    return replace(term, {condition: value, not_(condition): not_(value)})


def _merged(condition: Term, then: Term, otherwise: Term) -> Term:
    """One choice for two nested ones that share a result."""
    for outer, inner, other in ((condition, then, otherwise), (not_(condition), otherwise, then)):
        if isinstance(inner, Ite) and inner.otherwise is other:
            return ite(and_(outer, inner.condition), inner.then, other)
        if isinstance(inner, Ite) and inner.then is other:
            return ite(and_(outer, not_(inner.condition)), inner.otherwise, other)
    return join(condition, then, otherwise)


def _hides(literal: Term, unknown: Term) -> bool:
    """The literal is a comparison in which the unknown occurs where the linear system cannot see it."""
    if not unknown.symbols <= literal.symbols:
        return False
    if isinstance(literal, Not):
        return isinstance(literal.operand, Eq)
    return any(monomial is not unknown and unknown in subterms(monomial) for monomial in numerator(literal.args[0])[0])


def _solution(equation: Term) -> tuple[Term, Term] | None:
    """The most local unknown of `equation == 0`, and its value."""
    monomials, _, _ = numerator(equation)
    for unknown in sorted(monomials, key=_locality):
        eligible = isinstance(unknown, Var | Apply) or len(monomials) == 1
        if eligible and abs(monomials[unknown]) == 1:
            value = unknown - monomials[unknown] * equation
            if unknown not in subterms(value):
                return unknown, value
    return None


def _locality(unknown: Term) -> tuple[int, int]:
    """Bound variables go first, then data, loop counters from the inside out, cell indices and sizes."""
    if isinstance(unknown, Var):
        kind = {"~": 0, "%": 3, "#": 4}.get(unknown.name[0], 2)
        return kind, -len(unknown.name)
    return (1 if unknown.args else 5), 0
