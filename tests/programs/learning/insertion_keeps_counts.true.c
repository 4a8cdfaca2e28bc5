// The value is chosen after the sort, and one element is outside the array for a while.
#include <assert.h>

int __VERIFIER_nondet_int(void);

int main(void) {
  int n = __VERIFIER_nondet_int();
  if (n < 1 || n > 100000) return 0;
  int a[n];
  for (int i = 0; i < n; i++) a[i] = __VERIFIER_nondet_int();
  int old[n];
  for (int i = 0; i < n; i++) old[i] = a[i];
  for (int i = 1; i < n; i++) {
    int held = a[i], j = i - 1;
    for (; j >= 0 && a[j] > held; j--) a[j + 1] = a[j];
    a[j + 1] = held;
  }
  int value = __VERIFIER_nondet_int(), before = 0, after = 0;
  for (int i = 0; i < n; i++) before += old[i] == value;
  for (int i = 0; i < n; i++) after += a[i] == value;
  assert(before == after);
}
