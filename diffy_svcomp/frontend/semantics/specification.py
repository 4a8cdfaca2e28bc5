"""The nodes that contracts add to the typed program. No C gives them.

Where one of these finds no valid object, that is not modelled: it is no fault of the program.
"""

from __future__ import annotations

from diffy_svcomp.frontend.semantics.tree import Expression, Statement
from diffy_svcomp.ir.records import Frozen

# void *(integer first, integer end, int read_only): memory that a caller provides. It is valid from
# the byte `first` to the one before `end`, counted from the result. Its pointers are not set.
ARGUMENT = "__diffy_argument"

# As `__diffy_same_object`, for a question whose answer cannot change what the function does or promises.
SHARES_OBJECT = "__diffy_shares_object"


class Moment(Frozen):
    """A state of memory that an annotation looks back to."""

    name: str


class Remember(Statement):
    moment: Moment


class Recall(Expression):
    """The scalar in an lvalue: now, or when the moment was last remembered."""

    source: Expression
    moment: Moment | None


class Unchanged(Expression):
    """Whether the scalar in an lvalue is bit for bit what it was at the moment."""

    source: Expression
    moment: Moment


class Provide(Statement):
    """Set up the caller's memory, which may be read-only to the function."""

    target: Expression
    value: Expression


class Spoil(Statement):
    """Give each number in an lvalue any value, and make each pointer in it uninitialised."""

    target: Expression
