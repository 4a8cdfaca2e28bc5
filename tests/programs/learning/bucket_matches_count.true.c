// A cell of a histogram is a total.
#include <assert.h>

int __VERIFIER_nondet_int(void);

int main(void) {
  int n = __VERIFIER_nondet_int();
  if (n < 1 || n > 100000) return 0;
  int a[n];
  for (int i = 0; i < n; i++) a[i] = __VERIFIER_nondet_int();
  int buckets[4] = {0}, twos = 0;
  for (int i = 0; i < n; i++)
    if (a[i] < 0 || a[i] > 3) return 0;
  for (int i = 0; i < n; i++) buckets[a[i]]++;
  for (int i = 0; i < n; i++)
    if (a[i] == 2) twos++;
  assert(twos == buckets[2]);
}
