// No bucket holds more than the items seen so far.
#include <assert.h>

int __VERIFIER_nondet_int(void);

int main(void) {
  int n = __VERIFIER_nondet_int();
  if (n < 1 || n > 100000) return 0;
  int a[n];
  for (int i = 0; i < n; i++) a[i] = __VERIFIER_nondet_int();
  int buckets[16] = {0}, most = 0;
  for (int i = 0; i < n; i++) buckets[a[i] & 15]++;
  for (int i = 0; i < 16; i++)
    if (buckets[i] > most) most = buckets[i];
  assert(most <= 100000);
}
