"""The last pass: dropping the arbitrary first values that nothing reads, and the variables that nothing uses."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace

from diffy_svcomp.ir.program import (
    Assign,
    Block,
    Body,
    Call,
    Error,
    Exit,
    If,
    Input,
    Loop,
    Program,
    Require,
    Statement,
    statements,
    targets,
    terms_of,
    walk,
)


def tidy(program: Program) -> Program:
    shared = {name for statement in statements(program) if isinstance(statement, Call) for name in statement.reads}
    procedures = {
        name: each._replace(
            body=_without_unread_garbage(each.body, program.variables.keys() - (set(each.locals) - {*each.results}))
        )
        for name, each in program.procedures.items()
    }
    program = Program(_without_unread_garbage(program.body, shared), program.variables, procedures)
    used = {name for each in procedures.values() for name in each.parameters + each.results}
    for statement in statements(program):
        used.update(targets(statement))
        for term in terms_of(statement):
            used |= term.symbols
        if isinstance(statement, Loop):
            used.update(name for name, _ in statement.visible or ())
        elif isinstance(statement, Require | Error) and statement.access:
            used.update(name for term in statement.access[2:] if term is not None for name in term.symbols)
    variables = {name: variable for name, variable in program.variables.items() if name in used}
    procedures = {
        name: each._replace(locals=tuple(own for own in each.locals if own in used))
        for name, each in procedures.items()
    }
    return Program(program.body, variables, procedures)


def _without_unread_garbage(body: Body, shared: Collection[str]) -> Body:
    """`shared` are the variables that other code may read."""
    names = {s.target: None for s in walk(body) if isinstance(s, Input) and s.call is None and s.target not in shared}
    if not names:
        return body
    return _Liveness({name: 1 << number for number, name in enumerate(names)}).before(body, 0, prune=True)[1]


class _Liveness:
    """A set of variables is a number with one bit for each."""

    def __init__(self, bits: dict[str, int]) -> None:
        self._bits = bits
        self._after_block: dict[int, int] = {}

    def _reads(self, statement: Statement) -> int:
        found = 0
        for term in terms_of(statement):
            for name in term.symbols:
                found |= self._bits.get(name, 0)
        return found

    def before(self, body: Body, live: int, *, prune: bool) -> tuple[int, Body]:
        """What may be read before it is written, given what may be after the body; and the pruned body."""
        kept = []
        for statement in reversed(body):
            match statement:
                case Input(target, call=None) if target in self._bits and not live & self._bits[target]:
                    continue
                case Assign(target) | Input(target):
                    live &= ~self._bits.get(target, 0)
                case Exit(label):
                    live = self._after_block[label]
                case If(condition, then, otherwise, position):
                    first, then = self.before(then, live, prune=prune)
                    second, otherwise = self.before(otherwise, live, prune=prune)
                    live, statement = first | second, If(condition, then, otherwise, position)
                case Block(label, inner, position):
                    self._after_block[label] = live
                    live, inner = self.before(inner, live, prune=prune)
                    statement = Block(label, inner, position)
                case Loop():
                    live |= self._reads(statement) | self.before(statement.body, 0, prune=False)[0]
                    if prune:
                        statement = replace(statement, body=self.before(statement.body, live, prune=True)[1])
            live |= self._reads(statement)
            kept.append(statement)
        return live, tuple(reversed(kept))
