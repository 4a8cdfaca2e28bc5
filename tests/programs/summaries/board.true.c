// A sign alternates across the rows of a matrix.
#include <assert.h>

extern int __VERIFIER_nondet_int(void);
extern void __VERIFIER_assume(int);

int main(void) {
  int n = __VERIFIER_nondet_int();
  __VERIFIER_assume(n > 0 && n < 1000);
  int m[n][n], sign = 1, total = 0;
  for (int r = 0; r < n; r++)
    for (int c = 0; c < n; c++) {
      m[r][c] = sign;
      sign *= -1;
    }
  for (int r = 0; r < n; r++)
    for (int c = 0; c < n; c++) total += m[r][c];
  assert(total == n % 2);
}
