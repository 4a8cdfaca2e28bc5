// Three procedures count modulo 3.
#include <assert.h>

extern int __VERIFIER_nondet_int(void);

static int one(int n), two(int n);
static int zero(int n) { return n == 0 ? 0 : one(n - 1); }
static int one(int n) { return n == 0 ? 1 : two(n - 1); }
static int two(int n) { return n == 0 ? 2 : zero(n - 1); }

int main(void) {
  int n = __VERIFIER_nondet_int();
  if (n < 0) return 0;
  assert(zero(n) == n % 3);
  return 0;
}
