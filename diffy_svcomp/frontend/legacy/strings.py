"""The functions on strings, as loops over their chars. A `limit` is the n of strncpy and strncmp."""

from __future__ import annotations

from collections.abc import Callable

from pycparser import c_ast

from diffy_svcomp.frontend.legacy.context import Context
from diffy_svcomp.frontend.legacy.regions import Regions
from diffy_svcomp.frontend.legacy.values import Int, Pointer, integer, number
from diffy_svcomp.ir.build import eq, ge, indicator, ite, lt, mod, ne, or_
from diffy_svcomp.ir.terms import FALSE, ZERO, Term, var


class Strings:
    """Each pointer is a `char *`."""

    def __init__(self, context: Context, regions: Regions) -> None:
        self._cx, self._regions = context, regions

    def _char(self, string: Pointer, position: Term) -> Term:
        cx = self._cx
        value = cx.memory.load(cx.pointers.follow(cx.pointers.moved(string, position)))
        assert isinstance(value, Int)
        return value.term

    def length(self, string: Pointer, limit: Term | None = None) -> Int:
        position = self._cx.out.search(_reaches(limit), lambda k: eq(self._char(string, k), 0))
        return integer(position, self._cx.model.size_t)

    def copy(self, node: c_ast.Node, destination: Pointer, source: Pointer, limit: Term | None = None) -> Pointer:
        if limit is None:
            return self._regions.copy(node, destination, source, self.length(source).term + 1, may_overlap=False)
        cx = self._cx
        limit, length = cx.out.keep(limit, "limit"), self.length(source, limit).term
        destination = self._regions.held(node, "string", destination)
        self._regions.copy(node, destination, source, length, may_overlap=False)
        self._regions.fill(node, cx.pointers.moved(destination, length), number(0), limit - length)
        return destination

    def append(self, node: c_ast.Node, destination: Pointer, source: Pointer) -> Pointer:
        destination = self._regions.held(node, "string", destination)
        self.copy(node, self._cx.pointers.moved(destination, self.length(destination).term), source)
        return destination

    def compare(self, left: Pointer, right: Pointer, limit: Term | None = None) -> Term:
        """-1, 0 or 1."""
        out = self._cx.out
        sign = out.temporary("sign", -1, 1)

        def decides(k: Term) -> Term:
            char = self._char(left, k)
            return or_(ne(char, self._char(right, k)), eq(char, 0))

        def order() -> None:
            first, second = (self._char(string, position) for string in (left, right))
            is_less = indicator(lt(mod(first, 256), mod(second, 256)))
            out.write(sign, (), ite(eq(first, second), ZERO, 1 - 2 * is_less))

        position = out.search(_reaches(limit), decides)
        out.either(_reaches(limit)(position), lambda: out.write(sign, (), ZERO), order)
        return var(sign)


def _reaches(limit: Term | None) -> Callable[[Term], Term]:
    return lambda position: FALSE if limit is None else ge(position, limit)
