// The count is n only if it has kept pace with the index.
#include <assert.h>

int __VERIFIER_nondet_int(void);

int main(void) {
  int n = __VERIFIER_nondet_int();
  if (n < 1 || n > 100000) return 0;
  int a[n];
  for (int i = 0; i < n; i++) a[i] = __VERIFIER_nondet_int();
  int limit = __VERIFIER_nondet_int(), above = 0, any = 0, all = 1;
  for (int i = n - 1; i >= 0; i--)
    if (a[i] > limit) above++;
  for (int i = 0; i < n; i++)
    if (a[i] > limit) any = 1;
    else all = 0;
  assert((above > 0) == any);
  assert((above == n) == all);
}
