"""Calls of `__VERIFIER_nondet_*`, with what a witness needs to know about each."""

from __future__ import annotations

from dataclasses import replace

from pycparser import c_ast

from diffy_svcomp.frontend.legacy.arithmetic import converted
from diffy_svcomp.frontend.legacy.context import Context
from diffy_svcomp.frontend.legacy.ctype import BOOL, CHAR, INT, INT128, LONG_LONG, SHORT, CType, Integer, unsigned
from diffy_svcomp.frontend.legacy.failures import NotModelled
from diffy_svcomp.frontend.legacy.survey import has_effect, has_effects, nodes
from diffy_svcomp.frontend.legacy.values import Int, Place, Value, integer, terms_in
from diffy_svcomp.ir.program import Input, InputCall, Position, Require
from diffy_svcomp.ir.terms import Var, var

PREFIX = "__VERIFIER_nondet_"


class Inputs:
    def __init__(self, context: Context) -> None:
        self._cx = context
        signed = {"char": CHAR, "short": SHORT, "int": INT, "long": context.model.long, "longlong": LONG_LONG}
        signed["int128"] = INT128
        self._types = signed | {f"u{name}": unsigned(kind) for name, kind in signed.items()}
        self._types |= {"bool": BOOL, "_Bool": BOOL, "unsigned": unsigned(INT), "size_t": context.model.size_t}

    def read(self, node: c_ast.FuncCall, name: str, declared: CType) -> Int:
        """Any value of the type in its name, if the declared type can hold those; else of the declared type."""
        cx = self._cx
        if not isinstance(declared, Integer):
            raise NotModelled(f"input from {name}")
        kind = self._types.get(name.removeprefix(PREFIX), declared)
        if kind.low < declared.low or kind.high > declared.high:
            kind = declared
        target = cx.out.temporary("input", kind.low, kind.high)
        call = InputCall(name, cx.unit.closing_parenthesis(node, cx.frame.function), None, None, initialises=False)
        cx.out.read_input(target, kind.low, kind.high, call)
        return converted(integer(var(target), kind), declared)

    def deliver(self, value: Value, place: Place, node: c_ast.Assignment | c_ast.Decl) -> bool:
        """Note where the input just read is about to be stored. True if it has gone there directly."""
        cx, body = self._cx, self._cx.out.body
        is_declaration = isinstance(node, c_ast.Decl)
        source = node.init if is_declaration else node.rvalue
        call = source
        while isinstance(call, c_ast.Cast):
            call = call.expr
        last = len(body) - 1
        while last >= 0 and isinstance(body[last], Require):  # of the left side
            last -= 1
        read = body[last] if last >= 0 and cx.out.reachable else None
        if not (isinstance(read, Input) and read.call and isinstance(value, Int) and value.term is var(read.target)):
            return False
        if not isinstance(call, c_ast.FuncCall) or getattr(call.name, "name", None) != read.call.function:
            return False
        assigned = node.name if is_declaration else self._text(node.lvalue, place)
        following = self._following(node) if assigned else None
        described = read.call._replace(
            assigned=assigned, next_statement=following, initialises=is_declaration and source is call
        )
        variable = self._scalar(place, initialising=is_declaration) if last == len(body) - 1 else None
        body[last] = replace(read, call=described, target=variable or read.target)
        return variable is not None

    def _scalar(self, place: Place, *, initialising: bool) -> str | None:
        """The variable of the IR that a store to this place would simply assign."""
        if len(place.cases) != 1:
            return None
        target, content = place.cases[0].target, self._cx.memory.load(place)
        if target.type != place.type or (target.object.read_only and not initialising):
            return None
        return content.term.name if isinstance(content, Int) and isinstance(content.term, Var) else None

    def _text(self, lvalue: c_ast.Node, place: Place) -> str | None:
        """C text that names the place again after the store, if there is any."""
        if isinstance(lvalue, c_ast.ID):
            return str(lvalue.name)
        from pycparser.c_generator import CGenerator  # only inputs into arrays need it

        changed = {self._cx.memory.variable(case.target) for case in place.cases}
        if has_effects(lvalue) or any(not changed.isdisjoint(t.symbols) for t in terms_in(place)):
            return None
        return str(CGenerator().visit(lvalue))

    def _following(self, statement: c_ast.Node) -> Position | None:
        cx = self._cx
        here = cx.unit.statement_start(statement, cx.frame.function)
        items, number = cx.frame.place_in_block
        if number >= len(items) or items[number] is not statement:
            return None
        for later in range(number + 1, len(items)):
            node = items[later]
            start = cx.unit.statement_start(node, cx.frame.function)
            if start != here:
                return None if isinstance(node, c_ast.Label | c_ast.Case | c_ast.Default) else start
            # Another declarator of the same declaration.
            if any(has_effect(inner) and not _is_input(inner) for inner in nodes(node)):
                break
        return None


def _is_input(node: c_ast.Node) -> bool:
    return isinstance(node, c_ast.FuncCall) and isinstance(node.name, c_ast.ID) and node.name.name.startswith(PREFIX)
