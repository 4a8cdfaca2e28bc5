"""The functions that a program may call without defining them."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from pycparser import c_ast

from diffy_svcomp.frontend.legacy.arithmetic import converted
from diffy_svcomp.frontend.legacy.context import Context
from diffy_svcomp.frontend.legacy.ctype import CHAR, INT, LONG_LONG, VOID, Function, Integer, PointerTo
from diffy_svcomp.frontend.legacy.declarations import IMPLICIT
from diffy_svcomp.frontend.legacy.expressions import truth_of
from diffy_svcomp.frontend.legacy.failures import Invalid, NotModelled
from diffy_svcomp.frontend.legacy.heap import Heap
from diffy_svcomp.frontend.legacy.initialisers import is_string
from diffy_svcomp.frontend.legacy.inputs import PREFIX, Inputs
from diffy_svcomp.frontend.legacy.literals import string_literal
from diffy_svcomp.frontend.legacy.regions import Regions
from diffy_svcomp.frontend.legacy.strings import Strings
from diffy_svcomp.frontend.legacy.values import Int, Pointer, Value, integer, number
from diffy_svcomp.ir.build import eq, ge, ite
from diffy_svcomp.ir.program import Undefined
from diffy_svcomp.ir.terms import FALSE, ZERO, Term, var

_ENDING = ("abort", "exit", "_exit", "_Exit", "__assert_fail", "__assert_perror_fail", "__assert", "trap")
_OUTPUT = ("printf", "puts", "putchar")
_NOT_LIBRARY = ("trap", "expect", "unreachable")  # these exist only with the prefix
_BUILTIN = "__builtin_"


class _Call(NamedTuple):
    node: c_ast.FuncCall
    arguments: list[Value]


class Library:
    def __init__(self, context: Context, inputs: Inputs) -> None:
        self._cx, self._inputs = context, inputs
        self._regions = Regions(context)
        self._heap, self._strings = Heap(context, self._regions), Strings(context, self._regions)
        # Each with its number of arguments.
        self._functions: dict[str, tuple[int, Callable[[_Call], Value]]] = {
            "__VERIFIER_assume": (1, lambda call: context.out.assume(truth_of(call.arguments[0]))),
            "malloc": (1, lambda call: self._heap.allocate(call.node, self._size(call, 0).term)),
            "calloc": (2, self._calloc),
            "realloc": (2, self._realloc),
            "alloca": (1, lambda call: self._heap.allocate(call.node, self._size(call, 0).term, on_stack=True)),
            "free": (1, lambda call: self._heap.free(self._pointer(call, 0))),
            "memset": (3, self._memset),
            "memcpy": (3, partial(self._copy, may_overlap=False)),
            "memmove": (3, partial(self._copy, may_overlap=True)),
            "memcmp": (3, self._memcmp),
            "strlen": (1, lambda call: self._strings.length(self._string(call, 0))),
            "strcpy": (2, self._strcpy),
            "strncpy": (3, self._strcpy),
            "strcat": (2, self._strcat),
            "strcmp": (2, self._strcmp),
            "strncmp": (3, self._strcmp),
            "abs": (1, partial(self._absolute, INT)),
            "labs": (1, partial(self._absolute, context.model.long)),
            "llabs": (1, partial(self._absolute, LONG_LONG)),
            "expect": (2, lambda call: converted(_integer(call, 0), context.model.long)),
            "unreachable": (0, lambda _: context.out.require(FALSE, Undefined.UNREACHABLE)),
        }

    def knows(self, name: str) -> bool:
        return _plain(name) in self._functions or self.ignores_arguments(name)

    def ignores_arguments(self, name: str) -> bool:
        """Whether they are evaluated only for their effects."""
        return name.startswith(PREFIX) or _plain(name) in _ENDING + _OUTPUT

    def call(self, node: c_ast.FuncCall, name: str, kind: Function, arguments: list[Value], *, wanted: bool) -> Value:
        cx, plain = self._cx, _plain(name)
        if name.startswith(PREFIX):
            return self._inputs.read(node, name, kind.result)
        if plain in _ENDING:
            cx.out.assume(FALSE)
            return None if kind.result is VOID else number(0)
        if plain in _OUTPUT:
            if wanted:
                raise NotModelled(f"use of the result of {name}")
            if plain == "printf" and not _only_prints(node):
                raise NotModelled("printf with %n or a format that is not a literal")
            return None
        count, lower = self._functions[plain]
        if len(arguments) != count:
            raise Invalid(f"{name} takes {count} argument(s), not {len(arguments)}")
        if kind.parameters is not None:
            arguments = list(map(cx.expressions.convert, arguments, kind.parameters))
        result = lower(_Call(node, arguments))
        if result is None or kind is IMPLICIT or not wanted:  # an implicit declaration does not hide gcc's own
            return result
        if isinstance(result, Pointer) and isinstance(kind.result, PointerTo):  # as in an old `char *malloc();`
            return result._replace(type=kind.result)
        return cx.expressions.convert(result, kind.result)

    def _size(self, call: _Call, position: int) -> Int:
        return converted(_integer(call, position), self._cx.model.size_t)

    def _pointer(self, call: _Call, position: int) -> Pointer:
        return self._cx.expressions.pointer(call.arguments[position])._replace(type=PointerTo(VOID))

    def _string(self, call: _Call, position: int) -> Pointer:
        return self._cx.pointers.convert(self._pointer(call, position), PointerTo(CHAR))

    def _limit(self, call: _Call) -> Term | None:
        return self._size(call, 2).term if len(call.arguments) > 2 else None

    def _realloc(self, call: _Call) -> Pointer:
        return self._heap.reallocate(call.node, self._pointer(call, 0), self._size(call, 1).term)

    def _strcpy(self, call: _Call) -> Pointer:
        return self._strings.copy(call.node, self._string(call, 0), self._string(call, 1), self._limit(call))

    def _strcat(self, call: _Call) -> Pointer:
        return self._strings.append(call.node, self._string(call, 0), self._string(call, 1))

    def _strcmp(self, call: _Call) -> Int:
        left, right = self._string(call, 0), self._string(call, 1)
        return self._with_sign(call, self._strings.compare(left, right, self._limit(call)))

    def _memcmp(self, call: _Call) -> Int:
        left, right = self._pointer(call, 0), self._pointer(call, 1)
        return self._with_sign(call, self._regions.compare(left, right, self._size(call, 2).term))

    def _with_sign(self, call: _Call, sign: Term) -> Int:
        """Only the sign of a comparison's result is specified."""
        if call.node in self._cx.expressions.sign_only:
            return integer(sign, INT, -1, 1)
        name = self._cx.out.temporary("comparison.magnitude", 1, INT.high)
        self._cx.out.read_input(name, 1, INT.high)
        return integer(ite(eq(sign, 0), ZERO, ite(ge(sign, 0), var(name), -var(name))), INT)

    def _calloc(self, call: _Call) -> Pointer:
        return self._heap.allocate(call.node, self._size(call, 0).term * self._size(call, 1).term, zero=True)

    def _memset(self, call: _Call) -> Pointer:
        return self._regions.fill(call.node, self._pointer(call, 0), _integer(call, 1), self._size(call, 2).term)

    def _copy(self, call: _Call, *, may_overlap: bool) -> Pointer:
        destination, source = self._pointer(call, 0), self._pointer(call, 1)
        return self._regions.copy(call.node, destination, source, self._size(call, 2).term, may_overlap=may_overlap)

    def _absolute(self, kind: Integer, call: _Call) -> Int:
        operand = converted(_integer(call, 0), kind)
        negated = self._cx.arithmetic.unary("-", operand)
        return integer(ite(ge(operand.term, 0), operand.term, negated.term), kind)


def _plain(name: str) -> str:
    return "" if name in _NOT_LIBRARY else name.removeprefix(_BUILTIN)


def _integer(call: _Call, position: int) -> Int:
    value = call.arguments[position]
    if not isinstance(value, Int):
        raise NotModelled("conversion of a pointer to an integer")
    return value


def _only_prints(call: c_ast.FuncCall) -> bool:
    if call.args is None or not is_string(call.args.exprs[0]):
        return False
    text = "".join(chr(char % 256) for char in string_literal(call.args.exprs[0].value))
    return not any(piece.lstrip("0123456789$#-+ '.*hlLqjztI").startswith("n") for piece in text.split("%")[1:])
