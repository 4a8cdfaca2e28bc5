// A conjunction over neighbours, tested on the way back.
#include <assert.h>

extern int __VERIFIER_nondet_int(void);

static int ordered(const int *a, int n) { return n < 2 || (ordered(a, n - 1) && a[n - 2] <= a[n - 1]); }

int main(void) {
  int n = __VERIFIER_nondet_int();
  if (n < 1 || n > 100000) return 0;
  int a[n];
  for (int i = 0; i < n; i++) a[i] = __VERIFIER_nondet_int();
  if (ordered(a, n)) assert(a[0] <= a[n - 1]);
  return 0;
}
