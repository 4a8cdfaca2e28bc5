// Each step adds at most the product of two bounds.
#include <assert.h>

int __VERIFIER_nondet_int(void);

int main(void) {
  int n = __VERIFIER_nondet_int();
  if (n < 1 || n > 999) return 0;
  int a[n];
  for (int i = 0; i < n; i++) a[i] = __VERIFIER_nondet_int();
  int b[n], total = 0;
  for (int i = 0; i < n; i++) {
    b[i] = __VERIFIER_nondet_int();
    if (a[i] < 0 || a[i] > 100 || b[i] < 0 || b[i] > 100) return 0;
  }
  for (int i = 0; i < n; i++) total += a[i] * b[i];
  assert(total <= 20000000);
}
