// The result is kept in the caller's variable.
#include <assert.h>

extern int __VERIFIER_nondet_int(void);

static void largest(const int *a, int n, int *most) {
  if (n == 1) {
    *most = a[0];
    return;
  }
  int rest;
  largest(a, n - 1, &rest);
  *most = rest > a[n - 1] ? rest : a[n - 1];
}

int main(void) {
  int n = __VERIFIER_nondet_int();
  if (n < 1 || n > 100000) return 0;
  int a[n];
  for (int i = 0; i < n; i++) a[i] = __VERIFIER_nondet_int();
  int most;
  largest(a, n, &most);
  for (int i = 0; i < n; i++) assert(a[i] <= most);
  return 0;
}
