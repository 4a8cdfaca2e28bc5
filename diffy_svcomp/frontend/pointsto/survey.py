"""What can be said of one function from its text alone."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any, TypeVar

from diffy_svcomp.frontend.semantics import tree
from diffy_svcomp.frontend.semantics.ctype import VOID
from diffy_svcomp.ir.records import Frozen

Block = tree.Scope | tree.After
_N = TypeVar("_N", bound=tree.Node)


class Survey(Frozen):
    size: int  # in nodes
    calls: tuple[tree.Call, ...]
    discarded: frozenset[tree.Call]  # those whose result is not used
    addressed_functions: frozenset[str]  # other than to call them at once
    shares_locals: bool  # a pointer to one of its objects may be kept
    repeated: frozenset[tree.Node]  # those that one call of the function may evaluate more than once
    revisited: frozenset[tree.Label]  # those that a later goto leads back to
    skipped: frozenset[tree.Symbol]  # those that can be used after a jump over their declaration
    blocks: Mapping[tree.Label, tuple[Block, ...]]  # around each label, outermost first


def callee_name(call: tree.Call) -> str | None:
    """None for a call through a pointer."""
    return call.callee.function if isinstance(call.callee, tree.FunctionAddress) else None


def survey(function: tree.Definition) -> Survey:
    order = list(tree.nodes(function.body))
    kinds: dict[type, list[Any]] = {}
    for node in order:
        kinds.setdefault(type(node), []).append(node)

    def every(kind: type[_N]) -> list[_N]:
        return kinds.get(kind, [])

    calls = tuple(every(tree.Call))
    callees = {call.callee for call in calls}
    numbers = {node: number for number, node in enumerate(order)}
    marks = {mark.label: numbers[mark] for mark in every(tree.Mark)}
    blocks = dict(_blocks(function.body, ())) if marks else {}
    revisited = frozenset(goto.label for goto in every(tree.Goto) if marks[goto.label] < numbers[goto])
    repeated = set(order[min((marks[label] for label in revisited), default=len(order)) :])
    repeated.update(block for label in revisited for block in blocks[label][1:])
    for loop in every(tree.Loop):
        if loop not in repeated:
            repeated.update(tree.nodes(loop))
    unused = [
        *(node.expression for node in every(tree.Evaluate)),
        *(node.first for node in every(tree.Comma)),
        *(node.step for node in every(tree.Loop)),
        *(node.operand for node in every(tree.Convert) if node.type is VOID),
    ]
    shared = [node.operand for node in every(tree.AddressOf)]
    subscripted = set(map(_base, every(tree.Dereference)))
    shared += [node.array for node in every(tree.Decay) if node not in subscripted]
    return Survey(
        size=len(order),
        calls=calls,
        discarded=frozenset(node for node in unused if isinstance(node, tree.Call)),
        addressed_functions=frozenset(node.function for node in every(tree.FunctionAddress) if node not in callees),
        shares_locals=any(map(_is_local, shared)) or any(callee_name(call) == "alloca" for call in calls),
        repeated=frozenset(repeated),
        revisited=revisited,
        skipped=frozenset(_skipped(function, order, marks, blocks)) if marks else frozenset(),
        blocks=blocks,
    )


def _blocks(node: tree.Node, around: tuple[Block, ...]) -> Iterator[tuple[tree.Label, tuple[Block, ...]]]:
    if isinstance(node, tree.Mark):
        yield node.label, around
    inside = (*around, node) if isinstance(node, Block) else around
    for child in tree.children(node):
        yield from _blocks(child, inside)


def _skipped(
    function: tree.Definition,
    order: list[tree.Node],
    marks: Mapping[tree.Label, int],
    blocks: Mapping[tree.Label, tuple[Block, ...]],
) -> Iterator[tree.Symbol]:
    declared = {node.symbol: number for number, node in enumerate(order) if isinstance(node, tree.Declare)}
    first_jump = next((n for n, node in enumerate(order) if isinstance(node, tree.Goto | tree.Switch)), len(order))
    last_mark = {block: marks[label] for label in marks for block in blocks[label]}
    for block, last in last_mark.items():
        earliest = first_jump if block is function.body else -1
        yield from (symbol for symbol in block.symbols if earliest < declared.get(symbol, last) < last)


def _base(node: tree.Dereference) -> tree.Expression:
    pointer = node.pointer
    while isinstance(pointer, tree.Offset):
        pointer = pointer.pointer
    return pointer


def _is_local(lvalue: tree.Expression) -> bool:
    match lvalue:
        case tree.Field():
            return _is_local(lvalue.record)
        case tree.Dereference():
            return isinstance(base := _base(lvalue), tree.Decay) and _is_local(base.array)
    return isinstance(lvalue, tree.Name | tree.Literal) and lvalue.symbol.storage is tree.Storage.AUTOMATIC
