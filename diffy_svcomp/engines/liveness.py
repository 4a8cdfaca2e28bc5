"""Which variables can still be read at each loop's head. The others need no summary."""

from __future__ import annotations

from collections.abc import Mapping

from diffy_svcomp.ir.program import (
    Allocate,
    Assign,
    Block,
    Body,
    Call,
    Exit,
    If,
    Input,
    Loop,
    Program,
    Require,
    terms_of,
)

Names = frozenset[str]


def live_at_heads(program: Program) -> dict[int, Names]:
    heads: dict[int, Names] = {}
    live_before(program.body, frozenset(), {}, heads)
    for procedure in program.procedures.values():
        live_before(
            procedure.body,
            frozenset(program.variables).difference(procedure.locals).union(procedure.results),
            {},
            heads,
        )
    return heads


def live_before(body: Body, live: Names, labels: Mapping[int, Names], heads: dict[int, Names] | None) -> Names:
    for statement in reversed(body):
        match statement:
            case Require():
                continue
            case Assign() | Input() | Allocate():
                live -= {statement.target}
            case Call():
                live = live.difference(statement.results).union(statement.reads)
            case Exit(label):
                live = labels[label]
            case Block(label, inner):
                live = live_before(inner, live, {**labels, label: live}, heads)
            case If(_, then, otherwise):
                live = live_before(then, live, labels, heads) | live_before(otherwise, live, labels, heads)
            case Loop(site, condition, inner):
                live |= condition.symbols | live_before(inner, frozenset(), labels, None)
                if heads is not None:
                    heads[site] = live
                    live_before(inner, live, labels, heads)
        live = live.union(*(term.symbols for term in terms_of(statement)))
    return live
