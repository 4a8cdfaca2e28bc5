// The summary is a polynomial.
#include <assert.h>

extern int __VERIFIER_nondet_int(void);

static int triangle(int n) { return n == 0 ? 0 : n + triangle(n - 1); }

int main(void) {
  int n = __VERIFIER_nondet_int();
  if (n < 0 || n > 30000) return 0;
  assert(2 * triangle(n) == n * (n + 1));
  return 0;
}
