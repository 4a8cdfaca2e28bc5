"""The models of qsort and bsearch call the comparison in one of many orders, which covers all if it only reads."""

from __future__ import annotations

from collections.abc import Iterator

from diffy_svcomp.frontend.semantics import tree
from diffy_svcomp.ir.program import Position

_COMPARING = ("qsort", "bsearch")
_WITHOUT_EFFECTS = (  # or after which no run goes on
    "memcmp", "abort", "__assert_fail", "reach_error", "__VERIFIER_error",
    "__builtin_expect", "__builtin_unreachable", "__diffy_unspecified", "__diffy_unsupported",
)  # fmt: skip


def comparisons_with_effects(program: tree.Program) -> Iterator[tuple[str, Position]]:
    sorters = {key for key, each in program.functions.items() if each.in_library and each.name in _COMPARING}
    if not sorters:
        return
    roots: list[tree.Node] = [each.body for each in program.functions.values()]
    roots += [part.value for value in program.statics.values() if value for part in value.parts]
    everything = [node for root in roots for node in tree.nodes(root)]
    calls = [node for node in everything if isinstance(node, tree.Call)]
    callees = {call.callee for call in calls}
    addressed = [node for node in everything if isinstance(node, tree.FunctionAddress) and node not in callees]
    given = [
        tree.unconverted(call.arguments[-1])
        for call in calls
        if isinstance(call.callee, tree.FunctionAddress) and call.callee.function in sorters
    ]
    is_plain = all(isinstance(node, tree.FunctionAddress) for node in given)
    is_plain &= not any(node.function in sorters for node in addressed)
    for node in addressed:
        callee = program.functions.get(node.function)
        may_compare = node in given if is_plain else callee is None or len(callee.parameters) <= 2
        if may_compare and _has_effects(node.function, program, set()):
            yield "a comparison for qsort or bsearch that may have effects", node.position


def _has_effects(function: str, program: tree.Program, seen: set[str]) -> bool:
    if function in seen:
        return False
    seen.add(function)
    if function not in program.functions:
        return function not in _WITHOUT_EFFECTS
    for node in tree.nodes(program.functions[function].body):
        match node:
            case tree.Assign(target=tree.Name(symbol=tree.Symbol(storage=tree.Storage.AUTOMATIC))):
                pass
            case tree.Call(callee=tree.FunctionAddress(function=callee)) if not _has_effects(callee, program, seen):
                pass
            case tree.Assign() | tree.Call():
                return True
    return False
