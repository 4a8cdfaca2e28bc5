// Each cell holds the count of its own index.
#include <assert.h>

int __VERIFIER_nondet_int(void);

int main(void) {
  int n = __VERIFIER_nondet_int();
  if (n < 1 || n > 100000) return 0;
  int a[n];
  for (int i = 0; i < n; i++) a[i] = __VERIFIER_nondet_int();
  int m = __VERIFIER_nondet_int();
  if (m < 1 || m > 999) return 0;
  int buckets[m];
  for (int v = 0; v < m; v++) buckets[v] = 0;
  for (int i = 0; i < n; i++) {
    if (a[i] < 0 || a[i] >= m) return 0;
    buckets[a[i]]++;
  }
  for (int v = 0; v < m; v++) {
    int count = 0;
    for (int i = 0; i < n; i++)
      if (a[i] == v) count++;
    assert(count == buckets[v]);
  }
}
