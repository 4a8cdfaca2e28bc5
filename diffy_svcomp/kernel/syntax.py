"""Side conditions on the form of what the kernel is given. Every rule's argument takes them for granted."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Container

from diffy_svcomp.ir.build import always_divisible
from diffy_svcomp.ir.calls import effects
from diffy_svcomp.ir.program import (
    RESERVED,
    Allocate,
    Body,
    Call,
    Input,
    Loop,
    Program,
    escapes,
    modified,
    statements,
    terms_of,
    walk,
)
from diffy_svcomp.ir.terms import And, Apply, Fold, Formula, Ite, Not, Sum, Term, Var, numerator
from diffy_svcomp.ir.traversal import subterms
from diffy_svcomp.kernel import symbols
from diffy_svcomp.kernel.certificates import Malformed, Summary
from diffy_svcomp.kernel.properties import at_entry


def check_program(program: Program) -> None:
    sources = [s for s in statements(program) if isinstance(s, Input | Allocate | Loop | Call)]
    if any(uses > 1 for uses in Counter(s.site for s in sources).values()):
        raise Malformed("two statements share a site")  # they would be taken to read the same input
    if any(isinstance(s, Input) and s.low > s.high for s in sources):
        raise Malformed("an input has an empty range")  # anything would follow from its being in range
    if any(name[0] in RESERVED or "@" in name or "'" in name for name in program.variables):
        raise Malformed("a variable has a name that proofs use")
    if program.procedures:
        if any(s.site <= 0 for s in sources):
            raise Malformed("a site is not positive")  # it would stand for an entry, or its negation for a count
        _check_procedures(program)


def _check_procedures(program: Program) -> None:
    private = Counter(name for procedure in program.procedures.values() for name in procedure.locals)
    if any(owners > 1 for owners in private.values()) or not _mentioned(program.body).isdisjoint(private):
        raise Malformed("a local is not private")
    for parameters, results, own, body, _ in program.procedures.values():
        if not {*parameters, *results, *_mentioned(body).intersection(private)} <= {*own}:
            raise Malformed("a local is not private")
        if escapes(body):
            raise Malformed("an Exit leaves a procedure")
    actual = effects(program)
    for call in statements(program):
        if isinstance(call, Call) and not {*actual[call.procedure].writes} <= {*call.writes} - private.keys():
            raise Malformed("a call writes more than it declares")


def _mentioned(body: Body) -> set[str]:
    return {name for s in walk(body) for term in terms_of(s) for name in term.symbols}.union(modified(body))


def check_summary(summary: Summary, program: Program, name: str) -> None:
    """A summary reads only what means the same to the caller and the callee."""
    procedure = program.procedures[name]
    shared = program.variables.keys() - {local for each in program.procedures.values() for local in each.locals}
    before = {*shared, *procedure.parameters}
    after = {*shared, *procedure.results, *map(at_entry, before)}
    for annotation, scope in ((summary.requires, before), (summary.ensures, after)):
        if any(used[0] != "?" for claim in annotation.properties for used in claim.body.symbols - scope):
            raise Malformed("a summary reads a variable that is not in its scope")


def check_proof_term(term: Term, variables: Container[str], *, formula: bool) -> None:
    """The term is over these variables, inputs and traces."""
    _check(term, variables, lambda node: symbols.is_function(node.name), formula=formula)


def check_program_term(term: Term, program: Program, *, formula: bool) -> None:
    """The term is over the program's scalars and cells.

    With a proof's symbol in it, it would not be a function of the state. An array with too few
    indices would leave some of `cell_index` free, for the next read of a cell to capture.
    """
    ranks = {name: program.variables[name].rank for name in term.symbols if name in program.variables}
    scalars = {name for name, rank in ranks.items() if not rank}
    _check(term, scalars, lambda node: ranks.get(node.name) == len(node.args), formula=formula)


def _check(root: Term, variables: Container[str], applicable: Callable[[Apply], bool], *, formula: bool) -> None:
    _check_sort(root, formula=formula)
    for node in subterms(root):
        for position, arg in enumerate(node.args):
            _check_sort(arg, formula=isinstance(node, And | Not) or (isinstance(node, Ite) and position == 0))
        if isinstance(node, Var) and node.name not in variables:
            raise Malformed(f"{node.name} is not in scope")
        if isinstance(node, Apply) and not applicable(node):
            raise Malformed(f"{node.name} cannot be applied so")
        if isinstance(node, Sum) and node.denominator != 1:
            # The normal forms and the solver both take it that nothing is left over.
            monomials, constant, denominator = numerator(node)
            if denominator < 1 or not always_divisible(monomials, constant, denominator):
                raise Malformed("a division is not exact")
        if isinstance(node, Fold):
            # The solver sees a fold as a function of its arguments, so its body may read no other variable.
            own = {"$", *(f"${n}" for n in range(len(node.args) - 2))}
            _check(node.body, own, applicable, formula=False)


def _check_sort(term: Term, *, formula: bool) -> None:
    """Z3 converts between the sorts without complaint, and the normal forms do not look."""
    if isinstance(term, Formula) != formula:
        raise Malformed("an integer stands for a formula, or a formula for an integer")
