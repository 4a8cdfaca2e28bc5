"""The translation to bit-vectors against the meaning of terms, and when a session turns to it."""

import subprocess
from random import Random

import pytest

from diffy_svcomp.ir.build import and_, bitwise, div, eq, ge, gt, le, lt, mod, ne, not_, or_, within, wrap
from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.ir.terms import Apply, Op, apply, const, var
from diffy_svcomp.ir.traversal import subterms
from diffy_svcomp.smt.answers import Sat, Unsat
from diffy_svcomp.smt.backends import backend_named
from diffy_svcomp.smt.bounds import Bounds
from diffy_svcomp.smt.session import Session
from tests.random_terms import NAMES, random_formula, random_integer
from tests.smt.test_work import opened

x, y, z = map(var, NAMES)
WORDS = and_(*(within(0, name, 2**32) for name in (x, y, z)))


@pytest.fixture(params=["z3", "cvc5", "yices"])
def session(request):
    with opened(request.param) as started:
        yield started
        assert started.failure is None


def ask(session, formula, want=()):
    return session.check(formula, Deadline.after(120), want)


def xor(*operands):
    return bitwise(Op.XOR, operands)


def test_agrees_with_direct_evaluation(session, monkeypatch):
    """The point is hidden in a disjunction, so the widths come from looser bounds around it."""

    def only_bits(self, nodes, want, deadline, over_integers, over_bits):
        return over_bits().ask(want, deadline)

    monkeypatch.setattr("diffy_svcomp.smt.precision.Turns.answer", only_bits)
    rng = Random(3)
    for _ in range(60):
        point = {name: rng.choice((rng.randint(-5, 5), rng.randint(-300, 300), -128, 255)) for name in NAMES}
        cell = rng.randint(-9, 9)

        def read(name, _, point=point, cell=cell):
            return point.get(name, cell)

        number, formula = random_integer(rng, 3, small=True), random_formula(rng, 1, small=True)
        cells = [node for node in subterms(number.term, formula.term) if isinstance(node, Apply)]
        values = {var(name): value for name, value in point.items()} | dict.fromkeys(cells, cell)
        bounds = (within(n - rng.choice((0, 1, 200)), t, n + rng.choice((1, 2, 200))) for t, n in values.items())
        switch = var("switch")
        pinned = or_(eq(xor(switch, const(5)), 0), and_(*(eq(term, value) for term, value in values.items())))
        known = and_(*bounds, within(0, switch, 4), pinned)
        value, holds = number.meaning(read), formula.meaning(read)
        expected = and_(eq(number.term, value), formula.term if holds else not_(formula.term))
        assert ask(session, and_(known, not_(expected))) == Unsat()
        assert ask(session, and_(known, expected), [x, y]) == Sat({x: point["x"], y: point["y"]})


def test_proves_what_rests_on_bits(session):
    smaller = xor(y, bitwise(Op.AND, (xor(x, y), div(x - y, 2**32))))
    bytes_ = [mod(div(x, 256**n), 256) * 256**n for n in range(4)]
    assert ask(session, and_(WORDS, eq(xor(x, y), 0), ne(x, y))) == Unsat()
    assert ask(session, and_(WORDS, or_(gt(smaller, x), gt(smaller, y)))) == Unsat()
    assert ask(session, and_(WORDS, ne(bitwise(Op.OR, bytes_), x))) == Unsat()


def test_a_model_computes_its_operators(session):
    formula = and_(within(-1000, x, 0), within(0, y, 1000), eq(xor(x, y), -77), eq(bitwise(Op.AND, (x, y)), 64))
    values = ask(session, formula, [x, y]).values
    assert (values[x] ^ values[y], values[x] & values[y]) == (-77, 64)


def test_cells_at_equal_indices_agree(session):
    first, second = apply("a", [x]), apply("a", [y])
    cells = and_(within(0, first, 8), within(-100, second, 100))
    assert ask(session, and_(WORDS, cells, eq(xor(x, y), 0), ne(first, second))) == Unsat()
    assert isinstance(ask(session, and_(WORDS, cells, eq(xor(x, y), 1), ne(first, second))), Sat)


@pytest.mark.parametrize(
    "satisfiable",
    [
        and_(WORDS, eq(xor(x, y), 1), ge(x + y, 2**32)),  # a sum is wider than its operands
        and_(WORDS, eq(xor(x, y), 1), ge(x * 2**32, 2**63)),
        and_(WORDS, eq(xor(x, y), 1), lt(x - y, 0)),
        and_(ge(x, 0), within(0, y, 4), ge(xor(x, y), 2**200)),  # no bound, so no width
        and_(or_(le(x, 3), ge(x, 2**70)), ge(x, 0), within(0, y, 4), eq(xor(y, const(1)), 2), gt(x, 9)),
        and_(within(0, y, 4), eq(xor(mod(x, 4), y), 3), lt(x, -(2**70))),
        and_(within(-128, x, 128), within(-1, y, 1), eq(xor(div(x, y), const(1)), 129)),
        and_(WORDS, eq(xor(wrap(x + y, 0, 2**32 - 1), z), 0), lt(z, x)),
    ],
)
def test_no_width_excludes_a_model(session, satisfiable, monkeypatch):
    monkeypatch.setattr("diffy_svcomp.smt.precision._is_computed", lambda *_: False)
    assert isinstance(ask(session, satisfiable), Sat)


def test_bounds_follow_a_chain_of_comparisons():
    bounds = Bounds(and_(ge(x, 0), lt(x, y), lt(2 * y, z), le(z, 101), or_(le(x, 1), le(y, 1))), Deadline.after(60))
    assert (bounds[x], bounds[y], bounds[x - y]) == ((0, 49), (1, 50), (-50, 48))


def test_a_dump_is_the_query_that_was_refuted(tmp_path):
    formula = and_(WORDS, eq(xor(x, y), 0), ne(x, y))
    with Session(dump_dir=tmp_path) as session:
        assert ask(session, formula) == Unsat()
        session.dump(formula, "line 1")
    (file,) = tmp_path.iterdir()
    assert subprocess.check_output([backend_named("z3").command()[0], file], text=True) == "unsat\n"


def test_the_integers_refute_what_has_no_bounds_also_after_bits_went_first(session):
    assert ask(session, and_(WORDS, eq(xor(x, y), 0), ne(x, y))) == Unsat()
    unbounded = var("n")
    assert ask(session, and_(WORDS, eq(xor(x, y), 1), eq(unbounded * 2, var("m")), eq(mod(var("m"), 2), 1))) == Unsat()
