"""The functions that need no definition in C: allocation, regions, inputs and leaving the program."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from diffy_svcomp.frontend.lowering.emitter import INPUT
from diffy_svcomp.frontend.lowering.expressions import Expressions
from diffy_svcomp.frontend.lowering.leaks import Leaks
from diffy_svcomp.frontend.lowering.toolkit import Toolkit
from diffy_svcomp.frontend.lowering.values import (
    Number,
    Numeric,
    Pointer,
    Value,
    boolean,
    limits,
    nothing,
    number,
    select,
    wrapped,
)
from diffy_svcomp.frontend.pointsto.layouts import Kind, Role
from diffy_svcomp.frontend.semantics import specification, tree
from diffy_svcomp.frontend.semantics.ctype import BOOL, INT, UNSIGNED_CHAR, Floating, Integer
from diffy_svcomp.ir.build import and_, eq, ge, gt, ite, le, ne, not_, or_, truth
from diffy_svcomp.ir.program import InputCall, Undefined, Violation
from diffy_svcomp.ir.terms import FALSE, ZERO, Const

if TYPE_CHECKING:
    from diffy_svcomp.frontend.lowering.heap import Heap
    from diffy_svcomp.frontend.lowering.regions import Regions

_NONDET = "__VERIFIER_nondet_"
_STORING = r"%[^diouxXaAeEfFgGcsp]*n"  # in a format, whatever stands between
_ENDING = frozenset((
    "abort", "exit", "_exit", "_Exit", "__builtin_trap", "__assert_fail", "__assert_perror_fail", "__assert",
    "reach_error", "__VERIFIER_error",
))  # fmt: skip


class Primitives:
    def __init__(self, kit: Toolkit, leaks: Leaks, *, malloc_may_fail: bool) -> None:
        self._kit, self._leaks, self._malloc_may_fail = kit, leaks, malloc_may_fail

    @cached_property
    def _regions(self) -> Regions:
        from diffy_svcomp.frontend.lowering.regions import Regions

        return Regions(self._kit.out, self._kit.objects, self._kit.pointers, self._kit.memory)

    @cached_property
    def _heap(self) -> Heap:
        from diffy_svcomp.frontend.lowering.heap import Heap

        return Heap(self._kit, self._leaks, may_fail=self._malloc_may_fail)

    def call(self, name: str, node: tree.Call, arguments: Sequence[Value], caller: Expressions) -> Value:
        kit, out, kind = self._kit, self._kit.out, node.type
        block = kit.layouts.objects.get((caller.frame, node, Role.BLOCK, name))
        if name.startswith(_NONDET) and isinstance(kind, Numeric):
            return self._nondet(name, node, kind)
        match name, arguments:
            case _ if name in _ENDING:
                self._leaks.program_ends()
                out.assume(FALSE)
            case "__VERIFIER_assume", [condition]:
                out.assume(caller.truth(condition))
            case "malloc" | "alloca", [Number(size)] if block:
                return self._heap.allocate(block, size, zero=False)
            case "calloc", [Number(count), Number(size)] if block:
                return self._heap.allocate(block, count * size, zero=True)
            case "realloc", [Pointer() as old, Number(size)] if block:
                return self._heap.reallocate(block, old, size)
            case specification.ARGUMENT, [Number(first), Number(end), Number(read_only)] if block:
                return self._heap.provide(block, first, end, read_only)
            case "free", [Pointer() as pointer]:
                self._heap.free(pointer, caller.lifetime)
            case "memset", [Pointer() as to, Number() as value, Number(size)]:
                with self._leaks.overwriting([to], caller.lifetime):
                    return self._regions.fill(to, wrapped(value.term, UNSIGNED_CHAR, value.low, value.high), size)
            case "memcpy" | "memmove", [Pointer() as to, Pointer() as origin, Number(size)]:
                with self._leaks.overwriting([to], caller.lifetime):
                    return self._regions.copy(to, origin, size, may_overlap=name == "memmove")
            case "memcmp", [Pointer() as left, Pointer() as right, Number(size)]:
                sign, magnitude = (
                    self._regions.compare(left, right, size),
                    1 + out.arbitrary("difference", 0, INT.high - 1),
                )
                return number(ite(eq(sign, 0), ZERO, ite(gt(sign, 0), magnitude, -magnitude)), INT)
            case "__builtin_expect", [value, _]:
                return value
            case "__builtin_unreachable", []:
                out.require(FALSE, Undefined.UNREACHABLE)
            case _:
                return self._for_the_library(name, node, arguments)
        return nothing(kind)

    def _for_the_library(self, name: str, node: tree.Call, arguments: Sequence[Value]) -> Value:
        kit, out, kind = self._kit, self._kit.out, node.type
        match name, arguments, kind:
            case "__diffy_input" | "__diffy_unspecified", [Number(Const(low)), Number(Const(high))], Integer():
                call = InputCall(name, node.closing_parenthesis) if name == "__diffy_input" else None
                return number(out.arbitrary(INPUT if call else "unspecified value", low, high, call), kind, low, high)
            case "__diffy_unsupported", [Pointer([case])], _ if case.target.object.symbol:
                out.unsupported(self._text(case.target.object.symbol))
            case "__diffy_disjoint", [Pointer() as one, Number(ours), Pointer() as other, Number(theirs)], _:
                together = kit.comparisons.same_object(one, other)
                distance = kit.comparisons.offset(other) - kit.comparisons.offset(one)
                apart = or_(ge(distance, ours), le(distance, -theirs), eq(ours, 0), eq(theirs, 0))
                out.require(not_(and_(together, not_(apart))), Undefined.OVERLAP)
            case "__diffy_checks_memory", [], Integer():
                return boolean(truth(Violation.DEREF in out.violations), kind)
            case "__diffy_only_prints", [Pointer(cases)], Integer():
                literals = [(c.guard, c.target.object.symbol) for c in cases if c.target.object.kind is Kind.STRING]
                plain = [guard for guard, symbol in literals if symbol and not re.search(_STORING, self._text(symbol))]
                return boolean(or_(*plain), kind)
            case "__diffy_same_object" | specification.SHARES_OBJECT, [Pointer() as one, Pointer() as other], _:
                if name != specification.SHARES_OBJECT:
                    kit.comparisons.note(one, other)
                return boolean(kit.comparisons.same_object(one, other), kind)
            case "__diffy_valid", [Pointer() as pointer, Number(size), Number(writing)], _:
                return boolean(kit.pointers.is_valid(pointer, size, ne(writing, 0)), kind)
            case "__diffy_offset", [Pointer() as pointer], Integer():
                return number(kit.comparisons.offset(pointer), kind)
            case "__diffy_size", [Pointer() as pointer], Integer():
                sizes = [
                    (c.guard, ZERO if c.target.is_nowhere else kit.objects.bytes(c.target.object, c.instance))
                    for c in kit.comparisons.determinate(pointer)
                ]
                return number(select(sizes), kind)
            case _:
                out.unsupported(f"call of the external function {name}")
        return nothing(kind)

    def _text(self, symbol: tree.Symbol) -> str:
        initialiser = self._kit.program.statics.get(symbol)
        values = (part.value for part in initialiser.parts) if initialiser else ()
        return "".join(chr(value.value % 256) for value in values if isinstance(value, tree.Constant) and value.value)

    def _nondet(self, name: str, node: tree.Call, declared: Numeric) -> Number:
        """Any value of the type in its name, if the declared type can hold those; else of the declared type."""
        kind = _named_type(name.removeprefix(_NONDET), self._kit.program.pointer_size)
        low, high = limits(declared)
        if kind is not None and not isinstance(declared, Floating) and low <= kind.low and kind.high <= high:
            low, high = kind.low, kind.high
        return number(
            self._kit.out.arbitrary(INPUT, low, high, InputCall(name, node.closing_parenthesis)),
            declared,
            low,
            high,
        )


def _named_type(name: str, word: int) -> Integer | None:
    sizes = {"char": 1, "short": 2, "int": 4, "long": word, "longlong": 8, "int128": 16}
    name = {"unsigned": "uint", "size_t": "ulong"}.get(name, name)
    size = sizes.get(name.removeprefix("u"))
    return BOOL if name in ("bool", "_Bool") else None if size is None else Integer(name, size, name in sizes)
