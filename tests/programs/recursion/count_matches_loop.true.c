// A count from the end equals one from the start.
#include <assert.h>

extern int __VERIFIER_nondet_int(void);

static int count(const int *a, int n, int key) { return n == 0 ? 0 : count(a, n - 1, key) + (a[n - 1] == key); }

int main(void) {
  int n = __VERIFIER_nondet_int();
  if (n < 1 || n > 100000) return 0;
  int a[n];
  for (int i = 0; i < n; i++) a[i] = __VERIFIER_nondet_int();
  int key = __VERIFIER_nondet_int(), found = 0;
  for (int i = 0; i < n; i++)
    if (a[i] == key) found++;
  assert(count(a, n, key) == found);
  return 0;
}
