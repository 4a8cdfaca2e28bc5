"""A walk over the program with its calls inlined, repeated until it learns nothing. Order is ignored."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Hashable, Sequence
from functools import partial
from itertools import islice
from math import gcd, prod

from diffy_svcomp.errors import InputError
from diffy_svcomp.frontend.pointsto import paths
from diffy_svcomp.frontend.pointsto.callgraph import accepts, call_graph
from diffy_svcomp.frontend.pointsto.idioms import (
    is_first_row,
    is_null_constant,
    is_offset_from_null,
    may_cross_rows,
    reads_itself,
    update_operation,
)
from diffy_svcomp.frontend.pointsto.layouts import (
    FORGED,
    NULL,
    Frame,
    Kind,
    Layouts,
    Lifetime,
    Object,
    Role,
    variadic_arguments,
)
from diffy_svcomp.frontend.pointsto.multiples import Multiples, variable_of
from diffy_svcomp.frontend.pointsto.store import Pointee, Pointees, Store
from diffy_svcomp.frontend.semantics import ctype, specification, tree
from diffy_svcomp.frontend.semantics.ctype import VOID, CType
from diffy_svcomp.ir.program import Position
from diffy_svcomp.ir.records import Frozen

MAX_NODES = 1_000_000  # after inlining
MAX_SCALARS = 5_000  # in one object, counting each array once
_FEW_SITES = 3
_KINDS = {tree.Storage.STATIC: Kind.STATIC, tree.Storage.STRING: Kind.STRING, tree.Storage.AUTOMATIC: Kind.AUTOMATIC}


class _At(Frozen):
    frame: Frame | None  # None in the initialiser of a static
    lifetime: Lifetime | None
    result: Object | None = None  # where `return` leaves its value
    previous: Pointees = ()


def analyse(program: tree.Program, entry: str, opaque: Collection[str], *, malloc_may_fail: bool) -> Layouts:
    """The bodies of the `opaque` functions are not entered."""
    return _Analysis(program, opaque, malloc_may_fail=malloc_may_fail).run(entry)


class _Analysis:
    def __init__(self, program: tree.Program, opaque: Collection[str], *, malloc_may_fail: bool) -> None:
        self._failure = (Pointee(NULL),) if malloc_may_fail else ()
        self._program, self._calls = program, call_graph(program, opaque)
        self._memory, self._multiples = Store(), Multiples()
        self._objects: dict[Hashable, Object] = {}
        self._callees: dict[tuple[Frame, tree.Call, str], Frame] = {}
        self._procedures: dict[Hashable, Frame] = {}
        self._lifetimes: dict[tuple[Frame, tree.Node | None], Lifetime] = {}
        self._walked: set[Frame] = set()  # the procedures, in this pass
        self._nodes = 0

    def run(self, entry: str) -> Layouts:
        frame = self._new_frame(entry, None, None, None, repeats=False)
        while True:
            self._walked.clear()
            self._multiples.stale = False
            outside = _At(None, None)
            for symbol, initialiser in self._program.statics.items():
                self._initialise(self._named(symbol, outside), initialiser, outside)
            for symbol in self._program.functions[entry].parameters:
                if isinstance(symbol.type, ctype.Pointer):
                    key = (frame, symbol, Role.PORT) if frame.is_procedure else (frame, symbol)
                    self._store(self._objects[key], (Pointee(FORGED, moved=True),))
            self._walk(frame, None)
            self._memory.stale |= self._multiples.stale
            if self._memory.settle() and not self._pool_nodes():
                return self._layouts(frame)

    def _pool_nodes(self) -> bool:
        """Make one object of the many sites that allocate the nodes of a list or tree, and start again if any.

        Otherwise each pointer has a case for each site, and each access through two pointers one for each pair.
        """
        linked = self._memory.linked_blocks()
        sites: dict[tuple[CType, str], list[Hashable]] = {}
        for key, owner in self._objects.items():
            match key:
                case (_, _, Role.BLOCK, "malloc" | "calloc" as allocator) if owner in linked:
                    sites.setdefault((linked[owner], allocator), []).append(key)
        pools = [keys for keys in sites.values() if len({self._objects[key] for key in keys}) > _FEW_SITES]
        for keys in pools:
            first = self._objects[keys[0]]
            pool = Object(first.name, VOID, Kind.HEAP, first.position, first.frame, repeats=True, call=first.call)
            self._objects.update(dict.fromkeys(keys, pool))
            self._memory = Store()
        return bool(pools)

    def _layouts(self, entry: Frame) -> Layouts:
        allocas: dict[Frame, list[Object]] = {}
        for owner in self._objects.values():
            if owner.kind is Kind.ALLOCA and owner.frame is not None:
                allocas.setdefault(owner.frame, []).append(owner)
        copies: Counter[str] = Counter()
        names = {}
        for frame in dict.fromkeys(frame for frame in (entry, *self._callees.values()) if frame.is_procedure):
            name = self._program.functions[frame.function].name
            copies[name] += 1
            names[frame] = name if copies[name] == 1 else f"{name}.{copies[name]}"
        shapes, slots = self._memory.shapes(dict.fromkeys(self._objects.values())), self._memory.slots()
        return Layouts(self._calls, entry, self._callees, self._objects, self._lifetimes, shapes, slots, allocas, names)

    def _new_frame(
        self, name: str, caller: Frame | None, call: tree.Call | None, outer: Lifetime | None, *, repeats: bool
    ) -> Frame:
        function, is_procedure = self._program.functions[name], name in self._calls.cycles
        self._nodes += self._calls.surveys[name].size
        if self._nodes > MAX_NODES:
            cause = f"past the limit of {MAX_NODES:,} statements and expressions after inlining"
            raise _refusal(cause, call.position if call else function.position)
        host = None if is_procedure or caller is None else caller.procedure
        frame = Frame(name, caller, call, host, is_procedure, repeats or is_procedure or name in self._calls.tail_calls)
        lifetime = self._lifetimes[frame, None] = Lifetime(outer)
        for symbol in function.parameters:
            self._declare(symbol, _At(frame, lifetime), repeats=frame.repeats)
        if is_procedure:
            for key, label, kind in (
                *((symbol, symbol.name, symbol.type) for symbol in function.parameters),
                (None, f"{function.name}.result", function.type.result),
            ):
                # A struct cannot be an argument in the IR, so its port is shared by all activations.
                home = frame if paths.is_scalar(kind) else None
                port = Object(label, kind, Kind.AUTOMATIC, function.position, home, Lifetime(outer))
                self._objects[frame, key, Role.PORT] = port
        return frame

    def _repeats(self, node: tree.Node, at: _At) -> bool:
        return at.frame is not None and (at.frame.repeats or node in self._calls.surveys[at.frame.function].repeated)

    def _declare(self, symbol: tree.Symbol, at: _At, *, repeats: bool) -> Object:
        if next(islice(paths.leaves(symbol.type), MAX_SCALARS, None), None):
            raise _refusal(f"past the limit of {MAX_SCALARS:,} nested members in one object", symbol.position)
        kind = _KINDS[symbol.storage]
        owner = Object(
            symbol.name or "literal", symbol.type, kind, symbol.position, at.frame, at.lifetime, repeats, symbol
        )
        self._objects[at.frame, symbol] = owner
        return owner

    def _named(self, symbol: tree.Symbol, at: _At) -> Object:
        if symbol.storage is tree.Storage.AUTOMATIC:
            return self._objects[at.frame, symbol]
        return self._objects.get((None, symbol)) or self._declare(symbol, _At(None, None), repeats=False)

    def _temporary(self, key: Hashable, name: str, node: tree.Expression, at: _At) -> Object:
        if key not in self._objects:
            repeats = self._repeats(node, at)
            self._objects[key] = Object(name, node.type, Kind.AUTOMATIC, node.position, at.frame, at.lifetime, repeats)
        return self._objects[key]

    def _inside(self, block: tree.Scope | tree.After, at: _At) -> _At:
        if not block.symbols or at.frame is None:
            return at
        lifetime = self._lifetimes.get((at.frame, block))
        if lifetime is None:
            lifetime = self._lifetimes[at.frame, block] = Lifetime(at.lifetime)
            for symbol in block.symbols:
                self._declare(symbol, _At(at.frame, lifetime), repeats=self._repeats(block, at))
        for symbol in self._calls.surveys[at.frame.function].skipped.intersection(block.symbols):
            self._memory.reset(self._named(symbol, at), zero=False)
        return _At(at.frame, lifetime, at.result)

    def _store(self, owner: Object, value: Pointees) -> None:
        self._memory.store((self._memory.start_of(owner),), owner.declared, value)

    def _load(self, places: Pointees, kind: CType) -> Pointees:
        return places if isinstance(kind, ctype.Record) else self._memory.load(places, kind)

    def _content(self, owner: Object) -> Pointees:
        return self._load((self._memory.start_of(owner),), owner.declared)

    def _walk(self, frame: Frame, result: Object | None) -> None:
        function = self._program.functions[frame.function]
        at = _At(frame, self._lifetimes[frame, None], result)
        if frame.is_procedure:
            if frame in self._walked:
                return
            self._walked.add(frame)
            at = _At(frame, at.lifetime, self._objects[frame, None, Role.PORT])
            for symbol in function.parameters:
                self._store(self._named(symbol, at), self._content(self._objects[frame, symbol, Role.PORT]))
        self._statement(function.body, at)

    def _statement(self, node: tree.Node, at: _At) -> None:
        match node:
            case tree.Expression():
                self._value(node, at)
            case tree.Scope():
                at = self._inside(node, at)
                for statement in node.statements:
                    self._statement(statement, at)
            case tree.Declare():
                self._initialise(self._named(node.symbol, at), node.initialiser, at)
            case tree.Return(value=tree.Expression() as value) if at.result and at.result.declared is not VOID:
                self._store(at.result, self._value(value, at))
            case specification.Provide():
                self._memory.store(self._place(node.target, at), node.target.type, self._value(node.value, at))
            case specification.Spoil(target=tree.Name(symbol=symbol)):
                self._memory.reset(self._named(symbol, at), zero=False)
            case specification.Spoil():
                self._memory.store(self._place(node.target, at), node.target.type, ())
            case _:
                for child in tree.children(node):
                    self._statement(child, at)

    def _initialise(self, owner: Object, initialiser: tree.Initialiser | None, at: _At) -> None:
        memory = self._memory
        if initialiser is None or reads_itself(owner, initialiser):
            memory.reset(owner, zero=False)
        if initialiser is None:
            return
        if initialiser.zeroed or owner.kind is not Kind.AUTOMATIC:
            memory.reset(owner, zero=True)
        for path, value in initialiser.parts[:1] if owner.kind is Kind.STRING else initialiser.parts:  # all are alike
            places: Pointees = (memory.start_of(owner),)
            kind = owner.declared
            variable: Hashable = (at.frame, owner.symbol)
            for step in path:
                if isinstance(step, ctype.Member):
                    places, kind, variable = memory.member(places, kind, step), step.type, step
                else:
                    kind = paths.type_at(kind, (paths.ELEMENT,))
                    places = memory.moved(memory.elements(places), kind, step)
            self._multiples.note(variable, value, at.frame)
            memory.store(places, kind, self._value(value, at))

    def _place(self, node: tree.Expression, at: _At) -> Pointees:
        match node:
            case tree.Name():
                return (self._memory.start_of(self._named(node.symbol, at)),)
            case tree.Dereference():
                pointees = self._pointer(node.pointer, at, subscripted=True)
                self._adopt(pointees, node.type, node, at)
                return self._memory.viewed(pointees, node.type)
            case tree.Field():
                return self._memory.member(self._place(node.record, at), node.record.type, node.member)
            case tree.Literal():
                owner = self._named(node.symbol, at)
                self._initialise(owner, node.initialiser, at)
                return (self._memory.start_of(owner),)
        return ()

    def _adopt(self, pointees: Pointees, kind: CType, node: tree.Node, at: _At) -> None:
        self._memory.adopt(pointees, kind, at.frame, is_stable=not self._repeats(node, at))

    def _pointer(self, node: tree.Expression, at: _At, *, subscripted: bool = False) -> Pointees:
        """`subscripted` says that it is followed at once, and not kept."""
        match node:
            case tree.Decay():
                pointees = self._memory.elements(self._place(node.array, at))
                if not subscripted and is_first_row(node.array):
                    self._memory.walk_across_rows(pointees)
            case tree.Offset():
                pointees = self._pointer(node.pointer, at, subscripted=subscripted and not may_cross_rows(node))
                self._value(node.distance, at)
                if not is_null_constant(node.distance):
                    pointees = self._moved(pointees, node, node.distance, at)
            case _:
                return self._value(node, at)
        return pointees

    def _moved(self, pointees: Pointees, node: tree.Offset, distance: tree.Expression, at: _At) -> Pointees:
        assert isinstance(node.type, ctype.Pointer)
        kind = node.type.pointee
        if is_null_constant(node.pointer):
            return (Pointee(FORGED, moved=True),)
        self._adopt(pointees, kind, node, at)
        return self._memory.moved(pointees, kind, self._multiples.of(distance, at.frame) if paths.is_byte(kind) else 1)

    def _value(self, node: tree.Expression, at: _At) -> Pointees:
        """What a pointer may address, or where a struct may be."""
        match node:
            case tree.Constant():
                return (Pointee(NULL),) if isinstance(node.type, ctype.Pointer) else ()
            case tree.Load() | specification.Recall():
                return self._load(self._place(node.source, at), node.type)
            case specification.Unchanged():
                self._load(self._place(node.source, at), node.source.type)
                return ()
            case tree.Convert():
                return self._converted(self._value(node.operand, at), node, at)
            case tree.Assign():
                places = self._place(node.target, at)
                previous = self._memory.load(places, node.type) if update_operation(node) else ()
                value = self._value(node.value, _At(at.frame, at.lifetime, at.result, previous))
                self._multiples.note(variable_of(node.target, at.frame), node.value, at.frame)
                self._memory.store(places, node.type, value)
                return places if isinstance(node.type, ctype.Record) else previous if node.postfix else value
            case tree.Previous():
                return at.previous
            case tree.Call():
                return self._call(node, at)
            case tree.Decay() | tree.Offset():
                return self._pointer(node, at)
            case tree.AddressOf():
                places = self._place(node.operand, at)
                return (Pointee(FORGED, moved=True),) if is_offset_from_null(node.operand) else places
            case tree.FunctionAddress():
                function = Object(node.function, VOID, Kind.FUNCTION)
                return (self._memory.start_of(self._objects.setdefault(node.function, function)),)
            case tree.Conditional():
                self._value(node.condition, at)
                return tuple(dict.fromkeys(self._value(node.then, at) + self._value(node.otherwise, at)))
            case tree.Comma():
                self._value(node.first, at)
                return self._value(node.second, at)
            case tree.After():
                return self._after(node, at)
            case tree.NextArgument():
                self._value(node.number, at)
                arguments = variadic_arguments(self._program, self._objects, at.frame)
                fitting = (owner for owner in arguments if paths.same_shape(owner.declared, node.type))
                return tuple({pointee: None for owner in fitting for pointee in self._content(owner)})
        for child in tree.children(node):
            self._statement(child, at)
        return ()

    def _converted(self, pointees: Pointees, node: tree.Convert, at: _At) -> Pointees:
        was_pointer = isinstance(node.operand.type, ctype.Pointer)
        if isinstance(node.type, ctype.Pointer):
            if was_pointer:
                self._adopt(pointees, node.type.pointee, node, at)
                return pointees
            return (Pointee(NULL),) if is_null_constant(node) else self._memory.forge()
        if was_pointer and node.type not in (VOID, ctype.BOOL):
            self._memory.expose(pointees)
        return pointees if isinstance(node.type, ctype.Record) else ()

    def _after(self, node: tree.After, at: _At) -> Pointees:
        inside = self._inside(node, at)
        for statement in node.statements:
            self._statement(statement, inside)
        value = () if node.result is None else self._value(node.result, inside)
        if not node.symbols or node.type is VOID:
            return value
        holder = self._temporary((at.frame, node, Role.RESULT), "value", node, at)
        self._store(holder, value)
        return self._content(holder)

    def _call(self, node: tree.Call, at: _At) -> Pointees:
        callees = [target.object for target, _ in self._value(node.callee, at)]
        arguments = [self._value(argument, at) for argument in node.arguments]
        names = [callee.name for callee in callees if callee.kind is Kind.FUNCTION]
        label = self._program.functions[names[0]].name if names and names[0] in self._program.functions else "call"
        result = self._temporary((at.frame, node, Role.RESULT), f"{label}.result", node, at)
        for name in names if at.frame else ():
            if name not in self._calls.surveys:
                self._store(result, self._primitive(name, node, arguments, at))
            elif accepts(self._program.functions[name], node):
                self._enter(name, node, arguments, result, at)
        return () if node.type is VOID else self._content(result)

    def _enter(self, name: str, node: tree.Call, arguments: Sequence[Pointees], result: Object, at: _At) -> None:
        assert at.frame is not None
        is_jump = node in self._calls.tail_calls.get(at.frame.function, ())
        frame = at.frame if is_jump else self._callees.get((at.frame, node, name)) or self._callee(name, node, at)
        function = self._program.functions[name]
        for symbol, argument, value in zip(function.parameters, node.arguments, arguments, strict=False):
            self._multiples.note((frame, symbol), argument, at.frame)
            self._store(self._objects[(frame, symbol, Role.PORT) if frame.is_procedure else (frame, symbol)], value)
        if function.type.variadic and not frame.is_procedure:
            inside = _At(frame, self._lifetimes[frame, None])
            for number in range(len(function.parameters), len(arguments)):
                key = frame, number - len(function.parameters)
                self._store(self._temporary(key, "argument", node.arguments[number], inside), arguments[number])
        if not is_jump:
            self._walk(frame, result)
        if frame.is_procedure and node.type is not VOID:
            self._store(result, self._content(self._objects[frame, None, Role.PORT]))

    def _callee(self, name: str, node: tree.Call, at: _At) -> Frame:
        assert at.frame is not None
        caller: Frame | None = at.frame
        call: tree.Call | None = node
        outer, cycle = at.lifetime, self._calls.cycles.get(name)
        if cycle is not None and cycle == self._calls.cycles.get(at.frame.function):
            caller, call, outer = at.frame.caller, at.frame.call, self._lifetimes[at.frame, None].outer
            self._procedures[caller, call, at.frame.function] = at.frame
        frame = self._procedures.get((caller, call, name))
        if frame is None:
            frame = self._new_frame(name, caller, call, outer, repeats=self._repeats(node, at))
            self._procedures[caller, call, name] = frame
        self._callees[at.frame, node, name] = frame
        return frame

    def _primitive(self, name: str, node: tree.Call, arguments: Sequence[Pointees], at: _At) -> Pointees:
        memory = self._memory
        match name, arguments:
            case ("malloc" | "alloca", [_]) | ("calloc", [_, _]) | (specification.ARGUMENT, _):
                return self._allocate(name, node, at)
            case "realloc", [old, _]:
                new = self._allocate(name, node, at)
                blocks = [target.object for target, _ in old if target.object.kind is Kind.HEAP]
                memory.reallocate(blocks, new[0].target.object)
                multiple = gcd(*map(self._size_multiple, (new[0].target.object, *blocks)))
                memory.copy(new, tuple(map(memory.start_of, blocks)), multiple, is_exact=False)
                return new
            case "free", [pointer]:
                memory.free(pointer)
            case "memset" | "memcpy" | "memmove" | "memcmp", [first, second, _]:
                size = node.arguments[2]
                multiple, is_exact = (
                    self._multiples.of(size, at.frame),
                    isinstance(tree.unconverted(size), tree.Constant),
                )
                units = partial(memory.region, multiple=multiple, is_exact=is_exact)
                if name == "memcmp":
                    memory.compare(units(first), units(second), multiple)
                    return ()
                if name == "memset":
                    memory.fill(units(first), zero=is_null_constant(node.arguments[1]))
                else:
                    memory.copy(first, second, multiple, is_exact=is_exact)
                return first
        return ()

    def _allocate(self, name: str, node: tree.Call, at: _At) -> Pointees:
        assert at.frame is not None
        key = at.frame, node, Role.BLOCK, name
        if key not in self._objects:
            kind = {"alloca": Kind.ALLOCA, specification.ARGUMENT: Kind.ARGUMENT}.get(name, Kind.HEAP)
            lifetime = self._lifetimes[at.frame, None] if kind is Kind.ALLOCA else None
            repeats = self._repeats(node, at)
            self._objects[key] = Object("memory", VOID, kind, node.position, at.frame, lifetime, repeats, call=node)
        self._memory.reset(self._objects[key], zero=name == "calloc")
        return self._memory.start_of(self._objects[key]), *self._failure

    def _size_multiple(self, block: Object) -> int:
        assert block.call is not None
        factors = (each for each in block.call.arguments if not isinstance(each.type, ctype.Pointer))
        return prod(self._multiples.of(factor, block.frame) for factor in factors)


def _refusal(cause: str, position: Position) -> InputError:
    return InputError(cause, position.file, position.line, position.column)
