"""Which relations to look for at a loop's head, and at a procedure's entry and return."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from enum import IntEnum
from itertools import combinations, combinations_with_replacement, product
from math import prod

from diffy_svcomp.engines.numeric.paths import Paths, scalars_of
from diffy_svcomp.engines.numeric.regions import Template
from diffy_svcomp.ir.build import div, eq, ge, mod, not_
from diffy_svcomp.ir.calls import Effects
from diffy_svcomp.ir.program import If, Procedure, Program, Require, statements, terms_of, walk
from diffy_svcomp.ir.terms import ONE, TRUE, Const, Div, Eq, Ge, Mod, Sum, Term, Var, var
from diffy_svcomp.ir.traversal import reads_cells, substitute, subterms
from diffy_svcomp.kernel.properties import at_entry

_MAX_SCALARS, _MAX_OUTPUTS, _MAX_TESTS = 6, 3, 8
_MAX_CONSTANTS = 6
_SMALL = range(13)  # arguments that may each be a case of their own
_TABLE = range(33)
_MAX_TABULATED, _MAX_CUBED = 2, 2  # parameters
_MAX_DIVISOR = 10


class Detail(IntEnum):
    """The cases of a procedure's postcondition, in the order in which they are tried."""

    BRANCHES = 0  # one for each of its own tests
    PRODUCTS = 1  # with polynomial equations
    QUOTIENTS = 2  # with equations over quotients by the program's own divisors
    THRESHOLDS = 3  # and one for each small argument, and for all larger ones
    TABLE = 4  # one for each argument up to the width of an int, with equations only


def at_head(paths: Paths, relevant: Sequence[Var]) -> Template:
    """How the `relevant` scalars move, and how they compare with each other and in the loop's tests."""
    if paths.changing.isdisjoint(each.name for each in relevant):
        return Template()
    own = dict.fromkeys((*scalars_of(paths.quantities), *relevant))
    moving = [each for each in own if each.name in paths.changing][:_MAX_SCALARS]
    steady = [each for each in own if each.name not in paths.changing][:_MAX_SCALARS]
    moved = [each - _old(each) for each in moving]
    names = {each.name for each in moving}
    tested = [test.operand for test in paths.tests if not reads_cells(test) and not names.isdisjoint(test.symbols)]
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
    divisors, derived = _divisors(program), list[Term]()
    if detail is Detail.PRODUCTS:
        degrees = (2, 3) if len(old) <= _MAX_CUBED else (2,)
        derived += [prod(factors, start=ONE) for n in degrees for factors in combinations_with_replacement(old, n)]
    elif detail is Detail.QUOTIENTS:
        derived += [div(each, divisor) for each in old for divisor in divisors]
    residues = tuple(eq(mod(gap, n), residue) for gap in gaps for n in divisors for residue in range(n))
    whole = Template(_both_signs((*outputs, *gaps)), (*old, *derived, *outputs), outputs=frozenset(names))
    yield whole._replace(claims=residues)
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


def _nodes(program: Program) -> Iterator[Term]:
    return subterms(*(term for s in statements(program) if not isinstance(s, Require) for term in terms_of(s)))


def _divisors(program: Program) -> list[int]:
    found = (node.divisor for node in _nodes(program) if isinstance(node, Div | Mod))
    return sorted({2, *(each.value for each in found if isinstance(each, Const) and each.value <= _MAX_DIVISOR)})


def _constants(program: Program) -> list[int]:
    nodes = (node for node in _nodes(program) if isinstance(node, Const | Sum))
    numbers = (abs(node.value if isinstance(node, Const) else node.constant) for node in nodes)
    return list(dict.fromkeys((0, *numbers)))[:_MAX_CONSTANTS]
