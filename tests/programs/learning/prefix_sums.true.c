// Each cell holds the sum up to its index.
#include <assert.h>

int __VERIFIER_nondet_int(void);

int main(void) {
  int n = __VERIFIER_nondet_int();
  if (n < 1 || n > 100000) return 0;
  int a[n];
  for (int i = 0; i < n; i++) a[i] = __VERIFIER_nondet_int();
  for (int i = 0; i < n; i++)
    if (a[i] < 0 || a[i] > 2000) return 0;
  int sums[n], running = 0;
  for (int i = 0; i < n; i++) sums[i] = running += a[i];
  assert(running <= 200000000);
  for (int i = 0; i < n; i++) {
    int total = 0;
    for (int k = 0; k <= i; k++) total += a[k];
    assert(sums[i] == total);
  }
}
