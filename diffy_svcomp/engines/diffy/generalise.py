"""Size generalisation: a program of literal size as one member of a family that induction can prove."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from itertools import count

from diffy_svcomp.ir.program import Assign, Loop, Program, Statement, map_terms, transform, walk
from diffy_svcomp.ir.terms import Const, Div, Ge, Mod, Sum, Term, numerator, var
from diffy_svcomp.ir.traversal import rebuild, subterms
from diffy_svcomp.kernel.certificates import Generalisation
from diffy_svcomp.kernel.induction import ideal

_SMALLEST_LITERAL = 8
_NEAR = 2  # how far from a multiple of the literal a constant may be, as in N - 1 or 2 * N + 2
_MAX_MULTIPLE = 10


def generalisations(program: Program) -> Iterator[Generalisation]:
    """The commonest loop bound as a parameter: wherever it shows, and then only in loops and scalars."""
    body = ideal(program.body)
    conditions = (s.condition for s in walk(body) if isinstance(s, Loop))
    bounds = Counter(numerator(node.operand)[1] + 1 for c in conditions for node in subterms(c) if isinstance(node, Ge))
    literal = next((bound for bound, _ in bounds.most_common() if bound >= _SMALLEST_LITERAL), None)
    if literal is None:
        return
    name = next(name for n in count() if (name := "N" + "_" * n) not in program.variables)

    def general(term: Term) -> Term:
        if isinstance(term, Div | Mod):
            return rebuild(term, (general(term.dividend), term.divisor))
        result = rebuild(term, [general(arg) for arg in term.args])
        if isinstance(result, Const) or (isinstance(result, Sum) and result.denominator == 1):
            constant = numerator(result)[1]
            multiple = (constant + literal // 2) // literal
            if abs(constant - multiple * literal) <= _NEAR and abs(multiple) <= _MAX_MULTIPLE:
                return result + multiple * (var(name) - literal)
        return result

    def in_bounds(statement: Statement) -> tuple[Statement]:
        return (map_terms(statement, general) if isinstance(statement, Loop | Assign) else statement,)

    bodies = (transform(body, lambda s: (map_terms(s, general),)), transform(body, in_bounds))
    for general_body in dict.fromkeys(bodies):
        yield Generalisation(name, 2, literal, general_body)
