// The later index ranges from the earlier one.
#include <assert.h>

int __VERIFIER_nondet_int(void);

int main(void) {
  int n = __VERIFIER_nondet_int();
  if (n < 1 || n > 100000) return 0;
  int a[n];
  for (int i = 0; i < n; i++) a[i] = __VERIFIER_nondet_int();
  long long lowest = a[0], best = 0;
  for (int i = 1; i < n; i++) {
    if (a[i] - lowest > best) best = a[i] - lowest;
    if (a[i] < lowest) lowest = a[i];
  }
  for (int i = 0; i < n; i++)
    for (int j = i; j < n; j++) assert((long long)a[j] - a[i] <= best);
}
