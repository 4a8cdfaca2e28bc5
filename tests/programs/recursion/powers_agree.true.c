// The arguments are few, so each is a case of its own.
#include <assert.h>

extern int __VERIFIER_nondet_int(void);

static int by_doubling(int n) { return n == 0 ? 1 : 2 * by_doubling(n - 1); }
static int by_subsets(int n) { return n == 0 ? 1 : by_subsets(n - 1) + by_subsets(n - 1); }

int main(void) {
  int n = __VERIFIER_nondet_int();
  if (n < 0 || n > 24) return 0;
  assert(by_doubling(n) == by_subsets(n));
  return 0;
}
