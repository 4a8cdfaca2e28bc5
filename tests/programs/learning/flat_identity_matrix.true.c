// The rows lie one after another.
#include <assert.h>

int __VERIFIER_nondet_int(void);

int main(void) {
  int n = __VERIFIER_nondet_int();
  if (n < 1 || n > 1000) return 0;
  int m[n * n];
  for (int r = 0; r < n; r++)
    for (int c = 0; c < n; c++) m[r * n + c] = r == c;
  for (int r = 0; r < n; r++)
    for (int c = 0; c < n; c++) assert(m[r * n + c] == (r == c));
}
