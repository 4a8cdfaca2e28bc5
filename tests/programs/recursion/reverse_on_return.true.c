// The ends are exchanged after the middle.
#include <assert.h>

extern int __VERIFIER_nondet_int(void);

static void reverse(int *a, int low, int high) {
  if (low >= high) return;
  reverse(a, low + 1, high - 1);
  int t = a[low];
  a[low] = a[high];
  a[high] = t;
}

int main(void) {
  int n = __VERIFIER_nondet_int();
  if (n < 1 || n > 100000) return 0;
  int a[n];
  for (int i = 0; i < n; i++) a[i] = __VERIFIER_nondet_int();
  int old[n];
  for (int i = 0; i < n; i++) old[i] = a[i];
  reverse(a, 0, n - 1);
  for (int i = 0; i < n; i++) assert(a[i] == old[n - 1 - i]);
  return 0;
}
