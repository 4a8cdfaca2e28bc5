"""The graph of calls, and what each procedure may read and write."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from diffy_svcomp.ir.program import Body, Call, Program, Statement, map_bodies, targets, terms_of, transform, walk


class Effects(NamedTuple):
    """Variables outside all procedures, in the program's order."""

    reads: tuple[str, ...]
    writes: tuple[str, ...]


def reachable(program: Program, body: Body) -> list[str]:
    """The procedures that the body may run, through any depth."""
    found: dict[str, None] = {}
    pending = [body]
    while pending:
        for statement in walk(pending.pop()):
            if isinstance(statement, Call) and statement.procedure not in found:
                found[statement.procedure] = None
                pending.append(program.procedures[statement.procedure].body)
    return list(found)


def effects(program: Program) -> dict[str, Effects]:
    """Of each procedure, through any depth. What its calls declare is not believed."""
    order = {name: number for number, name in enumerate(program.variables)}
    reads: dict[str, set[str]] = {}
    writes: dict[str, set[str]] = {}
    for name, procedure in program.procedures.items():
        own = list(walk(procedure.body))
        reads[name] = {used for s in own for term in terms_of(s) for used in term.symbols} - {*procedure.locals}
        changed = {target for s in own for target in (s.results if isinstance(s, Call) else targets(s))}
        writes[name] = changed - {*procedure.locals}

    def through(name: str, direct: dict[str, set[str]]) -> tuple[str, ...]:
        deeper = (direct[callee] for callee in reachable(program, program.procedures[name].body))
        return tuple(sorted(direct[name].union(*deeper), key=order.__getitem__))

    return {name: Effects(through(name, reads), through(name, writes)) for name in program.procedures}


def with_effects(program: Program) -> Program:
    """With exact `reads` and `writes` in every call, and without the procedures that nothing calls."""
    if not program.procedures:
        return program
    called = set(reachable(program, program.body))
    program = program._replace(procedures={name: each for name, each in program.procedures.items() if name in called})
    known = effects(program)

    def declare(statement: Statement) -> Body:
        if isinstance(statement, Call):
            reads, writes = known[statement.procedure]
            return (replace(statement, reads=reads, writes=writes),)
        return (statement,)

    return map_bodies(program, lambda body: transform(body, declare))
