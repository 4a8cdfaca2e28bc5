"""The typed program: every name resolved, every conversion explicit, every expression with its type.

Nodes are immutable and equal only themselves, so later stages key their findings by node. No node
occurs twice. An expression's `position` is that of its first token, an opening parenthesis included.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from enum import Enum
from typing import Any, NamedTuple, TypeVar

from diffy_svcomp.frontend.semantics.ctype import PLAIN, CType, Function, Length, Member, Qualifiers
from diffy_svcomp.ir.program import Position, Violation
from diffy_svcomp.ir.records import Frozen


class Storage(Enum):
    AUTOMATIC = "automatic"
    STATIC = "static"
    STRING = "string literal"


class Symbol(Frozen):
    """An object that the program declares, or a literal or temporary without a name. Its type is complete."""

    name: str  # for reports only: it need not be unique
    type: CType
    storage: Storage
    position: Position
    alignment: int = 1
    read_only: bool = False  # all of it is `const`, or it is a string literal
    qualifiers: Qualifiers = PLAIN
    is_temporary: bool = False  # it ends with its full expression, although a Scope lists it


class Label(Frozen):
    """A place in a function to jump to: a label of C, or a case."""

    name: str


class Operator(Enum):
    ADD = "+"
    SUBTRACT = "-"
    MULTIPLY = "*"
    DIVIDE = "/"
    REMAINDER = "%"
    AND = "&"
    OR = "|"
    XOR = "^"
    SHIFT_LEFT = "<<"
    SHIFT_RIGHT = ">>"


class Relation(Enum):
    EQ = "=="
    NE = "!="
    LT = "<"
    LE = "<="
    GT = ">"
    GE = ">="


class Node(Frozen):
    position: Position


_N = TypeVar("_N", bound=Node)


class Expression(Node):
    type: CType


# Lvalues. They are operands only of Load, AddressOf, Decay, Field and Assign.


class Name(Expression):
    symbol: Symbol


class Dereference(Expression):
    """`*pointer`. `a[i]` is the Dereference of an Offset, and `p->m` a Field of a Dereference."""

    pointer: Expression


class Field(Expression):
    """`record` is an lvalue. A member of an anonymous member takes two of these."""

    record: Expression
    member: Member


class Literal(Expression):
    """A compound literal in a function, or the temporary that holds a struct for `f().member`.

    The innermost Scope lists the symbol.
    """

    symbol: Symbol
    initialiser: Initialiser


# Values. None has an array or function type.


class Constant(Expression):
    """An integer within its type, the bit pattern of a floating-point number, or 0 for a null pointer."""

    value: int


class Load(Expression):
    source: Expression


class AddressOf(Expression):
    """`&*p` is just `p`, and `&a[i]` just the Offset, so the operand is never a Dereference."""

    operand: Expression


class Decay(Expression):
    """A pointer to the first element of an lvalue that is an array."""

    array: Expression


class FunctionAddress(Expression):
    function: str  # a key of Program.functions or of Program.externals


class Convert(Expression):
    """Between any two of integers, floating-point numbers and pointers that C allows, or to `void`."""

    operand: Expression


class Negate(Expression):
    """`-`. The operand has the result's type."""

    operand: Expression


class Complement(Expression):
    """`~`. The operand has the result's type."""

    operand: Expression


class Arithmetic(Expression):
    """Both operands have the result's type, except that the right one of a shift is any integer."""

    operator: Operator
    left: Expression
    right: Expression


class Compare(Expression):
    """Two numbers of one type, or two pointers of any types. The result is an `int`."""

    relation: Relation
    left: Expression
    right: Expression


class Offset(Expression):
    """`pointer + distance` or, if `backwards`, `pointer - distance`, for a distance of any integer type."""

    pointer: Expression
    distance: Expression
    backwards: bool = False
    is_sum: bool = False  # it is written with `+` or `-`, and not as a subscript


class Difference(Expression):
    """Of two pointers, in elements of the left one's pointee."""

    left: Expression
    right: Expression


class Not(Expression):
    """This, Logical, Conditional and the statements take any scalar as a condition."""

    operand: Expression


class Logical(Expression):
    is_and: bool
    left: Expression
    right: Expression


class Conditional(Expression):
    """Both branches have the result's type."""

    condition: Expression
    then: Expression
    otherwise: Expression


class Assign(Expression):
    """`value` has the target's type. For `+=`, `++` and the like it holds one Previous.

    The result is what the target then holds, or with `postfix` what it held before.
    """

    target: Expression
    value: Expression
    postfix: bool = False


class Previous(Expression):
    """What the target of the innermost enclosing Assign holds. It is the leftmost operand of that value."""


class Comma(Expression):
    first: Expression
    second: Expression


class Call(Expression):
    """`callee` is a pointer to a function. The arguments are converted by its prototype, or else promoted.

    If it is a FunctionAddress, they fit the function's own type, whatever declaration the caller saw. A
    pointer is not converted for a parameter that points to rows of variable length.
    """

    callee: Expression
    arguments: tuple[Expression, ...]
    closing_parenthesis: Position


class After(Expression):
    """Statements, then a value: GNU's statement expression, and what C does on the side, such as a Measure.

    The symbols end once the result has been computed.
    """

    symbols: tuple[Symbol, ...]
    statements: tuple[Statement, ...]
    result: Expression | None


class LengthOf(Expression):
    """A part of `sizeof` for a variable-length array."""

    length: Length


class NextArgument(Expression):
    """`va_arg`: the variadic argument whose number the operand, an `int`, gives. It counts from 0.

    A `va_list` is such a number. It is only followed within the variadic function and those that it calls.
    """

    number: Expression


class Unmodelled(Expression):
    """Valid C that has no model here, as a value or as an lvalue. No run is followed past it."""

    construct: str


class Stored(NamedTuple):
    """One scalar or whole struct in an object. The path has an index for each array and a Member for each record."""

    path: tuple[int | Member, ...]
    value: Expression


class Initialiser(NamedTuple):
    """With `zeroed`, all of the object is first set to zero. Then the parts are stored in order."""

    parts: tuple[Stored, ...]
    zeroed: bool


def just(value: Expression) -> Initialiser:
    """One value for the whole object."""
    return Initialiser((Stored((), value),), zeroed=False)


class Statement(Node):
    """Its position is that of its first token."""


class Evaluate(Statement):
    expression: Expression


class Declare(Statement):
    """An automatic object's declaration is reached. Its position is the start of the whole declaration."""

    symbol: Symbol
    initialiser: Initialiser | None


class Measure(Statement):
    """Evaluate a variable length, which has any integer type, ahead of the types that use it."""

    length: Length
    value: Expression


class Scope(Statement):
    """A block, with the automatic objects that live as long as it does. `end` is its last token."""

    symbols: tuple[Symbol, ...]
    statements: tuple[Statement, ...]
    end: Position


class If(Statement):
    condition: Expression
    then: Statement
    otherwise: Statement | None


class Loop(Statement):
    """`while`, `do` or `for`. A Scope around it holds the first clause of a `for`.

    `visible` are the nearest objects that can be named at its keyword, whose position it has. A static one
    that nothing uses is not in `Program.statics`.
    """

    condition: Expression | None
    body: Statement
    step: Expression | None
    tests_first: bool
    visible: tuple[Symbol, ...]


class Case(NamedTuple):
    low: int
    high: int  # inclusive; both are converted to the type of the Switch's value
    label: Label


class Switch(Statement):
    """A jump to a Mark in the body, on a promoted integer."""

    value: Expression
    cases: tuple[Case, ...]
    default: Label | None
    body: Statement


class Mark(Statement):
    """Where a label stands. It is always one of the statements of a Scope or an After."""

    label: Label


class Goto(Statement):
    label: Label


class Break(Statement):
    pass


class Continue(Statement):
    pass


class Return(Statement):
    value: Expression | None  # of the function's result type


class Check(Statement):
    """The violation occurs unless the condition holds. No C gives this; contracts do."""

    condition: Expression
    violation: Violation
    clause: str


class Definition(Frozen):
    """The body's Scope does not list the parameters. It starts with the Measures that their types need.

    The type always has a prototype: an old-style definition takes promoted parameters, and its body narrows them.
    """

    name: str  # as the program spells it
    type: Function
    parameters: tuple[Symbol, ...]
    body: Scope
    position: Position
    in_library: bool = False  # it stands for a function of the C library, so reports name its caller


class Program(NamedTuple):
    """What can be reached from the roots, in all files and in the library.

    A function with external linkage has its name as its key; one that is `static` has a key that no other has.
    """

    functions: Mapping[str, Definition]
    externals: Mapping[str, Function]  # used, but defined nowhere
    statics: Mapping[Symbol, Initialiser | None]  # None: it is only declared `extern`
    pointer_size: int
    unsupported: tuple[tuple[str, Position], ...] = ()  # what may change any run, such as a constructor


def replaced(node: _N, **changes: object) -> _N:
    """A new node that shares the other fields."""
    return type(node)(**{**node.__dict__, **changes})


def unconverted(node: Expression) -> Expression:
    while isinstance(node, Convert):
        node = node.operand
    return node


_LEAVES = frozenset((Name, Constant, FunctionAddress, Previous))  # nearly half of all nodes


def children(node: Node) -> list[Node]:
    """The statements and expressions directly inside a node, in the order of its fields."""
    found: list[Node] = []
    for name in node._fields[1 + isinstance(node, Expression) :]:  # after the position and the type
        value: Any = getattr(node, name)
        if isinstance(value, Node):
            found.append(value)
        elif type(value) is Initialiser:
            found += [part.value for part in value.parts]
        elif type(value) is tuple and value and isinstance(value[0], Node):
            found += value
    return found


def nodes(root: Node) -> Iterator[Node]:
    """Every node, outer ones first."""
    pending = [root]
    while pending:
        node = pending.pop()
        yield node
        if type(node) not in _LEAVES:
            pending += children(node)[::-1]
