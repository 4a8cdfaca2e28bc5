"""Statements. Every transfer of control but `if` and a loop's own is a jump to a label, for `jumps` to resolve."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from pycparser import c_ast

from diffy_svcomp.frontend.legacy.context import Context
from diffy_svcomp.frontend.legacy.ctype import Integer
from diffy_svcomp.frontend.legacy.emitter import Fragment, is_check
from diffy_svcomp.frontend.legacy.failures import Invalid, NotModelled
from diffy_svcomp.frontend.legacy.labels import Labels, Switch
from diffy_svcomp.frontend.legacy.survey import has_label
from diffy_svcomp.frontend.legacy.values import Int, Object, Place, Pointer, Target, Value, number
from diffy_svcomp.ir.build import and_, not_
from diffy_svcomp.ir.program import Loop
from diffy_svcomp.ir.terms import FALSE, TRUE, Term


class _Enclosing(NamedTuple):
    on_break: int | None = None
    on_continue: int | None = None
    switch: Switch | None = None


class _Jumps:
    """Where each kind of jump leads, in one inlined call."""

    def __init__(self, end: int | None, result: Place | None, labels: Labels) -> None:
        self.end, self.result = end, result  # the entry function has no end to jump to
        self.labels, self.enclosing = labels, _Enclosing()


class Statements:
    def __init__(self, context: Context) -> None:
        self._cx = context
        self._running: list[_Jumps] = []

    @property
    def _jumps(self) -> _Jumps:
        return self._running[-1]

    def function_body(self, body: c_ast.Compound, result: Place | None, *, is_entry: bool) -> Value:
        """`result` is where the returned value may be kept, if it is wanted."""
        cx, out = self._cx, self._cx.out
        items = body.block_items or []
        self._running.append(_Jumps(None if is_entry else out.new_label(), result, Labels(cx)))
        try:
            if cx.frame.restart is not None:
                out.repeats = self._jumps.labels.may_come_back = True
                out.land(cx.frame.restart.label, expected=True)
            returns_last = bool(items) and isinstance(items[-1], c_ast.Return) and items[-1].expr is not None
            returns_once = cx.surveys.of(cx.frame.function).returns == 1 and cx.frame.restart is None
            if result is not None and returns_last and returns_once:
                self._items(items, len(items) - 1)
                cx.begin(items[-1])
                value = cx.modelled(partial(self._returned, items[-1], result))
                if isinstance(value, Int | Pointer):  # no other return needs the variable
                    return value
                cx.memory.store(result, value)
            else:
                self._items(items, len(items))
                self._return_nothing()
                if self._jumps.end is not None:
                    out.land(self._jumps.end)
            return None if result is None else cx.memory.load(result)
        finally:
            self._running.pop()

    def _returned(self, node: c_ast.Return, result: Place) -> Value:
        return self._cx.expressions.convert(self._cx.expressions.value(node.expr), result.type)

    def expression(self, node: c_ast.Compound, *, wanted: bool) -> Value:
        """GNU C's statement expression."""
        cx, items = self._cx, node.block_items or []
        if not cx.frame.function:
            raise Invalid("a statement expression is outside a function")

        def lower() -> Value:
            if wanted and items and isinstance(items[-1], c_ast.Label):
                raise NotModelled("statement expression that ends with a label")
            # The tree does not tell a final block from another statement expression.
            has_value = wanted and bool(items) and type(items[-1]) not in _LOWERINGS.keys() - {c_ast.Compound}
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
            lower = partial(_LOWERINGS.get(type(node), Statements._expression_statement), self)
            if isinstance(node, _BLOCKS):
                self._cx.in_block(node, partial(self._cx.descend, lower, node))
            else:
                self._cx.descend(lower, node)

    def _substatement(self, node: c_ast.Node | None) -> None:
        """A branch or a loop's body is a block, with or without braces."""
        if node is None or isinstance(node, _BLOCKS):
            self._statement(node)
        else:
            self._cx.in_block(node, partial(self._statement, node))

    def _enclosed(self, node: c_ast.Node, enclosing: _Enclosing) -> None:
        outer, self._jumps.enclosing = self._jumps.enclosing, enclosing
        try:
            self._substatement(node)
        finally:
            self._jumps.enclosing = outer

    def _nothing(self, node: c_ast.Node) -> None:
        """It has no effect."""

    def _expression_statement(self, node: c_ast.Node) -> None:
        if self._jumps.result is None and self._cx.calls.restarts(node):
            return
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
        self._items(items, len(items))

    def _condition(self, node: c_ast.Node) -> Term:
        return self._cx.modelled(lambda: self._cx.expressions.condition(node)) or FALSE

    def _if(self, node: c_ast.If) -> None:
        out = self._cx.out
        condition, position = self._condition(node.cond), out.position
        then = out.under(condition, lambda: self._substatement(node.iftrue))
        otherwise = out.under(not_(condition), lambda: self._substatement(node.iffalse))
        out.position = position
        out.branch(condition, then, otherwise)

    def _while(self, node: c_ast.While) -> None:
        self._loop(node, node.cond, lambda _: None)

    def _for(self, node: c_ast.For) -> None:
        self._statement(node.init)
        self._loop(node, node.cond, lambda _: None if node.next is None else self._expression_statement(node.next))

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
            self._enclosed(node.stmt, jumps.enclosing._replace(on_break=end, on_continue=next_iteration))
            cx.begin(node)
            out.land(next_iteration)
            finish_iteration(end)
            if out.reachable:
                out.body += head.body

        body = out.extended(rest, iterate)
        out.repeats = repeated or jumps.labels.may_come_back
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
        if self._jumps.enclosing.on_break is None:
            raise Invalid("break is outside a loop or switch")
        self._cx.out.jump(self._jumps.enclosing.on_break)

    def _continue(self, node: c_ast.Continue) -> None:
        if self._jumps.enclosing.on_continue is None:
            raise Invalid("continue is outside a loop")
        self._cx.out.jump(self._jumps.enclosing.on_continue)

    def _return(self, node: c_ast.Return) -> None:
        cx, result = self._cx, self._jumps.result
        if node.expr is None:
            self._return_nothing()
        elif result is None:
            self._expression_statement(node.expr)
        elif not cx.calls.restarts(node.expr):
            cx.modelled(lambda: cx.memory.store(result, self._returned(node, result)))
        if self._jumps.end is None:
            cx.out.assume(FALSE)
        else:
            cx.out.jump(self._jumps.end)

    def _return_nothing(self) -> None:
        if self._jumps.result is not None:
            self._cx.out.unsupported("use of the result of a function that returns none")

    def _goto(self, node: c_ast.Goto) -> None:
        self._jumps.labels.goto(node.name)

    def _label(self, node: c_ast.Label) -> None:
        self._jumps.labels.place(node.name)
        self._statement(node.stmt)

    def _switch(self, node: c_ast.Switch) -> None:
        cx, out = self._cx, self._cx.out
        switch, end = Switch(cx, cx.modelled(lambda: cx.expressions.integer(node.cond)) or number(0)), out.new_label()
        enclosing = self._jumps.enclosing._replace(on_break=end, switch=switch)
        body = out.capture(lambda: self._enclosed(node.stmt, enclosing), reachable=False)
        cx.begin(node)
        switch.dispatch(out.extended(body, lambda: out.jump(end)).body)
        out.land(end)

    def _case(self, node: c_ast.Case | c_ast.Default) -> None:
        switch, items = self._jumps.enclosing.switch, node.stmts or []
        if switch is None:
            raise Invalid("case or default is outside a switch")
        switch.case(self._cx.expressions.constant(node.expr) if isinstance(node, c_ast.Case) else None)
        self._items(items, len(items))


_BLOCKS = (c_ast.Compound, c_ast.If, c_ast.While, c_ast.For, c_ast.DoWhile, c_ast.Switch)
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


def _conjuncts(node: c_ast.Node | None) -> list[c_ast.Node]:
    found = []
    while isinstance(node, c_ast.BinaryOp) and node.op == "&&":
        found.append(node.right)
        node = node.left
    return [] if node is None else [node, *reversed(found)]
