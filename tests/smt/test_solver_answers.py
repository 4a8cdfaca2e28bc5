"""Every backend, and MathSAT's restricted dialect on other solvers, against the meaning of terms."""

import itertools
import math
import random
import shlex
import subprocess
import sys

import pytest

from diffy_svcomp.errors import InputError
from diffy_svcomp.ir import build
from diffy_svcomp.ir.build import and_, div, eq, ge, gt, ite, le, lt, mod, ne, not_, or_, within
from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.ir.terms import FALSE, TRUE, Op, apply, const, var
from diffy_svcomp.ir.traversal import fold, substitute
from diffy_svcomp.smt import session as session_module
from diffy_svcomp.smt.answers import Sat, Unknown, Unsat
from diffy_svcomp.smt.backends import SOLVERS, backend_named
from diffy_svcomp.smt.lemmas import with_product_lemmas
from diffy_svcomp.smt.selftest import examine, survey
from diffy_svcomp.smt.session import Session

x, y, z, n = var("x"), var("y"), var("z"), var("n")


def installed(name):
    try:
        return backend_named(name).command()
    except InputError as error:
        pytest.skip(str(error))


@pytest.fixture(params=[*SOLVERS, "z3 restricted", "yices restricted"])
def session(request, monkeypatch):
    """With `mathsat` installed, the tests that use this are its conformance test."""
    name, _, restricted = request.param.partition(" ")
    installed(name)
    if restricted:
        lacks = {"has_division": backend_named("mathsat").has_division, "linearise_first": False}
        monkeypatch.setattr(session_module, "backend_named", lambda _: backend_named(name)._replace(**lacks))
    with Session(name) as opened:
        yield opened
        assert opened.failure is None


def ask(session, formula, want=()):
    return session.check(formula, Deadline.after(30), want)


def euclid(a, b):
    return ((a - a % abs(b)) // b, a % abs(b)) if b else (0, a)


def random_integer(rng, point, depth):
    """A term and its value at the point, which is computed without the IR."""
    if depth == 0:
        number = rng.choice([0, 1, -1, 2, 3, -7, 2**32, 10**18 + 1])
        return rng.choice([*point.items(), (const(number), number)])
    (left, a), (right, b) = (random_integer(rng, point, rng.randrange(depth)) for _ in range(2))
    condition, holds = random_formula(rng, point, rng.randrange(depth))
    k = rng.choice([2, 3, -5, 2**32])
    return rng.choice(
        [
            (left + right, a + b),
            (k * left - right, k * a - b),
            (left * right, a * b),
            (div(left * (left + 1), 2), a * (a + 1) // 2),
            (div(left, k), euclid(a, k)[0]),
            (mod(left, k), euclid(a, k)[1]),
            (div(left, right), euclid(a, b)[0]),
            (mod(left, right), euclid(a, b)[1]),
            (ite(condition, left, right), a if holds else b),
        ]
    )


def random_formula(rng, point, depth):
    (left, a), (right, b) = (random_integer(rng, point, depth) for _ in range(2))
    return rng.choice(
        [
            (le(left, right), a <= b),
            (eq(left, right), a == b),
            (or_(gt(left, right), eq(right, 0)), a > b or b == 0),
            (and_(ne(left, right), lt(left, 1)), a != b and a < 1),
        ]
    )


def test_agrees_with_direct_evaluation(session):
    rng = random.Random(1)
    for _ in range(60):
        point = {leaf: rng.randint(-4, 4) for leaf in (x, y, apply("a", [x]), apply("b", [y, x]))}
        pinned = and_(*(eq(leaf, value) for leaf, value in point.items()))
        (number, value), (formula, holds) = random_integer(rng, point, 3), random_formula(rng, point, 1)
        assert ask(session, pinned, [number, formula]) == Sat({number: value, formula: holds})
        assert ask(session, and_(pinned, or_(ne(number, value), not_(formula) if holds else formula))) == Unsat()


def test_integer_division_is_neither_real_nor_floating(session):
    assert ask(session, and_(eq(x, 7), eq(div(x, 2), 3)), [x]) == Sat({x: 7})
    assert ask(session, eq(x, 10**18 + 1), [div(x, 3)]) == Sat({div(x, 3): 333333333333333333})


def test_a_zero_divisor_has_the_value_that_terms_give_it(session):
    assert ask(session, and_(eq(y, 0), or_(ne(div(x, y), 0), ne(mod(x, y), x)))) == Unsat()
    assert isinstance(ask(session, and_(eq(y, 0), eq(mod(x, y), -5))), Sat)


def test_every_small_division_has_its_value(session):
    for a, b in itertools.product(range(-5, 6), (-2, -1, 1, 2)):
        answer = ask(session, and_(eq(x, a), eq(y, b), ge(mod(x, y), 0)), [div(x, y), mod(x, y)])
        assert tuple(answer.values.values()) == euclid(a, b)


def test_proves_typical_arithmetic(session):
    triangle = div(n * (n + 1), 2)
    assert ask(session, and_(eq(x, substitute(triangle, {"n": n - 1})), eq(y, triangle), ne(x + n, y))) == Unsat()
    assert ask(session, and_(within(0, x, n), ne(mod(x, n), x))) == Unsat()
    assert ask(session, and_(within(0, x, n), ne(mod(x + n - 1, n), ite(eq(x, 0), n - 1, x - 1)))) == Unsat()
    assert ask(session, and_(gt(n, 0), ge(mod(x, n), n))) == Unsat()
    assert ask(session, and_(within(0, x, 2**32), ne(mod(x, 2**32), x))) == Unsat()


def test_products_of_equal_factors_are_equal_and_a_model_multiplies(session):
    cube = ite(eq(x, 0), 0, ite(eq(x, y), y * y * y, x * x * x))
    assert ask(session, and_(ne(cube, x * x * x), within(0, x, 2**31))) == Unsat()
    assert ask(session, and_(eq(x, y + 1), eq(z, x * x), ne(z, y * y + 2 * y + 1), within(0, x, 2**31))) == Unsat()
    assert ask(session, and_(eq(x * y, 35), gt(x, y), gt(y, 1), lt(x, 9)), [x, y]) == Sat({x: 7, y: 5})
    assert ask(session, and_(eq(x * y, 5), within(2, x, 4), within(2, y, 4))) == Unsat()


def test_unknown_functions_are_congruent_and_kept_apart(session):
    i = var("i")
    makers = [
        lambda t: apply("a", [t]),
        lambda t: apply("a", [t, t]),
        lambda t: apply("b", [t]),
        lambda t: fold(Op.SUM, i, const(0), t, apply("a", [i])),
        lambda t: fold(Op.SUM, i, const(0), t, apply("b", [i])),
        lambda t: fold(Op.MAX, i, const(0), t, apply("a", [i])),
        lambda t: build.bitwise(Op.XOR, [t, const(6)]),
        lambda t: build.bitwise(Op.OR, [t, const(6)]),
    ]
    for make in makers:
        assert ask(session, and_(eq(x, y), ne(make(x), make(y)))) == Unsat()
    apart = [make(x) for make in makers] + [var("a"), apply("a", [])]
    assert isinstance(ask(session, and_(*(eq(term, value) for value, term in enumerate(apart)))), Sat)


def test_wanted_terms_need_not_occur_and_belong_to_one_model(session):
    cell = apply("a", [z])
    answer = ask(session, gt(x, 5), [x, z, cell, cell + z, gt(cell, x), TRUE, const(-3), x])
    values = answer.values
    assert values[x] > 5
    assert values[cell + z] == values[cell] + values[z]
    assert values[gt(cell, x)] == (values[cell] > values[x])
    assert (values[TRUE], values[const(-3)]) == (1, -3)


def test_queries_are_independent(session):
    assert ask(session, and_(gt(x, y), gt(y, z), gt(z, x))) == Unsat()
    assert ask(session, and_(eq(x * x, 4), gt(x, 0)), [x]) == Sat({x: 2})
    assert ask(session, eq(x, -1), [x]) == Sat({x: -1})
    assert (ask(session, TRUE), ask(session, FALSE)) == (Sat({}), Unsat())


def test_any_text_is_just_a_name(session):
    names = ["div", "select", "x$1", "x0", "t1", "|", ") (assert false) (", "größe", "a\nb"]
    model = {var(name): value for value, name in enumerate(names)}
    assert ask(session, and_(*(eq(name, value) for name, value in model.items())), list(model)) == Sat(model)


def test_a_hard_query_ends_without_a_fault_and_the_next_is_answered(session):
    cubes = and_(eq(x * x * x + y * y * y, z * z * z), gt(x, 0), gt(y, 0))
    answer = session.check(cubes, Deadline.after(0.15))
    assert isinstance(answer, Unknown)
    assert not answer.failure
    assert ask(session, eq(x, 1), [x]) == Sat({x: 1})


def test_deep_and_much_shared_terms(session):
    deep = shared = x
    for _ in range(1500):
        deep = apply("a", [deep])
    for _ in range(200):
        shared = apply("b", [shared, shared])
    assert ask(session, and_(eq(deep, y), eq(shared, y), ne(deep, shared))) == Unsat()


@pytest.mark.parametrize("name", SOLVERS)
def test_models_are_the_same_in_every_process(name):
    installed(name)
    program = f"""
from diffy_svcomp.ir.build import and_, gt, ne
from diffy_svcomp.ir.deadline import Deadline
from diffy_svcomp.ir.terms import apply, var
from diffy_svcomp.smt.session import Session
import sys
names = [var(letter) for letter in "abcdefg"]
formula = and_(*(gt(apply("f", [a]) + b, 3 * a) for a in names for b in names), ne(names[0], names[1]))
with Session({name!r}) as session:
    print(session.check(formula, Deadline.after(30), names))
assert not {{"z3", "cvc5", "pysmt.environment"}} & set(sys.modules)
"""
    first, second = (subprocess.check_output([sys.executable, "-c", program], text=True) for _ in range(2))
    assert first == second
    assert first.startswith("Sat(")


def test_product_lemmas_are_true_everywhere():
    formula = or_(eq(x, y + 1), eq(2 * x, z), ge(z - y, x), gt(3, y), eq(x * x * y, z * x), ge(y * z, 3 * x))
    lemmas = [part for part in build.conjuncts(with_product_lemmas(formula)) if part is not formula]
    assert len(lemmas) > 5
    for point in itertools.product(range(-2, 4), repeat=3):
        assert substitute(and_(*lemmas), dict(zip("xyz", map(const, point), strict=True))) is TRUE


def test_limits_give_unknown_rather_than_an_exception():
    with Session() as session:
        assert session.check(gt(x, 0), Deadline.after(0)) == Unknown("z3 ran out of time", failure=False)
        assert session.check(eq(x, 10**5000), Deadline(math.inf)) == Unknown("a number has too many digits", False)
        assert session.check(eq(x, 1), Deadline(math.inf), [x]) == Sat({x: 1})


def test_a_refuted_formula_is_asked_once():
    with Session() as session:
        answers = [ask(session, and_(gt(x, y), gt(y, z), gt(z, x))) for _ in range(2)]
        assert (answers, session.queries) == ([Unsat(), Unsat()], 1)


def test_forgetting_terms_changes_no_answer(monkeypatch):
    monkeypatch.setattr(session_module, "_MAX_REMEMBERED_NODES", 5)
    with Session() as session:
        for value in range(4):
            unknown = var(f"v{value}")
            assert ask(session, eq(unknown, value), [unknown + 1]) == Sat({unknown + 1: value + 1})


@pytest.mark.parametrize("name", ["z3", "yices"])
def test_dumps_stand_alone(name, tmp_path):
    command, hostile = installed(name), var("é\n(assert false)\r")
    formulas = [and_(gt(hostile, y), gt(y, z), gt(z, hostile)), and_(gt(n, 0), ge(mod(x, n), n))]
    (tmp_path / "obligation-0007.smt2").write_text("from an earlier proof")
    (tmp_path / "notes.smt2").write_text("the user's")
    with Session(name, dump_dir=tmp_path) as session:
        for formula in formulas:
            session.dump(formula, "line 3\n(check-sat)")
    assert (tmp_path / "notes.smt2").read_text() == "the user's"
    files = sorted(tmp_path.glob("obligation-*"))
    assert len(files) == len(formulas)
    for file in files:
        lines = file.read_text().splitlines()
        assert "(set-info :status unsat)" in lines
        assert "(assert false)" not in lines
        assert subprocess.check_output([command[0], file], text=True) == "unsat\n"


def test_a_dump_that_cannot_be_written_names_the_file(tmp_path):
    (tmp_path / "taken").write_text("")
    with Session(dump_dir=tmp_path / "taken") as session, pytest.raises(InputError, match=r"taken.*cannot write"):
        session.dump(FALSE, "")


def test_mathsat_is_found_on_the_path_and_is_sent_no_division(tmp_path, monkeypatch):
    stand_in, log = tmp_path / "mathsat", tmp_path / "sent"
    stand_in.write_text(f"#!/bin/sh\ntee -a {shlex.quote(str(log))} | {shlex.join(installed('z3'))}\n")
    stand_in.chmod(0o755)
    monkeypatch.delenv("DIFFY_SVCOMP_MATHSAT", raising=False)
    monkeypatch.setenv("PATH", str(tmp_path), prepend=":")
    assert examine("mathsat").working
    sent = log.read_text()
    assert "(check-sat)" in sent
    assert not [word for word in ("(div ", "(mod ", "(/ ", "forall", ":timeout") if word in sent]


def test_the_survey_gives_a_version_or_advice():
    reports = survey()
    assert tuple(report.name for report in reports) == SOLVERS
    for report in reports:
        assert report.version if report.working else "is not installed: " in report.message
