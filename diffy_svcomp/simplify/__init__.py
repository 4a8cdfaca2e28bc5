"""Simplifying a lowered program, and bringing equivalent programs to one form. This code is trusted.

On the same feeds, the result reads the same inputs at the same sites, and ends if and only if the
program does: at an equal Error, Require or Unsupported, or without one. Proofs also cover runs
that go on past a failed `Require`, and those keep their meaning too, as long as nothing overflows
and every variable stays in its range.
"""

from __future__ import annotations

from contextlib import suppress
from itertools import islice

from diffy_svcomp.ir.build import conjuncts
from diffy_svcomp.ir.program import (
    Assign,
    Error,
    Exit,
    If,
    Loop,
    Program,
    Require,
    Statement,
    Violation,
    statements,
    terms_of,
    walk,
)
from diffy_svcomp.ir.terms import TRUE, Div, Ite, Mod, Not, Term, TermTooLarge
from diffy_svcomp.ir.traversal import reads_cells, subterms
from diffy_svcomp.simplify.expressions import is_wrap
from diffy_svcomp.simplify.knowledge import increment
from diffy_svcomp.simplify.liveness import prune, with_few_visible
from diffy_svcomp.simplify.propagation import MAX_SEARCHED, propagate
from diffy_svcomp.simplify.structure import restructure

__all__ = ["tighten"]

_MAX_THOROUGH_ROUNDS = 3


def tighten(program: Program) -> Program:
    """A quick round is enough for most programs. The thorough ones work on the much smaller code that it leaves."""
    program = _round(with_few_visible(program), thorough=False)
    needs_relations = _needs_relations(program)
    if not needs_relations and not any(map(_may_set_flag, statements(program))):
        return program

    from diffy_svcomp.simplify.conditions import flags_to_exits, signed_countdowns
    from diffy_svcomp.simplify.endings import end_early
    from diffy_svcomp.simplify.rotation import can_rotate, with_flags

    with suppress(TermTooLarge):  # then the last round's program serves
        for number in range(0 if _is_one_large_nest(program) else _MAX_THOROUGH_ROUNDS):
            reshaped = signed_countdowns(flags_to_exits(end_early(program)))
            if reshaped == program and not (can_rotate(program) if number else needs_relations):
                break
            program = _round(reshaped, thorough=True)
    return with_flags(program)


def _round(program: Program, *, thorough: bool) -> Program:
    pruned = prune(restructure(propagate(restructure(program), thorough=thorough)))
    return restructure(pruned)  # what has become the program's last statement may be an assumption


def _is_one_large_nest(program: Program) -> bool:
    """Most of it is in a loop that is too large to search."""
    code = list(walk(program.body))
    least = max(MAX_SEARCHED, len(code) // 2)
    loops = (statement for statement in code if isinstance(statement, Loop)) if len(code) > least else ()
    return any(any(islice(walk(loop.body), least, None)) for loop in loops)


def _may_set_flag(statement: Statement) -> bool:
    """A jump, a scalar that is set in a branch, or one that a loop tests and does not just count."""
    match statement:
        case If(_, then, otherwise):
            return any(isinstance(inner, Assign) for inner in then + otherwise)
        case Loop(_, condition, body):
            tested = (s for s in body if isinstance(s, Assign) and s.target in condition.symbols)
            return not all(increment(each.target, each.value) for each in tested)
    return isinstance(statement, Exit)


def _needs_relations(program: Program) -> bool:
    code = list(statements(program))
    if not program.procedures and not any(isinstance(statement, Loop) for statement in code):
        return False
    terms = (term for statement in code if not isinstance(statement, Require) for term in terms_of(statement))
    return any(map(_may_become_plainer, code)) or any(map(_may_be_needless, subterms(*terms)))


def _may_become_plainer(statement: Statement) -> bool:
    """A check of memory or arithmetic, a total that wraps, or a loop with several counters, no test, or a `!=`."""
    if isinstance(statement, Loop):
        unequal = (part for part in conjuncts(statement.condition) if isinstance(part, Not))
        counters = [s for s in statement.body if isinstance(s, Assign) and increment(s.target, s.value)]
        return statement.condition is TRUE or len(counters) > 1 or not all(map(reads_cells, unequal))
    if isinstance(statement, Assign):
        return is_wrap(statement.value) and statement.target in statement.value.symbols
    return isinstance(statement, Error) and statement.violation is not Violation.CALL


def _may_be_needless(term: Term) -> bool:
    """A wrap, a remainder by a variable, or a division whose sign is not known, all of scalars."""
    match term:
        case Mod(_, divisor):
            return (is_wrap(term) or bool(divisor.symbols)) and not reads_cells(term)
        case Ite(condition, then):
            return any(isinstance(node, Div | Mod) for node in subterms(then)) and not reads_cells(condition)
    return False
