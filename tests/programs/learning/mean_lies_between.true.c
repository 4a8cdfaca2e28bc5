// The total grows by at least one number and at most another, and is then divided by a variable.
#include <assert.h>

int __VERIFIER_nondet_int(void);

int main(void) {
  int n = __VERIFIER_nondet_int();
  if (n < 1 || n > 100000) return 0;
  int a[n], total = 0;
  for (int i = 0; i < n; i++) {
    a[i] = __VERIFIER_nondet_int();
    if (a[i] < 10 || a[i] > 90) return 0;
  }
  for (int i = 0; i < n; i++) total += a[i];
  assert(10 <= total / n && total / n <= 90);
}
