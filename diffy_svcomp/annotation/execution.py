"""Following one function from its preconditions to its postconditions, with each loop cut at its head."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

from diffy_svcomp.annotation import phrases
from diffy_svcomp.annotation.expressions import Expressions
from diffy_svcomp.annotation.machine import Machine, is_shared
from diffy_svcomp.annotation.meaning import View, whole
from diffy_svcomp.annotation.memory import Cells, Key, Memory, Place, Pointer, Value, condition, number, pointer
from diffy_svcomp.annotation.operators import share_array
from diffy_svcomp.annotation.phrases import Beyond, Form, Phrase
from diffy_svcomp.annotation.source import Behaviour, Contract, Source
from diffy_svcomp.annotation.trace import Access, Claim, Cycle, Location, Point, Role, State, Visit
from diffy_svcomp.frontend.acsl.nodes import Keyword
from diffy_svcomp.frontend.semantics import ctype, tree
from diffy_svcomp.ir.build import eq, ite, not_, or_, within
from diffy_svcomp.ir.program import Position
from diffy_svcomp.ir.terms import FALSE, TRUE, ZERO, Term
from diffy_svcomp.ir.traversal import cell_index

_ERRORS = ("__assert_fail", "reach_error", "__VERIFIER_error")
_ENDINGS = ("abort", "exit", "_exit", "_Exit")
_MAX_INITIALISED = 64
_Target = tree.Label | tuple[tree.Node | tree.Definition, str]


class _Activation(NamedTuple):
    key: str
    names: dict[str, Place]  # what is in scope now
    entry: Memory
    result: Place
    breaks: list[_Target]
    continues: list[_Target]


class Execution:
    """`sketches` stand in for the contracts of helpers that have loops. Any other helper is followed into.

    With `arguments`, those parameters start with the values that it gives for them.
    """

    def __init__(
        self,
        source: Source,
        key: str,
        sketches: Mapping[str, Contract],
        arguments: Callable[[Machine], Mapping[tree.Symbol, Value]] = lambda _: {},
    ) -> None:
        self.source, self.key, self._sketches = source, key, sketches
        self.function = function = source.program.functions[key]
        self.machine = machine = Machine(source, function.parameters)
        self._expressions = Expressions(machine, self._call, self._run)
        self._activations: list[_Activation] = []
        self._waiting: dict[_Target, list[State]] = {}
        self._asserted: dict[Position, tree.Statement] = {}
        self._open: list[Point] = []
        self.cycles: dict[Point, Cycle] = {}
        self.contracts = self._contracts(key)
        self._initialise_statics()
        for symbol, value in arguments(machine).items():
            machine.put(whole(symbol), value)
        values = [machine.symbols.load(machine.state.memory, whole(symbol)) for symbol in function.parameters]
        self.entry = self._view(key, self._names(key), values, machine.state.memory)
        self._start(values)
        states = self._body(key, [])
        for machine.state in states:
            self._finish(values)
        machine.leave()
        for state in states:
            machine.join(state)
        self.exit = self._view(key, self._names(key), values, self.entry.memory).knowing(self._result())

    def _contracts(self, key: str) -> list[Contract]:
        return [self._sketches[key]] if key in self._sketches else self.source.contracts(key)

    def _names(self, key: str) -> list[str]:
        return [symbol.name for symbol in self.source.program.functions[key].parameters]

    def _view(self, key: str, names: Sequence[str], values: Sequence[Value], entry: Memory) -> View:
        now = self.machine.state.memory
        labels = {"Here": now, "Post": now, "Pre": entry, "Old": entry}
        return View(self.source.site(key), dict(zip(names, values, strict=False)), now, labels)

    def _clause_view(self, key: str, contract: Contract, values: Sequence[Value], entry: Memory) -> View:
        return self._view(key, contract.parameters, values, entry)._replace(site=contract.site)

    def _initialise_statics(self) -> None:
        is_start = self.key == "main" and not self.contracts
        for symbol, initialiser in self.source.program.statics.items():
            if initialiser and symbol.name and len(initialiser.parts) <= _MAX_INITIALISED:
                with suppress(Beyond):
                    if is_start or symbol.read_only:
                        self._expressions.initialise(symbol, initialiser)

    def _start(self, values: Sequence[Value]) -> None:
        machine = self.machine
        for contract in self.contracts:
            view = self._clause_view(self.key, contract, values, machine.state.memory)
            for phrase in _clauses(contract, lambda behaviour: behaviour.requires):
                machine.assume(phrase, view)
            if machine.frame is None and (frame := contract.frame()) is not None:
                names = dict(zip(contract.parameters, self._names(self.key), strict=False))
                machine.frame = [
                    Location(phrases.renamed(each, names), machine.logic.cells(each, view)) for each in frame
                ]
        if machine.frame is None:
            machine.frame = [each for contract in self.contracts for each in self._writable(contract, values)]
        if self.key in self._sketches:
            machine.know(Visit(Point(Role.ENTRY, self.function.position), TRUE, self.entry))

    def _writable(self, contract: Contract, values: Sequence[Value]) -> Iterator[Location]:
        """For want of `assigns`, the ranges that must be valid."""
        view = self._clause_view(self.key, contract, values, self.machine.state.memory)
        names = dict(zip(contract.parameters, self._names(self.key), strict=False))
        for clause in (part for each in contract.behaviours[0].requires for part in phrases.conjuncts(each)):
            if clause[:2] == (Form.CALL, "\\valid") and clause.parts[0][:2] == (Form.INFIX, "+"):
                cells = Phrase(Form.INDEX, "", clause.parts[0].parts)
                with suppress(Beyond):
                    yield Location(phrases.renamed(cells, names), self.machine.logic.cells(cells, view))

    def _result(self) -> dict[str, Value]:
        has_none = self.result.type is ctype.VOID or self.machine.is_dead
        return {} if has_none else {"\\result": self._returned(self.result)}

    def _finish(self, values: Sequence[Value]) -> None:
        for contract in self.contracts:
            view = self._clause_view(self.key, contract, values, self.entry.memory).knowing(self._result())
            for phrase in _clauses(contract, lambda behaviour: behaviour.ensures):
                self.machine.demand(Claim(phrase, view))
            if self.key in self._sketches:
                self.machine.demand(Visit(Point(Role.EXIT, self.function.position), TRUE, view))

    def _returned(self, result: Place) -> Value:
        return self.machine.symbols.load(self.machine.state.memory, result)

    def _body(self, key: str, values: Sequence[Value]) -> list[State]:
        """The states in which it returns. `result` then has the place of its value."""
        machine, function = self.machine, self.source.program.functions[key]
        result = whole(tree.Symbol("\\result", function.type.result, tree.Storage.AUTOMATIC, function.position))
        for symbol, value in zip(function.parameters, values, strict=False):
            machine.create(whole(symbol), zeroed=False)
            machine.put(whole(symbol), value)
        names = {symbol.name: whole(symbol) for symbol in function.parameters}
        self._activations.append(_Activation(key, names, machine.state.memory, result, [], []))
        machine.create(result, zeroed=key == "main")
        self._run(function.body)
        self._activations.pop()
        self.result = result
        states = [*self._waiting.pop((function, "return"), ()), machine.leave()]
        return [state for state in states if state.guard is not FALSE]

    def _jump(self, target: _Target, when: Term = TRUE) -> None:
        start = self.machine.state
        self.machine.restrict(when)
        self._waiting[target] = [*self._waiting.get(target, ()), self.machine.state]
        self.machine.state = start
        self.machine.restrict(not_(when))

    def _land(self, target: _Target) -> None:
        for state in self._waiting.pop(target, ()):
            self.machine.join(state)

    def _here(self, **labels: Memory) -> View:
        own, now = self._activations[-1], self.machine.state.memory
        return View(self.source.site(own.key), dict(own.names), now, {"Here": now, "Pre": own.entry, **labels})

    def _assert(self, position: Position, statement: tree.Statement) -> None:
        """A `for` and the scope around it start and end at the same tokens, and only the first to ask counts."""
        if self._asserted.setdefault(position, statement) is statement:
            for (phrase,) in self.source.clauses(position, Keyword.ASSERT):
                self.machine.demand(Claim(phrase, self._here()))
                self.machine.assume(phrase, self._here())

    def _run(self, node: tree.Statement | None) -> None:
        machine, expressions, own = self.machine, self._expressions, self._activations[-1]
        if node is None or (machine.is_dead and not isinstance(node, tree.Scope | tree.Mark | tree.Declare)):
            return
        self._assert(node.position, node)
        match node:
            case tree.Scope():
                outer = dict(own.names)
                for statement in node.statements:
                    self._run(statement)
                self._assert(node.end, node)
                own.names.clear()
                own.names.update(outer)
            case tree.Evaluate():
                expressions.value(node.expression)
            case tree.Declare():
                own.names[node.symbol.name] = whole(node.symbol)
                expressions.initialise(node.symbol, node.initialiser)
            case tree.Measure():
                machine.symbols.lengths[node.length] = number(expressions.value(node.value))
            case tree.If():
                test = expressions.test(node.condition)
                machine.branch(test, lambda: self._run(node.then), lambda: self._run(node.otherwise))
            case tree.Loop():
                self._loop(node)
            case tree.Switch():
                self._switch(node)
            case tree.Mark():
                self._land(node.label)
            case tree.Goto():
                self._forward_only(node)
                self._jump(node.label)
            case tree.Break() | tree.Continue():
                self._jump((own.breaks if isinstance(node, tree.Break) else own.continues)[-1])
            case tree.Return():
                if node.value is not None and own.result.type is not ctype.VOID:
                    machine.put(own.result, expressions.value(node.value))
                self._jump((self.source.program.functions[own.key], "return"))

    def _forward_only(self, jump: tree.Goto) -> None:
        body = self.source.program.functions[self._activations[-1].key].body
        marks = (node for node in tree.nodes(body) if getattr(node, "label", None) is jump.label)
        if next(node for node in marks if node is jump or isinstance(node, tree.Mark)) is not jump:
            raise Beyond("a loop that is made with goto")

    def _switch(self, node: tree.Switch) -> None:
        value, breaks = number(self._expressions.value(node.value)), self._activations[-1].breaks
        for low, high, label in node.cases:
            self._jump(label, eq(value, low) if low == high else within(low, value, high + 1))
        self._jump(node.default or (node, "break"))
        breaks.append((node, "break"))
        self._run(node.body)
        self._land(breaks.pop())

    def _iterate(self, node: tree.Loop) -> State:
        """From the head to the next visit of it. The runs that leave the loop are then waiting."""
        own = self._activations[-1]

        def test() -> None:
            holds = TRUE if node.condition is None else self._expressions.test(node.condition)
            self.machine.tests.append(holds)
            self._jump((node, "break"), not_(holds))

        own.breaks.append((node, "break"))
        own.continues.append((node, "continue"))
        if node.tests_first:
            test()
        self._run(node.body)
        self._land(own.continues.pop())
        own.breaks.pop()
        if node.step is not None and not self.machine.is_dead:
            self._expressions.value(node.step)
        if not node.tests_first and not self.machine.is_dead:
            test()
        return self.machine.leave()

    def _rehearsed(self, node: tree.Loop) -> tuple[State, list[Access]]:
        waiting = dict(self._waiting)
        with self.machine.rehearsal():
            found = self._iterate(node), self.machine.accesses
        self._waiting = waiting
        return found

    def _loop(self, node: tree.Loop) -> None:
        machine, point = self.machine, Point(Role.HEAD, node.position)
        if node.condition and isinstance(node.condition, tree.Constant) and not node.condition.value:
            self._iterate(node)  # `do { ... } while (0)` is no loop for Frama-C
            self._land((node, "break"))
            return
        statics = (symbol for symbol in node.visible if symbol.storage is tree.Storage.STATIC)
        self._activations[-1].names.update({symbol.name: whole(symbol) for symbol in statics})
        before, outer = machine.state.memory, tuple(self._open)
        machine.demand(Visit(point, TRUE, self._here(LoopEntry=before)))
        frame = self._spoil(node)
        head = Visit(point, machine.state.guard, self._here(LoopEntry=before))
        machine.know(head)
        start, tests, accesses = machine.state, len(machine.tests), len(machine.accesses)
        self._open.append(point)
        end = self._iterate(node)
        self._open.pop()
        seen = tuple(machine.tests[tests:]), tuple(machine.accesses[accesses:])
        self.cycles[point] = Cycle(head, outer, start, end, frame, *seen)
        machine.state = end
        machine.demand(Visit(point, TRUE, self._here(LoopEntry=before)))
        machine.leave()
        self._land((node, "break"))

    def _spoil(self, node: tree.Loop) -> dict[Key, tuple[Location, ...] | None]:
        """Forget what the loop may change. That is found by trying its body, until nothing more turns up."""
        machine, symbols, start = self.machine, self.machine.symbols, self.machine.state
        inner = {symbol for each in tree.nodes(node) for symbol in getattr(each, "symbols", ())}
        frame: dict[Key, tuple[Location, ...] | None] = {}
        targets: dict[Key, Pointer] = {}
        places: dict[Key, Place] = {}
        while True:
            end, accesses = self._rehearsed(node)
            written = [each.place for each in accesses if each.writes and each.place.key.root not in inner]
            written = [each for each in written if is_shared(each.key) or each.key.root in self._in_scope(start)]
            found = {each.key: self._allowed(each.key, written) for each in written}
            moved = {key: value for key, value in end.memory.items() if key in found and isinstance(value, Pointer)}
            moved = {key: value for key, value in moved.items() if value.target and key not in targets}
            wider = {
                key: each
                for key, each in found.items()
                if key not in frame or _is_single(frame[key]) > _is_single(each)
            }
            if not wider and not moved:
                return frame
            frame |= wider
            targets |= moved
            places |= {each.key: each for each in written}
            machine.state = start
            for key, place in places.items():
                if isinstance(place.type, ctype.Pointer):
                    first = pointer(symbols.load(start.memory, place))
                    machine.set(key, self._wandering(first, targets.get(key, first)))
                    continue
                index, allowed = cell_index(key.rank), frame[key]
                may_change = TRUE if allowed is None else or_(*(each.cells.holds(index) for each in allowed))
                machine.set(
                    key, ite(may_change, symbols.unknown(place.type, index), symbols.contents(start.memory, key))
                )

    def _in_scope(self, state: State) -> set[tree.Symbol]:
        hidden = (key.root for key in state.memory if key.root.position.function == self.function.name)
        return {*(place.key.root for place in self._activations[-1].names.values()), *hidden}

    def _allowed(self, key: Key, written: Sequence[Place]) -> tuple[Location, ...] | None:
        own = [place for place in written if place.key == key]
        if all(index is ZERO for place in own for index in place.indices):
            return (Location(phrases.OPEN, Cells(own[0], own[0].indices)),)
        return self.machine.locations(key) or None

    def _wandering(self, first: Pointer, later: Pointer) -> Pointer:
        """Anywhere in the array that it starts in or comes to."""
        symbols, some = self.machine.symbols, first if first.target else later
        if first.target and later.target and not share_array(first, later):
            raise Beyond("a pointer that goes from one object to another")
        if first.is_null is not later.is_null or first.target is None:
            some = some._replace(is_null=eq(symbols.unknown(None), 1))
        return some.moved(symbols.unknown(None) - some.offset) if some.is_movable else some

    def _call(self, node: tree.Call) -> Value:
        if not isinstance(node.callee, tree.FunctionAddress):
            raise Beyond("a call through a pointer")
        machine, key = self.machine, node.callee.function
        name = self.source.program.functions[key].name if key in self.source.program.functions else key
        if name in _ERRORS or (name in _ENDINGS and not self._contracts(key)):
            machine.demand(FALSE if name in _ERRORS else TRUE)
            machine.leave()
            return ZERO
        values = [self._expressions.value(argument) for argument in node.arguments]
        if self._contracts(key):
            return self._by_contract(key, values, node)
        if self.source.is_helper(key):
            if any(each.key == key for each in self._activations):
                raise Beyond(f"the recursive function {name}, which has no contract")
            for state in self._body(key, values):
                machine.join(state)
            return ZERO if node.type is ctype.VOID or machine.is_dead else self._returned(self.result)
        if name == "__VERIFIER_assume":
            machine.restrict(condition(values[0]))
        elif isinstance(node.type, ctype.Pointer | ctype.Record) or any(map(_may_be_written, node.arguments)):
            raise Beyond(f"a call of {name}, which has no contract")
        return machine.symbols.unknown(node.type)

    def _by_contract(self, key: str, values: Sequence[Value], node: tree.Call) -> Value:
        machine, contracts, entry = self.machine, self._contracts(key), self.machine.state.memory
        position = self.source.program.functions[key].position if key in self._sketches else None
        framed = next((contract for contract in contracts if contract.frame() is not None), None)
        if framed is None:
            raise Beyond(f"a call of {key}, whose contract does not say what it assigns")
        for contract in contracts:
            view = self._clause_view(key, contract, values, entry)
            for phrase in _clauses(contract, lambda behaviour: behaviour.requires):
                machine.demand(Claim(phrase, view))
                machine.assume(phrase, view)
        view = self._clause_view(key, framed, values, entry)
        if position:
            machine.demand(Visit(Point(Role.ENTRY, position), TRUE, view))
        for location in framed.frame() or ():
            machine.spoil(machine.logic.cells(location, view))
        result = self._any_result(node, values)
        for contract in contracts:
            view = self._clause_view(key, contract, values, entry).knowing({"\\result": result})
            for phrase in _clauses(contract, lambda behaviour: behaviour.ensures):
                machine.assume(phrase, view)
        if position:
            machine.know(Visit(Point(Role.EXIT, position), machine.state.guard, view))
        return result

    def _any_result(self, node: tree.Call, values: Sequence[Value]) -> Value:
        if isinstance(node.type, ctype.Pointer):
            given = [each for each in values if isinstance(each, Pointer) and each.target]
            if len(fitting := [each for each in given if each.place.type == node.type.pointee]) != 1:
                raise Beyond("a call that returns a pointer")
            return self._wandering(Pointer(None), fitting[0])
        result = whole(tree.Symbol("\\result", node.type, tree.Storage.AUTOMATIC, node.position))
        self.machine.create(result, zeroed=False)
        return self._returned(result)


def _clauses(contract: Contract, chosen: Callable[[Behaviour], Sequence[Phrase]]) -> Iterator[Phrase]:
    """Each conjunct, under what its behaviour assumes."""
    for behaviour in contract.behaviours:
        guards = [Phrase(Form.AT, "Pre", (each,)) for each in behaviour.assumes]
        for clause in chosen(behaviour):
            yield from (phrases.binder("\\forall", (), guards, part) for part in phrases.conjuncts(clause))


def _is_single(allowed: tuple[Location, ...] | None) -> bool:
    return allowed is not None and any(each.phrase == phrases.OPEN for each in allowed)


def _may_be_written(argument: tree.Expression) -> bool:
    return isinstance(argument.type, ctype.Pointer) and "const" not in argument.type.qualifiers.words
