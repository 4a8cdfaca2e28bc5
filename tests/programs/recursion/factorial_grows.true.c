// A product of positive factors.
#include <assert.h>

extern int __VERIFIER_nondet_int(void);

static long long factorial(int n) { return n <= 1 ? 1 : n * factorial(n - 1); }

int main(void) {
  int n = __VERIFIER_nondet_int();
  if (n < 0 || n > 20) return 0;
  assert(factorial(n) >= n);
  return 0;
}
