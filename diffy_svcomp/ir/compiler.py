"""From a program to the source of a Python function that runs it on a `Machine`.

Only numbers and identifiers made here enter the source. For the nth variable they are: `vn`, a
scalar's value, None while it is the Garbage `gn`; `cn`, an array's Cells; `dn`, their dense list;
`wn_1`, ..., their widths. `S` lists the statements that the code refers to, and `leaving` is the
Block that an Exit is on its way to, or 0.

The nth procedure is the generator `pn`. It calls by yielding the callee's generator to
`Machine.call`, so recursion takes none of Python's stack.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import assert_never

from diffy_svcomp.ir.build import not_
from diffy_svcomp.ir.expressions import Expressions, gain
from diffy_svcomp.ir.program import (
    Allocate,
    Assign,
    Assume,
    Block,
    Body,
    Call,
    Error,
    Exit,
    If,
    Input,
    Loop,
    Procedure,
    Program,
    Require,
    Statement,
    Store,
    Unsupported,
    modified,
    statements,
    walk,
)
from diffy_svcomp.ir.runs import Entered, Point, Returned
from diffy_svcomp.ir.terms import (
    ZERO,
    Const,
    Term,
    var,
)

MAX_BITS = 180  # of a stored integer

# Python refuses 20 nested loops, and 100 levels of indentation.
_MAX_DEPTH = 16


class Compiler:
    """`source` defines run(machine, ticks, final), which leaves its local variables in the dict `final`."""

    def __init__(self, program: Program, *, watched: bool = False) -> None:
        """If `watched`, the code calls machine.watch(n, shared, own) at the nth of `points`. See `View`."""
        self.variables, self._watched = program.variables, watched
        self.points: list[Point] = []
        self.numbers = {name: number for number, name in enumerate(program.variables)}
        self.statements: list[Statement] = []
        self.arbitrary = {s.target for s in statements(program) if isinstance(s, Input | Allocate) and _is_garbage(s)}
        self._prologue = ["leaving=0", "log_site=machine.sites.append", "log_value=machine.values.append"]
        self._procedures = {name: f"p{number}" for number, name in enumerate(program.procedures)}
        self._functions: list[str] = []  # the outlined parts of the body that is being compiled
        self._in_procedure = False
        self._lines: list[str] = []
        self._depth = 0
        self._labels: list[int] = []  # of the enclosing Blocks; a Block's place here, from 1, identifies it
        self._break = "return"  # what leaves the innermost Python loop or function
        self._innermost = 0  # the Block that `_break` leaves, if it is one
        self._pending: set[int] = set()  # the Blocks for which the code so far may set `leaving`
        self._names = 0

        private = {name for procedure in program.procedures.values() for name in procedure.locals}
        shared = [name for name in program.variables if name not in private]
        self._prologue += (*self._declarations(shared), *self._viewer("shared", shared), *self._viewer("own", ()))
        self._suite("try:", program.body)
        main = (*self._functions, *self._lines, "finally: final.update(locals())")
        procedures = [line for name, each in program.procedures.items() for line in self._procedure(name, each)]
        self.source = "def run(machine,ticks,final):\n " + "\n ".join((*self._prologue, *procedures, *main))

    def _declarations(self, names: Iterable[str]) -> list[str]:
        lines = []
        for name in names:
            n = self.numbers[name]
            lines.append("=".join((*self._locals(name), "0")))
            if self.variables[name].rank:
                lines.append(f"c{n}=Cells(machine,V[{n}]);d{n}=c{n}.dense")
        return lines

    def _viewer(self, function: str, names: Iterable[str]) -> list[str]:
        """Code for a function that gives the value or the Cells of each of these variables, by its number."""
        if not self._watched:
            return []
        entries = []
        for name in names:
            n = self.numbers[name]
            value = f"g{n}.value if v{n} is None else v{n}" if name in self.arbitrary else f"v{n}"
            entries.append(f"{n}:c{n}" if self.variables[name].rank else f"{n}:{value}")
        return [f"def {function}(): return {{{','.join(entries)}}}"]

    def _watch(self, point: Point) -> None:
        if self._watched:
            self.emit(f"machine.watch({len(self.points)},shared,own)")
            self.points.append(point)

    def _procedure(self, name: str, procedure: Procedure) -> list[str]:
        self._lines, self._functions, self._in_procedure = [], [], True
        outer = [
            local for each in modified(procedure.body) if each not in procedure.locals for local in self._locals(each)
        ]
        start = [f"nonlocal {','.join(outer)}"] if outer else []
        start += ["leaving=0", "next(ticks)"]
        start += self._declarations(each for each in procedure.locals if each not in procedure.parameters)
        start += [f"g{self.numbers[each]}=0" for each in procedure.parameters if each in self.arbitrary]
        start += self._viewer("own", procedure.locals)
        self._watch(Entered(name))
        self._suite("try:", procedure.body)
        self.emit("except Exception: final.update(locals()); raise")
        self._watch(Returned(name))
        self.emit(f"machine.returned=({''.join([self._value(var(result)) + ',' for result in procedure.results])})")
        if arrays := sum(bool(self.variables[each].rank) for each in procedure.locals):
            self.emit(f"del machine.arrays[-{arrays}:]")
        self.emit("return; yield")
        parameters = ",".join([f"v{self.numbers[each]}" for each in procedure.parameters])
        lines = (*start, *self._functions, *self._lines)
        return [f"def {self._procedures[name]}({parameters}):", *[" " + line for line in lines]]

    def emit(self, line: str) -> None:
        self._lines.append(" " * self._depth + line)

    def fresh(self, prefix: str) -> str:
        self._names += 1
        return f"{prefix}{self._names}"

    def widths(self, name: str) -> list[str]:
        return [f"w{self.numbers[name]}_{position}" for position in range(1, self.variables[name].rank)]

    def _locals(self, name: str) -> list[str]:
        """The Python variables that change with a variable of the program."""
        n = self.numbers[name]
        if self.variables[name].rank:
            return self.widths(name)
        return [f"v{n}", f"g{n}"] if name in self.arbitrary else [f"v{n}"]

    def _number(self, statement: Statement) -> int:
        self.statements.append(statement)
        return len(self.statements) - 1

    def _value(self, term: Term) -> str:
        return Expressions(self, (term,)).text(term)

    def _suite(self, header: str, body: Body) -> None:
        self.emit(header)
        self._depth += 1
        self._body(body)
        self._depth -= 1

    def _body(self, body: Body) -> None:
        start = len(self._lines)
        if self._depth > _MAX_DEPTH:
            self._outline(body)
        else:
            for statement in body:
                self._statement(statement)
        if len(self._lines) == start:
            self.emit("pass")

    def _outline(self, body: Body) -> None:
        """Move a body that is nested too deeply into a function of its own."""
        function, outer = self.fresh("f"), (self._lines, self._depth)
        self._lines, self._depth = [f"def {function}():"], 1
        context = self._enter("return", 0)
        self.emit(",".join(["nonlocal leaving", *(local for name in modified(body) for local in self._locals(name))]))
        self._body(body)
        yields = self._in_procedure and any(isinstance(statement, Call) for statement in walk(body))
        self._functions += self._lines
        self._lines, self._depth = outer
        self.emit(f"yield from {function}()" if yields else f"{function}()")
        self._leave(context)

    def _enter(self, way_out: str, block: int) -> tuple[str, int, set[int]]:
        context = self._break, self._innermost, self._pending
        self._break, self._innermost, self._pending = way_out, block, set()
        return context

    def _leave(self, context: tuple[str, int, set[int]]) -> None:
        """After a Python loop or function: an Exit that left it has arrived, or goes on."""
        block, pending = self._innermost, self._pending
        self._break, self._innermost, self._pending = context
        if block in pending:
            self.emit(f"if leaving=={block}: leaving=0")
        if onward := pending - {block}:
            self.emit(f"if leaving: {self._break}")
            self._pending |= onward

    def _statement(self, statement: Statement) -> None:
        match statement:
            case Assign(target, value):
                self.emit(f"v{self.numbers[target]}={self._guarded(value, self._value(value))}")
            case Store():
                self._store(statement)
            case Input():
                self._input(statement)
            case Allocate():
                self._allocate(statement)
            case Assume(condition) | Require(condition):
                self.emit(f"if not {self._value(condition)}: raise Stopped({self._number(statement)})")
            case Error() | Unsupported():
                self.emit(f"raise Stopped({self._number(statement)})")
            case If(condition, then, otherwise):
                self._suite(f"if {self._value(condition)}:", then)
                if otherwise:
                    self._suite("else:", otherwise)
            case Loop(_, condition, body):
                context = self._enter("break", 0)
                self.emit("for _ in ticks:")
                self._depth += 1
                self._watch(statement)
                self.emit(f"if {self._value(not_(condition))}: break")
                self._body(body)
                self._depth -= 1
                self._leave(context)
            case Block(label, body):
                self._labels.append(label)
                context = self._enter("break", len(self._labels))
                self._suite("while True:", body)
                self.emit(" break")
                self._labels.pop()
                self._leave(context)
            case Exit(label):
                block = len(self._labels) - self._labels[::-1].index(label)
                if block != self._innermost:
                    self.emit(f"leaving={block}")
                    self._pending.add(block)
                self.emit(self._break)
            case Call():
                self._call(statement)
            case _:
                assert_never(statement)

    def _call(self, call: Call) -> None:
        expressions, arguments = Expressions(self, call.arguments), []
        for argument in call.arguments:
            arguments.append(self.fresh("t"))
            self.emit(f"{arguments[-1]}={self._guarded(argument, expressions.text(argument))}")
        activation = f"{self._procedures[call.procedure]}({','.join(arguments)})"
        self.emit(f"yield {activation}" if self._in_procedure else f"machine.call({activation})")
        if call.results:
            self.emit(f"{''.join([f'v{self.numbers[name]},' for name in call.results])}=machine.returned")

    def _guarded(self, value: Term, text: str) -> str:
        """A value that is about to be stored. If repeating this could make it grow fast, check its size."""
        if gain(value, {}) <= 1:
            return text
        self.emit(f"if (result:={text}).bit_length()>{MAX_BITS}: raise Exhausted")
        return "result"

    def _store(self, statement: Store) -> None:
        n = self.numbers[statement.target]
        expressions = Expressions(self, (*statement.index, *statement.index, statement.value))
        index = [expressions.text(part) for part in statement.index]
        value = self._guarded(statement.value, expressions.text(statement.value))
        if not (value.isidentifier() or isinstance(statement.value, Const)):
            self.emit(f"result={value}")
            value = "result"
        is_dense, key = expressions.dense_key(statement.target, index)
        self.emit(f"if {is_dense}: d{n}[{key}]={value}")
        self.emit(f"else: c{n}.write({value},{','.join(index)})")

    def _input(self, statement: Input) -> None:
        n, stream, number = self.numbers[statement.target], self.fresh("s"), self._number(statement)
        self._prologue.append(f"{stream}=machine.stream(S[{number}])")
        if statement.call is None:
            self.emit(f"v{n}=None;g{n}=Garbage(machine,S[{number}],next({stream}))")
        else:
            self.emit(f"v{n}=next({stream});log_site({statement.site:d});log_value(v{n})")

    def _allocate(self, statement: Allocate) -> None:
        n, widths = self.numbers[statement.target], self.widths(statement.target)
        extents = [ZERO if extent is None else extent for extent in statement.extents[1:]]
        extents = (extents + [ZERO] * len(widths))[: len(widths)]
        if widths:
            # All at once, since an extent may read this very array.
            expressions = Expressions(self, extents)
            self.emit(f"{','.join(widths)}={','.join([expressions.text(extent) for extent in extents])}")
        self.emit(f"c{n}.allocate(S[{self._number(statement)}],{','.join(widths)})")


def _is_garbage(statement: Input | Allocate) -> bool:
    return (statement.call if isinstance(statement, Input) else statement.fill) is None
