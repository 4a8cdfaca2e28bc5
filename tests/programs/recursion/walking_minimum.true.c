// The pointer moves on as the length falls.
#include <assert.h>

extern int __VERIFIER_nondet_int(void);

static int least(const int *p, int n) {
  if (n == 1) return *p;
  int rest = least(p + 1, n - 1);
  return *p < rest ? *p : rest;
}

int main(void) {
  int n = __VERIFIER_nondet_int();
  if (n < 1 || n > 100000) return 0;
  int a[n];
  for (int i = 0; i < n; i++) a[i] = __VERIFIER_nondet_int();
  int m = least(a, n);
  for (int i = 0; i < n; i++) assert(m <= a[i]);
  return 0;
}
