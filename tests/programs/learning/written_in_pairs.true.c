// The number of cells written is even.
#include <assert.h>

int __VERIFIER_nondet_int(void);

int main(void) {
  int n = __VERIFIER_nondet_int();
  if (n < 1 || n > 100000) return 0;
  int a[n];
  for (int i = 0; i < n; i++) a[i] = __VERIFIER_nondet_int();
  int out[2 * n], used = 0;
  for (int i = 0; i < n; i++)
    if (a[i] > 0) out[used++] = i, out[used++] = a[i];
  for (int i = 0; i < used; i += 2) assert(i + 1 < used && out[i + 1] > 0);
}
