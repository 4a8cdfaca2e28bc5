"""Side conditions on the form of programs and certificates."""

import ast
from pathlib import Path

import pytest

import diffy_svcomp
from diffy_svcomp.ir.build import and_, div, eq, ge, gt, implies, ite, le, mod, not_
from diffy_svcomp.ir.program import Variable
from diffy_svcomp.ir.terms import ONE, ZERO, Fold, Op, apply, intern, polynomial, var
from diffy_svcomp.ir.traversal import fold
from diffy_svcomp.kernel.certificates import Claim, Fact, Induction, Scheme
from tests.kernel.support import (
    CELL,
    FAIL,
    NO_LOOPS,
    UNROLLED,
    a,
    allocate,
    assertion,
    count,
    for_,
    i,
    idle,
    invariant,
    j,
    k,
    let,
    n,
    outline,
    program,
    read,
    stream,
    trace,
    when,
    x,
    y,
)

SIZE, DONE = stream(1), count(2)
BY_INDUCTION = Induction(Scheme(1, 0, 1), UNROLLED, UNROLLED)
MIXED_SORTS = "an integer stands for a formula"


def at_the_loop(*facts, **rest):
    return outline({DONE: invariant(*facts, **rest)})


@pytest.mark.parametrize("certificate", [NO_LOOPS, BY_INDUCTION])
def test_sites_are_distinct(kernel, certificate):
    def code(site, claim):
        return program(read(n, 1), read(x, 2), read(y, site, 0, 0), assertion(claim))

    kernel.rejects(code(2, eq(x, y)), certificate, "share a site")
    kernel.accepts(code(3, ge(x, y)), certificate)


def test_no_input_has_an_empty_range(kernel):
    def code(high):
        return read(n, 1), when(gt(n, 9), read(x, 2, 1, high))

    kernel.rejects(program(code(0), assertion(eq(x, 1))), NO_LOOPS, "empty range")
    kernel.accepts(program(code(1), assertion(eq(x, 0))), NO_LOOPS)


@pytest.mark.parametrize("name", ["x'", "k@", "$0", "#0", "~0", "?k", "!0", "%2"])
def test_names_of_variables(kernel, name):
    def code(variable, claim):
        body, variables, _ = program(read(n, 1), let(var(variable), n), assertion(le(var(variable), claim)))
        return program()._replace(body=body, variables={**variables, variable: Variable(0, 0, 9, variable)})

    kernel.rejects(code(name, 8), BY_INDUCTION, "a name that proofs use")
    kernel.accepts(code("x$1.2", 9), BY_INDUCTION)


def test_an_invariant_cannot_mention_an_inner_counter(kernel):
    inner = count(3, 1)

    def code(claim):
        return program(for_(2, i, 2, read(x, 1), for_(3, j, x), assertion(claim), let(y, j)))

    def proof(*facts):
        return outline({DONE: invariant(*facts, i=DONE), inner: invariant(j=inner)})

    as_before = implies(gt(DONE, 0), eq(trace("y", 2, DONE), inner))
    kernel.rejects(code(implies(gt(i, 0), eq(y, j))), proof(as_before), "not in scope")
    kernel.accepts(code(ge(y + j, 0)), proof(ge(trace("y", 2, DONE), 0)))


def test_an_invariant_may_mention_an_earlier_counter(kernel):
    code = read(n, 1), for_(3, i, n), let(x, i), idle(2, x)
    proof = outline({count(3): invariant(i=count(3)), DONE: invariant(x=count(3))})
    kernel.rejects(program(code, assertion(gt(x, n))), proof)
    kernel.accepts(program(code, assertion(ge(x, n))), proof)


def test_a_fact_cannot_mention_a_fresh_index(kernel):
    all_equal = at_the_loop(Fact((k,), eq(stream(1, k), stream(1, var("!0")))))
    kernel.rejects(program(allocate(1), idle(2), assertion(eq(a(0), a(1)))), all_equal, "not in scope")


def test_a_fact_cannot_bind_a_counter(kernel):
    earlier = count(3)
    code = allocate(1), for_(3, i, 1), let(x, a(i)), idle(2, x), assertion(eq(a(0), a(1)))
    captured = Fact((earlier,), eq(trace("x", 2, DONE), stream(1, earlier)))
    proof = outline({earlier: invariant(i=earlier), DONE: invariant(captured)})
    kernel.rejects(program(code), proof, "not its own")


def test_a_quotient_is_exact(kernel):
    def mentioning(quotient):
        return at_the_loop(ge(stream(9, quotient) * stream(9, quotient), 0))

    code = read(n, 1), idle(2)
    kernel.rejects(program(code, assertion(eq(mod(n, 2), 0))), mentioning(polynomial({SIZE: 1}, 0, 2)), "not exact")
    kernel.accepts(program(code, assertion(ge(n, 0))), mentioning(div(SIZE * SIZE + SIZE, 2)))


def test_a_denominator_is_positive(kernel):
    code = read(n, 1), let(x, -n), idle(2, x)
    negated = at_the_loop(x=polynomial({SIZE: 1}, 0, -1))
    kernel.rejects(program(code, when(ge(x, 0), otherwise=FAIL)), negated, "not exact")
    kernel.accepts(program(code, assertion(le(x, 0))), at_the_loop(x=-SIZE))


def test_an_exact_quotient_may_have_many_factors(kernel):
    data = sum((stream(3, index) for index in range(20)), ZERO)
    triangle = div(SIZE * SIZE + SIZE, 2)
    code = read(n, 1), allocate(3), let(x, div(n * n + n, 2) * sum(map(a, range(20)), ZERO)), idle(2, x)
    kernel.accepts(program(code), at_the_loop(x=triangle * data))


def summed(body):
    return fold(Op.SUM, k, ZERO, SIZE, body)


MALFORMED_INVARIANTS = {
    "a definition of what the loop does not modify": (invariant(y=0), "does not modify"),
    "a scalar's definition with an index": (invariant(x=CELL), "not in scope"),
    "an array's definition with a second index": (invariant(a=var("#1")), "not in scope"),
    "a program variable in a definition": (invariant(x=n), "not in scope"),
    "an array of the program in a fact": (invariant(ge(a(0), 0)), "cannot be applied"),
    "a function of the axioms": (invariant(ge(apply("!bit", (SIZE, SIZE)), 0)), "cannot be applied"),
    "an applied bound variable": (invariant(Fact((k,), ge(apply(k.name, [k]), 0))), "cannot be applied"),
    "an unbound variable": (invariant(ge(k, 0)), "not in scope"),
    "a trip count that history would capture": (invariant(iterations=var("%%2")), "not in scope"),
    "a later counter": (invariant(iterations=count(3)), "not in scope"),
    "a formula as a definition": (invariant(x=ge(SIZE, 0)), MIXED_SORTS),
    "a formula as a trip count": (invariant(iterations=ge(SIZE, 0)), MIXED_SORTS),
    "a formula in a sum": (invariant(x=ge(SIZE, 0) + 1), MIXED_SORTS),
    "a formula as an index": (invariant(x=stream(1, ge(SIZE, 0))), MIXED_SORTS),
    "a formula as a branch": (invariant(x=ite(ge(SIZE, 1), ge(SIZE, 0), ONE)), MIXED_SORTS),
    "a formula in a fold": (invariant(x=summed(ge(k, 0))), MIXED_SORTS),
    "an integer as a fact": (invariant(SIZE), MIXED_SORTS),
    "an integer as a conjunct": (invariant(and_(SIZE, ge(SIZE, 0))), MIXED_SORTS),
    "a negated integer": (invariant(not_(SIZE)), MIXED_SORTS),
    "an integer as a condition": (invariant(x=ite(SIZE, 1, 0)), MIXED_SORTS),
    "an inexact quotient in a fold": (invariant(x=summed(polynomial({k: 1}, 0, 2))), "not exact"),
    "an applied parameter of a fold": (invariant(x=summed(apply("$0", [k]))), "cannot be applied"),
    "a counter in a fold's body": (invariant(x=intern(Fold, (ZERO, SIZE), DONE, Op.SUM)), "not in scope"),
    "a parameter that a fold lacks": (invariant(x=intern(Fold, (ZERO, SIZE), var("$0"), Op.SUM)), "not in scope"),
}


@pytest.mark.parametrize("name", MALFORMED_INVARIANTS)
def test_malformed_invariants(kernel, name):
    proof, why = MALFORMED_INVARIANTS[name]
    code = read(n, 1), for_(2, x, n, let(a(x), 1)), idle(3), assertion(eq(x, 0))
    kernel.rejects(program(code), outline({DONE: proof}), why)


@pytest.mark.parametrize(
    ("term", "why"),
    [
        (var("a"), "not in scope"),
        (var("x'"), "not in scope"),
        (CELL, "not in scope"),
        (apply("m", [n]), "cannot be applied"),
        (apply("x", [n]), "cannot be applied"),
        (fold(Op.SUM, k, ZERO, n, apply("m", [k])), "cannot be applied"),
        (polynomial({n: 1}, 0, 2), "not exact"),
        (ge(n, 0), MIXED_SORTS),
    ],
)
def test_malformed_claims_and_shifts(kernel, term, why):
    code = program(read(n, 1), read(x, 3), idle(2), assertion(eq(n, 0)))
    claims = Claim(2, ge(a(term), 0)), Claim(2, ge(n, 0), (term, n)), Claim(2, ge(n, 0), (n, term))
    for change in ({"shifts": {3: term}}, *({"strengthening": (claim,)} for claim in claims)):
        kernel.rejects(code, BY_INDUCTION._replace(scheme=BY_INDUCTION.scheme._replace(**change)), why)


def test_only_the_builders_make_nodes():
    """The kernel takes the normal forms on trust, apart from sorts and denominators."""
    package = Path(diffy_svcomp.__file__).parent
    nodes = ((path, node) for path in package.rglob("*.py") for node in ast.walk(ast.parse(path.read_text("utf-8"))))
    users = {path.name for path, node in nodes if isinstance(node, ast.alias) and node.name == "intern"}
    assert users == {"build.py", "traversal.py", "forks.py"}  # the last only copies nodes from another process
