/* Unsafe for valid-memsafety: the first loop writes one cell too many. The assertion holds. */
#include <assert.h>
#include <stdlib.h>

extern int __VERIFIER_nondet_int(void);

int main(void) {
  int n = __VERIFIER_nondet_int();
  if (n < 1 || n > 100000) return 0;

  int *a = malloc(n * sizeof *a);
  for (int i = 0; i <= n; i++) a[i] = 7;
  for (int i = 0; i < n; i++) assert(a[i] == 7);
  free(a);
  return 0;
}
