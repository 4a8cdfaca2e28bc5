"""Statements. Every transfer of control but `if` and a loop's own is a jump to a label, for `jumps` to resolve."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Protocol

from diffy_svcomp.frontend.lowering import loops
from diffy_svcomp.frontend.lowering.assignments import assign, bind, initialise
from diffy_svcomp.frontend.lowering.expressions import Expressions
from diffy_svcomp.frontend.lowering.leaks import Leaks
from diffy_svcomp.frontend.lowering.ordering import Ordering
from diffy_svcomp.frontend.lowering.toolkit import Toolkit
from diffy_svcomp.frontend.lowering.values import Numeric, Value, limits, nothing, number
from diffy_svcomp.frontend.pointsto.layouts import Frame, Object, Role
from diffy_svcomp.frontend.pointsto.survey import Block
from diffy_svcomp.frontend.semantics import tree
from diffy_svcomp.frontend.semantics.ctype import Integer, is_variable_length
from diffy_svcomp.frontend.semantics.specification import Provide, Remember, Spoil
from diffy_svcomp.ir.build import eq, gt, not_, within
from diffy_svcomp.ir.program import Undefined, Violation
from diffy_svcomp.ir.records import Frozen
from diffy_svcomp.ir.terms import FALSE, Term


class Calls(Protocol):
    def call(self, node: tree.Call, caller: Expressions, *, wanted: bool) -> Value: ...

    def arguments(self, nodes: Sequence[tree.Expression], caller: Expressions) -> list[Value]: ...


class _Way(Frozen):
    """Where `break` or `continue` leads, and how many blocks are open there."""

    label: int
    depth: int


class Activation:
    """The lowering of one frame. `result` is where the returned value is left, if it is wanted."""

    def __init__(
        self, kit: Toolkit, ordering: Ordering, leaks: Leaks, calls: Calls, frame: Frame, result: Object | None
    ) -> None:
        self._kit, self._out, self._leaks, self._calls = kit, kit.out, leaks, calls
        self._frame, self._result = frame, result
        self._function, self._survey = kit.program.functions[frame.function], kit.layouts.calls.surveys[frame.function]
        self._within = partial(Expressions, kit, ordering, leaks, self, frame)
        self._outermost = self._within(kit.layouts.lifetimes[frame, None])
        self._blocks: list[Block] = []  # those that are open
        self._break: list[_Way] = []
        self._continue: list[_Way] = []
        self._labels: dict[tree.Label, int] = {}
        self._expected: set[tree.Label] = set(self._survey.revisited)  # a jump to these may yet be emitted
        self._temporaries: list[Object] = []  # they hold results until the end of the full expression
        self._expressions: list[tuple[int, int]] = []  # for each open full one, the blocks and temporaries before it
        self._start, self._end = kit.out.new_label(), kit.out.new_label()
        self._tail_calls = kit.layouts.calls.tail_calls.get(frame.function, frozenset())

    @property
    def _here(self) -> Expressions:
        if not self._leaks.tracks:  # nothing else asks for the lifetime
            return self._outermost
        lifetimes = (self._kit.layouts.lifetimes.get((self._frame, block)) for block in reversed(self._blocks))
        return self._within(next(filter(None, lifetimes), self._outermost.lifetime))

    def _parameters(self) -> list[Object]:
        objects, extra = self._kit.layouts.objects, list[Object]()
        while (self._frame, len(extra)) in objects:
            extra.append(objects[self._frame, len(extra)])
        return [*map(self._outermost.named, self._function.parameters), *extra]

    def run(self, arguments: Sequence[Value]) -> Value:
        """Gives the returned value."""
        kit, body, parameters = self._kit, self._function.body, self._parameters()
        for owner, value in zip(parameters, arguments, strict=False):
            self._begin(owner)
            bind(self._outermost, owner, value)
        self._out.land(self._start, expected=bool(self._tail_calls))
        self._statement(body)
        if self._result is not None:
            self._out.unsupported("use of the result of a function that returns none")
        self._out.land(self._end)
        value = None if self._result is None else kit.memory.load(kit.objects.whole(self._result))
        with self._here.at(tree.Statement(body.end)):
            self._end_all([*parameters, *kit.layouts.allocas.get(self._frame, ())])
        return value

    def _begin(self, owner: Object) -> None:
        self._kit.objects.begin(owner)
        if not is_variable_length(owner.declared):
            self._kit.place(owner)

    def _end_all(self, owners: Sequence[Object]) -> None:
        for owner in owners:
            self._kit.objects.end(owner)
        self._leaks.release(owners, self._here.lifetime)

    def _enter(self, block: Block) -> None:
        self._blocks.append(block)
        for symbol in block.symbols:
            self._begin(self._outermost.named(symbol))
            if symbol in self._survey.skipped:
                initialise(self._outermost, self._outermost.named(symbol), None)

    def _leave(self) -> None:
        self._end_all([self._outermost.named(symbol) for symbol in self._blocks[-1].symbols])
        self._blocks.pop()

    @contextmanager
    def _block(self, block: Block) -> Iterator[None]:
        self._enter(block)
        yield
        with self._here.at(tree.Statement(block.end) if isinstance(block, tree.Scope) else block):
            self._leave()

    def _jump(self, label: int, blocks: Sequence[Block]) -> None:
        """To a place where these blocks are open."""
        here = list(self._blocks)
        while self._blocks != list(blocks[: len(self._blocks)]):
            self._leave()
        abandoned = [start for depth, start in self._expressions if depth >= len(self._blocks)]
        self._leaks.release(self._temporaries[abandoned[0] :] if abandoned else (), self._here.lifetime)
        for block in blocks[len(self._blocks) :]:
            self._enter(block)
        self._out.jump(label)
        self._blocks = here

    def _label(self, label: tree.Label) -> int:
        return self._labels.get(label) or self._labels.setdefault(label, self._out.new_label())

    @contextmanager
    def _full(self, node: tree.Node) -> Iterator[Expressions]:
        """Around a full expression."""
        start, here = len(self._temporaries), self._here
        self._expressions.append((len(self._blocks), start))
        with here.at(node):
            yield here
            self._leaks.release(self._temporaries[start:], here.lifetime)
        del self._temporaries[start:], self._expressions[-1]

    def _discard(self, node: tree.Expression) -> None:
        with self._full(node) as here:
            here.discard(node)

    def _condition(self, node: tree.Expression, whole: tree.Expression | None = None) -> Term:
        with self._full(whole or node) as here:
            return here.condition(node)

    def call(self, node: tree.Call, *, wanted: bool) -> Value:
        if node not in self._tail_calls:
            self._temporaries.append(self._kit.layouts.objects[self._frame, node, Role.RESULT])
            return self._calls.call(node, self._here, wanted=wanted)
        # The arguments may read the parameters, so all are kept before any is assigned.
        here, objects = self._here, self._kit.objects
        values = [here.kept(value) for value in self._calls.arguments(node.arguments, here)]
        with self._leaks.overwriting([objects.whole(owner) for owner in self._parameters()], here.lifetime):
            for owner, value in zip(self._parameters(), values, strict=False):
                self._kit.memory.store(objects.whole(owner), value)
        self._jump(self._start, ())
        return nothing(node.type)

    def assign(self, node: tree.Assign, *, wanted: bool) -> Value:
        return assign(self._here, node, wanted=wanted)

    def literal(self, node: tree.Literal) -> None:
        owner = self._outermost.named(node.symbol)
        if node.symbol.is_temporary:
            self._temporaries.append(owner)
        elif self._leaks.tracks:  # what it held is not lost if the initialiser reads that
            release = partial(self._leaks.release, [owner], self._here.lifetime)
            self._out.excused(release, "memory that a compound literal may lose when it is evaluated again")
        initialise(self._here, owner, node.initialiser)

    def after(self, node: tree.After, *, wanted: bool) -> Value:
        holder = self._kit.layouts.objects.get((self._frame, node, Role.RESULT))
        value = None
        with self._block(node):
            self._statements(node.statements)
            if node.result is not None and not wanted:
                self._here.discard(node.result)
            elif node.result is not None:
                value = self._here.value(node.result)
                if holder is not None:
                    bind(self._here, holder, value)
                    self._temporaries.append(holder)
                    value = self._kit.memory.load(self._kit.objects.whole(holder))
        return value

    def _statements(self, statements: Sequence[tree.Statement]) -> None:
        for statement in statements:
            self._statement(statement)

    def _statement(self, node: tree.Statement | None) -> None:
        if node is None or not (self._out.reachable or self._survey.blocks):  # only a label leads back in
            return
        with self._here.at(node):
            self._cases(node)

    def _cases(self, node: tree.Statement) -> None:
        out = self._out
        match node:
            case tree.Evaluate():
                self._discard(node.expression)
            case tree.Scope():
                with self._block(node):
                    self._statements(node.statements)
            case tree.Declare():
                self._declare(node)
            case tree.If():
                condition = self._condition(node.condition)
                out.either(condition, partial(self._statement, node.then), partial(self._statement, node.otherwise))
            case tree.Loop():
                self._loop(node)
            case tree.Return():
                self._return(node)
            case tree.Measure():
                with self._full(node) as here:
                    length = here.number(node.value).term
                    out.require(gt(length, 0), Undefined.SIZE)
                    out.write(self._kit.objects.length_variable(node.length, self._frame), (), length)
            case tree.Break() | tree.Continue():
                way = (self._break if isinstance(node, tree.Break) else self._continue)[-1]
                self._jump(way.label, self._blocks[: way.depth])
            case tree.Goto():
                self._jump(self._label(node.label), self._survey.blocks[node.label])
            case tree.Mark():
                out.land(self._label(node.label), expected=node.label in self._expected)
            case tree.Switch():
                self._switch(node)
            case tree.Check():
                with self._full(node) as here:
                    out.violate(node.violation, not_(here.condition(node.condition)), node.clause)
            case Remember():
                self._kit.moments.remember(node.moment)
            case Provide():
                with self._full(node) as here:
                    value = here.value(node.value)
                    self._kit.memory.store(here.specified(node.target), value)
            case Spoil():
                self._spoil(node.target)
            case _:
                out.unsupported(type(node).__name__)

    def _spoil(self, lvalue: tree.Expression) -> None:
        kit, place = self._kit, self._here.specified(lvalue, writing=True)
        if isinstance(lvalue, tree.Name) and not kit.objects.shape(place.cases[0].target.object).has_instances:
            kit.memory.reset_all(place.cases[0].target.object, zero=False)
        elif isinstance(place.type, Numeric):
            kit.memory.store(place, number(self._out.arbitrary("memory", *limits(place.type)), place.type))
        else:
            self._out.unsupported("a contract that assigns a pointer, or a whole struct")

    def _declare(self, node: tree.Declare) -> None:
        kit, owner = self._kit, self._outermost.named(node.symbol)
        is_revisited = bool(self._survey.revisited) and node in self._survey.repeated  # perhaps within its block
        if is_revisited:
            self._leaks.release([owner], self._here.lifetime)
        if is_variable_length(owner.declared):
            if self._survey.revisited and self._survey.shares_locals and Violation.DEREF in self._out.violations:
                self._out.unsupported("variable-length array in a function that jumps backwards")
            kit.objects.set_size(owner, kit.objects.size(owner.declared, self._frame))
            kit.place(owner)
        if is_revisited and node.initialiser is None and kit.objects.shape(owner).has_instances:
            kit.memory.each_unit(owner, kit.memory.spoil)
        with self._full(node) as here:
            initialise(here, owner, node.initialiser)

    def _return(self, node: tree.Return) -> None:
        if node.value is not None and self._result is not None:
            with self._full(node.value) as here:
                bind(here, self._result, here.value(node.value))
        elif node.value is not None:
            self._discard(node.value)
        elif self._result is not None:
            self._out.unsupported("use of the result of a function that returns none")
        if self._frame.caller is None and not self._frame.is_procedure and not self._leaks.watches:
            self._out.assume(FALSE)  # the program ends
        else:
            self._jump(self._end, ())

    def _loop(self, node: tree.Loop) -> None:
        out = self._out
        end, again = _Way(out.new_label(), len(self._blocks)), _Way(out.new_label(), len(self._blocks))
        if not out.reachable:
            if not any(isinstance(inner, tree.Mark) for inner in tree.nodes(node)):
                return
            out.splice((), completes=True)  # it is entered at a label

        def iterate() -> None:
            with _pushed(self._break, end), _pushed(self._continue, again):
                self._statement(node.body)
            out.land(again.label)
            if node.step is not None:
                self._discard(node.step)
            if node.condition is not None and not node.tests_first:
                out.jump(end.label, not_(self._condition(node.condition)))

        first = loops.conjuncts(node.condition) if node.tests_first else []
        tests: list[Callable[[], Term]] = [partial(self._condition, part, node.condition) for part in first]
        has_keyword = node.tests_first and not self._function.in_library
        loops.emit_loop(out, tests, iterate, end.label, tuple(self._visible(node)) if has_keyword else None)
        out.land(end.label)

    def _visible(self, node: tree.Loop) -> Iterator[tuple[str, str]]:
        kit = self._kit
        for symbol in node.visible:
            is_used = symbol.storage is tree.Storage.AUTOMATIC or kit.program.statics.get(symbol) is not None
            if is_used and isinstance(symbol.type, Integer):
                variable = kit.memory.plain_variable(kit.objects.whole(self._outermost.named(symbol)))
                if variable:
                    yield variable, symbol.name

    def _switch(self, node: tree.Switch) -> None:
        from diffy_svcomp.frontend.lowering import switches

        out, here = self._out, list(self._blocks)
        with self._full(node.value) as expressions:
            value = expressions.number(node.value).term
        labels = [case.label for case in node.cases] + ([] if node.default is None else [node.default])
        if out.reachable:
            self._expected.update(labels)
        # Nothing can tell that a block was entered a little early.
        for block in dict.fromkeys(block for label in labels for block in self._survey.blocks[label][len(here) :]):
            self._enter(block)
        self._blocks = here
        end = _Way(out.new_label(), len(here))

        def body() -> None:
            with _pushed(self._break, end):
                self._statement(node.body)
            out.jump(end.label)

        tests = {
            self._label(label): eq(value, low) if low == high else within(low, value, high + 1)
            for low, high, label in node.cases
        }
        default = None if node.default is None else self._label(node.default)
        switches.dispatch(out, out.capture(body, reachable=False).body, tests, default)
        out.land(end.label)


@contextmanager
def _pushed(stack: list[_Way], way: _Way) -> Iterator[None]:
    stack.append(way)
    yield
    stack.pop()
