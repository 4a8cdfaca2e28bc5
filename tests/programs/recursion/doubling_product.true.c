// Multiplication by halving one factor.
#include <assert.h>

extern int __VERIFIER_nondet_int(void);

static int times(int a, int b) {
  if (b == 0) return 0;
  return 2 * times(a, b / 2) + (b % 2 ? a : 0);
}

int main(void) {
  int a = __VERIFIER_nondet_int(), b = __VERIFIER_nondet_int();
  if (a < 0 || a > 30000 || b < 0 || b > 30000) return 0;
  assert(times(a, b) == a * b);
  return 0;
}
