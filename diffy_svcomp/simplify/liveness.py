"""Which variables are read before they are written, and removing what nothing reads."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace
from typing import TypeVar

from diffy_svcomp.ir.calls import with_effects
from diffy_svcomp.ir.program import (
    Allocate,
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
    Statement,
    Store,
    Unsupported,
    escapes,
    map_bodies,
    statements,
    targets,
    terms_of,
    transform,
    walk,
)
from diffy_svcomp.ir.terms import Var
from diffy_svcomp.simplify.structure import branch

_MAX_TRACKED = 100  # variables
_T = TypeVar("_T")


def reads(statement: Statement) -> frozenset[str]:
    """What the statement itself reads, without nested statements."""
    terms = terms_of(statement)
    if isinstance(statement, Call):
        return frozenset(statement.reads).union(*[term.symbols for term in terms])
    return terms[0].symbols if len(terms) == 1 else frozenset().union(*[term.symbols for term in terms])


def footprint(statement: Statement, tracked: int) -> set[str] | None:
    """The variables that it mentions, if a pass that tracks so many had better set the others aside meanwhile.

    Or each branch would cost as much as there are variables. None if the statement may jump out or call.
    """
    if tracked <= _MAX_TRACKED or escapes((statement,)):
        return None
    names: set[str] = set()
    for inner in walk((statement,)):
        names.update(reads(inner), targets(inner))
        if isinstance(inner, Call) or len(names) > tracked:
            return None
    return names


def with_few_visible(program: Program) -> Program:
    """Where very many variables are in scope, a loop shows only those that it mentions, or no pass would be linear."""

    def rule(loop: Statement) -> Body:
        if isinstance(loop, Loop) and loop.visible and len(loop.visible) > _MAX_TRACKED:
            names = {name for inner in walk((loop,)) for name in (*reads(inner), *targets(inner))}
            return (replace(loop, visible=tuple([pair for pair in loop.visible if pair[0] in names])),)
        return (loop,)

    return map_bodies(program, lambda body: transform(body, rule)) if len(program.variables) > _MAX_TRACKED else program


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
                case Call():
                    written.update(statement.results)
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
    """Without writes that nothing reads, and without unused variables, parameters and results.

    Every input call stays, and so does every loop and call, since it may not end.
    """
    program = with_effects(program)
    relevant = _relevant(program)
    program = _with_narrow_signatures(program, relevant)
    pruner = _Pruner(relevant)
    shared = relevant.difference(*(procedure.locals for procedure in program.procedures.values()))
    procedures = {
        name: procedure._replace(body=pruner.body(procedure.body, {*shared, *procedure.results}))
        for name, procedure in program.procedures.items()
    }
    program = with_effects(Program(pruner.body(program.body, set()), program.variables, procedures))

    used = {name for statement in statements(program) for name in (*reads(statement), *targets(statement))}
    used.update(*(procedure.parameters + procedure.results for procedure in program.procedures.values()))

    def hide(statement: Statement) -> Body:
        if isinstance(statement, Loop) and statement.visible:
            live = pruner.live_at_head[statement.site]
            shown = (p for p in statement.visible if p[0] in used and (p[0] in live or p[0] not in pruner.incomplete))
            statement = replace(statement, visible=tuple(shown))
        return (statement,)

    program = map_bodies(program, lambda body: transform(body, hide))
    procedures = {
        name: procedure._replace(locals=tuple(local for local in procedure.locals if local in used))
        for name, procedure in program.procedures.items()
    }
    return Program(program.body, {name: v for name, v in program.variables.items() if name in used}, procedures)


def _relevant(program: Program) -> set[str]:
    """The variables whose values can get as far as a condition."""
    sources: defaultdict[str, set[str]] = defaultdict(set)
    pending: list[str] = []
    for statement in statements(program):
        if isinstance(statement, Assign | Store | Allocate):
            sources[statement.target] |= reads(statement)
        elif isinstance(statement, Call):
            callee = program.procedures[statement.procedure]
            for parameter, argument in zip(callee.parameters, statement.arguments, strict=True):
                sources[parameter] |= argument.symbols
            for target, result in zip(statement.results, callee.results, strict=True):
                sources[target].add(result)
        else:
            pending += reads(statement)
    relevant: set[str] = set()
    while pending:
        relevant.add(name := pending.pop())
        pending += sources.pop(name, ())
    return relevant


def _with_narrow_signatures(program: Program, relevant: set[str]) -> Program:
    """Without the parameters and results whose values get to no condition."""
    if not program.procedures:
        return program
    old = program.procedures

    def kept(items: tuple[_T, ...], names: tuple[str, ...]) -> tuple[_T, ...]:
        return tuple(item for item, name in zip(items, names, strict=True) if name in relevant)

    def narrow(statement: Statement) -> Body:
        if isinstance(statement, Call):
            parameters, results = old[statement.procedure][:2]
            arguments = kept(statement.arguments, parameters)
            return (replace(statement, arguments=arguments, results=kept(statement.results, results)),)
        if isinstance(statement, Loop) and statement.visible:
            # A variable that a call no longer sets does not hold C's value.
            return (replace(statement, visible=tuple(pair for pair in statement.visible if pair[0] in relevant)),)
        return (statement,)

    procedures = {
        name: each._replace(parameters=kept(each.parameters, each.parameters), results=kept(each.results, each.results))
        for name, each in old.items()
    }
    return map_bodies(program._replace(procedures=procedures), lambda body: transform(body, narrow))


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
            if isinstance(statement, If | Loop | Block) and (names := footprint(statement, len(live))):
                names.update(name for s in walk((statement,)) if isinstance(s, Loop) for name, _ in s.visible or ())
                part = live & names
                kept += reversed(self._statement(statement, part))
                live -= names
                live |= part
            else:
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
            case Call():
                live.difference_update(statement.results)
                live.update(reads(statement) & self._relevant)
                return (statement,)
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
