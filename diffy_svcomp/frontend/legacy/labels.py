"""Jumps to places in the text of one inlined call: goto and switch."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from functools import partial

from diffy_svcomp.frontend.legacy.arithmetic import converted
from diffy_svcomp.frontend.legacy.context import Context
from diffy_svcomp.frontend.legacy.ctype import promoted
from diffy_svcomp.frontend.legacy.emitter import stops
from diffy_svcomp.frontend.legacy.failures import Invalid
from diffy_svcomp.frontend.legacy.scopes import Locals, entered
from diffy_svcomp.frontend.legacy.values import Int
from diffy_svcomp.ir.build import eq, or_
from diffy_svcomp.ir.program import Block, Statement, walk
from diffy_svcomp.ir.terms import FALSE, TRUE, Term

_Jump = tuple[int, Locals | None]  # a label, and the variables in scope at the jump to it


class Labels:
    def __init__(self, context: Context) -> None:
        self._cx, self._survey = context, context.surveys.of(context.frame.function)
        self._placed: dict[str, _Jump] = {}
        self._waiting: dict[str, list[_Jump]] = {}
        self.may_come_back = False  # a label has been passed that a later goto leads to

    def goto(self, name: str) -> None:
        cx = self._cx
        if name not in self._survey.labels:
            raise Invalid(f"there is no label {name}")
        if name in self._placed:
            label, variables = self._placed[name]
            _pass_declarations(cx, cx.frame.locals, variables)
            cx.out.jump(label)
        elif cx.out.reachable:
            label = cx.out.new_label()
            self._waiting.setdefault(name, []).append((label, cx.frame.locals))
            cx.out.jump(label)

    def place(self, name: str) -> None:
        cx, label = self._cx, self._cx.out.new_label()
        if name in self._placed:
            raise Invalid(f"there are two labels {name}")
        self._placed[name] = label, cx.frame.locals
        _arrive(cx, self._waiting.pop(name, ()))
        if name in self._survey.revisited:
            cx.out.repeats = self.may_come_back = True
            cx.out.land(label, expected=True)


class Switch:
    def __init__(self, context: Context, value: Int) -> None:
        self._cx, self._value = context, value
        self._is_reachable, self._locals = context.out.reachable, context.frame.locals
        self._cases: dict[int | None, int] = {}  # the label for each value; None is the default

    def case(self, constant: Int | None) -> None:
        value = None if constant is None else converted(constant, promoted(self._value.type)).low
        if value in self._cases:
            raise Invalid("a switch has the same case twice")
        self._cases[value] = self._cx.out.new_label()
        if self._is_reachable:
            _arrive(self._cx, [(self._cases[value], self._locals)])

    def dispatch(self, body: Sequence[Statement]) -> None:
        """Emit the body, which ends with a jump, as one conditional for each run of cases that fall through."""
        out, default = self._cx.out, self._cases.get(None)
        tests = {label: eq(self._value.term, value) for value, label in self._cases.items() if value is not None}
        fallback = None
        for run in _runs(body, set(self._cases.values())):
            labels = [statement.label for statement in walk(run) if isinstance(statement, Block)]
            cases = {label: tests[label] for label in labels if label in tests}
            if default in labels:
                fallback = partial(self._enter, run, cases | {default: TRUE})
            else:
                guard = or_(*cases.values()) if self._is_reachable else FALSE
                out.only_if(guard, out.under(guard, partial(self._enter, run, cases)))
        if fallback is not None:
            fallback()

    def _enter(self, run: Sequence[Statement], cases: dict[int, Term]) -> None:
        """One of the cases applies. The default, if it is among them, is the last."""
        out = self._cx.out
        leading = []
        for statement in run:
            if not isinstance(statement, Block):
                break
            leading.append(statement.label)
        if not cases.keys() <= set(leading):
            for number, (label, test) in enumerate(cases.items(), 1):
                out.jump(label, TRUE if number == len(cases) else test)
        out.body += run
        out.reachable = False


def _runs(body: Sequence[Statement], cases: Collection[int]) -> Iterator[Sequence[Statement]]:
    """Cut before each case that control cannot fall into."""
    start = 0
    for number, statement in enumerate(body):
        if number and isinstance(statement, Block) and statement.label in cases and stops(body[number - 1]):
            yield body[start:number]
            start = number
    if body:
        yield body[start:]


def _arrive(cx: Context, jumps: Sequence[_Jump]) -> None:
    """Land earlier jumps here, each by way of the declarations that it passes."""
    out, direct = cx.out, [cx.out.new_label()]
    for label, origin in jumps:
        if next(entered(origin, cx.frame.locals), None) is None:
            direct.append(label)
        else:
            out.jump(direct[0])
            out.land(label, expected=True)
            _pass_declarations(cx, origin, cx.frame.locals)
    for label in direct:
        out.land(label, expected=label != direct[0])


def _pass_declarations(cx: Context, before: Locals | None, after: Locals | None) -> None:
    """A variable whose declaration is jumped over is uninitialised."""
    for owner in entered(before, after):
        if not owner.unmodelled:
            cx.memory.reset(owner, zero=False)
            if owner.repeats and cx.surveys.of(cx.frame.function).revisited:  # it may have a value already
                cx.hoist(owner)
