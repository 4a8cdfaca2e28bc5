// A summary that compares each cell with the one at the result.
#include <assert.h>

int __VERIFIER_nondet_int(void);

static int least(const int *a, int from, int to) {
  if (to - from == 1) return from;
  int middle = from + (to - from) / 2, left = least(a, from, middle), right = least(a, middle, to);
  return a[right] < a[left] ? right : left;
}

int main(void) {
  int n = __VERIFIER_nondet_int();
  if (n < 1 || n > 100000) return 0;
  int a[n];
  for (int i = 0; i < n; i++) a[i] = __VERIFIER_nondet_int();
  int at = least(a, 0, n);
  for (int i = 0; i < n; i++) assert(a[at] <= a[i]);
}
