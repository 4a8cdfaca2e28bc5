"""A reduction of an array is unchanged by moving its cells about, and changed by losing one."""

import pytest

from diffy_svcomp import Verdict, verify

PROGRAM = """#include <assert.h>
extern int __VERIFIER_nondet_int(void);
extern void __VERIFIER_assume(int);

long long reduce(const int *a, int n) {{
  long long result = {unit};
  for (int i = 0; i < n; i++) {update};
  return result;
}}

int main(void) {{
  int n = __VERIFIER_nondet_int(), p = __VERIFIER_nondet_int(), q = __VERIFIER_nondet_int(), held;
  __VERIFIER_assume(n < 1000 && p >= 0 && p < n && q >= 0 && q < n);
  int a[n];
  for (int i = 0; i < n; i++) a[i] = __VERIFIER_nondet_int();
  long long before = reduce(a, n);
  {change}
  assert(reduce(a, n) == before);
}}
"""
REDUCTIONS = {
    "sum": (0, "result += a[i]"),
    "maximum": (0, "result = a[i] > result ? a[i] : result"),
    "count": (0, "result += a[i] > 7"),
    "xor": (0, "result ^= a[i]"),
    "or": (0, "result |= a[i]"),
    "and": (-1, "result &= a[i]"),
}
SHIFT = "for (int i = n - 1; i > 0; i--) a[i] = a[i - 1];"
CHANGES = {
    "swap": ("held = a[p]; a[p] = a[q]; a[q] = held;", Verdict.TRUE),
    "rotation": (f"held = a[n - 1]; {SHIFT} a[0] = held;", Verdict.TRUE),
    "reversal": (
        "for (int i = 0; i < n / 2; i++) held = a[i], a[i] = a[n - 1 - i], a[n - 1 - i] = held;",
        Verdict.TRUE,
    ),
    "shift": (SHIFT, Verdict.FALSE),
}


@pytest.mark.parametrize("change", CHANGES)
@pytest.mark.parametrize("reduction", REDUCTIONS)
def test_reduction(tmp_path, reduction, change):
    (unit, update), (code, expected) = REDUCTIONS[reduction], CHANGES[change]
    path = tmp_path / "fold.c"
    path.write_text(PROGRAM.format(unit=unit, update=update, change=code))
    result = verify(path)
    assert result.verdict is expected, result.reason
