// A flag that collects a test says that some cell passed it.
#include <assert.h>

int __VERIFIER_nondet_int(void);

int main(void) {
  int n = __VERIFIER_nondet_int();
  if (n < 1 || n > 100000) return 0;
  int a[n];
  for (int i = 0; i < n; i++) a[i] = __VERIFIER_nondet_int();
  int negative = 0, least = a[0];
  for (int i = 0; i < n; i++) negative |= a[i] < 0;
  for (int i = 1; i < n; i++)
    if (a[i] < least) least = a[i];
  assert(negative == (least < 0));
}
