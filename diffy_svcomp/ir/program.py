"""Programs: structured statements over integer variables and arrays. Only recursive calls remain.

An array maps every tuple of integers to an integer. Variables and cells start at 0. Names hold
none of the characters in RESERVED at their start, and no `@` or `'`: proofs use those.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from enum import Enum, StrEnum
from typing import NamedTuple

from diffy_svcomp.ir.records import Value
from diffy_svcomp.ir.terms import Term

RESERVED = "$#~?!%"


class Position(NamedTuple):
    """A physical place, counted from 1. `file` is empty in the program's own file."""

    line: int
    column: int
    function: str = ""
    file: str = ""


class Variable(NamedTuple):
    """In a run without undefined behaviour, its value or each of its cells is in [low, high] once set.

    The bounds are None for a variable without a C type, such as a count of allocations.
    """

    rank: int  # 0 for a scalar
    low: int | None
    high: int | None
    shown: str  # what a reader of the C program would call it


class Undefined(Enum):
    """Kinds of undefined behaviour."""

    OVERFLOW = "signed overflow"
    DIVISION = "division by zero"
    SHIFT = "invalid shift"
    BOUNDS = "access out of bounds"
    POINTER = "use of an invalid pointer"
    READ_ONLY = "write to a constant object"
    FREE = "invalid free"
    ARITHMETIC = "pointer arithmetic outside its object"
    OVERLAP = "copy between overlapping objects"
    CONVERSION = "conversion of a floating-point number that does not fit"
    SIZE = "array length that is not positive"
    UNREACHABLE = "reaching code marked unreachable"


class Violation(StrEnum):
    """What an `Error` violates, by the name in the result line."""

    CALL = "unreach-call"
    OVERFLOW = "no-overflow"
    DEREF = "valid-deref"
    FREE = "valid-free"
    MEMTRACK = "valid-memtrack"
    MEMCLEANUP = "valid-memcleanup"
    UNDEFINED = "def-behavior"
    TERMINATION = "termination"
    REQUIRES = "requires"
    ENSURES = "ensures"
    ASSIGNS = "assigns"


class Access(NamedTuple):
    """An access to memory in the program's words, for a report.

    No statement evaluates `subscript` and `length`, so they have a meaning only in the program as it was lowered.
    """

    name: str
    position: Position
    subscript: Term | None = None
    length: Term | None = None


class InputCall(NamedTuple):
    """What a witness and a harness need to know about a call that reads an input."""

    function: str  # such as __VERIFIER_nondet_int
    closing_parenthesis: Position


class Assign(Value):
    target: str
    value: Term
    position: Position


class Store(Value):
    target: str
    index: tuple[Term, ...]
    value: Term
    position: Position


class Input(Value):
    """Give a scalar any value in [low, high]. Without a `call`, it is uninitialised memory."""

    target: str
    site: int
    low: int
    high: int
    call: InputCall | None
    position: Position


class Allocate(Value):
    """Set every cell to `fill`, or without one to any value in the variable's range.

    `extents` only helps the interpreter to choose a representation (None: not known here).
    Bounds are checked by `Require`.
    """

    target: str
    site: int
    extents: tuple[Term | None, ...]
    fill: int | None
    position: Position


class Assume(Value):
    """End the run, without error, unless the condition holds. `abort()` assumes FALSE."""

    condition: Term
    position: Position


class Require(Value):
    """The run has undefined behaviour unless the condition holds. `position` starts the full expression."""

    condition: Term
    kind: Undefined
    position: Position
    callers: tuple[Position, ...] = ()
    access: Access | None = None


class Error(Value):
    """The property is violated here. `callers` are the calls that led here, innermost first."""

    position: Position
    callers: tuple[Position, ...] = ()
    function: str = ""  # the error function that is called, if that is the violation
    violation: Violation = Violation.CALL
    detail: str = ""  # the kind of undefined behaviour, or the clause of a contract
    access: Access | None = None


class Unsupported(Value):
    """A construct that is not modelled. A proof must show it unreachable, and a replay stops at it."""

    construct: str
    position: Position


class If(Value):
    condition: Term
    then: Body
    otherwise: Body
    position: Position


class Loop(Value):
    """while (condition) body. `position` is the keyword's.

    `visible` pairs each integer scalar in C scope there with its C name. It is None where the
    loop has no keyword, or its head is not the place where C tests the condition.
    """

    site: int
    condition: Term
    body: Body
    position: Position
    visible: tuple[tuple[str, str], ...] | None = None


class Block(Value):
    """A body that `Exit` can leave: the form of break, continue, return and goto."""

    label: int
    body: Body
    position: Position


class Exit(Value):
    """Go to the end of the innermost enclosing Block with this label."""

    label: int
    position: Position


class Call(Value):
    """Run a procedure on the arguments' values, and then give its results to the scalars `results`.

    `reads` and `writes` hold the variables outside all procedures that the call may use, through
    any depth. `ir.calls.with_effects` fills them in.
    """

    procedure: str
    site: int
    arguments: tuple[Term, ...]
    results: tuple[str, ...]
    reads: tuple[str, ...]
    writes: tuple[str, ...]
    position: Position


Statement = Assign | Store | Input | Allocate | Assume | Require | Error | Unsupported | If | Loop | Block | Exit | Call
Body = tuple[Statement, ...]


class Procedure(NamedTuple):
    """It returns at the end of its body, which no Exit leaves.

    Each activation has `locals` of its own, which start at 0, and no other code mentions them.
    They are among the program's variables, and include the scalars `parameters` and `results`.
    """

    parameters: tuple[str, ...]
    results: tuple[str, ...]
    locals: tuple[str, ...]
    body: Body
    position: Position


class Program(NamedTuple):
    """No two Input, Allocate, Loop or Call statements share a `site`, and every site is positive."""

    body: Body
    variables: Mapping[str, Variable]
    procedures: Mapping[str, Procedure] = {}


def all_code(program: Program) -> Body:
    """The body, followed by those of the procedures: to be searched, not run."""
    return sum((procedure.body for procedure in program.procedures.values()), program.body)


def statements(program: Program) -> Iterator[Statement]:
    return walk(all_code(program))


def map_bodies(program: Program, change: Callable[[Body], Body]) -> Program:
    """The program with `change` applied to its body and to that of each procedure."""
    body = change(program.body)
    procedures = {name: each._replace(body=change(each.body)) for name, each in program.procedures.items()}
    return Program(body, program.variables, procedures)


def walk(body: Iterable[Statement]) -> Iterator[Statement]:
    """Every statement, outer ones first. It does not follow calls: see `statements`."""
    pending = list(body)[::-1]
    while pending:
        statement = pending.pop()
        yield statement
        if isinstance(statement, If):
            pending += reversed(statement.then + statement.otherwise)
        elif isinstance(statement, Loop | Block):
            pending += reversed(statement.body)


def has_loop(body: Iterable[Statement]) -> bool:
    return any(isinstance(statement, Loop) for statement in walk(body))


def transform(body: Iterable[Statement], rule: Callable[[Statement], Iterable[Statement]]) -> Body:
    """Replace each statement by what `rule` gives for it, inner ones first."""
    result: list[Statement] = []
    for statement in body:
        if isinstance(statement, If):
            then, otherwise = transform(statement.then, rule), transform(statement.otherwise, rule)
            statement = If(statement.condition, then, otherwise, statement.position)
        elif isinstance(statement, Loop | Block):
            statement = replace(statement, body=transform(statement.body, rule))
        result += rule(statement)
    return tuple(result)


def terms_of(statement: Statement) -> tuple[Term, ...]:
    """The terms that the statement itself evaluates, without those of nested statements."""
    match statement:
        case Assign():
            return (statement.value,)
        case Store():
            return (*statement.index, statement.value)
        case Allocate():
            return tuple(extent for extent in statement.extents if extent is not None)
        case Assume() | Require() | If() | Loop():
            return (statement.condition,)
        case Call():
            return statement.arguments
    return ()


def map_terms(statement: Statement, change: Callable[[Term], Term]) -> Statement:
    """The statement with `change` applied to each of its `terms_of`."""
    match statement:
        case Assign():
            return Assign(statement.target, change(statement.value), statement.position)
        case Store():
            return replace(statement, index=tuple(map(change, statement.index)), value=change(statement.value))
        case Allocate():
            return replace(statement, extents=tuple(None if e is None else change(e) for e in statement.extents))
        case Assume() | Require() | If() | Loop():
            return replace(statement, condition=change(statement.condition))
        case Call():
            return replace(statement, arguments=tuple(map(change, statement.arguments)))
    return statement


def targets(statement: Statement) -> tuple[str, ...]:
    """The variables that the statement itself may change, without those of nested statements."""
    if isinstance(statement, Assign | Store | Input | Allocate):
        return (statement.target,)
    return statement.writes + statement.results if isinstance(statement, Call) else ()


def modified(body: Iterable[Statement]) -> tuple[str, ...]:
    """The variables that the body may change, in order of appearance."""
    return tuple({name: None for statement in walk(body) for name in targets(statement)})


def escapes(body: Iterable[Statement]) -> set[int]:
    """The labels of the Exits that leave the body."""
    labels: set[int] = set()
    for statement in body:
        match statement:
            case Exit(label):
                labels.add(label)
            case Block(label, inner):
                labels |= escapes(inner) - {label}
            case Loop():
                labels |= escapes(statement.body)
            case If():
                labels |= escapes(statement.then + statement.otherwise)
    return labels
