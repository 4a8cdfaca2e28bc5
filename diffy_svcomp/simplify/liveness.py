"""Which variables are read before they are written, and removing what nothing reads."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace

from diffy_svcomp.ir.program import (
    Allocate,
    Assign,
    Block,
    Body,
    Error,
    Exit,
    If,
    Input,
    Loop,
    Program,
    Statement,
    Store,
    Unsupported,
    terms_of,
    transform,
    walk,
)
from diffy_svcomp.ir.terms import Var
from diffy_svcomp.simplify.structure import branch


def reads(statement: Statement) -> frozenset[str]:
    """What the statement itself reads, without nested statements."""
    terms = terms_of(statement)
    return terms[0].symbols if len(terms) == 1 else frozenset().union(*[term.symbols for term in terms])


class Exposure:
    """The variables that code may read before it writes them, and the labels that it may Exit to."""

    def __init__(self) -> None:
        self._loops: dict[int, set[str | int]] = {}

    def of_loop(self, loop: Loop) -> set[str | int]:
        if loop.site not in self._loops:
            self._loops[loop.site] = self.of_body(loop.body)[0] | loop.condition.symbols
        return self._loops[loop.site]

    def of_body(self, body: Body) -> tuple[set[str | int], set[str]]:
        """Also the variables that it has surely written when it gets to its end."""
        exposed: set[str | int] = set()
        written: set[str] = set()
        for statement in body:
            exposed |= reads(statement) - written
            match statement:
                case Assign(target) | Input(target) | Allocate(target):
                    written.add(target)
                case If(_, then, otherwise):
                    (first, first_written), (second, second_written) = self.of_body(then), self.of_body(otherwise)
                    exposed |= (first | second) - written
                    written |= first_written & second_written
                case Loop():
                    exposed |= self.of_loop(statement) - written
                case Block(label, inner):
                    exposed |= self.of_body(inner)[0] - written - {label}
                case Exit(label):
                    exposed.add(label)
        return exposed, written


def prune(program: Program) -> Program:
    """Without writes that nothing reads, and without unused variables. Every input call stays."""
    pruner = _Pruner(_relevant(program.body))
    body = pruner.body(program.body, set())

    def hide(statement: Statement) -> Body:
        if isinstance(statement, Loop) and statement.visible:
            shown = used - (pruner.incomplete - pruner.live_at_head[statement.site])
            statement = replace(statement, visible=tuple(pair for pair in statement.visible if pair[0] in shown))
        return (statement,)

    used: set[str] = set()
    for statement in walk(body):
        used |= reads(statement)
        if isinstance(statement, Assign | Store | Input | Allocate):
            used.add(statement.target)
    return Program(transform(body, hide), {name: v for name, v in program.variables.items() if name in used})


def _relevant(body: Body) -> set[str]:
    """The variables whose values can get as far as a condition."""
    sources: defaultdict[str, set[str]] = defaultdict(set)
    pending: list[str] = []
    for statement in walk(body):
        if isinstance(statement, Assign | Store | Allocate):
            sources[statement.target] |= reads(statement)
        else:
            pending += reads(statement)
    relevant: set[str] = set()
    while pending:
        relevant.add(name := pending.pop())
        pending += sources.pop(name, ())
    return relevant


class _Pruner:
    """One backward pass."""

    def __init__(self, relevant: set[str]) -> None:
        self._relevant = relevant
        self._exposure = Exposure()
        self._after_block: dict[int, set[str]] = {}
        self.incomplete: set[str] = set()  # variables that have lost a write
        self.live_at_head: dict[int, set[str]] = {}  # of those visible at each loop

    def body(self, body: Body, live: set[str]) -> Body:
        """Turns `live` from what is read after the body into what is read from its start on."""
        kept: list[Statement] = []
        pending = list(body)
        while pending:
            statement = pending.pop()
            if pending and isinstance(statement, Assign) and isinstance(source := pending[-1], Input):
                copied = statement.value.name if isinstance(statement.value, Var) else None
                if source.call and source.target == copied and copied not in live:
                    self.incomplete.add(source.target)
                    pending.pop()
                    pending.append(replace(source, target=statement.target))
                    continue
            kept += reversed(self._statement(statement, live))
        return tuple(reversed(kept))

    def _statement(self, statement: Statement, live: set[str]) -> Body:
        match statement:
            case Assign(target) | Input(target) | Allocate(target) | Store(target):
                if target not in live and not (isinstance(statement, Input) and statement.call):
                    self.incomplete.add(target)
                    return ()
                if not isinstance(statement, Store):
                    live.discard(target)
            case If(condition, then, otherwise, position):
                other = live.copy()
                result = branch(condition, self.body(then, live), self.body(otherwise, other), position)
                live.update(other, condition.symbols if result else ())
                return result
            case Loop():
                for item in self._exposure.of_loop(statement):
                    live |= self._after_block[item] if isinstance(item, int) else {item} & self._relevant
                self.live_at_head[statement.site] = live.intersection(name for name, _ in statement.visible or ())
                return (replace(statement, body=self.body(statement.body, live.copy())),)
            case Block(label, inner, position):
                shadowed = self._after_block.get(label, set())
                self._after_block[label] = live.copy()
                inner = self.body(inner, live)
                self._after_block[label] = shadowed
                return (Block(label, inner, position),)
            case Exit() | Error() | Unsupported():
                live.clear()
                live.update(self._after_block[statement.label] if isinstance(statement, Exit) else ())
        live |= reads(statement)
        return (statement,)
