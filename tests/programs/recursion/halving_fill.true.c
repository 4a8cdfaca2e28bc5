// Each half leaves the other alone.
#include <assert.h>

extern int __VERIFIER_nondet_int(void);

static void fill(int *cell, int length, int value) {
  if (length == 1) {
    *cell = value;
    return;
  }
  fill(cell, length / 2, value);
  fill(cell + length / 2, length - length / 2, value);
}

int main(void) {
  int n = __VERIFIER_nondet_int();
  if (n < 1 || n > 100000) return 0;
  int a[n];
  for (int i = 0; i < n; i++) a[i] = __VERIFIER_nondet_int();
  int value = __VERIFIER_nondet_int();
  fill(a, n, value);
  for (int i = 0; i < n; i++) assert(a[i] == value);
  return 0;
}
