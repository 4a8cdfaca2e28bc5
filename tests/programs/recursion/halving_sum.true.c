// The sums of two halves make the sum of the whole.
#include <assert.h>

extern int __VERIFIER_nondet_int(void);

static long long sum(const int *a, int from, int to) {
  if (to - from == 1) return a[from];
  int middle = from + (to - from) / 2;
  return sum(a, from, middle) + sum(a, middle, to);
}

int main(void) {
  int n = __VERIFIER_nondet_int();
  if (n < 1 || n > 100000) return 0;
  int a[n];
  for (int i = 0; i < n; i++) a[i] = __VERIFIER_nondet_int();
  long long total = 0;
  for (int i = 0; i < n; i++) total += a[i];
  assert(sum(a, 0, n) == total);
  return 0;
}
