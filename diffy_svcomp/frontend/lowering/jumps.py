"""From jumps and labels to the IR's blocks and loops.

In the input an `Exit` may lead anywhere, and an empty `Block` marks where. A label is resolved in
the innermost list of statements that holds all the jumps to it; an `If` or `Loop` that is jumped
into is first spelt out as jumps itself. A jump forwards then becomes a `Block`, and the jumps
backwards to a label become a `Loop`.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from diffy_svcomp.frontend.lowering.emitter import Emitter
from diffy_svcomp.frontend.lowering.shapes import block, branches, loop
from diffy_svcomp.ir.build import eq, not_
from diffy_svcomp.ir.program import Assign, Block, Body, Exit, If, Loop, Position, Statement, Unsupported, walk
from diffy_svcomp.ir.records import Frozen
from diffy_svcomp.ir.terms import ONE, TRUE, ZERO, Term, var


class _Item(Frozen):
    """Statements that are entered only at their start, or a label."""

    statements: Body
    jumps: dict[int, int]  # how many jumps leave it, by label
    marks: int | None = None  # the label, if it is only that


def resolve_jumps(body: Sequence[Statement], out: Emitter) -> Body:
    """`out` supplies new labels, sites and variables."""
    resolver = _Resolver(body, out)
    items = resolver.structure(resolver.items(body))
    if _jumps(items):
        return (Unsupported("jump into a statement expression", out.position),)
    return _statements(items)


def _statements(items: Sequence[_Item]) -> Body:
    return tuple([statement for item in items for statement in item.statements])


def _jumps(items: Sequence[_Item]) -> dict[int, int]:
    total: dict[int, int] = {}
    for item in items:
        for label, count in item.jumps.items():
            total[label] = total.get(label, 0) + count
    return total


def _mark(label: int, position: Position) -> _Item:
    return _Item((Block(label, (), position),), {}, label)


def _jump(label: int, position: Position, condition: Term = TRUE, before: Body = ()) -> _Item:
    leave = (*before, Exit(label, position))
    return _Item(leave if condition is TRUE else (If(condition, leave, (), position),), {label: 1})


class _Resolver:
    def __init__(self, body: Sequence[Statement], out: Emitter) -> None:
        self._out = out
        self._same: dict[int, int] = {}  # labels that stand next to each other count as the first of them
        self._merge_labels(body)
        exits = []
        for statement in walk(body):
            if isinstance(statement, Exit):
                exits.append(statement.label)
            elif isinstance(statement, If):
                self._merge_labels(statement.then)
                self._merge_labels(statement.otherwise)
            elif isinstance(statement, Loop):
                self._merge_labels(statement.body)
        self._totals = Counter(self._same.get(label, label) for label in exits)

    def _merge_labels(self, body: Sequence[Statement]) -> None:
        for first, second in pairwise(body):
            if isinstance(first, Block) and isinstance(second, Block):
                self._same[second.label] = self._same.get(first.label, first.label)

    def items(self, body: Sequence[Statement]) -> list[_Item]:
        """The statements, with every label that is resolved at this level marked at this level."""
        items: list[_Item] = []
        for statement in body:
            if isinstance(statement, If):
                items += self._branching(statement)
            elif isinstance(statement, Loop):
                items += self._looping(statement)
            elif isinstance(statement, Block):
                items += [_mark(statement.label, statement.position)] if self._totals[statement.label] else []
            elif isinstance(statement, Exit):
                items.append(_jump(self._same.get(statement.label, statement.label), statement.position))
            else:
                items.append(_Item((statement,), {}))
        return items

    def _is_closed(self, items: list[_Item]) -> bool:
        """Whether nothing outside jumps into them."""
        labels = [item.marks for item in items if item.marks is not None]
        jumps = _jumps(items) if labels else {}
        return all(jumps.get(label) == self._totals[label] for label in labels)

    def _new_label(self) -> int:
        """One that will have one jump to it."""
        label = self._out.new_label()
        self._totals[label] = 1
        return label

    def _branching(self, statement: If) -> list[_Item]:
        condition, position = statement.condition, statement.position
        then, otherwise = self.items(statement.then), self.items(statement.otherwise)
        if self._is_closed(then) and self._is_closed(otherwise):
            then, otherwise = self.structure(then), self.structure(otherwise)
            whole = branches(condition, _statements(then), _statements(otherwise), position)
            return [_Item(whole, _jumps(then + otherwise))]
        second, end = self._new_label(), self._new_label()
        first_part = [_jump(second, position, not_(condition)), *then, _jump(end, position)]
        return [*first_part, _mark(second, position), *otherwise, _mark(end, position)]

    def _looping(self, statement: Loop) -> list[_Item]:
        body, position = self.items(statement.body), statement.position
        if self._is_closed(body):
            return self._loop_items(statement, self.structure(body))
        head, end = self._new_label(), self._new_label()
        test = _jump(end, position, not_(statement.condition))
        return [_mark(head, position), test, *body, _jump(head, position), _mark(end, position)]

    def _loop_items(self, statement: Loop, body: list[_Item]) -> list[_Item]:
        return [_Item(loop(replace(statement, body=_statements(body))), _jumps(body))]

    def structure(self, items: list[_Item]) -> list[_Item]:
        """Resolve every label that is marked here."""
        if all(item.marks is None for item in items):
            return items
        return _close_blocks(self._close_loops(items))

    def _close_loops(self, items: list[_Item]) -> list[_Item]:
        last_jump = {label: number for number, item in enumerate(items) for label in item.jumps}
        result: list[_Item] = []
        earlier: set[int] = set()  # labels that are jumped to from before this point
        start = 0
        while start < len(items):
            end = number = start
            while number <= end:  # take in the loops that start inside this one
                if (label := items[number].marks) is not None:
                    end = max(end, last_jump.get(label, 0))
                number += 1
            result += self._loop_over(items[start : end + 1], earlier) if end > start else [items[start]]
            earlier.update(_jumps(items[start : end + 1]))
            start = end + 1
        return result

    def _loop_over(self, items: list[_Item], earlier: set[int]) -> list[_Item]:
        """The first item is the loop's head. Afterwards, all jumps to these labels lead forwards."""
        head, position = items[0], items[0].statements[0].position
        enter, leave = self._new_label(), self._new_label()
        before, dispatch = [head], []
        for item in items[1:]:
            if item.marks is not None and item.marks in earlier:
                # A jump into the middle goes to the head with a flag set, and on from there.
                flag = self._out.temporary("entry", 0, 1)
                before += [_jump(enter, position), item, _Item((Assign(flag, ONE, position),), {})]
                dispatch.append(_jump(item.marks, position, eq(var(flag), 1), (Assign(flag, ZERO, position),)))
        body = self.structure([*dispatch, *items[1:], _jump(leave, position), head])
        whole = self._loop_items(Loop(self._out.site(), TRUE, (), position), body)
        return [*before, _mark(enter, position), *whole, _mark(leave, position)]


def _close_blocks(items: list[_Item]) -> list[_Item]:
    """Every jump leads forwards. A label's block starts at the first statement that jumps to it."""
    result: list[_Item] = []
    remaining: Counter[int] = Counter()
    for item in items:
        if item.marks is None:
            result.append(item)
            remaining.update(item.jumps)
            continue
        label, count = item.marks, remaining.pop(item.marks, 0)
        start, found = len(result), 0
        while found < count:
            start -= 1
            found += result[start].jumps.get(label, 0)
        if count:
            jumps = _jumps(result[start:])
            del jumps[label]
            body = block(label, _statements(result[start:]), count, item.statements[0].position)
            result[start:] = [_Item(body, jumps)]
    return result
