// For each kept element there is an index.
#include <assert.h>

int __VERIFIER_nondet_int(void);

int main(void) {
  int n = __VERIFIER_nondet_int();
  if (n < 1 || n > 100000) return 0;
  int a[n];
  for (int i = 0; i < n; i++) a[i] = __VERIFIER_nondet_int();
  int odd[n], m = 0;
  for (int i = 0; i < n; i++)
    if (a[i] % 2) odd[m++] = a[i];
  int k = __VERIFIER_nondet_int();
  if (k < 0 || k >= m) return 0;
  for (int i = 0; i < n; i++)
    if (a[i] == odd[k]) return 0;
  assert(0);
}
