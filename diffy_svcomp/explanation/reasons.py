"""Why there is no verdict, and what the user can do next."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from diffy_svcomp.engines.outcome import Evidence, Undecided
from diffy_svcomp.explanation.names import Names
from diffy_svcomp.ir.program import (
    Assume,
    Call,
    Error,
    If,
    Loop,
    Position,
    Program,
    Unsupported,
    Violation,
    statements,
)
from diffy_svcomp.ir.terms import Apply, Bitwise, Const, Div, Ieee, Mod, Product, Term
from diffy_svcomp.ir.traversal import subterms
from diffy_svcomp.kernel import symbols
from diffy_svcomp.kernel.states import Duty, Obligation

_MAX_VARIABLES = 3
_NOT_RULED_OUT = "no run that was tried gets there, but that could not be proved"
_LEAST_WRAP = 256
_CLAIMS = {
    Violation.CALL: "the assertion",
    Violation.OVERFLOW: "that there is no overflow",
    Violation.DEREF: "that the access is valid",
    Violation.FREE: "that the free is valid",
    Violation.MEMTRACK: "that no memory is lost",
    Violation.MEMCLEANUP: "that all memory is freed",
    Violation.UNDEFINED: "that behaviour is defined",
}


class Reason(NamedTuple):
    """To be read as `text` at `position`, and then the hints."""

    text: str
    position: Position | None = None
    hints: tuple[str, ...] = ()


def describe(program: Program, undecided: Undecided) -> Reason:
    """The most telling cause: a construct that is not modelled, a failing solver, or the check that stayed open."""
    evidence = undecided.evidence
    if evidence is None or undecided.reason:
        return Reason(undecided.reason, undecided.position)
    if evidence.unsupported is not None:
        return Reason(f"not modelled: {evidence.unsupported.construct}", evidence.unsupported.position)
    obligation = open_obligation(program, undecided)
    if obligation is not None and obligation.duty is Duty.MODELLED:
        return Reason(f"not modelled: {obligation.subject}", obligation.position, (_NOT_RULED_OUT,))
    if evidence.solver_failure:
        return Reason(evidence.solver_failure)
    failed = obligation.subject if obligation and isinstance(obligation.subject, Error) else _only_error(program)
    unsupported = next((s for s in statements(program) if isinstance(s, Unsupported)), None)
    if failed is None and unsupported is not None:
        return Reason(f"not modelled: {unsupported.construct}", unsupported.position)

    hints = (*(_lost(program, obligation) if obligation else ()), *_extent(program, evidence))
    if (undefined := evidence.undefined) is not None:
        what = f"{undefined.kind.value} at line {undefined.position.line}"
        hints += (f"a run towards the error has undefined behaviour: {what}",)
    prefix = "timeout: " if evidence.more_time_could_help else ""
    if failed is not None:
        return Reason(f"{prefix}could not prove {_claim(failed)}", own_position(program, failed), hints)
    if evidence.rejections:
        return Reason(prefix + evidence.rejections[0].what, evidence.rejections[0].position, hints)
    return Reason("timeout" if prefix else "this engine finds neither a proof nor a bug", None, hints)


def open_obligation(program: Program, undecided: Undecided) -> Obligation | None:
    """The kernel goes through a program in order, so the check that some attempt got furthest to is the hard one.

    Of the attempts that stopped there, the first has closed forms for all but what was lost.
    """
    if undecided.evidence is None:
        return None
    opened = [each.obligation for each in undecided.evidence.rejections if each.obligation is not None]
    order = {s: number for number, s in enumerate(statements(program)) if isinstance(s, Error)}

    def progress(obligation: Obligation) -> int:
        if obligation.duty is Duty.MODELLED:
            return max(order.values(), default=0) + 1
        return order.get(obligation.subject, -1) if isinstance(obligation.subject, Error) else -1

    return max(opened, key=progress, default=None)


def own_position(program: Program, error: Error) -> Position:
    """The innermost place on the way to the error that is not in the library, nor in a function that only asserts."""
    lines: dict[str, set[int]] = {}  # of each function, those that lead to an error
    busy = set()
    for statement in statements(program):
        if isinstance(statement, Error):
            for place in (statement.position, *statement.callers):
                lines.setdefault(place.function, set()).add(place.line)
        elif not isinstance(statement, If | Assume):
            busy.add(statement.position.function)

    def only_asserts(function: str) -> bool:
        is_assertion = error.violation is Violation.CALL
        return is_assertion and function not in busy and len(lines.get(function, ())) <= 1

    *inner, outermost = error.position, *error.callers
    return next((p for p in inner if not p.file.startswith("<") and not only_asserts(p.function)), outermost)


def _only_error(program: Program) -> Error | None:
    errors = {(s.position, s.callers, s.violation): s for s in statements(program) if isinstance(s, Error)}
    return next(iter(errors.values())) if len(errors) == 1 else None


def _claim(error: Error) -> str:
    if error.violation is Violation.DEREF and error.access is not None and error.access.name:
        return f"that the access to {error.access.name} is valid"
    return _CLAIMS.get(error.violation) or f"`{error.detail or error.violation.value}`"


def _lost(program: Program, obligation: Obligation) -> Iterator[str]:
    """What the goal reads that has no closed form, or else what the path to it does."""
    goal = (*obligation.guard[-1:], obligation.goal.body)
    names = Names(program)
    places = {s.site: s for s in statements(program) if isinstance(s, Loop | Call)}
    for terms in (goal, obligation.guard):
        traces = (symbols.traced(node.name) for node in subterms(*terms) if isinstance(node, Apply))
        lost = [trace for trace in traces if trace and trace[0] in program.variables and trace[1] in places]
        if lost:
            last = max((site for _, site in lost), key=list(places).index)
            shown = list(dict.fromkeys(names.name(variable) for variable, site in lost if site == last))
            kind = "loop" if isinstance(places[last], Loop) else "call"
            yield f"lost track of {', '.join(shown[:_MAX_VARIABLES])} in the {kind} at {names.line(last)}"
            break
    if operators := list(dict.fromkeys(filter(None, map(_hard_operator, subterms(*goal))))):
        yield f"it rests on {' and '.join(operators)}"


def _hard_operator(node: Term) -> str | None:
    match node:
        case Bitwise(op):
            return f"the operator {op.value}"
        case Ieee():
            return "floating-point arithmetic"
        case Product():
            return "a product of variables"
        case Mod(_, Const(modulus)):
            return "wrap-around" if modulus >= _LEAST_WRAP and modulus.bit_count() == 1 else None
        case Div(_, divisor) | Mod(_, divisor) if divisor.symbols:
            return "a division by a variable"
    return None


def _extent(program: Program, evidence: Evidence) -> Iterator[str]:
    if evidence.holds_up_to:
        names = Names(program)
        bounds = (f"{names.input(site, bare=True)} <= {most}" for site, most in evidence.holds_up_to)
        yield f"it holds for {' and '.join(bounds)}"
    elif evidence.safe_depth > 1:
        nests = " and no recursion goes deeper" if program.procedures else ""
        yield f"it holds where no loop goes round more than {evidence.safe_depth} times{nests}"
