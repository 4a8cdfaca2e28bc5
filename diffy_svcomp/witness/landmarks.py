"""Where in the source a witness can state a value, or name an iteration."""

from __future__ import annotations

from collections import Counter
from collections.abc import Container, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from diffy_svcomp.frontend.semantics import tree
from diffy_svcomp.frontend.semantics.ctype import Array, CType, Floating, Integer, Pointer
from diffy_svcomp.ir.program import Position
from diffy_svcomp.witness.spelling import lvalue_text, unconverted

_INPUT_PREFIX = "__VERIFIER_nondet_"


class Delivery(NamedTuple):
    """A statement that stores an input unchanged."""

    lvalue: str
    next_statement: Position | None  # where `lvalue` is next readable, before anything else happens
    initialises: bool  # the call is a declaration's whole initialiser


class Filling(NamedTuple):
    """A loop that only fills arrays with inputs, such as `for (i = 0; i < n; i++) a[i] = nondet();`."""

    arrays: Mapping[Position, str]  # by the closing parenthesis of each call
    first_index: int
    next_statement: Position


class Blank(NamedTuple):
    """Numbers that a statement leaves uninitialised, and that `name` with `rank` subscripts denotes."""

    name: str
    rank: int
    element: CType
    next_statement: Position


class Landmarks(NamedTuple):
    deliveries: Mapping[Position, Delivery]  # by the closing parenthesis of the call
    # Those with a condition that varies and has no effect: each iteration in the IR is one test that was true.
    plain_loops: Container[Position]
    fillings: Mapping[Position, Filling]  # by the loop
    blanks: Mapping[tuple[Position, str], Blank]  # by each place in the statement, and the name
    statement_starts: Mapping[Position, Position]  # by the position of a call in an expression statement
    body_starts: Mapping[Position | str, Position]  # the first statement of each loop, label, and function by name


def landmarks(program: tree.Program) -> Landmarks:
    functions = [function for function in program.functions.values() if not function.in_library]
    nodes = [node for function in functions for node in tree.nodes(function.body)]
    blocks = [node for node in nodes if isinstance(node, tree.Scope | tree.After)]
    loops = [node for node in nodes if isinstance(node, tree.Loop)]
    addresses = (node.operand for node in nodes if isinstance(node, tree.AddressOf))
    exposed = {operand.symbol for operand in addresses if isinstance(operand, tree.Name)}
    following = _successors(blocks)
    # The calls in one macro share a position.
    closings = Counter(node.closing_parenthesis for node in nodes if isinstance(node, tree.Call))
    deliveries = {
        call.closing_parenthesis: Delivery(text, following.get(statement), initialises)
        for statement in nodes
        for text, call, initialises in _stored_input(statement, exposed)
        if closings[call.closing_parenthesis] == 1
    }
    bodies: dict[Position | str, tree.Statement] = {loop.position: loop.body for loop in loops}
    for block in blocks:
        bodies |= {mark.position: after for mark, after in pairwise(block.statements) if isinstance(mark, tree.Mark)}
    bodies |= {function.name: function.body for function in functions}
    return Landmarks(
        deliveries,
        {loop.position for loop in loops if _is_plain(loop)},
        {loop: filling for block in blocks for loop, filling in _fillings(block, following, exposed)},
        dict(pair for statement, successor in following.items() for pair in _blanks(statement, successor)),
        {
            call.position: statement.position
            for statement in nodes
            if isinstance(statement, tree.Evaluate)
            for call in tree.nodes(statement)
            if isinstance(call, tree.Call)
        },
        {owner: [*_flattened(body), body][0].position for owner, body in bodies.items()},
    )


def _has_effect(node: tree.Node) -> bool:
    return any(isinstance(inner, tree.Assign | tree.Call | tree.After) for inner in tree.nodes(node))


def _is_plain(loop: tree.Loop) -> bool:
    test = loop.condition
    return loop.tests_first and not (test is None or isinstance(test, tree.Constant) or _has_effect(test))


def _flattened(statement: tree.Statement) -> list[tree.Statement]:
    if isinstance(statement, tree.Scope):
        return [inner for part in statement.statements for inner in _flattened(part)]
    return [] if isinstance(statement, tree.Mark | tree.Measure) else [statement]


def _successors(blocks: Sequence[tree.Scope | tree.After]) -> dict[tree.Node, Position]:
    """For each statement, the next one in the text if only this one leads there and nothing happens in between."""
    found: dict[tree.Node, Position] = {}
    for block in blocks:  # outer ones first
        start, successor = block.position, found.get(block)
        end = block.end if isinstance(block, tree.Scope) else None
        if not (block.statements and block.statements[-1].position == start):  # unless it wraps a `for` loop
            successor = None
        later = None
        for statement in reversed(block.statements):
            if isinstance(statement, tree.Mark) or (isinstance(statement, tree.Measure) and _has_effect(statement)):
                later = successor = None
            elif not isinstance(statement, tree.Measure):
                if later is not None and later.position != statement.position:
                    successor = later.position if later.position not in (start, end) else None
                elif later is not None and not (isinstance(later, tree.Declare) and not _has_effect(later)):
                    successor = None
                if successor is not None:
                    found[statement] = successor
                later = statement
    return found


def _store(statement: tree.Node) -> tuple[tree.Expression | tree.Symbol, tree.Expression] | None:
    """What it assigns or initialises, and the value."""
    match statement:
        case tree.Evaluate(expression=tree.Assign(target=target, value=value)):
            return target.symbol if isinstance(target, tree.Name) else target, value
        case tree.Declare(symbol=symbol, initialiser=tree.Initialiser(parts=(tree.Stored(path=(), value=value),))):
            return symbol, value
    return None


def _callee(node: tree.Node) -> str:
    return node.callee.function if isinstance(node, tree.Call) and isinstance(node.callee, tree.FunctionAddress) else ""


def _stored_input(statement: tree.Node, exposed: Container[tree.Symbol]) -> Iterator[tuple[str, tree.Call, bool]]:
    target, value = _store(statement) or (None, None)
    if (
        target
        and value
        and isinstance(call := unconverted(value), tree.Call)
        and _callee(call).startswith(_INPUT_PREFIX)
    ):
        text = target.name if isinstance(target, tree.Symbol) else lvalue_text(target, exposed)
        if text:
            yield text, call, isinstance(statement, tree.Declare) and call.position == value.position


def _blanks(statement: tree.Node, successor: Position) -> Iterator[tuple[tuple[Position, str], Blank]]:
    """A declaration without an initialiser, or a pointer that takes a new block."""
    match statement, _store(statement):
        case tree.Declare(symbol=symbol, initialiser=None), _:
            kind, rank = symbol.type, 0
        case _, (tree.Symbol(type=Pointer(pointee=kind)) as symbol, value) if any(map(_callee, tree.nodes(value))):
            rank = 1
        case _:
            return
    while isinstance(kind, Array):
        kind, rank = kind.element, rank + 1
    if isinstance(kind, Integer | Floating):
        for node in tree.nodes(statement):
            yield (node.position, symbol.name), Blank(symbol.name, rank, kind, successor)


def _fillings(
    block: tree.Scope | tree.After, following: Mapping[tree.Node, Position], exposed: Container[tree.Symbol]
) -> Iterator[tuple[Position, Filling]]:
    constants: dict[object, int] = {}  # what the statements just before have stored
    for statement in block.statements:
        if isinstance(statement, tree.Loop) and statement in following and _is_plain(statement):
            ended = block.symbols if block.position == statement.position else ()
            for counter, arrays in _filled(statement, exposed):
                if counter in constants and not any(symbol.name in arrays.values() for symbol in ended):
                    yield statement.position, Filling(arrays, constants[counter], following[statement])
        match _store(statement):
            case tree.Symbol() as symbol, value if isinstance(constant := unconverted(value), tree.Constant):
                constants[symbol] = constant.value
            case _ if not isinstance(statement, tree.Declare | tree.Measure) or _has_effect(statement):
                constants.clear()


def _filled(loop: tree.Loop, exposed: Container[tree.Symbol]) -> Iterator[tuple[tree.Symbol, dict[Position, str]]]:
    """Its counter and its arrays, if all that it does is store an input in each at the counter, and count up."""
    if any(isinstance(node, tree.Mark) for node in tree.nodes(loop)):
        return
    body = _flattened(loop.body) + ([tree.Evaluate(loop.position, loop.step)] if loop.step else [])
    match body and _store(body[-1]):
        case tree.Symbol() as counter, tree.Arithmetic(operator=tree.Operator.ADD, left=left, right=right):
            step = unconverted(right)
            if not (isinstance(step, tree.Constant) and step.value == 1) or counter in exposed:
                return
        case _:
            return
    if not (isinstance(left, tree.Previous) or _read(left) is counter):
        return
    arrays = {}
    for statement in body[:-1]:
        match _store(statement), list(_stored_input(statement, exposed)):
            case (tree.Dereference(pointer=tree.Offset(pointer=base, distance=index)), _), [(_, call, _)]:
                array = _read(base)
                if array is None or _read(index) is not counter:
                    return
                arrays[call.closing_parenthesis] = array.name
            case _:
                return
    if arrays and len(arrays) == len(body) - 1:
        yield counter, arrays


def _read(node: tree.Expression) -> tree.Symbol | None:
    match unconverted(node):
        case tree.Load(source=tree.Name(symbol=symbol)) | tree.Decay(array=tree.Name(symbol=symbol)):
            return symbol
    return None
