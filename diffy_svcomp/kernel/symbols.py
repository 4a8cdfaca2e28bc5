"""The symbols with which proofs speak of one run.

An *iteration* is the tuple of iteration counts of the loops around a statement, outermost first.
A statement runs at most once in each iteration, so a run fixes these functions:

    @<site>(iteration, index)          the input or uninitialised cell that a site yields
    @<variable>@<site>(iteration, index)  the *trace*: a variable's value at a loop's head,
                                       where the loop's own count ends the iteration

A *counter* `%<site>...` is the number of iterations that a loop has completed so far.

Where a procedure is unfolded, the iteration also holds the negated site of each call that led there.
Where it has a summary, the symbols speak of one activation, without the calls that it makes:

    @<variable>@0(index)               the value on entry
    @<variable>@<site>(iteration, index)  the value that the call at this site leaves
"""

from __future__ import annotations

from diffy_svcomp.ir.terms import Const, Term, Var, var

Iteration = tuple[Term, ...]
ENTRY = 0  # in place of a site


def stream_name(site: int) -> str:
    return f"@{site}"


def trace_name(variable: str, site: int) -> str:
    return f"@{variable}@{site}"


def entry_point(procedure: str) -> str:
    """What stands for a precondition where a counter's name stands for an invariant."""
    return f"entry of {procedure}"


def return_point(procedure: str) -> str:
    return f"return of {procedure}"


def counter(site: int, iteration: Iteration) -> Var:
    """Each copy of a loop inside an unrolled loop has a counter of its own."""
    return var(f"%{site}" + "".join(f".{count.value}" if isinstance(count, Const) else ".t" for count in iteration))


def is_function(name: str) -> bool:
    return name.startswith("@")


def is_counter(name: str) -> bool:
    return name.startswith("%") and not name.startswith("%%")


def earlier(count: Var) -> Var:
    """The bound variable that ranges over the iterations before `count`."""
    return var("%" + count.name)


def traced(name: str) -> tuple[str, int] | None:
    """The variable and the loop of a trace."""
    variable, _, site = name[1:].rpartition("@")
    return (variable, int(site)) if is_function(name) and variable else None


def loop_of(name: str) -> int | None:
    """The site of the loop whose counter or trace this is."""
    if is_counter(name):
        return int(name[1:].partition(".")[0])
    trace = traced(name)
    return trace[1] if trace else None
