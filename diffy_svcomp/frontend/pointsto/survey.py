"""What can be said of one function from its text alone."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from diffy_svcomp.frontend.semantics import tree
from diffy_svcomp.frontend.semantics.ctype import VOID
from diffy_svcomp.frontend.semantics.specification import Spoil

Block = tree.Scope | tree.After


class Survey(NamedTuple):
    size: int  # in nodes
    returns: int  # how many `return` statements it has
    calls: tuple[tree.Call, ...]
    discarded: frozenset[tree.Call]  # those whose result is not used
    addressed_functions: frozenset[str]  # other than to call them at once
    changed: frozenset[tree.Symbol]  # those that are assigned as a whole, or whose address is taken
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
    calls = tuple(node for node in order if isinstance(node, tree.Call))
    callees = {call.callee for call in calls}
    marks = {node.label: number for number, node in enumerate(order) if isinstance(node, tree.Mark)}
    blocks = dict(_blocks(function.body, ())) if marks else {}
    gotos = [(number, node.label) for number, node in enumerate(order) if isinstance(node, tree.Goto)]
    revisited = frozenset(label for number, label in gotos if marks[label] < number)
    repeated = set(order[min((marks[label] for label in revisited), default=len(order)) :])
    repeated.update(block for label in revisited for block in blocks[label][1:])
    for node in order:
        if isinstance(node, tree.Loop) and node not in repeated:
            repeated.update(tree.nodes(node))
    return Survey(
        size=len(order),
        returns=sum(isinstance(node, tree.Return) for node in order),
        calls=calls,
        discarded=frozenset(call for node in order for call in _discarded(node)),
        addressed_functions=frozenset(
            node.function for node in order if isinstance(node, tree.FunctionAddress) and node not in callees
        ),
        changed=frozenset(lvalue.symbol for lvalue in map(_changed, order) if isinstance(lvalue, tree.Name)),
        shares_locals=_shares_locals(order) or any(callee_name(call) == "alloca" for call in calls),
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


def _changed(node: tree.Node) -> tree.Expression | None:
    return (
        node.target
        if isinstance(node, tree.Assign | Spoil)
        else node.operand
        if isinstance(node, tree.AddressOf)
        else None
    )


def _discarded(node: tree.Node) -> Iterator[tree.Call]:
    match node:
        case (
            tree.Evaluate(expression=tree.Call() as call)
            | tree.Comma(first=tree.Call() as call)
            | tree.Loop(step=tree.Call() as call)
        ):
            yield call
        case tree.Convert(operand=tree.Call() as call) if node.type is VOID:
            yield call


def _shares_locals(order: list[tree.Node]) -> bool:
    subscripted = {_base(node) for node in order if isinstance(node, tree.Dereference)}
    kept = [node.operand for node in order if isinstance(node, tree.AddressOf)]
    kept += [node.array for node in order if isinstance(node, tree.Decay) and node not in subscripted]
    return any(map(_is_local, kept))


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
