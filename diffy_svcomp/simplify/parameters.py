"""A parameter that has the same value in every activation, as an array's length often has, is replaced by it.

That value is a term over shared variables which the procedure never writes, and each call passes it.
"""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from itertools import islice

from diffy_svcomp.ir.calls import effects, with_effects
from diffy_svcomp.ir.program import (
    Body,
    Call,
    Loop,
    Program,
    Statement,
    map_bodies,
    map_terms,
    modified,
    transform,
    walk,
)
from diffy_svcomp.ir.terms import Term
from diffy_svcomp.ir.traversal import substitute, subterms

_MAX_SUBTERMS = 16


def without_fixed_parameters(program: Program) -> Program:
    program = with_effects(program)
    fixed = _fixed_values(program)
    if not fixed:
        return program

    def rule(statement: Statement) -> Body:
        if isinstance(statement, Call):
            pairs = zip(program.procedures[statement.procedure].parameters, statement.arguments, strict=True)
            statement = replace(statement, arguments=tuple(value for name, value in pairs if name not in fixed))
        elif isinstance(statement, Loop) and statement.visible:
            statement = replace(statement, visible=tuple(pair for pair in statement.visible if pair[0] not in fixed))
        return (map_terms(statement, partial(substitute, values=fixed)),)

    def keep(names: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(name for name in names if name not in fixed)

    changed = map_bodies(program, lambda body: transform(body, rule))
    procedures = {
        name: each._replace(parameters=keep(each.parameters), locals=keep(each.locals))
        for name, each in changed.procedures.items()
    }
    variables = {name: variable for name, variable in program.variables.items() if name not in fixed}
    return with_effects(Program(changed.body, variables, procedures))


def _fixed_values(program: Program) -> dict[str, Term]:
    """Take each parameter to be what the first call passes, and start again without one that a call contradicts."""
    private = {name for procedure in program.procedures.values() for name in procedure.locals}
    varying = {name for each in program.procedures.values() for name in (*modified(each.body), *each.results)}
    writes = {name: private.union(effect.writes) for name, effect in effects(program).items()}

    def contradicted(values: dict[str, Term]) -> str | None:
        bodies, met = [program.body], set()
        for call in (statement for body in bodies for statement in walk(body) if isinstance(statement, Call)):
            callee = program.procedures[call.procedure]
            for name, argument in zip(callee.parameters, call.arguments, strict=True):
                if name not in varying:
                    value = substitute(argument, values)
                    if values.setdefault(name, value) is not value or not _is_steady(value, writes[call.procedure]):
                        return name
            if call.procedure not in met:
                met.add(call.procedure)
                bodies.append(callee.body)
        return None

    values: dict[str, Term] = {}
    while (name := contradicted(values)) is not None:
        varying.add(name)
        values = {}
    return values


def _is_steady(value: Term, changing: set[str]) -> bool:
    return value.symbols.isdisjoint(changing) and not any(islice(subterms(value), _MAX_SUBTERMS, None))
