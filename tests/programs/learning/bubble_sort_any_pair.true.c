// The sorted part begins at a limit that no variable holds.
#include <assert.h>

int __VERIFIER_nondet_int(void);

static void swap(int *x, int *y) {
  int t = *x;
  *x = *y;
  *y = t;
}

int main(void) {
  int n = __VERIFIER_nondet_int();
  if (n < 1 || n > 100000) return 0;
  int a[n];
  for (int i = 0; i < n; i++) a[i] = __VERIFIER_nondet_int();
  for (int pass = 0; pass < n - 1; pass++)
    for (int j = 0; j < n - 1 - pass; j++)
      if (a[j] > a[j + 1]) swap(&a[j], &a[j + 1]);
  int p = __VERIFIER_nondet_int(), q = __VERIFIER_nondet_int();
  if (0 <= p && p < q && q < n) assert(a[p] <= a[q]);
}
