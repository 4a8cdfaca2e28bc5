"""Small programs in the IR, and the kernel's answer to certificates for them."""

from __future__ import annotations

import itertools
from collections.abc import Iterable

from diffy_svcomp.ir import program as ir
from diffy_svcomp.ir.build import lt, not_
from diffy_svcomp.ir.calls import with_effects
from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.ir.runs import Ending, Feed
from diffy_svcomp.ir.terms import FALSE, Apply, Term, Var, apply, term, var
from diffy_svcomp.ir.traversal import cell_index
from diffy_svcomp.kernel import check, symbols
from diffy_svcomp.kernel.certificates import Certificate, Fact, Invariant, LoopProof, Outline, Unrolled
from diffy_svcomp.kernel.states import Duty
from diffy_svcomp.smt.session import Session
from tests.reference import Reference

Code = ir.Statement | Iterable["Code"]

HERE = ir.Position(1, 1)
FAIL = ir.Error(HERE)
n, i, j, x, y = map(var, "nijxy")
p, r, t = map(var, "prt")  # the parameter, the result and another local of the procedure
k, q = var("?k"), var("?q")
(CELL,) = cell_index(1)
NO_LOOPS = Outline({})
UNROLLED = Outline({}, Unrolled(4))

_UNUSED = var("unused")
_RANKS = {**dict.fromkeys("nijxy", 0), "a": 1, "m": 2}
_CALL = ir.InputCall("input", HERE)
_FEEDS = (*(Feed((value,)) for value in (0, 1, 2, 3, 5, 9, -1)), Feed((0,), 1), Feed((1,), -1))


def a(index: Term | int) -> Apply:
    return apply("a", [term(index)])


def m(row: Term | int, column: Term | int) -> Apply:
    return apply("m", [term(row), term(column)])


def flat(code: Code) -> ir.Body:
    return (code,) if isinstance(code, ir.Statement) else tuple(s for part in code for s in flat(part))


def program(*code: Code, **ranges: tuple[int, int]) -> ir.Program:
    variables = {name: ir.Variable(rank, *ranges.get(name, (None, None)), name) for name, rank in _RANKS.items()}
    return ir.Program(flat(code), {**variables, "a": ir.Variable(1, *ranges.get("a", (-9, 9)), "a")})


def recursive(main: Code, body: Code) -> ir.Program:
    plain = program(main)
    variables = {**plain.variables, **{name: ir.Variable(0, None, None, name) for name in (*"prt", "unused")}}
    return with_effects(
        ir.Program(plain.body, variables, {"f": ir.Procedure(("p",), ("r",), (*"prt",), flat(body), HERE)})
    )


def call(site: int, argument: Term | int, result: Var = _UNUSED) -> ir.Statement:
    return ir.Call("f", site, (term(argument),), (result.name,), (), (), HERE)


def let(target: Var | Apply, value: Term | int) -> ir.Statement:
    if isinstance(target, Var):
        return ir.Assign(target.name, term(value), HERE)
    return ir.Store(target.name, target.args, term(value), HERE)


def read(target: Var, site: int, low: int = 0, high: int = 9) -> ir.Statement:
    return ir.Input(target.name, site, low, high, _CALL, HERE)


def allocate(site: int, fill: int | None = None) -> ir.Statement:
    return ir.Allocate("a", site, (None,), fill, HERE)


def assume(condition: Term) -> ir.Statement:
    return ir.Assume(condition, HERE)


def when(condition: Term, *then: Code, otherwise: Code = ()) -> ir.Statement:
    return ir.If(condition, flat(then), flat(otherwise), HERE)


def assertion(condition: Term) -> ir.Statement:
    return when(not_(condition), FAIL)


def block(label: int, *body: Code) -> ir.Statement:
    return ir.Block(label, flat(body), HERE)


def leave(label: int) -> ir.Statement:
    return ir.Exit(label, HERE)


def loop(site: int, condition: Term, *body: Code) -> ir.Statement:
    return ir.Loop(site, condition, flat(body), HERE)


def idle(site: int, *modified: Var) -> ir.Statement:
    """A loop that never runs: a place for an invariant or a claim."""
    return loop(site, FALSE, [let(variable, variable) for variable in modified])


def for_(site: int, index: Var, bound: Term | int, *body: Code) -> ir.Body:
    return let(index, 0), loop(site, lt(index, bound), body, let(index, index + 1))


def count(site: int, depth: int = 0) -> Var:
    """The counter of a loop inside `depth` loops that have invariants."""
    return symbols.counter(site, (i,) * depth)


def stream(site: int, *args: Term | int) -> Term:
    return apply(symbols.stream_name(site), map(term, args))


def trace(name: str, site: int, *args: Term | int) -> Term:
    return apply(symbols.trace_name(name, site), map(term, args))


def invariant(*facts: Term | Fact, iterations: Term | int | None = None, **definitions: Term | int) -> Invariant:
    """In a definition's name, a final underscore stands for a prime."""
    return Invariant(
        {name.replace("_", "'"): term(value) for name, value in definitions.items()},
        tuple(fact if isinstance(fact, Fact) else Fact((), fact) for fact in facts),
        None if iterations is None else term(iterations),
    )


def outline(loops: dict[Var, LoopProof], otherwise: LoopProof = NO_LOOPS.otherwise) -> Outline:
    return Outline({counter.name: proof for counter, proof in loops.items()}, otherwise)


def can_fail(subject: ir.Program) -> bool:
    """Whether one of a few small runs reaches an error, or something that is not modelled."""
    sites = sorted({s.site for s in ir.statements(subject) if isinstance(s, ir.Input | ir.Allocate)})
    choices = itertools.product(_FEEDS, repeat=len(sites))
    runs = (Reference(subject, dict(zip(sites, feeds, strict=True)), 300).run for feeds in choices)
    return any(run.ending in (Ending.ERROR, Ending.UNSUPPORTED) for run in runs)


class Kernel:
    """Each answer is compared with real runs, so that a test cannot be wrong about what is true."""

    def __init__(self, session: Session) -> None:
        self.session = session

    def answer(self, subject: ir.Program, certificate: Certificate, seconds: float = 60) -> check.Rejection | None:
        return check.check(subject, certificate, self.session, Deadline.after(seconds))

    def accepts(self, subject: ir.Program, certificate: Certificate) -> None:
        rejection = self.answer(subject, certificate)
        assert rejection is None, f"rejected a proof: {rejection.what}"
        assert not can_fail(subject)

    def rejects(self, subject: ir.Program, certificate: Certificate, why: Duty | str = Duty.SAFETY) -> None:
        assert can_fail(subject)
        rejection = self.answer(subject, certificate)
        assert rejection is not None, "accepted a false claim"
        assert (why.value if isinstance(why, Duty) else why) in rejection.what, "rejected for another reason"
