"""The axioms of floating point hold of the interpreter's arithmetic, and do not rule out a NaN that can arise."""

from itertools import product
from random import Random

import pytest

from diffy_svcomp import verify
from diffy_svcomp.ir import build, ieee
from diffy_svcomp.ir.terms import TRUE, const
from diffy_svcomp.ir.traversal import substitute
from diffy_svcomp.kernel.floats import float_axioms
from tests.kernel.support import x, y


def patterns(width):
    double, infinite, one = 1 << ieee.FRACTION_BITS[width], ieee.infinity(width), ieee.encode(1, width)
    random = Random(width)
    edges = [edge + step for edge in (1, double, one // 2, one, one + double, infinite) for step in (-1, 0, 1)]
    magnitudes = [*edges, one + double // 2, *(random.randrange(infinite) for _ in range(6))]
    return [sign + magnitude for sign in (0, 1 << width - 1) for magnitude in magnitudes]


@pytest.mark.parametrize("operation", [each for each in ieee.Operation if each.value[0] != "truncate"])
def test_axioms_hold(operation):
    name, width = operation.value
    wholes = [sign * 2**bits + step for sign in (1, -1) for bits in (0, 32, 64, 130) for step in (-1, 0, 1)]
    domains = {"from integer": [wholes], "resize": [patterns(96 - width)]}.get(name, [patterns(width)] * 2)
    axioms = list(float_axioms([build.ieee(operation, [x, y][: len(domains)])]))
    assert axioms
    for operands, axiom in product(product(*domains), axioms):
        assert substitute(axiom, dict(zip("xy", map(const, operands), strict=False))) is TRUE, operands


@pytest.mark.parametrize(("guard", "verdict"), [("x >= -5 && x <= 5", "true"), ("x == x", "false")])
def test_a_difference_of_products_is_a_number_only_if_they_are_finite(guard, verdict, tmp_path):
    path = tmp_path / "program.c"
    path.write_text(f"""#include <assert.h>
        extern double __VERIFIER_nondet_double(void);
        int main(void) {{
          double x = __VERIFIER_nondet_double(), y = x * 3.5 - x * x;
          if ({guard}) assert(y == y);
        }}""")
    assert verify(path).verdict.value == verdict
