// The summary bounds a multiple of the result.
#include <assert.h>

extern int __VERIFIER_nondet_int(void);

static int half(int n) { return n < 2 ? 0 : 1 + half(n - 2); }

int main(void) {
  int n = __VERIFIER_nondet_int();
  if (n < 0) return 0;
  assert(half(n) == n / 2);
  return 0;
}
