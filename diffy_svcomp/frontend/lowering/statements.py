"""Statements. Every transfer of control but `if` and a loop's own is a jump to a label, for `jumps` to resolve."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from pycparser import c_ast

from diffy_svcomp.frontend.lowering.arithmetic import converted
from diffy_svcomp.frontend.lowering.context import Context
from diffy_svcomp.frontend.lowering.ctype import Integer, promoted
from diffy_svcomp.frontend.lowering.emitter import Fragment, is_check
from diffy_svcomp.frontend.lowering.failures import Invalid, NotModelled
from diffy_svcomp.frontend.lowering.scopes import Locals, entered
from diffy_svcomp.frontend.lowering.survey import has_label
from diffy_svcomp.frontend.lowering.values import Object, Place, Target, Value, number
from diffy_svcomp.ir.build import and_, eq, not_
from diffy_svcomp.ir.program import Loop
from diffy_svcomp.ir.terms import FALSE, TRUE, Term


class _Label:
    """A place in the text, with the variables that are in scope there."""

    def __init__(self, number: int) -> None:
        self.number = number
        self.locals: Locals | None = None
        self.is_placed = False
        self.waiting: list[tuple[int, Locals | None]] = []  # each earlier goto's own label, and its variables


class _Switch(NamedTuple):
    type: Integer
    is_reachable: bool
    locals: Locals | None
    cases: dict[int | None, int]  # the label for each value; None is the default


class _Jumps:
    """Where each kind of jump leads, in one inlined call."""

    def __init__(self, end: int | None, result: Place | None) -> None:
        self.end, self.result = end, result  # the entry function has no end to jump to
        self.breaks: list[int] = []
        self.continues: list[int] = []
        self.switches: list[_Switch] = []
        self.labels: dict[str, _Label] = {}
        self.may_come_back = False  # a label has been passed that a later goto leads to


class Statements:
    def __init__(self, context: Context) -> None:
        self._cx = context
        self._jumps = _Jumps(None, None)

    def function_body(self, body: c_ast.Compound, result: Place | None, *, is_entry: bool) -> Value:
        """`result` is where the returned value may be kept, if it is wanted."""
        cx, out = self._cx, self._cx.out
        items = body.block_items or []
        outer, self._jumps = self._jumps, _Jumps(None if is_entry else out.new_label(), result)
        try:
            if (
                result is not None
                and items
                and _returns_value(items[-1])
                and cx.surveys.of(cx.frame.function).returns == 1
            ):
                self._items(items, len(items) - 1)
                cx.begin(items[-1])
                value = cx.modelled(lambda: cx.expressions.convert(cx.expressions.value(items[-1].expr), result.type))
                if value is not None and not isinstance(value, Place):
                    return value
                cx.memory.store(result, value)
            else:
                self._items(items, len(items))
                self._return_nothing()
                if self._jumps.end is not None:
                    out.land(self._jumps.end)
            return None if result is None else cx.memory.load(result)
        finally:
            self._jumps = outer

    def expression(self, node: c_ast.Compound) -> Value:
        """GNU C's statement expression."""
        cx, items = self._cx, node.block_items or []
        if not cx.frame.function:
            raise Invalid("a statement expression is outside a function")

        def lower() -> Value:
            if items and isinstance(items[-1], c_ast.Label):
                raise NotModelled("statement expression that ends with a label")
            has_value = bool(items) and type(items[-1]) not in _LOWERINGS
            self._items(items, len(items) - has_value)
            return cx.expressions.value(items[-1]) if has_value else None

        saved = cx.out.position, cx.out.anchor
        try:
            return cx.in_block(node, lower)
        finally:
            cx.out.position, cx.out.anchor = saved

    def _items(self, items: Sequence[c_ast.Node], count: int) -> None:
        for position in range(count):
            self._cx.frame.place_in_block = items, position
            self._statement(items[position])

    def _statement(self, node: c_ast.Node | None) -> None:
        if node is not None:
            self._cx.begin(node)
            self._cx.descend(partial(_LOWERINGS.get(type(node), Statements._expression_statement), self), node)

    def _nothing(self, node: c_ast.Node) -> None:
        """It has no effect."""

    def _expression_statement(self, node: c_ast.Node) -> None:
        self._cx.modelled(lambda: self._cx.expressions.discard(node))

    def _declaration(self, node: c_ast.Decl) -> None:
        self._cx.modelled(lambda: self._cx.declarations.local(node))

    def _declaration_list(self, node: c_ast.DeclList) -> None:
        for declaration in node.decls:
            self._statement(declaration)

    def _typedef(self, node: c_ast.Typedef) -> None:
        self._cx.declarations.typedef(node)

    def _compound(self, node: c_ast.Compound) -> None:
        items = node.block_items or []
        self._cx.in_block(node, lambda: self._items(items, len(items)))

    def _condition(self, node: c_ast.Node) -> Term:
        return self._cx.modelled(lambda: self._cx.expressions.condition(node)) or FALSE

    def _if(self, node: c_ast.If) -> None:
        out = self._cx.out
        condition, position = self._condition(node.cond), out.position
        then = out.under(condition, lambda: self._statement(node.iftrue))
        otherwise = out.under(not_(condition), lambda: self._statement(node.iffalse))
        out.position = position
        out.branch(condition, then, otherwise)

    def _while(self, node: c_ast.While) -> None:
        self._loop(node, node.cond, lambda _: None)

    def _for(self, node: c_ast.For) -> None:
        def lower() -> None:
            self._statement(node.init)
            self._loop(node, node.cond, lambda _: node.next and self._expression_statement(node.next))

        self._cx.in_block(node, lower)

    def _do(self, node: c_ast.DoWhile) -> None:
        self._loop(node, None, lambda end: self._cx.out.jump(end, not_(self._condition(node.cond))))

    def _loop(self, node: c_ast.Node, test: c_ast.Node | None, finish_iteration: Callable[[int], object]) -> None:
        cx, out, jumps = self._cx, self._cx.out, self._jumps
        cx.begin(node)
        position, site, end, next_iteration = out.position, out.site(), out.new_label(), out.new_label()
        repeated, out.repeats = out.repeats, True
        entered_inside = not out.reachable and has_label(node)
        out.reachable |= entered_inside
        head, rest = self._loop_test(test, end)
        condition = head.result

        def iterate() -> None:
            jumps.breaks.append(end)
            jumps.continues.append(next_iteration)
            self._statement(node.stmt)
            del jumps.breaks[-1], jumps.continues[-1]
            cx.begin(node)
            out.land(next_iteration)
            finish_iteration(end)
            if out.reachable:
                out.body += head.body

        body = out.extended(rest, iterate)
        out.repeats = repeated or jumps.may_come_back
        out.body += head.body
        if body.body or (head.completes and condition is not FALSE):
            visible = None if isinstance(node, c_ast.DoWhile) else self._visible()
            out.body.append(Loop(site, condition, tuple(body.body), position, visible))
        out.reachable = head.completes and condition is not TRUE
        out.land(end)

    def _loop_test(self, test: c_ast.Node | None, end: int) -> tuple[Fragment[Term], Fragment[None]]:
        """The leading conjuncts that have no effects, with their checks, and the start of the body for the others."""
        out = self._cx.out
        head: Fragment[Term] = Fragment([], out.reachable, TRUE)
        conjuncts = _conjuncts(test)
        while conjuncts:
            conjunct = conjuncts.pop(0)
            found = out.capture(
                partial(self._condition, conjunct), reachable=head.completes and head.result is not FALSE
            )
            if not all(map(is_check, found.body)):
                return head, out.extended(found, partial(self._leave_unless, found.result, conjuncts, end))
            checks = out.extended(head, partial(out.only_if, head.result, found))
            head = Fragment(checks.body, checks.completes, and_(head.result, found.result))
        return head, Fragment([], head.completes and head.result is not FALSE, None)

    def _leave_unless(self, first: Term, others: Sequence[c_ast.Node], end: int) -> None:
        self._cx.out.jump(end, not_(first))
        for conjunct in others:
            self._cx.out.jump(end, not_(self._condition(conjunct)))

    def _visible(self) -> tuple[tuple[str, str], ...]:
        cx, order = self._cx, self._cx.index.order
        meanings = {}
        for scope in reversed(list(cx.scope.outwards())):
            meanings.update(scope.names)
        return tuple(
            (cx.memory.variable(Target(owner)), name)
            for name, owner in meanings.items()
            if isinstance(owner, Object) and isinstance(owner.type, Integer) and not owner.unmodelled
            if owner is not cx.file_scope.names.get(name) or order[name] < order[cx.frame.function]
        )

    def _break(self, node: c_ast.Break) -> None:
        if not self._jumps.breaks:
            raise Invalid("break is outside a loop or switch")
        self._cx.out.jump(self._jumps.breaks[-1])

    def _continue(self, node: c_ast.Continue) -> None:
        if not self._jumps.continues:
            raise Invalid("continue is outside a loop")
        self._cx.out.jump(self._jumps.continues[-1])

    def _return(self, node: c_ast.Return) -> None:
        cx, result = self._cx, self._jumps.result
        if node.expr is None:
            self._return_nothing()
        elif result is None:
            self._expression_statement(node.expr)
        else:
            cx.modelled(
                lambda: cx.memory.store(result, cx.expressions.convert(cx.expressions.value(node.expr), result.type))
            )
        if self._jumps.end is None:
            cx.out.assume(FALSE)
        else:
            cx.out.jump(self._jumps.end)

    def _return_nothing(self) -> None:
        if self._jumps.result is not None:
            self._cx.out.unsupported("use of the result of a function that returns none")

    def _user_label(self, name: str) -> _Label:
        if name not in self._cx.surveys.of(self._cx.frame.function).labels:
            raise Invalid(f"there is no label {name}")
        if name not in self._jumps.labels:
            self._jumps.labels[name] = _Label(self._cx.out.new_label())
        return self._jumps.labels[name]

    def _goto(self, node: c_ast.Goto) -> None:
        cx, label = self._cx, self._user_label(node.name)
        if label.is_placed:
            self._pass_declarations(cx.frame.locals, label.locals)
            cx.out.jump(label.number)
        elif cx.out.reachable:
            label.waiting.append((cx.out.new_label(), cx.frame.locals))
            cx.out.jump(label.waiting[-1][0])

    def _label(self, node: c_ast.Label) -> None:
        cx, label = self._cx, self._user_label(node.name)
        if label.is_placed:
            raise Invalid(f"there are two labels {node.name}")
        label.is_placed, label.locals = True, cx.frame.locals
        self._arrive(label.waiting)
        if node.name in cx.surveys.of(cx.frame.function).revisited:
            cx.out.repeats = self._jumps.may_come_back = True
            cx.out.land(label.number, expected=True)
        self._statement(node.stmt)

    def _arrive(self, jumps: Sequence[tuple[int, Locals | None]]) -> None:
        """Land earlier jumps here. Each first makes the variables whose declarations it passed indeterminate."""
        cx, out = self._cx, self._cx.out
        direct = [label for label, origin in jumps if next(entered(origin, cx.frame.locals), None) is None]
        here = out.new_label()
        for label, origin in jumps:
            if label not in direct:
                out.jump(here)
                out.land(label, expected=True)
                self._pass_declarations(origin, cx.frame.locals)
        out.land(here)
        for label in direct:
            out.land(label, expected=True)

    def _pass_declarations(self, before: Locals | None, after: Locals | None) -> None:
        for owner in entered(before, after):
            if not owner.unmodelled:
                self._cx.memory.reset(owner, zero=False)

    def _switch(self, node: c_ast.Switch) -> None:
        cx, out, jumps = self._cx, self._cx.out, self._jumps
        value = cx.modelled(lambda: cx.expressions.integer(node.cond)) or number(0)
        switch, end = _Switch(promoted(value.type), out.reachable, cx.frame.locals, {}), out.new_label()
        jumps.switches.append(switch)
        jumps.breaks.append(end)
        body = out.capture(lambda: self._statement(node.stmt), reachable=False)
        del jumps.switches[-1], jumps.breaks[-1]
        cx.begin(node)
        for case, label in switch.cases.items():
            if case is not None:
                out.jump(label, eq(value.term, case))
        out.jump(switch.cases.get(None, end))
        out.body += body.body
        out.reachable = body.completes
        out.land(end)

    def _case(self, node: c_ast.Case | c_ast.Default) -> None:
        cx = self._cx
        if not self._jumps.switches:
            raise Invalid("case or default is outside a switch")
        switch = self._jumps.switches[-1]
        value = (
            None if isinstance(node, c_ast.Default) else converted(cx.expressions.constant(node.expr), switch.type).low
        )
        if value in switch.cases:
            raise Invalid("a switch has the same case twice")
        switch.cases[value] = cx.out.new_label()
        if switch.is_reachable:
            self._arrive([(switch.cases[value], switch.locals)])
        self._items(node.stmts or [], len(node.stmts or []))


_LOWERINGS: dict[type, Callable[[Statements, c_ast.Node], None]] = {
    c_ast.Decl: Statements._declaration,
    c_ast.DeclList: Statements._declaration_list,
    c_ast.Typedef: Statements._typedef,
    c_ast.Compound: Statements._compound,
    c_ast.If: Statements._if,
    c_ast.While: Statements._while,
    c_ast.For: Statements._for,
    c_ast.DoWhile: Statements._do,
    c_ast.Break: Statements._break,
    c_ast.Continue: Statements._continue,
    c_ast.Return: Statements._return,
    c_ast.Goto: Statements._goto,
    c_ast.Label: Statements._label,
    c_ast.Switch: Statements._switch,
    c_ast.Case: Statements._case,
    c_ast.Default: Statements._case,
    c_ast.EmptyStatement: Statements._nothing,
    c_ast.Pragma: Statements._nothing,
    c_ast.StaticAssert: Statements._nothing,
}


def _returns_value(node: c_ast.Node) -> bool:
    return isinstance(node, c_ast.Return) and node.expr is not None


def _conjuncts(node: c_ast.Node | None) -> list[c_ast.Node]:
    found = []
    while isinstance(node, c_ast.BinaryOp) and node.op == "&&":
        found.append(node.right)
        node = node.left
    return [] if node is None else [node, *reversed(found)]
