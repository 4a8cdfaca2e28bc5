"""Which relations to look for at a loop's head, and at a procedure's entry and return."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from enum import IntEnum
from itertools import combinations, combinations_with_replacement, product

from diffy_svcomp.engines.numeric.paths import Paths, is_scalar, scalars_of
from diffy_svcomp.engines.numeric.regions import Template
from diffy_svcomp.ir.build import eq, ge, mod, not_
from diffy_svcomp.ir.calls import Effects
from diffy_svcomp.ir.program import If, Procedure, Program, Require, statements, terms_of, walk
from diffy_svcomp.ir.terms import TRUE, Const, Eq, Ge, Sum, Term, Var, var
from diffy_svcomp.ir.traversal import substitute, subterms
from diffy_svcomp.kernel.properties import at_entry

_MAX_SCALARS, _MAX_OUTPUTS, _MAX_TESTS = 6, 3, 8
_MAX_CONSTANTS = 6
_SMALL = range(13)  # arguments that may each be a case of their own
_TABLE = range(33)
_MAX_TABULATED = 2  # parameters


class Detail(IntEnum):
    """Each level adds cases to a procedure's postcondition."""

    BRANCHES = 0  # one for each of its own tests
    PRODUCTS = 1  # with equations of the second degree
    THRESHOLDS = 2  # and one for each small argument, and for all larger ones
    TABLE = 3  # one for each argument up to the width of an int, with equations only


def at_head(paths: Paths, relevant: Sequence[Var]) -> Template:
    """How the `relevant` scalars move, and how they compare with each other and in the loop's tests."""
    own = [each for each in dict.fromkeys((*scalars_of(paths.quantities), *relevant)) if each in relevant]
    moving = [each for each in own if each.name in paths.changing][:_MAX_SCALARS]
    if not moving:
        return Template()
    steady = [each for each in own if each.name not in paths.changing][:_MAX_SCALARS]
    moved = [each - _old(each) for each in moving]
    names = {each.name for each in moving}
    tested = [test.operand for test in paths.tests if is_scalar(test) and not names.isdisjoint(test.symbols)]
    gaps = [first - second for first, second in (*combinations(moving, 2), *product(moving, steady))]
    bounded = _both_signs((*moving, *moved, *tested[:_MAX_TESTS], *gaps))
    parities = tuple(eq(mod(each, 2), 0) for each in moved)
    return Template(bounded, tuple(moved), parities, thresholds=(1, 0, -1, -2))


def inputs_of(program: Program, procedure: Procedure, effects: Effects) -> list[Var]:
    names = dict.fromkeys((*procedure.parameters, *effects.writes, *effects.reads))
    return [var(name) for name in names if not program.variables[name].rank][:_MAX_SCALARS]


def at_call(program: Program, inputs: Sequence[Var]) -> Template:
    gaps = [first - second for first, second in combinations(inputs, 2)]
    limits = {sign * number + step for number in _constants(program) for sign in (1, -1) for step in (-1, 0, 1)}
    return Template(_both_signs((*inputs, *gaps)), tuple(inputs), thresholds=tuple(sorted(limits, reverse=True)))


def at_return(program: Program, procedure: Procedure, effects: Effects, detail: Detail) -> Iterator[Template]:
    inputs = inputs_of(program, procedure, effects)
    names = [name for name in (*procedure.results, *effects.writes) if not program.variables[name].rank]
    outputs, old = [var(name) for name in names[:_MAX_OUTPUTS]], [_old(each) for each in inputs]
    if not outputs:
        return
    gaps = [output - each for output in outputs for each in old]
    squares = [x * y for x, y in combinations_with_replacement(old, 2)] if detail is Detail.PRODUCTS else []
    parities = tuple(eq(mod(gap, 2), residue) for gap in gaps for residue in (0, 1))
    whole = Template(_both_signs((*outputs, *gaps)), (*old, *squares, *outputs), outputs=frozenset(names))
    yield whole._replace(claims=parities)
    renaming = {each.name: _old(each) for each in inputs}
    tests = [substitute(test, renaming) for test in _tests(procedure) if test.symbols <= renaming.keys()][:_MAX_TESTS]
    for guard in dict.fromkeys(case for test in tests for case in (test, not_(test)) if case is not TRUE):
        yield whole._replace(guard=guard)
    tested = {name for test in tests for name in test.symbols}
    for argument in [each for each in old if each.name in tested][:_MAX_TABULATED]:
        if detail is Detail.THRESHOLDS:
            yield from (whole._replace(guard=eq(argument, n), bounded=()) for n in _SMALL)
            yield from (whole._replace(guard=ge(argument, n), bounded=(*outputs, *gaps), related=()) for n in _SMALL)
        elif detail is Detail.TABLE:
            yield from (whole._replace(guard=eq(argument, n), bounded=()) for n in _TABLE)


def _old(variable: Var) -> Var:
    return var(at_entry(variable.name))


def _both_signs(terms: Iterable[Term]) -> tuple[Term, ...]:
    return tuple(dict.fromkeys(signed for term in terms for signed in (term, -term)))


def _tests(procedure: Procedure) -> list[Term]:
    conditions = (statement.condition for statement in walk(procedure.body) if isinstance(statement, If))
    return [node for node in subterms(*conditions) if isinstance(node, Ge | Eq)]


def _constants(program: Program) -> list[int]:
    terms = (term for s in statements(program) if not isinstance(s, Require) for term in terms_of(s))
    nodes = (node for node in subterms(*terms) if isinstance(node, Const | Sum))
    numbers = (abs(node.value if isinstance(node, Const) else node.constant) for node in nodes)
    return list(dict.fromkeys((0, *numbers)))[:_MAX_CONSTANTS]
