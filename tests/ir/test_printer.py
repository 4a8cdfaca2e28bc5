"""Printed terms read well, and mean to a C compiler what the terms mean."""

from __future__ import annotations

import shutil
import subprocess
from random import Random

import pytest

from diffy_svcomp.ir import build
from diffy_svcomp.ir.printer import as_c, show, show_body
from diffy_svcomp.ir.program import Assign, Block, Error, Exit, If, Loop, Position, Require, Store, Undefined, Variable
from diffy_svcomp.ir.terms import ZERO, Op, apply, const, var
from diffy_svcomp.ir.traversal import fold
from tests.random_terms import NAMES, random_formula, random_integer, random_point
from tests.reference import evaluate, reader

i, k, n, x = map(var, "ikNx")
HERE = Position(1, 1)


@pytest.mark.parametrize(
    ("term", "text"),
    [
        (build.lt(i, n), "i < N"),
        (build.ge(n, i), "i <= N"),
        (build.lt(i, 100), "i < 100"),
        (build.ge(i, 1), "i > 0"),
        (build.eq(x, n * n * n), "x == N*N*N"),
        (apply("a", [i]) + 1, "a[i] + 1"),
        (5 - i, "5 - i"),
        (build.or_(build.lt(i, 0), build.ne(x, 3)), "i < 0 || x != 3"),
        (3 * build.truncating_div(i - 1, const(2)), "3*((i - 1) / 2)"),
        (build.truncating_mod(n - i, x), "(N - i) % x"),
        (build.div(n * n + n, 2), "(N*N + N) / 2"),
        (build.mod(i, 3), "mod(i, 3)"),
        (build.wrap(i + 1, -(2**31), 2**31 - 1), "(int32_t)(i + 1)"),
        (build.wrap(i - 1, 0, 255), "(uint8_t)(i - 1)"),
        (fold(Op.SUM, i, ZERO, n, apply("a", [i])), "sum(k = 0 .. N - 1, a[k])"),
        (fold(Op.XOR, i, ZERO, k, apply("a", [i])), "bitxor(k' = 0 .. k - 1, a[k'])"),
    ],
)
def test_show(term, text):
    assert show(term) == text


@pytest.mark.parametrize(("amount", "text"), [(i, "i"), (7 - i, "(7 - i)"), (build.mod(i, 8), "(i % 8)")])
def test_a_reader_sees_the_operators_of_c(amount, text):
    def by_amount(shifted, low=0, high=7):
        middle = (low + high) // 2
        if low == high:
            return shifted(1 << low)
        return build.ite(
            build.le(amount, middle), by_amount(shifted, low, middle), by_amount(shifted, middle + 1, high)
        )

    assert show(by_amount(const), slashes=True) == f"1 << {text}"
    assert show(by_amount(lambda power: build.div(x, power)), slashes=True) == f"x >> {text}"
    assert "?" in show(by_amount(lambda power: x + power), slashes=True)
    assert show(build.div(x, 2**31) + build.div(n, 2), slashes=True) == "N / 2 + (x >> 31)"


def test_callbacks():
    term = apply("f", [apply("a", [i])])
    assert show(term, str.upper) == "F[A[I]]"
    assert show(apply("a", [term]), application=lambda node: "old" if node.name == "f" else None) == "a[old]"


def test_show_body():
    inner = (
        Require(build.ge(i, 0), Undefined.BOUNDS, HERE),
        If(build.eq(x, 0), (Exit(1, HERE),), (Store("a", (i,), x, HERE),), HERE),
        If(build.gt(x, 5), (Error(HERE),), (), HERE),
        Assign("i", i + 1, HERE),
    )
    body = (Block(1, (Loop(2, build.lt(i, n), inner, HERE),), HERE),)
    assert "        require(i >= 0);" in show_body(body)
    assert show_body(body, requires=False).splitlines() == [
        "block1: {",
        "    while (i < N) {",
        "        if (x == 0) {",
        "            exit block1;",
        "        } else {",
        "            a[i] = x;",
        "        }",
        "        assert(x <= 5);",
        "        i = i + 1;",
        "    }",
        "}",
    ]


@pytest.mark.parametrize("term", [n * n * n, apply("a", [i]), build.div(x, n), fold(Op.SUM, i, ZERO, n, i)])
def test_no_exact_c_for_what_might_be_undefined(term):
    assert as_c(term) is None


def test_exact_c_depends_on_the_types():
    assert as_c(n * n * n, variables={"N": Variable(0, -128, 127, "N")}) is not None
    assert as_c(build.ge(n, 1), variables={"N": Variable(0, 0, 2**64 - 1, "N")}) is None


@pytest.mark.skipif(not shutil.which("gcc"), reason="gcc is not installed")
def test_gcc_reads_the_text_as_the_term(tmp_path):
    rng, lines, expected = Random(0), [], []
    types = {name: Variable(0, -5, 5, name) for name in NAMES}
    while len(lines) < 600:
        term = rng.choice((random_integer, random_formula))(rng, rng.randint(1, 3), small=True).term
        if (exact := as_c(term, variables=types)) is not None:
            point = random_point(rng)
            point["z"] = abs(point["z"])
            values = "int x = {x}, y = {y}; {0} z = {z};"
            lines.append(f'{{ {values.format("unsigned", **point)} printf("%lld\\n", (long long)({exact})); }}')
            lines.append(f'{{ {values.format("int", **point)} printf("%lld\\n", (long long)({show(term)})); }}')
            expected += [evaluate(term, reader(point))] * 2
    source = tmp_path / "terms.c"
    source.write_text(
        "#include <stdint.h>\n#include <stdio.h>\n"
        "static long long mod(long long a, long long b) { return (a % b + b) % b; }\n"
        "static long long div(long long a, long long b) { return (a - mod(a, b)) / b; }\n"
        "int main(void) {\n" + "\n".join(lines) + "\n}\n"
    )
    subprocess.run(["gcc", "-w", source, "-o", tmp_path / "terms"], check=True)
    printed = subprocess.run([tmp_path / "terms"], check=True, capture_output=True, text=True).stdout.split()
    assert list(zip(lines, map(int, printed), strict=True)) == list(zip(lines, expected, strict=True))
