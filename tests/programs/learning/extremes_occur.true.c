// There is an index for the least value, and one for the greatest.
#include <assert.h>

int __VERIFIER_nondet_int(void);

int main(void) {
  int n = __VERIFIER_nondet_int();
  if (n < 1 || n > 100000) return 0;
  int a[n];
  for (int i = 0; i < n; i++) a[i] = __VERIFIER_nondet_int();
  int least = a[0], most = a[0];
  for (int i = 1; i < n; i++) {
    if (a[i] < least) least = a[i];
    else if (a[i] > most) most = a[i];
  }
  int has_least = 0, has_most = 0;
  for (int i = 0; i < n; i++) {
    if (a[i] == least) has_least = 1;
    if (a[i] == most) has_most = 1;
  }
  assert(has_least && has_most);
}
