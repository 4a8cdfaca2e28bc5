"""Which functions are recursive, and which of those are loops in disguise."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence

from diffy_svcomp.frontend.pointsto.survey import Survey, callee_name, survey
from diffy_svcomp.frontend.semantics import ctype, tree
from diffy_svcomp.ir.records import Frozen


class CallGraph(Frozen):
    surveys: Mapping[str, Survey]
    cycles: Mapping[str, str]  # for each function that needs a procedure, one name for all that call it back
    tail_calls: Mapping[str, frozenset[tree.Call]]  # for those whose every recursive call can be a jump
    results_used: frozenset[str]


def call_graph(program: tree.Program, opaque: Collection[str]) -> CallGraph:
    """The bodies of the `opaque` functions are never entered."""
    functions = {name: function for name, function in program.functions.items() if name not in opaque}
    surveys = {name: survey(function) for name, function in functions.items()}
    addressed = {name for each in surveys.values() for name in each.addressed_functions}
    for initialiser in filter(None, program.statics.values()):
        inside = (node for part in initialiser.parts for node in tree.nodes(part.value))
        addressed.update(node.function for node in inside if isinstance(node, tree.FunctionAddress))
    candidates = [name for name in functions if name in addressed]

    def callees(call: tree.Call) -> list[str]:
        if (name := callee_name(call)) is not None:
            return [name] if name in functions else []
        return [name for name in candidates if accepts(functions[name], call)]

    edges = {name: [callee for call in each.calls for callee in callees(call)] for name, each in surveys.items()}
    cycles, tail_calls = {}, {}
    for component in _components(edges):
        first = component[0]
        if len(component) == 1 and first not in edges[first]:
            continue
        recursive = frozenset(call for call in surveys[first].calls if first in callees(call))
        if len(component) == 1 and _can_jump(functions[first], surveys[first], recursive):
            tail_calls[first] = recursive
        else:
            cycles.update(dict.fromkeys(component, first))
    used = (
        callee
        for each in surveys.values()
        for call in each.calls
        if call not in each.discarded
        for callee in callees(call)
    )
    return CallGraph(surveys, cycles, tail_calls, frozenset(used))


def accepts(function: tree.Definition, call: tree.Call) -> bool:
    """Whether the arguments and the result are passed as the function expects them."""
    given, taken = [argument.type for argument in call.arguments], [symbol.type for symbol in function.parameters]
    if len(given) < len(taken) or not all(map(_passes_as, given, taken)):
        return False
    return call.type is ctype.VOID or _passes_as(function.type.result, call.type, promoted=False)


def _passes_as(given: ctype.CType, taken: ctype.CType, *, promoted: bool = True) -> bool:
    match given, taken:
        case ctype.Integer(size=size), ctype.Integer(size=wanted):
            return size == wanted or (promoted and wanted < size == ctype.INT.size)
        case (
            (ctype.Floating(), ctype.Floating()) | (ctype.Pointer(), ctype.Pointer()) | (ctype.Record(), ctype.Record())
        ):
            return ctype.constant_size(given) == ctype.constant_size(taken)
    return given == taken


def _components(edges: Mapping[str, Sequence[str]]) -> list[list[str]]:
    """Tarjan's algorithm."""
    lowest: dict[str, int] = {}
    stack: list[str] = []
    components = []

    def visit(name: str) -> None:
        number = lowest[name] = len(lowest)
        start = len(stack)
        stack.append(name)
        for callee in edges[name]:
            if callee not in lowest:
                visit(callee)
            lowest[name] = min(lowest[name], lowest[callee])
        if lowest[name] == number:
            components.append(stack[start:])
            lowest.update(dict.fromkeys(stack[start:], len(edges)))
            del stack[start:]

    for name in edges:
        if name not in lowest:
            visit(name)
    return components


def _can_jump(function: tree.Definition, facts: Survey, recursive: frozenset[tree.Call]) -> bool:
    """Calls that are jumps share their objects, so no pointer may lead to one of those."""
    if facts.shares_locals or function.type.variadic:
        return False
    if any(isinstance(parameter.type, ctype.Record) for parameter in function.parameters):
        return False
    if not all(callee_name(call) and accepts(function, call) for call in recursive):
        return False
    return recursive <= set(_tail_calls(function.body, is_last=function.type.result is ctype.VOID))


def _tail_calls(node: tree.Node | None, *, is_last: bool) -> Iterator[tree.Call]:
    """`is_last` says that the function returns right after the node, with its value if it has one."""
    match node:
        case tree.Call() if is_last:
            yield node
        case tree.Return():
            yield from _tail_calls(node.value, is_last=True)
        case tree.Evaluate():
            yield from _tail_calls(node.expression, is_last=is_last)
        case tree.If() | tree.Conditional():
            yield from _tail_calls(node.then, is_last=is_last)
            yield from _tail_calls(node.otherwise, is_last=is_last)
        case tree.Loop() | tree.Switch():
            yield from _tail_calls(node.body, is_last=False)
        case tree.Scope():
            for statement in reversed(node.statements):
                yield from _tail_calls(statement, is_last=is_last)
                is_last = isinstance(statement, tree.Return) and statement.value is None
