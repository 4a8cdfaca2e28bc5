// A recursive search that is no tail call.
#include <assert.h>

extern int __VERIFIER_nondet_int(void);

static int find(const int *a, int from, int to, int key) {
  if (from >= to) return -1;
  int middle = from + (to - from) / 2;
  if (a[middle] == key) return middle;
  int left = find(a, from, middle, key);
  return left >= 0 ? left : find(a, middle + 1, to, key);
}

int main(void) {
  int n = __VERIFIER_nondet_int();
  if (n < 1 || n > 100000) return 0;
  int a[n];
  for (int i = 0; i < n; i++) a[i] = __VERIFIER_nondet_int();
  int key = __VERIFIER_nondet_int(), at = find(a, 0, n, key);
  if (at >= 0) assert(a[at] == key);
  else for (int i = 0; i < n; i++) assert(a[i] != key);
  return 0;
}
