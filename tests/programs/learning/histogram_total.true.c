// A sum over an array that is written at indices that the data choose.
#include <assert.h>

int __VERIFIER_nondet_int(void);

int main(void) {
  int n = __VERIFIER_nondet_int();
  if (n < 1 || n > 100000) return 0;
  int a[n];
  for (int i = 0; i < n; i++) a[i] = __VERIFIER_nondet_int();
  int bins[16] = {0}, total = 0;
  for (int i = 0; i < n; i++) {
    if (a[i] < 0 || a[i] >= 16) return 0;
    bins[a[i]]++;
  }
  for (int b = 0; b < 16; b++) total += bins[b];
  assert(total == n);
}
