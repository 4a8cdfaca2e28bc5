// It takes induction on the index to get from parents to the root.
#include <assert.h>

int __VERIFIER_nondet_int(void);

int main(void) {
  int n = __VERIFIER_nondet_int();
  if (n < 1 || n > 100000) return 0;
  int a[n];
  for (int i = 0; i < n; i++) a[i] = __VERIFIER_nondet_int();
  for (int i = 1; i < n; i++)
    if (a[(i - 1) / 2] < a[i]) return 0;
  for (int i = 0; i < n; i++) assert(a[i] <= a[0]);
}
