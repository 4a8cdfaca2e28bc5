#include <assert.h>
#include <stdlib.h>
extern int __VERIFIER_nondet_int(void);
static int ascending(const void *p, const void *q) {
  int x = *(const int *)p, y = *(const int *)q;
  return (x > y) - (x < y);
}
int main(void) {
  int n = __VERIFIER_nondet_int();
  if (n < 1 || n > 100000) return 0;
  int a[n];
  for (int i = 0; i < n; i++) a[i] = __VERIFIER_nondet_int();
  qsort(a, n, sizeof *a, ascending);
  for (int i = 1; i < n; i++) assert(a[i - 1] <= a[i]);
}
