// A matrix is summed by rows and by columns.
#include <assert.h>

extern int __VERIFIER_nondet_int(void);
extern void __VERIFIER_assume(int);

int main(void) {
  int n = __VERIFIER_nondet_int();
  __VERIFIER_assume(n > 0 && n < 1000);
  int m[n][n];
  long long by_rows = 0, by_columns = 0;
  for (int r = 0; r < n; r++)
    for (int c = 0; c < n; c++) m[r][c] = __VERIFIER_nondet_int();
  for (int r = 0; r < n; r++)
    for (int c = 0; c < n; c++) by_rows += m[r][c];
  for (int c = 0; c < n; c++)
    for (int r = 0; r < n; r++) by_columns += m[r][c];
  assert(by_rows == by_columns);
}
