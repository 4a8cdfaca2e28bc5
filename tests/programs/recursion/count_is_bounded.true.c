// Whatever the cells hold, a count is at most the length.
#include <assert.h>

extern int __VERIFIER_nondet_int(void);

static int count(const int *a, int n, int key) { return n == 0 ? 0 : (a[0] == key) + count(a + 1, n - 1, key); }

int main(void) {
  int n = __VERIFIER_nondet_int();
  if (n < 1 || n > 100000) return 0;
  int a[n];
  for (int i = 0; i < n; i++) a[i] = __VERIFIER_nondet_int();
  int found = count(a, n, __VERIFIER_nondet_int());
  assert(0 <= found && found <= n);
  return 0;
}
