// The summary is of the third degree.
#include <assert.h>

extern int __VERIFIER_nondet_int(void);

static long long squares(int n) { return n <= 0 ? 0 : (long long)n * n + squares(n - 1); }

int main(void) {
  int n = __VERIFIER_nondet_int();
  if (n < 0 || n > 30000) return 0;
  assert(6 * squares(n) == (long long)n * (n + 1) * (2 * n + 1));
  return 0;
}
