"""A memoising walk that needs no recursion, however deep the term."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TypeVar

from diffy_svcomp.ir.deadline import Deadline, spend

_Node = TypeVar("_Node")
_Result = TypeVar("_Result")
_NODES_BETWEEN_CHECKS = 128
_WORK_PER_NODE = 1e-5


def bottom_up(
    root: _Node,
    children: Callable[[_Node], Sequence[_Node]],
    combine: Callable[[_Node, list[_Result]], _Result],
    done: dict[_Node, _Result],
    deadline: Deadline,
) -> _Result:
    """Combine each node that is not in `done` with its children's results, and record it there."""
    pending = [root]
    while pending:
        node = pending.pop()
        if node in done:
            continue
        below = children(node)
        missing = [child for child in below if child not in done]
        if missing:
            pending.append(node)
            pending.extend(reversed(missing))
            continue
        done[node] = combine(node, [done[child] for child in below])
        if len(done) % _NODES_BETWEEN_CHECKS == 0:
            spend(_NODES_BETWEEN_CHECKS * _WORK_PER_NODE)
            deadline.check()
    return done[root]
